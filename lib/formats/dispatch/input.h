/* A graph file from its first bytes to its last, for opening and for converting. */
#ifndef NCI_FORMATS_DISPATCH_INPUT_H
#define NCI_FORMATS_DISPATCH_INPUT_H

#include "formats/graph/reader.h"

/* Zero it, and free it whatever happens. It must not move. */
typedef struct nci_input {
    netcentral_graph *updated; /* set beforehand if the file holds changes to this graph */
    nci_open_config config;
    nci_reading reading;
    const nci_reader *reader;
    netcentral_graph *mapped; /* a store or a BVGraph is opened, and has no reader */
    nci_parts parts;
    nci_numbering numbering;
} nci_input;

static inline bool nci_input_has_edge_attributes(const nci_input *input) {
    return input->reading.builder.edge_values.values.keys.texts.count > 0;
}

/* Reads the options, for a caller that sets the stream and reads the edges itself. */
netcentral_status nci_input_configure(netcentral_context *ctx, const netcentral_options *options,
                                      nci_input *input);

/* Finds the format of the file at `path`, or else of `bytes`. */
netcentral_status nci_input_start(netcentral_context *ctx, const char *path, nci_span bytes,
                                  const netcentral_options *options, nci_input *input);

/* Reads to the end. Sets all of the parts that is not about edges, and the numbering. */
netcentral_status nci_input_read(netcentral_context *ctx, nci_input *input);

/* Makes the graph in memory, or hands over the mapped one. */
netcentral_status nci_input_finish(netcentral_context *ctx, nci_input *input,
                                   netcentral_graph **graph);
void nci_input_free(nci_input *input);

/* The reader that `format` names or, with "auto", the content calls for. Opens reading->text if
 * that needs it. */
netcentral_status nci_choose_reader(netcentral_context *ctx, nci_reading *reading,
                                    const nci_reader **reader);

/* The lines of the file that `names` gives. */
netcentral_status nci_read_names(netcentral_context *ctx, const nci_open_config *config,
                                 nci_texts *lines);

/* Makes the lines of that file the attribute "label" of the parts. */
netcentral_status nci_attach_names(netcentral_context *ctx, const nci_open_config *config,
                                   uint64_t node_count, nci_parts *parts);

#endif
