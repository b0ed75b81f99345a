/* The sweep: orders the nodes of a push by PageRank over degree, and picks the best prefix. */
#ifndef NCI_COMMUNITY_SWEEP_H
#define NCI_COMMUNITY_SWEEP_H

#include "methods/community/volume.h"
#include "table/ranking.h"

#define NCI_GOOD_CONDUCTANCE 0.25 /* below which no more work is spent on a community */

/* Zero it and set the first group of fields. */
typedef struct nci_sweep {
    nci_push *push;
    size_t seed_count; /* the seeds are the push's first nodes */
    uint64_t max_size;

    nci_ranking order; /* the push's nodes whose rows were read in full, the seeds first */
    size_t size;       /* of the best prefix */
    double cut, volume;
    bool enclosed; /* longer prefixes were clearly worse */
    bool smoothed; /* the scores are averages over neighbours */

    double read_volume; /* of all nodes that were pushed */
    size_t read_count;
    nci_volume total;
    struct nci_sweep_step *steps;
    uint32_t *positions; /* by node of the push: its place in the order, or NCI_NONE */
    double *scores;      /* by node of the push, while they are averaged */
    size_t step_capacity, position_capacity, score_capacity;
} nci_sweep;

void nci_sweep_free(nci_sweep *sweep);

/* The seeds' rows must have been read in full. After NETCENTRAL_CANCELLED its answer stands. */
netcentral_status nci_sweep_run(netcentral_context *ctx, nci_sweep *sweep);

/* After the last run: sweeps smoothed scores too if that may help, and keeps the better answer. */
netcentral_status nci_sweep_smooth(netcentral_context *ctx, nci_sweep *sweep);

/* That of the best prefix; NaN if it or the rest has no volume. Unless *certain, the volume of the
 * rest is not known, and this is the lower bound cut / volume. */
double nci_sweep_conductance(const nci_sweep *sweep, bool *certain);

#endif
