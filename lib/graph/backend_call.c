#include "graph/backend_call.h"

#include "base/memory.h"

void nci_callback_enter(netcentral_reply *reply) {
    reply->earlier_message = reply->ctx->message[0];
    reply->ctx->message[0] = '\0';
    if (!nci_graph_is(reply->graph, NETCENTRAL_CONCURRENT))
        nci_mutex_lock(&reply->graph->callback_lock);
}

netcentral_status nci_callback_leave(netcentral_reply *reply, netcentral_status returned,
                                     const char *doing) {
    if (!nci_graph_is(reply->graph, NETCENTRAL_CONCURRENT))
        nci_mutex_unlock(&reply->graph->callback_lock);
    netcentral_status status = reply->status ? reply->status : returned;
    bool is_status = status >= NETCENTRAL_OK && status <= NETCENTRAL_BUDGET_SPENT;
    bool out_of_place =
        status == NETCENTRAL_BUDGET_SPENT && !nci_graph_is(reply->graph, NETCENTRAL_METERED);
    if (status != NETCENTRAL_OK && !reply->ctx->message[0])
        nci_set_message(reply->ctx, "the backend returned %" PRId32 " (%s) while %s", status,
                        netcentral_status_name(status), doing);
    if (!reply->ctx->message[0]) /* a result may have failed earlier, and report that later */
        reply->ctx->message[0] = reply->earlier_message;
    return is_status && !out_of_place ? status : NETCENTRAL_ERROR_BACKEND;
}

/* A backend that has both may check or page single rows in its callbacks, so those come first. */
static bool uses_arrays(const netcentral_graph *graph, nci_call_kind kind, int direction) {
    const netcentral_backend *backend = &graph->backend;
    bool has_callback = kind == NCI_CALL_DEGREES ? backend->degree || backend->degree_batch
                                                 : backend->neighbors || backend->neighbors_batch;
    return graph->lent[direction].offsets && !has_callback;
}

bool nci_backend_has_degrees(const netcentral_graph *graph, int direction) {
    direction = nci_graph_direction(graph, direction);
    bool has_callback = graph->backend.degree || graph->backend.degree_batch;
    return graph->lent[direction].offsets ||
           (has_callback &&
            (direction == NETCENTRAL_OUT || nci_graph_is(graph, NETCENTRAL_IN_DEGREES)));
}

size_t nci_batch_size(const netcentral_graph *graph, nci_call_kind kind, int direction) {
    const netcentral_backend *backend = &graph->backend;
    bool batched =
        kind == NCI_CALL_DEGREES ? backend->degree_batch != NULL : backend->neighbors_batch != NULL;
    return batched || uses_arrays(graph, kind, direction) ? (size_t)backend->batch_size : 1;
}

/* One call of a callback, about the answers from `first` on. `cursors` is NULL for degrees. */
static netcentral_status call(netcentral_reply *reply, size_t first, const uint64_t *nodes,
                              const uint64_t *cursors, size_t count, int direction) {
    const netcentral_backend *backend = &reply->graph->backend;
    void *user = reply->graph->user;
    netcentral_status status;
    assert(first + count <= reply->answer_count);
    reply->latest = first;
    nci_callback_enter(reply);
    if (!cursors)
        status = backend->degree_batch ? backend->degree_batch(user, nodes, count, direction, reply)
                                       : backend->degree(user, nodes[0], direction, reply);
    else if (backend->neighbors_batch)
        status = backend->neighbors_batch(user, nodes, cursors, count, direction, reply);
    else
        status = backend->neighbors(user, nodes[0], direction, cursors[0], reply);
    const char *doing = cursors ? "reading neighbours" : "looking up degrees";
    status = nci_callback_leave(reply, status, doing);

    for (size_t i = 0; i < count && status == NETCENTRAL_OK; i++) {
        const nci_answer *answer = &reply->answers[first + i];
        bool answered = cursors ? answer->listed : answer->degree != NCI_UNKNOWN;
        if (!answered && answer->state == NCI_PRESENT)
            return nci_fail(reply->ctx, NETCENTRAL_ERROR_BACKEND,
                            "the backend gave no answer for node %" PRIu64 " while %s", nodes[i],
                            doing);
        if (cursors && answer->cursor && answer->cursor == cursors[i])
            return nci_fail(reply->ctx, NETCENTRAL_ERROR_BACKEND,
                            "the backend's cursor does not advance in the list of node %" PRIu64,
                            nodes[i]);
    }
    if (status == NETCENTRAL_OK || nci_is_stop(status) || count > 1 || reply->status)
        return status;
    return nci_fail(reply->ctx, status, "node %" PRIu64 ": %s", nodes[0], reply->ctx->message);
}

