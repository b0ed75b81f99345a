/* PageRank. With damping c, the transition matrix P of the out-links and the restart
 * distribution s, which is uniform or lies on the seeds, the scores are
 *
 *     x = c P x + (1 - c) s,
 *
 * where a node without out-links passes its mass on to s (Page, Brin, Motwani and Winograd, "The
 * PageRank citation ranking: bringing order to the web", 1999).
 *
 * power.c solves for all of x. query.c finds the top k from the rows near the seeds, by push and
 * by walks (Avrachenkov, Litvak, Nemirovsky, Smirnova and Sokol, "Quick detection of top-k
 * personalized PageRank lists", 2011). block.c finds it where that would reach too far. */
#include "base/memory.h"
#include "methods/pagerank/block.h"
#include "methods/pagerank/power.h"
#include "methods/pagerank/query.h"
#include "table/result.h"

static netcentral_status report_solution(netcentral_context *ctx, netcentral_graph *graph,
                                         const nci_pagerank_config *config, nci_seeds seeds,
                                         const nci_solution *solution, size_t n, uint64_t k,
                                         netcentral_result **output) {
    nci_estimate *rows = NULL;
    size_t count = n;
    if (config->sorted || k < n || nci_pagerank_selects(config))
        NCI_TRY(nci_pagerank_select(ctx, graph, config, seeds, solution->scores, 0, n, k, &rows,
                                    &count));
    netcentral_status status = nci_pagerank_report(ctx, config, solution, rows, count, output);
    nci_free(rows);
    return status;
}

static netcentral_status rank_exactly(netcentral_context *ctx, netcentral_graph *graph,
                                      const nci_pagerank_config *config, nci_seeds seeds,
                                      uint64_t k, netcentral_result **output) {
    nci_transition transition;
    nci_solution solution = {0};
    netcentral_status status = nci_transition_open(ctx, graph, &transition);
    size_t n = transition.in.node_count;
    if (status == NETCENTRAL_OK)
        status = nci_power_solve(ctx, &transition, config, seeds, &solution);
    nci_transition_close(&transition);
    if (status == NETCENTRAL_OK)
        status = report_solution(ctx, graph, config, seeds, &solution, n, k, output);
    nci_free(solution.scores);
    return status;
}

static netcentral_status report_list(netcentral_context *ctx, const nci_pagerank_config *config,
                                     nci_top_list *list, netcentral_result **output) {
    netcentral_result *result = nci_result_new(ctx, list->count);
    nci_pagerank_summarize(ctx, result, config, list->method, list->stop);
    nci_result_set_integer(ctx, result, "iterations", list->passes);
    nci_result_set_real(ctx, result, "residual", list->residual);
    nci_result_set_real(ctx, result, "expected_correct", list->expected_correct);
    nci_result_set_integer(ctx, result, "seed", config->seed);
    nci_pagerank_arrange(config, list->rows, list->count);
    nci_pagerank_add_rows(ctx, result, config, list->rows, list->count);
    return nci_result_finish(result, output);
}

static netcentral_status rank_by_block(netcentral_context *ctx, netcentral_graph *graph,
                                       const nci_pagerank_config *config, nci_seeds seeds,
                                       uint64_t k, netcentral_result **output) {
    nci_transition transition;
    nci_block_solver solver = {0};
    nci_top_list list = {0}, *lists = &list;
    netcentral_status status = nci_transition_open(ctx, graph, &transition);
    if (status == NETCENTRAL_OK)
        status = nci_block_solve(ctx, &solver, &transition, config, k, &seeds, &lists, 1);
    nci_block_solver_free(&solver);
    nci_transition_close(&transition);
    if (status == NETCENTRAL_OK)
        status = report_list(ctx, config, &list, output);
    nci_free(list.rows);
    return status;
}

/* Gives no result if the push gave up. */
static netcentral_status run_query(netcentral_context *ctx, nci_query *query,
                                   netcentral_graph *graph, const nci_pagerank_config *config,
                                   nci_seeds seeds, uint64_t k, netcentral_result **output) {
    NCI_TRY(nci_query_init(ctx, query, graph, config, k));
    if (nci_pagerank_selects(config) && nci_pagerank_may_leave_push(graph, config))
        nci_query_limit(query, 1);
    NCI_TRY(nci_query_run(ctx, query, seeds));
    if (!query->stop)
        return NETCENTRAL_OK;
    netcentral_result *result = nci_result_new(ctx, query->order.k);
    nci_answer_summarize(ctx, query, result);
    nci_pagerank_arrange(config, query->order.items, query->order.k);
    nci_pagerank_add_rows(ctx, result, config, query->order.items, query->order.k);
    return nci_result_finish(result, output);
}

static netcentral_status rank_locally(netcentral_context *ctx, netcentral_graph *graph,
                                      const nci_pagerank_config *config, nci_seeds seeds,
                                      uint64_t k, netcentral_result **output) {
    nci_query query;
    netcentral_status status = run_query(ctx, &query, graph, config, seeds, k, output);
    nci_query_free(&query);
    return status || *output ? status : rank_by_block(ctx, graph, config, seeds, k, output);
}

/* Global PageRank by a local method: walks start anywhere, and a push from everywhere. */
static netcentral_status rank_from_all(netcentral_context *ctx, netcentral_graph *graph,
                                       const nci_pagerank_config *config, uint64_t k,
                                       netcentral_result **output) {
    uint64_t n = graph->backend.node_count;
    bool walks = nci_pagerank_only_walks(config);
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

static netcentral_status rank(netcentral_context *ctx, netcentral_graph *graph,
                              const netcentral_filter *filter, nci_seeds seeds, uint64_t k,
                              const netcentral_options *options, netcentral_result **result) {
    nci_pagerank_config config;
    NCI_TRY(nci_pagerank_configure(ctx, options, filter, seeds.count > 0, &config));
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    if (config.automatic)
        config.method = nci_pagerank_choose_method(graph, &config, seeds.count, k);
    if (config.method == NCI_PAGERANK_EXACT)
        return rank_exactly(ctx, graph, &config, seeds, k, result);
    if (config.method == NCI_PAGERANK_BLOCK)
        return rank_by_block(ctx, graph, &config, seeds, k, result);
    nci_pagerank_mention_cost(ctx, graph, &config);
    return seeds.count ? rank_locally(ctx, graph, &config, seeds, k, result)
                       : rank_from_all(ctx, graph, &config, k, result);
}

netcentral_status netcentral_pagerank(netcentral_context *ctx, netcentral_graph *graph,
                                      const uint64_t *seeds, const double *weights,
                                      size_t seed_count, uint64_t k,
                                      const netcentral_options *options,
                                      netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, graph && result && (seeds || !seed_count) && k > 0);
    return rank(ctx, graph, NULL, (nci_seeds){seeds, weights, seed_count}, k, options, result);
}

netcentral_status netcentral_pagerank_among(netcentral_context *ctx, netcentral_graph *graph,
                                            const netcentral_filter *filter, const uint64_t *seeds,
                                            const double *weights, size_t seed_count, uint64_t k,
                                            const netcentral_options *options,
                                            netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, graph && result && (seeds || !seed_count) && k > 0);
    return rank(ctx, graph, filter, (nci_seeds){seeds, weights, seed_count}, k, options, result);
}
