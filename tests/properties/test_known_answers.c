/* Answers known from the papers, or from faults that users of other graph tools met, that concern
 * several jobs at once. The others stand with their job's tests. */
#include "support/support.h"

#include "base/context.h"
#include "support/digest.h"

#include <math.h>
#include <string.h>

enum { PAGERANK, PUSH, BETWEENNESS, CLASSIFY, SUGGEST, WALK, SEARCH, JOBS };

static netcentral_status use_classifier(netcentral_graph *graph, int job, uint64_t k,
                                        uint64_t requests, netcentral_result **result) {
    netcentral_classifier *classifier;
    OK(netcentral_classifier_new(ctx, graph, NULL, &classifier));
    OK(netcentral_classifier_add_labels(ctx, classifier, (uint64_t[]){0, 1},
                                        (const char *[]){"a", "b"}, 2));
    netcentral_status status =
        job == CLASSIFY ? netcentral_classifier_classify(ctx, classifier, requests, result)
                        : netcentral_classifier_suggest(ctx, classifier, k, requests, NULL, result);
    netcentral_classifier_free(classifier);
    return status;
}

static netcentral_status walk(netcentral_graph *graph, uint64_t k, netcentral_result **result) {
    netcentral_walker *walker;
    NCI_TRY(netcentral_walker_new(ctx, graph, NULL, 0, NULL, &walker));
    netcentral_status status = netcentral_walker_visits(ctx, walker, k, 1000, result);
    netcentral_walker_free(walker);
    return status;
}

static netcentral_status search(netcentral_graph *graph, uint64_t k, uint64_t requests,
                                netcentral_result **result) {
    netcentral_sampler *sampler;
    OK(netcentral_sampler_new(ctx, graph, NULL, &sampler));
    netcentral_status status = netcentral_sampler_top_degree(ctx, sampler, k, requests, result);
    netcentral_sampler_free(sampler);
    return status;
}

static netcentral_status run(netcentral_graph *graph, int job, uint64_t k, uint64_t requests,
                             netcentral_result **result) {
    switch (job) {
    case PAGERANK:
        return netcentral_pagerank(ctx, graph, NULL, NULL, 0, k, NULL, result);
    case PUSH:
        return netcentral_pagerank(ctx, graph, &(uint64_t){0}, NULL, 1, k,
                                   options("method=push budget=%" PRIu64, requests), result);
    case BETWEENNESS:
        return netcentral_betweenness(ctx, graph, k, NULL, result);
    case WALK:
        return walk(graph, k, result);
    case SEARCH:
        return search(graph, k, requests, result);
    default:
        return use_classifier(graph, job, k, requests, result);
    }
}

START_TEST(a_bad_weight_in_a_triangle_is_named_by_its_edge) {
    static const char *const triangles[] = {"0-1:1 1-2:-1 0-2:1", "0-1:1 1-2:nan 0-2:1",
                                            "0-1:1 1-2:inf 0-2:1"};
    for (size_t i = 0; i < NCI_LENGTH(triangles); i++) {
        netcentral_result *result = NULL;
        FAILS(run(small_graph(3, triangles[i], false), _i, 3, NETCENTRAL_UNLIMITED, &result),
              NETCENTRAL_ERROR_DATA, "edge");
        const char *message = netcentral_context_message(ctx);
        ck_assert_msg(strstr(message, "from 1 to 2") || strstr(message, "from 2 to 1"), "%s",
                      message);
    }
}

START_TEST(a_k_or_a_budget_beyond_the_graph_ends_with_what_exists) {
    netcentral_result *result = NULL;
    OK(run(small_graph(5, "0-1 1-2 2-3 3-4 1-3", false), _i, 1000, UINT64_C(1) << 50, &result));
    ck_assert_uint_eq(netcentral_result_rows(keep_result(result)), _i == SUGGEST ? 3 : 5);
}

