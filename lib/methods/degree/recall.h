/* Estimates which share of the true top k a sampled list holds, from the list alone.
 *
 * A node that was found with probability p stands for (1 - p) / p similar nodes that were missed.
 * Going down the list until found and missed make k gives the recall, with no model of the tail.
 * Two things say what p is, and the lower recall counts:
 *  - Sources hit a node in proportion to its degree, and it is known how many of the nodes with so
 *    many hits were looked up. That is exact for uniform sources.
 *  - A search that follows links finds whole regions or misses them, which hits do not show. But
 *    it has not finished while its last look-ups still bring entries. */
#ifndef NCI_DEGREE_RECALL_H
#define NCI_DEGREE_RECALL_H

#include "base/context.h"

enum { NCI_HIT_LEVELS = 128 };

typedef struct nci_find {
    double degree;
    double time; /* when it was found, from 0 to 1 */
    uint32_t hits;
    uint32_t minhash; /* finds that are alike in this were found together */
    bool sure;        /* it would have been found in any case */
} nci_find;

typedef struct nci_finds {
    nci_find *items; /* by falling degree */
    size_t count;
    double found_share[NCI_HIT_LEVELS]; /* by hits, the share that was found; beyond it, all */
    double rate;                        /* the probability that a link is tried; NaN if not known */
    bool follows_links;
} nci_finds;

typedef struct nci_recall {
    double estimate, low, high; /* with a 90% interval */
} nci_recall;

netcentral_status nci_finds_recall(netcentral_context *ctx, const nci_finds *finds, uint64_t k,
                                   nci_recall *recall);

#endif
