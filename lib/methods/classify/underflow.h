/* Scores of nodes so far from every label that a solve leaves only noise there. */
#ifndef NCI_CLASSIFY_UNDERFLOW_H
#define NCI_CLASSIFY_UNDERFLOW_H

#include "numeric/solver.h"

#include <math.h>

/* The level of a node whose row of x is not to be trusted. */
#define NCI_FAINT (-INFINITY)

/* What each further solve is asked for. */
#define NCI_FAR_TOLERANCE 1e-13

static inline double nci_row_sum(const double *row, size_t columns) {
    double sum = 0;
    for (size_t j = 0; j < columns; j++)
        sum += row[j];
    return sum;
}

/* A node is resolved when its scores sum to more than this, which is well above the bound on their
 * error, but below the greatest sum. */
static inline double nci_least_resolved(double greatest, double error) {
    return fmin(fmax(1e4 * error, 1e-9 * greatest), 1e-2 * greatest);
}

/* x solves `problem`, whose entries are positive and whose alpha is below 1. `levels` holds 0 or
 * NCI_FAINT for each node. Gives each faint node a finite level and a row of x which, times
 * 2^level, is the solution, accurate relative to that row's own sum. */
netcentral_status nci_resolve_faint(netcentral_context *ctx, const nci_system *system,
                                    const nci_problem *problem, double *x, double *levels);

#endif
