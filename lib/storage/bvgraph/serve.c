/* The backend's callbacks: rows are decoded when they are asked for, on any thread. */
#include "storage/bvgraph/serve.h"

#include "base/memory.h"
#include "graph/reply.h"

nci_bvgraph *nci_bvgraph_new(netcentral_context *ctx) {
    nci_bvgraph *self = NCI_NEW(ctx, nci_bvgraph, 1);
    if (self)
        nci_mutex_init(&self->inward_lock);
    return self;
}

void nci_bvgraph_free(void *user) {
    nci_bvgraph *self = user;
    if (!self)
        return;
    nci_bv_free(self->lists[NETCENTRAL_OUT]);
    nci_bv_free(self->lists[NETCENTRAL_IN]);
    netcentral_graph_free(self->name_graph);
    nci_mutex_destroy(&self->inward_lock);
    nci_free(self->in_degrees);
    nci_free(self);
}

static netcentral_status count_in_degrees(netcentral_context *ctx, nci_bvgraph *self) {
    nci_bv_lists *lists = self->lists[NETCENTRAL_OUT];
    nci_free(self->in_degrees);
    self->in_degrees = NCI_NEW(ctx, uint32_t, lists->properties.nodes);
    if (!self->in_degrees)
        return NETCENTRAL_ERROR_MEMORY;
    nci_notice(ctx, "there is no transpose beside %s, so all of it is read to count in-degrees",
               lists->graph.file.name);
    nci_fingerprint fingerprint;
    return nci_bv_scan(ctx, lists, &fingerprint, self->in_degrees);
}

static netcentral_status prepare(netcentral_context *ctx, nci_bvgraph *self, int32_t direction) {
    if (direction == NETCENTRAL_OUT || atomic_load(&self->inward_ready))
        return NETCENTRAL_OK;
    netcentral_status status = NETCENTRAL_OK;
    nci_mutex_lock(&self->inward_lock);
    if (!atomic_load(&self->inward_ready))
        status = self->lists[NETCENTRAL_IN] ? nci_bv_index(ctx, self->lists[NETCENTRAL_IN])
                                            : count_in_degrees(ctx, self);
    atomic_store(&self->inward_ready, status == NETCENTRAL_OK);
    nci_mutex_unlock(&self->inward_lock);
    return status;
}

static netcentral_status degrees(void *user, const uint64_t *nodes, size_t count, int32_t direction,
                                 netcentral_reply *reply) {
    nci_bvgraph *self = user;
    netcentral_context *ctx = netcentral_reply_context(reply);
    NCI_TRY(prepare(ctx, self, direction));
    for (size_t i = 0; i < count; i++) {
        uint64_t degree;
        if (self->lists[direction])
            NCI_TRY(nci_bv_degree(ctx, self->lists[direction], (uint32_t)nodes[i], &degree));
        else
            degree = self->in_degrees[nodes[i]];
        NCI_TRY(netcentral_reply_degree(reply, nodes[i], degree));
    }
    return NETCENTRAL_OK;
}

static netcentral_status neighbors(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                   size_t count, int32_t direction, netcentral_reply *reply) {
    (void)cursors;
    nci_bvgraph *self = user;
    nci_bv_lists *lists = self->lists[direction];
    netcentral_context *ctx = netcentral_reply_context(reply);
    nci_bv_decoder *decoder;
    NCI_TRY(prepare(ctx, self, direction));
    NCI_TRY(nci_bv_borrow(ctx, lists, &decoder));
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0, first = reply->latest; i < count && status == NETCENTRAL_OK; i++) {
        const nci_bv_list *list;
        status = nci_bv_list_of(ctx, lists, decoder, (uint32_t)nodes[i], &list);
        if (status == NETCENTRAL_OK) /* a batch is a run of the reply's answers */
            status = nci_reply_row(reply, first + i, list->targets, decoder->weights, list->count);
    }
    nci_bv_return(lists, decoder);
    return status;
}

static netcentral_status verify(void *user, int32_t degrees_only, netcentral_reply *reply) {
    nci_bvgraph *self = user;
    nci_bv_lists *out = self->lists[NETCENTRAL_OUT], *in = self->lists[NETCENTRAL_IN];
    netcentral_context *ctx = netcentral_reply_context(reply);
    nci_fingerprint forward, backward;
    NCI_TRY(degrees_only ? nci_bv_check_degrees(ctx, out) : nci_bv_scan(ctx, out, &forward, NULL));
    if (!in)
        return NETCENTRAL_OK;
    NCI_TRY(prepare(ctx, self, NETCENTRAL_IN));
    if (degrees_only)
        return nci_bv_check_degrees(ctx, in);
    NCI_TRY(nci_bv_scan(ctx, in, &backward, NULL));
    if (forward.forward != backward.backward)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is not the transpose of %s; move it away, or make it again", in->stem,
                        out->stem);
    return NETCENTRAL_OK;
}

static netcentral_status name(void *user, uint64_t node, netcentral_reply *reply) {
    const netcentral_graph *name_graph = ((const nci_bvgraph *)user)->name_graph;
    return name_graph->backend.name(name_graph->user, node, reply);
}

static netcentral_status find(void *user, const char *text, netcentral_reply *reply) {
    const netcentral_graph *name_graph = ((const nci_bvgraph *)user)->name_graph;
    return name_graph->backend.find(name_graph->user, text, reply);
}

/* Only a graph that lends its rows can be known to have no nodes. */
static netcentral_status lend_nothing(void *user, int32_t direction, netcentral_reply *reply) {
    static const uint64_t offsets[1] = {0};
    (void)user;
    (void)direction;
    return netcentral_reply_arrays(reply, offsets, NULL, NULL, 0);
}

netcentral_status nci_bvgraph_serve(netcentral_context *ctx, nci_bvgraph *self,
                                    netcentral_graph **graph) {
    const nci_bv_lists *out = self->lists[NETCENTRAL_OUT];
    netcentral_backend backend = {
        .size = sizeof backend,
        .flags = nci_bv_flags(out) | NETCENTRAL_CONCURRENT |
                 (out->properties.undirected ? 0 : NETCENTRAL_IN_DEGREES) |
                 (self->lists[NETCENTRAL_IN] ? NETCENTRAL_IN_NEIGHBORS : 0),
        .node_count = out->properties.nodes,
        .left_count = out->properties.left_count,
        .batch_size = 4096,
        .degree_batch = degrees,
        .neighbors_batch = neighbors,
        .name = self->name_graph ? name : NULL,
        .find = self->name_graph ? find : NULL,
        .lend = out->properties.nodes == 0 ? lend_nothing : NULL,
        .verify = verify,
    };
    NCI_TRY(netcentral_graph_from_backend(ctx, &backend, self, nci_bvgraph_free, graph));
    (*graph)->facts = (nci_facts){.format = "bvgraph"};
    /* The decoder refuses repeats, and `verify` a missing reverse. */
    atomic_store(&(*graph)->audited[NETCENTRAL_OUT], true);
    atomic_store(&(*graph)->audited[NETCENTRAL_IN], true);
    return NETCENTRAL_OK;
}

const nci_names *nci_bvgraph_names(const netcentral_graph *graph) {
    static const nci_names ids = {0};
    if (graph->backend.verify != verify)
        return NULL;
    const netcentral_graph *name_graph = ((const nci_bvgraph *)graph->user)->name_graph;
    return name_graph ? &nci_graph_parts(name_graph)->names : &ids;
}
