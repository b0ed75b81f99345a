/* The recall estimate, its interval, the rows' probabilities and the stopping rule. */
#include "methods/degree/lists.h"

enum { SEEDS = 40, K = 50, NODES = 50000 };

#define FOLLOWS "edges=300000 xi=0.7 directed=true"
#define FRIENDS "edges=300000 xi=0.5"

typedef struct setting {
    const char *model, *parameters, *search;
    uint64_t budget;
    mirror access;
} setting;

static const setting settings[] = {
    {"cm", FOLLOWS, "", 400, {0}},
    {"cm", "edges=300000 xi=0.5 directed=true in_lists=true", "", 600, {0}},
    {"cm", FOLLOWS, "method=two-stage", 600, {0}},
    {"cm", FOLLOWS, "", 400, {.hide_count = true}},
    {"cm", FOLLOWS, "method=two-stage", 600, {.hide_count = true}},
    {"cm", FOLLOWS " in_lists=true", "", 200, {.page_size = 80, .hints = true}},
    {"cm", FRIENDS, "method=walk", 1500, {0}},
    {"cm", "edges=300000 xi=0.35", "", 500, {.hide_count = true, .hide_random = true}},
    /* Thousands of nodes have one hit, and nothing tells the large ones among them. */
    {"cm", "nodes=200000 edges=3000000 xi=0.6 directed=true", "", 500, {0}},
    {"pa", "mean_degree=6 directed=true", "", 600, {0}},
    {"sbm", FRIENDS " classes=50 mixing=0.02", "", 400, {0}},
};

enum { SETTINGS = sizeof settings / sizeof *settings };

static netcentral_graph *open_graph(const setting *row, netcentral_result **truth) {
    static mirror access;
    netcentral_graph *whole = generated(row->model, options("nodes=%d %s", NODES, row->parameters));
    *truth = exact_top(whole, K);
    memcpy(&access, &row->access, sizeof access);
    return mirror_graph(whole, &access);
}

/* Each seed starts from a node of its own, if it needs one. */
static netcentral_result *search(const setting *row, netcentral_graph *graph, unsigned seed) {
    uint64_t start = 1000 * (uint64_t)seed;
    return find_top_from(graph, &start, row->access.hide_random,
                         options("%s seed=%u", row->search, seed), K, row->budget);
}

/* Fewer than 30 of 40 intervals at 90% hold the truth with a probability of 0.0015. The shortest
 * such interval around an estimate with normal errors is 3.3 standard deviations wide. Forty runs
 * know that deviation within a third (three standard errors), so 1.5 times the width is allowed. */
START_TEST(the_interval_holds_the_truth_and_is_no_wider_than_it_must_be) {
    const setting *row = &settings[_i];
    netcentral_result *truth;
    netcentral_graph *graph = open_graph(row, &truth);
    quality found = {0};
    for (unsigned seed = 1; seed <= SEEDS; seed++)
        add_run(&found, search(row, graph, seed), truth, SEEDS);
    ck_assert_double_lt(found.recall, 0.95);
    ck_assert_double_lt(fabs(found.bias), 0.06);
    ck_assert_double_ge(found.coverage, 29.5 / SEEDS);
    ck_assert_double_lt(found.width, 1.5 * 3.3 * found.error);
}
END_TEST

enum { BANDS = 4 };

typedef struct band {
    double rows, excess;
} band;

static void add_rows(band *bands, const netcentral_result *top, const netcentral_result *truth) {
    const double *probability = netcentral_result_reals(top, "probability");
    const uint64_t *degree = netcentral_result_integers(top, "degree");
    double sum = 0;
    for (size_t j = 0; j < netcentral_result_rows(top); j++) {
        ck_assert(probability[j] >= 0 && probability[j] <= (j ? probability[j - 1] : 1));
        band *own = &bands[(size_t)fmin(probability[j] * BANDS, BANDS - 1)];
        own->rows++;
        own->excess +=
            probability[j] - (degree[j] >= netcentral_result_integers(truth, "degree")[K - 1]);
        sum += probability[j];
    }
    ck_assert_double_eq_tol(sum / K, netcentral_result_real(top, "recall_estimate"), 1e-12);
}

/* The rows of one run are right or wrong together, so a band holds only as many independent trials
 * as there are runs. With 200, three standard errors are at most 0.11. */
