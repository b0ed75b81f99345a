/* A choice among a row's arcs by weight, for walks that meet most rows once.
 *
 * An alias table would cost ten times as much to build as the row costs to read. So a short row is
 * scanned at each step, and a long one gets the running sums of its spans when it is first met. */
#ifndef NCI_PAGERANK_WEIGHTED_H
#define NCI_PAGERANK_WEIGHTED_H

#include "numeric/push.h"

/* Zeroed, it is empty. */
typedef struct nci_weight_sums {
    nci_idmap places; /* those whose sums begin at sums[starts[i]] */
    size_t *starts;
    double *sums;
    size_t start_capacity, count, capacity;
} nci_weight_sums;

void nci_weight_sums_free(nci_weight_sums *kept);

/* Readies a choice in a row that has weights and is not empty. */
void nci_weighted_prefetch(const nci_push_row *row);

/* A choice that is narrowed down to a few arcs. */
typedef struct nci_weighted_aim {
    double strength, rest; /* the row's sum; the weight to pass from `first` on */
    uint64_t first;
} nci_weighted_aim;

/* Aims at the arc where the weights of a row that is not empty reach `share` (below 1) of their
 * sum. Refuses unusable weights. */
netcentral_status nci_weighted_take_aim(netcentral_context *ctx, const nci_push *push,
                                        nci_weight_sums *kept, uint32_t place,
                                        const nci_push_row *row, double share,
                                        nci_weighted_aim *aim);

/* The arc, if the strength is above 0. Taking aim in other rows first hides the wait for memory. */
uint64_t nci_weighted_choose(const nci_push_row *row, const nci_weighted_aim *aim);

#endif
