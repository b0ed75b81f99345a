/* Exact PageRank, to a tolerance that does not depend on the size of the graph. */
#ifndef NCI_PAGERANK_POWER_H
#define NCI_PAGERANK_POWER_H

#include "methods/pagerank/report.h"
#include "methods/pagerank/transition.h"

/* A cancel is no failure: see solution->stop. */
netcentral_status nci_power_solve(netcentral_context *ctx, const nci_transition *transition,
                                  const nci_pagerank_config *config, nci_seeds seeds,
                                  nci_solution *solution);

#endif
