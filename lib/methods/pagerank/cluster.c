/* Exact PageRank by a cluster. With damping c and restart distribution s, the scores are the
 * solution of (I - cP)x = s over its sum: mass that restarts from a node without out-links only
 * scales x. A residual r leaves an error of at most |r| / (1 - c) in the 1-norm, and dividing by
 * the sum can double that.
 *
 * The cluster's solver finds corrections. A Krylov method may break down on this matrix, as on a
 * long cycle, so one that does not halve the residual gives way to plain steps, which cannot fail.
 */
#include "methods/pagerank/pagerank.h"

#include "base/memory.h"
#include "base/random.h"
#include "numeric/distributed/part.h"
#include "numeric/push.h"
#include "table/result.h"

#include <string.h>

typedef struct ranker {
    nci_part part;
    const nci_pagerank_config *config;
    size_t n;
    double *restart, *x, *r, *trial; /* by own node; r is the residual of the last one measured */
    double *sent;                    /* by place: a score over the node's strength */
    double length, mass;             /* of r and of x */
    uint64_t iterations;
} ranker;

static double per_strength(const ranker *p, size_t v) {
    return p->part.degrees[v] > 0 ? 1 / p->part.degrees[v] : 0;
}

static netcentral_status measure(netcentral_context *ctx, ranker *p, const double *x) {
    for (size_t v = 0; v < p->n; v++)
        p->sent[v] = x[v] * per_strength(p, v);
    NCI_TRY(nci_part_multiply(ctx, &p->part, p->sent, p->r));
    double sums[2] = {0};
    for (size_t v = 0; v < p->n; v++) {
        p->r[v] = p->restart[v] + p->config->damping * p->r[v] - x[v];
        sums[0] += fabs(p->r[v]);
        sums[1] += x[v];
    }
    NCI_TRY(nci_part_sum(ctx, &p->part, sums, 2));
    p->length = sums[0], p->mass = sums[1];
    return netcentral_context_poll(ctx, "PageRank", p->iterations, 0);
}

static double error_bound(const ranker *p) {
    return fmin(2 * p->length / (1 - p->config->damping) / p->mass, 2);
}

static bool is_open(const ranker *p) {
    return error_bound(p) > p->config->tolerance && p->iterations < p->config->max_iterations;
}

