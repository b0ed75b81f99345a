/* What a crawl learns from a reply. Only crawl.c calls these. */
#ifndef NCI_GRAPH_CRAWL_ANSWERS_H
#define NCI_GRAPH_CRAWL_ANSWERS_H

#include "graph/crawl.h"

/* A value that no node's mark has yet. */
uint32_t nci_crawl_new_mark(nci_crawl *crawl);

/* Takes in every answer and hint of the crawl's reply, which was about `direction`. */
netcentral_status nci_crawl_absorb(netcentral_context *ctx, nci_crawl *crawl, int direction);

/* Counts the next page of what a list holds as paid for. */
netcentral_status nci_crawl_reveal(netcentral_context *ctx, nci_crawl *crawl, uint32_t node,
                                   int direction);

#endif
