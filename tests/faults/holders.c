/* A scenario's graph, in each kind of backend. */
#include "faults/scenario.h"

#include "base/random.h"
#include "graph/graph.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TINY_NODES = 24, EDGES_PER_NODE = 3, PAGE = 4, BATCH = 5 };

const char *seed_path(const scenario *self) {
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", SEED_FOLDER, self->subject);
    return path;
}

uint64_t node_count_of(const scenario *self) {
    return self->nodes ? self->nodes : TINY_NODES;
}

netcentral_graph *graph_in_memory(const scenario *self) {
    return random_graph(node_count_of(self), EDGES_PER_NODE * node_count_of(self), self->flags, 1);
}

netcentral_graph *graph_of(const scenario *self) {
    netcentral_graph *source = graph_in_memory(self), *graph;
    if (self->holder == MEMORY)
        return source;
    if (self->holder < PLAIN) {
        const char *path = scratch_path(self->holder == STORE ? "held.ncg" : "held.graph");
        OK(netcentral_graph_save(ctx, source, path, NULL));
        OK(netcentral_graph_open(ctx, path, NULL, &graph));
    } else {
        netcentral_backend backend = backend_for(source, self->holder);
        OK(netcentral_graph_from_backend(ctx, &backend, source, NULL, &graph));
    }
    return keep_graph(graph);
}

static netcentral_status may_fail(netcentral_reply *reply) {
    return strikes(CALLBACK) ? netcentral_reply_error(reply, BACKEND_CAUSE) : NETCENTRAL_OK;
}

static const nci_csr *rows_of(const netcentral_graph *source, int32_t direction) {
    return &source->lent[nci_graph_direction(source, direction)];
}

static uint64_t degree_of(const netcentral_graph *source, uint64_t node, int32_t direction) {
    const uint64_t *offsets = rows_of(source, direction)->offsets;
    return offsets[node + 1] - offsets[node];
}

static netcentral_status degree(void *source, uint64_t node, int32_t direction,
                                netcentral_reply *reply) {
    NCI_TRY(may_fail(reply));
    NCI_TRY(node < netcentral_graph_node_count(source)
                ? netcentral_reply_degree(reply, node, degree_of(source, node, direction))
                : netcentral_reply_gone(reply, node));
    return may_fail(reply);
}

static netcentral_status serve(const netcentral_graph *source, uint64_t node, int32_t direction,
                               uint64_t first, uint64_t most, netcentral_reply *reply) {
    NCI_TRY(may_fail(reply));
    if (node >= netcentral_graph_node_count(source))
        return netcentral_reply_gone(reply, node);
    const nci_csr *rows = rows_of(source, direction);
    uint64_t left = degree_of(source, node, direction) - first;
    NCI_TRY(netcentral_reply_neighbors(reply, node, NULL, NULL, 0));
    for (uint64_t i = 0, arc = rows->offsets[node] + first; i < left && i < most; i++, arc++) {
        uint64_t other = rows->targets[arc];
        NCI_TRY(netcentral_reply_neighbors(reply, node, &other,
                                           rows->weights ? &rows->weights[arc] : NULL, 1));
        if (most == PAGE && other % 2)
            NCI_TRY(netcentral_reply_hint(reply, other, NETCENTRAL_IN,
                                          degree_of(source, other, NETCENTRAL_IN)));
    }
    if (left > most)
        NCI_TRY(netcentral_reply_more(reply, node, first + most));
    return may_fail(reply);
}

static netcentral_status neighbors(void *source, uint64_t node, int32_t direction, uint64_t cursor,
                                   netcentral_reply *reply) {
    return serve(source, node, direction, cursor, UINT64_MAX, reply);
}

static netcentral_status degree_batch(void *source, const uint64_t *nodes, size_t count,
                                      int32_t direction, netcentral_reply *reply) {
    NCI_TRY(netcentral_reply_spend(reply, 1));
    for (size_t i = 0; i < count; i++)
        NCI_TRY(degree(source, nodes[i], direction, reply));
    return NETCENTRAL_OK;
}

static netcentral_status neighbors_batch(void *source, const uint64_t *nodes,
                                         const uint64_t *cursors, size_t count, int32_t direction,
                                         netcentral_reply *reply) {
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(netcentral_context_poll(netcentral_reply_context(reply), NULL, 0, 0));
        NCI_TRY(netcentral_reply_spend(reply, 1));
        NCI_TRY(serve(source, nodes[i], direction, cursors[i], PAGE, reply));
    }
    return NETCENTRAL_OK;
}

