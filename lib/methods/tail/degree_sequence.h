/* A graph's degrees by rank, from those that are known and a tail that supplies the rest. */
#ifndef NCI_TAIL_DEGREE_SEQUENCE_H
#define NCI_TAIL_DEGREE_SEQUENCE_H

#include "base/histogram.h"
#include "base/options.h"

#include <netcentral/result.h>

enum { NCI_BENT, NCI_STRAIGHT };

typedef struct nci_degree_sequence_config {
    int extrapolation;
    uint64_t nodes, order;
    double xi, scale, mean_degree, found;
} nci_degree_sequence_config;

extern const nci_option nci_model_options[];

/* Nodes of neighbouring ranks and nearly the same degree. */
typedef struct nci_degree_group {
    double degree, mass;
    bool tied; /* they are known to have the very same */
} nci_degree_group;

typedef struct nci_degree_sequence {
    nci_degree_group *groups; /* falling; a few hundred, however large the graph */
    size_t count, capacity;
    double nodes;
    double linked, volume; /* the nodes in the groups, and the sum of their degrees */
    double xi;             /* NaN if nothing was extrapolated */
} nci_degree_sequence;

/* The histogram is sorted. Each of the ranks up to `fine` gets a group of its own. Free the
 * groups whether or not this succeeds. */
netcentral_status nci_degree_sequence_build(netcentral_context *ctx, const nci_histogram *known,
                                            const nci_degree_sequence_config *config, double fine,
                                            nci_degree_sequence *sequence);

/* The degree of a rank, from 1, interpolated between the groups; 0 beyond them. */
double nci_degree_sequence_at(const nci_degree_sequence *sequence, double rank);

/* Sets the scalars that describe the sequence. */
void nci_degree_sequence_report(netcentral_context *ctx, const nci_degree_sequence *sequence,
                                netcentral_result *result);

/* The degree of a rank if size * x^(-1/xi) nodes are above x. For rank 1 it is the median. */
static inline double nci_pareto_degree(double size, double xi, double rank) {
    return pow(size / fmax(rank - 1, M_LN2), xi);
}

/* The nearest count to a number that is not negative. */
static inline uint64_t nci_whole(double x) {
    return (uint64_t)fmin(round(x), 0x1p63);
}

#endif
