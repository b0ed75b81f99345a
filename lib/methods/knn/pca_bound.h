/* A lower bound on distances, from the points projected on their principal components.
 * Projecting never lengthens a distance, so where data varies in few directions, a few columns
 * rule out nearly as many pairs as all do. */
#ifndef NCI_KNN_PCA_BOUND_H
#define NCI_KNN_PCA_BOUND_H

#include "methods/knn/points.h"

/* The squared distance of two projections, less both slacks, is at most that of their points. */
typedef struct nci_pca_bound {
    nci_points points; /* without rows */
    float *slacks;
} nci_pca_bound;

/* Leaves the bound zeroed if it would not speed up the search for k neighbours. Its values depend
 * on the processor. Free it whether or not this succeeds. */
netcentral_status nci_pca_bound_init(netcentral_context *ctx, const nci_points *points, uint32_t k,
                                     nci_pca_bound *bound);
void nci_pca_bound_free(nci_pca_bound *bound);

#endif
