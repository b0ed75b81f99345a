/* A balanced binary tree that puts near points next to each other. */
#ifndef NCI_KNN_TREE_H
#define NCI_KNN_TREE_H

#include "methods/knn/distance.h"

/* Nodes are numbered as in a heap: 1 is the root, and the leaves start at leaf_count. */
typedef struct nci_tree {
    uint32_t *order; /* the points, leaf by leaf */
    uint32_t count;
    size_t leaf_count; /* a power of two */
} nci_tree;

typedef struct nci_tree_plan {
    size_t leaf_packs; /* the most in a leaf; at least 2 */
    bool random;       /* cut between two random points, and not across the widest column */
    uint64_t seed;
} nci_tree_plan;

/* Free `order` whether or not this succeeds. O(n log n) distances. */
netcentral_status nci_tree_build(netcentral_context *ctx, const nci_points *points,
                                 nci_tree_plan plan, nci_tree *tree);

/* Where a leaf, counted from 0, starts in `order`: at a whole pack. Also takes leaf_count. */
static inline size_t nci_tree_leaf_start(const nci_tree *tree, size_t leaf) {
    uint64_t packs = ((uint64_t)tree->count + NCI_PACK_POINTS - 1) / NCI_PACK_POINTS;
    return (size_t)NCI_MIN(packs * leaf / tree->leaf_count * NCI_PACK_POINTS, tree->count);
}

#endif
