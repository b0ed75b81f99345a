#include "methods/pagerank/pagerank.h"

#include "base/memory.h"
#include "methods/pagerank/power.h"
#include "methods/pagerank/query.h"
#include "table/result.h"

#include <stdlib.h>

#define OPTION(...) NCI_OPTION(nci_pagerank_config, __VA_ARGS__)

const nci_option nci_pagerank_options[] = {
    OPTION(method, NCI_CHOICE, "auto", "auto|exact|push|end-point|complete-path",
           "push is followed by walks; the last two are walks alone"),
    OPTION(damping, NCI_REAL, "0.85", "[0, 1)",
           "chance of following a link rather than restarting"),
    OPTION(tolerance, NCI_REAL, "1e-10", "[1e-15, 1)",
           "bound on the sum of all errors at which scores count as exact"),
    OPTION(max_iterations, NCI_INTEGER, "100000", "[1, inf)",
           "most iterations of the exact method"),
    OPTION(sorted, NCI_BOOLEAN, "true", NULL, "rows by falling score rather than by id"),
    OPTION(budget, NCI_INTEGER, "auto", NULL, "most requests to spend; auto is no limit"),
    NCI_OPTION_GROUP(nci_pagerank_config, costs, nci_cost_options),
    OPTION(goal, NCI_CHOICE, "basket", "basket|list",
           "what must be right: the set of the top k, or their order too"),
    OPTION(rule, NCI_CHOICE, "settled", "settled|visits",
           "stop on the errors expected, or (walks alone) on a gap in visits"),
    OPTION(errors, NCI_REAL, "auto", "[0, inf)",
           "wrong entries allowed; auto is 4% of k, or none under the visits rule"),
    OPTION(ties, NCI_REAL, "auto", "[0, 1)",
           "relative difference below which either order is right; auto is 0.001, or 0.02 for "
           "walks alone"),
    OPTION(score_error, NCI_REAL, "0.001", "(0, 1]", "largest standard error of a settled score"),
    OPTION(visits, NCI_INTEGER, "10", "[1, inf)", "visits rule: least visits of a listed node"),
    OPTION(gap, NCI_INTEGER, "2", "[1, inf)", "visits rule: its least lead over the other nodes"),
    OPTION(walks, NCI_INTEGER, "auto", "[1, inf)", "walks alone: run so many, with no rule"),
    OPTION(max_walks, NCI_INTEGER, "100000000", "[1, inf)", "walks alone: give up after so many"),
    NCI_OPTION_SEED(nci_pagerank_config),
    {0}};

netcentral_status nci_pagerank_configure(netcentral_context *ctx, const netcentral_options *options,
                                         nci_pagerank_config *config) {
    NCI_TRY(nci_options_read(ctx, options, nci_pagerank_options, config));
    bool counts_walks = config->walks != NCI_AUTO_INTEGER || config->rule == NCI_RULE_VISITS;
    if (counts_walks && config->method == NCI_PAGERANK_AUTO)
        config->method = NCI_PAGERANK_COMPLETE_PATH;
    if (counts_walks && config->method < NCI_PAGERANK_END_POINT)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`walks` and `rule` visits need `method` end-point or complete-path");
    if (config->method == NCI_PAGERANK_EXACT && config->budget != NETCENTRAL_UNLIMITED)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`method` exact reads the whole graph; push keeps to a `budget`");
    return NETCENTRAL_OK;
}

void nci_pagerank_mention_cost(netcentral_context *ctx, const netcentral_graph *graph,
                               const nci_pagerank_config *config) {
    if (nci_graph_is(graph, NETCENTRAL_METERED) && config->budget == NETCENTRAL_UNLIMITED &&
        config->walks == NCI_AUTO_INTEGER)
        nci_notice(ctx, "no `budget` was given, so this goes on until the list is settled, which "
                        "may take tens of thousands of requests");
}

void nci_pagerank_summarize(netcentral_context *ctx, netcentral_result *result,
                            const nci_pagerank_config *config, const char *stop) {
    static const char *const names[] = {"auto", "exact", "push", "end-point", "complete-path"};
    nci_result_set_text(ctx, result, "method", names[config->method]);
    nci_result_set_real(ctx, result, "damping", config->damping);
    nci_result_set_text(ctx, result, "stop", stop);
}

static int compare_ids(const void *a, const void *b) {
    uint64_t first = ((const nci_estimate *)a)->id, second = ((const nci_estimate *)b)->id;
    return (first > second) - (first < second);
}

void nci_pagerank_arrange(const nci_pagerank_config *config, nci_estimate *rows, size_t count) {
    if (!config->sorted && count)
        qsort(rows, count, sizeof *rows, compare_ids);
}

void nci_pagerank_add_rows(netcentral_context *ctx, netcentral_result *result,
                           const nci_pagerank_config *config, const nci_estimate *rows,
                           size_t count) {
    uint64_t *nodes = nci_result_add_nodes(ctx, result, "node");
    double *scores = nci_result_add_reals(ctx, result, "score");
    double *errors =
        config->method != NCI_PAGERANK_EXACT ? nci_result_add_reals(ctx, result, "error") : NULL;
    for (size_t i = 0; nodes && scores && i < count; i++) {
        nodes[i] = rows[i].id;
        scores[i] = rows[i].score;
        if (errors)
            errors[i] = rows[i].error;
    }
}

