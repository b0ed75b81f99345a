/* The block solver for (D - aW)X = B, on a whole graph or on one process's part of it. */
#ifndef NCI_NUMERIC_SOLVER_H
#define NCI_NUMERIC_SOLVER_H

#include "numeric/system.h"

/* Fills x, of node_count * columns values. A node of degree 0 gets 0, whatever its B.
 * At a = 1 each column of B should sum to zero on each component (what is left over is taken out
 * in proportion to degree), and so does DX, up to rounding.
 * Not converging is no failure: see the outcome. After a cancel each entry of x is an estimate or
 * as it was. The bytes depend neither on the threads nor on the processor.
 * Workspace: at most 256 bytes per node, and 32 doubles per component.
 * On a part the call is collective, a cancel leaves nothing, and `lost` is not measured. */
netcentral_status nci_solve(netcentral_context *ctx, const nci_system *system,
                            const nci_problem *problem, double *x, nci_outcome *outcome);

#endif
