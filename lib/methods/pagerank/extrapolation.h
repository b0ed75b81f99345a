/* Reduced rank extrapolation, which removes the slow modes that closed groups of nodes cause. */
#ifndef NCI_PAGERANK_EXTRAPOLATION_H
#define NCI_PAGERANK_EXTRAPOLATION_H

#include "methods/pagerank/sweep.h"

/* Finds the combination of the kept iterates whose change is least, and makes it the latest if that
 * change is also less in the 1-norm. Keeps none afterwards. */
netcentral_status nci_power_extrapolate(netcentral_context *ctx, nci_power *p);

#endif
