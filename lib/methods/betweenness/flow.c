#include "methods/betweenness/flow.h"

#include "base/memory.h"
#include "base/order.h"
#include "base/parallel.h"
#include "base/random.h"
#include "base/shuffle.h"
#include "methods/betweenness/potential_differences.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = NCI_SOLVE_WIDTH, BLOCK = NCI_FLOW_BLOCK };

/* The solver's usual tolerance, and the most that a solve may lose of its unit of current. */
typedef struct accuracy {
    double tolerance, loss;
} accuracy;

static const accuracy EXACT = {1e-11, 1e-8}, SAMPLED = {1e-7, 1e-3};

/* How a block of nodes stands for all pairs. Current reaches another component only by leaking. */
static nci_pair_block weigh_block(const nci_flow *flow, size_t size, const double *potentials) {
    double n = flow->component->node_count, b = (double)size;
    double elsewhere = flow->alpha < 1 ? (double)flow->all_nodes - n : 0;
    return (nci_pair_block){.size = size,
                            .potentials = potentials,
                            .classical = flow->alpha == 1,
                            .truncated = flow->truncated,
                            .inside = n * (n - 1) / (b * (b - 1)) / nci_flow_all_pairs(flow),
                            .outside = elsewhere * n / b / nci_flow_all_pairs(flow)};
}

/* The potentials for a unit of current into each of these nodes, which rise. The tolerance is in a
 * norm that favours light nodes, so where weights differ widely the loss needs a lower one. */
static netcentral_status solve_units(netcentral_context *ctx, const nci_flow *flow,
                                     const uint32_t *nodes, size_t count, accuracy wanted,
                                     double *x, bool *unconverged) {
    assert(count <= BLOCK);
    const nci_system *system = &flow->component->system;
    nci_entry entries[BLOCK];
    double tolerance = wanted.tolerance;
    for (uint32_t j = 0; j < count; j++) {
        entries[j] = (nci_entry){nodes[j], j, 1};
        tolerance =
            fmin(tolerance, wanted.loss * sqrt(system->degrees[nodes[j]] / system->volumes[0]));
    }
    nci_problem problem = {.alpha = flow->alpha,
                           .columns = count,
                           .entries = entries,
                           .entry_count = count,
                           .tolerance = tolerance};
    nci_outcome outcome;
    NCI_TRY(nci_solve(ctx, system, &problem, x, &outcome));
    *unconverged |= outcome.lost > wanted.loss;
    return NETCENTRAL_OK;
}

typedef struct inversion {
    const nci_flow *flow;
    double *inverse, *scratch;
    bool can_eliminate; /* there is memory for that, should the solver fall short */
    atomic_bool unconverged;
} inversion;

static netcentral_status invert_columns(netcentral_context *ctx, void *user, size_t task,
                                        size_t worker) {
    inversion *job = user;
    size_t n = job->flow->component->node_count, first = task * WIDTH;
    size_t count = NCI_MIN(WIDTH, n - first);
    double *x = job->scratch + worker * n * WIDTH;
    uint32_t nodes[WIDTH];
    bool unconverged = false;
    if (job->can_eliminate && atomic_load(&job->unconverged))
        return NETCENTRAL_OK;
    for (size_t j = 0; j < count; j++)
        nodes[j] = (uint32_t)(first + j);
    NCI_TRY(solve_units(ctx, job->flow, nodes, count, EXACT, x, &unconverged));
    if (unconverged)
        atomic_store(&job->unconverged, true);
    for (size_t v = 0; v < n; v++)
        memcpy(job->inverse + v * n + first, x + v * count, count * sizeof *x);
    return NETCENTRAL_OK;
}

double nci_flow_exact_bytes(const netcentral_context *ctx, uint32_t node_count) {
    double n = node_count, workers = (double)nci_workers(ctx, nci_divide_up(node_count, WIDTH));
    return n * (n * sizeof(double) + workers * 640); /* a worker's columns, solver and tile */
}

static netcentral_status invert_and_sum(netcentral_context *ctx, inversion *job,
                                        nci_potential_tree *tree) {
    const nci_flow *flow = job->flow;
    size_t n = flow->component->node_count;
    NCI_TRY(nci_parallel(ctx, nci_flow_stage(flow, "solving"), nci_divide_up(n, WIDTH),
                         invert_columns, job));
    nci_pair_block block = weigh_block(flow, n, job->inverse);
    if (atomic_load(&job->unconverged) && job->can_eliminate) {
        NCI_TRY(nci_eliminate(ctx, flow->component, flow->alpha,
                              nci_flow_stage(flow, "eliminating"), job->inverse, tree));
        block.tree = tree;
    }
    return nci_sum_potential_differences(ctx, &block, &flow->component->edges,
                                         nci_flow_stage(flow, "summing pairs"), flow->differences);
}

