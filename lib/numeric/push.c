/* Forward push. It keeps the mass p that has settled and a residual r, such that the PageRank of
 * the seeds is p + PageRank(r). With damping c, a push of node u is
 *
 *     p_u += (1 - c) r_u,  r_v += c r_u w_uv / d_u for each arc (u, v),  r_u = 0
 *
 * (Andersen, Chung and Lang, "Local graph partitioning using PageRank vectors", 2006).
 *
 * Pushes go in rounds over a queue, so that a crawl can ask for a whole round's rows in one
 * batch and lent rows can be prefetched. A node enters the queue when its residual crosses its
 * limit; its degree is not looked at before that. */
#include "numeric/push.h"

#include "base/memory.h"

#include <assert.h>
#include <string.h>

enum {
    DIRECT_SHARE = 64, /* an array over all ids is cheap once one id in so many has been met */
    AHEAD = 8,
    POLL_ARCS = 1 << 16
};

void nci_push_init(nci_push *push, netcentral_graph *graph, nci_crawl *crawl, double damping) {
    assert(damping >= 0 && damping < 1);
    assert(crawl || nci_graph_is_local(graph));
    *push = (nci_push){.graph = graph, .crawl = crawl, .damping = damping, .kept = 1};
    push->patch = crawl ? NULL : graph->patch;
    push->pages = crawl ? NULL : nci_graph_unverified_pages(graph);
}

void nci_push_free(nci_push *push) {
    nci_free(push->nodes);
    nci_free(push->seeds);
    nci_idmap_free(&push->numbers);
    nci_free(push->direct);
    nci_free(push->queue);
    nci_free(push->numbered);
    *push = (nci_push){0};
}

static netcentral_status number_directly(netcentral_context *ctx, nci_push *push) {
    push->direct = NCI_NEW(ctx, uint32_t, push->graph->backend.node_count);
    if (!push->direct)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t node = 0; node < push->count; node++)
        push->direct[push->nodes[node].place] = (uint32_t)node + 1;
    nci_idmap_free(&push->numbers);
    return NETCENTRAL_OK;
}

/* Most places are new or not at random, so this has no branch on that, and its loads overlap. */
static void look_up_directly(nci_push *push, const uint32_t *places, size_t count) {
    uint32_t *direct = push->direct, *numbered = push->numbered, next = (uint32_t)push->count;
    nci_push_node *nodes = push->nodes;
    for (size_t i = 0; i < count; i++) {
        uint32_t place = places[i], entry = direct[place], is_new = entry == 0;
        nodes[next] = (nci_push_node){.place = place, .cost = 1};
        next += is_new;
        direct[place] = entry |= next & (0 - is_new);
        numbered[i] = entry - 1;
    }
    push->count = next;
}

netcentral_status nci_push_number(netcentral_context *ctx, nci_push *push, const uint32_t *places,
                                  size_t count) {
    uint64_t n = push->crawl ? UINT64_MAX : push->graph->backend.node_count;
    for (size_t i = 0; i < count; i++)
        if (places[i] >= n)
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                            "the graph is damaged: an arc leads to id %" PRIu32 " of %" PRIu64,
                            places[i], n);
    if (!push->direct && push->met + push->count + count > n / DIRECT_SHARE)
        NCI_TRY(number_directly(ctx, push));
    NCI_TRY(NCI_RESERVE(ctx, push->numbered, push->numbered_capacity, count));
    NCI_TRY(NCI_RESERVE(ctx, push->nodes, push->capacity, push->count + count));
    if (push->direct) {
        look_up_directly(push, places, count);
        return NETCENTRAL_OK;
    }
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(nci_idmap_add(ctx, &push->numbers, places[i], &push->numbered[i]));
        if (push->numbered[i] == push->count)
            push->nodes[push->count++] = (nci_push_node){.place = places[i], .cost = 1};
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_seeds_check(netcentral_context *ctx, netcentral_graph *graph,
                                  const uint64_t *ids, const double *weights, size_t count,
                                  double *total) {
    char name[NCI_SHORT_NAME_SIZE];
    *total = 0;
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(nci_graph_check_node(ctx, graph, ids[i]));
        if (weights && !nci_weight_is_usable(weights[i]))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "seed %s has weight %g; it must be finite and not negative",
                            nci_graph_short_name(ctx, graph, ids[i], name), weights[i]);
        *total += weights ? weights[i] : 1;
    }
    if (*total == 0 || isinf(*total))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the weights of the seeds sum to %g", *total);
    return NETCENTRAL_OK;
}

