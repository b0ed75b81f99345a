/* A filter from inside. NULL lets every node pass. */
#ifndef NCI_GRAPH_FILTER_H
#define NCI_GRAPH_FILTER_H

#include "graph/graph.h"

#include <netcentral/filter.h>

netcentral_status nci_filter_test(netcentral_context *ctx, const netcentral_filter *filter,
                                  netcentral_graph *graph, uint64_t node, bool *passes);

/* No more nodes than this pass; NETCENTRAL_UNLIMITED without a set. */
uint64_t nci_filter_most(const netcentral_filter *filter);

#endif
