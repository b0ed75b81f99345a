/* The names, sides and attributes of a snapshot. */
#include "storage/snapshot/snapshot.h"

#include "base/memory.h"

enum { KEYS_PER_BUCKET = 16 };

static uint64_t first_added(const nci_snapshot *snapshot) {
    return snapshot->parts->out.node_count;
}

bool nci_snapshot_is_left(const nci_snapshot *snapshot, uint32_t node) {
    return node < first_added(snapshot) ? nci_graph_is_left(snapshot->base, node)
                                        : nci_snapshot_item(snapshot, NCI_ADDED_NODES, node)->value;
}

const char *nci_snapshot_name(const nci_snapshot *snapshot, uint32_t node,
                              char digits[NCI_NUMBER_SIZE], size_t *length) {
    const nci_names *names = &snapshot->parts->names;
    if (node >= first_added(snapshot)) {
        const nci_item *item = nci_snapshot_item(snapshot, NCI_ADDED_NODES, node);
        *length = (size_t)item->size - 1;
        return nci_item_bytes(item);
    }
    if (names->texts.count > 0)
        return nci_texts_get(&names->texts, node, length);
    *length = nci_format_integer(nci_names_number(names, node), digits);
    return digits;
}

static uint32_t bucket_of(const nci_snapshot *snapshot, const char *name) {
    uint32_t buckets = (uint32_t)(snapshot->patch.version.capacity / KEYS_PER_BUCKET) + 1;
    return nci_text_hash(name, strlen(name)) % buckets;
}

