/* What a query by the local methods holds. */
#ifndef NCI_PAGERANK_QUERY_STATE_H
#define NCI_PAGERANK_QUERY_STATE_H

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

#endif
