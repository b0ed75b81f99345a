/* One variant of the kernels in distance.h. Included once for each, after these are defined:
 *   VARIANT(name)          a name with the variant's suffix
 *   TARGET                 the attribute that enables its instructions
 *   WIDTH                  floats in a vector
 *   TILE_ROWS              how many points are screened against two vectors of others at a time
 *   MULTIPLY_ADD(a, b, c)  a * b + c, fused or not
 *   AT_MOST(a, b)          one bit for each lane where a <= b */

#define VECTOR VARIANT(vector)
#define PARTS (NCI_POINT_LANES / WIDTH)

typedef float VECTOR __attribute__((vector_size(WIDTH * sizeof(float)), aligned(4), may_alias));

/* Sums in 16 lanes whatever the width, for `count` points at once to hide the adder's latency. */
TARGET NCI_ALWAYS_INLINE void VARIANT(measure_few)(const nci_points *points, const float *from,
                                                   const uint32_t *to, int count,
                                                   float *distances) {
    union {
        VECTOR parts[PARTS];
        quad quads[NCI_POINT_LANES / 4];
    } lanes;
    VECTOR sums[FEW][PARTS];
    UNROLLED for (int i = 0; i < count * PARTS; i++) sums[i / PARTS][i % PARTS] = (VECTOR){0};
    for (size_t c = 0; c < points->stride; c += NCI_POINT_LANES) {
        UNROLLED for (int i = 0; i < count * PARTS; i++) {
            size_t at = c + (size_t)(i % PARTS) * WIDTH;
            VECTOR gap = *(const VECTOR *)(from + at) -
                         *(const VECTOR *)(nci_point(points, to[i / PARTS]) + at);
            sums[i / PARTS][i % PARTS] += gap * gap;
        }
    }
    UNROLLED for (int i = 0; i < count; i++) {
        UNROLLED for (int part = 0; part < PARTS; part++) lanes.parts[part] = sums[i][part];
        quad sum = (lanes.quads[0] + lanes.quads[2]) + (lanes.quads[1] + lanes.quads[3]);
        distances[i] = (sum[0] + sum[2]) + (sum[1] + sum[3]);
    }
}

TARGET static void VARIANT(measure)(const nci_points *points, uint32_t from, const uint32_t *to,
                                    size_t count, float *distances) {
    enum { STEP = PARTS > 2 ? FEW / 2 : FEW };
    size_t i = 0;
    for (; i + STEP <= count; i += STEP)
        VARIANT(measure_few)(points, nci_point(points, from), to + i, STEP, distances + i);
    for (; i < count; i++)
        VARIANT(measure_few)(points, nci_point(points, from), to + i, 1, distances + i);
}

/* A matrix product whose tile stays in registers, and is compared there without being stored. */
TARGET NCI_ALWAYS_INLINE void VARIANT(screen_tile)(const nci_pack *a, const nci_pack *b,
                                                   size_t columns, int first_a, int first_b,
                                                   uint32_t *hits) {
    const VECTOR zero = {0};
    const float *x = a->values + first_a, *y = b->values + first_b;
    VECTOR dots[TILE_ROWS * 2];
    UNROLLED for (int t = 0; t < TILE_ROWS * 2; t++) dots[t] = zero;
    for (size_t c = 0; c < columns; c++, x += NCI_PACK_POINTS, y += NCI_PACK_POINTS) {
        UNROLLED for (int t = 0; t < TILE_ROWS * 2; t++) dots[t] =
            MULTIPLY_ADD(x[t / 2] - zero, ((const VECTOR *)y)[t % 2], dots[t]);
    }
    UNROLLED for (int t = 0; t < TILE_ROWS * 2; t++) {
        int i = first_a + t / 2, j = first_b + t % 2 * WIDTH;
        VECTOR distance = MULTIPLY_ADD(dots[t], -2 - zero, x[t / 2] + ((const VECTOR *)y)[t % 2]);
        uint32_t near_a = AT_MOST(distance, a->limits[i] - zero);
        uint32_t near_b = AT_MOST(distance, *(const VECTOR *)(b->limits + j));
        hits[i] |= (near_a | near_b) << j;
    }
}

TARGET static void VARIANT(screen)(const nci_pack *a, const nci_pack *b, size_t columns,
                                   uint32_t hits[NCI_PACK_POINTS]) {
    memset(hits, 0, NCI_PACK_POINTS * sizeof *hits);
    for (int j = 0; j < NCI_PACK_POINTS; j += 2 * WIDTH)
        for (int i = 0; i < NCI_PACK_POINTS; i += TILE_ROWS)
            VARIANT(screen_tile)(a, b, columns, i, j, hits);
}

TARGET static void VARIANT(project)(const float *vector, size_t step, size_t count,
                                    const float *matrix, float product[NCI_AXES]) {
    const VECTOR zero = {0};
    VECTOR sums[NCI_AXES / WIDTH];
    UNROLLED for (int part = 0; part < NCI_AXES / WIDTH; part++) sums[part] = zero;
    for (size_t i = 0; i < count; i++, matrix += NCI_AXES) {
        UNROLLED for (int part = 0; part < NCI_AXES / WIDTH; part++) sums[part] =
            MULTIPLY_ADD(vector[i * step] - zero, ((const VECTOR *)matrix)[part], sums[part]);
    }
    UNROLLED for (int part = 0; part < NCI_AXES / WIDTH; part++)((VECTOR *)product)[part] =
        sums[part];
}

static const nci_distance_kernels VARIANT(kernels) = {VARIANT(measure), VARIANT(screen),
                                                      VARIANT(project)};

#undef VECTOR
#undef PARTS
#undef VARIANT
#undef TARGET
#undef WIDTH
#undef TILE_ROWS
#undef MULTIPLY_ADD
#undef AT_MOST
