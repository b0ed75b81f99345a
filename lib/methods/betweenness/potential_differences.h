/* Sums of potential differences over all ordered pairs within a block of nodes. */
#ifndef NCI_BETWEENNESS_POTENTIAL_DIFFERENCES_H
#define NCI_BETWEENNESS_POTENTIAL_DIFFERENCES_H

#include "methods/betweenness/elimination.h"

typedef struct nci_pair_block {
    size_t size; /* of the block */

    /* At [v * size + j], that of node v for a unit of current into the block's node j. */
    const double *potentials;
    const nci_potential_tree *tree; /* if not NULL, it gives their differences */
    const uint32_t *nodes;          /* by j; NULL if the block is all nodes, in order */
    const uint32_t *columns;        /* by node: its j, or NCI_NONE; NULL with `nodes` */

    bool classical; /* alpha is 1 */
    bool truncated; /* a pair does not count on the edges at its source */
    double inside;  /* what a pair from the block counts for */
    double outside; /* and a source from it, with a target in another component */
} nci_pair_block;

/* Sets sums[e] for each edge, in O(size^2) each, or O(size log^2 size) if classical. The bytes
 * depend neither on the threads nor on the processor. */
netcentral_status nci_sum_potential_differences(netcentral_context *ctx,
                                                const nci_pair_block *block, const nci_edges *edges,
                                                const char *stage, double *sums);

#endif
