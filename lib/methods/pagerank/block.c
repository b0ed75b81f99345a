/* The Gauss-Seidel iteration of power.c, x = c P x + r(x) s, for several s side by side, so that an
 * arc is read once for all of them. It stops as soon as the list is settled, by one of two bounds:
 *
 *  - That of power.c, on the sum of all errors.
 *  - If no score changed by more than a share e in a pass, then a score is off by at most about e
 *    times the mean length of the walks that end at its node, counting the steps that met an old
 *    score. That is below 1 / (1 - c) plus the number of passes.
 *
 * The second holds for tiny scores too, since only positive numbers are added. */
#include "methods/pagerank/block.h"

#include "base/memory.h"
#include "base/order.h"
#include "methods/pagerank/sweep.h"
#include "numeric/push.h"

#include <stdlib.h>
#include <string.h>

enum {
    WIDTH = NCI_BLOCK_QUERIES,
    PAIRS = WIDTH / 2,
    PATIENT_ARCS = 1 << 26, /* spent on scores that are below the tolerance */
    AHEAD = 32,
    CACHED_BYTES = 1 << 20
};

#define TINY 1e-290 /* keeps subnormal scores out of the relative change */

typedef struct nci_restart {
    uint32_t node, lane;
    double share;
} restart;

/* Two lanes: a vector that every processor has. */
typedef double pair __attribute__((vector_size(2 * sizeof(double)), may_alias));

/* Of one pass. */
typedef struct sums {
    pair mass[PAIRS], dangling[PAIRS], change[PAIRS];
    double relative[WIDTH];
} sums;

typedef struct pass {
    const nci_transition *transition;
    double damping;
    size_t width;
    double *y;           /* as in sweep.h, a node's lanes side by side */
    const restart *next; /* rising by node, up to one at NCI_NONE */
    double returning[WIDTH];
    sums sums;
} pass;

NCI_ALWAYS_INLINE void gather(const pair *y, const nci_block *block, uint32_t row, size_t pairs,
                              bool weighted, uint64_t ahead_end, pair *restrict sum) {
    for (uint64_t arc = block->offsets[row]; arc < block->offsets[row + 1]; arc++) {
        if (arc < ahead_end)
            __builtin_prefetch(y + pairs * block->targets[arc + AHEAD]);
        const pair *from = y + pairs * block->targets[arc];
        for (size_t j = 0; j < pairs; j++)
            sum[j] += (weighted ? block->weights[arc] : 1.0) * from[j];
    }
}

NCI_ALWAYS_INLINE void sweep_rows(pass *p, const nci_block *block, size_t pairs, bool weighted) {
    uint64_t end = block->offsets[block->count];
    bool cached = p->transition->in.node_count * pairs * sizeof(pair) <= CACHED_BYTES;
    pair *y = (pair *)(void *)p->y;
    sums total = p->sums;
    for (uint32_t row = 0, v = block->first; row < block->count; row++, v++) {
        double strength = p->transition->strengths[v], scale = nci_power_scale(strength);
        double inverse = 1 / scale;
        pair sum[PAIRS] = {{0}}, given[PAIRS] = {{0}}, *own = y + pairs * v;
        gather(y, block, row, pairs, weighted, cached || end < AHEAD ? 0 : end - AHEAD, sum);
        for (const restart *at; (at = p->next)->node == v; p->next++)
            given[at->lane / 2][at->lane % 2] += p->returning[at->lane] * at->share;
        for (size_t j = 0; j < pairs; j++) {
            pair x = p->damping * sum[j] + given[j], step = x - own[j] * scale;
            pair change = {fabs(step[0]), fabs(step[1])};
            pair relative = change / (x + TINY * (1 + scale));
            own[j] = x * inverse;
            total.mass[j] += x;
            total.dangling[j] += x * (scale - strength);
            total.change[j] += change;
            total.relative[2 * j] = NCI_MAX(total.relative[2 * j], relative[0]);
            total.relative[2 * j + 1] = NCI_MAX(total.relative[2 * j + 1], relative[1]);
        }
    }
    p->sums = total;
}

