/* Each node's best few classes. All that follows a solve works on these, so that its memory does
 * not grow with the number of classes. */
#ifndef NCI_CLASSIFY_TOP_CLASSES_H
#define NCI_CLASSIFY_TOP_CLASSES_H

#include "base/parallel.h"
#include "methods/classify/training.h"

enum { NCI_MOST_TOP_CLASSES = 8, NCI_BALLOT_SIZE = 4 };

/* A node's scores are its values times 2^exponent. Far from every label they would underflow. */
typedef struct nci_score_summary {
    double total;   /* over all classes offered */
    float exponent; /* a whole number */
    uint32_t offered;
} nci_score_summary;

typedef struct nci_top_classes {
    size_t node_count, depth;
    nci_score_summary *summaries;
    double *values; /* `depth` per node, falling */
    uint32_t *classes;
} nci_top_classes;

/* Free the top classes whether or not this succeeds. */
netcentral_status nci_top_classes_init(netcentral_context *ctx, nci_top_classes *top,
                                       size_t node_count, size_t depth);
void nci_top_classes_free(nci_top_classes *top);

static inline size_t nci_top_classes_held(const nci_top_classes *top, size_t v) {
    return NCI_MIN(top->summaries[v].offered, top->depth);
}

/* Prepares a node for values with this exponent, and returns what to multiply them by. */
double nci_top_classes_align(const nci_top_classes *top, size_t v, double exponent);

/* Offers a class that the node has not been offered yet. Ties go to the earlier. */
static inline void nci_top_classes_offer(const nci_top_classes *top, size_t v, uint32_t class_index,
                                         double value) {
    double *values = top->values + v * top->depth;
    uint32_t *classes = top->classes + v * top->depth;
    size_t at = nci_top_classes_held(top, v);
    top->summaries[v].offered++;
    top->summaries[v].total += value;
    for (; at > 0 && values[at - 1] < value; at--)
        if (at < top->depth)
            values[at] = values[at - 1], classes[at] = classes[at - 1];
    if (at < top->depth)
        values[at] = value, classes[at] = class_index;
}

/* Adds to a class, whether or not it was offered. */
void nci_top_classes_add(const nci_top_classes *top, size_t v, uint32_t class_index, double value);

/* A node's best classes in half a cache line. Unused places hold `none`, which is the number of
 * classes, and 0: an array by class with one spare slot can add all four without a branch. */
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
nci_ballot nci_ballot_softmax(const nci_ballot *ballot, uint32_t none, const float *bias,
                              float sharpness);

#endif
