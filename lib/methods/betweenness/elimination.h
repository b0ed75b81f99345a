/* All potentials of a component by Gaussian elimination, accurate however the weights differ. */
#ifndef NCI_BETWEENNESS_ELIMINATION_H
#define NCI_BETWEENNESS_ELIMINATION_H

#include "methods/betweenness/component.h"

/* Potentials as differences along a tree of heavy edges. The root is the ground, whose number is
 * the node count. */
typedef struct nci_potential_tree {
    uint32_t *parents;
    uint32_t *ranks;     /* a node's place in the elimination; a parent's is higher */
    double *differences; /* at [v * n + s], v's potential less its parent's for a source at s */
} nci_potential_tree;

/* Fills the n by n `potentials`. At alpha = 1 the current leaves at one node that is the same for
 * all sources. Free the tree whether or not this succeeds. */
netcentral_status nci_eliminate(netcentral_context *ctx, const nci_component *component,
                                double alpha, const char *stage, double *potentials,
                                nci_potential_tree *tree);
void nci_potential_tree_free(nci_potential_tree *tree);

/* Moves one of two distinct nodes to its parent, along the path between them. Returns that node,
 * and the sign of its difference in the potential at *v less that at *w. */
static inline uint32_t nci_potential_tree_step(const nci_potential_tree *tree, uint32_t *v,
                                               uint32_t *w, double *sign) {
    uint32_t *lower = tree->ranks[*v] < tree->ranks[*w] ? v : w, node = *lower;
    *sign = lower == v ? 1 : -1;
    *lower = tree->parents[node];
    return node;
}

#endif
