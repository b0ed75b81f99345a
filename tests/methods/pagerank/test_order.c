/* The statistics of top-k lists: their formulas, and their promises over many seeds. */
#include "methods/pagerank/order.h"
#include "methods/plain.h"

#include <netcentral/pagerank.h>

enum { N = 2000, K = 10, RUNS = 100 };

static netcentral_graph *graph;
static double exact[N], kth;

static netcentral_result *run(uint64_t k, const char *settings, int seed) {
    netcentral_result *result;
    OK(netcentral_pagerank(ctx, graph, &(uint64_t){40}, NULL, 1, k,
                           options("%s seed=%d", settings, seed), &result));
    return keep_result(result);
}

static void set_up(uint64_t flags) {
    graph = random_graph(N, 12000, flags, 8);
    netcentral_result *result = run(ALL, "method=exact", 1);
    by_node(result, "score", N, exact);
    kth = netcentral_result_reals(result, "score")[K - 1];
}

static int count_intruders(const netcentral_result *result, double ties) {
    int count = K - (int)netcentral_result_rows(result);
    for (size_t i = 0; i < netcentral_result_rows(result); i++)
        count += exact[netcentral_result_integers(result, "node")[i]] < kth * (1 - ties);
    return count;
}

START_TEST(formulas_give_values_worked_out_apart) {
    /* End Point with 1,000 walks: (6.4) gives the errors, and rho of (6.15) is 0.05 / sqrt(0.4475)
     * for the last two and 0.3 / sqrt(0.61) for the first and last. */
    nci_estimate items[] = {{0, 500, 0.5, sqrt(0.25e-3), 0},
                            {1, 250, 0.25, sqrt(0.1875e-3), 1},
                            {2, 200, 0.2, sqrt(0.16e-3), 2}};
    nci_order order = {.items = items, .k = 2, .count = 3, .covariance = -1e-3};
    ck_assert_double_eq_tol(nci_order_misranking(&order, 0), 0.009049, 1e-6);
    ck_assert_double_eq_tol(nci_order_relaxed_correct(&order), 2 - 0.009049 / 2, 1e-6);
    ck_assert_double_eq(nci_order_misranking(&order, 1), 0);
    ck_assert_double_eq(nci_order_walks_needed(&order, 0.5), 783); /* 200 ln 50 */
    ck_assert(nci_order_visits_apart(&order, 0, 250, 50));
    ck_assert(!nci_order_visits_apart(&order, 0, 251, 2));
    ck_assert(!nci_order_visits_apart(&order, 0, 10, 51));
    ck_assert(nci_order_visits_apart(&order, 1, 10, 51));

    order.k = 3;
    ck_assert_double_eq(nci_order_errors(&order), 0);
    order.is_list = true;
    ck_assert_double_eq_tol(nci_order_errors(&order), 0.009049, 1e-6);
    ck_assert(!nci_order_visits_apart(&order, 0, 10, 51));
}
END_TEST

/* The 500 squared errors in units of a node's mean reported variance have a mean of 1, give or take
 * 0.06. They are those of the true top nodes: a noisy list's own top favours positive errors. */
START_TEST(standard_errors_match_the_spread_over_seeds) {
    static const char *const settings[] = {"method=end-point walks=8000",
                                           "method=complete-path walks=2000", "errors=100"};
    static double scores[N], errors[N];
    set_up(_i / 3 ? NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED : 0);
    const uint64_t *top = netcentral_result_integers(run(5, "method=exact", 1), "node");
    double made[5] = {0}, reported[5] = {0}, squares = 0, bias = 0;
    for (int seed = 0; seed < RUNS; seed++) {
        netcentral_result *result = run(100, settings[_i % 3], seed);
        ck_assert_uint_gt(netcentral_result_integer(result, "walks"), 0);
        by_node(result, "score", N, scores);
        by_node(result, "error", N, errors);
        for (size_t i = 0; i < 5; i++) {
            double z = (scores[top[i]] - exact[top[i]]) / errors[top[i]];
            made[i] += pow(scores[top[i]] - exact[top[i]], 2);
            reported[i] += pow(errors[top[i]], 2);
            bias += z / (5 * RUNS);
        }
    }
    for (size_t i = 0; i < 5; i++)
        squares += made[i] / reported[i] / 5;
    ck_assert_double_eq_tol(squares, 1, 0.3);
    ck_assert_double_eq_tol(bias, 0, 0.3); /* a low count also reports a low error */
}
END_TEST

