/* The conditional logit model: each class of a row has a few values, and its probability is the
 * softmax of their weighted sum, with the same coefficients for every class. */
#ifndef NCI_NUMERIC_CONDITIONAL_LOGIT_H
#define NCI_NUMERIC_CONDITIONAL_LOGIT_H

#include "base/context.h"

enum { NCI_MOST_TERMS = 10 };

typedef struct nci_conditional_logit {
    size_t rows, class_count, terms;
    const float *values;     /* by row, then class, then term */
    const uint32_t *classes; /* by row */
    const double *weights;   /* by row; a row of weight 0 is left out */

    /* The coefficients have a normal prior. Those from `first_bounded` on stay at or above 0. */
    double mean[NCI_MOST_TERMS], precision[NCI_MOST_TERMS][NCI_MOST_TERMS];
    size_t first_bounded;
} nci_conditional_logit;

/* Moves the coefficients to the mode of their posterior. `scratch` has a place for each class. */
void nci_conditional_logit_fit(const nci_conditional_logit *model, double *coefficients,
                               double *scratch);

void nci_conditional_logit_predict(const nci_conditional_logit *model, const double *coefficients,
                                   size_t row, double *probabilities);

#endif
