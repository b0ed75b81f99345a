/* The solver's kernels for any processor. */
#include "solve/kernels.h"

#define KERNELS nci_kernels_portable
#define TARGET
#define VECTOR_BYTES 16
#include "solve/kernel_table.inc"