static void forget_nodes(nci_push *push) {
    for (size_t node = 0; push->direct && node < push->count; node++)
        push->direct[push->nodes[node].place] = 0;
    nci_idmap_free(&push->numbers);
    push->met += push->count;
    push->count = push->seed_count = 0;
    push->arcs = 0;
    push->kept = 1;
}

netcentral_status nci_push_start(netcentral_context *ctx, nci_push *push, const uint64_t *ids,
                                 const double *weights, size_t count) {
    double total, so_far = 0;
    forget_nodes(push);
    NCI_TRY(nci_seeds_check(ctx, push->graph, ids, weights, count, &total));
    NCI_TRY(NCI_RESERVE(ctx, push->seeds, push->seed_capacity, count));
    for (size_t i = 0; i < count; i++) {
        double share = (weights ? weights[i] : 1) / total;
        uint32_t place = (uint32_t)ids[i];
        if (share == 0)
            continue;
        if (push->crawl)
            NCI_TRY(nci_crawl_intern(ctx, push->crawl, ids[i], &place));
        NCI_TRY(nci_push_number(ctx, push, &place, 1));
        push->nodes[push->numbered[0]].residual += share;
        so_far += share;
        push->seeds[push->seed_count++] = (nci_push_seed){push->numbered[0], so_far};
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_push_refuse_row(netcentral_context *ctx, const nci_push *push,
                                      uint32_t place) {
    if (!push->patch)
        NCI_TRY(nci_csr_check_row(ctx, &push->graph->lent[NETCENTRAL_OUT], place));
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "row %" PRIu32 " changed while in use", place);
}

static uint64_t id_at(const nci_push *push, uint32_t place) {
    return push->crawl ? nci_crawl_id(push->crawl, place) : place;
}

netcentral_status nci_push_weigh(netcentral_context *ctx, const nci_push *push, uint32_t place,
                                 const nci_push_row *row, double *total) {
    double sum = row->weights ? 0 : (double)row->length;
    for (uint64_t i = 0; row->weights && i < row->length; i++) {
        if (!nci_weight_is_usable(row->weights[i]))
            return nci_graph_refuse_weight(ctx, push->graph, id_at(push, place),
                                           id_at(push, row->places[i]), row->weights[i]);
        sum += row->weights[i];
    }
    *total = sum;
    char name[NCI_SHORT_NAME_SIZE];
    if (isinf(sum))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the weights at node %s are too large to add",
                        nci_graph_short_name(ctx, push->graph, id_at(push, place), name));
    return NETCENTRAL_OK;
}

static netcentral_status push_node(netcentral_context *ctx, nci_push *push, uint32_t node,
                                   const nci_push_row *row, double threshold) {
    double total = 0;
    NCI_TRY(nci_push_weigh(ctx, push, push->nodes[node].place, row, &total));
    size_t length = total > 0 ? row->length : 0;
    NCI_TRY(nci_push_number(ctx, push, row->places, length));
    NCI_TRY(NCI_RESERVE(ctx, push->queue, push->queue_capacity, push->queue_count + length));

    nci_push_node *nodes = push->nodes;
    double moving = push->damping * nodes[node].residual, each = length ? moving / total : 0;
    nodes[node].settled += (1 - push->damping) * nodes[node].residual;
    nodes[node].residual = 0;
    if (!length)
        push->kept -= moving;

    size_t queued = push->queue_count;
    for (size_t i = 0; i < length; i++) {
        nci_push_node *to = &nodes[push->numbered[i]];
        double limit = to->cost * threshold, before = to->residual;
        to->residual = before + (row->weights ? moving * (row->weights[i] / total) : each);
        push->queue[queued] = push->numbered[i];
        queued += (before < limit) & (to->residual >= limit);
    }
    push->queue_count = queued;
    push->arcs += length + 1;
    return NETCENTRAL_OK;
}

/* Sets the node's cost, and tells whether its residual is still worth a push. */
static bool is_due(const nci_push *push, nci_push_node *node, uint64_t degree, double threshold) {
    bool budgeted = push->crawl && push->crawl->budget != NETCENTRAL_UNLIMITED;
    uint64_t unit = budgeted ? push->crawl->costs.page_size : 1;
    node->cost = degree > unit ? (float)degree / (float)unit : 1;
    return node->residual >= node->cost * threshold;
}

