#include "access.h"

#include <netcentral/backend.h>

#include <stdlib.h>
#include <string.h>

/* As on Mastodon. */
enum { LEAST_DRAWN = 256, PAGE = 80, DEGREES_PER_REQUEST = 40 };

const access_kind access_kinds[ACCESS_COUNT] = {
    {"random", .in_lists = true},
    {"out", .in_lists = false},
    {"uncounted", .uncounted = true, .in_lists = true},
    {"start", .from_start = true, .in_lists = true},
    {"start-out", .from_start = true},
    {"pages", .in_lists = true, .paged = true},
};

static uint64_t degree_of(const view *self, uint64_t node, int32_t direction) {
    const uint64_t *offsets = self->lists[direction].offsets;
    return offsets[node + 1] - offsets[node];
}

static adjacency copy_out_lists(const known_graph *known) {
    netcentral_result *info;
    check(netcentral_graph_info(ctx, known->graph, NULL, &info));
    adjacency out = {allocate(known->node_count + 1, sizeof(uint64_t)),
                     allocate(2 * netcentral_result_integer(info, "edges"), sizeof(uint64_t))};
    netcentral_result_free(info);
    for (uint64_t v = 0; v < known->node_count; v++) {
        netcentral_result *list;
        check(netcentral_graph_neighbors(ctx, known->graph, v, NETCENTRAL_OUT, &list));
        size_t length = netcentral_result_rows(list);
        if (length > 0)
            memcpy(out.targets + out.offsets[v], netcentral_result_integers(list, "node"),
                   length * sizeof *out.targets);
        out.offsets[v + 1] = out.offsets[v] + length;
        netcentral_result_free(list);
    }
    return out;
}

static adjacency transpose(adjacency out, uint64_t node_count) {
    uint64_t arcs = out.offsets[node_count];
    adjacency in = {allocate(node_count + 2, sizeof(uint64_t)), allocate(arcs, sizeof(uint64_t))};
    for (uint64_t arc = 0; arc < arcs; arc++)
        in.offsets[out.targets[arc] + 2]++;
    for (uint64_t v = 0; v < node_count; v++)
        in.offsets[v + 2] += in.offsets[v + 1];
    for (uint64_t v = 0; v < node_count; v++)
        for (uint64_t arc = out.offsets[v]; arc < out.offsets[v + 1]; arc++)
            in.targets[in.offsets[out.targets[arc] + 1]++] = v;
    return in;
}

static netcentral_status serve_degree(void *user, uint64_t node, int32_t direction,
                                      netcentral_reply *reply) {
    return netcentral_reply_degree(reply, node, degree_of(user, node, direction));
}

/* A failed answer fails the whole call, so only the last status needs returning. */
static netcentral_status serve_list(void *user, uint64_t node, int32_t direction, uint64_t cursor,
                                    netcentral_reply *reply) {
    const view *self = user;
    const adjacency *lists = &self->lists[direction];
    const uint64_t *page = lists->targets + lists->offsets[node] + cursor;
    uint64_t left = degree_of(self, node, direction) - cursor;
    size_t length = self->kind->paged && left > PAGE ? PAGE : left;
    for (size_t i = 0; self->kind->paged && i < length; i++) {
        netcentral_reply_hint(reply, page[i], NETCENTRAL_OUT,
                              degree_of(self, page[i], NETCENTRAL_OUT));
        netcentral_reply_hint(reply, page[i], NETCENTRAL_IN,
                              degree_of(self, page[i], NETCENTRAL_IN));
    }
    netcentral_status status = netcentral_reply_neighbors(reply, node, page, NULL, length);
    return length < left ? netcentral_reply_more(reply, node, cursor + length) : status;
}

static netcentral_status serve_random_nodes(void *user, uint64_t seed, size_t wanted,
                                            netcentral_reply *reply) {
    const view *self = user;
    unsigned short state[] = {(uint16_t)seed, (uint16_t)(seed >> 16), (uint16_t)(seed >> 32)};
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; i < wanted || i < LEAST_DRAWN; i++)
        status = netcentral_reply_node(
            reply, (uint64_t)(erand48(state) * (double)self->known->node_count));
    return status;
}