netcentral_status nci_pagerank_select(netcentral_context *ctx, const double *scores, size_t n,
                                      size_t k, nci_estimate **rows) {
    nci_ranking ranking;
    NCI_TRY(nci_ranking_init(ctx, &ranking, k));
    for (size_t v = 0; v < n; v++)
        nci_ranking_offer(&ranking, v, scores[v]);
    nci_ranking_sort(&ranking);
    *rows = NCI_NEW_RAW(ctx, nci_estimate, k);
    for (size_t i = 0; *rows && i < k; i++)
        (*rows)[i] = (nci_estimate){.id = ranking.items[i].id, .score = ranking.items[i].score};
    nci_ranking_free(&ranking);
    return *rows ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

/* All scores in order of id, without the detour through a ranking. */
static void add_vector(netcentral_context *ctx, netcentral_result *result, const double *vector,
                       size_t n) {
    uint64_t *nodes = nci_result_add_nodes(ctx, result, "node");
    double *scores = nci_result_add_reals(ctx, result, "score");
    for (size_t v = 0; nodes && scores && v < n; v++) {
        nodes[v] = v;
        scores[v] = vector[v];
    }
}

static netcentral_status report_solution(netcentral_context *ctx, const nci_pagerank_config *config,
                                         const nci_solution *solution, size_t n, size_t k,
                                         netcentral_result **output) {
    nci_estimate *rows = NULL;
    if (config->sorted || k < n)
        NCI_TRY(nci_pagerank_select(ctx, solution->scores, n, k, &rows));
    netcentral_result *result = nci_result_new(ctx, k);
    if (rows) {
        nci_pagerank_arrange(config, rows, k);
        nci_pagerank_add_rows(ctx, result, config, rows, k);
    } else {
        add_vector(ctx, result, solution->scores, n);
    }
    nci_free(rows);
    nci_pagerank_summarize(ctx, result, config, solution->stop);
    nci_result_set_integer(ctx, result, "iterations", solution->iterations);
    nci_result_set_real(ctx, result, "residual", solution->residual);
    return nci_result_finish(result, output);
}

static netcentral_status rank_exactly(netcentral_context *ctx, netcentral_graph *graph,
                                      const nci_pagerank_config *config, nci_seeds seeds,
                                      uint64_t k, netcentral_result **output) {
    nci_surfer surfer;
    nci_solution solution = {0};
    netcentral_status status = nci_surfer_open(ctx, graph, &surfer);
    size_t n = surfer.in.node_count;
    if (status == NETCENTRAL_OK)
        status = nci_surfer_solve(ctx, &surfer, config, seeds, &solution);
    nci_surfer_close(&surfer);
    if (status == NETCENTRAL_OK)
        status = report_solution(ctx, config, &solution, n, NCI_MIN(k, n), output);
    nci_free(solution.scores);
    return status;
}

static netcentral_status rank_locally(netcentral_context *ctx, netcentral_graph *graph,
                                      const nci_pagerank_config *config, nci_seeds seeds,
                                      uint64_t k, netcentral_result **output) {
    nci_query query;
    netcentral_status status = nci_query_init(ctx, &query, graph, config, k);
    if (status == NETCENTRAL_OK)
        status = nci_query_run(ctx, &query, seeds);
    if (status == NETCENTRAL_OK) {
        netcentral_result *result = nci_result_new(ctx, query.order.k);
        nci_query_summarize(ctx, &query, result);
        nci_pagerank_arrange(config, query.order.items, query.order.k);
        nci_pagerank_add_rows(ctx, result, config, query.order.items, query.order.k);
        status = nci_result_finish(result, output);
    }
    nci_query_free(&query);
    return status;
}

/* Global PageRank by a local method: walks start anywhere, and a push from everywhere. */
static netcentral_status rank_from_all(netcentral_context *ctx, netcentral_graph *graph,
                                       const nci_pagerank_config *config, uint64_t k,
                                       netcentral_result **output) {
    uint64_t n = graph->backend.node_count;
    bool walks = config->method != NCI_PAGERANK_PUSH;
    if (walks && nci_graph_has_random_nodes(graph))
        return rank_locally(ctx, graph, config, (nci_seeds){0}, k, output);
    if (!n)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "global PageRank needs a graph with a node count or, for `method` "
                        "complete-path, random nodes; from seeds, PageRank works on any graph");
    uint64_t *ids = NCI_NEW_RAW(ctx, uint64_t, n);
    if (!ids)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint64_t v = 0; v < n; v++)
        ids[v] = v;
    netcentral_status status =
        rank_locally(ctx, graph, config, (nci_seeds){ids, NULL, n}, k, output);
    nci_free(ids);
    return status;
}

int nci_pagerank_choose_method(const netcentral_graph *graph, const nci_pagerank_config *config,
                               size_t seed_count, uint64_t k) {
    bool readable = config->budget == NETCENTRAL_UNLIMITED && nci_graph_is_numbered(graph);
    if (!seed_count)
        return readable ? NCI_PAGERANK_EXACT : NCI_PAGERANK_COMPLETE_PATH;
    return readable && k >= graph->backend.node_count ? NCI_PAGERANK_EXACT : NCI_PAGERANK_PUSH;
}

netcentral_status netcentral_pagerank(netcentral_context *ctx, netcentral_graph *graph,
                                      const uint64_t *seeds, const double *weights,
                                      size_t seed_count, uint64_t k,
                                      const netcentral_options *options,
                                      netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, graph && result && (seeds || !seed_count) && k > 0);
    nci_pagerank_config config;
    nci_seeds restart = {seeds, weights, seed_count};
    NCI_TRY(nci_pagerank_configure(ctx, options, &config));
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    if (config.method == NCI_PAGERANK_AUTO)
        config.method = nci_pagerank_choose_method(graph, &config, seed_count, k);
    if (config.method == NCI_PAGERANK_EXACT)
        return rank_exactly(ctx, graph, &config, restart, k, result);
    nci_pagerank_mention_cost(ctx, graph, &config);
    return seed_count ? rank_locally(ctx, graph, &config, restart, k, result)
                      : rank_from_all(ctx, graph, &config, k, result);
}
