/* The top k of personalized PageRank by the local methods: push and walks. */
#ifndef NCI_PAGERANK_QUERY_H
#define NCI_PAGERANK_QUERY_H

#include "methods/pagerank/answer.h"

/* Free it whether or not this succeeds. */
netcentral_status nci_query_init(netcentral_context *ctx, nci_query *query, netcentral_graph *graph,
                                 const nci_pagerank_config *config, uint64_t k);
void nci_query_free(nci_query *query);

/* Lets a push give up, and leave `stop` NULL, once it has cost as much as passes over the whole
 * graph would if `sharing` queries share them; 0 stands for an exact solve of all nodes. If the
 * user asked for push, it gives up only while the list is short of eligible nodes. */
void nci_query_limit(nci_query *query, size_t sharing);

/* Only the walks alone can do without seeds, and only in a first query.
 * A spent budget and a cancel are no failures: see query->stop. */
netcentral_status nci_query_run(netcentral_context *ctx, nci_query *query, nci_seeds seeds);

#endif
