/* Which vector code may run. NETCENTRAL_SIMD=portable or avx2 in the environment caps it. */
#ifndef NCI_BASE_CPU_H
#define NCI_BASE_CPU_H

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

#endif
