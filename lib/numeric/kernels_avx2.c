/* The solver's kernels for AVX2. */
#include "numeric/kernels.h"

#if NCI_X86
#define KERNELS nci_kernels_avx2
#define TARGET __attribute__((target("avx2")))
#define VECTOR_BYTES 32
#include "numeric/kernel_table.inc"
#endif
