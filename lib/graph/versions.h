/* Persistent radix trees, from 32-bit keys to items. A version copies the paths to the keys that it
 * changes, and shares the rest with the version that it was made from. Reading takes no lock. */
#ifndef NCI_GRAPH_VERSIONS_H
#define NCI_GRAPH_VERSIONS_H

#include "base/context.h"
#include "os/thread.h"

enum { NCI_TREES = 7, NCI_TREE_BITS = 7, NCI_TREE_WIDTH = 1 << NCI_TREE_BITS };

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

/* Stands in for a missing node or item: it has no children, and the value 0. */
extern const struct nci_no_item {
    nci_item head;
    nci_item *children[NCI_TREE_WIDTH];
} nci_no_item;

/* Without a branch, which would be mispredicted and keep the cache misses of many look-ups from
 * overlapping. */
NCI_ALWAYS_INLINE const void *nci_select(bool condition, const void *yes, const void *no) {
    const void *const both[] = {no, yes};
    return both[condition];
}

/* Where a leaf holds the key's item. It reads only inner nodes, which are few and stay in cache. */
NCI_ALWAYS_INLINE nci_item *const *nci_version_slot(const nci_version *version, int tree,
                                                    uint32_t key) {
    nci_item *const *slot = &version->roots[tree];
    for (int shift = (int)version->top_shift; shift >= 0; shift -= NCI_TREE_BITS) {
        const nci_item *node = nci_select(*slot != NULL, *slot, &nci_no_item.head);
        slot = &nci_item_children(node)[key >> shift & (NCI_TREE_WIDTH - 1)];
    }
    return slot;
}

/* NULL if the key has no item. */
NCI_ALWAYS_INLINE const nci_item *nci_version_get(const nci_version *version, int tree,
                                                  uint32_t key) {
    return *nci_version_slot(version, tree, key);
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
