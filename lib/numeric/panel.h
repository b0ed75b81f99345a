/* A panel: up to NCI_SOLVE_WIDTH neighbouring columns of a problem, and all that is done to them in
 * double precision. The iteration in solver.c only finds corrections. */
#ifndef NCI_NUMERIC_PANEL_H
#define NCI_NUMERIC_PANEL_H

#include "numeric/kernels.h"

typedef struct nci_panel {
    const nci_system *system;
    const nci_problem *problem;
    double *x; /* the panel's first column */
    size_t first, width;
    const nci_kernel *kernel;
    nci_iterate it;
    nci_products *products; /* by block */
    double *means;          /* by component and column: the sum of b over the volume */
    double *averages;       /* the same shape, for the mean of x or z */

    double norms[NCI_SOLVE_WIDTH];     /* of b */
    double scales[NCI_SOLVE_WIDTH];    /* what 1 stands for in e and z */
    double residuals[NCI_SOLVE_WIDTH]; /* relative */
    double largest, lost;
    uint64_t passes;
} nci_panel;

/* Sets the norms, a first x whose residual sums to zero on each component, and z to that residual.
 * If `warm`, that takes a pass. */
netcentral_status nci_panel_start(netcentral_context *ctx, nci_panel *panel, bool warm);

/* Adds e to x, and sets z and the residuals from the new x in one pass. */
netcentral_status nci_panel_correct(netcentral_context *ctx, nci_panel *panel);

/* Takes the constant of each component out of z, if the system is nearly singular. */
void nci_panel_deflate(const nci_panel *panel);

/* Only adds e to x, and cannot be cancelled. */
void nci_panel_add_correction(nci_panel *panel);

#endif
