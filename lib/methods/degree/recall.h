/* Says how likely each row of a sampled list is to be in the true top k, and so what the recall is.
 *
 * A row is right if fewer than k nodes have a larger degree. Those are the rows above it, and the
 * nodes that were missed. A method estimates their number without bias: a find that had a
 * probability of p stands for (1 - p) / p of them. That estimate is taken as a scaled Poisson count
 * with the variance that the sampling gives it. With a weak prior on the share found, this gives
 * the distribution of the number missed, with no model of the degrees. */
#ifndef NCI_DEGREE_RECALL_H
#define NCI_DEGREE_RECALL_H

#include "base/context.h"

typedef struct nci_find {
    double degree;
    double hits;     /* for detection.h */
    double missed;   /* the nodes that it stands for beside itself; may be negative */
    bool sampled;    /* it is one of a random sample of the nodes that were not found otherwise */
    double variance; /* what it adds to that of the estimate, if it is not */

    /* The odds against a missed node of the next larger degree being in that sample, and the part
     * of them that the nodes of a group share. */
    double odds_missed, odds_in_groups;

    uint32_t group;      /* the trial that it is due to, from 1; such finds come and go together */
    double group_weight; /* what the estimate owes to that */
    bool given;          /* known beforehand, so it tells nothing of how well the search does */
    bool late;           /* found in the last part of the search */
} nci_find;

typedef struct nci_finds {
    nci_find *items; /* by falling degree */
    size_t count;
    double trials;
    double unknown;       /* how many nodes have a degree that is not known; may be infinite */
    double rate_variance; /* relative, if the rate of sampling was itself estimated */
    bool dependent;       /* the trials are not uniform and independent */
    bool biased;          /* nor do they name a node in proportion to its degree in the long run */
    bool follows_links;   /* so late finds are a sign of more to come */
} nci_finds;

typedef struct nci_recall {
    double estimate, low, high; /* with a 90% interval */
    double target_met;          /* its probability */
} nci_recall;

/* Fills in one probability for each find. The target is a recall, or NaN. It counts as met only if
 * it would be without the help of ties, since a large tie turns on the slightest error. */
netcentral_status nci_finds_recall(netcentral_context *ctx, const nci_finds *finds, uint64_t k,
                                   double target, double *probabilities, nci_recall *recall);

#endif
