/* Each node's best few classes. All that follows a solve works on these, so that its memory does
 * not grow with the number of classes. */
#ifndef NCI_CLASSIFY_TOP_CLASSES_H
#define NCI_CLASSIFY_TOP_CLASSES_H

#include "methods/classify/seeds.h"

enum { NCI_MOST_LEADERS = 8, NCI_BALLOT_SIZE = 4 };

/* A node's scores are its values times 2^level. Far from every label they would underflow. */
typedef struct nci_standing {
    double total;   /* over all classes offered */
    float exponent; /* a whole number */
    uint32_t offered;
} nci_standing;

typedef struct nci_leaders {
    size_t node_count, depth;
    nci_standing *standings;
    double *values; /* `depth` per node, falling */
    uint32_t *classes;
} nci_leaders;

/* Free the leaders whether or not this succeeds. */
netcentral_status nci_leaders_init(netcentral_context *ctx, nci_leaders *leaders, size_t node_count,
                                   size_t depth);
void nci_leaders_free(nci_leaders *leaders);

static inline size_t nci_leaders_held(const nci_leaders *leaders, size_t v) {
    return NCI_MIN(leaders->standings[v].offered, leaders->depth);
}

/* Prepares a node for values at this level, and returns what to multiply them by. */
double nci_leaders_align(const nci_leaders *leaders, size_t v, double exponent);

/* Offers a class that the node has not been offered yet. Ties go to the earlier. */
static inline void nci_leaders_offer(const nci_leaders *leaders, size_t v, uint32_t class_index,
                                     double value) {
    double *values = leaders->values + v * leaders->depth;
    uint32_t *classes = leaders->classes + v * leaders->depth;
    size_t at = nci_leaders_held(leaders, v);
    leaders->standings[v].offered++;
    leaders->standings[v].total += value;
    for (; at > 0 && values[at - 1] < value; at--)
        if (at < leaders->depth)
            values[at] = values[at - 1], classes[at] = classes[at - 1];
    if (at < leaders->depth)
        values[at] = value, classes[at] = class_index;
}

/* Adds to a class, whether or not it was offered. */
void nci_leaders_add(const nci_leaders *leaders, size_t v, uint32_t class_index, double value);

/* A node's best classes in half a cache line. Unused places hold `none`, which is the number of
 * classes, and 0: a tally with one spare slot can add all four without a branch. */
typedef struct nci_ballot {
    uint32_t classes[NCI_BALLOT_SIZE];
    float values[NCI_BALLOT_SIZE];
} nci_ballot;

static inline nci_ballot nci_ballot_blank(uint32_t none) {
    return (nci_ballot){{none, none, none, none}, {0}};
}

/* Keeps the places in falling order of value plus bias. `bias` has a spare slot too. */
static inline void nci_ballot_offer(nci_ballot *ballot, uint32_t none, const float *bias,
                                    uint32_t class_index, float value) {
    size_t at = NCI_BALLOT_SIZE;
    for (; at > 0 &&
           (ballot->classes[at - 1] == none ||
            ballot->values[at - 1] + bias[ballot->classes[at - 1]] < value + bias[class_index]);
         at--)
        if (at < NCI_BALLOT_SIZE)
            ballot->classes[at] = ballot->classes[at - 1],
            ballot->values[at] = ballot->values[at - 1];
    if (at < NCI_BALLOT_SIZE)
        ballot->classes[at] = class_index, ballot->values[at] = value;
}

/* Turns values plus bias into shares that sum to 1, the largest first: a soft maximum. */
nci_ballot nci_ballot_sharpen(const nci_ballot *ballot, uint32_t none, const float *bias,
                              float sharpness);

/* Runs `visit` on runs of nodes, on all threads. It is brief, and a cancel does not stop it: so an
 * interrupted solve still yields rows. */
typedef void (*nci_span_fn)(void *job, size_t first, size_t end);
netcentral_status nci_each_span(netcentral_context *ctx, size_t count, nci_span_fn visit,
                                void *job);

#endif
