/* Disjoint sets as a forest of parents, in which a root is its own parent. */
#ifndef NCI_BASE_UNION_FIND_H
#define NCI_BASE_UNION_FIND_H

#include "base/context.h"

/* With path halving. */
static inline uint32_t nci_find_root(uint32_t *parents, uint32_t v) {
    while (parents[v] != v)
        v = parents[v] = parents[parents[v]];
    return v;
}

/* The lower root stays, so no parent is above its child and a set's root is its least member. */
static inline void nci_unite(uint32_t *parents, uint32_t u, uint32_t v) {
    uint32_t a = nci_find_root(parents, u), b = nci_find_root(parents, v);
    parents[NCI_MAX(a, b)] = NCI_MIN(a, b);
}

#endif
