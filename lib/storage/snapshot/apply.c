/* Makes the graph that follows from a list of changes, and decides when to compact.
 *
 * It is the old graph that is compacted, and that keeps its copy. So many updates of one graph
 * share one compaction, which the changes before them have paid for. */
#include "storage/snapshot/changes.h"

/* A patch below this size is never compacted for its size. */
enum { SMALL_PATCH = 1 << 15, SPARE_KEYS = 1024 };

static uint64_t rows_size(const nci_csr *csr) {
    size_t arc_size = sizeof(uint32_t) + (csr->weights ? sizeof(double) : 0);
    return csr->offsets ? csr->node_count * sizeof(uint64_t) + csr->arc_count * arc_size : 0;
}

static uint64_t texts_size(const nci_texts *texts) {
    return texts->byte_count + texts->count * sizeof(uint64_t);
}

/* Whether the changes take more memory than this share of the base, or the graph has shrunk so
 * much that the base does. */
static bool outgrows(const nci_snapshot *snapshot, double share) {
    const nci_parts *parts = snapshot->parts;
    double rows = (double)(rows_size(&parts->out) + rows_size(&parts->in));
    double size = rows + (double)texts_size(&parts->names.texts);
    for (size_t i = 0; i < parts->attribute_count; i++)
        size += (double)texts_size(&parts->attributes[i].values);
    for (size_t i = 0; i < parts->edge_attribute_count; i++)
        size += (double)texts_size(&parts->edge_attributes[i].values);
    double unused = 0;
    if (snapshot->edges < parts->facts.edges)
        unused = rows * (1 - (double)snapshot->edges / (double)parts->facts.edges);
    double excess = (double)snapshot->patch.version.bytes + unused;
    return excess > SMALL_PATCH && excess > share * (size - unused);
}

static netcentral_status apply_values(netcentral_context *ctx, const netcentral_changes *changes,
                                      nci_snapshot *snapshot) {
    char from[NCI_SHORT_NAME_SIZE], to[NCI_SHORT_NAME_SIZE];
    for (size_t i = 0; i < changes->value_count; i++) {
        nci_edge ends = changes->values[i].ends;
        const char *key = nci_changes_text(&changes->texts, changes->values[i].key);
        const char *value = nci_changes_text(&changes->texts, changes->values[i].value);
        bool of_edge = ends.target != NCI_NONE;
        if (of_edge && !nci_snapshot_has_edge(snapshot, ends.source, ends.target))
            return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                            "there is no edge from %s to %s to take the attribute \"%s\"",
                            nci_changes_name(ctx, changes, ends.source, from),
                            nci_changes_name(ctx, changes, ends.target, to), key);
        NCI_TRY(nci_snapshot_add_key(ctx, snapshot, of_edge, key));
        NCI_TRY(of_edge ? nci_snapshot_log(ctx, snapshot, ends, key, value)
                        : nci_snapshot_set_value(ctx, snapshot, ends.source, key, value));
    }
    return NETCENTRAL_OK;
}

static bool is_logged(const netcentral_changes *changes, size_t edge) {
    return changes->edges[edge].action == NETCENTRAL_REMOVE_EDGES &&
           nci_snapshot_key(changes->old, true, 0);
}

static netcentral_status apply(netcentral_context *ctx, const netcentral_changes *changes,
                               nci_snapshot *snapshot) {
    for (size_t i = 0; i < changes->names.count; i++) {
        const char *name = nci_changes_text(&changes->names, i);
        NCI_TRY(nci_snapshot_add_node(ctx, snapshot, *name == 'l', name + 1));
    }
    NCI_TRY(nci_changes_apply_edges(ctx, changes, snapshot));
    for (size_t i = 0; i < changes->edge_count; i++)
        if (is_logged(changes, i))
            NCI_TRY(nci_snapshot_log(ctx, snapshot, changes->edges[i].ends, "", ""));
    return apply_values(ctx, changes, snapshot);
}

/* The keys that the trees need room for: the nodes, and the entries of the log. */
static uint64_t keys_needed(const netcentral_changes *changes) {
    uint64_t entries = changes->old->log_length;
    for (size_t i = 0; i < changes->edge_count; i++)
        entries += is_logged(changes, i);
    for (size_t i = 0; i < changes->value_count; i++)
        entries += changes->values[i].ends.target != NCI_NONE;
    return NCI_MAX(entries, changes->old->node_count + changes->names.count);
}

netcentral_status netcentral_changes_apply(netcentral_context *ctx,
                                           const netcentral_changes *changes,
                                           netcentral_graph **updated) {
    NCI_CLEAR(updated);
    NCI_REQUIRE(ctx, changes && updated);
    netcentral_graph *graph = changes->graph, *made;
    if (changes->names.count + changes->edge_count + changes->value_count == 0) {
        *updated = netcentral_graph_retain(graph);
        return NETCENTRAL_OK;
    }
    uint64_t keys = keys_needed(changes);
    if (keys > NCI_MAX_NODES)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "too many values for one update");
    if (graph->patch && (keys > graph->patch->version.capacity || outgrows(changes->old, 0.25)))
        NCI_TRY(nci_graph_compact(ctx, &graph));

    /* The room for the log follows the edges, so that its compactions are paid for too. */
    uint64_t spare = SPARE_KEYS + keys / 2;
    spare += nci_snapshot_key(changes->old, true, 0) ? changes->old->edges / 2 : 0;
    nci_snapshot *snapshot;
    netcentral_status status = nci_snapshot_begin(ctx, graph, keys + spare, &snapshot);
    if (status == NETCENTRAL_OK)
        status = apply(ctx, changes, snapshot);
    NCI_TRY(nci_snapshot_finish(ctx, status, snapshot, &made));
    if (!outgrows(snapshot, 1)) {
        *updated = made;
        return NETCENTRAL_OK;
    }
    /* This update alone is a large share of the graph. */
    status = nci_snapshot_copy(ctx, snapshot, false, updated);
    netcentral_graph_free(made);
    return status;
}
