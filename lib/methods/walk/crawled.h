/* Walks through a crawl: on any backend, and within its budget.
 *
 * Arriving at a node costs the first page of its list, and its degree if the list is longer;
 * leaving it costs the rest. A walk stays put if the neighbour that it chose is gone. */
#ifndef NCI_WALK_CRAWLED_H
#define NCI_WALK_CRAWLED_H

#include "graph/crawl.h"
#include "methods/walk/step.h"

typedef struct nci_crawled {
    nci_crawl *crawl;
    nci_walk_rule rule;

    /* Supplies uniform nodes, by index, in place of nci_crawl_draw. May be NULL. */
    netcentral_status (*draw)(netcentral_context *ctx, void *user, uint32_t *node);
    void *user;

    struct nci_move *moves;
    uint32_t *wanted;
    struct nci_weighed *weighed; /* by list */
    size_t move_capacity, wanted_capacity, weighed_capacity;
} nci_crawled;

/* Gives a node to each walk that has none: starts[(first + i) mod start_count], or a uniform one.
 * This and the next move all the walks or, with any other status than NETCENTRAL_OK, none. */
netcentral_status nci_crawled_place(netcentral_context *ctx, nci_crawled *self, nci_walk *walks,
                                    size_t count, size_t first);
netcentral_status nci_crawled_step(netcentral_context *ctx, nci_crawled *self, nci_walk *walks,
                                   size_t count);

/* Frees what it holds and stays usable. Needed whenever the crawl forgets. */
void nci_crawled_clear(nci_crawled *self);

#endif
