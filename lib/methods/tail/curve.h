/* The three estimators of xi as functions of the threshold.
 *
 * All three are sums of smooth functions of rank and log value, so neighbouring ranks can share a
 * bin. The top ranks get one each and the others widen geometrically: a few hundred bins hold any
 * number of values, and a resample is one count per bin. */
#ifndef NCI_TAIL_CURVE_H
#define NCI_TAIL_CURVE_H

#include "base/histogram.h"

enum { NCI_HILL, NCI_MOMENTS, NCI_KERNEL, NCI_ESTIMATORS };

/* Logarithms are of values divided by the largest. */
typedef struct nci_bin {
    double units, mass; /* observations, and the members that they stand for */
    double log[3];      /* the mean log value, and its mean square and cube */
    double threshold;   /* the next value below the bin */
    double log_threshold;
    double units_above, mass_above; /* above that threshold: this bin and all before it */
} nci_bin;

typedef struct nci_curve {
    nci_bin *bins;
    size_t count;
    double units, mass; /* of all positive values */
} nci_curve;

/* With `smooth`, the copies of each value d are spread evenly from d - 1/2 to d + 1/2, which is
 * what adding uniform noise does on average. The bins end with `limit` units above the threshold,
 * or all but one. Needs a sorted histogram with at least two units. */
netcentral_status nci_curve_build(netcentral_context *ctx, const nci_histogram *histogram,
                                  bool smooth, double limit, nci_curve *curve);

typedef struct nci_estimates {
    double xi[NCI_ESTIMATORS]; /* not finite where an estimator is undefined */

    /* The difference from a sibling estimator. It tends to 0 with a bias and a variance that are
     * proportional to the estimator's own, so its mean square shows the best threshold. */
    double gap[NCI_ESTIMATORS];
} nci_estimates;

/* The estimates at every bin's threshold, in one pass, if bin b had the mass masses[b]. */
void nci_curve_trace(const nci_curve *curve, const double *masses, nci_estimates *points);

/* The bin whose threshold has the mass above it that is nearest to this. */
size_t nci_curve_find(const nci_curve *curve, double mass);

#endif
