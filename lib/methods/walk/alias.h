/* Alias tables: a weighted choice among a row's arcs in O(1). */
#ifndef NCI_WALK_ALIAS_H
#define NCI_WALK_ALIAS_H

#include "graph/rows.h"

/* Having drawn this position uniformly, keep it with probability keep / 2^32, else take `other`. */
typedef struct nci_alias {
    uint32_t keep, other;
} nci_alias;

/* Fills one entry per weight, and returns their sum. Weights must be usable. */
double nci_alias_build(const double *weights, size_t count, nci_alias *table);

/* Refuses a sum that overflowed. */
netcentral_status nci_alias_check_sum(netcentral_context *ctx, netcentral_graph *graph,
                                      uint64_t node, double sum);

/* Tables for all lent rows, by arc, and each row's sum of weights. Refuses unusable weights. The
 * caller frees both arrays, whatever the status. */
netcentral_status nci_alias_build_all(netcentral_context *ctx, netcentral_graph *graph,
                                      nci_alias **tables, double **strengths);

#endif
