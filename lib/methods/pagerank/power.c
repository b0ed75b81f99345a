/* Exact PageRank by Gauss-Seidel iteration. With damping c, the scores solve
 *
 *     x = c P x + r(x) s,
 *
 * where s is the restart distribution and r(x) the mass that restarts. Every multiple of x
 * solves that too, so the sum is left to drift and is divided out at the end; holding it at 1
 * would add the slowest mode of all.
 *
 * All that a pass leaves unsolved comes from the old values that it used. So c times its change
 * in the 1-norm, plus the change in r, over 1 - c, bounds the sum of all errors. */
#include "methods/pagerank/power.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "methods/pagerank/extrapolation.h"
#include "methods/pagerank/sweep.h"
#include "numeric/push.h"

#include <assert.h>

/* Gauss-Seidel updates some of a set of equivalent nodes before the others, which splits their
 * tie. So the last pass is a Jacobi one, and so is every pass on a graph too small for speed to
 * matter. */
static netcentral_status iterate(netcentral_context *ctx, nci_power *p,
                                 const nci_pagerank_config *config, nci_solution *solution) {
    /* So many passes without a new low mean that only rounding is left. */
    double c = p->damping, patience = 20 / (1 - c), lowest = INFINITY, idle = 0;
    p->jacobi = p->transition->in.block_count < 2;
    solution->residual = 2;
    while (solution->iterations < config->max_iterations && idle < patience &&
           !(p->jacobi && solution->residual <= config->tolerance)) {
        NCI_TRY(netcentral_context_poll(ctx, "PageRank", solution->iterations, 0));
        if (p->kept == NCI_POWER_DEPTH)
            NCI_TRY(nci_power_extrapolate(ctx, p));
        if (!p->jacobi && solution->residual <= 2 * config->tolerance) {
            p->jacobi = true;
            p->kept = 0;
        }
        nci_power_sums total;
        NCI_TRY(nci_power_sweep(ctx, p, &total));
        double restarts =
            fabs(nci_power_restart_mass(p, &total) - nci_power_restart_mass(p, &p->latest));
        solution->residual = (c * total.change + restarts) / (1 - c) / total.mass;
        solution->iterations++;
        idle = solution->residual < lowest ? 0 : idle + 1;
        lowest = fmin(lowest, solution->residual);
        p->latest = total;
        p->kept++;
    }
    return NETCENTRAL_OK;
}

static netcentral_status start(netcentral_context *ctx, nci_power *p, nci_seeds seeds) {
    const nci_rows *in = &p->transition->in;
    if (seeds.count) {
        double total;
        NCI_TRY(nci_seeds_check(ctx, in->graph, seeds.ids, seeds.weights, seeds.count, &total));
        if (!(p->restart = NCI_NEW(ctx, double, p->n)))
            return NETCENTRAL_ERROR_MEMORY;
        nci_seeds_add_shares(seeds, total, 0, p->n, p->restart);
    }
    for (int i = 0; i <= NCI_POWER_DEPTH; i++)
        if (!(p->y[i] = NCI_NEW_RAW(ctx, double, p->n)))
            return NETCENTRAL_ERROR_MEMORY;
    if (!(p->parts = NCI_NEW(ctx, nci_power_sums, in->block_count)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t v = 0; v < p->n; v++) {
        double score = p->restart ? p->restart[v] : 1 / (double)p->n;
        p->y[NCI_POWER_DEPTH][v] = score / nci_power_scale(p->transition->strengths[v]);
        p->latest.dangling += p->transition->strengths[v] > 0 ? 0 : score;
    }
    p->latest.mass = 1;
    return NETCENTRAL_OK;
}

/* Hands the latest iterate over as the scores, also after a cancel if a pass was done. */
static netcentral_status solve(netcentral_context *ctx, nci_power *p,
                               const nci_pagerank_config *config, nci_solution *solution) {
    nci_threads_hold(ctx);
    netcentral_status status = nci_threads_release(ctx, iterate(ctx, p, config, solution));
    if (status != NETCENTRAL_OK && (status != NETCENTRAL_CANCELLED || !solution->iterations))
        return status;
    bool capped = status == NETCENTRAL_OK && solution->residual > config->tolerance;
    solution->stop = capped ? "iterations" : nci_stop_name(status);
    double *scores = solution->scores = p->y[NCI_POWER_DEPTH];
    p->y[NCI_POWER_DEPTH] = NULL;
    /* A mix may overshoot a score that is below the tolerance. */
    for (size_t v = 0; v < p->n; v++)
        scores[v] =
            NCI_MAX(scores[v], 0) * nci_power_scale(p->transition->strengths[v]) / p->latest.mass;
    return NETCENTRAL_OK;
}

netcentral_status nci_power_solve(netcentral_context *ctx, const nci_transition *transition,
                                  const nci_pagerank_config *config, nci_seeds seeds,
                                  nci_solution *solution) {
    size_t n = transition->in.node_count;
    assert(config->damping >= 0 && config->damping < 1);
    nci_power p = {.transition = transition, .n = n, .damping = config->damping};
    *solution = (nci_solution){0};
    netcentral_status status = start(ctx, &p, seeds);
    if (status == NETCENTRAL_OK)
        status = solve(ctx, &p, config, solution);
    for (int i = 0; i <= NCI_POWER_DEPTH; i++)
        nci_free(p.y[i]);
    nci_free(p.restart);
    nci_free(p.parts);
    return status;
}
