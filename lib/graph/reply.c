#include "graph/reply.h"

#include "base/memory.h"

#include <string.h>

enum { ABOUT_NODES = NCI_CALL_DEGREES | NCI_CALL_LISTS | NCI_CALL_RANDOM };

/* Keeps the first failure, even if the callback ignores it. */
static netcentral_status note(netcentral_reply *reply, netcentral_status status) {
    return reply->status = reply->status ? reply->status : status;
}

#define REFUSE(reply, ...)                                                                         \
    note(reply, nci_fail((reply)->ctx, NETCENTRAL_ERROR_BACKEND, __VA_ARGS__))

static netcentral_status expect(netcentral_reply *reply, int kinds, const char *function) {
    if (!reply)
        return NETCENTRAL_ERROR_ARGUMENT;
    if (!reply->status && !(reply->kind & kinds))
        return REFUSE(reply, "the backend called %s, which does not answer its question", function);
    return reply->status;
}

static netcentral_status check_ids(netcentral_reply *reply, const uint64_t *ids, size_t count) {
    uint64_t node_count = reply->graph->backend.node_count, largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = NCI_MAX(largest, ids[i]);
    if (node_count && largest >= node_count)
        return REFUSE(reply, "the backend named node %" PRIu64 ", but its ids end at %" PRIu64,
                      largest, node_count - 1);
    return NETCENTRAL_OK;
}

/* Once for a graph, on the first thread that can give a notice. */
static void mention_undeclared_weights(const netcentral_reply *reply, const double *weights,
                                       size_t count) {
    netcentral_graph *graph = reply->graph;
    if (!weights || nci_graph_is(graph, NETCENTRAL_WEIGHTED) || !reply->ctx->notice ||
        atomic_load(&graph->told_of_weights))
        return;
    for (size_t i = 0; i < count; i++)
        if (weights[i] != 1 && !atomic_exchange(&graph->told_of_weights, true)) {
            nci_notice(reply->ctx, "warning: the backend gives weights, but they are ignored "
                                   "because its flags lack NETCENTRAL_WEIGHTED");
            return;
        }
}

/* Answers mostly come in the order asked, so the search starts from the latest. */
static netcentral_status find(netcentral_reply *reply, uint64_t node, nci_answer **answer) {
    size_t place = reply->latest;
    for (size_t tried = 0; tried < reply->answer_count; tried++) {
        if (reply->answers[place].node == node) {
            reply->latest = place;
            *answer = &reply->answers[place];
            return NETCENTRAL_OK;
        }
        place = place + 1 < reply->answer_count ? place + 1 : 0;
    }
    REFUSE(reply, "the backend answered for node %" PRIu64 ", which was not asked for", node);
    return NETCENTRAL_ERROR_BACKEND;
}

netcentral_status nci_reply_begin(netcentral_context *ctx, netcentral_reply *reply,
                                  netcentral_graph *graph, nci_call_kind kind,
                                  const uint64_t *nodes, size_t count, uint64_t left) {
    reply->ctx = ctx;
    reply->graph = graph;
    reply->kind = kind;
    reply->status = NETCENTRAL_OK;
    reply->left = left;
    reply->spent = 0;
    reply->answer_count = reply->neighbor_count = reply->run_count = reply->hint_count = 0;
    reply->latest = 0;
    reply->scattered = reply->has_text = false;
    if (count == 0)
        return NETCENTRAL_OK;
    NCI_TRY(NCI_RESERVE(ctx, reply->answers, reply->answer_capacity, count));
    for (size_t i = 0; i < count; i++)
        reply->answers[i] = (nci_answer){.node = nodes[i], .degree = NCI_UNKNOWN};
    reply->answer_count = count;
    return NETCENTRAL_OK;
}

void nci_reply_free(netcentral_reply *reply) {
    nci_free(reply->answers);
    nci_free(reply->neighbors);
    nci_free(reply->weights);
    nci_free(reply->runs);
    nci_free(reply->hints);
    *reply = (netcentral_reply){0};
}

/* Adds a run with its weights, and leaves its ids for the caller to write at the arrays' end. */
static netcentral_status extend(netcentral_reply *reply, size_t place, const double *weights,
                                size_t count) {
    netcentral_context *ctx = reply->ctx;
    size_t first = reply->neighbor_count;
    assert(place < reply->answer_count);
    NCI_TRY(NCI_RESERVE(ctx, reply->runs, reply->run_capacity, reply->run_count + 1));
    NCI_TRY(NCI_RESERVE(ctx, reply->neighbors, reply->neighbor_capacity, first + count));
    if (nci_graph_is(reply->graph, NETCENTRAL_WEIGHTED)) {
        NCI_TRY(NCI_RESERVE(ctx, reply->weights, reply->weight_capacity, first + count));
        for (size_t i = 0; i < count; i++)
            reply->weights[first + i] = weights ? weights[i] : 1;
    }
    nci_answer *answer = &reply->answers[place];
    if (answer->count == 0)
        answer->first = first;
    reply->scattered |= answer->first + answer->count != first;
    answer->count += count;
    answer->listed = true;
    reply->runs[reply->run_count++] = (nci_run){place, count};
    reply->neighbor_count += count;
    return NETCENTRAL_OK;
}

