/* The BVGraph backend from inside. */
#ifndef NCI_STORAGE_BVGRAPH_SERVE_H
#define NCI_STORAGE_BVGRAPH_SERVE_H

#include "os/thread.h"
#include "storage/bvgraph/lists.h"

typedef struct nci_bvgraph {
    nci_bv_lists *lists[2]; /* by direction; NULL if there is no transpose */
    netcentral_graph
        *name_graph; /* a graph without arcs that has the names; NULL if they are the ids */

    /* The transpose is indexed, or else the in-degrees are counted, when first needed. */
    nci_mutex inward_lock;
    atomic_bool inward_ready;
    uint32_t *in_degrees;
} nci_bvgraph;

nci_bvgraph *nci_bvgraph_new(netcentral_context *ctx);
void nci_bvgraph_free(void *user);

/* Takes `self` over, also when it fails. */
netcentral_status nci_bvgraph_serve(netcentral_context *ctx, nci_bvgraph *self,
                                    netcentral_graph **graph);

static inline uint64_t nci_bv_flags(const nci_bv_lists *lists) {
    return (lists->properties.undirected ? 0 : NETCENTRAL_DIRECTED) |
           (lists->weighted ? NETCENTRAL_WEIGHTED : 0) |
           (lists->properties.bipartite ? NETCENTRAL_BIPARTITE : 0);
}

#endif
