/* A snapshot: a graph with parts, called the base, and what updates have changed since. */
#ifndef NCI_STORAGE_SNAPSHOT_SNAPSHOT_H
#define NCI_STORAGE_SNAPSHOT_SNAPSHOT_H

#include "base/number.h"
#include "storage/parts.h"

#include <string.h>

/* The trees that follow those of patch.h. Pairs are "key\0value\0", one after another. */
enum {
    NCI_NAME_BUCKETS = NCI_ADDED_NODES + 1, /* by hash of the name: the ids of added nodes */
    NCI_NODE_VALUES,                        /* by node: pairs, which override the base's */
    NCI_ADDED_KEYS,                         /* 0 for nodes and 1 for edges: pairs without values */
    NCI_EDGE_LOG /* in order: an nci_edge and a pair, whose key is empty if the edge was removed */
};

typedef struct nci_snapshot {
    nci_patch patch;
    netcentral_graph *base;
    const nci_parts *parts; /* the base's */
    uint64_t node_count, left_count, late_left_count, edges, self_loops;
    uint32_t log_length;
    nci_mutex compaction_lock;
    netcentral_graph *compacted; /* NULL until a call needs it */
} nci_snapshot;

/* A snapshot itself, retained; else as netcentral_graph_load. */
netcentral_status nci_snapshot_hold(netcentral_context *ctx, netcentral_graph *graph,
                                    netcentral_graph **held);

/* The snapshot behind a graph. For a verified graph with parts it is `view`, without changes, which
 * is not to be freed. */
nci_snapshot *nci_snapshot_of(netcentral_graph *graph, nci_snapshot *view);

/* Begins a snapshot like that of `graph`, which must outlive nci_snapshot_finish. If it has no
 * changes yet, the trees get room for keys below `capacity`. Pass the status on to that call. */
netcentral_status nci_snapshot_begin(netcentral_context *ctx, netcentral_graph *graph,
                                     uint64_t capacity, nci_snapshot **snapshot);

/* Takes the snapshot over, and makes a graph of it if `status` is NETCENTRAL_OK. */
netcentral_status nci_snapshot_finish(netcentral_context *ctx, netcentral_status status,
                                      nci_snapshot *snapshot, netcentral_graph **graph);

/* A new graph with parts and the same content. With `by_side` its left nodes come first, and else
 * it keeps the ids. */
netcentral_status nci_snapshot_copy(netcentral_context *ctx, const nci_snapshot *snapshot,
                                    bool by_side, netcentral_graph **graph);

static inline bool nci_snapshot_is(const nci_snapshot *snapshot, uint64_t flag) {
    return (snapshot->parts->flags & flag) != 0;
}

static inline const nci_item *nci_snapshot_item(const nci_snapshot *snapshot, int tree,
                                                uint32_t key) {
    return nci_version_get(&snapshot->patch.version, tree, key);
}

uint32_t nci_snapshot_in_degree(const nci_snapshot *snapshot, uint32_t node);
bool nci_snapshot_has_edge(const nci_snapshot *snapshot, uint32_t source, uint32_t target);
bool nci_snapshot_is_left(const nci_snapshot *snapshot, uint32_t node);

/* Names and attributes, in nodes.c. */

/* It is not terminated, and may lie in `digits`. */
const char *nci_snapshot_name(const nci_snapshot *snapshot, uint32_t node,
                              char digits[NCI_NUMBER_SIZE], size_t *length);

/* It is an nci_side_search. */
netcentral_status nci_snapshot_find(netcentral_context *ctx, const void *snapshot, bool left,
                                    const char *name, uint32_t *node);

netcentral_status nci_snapshot_add_node(netcentral_context *ctx, nci_snapshot *snapshot, bool left,
                                        const char *name);

/* An attribute's value, which is not terminated. Its length is 0 if there is none. */
const char *nci_snapshot_value(const nci_snapshot *snapshot, uint32_t node, const char *key,
                               size_t *length);

/* The key of the nodes' or the edges' attribute number `index`, or NULL. */
const char *nci_snapshot_key(const nci_snapshot *snapshot, bool of_edges, size_t index);

/* Of any graph. */
bool nci_graph_has_edge_attributes(const netcentral_graph *graph);

/* Lists a key, unless it is listed. */
netcentral_status nci_snapshot_add_key(netcentral_context *ctx, nci_snapshot *snapshot,
                                       bool of_edges, const char *key);

netcentral_status nci_snapshot_set_value(netcentral_context *ctx, nci_snapshot *snapshot,
                                         uint32_t node, const char *key, const char *value);

netcentral_status nci_snapshot_log(netcentral_context *ctx, nci_snapshot *snapshot, nci_edge edge,
                                   const char *key, const char *value);

/* The text after a terminated one: a key's value, or the next key. */
static inline const char *nci_next_text(const char *text) {
    return text + strlen(text) + 1;
}

/* The key of an item's first pair, or of the one after `key`; NULL at the end. */
static inline const char *nci_next_pair(const nci_item *item, const char *key) {
    if (!item)
        return NULL;
    const char *start = nci_item_bytes(item);
    key = key ? nci_next_text(nci_next_text(key)) : start;
    return key < start + item->size ? key : NULL;
}

/* Files of later changes are read by the headings of the first graph's. */
static inline void nci_report_keep_columns(nci_report *report, const nci_report *first) {
    memcpy(report->columns, first->columns, sizeof report->columns);
}

#endif
