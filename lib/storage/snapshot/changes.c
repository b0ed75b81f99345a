#include "storage/snapshot/changes.h"

#include "base/memory.h"

#include <stdio.h>

const nci_option nci_update_options[] = {
    NCI_OPTION(nci_update_config, skip_unknown, NCI_BOOLEAN, "false", NULL,
               "pass over what is to be removed but is not in the graph"),
    {0}};

void netcentral_changes_free(netcentral_changes *changes) {
    if (!changes)
        return;
    netcentral_graph_free(changes->graph);
    nci_texts_free(&changes->names);
    nci_text_index_free(&changes->name_index);
    nci_texts_free(&changes->texts);
    nci_free(changes->edges);
    nci_free(changes->values);
    nci_free(changes->spelled);
    nci_free(changes);
}

netcentral_status netcentral_changes_new(netcentral_context *ctx, netcentral_graph *graph,
                                         const netcentral_options *options,
                                         netcentral_changes **changes) {
    NCI_CLEAR(changes);
    NCI_REQUIRE(ctx, graph && changes);
    netcentral_changes *made = NCI_NEW(ctx, netcentral_changes, 1);
    if (!made)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = nci_options_read(ctx, options, nci_update_options, &made->config);
    if (status == NETCENTRAL_OK)
        status = nci_snapshot_hold(ctx, graph, &made->graph);
    if (status != NETCENTRAL_OK) {
        netcentral_changes_free(made);
        return status;
    }
    made->old = nci_snapshot_of(made->graph, &made->view);
    *changes = made;
    return NETCENTRAL_OK;
}

nci_changes_mark nci_changes_begin(const netcentral_changes *changes) {
    return (nci_changes_mark){changes->names.count, changes->texts.count, changes->edge_count,
                              changes->value_count, changes->skipped};
}

netcentral_status nci_changes_end(netcentral_changes *changes, nci_changes_mark mark,
                                  netcentral_status status) {
    if (status == NETCENTRAL_OK)
        return status;
    nci_texts_truncate(&changes->names, &changes->name_index, mark.names);
    nci_texts_truncate(&changes->texts, NULL, mark.texts);
    changes->edge_count = mark.edges;
    changes->value_count = mark.values;
    changes->skipped = mark.skipped;
    return status;
}

static uint64_t node_count(const netcentral_changes *changes) {
    return changes->old->node_count + changes->names.count;
}

static const char *new_name(const netcentral_changes *changes, uint32_t node) {
    return nci_changes_text(&changes->names, node - changes->old->node_count);
}

bool nci_changes_is_left(const netcentral_changes *changes, uint32_t node) {
    return node < changes->old->node_count ? nci_snapshot_is_left(changes->old, node)
                                           : *new_name(changes, node) == 'l';
}

const char *nci_changes_name(netcentral_context *ctx, const netcentral_changes *changes,
                             uint32_t node, char name[NCI_SHORT_NAME_SIZE]) {
    if (node < changes->old->node_count)
        return nci_graph_short_name(ctx, changes->graph, node, name);
    snprintf(name, NCI_SHORT_NAME_SIZE, "%s", new_name(changes, node) + 1);
    return name;
}

static netcentral_status check_new_node(netcentral_context *ctx, const netcentral_changes *changes,
                                        bool left, const char *name) {
    if (!*name)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "a new node has an empty name");
    if (node_count(changes) >= NCI_MAX_NODES)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "more than %" PRIu32 " nodes",
                        NCI_MAX_NODES);
    /* A left count of 0 says that the sides are not known. */
    if (left && node_count(changes) > 0 && !nci_changes_is_left(changes, 0))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%s cannot be added, since the first node of a bipartite graph must be on "
                        "its left side",
                        name);
    return NETCENTRAL_OK;
}

static netcentral_status find_or_add(netcentral_context *ctx, netcentral_changes *changes,
                                     bool left, const char *name, bool adds, uint32_t *node) {
    NCI_TRY(nci_snapshot_find(ctx, changes->old, left, name, node));
    if (*node != NCI_NONE)
        return NETCENTRAL_OK;
    size_t size = strlen(name) + 2;
    NCI_TRY(NCI_RESERVE(ctx, changes->spelled, changes->spelled_capacity, size));
    changes->spelled[0] = left ? 'l' : 'r';
    memcpy(changes->spelled + 1, name, size - 1);
    nci_texts *names = &changes->names;
    uint32_t index = nci_text_index_find(&changes->name_index, names, changes->spelled, size);
    if (index == NCI_NONE && adds) {
        NCI_TRY(check_new_node(ctx, changes, left, name));
        NCI_TRY(nci_texts_intern(ctx, names, &changes->name_index, changes->spelled, size, &index));
    }
    *node = index == NCI_NONE ? NCI_NONE : (uint32_t)changes->old->node_count + index;
    return NETCENTRAL_OK;
}

