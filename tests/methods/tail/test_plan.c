#include "base/random.h"
#include "numeric/laws.h"
#include "support/support.h"

#include <netcentral/evt.h>

#include <math.h>

#define TAIL "nodes=100000 xi=0.7 scale=4"

static netcentral_result *plan(const double *degrees, size_t length, uint64_t k,
                               netcentral_options *settings) {
    netcentral_result *result;
    OK(netcentral_plan(ctx, degrees, NULL, length, k, settings, &result));
    return keep_result(result);
}

static const double *ranks(const double *degrees, size_t length, uint64_t k,
                           netcentral_options *settings) {
    netcentral_result *result;
    OK(netcentral_predict_degrees(ctx, degrees, NULL, length, k, settings, &result));
    return netcentral_result_reals(keep_result(result), "degree");
}

static double recall_of(netcentral_options *settings) {
    return netcentral_result_real(plan(NULL, 0, 50, settings), "recall");
}

START_TEST(laws_match_their_tables) {
    ck_assert_double_eq_tol(nci_normal_width(0.95), 1.959964, 1e-6);
    ck_assert_double_eq_tol(nci_student_width(0.95, 24), 2.063899, 1e-3);
    for (int step = 0; step < 20; step++) {
        double mean = 0.01 * pow(1.7, step), below = 0;
        for (int least = 0; least < 400; least++) {
            ck_assert_double_eq_tol(nci_poisson_at_least(mean, least), 1 - below, 1e-3);
            below += exp(least * log(mean) - mean - lgamma(least + 1));
        }
    }
    ck_assert_double_eq_tol(nci_poisson_at_least(1e-9, 2) / 5e-19, 1, 1e-5);
}
END_TEST

START_TEST(largest_degrees_of_the_papers) {
    const double *small = ranks(NULL, 0, 11, options("nodes=100000 scale=3.7 xi=0.4"));
    ck_assert_double_eq(round(small[0]), 195);
    ck_assert_double_eq_tol(small[10], pow(37000, 0.4), 1e-9);
    const double *large = ranks(NULL, 0, 1, options("nodes=18520486 scale=90 xi=%.17g", 1 / 1.7));
    ck_assert_double_eq(round(large[0]), 329819);
}
END_TEST

START_TEST(a_top_list_is_extended_by_hill) {
    double top[] = {1, 2, 4, 8, 16, 32};
    for (size_t i = 0; i < 6; i++)
        top[i] *= 1000;
    const double *degrees = ranks(top, 6, 40, options("nodes=1000000 order=5"));
    ck_assert_double_eq(degrees[0], 32000);
    ck_assert_double_eq(degrees[4], 2000);
    ck_assert_double_eq_tol(degrees[39], 2000 * pow(5.0 / 39, 2.5 * log(2)), 1e-9);
}
END_TEST

START_TEST(extrapolation_meets_the_mean_degree) {
    double top[30];
    for (size_t i = 0; i < 30; i++)
        top[i] = 1400 * pow((double)i + 1, -0.25);
    netcentral_result *result =
        plan(top, 30, 100, options("nodes=40000 mean_degree=10 budget=500"));
    ck_assert_double_eq_tol(netcentral_result_real(result, "mean_degree"), 10, 0.1);
    ck_assert_double_eq_tol(ranks(top, 30, 40000, options("nodes=40000"))[39999], 1, 0.01);
    /* A search that missed some nodes has its entries at lower ranks than they seem. */
    ck_assert_double_eq(ranks(top, 30, 30, options("nodes=40000 found=0.5"))[29], top[14]);
}
END_TEST

enum { NODES = 3000, K = 30, SOURCES = 150, LOOKUPS = 80, RUNS = 300 };

/* One two-stage search in which each source links to node j with chance degrees[j] / NODES. */
static void simulate(const double *degrees, nci_random *random, double *found,
                     double *first_error) {
    static double score[NODES];
    for (size_t j = 0; j < NODES; j++) {
        double miss = log1p(-degrees[j] / NODES);
        score[j] = nci_random_unit(random); /* breaks ties */
        for (int at = 0; (at += 1 + (int)(log(nci_random_unit(random)) / miss)) <= SOURCES;)
            score[j]++;
    }
    size_t first = K;
    for (size_t j = K; j-- > 0;) {
        size_t better = 0;
        for (size_t other = 0; other < NODES; other++)
            better += score[other] > score[j];
        if (better < LOOKUPS && score[j] >= 1)
            ++*found;
        else
            first = j;
    }
    *first_error += (double)first + 1;
}

