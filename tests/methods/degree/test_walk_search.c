/* The walk with jumps against its paper, on preferential-attachment graphs. */
#include "methods/degree/lists.h"

#include "methods/degree/stopping.h"

enum { N = 10000, K = 10, RUNS = 40 };

static netcentral_graph *attachment(unsigned mean_degree) {
    return generated("pa", options("nodes=%d mean_degree=%u", N, mean_degree));
}

/* The mean steps from a uniform node to the largest, where none counts as more than `most`. */
static double hitting_time(netcentral_graph *graph, double alpha, size_t walks, uint64_t most) {
    enum { MOST_WALKS = 2000 };
    uint64_t nodes[MOST_WALKS], hub = netcentral_result_integers(exact_top(graph, 1), "node")[0];
    bool arrived[MOST_WALKS] = {false};
    double steps = 0;
    netcentral_walker *walker;
    OK(netcentral_walker_new(ctx, graph, NULL, 0,
                             options("kind=jumps alpha=%g walkers=%zu", alpha, walks), &walker));
    for (size_t walking = walks, taken; walking > 0 && most > 0; most--) {
        OK(netcentral_walker_fill(ctx, walker, walks, nodes, &taken));
        steps += (double)walking;
        for (size_t w = 0; w < walks; w++)
            if (nodes[w] == hub && !arrived[w]) {
                arrived[w] = true;
                walking--;
            }
    }
    netcentral_walker_free(walker);
    return steps / (double)walks;
}

/* The formula holds as n grows, and leaves out quick returns to the hub, which it so takes for new
 * arrivals. On a graph of mean degree 10 those are about a tenth. The mean of 2,000 nearly
 * exponential times has a standard error of 2%. */
START_TEST(the_hitting_time_follows_the_formula) {
    const double alpha = 10;
    netcentral_graph *graph = attachment(10);
    netcentral_result *all = exact_top(graph, N);
    const uint64_t *degrees = netcentral_result_integers(all, "degree");
    double others = 0;
    for (size_t row = 1; row < N; row++)
        others += (double)degrees[row];
    double expected = (others + (N - 1) * alpha) / ((double)degrees[0] + 2 * alpha * (1 - 1.0 / N));
    ck_assert_double_eq_tol(hitting_time(graph, alpha, 2000, UINT64_MAX) / expected, 1.05, 0.1);
}
END_TEST

/* On the paper's graph jumps save a factor of 33. Cutting the slow walks short only lowers it. */
START_TEST(jumps_reach_the_hub_of_a_tree_far_sooner) {
    netcentral_graph *graph = generated("pa", options("nodes=100000 mean_degree=2"));
    ck_assert_double_gt(hitting_time(graph, 0, 200, 40000),
                        10 * hitting_time(graph, 2, 200, UINT64_MAX));
}
END_TEST

/* The paper's two searches: 16,725 steps for rule 2 against 47,000 for rule 1. */
START_TEST(rule_2_stops_sooner_than_rule_1) {
    static const char *const rules[] = {"rule=1 error=0.35", "rule=2 recall=0.7"};
    netcentral_graph *graph = generated("pa", options("nodes=100000 mean_degree=2"));
    netcentral_result *truth = exact_top(graph, K);
    uint64_t steps[2] = {0};
    for (size_t rule = 0; rule < 2; rule++) {
        double recall = 0;
        for (unsigned seed = 1; seed <= RUNS; seed++) {
            netcentral_result *top =
                find_top(graph, options("method=walk alpha=2 %s seed=%u", rules[rule], seed), K,
                         NETCENTRAL_UNLIMITED);
            steps[rule] += netcentral_result_integer(top, "steps");
            recall += recall_of(top, truth) / RUNS;
        }
        ck_assert_double_ge(recall, 0.7);
    }
    ck_assert_uint_gt(steps[0], 2 * steps[1]);
}
END_TEST

/* The bound is loose, so the share of wrong lists lies well below it. */
START_TEST(rules_0_and_1_bound_the_chance_of_a_wrong_list) {
    netcentral_graph *graph = attachment(2);
    netcentral_result *truth = exact_top(graph, K);
    unsigned wrong = 0;
    for (unsigned seed = 1; seed <= RUNS; seed++) {
        netcentral_result *top =
            find_top(graph, options("method=walk rule=%d error=0.3 seed=%u", _i, seed), K,
                     NETCENTRAL_UNLIMITED);
        ck_assert_str_eq(netcentral_result_text(top, "stop"), "rule");
        ck_assert_uint_lt(netcentral_result_integer(top, "requests"), N);
        wrong += recall_of(top, truth) < 1;
    }
    ck_assert_uint_le(wrong, 0.3 * RUNS);
}
END_TEST

START_TEST(rule_2_delivers_the_entries_asked_for) {
    netcentral_graph *graph = attachment(2);
    quality found = measure(graph, exact_top(graph, K), "method=walk recall=0.7", N / 2, RUNS);
    ck_assert_double_ge(found.recall, 0.7);
}
END_TEST

START_TEST(rule_1_follows_its_definition) {
    ck_assert_uint_eq(nci_stopping_threshold(10, 0.3), 5);
}
END_TEST

START_TEST(alpha_tunes_itself_to_the_mean_degree) {
    netcentral_result *top = find_top(attachment(10), options("method=walk"), K, 3000);
    ck_assert_double_eq_tol(netcentral_result_real(top, "alpha"), 10, 1);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_hitting_time_follows_the_formula);
    tcase_add_test(tests, jumps_reach_the_hub_of_a_tree_far_sooner);
    tcase_add_test(tests, rule_2_stops_sooner_than_rule_1);
    tcase_add_loop_test(tests, rules_0_and_1_bound_the_chance_of_a_wrong_list, 0, 2);
    tcase_add_test(tests, rule_2_delivers_the_entries_asked_for);
    tcase_add_test(tests, rule_1_follows_its_definition);
    tcase_add_test(tests, alpha_tunes_itself_to_the_mean_degree);
}