netcentral_status nci_snapshot_find(netcentral_context *ctx, const void *user, bool left,
                                    const char *name, uint32_t *node) {
    const nci_snapshot *snapshot = user;
    NCI_TRY(nci_graph_find_on_side(ctx, snapshot->base, left, name, node));
    if (*node != NCI_NONE)
        return NETCENTRAL_OK;
    const nci_item *bucket =
        nci_snapshot_item(snapshot, NCI_NAME_BUCKETS, bucket_of(snapshot, name));
    for (uint32_t i = 0; bucket && i < bucket->value && *node == NCI_NONE; i++) {
        uint32_t id = ((const uint32_t *)nci_item_bytes(bucket))[i];
        const nci_item *added = nci_snapshot_item(snapshot, NCI_ADDED_NODES, id);
        if (added->value == left && !strcmp(nci_item_bytes(added), name))
            *node = id;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_snapshot_add_node(netcentral_context *ctx, nci_snapshot *snapshot, bool left,
                                        const char *name) {
    nci_version *version = &snapshot->patch.version;
    uint32_t node = (uint32_t)snapshot->node_count++, key = bucket_of(snapshot, name);
    if (left && snapshot->left_count == node)
        snapshot->left_count++;
    else
        snapshot->late_left_count += left;

    nci_item *added = nci_item_new(ctx, left, strlen(name) + 1);
    if (added)
        memcpy(nci_item_bytes(added), name, (size_t)added->size);
    NCI_TRY(nci_version_put(ctx, version, NCI_ADDED_NODES, node, added));

    const nci_item *old = nci_snapshot_item(snapshot, NCI_NAME_BUCKETS, key);
    uint32_t count = old ? old->value : 0;
    nci_item *bucket = nci_item_new(ctx, count + 1, (count + 1) * sizeof node);
    if (bucket && old)
        memcpy(nci_item_bytes(bucket), nci_item_bytes(old), (size_t)old->size);
    if (bucket)
        ((uint32_t *)nci_item_bytes(bucket))[count] = node;
    return nci_version_put(ctx, version, NCI_NAME_BUCKETS, key, bucket);
}

static const char *find_pair(const nci_item *item, const char *key) {
    const char *found = nci_next_pair(item, NULL);
    while (found && strcmp(found, key) != 0)
        found = nci_next_pair(item, found);
    return found;
}

const char *nci_snapshot_value(const nci_snapshot *snapshot, uint32_t node, const char *key,
                               size_t *length) {
    const char *pair = find_pair(nci_snapshot_item(snapshot, NCI_NODE_VALUES, node), key);
    if (pair) {
        *length = strlen(nci_next_text(pair));
        return nci_next_text(pair);
    }
    const nci_attribute *attribute = nci_graph_find_attribute(snapshot->base, key);
    *length = 0;
    if (!attribute)
        return "";
    return nci_attribute_get(attribute, node < first_added(snapshot) ? node : NCI_NONE, length);
}

const char *nci_snapshot_key(const nci_snapshot *snapshot, bool of_edges, size_t index) {
    const nci_parts *parts = snapshot->parts;
    size_t count = of_edges ? parts->edge_attribute_count : parts->attribute_count;
    if (index < count)
        return (of_edges ? parts->edge_attributes : parts->attributes)[index].key;
    const nci_item *added = nci_snapshot_item(snapshot, NCI_ADDED_KEYS, of_edges);
    const char *key = nci_next_pair(added, NULL);
    for (; key && index > count; index--)
        key = nci_next_pair(added, key);
    return key;
}

bool nci_graph_has_edge_attributes(const netcentral_graph *graph) {
    const nci_parts *parts = nci_graph_parts(graph);
    return graph->patch ? nci_snapshot_key(graph->user, true, 0) != NULL
                        : parts && parts->edge_attribute_count > 0;
}

static char *put_text(char *to, const char *text) {
    size_t size = strlen(text) + 1;
    return (char *)memcpy(to, text, size) + size;
}

/* The pair becomes the last of its item. */
static netcentral_status set_pair(netcentral_context *ctx, nci_snapshot *snapshot, int tree,
                                  uint32_t place, const char *key, const char *value) {
    const nci_item *old = nci_snapshot_item(snapshot, tree, place);
    const char *replaced = find_pair(old, key);
    uint64_t size = (old ? old->size : 0) + strlen(value);
    size = replaced ? size - strlen(nci_next_text(replaced)) : size + strlen(key) + 2;
    nci_item *item = nci_item_new(ctx, 0, size);
    if (!item)
        return NETCENTRAL_ERROR_MEMORY;
    char *end = nci_item_bytes(item);
    for (const char *kept = NULL; (kept = nci_next_pair(old, kept));)
        if (kept != replaced)
            end = put_text(put_text(end, kept), nci_next_text(kept));
    put_text(put_text(end, key), value);
    return nci_version_put(ctx, &snapshot->patch.version, tree, place, item);
}

netcentral_status nci_snapshot_add_key(netcentral_context *ctx, nci_snapshot *snapshot,
                                       bool of_edges, const char *key) {
    bool listed = find_pair(nci_snapshot_item(snapshot, NCI_ADDED_KEYS, of_edges), key) ||
                  (!of_edges && nci_graph_find_attribute(snapshot->base, key));
    for (size_t i = 0; of_edges && i < snapshot->parts->edge_attribute_count; i++)
        listed |= !strcmp(snapshot->parts->edge_attributes[i].key, key);
    return listed ? NETCENTRAL_OK : set_pair(ctx, snapshot, NCI_ADDED_KEYS, of_edges, key, "");
}

netcentral_status nci_snapshot_set_value(netcentral_context *ctx, nci_snapshot *snapshot,
                                         uint32_t node, const char *key, const char *value) {
    return set_pair(ctx, snapshot, NCI_NODE_VALUES, node, key, value);
}

netcentral_status nci_snapshot_log(netcentral_context *ctx, nci_snapshot *snapshot, nci_edge edge,
                                   const char *key, const char *value) {
    nci_item *item = nci_item_new(ctx, 0, sizeof edge + strlen(key) + strlen(value) + 2);
    if (item) {
        nci_edge *ends = nci_item_bytes(item);
        *ends = edge;
        put_text(put_text((char *)(ends + 1), key), value);
    }
    return nci_version_put(ctx, &snapshot->patch.version, NCI_EDGE_LOG, snapshot->log_length++,
                           item);
}
