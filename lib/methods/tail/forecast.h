/* How much of the top k a search will find, given the degrees by rank. */
#ifndef NCI_TAIL_FORECAST_H
#define NCI_TAIL_FORECAST_H

#include "methods/tail/degree_sequence.h"

typedef struct nci_planned_search {
    const nci_degree_sequence *sequence;
    double k;       /* at most the nodes that have links */
    double sources; /* the nodes that a two-stage search draws from */
    double alpha;   /* of the walk */
    double target;  /* the recall for which to find `largest_k`; 0 saves that work */
} nci_planned_search;

typedef struct nci_forecast {
    double recall, first_error;
    double largest_k; /* whose recall reaches the target, not rounded; 0 if none does */
} nci_forecast;

/* Reads n1 uniform lists and looks up the n2 nodes with most hits. A node of degree d has
 * Poisson(n1 d / N) hits; it is found if they reach the count that n2 nodes are expected to reach,
 * ties shared. */
nci_forecast nci_forecast_cutoff(const nci_planned_search *search, double n1, double n2);

/* The same by the formula of Avrachenkov, Litvak, Ostroumova Prokhorenkova and Suyargulova: found
 * if it has more than one hit, and more than the node of rank n2. */
nci_forecast nci_forecast_proxy(const nci_planned_search *search, double n1, double n2);

/* The walk with uniform jumps, after so many independent samples of its stationary law. */
nci_forecast nci_forecast_walk(const nci_planned_search *search, double samples);

/* Its expected steps to a node of this degree from anywhere, and from there back to it. */
double nci_walk_hitting_time(const nci_planned_search *search, double degree);
double nci_walk_return_time(const nci_planned_search *search, double degree);

#endif
