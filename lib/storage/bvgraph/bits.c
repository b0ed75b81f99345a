#include "storage/bvgraph/bits.h"

/* At least the next 57 bits, from the end at which the stream starts a number. */
static uint64_t peek(const nci_bits *bits) {
    unsigned char padded[8] = {0};
    uint64_t first = bits->at / 8;
    if (first + 8 <= bits->size)
        memcpy(padded, bits->bytes + first, 8);
    else if (first < bits->size)
        memcpy(padded, bits->bytes + first, (size_t)(bits->size - first));
    uint64_t word = nci_load_big_endian(padded);
    return bits->little ? __builtin_bswap64(word) >> bits->at % 8 : word << bits->at % 8;
}

static uint64_t fail(nci_bits *bits) {
    bits->failed = true;
    return 0;
}

static uint64_t take(nci_bits *bits, uint64_t count) {
    if (count == 0 || count > NCI_CODE_BITS)
        return count ? fail(bits) : 0;
    uint64_t word = peek(bits);
    bits->at += count;
    return bits->little ? word & (((uint64_t)1 << count) - 1) : word >> (64 - count);
}

uint64_t nci_bits_take(nci_bits *bits, unsigned count) {
    if (count <= NCI_CODE_BITS)
        return take(bits, count);
    uint64_t first = take(bits, count - 32), second = take(bits, 32);
    return bits->little ? second << (count - 32) | first : first << 32 | second;
}

static uint64_t unary(nci_bits *bits) {
    for (uint64_t start = bits->at; bits->at / 8 < bits->size; bits->at += NCI_CODE_BITS) {
        uint64_t word = peek(bits);
        if (word != 0) {
            bits->at +=
                (unsigned)(bits->little ? __builtin_ctzll(word) : __builtin_clzll(word)) + 1;
            return bits->at - start - 1;
        }
    }
    return fail(bits);
}

/* x + 1 has a leading one and `width` more bits. */
static uint64_t after_leading_one(nci_bits *bits, uint64_t width) {
    return width < NCI_CODE_BITS ? ((uint64_t)1 << width | take(bits, width)) - 1 : fail(bits);
}

/* One of `bound` values, of which the first are a bit shorter than the rest. */
static uint64_t minimal_binary(nci_bits *bits, uint64_t bound) {
    unsigned width = 63 - (unsigned)__builtin_clzll(bound);
    uint64_t short_ones = ((uint64_t)2 << width) - bound, value = take(bits, width);
    return value < short_ones ? value : (value << 1 | take(bits, 1)) - short_ones;
}

static uint64_t zeta(nci_bits *bits, uint64_t k) {
    uint64_t h = unary(bits);
    if (h >= NCI_CODE_BITS || (h + 1) * k > NCI_CODE_BITS)
        return fail(bits);
    uint64_t least = (uint64_t)1 << h * k;
    return least + minimal_binary(bits, (least << k) - least) - 1;
}

static uint64_t golomb(nci_bits *bits, uint64_t modulus) {
    uint64_t quotient = unary(bits);
    if (quotient >= ((uint64_t)1 << NCI_CODE_BITS) / modulus)
        return fail(bits);
    return quotient * modulus + minimal_binary(bits, modulus);
}

/* Each group starts with a one and gives the width of the next; a zero ends the code. */
static uint64_t omega(nci_bits *bits) {
    uint64_t value = 0;
    while (take(bits, 1) && !bits->failed)
        value = after_leading_one(bits, value + 1);
    return value;
}

/* Three bits at a time, each group after a bit that says whether it is the last. */
static uint64_t nibble(nci_bits *bits) {
    uint64_t value = 0;
    for (int width = 3; width <= NCI_CODE_BITS; width += 3) {
        bool last = take(bits, 1);
        value = value << 3 | take(bits, 3);
        if (last)
            return value;
    }
    return fail(bits);
}

uint64_t nci_bits_read_slowly(nci_bits *bits, nci_code code) {
    switch (code.kind) {
    case NCI_UNARY:
        return unary(bits);
    case NCI_ZETA:
        return zeta(bits, code.k);
    case NCI_DELTA:
        return after_leading_one(bits, zeta(bits, 1));
    case NCI_OMEGA:
        return omega(bits);
    case NCI_PI:
        return after_leading_one(bits, golomb(bits, (uint64_t)1 << code.k));
    case NCI_GOLOMB:
        return golomb(bits, code.k);
    default:
        return nibble(bits);
    }
}
