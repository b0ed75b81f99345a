/* Lines of fields between blanks, about nodes that are numbered from 1. */
#ifndef NCI_FORMATS_GRAPH_FIELDS_H
#define NCI_FORMATS_GRAPH_FIELDS_H

#include "formats/graph/reader.h"

#include <string.h>

#define NCI_MALFORMED(ctx, reading, ...) nci_text_fail(ctx, (reading)->text, __VA_ARGS__)

static inline nci_span nci_span_after(nci_span span, size_t length) {
    return (nci_span){span.text + length, span.length - length};
}

static inline bool nci_span_opens_with(nci_span span, const char *characters) {
    return span.length > 0 && span.text[0] && strchr(characters, span.text[0]);
}

/* The lines of a probe that are known to be complete. */
nci_span nci_probe_lines(const nci_probe *probe);

/* The next line, trimmed, that is not blank and does not open with one of `comments`. At the end of
 * the text record->text is NULL, and at the end of a span the answer is false. */
netcentral_status nci_next_record(netcentral_context *ctx, nci_reading *reading,
                                  const char *comments, nci_span *record);
bool nci_span_record(nci_span *rest, const char *comments, nci_span *record);

/* How many integers a line has, if it has nothing else and at most `most`; otherwise 0. */
size_t nci_span_integers(nci_span line, uint64_t *values, size_t most);

/* Also takes Fortran's 1.5D3, and a decimal comma if the user asked for one. */
bool nci_field_is_real(const nci_reading *reading, nci_span field, double *value);

/* Each takes a field off the front of `rest`, or fails with the line. `what` is for the message. */
netcentral_status nci_take_count(netcentral_context *ctx, nci_reading *reading, nci_span *rest,
                                 const char *what, uint64_t *count);
netcentral_status nci_take_real(netcentral_context *ctx, nci_reading *reading, nci_span *rest,
                                const char *what, double *value);

/* Takes a number from 1 to `count`, and gives it less 1. */
netcentral_status nci_take_index(netcentral_context *ctx, nci_reading *reading, nci_span *rest,
                                 const char *what, uint64_t count, uint32_t *index);

/* Fails if a trimmed line has more fields. */
netcentral_status nci_take_nothing(netcentral_context *ctx, nci_reading *reading, nci_span rest);

/* Adds the nodes named `first`, first + 1, ... to an empty side, which numbers them from 0. */
netcentral_status nci_add_numbered_nodes(netcentral_context *ctx, nci_reading *reading, int side,
                                         uint64_t first, uint64_t count);

/* Fails if the user asked for weights and the file turned out to have none. */
netcentral_status nci_require_weights(netcentral_context *ctx, const nci_reading *reading,
                                      bool found);

/* Stands for an edge in a sum that is 0 if every edge comes both ways at equal weight. */
uint64_t nci_edge_balance(uint64_t source, uint64_t target, double weight);

#endif
