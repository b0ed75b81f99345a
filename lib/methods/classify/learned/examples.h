/* The labels that a model learns from, in folds. */
#ifndef NCI_LEARNED_EXAMPLES_H
#define NCI_LEARNED_EXAMPLES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A label in the fold NCI_FOLDS is never held out. Holding out NCI_NO_FOLD leaves all. */
enum { NCI_FOLDS = 5, NCI_NO_FOLD };

/* Fewer held-out labels say nothing about an answer. */
enum { NCI_FEWEST_HELD = 6 };

/* How classes link is a table of classes by classes, which is learned up to so many. */
enum { NCI_MOST_LINKED_CLASSES = 64 };

typedef struct nci_example {
    uint32_t node, class_index, fold;
} nci_example;

typedef struct nci_examples {
    const nci_example *items;
    size_t count;
    uint32_t class_count;
} nci_examples;

/* Counts by class the examples outside a fold, and returns their number. */
static inline float nci_examples_count(const nci_examples *examples, size_t fold, float *counts) {
    size_t total = 0;
    for (uint32_t c = 0; c < examples->class_count; c++)
        counts[c] = 0;
    for (const nci_example *e = examples->items; e < examples->items + examples->count; e++)
        if (e->fold != fold)
            counts[e->class_index]++, total++;
    return (float)total;
}

/* Labels tell the sizes of the classes, unless they were chosen to be about equally many in each.
 */
static inline bool nci_labels_are_even(double labels, double classes, double largest_class) {
    return labels >= 0.9 * classes * largest_class;
}

#endif
