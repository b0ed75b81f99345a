/* With damping c and restart distribution s, the scores are the
 * solution of (I - cP)x = s over its sum: mass that restarts from a node without out-links only
 * scales x. A residual r leaves an error of at most |r| / (1 - c) in the 1-norm, and dividing by
 * the sum can double that.
 *
 * The cluster's solver finds corrections. A Krylov method may break down on this matrix, as on a
 * long cycle, so one that does not halve the residual gives way to power iteration. */
#include "numeric/distributed/pagerank.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

typedef struct iteration {
    const nci_part *part;
    const nci_pagerank_problem *problem;
    size_t n;
    double *x, *r, *trial; /* by own node; r is the residual of the last one measured */
    double *sent;          /* by place: a score over the node's strength */
    double length, mass;   /* of r and of x */
    uint64_t iterations;
} iteration;

static double per_strength(const iteration *p, size_t v) {
    return p->part->degrees[v] > 0 ? 1 / p->part->degrees[v] : 0;
}

static netcentral_status measure(netcentral_context *ctx, iteration *p, const double *x) {
    for (size_t v = 0; v < p->n; v++)
        p->sent[v] = x[v] * per_strength(p, v);
    NCI_TRY(nci_part_multiply(ctx, p->part, p->sent, p->r));
    double sums[2] = {0};
    for (size_t v = 0; v < p->n; v++) {
        p->r[v] = p->problem->restart[v] + p->problem->damping * p->r[v] - x[v];
        sums[0] += fabs(p->r[v]);
        sums[1] += x[v];
    }
    NCI_TRY(nci_cluster_sum(ctx, p->part->cluster, sums, 2));
    p->length = sums[0], p->mass = sums[1];
    return netcentral_context_poll(ctx, "PageRank", p->iterations, 0);
}

static double error_bound(const iteration *p) {
    return fmin(2 * p->length / (1 - p->problem->damping) / p->mass, 2);
}

static bool goes_on(const iteration *p) {
    return error_bound(p) > p->problem->tolerance && p->iterations < p->problem->max_iterations;
}

/* Keeps the solver's correction only if it helps. */
static netcentral_status correct(netcentral_context *ctx, iteration *p, bool *helped) {
    const netcentral_cluster *cluster = p->part->cluster;
    double before = p->length, c = p->problem->damping;
    double wanted = fmax(0.1 * p->problem->tolerance * (1 - c) * p->mass / before, 1e-12);
    /* Plain steps would need no more than these. */
    double most = fmin(log(wanted) / log(c) + 10, 1e15);
    uint64_t spent = 0;
    NCI_TRY(cluster->solve(cluster->user, p->r, p->trial, wanted,
                           NCI_MIN((uint64_t)most, p->problem->max_iterations - p->iterations),
                           &spent));
    p->iterations += NCI_MAX(spent, 1);
    for (size_t v = 0; v < p->n; v++)
        p->trial[v] = fmax(p->x[v] + p->trial[v], 0);
    NCI_TRY(measure(ctx, p, p->trial));
    *helped = p->length < before / 2;
    if (!(p->length < before))
        return measure(ctx, p, p->x);
    memcpy(p->x, p->trial, p->n * sizeof *p->x);
    return NETCENTRAL_OK;
}

static netcentral_status iterate(netcentral_context *ctx, iteration *p) {
    for (size_t v = 0; v < p->part->layout.places; v++)
        p->sent[v] = per_strength(p, v);
    for (size_t v = 0; v < p->n; v++)
        p->trial[v] = p->problem->damping;
    NCI_TRY(nci_part_set_matrix(ctx, p->part, p->trial, p->sent, false));
    memcpy(p->x, p->problem->restart, p->n * sizeof *p->x);
    NCI_TRY(measure(ctx, p, p->x));
    for (bool helped = true; helped && goes_on(p);)
        NCI_TRY(correct(ctx, p, &helped));

    /* Each of these shrinks the residual, until only rounding is left. */
    for (double before = INFINITY; p->length < before && goes_on(p); p->iterations++) {
        before = p->length;
        for (size_t v = 0; v < p->n; v++)
            p->x[v] += p->r[v];
        NCI_TRY(measure(ctx, p, p->x));
    }
    for (size_t v = 0; v < p->n; v++)
        p->x[v] = fmax(p->x[v], 0) / p->mass;
    return NETCENTRAL_OK;
}

netcentral_status nci_part_pagerank(netcentral_context *ctx, const nci_part *part,
                                    const nci_pagerank_problem *problem, double *scores,
                                    uint64_t *iterations, double *error) {
    size_t n = part->rows.node_count;
    iteration p = {.part = part,
                   .problem = problem,
                   .n = n,
                   .x = scores,
                   .r = NCI_NEW_RAW(ctx, double, n),
                   .trial = NCI_NEW_RAW(ctx, double, n),
                   .sent = NCI_NEW_RAW(ctx, double, part->layout.places),
                   .mass = 1};
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (p.r && p.trial && p.sent)
        status = part->node_total > 0 ? iterate(ctx, &p) : NETCENTRAL_OK;
    *iterations = p.iterations;
    *error = error_bound(&p);
    nci_free(p.r);
    nci_free(p.trial);
    nci_free(p.sent);
    return status;
}
