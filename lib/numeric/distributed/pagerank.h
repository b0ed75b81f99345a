/* The linear system of PageRank on one process's part of a graph. */
#ifndef NCI_NUMERIC_DISTRIBUTED_PAGERANK_H
#define NCI_NUMERIC_DISTRIBUTED_PAGERANK_H

#include "numeric/distributed/part.h"

typedef struct nci_pagerank_problem {
    const double *restart; /* by own node; it sums to 1 over all processes */
    double damping, tolerance;
    uint64_t max_iterations;
} nci_pagerank_problem;

/* Fills `scores`, by own node, on a part that holds in-links. `error` bounds the sum of all errors.
 * Collective. */
netcentral_status nci_part_pagerank(netcentral_context *ctx, const nci_part *part,
                                    const nci_pagerank_problem *problem, double *scores,
                                    uint64_t *iterations, double *error);

#endif
