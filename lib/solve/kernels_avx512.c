/* The solver's kernels for AVX-512. */
#include "solve/kernels.h"

#if NCI_X86
#define KERNELS nci_kernels_avx512
#define TARGET __attribute__((target("avx512f")))
#define VECTOR_BYTES 64
#include "solve/kernel_table.inc"
#endif
