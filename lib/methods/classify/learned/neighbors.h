/* Means over the neighbours of every node. They are linear, so a model can be fitted to the means
 * of a few nodes, and then be applied before the averaging, to one column for each class. */
#ifndef NCI_LEARNED_NEIGHBORS_H
#define NCI_LEARNED_NEIGHBORS_H

#include "numeric/matrix.h"

/* One view of the graph, less self-loops and arcs of weight 0. */
typedef struct nci_adjacency {
    const nci_rows *rows;
    double *totals; /* by node: the weight of its arcs */
    float *counts;  /* and their number */
} nci_adjacency;

/* Zeroed, it is closed. */
typedef struct nci_neighbors {
    size_t node_count;
    nci_adjacency undirected;
    float *returns; /* by node: the chance that two steps of a walk lead back to it */

    size_t directions; /* 2 on a directed graph, else 1 */
    nci_adjacency directed[2];
    nci_rows directed_rows[2];
} nci_neighbors;

/* `rows` are an undirected view with usable weights. Close whether or not this succeeds. */
netcentral_status nci_neighbors_open(netcentral_context *ctx, nci_neighbors *neighbors,
                                     const nci_rows *rows);
void nci_neighbors_close(nci_neighbors *neighbors);

/* Direction 0 follows the arcs, and 1 goes against them. */
static inline const nci_adjacency *nci_neighbors_along(const nci_neighbors *neighbors,
                                                       size_t direction) {
    return neighbors->directions == 2 ? &neighbors->directed[direction] : &neighbors->undirected;
}

/* As nci_averaging describes. */
netcentral_status nci_neighbors_mean(netcentral_context *ctx, const nci_adjacency *adjacency,
                                     const nci_matrix *in, float gain, const nci_matrix *base,
                                     float share, const nci_matrix *out);

typedef enum nci_aggregate {
    NCI_OWN,
    NCI_OUT_MEAN, /* on an undirected graph, over all neighbours */
    NCI_IN_MEAN,
    NCI_TWO_HOP_MEAN, /* without the walks that return */
    NCI_SMOOTHED,     /* H = a mean(H) + (1 - a) X, where a is NCI_SMOOTHING */
    NCI_AGGREGATES
} nci_aggregate;

#define NCI_SMOOTHING 0.87F

/* `scratch` is two matrices of the shape of `in`. Points `result` at `in` or at the first of them;
 * after NCI_TWO_HOP_MEAN the second holds the one-hop mean. */
netcentral_status nci_neighbors_aggregate(netcentral_context *ctx, const nci_neighbors *neighbors,
                                          nci_aggregate aggregate, const nci_matrix *in,
                                          const nci_matrix *scratch, const nci_matrix **result);

#endif
