/* Checks the edges that a caller removes, sets or adds, and lists them among the changes. */
#include "storage/snapshot/changes.h"

#include "base/memory.h"
#include "base/random.h"

static netcentral_status append_edge(netcentral_context *ctx, netcentral_changes *changes,
                                     nci_edge_change change) {
    NCI_TRY(NCI_RESERVE(ctx, changes->edges, changes->edge_capacity, changes->edge_count + 1));
    changes->edges[changes->edge_count++] = change;
    return changes->edge_count % 4096 ? NETCENTRAL_OK : netcentral_context_poll(ctx, NULL, 0, 0);
}

static netcentral_status refuse_edge(netcentral_context *ctx, const netcentral_changes *changes,
                                     nci_edge_change change, const char *const names[2]) {
    char texts[2][NCI_SHORT_NAME_SIZE];
    const char *from =
        names ? names[0] : nci_changes_name(ctx, changes, change.ends.source, *texts);
    const char *to =
        names ? names[1] : nci_changes_name(ctx, changes, change.ends.target, texts[1]);
    if (change.action == NETCENTRAL_REMOVE_EDGES)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                        "the graph has no edge from %s to %s to remove; `skip_unknown` passes over "
                        "such edges",
                        from, to);
    if (!nci_weight_is_usable(change.weight))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "the edge from %s to %s has the weight %g, but weights must be finite and "
                        "not negative",
                        from, to, change.weight);
    if (change.weight != 1 && !changes->old->patch.weighted)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "the edge from %s to %s has the weight %g, but the graph has no weights; "
                        "`weighted=false` ignores those of a file or table",
                        from, to, change.weight);
    return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                    "the edge from %s to %s stays on one side of a bipartite graph", from, to);
}

netcentral_status nci_changes_edge(netcentral_context *ctx, netcentral_changes *changes,
                                   nci_edge_change change, const char *const names[2]) {
    const nci_snapshot *old = changes->old;
    uint32_t source = change.ends.source, target = change.ends.target;
    bool removes = change.action == NETCENTRAL_REMOVE_EDGES;
    bool sound =
        removes
            ? nci_snapshot_has_edge(old, source, target)
            : (old->patch.weighted ? nci_weight_is_usable(change.weight) : change.weight == 1) &&
                  (!nci_snapshot_is(old, NETCENTRAL_BIPARTITE) ||
                   nci_changes_is_left(changes, source) != nci_changes_is_left(changes, target));
    if (sound)
        return append_edge(ctx, changes, change);
    if (!removes || !changes->config.skip_unknown)
        return refuse_edge(ctx, changes, change, names);
    changes->skipped++;
    return NETCENTRAL_OK;
}

/* The graph rule for symmetric storage: a batch that has every edge both ways at equal weight gives
 * each that weight once. Sums of hashes tell that without a sort. */
static netcentral_status end_batch(netcentral_changes *changes, nci_changes_mark mark,
                                   netcentral_status status) {
    size_t count = changes->edge_count - mark.edges;
    if (status != NETCENTRAL_OK || count == 0 || nci_snapshot_is(changes->old, NETCENTRAL_DIRECTED))
        return nci_changes_end(changes, mark, status);
    nci_edge_change *first = changes->edges + mark.edges, *kept = first;
    uint64_t difference = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t source = first[i].ends.source, target = first[i].ends.target, weight;
        memcpy(&weight, &first[i].weight, sizeof weight);
        difference += nci_mix(nci_mix(source << 32 | target) + weight) -
                      nci_mix(nci_mix(target << 32 | source) + weight);
    }
    for (size_t i = 0; i < count; i++)
        if (difference != 0 || first[i].ends.source <= first[i].ends.target)
            *kept++ = first[i];
    changes->edge_count = (size_t)(kept - changes->edges);
    return NETCENTRAL_OK;
}

static netcentral_status edge_by_ids(netcentral_context *ctx, netcentral_changes *changes,
                                     int action, uint64_t source, uint64_t target, double weight) {
    NCI_TRY(nci_changes_check_node(ctx, changes, source));
    NCI_TRY(nci_changes_check_node(ctx, changes, target));
    nci_edge ends = {(uint32_t)source, (uint32_t)target};
    return nci_changes_edge(ctx, changes, (nci_edge_change){ends, weight, action}, NULL);
}

