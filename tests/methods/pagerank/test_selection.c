/* The top k among eligible nodes. */
#include "methods/pagerank/dense.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const methods[] = {"auto", "exact", "push", "block", "complete-path"};

static netcentral_result *rank(netcentral_graph *graph, const netcentral_filter *filter,
                               uint64_t seed, uint64_t k, const netcentral_options *settings) {
    netcentral_result *result;
    OK(netcentral_pagerank_among(ctx, graph, filter, &seed, NULL, 1, k, settings, &result));
    return keep_result(result);
}

/* The caller frees it. */
static netcentral_filter *every_nth(netcentral_graph *graph, uint64_t step) {
    size_t count = netcentral_graph_node_count(graph) / step;
    uint64_t *ids = malloc(count * sizeof *ids);
    netcentral_filter *filter;
    for (size_t i = 0; i < count; i++)
        ids[i] = (i + 1) * step - 1;
    OK(netcentral_filter_new(ctx, graph, ids, count, NULL, 0, NULL, &filter));
    free(ids);
    return filter;
}

static size_t count_shared(const netcentral_result *a, const netcentral_result *b) {
    size_t shared = 0;
    for (size_t i = 0; i < netcentral_result_rows(a); i++)
        for (size_t j = 0; j < netcentral_result_rows(b); j++)
            shared += netcentral_result_integers(a, "node")[i] ==
                      netcentral_result_integers(b, "node")[j];
    return shared;
}

/* Odd nodes but 5, less the seeds 3 and 7 and their neighbours, by score over root degree. */
START_TEST(every_method_matches_a_dense_solve_and_filter) {
    enum { N = 70, K = 6 };
    static matrix weights;
    int method = _i % 5;
    netcentral_graph *graph = random_graph(N, 260, kinds[_i / 5], 5 + _i);
    double restart[N] = {[3] = 0.25, [7] = 0.75}, wanted[N];
    uint64_t odd[N / 2];
    solve_plainly(graph, restart, 0.85, wanted);
    read_weights(graph, weights);
    for (size_t v = 0; v < N; v++) {
        double degree = 0;
        for (size_t u = 0; u < N; u++)
            degree += weights[u][v] > 0;
        bool left_out = v % 2 == 0 || (v >= 3 && v <= 7) || weights[3][v] + weights[7][v] > 0;
        wanted[v] = left_out ? 0 : wanted[v] / sqrt(fmax(degree, 1));
        odd[v / 2] = v;
    }
    netcentral_filter *filter;
    netcentral_result *result;
    OK(netcentral_filter_new(ctx, graph, odd, N / 2, &(uint64_t){5}, 1, NULL, &filter));
    OK(netcentral_pagerank_among(
        ctx, graph, filter, (uint64_t[]){7, 3, 7}, (double[]){1, 1, 2}, 3, K,
        options("method=%s exclude_seeds=true exclude_neighbors=true degree_power=0.5 %s",
                methods[method], method == 4 ? "walks=200000" : ""),
        &result));
    netcentral_filter_free(filter);

    const double *scores = netcentral_result_reals(keep_result(result), "score");
    const double *errors = netcentral_result_reals(result, "error");
    double slack = 0;
    ck_assert_uint_eq(netcentral_result_rows(result), K);
    for (size_t i = 0; i < K; i++) {
        double *right = &wanted[netcentral_result_integers(result, "node")[i]];
        slack = 1e-10 + (errors ? errors[i] * (method == 4 ? 5 : 1) : 0);
        ck_assert(*right > 0 && (method == 4 || slack <= 0.001 * *right));
        ck_assert_double_eq_tol(scores[i], *right, slack);
        *right = 0;
    }
    for (size_t v = 0; v < N; v++)
        ck_assert_double_le(wanted[v], scores[K - 1] + 2 * slack);
}
END_TEST

