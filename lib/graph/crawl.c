/* The backend calls of a crawl, and what they cost.
 *
 * The cost model charges by the node and never by the call, so that a result does not depend on
 * how a backend batches. */
#include "graph/crawl.h"

#include "base/memory.h"
#include "graph/backend_call.h"

enum { MOST_PER_CALL = 1024, MOST_EMPTY_DRAWS = 100000 };

const nci_option nci_cost_options[] = {
    NCI_OPTION(nci_costs, page_size, NCI_INTEGER, "5000", "[1, inf)",
               "neighbours that one request reads, unless the backend counts its own"),
    NCI_OPTION(nci_costs, degrees_per_request, NCI_INTEGER, "auto", "[1, 1000000]",
               "degrees that one request looks up; by default as the backend says, or 1"),
    {0}};

typedef struct batch {
    uint64_t ids[MOST_PER_CALL], cursors[MOST_PER_CALL];
    size_t count;
} batch;

static bool is_metered(const nci_crawl *crawl) {
    return nci_graph_is(crawl->graph, NETCENTRAL_METERED);
}

netcentral_status nci_crawl_init(netcentral_context *ctx, nci_crawl *crawl, netcentral_graph *graph,
                                 const nci_costs *costs, uint64_t budget) {
    *crawl = (nci_crawl){.graph = netcentral_graph_retain(graph), .budget = budget};
    if (costs)
        crawl->costs = *costs;
    else
        NCI_TRY(nci_options_read(ctx, NULL, nci_cost_options, &crawl->costs));
    if (is_metered(crawl) || crawl->costs.degrees_per_request == NCI_AUTO_INTEGER)
        crawl->costs.degrees_per_request = NCI_MAX(1, graph->backend.degrees_per_request);
    return NETCENTRAL_OK;
}

void nci_crawl_free(nci_crawl *crawl) {
    nci_crawl_forget(crawl);
    nci_reply_free(&crawl->reply);
    nci_free(crawl->known);
    nci_free(crawl->lists);
    nci_free(crawl->pool);
    nci_free(crawl->pending);
    netcentral_graph_free(crawl->graph);
    *crawl = (nci_crawl){0};
}

static netcentral_status out_of_requests(netcentral_context *ctx, const nci_crawl *crawl) {
    return nci_fail(ctx, NETCENTRAL_BUDGET_SPENT, "the budget of %" PRIu64 " requests is spent",
                    crawl->budget);
}

/* Charges and caches the reply of a backend call that ended with `status`. */
static netcentral_status record_reply(netcentral_context *ctx, nci_crawl *crawl, int direction,
                                      netcentral_status status) {
    crawl->spent += crawl->reply.spent;
    assert(crawl->spent <= crawl->budget); /* a reply refuses to spend more than is left */
    if (status == NETCENTRAL_OK || nci_is_stop(status))
        NCI_TRY(nci_crawl_absorb(ctx, crawl, direction));
    return status == NETCENTRAL_BUDGET_SPENT ? out_of_requests(ctx, crawl) : status;
}

static bool lacks_degree(const nci_crawl *crawl, uint32_t node, int direction) {
    return !nci_crawl_is_lost(crawl, node) && crawl->known[node].degree[direction] == NCI_UNKNOWN;
}

static bool lacks_pages(const nci_crawl *crawl, uint32_t node, int direction) {
    const nci_list *list = nci_crawl_list(crawl, node, direction);
    return !nci_crawl_is_lost(crawl, node) && !(list && list->complete);
}

/* Puts the distinct nodes that lack something into crawl->pending, and their number in *count. */
static netcentral_status select_pending(netcentral_context *ctx, nci_crawl *crawl,
                                        const uint32_t *nodes, size_t *count, int direction,
                                        bool (*lacks)(const nci_crawl *, uint32_t, int)) {
    NCI_TRY(NCI_RESERVE(ctx, crawl->pending, crawl->pending_capacity, *count));
    uint32_t mark = nci_crawl_new_mark(crawl);
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++) {
        uint32_t node = nodes[i];
        if (crawl->known[node].mark != mark && lacks(crawl, node, direction))
            crawl->pending[kept++] = node;
        crawl->known[node].mark = mark;
    }
    *count = kept;
    return NETCENTRAL_OK;
}

