/* Nodes that the same sources name, such as the menu of a web site, tend to be alike in degree. So
 * the error of the prediction for some of them carries over to the others. */
#ifndef NCI_DEGREE_TWINS_H
#define NCI_DEGREE_TWINS_H

#include "methods/degree/hits.h"

/* Sets every node's boost, given the base and the scores, whose sum predicts a degree. */
netcentral_status nci_learn_from_twins(netcentral_context *ctx, netcentral_sampler *sampler);

#endif
