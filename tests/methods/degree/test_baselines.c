/* The order of the methods on the two-stage paper's own graphs: configuration models of 1M nodes,
 * of whose top 100 each gets 1,000 requests to find what it can. */
#include "methods/degree/lists.h"

#include "../../../bench/top/trial.h"
#include "table/ranking.h"

#include <stdlib.h>

/* The paper's leads are 9 points and more. Half of that is three standard errors of a difference
 * between two means of 10 runs, which deviate by up to 3.5 points each. */
enum { NODES = 1000000, K = 100, BUDGET = 1000, SEEDS = 10 };
static const double least_lead = 0.045;

void check(netcentral_status status) {
    if (status != NETCENTRAL_OK)
        OK(status);
}

void *allocate(size_t count, size_t size) {
    void *block = calloc(count, size);
    ck_assert_ptr_nonnull(block);
    return block;
}

netcentral_options *parse_options(const char *text) {
    ck_abort_msg("no crawl takes the options %s", text);
    return NULL;
}

static netcentral_graph *configuration(bool directed) {
    return generated("cm", options("nodes=%d edges=6000000 xi=1 directed=%d", NODES, directed));
}

static double crawl_recall(baseline_fn *crawl, netcentral_graph *graph,
                           const netcentral_result *truth) {
    const uint64_t *true_nodes = netcentral_result_integers(truth, "node");
    known_graph known = {.graph = graph, .node_count = NODES};
    double right = 0;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        double *scores = allocate(NODES, sizeof *scores);
        nci_ranking listed;
        crawl(&known, BUDGET, seed, scores);
        OK(nci_ranking_init(ctx, &listed, K));
        for (uint64_t v = 0; v < NODES; v++)
            nci_ranking_offer(&listed, v, scores[v]);
        nci_ranking_sort(&listed);
        for (size_t i = 0; i < K; i++)
            for (size_t j = 0; j < K; j++)
                right += listed.items[i].id == true_nodes[j];
        nci_ranking_free(&listed);
        free(scores);
    }
    return right / (K * SEEDS);
}

START_TEST(two_stage_beats_both_crawls_on_the_directed_graph) {
    netcentral_graph *graph = configuration(true);
    netcentral_result *truth = exact_top(graph, K);
    double two_stage = measure(graph, truth, "method=two-stage", BUDGET, SEEDS).recall;
    ck_assert_double_gt(two_stage, crawl_recall(crawl_ai, graph, truth) + least_lead);
    ck_assert_double_gt(two_stage, crawl_recall(crawl_gai, graph, truth) + least_lead);
}

START_TEST(two_stage_beats_the_walk_on_the_undirected_graph) {
    netcentral_graph *graph = configuration(false);
    netcentral_result *truth = exact_top(graph, K);
    double two_stage = measure(graph, truth, "method=two-stage", BUDGET, SEEDS).recall;
    double walk = measure(graph, truth, "method=walk", BUDGET, SEEDS).recall;
    ck_assert_double_gt(two_stage, walk + least_lead);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, two_stage_beats_both_crawls_on_the_directed_graph);
    tcase_add_test(tests, two_stage_beats_the_walk_on_the_undirected_graph);
}
