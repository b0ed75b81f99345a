/* Gauss-Seidel passes over in-links, sped up by reduced rank extrapolation.
 *
 * With damping c, the scores solve x = c P x + r(x) s, where s is the restart distribution and r(x)
 * the mass that restarts. Every multiple of x solves that too, so the sum is left to drift and is
 * divided out at the end; holding it at 1 would add the slowest mode of all. An iterate holds each
 * score divided by its node's strength, so an arc costs one load and one add.
 *
 * Blocks of rows go through the threads in waves. A row sees the new scores of earlier waves and of
 * its own block, and the old ones of the rest: nearly all that Gauss-Seidel gains, and the same
 * bytes on any number of threads. Every few passes, the mix of the last iterates whose change is
 * least takes over, which removes the slow modes that closed groups of nodes cause.
 *
 * All that a pass leaves unsolved comes from the old values that it used. So c times its change in
 * the 1-norm, plus the change in r, over 1 - c, bounds the sum of all errors. */
#include "methods/pagerank/power.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/push.h"

#include <string.h>

enum {
    DEPTH = 6, /* passes between extrapolations */
    WAVES = 8,
    SERIAL_ARCS = 1 << 21, /* with fewer, threads gain less than the old scores in a wave cost */
    AHEAD = 64,
    CACHED_NODES = 1 << 17,
    CHUNK = 8 * NCI_BLOCK_ROWS
};

/* Sums over a block or a chunk, merged in order. */
typedef struct sums {
    double change, mass, dangling; /* the last is the mass at nodes without out-links */
    double products[DEPTH][DEPTH];
} sums;

typedef struct power {
    const nci_surfer *surfer;
    size_t n, chunks;
    double damping;
    double *restart;      /* NULL if uniform */
    double *y[DEPTH + 1]; /* `kept` earlier iterates, and in y[DEPTH] the latest */
    size_t kept;
    sums latest;
    size_t wave_blocks, wave_start;
    bool plain; /* the pass uses old scores only */
    double mix[DEPTH];
    sums *parts;
} power;

/* What turns an entry of an iterate into a score. */
static double scale_of(double strength) {
    return strength + (double)(strength == 0);
}

static double restarting(const power *p, const sums *iterate) {
    return (1 - p->damping) * iterate->mass + p->damping * iterate->dangling;
}

static netcentral_status add_rows(netcentral_context *ctx, void *job, const nci_block *block,
                                  size_t worker) {
    (void)ctx, (void)worker;
    nci_surfer *surfer = job;
    atomic_fetch_add(&surfer->arc_count, block->offsets[block->count] - block->offsets[0]);
    for (uint32_t i = 0, v = block->first; i < block->count; i++, v++) {
        uint64_t begin = block->offsets[i], end = block->offsets[i + 1];
        double strength = block->weights ? 0 : (double)(end - begin);
        for (uint64_t arc = begin; block->weights && arc < end; arc++)
            strength += block->weights[arc];
        surfer->strengths[v] = strength;
        for (uint64_t arc = begin; surfer->loops && arc < end; arc++)
            if (block->targets[arc] == v && strength > 0)
                surfer->loops[v] = (block->weights ? block->weights[arc] : 1) / strength;
    }
    return NETCENTRAL_OK;
}

