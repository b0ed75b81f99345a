/* The kernels of kernels.h for lines of LANES values of type REAL, held in vectors of at most
 * VECTOR_BYTES. Lanes never mix, so every processor gives the same bits. */

#define LINE_BYTES (LANES * sizeof(REAL))
#define PART_BYTES (LINE_BYTES < VECTOR_BYTES ? LINE_BYTES : VECTOR_BYTES)
#define PARTS (LINE_BYTES / PART_BYTES)
#define EACH_PART(k) UNROLLED for (size_t k = 0; (k) < PARTS; (k)++)
#define PART NAMED(part)

typedef REAL PART __attribute__((vector_size(PART_BYTES), may_alias));

/* Adds w (p_v - p_u) for the next four arcs of a row, or for its last four or fewer. */
TARGET NCI_ALWAYS_INLINE void NAMED(add_four)(row_cursor *r, bool last, const PART *p,
                                              const PART *own, PART *sum) {
    PART terms[4][PARTS];
    four targets = next_targets(r, last);
    UNROLLED for (size_t j = 0; j < 4; j++) {
        __builtin_prefetch(p + r->targets[arc_ahead(r, NCI_ARCS_AHEAD + j)] * PARTS);
        REAL share =
            r->weighted ? (REAL)NCI_MIN(r->weights[arc_ahead(r, j)] * r->per_degree, 1) : 1;
        EACH_PART(k) terms[j][k] = share * (own[k] - p[targets[j] * PARTS + k]);
    }
    EACH_PART(k) sum[k] += (terms[0][k] + terms[1][k]) + (terms[2][k] + terms[3][k]);
    r->arc += 4;
}

/* sum = the sum over a row of w (p_v - p_u) / d_v. Differences lose nothing to cancellation as a
 * nears 1, and a self-loop drops out. A hub is summed in runs, which keeps its rounding small. */
TARGET NCI_ALWAYS_INLINE void NAMED(differences)(row_cursor r, const PART *p, const PART *own,
                                                 PART *sum) {
    EACH_PART(k) sum[k] = (PART){0};
    while (__builtin_expect(r.arc + RUN_ARCS < r.end, 0)) {
        PART run[PARTS];
        EACH_PART(k) run[k] = (PART){0};
        for (size_t done = 0; done < RUN_ARCS; done += 4)
            NAMED(add_four)(&r, false, p, own, run);
        EACH_PART(k) sum[k] += run[k];
    }
    while (r.arc + 4 < r.end)
        NAMED(add_four)(&r, false, p, own, sum);
    if (!r.near_end || r.arc < r.end)
        NAMED(add_four)(&r, true, p, own, sum);
    if (!r.weighted)
        EACH_PART(k) sum[k] *= (REAL)r.per_degree;
}

typedef struct NAMED(sums) {
    PART zz[PARTS], zq[PARTS], pq[PARTS], qq[PARTS];
} NAMED(sums);

/* Inlined for each kind of row, so that its tests are settled at compile time. */
TARGET NCI_ALWAYS_INLINE void NAMED(multiply_rows)(const nci_iterate *it, nci_block rows,
                                                   size_t from, size_t to, bool weighted,
                                                   bool near_end, NAMED(sums) * sums) {
    const PART *z = it->z, *p = it->fresh ? it->z : it->p;
    const double *degrees = it->degrees, per_unit = it->per_unit;
    const REAL alpha = (REAL)it->alpha, rest = (REAL)(1 - it->alpha);
    PART *q = it->q, own[PARTS], sum[PARTS];
    row_cursor r = {rows.targets, rows.weights, .weighted = weighted, .near_end = near_end,
                    .last = rows.offsets[rows.count] - 1};
    for (size_t i = from, v = rows.first + from; i < to; i++, v++) {
        REAL weight = (REAL)(degrees[v] * per_unit);
        r.node = (uint32_t)v, r.arc = rows.offsets[i], r.end = rows.offsets[i + 1];
        r.per_degree = degrees[v] > 0 ? 1 / degrees[v] : 0;
        EACH_PART(k) own[k] = p[v * PARTS + k];
        NAMED(differences)(r, p, own, sum);
        EACH_PART(k) {
            PART zv = z[v * PARTS + k], qv = rest * own[k] + alpha * sum[k];
            q[v * PARTS + k] = qv;
            sums->zz[k] += weight * zv * zv;
            sums->zq[k] += weight * qv * zv;
            sums->pq[k] += weight * qv * own[k];
            sums->qq[k] += weight * qv * qv;
        }
    }
}

TARGET NCI_ALWAYS_INLINE void NAMED(widen)(const PART *line, double *values) {
    REAL lanes[LANES];
    memcpy(lanes, line, LINE_BYTES);
    for (size_t j = 0; j < LANES; j++)
        values[j] = lanes[j];
}

TARGET NCI_ALWAYS_INLINE void NAMED(narrow)(const double *values, PART *line) {
    REAL lanes[LANES];
    for (size_t j = 0; j < LANES; j++)
        lanes[j] = (REAL)values[j];
    memcpy(line, lanes, LINE_BYTES);
}

TARGET static void NAMED(multiply)(const nci_iterate *it, const nci_block *block,
                                   nci_products *products) {
    NAMED(sums) sums = {0};
    size_t clear = rows_clear_of_end(block);
    if (block->weights) {
        NAMED(multiply_rows)(it, *block, 0, clear, true, false, &sums);
        NAMED(multiply_rows)(it, *block, clear, block->count, true, true, &sums);
    } else {
        NAMED(multiply_rows)(it, *block, 0, clear, false, false, &sums);
        NAMED(multiply_rows)(it, *block, clear, block->count, false, true, &sums);
    }
    NAMED(widen)(sums.zz, products->zz);
    NAMED(widen)(sums.zq, products->zq);
    NAMED(widen)(sums.pq, products->pq);
    NAMED(widen)(sums.qq, products->qq);
}

TARGET static void NAMED(advance)(const nci_iterate *it, size_t first, size_t end) {
    PART *e = it->e, *z = it->z, *p = it->p, step[PARTS], beta[PARTS];
    const PART *q = it->q, *from = it->fresh ? z : p;
    const bool fresh = it->fresh;
    NAMED(narrow)(it->step, step);
    NAMED(narrow)(it->beta, beta);
    for (size_t at = first * PARTS; at < end * PARTS; at += PARTS)
        EACH_PART(k) {
            PART pv = from[at + k], zv = z[at + k] - step[k] * q[at + k];
            e[at + k] = fresh ? step[k] * pv : e[at + k] + step[k] * pv;
            z[at + k] = zv;
            p[at + k] = zv + beta[k] * pv;
        }
}

#undef PART
#undef EACH_PART
#undef PARTS
#undef PART_BYTES
#undef LINE_BYTES
#undef LANES