NCI_ALWAYS_INLINE void sweep_lanes(pass *p, const nci_block *block, size_t pairs) {
    if (block->weights)
        sweep_rows(p, block, pairs, true);
    else
        sweep_rows(p, block, pairs, false);
}

static netcentral_status sweep_block(netcentral_context *ctx, void *job, const nci_block *block,
                                     size_t worker) {
    (void)ctx, (void)worker;
    pass *p = job;
    if (p->width == 2)
        sweep_lanes(p, block, 1);
    else
        sweep_lanes(p, block, PAIRS);
    return NETCENTRAL_OK;
}

/* Repeats of a seed are added in the order of their shares, whatever the other lanes hold. */
static int compare_restarts(const void *a, const void *b) {
    const restart *x = a, *y = b;
    return x->node != y->node ? NCI_COMPARE(x->node, y->node) : NCI_COMPARE(x->share, y->share);
}

static netcentral_status start(netcentral_context *ctx, nci_block_solver *solver, pass *p,
                               const nci_seeds *seeds, size_t lanes) {
    const nci_rows *in = &p->transition->in;
    size_t count = 0;
    NCI_TRY(NCI_RESERVE(ctx, solver->y, solver->y_capacity, in->node_count * p->width));
    p->y = memset(solver->y, 0, in->node_count * p->width * sizeof *solver->y);
    for (uint32_t lane = 0; lane < lanes; lane++) {
        nci_seeds own = seeds[lane];
        double total;
        NCI_TRY(nci_seeds_check(ctx, in->graph, own.ids, own.weights, own.count, &total));
        NCI_TRY(
            NCI_RESERVE(ctx, solver->restarts, solver->restart_capacity, count + own.count + 1));
        for (size_t i = 0; i < own.count; i++)
            solver->restarts[count++] =
                (restart){(uint32_t)own.ids[i], lane, (own.weights ? own.weights[i] : 1) / total};
        p->returning[lane] = 1 - p->damping;
    }
    qsort(solver->restarts, count, sizeof *solver->restarts, compare_restarts);
    solver->restarts[count] = (restart){.node = NCI_NONE};
    return NETCENTRAL_OK;
}

/* What is known of one lane's errors. */
typedef struct bounds {
    double absolute, relative;
} bounds;

static double error_of(bounds known, double score, double factor) {
    return fmin(known.absolute * factor, known.relative < 1 ? known.relative * score : INFINITY);
}

/* Ranks a lane's k best nodes and a runner-up. */
static netcentral_status rank_lane(netcentral_context *ctx, nci_selection *selection, const pass *p,
                                   size_t lane, nci_seeds seeds, uint64_t k) {
    size_t n = p->transition->in.node_count;
    double per_mass = 1 / p->sums.mass[lane / 2][lane % 2];
    NCI_TRY(nci_selection_exclude(ctx, selection, seeds));
    NCI_TRY(nci_selection_begin(ctx, selection, NCI_MIN(k, n) + 1, n));
    for (size_t v = 0; v < n; v++) {
        double score =
            p->y[p->width * v + lane] * nci_power_scale(p->transition->strengths[v]) * per_mass;
        if (score > 0 && score * nci_selection_factor(selection, v) >= selection->least)
            NCI_TRY(nci_selection_offer(ctx, selection, (nci_candidate){v, v, score}));
    }
    return nci_selection_end(ctx, selection);
}

/* The lowest value in a list that no further node can join; else 0. */
static double last_value(const nci_selection *selection, uint64_t k) {
    uint64_t length = NCI_MIN(k, selection->most);
    if (length == 0)
        return INFINITY;
    return selection->ranking.count >= length ? selection->ranking.items[length - 1].score : 0;
}

