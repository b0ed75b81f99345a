/* Reference counts would make the copy of an inner node touch all of its children. Instead, related
 * versions stand in a list, and an item counts the runs of adjacent versions that have it. When a
 * version enters or leaves the list, counts change only where it differs from both neighbours. */
#include "graph/versions.h"

#include "base/memory.h"

#include <string.h>

enum { ALLOCATION_OVERHEAD = 96, CHILDREN_SIZE = NCI_TREE_WIDTH * sizeof(nci_item *) };

const struct nci_no_item nci_no_item = {{0}, {0}};

static nci_item *const *children_of(const nci_item *node) {
    return node ? nci_item_children(node) : nci_no_item.children;
}

static uint64_t footprint(const nci_item *item) {
    return item ? ALLOCATION_OVERHEAD + sizeof *item + item->size : 0;
}

netcentral_status nci_version_start(netcentral_context *ctx, nci_version *version,
                                    uint64_t capacity) {
    *version = (nci_version){.capacity = NCI_MIN(capacity, UINT32_MAX)};
    while (version->capacity > (uint64_t)NCI_TREE_WIDTH << version->top_shift)
        version->top_shift += NCI_TREE_BITS;
    if (!(version->lock = NCI_NEW(ctx, nci_mutex, 1)))
        return NETCENTRAL_ERROR_MEMORY;
    nci_mutex_init(version->lock);
    return NETCENTRAL_OK;
}

void nci_version_branch(nci_version *version, nci_version *parent) {
    *version = (nci_version){.top_shift = parent->top_shift,
                             .capacity = parent->capacity,
                             .bytes = parent->bytes,
                             .parent = parent,
                             .lock = parent->lock};
    memcpy((void *)version->roots, (const void *)parent->roots, sizeof version->roots);
}

nci_item *nci_item_new(netcentral_context *ctx, uint32_t value, uint64_t size) {
    nci_item *item = nci_alloc(ctx, sizeof *item + size, 1);
    if (item)
        *item = (nci_item){1, value, size};
    return item;
}

netcentral_status nci_version_put(netcentral_context *ctx, nci_version *version, int tree,
                                  uint32_t key, nci_item *item) {
    assert(key < version->capacity);
    if (!item)
        return NETCENTRAL_ERROR_MEMORY;
    const nci_item *shared = version->parent ? version->parent->roots[tree] : NULL;
    nci_item **slot = &version->roots[tree];
    for (int shift = (int)version->top_shift; shift >= 0; shift -= NCI_TREE_BITS) {
        if (*slot == shared) {
            nci_item *copy = nci_item_new(ctx, 0, CHILDREN_SIZE);
            if (!copy) {
                nci_free(item);
                return NETCENTRAL_ERROR_MEMORY;
            }
            memcpy(nci_item_bytes(copy), (const void *)children_of(shared), CHILDREN_SIZE);
            version->bytes += shared ? 0 : footprint(copy);
            *slot = copy;
        }
        size_t child = key >> shift & (NCI_TREE_WIDTH - 1);
        shared = children_of(shared)[child];
        slot = &nci_item_children(*slot)[child];
    }
    version->bytes += footprint(item) - footprint(*slot);
    if (*slot != shared)
        nci_free(*slot);
    *slot = item;
    return NETCENTRAL_OK;
}

/* The three arguments stand at the same place in three adjacent versions, and `own` differs from
 * both others. An item has a negative shift. */
static void recount(nci_item *before, nci_item *own, nci_item *after, int shift, bool enters) {
    nci_item *const *a = children_of(shift < 0 ? NULL : before);
    nci_item *const *b = children_of(shift < 0 ? NULL : own);
    nci_item *const *c = children_of(shift < 0 ? NULL : after);
    for (size_t i = 0; shift >= 0 && i < NCI_TREE_WIDTH; i++)
        if (b[i] != c[i] && b[i] != a[i])
            recount(a[i], b[i], c[i], shift - NCI_TREE_BITS, enters);
    if (before && before == after) /* its run is split, or is joined again */
        before->runs = enters ? before->runs + 1 : before->runs - 1;
    if (own && !enters && --own->runs == 0)
        nci_free(own);
}

static void recount_trees(const nci_version *version, bool enters) {
    for (int tree = 0; tree < NCI_TREES; tree++) {
        nci_item *before = version->previous ? version->previous->roots[tree] : NULL;
        nci_item *after = version->next ? version->next->roots[tree] : NULL;
        if (version->roots[tree] != before && version->roots[tree] != after)
            recount(before, version->roots[tree], after, (int)version->top_shift, enters);
    }
}

void nci_version_commit(nci_version *version) {
    nci_version *parent = version->parent;
    if (!parent)
        return;
    version->parent = NULL;
    nci_mutex_lock(version->lock);
    version->previous = parent;
    version->next = parent->next;
    parent->next = version;
    if (version->next) {
        version->next->previous = version;
        recount_trees(version, true);
    }
    nci_mutex_unlock(version->lock);
}

void nci_version_free(nci_version *version) {
    nci_mutex *lock = version->lock;
    if (!lock)
        return;
    nci_version_commit(version);
    nci_mutex_lock(lock);
    recount_trees(version, false);
    bool was_last = !version->previous && !version->next;
    if (version->previous)
        version->previous->next = version->next;
    if (version->next)
        version->next->previous = version->previous;
    nci_mutex_unlock(lock);
    if (was_last) {
        nci_mutex_destroy(lock);
        nci_free(lock);
    }
}
