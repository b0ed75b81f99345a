/* Points projected on their main axes. That never lengthens a distance, so where real data varies
 * in few directions, a few columns rule out nearly as many pairs as all do. */
#ifndef NCI_KNN_PCA_BOUND_H
#define NCI_KNN_PCA_BOUND_H

#include "methods/knn/points.h"

/* The squared distance of two shadows, less the slack of each, is at most that of their points. */
typedef struct nci_shadow {
    nci_points points; /* without rows */
    float *slacks;
} nci_shadow;

/* Leaves the shadow zeroed if it would not speed up the search for k neighbours. Its values depend
 * on the processor. Free it whether or not this succeeds. */
netcentral_status nci_shadow_cast(netcentral_context *ctx, const nci_points *points, uint32_t k,
                                  nci_shadow *shadow);
void nci_shadow_free(nci_shadow *shadow);

#endif
