/* One pass of the solver with 10 columns, vector updates included, against a bare gather: for each
 * node, the sum of one cache line from each neighbour. */
#include "harness.h"

#include "base/memory.h"
#include "numeric/solver.h"

#include <stdlib.h>
#include <string.h>

enum { COLUMNS = 10, FEW_PASSES = 3, MANY_PASSES = 11, ARCS_AHEAD = 48, LANES = 16 };

#if defined(__x86_64__) && defined(__GLIBC__)
#define WIDE_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define WIDE_VECTORS
#endif

/* A cache line, in halves: a vector wider than the processor's would be kept in memory. */
typedef float half __attribute__((vector_size(LANES / 2 * sizeof(float))));
typedef struct line {
    half low, high;
} line;

typedef struct job {
    nci_rows rows;
    line *values, *sums;
    nci_system system;
    nci_problem problem;
    double *x;
} job;

WIDE_VECTORS static void gather(const nci_block *block, const line *values, line *sums) {
    const uint32_t *targets = block->targets;
    uint64_t last = block->offsets[block->count] - 1;
    for (size_t i = 0; i < block->count; i++) {
        half low = {0}, high = {0};
        for (uint64_t arc = block->offsets[i], end = block->offsets[i + 1]; arc < end; arc++) {
            __builtin_prefetch(values + targets[NCI_MIN(arc + ARCS_AHEAD, last)]);
            low += values[targets[arc]].low;
            high += values[targets[arc]].high;
        }
        sums[block->first + i] = (line){low, high};
    }
}

static netcentral_status gather_task(netcentral_context *own, void *state, const nci_block *block,
                                     size_t worker) {
    (void)own, (void)worker;
    const job *work = state;
    gather(block, work->values, work->sums);
    return NETCENTRAL_OK;
}

static double time_gather(void *state) {
    job *work = state;
    double start = now();
    must(nci_rows_sweep(ctx, &work->rows, NULL, gather_task, work));
    return now() - start;
}

static void measure_gather(job *work, const nci_csr *csr) {
    work->values = allocate(csr->node_count, sizeof(line));
    work->sums = allocate(csr->node_count, sizeof(line));
    for (size_t v = 0; v < csr->node_count; v++)
        work->values[v] = work->sums[v] = (line){(half){0} + 1, (half){0} + 1};
    measure("bare gather", 1, time_gather, work);
    for (size_t v = 0; v < csr->node_count; v++)
        if (work->sums[v].low[0] + work->sums[v].high[0] !=
            2 * (float)(csr->offsets[v + 1] - csr->offsets[v]))
            give_up("the gather's sum of ones is not the degree", "");
    nci_free(work->values);
    nci_free(work->sums);
}

static double time_solve(job *work, uint64_t max_passes, nci_outcome *outcome) {
    work->problem.max_passes = max_passes;
    double start = now();
    must(nci_solve(ctx, &work->system, &work->problem, work->x, outcome));
    return now() - start;
}

/* Two solves that are cut short differ by passes alone, not by what starts and ends them. */
static double time_pass(void *state) {
    nci_outcome few, many;
    double shorter = time_solve(state, FEW_PASSES, &few);
    double longer = time_solve(state, MANY_PASSES, &many);
    if (many.passes <= few.passes)
        give_up("the solver needs too few passes on ", input);
    return (longer - shorter) / (double)(many.passes - few.passes);
}

static int compare_entries(const void *left, const void *right) {
    const nci_entry *a = left, *b = right;
    return (a->node > b->node) - (a->node < b->node);
}

static nci_problem labelled_problem(uint64_t node_count) {
    size_t count;
    const uint64_t *nodes = load_nodes(&count);
    nci_entry *entries = allocate(count, sizeof *entries);
    for (size_t i = 0; i < count; i++) {
        if (nodes[i] >= node_count)
            give_up("a labelled node is not in ", input);
        entries[i] = (nci_entry){(uint32_t)nodes[i], i % COLUMNS, 1};
    }
    qsort(entries, count, sizeof *entries, compare_entries);
    return (nci_problem){.alpha = 0.99,
                         .columns = COLUMNS,
                         .entries = entries,
                         .entry_count = count,
                         .tolerance = 1e-6};
}

void pass_job(void) {
    nci_csr csr;
    netcentral_graph *graph = load_graph(&csr);
    if (netcentral_graph_flags(graph) & NETCENTRAL_DIRECTED)
        give_up("expected an undirected graph: ", input);
    job work = {.problem = labelled_problem(csr.node_count)};
    must(nci_rows_open(ctx, graph, NCI_VIEW_UNDIRECTED, &work.rows));
    measure_gather(&work, &csr);

    must(nci_system_init(ctx, &work.system, &work.rows, false));
    work.x = allocate(csr.node_count, COLUMNS * sizeof *work.x);
    memset(work.x, 0, csr.node_count * COLUMNS * sizeof *work.x);
    measure("pass", 1, time_pass, &work);
}
