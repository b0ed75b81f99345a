/* The linear system (D - aW)X = B, where W holds the weights of an undirected graph, D their row
 * sums, and 0 <= a <= 1. */
#ifndef NCI_NUMERIC_SYSTEM_H
#define NCI_NUMERIC_SYSTEM_H

#include "base/idmap.h"
#include "graph/rows.h"
#include "numeric/layout.h"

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

static inline uint64_t nci_problem_max_passes(const nci_problem *problem, size_t node_count) {
    return problem->max_passes ? problem->max_passes : 10000 + 4 * (uint64_t)node_count;
}

typedef struct nci_outcome {
    double residual; /* the worst column's, relative, computed from X in double precision */
    double largest;  /* the largest |r_v| / d_v; over 1 - a, it bounds the error of every entry */
    double lost;     /* the largest sum of |r_v| in a column; no edge's current is off by more */
    uint64_t passes; /* over the edges, in all */
    bool converged;
} nci_outcome;

/* Some of the own nodes, in rising order. */
typedef struct nci_subset {
    const uint32_t *nodes;
    size_t count;
} nci_subset;

/* Where degrees differ by more than this factor, single precision will not do. */
#define NCI_WIDE_RATIO 1e12

/* What all solves on one graph share. They only read it, so several may run at once. */
typedef struct nci_system {
    const nci_rows *rows; /* borrowed */
    uint32_t node_count;  /* own nodes */
    nci_layout layout;
    bool ignore_loops;
    double *degrees; /* D; by place, as are the components */

    /* Joined by edges of positive weight, and numbered in order of their lowest nodes. A node of
     * degree 0 is in none: NCI_NONE. */
    uint32_t *components;
    uint32_t component_count;
    double *volumes; /* by component: the sum of its degrees */

    double unit; /* a power of two near the largest degree, to keep single precision in range */
    bool wide;   /* the degrees exceed NCI_WIDE_RATIO */

    /* Set for one process's part: as nci_solve. With a subset, which may be NULL, all other nodes
     * are held at 0, B is dense, and the rows of B and X are those of the subset. */
    netcentral_status (*solve_part)(netcentral_context *ctx, const struct nci_system *system,
                                    const nci_subset *subset, const nci_problem *problem, double *x,
                                    nci_outcome *outcome);
} nci_system;

/* `rows` must be an undirected view. Refuses bad weights, naming the edge. A few sweeps.
 * Free the system whether or not this succeeds. */
netcentral_status nci_system_init(netcentral_context *ctx, nci_system *system, const nci_rows *rows,
                                  bool ignore_loops);

/* For a subgraph whose outside is held at 0: all arcs that leave it go to one node with an empty
 * row and degree 0. Takes `degrees` over, and has no components. */
netcentral_status nci_system_init_grounded(netcentral_context *ctx, nci_system *system,
                                           const nci_rows *rows, double *degrees);
void nci_system_free(nci_system *system);

#endif
