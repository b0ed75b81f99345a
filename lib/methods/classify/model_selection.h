/* Choosing the setting that the user left open. */
#ifndef NCI_CLASSIFY_MODEL_SELECTION_H
#define NCI_CLASSIFY_MODEL_SELECTION_H

#include "methods/classify/validation.h"

/* What the user fixed: NaN and NCI_AUTO stand for open. */
typedef struct nci_setting_overrides {
    double sigma, alpha;
    int balance, consensus;
} nci_setting_overrides;

typedef struct nci_choice {
    nci_setting setting;
    const char *reason; /* "options", "default", "features", "held-out labels" or "modularity" */
    uint64_t held_out;
    double held_out_accuracy; /* of the linear step and the vote, without priors */
    bool replaced;            /* the setting is not the first candidate */
    bool learned; /* the learned method gives the answer; with features the setting is part of it */
} nci_choice;

/* The choice without any evidence. */
nci_choice nci_first_choice(const nci_setting_overrides *overrides);

/* Starts from that, and moves only if the evidence is clear. The folds that it holds out from the
 * first candidate go to `first`, which must be started and empty. */
netcentral_status nci_select_model(netcentral_context *ctx, nci_folds *folds,
                                   const nci_setting_overrides *overrides, nci_validation *first,
                                   nci_choice *choice);

#endif
