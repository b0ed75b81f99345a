#include "numeric/matrix.h"

#include "os/cpu.h"

#define UNROLLED _Pragma("GCC unroll 8")

/* How many arcs ahead a row is asked for. */
enum { ARCS_AHEAD = 24 };

#define VARIANT(name) name##_portable
#define TARGET
#define WIDTH 4
#include "numeric/matrix_variant.inc"

#if NCI_X86
#define VARIANT(name) name##_avx2
#define TARGET __attribute__((target("avx2")))
#define WIDTH 8
#include "numeric/matrix_variant.inc"
#endif

const nci_matrix_kernels *nci_matrix_kernels_choose(void) {
#if NCI_X86
    if (nci_cpu_level() != NCI_CPU_PORTABLE)
        return &kernels_avx2;
#endif
    return &kernels_portable;
}