netcentral_status nci_reply_row(netcentral_reply *reply, size_t answer, const uint32_t *targets,
                                const double *weights, size_t count) {
    NCI_TRY(extend(reply, answer, weights, count));
    uint64_t *neighbors = reply->neighbors + reply->neighbor_count - count;
    for (size_t i = 0; i < count; i++)
        neighbors[i] = targets[i];
    return NETCENTRAL_OK;
}

netcentral_status nci_reply_gather(netcentral_reply *reply) {
    if (!reply->scattered)
        return NETCENTRAL_OK;
    size_t total = reply->neighbor_count;
    uint64_t *neighbors = NCI_NEW_RAW(reply->ctx, uint64_t, total);
    double *weights = reply->weights ? NCI_NEW_RAW(reply->ctx, double, total) : NULL;
    if (!neighbors || (reply->weights && !weights)) {
        nci_free(neighbors);
        nci_free(weights);
        return NETCENTRAL_ERROR_MEMORY;
    }
    for (size_t i = 0, first = 0; i < reply->answer_count; i++) {
        reply->answers[i].first = first;
        first += reply->answers[i].count;
        reply->answers[i].count = 0;
    }
    for (size_t i = 0, from = 0; i < reply->run_count; i++) {
        nci_run run = reply->runs[i];
        nci_answer *answer = &reply->answers[run.answer];
        size_t to = answer->first + answer->count;
        memcpy(neighbors + to, reply->neighbors + from, run.count * sizeof *neighbors);
        if (weights)
            memcpy(weights + to, reply->weights + from, run.count * sizeof *weights);
        answer->count += run.count;
        from += run.count;
        assert(from <= total);
    }
    nci_free(reply->neighbors);
    nci_free(reply->weights);
    reply->neighbors = neighbors;
    reply->weights = weights;
    reply->neighbor_capacity = reply->weight_capacity = total;
    reply->scattered = false;
    return NETCENTRAL_OK;
}

static netcentral_status check_degree(netcentral_reply *reply, uint64_t node, uint64_t degree) {
    uint64_t node_count = reply->graph->backend.node_count;
    bool bounded = node_count && !nci_graph_is(reply->graph, NETCENTRAL_LIVE);
    if (degree == NCI_UNKNOWN || (bounded && degree > node_count))
        return REFUSE(reply,
                      "the backend gave node %" PRIu64 " the degree %" PRIu64
                      ", more than there are nodes",
                      node, degree);
    return NETCENTRAL_OK;
}

netcentral_status netcentral_reply_degree(netcentral_reply *reply, uint64_t node, uint64_t degree) {
    nci_answer *answer;
    NCI_TRY(expect(reply, ABOUT_NODES, __func__));
    NCI_TRY(find(reply, node, &answer));
    NCI_TRY(check_degree(reply, node, degree));
    if (answer->degree != NCI_UNKNOWN && answer->degree != degree)
        return REFUSE(reply, "the backend gave node %" PRIu64 " two degrees", node);
    answer->degree = degree;
    return NETCENTRAL_OK;
}

netcentral_status netcentral_reply_neighbors(netcentral_reply *reply, uint64_t node,
                                             const uint64_t *neighbors, const double *weights,
                                             size_t count) {
    nci_answer *answer;
    NCI_TRY(expect(reply, NCI_CALL_LISTS | NCI_CALL_RANDOM | NCI_CALL_SCAN, __func__));
    if (count && !neighbors)
        return REFUSE(reply, "the backend gave NULL as the neighbours of node %" PRIu64, node);
    if (check_ids(reply, neighbors, count) != NETCENTRAL_OK)
        return REFUSE(reply, "%s (in the list of node %" PRIu64 ")", reply->ctx->message, node);
    mention_undeclared_weights(reply, weights, count);
    if (reply->kind == NCI_CALL_SCAN) {
        NCI_TRY(check_ids(reply, &node, 1));
        return note(reply, reply->visit(reply->ctx, reply->job, node, neighbors, weights, count));
    }
    NCI_TRY(find(reply, node, &answer));
    NCI_TRY(note(reply, extend(reply, reply->latest, weights, count)));
    if (count)
        memcpy(reply->neighbors + reply->neighbor_count - count, neighbors,
               count * sizeof *neighbors);
    return NETCENTRAL_OK;
}

netcentral_status netcentral_reply_more(netcentral_reply *reply, uint64_t node, uint64_t cursor) {
    nci_answer *answer;
    NCI_TRY(expect(reply, NCI_CALL_LISTS | NCI_CALL_RANDOM, __func__));
    NCI_TRY(find(reply, node, &answer));
    if (cursor == 0)
        return REFUSE(reply, "the backend gave the cursor 0 for more of node %" PRIu64, node);
    answer->cursor = cursor;
    answer->listed = true;
    return NETCENTRAL_OK;
}