/* Of 600 listed nodes about 20 are wrong, give or take 5. */
START_TEST(the_rule_and_the_expected_number_are_about_the_filtered_list) {
    enum { K = 20, RUNS = 30 };
    netcentral_graph *graph = random_graph(30000, 240000, kinds[_i % 4], 3);
    netcentral_filter *filter = every_nth(graph, 10);
    double power = _i / 4 ? 0.5 : 0, correct = 0, expected = 0;
    for (uint64_t seed = 100; seed < 100 + RUNS / 10; seed++) {
        netcentral_result *exact = rank(
            graph, filter, seed, K, options("method=exact tolerance=1e-7 degree_power=%g", power));
        for (int run = 0; run < 10; run++) {
            netcentral_result *found = rank(
                graph, filter, seed, K, options("method=push seed=%d degree_power=%g", run, power));
            ck_assert_uint_gt(netcentral_result_integer(found, "walks"), 0);
            correct += (double)count_shared(found, exact);
            expected += netcentral_result_real(found, "expected_correct");
        }
    }
    netcentral_filter_free(filter);
    ck_assert_double_ge(correct, 0.94 * K * RUNS);
    ck_assert_double_eq_tol(correct, expected, 20);
}
END_TEST

START_TEST(a_rare_kind_is_found_in_the_right_order) {
    netcentral_graph *graph = random_graph(20000, 150000, kinds[_i % 4], 4);
    netcentral_filter *filter = every_nth(graph, 4000);
    netcentral_result *exact = rank(graph, filter, 9, 20, options("method=exact"));
    netcentral_result *found =
        rank(graph, filter, 9, 20, options("method=%s", methods[_i / 4 * 2]));
    netcentral_filter_free(filter);
    size_t count = netcentral_result_rows(exact);
    ck_assert(count >= 3 && netcentral_result_rows(found) == count);
    ck_assert_str_eq(netcentral_result_text(found, "method"), "block");
    ck_assert_uint_lt(netcentral_result_integer(found, "iterations"), 40);
    ck_assert_mem_eq(netcentral_result_integers(found, "node"),
                     netcentral_result_integers(exact, "node"), count * sizeof(uint64_t));
}
END_TEST

START_TEST(nodes_out_of_reach_are_not_listed) {
    netcentral_graph *graph = small_graph(6, "0-1 1-2 3-4 4-5", false);
    netcentral_filter *filter;
    OK(netcentral_filter_new(ctx, graph, (uint64_t[]){2, 4, 5}, 3, NULL, 0, NULL, &filter));
    netcentral_result *result = rank(graph, filter, 0, 5, options("method=%s", methods[_i]));
    ck_assert_uint_eq(netcentral_result_rows(result), 1);
    ck_assert_uint_eq(netcentral_result_integers(result, "node")[0], 2);
    ck_assert_uint_eq(netcentral_result_rows(rank(graph, filter, 0, ALL, NULL)), 3);
    netcentral_filter_free(filter);

    OK(netcentral_filter_new(ctx, graph, &(uint64_t){0}, 0, NULL, 0, NULL, &filter));
    result = rank(graph, filter, 0, 5, options("method=%s", methods[_i]));
    ck_assert_uint_eq(netcentral_result_rows(result), 0);
    netcentral_filter_free(filter);
}
END_TEST

/* On a path a score falls by the factor (1 - sqrt(1 - c^2)) / c at each step. */
START_TEST(a_far_node_is_found_far_below_the_tolerance) {
    enum { N = 600 };
    static uint64_t ids[N];
    for (uint64_t v = 0; v < N; v++)
        ids[v] = v;
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, N, ids, ids + 1, NULL, N - 1, NULL, &graph));
    netcentral_filter *filter = every_nth(keep_graph(graph), 150);
    netcentral_result *result =
        rank(graph, filter, _i ? N - 1 : 0, 3, options("exclude_seeds=true"));
    netcentral_filter_free(filter);
    const double *scores = netcentral_result_reals(result, "score");
    ck_assert_uint_eq(netcentral_result_rows(result), 3);
    ck_assert_double_eq_tol(scores[2] / scores[1] / pow((1 - sqrt(1 - 0.85 * 0.85)) / 0.85, 150), 1,
                            0.002);
}
END_TEST

