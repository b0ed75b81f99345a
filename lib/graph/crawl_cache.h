/* The state of a crawl: the nodes, degrees and lists that it has learnt from the backend's replies.
 */
#ifndef NCI_GRAPH_CRAWL_CACHE_H
#define NCI_GRAPH_CRAWL_CACHE_H

#include "base/idmap.h"
#include "graph/reply.h"

/* The cost model, for backends that are not metered. */
typedef struct nci_costs {
    uint64_t page_size, degrees_per_request;
} nci_costs;

typedef struct nci_list {
    uint32_t *nodes; /* indices */
    double *weights; /* NULL if all are 1; not checked */
    size_t length;   /* the part that is paid for */
    bool complete;   /* and that is all of it */

    size_t capacity, weight_capacity;
    uint64_t cursor; /* where the backend goes on; 0 at the end */
    uint32_t empty_pages;

    /* A backend may hand over more than a page. The rest gets no indices until it is paid for, so
     * that a method sees the same crawl however the backend cuts its lists. */
    struct {
        uint64_t *ids; /* NULL if there is none */
        double *weights;
        size_t next, count;
    } unpaid;
} nci_list;

typedef struct nci_known {
    uint64_t degree[2]; /* by direction, or NCI_UNKNOWN */
    uint32_t list[2];   /* position in `lists`, or NCI_NONE */
    uint32_t mark;      /* finds repeats within one call */
    uint8_t state;
} nci_known;

typedef struct nci_crawl {
    netcentral_graph *graph; /* retained */
    nci_costs costs;         /* the backend's own where it has them */
    uint64_t budget, spent;  /* the owner may raise the budget at any time */
    uint64_t gone, failed;   /* nodes in each of these states */
    uint64_t hints;          /* degrees that came with the list of another node */

    nci_idmap ids;
    nci_known *known;
    size_t known_capacity;
    nci_list *lists;
    size_t list_count, list_capacity;
    uint64_t arcs_held;

    uint32_t *pool; /* random nodes that are paid for and not yet used */
    size_t pool_next, pool_count, pool_capacity;
    uint32_t mark;
    netcentral_reply reply;
    uint32_t *pending; /* the nodes that the running call has yet to fetch */
    size_t pending_capacity;
} nci_crawl;

/* Drops all that is known, and with it every index. Bounds the cache of a call with no budget. */
void nci_crawl_forget(nci_crawl *crawl);

/* The index of an id, new if need be. Free. */
netcentral_status nci_crawl_intern(netcentral_context *ctx, nci_crawl *crawl, uint64_t id,
                                   uint32_t *node);

static inline size_t nci_crawl_count(const nci_crawl *crawl) {
    return crawl->ids.count;
}

static inline uint64_t nci_crawl_id(const nci_crawl *crawl, uint32_t node) {
    return crawl->ids.keys[node];
}

static inline uint64_t nci_crawl_left(const nci_crawl *crawl) {
    assert(crawl->spent <= crawl->budget);
    return crawl->budget - crawl->spent;
}

static inline bool nci_crawl_is_lost(const nci_crawl *crawl, uint32_t node) {
    return crawl->known[node].state != NCI_PRESENT;
}

static inline uint64_t nci_crawl_degree(const nci_crawl *crawl, uint32_t node, int direction) {
    return crawl->known[node].degree[nci_graph_direction(crawl->graph, direction)];
}

/* NULL if no page of it has been read. */
static inline const nci_list *nci_crawl_list(const nci_crawl *crawl, uint32_t node, int direction) {
    uint32_t list = crawl->known[node].list[nci_graph_direction(crawl->graph, direction)];
    return list == NCI_NONE ? NULL : &crawl->lists[list];
}

/* The rest is for crawl.c. */

/* A value that no node's mark has yet. */
uint32_t nci_crawl_new_mark(nci_crawl *crawl);

/* Takes in every answer and hint of the crawl's reply, which was about `direction`. */
netcentral_status nci_crawl_absorb(netcentral_context *ctx, nci_crawl *crawl, int direction);

/* Counts the next page of a list's `unpaid` part as paid for. */
netcentral_status nci_crawl_reveal(netcentral_context *ctx, nci_crawl *crawl, uint32_t node,
                                   int direction);

#endif
