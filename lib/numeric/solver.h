/* The block solver for (D - aW)X = B, where W holds the weights of an undirected graph, D their
 * row sums, and 0 <= a <= 1. */
#ifndef NCI_NUMERIC_SOLVER_H
#define NCI_NUMERIC_SOLVER_H

#include "base/idmap.h"
#include "graph/rows.h"

/* What all solves on one graph share. They only read it, so several may run at once. */
typedef struct nci_system {
    const nci_rows *rows; /* borrowed */
    uint32_t node_count;
    bool ignore_loops;
    double *degrees; /* D */

    /* Joined by edges of positive weight, and numbered in order of their lowest nodes. A node of
     * degree 0 is in none: NCI_NONE. */
    uint32_t *components;
    uint32_t component_count;
    double *volumes; /* by component: the sum of its degrees */

    double unit; /* a power of two near the largest degree, to keep single precision in range */
    bool wide;   /* single precision will not do */
} nci_system;

/* `rows` must be an undirected view. Refuses bad weights, naming the edge. A few sweeps.
 * Free the system whether or not this succeeds. */
netcentral_status nci_system_init(netcentral_context *ctx, nci_system *system, const nci_rows *rows,
                                  bool ignore_loops);

/* For a part of a graph, whose outside is held at 0: all arcs that leave it go to one node with an
 * empty row and degree 0. Takes `degrees` over, and has no components. */
netcentral_status nci_system_init_grounded(netcentral_context *ctx, nci_system *system,
                                           const nci_rows *rows, double *degrees);
void nci_system_free(nci_system *system);

typedef struct nci_entry {
    uint32_t node, column;
    double value;
} nci_entry;

/* Matrices go node by node: column j of node v is at [v * columns + j]. Any number of columns will
 * do; they are solved NCI_SOLVE_WIDTH at a time, so multiples of that waste nothing. */
enum { NCI_SOLVE_WIDTH = 16 };

typedef struct nci_problem {
    double alpha;
    size_t columns;

    /* B is the sum of these two, and either may be NULL. Entries are in rising order of node. */
    const double *dense;
    const nci_entry *entries;
    size_t entry_count;

    /* Each column ends with |b - (D - aW)x| <= tolerance |b|, in the norm |r|^2 = sum r_v^2 / d_v.
     * Down to about 1e-13. Where b has huge entries, as Cauchy ones do, they set |b|: ask for as
     * many more digits as they stand above the typical entry. */
    double tolerance;
    uint64_t max_passes; /* per block of columns; 0 for a cap that a sound system never meets */
    bool warm;           /* start from what X holds */
    const char *stage;   /* for progress; may be NULL */
} nci_problem;

typedef struct nci_outcome {
    double residual; /* the worst column's, relative, computed from X in double precision */
    double largest;  /* the largest |r_v| / d_v; over 1 - a, it bounds the error of every entry */
    double lost;     /* the largest sum of |r_v| in a column; no edge's current is off by more */
    uint64_t passes; /* over the edges, in all */
    bool converged;
} nci_outcome;

/* Fills x, of node_count * columns values. A node of degree 0 gets 0, whatever its B.
 * At a = 1 each column of B should sum to zero on each component (what is left over is taken out
 * in proportion to degree), and so does DX, up to rounding.
 * Not converging is no failure: see the outcome. After a cancel each entry of x is an estimate or
 * as it was. The bytes depend neither on the threads nor on the processor.
 * Workspace: at most 256 bytes per node, and 32 doubles per component. */
netcentral_status nci_solve(netcentral_context *ctx, const nci_system *system,
                            const nci_problem *problem, double *x, nci_outcome *outcome);

#endif
