/* Label propagation, the linear step of a classification: solves for X, and keeps each node's
 * top classes. */
#ifndef NCI_CLASSIFY_PROPAGATION_H
#define NCI_CLASSIFY_PROPAGATION_H

#include "methods/classify/top_classes.h"
#include "numeric/solver.h"

/* A graph that is ready for solves, and the last solution. Zeroed, it is closed. */
typedef struct nci_propagator {
    nci_rows rows; /* unused if the system came with rows of its own */
    nci_system system;

    double *x;
    uint32_t columns;    /* of x: all classes if they fit, else one block of them */
    bool whole;          /* x holds every class's solution for `setting` */
    nci_setting setting; /* if whole */
    nci_outcome outcome; /* the worst of all solves since the owner reset it, and their passes */
} nci_propagator;

/* Does nothing if it is open. */
netcentral_status nci_propagator_open(netcentral_context *ctx, nci_propagator *propagator,
                                      netcentral_graph *graph);
void nci_propagator_close(nci_propagator *propagator);

netcentral_status nci_propagator_solve(netcentral_context *ctx, nci_propagator *propagator,
                                       const nci_problem *problem, double *x, nci_outcome *outcome);

/* When a solve ends. */
typedef struct nci_solve_limits {
    double tolerance;
    uint64_t max_passes;
    bool underflow; /* also resolve the nodes whose scores lie below the tolerance */
    const char *stage;
} nci_solve_limits;

/* Propagates the labels, from the last solution if that is of the same setting. Makes `top`,
 * which the caller frees in any case. After NETCENTRAL_CANCELLED they hold what there was. */
netcentral_status nci_propagate_labels(netcentral_context *ctx, nci_propagator *propagator,
                                       const nci_training *training, const nci_solve_limits *limits,
                                       size_t depth, nci_top_classes *top);

/* The same with each node a source of its class, by its degree. The values are the chances that a
 * walk from a node, which goes on with probability alpha, ends in each class. */
netcentral_status nci_propagate_classes(netcentral_context *ctx, nci_propagator *propagator,
                                        const nci_training *training, const uint32_t *classes,
                                        double alpha, const nci_solve_limits *limits,
                                        nci_top_classes *top);

/* One class's column of X, into an array of the caller's. */
netcentral_status nci_propagate_one(netcentral_context *ctx, nci_propagator *propagator,
                                    const nci_training *training, const nci_solve_limits *limits,
                                    uint32_t class_index, double *column);

#endif
