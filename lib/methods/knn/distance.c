#include "methods/knn/distance.h"

#include "os/simd.h"

#include <string.h>

#define UNROLLED _Pragma("GCC unroll 16")

enum { FEW = 4 };

typedef float quad __attribute__((vector_size(16)));

static inline uint32_t quad_at_most(quad a, quad b) {
    typedef int32_t mask __attribute__((vector_size(16)));
    mask bits = (a <= b) & (mask){1, 2, 4, 8};
    return (uint32_t)(bits[0] | bits[1] | bits[2] | bits[3]);
}

#define VARIANT(name) name##_portable
#define TARGET
#define WIDTH 4
#define TILE_ROWS 4
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#define AT_MOST quad_at_most
#include "methods/knn/distance_variant.inc"

#if NCI_X86
#define VARIANT(name) name##_avx2
#define TARGET __attribute__((target("avx2,fma")))
#define WIDTH 8
#define TILE_ROWS 4
#define MULTIPLY_ADD _mm256_fmadd_ps
#define AT_MOST(a, b) (uint32_t) _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LE_OQ))
#include "methods/knn/distance_variant.inc"

#define VARIANT(name) name##_avx512
#define TARGET __attribute__((target("avx512f")))
#define WIDTH 16
#define TILE_ROWS 8
#define MULTIPLY_ADD _mm512_fmadd_ps
#define AT_MOST(a, b) _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ)
#include "methods/knn/distance_variant.inc"
#endif

const nci_distance_kernels *nci_distance_kernels_choose(void) {
#if NCI_X86
    nci_cpu level = nci_cpu_level();
    if (level == NCI_CPU_AVX512)
        return &kernels_avx512;
    if (level == NCI_CPU_AVX2 && nci_cpu_has_fma())
        return &kernels_avx2;
#endif
    return &kernels_portable;
}
