/* The top k of personalized PageRank by the local methods: push and walks. */
#ifndef NCI_PAGERANK_QUERY_H
#define NCI_PAGERANK_QUERY_H

#include "methods/pagerank/report.h"
#include "methods/pagerank/selection.h"
#include "methods/pagerank/walks.h"

/* Serves one query after another and keeps its space. It must not move once it is set up. */
typedef struct nci_query {
    const nci_pagerank_config *config;
    uint64_t k;
    nci_crawl crawl; /* in use if push.crawl is set */
    nci_push push;
    nci_walks walks;
    nci_selection selection;
    size_t item_capacity;

    /* See nci_query_limit. */
    size_t most_explored;
    uint64_t most_work;

    /* The answer. Errors are NaN if it was stopped without walks to tell them. */
    nci_order order;
    const char *stop;
} nci_query;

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

/* Of the last answer; NaN if that cannot be told. */
double nci_query_expected_correct(const nci_query *query);

/* Sets the scalars that describe the last answer. */
void nci_query_summarize(netcentral_context *ctx, const nci_query *query,
                         netcentral_result *result);

#endif
