/* The edges of a reading, in order: the older ones in scratch files, and the newest in memory. */
#ifndef NCI_FORMATS_GRAPH_SPOOL_H
#define NCI_FORMATS_GRAPH_SPOOL_H

#include "graph/csr.h"

/* Zeroed but for `newest`, it keeps all edges in memory. */
typedef struct nci_spool {
    nci_edges *newest;
    uint64_t most_held;              /* if not 0, more edges than this move to disk */
    const char *near;                /* as for nci_scratch_open */
    uint64_t stored, first_weighted; /* stored edges before the first weighted one weigh 1 */
    int ends_file, weights_file;
    bool has_ends_file, has_weights_file;
} nci_spool;

static inline uint64_t nci_spool_count(const nci_spool *spool) {
    return spool->stored + spool->newest->count;
}

/* Gives all edges so far the weight 1. Another edge must be appended after this. */
static inline void nci_spool_reset_weights(nci_spool *spool) {
    spool->first_weighted = spool->stored;
    spool->newest->weight_count = 0;
}

/* Makes room for so many edges in all, which saves moving them as they grow. */
netcentral_status nci_spool_reserve(netcentral_context *ctx, nci_spool *spool, uint64_t count);

/* NULL weights are all 1. */
netcentral_status nci_spool_append(netcentral_context *ctx, nci_spool *spool, const nci_edge *ends,
                                   const double *weights, size_t count);

/* Moves every edge to disk, and frees the memory that held them. */
netcentral_status nci_spool_store_all(netcentral_context *ctx, nci_spool *spool);

/* Copies edges out; `weights` may be NULL. Threads may do so at the same time. */
netcentral_status nci_spool_get(netcentral_context *ctx, const nci_spool *spool, uint64_t first,
                                size_t count, nci_edge *ends, double *weights);

/* Overwrites edges; `weights` may be NULL, and is only for stored ones. Threads may do so too. */
netcentral_status nci_spool_put(netcentral_context *ctx, nci_spool *spool, uint64_t first,
                                size_t count, const nci_edge *ends, const double *weights);

/* Shows `visit` the edges that there are now, a batch at a time. It may append to the spool. With
 * `rewrite`, its changes to the ends are kept, and it is shown no weights. */
typedef netcentral_status (*nci_batch_fn)(netcentral_context *ctx, void *job, nci_edge *ends,
                                          const double *weights, size_t count);
netcentral_status nci_spool_visit(netcentral_context *ctx, nci_spool *spool, bool rewrite,
                                  nci_batch_fn visit, void *job);

void nci_spool_close(nci_spool *spool);

#endif
