/* What depends on the processor: which vector code may run, byte order, wide products.
 * NETCENTRAL_SIMD=portable or avx2 in the environment caps the vector code. */
#ifndef NCI_OS_CPU_H
#define NCI_OS_CPU_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__) && defined(__GNUC__)
#define NCI_X86 1
#else
#define NCI_X86 0
#endif

typedef enum nci_cpu { NCI_CPU_PORTABLE, NCI_CPU_AVX2, NCI_CPU_AVX512 } nci_cpu;

static inline nci_cpu nci_cpu_level(void) {
#if NCI_X86
    const char *cap = getenv("NETCENTRAL_SIMD");
    if (!__builtin_cpu_supports("avx2") || (cap && strcmp(cap, "portable") == 0))
        return NCI_CPU_PORTABLE;
    if (!__builtin_cpu_supports("avx512f") || (cap && strcmp(cap, "avx2") == 0))
        return NCI_CPU_AVX2;
    return NCI_CPU_AVX512;
#else
    return NCI_CPU_PORTABLE;
#endif
}

static inline bool nci_cpu_has_fma(void) {
#if NCI_X86
    return __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

/* Eight bytes at any alignment, of which the first is the lowest. */
static inline uint64_t nci_load_little_endian(const void *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

/* The high half of the 128-bit product. */
static inline uint64_t nci_multiply_high(uint64_t a, uint64_t b) {
#ifdef __SIZEOF_INT128__
    return (uint64_t)((__extension__(unsigned __int128) a * b) >> 64);
#else
    uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
    return a1 * b1 + (middle >> 32) + (((uint32_t)middle + a0 * b1) >> 32);
#endif
}

#endif