/* Reads a list past its first page, but only if it is due and all of it can be paid for. */
static netcentral_status read_long_list(netcentral_context *ctx, nci_push *push,
                                        nci_push_node *node, double threshold) {
    nci_crawl *crawl = push->crawl;
    NCI_TRY(nci_crawl_look_up(ctx, crawl, &node->place, 1, NETCENTRAL_OUT));
    const nci_list *list = nci_crawl_list(crawl, node->place, NETCENTRAL_OUT);
    uint64_t degree = nci_crawl_degree(crawl, node->place, NETCENTRAL_OUT);
    if (nci_crawl_is_lost(crawl, node->place) || !is_due(push, node, degree, threshold))
        return NETCENTRAL_OK;
    uint64_t unread = degree - NCI_MIN(degree, list ? list->length : 0);
    if (unread / crawl->costs.page_size > nci_crawl_left(crawl))
        return NETCENTRAL_BUDGET_SPENT;
    return nci_crawl_read(ctx, crawl, &node->place, 1, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED);
}

static netcentral_status visit(netcentral_context *ctx, nci_push *push, uint32_t node,
                               double threshold) {
    nci_push_node *at = &push->nodes[node];
    nci_push_row row;
    NCI_TRY(nci_push_verify(ctx, push, at->place));
    if (!nci_push_peek(push, at->place, &row)) {
        if (!push->crawl)
            return nci_push_refuse_row(ctx, push, at->place);
        if (nci_crawl_is_lost(push->crawl, at->place))
            return NETCENTRAL_OK;
        NCI_TRY(read_long_list(ctx, push, at, threshold));
        if (!nci_push_peek(push, at->place, &row))
            return NETCENTRAL_OK;
    }
    if (!is_due(push, at, row.length, threshold))
        return NETCENTRAL_OK;
    return push_node(ctx, push, node, &row, threshold);
}

static netcentral_status read_first_pages(netcentral_context *ctx, nci_push *push) {
    size_t count = 0;
    NCI_TRY(NCI_RESERVE(ctx, push->numbered, push->numbered_capacity, push->queue_count));
    for (size_t i = 0; i < push->queue_count; i++) {
        uint32_t place = push->nodes[push->queue[i]].place;
        if (!nci_crawl_list(push->crawl, place, NETCENTRAL_OUT))
            push->numbered[count++] = place;
    }
    return nci_crawl_read(ctx, push->crawl, push->numbered, count, NETCENTRAL_OUT, 1);
}

NCI_ALWAYS_INLINE void prefetch_rows(const nci_push *push, size_t next) {
    nci_push_row row;
    if (next + 2 * AHEAD < push->queue_count)
        nci_push_prefetch(push, push->nodes[push->queue[next + 2 * AHEAD]].place);
    if (next + AHEAD < push->queue_count &&
        nci_push_peek(push, push->nodes[push->queue[next + AHEAD]].place, &row))
        __builtin_prefetch(row.places);
}

/* Visits the nodes that are in the queue now, and leaves in it those that they add. */
static netcentral_status run_round(netcentral_context *ctx, nci_push *push, double threshold) {
    netcentral_status outcome = push->crawl ? read_first_pages(ctx, push) : NETCENTRAL_OK;
    if (outcome != NETCENTRAL_OK && outcome != NETCENTRAL_BUDGET_SPENT)
        return outcome;
    size_t count = push->queue_count;
    for (size_t i = 0; i < count; i++) {
        uint64_t polls = push->arcs / POLL_ARCS;
        if (!push->crawl)
            prefetch_rows(push, i);
        netcentral_status status = visit(ctx, push, push->queue[i], threshold);
        if (status == NETCENTRAL_BUDGET_SPENT)
            outcome = status;
        else if (status != NETCENTRAL_OK)
            return status;
        if (push->arcs / POLL_ARCS != polls)
            NCI_TRY(netcentral_context_poll(ctx, "pushing", push->arcs, 0));
    }
    push->queue_count -= count;
    memmove(push->queue, push->queue + count, push->queue_count * sizeof *push->queue);
    return outcome;
}

netcentral_status nci_push_run(netcentral_context *ctx, nci_push *push, double threshold) {
    assert(threshold > 0);
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    NCI_TRY(NCI_RESERVE(ctx, push->queue, push->queue_capacity, push->count));
    size_t queued = 0;
    for (size_t node = 0; node < push->count; node++) {
        push->queue[queued] = (uint32_t)node;
        queued += push->nodes[node].residual >= push->nodes[node].cost * threshold;
    }
    push->queue_count = queued;

    netcentral_status outcome = NETCENTRAL_OK;
    while (push->queue_count) {
        netcentral_status status = run_round(ctx, push, threshold);
        if (status == NETCENTRAL_BUDGET_SPENT)
            outcome = status;
        else if (status != NETCENTRAL_OK)
            return status;
    }
    return outcome;
}

double nci_push_unexplored(const nci_push *push) {
    double sum = 0;
    for (size_t node = 0; node < push->count; node++)
        sum += push->nodes[node].residual;
    return push->damping * sum / push->kept;
}
