/* Walks on lent arrays. */
#ifndef NCI_WALK_INTERLEAVED_H
#define NCI_WALK_INTERLEAVED_H

#include "methods/walk/step.h"

typedef struct nci_walk_arrays {
    nci_csr csr;
    const nci_pages *pages; /* set if rows have checksums that may not have passed yet */
    nci_alias *alias;       /* these two only if the rule is weighted */
    double *strengths;
} nci_walk_arrays;

/* Moves `count` placed walks `rounds` times, writing walk w's node in round r to
 * nodes[r * stride + w]. A cancel does not interrupt it, so that all walks stay in step. */
netcentral_status nci_walk_interleaved(netcentral_context *ctx, const nci_walk_arrays *arrays,
                                       const nci_walk_rule *rule, nci_walk *walks, size_t count,
                                       size_t rounds, uint64_t *nodes, size_t stride);

#endif
