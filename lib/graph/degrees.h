/* Every node's degree, by the cheapest way that the backend offers. */
#ifndef NCI_GRAPH_DEGREES_H
#define NCI_GRAPH_DEGREES_H

#include "graph/graph.h"

typedef netcentral_status (*nci_degrees_fn)(netcentral_context *ctx, void *job,
                                            const uint64_t *nodes, const uint64_t *degrees,
                                            size_t count);

/* Visits each node that is not gone once, in batches on the calling thread. On a bipartite graph
 * with a left count, NETCENTRAL_OUT visits the left side and NETCENTRAL_IN the right. */
netcentral_status nci_degrees_sweep(netcentral_context *ctx, netcentral_graph *graph, int direction,
                                    nci_degrees_fn visit, void *job);

#endif
