/* The learned model of a classification, and what it says about old and new nodes. */
#ifndef NCI_LEARNED_MODEL_H
#define NCI_LEARNED_MODEL_H

#include "methods/classify/learned/regressions.h"

/* Zeroed, it is empty. Matrices have a row for each node and a column for each class. */
typedef struct nci_model {
    uint32_t class_count;
    nci_matrix probabilities; /* while the model is built, their logarithms */

    /* What a new node needs. */
    nci_encoder encoder;
    nci_linear_model linear;
    nci_matrix messages;       /* it takes their mean over its neighbours */
    nci_matrix block_messages; /* as nci_block_model gives them, or without values */
    float *gains;              /* as in the design, or NULL */
} nci_model;

void nci_model_free(nci_model *model);

/* Starts the scores and the messages from the linear model. */
netcentral_status nci_model_apply_linear(netcentral_context *ctx, nci_model *model,
                                         const nci_design *design);

static inline uint32_t nci_most_probable(const float *probabilities, uint32_t class_count) {
    uint32_t best = 0;
    for (uint32_t c = 1; c < class_count; c++)
        best = probabilities[c] > probabilities[best] ? c : best;
    return best;
}

/* Multiplies a padded row of probabilities by the one row of `factors`, and makes it sum to 1. */
void nci_reweigh(const nci_matrix *factors, float *probabilities);

/* For a model that learned from equally many labels of each class: turns padded factors of 1 into
 * the sizes of the classes over the mean size, as far as its `skill`, from 0 to 1, can tell them.
 */
netcentral_status nci_model_estimate_sizes(netcentral_context *ctx, const nci_model *model,
                                           float skill, float *factors);

/* Turns the scores into probabilities. */
netcentral_status nci_model_finish(netcentral_context *ctx, nci_model *model);

/* A node that links to `neighbors`, by edges whose weights sum to `total`. */
typedef struct nci_newcomer {
    const uint64_t *neighbors;
    const double *weights; /* NULL if all are 1 */
    size_t count;
    double total;
    const float *features; /* a value for each column of the model's features, or NULL */
} nci_newcomer;

netcentral_status nci_model_predict(netcentral_context *ctx, const nci_model *model,
                                    const nci_newcomer *node, double *probabilities);

#endif
