/* The state of the exact method, and one pass over the in-links. An iterate holds each score
 * divided by its node's strength, so an arc costs one load and one add. */
#ifndef NCI_PAGERANK_SWEEP_H
#define NCI_PAGERANK_SWEEP_H

#include "methods/pagerank/transition.h"

enum { NCI_POWER_DEPTH = 6 }; /* passes between extrapolations */

/* Sums over a block or a chunk, merged in order. */
typedef struct nci_power_sums {
    double change, mass, dangling; /* the last is the mass at nodes without out-links */
    double products[NCI_POWER_DEPTH][NCI_POWER_DEPTH];
} nci_power_sums;

typedef struct nci_power {
    const nci_transition *transition;
    size_t n;
    double damping;
    double *restart;                /* NULL if uniform */
    double *y[NCI_POWER_DEPTH + 1]; /* `kept` earlier iterates, and last the latest */
    size_t kept;
    nci_power_sums latest;
    size_t wave_blocks, wave_start;
    bool jacobi; /* the pass uses old scores only */
    double mix[NCI_POWER_DEPTH];
    nci_power_sums *parts;
} nci_power;

/* What turns an entry of an iterate into a score. */
static inline double nci_power_scale(double strength) {
    return strength + (double)(strength == 0);
}

static inline double nci_power_restart_mass(const nci_power *p, const nci_power_sums *iterate) {
    return (1 - p->damping) * iterate->mass + p->damping * iterate->dangling;
}

/* Of the first `count` parts. */
nci_power_sums nci_power_merge(const nci_power *p, size_t count);

/* Replaces the latest iterate, keeps the old one in y[kept], and sets the sums of the new one. A
 * pass that is cut short leaves the latest iterate as it was. */
netcentral_status nci_power_sweep(netcentral_context *ctx, nci_power *p, nci_power_sums *total);

#endif
