/* Multinomial logistic regression. */
#ifndef NCI_NUMERIC_LOGISTIC_H
#define NCI_NUMERIC_LOGISTIC_H

#include "numeric/matrix.h"

typedef struct nci_logistic {
    const nci_vector *rows;
    const uint32_t *classes; /* by row */
    size_t count, class_count;
    const float *offsets; /* by class, padded: added to the scores of every row */
    double penalty;
} nci_logistic;

/* Finds the W that minimizes  penalty |W|^2 / 2 - sum_i log softmax(x_i W + offsets)[class_i],
 * well enough to predict with. `weights` has a row for each column of x, and starts at 0. */
netcentral_status nci_logistic_fit(netcentral_context *ctx, const nci_logistic *problem,
                                   const nci_matrix *weights);

#endif
