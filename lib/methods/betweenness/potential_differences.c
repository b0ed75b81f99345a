/* With C the inverse of D - aW and a_s = c_sv - c_sw, the potential difference on edge (v, w)
 * for source s and target t is a_s - c_st a_t / c_tt, or a_s - a_t if a = 1.
 *
 * Each vector lane takes an edge of its own. So c_st is one broadcast for a whole tile of edges,
 * the tile stays in cache while C streams by, and no sum depends on the width of the vectors. At
 * a = 1 a sorting network, lane by lane, turns the sum over pairs into one over ranks. */
#include "methods/betweenness/potential_differences.h"

#include "base/idmap.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "os/cpu.h"

#include <math.h>

enum { LANES = 32, TARGETS = 4, TASK_TERMS = 1 << 24 };

typedef double lanes[LANES];
typedef void (*kernel)(const nci_pair_block *block, lanes *a, double *restrict total);

NCI_ALWAYS_INLINE const double *block_row(const nci_pair_block *block, size_t j) {
    return block->potentials + (block->nodes ? block->nodes[j] : j) * block->size;
}

NCI_ALWAYS_INLINE void add_targets(const nci_pair_block *block, lanes *a, size_t first, int count,
                                   double *restrict total) {
    const double *c[TARGETS];
    lanes b[TARGETS], sum = {0};
    for (int t = 0; t < count; t++) {
        c[t] = block_row(block, first + t);
        double inverse = 1 / c[t][first + t];
        for (int e = 0; e < LANES; e++)
            b[t][e] = a[first + t][e] * inverse;
    }
    for (size_t s = 0; s < block->size; s++)
        for (int e = 0; e < LANES; e++) {
            double terms = fabs(a[s][e] - c[0][s] * b[0][e]);
            for (int t = 1; t < count; t++)
                terms += fabs(a[s][e] - c[t][s] * b[t][e]);
            sum[e] += terms;
        }
    for (int e = 0; e < LANES; e++)
        total[e] += sum[e];
}

NCI_ALWAYS_INLINE void order_pair(double *restrict low, double *restrict high) {
    for (int e = 0; e < LANES; e++) {
        double x = low[e], y = high[e];
        low[e] = x < y ? x : y;
        high[e] = x > y ? x : y;
    }
}

/* A bitonic sort whose comparisons all point one way, so that it takes any size. */
NCI_ALWAYS_INLINE void sort_lanes(lanes *a, size_t size) {
    for (size_t run = 1; run < size; run *= 2)
        for (size_t bit = run; bit; bit /= 2)
            for (size_t i = 0; i < size; i = (i + bit + 1) & ~bit) {
                size_t partner = i ^ (bit == run ? 2 * run - 1 : bit);
                if (partner < size)
                    order_pair(a[i], a[partner]);
            }
}

NCI_ALWAYS_INLINE void add_pairs(const nci_pair_block *block, lanes *a, double *restrict total) {
    size_t size = block->size, t = 0;
    if (block->classical) {
        sort_lanes(a, size);
        for (size_t i = 1; i < size; i++)
            for (int e = 0; e < LANES; e++)
                total[e] += 2 * (double)(i * (size - i)) * (a[i][e] - a[i - 1][e]);
        return;
    }
    for (; t + TARGETS <= size; t += TARGETS)
        add_targets(block, a, t, TARGETS, total);
    for (; t < size; t++)
        add_targets(block, a, t, 1, total);
}

static void add_pairs_portably(const nci_pair_block *block, lanes *a, double *restrict total) {
    add_pairs(block, a, total);
}

#if NCI_X86
__attribute__((target("avx2"))) static void add_pairs_avx2(const nci_pair_block *block, lanes *a,
                                                           double *restrict total) {
    add_pairs(block, a, total);
}

__attribute__((target("avx512f"))) static void add_pairs_avx512(const nci_pair_block *block,
                                                                lanes *a, double *restrict total) {
    add_pairs(block, a, total);
}
#endif

