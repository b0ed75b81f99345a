/* The solver's kernels for AVX-512. */
#include "numeric/kernels.h"

#if NCI_X86
#define KERNELS nci_kernels_avx512
#define TARGET __attribute__((target("avx512f")))
#define VECTOR_BYTES 64
#include "numeric/kernel_table.inc"
#endif
