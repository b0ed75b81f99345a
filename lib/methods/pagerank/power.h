/* Exact PageRank, to a tolerance that does not depend on the size of the graph. */
#ifndef NCI_PAGERANK_POWER_H
#define NCI_PAGERANK_POWER_H

#include "graph/rows.h"
#include "methods/pagerank/report.h"

/* What all solves on one graph share. They only read it, so several may run at once. */
typedef struct nci_surfer {
    nci_rows in;
    atomic_uint_least64_t arc_count;
    double *strengths; /* the sum of each node's out-weights */
    double *loops;     /* the share of that on its self-loop; NULL if there are none */
} nci_surfer;

/* Refuses bad weights. Close it whether or not this succeeds. */
netcentral_status nci_surfer_open(netcentral_context *ctx, netcentral_graph *graph,
                                  nci_surfer *surfer);
void nci_surfer_close(nci_surfer *surfer);

/* A cancel is no failure: see solution->stop. */
netcentral_status nci_surfer_solve(netcentral_context *ctx, const nci_surfer *surfer,
                                   const nci_pagerank_config *config, nci_seeds seeds,
                                   nci_solution *solution);

#endif
