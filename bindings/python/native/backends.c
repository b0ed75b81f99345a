/* Two backends: one that asks a Python object, and one that renames another graph. */
#include "native.h"

#include <string.h>

/* Py_BuildValue's "K". */
static unsigned long long address_of(const void *pointer) {
    return (uintptr_t)pointer;
}

static netcentral_status ask_degrees(void *adapter, const uint64_t *nodes, size_t count,
                                     int32_t direction, netcentral_reply *reply) {
    return ncpy_forward(adapter, "degrees", "(KKKi)", address_of(reply), address_of(nodes),
                        (unsigned long long)count, (int)direction);
}

static netcentral_status ask_neighbors(void *adapter, uint64_t node, int32_t direction,
                                       uint64_t cursor, netcentral_reply *reply) {
    (void)cursor;
    return ncpy_forward(adapter, "neighbors", "(KKi)", address_of(reply), (unsigned long long)node,
                        (int)direction);
}

static netcentral_status ask_random(void *adapter, uint64_t seed, size_t wanted,
                                    netcentral_reply *reply) {
    (void)wanted;
    return ncpy_forward(adapter, "random_node", "(KK)", address_of(reply),
                        (unsigned long long)seed);
}

static netcentral_status ask_name(void *adapter, uint64_t node, netcentral_reply *reply) {
    return ncpy_forward(adapter, "name", "(KK)", address_of(reply), (unsigned long long)node);
}

static netcentral_status ask_id(void *adapter, const char *name, netcentral_reply *reply) {
    return ncpy_forward(adapter, "find", "(Ky)", address_of(reply), name);
}

netcentral_status ncpy_graph_from_adapter(netcentral_context *ctx, void *adapter, uint64_t flags,
                                          uint64_t node_count, uint64_t batch_size,
                                          int32_t has_degree, int32_t has_random,
                                          netcentral_graph **graph) {
    netcentral_backend backend = {.size = sizeof backend,
                                  .flags = flags,
                                  .node_count = node_count,
                                  .batch_size = batch_size,
                                  .degrees_per_request = batch_size,
                                  .degree_batch = has_degree ? ask_degrees : NULL,
                                  .neighbors = ask_neighbors,
                                  .random_nodes = has_random ? ask_random : NULL,
                                  .name = ask_name,
                                  .find = ask_id};
    return netcentral_graph_from_backend(ctx, &backend, adapter, NULL, graph);
}

netcentral_status ncpy_receive_rows(void *receiver, const char *output, netcentral_result *rows) {
    /* The receiver takes the result by clearing this pointer. */
    netcentral_status status =
        output ? NETCENTRAL_OK
               : ncpy_forward(receiver, "receive", "(K)", address_of((void *)&rows));
    netcentral_result_free(rows);
    return status;
}

netcentral_status ncpy_receive_part(void *receiver, netcentral_result *rows) {
    return ncpy_receive_rows(receiver, NULL, rows);
}

typedef struct renaming {
    netcentral_context *ctx; /* its own, because a context lends one text at a time */
    netcentral_graph *graph;
    const char *const *names;
    bool with_edges;
} renaming;

static netcentral_status pass_on(const renaming *view, netcentral_status status, const char *text,
                                 netcentral_reply *reply) {
    if (status != NETCENTRAL_OK)
        return netcentral_context_fail(netcentral_reply_context(reply), status,
                                       netcentral_context_message(view->ctx));
    return text ? netcentral_reply_text(reply, text, strlen(text)) : NETCENTRAL_OK;
}

static netcentral_status same_neighbors(void *user, uint64_t node, int32_t direction,
                                        uint64_t cursor, netcentral_reply *reply) {
    const renaming *view = user;
    (void)cursor;
    if (!view->with_edges)
        return netcentral_reply_neighbors(reply, node, NULL, NULL, 0);
    netcentral_result *row;
    netcentral_status status =
        netcentral_graph_neighbors(view->ctx, view->graph, node, direction, &row);
    if (status != NETCENTRAL_OK)
        return pass_on(view, status, NULL, reply);
    status = netcentral_reply_neighbors(reply, node, netcentral_result_integers(row, "node"),
                                        netcentral_result_reals(row, "weight"),
                                        netcentral_result_rows(row));
    netcentral_result_free(row);
    return status;
}

static netcentral_status new_name(void *user, uint64_t node, netcentral_reply *reply) {
    const renaming *view = user;
    return pass_on(view, NETCENTRAL_OK, view->names[node], reply);
}

static netcentral_status same_key(void *user, size_t index, netcentral_reply *reply) {
    const renaming *view = user;
    const char *key;
    netcentral_status status = netcentral_graph_attribute_key(view->ctx, view->graph, index, &key);
    return pass_on(view, status, key, reply);
}

static netcentral_status same_attribute(void *user, uint64_t node, const char *key,
                                        netcentral_reply *reply) {
    const renaming *view = user;
    const char *value;
    netcentral_status status =
        netcentral_graph_attribute(view->ctx, view->graph, node, key, &value);
    return pass_on(view, status, value, reply);
}

netcentral_status ncpy_graph_renamed(netcentral_context *ctx, netcentral_graph *graph,
                                     const char *const *names, int32_t with_edges,
                                     netcentral_graph **renamed) {
    uint64_t kept =
        NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED | NETCENTRAL_BIPARTITE | NETCENTRAL_IN_NEIGHBORS;
    netcentral_backend backend = {.size = sizeof backend,
                                  .flags = netcentral_graph_flags(graph) & kept,
                                  .node_count = netcentral_graph_node_count(graph),
                                  .left_count = netcentral_graph_left_count(graph),
                                  .neighbors = same_neighbors,
                                  .name = new_name,
                                  .attribute_key = same_key,
                                  .attribute = same_attribute};
    renaming view = {NULL, graph, names, with_edges != 0};
    netcentral_graph *passing = NULL;
    netcentral_status status = netcentral_context_new(&view.ctx);
    if (status == NETCENTRAL_OK)
        status = netcentral_graph_from_backend(ctx, &backend, &view, NULL, &passing);
    if (status == NETCENTRAL_OK)
        status = netcentral_graph_load(ctx, passing, renamed);
    netcentral_graph_free(passing);
    netcentral_context_free(view.ctx);
    return status;
}
