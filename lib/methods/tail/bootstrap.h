/* The double bootstrap, which chooses each estimator's threshold.
 *
 * The threshold of least mean squared error moves with the sample size n as a power of n. So if
 * resamples of the sizes n1 and n2 = n1^2 / n have their best at k1 and k2, the data has its own at
 * k1^2 / k2 times a known factor (Danielsson, de Haan, Peng and de Vries 2001; Voitalov, van der
 * Hoorn, van der Hofstad and Krioukov 2019). */
#ifndef NCI_TAIL_BOOTSTRAP_H
#define NCI_TAIL_BOOTSTRAP_H

#include "methods/tail/curve.h"

/* The resamples come in batches, which show how firm the choice is. */
enum { NCI_BATCHES = 5, NCI_ALL_BATCHES = NCI_BATCHES };

/* Fewer observations above a threshold are never chosen. */
enum { NCI_LEAST_ORDER = 8 };

typedef struct nci_bootstrap {
    const nci_curve *curve;
    nci_estimates *points; /* of the data itself */
    struct nci_resample_sums *sums;
    uint64_t resamples, seed;
} nci_bootstrap;

/* Free it whether or not this succeeds. */
netcentral_status nci_bootstrap_run(netcentral_context *ctx, nci_bootstrap *bootstrap,
                                    const nci_curve *curve, uint64_t resamples, uint64_t seed);
void nci_bootstrap_free(nci_bootstrap *bootstrap);

/* The bin of the best threshold by one batch or by all. A choice with k2 > k1 is a false minimum:
 * the search is tried again a bounded number of times, each time with more of the top ruled out.
 * The first try is number 0. SIZE_MAX if the estimator is defined nowhere. */
size_t nci_bootstrap_choose(const nci_bootstrap *bootstrap, int estimator, size_t batch,
                            int first_try);

/* The standard error of an estimate at a fixed threshold. */
double nci_bootstrap_error(const nci_bootstrap *bootstrap, int estimator, size_t bin);

#endif
