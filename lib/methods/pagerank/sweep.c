/* Blocks of rows go through the threads in waves. A row sees the new scores of earlier waves and
 * of its own block, and the old ones of the rest: nearly all that Gauss-Seidel gains, and the
 * same bytes on any number of threads. */
#include "methods/pagerank/sweep.h"

#include "base/parallel.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum {
    WAVES = 8,
    SERIAL_ARCS = 1 << 21, /* with fewer, threads gain less than the old scores in a wave cost */
    AHEAD = 64,
    CACHED_NODES = 1 << 17
};

nci_power_sums nci_power_merge(const nci_power *p, size_t count) {
    nci_power_sums total = {0};
    for (size_t part = 0; part < count; part++) {
        total.change += p->parts[part].change;
        total.mass += p->parts[part].mass;
        total.dangling += p->parts[part].dangling;
        for (int i = 0; i < NCI_POWER_DEPTH; i++)
            for (int j = 0; j <= i; j++)
                total.products[i][j] += p->parts[part].products[i][j];
    }
    return total;
}

/* The scores that a row sees: `fresh_count` from `first` on are new. */
typedef struct view {
    const double *old, *fresh;
    uint32_t first, fresh_count;
} view;

static inline double look(view y, uint32_t node) {
    return (node - y.first < y.fresh_count ? y.fresh : y.old)[node];
}

/* Loads are asked for early up to `ahead_end`. */
static inline double gather_weighted(view y, const nci_block *block, uint32_t row,
                                     uint64_t ahead_end) {
    double sum = 0;
    for (uint64_t arc = block->offsets[row]; arc < block->offsets[row + 1]; arc++) {
        if (arc < ahead_end)
            __builtin_prefetch(&y.old[block->targets[arc + AHEAD]]);
        sum += block->weights[arc] * look(y, block->targets[arc]);
    }
    return sum;
}

/* Takes four arcs at a time, and masks those of the last four that belong to later rows: most rows
 * are short, and a loop over the rest would be mispredicted once in each. */
static inline double gather(view y, const nci_block *block, uint32_t row, uint64_t ahead_end) {
    static const double masks[] = {1, 1, 1, 1, 0, 0, 0, 0};
    const uint32_t *from = block->targets;
    uint64_t arc = block->offsets[row], end = block->offsets[row + 1];
    double sum[4] = {0};
    for (;; arc += 4) {
        if (arc + 4 <= ahead_end)
#pragma GCC unroll 4
            for (int j = 0; j < 4; j++)
                __builtin_prefetch(&y.old[from[arc + AHEAD + j]]);
        if (arc + 4 >= end)
            break;
#pragma GCC unroll 4
        for (int j = 0; j < 4; j++)
            sum[j] += look(y, from[arc + j]);
    }
    if (arc + 4 <= block->offsets[block->count]) {
#pragma GCC unroll 4
        for (int j = 0; j < 4; j++)
            sum[j] += look(y, from[arc + j]) * masks[4 - (end - arc) + j];
        return (sum[0] + sum[1]) + (sum[2] + sum[3]);
    }
    double total = (sum[0] + sum[1]) + (sum[2] + sum[3]);
    for (; arc < end; arc++)
        total += look(y, from[arc]);
    return total;
}

/* Writes the block's new scores to y[kept], where they wait for the end of its wave. A row often
 * needs the one before it, so all that can be is worked out apart from the gathered sum. */
