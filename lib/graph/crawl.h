/* The explored part of a graph: row access within a request budget, on any backend.
 *
 * A crawl numbers the nodes that it meets 0, 1, 2, ... and speaks of them by that index, so an
 * algorithm keeps its data in plain arrays that follow the part explored. Nothing is paid for
 * twice. Each call that may spend does what the budget allows, in the order given, and returns
 * NETCENTRAL_BUDGET_SPENT if that was not all. Any call may move the arrays below. */
#ifndef NCI_GRAPH_CRAWL_H
#define NCI_GRAPH_CRAWL_H

#include "base/idmap.h"
#include "base/options.h"
#include "base/random.h"
#include "graph/reply.h"

/* The cost model, for backends that are not metered. */
typedef struct nci_costs {
    uint64_t page_size, degrees_per_request;
} nci_costs;

extern const nci_option nci_cost_options[];

typedef struct nci_list {
    uint32_t *nodes; /* indices */
    double *weights; /* NULL if all are 1; not checked */
    size_t length;   /* the part that is paid for */
    bool complete;   /* and that is all of it */

    size_t held, capacity, weight_capacity; /* a backend may hand over more than a page */
    uint64_t cursor;                        /* where the backend goes on; 0 at the end */
    uint32_t empty_pages;
} nci_list;

typedef struct nci_known {
    uint64_t degree[2]; /* by direction, or NCI_UNKNOWN */
    uint32_t list[2];   /* position in `lists`, or NCI_NONE */
    uint32_t mark;      /* finds repeats within one call */
    uint8_t fate;
} nci_known;

typedef struct nci_crawl {
    netcentral_graph *graph; /* retained */
    nci_costs costs;         /* as in force: the backend's own where it has them */
    uint64_t budget, spent;  /* the owner may raise the budget at any time */
    uint64_t gone, failed;   /* nodes of each fate */
    uint64_t hints;          /* degrees that came unasked */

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
    uint32_t *pending; /* the nodes that the running call has yet to settle */
    size_t pending_capacity;
} nci_crawl;

/* NULL costs are the defaults. Free the crawl whether or not this succeeds. */
netcentral_status nci_crawl_init(netcentral_context *ctx, nci_crawl *crawl, netcentral_graph *graph,
                                 const nci_costs *costs, uint64_t budget);
void nci_crawl_free(nci_crawl *crawl);

/* Drops all that is known, and with it every index. Bounds the cache of a call with no budget. */
void nci_crawl_forget(nci_crawl *crawl);

/* The index of an id, new if need be. Free. */
netcentral_status nci_crawl_meet(netcentral_context *ctx, nci_crawl *crawl, uint64_t id,
                                 uint32_t *node);

/* Learns the degree or the fate of each node. Repeats are allowed, here and below. */
netcentral_status nci_crawl_look_up(netcentral_context *ctx, nci_crawl *crawl,
                                    const uint32_t *nodes, size_t count, int direction);

/* Reads up to `pages` further pages of each node's list (NETCENTRAL_UNLIMITED for all), or learns
 * its fate. A complete list also gives the degree. */
netcentral_status nci_crawl_read(netcentral_context *ctx, nci_crawl *crawl, const uint32_t *nodes,
                                 size_t count, int direction, uint64_t pages);

/* Which nodes a draw is among. Sides differ only on a bipartite graph that has a left count. */
typedef enum nci_side { NCI_BOTH_SIDES, NCI_LEFT, NCI_RIGHT } nci_side;

/* Draws uniform nodes with replacement; they may turn out to be gone. Free with a node count and no
 * random_nodes callback. *drawn is short only with a status other than NETCENTRAL_OK. */
netcentral_status nci_crawl_draw(netcentral_context *ctx, nci_crawl *crawl, nci_random *random,
                                 nci_side side, size_t count, uint32_t *nodes, size_t *drawn);

static inline size_t nci_crawl_count(const nci_crawl *crawl) {
    return crawl->ids.count;
}

static inline uint64_t nci_crawl_id(const nci_crawl *crawl, uint32_t node) {
    return crawl->ids.keys[node];
}

static inline uint64_t nci_crawl_left(const nci_crawl *crawl) {
    return crawl->budget - crawl->spent;
}

static inline bool nci_crawl_is_lost(const nci_crawl *crawl, uint32_t node) {
    return crawl->known[node].fate != NCI_PRESENT;
}

static inline uint64_t nci_crawl_degree(const nci_crawl *crawl, uint32_t node, int direction) {
    return crawl->known[node].degree[nci_graph_direction(crawl->graph, direction)];
}

/* NULL if no page of it has been read. */
static inline const nci_list *nci_crawl_list(const nci_crawl *crawl, uint32_t node, int direction) {
    uint32_t list = crawl->known[node].list[nci_graph_direction(crawl->graph, direction)];
    return list == NCI_NONE ? NULL : &crawl->lists[list];
}

#endif
