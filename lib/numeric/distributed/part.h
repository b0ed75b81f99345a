/* One process's part of a graph: a run of rows, and the ghosts, which are the other processes'
 * nodes that those rows name. Arrays go by place, as in layout.h. */
#ifndef NCI_NUMERIC_DISTRIBUTED_PART_H
#define NCI_NUMERIC_DISTRIBUTED_PART_H

#include "graph/rows.h"
#include "numeric/distributed/collectives.h"
#include "numeric/layout.h"

typedef struct nci_part {
    const netcentral_cluster *cluster;
    nci_layout layout;
    uint32_t node_total, first;
    uint64_t *bounds; /* rank r has the nodes from bounds[r] up to bounds[r + 1] */
    nci_rows rows;    /* numbered from 0, with places as targets */
    double *degrees;  /* by place: the sum of the out-weights, or of all in an undirected view */

    uint32_t *ghosts; /* their ids, rising */
    uint32_t ghost_count;
    uint32_t *wanted;                       /* the places of the other ranks' ghosts */
    uint64_t *ghost_starts, *wanted_starts; /* by rank */
    uint64_t longest;                       /* the most ghosts that any rank has from another */
    double matrix_alpha; /* a, if the cluster's solver holds the matrix of D - aW; else NaN */
} nci_part;

/* Reads the own rows in a view, NCI_VIEW_IN or NCI_VIEW_UNDIRECTED, and refuses bad weights.
 * The nodes in `named` get a place too. Close the part whether or not this succeeds. It must
 * not move once it is open. */
netcentral_status nci_part_open(netcentral_context *ctx, const netcentral_cluster *cluster,
                                netcentral_graph *graph, nci_view view, const uint64_t *named,
                                size_t named_count, nci_part *part);
void nci_part_close(nci_part *part);

/* read.c: sets the bounds, the rows with ids as targets, and the own nodes' degrees. */
netcentral_status nci_part_read(netcentral_context *ctx, nci_part *part, nci_view view);

/* Sets `product`, by own node, to W times `values`, whose ghosts it fetches first. */
netcentral_status nci_part_multiply(netcentral_context *ctx, const nci_part *part, double *values,
                                    double *product);

/* Hands I - diag(left) W diag(right) to the cluster's solver. */
netcentral_status nci_part_set_matrix(netcentral_context *ctx, const nci_part *part,
                                      const double *left, const double *right, bool symmetric);

#endif
