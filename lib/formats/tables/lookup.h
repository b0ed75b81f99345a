/* Finds the nodes that a list or a file of labels names, also under another spelling. */
#ifndef NCI_FORMATS_TABLES_LOOKUP_H
#define NCI_FORMATS_TABLES_LOOKUP_H

#include "base/number.h"
#include "formats/tables/input.h"

#define NCI_LOOKALIKES_OPTION(config)                                                              \
    NCI_OPTION(config, merge_lookalikes, NCI_BOOLEAN, "false", NULL,                               \
               "take names for the same if they differ only in Unicode form, in kinds of space, "  \
               "or as 10.0 and 10")

#define NCI_LOOKS_LIKE_NODE                                                                        \
    "differs from a node's name only in Unicode form, spaces or a zero fraction; "                 \
    "`merge_lookalikes` takes it for that node"

/* NumPy and pandas write the node 7 as "7.000000e+00" or "7.0". But "7.000" may be 7000. */
bool nci_is_whole_real(const char *name, char digits[NCI_NUMBER_SIZE]);

/* A copy of a name in its plain spelling, after any side. It is NULL if that is the name. */
netcentral_status nci_copy_plainly(netcentral_context *ctx, const char *name, char **plain);

/* As netcentral_graph_find_node, but it also takes a whole real, and if `merges` a look-alike. */
netcentral_status nci_find_listed_node(netcentral_context *ctx, netcentral_graph *graph,
                                       const char *name, bool merges, uint64_t *node);

/* Whether a cell names a node in any of those spellings. */
netcentral_status nci_names_a_node(netcentral_context *ctx, nci_table_input *input, nci_span cell,
                                   bool *found);

/* Whether a cell that names no node says that there is none. That holds only among numbers. */
static inline bool nci_is_gap(nci_span cell) {
    return cell.length == 0 || nci_is_missing_mark(cell);
}

/* Appends a name with a terminator, which calls that take C strings need. */
netcentral_status nci_append_name(netcentral_context *ctx, nci_texts *names, nci_span name);

/* Whether such names are numbers, apart from gaps and a first name that may be a heading. */
bool nci_are_numbers(const nci_texts *names);

void nci_notice_gaps(netcentral_context *ctx, nci_origin origin, uint64_t count, uint64_t first);

/* Whether text starts with the empty heading that pandas and R put above their row names. */
netcentral_status nci_starts_with_corner(netcentral_context *ctx, nci_text *text, bool *corner);

#endif