netcentral_status nci_flow_exact(netcentral_context *ctx, nci_flow *flow) {
    uint64_t n = flow->component->node_count, tasks = nci_divide_up(n, WIDTH);
    double bytes = nci_flow_exact_bytes(ctx, (uint32_t)n) + (double)(n * n) * sizeof(double);
    bool can_eliminate = bytes < (double)nci_memory_available(ctx);
    inversion job = {.flow = flow,
                     .can_eliminate = can_eliminate,
                     .inverse = NCI_NEW_RAW(ctx, double, (n * n)),
                     .scratch = NCI_NEW_RAW(ctx, double, nci_workers(ctx, tasks) * n * WIDTH)};
    nci_potential_tree tree = {0};
    netcentral_status status =
        job.inverse && job.scratch ? invert_and_sum(ctx, &job, &tree) : NETCENTRAL_ERROR_MEMORY;
    flow->solves = status == NETCENTRAL_OK ? n : 0;
    flow->unconverged = atomic_load(&job.unconverged) && !can_eliminate;
    nci_potential_tree_free(&tree);
    nci_free(job.inverse);
    nci_free(job.scratch);
    return status;
}

/* Sampled pairs. Every node of a block serves as a source and as a target, so b solves give
 * b (b - 1) pairs, and no node comes twice until all have come. */
typedef struct sampling {
    uint32_t *order, *columns;
    uint32_t unused;
    double *potentials, *sums;
    double squares; /* of the weighted sums, over edges and blocks */
} sampling;

static int compare_nodes(const void *a, const void *b) {
    return NCI_COMPARE(*(const uint32_t *)a, *(const uint32_t *)b);
}

static netcentral_status sample_block(netcentral_context *ctx, nci_flow *flow, sampling *job) {
    const nci_component *component = flow->component;
    if (job->unused < BLOCK) {
        job->unused = component->node_count;
        nci_random_order(job->order, job->unused, (nci_random){nci_flow_block_seed(flow)});
    }
    job->unused -= BLOCK;
    uint32_t *nodes = job->order + job->unused;
    qsort(nodes, BLOCK, sizeof *nodes, compare_nodes);
    NCI_TRY(solve_units(ctx, flow, nodes, BLOCK, SAMPLED, job->potentials, &flow->unconverged));

    nci_pair_block block = weigh_block(flow, BLOCK, job->potentials);
    block.nodes = nodes;
    block.columns = job->columns;
    for (uint32_t j = 0; j < BLOCK; j++)
        job->columns[nodes[j]] = j;
    NCI_TRY(nci_sum_potential_differences(ctx, &block, &component->edges, NULL, job->sums));
    for (uint32_t j = 0; j < BLOCK; j++)
        job->columns[nodes[j]] = NCI_NONE;
    for (size_t e = 0; e < component->edges.count; e++) {
        double score = nci_flow_weight(flow, e) * job->sums[e];
        flow->differences[e] += job->sums[e];
        job->squares += score * score;
    }
    flow->solves += BLOCK;
    return NETCENTRAL_OK;
}

static netcentral_status sample_blocks(netcentral_context *ctx, nci_flow *flow, sampling *job) {
    assert(flow->component->node_count > BLOCK);
    for (uint32_t v = 0; v < flow->component->node_count; v++)
        job->columns[v] = NCI_NONE;
    while (flow->solves < flow->wanted_solves) {
        NCI_TRY(netcentral_context_poll(ctx, nci_flow_stage(flow, "sampling pairs"), flow->solves,
                                        flow->wanted_solves));
        NCI_TRY(sample_block(ctx, flow, job));
    }
    return NETCENTRAL_OK;
}

/* The error is the root mean square over edges of the spread between blocks, relative to that of
 * the scores. An edge's own spread would hide that its nearest sources were never drawn. */
static void finish_pairs(nci_flow *flow, const sampling *job) {
    double blocks = (double)flow->solves / BLOCK, means = 0;
    for (size_t e = 0; e < flow->component->edges.count; e++) {
        flow->differences[e] /= blocks;
        double score = nci_flow_weight(flow, e) * flow->differences[e];
        means += score * score;
    }
    double variance = fmax(0, job->squares / blocks - means) / (blocks - 1);
    flow->error = blocks > 1 && means > variance ? sqrt(variance / (means - variance)) : NAN;
}

netcentral_status nci_flow_pairs(netcentral_context *ctx, nci_flow *flow) {
    uint64_t n = flow->component->node_count;
    sampling job = {.order = NCI_NEW_RAW(ctx, uint32_t, n),
                    .columns = NCI_NEW_RAW(ctx, uint32_t, n),
                    .potentials = NCI_NEW_RAW(ctx, double, (n * BLOCK)),
                    .sums = NCI_NEW_RAW(ctx, double, flow->component->edges.count)};
    netcentral_status status = job.order && job.columns && job.potentials && job.sums
                                   ? sample_blocks(ctx, flow, &job)
                                   : NETCENTRAL_ERROR_MEMORY;
    if (flow->solves)
        finish_pairs(flow, &job);
    nci_free(job.order);
    nci_free(job.columns);
    nci_free(job.potentials);
    nci_free(job.sums);
    return status;
}
