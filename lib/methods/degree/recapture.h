/* Estimates the rate of sampling where the number of nodes is unknown or the draws are not uniform:
 * by how often a find that was named in one period of the trials is named again in another. Steps
 * of a walk that are close in time name the same nodes, so adjacent periods are not compared. */
#ifndef NCI_DEGREE_RECAPTURE_H
#define NCI_DEGREE_RECAPTURE_H

#include "methods/degree/recall.h"
#include "methods/degree/state.h"

/* The a with which the trials miss a node of degree d with a probability of e^(-a d). Sets the
 * `rate_variance` of the finds, of which there must be one. */
double nci_rate_by_recapture(netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds);

/* The same for uniform draws. Nodes are found for being named more than once, which makes that rate
 * too high. Nothing biases the trials after a find, so this one counts only those. */
double nci_rate_after_finds(netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds);

#endif