START_TEST(one_seed_gives_the_same_bytes_on_1_2_and_8_threads) {
    static const uint32_t threads[] = {1, 2, 8};
    netcentral_graph *graph =
        random_graph(_i == BETWEENNESS ? 300 : 20000, _i == BETWEENNESS ? 900 : 60000, 0, 1);
    uint64_t digests[NCI_LENGTH(threads)];
    for (size_t i = 0; i < NCI_LENGTH(threads); i++) {
        netcentral_result *result = NULL;
        netcentral_context_set_threads(ctx, threads[i]);
        OK(run(graph, _i, 100, _i == SEARCH ? 500 : NETCENTRAL_UNLIMITED, &result));
        digests[i] = digest_result(keep_result(result));
        ck_assert_uint_eq(digests[i], digests[0]);
    }
}

static void cancel_at_third_call(void *calls, const char *stage, uint64_t done, uint64_t total) {
    (void)stage, (void)done, (void)total;
    if (++*(int *)calls == 3)
        netcentral_context_cancel(ctx);
}

/* Promptly means here that no further progress is made to report. */
START_TEST(a_cancel_at_the_third_progress_call_ends_a_long_solve) {
    static const int jobs[] = {PAGERANK, BETWEENNESS, CLASSIFY, SUGGEST};
    netcentral_graph *graph = random_graph(20000, 60000, 0, 1);
    netcentral_result *result = NULL;
    int calls = 0;
    netcentral_context_set_progress(ctx, cancel_at_third_call, &calls);
    netcentral_status status = run(graph, jobs[_i], 10, NETCENTRAL_UNLIMITED, &result);
    if (status == NETCENTRAL_OK)
        ck_assert_str_eq(netcentral_result_text(keep_result(result), "stop"), "cancelled");
    else
        FAILS(status, NETCENTRAL_CANCELLED, "cancelled");
    ck_assert_int_eq(calls, 3);
    netcentral_context_resume(ctx);
    OK(run(graph, PAGERANK, 10, NETCENTRAL_UNLIMITED, &result));
    ck_assert_str_eq(netcentral_result_text(keep_result(result), "stop"), "complete");
}

enum { RING = 1000 };

static void score_ring(netcentral_graph *graph, const char *alpha, double scores[RING]) {
    netcentral_result *result = NULL;
    OK(netcentral_betweenness(ctx, graph, RING, options("method=exact alpha=%s", alpha), &result));
    for (size_t row = 0; row < RING; row++)
        scores[netcentral_result_integers(result, "node")[row]] =
            netcentral_result_reals(result, "score")[row];
    netcentral_result_free(result);
}

/* The thesis has 0.979 from one such graph, and other draws differ in the third digit. */
START_TEST(on_a_small_world_alpha_098_ranks_as_current_flow_does) {
    netcentral_graph *graph;
    OK(netcentral_graph_generate(ctx, "ws", options("nodes=%d mean_degree=12 rewire=0.15", RING),
                                 &graph));
    static double leaky[RING], classical[RING];
    score_ring(keep_graph(graph), "0.98", leaky);
    score_ring(graph, "1", classical);
    double agreement = 0;
    for (size_t v = 0; v < RING; v++)
        for (size_t w = 0; w < v; w++)
            agreement += (leaky[v] > leaky[w]) == (classical[v] > classical[w]) ? 1 : -1;
    ck_assert_double_eq_tol(agreement / (RING * (RING - 1) / 2.0), 0.979, 0.01);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_bad_weight_in_a_triangle_is_named_by_its_edge, 0, SEARCH);
    tcase_add_loop_test(tests, a_k_or_a_budget_beyond_the_graph_ends_with_what_exists, 0, JOBS);
    tcase_add_loop_test(tests, one_seed_gives_the_same_bytes_on_1_2_and_8_threads, 0, JOBS);
    tcase_add_loop_test(tests, a_cancel_at_the_third_progress_call_ends_a_long_solve, 0, 4);
    tcase_add_test(tests, on_a_small_world_alpha_098_ranks_as_current_flow_does);
}
