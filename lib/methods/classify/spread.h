/* The linear step of a classification: sources in, each node's leading classes out. */
#ifndef NCI_CLASSIFY_SPREAD_H
#define NCI_CLASSIFY_SPREAD_H

#include "methods/classify/top_classes.h"
#include "numeric/solver.h"

/* A graph that is ready for solves, and the last solution. Zeroed, it is closed. */
typedef struct nci_engine {
    nci_rows rows; /* unused if the system came with rows of its own */
    nci_system system;

    double *x;
    uint32_t columns;    /* of x: all classes if they fit, else one block of them */
    bool whole;          /* x holds every class's solution for `setting` */
    nci_setting setting; /* if whole */
    nci_outcome outcome; /* the worst of all solves since the owner reset it, and their passes */
} nci_engine;

/* Does nothing if it is open. */
netcentral_status nci_engine_open(netcentral_context *ctx, nci_engine *engine,
                                  netcentral_graph *graph);
void nci_engine_close(nci_engine *engine);

netcentral_status nci_engine_solve(netcentral_context *ctx, nci_engine *engine,
                                   const nci_problem *problem, double *x, nci_outcome *outcome);

/* How hard a solve tries. */
typedef struct nci_effort {
    double tolerance;
    uint64_t max_passes;
    bool far; /* also resolve the nodes whose scores lie below the tolerance */
    const char *stage;
} nci_effort;

/* Spreads the labels, from the last solution if that is of the same setting. Makes `leaders`, which
 * the caller frees in any case. After NETCENTRAL_CANCELLED they hold what there was. */
netcentral_status nci_spread_labels(netcentral_context *ctx, nci_engine *engine,
                                    const nci_seeds *seeds, const nci_effort *effort, size_t depth,
                                    nci_leaders *leaders);

/* The same with each node a source of its class, by its degree. The values are the chances that a
 * walk from a node, which goes on with probability alpha, ends in each class. */
netcentral_status nci_spread_classes(netcentral_context *ctx, nci_engine *engine,
                                     const nci_seeds *seeds, const uint32_t *classes, double alpha,
                                     const nci_effort *effort, nci_leaders *leaders);

/* One class's column of X, into an array of the caller's. */
netcentral_status nci_spread_one(netcentral_context *ctx, nci_engine *engine,
                                 const nci_seeds *seeds, const nci_effort *effort,
                                 uint32_t class_index, double *column);

#endif
