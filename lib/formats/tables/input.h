/* The one reader behind every file of rows, which also stands for a table that is given as such. */
#ifndef NCI_FORMATS_TABLES_INPUT_H
#define NCI_FORMATS_TABLES_INPUT_H

#include "formats/delimited/records.h"
#include "table/result.h"

/* Set the path or the table, and the graph if there is one. Close it whatever happens. */
typedef struct nci_table_input {
    const char *path;
    const netcentral_result *table;
    netcentral_graph *graph;

    nci_origin origin;
    nci_stream *stream;
    nci_text *text; /* NULL for a table */
    nci_records *records;
    char *name; /* see nci_table_input_spell */
    size_t name_capacity;
} nci_table_input;

/* Sets the origin, and a file's text, which the caller may peek at or read in another format. */
netcentral_status nci_table_input_open(netcentral_context *ctx, nci_table_input *input,
                                       const char *encoding);

/* Sets the records. The other arguments are those of nci_records_from_text. */
netcentral_status nci_table_input_begin(netcentral_context *ctx, nci_table_input *input,
                                        const nci_records_config *config, const char *header_words);
void nci_table_input_close(nci_table_input *input);

/* Whether a column's cells are ids, and not names. */
static inline bool nci_table_input_has_ids(const nci_table_input *input, size_t column) {
    return input->records && nci_records_type(input->records, column) == NETCENTRAL_TYPE_NODE;
}

/* Sets input->name as netcentral_graph_find_node takes it. The side may be empty. */
netcentral_status nci_table_input_spell(netcentral_context *ctx, nci_table_input *input,
                                        nci_span side, nci_span name);

/* The node that a cell of this column stands for. The message of a failure names no place. */
netcentral_status nci_table_input_node(netcentral_context *ctx, nci_table_input *input,
                                       size_t column, nci_span side, nci_span cell, uint64_t *node);

static inline const char *nci_keep_span(netcentral_context *ctx, netcentral_result *result,
                                        nci_span text) {
    return nci_result_keep_bytes(ctx, result, text.text, text.length);
}

/* Each gives an input its meaning, and returns what the public reader of that name does. */
typedef netcentral_status nci_role_reader(netcentral_context *ctx, nci_table_input *input,
                                          const netcentral_options *options,
                                          netcentral_result **result);
nci_role_reader nci_read_nodes, nci_read_exclusions, nci_read_queries, nci_read_ranking,
    nci_read_labels, nci_read_degrees, nci_read_sizes;

#endif
