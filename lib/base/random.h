/* Random streams (SplitMix64), keyed by work item so that threads cannot change a result. */
#ifndef NCI_BASE_RANDOM_H
#define NCI_BASE_RANDOM_H

#include "os/cpu.h"

typedef struct nci_random {
    uint64_t state;
} nci_random;

/* A bijection that spreads each bit over all; also the hash of an id. */
static inline uint64_t nci_mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}

static inline uint64_t nci_random_bits(nci_random *random) {
    return nci_mix(random->state += 0x9e3779b97f4a7c15U);
}

static inline nci_random nci_random_stream(uint64_t seed, uint64_t item) {
    nci_random by_seed = {seed};
    return (nci_random){nci_mix(nci_random_bits(&by_seed) + nci_mix(item))};
}

/* Uniform below `bound`, with a bias of at most bound / 2^64. */
static inline uint64_t nci_random_below(nci_random *random, uint64_t bound) {
    return nci_multiply_high(nci_random_bits(random), bound);
}

/* Number `i` of `count` rising draws below `total`, one from each of as many equal strides. Unlike
 * every n-th number, they cannot fall in step with a pattern in the ids. */
static inline uint64_t nci_stratified_draw(uint64_t i, uint64_t count, uint64_t total) {
    if (count == total)
        return i;
    uint64_t first = i * total / count;
    return first + nci_multiply_high(nci_mix(i + 1), (i + 1) * total / count - first);
}

/* Uniform strictly between 0 and 1, so that its logarithm is finite. */
static inline double nci_random_unit(nci_random *random) {
    return ((double)(int64_t)(nci_random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

#endif