static netcentral_status set_state(netcentral_reply *reply, uint64_t node, nci_node_state state,
                                   const char *function) {
    nci_answer *answer;
    NCI_TRY(expect(reply, ABOUT_NODES, function));
    NCI_TRY(find(reply, node, &answer));
    answer->state = state;
    return NETCENTRAL_OK;
}

netcentral_status netcentral_reply_gone(netcentral_reply *reply, uint64_t node) {
    return set_state(reply, node, NCI_GONE, __func__);
}

netcentral_status netcentral_reply_failed(netcentral_reply *reply, uint64_t node) {
    return set_state(reply, node, NCI_FAILED, __func__);
}

netcentral_status netcentral_reply_hint(netcentral_reply *reply, uint64_t node, int32_t direction,
                                        uint64_t degree) {
    NCI_TRY(expect(reply, ABOUT_NODES, __func__));
    NCI_TRY(check_ids(reply, &node, 1));
    NCI_TRY(check_degree(reply, node, degree));
    if (direction != NETCENTRAL_OUT && direction != NETCENTRAL_IN)
        return REFUSE(reply, "the backend's hint on node %" PRIu64 " has no direction", node);
    NCI_TRY(note(
        reply, NCI_RESERVE(reply->ctx, reply->hints, reply->hint_capacity, reply->hint_count + 1)));
    reply->hints[reply->hint_count++] =
        (nci_hint){node, degree, nci_graph_direction(reply->graph, direction)};
    return NETCENTRAL_OK;
}

netcentral_status netcentral_reply_node(netcentral_reply *reply, uint64_t node) {
    NCI_TRY(expect(reply, NCI_CALL_RANDOM | NCI_CALL_NODE, __func__));
    NCI_TRY(check_ids(reply, &node, 1));
    NCI_TRY(note(reply, NCI_RESERVE(reply->ctx, reply->answers, reply->answer_capacity,
                                    reply->answer_count + 1)));
    reply->latest = reply->answer_count++;
    reply->answers[reply->latest] = (nci_answer){.node = node, .degree = NCI_UNKNOWN};
    return NETCENTRAL_OK;
}

netcentral_status netcentral_reply_text(netcentral_reply *reply, const char *text, size_t length) {
    NCI_TRY(expect(reply, NCI_CALL_TEXT, __func__));
    if (!text)
        return REFUSE(reply, "the backend gave NULL as a text");
    /* A backend that wraps another graph passes on the text that it was just lent. */
    netcentral_context *ctx = reply->ctx;
    NCI_TRY(
        note(reply, NCI_RESERVE(ctx, ctx->lent_text, ctx->lent_capacity, (uint64_t)length + 1)));
    memmove(ctx->lent_text, text, length);
    ctx->lent_text[length] = '\0';
    reply->has_text = true;
    return NETCENTRAL_OK;
}

netcentral_status netcentral_reply_arrays(netcentral_reply *reply, const uint64_t *offsets,
                                          const uint32_t *targets, const double *weights,
                                          uint64_t arc_count) {
    NCI_TRY(expect(reply, NCI_CALL_ARRAYS, __func__));
    uint64_t node_count = reply->graph->backend.node_count;
    if (!offsets || (arc_count && !targets) || node_count > NCI_MAX_NODES)
        return REFUSE(reply, "lent arrays need offsets, targets and at most %" PRIu32 " nodes",
                      NCI_MAX_NODES);
    mention_undeclared_weights(reply, weights, (size_t)arc_count);
    bool weighted = nci_graph_is(reply->graph, NETCENTRAL_WEIGHTED);
    reply->arrays = (nci_csr){node_count, arc_count, offsets, targets, weighted ? weights : NULL};
    return NETCENTRAL_OK;
}

netcentral_status netcentral_reply_error(netcentral_reply *reply, const char *cause) {
    NCI_TRY(expect(reply, ~0, __func__));
    return REFUSE(reply, "%s", cause ? cause : "the backend failed");
}

netcentral_status netcentral_reply_spend(netcentral_reply *reply, uint64_t requests) {
    NCI_TRY(expect(reply, ~0, __func__));
    if (!nci_graph_is(reply->graph, NETCENTRAL_METERED))
        return REFUSE(reply, "the backend counts requests but is not NETCENTRAL_METERED");
    if (requests > reply->left - reply->spent)
        return NETCENTRAL_BUDGET_SPENT;
    reply->spent += requests;
    return NETCENTRAL_OK;
}

uint64_t netcentral_reply_requests_left(const netcentral_reply *reply) {
    return reply ? reply->left - reply->spent : 0;
}

netcentral_context *netcentral_reply_context(netcentral_reply *reply) {
    return reply ? reply->ctx : NULL;
}
