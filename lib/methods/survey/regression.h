/* The mean degree from a walk with jumps, sharpened by all the lists that it read.
 *
 * Those lists tell much about the degree of every node in the graph, and the totals of these clues
 * are known exactly. So only what they fail to predict has to be estimated from the sample. A
 * unit's clues must not depend on its having been sampled: the walk's independent pieces are dealt
 * into folds, and each fold gets its clues from the others. */
#ifndef NCI_SURVEY_REGRESSION_H
#define NCI_SURVEY_REGRESSION_H

#include "methods/survey/survey.h"

enum { NCI_CLUES = 5 };

typedef struct nci_clues {
    double of[NCI_CLUES];
} nci_clues;

typedef struct nci_regression {
    const nci_survey *survey;
    nci_clues *units; /* NULL if the survey does not lend itself to this */
    nci_clues totals;
} nci_regression;

/* Free `units` whether or not this succeeds. */
netcentral_status nci_regression_init(netcentral_context *ctx, nci_regression *regression,
                                      const nci_survey *survey);

/* From all units but one group, in a graph of so many ids. If that is NaN, the share of the
 * units that are in the lists stands in for it. */
double nci_regression_mean(const nci_regression *regression, double ids, size_t left_out);

#endif
