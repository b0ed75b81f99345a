/* Persistent radix trees, from 32-bit keys to items. A version copies the paths to the keys that it
 * changes, and shares the rest with the version that it was made from. Reading takes no lock. */
#ifndef NCI_GRAPH_VERSIONS_H
#define NCI_GRAPH_VERSIONS_H

#include "base/context.h"
#include "os/thread.h"

enum { NCI_TREES = 7, NCI_TREE_BITS = 5, NCI_TREE_WIDTH = 1 << NCI_TREE_BITS };

/* Its `size` bytes follow it. Those of an inner node are its children. */
typedef struct nci_item {
    uint32_t runs;  /* see versions.c */
    uint32_t value; /* the user's */
    uint64_t size;
} nci_item;

/* Zeroed, it is empty and can only be read. It must not move once it is begun. */
typedef struct nci_version {
    nci_item *roots[NCI_TREES];
    unsigned top_shift;
    uint64_t capacity; /* keys are below this */
    uint64_t bytes;    /* that its nodes and items take, shared or not */

    struct nci_version *parent; /* until it is committed */
    struct nci_version *previous, *next;
    nci_mutex *lock; /* of all versions with a common ancestor */
} nci_version;

static inline void *nci_item_bytes(const nci_item *item) {
    return (void *)(item + 1);
}

static inline nci_item **nci_item_children(const nci_item *node) {
    return (nci_item **)nci_item_bytes(node);
}

/* NULL if the key has no item. */
NCI_ALWAYS_INLINE const nci_item *nci_version_get(const nci_version *version, int tree,
                                                  uint32_t key) {
    const nci_item *item = version->roots[tree];
    for (unsigned shift = version->top_shift; item; shift -= NCI_TREE_BITS) {
        item = nci_item_children(item)[key >> shift & (NCI_TREE_WIDTH - 1)];
        if (shift == 0)
            break;
    }
    return item;
}

/* Begins an empty version. */
netcentral_status nci_version_start(netcentral_context *ctx, nci_version *version,
                                    uint64_t capacity);

/* Begins a version like `parent`, which must live until this one is committed or freed. */
void nci_version_branch(nci_version *version, nci_version *parent);

/* Its bytes are not initialised. NULL as from nci_alloc. */
nci_item *nci_item_new(netcentral_context *ctx, uint32_t value, uint64_t size);

/* Takes a new item over, also when it fails. For a NULL one it fails with NETCENTRAL_ERROR_MEMORY.
 */
netcentral_status nci_version_put(netcentral_context *ctx, nci_version *version, int tree,
                                  uint32_t key, nci_item *item);

/* Ends the changes. Other versions may then branch from this one, on any thread. */
void nci_version_commit(nci_version *version);

/* Frees what no other version has. */
void nci_version_free(nci_version *version);

#endif
