/* XXH64: four independent lanes of multiply and rotate, which keep up with memory without any
 * special instruction, and which every language has a library for. */
#include "storage/checksum.h"

#include <string.h>

static const uint64_t P1 = 0x9e3779b185ebca87U, P2 = 0xc2b2ae3d27d4eb4fU, P3 = 0x165667b19e3779f9U,
                      P4 = 0x85ebca77c2b2ae63U, P5 = 0x27d4eb2f165667c5U;

static uint64_t rotate(uint64_t x, int bits) {
    return x << bits | x >> (64 - bits);
}

static uint64_t load(const unsigned char *bytes, size_t size) {
    uint64_t value = 0;
    memcpy(&value, bytes, size);
    return value;
}

static uint64_t absorb(uint64_t lane, uint64_t word) {
    return rotate(lane + word * P2, 31) * P1;
}

static uint64_t hash_stripes(const unsigned char *next, size_t stripes, uint64_t seed) {
    uint64_t a = seed + P1 + P2, b = seed + P2, c = seed, d = seed - P1;
    for (; stripes > 0; stripes--, next += 32) {
        a = absorb(a, load(next, 8));
        b = absorb(b, load(next + 8, 8));
        c = absorb(c, load(next + 16, 8));
        d = absorb(d, load(next + 24, 8));
    }
    uint64_t hash = rotate(a, 1) + rotate(b, 7) + rotate(c, 12) + rotate(d, 18);
    const uint64_t lanes[] = {a, b, c, d};
    for (int i = 0; i < 4; i++)
        hash = (hash ^ absorb(0, lanes[i])) * P1 + P4;
    return hash;
}

uint64_t nci_checksum(const void *bytes, size_t size, uint64_t seed) {
    const unsigned char *all = bytes;
    uint64_t hash = (size >= 32 ? hash_stripes(all, size / 32, seed) : seed + P5) + size;
    size_t at = size - size % 32;
    for (; size - at >= 8; at += 8)
        hash = rotate(hash ^ absorb(0, load(all + at, 8)), 27) * P1 + P4;
    for (; size - at >= 4; at += 4)
        hash = rotate(hash ^ load(all + at, 4) * P1, 23) * P2 + P3;
    for (; at < size; at++)
        hash = rotate(hash ^ all[at] * P5, 11) * P1;
    hash = (hash ^ hash >> 33) * P2;
    hash = (hash ^ hash >> 29) * P3;
    return hash ^ hash >> 32;
}
