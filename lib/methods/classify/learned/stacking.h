/* Learns a model from labels, links and any features, and tests it on held-out labels. */
#ifndef NCI_LEARNED_STACKING_H
#define NCI_LEARNED_STACKING_H

#include "methods/classify/learned/model.h"
#include "numeric/conditional_logit.h"

typedef struct nci_stacking_request {
    const nci_rows *rows;               /* undirected */
    const nci_feature_matrix *features; /* or NULL */
    nci_examples examples;
    size_t fold_count; /* the folds that are held out, from the first on */
    bool every_label;  /* learn from all labels and hold out all, however many there are */
    uint64_t seed;

    /* Optional. Makes each node's beliefs from the labels outside a fold, by another method. */
    netcentral_status (*diffuse)(netcentral_context *ctx, void *user, size_t fold,
                                 nci_matrix *beliefs);
    void *user;
} nci_stacking_request;

/* Zeroed, it is empty. It must not move. */
typedef struct nci_stacking {
    nci_stacking_request request;
    nci_neighbors neighbors;
    nci_examples sampled; /* those that the regressions see */
    nci_design design;
    nci_model model;

    /* The sampled examples that were held out, fold after fold. */
    nci_example *held;
    size_t held_count;
    nci_matrix held_probabilities;

    size_t expert_count;
    float *held_scores;            /* by held example, class and expert */
    double shares[NCI_MOST_TERMS]; /* by expert */
} nci_stacking;

/* Finds the shares, and the probabilities of the held-out examples. Free the stacking whether or
 * not this succeeds. */
netcentral_status nci_stacking_validate(netcentral_context *ctx, nci_stacking *stacking,
                                        const nci_stacking_request *request);

/* Then makes the model from all examples, and hands it over. That may revise the held-out
 * probabilities. `priors` are shares by class, or NULL. */
netcentral_status nci_stacking_finish(netcentral_context *ctx, nci_stacking *stacking,
                                      const double *priors, nci_model *model);
void nci_stacking_free(nci_stacking *stacking);

#endif
