/* The steps that follow the linear one: keeping to class sizes, and letting neighbours vote. */
#ifndef NCI_CLASSIFY_CONSENSUS_H
#define NCI_CLASSIFY_CONSENSUS_H

#include "methods/classify/top_classes.h"

/* A ballot's value for a labelled node: no vote or bias outweighs it. */
#define NCI_CERTAIN 1e3F

/* Arrays by class have a spare slot for `none`. */
typedef struct nci_assembly {
    const nci_seeds *seeds;
    const nci_layout *layout;
    size_t node_count;
    uint32_t none;
    const double *priors; /* or NULL */
    float *bias;          /* by class: added to every value, so that sizes meet the priors */
    nci_ballot *evidence; /* what the linear step says */
    nci_ballot *votes;    /* the same, with what the neighbours say */
    nci_ballot *shares;   /* the votes, sharpened; by place */
} nci_assembly;

/* Sets the labelled nodes' ballots. */
void nci_assembly_pin(const nci_assembly *assembly, nci_ballot *ballots);

/* Moves the bias until the sharpened ballots give each class its prior. */
netcentral_status nci_assembly_fit(netcentral_context *ctx, const nci_assembly *assembly,
                                   const nci_ballot *ballots, float sharpness, int steps);

/* Sets the shares from the votes. */
netcentral_status nci_assembly_sharpen(netcentral_context *ctx, nci_assembly *assembly);

/* Runs the rounds of voting, from votes equal to the evidence. */
netcentral_status nci_assembly_vote(netcentral_context *ctx, nci_assembly *assembly,
                                    const nci_rows *rows);

#endif