static void iterate_block(const nci_power *p, const nci_block *block) {
    const double *strengths = p->transition->strengths,
                 *loops = p->jacobi ? NULL : p->transition->loops;
    double *next = p->y[p->kept], c = p->damping, change = 0, mass = 0, dangling = 0;
    double returning = nci_power_restart_mass(p, &p->latest), uniform = 1 / (double)p->n;
    uint64_t end = block->offsets[block->count];
    uint64_t ahead_end = p->n > CACHED_NODES && end > AHEAD ? end - AHEAD : 0;
    view y = {p->y[NCI_POWER_DEPTH], next, block->first, 0};
    for (uint32_t i = 0, v = block->first; i < block->count; i++, v++) {
        /* What comes back over a self-loop is solved for, not gathered. */
        double scale = nci_power_scale(strengths[v]), loop = loops ? c * loops[v] : 0;
        double given = returning * (p->restart ? p->restart[v] : uniform) - loop * scale * y.old[v];
        double inverse = 1 / (scale * (1 - loop));
        double sum = block->weights ? gather_weighted(y, block, i, ahead_end)
                                    : gather(y, block, i, ahead_end);
        double entry = next[v] = c * inverse * sum + inverse * given;
        y.fresh_count += !p->jacobi;
        change += fabs(entry - y.old[v]) * scale;
        mass += entry * scale;
        dangling += entry * (scale - strengths[v]);
    }
    nci_power_sums *part = &p->parts[block->index];
    part->change = change, part->mass = mass, part->dangling = dangling;
}

/* Makes the wave's new scores the latest, and keeps the old ones in their place. */
static void end_wave(nci_power *p) {
    double *restrict kept = p->y[p->kept], *restrict latest = p->y[NCI_POWER_DEPTH];
    size_t v = p->wave_start * NCI_BLOCK_ROWS;
    p->wave_start += p->wave_blocks;
    for (size_t end = NCI_MIN(p->n, p->wave_start * NCI_BLOCK_ROWS); v < end; v++) {
        double old = latest[v];
        latest[v] = kept[v];
        kept[v] = old;
    }
}

static netcentral_status iterate_held(netcentral_context *ctx, void *job, size_t task,
                                      size_t worker) {
    (void)ctx, (void)worker;
    const nci_power *p = job;
    const nci_csr *csr = &p->transition->in.csr;
    size_t index = p->wave_start + task, first = index * NCI_BLOCK_ROWS;
    iterate_block(p, &(nci_block){index, (uint32_t)first,
                                  (uint32_t)NCI_MIN(NCI_BLOCK_ROWS, p->n - first),
                                  csr->offsets + first, csr->targets, csr->weights});
    return NETCENTRAL_OK;
}

static netcentral_status iterate_filled(netcentral_context *ctx, void *job, const nci_block *block,
                                        size_t worker) {
    (void)ctx, (void)worker;
    nci_power *p = job;
    iterate_block(p, block);
    if (block->index + 1 == NCI_MIN(p->wave_start + p->wave_blocks, p->transition->in.block_count))
        end_wave(p);
    return NETCENTRAL_OK;
}

static netcentral_status run_waves(netcentral_context *ctx, nci_power *p) {
    const nci_rows *in = &p->transition->in;
    if (!in->csr.offsets)
        return nci_rows_sweep_in_order(ctx, in, NULL, iterate_filled, p);
    while (p->wave_start < in->block_count) {
        size_t count = NCI_MIN(p->wave_blocks, in->block_count - p->wave_start);
        NCI_TRY(nci_parallel(ctx, NULL, count, iterate_held, p));
        end_wave(p);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_power_sweep(netcentral_context *ctx, nci_power *p, nci_power_sums *total) {
    assert(p->kept < NCI_POWER_DEPTH);
    size_t blocks = p->transition->in.block_count;
    bool serial = atomic_load(&p->transition->arc_count) < SERIAL_ARCS;
    p->wave_blocks = p->jacobi ? blocks : serial ? 1 : nci_divide_up(blocks, WAVES);
    p->wave_start = 0;
    netcentral_status status = run_waves(ctx, p);
    if (status != NETCENTRAL_OK)
        memcpy(p->y[NCI_POWER_DEPTH], p->y[p->kept],
               p->wave_start * NCI_BLOCK_ROWS * sizeof(double));
    else
        *total = nci_power_merge(p, blocks);
    return status;
}
