/* Sums over arcs that do not depend on their order. Two sets of arcs with equal sums are the same,
 * but for a chance of about 2^-64, so a transpose is checked in one sweep and without memory. */
#ifndef NCI_STORAGE_FINGERPRINT_H
#define NCI_STORAGE_FINGERPRINT_H

#include "base/random.h"

#include <stddef.h>

typedef struct nci_fingerprint {
    uint64_t arcs, loops;
    uint64_t forward, backward; /* fingerprints of the arcs, and of their reverses */
    uint64_t targets;           /* the sum of nci_node_hash over all targets */
    uint64_t one_sided;         /* arcs within one side, if a left count is given */
} nci_fingerprint;

static inline uint64_t nci_node_hash(uint64_t node) {
    return nci_mix(node + 1);
}

/* An arc's fingerprint is the product of two unrelated odd hashes, one for each role, so that a row
 * needs one hash per arc for all three sums. */
static inline uint64_t nci_hash_as_source(uint64_t hash) {
    return hash | 1;
}

static inline uint64_t nci_hash_as_target(uint64_t hash) {
    return hash << 32 | hash >> 32 | 1;
}

static inline void nci_fingerprint_row(nci_fingerprint *fingerprint, uint32_t node,
                                       const uint32_t *targets, size_t count, uint64_t left_count) {
    uint64_t hashes = 0, as_sources = 0, as_targets = 0, loops = 0, left = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t hash = nci_node_hash(targets[i]);
        hashes += hash;
        as_sources += nci_hash_as_source(hash);
        as_targets += nci_hash_as_target(hash);
        loops += targets[i] == node;
        left += targets[i] < left_count;
    }
    fingerprint->arcs += count;
    fingerprint->loops += loops;
    fingerprint->forward += nci_hash_as_source(nci_node_hash(node)) * as_targets;
    fingerprint->backward += nci_hash_as_target(nci_node_hash(node)) * as_sources;
    fingerprint->targets += hashes;
    fingerprint->one_sided += node < left_count ? left : count - left;
}

static inline void nci_fingerprint_merge(nci_fingerprint *sum, const nci_fingerprint *part) {
    sum->arcs += part->arcs;
    sum->loops += part->loops;
    sum->forward += part->forward;
    sum->backward += part->backward;
    sum->targets += part->targets;
    sum->one_sided += part->one_sided;
}

#endif