START_TEST(the_forecast_matches_a_simulation) {
    static double degrees[NODES];
    for (size_t j = 0; j < NODES; j++)
        degrees[j] = 400 * pow((double)j + 1, -0.6);
    nci_random random = nci_random_stream(1, 0);
    double found = 0, first_error = 0;
    for (int run = 0; run < RUNS; run++)
        simulate(degrees, &random, &found, &first_error);

    /* The standard errors of the simulation are 0.004 and 0.3. */
    double share = (double)SOURCES / (SOURCES + LOOKUPS);
    const char *split = "budget=%d share=%.17g formula=%s";
    netcentral_result *result =
        plan(degrees, NODES, K, options(split, SOURCES + LOOKUPS, share, "cutoff"));
    ck_assert_double_eq_tol(netcentral_result_real(result, "recall"), found / RUNS / K, 0.015);
    ck_assert_double_eq_tol(netcentral_result_real(result, "first_error"), first_error / RUNS, 1);
    result = plan(degrees, NODES, K, options(split, SOURCES + LOOKUPS, share, "proxy"));
    ck_assert_double_eq_tol(netcentral_result_real(result, "recall"), found / RUNS / K, 0.1);
}
END_TEST

START_TEST(no_split_beats_the_best) {
    double best = recall_of(options(TAIL " budget=1000"));
    for (int sources = 20; sources < 1000; sources += 40)
        ck_assert_double_le(recall_of(options(TAIL " budget=1000 share=0.%03d", sources)),
                            best + 2e-3);
    ck_assert_double_lt(recall_of(options(TAIL " budget=1000 source_cost=2")), best);
    ck_assert_double_gt(recall_of(options(TAIL " budget=1000 degrees_per_request=100")), best);
}
END_TEST

START_TEST(the_budget_for_a_recall_is_the_least) {
    netcentral_result *ladder = plan(NULL, 0, 50, options(TAIL));
    ck_assert_uint_eq(netcentral_result_rows(ladder), 5);
    uint64_t budget =
        netcentral_result_integer(plan(NULL, 0, 50, options(TAIL " recall=0.9")), "budget");
    ck_assert_uint_eq(budget, netcentral_result_integer(ladder, "budget"));
    ck_assert_double_eq((double)budget, netcentral_result_real(ladder, "sources") +
                                            netcentral_result_real(ladder, "look_ups"));
    ck_assert_double_ge(recall_of(options(TAIL " budget=%d", (int)budget)), 0.9);
    ck_assert_double_lt(recall_of(options(TAIL " budget=%d", (int)(budget * 98 / 100))), 0.9);
}
END_TEST

START_TEST(the_adaptive_plan_repeats_its_pilot) {
    double top[50];
    for (size_t j = 0; j < 50; j++)
        top[j] = 2000 * pow((double)j + 1, -0.6);
    const char *pilot = "nodes=100000 found=0.8 spent=300 budget=%d";
    netcentral_result *same = plan(top, 50, 50, options(pilot, 300));
    ck_assert_uint_eq(netcentral_result_rows(same), 2);
    ck_assert_str_eq(netcentral_result_texts(same, "method")[0], "adaptive");
    ck_assert_str_eq(netcentral_result_texts(same, "method")[1], "two-stage");
    ck_assert_double_nan(netcentral_result_reals(same, "share")[0]);
    ck_assert_double_eq_tol(netcentral_result_reals(same, "recall")[0], 0.8, 0.01);
    ck_assert_double_lt(netcentral_result_reals(same, "recall")[1], 0.6);
    ck_assert_double_gt(netcentral_result_real(plan(top, 50, 50, options(pilot, 600)), "recall"),
                        0.9);
}
END_TEST

/* On a star with alpha = 1 a leaf steps to the centre with chance 1/2 + 1/(2n). */
START_TEST(the_walk_on_a_star) {
    static double degrees[1000];
    for (size_t j = 0; j < 1000; j++)
        degrees[j] = j ? 1 : 999;
    netcentral_result *result =
        plan(degrees, 1000, 1000, options("method=walk alpha=1 budget=500"));
    ck_assert_double_eq_tol(netcentral_result_real(result, "hitting_time"), 2, 0.01);
    ck_assert_double_eq_tol(netcentral_result_real(result, "return_time"), 2.998, 1e-9);
    ck_assert_double_eq_tol(netcentral_result_real(result, "correct"),
                            1 + 999 * (1 - pow(1 - 2.0 / 2998, 500)), 1e-9);
}
END_TEST

