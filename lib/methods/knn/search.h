/* The two ways to find each point's k nearest others, for 0 < k < points->count. The lists may come
 * out wider than k. Free them whether or not the search succeeds. */
#ifndef NCI_KNN_SEARCH_H
#define NCI_KNN_SEARCH_H

#include "methods/knn/nearest.h"
#include "methods/knn/points.h"

netcentral_status nci_search_exact(netcentral_context *ctx, const nci_points *points, uint32_t k,
                                   nci_nearest *nearest);

typedef struct nci_descent_plan {
    double recall;    /* go on until this share of the true neighbours is found */
    double max_pairs; /* unless that looks to need more distances than this */
    uint64_t seed;
} nci_descent_plan;

typedef struct nci_descent_outcome {
    double recall;     /* on a sample of the points */
    bool out_of_pairs; /* it stopped short for that reason */
} nci_descent_outcome;

netcentral_status nci_search_descent(netcentral_context *ctx, const nci_points *points, uint32_t k,
                                     nci_descent_plan plan, nci_nearest *nearest,
                                     nci_descent_outcome *outcome);

#endif
