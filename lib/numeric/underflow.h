/* Rows of a solution that lie so far from every source that a solve leaves only its error there. */
#ifndef NCI_NUMERIC_UNDERFLOW_H
#define NCI_NUMERIC_UNDERFLOW_H

#include "numeric/system.h"

#include <math.h>

/* The exponent of a node whose row of x is not to be trusted. */
#define NCI_UNRESOLVED (-INFINITY)

/* x solves `problem`, whose entries are positive and whose alpha is below 1. `exponents` goes by
 * place, and holds 0 or NCI_UNRESOLVED for each own node. Gives each unresolved node a finite
 * exponent and a row of x which, times 2^exponent, is the solution, accurate relative to that
 * row's own sum. Collective. */
netcentral_status nci_resolve_underflow(netcentral_context *ctx, const nci_system *system,
                                        const nci_problem *problem, double *x, double *exponents);

#endif