static kernel choose_kernel(void) {
#if NCI_X86
    if (nci_cpu_level() == NCI_CPU_AVX512)
        return add_pairs_avx512;
    if (nci_cpu_level() == NCI_CPU_AVX2)
        return add_pairs_avx2;
#endif
    return add_pairs_portably;
}

/* All that one end of the edge in lane e adds as a source. */
static double own_share(const nci_pair_block *block, lanes *a, size_t e, uint32_t end) {
    uint32_t s = block->columns ? block->columns[end] : end;
    if (s == NCI_NONE)
        return 0;
    double sum = 0;
    for (size_t t = 0; t < block->size; t++) {
        const double *c = block_row(block, t);
        sum += fabs(a[s][e] - a[t][e] * (block->classical ? 1 : c[s] / c[t]));
    }
    return block->inside * sum + block->outside * fabs(a[s][e]);
}

static void load_lane(const nci_pair_block *block, nci_edge edge, lanes *a, size_t e) {
    size_t size = block->size;
    const double *v = block->potentials + edge.source * size;
    const double *w = block->potentials + edge.target * size;
    for (size_t s = 0; s < size; s++)
        a[s][e] = block->tree ? 0 : v[s] - w[s];
    while (block->tree && edge.source != edge.target) {
        double sign;
        uint32_t node = nci_potential_tree_step(block->tree, &edge.source, &edge.target, &sign);
        for (size_t s = 0; s < size; s++)
            a[s][e] += sign * block->tree->differences[node * size + s];
    }
}

static void sum_tile(const nci_pair_block *block, kernel add, const nci_edge *ends, size_t count,
                     lanes *a, double *sums) {
    size_t size = block->size;
    lanes pairs = {0}, sources = {0}, own = {0};
    for (size_t e = 0; e < LANES; e++)
        load_lane(block, ends[NCI_MIN(e, count - 1)], a, e);
    for (size_t s = 0; block->outside > 0 && s < size; s++)
        for (size_t e = 0; e < LANES; e++)
            sources[e] += fabs(a[s][e]);
    for (size_t e = 0; block->truncated && e < count; e++)
        own[e] = own_share(block, a, e, ends[e].source) + own_share(block, a, e, ends[e].target);
    add(block, a, pairs);
    for (size_t e = 0; e < count; e++) {
        double sum = block->inside * pairs[e] + block->outside * sources[e] - own[e];
        /* What is left when the ends account for everything is rounding. */
        sums[e] = sum <= 1e-12 * own[e] ? 0 : sum;
    }
}

typedef struct tiling {
    const nci_pair_block *block;
    const nci_edges *edges;
    kernel add;
    size_t task_edges;
    lanes *tiles; /* one per worker */
    double *sums;
} tiling;

static netcentral_status sum_tiles(netcentral_context *ctx, void *user, size_t task,
                                   size_t worker) {
    (void)ctx;
    const tiling *job = user;
    size_t end = NCI_MIN(job->edges->count, (task + 1) * job->task_edges);
    for (size_t e = task * job->task_edges; e < end; e += LANES)
        sum_tile(job->block, job->add, job->edges->ends + e, NCI_MIN(LANES, end - e),
                 job->tiles + worker * job->block->size, job->sums + e);
    return NETCENTRAL_OK;
}

netcentral_status nci_sum_potential_differences(netcentral_context *ctx,
                                                const nci_pair_block *block, const nci_edges *edges,
                                                const char *stage, double *sums) {
    size_t task_edges = LANES * nci_divide_up(TASK_TERMS / LANES, block->size * block->size);
    size_t tasks = nci_divide_up(edges->count, task_edges);
    tiling job = {block, edges, choose_kernel(), task_edges, NULL, sums};
    if (!(job.tiles = NCI_NEW_RAW(ctx, lanes, nci_workers(ctx, tasks) * block->size)))
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = nci_parallel(ctx, stage, tasks, sum_tiles, &job);
    nci_free(job.tiles);
    return status;
}
