/* Reads natural numbers in the instantaneous codes of WebGraph.
 *
 * One unaligned load shows at least 57 bits, which hold a whole code of any likely length, so
 * there is no buffer to refill and a reader can start anywhere. Past the end come zeros. A code
 * that runs on there, or whose value passes 2^56, sets `failed`; so sums of values cannot wrap. */
#ifndef NCI_STORAGE_BVGRAPH_BITS_H
#define NCI_STORAGE_BVGRAPH_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef enum nci_code_kind {
    NCI_UNARY,
    NCI_ZETA, /* with k = 1 it is the gamma code */
    NCI_DELTA,
    NCI_OMEGA,
    NCI_PI,
    NCI_GOLOMB,
    NCI_NIBBLE
} nci_code_kind;

typedef struct nci_code {
    nci_code_kind kind;
    uint32_t k;
} nci_code;

#define NCI_GAMMA ((nci_code){NCI_ZETA, 1})

enum { NCI_CODE_BITS = 56 };

typedef struct nci_bits {
    const unsigned char *bytes;
    size_t size;
    uint64_t at;
    bool little; /* each byte, and each number, starts with its lowest bit */
    bool failed;
} nci_bits;

/* Any code, in either order of bits. */
uint64_t nci_bits_read_slowly(nci_bits *bits, nci_code code);

/* A number of `count` bits, at most 64. */
uint64_t nci_bits_take(nci_bits *bits, unsigned count);

static inline bool nci_bits_are_sound(const nci_bits *bits) {
    return !bits->failed && bits->at <= (uint64_t)bits->size * 8;
}

static inline uint64_t nci_load_big_endian(const unsigned char *b) {
    return (uint64_t)b[0] << 56 | (uint64_t)b[1] << 48 | (uint64_t)b[2] << 40 |
           (uint64_t)b[3] << 32 | (uint64_t)b[4] << 24 | (uint64_t)b[5] << 16 |
           (uint64_t)b[6] << 8 | b[7];
}

/* The usual codes in the usual order of bits take one load and no unpredictable branch. A zeta code
 * is h in unary, and then x + 1 in h k + k bits, or in one fewer if it is below 2^(h k + 1). */
static inline uint64_t nci_bits_read(nci_bits *bits, nci_code code) {
    if (code.kind <= NCI_ZETA && !bits->little && bits->at / 8 + 8 <= bits->size) {
        uint64_t word = nci_load_big_endian(bits->bytes + bits->at / 8) << bits->at % 8;
        unsigned h = (unsigned)__builtin_clzll(word | 1), width = (h + 1) * code.k;
        if (code.kind == NCI_UNARY && h < NCI_CODE_BITS) {
            bits->at += h + 1;
            return h;
        }
        if (h + width < NCI_CODE_BITS) {
            uint64_t least = (uint64_t)1 << h * code.k, value = word << (h + 1) >> (64 - width);
            bool is_short = value < 2 * least;
            bits->at += h + 1 + width - is_short;
            return (is_short ? value / 2 + least : value) - 1;
        }
    }
    nci_bits copy = *bits; /* so that the caller's can stay in registers */
    uint64_t value = nci_bits_read_slowly(&copy, code);
    *bits = copy;
    return value;
}

#endif
