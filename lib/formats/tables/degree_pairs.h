/* Tells a histogram of degrees from a list of nodes with their degrees, by the numbers alone. */
#ifndef NCI_FORMATS_TABLES_DEGREE_PAIRS_H
#define NCI_FORMATS_TABLES_DEGREE_PAIRS_H

#include <stddef.h>
#include <stdint.h>

typedef struct nci_number_pair {
    double first, second; /* finite */
    uint64_t line;
} nci_number_pair;

typedef enum nci_pair_shape {
    NCI_UNKNOWN_PAIRS,
    NCI_HISTOGRAM,
    NCI_LIKELY_HISTOGRAM,
    NCI_COUNTS_FIRST, /* a histogram as `uniq -c` writes it */
    NCI_NODE_DEGREES,
    NCI_LIKELY_NODE_DEGREES
} nci_pair_shape;

/* There is at least one pair. It reorders them. */
nci_pair_shape nci_shape_of_pairs(nci_number_pair *pairs, size_t count);

#endif
