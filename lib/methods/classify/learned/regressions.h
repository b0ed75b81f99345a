/* Logistic regressions of the class on different parts of the design. */
#ifndef NCI_LEARNED_REGRESSIONS_H
#define NCI_LEARNED_REGRESSIONS_H

#include "methods/classify/learned/design.h"

enum { NCI_REGRESSIONS = 6 };

/* Scores that are linear in the design, with a column for each class. A matrix without values
 * stands for zeroes. Zeroed, it is empty. */
typedef struct nci_linear_model {
    nci_matrix intercept; /* one row */
    nci_matrix raw;       /* a row for each scaled feature */
    nci_matrix weights[NCI_SOURCES][NCI_AGGREGATES];
} nci_linear_model;

void nci_linear_model_free(nci_linear_model *model);

/* How many of the regressions the design has the columns for. They are the first ones. */
size_t nci_regression_count(const nci_design *design);

typedef struct nci_regressions {
    const nci_design *design;
    const nci_examples *sampled; /* the first rows of the design */
    size_t fold;
    const float *offsets; /* by class, padded */

    /* By regression. One whose share is 0 is not fitted. */
    const double *shares;
    nci_matrix weights[NCI_REGRESSIONS];
    nci_matrix scores[NCI_REGRESSIONS]; /* of the examples in the fold, without the offsets */
} nci_regressions;

/* Fits them to the examples outside the fold. Free them whether or not this succeeds. */
netcentral_status nci_regressions_fit(netcentral_context *ctx, nci_regressions *regressions);
void nci_regressions_free(nci_regressions *regressions);

/* Makes their sum, each times its share. Free it whether or not this succeeds. */
netcentral_status nci_regressions_merge(netcentral_context *ctx, const nci_regressions *regressions,
                                        size_t raw_count, nci_linear_model *model);

#endif
