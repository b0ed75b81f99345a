/* The processor's vector intrinsics. Apart from os/cpu.h, because they are slow to compile. */
#ifndef NCI_OS_SIMD_H
#define NCI_OS_SIMD_H

#include "os/cpu.h"

#if NCI_X86 || defined(__SSE2__)
#include <immintrin.h>
#endif

/* One bit for each '\n' among the next 64 bytes. */
static inline uint64_t nci_find_newlines(const char *text) {
    uint64_t found = 0;
#ifdef __SSE2__
    for (int i = 0; i < 64; i += 16) {
        __m128i equal =
            _mm_cmpeq_epi8(_mm_loadu_si128((const void *)(text + i)), _mm_set1_epi8('\n'));
        found |= (uint64_t)_mm_movemask_epi8(equal) << i;
    }
#else
    for (int i = 0; i < 64; i += 8) {
        uint64_t word = nci_load_little_endian(text + i) ^ 0x0a0a0a0a0a0a0a0a,
                 low = 0x7f7f7f7f7f7f7f7f;
        uint64_t zeros = ~(((word & low) + low) | word | low);
        found |= (zeros * 0x0002040810204081 >> 56) << i;
    }
#endif
    return found;
}

#endif