static netcentral_status fill_list(netcentral_context *ctx, const nci_selection *selection,
                                   uint64_t k, bounds known, bool settled, nci_top_list *list) {
    const nci_ranking *ranking = &selection->ranking;
    double runner_up = ranking->count > k ? ranking->items[k].score : 0;
    list->count = NCI_MIN(k, ranking->count);
    list->expected_correct = 0;
    list->method = NCI_PAGERANK_BLOCK;
    list->residual = known.absolute;
    NCI_TRY(NCI_RESERVE(ctx, list->rows, list->capacity, list->count));
    for (size_t i = 0; i < list->count; i++) {
        nci_ranked item = ranking->items[i];
        double error = error_of(known, item.score, nci_selection_factor(selection, item.id));
        list->rows[i] = (nci_estimate){.id = item.id, .score = item.score, .error = error};
        list->expected_correct += settled || item.score - error > runner_up + known.absolute;
    }
    return NETCENTRAL_OK;
}

/* Makes a lane's list if it is time. It is worth a look once the sum of errors is below *needed. */
static netcentral_status judge(netcentral_context *ctx, nci_selection *selection, const pass *p,
                               size_t lane, nci_seeds seeds, uint64_t k, bounds known,
                               double *needed, nci_top_list *list) {
    const nci_pagerank_config *config = selection->config;
    double target = fmax(fmin(nci_pagerank_ties(config), config->score_error), config->tolerance);
    bool settled = known.relative <= target, capped = list->passes >= config->max_iterations;
    bool exact = known.absolute <= config->tolerance &&
                 list->passes * atomic_load(&p->transition->arc_count) > PATIENT_ARCS;
    if (!settled && !capped && !exact && known.absolute >= target * *needed)
        return NETCENTRAL_OK;
    NCI_TRY(rank_lane(ctx, selection, p, lane, seeds, k));
    *needed = last_value(selection, k);
    settled |= known.absolute < target * *needed;
    if (!settled && !capped && !exact)
        return NETCENTRAL_OK;
    NCI_TRY(fill_list(ctx, selection, k, known, settled, list));
    list->stop = settled ? "rule" : exact ? "complete" : "iterations";
    return NETCENTRAL_OK;
}

/* After a pass: sets the mass that restarts in the next. */
static bounds end_lane(pass *p, size_t lane, uint64_t passes) {
    const sums *total = &p->sums;
    double c = p->damping, before = p->returning[lane];
    double mass = total->mass[lane / 2][lane % 2];
    p->returning[lane] = (1 - c) * mass + c * total->dangling[lane / 2][lane % 2];
    double change = c * total->change[lane / 2][lane % 2] + fabs(p->returning[lane] - before);
    return (bounds){change / (1 - c) / mass,
                    total->relative[lane] * (1 / (1 - c) + (double)passes)};
}

netcentral_status nci_block_solve(netcentral_context *ctx, nci_block_solver *solver,
                                  const nci_transition *transition,
                                  const nci_pagerank_config *config, uint64_t k,
                                  const nci_seeds *seeds, nci_top_list *const *lists,
                                  size_t count) {
    assert(count > 0 && count <= WIDTH);
    pass p = {.transition = transition, .damping = config->damping, .width = count > 2 ? WIDTH : 2};
    double needed[WIDTH];
    if (!solver->selection.config)
        NCI_TRY(nci_selection_init(ctx, &solver->selection, transition->in.graph, config, NULL));
    NCI_TRY(start(ctx, solver, &p, seeds, count));
    for (size_t lane = 0; lane < count; lane++)
        needed[lane] = 1e-3; /* a first guess at the k-th score */

    for (uint64_t passes = 1, open = count; open > 0; passes++) {
        p.next = solver->restarts;
        p.sums = (sums){.relative = {0}};
        NCI_TRY(nci_rows_sweep_in_order(ctx, &transition->in, NULL, sweep_block, &p));
        for (size_t lane = 0; lane < count; lane++) {
            bounds known = end_lane(&p, lane, passes);
            if (lists[lane]->stop)
                continue;
            lists[lane]->passes = passes;
            NCI_TRY(judge(ctx, &solver->selection, &p, lane, seeds[lane], k, known, &needed[lane],
                          lists[lane]));
            open -= lists[lane]->stop != NULL;
        }
    }
    return NETCENTRAL_OK;
}

void nci_block_solver_free(nci_block_solver *solver) {
    nci_selection_free(&solver->selection);
    nci_free(solver->y);
    nci_free(solver->restarts);
}
