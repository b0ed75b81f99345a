/* The largest k that a budget supports, against the forecast and against real searches. */
#include "methods/degree/lists.h"

#include <netcentral/estimate.h>
#include <netcentral/evt.h>

#include <stdio.h>

#define TAIL "nodes=100000 xi=0.7 scale=4"

static netcentral_result *plan_tail(uint64_t k, const netcentral_options *settings) {
    netcentral_result *result;
    OK(netcentral_plan(ctx, NULL, NULL, 0, k, settings, &result));
    return keep_result(result);
}

static uint64_t largest_k(const netcentral_result *plan) {
    return netcentral_result_integer(plan, "largest_k");
}

static netcentral_result *plan_graph(netcentral_graph *graph, uint64_t k, int budget) {
    netcentral_sampler *sampler;
    netcentral_result *result;
    OK(netcentral_sampler_new(ctx, graph, NULL, &sampler));
    OK(netcentral_sampler_plan(ctx, sampler, k, NETCENTRAL_UNLIMITED, options("budget=%d", budget),
                               &result));
    netcentral_sampler_free(sampler);
    return keep_result(result);
}

/* The mean recall of two-stage searches with the split that is planned for this k. */
static double real_recall(netcentral_graph *graph, uint64_t k, int budget) {
    char settings[64];
    snprintf(settings, sizeof settings, "method=two-stage share=%.4f",
             netcentral_result_real(plan_graph(graph, k, budget), "share"));
    return measure(graph, exact_top(graph, k), settings, (uint64_t)budget, 20).recall;
}

/* A mean of 20 searches has a standard error of at most 0.01 on such graphs, and the tolerance is
 * three of those. Half or 1.5 times the k would move the recall by about 0.08. */
START_TEST(searches_reach_the_target_there_and_not_beyond) {
    enum { BUDGET = 1000 };
    netcentral_graph *graph = generated("cm", options("nodes=50000 edges=400000 xi=0.6"));
    uint64_t k = largest_k(plan_graph(graph, 10, BUDGET));
    ck_assert_uint_ge(k, 20);
    ck_assert_double_eq_tol(real_recall(graph, k, BUDGET), 0.9, 0.03);
    ck_assert_double_lt(real_recall(graph, k + k / 2, BUDGET), 0.85);
}
END_TEST

/* The pilot is for the top 10, far from the answer, so it may err by a factor of two towards
 * safety. */
START_TEST(a_pilot_tells_it_for_the_adaptive_search) {
    enum { BUDGET = 1000, PILOT = 600, SEEDS = 20 };
    netcentral_graph *graph = generated("cm", options("nodes=50000 edges=400000 xi=0.6"));
    quality found = {0}, beyond = {0};
    for (int seed = 1; seed <= SEEDS; seed++) {
        netcentral_sampler *sampler;
        netcentral_result *plan;
        OK(netcentral_sampler_new(ctx, graph, options("seed=%d", seed), &sampler));
        OK(netcentral_sampler_plan(ctx, sampler, 10, PILOT, options("budget=%d", BUDGET), &plan));
        netcentral_sampler_free(sampler);
        uint64_t k = largest_k(keep_result(plan));
        const netcentral_options *fresh = options("seed=%d", SEEDS + seed);
        add_run(&found, find_top(graph, fresh, k, BUDGET), exact_top(graph, k), SEEDS);
        add_run(&beyond, find_top(graph, fresh, 2 * k, BUDGET), exact_top(graph, 2 * k), SEEDS);
    }
    ck_assert_double_ge(found.recall, 0.9);
    ck_assert_double_lt(beyond.recall, 0.9);
}
END_TEST

static const char *const searches[] = {"share=0.7", "share=0.7 formula=proxy", "method=walk",
                                       "share=0.98 formula=proxy"};

START_TEST(it_is_the_last_k_whose_forecast_reaches_the_target) {
    const netcentral_options *settings = options(TAIL " budget=2000 recall=0.8 %s", searches[_i]);
    uint64_t k = largest_k(plan_tail(5, settings));
    ck_assert_uint_gt(k, 0);
    ck_assert_double_ge(netcentral_result_real(plan_tail(k, settings), "recall"), 0.8);
    ck_assert_double_lt(netcentral_result_real(plan_tail(k + 1, settings), "recall"), 0.8);
}
END_TEST

/* A fraction of a tied group can reach the target where no whole k does. */
START_TEST(it_holds_for_the_shortest_lists_of_known_degrees) {
    netcentral_graph *graph = generated("cm", options("nodes=50000 edges=400000 xi=0.6"));
    for (int budget = 100; budget <= 300; budget += 10) {
        uint64_t k = largest_k(plan_graph(graph, 1000, budget));
        ck_assert_uint_gt(k, 0);
        ck_assert_double_ge(netcentral_result_real(plan_graph(graph, k, budget), "recall"), 0.9);
    }
}
END_TEST

START_TEST(it_inverts_the_least_budget) {
    netcentral_result *ladder = plan_tail(200, options(TAIL));
    const uint64_t *column = netcentral_result_integers(ladder, "largest_k");
    for (size_t row = 1; row < netcentral_result_rows(ladder); row++)
        ck_assert_uint_gt(column[row], column[row - 1]);
    ck_assert_uint_ge(largest_k(ladder), 200);
    ck_assert_uint_le(largest_k(ladder), 204);

    int budget = (int)netcentral_result_integer(ladder, "budget");
    ck_assert_double_eq_tol((double)largest_k(plan_tail(3, options(TAIL " budget=%d", budget))),
                            200, 5);
}
END_TEST

START_TEST(it_runs_from_none_to_all) {
    ck_assert_uint_eq(largest_k(plan_tail(5, options("nodes=1000000 xi=0.2 scale=1 budget=10"))),
                      0);
    ck_assert_uint_eq(largest_k(plan_tail(5, options(TAIL " budget=100000"))), 100000);
}
END_TEST

/* Any nodes of a regular graph are its top, so 90 look-ups serve a top 100. */
START_TEST(tied_nodes_stand_in_for_each_other) {
    netcentral_result *result;
    OK(netcentral_plan(ctx, (double[]){40}, (uint64_t[]){1000000}, 1, 10,
                       options("budget=180 share=0.5 recall=0.899"), &result));
    ck_assert_uint_eq(largest_k(keep_result(result)), 100);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, searches_reach_the_target_there_and_not_beyond);
    tcase_add_test(tests, a_pilot_tells_it_for_the_adaptive_search);
    tcase_add_loop_test(tests, it_is_the_last_k_whose_forecast_reaches_the_target, 0, 4);
    tcase_add_test(tests, it_holds_for_the_shortest_lists_of_known_degrees);
    tcase_add_test(tests, it_inverts_the_least_budget);
    tcase_add_test(tests, it_runs_from_none_to_all);
    tcase_add_test(tests, tied_nodes_stand_in_for_each_other);
}