static netcentral_status call_in_batches(netcentral_reply *reply, const uint64_t *nodes,
                                         const uint64_t *cursors, size_t count, int direction) {
    size_t batch = nci_batch_size(reply->graph, reply->kind, direction);
    for (size_t first = 0; first < count; first += batch)
        NCI_TRY(call(reply, first, nodes + first, cursors ? cursors + first : NULL,
                     NCI_MIN(batch, count - first), direction));
    return NETCENTRAL_OK;
}

netcentral_status nci_backend_degrees(netcentral_context *ctx, netcentral_reply *reply,
                                      netcentral_graph *graph, const uint64_t *nodes, size_t count,
                                      int direction, uint64_t left) {
    NCI_TRY(nci_reply_begin(ctx, reply, graph, NCI_CALL_DEGREES, nodes, count, left));
    const nci_csr *csr = &graph->lent[direction];
    if (!uses_arrays(graph, NCI_CALL_DEGREES, direction))
        return call_in_batches(reply, nodes, NULL, count, direction);
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(nci_csr_check_arcs(ctx, csr, nodes[i], 0, 0));
        reply->answers[i].degree = csr->offsets[nodes[i] + 1] - csr->offsets[nodes[i]];
    }
    return NETCENTRAL_OK;
}

static netcentral_status lend_page(netcentral_reply *reply, const nci_csr *csr, size_t place,
                                   uint64_t cursor, uint64_t page_size) {
    nci_answer *answer = &reply->answers[place];
    NCI_TRY(nci_csr_check_arcs(reply->ctx, csr, answer->node, cursor, page_size));
    uint64_t first = csr->offsets[answer->node] + cursor;
    uint64_t rest = csr->offsets[answer->node + 1] - first;
    answer->cursor = rest > page_size ? cursor + page_size : 0;
    if (rest == 0)
        return nci_reply_row(reply, place, NULL, NULL, 0);
    return nci_reply_row(reply, place, csr->targets + first,
                         csr->weights ? csr->weights + first : NULL,
                         (size_t)NCI_MIN(rest, page_size));
}

static netcentral_status read_pages(netcentral_reply *reply, const uint64_t *nodes,
                                    const uint64_t *cursors, size_t count, int direction,
                                    uint64_t page_size) {
    const netcentral_graph *graph = reply->graph;
    if (!nci_graph_has_lists(graph, direction))
        return nci_fail(
            reply->ctx, NETCENTRAL_ERROR_UNSUPPORTED,
            "the graph has no lists of in-neighbours; a file gets them with `in_lists`");
    reply->page_size = page_size;
    if (!uses_arrays(graph, NCI_CALL_LISTS, direction))
        return call_in_batches(reply, nodes, cursors, count, direction);
    for (size_t i = 0; i < count; i++)
        NCI_TRY(lend_page(reply, &graph->lent[direction], i, cursors[i], page_size));
    return NETCENTRAL_OK;
}

static netcentral_status gather_after(netcentral_reply *reply, netcentral_status status) {
    if (status == NETCENTRAL_OK || nci_is_stop(status))
        NCI_TRY(nci_reply_gather(reply));
    return status;
}

