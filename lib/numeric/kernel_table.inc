/* Compiles kernel_body.inc for each kind of line, and lists the results in the table KERNELS.
 * The including file also sets TARGET and VECTOR_BYTES. */

#define JOIN(name, real, lanes) name##_##real##_##lanes
#define EXPAND(name, real, lanes) JOIN(name, real, lanes)
#define NAMED(name) EXPAND(name, REAL, LANES)

#define UNROLLED _Pragma("GCC unroll 4")

enum { RUN_ARCS = 1024 };

/* A position in a row, which a kernel reads four arcs at a time. */
typedef struct row_cursor {
    const uint32_t *targets;
    const double *weights;
    bool weighted;
    bool near_end; /* looking ahead could pass the block's last arc */
    uint32_t node;
    uint64_t arc, end, last;
    double per_degree;
} row_cursor;

typedef uint32_t four __attribute__((vector_size(4 * sizeof(uint32_t))));

static size_t rows_clear_of_end(const nci_block *block) {
    size_t count = block->count;
    while (count && block->offsets[count] + NCI_ARCS_AHEAD + 4 > block->offsets[block->count])
        count--;
    return count;
}

NCI_ALWAYS_INLINE uint64_t arc_ahead(const row_cursor *r, size_t distance) {
    return r->near_end ? NCI_MIN(r->arc + distance, r->last) : r->arc + distance;
}

/* The last four are padded with self-loops: most rows are short, and a loop over the rest would
 * be mispredicted once in each. */
TARGET NCI_ALWAYS_INLINE four next_targets(const row_cursor *r, bool last) {
    static const uint32_t masks[] = {~0U, ~0U, ~0U, ~0U, 0, 0, 0, 0};
    four targets = {r->targets[arc_ahead(r, 0)], r->targets[arc_ahead(r, 1)],
                    r->targets[arc_ahead(r, 2)], r->targets[arc_ahead(r, 3)]},
         real;
    if (!last)
        return targets;
    memcpy(&real, masks + 4 - (r->end - r->arc), sizeof real);
    return (targets & real) | (r->node & ~real);
}

#define REAL float
#define LANES 1
#include "numeric/kernel_body.inc"
#define LANES 4
#include "numeric/kernel_body.inc"
#define LANES 8
#include "numeric/kernel_body.inc"
#define LANES 16
#include "numeric/kernel_body.inc"
#undef REAL

#define REAL double
#define LANES 1
#include "numeric/kernel_body.inc"
#define LANES 4
#include "numeric/kernel_body.inc"
#define LANES 8
#include "numeric/kernel_body.inc"
#undef REAL

#define KERNEL(real, lanes)                                                                        \
    { lanes, sizeof(real), JOIN(multiply, real, lanes), JOIN(advance, real, lanes) }

const nci_kernel KERNELS[NCI_KERNEL_COUNT] = {
    KERNEL(float, 1),  KERNEL(float, 4),  KERNEL(float, 8),  KERNEL(float, 16),
    KERNEL(double, 1), KERNEL(double, 4), KERNEL(double, 8),
};
