/* For each point, the nearest others found so far.
 * A list holds the least of all keys ever offered to it, in whatever order they came. So threads
 * may offer freely, and the outcome does not depend on them. */
#ifndef NCI_KNN_NEAREST_H
#define NCI_KNN_NEAREST_H

#include "base/context.h"

#include <math.h>
#include <string.h>

/* From the top: a squared distance, an id and a flag. Keys sort by distance, then by id. */
typedef uint64_t nci_key;

enum { NCI_NEW_KEY = 1 }; /* the flag: every key has it until NN-descent has used it */

static inline nci_key nci_key_make(float distance, uint32_t id) {
    uint32_t bits;
    memcpy(&bits, &distance, sizeof bits);
    return (uint64_t)bits << 33 | (uint64_t)id << 1 | NCI_NEW_KEY;
}

static inline uint32_t nci_key_id(nci_key key) {
    return (uint32_t)(key >> 1);
}

static inline float nci_key_distance(nci_key key) {
    uint32_t bits = (uint32_t)(key >> 33);
    float distance;
    memcpy(&distance, &bits, sizeof distance);
    return distance;
}

/* Fills the end of a list that is not full. */
#define NCI_NO_KEY (nci_key_make(INFINITY, UINT32_MAX) - NCI_NEW_KEY)

typedef struct nci_nearest {
    uint32_t count, width;
    nci_key *keys;           /* `width` for each point, rising */
    _Atomic nci_key *limits; /* each list's last key, with a lock in place of the flag */
} nci_nearest;

/* Empty lists. Free them whether or not this succeeds. */
netcentral_status nci_nearest_init(netcentral_context *ctx, nci_nearest *nearest, uint32_t count,
                                   uint32_t width);
void nci_nearest_free(nci_nearest *nearest);

static inline nci_key *nci_nearest_list(const nci_nearest *nearest, uint32_t point) {
    return nearest->keys + (size_t)point * nearest->width;
}

/* Only keys below this can still enter. Safe while others offer. */
static inline nci_key nci_nearest_limit(const nci_nearest *nearest, uint32_t point) {
    return atomic_load_explicit(&nearest->limits[point], memory_order_relaxed);
}

/* Offers several keys under one lock. */
void nci_nearest_insert(const nci_nearest *nearest, uint32_t point, const nci_key *keys,
                        size_t count);

static inline void nci_nearest_offer(const nci_nearest *nearest, uint32_t point, nci_key key) {
    if (key < nci_nearest_limit(nearest, point))
        nci_nearest_insert(nearest, point, &key, 1);
}

static inline void nci_nearest_offer_pair(const nci_nearest *nearest, uint32_t a, uint32_t b,
                                          float distance) {
    nci_nearest_offer(nearest, a, nci_key_make(distance, b));
    nci_nearest_offer(nearest, b, nci_key_make(distance, a));
}

/* Whether a list has the key, flagged or not. Not while others offer. */
bool nci_nearest_has(const nci_nearest *nearest, uint32_t point, nci_key key);

#endif
