/* Exact PageRank by a cluster. */
#ifndef NCI_PAGERANK_CLUSTER_H
#define NCI_PAGERANK_CLUSTER_H

#include "methods/pagerank/options.h"

#include <netcentral/cluster.h>

/* As netcentral_cluster_pagerank, of the nodes that pass the filter. */
netcentral_status nci_cluster_pagerank(netcentral_context *ctx, const netcentral_cluster *cluster,
                                       netcentral_graph *graph, const netcentral_filter *filter,
                                       nci_seeds seeds, uint64_t k,
                                       const netcentral_options *options,
                                       netcentral_result **result);

#endif