START_TEST(backends_change_no_byte) {
    netcentral_graph *graph = random_graph(9000, 50000, kinds[_i], 2);
    netcentral_filter *filter = every_nth(graph, 3);
    static mirror paged = {.page_size = 7, .batch_size = 50};
    for (int method = 1; method <= 3; method++) {
        netcentral_options *settings =
            options("method=%s exclude_neighbors=true degree_power=0.3", methods[method]);
        expect_same_rows(rank(graph, filter, 11, 10, settings),
                         rank(mirror_graph(graph, &paged), filter, 11, 10, settings));
    }
    netcentral_filter_free(filter);
}
END_TEST

/* Without a node count no pass over the graph can be made. */
START_TEST(a_crawl_ends_when_it_has_found_the_whole_set) {
    netcentral_graph *graph = random_graph(20000, 100000, 0, 4);
    netcentral_result *near = rank(graph, NULL, 500, 4, options("method=exact"));
    netcentral_filter *filter;
    OK(netcentral_filter_new(ctx, graph, netcentral_result_integers(near, "node"), 4, NULL, 0, NULL,
                             &filter));
    static mirror hidden = {.hide_count = true, .flags = NETCENTRAL_METERED};
    netcentral_result *found =
        rank(mirror_graph(graph, &hidden), filter, 500, 10, options("exclude_seeds=true errors=1"));
    netcentral_filter_free(filter);
    ck_assert_uint_eq(count_shared(found, near), 3);
    ck_assert_uint_lt(hidden.requests, 10000);
}
END_TEST

START_TEST(no_neighbour_is_listed_under_any_budget) {
    netcentral_graph *graph = small_graph(7, "0-2 0-3 0-4 0-5 1-5 5-6", false);
    size_t listed = 0;
    for (int budget = 0; budget < 14; budget++) {
        netcentral_result *result;
        OK(netcentral_pagerank(
            ctx, graph, (uint64_t[]){1, 0}, NULL, 2, 5,
            options("budget=%d page_size=2 exclude_seeds=true exclude_neighbors=true", budget),
            &result));
        ck_assert_uint_le(netcentral_result_integer(keep_result(result), "requests"), budget);
        listed = netcentral_result_rows(result);
        ck_assert(listed == 1
                      ? netcentral_result_integers(result, "node")[0] == 6
                      : !listed && !strcmp(netcentral_result_text(result, "stop"), "budget"));
    }
    ck_assert_uint_eq(listed, 1);
}
END_TEST

START_TEST(options_at_odds_are_refused) {
    static const char *const cases[][2] = {{"degree_power=1 budget=5", "no `budget`"},
                                           {"degree_power=1 rule=visits", "visits do not order"},
                                           {"method=block budget=5", "block reads the whole"},
                                           {"method=block", "block needs seeds"},
                                           {"exclude_neighbors=true", "need seeds"}};
    netcentral_result *result;
    FAILS(netcentral_pagerank(ctx, small_graph(2, "0-1", false), &(uint64_t){0}, NULL, _i < 3, 1,
                              options("%s", cases[_i][0]), &result),
          NETCENTRAL_ERROR_OPTION, cases[_i][1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_method_matches_a_dense_solve_and_filter, 0, 20);
    tcase_add_loop_test(tests, the_rule_and_the_expected_number_are_about_the_filtered_list, 2, 6);
    tcase_add_loop_test(tests, a_rare_kind_is_found_in_the_right_order, 2, 6);
    tcase_add_loop_test(tests, nodes_out_of_reach_are_not_listed, 0, 5);
    tcase_add_loop_test(tests, a_far_node_is_found_far_below_the_tolerance, 0, 2);
    tcase_add_loop_test(tests, backends_change_no_byte, 2, 4);
    tcase_add_test(tests, a_crawl_ends_when_it_has_found_the_whole_set);
    tcase_add_test(tests, no_neighbour_is_listed_under_any_budget);
    tcase_add_loop_test(tests, options_at_odds_are_refused, 0, 5);
}