static size_t call_size(const nci_crawl *crawl, nci_call_kind kind, int direction) {
    size_t most = nci_batch_size(crawl->graph, kind, direction);
    return NCI_MIN(most, MOST_PER_CALL);
}

static netcentral_status fetch_degrees(netcentral_context *ctx, nci_crawl *crawl, size_t count,
                                       int direction) {
    size_t most = call_size(crawl, NCI_CALL_DEGREES, direction);
    uint64_t prepaid = is_metered(crawl) ? UINT64_MAX : 0;
    batch call;
    for (size_t next = 0; next < count;) {
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        for (call.count = 0; next < count && call.count < most; next++) {
            if (!lacks_degree(crawl, crawl->pending[next], direction))
                continue;
            if (prepaid == 0 && nci_crawl_left(crawl) == 0)
                break;
            if (prepaid == 0) {
                crawl->spent++;
                prepaid = crawl->costs.degrees_per_request;
            }
            prepaid--;
            call.ids[call.count++] = nci_crawl_id(crawl, crawl->pending[next]);
        }
        if (call.count == 0)
            return next < count ? out_of_requests(ctx, crawl) : NETCENTRAL_OK;
        NCI_TRY(record_reply(ctx, crawl, direction,
                             nci_backend_degrees(ctx, &crawl->reply, crawl->graph, call.ids,
                                                 call.count, direction, nci_crawl_left(crawl))));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_crawl_look_up(netcentral_context *ctx, nci_crawl *crawl,
                                    const uint32_t *nodes, size_t count, int direction) {
    direction = nci_graph_direction(crawl->graph, direction);
    NCI_TRY(select_pending(ctx, crawl, nodes, &count, direction, lacks_degree));
    if (nci_backend_has_degrees(crawl->graph, direction))
        return fetch_degrees(ctx, crawl, count, direction);
    if (!nci_graph_has_lists(crawl->graph, direction))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the backend gives neither in-degrees nor in-neighbours; `method=exact` "
                        "counts in-degrees from all rows, and `degree=out` needs none");

    /* Counting by pages: a batch at a time, so that a short budget finishes what it starts. */
    size_t most = (size_t)NCI_MIN(call_size(crawl, NCI_CALL_LISTS, direction),
                                  nci_crawl_left(crawl) / 32 + 1);
    uint32_t *wanted = crawl->pending;
    crawl->pending = NULL;
    netcentral_status status = NETCENTRAL_OK;
    for (size_t next = 0; next < count && status == NETCENTRAL_OK; next += most)
        status = nci_crawl_read(ctx, crawl, wanted + next, NCI_MIN(most, count - next), direction,
                                NETCENTRAL_UNLIMITED);
    nci_free(wanted);
    return status;
}

/* One more page for each pending node. */
static netcentral_status read_round(netcentral_context *ctx, nci_crawl *crawl, size_t count,
                                    int direction) {
    size_t most = call_size(crawl, NCI_CALL_LISTS, direction);
    size_t affordable = is_metered(crawl) ? count : (size_t)NCI_MIN(count, nci_crawl_left(crawl));
    batch call;
    for (size_t next = 0; next < affordable;) {
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        for (call.count = 0; next < affordable && call.count < most; next++) {
            uint32_t node = crawl->pending[next];
            const nci_list *list = nci_crawl_list(crawl, node, direction);
            crawl->spent += !is_metered(crawl);
            if (list && list->unpaid.ids) {
                NCI_TRY(nci_crawl_reveal(ctx, crawl, node, direction));
                continue;
            }
            call.cursors[call.count] = list ? list->cursor : 0;
            call.ids[call.count++] = nci_crawl_id(crawl, node);
        }
        NCI_TRY(record_reply(ctx, crawl, direction,
                             nci_backend_pages(ctx, &crawl->reply, crawl->graph, call.ids,
                                               call.cursors, call.count, direction,
                                               crawl->costs.page_size, nci_crawl_left(crawl))));
    }
    return affordable < count ? out_of_requests(ctx, crawl) : NETCENTRAL_OK;
}

netcentral_status nci_crawl_read(netcentral_context *ctx, nci_crawl *crawl, const uint32_t *nodes,
                                 size_t count, int direction, uint64_t pages) {
    direction = nci_graph_direction(crawl->graph, direction);
    for (uint64_t page = 0; page < pages && count > 0; page++) {
        NCI_TRY(select_pending(ctx, crawl, page ? crawl->pending : nodes, &count, direction,
                               lacks_pages));
        NCI_TRY(read_round(ctx, crawl, count, direction));
    }
    return NETCENTRAL_OK;
}

static netcentral_status refill_pool(netcentral_context *ctx, nci_crawl *crawl, nci_random *random,
                                     size_t wanted) {
    crawl->pool_next = crawl->pool_count = 0;
    for (size_t tries = 0; crawl->pool_count == 0; tries++) {
        if (tries == MOST_EMPTY_DRAWS)
            return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                            "the backend gave no random node in %d tries", MOST_EMPTY_DRAWS);
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        if (!is_metered(crawl) && nci_crawl_left(crawl) == 0)
            return out_of_requests(ctx, crawl);
        crawl->spent += !is_metered(crawl);
        NCI_TRY(record_reply(ctx, crawl, NETCENTRAL_OUT,
                             nci_backend_random(ctx, &crawl->reply, crawl->graph,
                                                nci_random_bits(random), wanted,
                                                nci_crawl_left(crawl))));
    }
    return NETCENTRAL_OK;
}