START_TEST(a_row_is_right_as_often_as_its_probability_says) {
    band bands[BANDS] = {{0}};
    for (const setting *row = settings; row < settings + SETTINGS; row++) {
        netcentral_result *truth;
        netcentral_graph *graph = open_graph(row, &truth);
        for (unsigned seed = 1; seed <= 200 / SETTINGS; seed++)
            add_rows(bands, search(row, graph, seed), truth);
    }
    for (size_t i = 0; i < BANDS; i++) {
        ck_assert_double_gt(bands[i].rows, 200);
        ck_assert_double_lt(fabs(bands[i].excess / bands[i].rows), 0.11);
    }
}
END_TEST

START_TEST(a_target_is_reached_and_ends_the_spending) {
    const char *search = _i ? "recall=0.9 method=two-stage" : "recall=0.9";
    netcentral_graph *graph = generated("cm", options("nodes=%d " FOLLOWS, NODES));
    double recall = measure(graph, exact_top(graph, K), search, 20000, SEEDS).recall;
    ck_assert(recall >= 0.9 && recall < 0.99);
    netcentral_result *top = find_top(graph, options("%s", search), K, NETCENTRAL_UNLIMITED);
    ck_assert_str_eq(netcentral_result_text(top, "stop"), "rule");
    ck_assert_uint_lt(netcentral_result_integer(top, "requests"), 3000);
    top = find_top(graph, options("%s", search), K, 150);
    ck_assert_str_eq(netcentral_result_text(top, "stop"), "budget");
}
END_TEST

/* Draws that repeated the earlier search's would find nothing new, and take the list for whole. */
START_TEST(an_earlier_list_from_the_same_seed_does_not_mislead) {
    const setting *row = &settings[_i ? 2 : 0];
    netcentral_result *truth;
    netcentral_graph *graph = open_graph(row, &truth);
    quality found = {0};
    for (unsigned seed = 1; seed <= SEEDS; seed++) {
        netcentral_sampler *sampler;
        OK(netcentral_sampler_new(ctx, graph, options("%s seed=%u", row->search, seed), &sampler));
        track(sampler, search(row, graph, seed), 0);
        add_run(&found, go_on(sampler, K, row->budget / 2), truth, SEEDS);
        netcentral_sampler_free(sampler);
    }
    ck_assert_double_lt(found.recall, 0.95);
    ck_assert_double_lt(fabs(found.bias), 0.06);
    ck_assert_double_ge(found.coverage, 29.5 / SEEDS);
}
END_TEST

START_TEST(equal_degrees_may_all_be_right) {
    netcentral_graph *graph = generated("ws", options("nodes=50000 mean_degree=4 rewire=0"));
    netcentral_result *top = find_top(graph, options("method=walk"), 3, 50);
    ck_assert_double_eq(netcentral_result_real(top, "recall_high"), 1);
}
END_TEST

START_TEST(no_more_nodes_are_missed_than_the_graph_has) {
    netcentral_graph *graph = small_graph(4, "0-1 0-2 0-3 1-2", false);
    netcentral_result *top = find_top(graph, options("method=walk"), 2, 2);
    ck_assert_double_gt(netcentral_result_reals(top, "probability")[0], 0.3);
}
END_TEST

START_TEST(an_exact_list_has_no_probabilities_and_a_full_sample_is_sure) {
    netcentral_graph *graph = small_graph(6, "0-1 0-2 0-3 0-4 1-2 1-3", false);
    ck_assert_ptr_null(netcentral_result_reals(exact_top(graph, 2), "probability"));
    netcentral_result *top = find_top(graph, NULL, 2, 100);
    ck_assert_str_eq(netcentral_result_text(top, "scope"), "graph");
    ck_assert_double_eq(netcentral_result_reals(top, "probability")[1], 1);
    ck_assert_double_eq(netcentral_result_real(top, "recall_low"), 1);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_interval_holds_the_truth_and_is_no_wider_than_it_must_be, 0,
                        SETTINGS);
    tcase_add_test(tests, a_row_is_right_as_often_as_its_probability_says);
    tcase_add_loop_test(tests, a_target_is_reached_and_ends_the_spending, 0, 2);
    tcase_add_loop_test(tests, an_earlier_list_from_the_same_seed_does_not_mislead, 0, 2);
    tcase_add_test(tests, equal_degrees_may_all_be_right);
    tcase_add_test(tests, no_more_nodes_are_missed_than_the_graph_has);
    tcase_add_test(tests, an_exact_list_has_no_probabilities_and_a_full_sample_is_sure);
}
