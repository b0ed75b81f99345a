/* From scores to classes. */
#ifndef NCI_CLASSIFY_PREDICTION_H
#define NCI_CLASSIFY_PREDICTION_H

#include "methods/classify/propagation.h"

enum { NCI_RANKS = 4 };

/* Zeroed, it is empty. */
typedef struct nci_prediction {
    size_t node_count;
    uint32_t class_count;
    uint32_t *classes; /* by place; class_count where there is none */
    float *confidence;
    nci_ballot *shares; /* after a vote or with priors, these are the scores; else NULL */

    uint32_t *ranked; /* if the training set is: each node's NCI_RANKS best in the linear step */
    size_t faint;     /* and how many nodes score below a hundredth of the mean */

    float *probabilities;             /* of each node's class; NULL until it is calibrated */
    float rank_shares[NCI_RANKS + 1]; /* by rank from 1 on: a class's part of the rest */
} nci_prediction;

void nci_prediction_free(nci_prediction *prediction);

/* 0 for the node's own class, then those of `ranked`, and NCI_RANKS for all others. */
uint32_t nci_prediction_rank(const nci_prediction *prediction, size_t v, uint32_t class_index);

/* Of a class of that rank, where the node's own has the probability `own`. */
static inline float nci_rank_probability(const nci_prediction *prediction, float own,
                                         uint32_t rank) {
    return rank ? (1 - own) * prediction->rank_shares[rank] : own;
}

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
