#include "support/harness.h"

#include "base/random.h"
#include "storage/parts.h"

static uint64_t stride(const mirror *self) {
    return self->dead_stride ? self->dead_stride : 1;
}

static const nci_csr *rows(const mirror *self, int32_t direction) {
    return &self->source->lent[nci_graph_direction(self->source, direction)];
}

static uint64_t degree_of(const mirror *self, uint64_t v, int32_t direction) {
    const nci_csr *csr = rows(self, direction);
    return csr->offsets ? csr->offsets[v + 1] - csr->offsets[v]
                        : nci_graph_parts(self->source)->in_degrees[v];
}

static netcentral_status begin_call(mirror *self, netcentral_reply *reply) {
    if (++self->calls == self->fail_at)
        return netcentral_reply_error(reply, "the mirror broke");
    return NETCENTRAL_OK;
}

static netcentral_status pay(mirror *self, netcentral_reply *reply) {
    if (self->flags & NETCENTRAL_METERED)
        NCI_TRY(netcentral_reply_spend(reply, 1));
    self->requests++;
    return NETCENTRAL_OK;
}

static netcentral_status degree_batch(void *user, const uint64_t *nodes, size_t count,
                                      int32_t direction, netcentral_reply *reply) {
    mirror *self = user;
    NCI_TRY(begin_call(self, reply));
    for (size_t i = count; i-- > 0;) {
        if (i == count - 1 || !(self->flags & NETCENTRAL_METERED))
            NCI_TRY(pay(self, reply));
        uint64_t v = nodes[i] / stride(self);
        NCI_TRY(nodes[i] % stride(self)
                    ? netcentral_reply_gone(reply, nodes[i])
                    : netcentral_reply_degree(reply, nodes[i], degree_of(self, v, direction)));
    }
    return NETCENTRAL_OK;
}

static netcentral_status serve_page(const mirror *self, uint64_t node, int32_t direction,
                                    uint64_t cursor, netcentral_reply *reply) {
    if (node % stride(self))
        return netcentral_reply_gone(reply, node);
    const nci_csr *csr = rows(self, direction);
    uint64_t v = node / stride(self), arc = csr->offsets[v] + cursor, end = csr->offsets[v + 1];
    if (self->page_size && end - arc > self->page_size) {
        end = arc + self->page_size;
        NCI_TRY(netcentral_reply_more(reply, node, cursor + self->page_size));
    }
    NCI_TRY(netcentral_reply_neighbors(reply, node, NULL, NULL, 0));
    for (; arc < end; arc++) {
        uint64_t neighbor = csr->targets[arc] * stride(self);
        NCI_TRY(netcentral_reply_neighbors(reply, node, &neighbor,
                                           csr->weights ? &csr->weights[arc] : NULL, 1));
        if (self->hints)
            NCI_TRY(netcentral_reply_hint(reply, neighbor, NETCENTRAL_IN,
                                          degree_of(self, csr->targets[arc], NETCENTRAL_IN)));
    }
    return NETCENTRAL_OK;
}

static netcentral_status neighbors_batch(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                         size_t count, int32_t direction, netcentral_reply *reply) {
    NCI_TRY(begin_call(user, reply));
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(pay(user, reply));
        NCI_TRY(serve_page(user, nodes[i], direction, cursors[i], reply));
    }
    return NETCENTRAL_OK;
}

static netcentral_status degree(void *user, uint64_t node, int32_t direction,
                                netcentral_reply *reply) {
    return degree_batch(user, &node, 1, direction, reply);
}

static netcentral_status neighbors(void *user, uint64_t node, int32_t direction, uint64_t cursor,
                                   netcentral_reply *reply) {
    return neighbors_batch(user, &node, &cursor, 1, direction, reply);
}

static netcentral_status random_nodes(void *user, uint64_t seed, size_t wanted,
                                      netcentral_reply *reply) {
    mirror *self = user;
    nci_random random = nci_random_stream(seed, 0);
    uint64_t id_count = netcentral_graph_node_count(self->source) * stride(self);
    bool metered = self->flags & NETCENTRAL_METERED;
    NCI_TRY(begin_call(self, reply));
    self->requests += !metered;
    for (size_t i = 0; i < (metered ? wanted : 1); i++)
        NCI_TRY(netcentral_reply_node(reply, nci_random_below(&random, id_count)));
    return NETCENTRAL_OK;
}

netcentral_graph *mirror_graph(netcentral_graph *source, mirror *settings) {
    uint64_t inherited = netcentral_graph_flags(source) & ~(uint64_t)NETCENTRAL_CONCURRENT;
    bool batched = settings->batch_size > 0, counted = !settings->hide_count;
    settings->source = source;
    netcentral_backend backend = {
        .size = sizeof backend,
        .flags = inherited | settings->flags,
        .node_count = counted * netcentral_graph_node_count(source) * stride(settings),
        .left_count = counted * netcentral_graph_left_count(source) * stride(settings),
        .batch_size = settings->batch_size,
        .degrees_per_request = settings->flags & NETCENTRAL_METERED ? settings->batch_size : 0,
        .degree = degree,
        .neighbors = neighbors,
        .degree_batch = batched ? degree_batch : NULL,
        .neighbors_batch = batched ? neighbors_batch : NULL,
        .random_nodes = counted || settings->hide_random ? NULL : random_nodes,
    };
    netcentral_graph *graph;
    OK(netcentral_graph_from_backend(ctx, &backend, settings, NULL, &graph));
    return keep_graph(graph);
}