static netcentral_status random_nodes(void *source, uint64_t seed, size_t wanted,
                                      netcentral_reply *reply) {
    nci_random random = nci_random_stream(seed, 0);
    NCI_TRY(may_fail(reply));
    NCI_TRY(netcentral_reply_spend(reply, 1));
    for (size_t i = 0; i < wanted && i < BATCH; i++)
        NCI_TRY(netcentral_reply_node(
            reply, nci_random_below(&random, netcentral_graph_node_count(source))));
    return may_fail(reply);
}

static netcentral_status scan(void *source, netcentral_reply *reply) {
    for (uint64_t node = 0; node < netcentral_graph_node_count(source); node++)
        NCI_TRY(neighbors(source, node, NETCENTRAL_OUT, 0, reply));
    return NETCENTRAL_OK;
}

static netcentral_status reply_text(netcentral_reply *reply, const char *text) {
    NCI_TRY(may_fail(reply));
    if (text)
        NCI_TRY(netcentral_reply_text(reply, text, strlen(text)));
    return may_fail(reply);
}

static netcentral_status name(void *source, uint64_t node, netcentral_reply *reply) {
    char text[32];
    snprintf(text, sizeof text, "n%" PRIu64, node);
    return reply_text(reply, node < netcentral_graph_node_count(source) ? text : NULL);
}

static netcentral_status find(void *source, const char *text, netcentral_reply *reply) {
    NCI_TRY(may_fail(reply));
    uint64_t node = text[0] == 'n' ? strtoull(text + 1, NULL, 10) : UINT64_MAX;
    if (node < netcentral_graph_node_count(source))
        NCI_TRY(netcentral_reply_node(reply, node));
    return may_fail(reply);
}

static netcentral_status attribute_key(void *source, size_t index, netcentral_reply *reply) {
    (void)source;
    return reply_text(reply, index == 0 ? "class" : NULL);
}

static netcentral_status attribute(void *source, uint64_t node, const char *key,
                                   netcentral_reply *reply) {
    static const char *const classes[] = {"red", "blue", NULL};
    (void)source;
    return reply_text(reply, strcmp(key, "class") ? NULL : classes[node % NCI_LENGTH(classes)]);
}

static netcentral_status lend(void *source, int32_t direction, netcentral_reply *reply) {
    const nci_csr *rows = rows_of(source, direction);
    NCI_TRY(may_fail(reply));
    NCI_TRY(netcentral_reply_arrays(reply, rows->offsets, rows->targets, rows->weights,
                                    rows->offsets[rows->node_count]));
    return may_fail(reply);
}

static netcentral_status verify(void *source, int32_t degrees_only, netcentral_reply *reply) {
    (void)source, (void)degrees_only;
    return may_fail(reply);
}

netcentral_backend backend_for(netcentral_graph *source, holder kind) {
    netcentral_backend backend = {
        .size = sizeof backend,
        .flags = netcentral_graph_flags(source) & ~(uint64_t)NETCENTRAL_CONCURRENT,
        .node_count =
            kind == UNCOUNTED || kind == SCANNED ? 0 : netcentral_graph_node_count(source),
        .degree = kind == SCANNED ? NULL : degree,
        .neighbors = neighbors,
        .random_nodes = kind == UNCOUNTED ? random_nodes : NULL,
        .scan = kind == SCANNED ? scan : NULL,
        .lend = kind == LENT ? lend : NULL,
        .verify = kind == LENT ? verify : NULL,
    };
    if (kind == CONCURRENT)
        backend.flags |= NETCENTRAL_CONCURRENT;
    if (kind == SCANNED)
        backend.flags &= NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED;
    if (kind == PAGED || kind == UNCOUNTED) {
        backend.flags |= NETCENTRAL_METERED;
        backend.batch_size = backend.degrees_per_request = BATCH;
        backend.degree_batch = degree_batch;
        backend.neighbors_batch = neighbors_batch;
        backend.name = name;
        backend.find = find;
        backend.attribute_key = attribute_key;
        backend.attribute = attribute;
    }
    return backend;
}
