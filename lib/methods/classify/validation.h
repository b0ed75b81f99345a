/* What became of the held-out labels. Every process of a cluster has all of it. */
#ifndef NCI_CLASSIFY_VALIDATION_H
#define NCI_CLASSIFY_VALIDATION_H

#include "methods/classify/folds.h"

/* How a node's confidence and its degree compare with those of others, each from -1/2 to 1/2. */
enum { NCI_STANDINGS = 2, NCI_QUANTILES = 64 };

typedef struct nci_held_out {
    uint64_t id;
    uint32_t given, predicted;
    float given_probability, predicted_probability;
    double weight; /* how many unlabelled nodes it stands for; 1 on average */

    /* After a diffusion. */
    float standings[NCI_STANDINGS];
    uint32_t rank; /* of the given class, as nci_prediction_rank has it */
} nci_held_out;

/* Zeroed, it is empty. */
typedef struct nci_validation {
    size_t label_count;
    size_t folds;  /* that were held out, from the first on */
    bool complete; /* of the labels that can be held out, none was passed over */

    /* Fold after fold, and by id in each. A label that no other reached is left out. */
    nci_held_out *held;
    size_t count;

    uint64_t *sample; /* unlabelled nodes, by id */
    size_t sample_count;
    uint32_t *sample_classes; /* after a diffusion: by fold, and then as the sample */
    double changed;           /* and the share of those that differ from the answer's */
} nci_validation;

/* Empties it, and draws the sample. Free it whether or not this succeeds. */
netcentral_status nci_validation_start(netcentral_context *ctx, nci_validation *validation,
                                       const nci_folds *folds);
void nci_validation_free(nci_validation *validation);

/* Adds the next fold, from the ranked trial that has just held it out. */
netcentral_status nci_validation_record(netcentral_context *ctx, nci_validation *validation,
                                        const nci_folds *folds);

/* A prediction at the nodes of the sample. */
typedef struct nci_glimpse {
    uint32_t *classes;
    float quantiles[NCI_STANDINGS][NCI_QUANTILES]; /* over those that have a class */
} nci_glimpse;

/* `glimpse->classes` must have room for the sample. Collective. */
netcentral_status nci_take_glimpse(netcentral_context *ctx, const nci_validation *validation,
                                   const nci_system *system, const nci_prediction *prediction,
                                   nci_glimpse *glimpse);

void nci_glimpse_standings(const nci_glimpse *glimpse, const nci_system *system,
                           const nci_prediction *prediction, size_t v, float *standings);

#endif
