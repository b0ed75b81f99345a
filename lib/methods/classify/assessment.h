/* How right a classification is, by its held-out labels. */
#ifndef NCI_CLASSIFY_ASSESSMENT_H
#define NCI_CLASSIFY_ASSESSMENT_H

#include "methods/classify/validation.h"

/* Zeroed, nothing was assessed. */
typedef struct nci_assessment {
    bool tried, calibrated, by_priors;
    double accuracy, low, high; /* on the unlabelled nodes, with a 95% interval */
    double largest_share;       /* of a class, among the priors or else the labels */
    double untested_share;      /* of the unlabelled nodes: they have no edge, unlike the labels */
    float threshold;            /* the least probability of a class in a prediction set */
} nci_assessment;

/* Calibrates a diffusion, or takes the probabilities of a learned model, which the prediction and
 * the held-out labels then have already. `priors` may be NULL and `coverage` NaN.
 * Collective. */
netcentral_status nci_assess(netcentral_context *ctx, nci_validation *validation,
                             const nci_system *system, const nci_training *training,
                             const double *priors, double coverage, nci_prediction *prediction,
                             nci_assessment *assessment);

/* Whether the other labels make another class much more probable than the given one. */
static inline bool nci_is_contradicted(const nci_held_out *held) {
    return held->predicted_probability > NCI_MAX(0.5F, 4 * held->given_probability);
}

#endif
