/* One variant of the kernels in matrix.h. Included once for each, after these are defined:
 *   VARIANT(name)  a name with the variant's suffix
 *   TARGET         the attribute that enables its instructions
 *   WIDTH          floats in a vector
 * Every sum is taken in an order that does not depend on the width. */

#define VECTOR VARIANT(vector)
#define MASK VARIANT(mask)
#define PARTS (NCI_LANES / WIDTH)

typedef float VECTOR __attribute__((vector_size(WIDTH * sizeof(float)), aligned(4), may_alias));
typedef int32_t MASK __attribute__((vector_size(WIDTH * sizeof(float))));

/* `groups` times NCI_LANES columns, as `chains` interleaved sums that hide the adder's latency. */
TARGET NCI_ALWAYS_INLINE void VARIANT(combine_some)(const float *m, size_t stride,
                                                    const nci_vector *x, bool sparse, int groups,
                                                    int chains, float *y) {
    int vectors = groups * PARTS;
    VECTOR sums[4 * PARTS];
    UNROLLED for (int i = 0; i < 4 * PARTS; i++) sums[i] = (VECTOR){0};
    size_t k = 0;
    for (; k + chains <= x->count; k += chains) {
        UNROLLED for (int i = 0; i < chains * vectors; i++) {
            size_t at = k + i / vectors, row = sparse ? x->indices[at] : at;
            sums[i] += x->values[at] * ((const VECTOR *)(m + row * stride))[i % vectors];
        }
    }
    for (; k < x->count; k++) {
        const VECTOR *row = (const VECTOR *)(m + (sparse ? x->indices[k] : k) * stride);
        UNROLLED for (int i = 0; i < vectors; i++) sums[i] += x->values[k] * row[i];
    }
    UNROLLED for (int i = vectors; i < chains * vectors; i++) sums[i % vectors] += sums[i];
    UNROLLED for (int i = 0; i < vectors; i++)((VECTOR *)y)[i] = sums[i];
}

TARGET NCI_ALWAYS_INLINE void VARIANT(combine_all)(const nci_matrix *m, const nci_vector *x,
                                                   bool sparse, float *y) {
    size_t at = 0, pair = 2 * (size_t)NCI_LANES;
    for (; at + 2 * pair <= m->width; at += 2 * pair)
        VARIANT(combine_some)(m->values + at, m->stride, x, sparse, 4, 1, y + at);
    for (; at + pair <= m->width; at += pair)
        VARIANT(combine_some)(m->values + at, m->stride, x, sparse, 2, 2, y + at);
    if (at < m->width)
        VARIANT(combine_some)(m->values + at, m->stride, x, sparse, 1, 4, y + at);
}

TARGET static void VARIANT(combine)(const nci_matrix *m, const nci_vector *x, float *y) {
    if (x->indices)
        VARIANT(combine_all)(m, x, true, y);
    else
        VARIANT(combine_all)(m, x, false, y);
}

TARGET NCI_ALWAYS_INLINE void VARIANT(scatter_some)(float *m, size_t stride, nci_vector x,
                                                    int groups, const float *y) {
    VECTOR held[4 * PARTS];
    UNROLLED for (int i = 0; i < groups * PARTS; i++) held[i] = ((const VECTOR *)y)[i];
    UNROLLED for (size_t k = 0; k < x.count; k++) {
        VECTOR *row = (VECTOR *)(m + (x.indices ? x.indices[k] : k) * stride);
        float factor = x.values[k];
        UNROLLED for (int i = 0; i < groups * PARTS; i++) row[i] += factor * held[i];
    }
}

TARGET static void VARIANT(scatter)(const nci_matrix *m, const nci_vector *x, const float *y) {
    size_t at = 0, four = 4 * (size_t)NCI_LANES;
    for (; at + four <= m->width; at += four)
        VARIANT(scatter_some)(m->values + at, m->stride, *x, 4, y + at);
    for (; at < m->width; at += NCI_LANES)
        VARIANT(scatter_some)(m->values + at, m->stride, *x, 1, y + at);
}