netcentral_status netcentral_changes_edges(netcentral_context *ctx, netcentral_changes *changes,
                                           int32_t action, const uint64_t *sources,
                                           const uint64_t *targets, const double *weights,
                                           size_t count) {
    NCI_REQUIRE(ctx, changes && (count == 0 || (sources && targets)));
    NCI_REQUIRE(ctx, action >= NETCENTRAL_REMOVE_EDGES && action <= NETCENTRAL_ADD_EDGES);
    nci_changes_mark mark = nci_changes_begin(changes);
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; i < count && status == NETCENTRAL_OK; i++)
        status =
            edge_by_ids(ctx, changes, action, sources[i], targets[i], weights ? weights[i] : 1);
    return end_batch(changes, mark, status);
}

static netcentral_status edge_by_names(netcentral_context *ctx, netcentral_changes *changes,
                                       int action, const char *const names[2], double weight) {
    nci_edge ends;
    bool adds = action != NETCENTRAL_REMOVE_EDGES;
    NCI_TRY(nci_changes_node(ctx, changes, false, names[0], adds, &ends.source));
    NCI_TRY(nci_changes_node(ctx, changes, true, names[1], adds, &ends.target));
    return nci_changes_edge(ctx, changes, (nci_edge_change){ends, weight, action}, names);
}

netcentral_status netcentral_changes_named_edges(netcentral_context *ctx,
                                                 netcentral_changes *changes, int32_t action,
                                                 const char *const *sources,
                                                 const char *const *targets, const double *weights,
                                                 size_t count) {
    NCI_REQUIRE(ctx, changes && (count == 0 || (sources && targets)));
    NCI_REQUIRE(ctx, action >= NETCENTRAL_REMOVE_EDGES && action <= NETCENTRAL_ADD_EDGES);
    nci_changes_mark mark = nci_changes_begin(changes);
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; i < count && status == NETCENTRAL_OK; i++)
        status = edge_by_names(ctx, changes, action, (const char *const[]){sources[i], targets[i]},
                               weights ? weights[i] : 1);
    return end_batch(changes, mark, status);
}

static netcentral_status remove_arc(netcentral_context *ctx, netcentral_changes *changes,
                                    uint32_t source, uint32_t target) {
    return append_edge(ctx, changes,
                       (nci_edge_change){{source, target}, 0, NETCENTRAL_REMOVE_EDGES});
}

/* Without lists of in-neighbours, every row has to be read for the arcs into the nodes. */
static netcentral_status remove_arcs_into(netcentral_context *ctx, netcentral_changes *changes,
                                          const bool *removed) {
    for (uint32_t source = 0; source < changes->old->node_count; source++) {
        nci_row row = nci_patch_row(&changes->old->patch, NETCENTRAL_OUT, source);
        for (size_t i = 0; i < row.length; i++)
            if (removed[row.targets[i]])
                NCI_TRY(remove_arc(ctx, changes, source, row.targets[i]));
    }
    return NETCENTRAL_OK;
}

static netcentral_status remove_nodes(netcentral_context *ctx, netcentral_changes *changes,
                                      const uint64_t *nodes, size_t count, bool **removed) {
    const nci_snapshot *old = changes->old;
    for (size_t k = 0; k < count; k++) {
        NCI_TRY(nci_graph_check_node(ctx, changes->graph, nodes[k]));
        uint32_t node = (uint32_t)nodes[k];
        nci_row row = nci_patch_row(&old->patch, NETCENTRAL_OUT, node);
        for (size_t i = 0; i < row.length; i++)
            NCI_TRY(remove_arc(ctx, changes, node, row.targets[i]));
        if (!nci_snapshot_is(old, NETCENTRAL_DIRECTED) || nci_snapshot_in_degree(old, node) == 0)
            continue;
        if (old->parts->in.offsets) {
            row = nci_patch_row(&old->patch, NETCENTRAL_IN, node);
            for (size_t i = 0; i < row.length; i++)
                NCI_TRY(remove_arc(ctx, changes, row.targets[i], node));
            continue;
        }
        if (!*removed && !(*removed = NCI_NEW(ctx, bool, old->node_count)))
            return NETCENTRAL_ERROR_MEMORY;
        (*removed)[node] = true;
    }
    return *removed ? remove_arcs_into(ctx, changes, *removed) : NETCENTRAL_OK;
}

netcentral_status netcentral_changes_remove_nodes(netcentral_context *ctx,
                                                  netcentral_changes *changes,
                                                  const uint64_t *nodes, size_t count) {
    NCI_REQUIRE(ctx, changes && (nodes || count == 0));
    nci_changes_mark mark = nci_changes_begin(changes);
    bool *removed = NULL;
    netcentral_status status = remove_nodes(ctx, changes, nodes, count, &removed);
    nci_free(removed);
    return nci_changes_end(changes, mark, status);
}
