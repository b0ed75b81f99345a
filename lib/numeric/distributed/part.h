/* One process's part of a graph: a run of rows, and the ghosts, which are the other processes'
 * nodes that those rows name. Arrays go by place: the own nodes first, then the ghosts.
 *
 * The inline functions take NULL for a process that has the whole graph, so that one algorithm
 * serves both cases. */
#ifndef NCI_NUMERIC_DISTRIBUTED_PART_H
#define NCI_NUMERIC_DISTRIBUTED_PART_H

#include "graph/rows.h"
#include "numeric/distributed/collectives.h"

typedef struct nci_part {
    const netcentral_cluster *cluster;
    uint32_t node_total, first;
    uint64_t *bounds; /* rank r has the nodes from bounds[r] up to bounds[r + 1] */
    nci_rows rows;    /* numbered from 0, with places as targets */
    double *degrees;  /* by place: the sum of the out-weights, or of all in an undirected view */

    uint32_t *ghosts; /* their ids, rising */
    uint32_t ghost_count;
    uint32_t *wanted;                       /* the places of the other ranks' ghosts */
    uint64_t *ghost_starts, *wanted_starts; /* by rank */
    uint64_t longest;                       /* the most ghosts that any rank has from another */
} nci_part;

/* Reads the own rows in a view, NCI_VIEW_IN or NCI_VIEW_UNDIRECTED, and refuses bad weights.
 * The nodes in `named` get a place too. Close the part whether or not this succeeds. */
netcentral_status nci_part_open(netcentral_context *ctx, const netcentral_cluster *cluster,
                                netcentral_graph *graph, nci_view view, const uint64_t *named,
                                size_t named_count, nci_part *part);
void nci_part_close(nci_part *part);

/* read.c: sets the bounds, the rows with ids as targets, and the own nodes' degrees. */
netcentral_status nci_part_read(netcentral_context *ctx, nci_part *part, nci_view view);

/* Of a node that has one. */
uint32_t nci_part_place(const nci_part *part, uint64_t node);

/* Fills in the ghosts' items, of `width` bytes each, from their owners. */
netcentral_status nci_part_fetch(netcentral_context *ctx, const nci_part *part, void *items,
                                 size_t width);

/* Sets `product`, by own node, to W times `values`, whose ghosts it fetches first. */
netcentral_status nci_part_multiply(netcentral_context *ctx, const nci_part *part, double *values,
                                    double *product);

/* Hands I - diag(left) W diag(right) to the cluster's solver. */
netcentral_status nci_part_set_matrix(netcentral_context *ctx, const nci_part *part,
                                      const double *left, const double *right, bool symmetric);

static inline size_t nci_part_places(const nci_part *part, size_t own_count) {
    return own_count + (part ? part->ghost_count : 0);
}

static inline size_t nci_part_total(const nci_part *part, size_t own_count) {
    return part ? part->node_total : own_count;
}

static inline size_t nci_part_first(const nci_part *part) {
    return part ? part->first : 0;
}

static inline netcentral_status nci_part_sum(netcentral_context *ctx, const nci_part *part,
                                             double *values, size_t count) {
    return part ? nci_cluster_sum(ctx, part->cluster, values, count) : NETCENTRAL_OK;
}

/* Sums a count, which a double holds exactly. */
static inline netcentral_status nci_part_count(netcentral_context *ctx, const nci_part *part,
                                               uint64_t *count) {
    double sum = (double)*count;
    NCI_TRY(nci_part_sum(ctx, part, &sum, 1));
    *count = (uint64_t)sum;
    return NETCENTRAL_OK;
}

#endif
