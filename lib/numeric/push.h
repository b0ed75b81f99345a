/* Forward push: personalized PageRank from a weighted set of nodes, reading only rows near them.
 *
 * Each node holds mass that has settled there and a residual that has yet to move on. Pushing a
 * node settles 1 - damping of its residual and shares the rest along its out-arcs, by weight. Mass
 * at a node without out-links, or at one that is gone, returns to the seeds. Time and memory follow
 * the part explored. Several pushes may share one crawl, and with it one budget: lower the
 * threshold of each in turn, say by halves, until one run returns NETCENTRAL_BUDGET_SPENT; a last
 * run of each at a much lower threshold then makes the most of the rows that were paid for. */
#ifndef NCI_NUMERIC_PUSH_H
#define NCI_NUMERIC_PUSH_H

#include "graph/crawl.h"

typedef struct nci_push_node {
    double residual, settled;
    uint32_t place; /* its index in the crawl, or its id if there is no crawl */
    float cost;     /* it is pushed when its residual reaches cost * threshold */
} nci_push_node;

typedef struct nci_push_seed {
    uint32_t node;
    double share_so_far; /* the restart distribution, summed up to and including this seed */
} nci_push_seed;

/* Nodes are numbered from 0 as mass reaches them, in the same order on every backend. */
typedef struct nci_push {
    netcentral_graph *graph; /* not retained */
    nci_crawl *crawl;
    const nci_patch *patch; /* set if the rows are a snapshot's */
    const nci_pages *pages; /* set if lent rows have checksums that may not have passed yet */
    double damping;

    nci_push_node *nodes;
    size_t count, capacity;
    nci_push_seed *seeds;
    size_t seed_count, seed_capacity;
    double kept;   /* 1 less the mass that has returned: dividing by it shares that out again */
    uint64_t arcs; /* followed since the start */

    nci_idmap numbers; /* from places to nodes, until `direct` is worth its memory */
    uint32_t *direct;  /* by id: node + 1, or 0 */
    uint64_t met;      /* nodes, over all starts */
    uint32_t *queue, *numbered;
    size_t queue_count, queue_capacity, numbered_capacity;
} nci_push;

static inline bool nci_push_needs_crawl(const netcentral_graph *graph) {
    return !nci_graph_is_local(graph);
}

/* Rows are read through `crawl`, within its budget. It may be NULL if the graph needs none, which
 * is faster and counts no requests. Needs 0 <= damping < 1. */
void nci_push_init(nci_push *push, netcentral_graph *graph, nci_crawl *crawl, double damping);
void nci_push_free(nci_push *push);

/* Starts, or starts again, from these ids. Repeats add up; weights are checked and scaled to a sum
 * of 1, and NULL ones are equal. Free of requests. */
netcentral_status nci_push_start(netcentral_context *ctx, nci_push *push, const uint64_t *ids,
                                 const double *weights, size_t count);

/* Pushes until each residual is below `threshold` (> 0) times its node's cost: its degree or, under
 * a budget, the pages of its list. That is O(1 / (threshold (1 - damping))) arcs or pages. If a row
 * could not be paid for, it finishes on the others and returns NETCENTRAL_BUDGET_SPENT. After that
 * or NETCENTRAL_CANCELLED the scores stand and it may be run again. */
netcentral_status nci_push_run(netcentral_context *ctx, nci_push *push, double threshold);

static inline uint64_t nci_push_id(const nci_push *push, size_t node) {
    uint32_t place = push->nodes[node].place;
    return push->crawl ? nci_crawl_id(push->crawl, place) : place;
}

/* A lower bound on the node's PageRank. It is above 0 also where the row was never read. */
static inline double nci_push_score(const nci_push *push, size_t node) {
    const nci_push_node *at = &push->nodes[node];
    return (at->settled + (1 - push->damping) * at->residual) / push->kept;
}

/* The mass that the scores lack: 1 less their sum, which is their error in the 1-norm. O(count). */
double nci_push_unexplored(const nci_push *push);

/* The sum of the seeds' weights, after refusing ids and weights that cannot be used. */
netcentral_status nci_seeds_check(netcentral_context *ctx, netcentral_graph *graph,
                                  const uint64_t *ids, const double *weights, size_t count,
                                  double *total);

/* For walks that go on from the residuals. */

typedef struct nci_push_row {
    const uint32_t *places; /* not checked against the node count */
    const double *weights;  /* NULL if all are 1; not checked */
    uint64_t length;
} nci_push_row;

/* Comes before nci_push_peek: the checksums of a lent row. */
static inline netcentral_status nci_push_verify(netcentral_context *ctx, const nci_push *push,
                                                uint32_t place) {
    if (!push->pages)
        return NETCENTRAL_OK;
    return nci_pages_check_row(ctx, push->pages, &push->graph->lent[NETCENTRAL_OUT], place);
}

/* Readies a later nci_push_peek, on a graph that is not crawled. */
NCI_ALWAYS_INLINE void nci_push_prefetch(const nci_push *push, uint32_t place) {
    if (push->patch)
        nci_patch_prefetch(push->patch, NETCENTRAL_OUT, place);
    else
        __builtin_prefetch(&push->graph->lent[NETCENTRAL_OUT].offsets[place]);
}

/* The whole row at a place, or false if it has not been read or, in lent arrays, is damaged. */
NCI_ALWAYS_INLINE bool nci_push_peek(const nci_push *push, uint32_t place, nci_push_row *row) {
    if (push->crawl) {
        const nci_list *list = nci_crawl_list(push->crawl, place, NETCENTRAL_OUT);
        bool whole = list && list->complete;
        *row = whole ? (nci_push_row){list->nodes, list->weights, list->length} : (nci_push_row){0};
        return whole || push->crawl->known[place].state == NCI_GONE;
    }
    if (push->patch) {
        nci_row found = nci_patch_row(push->patch, NETCENTRAL_OUT, place);
        *row = (nci_push_row){found.targets, found.weights, found.length};
        return true;
    }
    const nci_csr *csr = &push->graph->lent[NETCENTRAL_OUT];
    uint64_t begin = csr->offsets[place], end = csr->offsets[place + 1];
    if (begin > end || end > csr->arc_count)
        return false;
    *row = (nci_push_row){csr->targets + begin, csr->weights ? csr->weights + begin : NULL,
                          end - begin};
    return true;
}

/* The node at a place, or NCI_NONE if mass has not reached it or there is no such place. */
static inline uint32_t nci_push_find(const nci_push *push, uint32_t place) {
    if (!push->direct)
        return nci_idmap_find(&push->numbers, place);
    return place < push->graph->backend.node_count ? push->direct[place] - 1 : NCI_NONE;
}

/* Fails with what is wrong in the lent row at a place. */
netcentral_status nci_push_refuse_row(netcentral_context *ctx, const nci_push *push,
                                      uint32_t place);

/* The sum of a row's weights, which it checks. */
netcentral_status nci_push_weigh(netcentral_context *ctx, const nci_push *push, uint32_t place,
                                 const nci_push_row *row, double *total);

/* The node at each place, new and without mass if need be. Lent in push->numbered until the next
 * call on the push. */
netcentral_status nci_push_number(netcentral_context *ctx, nci_push *push, const uint32_t *places,
                                  size_t count);

#endif
