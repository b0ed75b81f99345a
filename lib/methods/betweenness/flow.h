/* The three ways to the current-flow scores of one component's edges. */
#ifndef NCI_BETWEENNESS_FLOW_H
#define NCI_BETWEENNESS_FLOW_H

#include "base/random.h"
#include "methods/betweenness/component.h"

/* Pairs are sampled in blocks of so many nodes; a component that is no larger is done exactly. */
enum { NCI_FLOW_BLOCK = 2 * NCI_SOLVE_WIDTH };

typedef struct nci_flow {
    const nci_component *component;
    uint64_t all_nodes; /* in the graph: pairs are counted over them */
    double alpha;
    bool truncated;
    uint64_t wanted_solves, seed;
    bool show_progress;

    double *differences; /* filled by edge: its mean absolute potential difference */
    uint64_t solves;     /* that went into them; after a cancel, 0 unless they are good */
    double error;        /* their relative standard error */
    bool unconverged;    /* a solve lost more current than the method allows */
} nci_flow;

netcentral_status nci_flow_exact(netcentral_context *ctx, nci_flow *flow);
netcentral_status nci_flow_pairs(netcentral_context *ctx, nci_flow *flow);
netcentral_status nci_flow_sketch(netcentral_context *ctx, nci_flow *flow); /* not truncated */

/* The bytes that the exact method takes for a component of this size. */
double nci_flow_exact_bytes(const netcentral_context *ctx, uint32_t node_count);

static inline const char *nci_flow_stage(const nci_flow *flow, const char *name) {
    return flow->show_progress ? name : NULL;
}

static inline double nci_flow_all_pairs(const nci_flow *flow) {
    return (double)flow->all_nodes * (double)(flow->all_nodes - 1);
}

/* A stream of the component's own, for the block of solves that comes next. */
static inline uint64_t nci_flow_block_seed(const nci_flow *flow) {
    nci_random random = nci_random_stream(flow->seed, flow->component->ids[0]);
    return nci_random_stream(random.state, flow->solves).state;
}

static inline double nci_flow_weight(const nci_flow *flow, size_t edge) {
    return flow->component->edges.weighted ? flow->component->edges.weights[edge] : 1;
}

#endif
