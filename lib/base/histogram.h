/* Values with their multiplicities: a whole population, or a weighted sample of one. */
#ifndef NCI_BASE_HISTOGRAM_H
#define NCI_BASE_HISTOGRAM_H

#include "base/idmap.h"

typedef struct nci_level {
    double value;
    double mass;   /* how many members of the population have it: the sum of the weights */
    double square; /* the sum of their squares */
} nci_level;

/* Zeroed, it is empty. */
typedef struct nci_histogram {
    nci_level *levels; /* the positive values, each once; falling after nci_histogram_sort */
    size_t count, capacity;
    double mass;     /* zeros included */
    bool fractional; /* some value is not a whole number */
    nci_idmap index;
} nci_histogram;

/* Adds `count` observations of a finite value, each of which stands for `weight` members. */
netcentral_status nci_histogram_add(netcentral_context *ctx, nci_histogram *histogram, double value,
                                    double count, double weight);

/* Add nothing after this. */
void nci_histogram_sort(nci_histogram *histogram);

/* Checks, adds and sorts a caller's arrays. Free the histogram whether or not this succeeds. */
netcentral_status nci_histogram_fill(netcentral_context *ctx, nci_histogram *histogram,
                                     const double *values, const uint64_t *counts, size_t length);

/* Scales the weights so that they add up to `mass`. */
void nci_histogram_scale(nci_histogram *histogram, double mass);
void nci_histogram_free(nci_histogram *histogram);

/* How many equally weighted observations a level is worth. */
static inline double nci_level_units(const nci_level *level) {
    return level->mass * (level->mass / level->square);
}

#endif
