/* How far the order of estimated scores can be trusted. Errors are taken to be normal. The numbers
 * of formulas are those of chapter 6 in M. Sokol's thesis (2014). */
#ifndef NCI_PAGERANK_ORDER_H
#define NCI_PAGERANK_ORDER_H

#include "base/context.h"

typedef struct nci_estimate {
    uint64_t id, visits;
    double score, error;
    uint32_t number; /* in the push */
} nci_estimate;

/* The k listed estimates and the runners-up, best first. */
typedef struct nci_order {
    nci_estimate *items;
    size_t k, count;
    double rest;       /* at least the sum of all other scores */
    double missed;     /* nodes expected to belong in the list that are not among the items */
    bool has_missed;   /* that was estimated */
    double covariance; /* of two estimates, over the product of their scores */
    double ties;       /* scores within this share of each other are right in either order */
    bool is_list;      /* the order within the k matters */
} nci_order;

/* The chance that a normal error of this size makes up for a lead. */
double nci_chance_to_overtake(double lead, double error);

/* The expected number of listed nodes that do not belong in the top k. */
double nci_order_false_positives(const nci_order *order);

/* The same, and for a list also the expected number of successive pairs in the wrong order. */
double nci_order_errors(const nci_order *order);

/* A bound on the chance of more than `allowed` errors: (6.15) if that is 0. */
double nci_order_misranking(const nci_order *order, size_t allowed);

/* The approximate number correct, E(M1) of (6.16): k less the mean count of unlisted nodes that
 * pass a listed node. */
double nci_order_relaxed_correct(const nci_order *order);

/* The End Point walks that keep k - E(M1) below `errors`, by Theorem 6.4. NaN without a gap. */
double nci_order_walks_needed(const nci_order *order, double errors);

/* The thesis's stopping rule: all listed nodes but `allowed` have at least `least` visits, and
 * `gap` more than any unlisted node. */
bool nci_order_visits_apart(const nci_order *order, size_t allowed, uint64_t least, uint64_t gap);

#endif
