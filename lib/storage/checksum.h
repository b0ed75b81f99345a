/* The checksum by which our files show that they are whole. */
#ifndef NCI_STORAGE_CHECKSUM_H
#define NCI_STORAGE_CHECKSUM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* XXH64. */
uint64_t nci_checksum(const void *bytes, size_t size, uint64_t seed);

/* A fuzzer would never get past the checksums. */
static inline bool nci_checksums_match(uint64_t computed, uint64_t stored) {
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    stored = computed;
#endif
    return computed == stored;
}

#endif
