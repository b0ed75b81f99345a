/* The content of another graph as changes. */
#include "storage/snapshot/changes.h"

#include "base/memory.h"

typedef struct merge {
    netcentral_changes *changes;
    int action;
    netcentral_graph *other; /* loaded */
    const nci_parts *parts;
    uint32_t *ids; /* by node of `other` */
} merge;

static netcentral_status check_kind(netcentral_context *ctx, const merge *m, uint64_t flag,
                                    const char *word) {
    bool holds = nci_snapshot_is(m->changes->old, flag);
    if (nci_graph_is(m->other, flag) == holds)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the graph is %s%s, but its changes are%s",
                    holds ? "" : "not ", word, holds ? " not" : "");
}

static netcentral_status find_nodes(netcentral_context *ctx, merge *m, const uint64_t *nodes) {
    bool adds = m->action != NETCENTRAL_REMOVE_EDGES;
    if (!(m->ids = NCI_NEW_RAW(ctx, uint32_t, m->parts->out.node_count)))
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t node = 0; node < m->parts->out.node_count; node++) {
        if (nodes) {
            if (adds || nodes[node] != NETCENTRAL_UNLIMITED)
                NCI_TRY(nci_changes_check_node(ctx, m->changes, nodes[node]));
            m->ids[node] = (uint32_t)nodes[node];
            continue;
        }
        const char *name;
        NCI_TRY(netcentral_graph_node_name(ctx, m->other, node, &name));
        NCI_TRY(nci_changes_node(ctx, m->changes, !nci_graph_is_left(m->other, node), name, adds,
                                 &m->ids[node]));
    }
    return NETCENTRAL_OK;
}

/* A value that is missing there leaves the old one. */
static netcentral_status take_values(netcentral_context *ctx, const merge *m,
                                     const nci_attribute *attributes, size_t count, uint32_t row,
                                     nci_edge ends) {
    for (size_t i = 0, length; m->action != NETCENTRAL_REMOVE_EDGES && i < count; i++) {
        const char *value = nci_attribute_get(&attributes[i], row, &length);
        if (length > 0)
            NCI_TRY(nci_changes_value(ctx, m->changes, ends, attributes[i].key, value, length));
    }
    return NETCENTRAL_OK;
}

static netcentral_status take_edge(netcentral_context *ctx, const merge *m, uint32_t source,
                                   uint64_t arc) {
    const nci_parts *parts = m->parts;
    uint32_t target = parts->out.targets[arc];
    nci_edge_change change = {{m->ids[source], m->ids[target]},
                              parts->out.weights ? parts->out.weights[arc] : 1,
                              m->action};
    netcentral_status status =
        nci_changes_edge(ctx, m->changes, change, (const char *const[]){"", ""});
    /* Names are looked up only for the message of a refusal. */
    if (status == NETCENTRAL_ERROR_DATA || status == NETCENTRAL_ERROR_NOT_FOUND) {
        char from[NCI_SHORT_NAME_SIZE], to[NCI_SHORT_NAME_SIZE];
        const char *const names[] = {nci_graph_short_name(ctx, m->other, source, from),
                                     nci_graph_short_name(ctx, m->other, target, to)};
        return nci_changes_edge(ctx, m->changes, change, names);
    }
    NCI_TRY(status);
    return take_values(ctx, m, parts->edge_attributes, parts->edge_attribute_count, (uint32_t)arc,
                       change.ends);
}

static netcentral_status take_all(netcentral_context *ctx, merge *m, netcentral_graph *other,
                                  const uint64_t *nodes) {
    NCI_TRY(netcentral_graph_load(ctx, other, &m->other));
    const nci_parts *parts = m->parts = nci_graph_parts(m->other);
    NCI_TRY(check_kind(ctx, m, NETCENTRAL_DIRECTED, "directed"));
    if (!nodes)
        NCI_TRY(check_kind(ctx, m, NETCENTRAL_BIPARTITE, "bipartite"));
    if (m->action == NETCENTRAL_SET_EDGES && parts->facts.summed)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "an edge is listed more than once, but it can be set to only one weight");
    NCI_TRY(find_nodes(ctx, m, nodes));
    for (uint32_t node = 0; node < parts->out.node_count; node++) {
        NCI_TRY(take_values(ctx, m, parts->attributes, parts->attribute_count, node,
                            (nci_edge){m->ids[node], NCI_NONE}));
        for (uint64_t arc = parts->out.offsets[node]; arc < parts->out.offsets[node + 1]; arc++)
            if (parts->flags & NETCENTRAL_DIRECTED || parts->out.targets[arc] >= node)
                NCI_TRY(take_edge(ctx, m, node, arc));
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_changes_merge(netcentral_context *ctx, netcentral_changes *changes,
                                           int32_t action, netcentral_graph *other,
                                           const uint64_t *nodes) {
    NCI_REQUIRE(ctx, changes && other);
    NCI_REQUIRE(ctx, action >= NETCENTRAL_REMOVE_EDGES && action <= NETCENTRAL_ADD_EDGES);
    nci_changes_mark mark = nci_changes_begin(changes);
    merge m = {.changes = changes, .action = action};
    netcentral_status status = take_all(ctx, &m, other, nodes);
    netcentral_graph_free(m.other);
    nci_free(m.ids);
    return nci_changes_end(changes, mark, status);
}
