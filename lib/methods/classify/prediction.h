/* From scores to classes. */
#ifndef NCI_CLASSIFY_PREDICTION_H
#define NCI_CLASSIFY_PREDICTION_H

#include "methods/classify/propagation.h"

/* Zeroed, it is empty. */
typedef struct nci_prediction {
    size_t node_count;
    uint32_t class_count;
    uint32_t *classes; /* by place; class_count where there is none */
    float *confidence;
    nci_ballot *shares; /* after a vote or with priors, these are the scores; else NULL */
} nci_prediction;

void nci_prediction_free(nci_prediction *prediction);

/* How many top classes per node a prediction needs. */
size_t nci_prediction_depth(const nci_training *training);

/* Each node takes the best of the classes that reached it; the others have the score 0 there.
 * Free the prediction in any case. */
netcentral_status nci_predict_reached(netcentral_context *ctx, const nci_training *training,
                                      const nci_top_classes *top, nci_prediction *prediction);

/* Gives labelled nodes their own class: all of them, or only those that have none. */
void nci_prediction_keep_labels(nci_prediction *prediction, const nci_label *labels, size_t count,
                                bool all);

/* Classifies the whole graph by the training set's setting. `priors` are shares by class, or
 * NULL. Free the prediction in any case; after NETCENTRAL_CANCELLED it holds what there was. */
netcentral_status nci_predict(netcentral_context *ctx, nci_propagator *propagator,
                              const nci_training *training, const double *priors,
                              const nci_solve_limits *limits, nci_prediction *prediction);

#endif
