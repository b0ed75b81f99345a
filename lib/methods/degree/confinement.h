/* A crawl from start nodes cannot tell a whole network from a community that it has not left. It
 * can tell that it no longer meets new nodes, which is how both look from inside. */
#ifndef NCI_DEGREE_CONFINEMENT_H
#define NCI_DEGREE_CONFINEMENT_H

#include "methods/degree/recall.h"
#include "methods/degree/state.h"

/* Gives a notice if so, and where that part is small and closed, lowers the interval's end to 0. */
void nci_report_confinement(netcentral_context *ctx, const netcentral_sampler *sampler,
                            nci_recall *recall);

#endif
