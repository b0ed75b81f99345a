/* A solve on this process's part, and its share of the top k. */
#include "methods/pagerank/cluster.h"

#include "base/memory.h"
#include "base/order.h"
#include "base/random.h"
#include "methods/pagerank/report.h"
#include "methods/pagerank/selection.h"
#include "numeric/distributed/pagerank.h"
#include "numeric/push.h"

#include <string.h>

/* Of rows that fall by score, those with at least this one. */
static uint64_t count_from(const nci_estimate *rows, size_t count, uint64_t score_bits) {
    double score;
    memcpy(&score, &score_bits, sizeof score);
    size_t i;
    NCI_LOWER_BOUND(i, 0, count, rows[i].score >= score);
    return i;
}

/* Cuts the own best down to those in the top k of all. Finds the k-th score bit by bit, since
 * doubles that are not negative sort as their bits do. Ties go to the lower ranks. */
static netcentral_status keep_top(netcentral_context *ctx, const nci_part *part,
                                  const nci_estimate *rows, uint64_t k, size_t *count) {
    uint64_t least = 0;
    for (uint64_t bit = (uint64_t)1 << 61; bit > 0; bit /= 2) {
        uint64_t reaching = count_from(rows, *count, least | bit);
        NCI_TRY(nci_layout_count(ctx, &part->layout, &reaching));
        least |= reaching >= k ? bit : 0;
    }
    uint64_t above = count_from(rows, *count, least + 1), all_above = above;
    double tied = (double)(count_from(rows, *count, least) - above), before, all_tied;
    NCI_TRY(nci_layout_count(ctx, &part->layout, &all_above));
    NCI_TRY(nci_cluster_scan(ctx, part->cluster, tied, &before, &all_tied));
    *count = above + (size_t)fmin(fmax((double)(k - all_above) - before, 0), tied);
    return NETCENTRAL_OK;
}

typedef struct ranker {
    netcentral_graph *graph;
    nci_part part;
    double *restart; /* by own node */
    nci_solution solution;
    nci_estimate *rows;
} ranker;

static netcentral_status rank_part(netcentral_context *ctx, ranker *p,
                                   const nci_pagerank_config *config, nci_seeds seeds, double total,
                                   uint64_t k, netcentral_result **result) {
    const nci_part *part = &p->part;
    size_t n = part->rows.node_count, count;
    nci_solution *solution = &p->solution;
    p->restart = NCI_NEW(ctx, double, n);
    solution->scores = NCI_NEW_RAW(ctx, double, n);
    if (!p->restart || !solution->scores)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t v = 0; seeds.count == 0 && v < n; v++)
        p->restart[v] = 1 / (double)part->node_total;
    nci_seeds_add_shares(seeds, total, part->first, n, p->restart);
    nci_pagerank_problem problem = {p->restart, config->damping, config->tolerance,
                                    config->max_iterations};
    NCI_TRY(nci_part_pagerank(ctx, part, &problem, solution->scores, &solution->iterations,
                              &solution->residual));
    solution->stop = solution->residual > config->tolerance ? "iterations" : "complete";

    NCI_TRY(nci_pagerank_select(ctx, p->graph, config, seeds, solution->scores, part->first, n, k,
                                &p->rows, &count));
    if (k < part->node_total)
        NCI_TRY(keep_top(ctx, part, p->rows, k, &count));
    return nci_pagerank_report(ctx, config, solution, p->rows, count, result);
}

netcentral_status nci_cluster_pagerank(netcentral_context *ctx, const netcentral_cluster *cluster,
                                       netcentral_graph *graph, const netcentral_filter *filter,
                                       nci_seeds seeds, uint64_t k,
                                       const netcentral_options *options,
                                       netcentral_result **result) {
    NCI_TRY(nci_cluster_check(ctx, cluster));
    nci_pagerank_config config;
    NCI_TRY(nci_pagerank_configure(ctx, options, filter, seeds.count > 0, &config));
    if (config.method > NCI_PAGERANK_EXACT || config.budget != NETCENTRAL_UNLIMITED)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "a cluster has only `method=exact`, which takes no `budget`");
    config.method = NCI_PAGERANK_EXACT;
    double total = 0;
    uint64_t digest = 0;
    if (seeds.count)
        NCI_TRY(nci_seeds_check(ctx, graph, seeds.ids, seeds.weights, seeds.count, &total));
    for (size_t i = 0; i < seeds.count; i++)
        digest = nci_mix(digest + seeds.ids[i] + 1);
    NCI_TRY(nci_cluster_compare(ctx, cluster, digest, "seeds"));

    ranker p = {.graph = graph};
    netcentral_status status = nci_part_open(ctx, cluster, graph, NCI_VIEW_IN, NULL, 0, &p.part);
    if (status == NETCENTRAL_OK)
        status = rank_part(ctx, &p, &config, seeds, total, k, result);
    nci_free(p.restart);
    nci_free(p.solution.scores);
    nci_free(p.rows);
    nci_part_close(&p.part);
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
    return nci_cluster_pagerank(ctx, cluster, graph, NULL, (nci_seeds){seeds, weights, seed_count},
                                k, options, result);
}
