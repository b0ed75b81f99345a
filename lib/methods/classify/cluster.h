/* The classifier's linear algebra on one process's part of the graph. Every call is collective. */
#ifndef NCI_CLASSIFY_CLUSTER_H
#define NCI_CLASSIFY_CLUSTER_H

#include "methods/classify/spread.h"

/* As nci_solve, by the cluster's solver. With `active`, which goes by place, all other nodes are
 * held at 0. */
netcentral_status nci_cluster_solve(netcentral_context *ctx, nci_engine *engine,
                                    const nci_problem *problem, const bool *active, double *x,
                                    nci_outcome *outcome);

/* As nci_resolve_faint. */
netcentral_status nci_cluster_resolve_faint(netcentral_context *ctx, nci_engine *engine,
                                            const nci_problem *problem, double *x, double *levels);

#endif
