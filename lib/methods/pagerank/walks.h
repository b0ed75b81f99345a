/* Walks that end with probability 1 - damping at each step, counted by the nodes of a push. */
#ifndef NCI_PAGERANK_WALKS_H
#define NCI_PAGERANK_WALKS_H

#include "methods/pagerank/weighted.h"

typedef struct nci_visit_sums {
    uint64_t visits;
    uint64_t squares; /* of each walk's visits, summed */
} nci_visit_sums;

/* The steps from one node, but for each walk's first. */
typedef struct nci_departures {
    uint32_t halves[2]; /* by the even walks and by the odd ones */
    double strength;    /* of its row; 0 if there was no step along an arc */
} nci_departures;

/* Zero it and set the first four fields. */
typedef struct nci_walks {
    nci_push *push;
    uint64_t seed;
    bool end_point; /* only the node where a walk ends is counted */
    bool with_departures;

    uint64_t count;   /* that were counted */
    uint64_t cut;     /* of those, the ones that met a row they cannot read */
    uint64_t started; /* since the restart: it keys the random streams */
    uint64_t steps;   /* since the restart */
    double mass;      /* what the counted walks stand for together */
    nci_visit_sums *sums;
    nci_departures *departures;
    size_t sum_count, sum_capacity, departure_capacity;

    struct nci_path *batch;
    uint32_t *paths, *wanted;
    double *strengths; /* of the rows along the paths */
    size_t path_capacity, strength_capacity;
    nci_weight_sums weight_sums;
} nci_walks;

void nci_walks_free(nci_walks *walks);

void nci_walks_empty(nci_walks *walks);

/* Empties the counts and goes back to the first random stream. */
void nci_walks_restart(nci_walks *walks);

/* Adds walks from the seeds of a push that has not run, or from uniform nodes if it has not been
 * started. After NETCENTRAL_BUDGET_SPENT all that began are counted, some cut short; after
 * NETCENTRAL_CANCELLED, those that ended. */
netcentral_status nci_walks_from_seeds(netcentral_context *ctx, nci_walks *walks, uint64_t count);

/* Adds walks that carry the mass which the push left unexplored; empty the counts after pushing.
 * After any other status than NETCENTRAL_OK they are empty. */
netcentral_status nci_walks_from_residuals(netcentral_context *ctx, nci_walks *walks,
                                           uint64_t count);

/* What one visit adds to a score. */
static inline double nci_walks_visit_worth(const nci_walks *walks) {
    double share = walks->end_point ? 1 : 1 - walks->push->damping;
    return walks->count ? walks->mass * share / (double)walks->count : 0;
}

static inline uint64_t nci_walks_visits(const nci_walks *walks, size_t node) {
    return node < walks->sum_count ? walks->sums[node].visits : 0;
}

/* The variance of what the walks add to a node's score, from the variation between them. A node
 * without a visit is taken to have had one. Needs at least one walk. */
double nci_walks_variance(const nci_walks *walks, size_t node);

#endif
