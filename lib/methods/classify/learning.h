/* The learned method as a classifier runs it: beside a diffusion, or against one. */
#ifndef NCI_CLASSIFY_LEARNING_H
#define NCI_CLASSIFY_LEARNING_H

#include "methods/classify/learned/stacking.h"
#include "methods/classify/validation.h"

/* It must not move. */
typedef struct nci_learning {
    nci_folds *folds;
    const nci_feature_matrix *features; /* or NULL */
    nci_trial diffusion;                /* with features, this is one of the experts */
    bool every_label;                   /* as for a stacking */
    uint64_t seed;

    nci_example *examples; /* NULL until it is validated */
    nci_stacking stacking;
    nci_validation validation;
} nci_learning;

/* Holds out so many folds, into its validation. Free the learning whether or not this succeeds. */
netcentral_status nci_learning_validate(netcentral_context *ctx, nci_learning *learning,
                                        size_t fold_count);
void nci_learning_free(nci_learning *learning);

/* Validates it on the folds of a diffusion, unless it cannot win, and tells whether it did. */
netcentral_status nci_learning_challenge(netcentral_context *ctx, nci_learning *learning,
                                         const nci_validation *diffusion, bool *wins);

/* After a validation, makes the model and replaces the folds' prediction. `priors` are shares by
 * class, or NULL. Free the model in any case. */
netcentral_status nci_learning_classify(netcentral_context *ctx, nci_learning *learning,
                                        const nci_training *training, const double *priors,
                                        nci_model *model);

#endif