/* Keeps the solver's correction only if it helps. */
static netcentral_status correct(netcentral_context *ctx, ranker *p, bool *helped) {
    const netcentral_cluster *cluster = p->part.cluster;
    double before = p->length, c = p->config->damping;
    double wanted = fmax(0.1 * p->config->tolerance * (1 - c) * p->mass / before, 1e-12);
    /* Plain steps would need no more than these. */
    double most = fmin(log(wanted) / log(c) + 10, 1e15);
    uint64_t spent = 0;
    NCI_TRY(cluster->solve(cluster->user, p->r, p->trial, wanted,
                           NCI_MIN((uint64_t)most, p->config->max_iterations - p->iterations),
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

static netcentral_status iterate(netcentral_context *ctx, ranker *p) {
    for (size_t v = 0; v < nci_part_places(&p->part, p->n); v++)
        p->sent[v] = per_strength(p, v);
    for (size_t v = 0; v < p->n; v++)
        p->trial[v] = p->config->damping;
    NCI_TRY(nci_part_set_matrix(ctx, &p->part, p->trial, p->sent, false));
    memcpy(p->x, p->restart, p->n * sizeof *p->x);
    NCI_TRY(measure(ctx, p, p->x));
    for (bool helped = true; helped && is_open(p);)
        NCI_TRY(correct(ctx, p, &helped));

    /* Each of these shrinks the residual, until only rounding is left. */
    for (double before = INFINITY; p->length < before && is_open(p); p->iterations++) {
        before = p->length;
        for (size_t v = 0; v < p->n; v++)
            p->x[v] += p->r[v];
        NCI_TRY(measure(ctx, p, p->x));
    }
    for (size_t v = 0; v < p->n; v++)
        p->x[v] = fmax(p->x[v], 0) / p->mass;
    return NETCENTRAL_OK;
}

static netcentral_status solve(netcentral_context *ctx, ranker *p, nci_seeds seeds, double total) {
    p->n = p->part.rows.node_count;
    p->restart = NCI_NEW(ctx, double, p->n);
    p->x = NCI_NEW_RAW(ctx, double, p->n);
    p->r = NCI_NEW_RAW(ctx, double, p->n);
    p->trial = NCI_NEW_RAW(ctx, double, p->n);
    p->sent = NCI_NEW_RAW(ctx, double, nci_part_places(&p->part, p->n));
    if (!p->restart || !p->x || !p->r || !p->trial || !p->sent)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t v = 0; seeds.count == 0 && v < p->n; v++)
        p->restart[v] = 1 / (double)p->part.node_total;
    for (size_t i = 0; i < seeds.count; i++)
        if (seeds.ids[i] - p->part.first < p->n)
            p->restart[seeds.ids[i] - p->part.first] +=
                (seeds.weights ? seeds.weights[i] : 1) / total;
    p->mass = 1;
    return p->part.node_total > 0 ? iterate(ctx, p) : NETCENTRAL_OK;
}

/* Of rows that fall by score, those with at least this one. */
static uint64_t count_from(const nci_estimate *rows, size_t count, uint64_t score_bits) {
    double score;
    memcpy(&score, &score_bits, sizeof score);
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (rows[middle].score >= score)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Cuts the own best down to those in the top k of all. Finds the k-th score bit by bit, since
 * doubles that are not negative sort as their bits do. Ties go to the lower ranks. */
static netcentral_status keep_top(netcentral_context *ctx, const nci_part *part,
                                  const nci_estimate *rows, uint64_t k, size_t *count) {
    uint64_t least = 0;
    for (uint64_t bit = (uint64_t)1 << 61; bit > 0; bit /= 2) {
        uint64_t reaching = count_from(rows, *count, least | bit);
        NCI_TRY(nci_part_count(ctx, part, &reaching));
        least |= reaching >= k ? bit : 0;
    }
    uint64_t above = count_from(rows, *count, least + 1), all_above = above;
    double tied = (double)(count_from(rows, *count, least) - above), before, all_tied;
    NCI_TRY(nci_part_count(ctx, part, &all_above));
    NCI_TRY(nci_cluster_scan(ctx, part->cluster, tied, &before, &all_tied));
    *count = above + (size_t)fmin(fmax((double)(k - all_above) - before, 0), tied);
    return NETCENTRAL_OK;
}

static netcentral_status report(netcentral_context *ctx, const ranker *p, uint64_t k,
                                netcentral_result **output) {
    nci_estimate *rows = NULL;
    size_t count = NCI_MIN(k, p->n);
    netcentral_status status = nci_pagerank_select(ctx, p->x, p->n, count, &rows);
    if (status == NETCENTRAL_OK && k < p->part.node_total)
        status = keep_top(ctx, &p->part, rows, k, &count);
    if (status == NETCENTRAL_OK) {
        for (size_t i = 0; i < count; i++)
            rows[i].id += p->part.first;
        netcentral_result *result = nci_result_new(ctx, count);
        nci_pagerank_arrange(p->config, rows, count);
        nci_pagerank_add_rows(ctx, result, p->config, rows, count);
        nci_pagerank_summarize(ctx, result, p->config,
                               error_bound(p) > p->config->tolerance ? "iterations" : "complete");
        nci_result_set_integer(ctx, result, "iterations", p->iterations);
        nci_result_set_real(ctx, result, "residual", error_bound(p));
        status = nci_result_finish(result, output);
    }
    nci_free(rows);
    return status;
}

netcentral_status netcentral_cluster_pagerank(netcentral_context *ctx,
                                              const netcentral_cluster *cluster,
                                              netcentral_graph *graph, const uint64_t *seeds,
                                              const double *weights, size_t seed_count, uint64_t k,
                                              const netcentral_options *options,
                                              netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, cluster && graph && result && (seeds || !seed_count) && k > 0);
    NCI_TRY(nci_cluster_check(ctx, cluster));
    nci_pagerank_config config;
    NCI_TRY(nci_pagerank_configure(ctx, options, &config));
    if (config.method > NCI_PAGERANK_EXACT || config.budget != NETCENTRAL_UNLIMITED)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "a cluster has only `method=exact`, which takes no `budget`");
    config.method = NCI_PAGERANK_EXACT;
    double total = 0;
    uint64_t digest = 0;
    if (seed_count)
        NCI_TRY(nci_seeds_check(ctx, graph, seeds, weights, seed_count, &total));
    for (size_t i = 0; i < seed_count; i++)
        digest = nci_mix(digest + seeds[i] + 1);
    NCI_TRY(nci_cluster_compare(ctx, cluster, digest, "seeds"));

    ranker p = {.config = &config};
    netcentral_status status = nci_part_open(ctx, cluster, graph, NCI_VIEW_IN, NULL, 0, &p.part);
    if (status == NETCENTRAL_OK)
        status = solve(ctx, &p, (nci_seeds){seeds, weights, seed_count}, total);
    nci_free(p.restart);
    nci_free(p.r);
    nci_free(p.trial);
    nci_free(p.sent);
    if (status == NETCENTRAL_OK)
        status = report(ctx, &p, k, result);
    nci_free(p.x);
    nci_part_close(&p.part);
    return status;
}
