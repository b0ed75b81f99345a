/* Makes a graph of a backend, and has the backend verify its data. */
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

static netcentral_status adopt_backend(netcentral_context *ctx, const netcentral_backend *backend,
                                       netcentral_graph *graph) {
    NCI_TRY(copy_table(ctx, backend, &graph->backend));
    return borrow_arrays(ctx, graph);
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
    nci_mutex_init_recursive(&made->callback_lock); /* a callback may call its own graph */

    status = adopt_backend(ctx, backend, made);
    if (status == NETCENTRAL_OK)
        *graph = made;
    else
        netcentral_graph_free(made);
    return status;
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
