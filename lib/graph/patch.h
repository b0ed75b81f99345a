/* The rows of a snapshot: the arrays of an older graph, and the rows that updates have replaced
 * since. storage/snapshot makes them. */
#ifndef NCI_GRAPH_PATCH_H
#define NCI_GRAPH_PATCH_H

#include "graph/csr.h"
#include "graph/versions.h"

/* The first two trees hold rows, by direction: an item's value is the degree, and its bytes are the
 * weights, if any, and then the targets. The third holds the added nodes: the value is 1 on the
 * left side, and the bytes are the name. */
enum { NCI_ADDED_NODES = 2 };

typedef struct nci_patch {
    nci_version version;
    nci_csr base[2]; /* verified */
    bool weighted;
    netcentral_status (*compact)(netcentral_context *ctx, netcentral_graph *graph,
                                 netcentral_graph **compacted);
} nci_patch;

typedef struct nci_row {
    const uint32_t *targets;
    const double *weights; /* NULL if all are 1 */
    uint64_t length;
} nci_row;

/* The graph must have lists in this direction. */
NCI_ALWAYS_INLINE nci_row nci_patch_row(const nci_patch *patch, int direction, uint32_t node) {
    const nci_item *item = nci_version_get(&patch->version, direction, node);
    const nci_csr *csr = &patch->base[direction];
    uint64_t begin = csr->offsets[NCI_MIN(node, csr->node_count)];
    uint64_t end = csr->offsets[NCI_MIN((uint64_t)node + 1, csr->node_count)];
    bool replaced = item != NULL;
    item = nci_select(replaced, item, &nci_no_item.head);
    const double *weights = nci_item_bytes(item);
    return (nci_row){
        nci_select(replaced, weights + (patch->weighted ? item->value : 0), csr->targets + begin),
        patch->weighted ? nci_select(replaced, weights, csr->weights + begin) : NULL,
        item->value + (end - begin) * !replaced};
}

NCI_ALWAYS_INLINE void nci_patch_prefetch(const nci_patch *patch, int direction, uint32_t node) {
    const nci_csr *csr = &patch->base[direction];
    __builtin_prefetch(csr->offsets + NCI_MIN(node, csr->node_count));
    __builtin_prefetch((const void *)nci_version_slot(&patch->version, direction, node));
}

#endif
