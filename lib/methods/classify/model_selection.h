/* Choosing the setting that the user left open. */
#ifndef NCI_CLASSIFY_MODEL_SELECTION_H
#define NCI_CLASSIFY_MODEL_SELECTION_H

#include "methods/classify/prediction.h"

/* What the user fixed: NaN and NCI_AUTO stand for open. */
typedef struct nci_setting_overrides {
    double sigma, alpha;
    int balance, consensus;
    uint64_t seed;
} nci_setting_overrides;

typedef struct nci_choice {
    nci_setting setting;
    const char *reason; /* "options", "default", "held-out labels" or "modularity" */
    uint64_t held_out;
    double held_out_accuracy; /* of the linear step and the vote, without priors */
} nci_choice;

/* The choice without any evidence. */
nci_choice nci_first_choice(const nci_setting_overrides *overrides);

/* Starts from that, and moves only if the evidence is clear. `labels` rise by id. After
 * NETCENTRAL_CANCELLED, `partial` may hold a prediction, which the caller frees. */
netcentral_status nci_select_model(netcentral_context *ctx, nci_propagator *propagator,
                                   const nci_setting_overrides *overrides, const nci_label *labels,
                                   size_t count, uint32_t class_count, nci_choice *choice,
                                   nci_prediction *partial);

#endif
