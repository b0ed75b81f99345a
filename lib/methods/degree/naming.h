/* What a node of an adaptive search stands for, from the uniform sources that named it.
 *
 * Each names a node of degree d with a probability of d / N, whatever happened before. So its hits
 * from all of them are a Poisson count, whose mean is the node's exposure. At the end of the trials
 * a node with two hits or more is worth b, one with a single hit a share of that, and one with none
 * nothing, where b makes the mean 1. A find counts as the worth that it could expect when it was
 * found. That is a martingale stopped at the find, so its mean is 1 for every node of the graph,
 * however the search chose its way. */
#ifndef NCI_DEGREE_NAMING_H
#define NCI_DEGREE_NAMING_H

#include "methods/degree/recall.h"
#include "methods/degree/state.h"

typedef struct nci_naming {
    double per_link; /* the exposure of a node of degree 1 */
    double single;   /* the share that a single hit is worth */
    double trials;
    bool steady; /* the trials name a node at a steady rate, so the time of a hit can be used */
} nci_naming;

nci_naming nci_naming_measure(netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds);

/* Fills in what a find stands for, if it had that chance of being looked up once it was named. */
void nci_naming_weigh(const nci_naming *law, const nci_node_hits *own, double chance,
                      nci_find *find);

/* The variance of a node's count, if it is looked up with a chance of 1 / odds[0] after one hit,
 * and of 1 / odds[1] after more. */
double nci_naming_variance(const nci_naming *law, double degree, const double odds[2]);

#endif
