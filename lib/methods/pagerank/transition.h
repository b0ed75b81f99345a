/* The transition matrix of a graph, as its in-links and each node's out-weight. */
#ifndef NCI_PAGERANK_TRANSITION_H
#define NCI_PAGERANK_TRANSITION_H

#include "graph/rows.h"

/* What all solves on one graph share. They only read it, so several may run at once. */
typedef struct nci_transition {
    nci_rows in;
    atomic_uint_least64_t arc_count;
    double *strengths; /* the sum of each node's out-weights */
    double *loops;     /* the share of that on its self-loop; NULL if there are none */
} nci_transition;

/* Refuses bad weights. Close it whether or not this succeeds. */
netcentral_status nci_transition_open(netcentral_context *ctx, netcentral_graph *graph,
                                      nci_transition *transition);
void nci_transition_close(nci_transition *transition);

#endif