START_TEST(the_expected_number_correct_and_the_bound_are_borne_out) {
    set_up(0);
    double correct = 0, expected = 0, failures = 0, bound = 0;
    for (int seed = 0; seed < RUNS; seed++) {
        netcentral_result *result = run(
            K, _i ? "method=end-point walks=3000 errors=0 ties=0" : "walks=1000 errors=0 ties=0",
            seed);
        correct += K - count_intruders(result, 0);
        failures += count_intruders(result, 0) > 0;
        expected += netcentral_result_real(result, "expected_correct");
        bound += netcentral_result_real(result, "misranking_bound");
    }
    ck_assert_double_lt(correct, K * RUNS);
    ck_assert_double_eq_tol(expected / RUNS, correct / RUNS, 0.7);
    ck_assert_double_le(failures, bound + 10); /* two deviations of a binomial count */
}
END_TEST

/* All leaves tie, so every list with the hub in it is right. */
START_TEST(tied_nodes_count_as_correct) {
    enum { LEAVES = 9999 };
    static uint64_t hub[LEAVES], leaves[LEAVES];
    for (uint64_t v = 0; v < LEAVES; v++)
        leaves[v] = v + 1;
    OK(netcentral_graph_from_edges(ctx, LEAVES + 1, hub, leaves, NULL, LEAVES, NULL, &graph));
    keep_graph(graph);
    netcentral_result *result = run(K, _i ? "goal=list" : "", 1);
    ck_assert_double_ge(netcentral_result_real(result, "expected_correct"), 0.96 * K);
    ck_assert_double_lt(netcentral_result_real(result, "misranking_bound"), 0.5);

    /* Too few walks to show that the leaves tie, but the hub and the seed are beyond doubt. */
    ck_assert_double_ge(netcentral_result_real(run(K, "walks=100000", 1), "expected_correct"), 2);
}
END_TEST

START_TEST(a_settled_list_keeps_to_the_errors_allowed) {
    static const char *const settings[] = {"method=push errors=0.5 ties=0.02",
                                           "method=complete-path errors=0.5 score_error=1"};
    set_up(NETCENTRAL_DIRECTED);
    int intruders = 0;
    for (int seed = 0; seed < 40; seed++) {
        netcentral_result *result = run(K, settings[_i], seed);
        ck_assert_str_eq(netcentral_result_text(result, "stop"), "rule");
        intruders += count_intruders(result, 0.02);
    }
    ck_assert_int_le(intruders, 20 + 9); /* two deviations of a Poisson count */
}
END_TEST

static uint64_t walks_until(const char *settings) {
    return netcentral_result_integer(run(K, settings, 1), "walks");
}

START_TEST(asking_for_more_takes_more_walks) {
    set_up(0);
    uint64_t basket = walks_until("method=end-point score_error=1 errors=0.5");
    ck_assert_uint_lt(walks_until("method=end-point score_error=1 errors=3"), basket);
    ck_assert_uint_gt(walks_until("method=end-point score_error=1 errors=0.5 goal=list"), basket);
    ck_assert_str_eq(netcentral_result_text(run(K, "method=end-point max_walks=70", 1), "stop"),
                     "iterations");
}
END_TEST

START_TEST(the_visits_rule_stops_on_its_gap) {
    set_up(0);
    netcentral_result *result = run(K, "method=end-point rule=visits visits=20 gap=3", 1);
    ck_assert_str_eq(netcentral_result_text(result, "stop"), "rule");
    uint64_t walks = netcentral_result_integer(result, "walks");
    netcentral_result *again;
    OK(netcentral_pagerank(ctx, graph, &(uint64_t){40}, NULL, 1, K + 1,
                           options("method=end-point walks=%" PRIu64, walks), &again));
    const double *scores = netcentral_result_reals(keep_result(again), "score");
    ck_assert_double_ge(round(scores[K - 1] * (double)walks), 20);
    ck_assert_double_ge(round((scores[K - 1] - scores[K]) * (double)walks), 3);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, formulas_give_values_worked_out_apart);
    tcase_add_loop_test(tests, standard_errors_match_the_spread_over_seeds, 0, 6);
    tcase_add_loop_test(tests, the_expected_number_correct_and_the_bound_are_borne_out, 0, 2);
    tcase_add_loop_test(tests, a_settled_list_keeps_to_the_errors_allowed, 0, 2);
    tcase_add_loop_test(tests, tied_nodes_count_as_correct, 0, 2);
    tcase_add_test(tests, asking_for_more_takes_more_walks);
    tcase_add_test(tests, the_visits_rule_stops_on_its_gap);
}