TARGET NCI_ALWAYS_INLINE void VARIANT(average_some)(const nci_averaging *job,
                                                    const nci_block *block, bool weighted,
                                                    size_t first, int groups) {
    const float *in = job->in->values + first;
    const uint32_t *targets = block->targets;
    size_t stride = job->in->stride;
    uint64_t last = block->offsets[block->count] - 1;
    for (size_t row = 0, v = block->first; row < block->count; row++, v++) {
        VECTOR sums[2 * PARTS];
        UNROLLED for (int i = 0; i < groups * PARTS; i++) sums[i] = (VECTOR){0};
        double total = job->totals[v];
        uint64_t end = total > 0 ? block->offsets[row + 1] : 0;
        for (uint64_t arc = block->offsets[row]; arc < end; arc++) {
            __builtin_prefetch(in + targets[NCI_MIN(arc + ARCS_AHEAD, last)] * stride);
            if (targets[arc] == v)
                continue;
            const VECTOR *other = (const VECTOR *)(in + targets[arc] * stride);
            float weight = weighted ? (float)(block->weights[arc] / total) : 1;
            UNROLLED for (int i = 0; i < groups * PARTS; i++) sums[i] += weight * other[i];
        }
        float gain = weighted || end == 0 ? job->gain : job->gain / (float)total;
        UNROLLED for (int i = 0; i < groups * PARTS; i++) {
            VECTOR mean = gain * sums[i];
            if (job->share != 0)
                mean += job->share * ((const VECTOR *)(nci_matrix_row(job->base, v) + first))[i];
            ((VECTOR *)(nci_matrix_row(job->out, v) + first))[i] = mean;
        }
    }
}

TARGET NCI_ALWAYS_INLINE void VARIANT(average_all)(const nci_averaging *job, const nci_block *block,
                                                   bool weighted) {
    size_t at = 0, pair = 2 * (size_t)NCI_LANES;
    for (; at + pair <= job->in->width; at += pair)
        VARIANT(average_some)(job, block, weighted, at, 2);
    if (at < job->in->width)
        VARIANT(average_some)(job, block, weighted, at, 1);
}

TARGET static void VARIANT(average)(const nci_averaging *job, const nci_block *block) {
    if (block->weights)
        VARIANT(average_all)(job, block, true);
    else
        VARIANT(average_all)(job, block, false);
}

TARGET NCI_ALWAYS_INLINE float VARIANT(sum_lanes)(const VECTOR *sums) {
    const float *lane = (const float *)sums;
    return ((lane[0] + lane[4]) + (lane[2] + lane[6])) +
           ((lane[1] + lane[5]) + (lane[3] + lane[7]));
}

/* Runs are summed in single precision, and their sums in double. */
TARGET static double VARIANT(dot)(const float *x, const float *y, size_t count) {
    enum { RUN = 256 };
    double total = 0;
    for (size_t first = 0; first < count; first += RUN) {
        VECTOR sums[PARTS] = {0};
        for (size_t at = first; at < NCI_MIN(first + RUN, count); at += NCI_LANES) {
            UNROLLED for (int i = 0; i < PARTS; i++) sums[i] +=
                ((const VECTOR *)(x + at))[i] * ((const VECTOR *)(y + at))[i];
        }
        total += VARIANT(sum_lanes)(sums);
    }
    return total;
}

TARGET static void VARIANT(add)(float *y, float factor, const float *x, size_t count) {
    for (size_t at = 0; at < count; at += WIDTH)
        *(VECTOR *)(y + at) += factor * *(const VECTOR *)(x + at);
}

/* e^x for x <= 0, as 2^n times a Taylor polynomial at x - n log 2; within 3e-6. */
TARGET NCI_ALWAYS_INLINE VECTOR VARIANT(exponential)(VECTOR x) {
    const VECTOR least = (VECTOR){0} - 40;
    MASK above = x > least;
    x = (VECTOR)(((MASK)x & above) | ((MASK)least & ~above));
    MASK n = __builtin_convertvector(x * 1.44269504F - 0.5F, MASK);
    VECTOR r = x - __builtin_convertvector(n, VECTOR) * 0.693147181F;
    VECTOR series = 1 + r * (1 + r * (0.5F + r * (1.F / 6 + r * (1.F / 24 + r * (1.F / 120)))));
    return series * (VECTOR)((n + 127) << 23);
}

TARGET static void VARIANT(softmax)(float *row, size_t count) {
    float largest = row[0];
    for (size_t i = 1; i < count; i++)
        largest = NCI_MAX(largest, row[i]);
    MASK lanes;
    UNROLLED for (int i = 0; i < WIDTH; i++) lanes[i] = i;
    VECTOR *parts = (VECTOR *)row, sums[PARTS] = {0};
    size_t part_count = nci_padded(count) / WIDTH;
    for (size_t i = 0; i < part_count; i++) {
        MASK used = lanes + (int32_t)(i * WIDTH) < (int32_t)count;
        parts[i] = (VECTOR)((MASK)VARIANT(exponential)(parts[i] - largest) & used);
        sums[i % PARTS] += parts[i];
    }
    float scale = 1 / VARIANT(sum_lanes)(sums);
    for (size_t i = 0; i < part_count; i++)
        parts[i] *= scale;
}

static const nci_matrix_kernels VARIANT(kernels) = {VARIANT(combine), VARIANT(scatter),
                                                    VARIANT(average), VARIANT(dot),
                                                    VARIANT(add),     VARIANT(softmax)};

#undef VECTOR
#undef MASK
#undef PARTS
#undef VARIANT
#undef TARGET
#undef WIDTH