netcentral_status nci_backend_pages(netcentral_context *ctx, netcentral_reply *reply,
                                    netcentral_graph *graph, const uint64_t *nodes,
                                    const uint64_t *cursors, size_t count, int direction,
                                    uint64_t page_size, uint64_t left) {
    NCI_TRY(nci_reply_begin(ctx, reply, graph, NCI_CALL_LISTS, nodes, count, left));
    return gather_after(reply, read_pages(reply, nodes, cursors, count, direction, page_size));
}

static netcentral_status read_rest(netcentral_reply *reply, size_t place, int direction) {
    nci_answer *answer = &reply->answers[place];
    uint64_t node = answer->node, node_count = reply->graph->backend.node_count;
    for (size_t empty_pages = 0; answer->cursor && answer->state == NCI_PRESENT;) {
        if (empty_pages >= NCI_MAX_EMPTY_PAGES || (node_count && answer->count > node_count))
            return nci_fail(reply->ctx, NETCENTRAL_ERROR_BACKEND,
                            "the backend's list of node %" PRIu64 " does not end", node);
        uint64_t cursor = answer->cursor;
        size_t had = answer->count;
        answer->cursor = 0;
        answer->listed = false;
        NCI_TRY(netcentral_context_poll(reply->ctx, NULL, 0, 0));
        NCI_TRY(call(reply, place, &node, &cursor, 1, direction));
        empty_pages = answer->count == had ? empty_pages + 1 : 0;
    }
    if (answer->state == NCI_FAILED)
        return nci_fail(reply->ctx, NETCENTRAL_ERROR_BACKEND,
                        "the backend could not read node %" PRIu64, node);
    return NETCENTRAL_OK;
}

static netcentral_status read_lists(netcentral_reply *reply, const uint64_t *nodes,
                                    const uint64_t *cursors, size_t count, int direction) {
    NCI_TRY(read_pages(reply, nodes, cursors, count, direction, NETCENTRAL_UNLIMITED));
    for (size_t i = 0; i < count; i++)
        NCI_TRY(read_rest(reply, i, direction));
    return NETCENTRAL_OK;
}

netcentral_status nci_backend_lists(netcentral_context *ctx, netcentral_reply *reply,
                                    netcentral_graph *graph, const uint64_t *nodes, size_t count,
                                    int direction) {
    NCI_TRY(nci_reply_begin(ctx, reply, graph, NCI_CALL_LISTS, nodes, count, NETCENTRAL_UNLIMITED));
    uint64_t *cursors = NCI_NEW(ctx, uint64_t, count);
    if (!cursors)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = read_lists(reply, nodes, cursors, count, direction);
    nci_free(cursors);
    return gather_after(reply, status);
}

netcentral_status nci_backend_random(netcentral_context *ctx, netcentral_reply *reply,
                                     netcentral_graph *graph, uint64_t seed, size_t wanted,
                                     uint64_t left) {
    NCI_TRY(nci_reply_begin(ctx, reply, graph, NCI_CALL_RANDOM, NULL, 0, left));
    nci_callback_enter(reply);
    netcentral_status status = graph->backend.random_nodes(graph->user, seed, wanted, reply);
    return gather_after(reply, nci_callback_leave(reply, status, "drawing random nodes"));
}

netcentral_status nci_backend_scan(netcentral_context *ctx, netcentral_graph *graph,
                                   nci_scan_fn visit, void *job) {
    if (!graph->backend.scan)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the graph cannot be enumerated, since its backend has neither a node "
                        "count nor a scan; the methods that take a `budget` work without");
    netcentral_reply reply = {.visit = visit, .job = job};
    NCI_TRY(nci_reply_begin(ctx, &reply, graph, NCI_CALL_SCAN, NULL, 0, NETCENTRAL_UNLIMITED));
    nci_callback_enter(&reply);
    return nci_callback_leave(&reply, graph->backend.scan(graph->user, &reply),
                              "scanning the graph");
}
