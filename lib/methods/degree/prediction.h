/* Predicts the degree of each candidate from its hits, by a ridge regression on the nodes that were
 * looked up. Those are taken as they stood at their look-up: later hits are partly a result of it.
 */
#ifndef NCI_DEGREE_PREDICTION_H
#define NCI_DEGREE_PREDICTION_H

#include "methods/degree/state.h"

/* Sets the features and `log_degree` of every candidate. */
void nci_predict_degrees(netcentral_sampler *sampler);

/* The predicted log degree, or -INFINITY for a node that was named since. */
double nci_predicted_priority(const netcentral_sampler *sampler, uint32_t node);

#endif
