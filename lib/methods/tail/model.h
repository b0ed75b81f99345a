/* A graph's degrees by rank, from those that are known and a tail that supplies the rest. */
#ifndef NCI_TAIL_MODEL_H
#define NCI_TAIL_MODEL_H

#include "base/histogram.h"
#include "base/options.h"

#include <netcentral/result.h>

enum { NCI_BENT, NCI_STRAIGHT };

typedef struct nci_model_config {
    int extrapolation;
    uint64_t nodes, order;
    double xi, scale, mean_degree, found;
} nci_model_config;

extern const nci_option nci_model_options[];

/* Nodes of neighbouring ranks and nearly the same degree. */
typedef struct nci_class {
    double degree, mass;
    bool tied; /* they are known to have the very same */
} nci_class;

typedef struct nci_model {
    nci_class *classes; /* falling; a few hundred, however large the graph */
    size_t count, capacity;
    double nodes;
    double linked, volume; /* the nodes in the classes, and the sum of their degrees */
    double xi;             /* NaN if nothing was extrapolated */
} nci_model;

/* The histogram is sorted. Each of the ranks up to `fine` gets a class of its own. Free the
 * classes whether or not this succeeds. */
netcentral_status nci_model_build(netcentral_context *ctx, const nci_histogram *known,
                                  const nci_model_config *config, double fine, nci_model *model);

/* The degree of a rank, from 1, interpolated between the classes; 0 beyond them. */
double nci_model_degree_at(const nci_model *model, double rank);

/* Sets the scalars that describe the model. */
void nci_model_report(netcentral_context *ctx, const nci_model *model, netcentral_result *result);

/* The degree of a rank if size * x^(-1/xi) nodes are above x. For rank 1 it is the median. */
static inline double nci_pareto_degree(double size, double xi, double rank) {
    return pow(size / fmax(rank - 1, M_LN2), xi);
}

/* The nearest count to a number that is not negative. */
static inline uint64_t nci_whole(double x) {
    return (uint64_t)fmin(round(x), 0x1p63);
}

#endif