/* As everywhere, a name may start with its side, unless an old node is called just that. */
netcentral_status nci_changes_node(netcentral_context *ctx, netcentral_changes *changes, bool right,
                                   const char *name, bool adds, uint32_t *node) {
    static const char *const prefixes[] = {"left:", "right:"};
    if (!name)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "a node has NULL for a name");
    bool sided = nci_snapshot_is(changes->old, NETCENTRAL_BIPARTITE), left = sided && !right;
    int said = *name == 'r';
    if (!sided || strncmp(name, prefixes[said], strlen(prefixes[said])) != 0)
        return find_or_add(ctx, changes, left, name, adds, node);
    NCI_TRY(find_or_add(ctx, changes, left, name, false, node));
    if (*node != NCI_NONE)
        return NETCENTRAL_OK;
    if (said != right)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s stands where the %s side belongs", name,
                        right ? "right" : "left");
    return find_or_add(ctx, changes, left, name + strlen(prefixes[said]), adds, node);
}

netcentral_status nci_changes_check_node(netcentral_context *ctx, const netcentral_changes *changes,
                                         uint64_t node) {
    if (node < node_count(changes))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                    "there is no node with the id %" PRIu64 " among the graph's %" PRIu64, node,
                    node_count(changes));
}

/* If an old node has the id as its name, apostrophes tell the new one from it. */
static netcentral_status add_unnamed(netcentral_context *ctx, netcentral_changes *changes,
                                     bool right, uint32_t *node) {
    char name[NCI_SHORT_NAME_SIZE] = "";
    uint64_t next = node_count(changes);
    for (size_t end = nci_format_integer(next, name); end + 1 < sizeof name; name[end++] = '\'') {
        NCI_TRY(nci_changes_node(ctx, changes, right, name, true, node));
        if (*node == next)
            return NETCENTRAL_OK;
    }
    return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "node %" PRIu64 " needs a name", next);
}

static netcentral_status add_nodes(netcentral_context *ctx, netcentral_changes *changes,
                                   const char *const *names, size_t count, bool right,
                                   uint64_t *nodes) {
    for (size_t i = 0; i < count; i++) {
        uint32_t node;
        NCI_TRY(names ? nci_changes_node(ctx, changes, right, names[i], true, &node)
                      : add_unnamed(ctx, changes, right, &node));
        if (nodes)
            nodes[i] = node;
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_changes_add_nodes(netcentral_context *ctx, netcentral_changes *changes,
                                               const char *const *names, size_t count,
                                               int32_t right, uint64_t *nodes) {
    NCI_REQUIRE(ctx, changes && count <= NCI_MAX_NODES);
    nci_changes_mark mark = nci_changes_begin(changes);
    return nci_changes_end(changes, mark, add_nodes(ctx, changes, names, count, right, nodes));
}

static netcentral_status keep_text(netcentral_context *ctx, nci_texts *texts, const char *text,
                                   size_t length, uint32_t *index) {
    if (texts->count == NCI_NONE)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "too many values for one update");
    *index = (uint32_t)texts->count;
    NCI_TRY(NCI_RESERVE(ctx, texts->bytes, texts->byte_capacity, texts->byte_count + length + 1));
    NCI_TRY(nci_texts_append(ctx, texts, text, length));
    texts->bytes[texts->byte_count++] = '\0';
    texts->ends[*index]++;
    return NETCENTRAL_OK;
}

netcentral_status nci_changes_value(netcentral_context *ctx, netcentral_changes *changes,
                                    nci_edge ends, const char *key, const char *value,
                                    size_t length) {
    size_t count = changes->value_count;
    if (!*key || !strcmp(key, NCI_SIDE_KEY))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "an attribute cannot have the key \"%s\"", key);
    nci_value_change change = {ends, count ? changes->values[count - 1].key : 0, 0};
    if (count == 0 || strcmp(nci_changes_text(&changes->texts, change.key), key) != 0)
        NCI_TRY(keep_text(ctx, &changes->texts, key, strlen(key), &change.key));
    NCI_TRY(keep_text(ctx, &changes->texts, value, length, &change.value));
    NCI_TRY(NCI_RESERVE(ctx, changes->values, changes->value_capacity, count + 1));
    changes->values[changes->value_count++] = change;
    return NETCENTRAL_OK;
}

static netcentral_status set_values(netcentral_context *ctx, netcentral_changes *changes,
                                    const char *key, const uint64_t *nodes, const uint64_t *targets,
                                    const char *const *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(nci_changes_check_node(ctx, changes, nodes[i]));
        if (targets)
            NCI_TRY(nci_changes_check_node(ctx, changes, targets[i]));
        nci_edge ends = {(uint32_t)nodes[i], targets ? (uint32_t)targets[i] : NCI_NONE};
        NCI_TRY(nci_changes_value(ctx, changes, ends, key, values[i],
                                  values[i] ? strlen(values[i]) : 0));
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_changes_attribute(netcentral_context *ctx, netcentral_changes *changes,
                                               const char *key, const uint64_t *nodes,
                                               const uint64_t *targets, const char *const *values,
                                               size_t count) {
    NCI_REQUIRE(ctx, changes && key && (count == 0 || (nodes && values)));
    nci_changes_mark mark = nci_changes_begin(changes);
    return nci_changes_end(changes, mark,
                           set_values(ctx, changes, key, nodes, targets, values, count));
}
