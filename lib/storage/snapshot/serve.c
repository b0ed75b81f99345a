/* A snapshot as a graph. Local methods read its rows through graph->patch, and crawls through the
 * callbacks here. Calls that read every row get a compacted copy, which is made once. */
#include "storage/snapshot/snapshot.h"

#include "base/memory.h"
#include "base/order.h"
#include "graph/reply.h"

static void release(void *user) {
    nci_snapshot *self = user;
    if (!self)
        return;
    nci_version_free(&self->patch.version);
    netcentral_graph_free(self->base);
    netcentral_graph_free(self->compacted);
    nci_mutex_destroy(&self->compaction_lock);
    nci_free(self);
}

static netcentral_status compact(netcentral_context *ctx, netcentral_graph *graph,
                                 netcentral_graph **compacted) {
    nci_snapshot *self = graph->user;
    nci_mutex_lock(&self->compaction_lock);
    netcentral_status status =
        self->compacted ? NETCENTRAL_OK : nci_snapshot_copy(ctx, self, false, &self->compacted);
    if (status == NETCENTRAL_OK)
        *compacted = self->compacted;
    nci_mutex_unlock(&self->compaction_lock);
    return status;
}

static void describe(nci_snapshot *snapshot, netcentral_graph *graph, netcentral_graph *base) {
    const nci_parts *parts = nci_graph_parts(base);
    *snapshot = (nci_snapshot){.patch = {.base = {parts->out, parts->in},
                                         .weighted = parts->flags & NETCENTRAL_WEIGHTED,
                                         .compact = compact},
                               .base = base,
                               .parts = parts,
                               .node_count = graph->backend.node_count,
                               .left_count = graph->backend.left_count,
                               .late_left_count = graph->late_left.count,
                               .edges = graph->facts.edges,
                               .self_loops = graph->facts.self_loops};
}

netcentral_status nci_snapshot_hold(netcentral_context *ctx, netcentral_graph *graph,
                                    netcentral_graph **held) {
    if (!graph->patch)
        return netcentral_graph_load(ctx, graph, held);
    *held = netcentral_graph_retain(graph);
    return NETCENTRAL_OK;
}

nci_snapshot *nci_snapshot_of(netcentral_graph *graph, nci_snapshot *view) {
    if (graph->patch)
        return graph->user;
    assert(graph->facts.counted && atomic_load(&graph->verified));
    describe(view, graph, graph);
    return view;
}

netcentral_status nci_snapshot_begin(netcentral_context *ctx, netcentral_graph *graph,
                                     uint64_t capacity, nci_snapshot **snapshot) {
    nci_snapshot *parent = graph->patch ? graph->user : NULL;
    nci_snapshot *self = *snapshot = NCI_NEW_RAW(ctx, nci_snapshot, 1);
    if (!self)
        return NETCENTRAL_ERROR_MEMORY;
    describe(self, graph, netcentral_graph_retain(parent ? parent->base : graph));
    nci_mutex_init(&self->compaction_lock);
    if (!parent)
        return nci_version_start(ctx, &self->patch.version, capacity);
    self->log_length = parent->log_length;
    nci_version_branch(&self->patch.version, &parent->patch.version);
    return NETCENTRAL_OK;
}

uint32_t nci_snapshot_in_degree(const nci_snapshot *snapshot, uint32_t node) {
    const nci_item *item = nci_snapshot_item(snapshot, NETCENTRAL_IN, node);
    if (item)
        return item->value;
    return node < snapshot->parts->out.node_count ? snapshot->parts->in_degrees[node] : 0;
}

bool nci_snapshot_has_edge(const nci_snapshot *snapshot, uint32_t source, uint32_t target) {
    if (source >= snapshot->node_count)
        return false;
    nci_row row = nci_patch_row(&snapshot->patch, NETCENTRAL_OUT, source);
    size_t place;
    NCI_LOWER_BOUND(place, 0, row.length, row.targets[place] < target);
    return place < row.length && row.targets[place] == target;
}

static netcentral_status degree_batch(void *user, const uint64_t *nodes, size_t count,
                                      int32_t direction, netcentral_reply *reply) {
    const nci_snapshot *self = user;
    for (size_t i = 0; i < count; i++)
        reply->answers[reply->latest + i].degree =
            direction == NETCENTRAL_IN
                ? nci_snapshot_in_degree(self, (uint32_t)nodes[i])
                : nci_patch_row(&self->patch, NETCENTRAL_OUT, (uint32_t)nodes[i]).length;
    return NETCENTRAL_OK;
}

/* Pages are those of a lent row, so a crawl costs the same as on a fresh build. */
static netcentral_status neighbors_batch(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                         size_t count, int32_t direction, netcentral_reply *reply) {
    const nci_snapshot *self = user;
    for (size_t i = 0, answer = reply->latest; i < count; i++, answer++) {
        nci_row row = nci_patch_row(&self->patch, direction, (uint32_t)nodes[i]);
        uint64_t first = NCI_MIN(cursors[i], row.length);
        size_t length = (size_t)NCI_MIN(row.length - first, reply->page_size);
        reply->answers[answer].cursor = first + length < row.length ? first + length : 0;
        NCI_TRY(nci_reply_row(reply, answer, length ? row.targets + first : NULL,
                              length && row.weights ? row.weights + first : NULL, length));
    }
    return NETCENTRAL_OK;
}

static netcentral_status name(void *user, uint64_t node, netcentral_reply *reply) {
    char digits[NCI_NUMBER_SIZE];
    size_t length;
    const char *text = nci_snapshot_name(user, (uint32_t)node, digits, &length);
    return netcentral_reply_text(reply, text, length);
}

static netcentral_status find(void *user, const char *text, netcentral_reply *reply) {
    return nci_reply_with_search(reply, nci_snapshot_find, user, text);
}

static netcentral_status attribute_key(void *user, size_t index, netcentral_reply *reply) {
    const char *key = nci_snapshot_key(user, false, index);
    return key ? netcentral_reply_text(reply, key, strlen(key)) : NETCENTRAL_OK;
}

static netcentral_status attribute(void *user, uint64_t node, const char *key,
                                   netcentral_reply *reply) {
    if (!strcmp(key, NCI_SIDE_KEY))
        return nci_reply_with_late_side(reply, node);
    size_t length;
    const char *value = nci_snapshot_value(user, (uint32_t)node, key, &length);
    return length ? netcentral_reply_text(reply, value, length) : NETCENTRAL_OK;
}

netcentral_status nci_snapshot_finish(netcentral_context *ctx, netcentral_status status,
                                      nci_snapshot *self, netcentral_graph **graph) {
    if (status != NETCENTRAL_OK) {
        release(self);
        return status;
    }
    nci_version_commit(&self->patch.version);
    netcentral_backend backend = {
        .size = sizeof backend,
        .flags = self->base->backend.flags,
        .node_count = self->node_count,
        .left_count = self->left_count,
        .degree_batch = degree_batch,
        .neighbors_batch = neighbors_batch,
        .name = name,
        .find = find,
        .attribute_key = attribute_key,
        .attribute = attribute,
    };
    NCI_TRY(netcentral_graph_from_backend(ctx, &backend, self, release, graph));
    (*graph)->patch = &self->patch;
    (*graph)->late_left = self->base->late_left;
    (*graph)->late_left.count = self->late_left_count;
    (*graph)->facts =
        (nci_facts){.counted = true, .edges = self->edges, .self_loops = self->self_loops};
    nci_report_keep_columns(&(*graph)->facts.report, &self->base->facts.report);
    atomic_store(&(*graph)->verified, true);
    return NETCENTRAL_OK;
}
