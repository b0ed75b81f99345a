/* The training set: labels by node, and the classes that each component holds. */
#ifndef NCI_CLASSIFY_TRAINING_H
#define NCI_CLASSIFY_TRAINING_H

#include "numeric/solver.h"

#include <math.h>

/* One way to classify. */
typedef struct nci_setting {
    double sigma, alpha; /* an alpha of 1 is Poisson learning */
    bool balance;        /* every class propagates the same mass, however many labels it has */
    bool consensus;      /* neighbours then vote, as in consensus.c */
} nci_setting;

/* F = (1 - alpha) D^(1 - sigma) X. Poisson learning's scores are X itself. */
static inline double nci_score_of(nci_setting setting, double degree, double x) {
    return setting.alpha == 1 ? x
                              : (1 - setting.alpha) * pow(degree, 1 - setting.sigma) * fmax(x, 0);
}

typedef struct nci_label {
    uint64_t node; /* its place in the layout, which may be beyond the own nodes */
    uint32_t class_index;
    uint64_t id;
} nci_label;

/* A class within a component, and the sum of d^sigma over its labels there. */
typedef struct nci_class_mass {
    uint32_t component, class_index;
    double mass;
} nci_class_mass;

typedef struct nci_training {
    const nci_label *labels; /* borrowed; in rising order of id */
    size_t count;
    uint32_t class_count;
    nci_setting setting;
    bool ranked; /* the prediction is to keep each node's best classes, as calibration needs */
    double *class_weights; /* by class: the factor on a balanced class's centred score */

    nci_class_mass *masses; /* by component, then class */
    size_t *starts;         /* component c has those from starts[c] up to starts[c + 1] */
} nci_training;

/* Without a system it leaves out the class masses. Free the training set whether or not this
 * succeeds. */
netcentral_status nci_training_init(netcentral_context *ctx, nci_training *training,
                                    const nci_system *system, const nci_label *labels, size_t count,
                                    uint32_t class_count, nci_setting setting);
void nci_training_free(nci_training *training);

/* The masses in a component, which may be NCI_NONE, of the classes from `first` up to `end`. */
const nci_class_mass *nci_training_present(const nci_training *training, uint32_t component,
                                           uint32_t first, uint32_t end, size_t *count);

/* The right-hand sides of those classes, for the caller to free. */
netcentral_status nci_training_right_side(netcentral_context *ctx, const nci_training *training,
                                          const nci_system *system, uint32_t first, uint32_t end,
                                          nci_entry **entries, size_t *count);

#endif
