/* The steps that follow the linear one: keeping to class sizes, and letting neighbours vote. */
#ifndef NCI_CLASSIFY_CONSENSUS_H
#define NCI_CLASSIFY_CONSENSUS_H

#include "methods/classify/top_classes.h"

/* A ballot's value for a labelled node: no vote or bias outweighs it. */
#define NCI_CERTAIN 1e3F

/* Arrays by class have a spare slot for `none`. */
typedef struct nci_consensus {
    const nci_training *training;
    const nci_layout *layout;
    size_t node_count;
    uint32_t none;
    const double *priors; /* or NULL */
    float *bias;          /* by class: added to every value, so that sizes meet the priors */
    nci_ballot *evidence; /* from the linear step */
    nci_ballot *votes;    /* the same, plus the neighbours' shares */
    nci_ballot *shares;   /* the votes, sharpened; by place */
} nci_consensus;

/* Sets the labelled nodes' ballots. */
void nci_consensus_pin(const nci_consensus *consensus, nci_ballot *ballots);

/* Moves the bias until the sharpened ballots give each class its prior. */
netcentral_status nci_consensus_fit(netcentral_context *ctx, const nci_consensus *consensus,
                                    const nci_ballot *ballots, float sharpness, int steps);

/* Sets the shares from the votes. */
netcentral_status nci_consensus_sharpen(netcentral_context *ctx, nci_consensus *consensus);

/* Runs the rounds of voting, from votes equal to the evidence. */
netcentral_status nci_consensus_vote(netcentral_context *ctx, nci_consensus *consensus,
                                     const nci_rows *rows);

#endif
