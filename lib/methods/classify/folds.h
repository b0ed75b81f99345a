/* Cross-validation: the labels in folds, and trials that classify without one of them. */
#ifndef NCI_CLASSIFY_FOLDS_H
#define NCI_CLASSIFY_FOLDS_H

#include "methods/classify/learned/examples.h"
#include "methods/classify/prediction.h"

/* What a solve costs. The more that is, the fewer trials are run. */
typedef enum nci_work { NCI_SMALL_WORK, NCI_MEDIUM_WORK, NCI_LARGE_WORK } nci_work;

/* Held-out labels. Fewer than the first give the accuracy to no better than 20 points, and more
 * than the second tell little more. */
enum { NCI_FEW_HELD = 20, NCI_ENOUGH_HELD = 2000 };

typedef struct nci_folds {
    nci_propagator *propagator;
    const nci_label *labels; /* in rising order of id */
    size_t count;
    uint32_t class_count;
    nci_prediction *prediction; /* of the last trial; the caller frees it */

    uint8_t *of_label; /* NCI_FOLDS for a class's only label, which is never held out */
    size_t sizes[NCI_FOLDS];
    nci_label *rest;
    nci_work work;
    bool too_rough; /* a quick, ranked trial did not converge, or many scores drown in its error */
} nci_folds;

/* Fills in the rest from the first five members. Free the folds whether or not this succeeds. */
netcentral_status nci_folds_assign(netcentral_context *ctx, nci_folds *folds, uint64_t seed);
void nci_folds_free(nci_folds *folds);

/* The labels in the first `count` folds. */
size_t nci_folds_held(const nci_folds *folds, size_t count);

/* How many folds hold so many labels, or all that can be held out. */
size_t nci_folds_needed(const nci_folds *folds, size_t wanted);

typedef struct nci_trial {
    nci_setting setting;
    const double *priors;
    const nci_solve_limits *limits; /* NULL for a quick solve */
    bool ranked;                    /* as in a training set */
} nci_trial;

/* Classifies from the labels outside a fold, which may be NCI_NO_FOLD. */
netcentral_status nci_run_trial(netcentral_context *ctx, nci_folds *folds, size_t fold,
                                nci_trial trial);

/* The same with a quick solve as long as that serves, and else with the trial's limits. */
netcentral_status nci_run_sound_trial(netcentral_context *ctx, nci_folds *folds, size_t fold,
                                      nci_trial trial);

/* How many standard deviations one method is ahead of another on the same labels. */
static inline double nci_sign_test(uint64_t wins, uint64_t losses) {
    return ((double)wins - (double)losses) / sqrt((double)(wins + losses + 1));
}

#define NCI_CLEAR_DEVIATIONS 2.5

#endif