static bool is_on_side(const netcentral_graph *graph, uint64_t id, nci_side side) {
    return side == NCI_BOTH_SIDES || !graph->backend.left_count ||
           nci_graph_is_left(graph, id) == (side == NCI_LEFT);
}

static netcentral_status draw_from_backend(netcentral_context *ctx, nci_crawl *crawl,
                                           nci_random *random, nci_side side, size_t count,
                                           uint32_t *nodes, size_t *drawn) {
    netcentral_status status = NETCENTRAL_OK;
    for (size_t misses = 0; *drawn < count;) {
        if (crawl->pool_next == crawl->pool_count) {
            NCI_TRY(status);
            status = refill_pool(ctx, crawl, random, count - *drawn);
            if (!nci_is_stop(status))
                NCI_TRY(status);
            continue;
        }
        uint32_t node = crawl->pool[crawl->pool_next++];
        misses = is_on_side(crawl->graph, nci_crawl_id(crawl, node), side) ? 0 : misses + 1;
        if (misses == 0)
            nodes[(*drawn)++] = node;
        if (misses == MOST_EMPTY_DRAWS)
            return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                            "the backend's random nodes are all on the other side");
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_crawl_draw(netcentral_context *ctx, nci_crawl *crawl, nci_random *random,
                                 nci_side side, size_t count, uint32_t *nodes, size_t *drawn) {
    const netcentral_backend *backend = &crawl->graph->backend;
    *drawn = 0;
    if (backend->random_nodes)
        return draw_from_backend(ctx, crawl, random, side, count, nodes, drawn);
    if (!nci_graph_is_numbered(crawl->graph))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the backend has no uniform random nodes; give a start node (`from`)");

    uint64_t first = side == NCI_RIGHT ? backend->left_count : 0;
    bool mixed = crawl->graph->late_left.count > 0; /* draws of the other side are then repeated */
    uint64_t end = side == NCI_LEFT && backend->left_count && !mixed ? backend->left_count
                                                                     : backend->node_count;
    if (first == end && count > 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the graph has no node to draw");
    while (*drawn < count) {
        uint64_t id = first + nci_random_below(random, end - first);
        if (mixed && !is_on_side(crawl->graph, id, side))
            continue;
        NCI_TRY(nci_crawl_intern(ctx, crawl, id, &nodes[*drawn]));
        ++*drawn;
    }
    return NETCENTRAL_OK;
}
