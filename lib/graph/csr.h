/* Rows of neighbours in compressed sparse row form, and the ways to make them. */
#ifndef NCI_GRAPH_CSR_H
#define NCI_GRAPH_CSR_H

#include "base/context.h"

/* Targets have 32 bits, and the last value marks "none". */
#define NCI_MAX_NODES (UINT32_MAX - 1)

typedef struct nci_csr {
    uint64_t node_count, arc_count;
    const uint64_t *offsets; /* node_count + 1; NULL if there are no rows */
    const uint32_t *targets;
    const double *weights; /* NULL if all are 1 */
} nci_csr;

/* Frees arrays that one of the calls below made. */
void nci_csr_free(nci_csr *csr);

typedef struct nci_edge {
    uint32_t source, target;
} nci_edge;

/* A growing list of edges. Zeroed, it is empty and unweighted. */
typedef struct nci_edges {
    nci_edge *ends;
    double *weights;
    size_t count, capacity, weight_capacity;
    bool weighted; /* may be switched on late: earlier edges then weigh 1 */
    size_t weight_count;
} nci_edges;

/* Adds `count` edges for the caller to fill in, from the old edges->count on. */
netcentral_status nci_edges_extend(netcentral_context *ctx, nci_edges *edges, size_t count);
netcentral_status nci_edges_add(netcentral_context *ctx, nci_edges *edges, uint32_t source,
                                uint32_t target, double weight);
void nci_edges_free(nci_edges *edges);

/* Sorts edges into rising rows, each also at its other end if `mirror`. Repeats merge and their
 * weights add. Every end must be below node_count. Frees the edges as early as it can, and also
 * when it fails. */
netcentral_status nci_csr_from_edges(netcentral_context *ctx, nci_edges *edges, uint64_t node_count,
                                     bool mirror, nci_csr *csr);

/* Its short cut for edges that rise strictly, which takes over their arrays. If they do not, it
 * changes nothing. */
netcentral_status nci_csr_adopt_ordered(netcentral_context *ctx, nci_edges *edges,
                                        uint64_t node_count, nci_csr *csr);

netcentral_status nci_csr_list_arcs(netcentral_context *ctx, const nci_csr *csr, bool reversed,
                                    nci_edges *edges);

/* Rows come out rising, whatever the order in `csr`. */
netcentral_status nci_csr_transpose(netcentral_context *ctx, const nci_csr *csr,
                                    nci_csr *transpose);

/* Whether every arc has its reverse, at equal weight. Needs rising rows. If not, and `odd` is not
 * NULL, that is an arc without one. */
netcentral_status nci_csr_is_symmetric(netcentral_context *ctx, const nci_csr *csr, bool *symmetric,
                                       nci_edge *odd);

/* The undirected graph by the rules for files: opposite arcs become one edge, whose weight is
 * their sum unless the graph is symmetric already. */
netcentral_status nci_csr_symmetrize(netcentral_context *ctx, const nci_csr *csr,
                                     nci_csr *undirected);

/* Checks all offsets and targets against their bounds, and if `rising` that rows rise strictly. */
netcentral_status nci_csr_check(netcentral_context *ctx, const nci_csr *csr, bool rising);

/* Checks one row's offsets and targets, for calls that must not read the rest. */
netcentral_status nci_csr_check_row(netcentral_context *ctx, const nci_csr *csr, uint64_t node);

/* The same, but of the targets only up to `count`, after the row's first `skip`. */
netcentral_status nci_csr_check_arcs(netcentral_context *ctx, const nci_csr *csr, uint64_t node,
                                     uint64_t skip, uint64_t count);

/* Needs rising rows. */
uint64_t nci_csr_count_loops(const nci_csr *csr);

#endif