static netcentral_graph *serve(view *self) {
    const access_kind *kind = self->kind;
    const netcentral_graph *whole = self->known->graph;
    uint64_t flags = netcentral_graph_flags(whole) & (NETCENTRAL_DIRECTED | NETCENTRAL_BIPARTITE);
    if (flags & NETCENTRAL_DIRECTED)
        flags |= NETCENTRAL_IN_DEGREES | (kind->in_lists ? NETCENTRAL_IN_NEIGHBORS : 0);
    netcentral_backend backend = {
        .size = sizeof backend,
        .flags = flags,
        .node_count = kind->from_start || kind->uncounted ? 0 : self->known->node_count,
        .left_count = netcentral_graph_left_count(whole),
        .degrees_per_request = kind->paged ? DEGREES_PER_REQUEST : 1,
        .degree = serve_degree,
        .neighbors = serve_list,
        .random_nodes = kind->uncounted ? serve_random_nodes : NULL};
    netcentral_graph *graph;
    check(netcentral_graph_from_backend(ctx, &backend, self, NULL, &graph));
    return graph;
}

/* Marks the unmarked nodes that links lead to from `from`, and lists them in `queue`. */
static uint64_t reach(view *self, uint64_t from, bool both_ways, uint64_t *queue) {
    uint64_t count = 1;
    queue[0] = from;
    self->reached[from] = true;
    for (uint64_t next = 0; next < count; next++)
        for (int side = 0; side <= both_ways; side++) {
            const adjacency *lists = &self->lists[side ? NETCENTRAL_IN : NETCENTRAL_OUT];
            for (uint64_t arc = lists->offsets[queue[next]]; arc < lists->offsets[queue[next] + 1];
                 arc++)
                if (!self->reached[lists->targets[arc]]) {
                    self->reached[lists->targets[arc]] = true;
                    queue[count++] = lists->targets[arc];
                }
        }
    return count;
}

static void list_starts(view *self) {
    uint64_t node_count = self->known->node_count, largest = 0, root = 0;
    self->starts = allocate(node_count, sizeof *self->starts);
    self->reached = allocate(node_count, sizeof *self->reached);
    for (uint64_t v = 0; v < node_count; v++) {
        uint64_t size = self->reached[v] ? 0 : reach(self, v, true, self->starts);
        if (size > largest) {
            largest = size;
            root = v;
        }
    }
    memset(self->reached, 0, node_count * sizeof *self->reached);
    reach(self, root, true, self->starts);
    for (uint64_t v = 0; v < node_count; v++)
        if (self->reached[v] && (self->kind->in_lists || degree_of(self, v, NETCENTRAL_OUT) > 0))
            self->starts[self->start_count++] = v;
}

void draw_start(view *self, uint64_t seed) {
    unsigned short state[3] = SEEDED(seed);
    self->start = self->starts[(uint64_t)(erand48(state) * (double)self->start_count)];
    if (self->kind->in_lists)
        return; /* every start reaches the whole component, which is marked already */
    uint64_t *queue = allocate(self->known->node_count, sizeof *queue);
    memset(self->reached, 0, self->known->node_count * sizeof *self->reached);
    reach(self, self->start, false, queue);
    free(queue);
}

view *open_view(const known_graph *known, const access_kind *kind) {
    view *self = allocate(1, sizeof *self);
    *self = (view){.kind = kind, .known = known};
    uint64_t flags = netcentral_graph_flags(known->graph);
    bool same_lists =
        !(flags & NETCENTRAL_DIRECTED) || kind->in_lists == !!(flags & NETCENTRAL_IN_NEIGHBORS);
    if (same_lists && !kind->from_start && !kind->uncounted && !kind->paged) {
        self->graph = netcentral_graph_retain(known->graph);
        return self;
    }
    self->lists[NETCENTRAL_OUT] = copy_out_lists(known);
    self->lists[NETCENTRAL_IN] = transpose(self->lists[NETCENTRAL_OUT], known->node_count);
    self->graph = serve(self);
    if (kind->from_start)
        list_starts(self);
    return self;
}

void close_view(view *self) {
    netcentral_graph_free(self->graph);
    for (size_t direction = 0; direction < 2; direction++) {
        free(self->lists[direction].offsets);
        free(self->lists[direction].targets);
    }
    free(self->starts);
    free(self->reached);
    free(self);
}