START_TEST(small_and_flat_graphs_get_a_plan) {
    netcentral_result *result = plan((double[]){3, 1, 1, 1, 0}, 5, 100, options("recall=0.99"));
    ck_assert_uint_eq(netcentral_result_integer(result, "k"), 4);
    ck_assert_uint_eq(netcentral_result_integer(result, "budget"), 5);
    ck_assert_double_eq(netcentral_result_real(result, "recall"), 1);

    OK(netcentral_predict_degrees(ctx, (double[]){3, 0, 1}, NULL, 3, UINT64_MAX, NULL, &result));
    ck_assert_uint_eq(netcentral_result_rows(keep_result(result)), 3);
    ck_assert_double_eq(netcentral_result_reals(result, "degree")[2], 0);

    /* Any ten nodes of a regular graph are its top ten. */
    OK(netcentral_plan(ctx, (double[]){4}, (uint64_t[]){1000000}, 1, 10, options("recall=0.9"),
                       &result));
    ck_assert_uint_le(netcentral_result_integer(keep_result(result), "budget"), 20);
}
END_TEST

START_TEST(extreme_parameters_end_with_numbers) {
    static const char *const cases[] = {
        "nodes=1 xi=1 scale=1", "nodes=18000000000000000000 xi=0.01 scale=1",
        "nodes=1000 xi=10 scale=1e20", "nodes=1000000 xi=0.5 scale=1e-30 method=walk",
        "nodes=1000000000000 xi=2 scale=5 formula=proxy recall=0.999999"};
    netcentral_result *result = plan(NULL, 0, UINT64_MAX, options("%s", cases[_i]));
    ck_assert(isfinite(netcentral_result_real(result, "first_error")));
    ck_assert_double_le(netcentral_result_real(result, "recall"), 1);
}
END_TEST

START_TEST(contradictions_are_named) {
    netcentral_result *result;
    const double top[] = {9, 7, 4};
    FAILS(netcentral_plan(ctx, NULL, NULL, 0, 5, options("xi=1"), &result), NETCENTRAL_ERROR_OPTION,
          "`scale`");
    FAILS(netcentral_plan(ctx, top, NULL, 3, 5, options("scale=1"), &result),
          NETCENTRAL_ERROR_OPTION, "not both");
    FAILS(netcentral_plan(ctx, top, NULL, 3, 5, options("nodes=2"), &result),
          NETCENTRAL_ERROR_OPTION, "`nodes`");
    FAILS(netcentral_plan(ctx, top, NULL, 3, 5, options("nodes=99"), &result),
          NETCENTRAL_ERROR_DATA, "too little data");
    FAILS(netcentral_plan(ctx, top, NULL, 3, 5, options("method=walk share=0.5"), &result),
          NETCENTRAL_ERROR_OPTION, "`share`");
    FAILS(netcentral_plan(ctx, top, NULL, 3, 5, options("method=adaptive"), &result),
          NETCENTRAL_ERROR_OPTION, "needs a pilot");
    FAILS(netcentral_plan(ctx, top, NULL, 3, 5, options("spent=9"), &result),
          NETCENTRAL_ERROR_OPTION, "`found`");
    FAILS(netcentral_plan(ctx, (double[]){0, 0}, NULL, 2, 5, NULL, &result), NETCENTRAL_ERROR_DATA,
          "every degree is 0");
    FAILS(netcentral_plan(ctx, top, NULL, 3, 0, NULL, &result), NETCENTRAL_ERROR_ARGUMENT, "k > 0");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, laws_match_their_tables);
    tcase_add_test(tests, largest_degrees_of_the_papers);
    tcase_add_test(tests, a_top_list_is_extended_by_hill);
    tcase_add_test(tests, extrapolation_meets_the_mean_degree);
    tcase_add_test(tests, the_forecast_matches_a_simulation);
    tcase_add_test(tests, no_split_beats_the_best);
    tcase_add_test(tests, the_budget_for_a_recall_is_the_least);
    tcase_add_test(tests, the_adaptive_plan_repeats_its_pilot);
    tcase_add_test(tests, the_walk_on_a_star);
    tcase_add_test(tests, small_and_flat_graphs_get_a_plan);
    tcase_add_loop_test(tests, extreme_parameters_end_with_numbers, 0, 5);
    tcase_add_test(tests, contradictions_are_named);
}