static netcentral_status find_strengths(netcentral_context *ctx, const nci_rows *out,
                                        nci_surfer *surfer) {
    char name[NCI_SHORT_NAME_SIZE];
    NCI_TRY(nci_rows_check_weights(ctx, out));
    if (!(surfer->strengths = NCI_NEW_RAW(ctx, double, out->node_count)))
        return NETCENTRAL_ERROR_MEMORY;
    const nci_facts *facts = &out->graph->facts;
    if ((!facts->counted || facts->self_loops) &&
        !(surfer->loops = NCI_NEW(ctx, double, out->node_count)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_rows_sweep(ctx, out, NULL, add_rows, surfer));
    for (uint32_t v = 0; v < out->node_count; v++) {
        double strength = surfer->strengths[v];
        if (strength > 1e280 || (strength > 0 && strength < 1e-304))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the weights at node %s sum to %g, which is too extreme; rescale them",
                            nci_graph_short_name(ctx, out->graph, v, name), strength);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_surfer_open(netcentral_context *ctx, netcentral_graph *graph,
                                  nci_surfer *surfer) {
    nci_rows out;
    *surfer = (nci_surfer){0};
    if (!nci_graph_is(graph, NETCENTRAL_DIRECTED)) {
        NCI_TRY(nci_rows_open_for_passes(ctx, graph, NCI_VIEW_IN, &surfer->in));
        return find_strengths(ctx, &surfer->in, surfer);
    }
    netcentral_status status = nci_rows_open(ctx, graph, NCI_VIEW_OUT, &out);
    if (status == NETCENTRAL_OK)
        status = find_strengths(ctx, &out, surfer);
    nci_rows_close(&out);
    return status == NETCENTRAL_OK ? nci_rows_open_for_passes(ctx, graph, NCI_VIEW_IN, &surfer->in)
                                   : status;
}

void nci_surfer_close(nci_surfer *surfer) {
    nci_rows_close(&surfer->in);
    nci_free(surfer->strengths);
    nci_free(surfer->loops);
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
static void iterate_block(const power *p, const nci_block *block) {
    const double *strengths = p->surfer->strengths, *loops = p->plain ? NULL : p->surfer->loops;
    double *next = p->y[p->kept], c = p->damping, change = 0, mass = 0, dangling = 0;
    double returning = restarting(p, &p->latest), uniform = 1 / (double)p->n;
    uint64_t end = block->offsets[block->count];
    uint64_t ahead_end = p->n > CACHED_NODES && end > AHEAD ? end - AHEAD : 0;
    view y = {p->y[DEPTH], next, block->first, 0};
    for (uint32_t i = 0, v = block->first; i < block->count; i++, v++) {
        /* What comes back over a self-loop is solved for, not gathered. */
        double scale = scale_of(strengths[v]), loop = loops ? c * loops[v] : 0;
        double given = returning * (p->restart ? p->restart[v] : uniform) - loop * scale * y.old[v];
        double inverse = 1 / (scale * (1 - loop));
        double sum = block->weights ? gather_weighted(y, block, i, ahead_end)
                                    : gather(y, block, i, ahead_end);
        double entry = next[v] = c * inverse * sum + inverse * given;
        y.fresh_count += !p->plain;
        change += fabs(entry - y.old[v]) * scale;
        mass += entry * scale;
        dangling += entry * (scale - strengths[v]);
    }
    sums *part = &p->parts[block->index];
    part->change = change, part->mass = mass, part->dangling = dangling;
}

/* Makes the wave's new scores the latest, and keeps the old ones in their place. */
static void end_wave(power *p) {
    double *restrict kept = p->y[p->kept], *restrict latest = p->y[DEPTH];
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
    const power *p = job;
    const nci_csr *csr = &p->surfer->in.csr;
    size_t index = p->wave_start + task, first = index * NCI_BLOCK_ROWS;
    iterate_block(p, &(nci_block){index, (uint32_t)first,
                                  (uint32_t)NCI_MIN(NCI_BLOCK_ROWS, p->n - first),
                                  csr->offsets + first, csr->targets, csr->weights});
    return NETCENTRAL_OK;
}

static netcentral_status iterate_filled(netcentral_context *ctx, void *job, const nci_block *block,
                                        size_t worker) {
    (void)ctx, (void)worker;
    power *p = job;
    iterate_block(p, block);
    if (block->index + 1 == NCI_MIN(p->wave_start + p->wave_blocks, p->surfer->in.block_count))
        end_wave(p);
    return NETCENTRAL_OK;
}

static netcentral_status run_waves(netcentral_context *ctx, power *p) {
    const nci_rows *in = &p->surfer->in;
    if (!in->csr.offsets)
        return nci_rows_sweep_in_order(ctx, in, NULL, iterate_filled, p);
    while (p->wave_start < in->block_count) {
        size_t count = NCI_MIN(p->wave_blocks, in->block_count - p->wave_start);
        NCI_TRY(nci_parallel(ctx, NULL, count, iterate_held, p));
        end_wave(p);
    }
    return NETCENTRAL_OK;
}

/* A pass that is cut short leaves the latest iterate as it was. */
static netcentral_status run_pass(netcentral_context *ctx, power *p) {
    size_t blocks = p->surfer->in.block_count;
    bool serial = atomic_load(&p->surfer->arc_count) < SERIAL_ARCS;
    p->wave_blocks = p->plain ? blocks : serial ? 1 : nci_divide_up(blocks, WAVES);
    p->wave_start = 0;
    netcentral_status status = run_waves(ctx, p);
    if (status != NETCENTRAL_OK)
        memcpy(p->y[DEPTH], p->y[p->kept], p->wave_start * NCI_BLOCK_ROWS * sizeof(double));
    return status;
}

static sums merge(const power *p, size_t count) {
    sums total = {0};
    for (size_t part = 0; part < count; part++) {
        total.change += p->parts[part].change;
        total.mass += p->parts[part].mass;
        total.dangling += p->parts[part].dangling;
        for (int i = 0; i < DEPTH; i++)
            for (int j = 0; j <= i; j++)
                total.products[i][j] += p->parts[part].products[i][j];
    }
    return total;
}

static netcentral_status multiply_changes(netcentral_context *ctx, void *job, size_t chunk,
                                          size_t worker) {
    (void)ctx, (void)worker;
    const power *p = job;
    sums part = {0};
    for (size_t v = chunk * CHUNK; v < NCI_MIN(p->n, (chunk + 1) * CHUNK); v++) {
        double changes[DEPTH], scale = scale_of(p->surfer->strengths[v]);
#pragma GCC unroll 8
        for (int i = 0; i < DEPTH; i++) {
            changes[i] = (p->y[i + 1][v] - p->y[i][v]) * scale;
#pragma GCC unroll 8
            for (int j = 0; j <= i; j++)
                part.products[i][j] += changes[i] * changes[j];
        }
    }
    p->parts[chunk] = part;
    return NETCENTRAL_OK;
}

/* The weights, of sum 1, that make the mix of the changes shortest: the products' inverse times
 * ones, by Cholesky's method. A small ridge keeps nearly parallel changes from blowing them up. */
static bool find_mix(double l[DEPTH][DEPTH], double mix[DEPTH]) {
    for (int i = 0; i < DEPTH; i++) {
        l[i][i] *= 1 + 1e-13;
        for (int j = 0; j <= i; j++) {
            for (int t = 0; t < j; t++)
                l[i][j] -= l[i][t] * l[j][t];
            if (i == j && !(l[i][i] > 0))
                return false;
            l[i][j] = i == j ? sqrt(l[i][i]) : l[i][j] / l[j][j];
        }
        mix[i] = 1;
        for (int j = 0; j < i; j++)
            mix[i] -= l[i][j] * mix[j];
        mix[i] /= l[i][i];
    }
    double sum = 0;
    for (int i = DEPTH - 1; i >= 0; i--) {
        for (int j = i + 1; j < DEPTH; j++)
            mix[i] -= l[j][i] * mix[j];
        sum += mix[i] /= l[i][i];
    }
    for (int i = 0; i < DEPTH; i++)
        mix[i] /= sum;
    return true;
}

/* Overwrites the oldest iterate with the mix. */
static netcentral_status mix_chunk(netcentral_context *ctx, void *job, size_t chunk,
                                   size_t worker) {
    (void)ctx, (void)worker;
    const power *p = job;
    double change = 0, mass = 0, dangling = 0;
    for (size_t v = chunk * CHUNK; v < NCI_MIN(p->n, (chunk + 1) * CHUNK); v++) {
        double last = p->y[DEPTH][v], shift = 0, step = 0, strength = p->surfer->strengths[v];
#pragma GCC unroll 8
        for (int i = 0; i < DEPTH; i++) {
            shift += p->mix[i] * (p->y[i + 1][v] - last);
            step += p->mix[i] * (p->y[i + 1][v] - p->y[i][v]);
        }
        p->y[0][v] = last + shift;
        change += fabs(step) * scale_of(strength);
        mass += (last + shift) * scale_of(strength);
        dangling += strength > 0 ? 0 : last + shift;
    }
    sums *part = &p->parts[chunk];
    part->change = change, part->mass = mass, part->dangling = dangling;
    return NETCENTRAL_OK;
}

/* Makes the mix the latest iterate, but only if its change is less in the 1-norm. */
static netcentral_status extrapolate(netcentral_context *ctx, power *p) {
    p->kept = 0;
    NCI_TRY(nci_parallel(ctx, NULL, p->chunks, multiply_changes, p));
    sums total = merge(p, p->chunks);
    if (!find_mix(total.products, p->mix))
        return NETCENTRAL_OK;
    NCI_TRY(nci_parallel(ctx, NULL, p->chunks, mix_chunk, p));
    total = merge(p, p->chunks);
    if (total.change < p->latest.change && total.mass > 0) {
        double *mixed = p->y[0];
        p->y[0] = p->y[DEPTH];
        p->y[DEPTH] = mixed;
        p->latest = total;
    }
    return NETCENTRAL_OK;
}

/* New scores reach some of a set of like nodes before the others, which splits their tie. So the
 * last pass is a plain one, and so is every pass on a graph too small for speed to matter. */
static netcentral_status iterate(netcentral_context *ctx, power *p,
                                 const nci_pagerank_config *config, nci_solution *solution) {
    /* So many passes without a new low mean that only rounding is left. */
    double c = p->damping, patience = 20 / (1 - c), lowest = INFINITY, idle = 0;
    p->plain = p->surfer->in.block_count < 2;
    solution->residual = 2;
    while (solution->iterations < config->max_iterations && idle < patience &&
           !(p->plain && solution->residual <= config->tolerance)) {
        NCI_TRY(netcentral_context_poll(ctx, "PageRank", solution->iterations, 0));
        if (p->kept == DEPTH)
            NCI_TRY(extrapolate(ctx, p));
        if (!p->plain && solution->residual <= 2 * config->tolerance) {
            p->plain = true;
            p->kept = 0;
        }
        NCI_TRY(run_pass(ctx, p));
        sums total = merge(p, p->surfer->in.block_count);
        double restarts = fabs(restarting(p, &total) - restarting(p, &p->latest));
        solution->residual = (c * total.change + restarts) / (1 - c) / total.mass;
        solution->iterations++;
        idle = solution->residual < lowest ? 0 : idle + 1;
        lowest = fmin(lowest, solution->residual);
        p->latest = total;
        p->kept++;
    }
    return NETCENTRAL_OK;
}

static netcentral_status start(netcentral_context *ctx, power *p, nci_seeds seeds) {
    const nci_rows *in = &p->surfer->in;
    if (seeds.count) {
        double total;
        NCI_TRY(nci_seeds_check(ctx, in->graph, seeds.ids, seeds.weights, seeds.count, &total));
        if (!(p->restart = NCI_NEW(ctx, double, p->n)))
            return NETCENTRAL_ERROR_MEMORY;
        nci_seeds_add_shares(seeds, total, 0, p->n, p->restart);
    }
    for (int i = 0; i <= DEPTH; i++)
        if (!(p->y[i] = NCI_NEW_RAW(ctx, double, p->n)))
            return NETCENTRAL_ERROR_MEMORY;
    if (!(p->parts = NCI_NEW(ctx, sums, in->block_count)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t v = 0; v < p->n; v++) {
        double score = p->restart ? p->restart[v] : 1 / (double)p->n;
        p->y[DEPTH][v] = score / scale_of(p->surfer->strengths[v]);
        p->latest.dangling += p->surfer->strengths[v] > 0 ? 0 : score;
    }
    p->latest.mass = 1;
    return NETCENTRAL_OK;
}

/* Hands the latest iterate over as the scores, also after a cancel if a pass was done. */
static netcentral_status solve(netcentral_context *ctx, power *p, const nci_pagerank_config *config,
                               nci_solution *solution) {
    nci_threads_hold(ctx);
    netcentral_status status = nci_threads_release(ctx, iterate(ctx, p, config, solution));
    if (status != NETCENTRAL_OK && (status != NETCENTRAL_CANCELLED || !solution->iterations))
        return status;
    bool capped = status == NETCENTRAL_OK && solution->residual > config->tolerance;
    solution->stop = capped ? "iterations" : nci_stop_name(status);
    double *scores = solution->scores = p->y[DEPTH];
    p->y[DEPTH] = NULL;
    /* A mix may overshoot a score that is below the tolerance. */
    for (size_t v = 0; v < p->n; v++)
        scores[v] = NCI_MAX(scores[v], 0) * scale_of(p->surfer->strengths[v]) / p->latest.mass;
    return NETCENTRAL_OK;
}

netcentral_status nci_surfer_solve(netcentral_context *ctx, const nci_surfer *surfer,
                                   const nci_pagerank_config *config, nci_seeds seeds,
                                   nci_solution *solution) {
    size_t n = surfer->in.node_count;
    power p = {
        .surfer = surfer, .n = n, .chunks = nci_divide_up(n, CHUNK), .damping = config->damping};
    *solution = (nci_solution){0};
    netcentral_status status = start(ctx, &p, seeds);
    if (status == NETCENTRAL_OK)
        status = solve(ctx, &p, config, solution);
    for (int i = 0; i <= DEPTH; i++)
        nci_free(p.y[i]);
    nci_free(p.restart);
    nci_free(p.parts);
    return status;
}
