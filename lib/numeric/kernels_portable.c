/* The solver's kernels for any processor. */
#include "numeric/kernels.h"

#define KERNELS nci_kernels_portable
#define TARGET
#define VECTOR_BYTES 16
#include "numeric/kernel_table.inc"
