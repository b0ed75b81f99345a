/* The regression estimator of the mean degree from a walk with jumps.
 *
 * The lists that the walk read give covariates that predict the degree of every node in the
 * graph, and whose totals are known exactly. So only the residuals have to be estimated from the
 * sample. A unit's covariates must not depend on its having been sampled: the walk's independent
 * pieces are split into folds, and each fold gets its covariates from the others
 * (cross-fitting). */
#ifndef NCI_SURVEY_REGRESSION_H
#define NCI_SURVEY_REGRESSION_H

#include "methods/survey/frame.h"

enum { NCI_COVARIATES = 5 };

typedef struct nci_covariates {
    double of[NCI_COVARIATES];
} nci_covariates;

typedef struct nci_regression {
    const nci_node_sample *sample;
    nci_covariates *units; /* NULL if the sample does not lend itself to this */
    nci_covariates totals;
} nci_regression;

/* Free `units` whether or not this succeeds. */
netcentral_status nci_regression_init(netcentral_context *ctx, nci_regression *regression,
                                      const nci_node_sample *sample);

/* From all units but one group, in a graph of so many ids. If that is NaN, the share of the
 * units that are in the lists stands in for it. */
double nci_regression_mean(const nci_regression *regression, double ids, size_t left_out);

#endif
