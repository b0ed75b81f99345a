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
 * personalized PageRank lists", 2011). */
#include "base/memory.h"
#include "methods/pagerank/power.h"
#include "methods/pagerank/query.h"
#include "table/result.h"

static netcentral_status report_solution(netcentral_context *ctx, const nci_pagerank_config *config,
                                         const nci_solution *solution, size_t n, size_t k,
                                         netcentral_result **output) {
    nci_estimate *rows = NULL;
    if (config->sorted || k < n)
        NCI_TRY(nci_pagerank_select(ctx, solution->scores, n, k, &rows));
    netcentral_status status = nci_pagerank_report(ctx, config, solution, rows, k, output);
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
        status = report_solution(ctx, config, &solution, n, NCI_MIN(k, n), output);
    nci_free(solution.scores);
    return status;
}

static netcentral_status run_query(netcentral_context *ctx, nci_query *query,
                                   netcentral_graph *graph, const nci_pagerank_config *config,
                                   nci_seeds seeds, uint64_t k, netcentral_result **output) {
    NCI_TRY(nci_query_init(ctx, query, graph, config, k));
    NCI_TRY(nci_query_run(ctx, query, seeds));
    netcentral_result *result = nci_result_new(ctx, query->order.k);
    nci_query_summarize(ctx, query, result);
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
