/* The life of a graph handle, and the checks that its users share. */
#include "graph/graph.h"

#include "base/memory.h"
#include "graph/backend_call.h"

#include <string.h>

enum { DEFAULT_BATCH_SIZE = 1024, KNOWN_FLAGS = (NETCENTRAL_PARTIAL_DRAWS << 1) - 1 };

static netcentral_status copy_table(netcentral_context *ctx, const netcentral_backend *given,
                                    netcentral_backend *table) {
    if (given->size < offsetof(netcentral_backend, degree_batch) || given->size > 4096)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "the backend's size must be sizeof(netcentral_backend)");
    memcpy(table, given, (size_t)NCI_MIN(given->size, sizeof *table));

    bool from_later_version = table->flags & ~(uint64_t)KNOWN_FLAGS;
    for (size_t i = sizeof *table; i < given->size; i++)
        from_later_version |= ((const char *)given)[i] != 0;
    if (from_later_version)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the backend uses flags or callbacks of a later version of the library");
    if (table->node_count && table->left_count > table->node_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "the backend has more left nodes than nodes");

    if (table->left_count && !(table->flags & NETCENTRAL_BIPARTITE)) {
        nci_notice(ctx, "warning: the backend's left_count is ignored because its flags lack "
                        "NETCENTRAL_BIPARTITE");
        table->left_count = 0;
    }
    if (table->flags & (NETCENTRAL_IN_DEGREES | NETCENTRAL_IN_NEIGHBORS) &&
        !(table->flags & NETCENTRAL_DIRECTED))
        nci_notice(ctx, "warning: the backend offers in-links, but is taken as undirected because "
                        "its flags lack NETCENTRAL_DIRECTED");
    if (table->batch_size == 0)
        table->batch_size = DEFAULT_BATCH_SIZE;
    return NETCENTRAL_OK;
}

static netcentral_status borrow_arrays(netcentral_context *ctx, netcentral_graph *graph) {
    int last = nci_graph_direction(graph, NETCENTRAL_IN);
    for (int direction = NETCENTRAL_OUT; graph->backend.lend && direction <= last; direction++) {
        netcentral_reply reply = {0};
        NCI_TRY(nci_reply_begin(ctx, &reply, graph, NCI_CALL_ARRAYS, NULL, 0, 0));
        nci_callback_enter(&reply);
        NCI_TRY(nci_callback_leave(&reply, graph->backend.lend(graph->user, direction, &reply),
                                   "lending its arrays"));
        graph->lent[direction] = reply.arrays;
    }
    if (graph->lent[NETCENTRAL_IN].offsets)
        graph->backend.flags |= NETCENTRAL_IN_DEGREES | NETCENTRAL_IN_NEIGHBORS;

    bool has_callback = graph->backend.neighbors || graph->backend.neighbors_batch;
    for (int direction = NETCENTRAL_OUT; direction <= last; direction++)
        if (nci_graph_has_lists(graph, direction) && !has_callback &&
            !graph->lent[direction].offsets)
            return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                            "the backend needs a neighbors callback");
    return NETCENTRAL_OK;
}

/* Recursive, so that a callback may ask its own graph for a name. */
static void init_turn(netcentral_graph *graph) {
    nci_mutex_init_recursive(&graph->turn);
}

static netcentral_status allocate(netcentral_context *ctx, const netcentral_backend *backend,
                                  netcentral_graph *const *graph, netcentral_graph **made) {
    if (!ctx)
        return NETCENTRAL_ERROR_ARGUMENT;
    if (!backend || !graph)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "netcentral_graph_from_backend needs backend && graph");
    *made = NCI_NEW(ctx, netcentral_graph, 1);
    return *made ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

netcentral_status netcentral_graph_from_backend(netcentral_context *ctx,
                                                const netcentral_backend *backend, void *user,
                                                void (*release)(void *), netcentral_graph **graph) {
    NCI_CLEAR(graph);
    netcentral_graph *made = NULL;
    netcentral_status status = allocate(ctx, backend, graph, &made);
    if (status != NETCENTRAL_OK) {
        if (release)
            release(user);
        return status;
    }
    made->user = user;
    made->release = release;
    atomic_store(&made->references, 1);
    init_turn(made);

    status = copy_table(ctx, backend, &made->backend);
    if (status == NETCENTRAL_OK)
        status = borrow_arrays(ctx, made);
    if (status == NETCENTRAL_OK)
        *graph = made;
    else
        netcentral_graph_free(made);
    return status;
}

netcentral_graph *netcentral_graph_retain(netcentral_graph *graph) {
    if (graph)
        atomic_fetch_add(&graph->references, 1);
    return graph;
}

void netcentral_graph_free(netcentral_graph *graph) {
    if (!graph || atomic_fetch_sub(&graph->references, 1) != 1)
        return;
    if (graph->release)
        graph->release(graph->user);
    nci_mutex_destroy(&graph->turn);
    nci_free(graph);
}

uint64_t netcentral_graph_flags(const netcentral_graph *graph) {
    return graph ? graph->backend.flags : 0;
}

uint64_t netcentral_graph_node_count(const netcentral_graph *graph) {
    return graph ? graph->backend.node_count : 0;
}

uint64_t netcentral_graph_left_count(const netcentral_graph *graph) {
    return graph ? graph->backend.left_count : 0;
}

netcentral_status nci_graph_verify_stored(netcentral_context *ctx, netcentral_graph *graph,
                                          bool degrees_only) {
    if (!graph->backend.verify || atomic_load(&graph->verified))
        return NETCENTRAL_OK;
    netcentral_reply reply = {0};
    NCI_TRY(nci_reply_begin(ctx, &reply, graph, NCI_CALL_VERIFY, NULL, 0, NETCENTRAL_UNLIMITED));
    nci_callback_enter(&reply);
    return nci_callback_leave(&reply, graph->backend.verify(graph->user, degrees_only, &reply),
                              "verifying its data");
}

netcentral_status nci_graph_verify(netcentral_context *ctx, netcentral_graph *graph) {
    if (atomic_load(&graph->verified))
        return NETCENTRAL_OK;
    NCI_TRY(nci_graph_verify_stored(ctx, graph, false));
    for (int direction = NETCENTRAL_OUT; direction <= NETCENTRAL_IN; direction++)
        if (graph->lent[direction].offsets)
            NCI_TRY(nci_csr_check(ctx, &graph->lent[direction], true));
    atomic_store(&graph->verified, true);
    return NETCENTRAL_OK;
}

netcentral_status nci_graph_check_node(netcentral_context *ctx, const netcentral_graph *graph,
                                       uint64_t node) {
    if (nci_graph_is_numbered(graph) && node >= graph->backend.node_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                        "there is no node with the id %" PRIu64 " among the graph's %" PRIu64, node,
                        graph->backend.node_count);
    return NETCENTRAL_OK;
}

netcentral_status nci_graph_refuse_weight(netcentral_context *ctx, netcentral_graph *graph,
                                          uint64_t source, uint64_t target, double weight) {
    char from[NCI_SHORT_NAME_SIZE], to[NCI_SHORT_NAME_SIZE];
    nci_graph_short_name(ctx, graph, source, from);
    nci_graph_short_name(ctx, graph, target, to);
    return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                    "the edge from %s to %s has the weight %g, but weights must be finite and not "
                    "negative; `weighted=false` ignores them",
                    from, to, weight);
}
