/* netcentral_run against the typed functions, and its refusals. */
#include "support/support.h"

#include <string.h>

#define INPUTS(...) ((const netcentral_input[]){__VA_ARGS__, {0}})

static netcentral_result *run(const char *job, netcentral_graph *graph,
                              const netcentral_input *inputs, const netcentral_options *given) {
    netcentral_result *result;
    OK(netcentral_run(ctx, job, graph, inputs, given, &result));
    return keep_result(result);
}

static void expect_same_column(const netcentral_result *a, const netcentral_result *b,
                               const char *column) {
    ck_assert_uint_gt(netcentral_result_rows(a), 0);
    ck_assert_uint_eq(netcentral_result_rows(a), netcentral_result_rows(b));
    bool real = netcentral_result_type(a, column) == NETCENTRAL_TYPE_REAL;
    ck_assert_mem_eq(real ? (const void *)netcentral_result_reals(a, column)
                          : netcentral_result_integers(a, column),
                     real ? (const void *)netcentral_result_reals(b, column)
                          : netcentral_result_integers(b, column),
                     8 * netcentral_result_rows(a));
}

START_TEST(seeds_come_as_names_a_file_or_a_table) {
    static const uint64_t seeds[] = {3, 8};
    netcentral_graph *graph = random_graph(300, 2000, NETCENTRAL_DIRECTED, 1);
    netcentral_result *typed, *table;
    OK(netcentral_pagerank(ctx, graph, seeds, NULL, 2, 5, options("damping=0.5"), &typed));
    OK(netcentral_nodes_from_arrays(ctx, seeds, NULL, 2, &table));
    keep_result(typed), keep_result(table);
    const netcentral_input *ways[] = {INPUTS({"from", "3", NULL}, {"from", "8", NULL}),
                                      INPUTS({"from_set", scratch_file("s", "3\n8\n", 4), NULL}),
                                      INPUTS({"from_set", NULL, table}),
                                      INPUTS({"from", NULL, table})};
    for (size_t i = 0; i < 4; i++) {
        netcentral_result *result = run("pagerank", graph, ways[i], options("k=5 damping=0.5"));
        expect_same_column(result, typed, "node");
        expect_same_column(result, typed, "score");
    }
}
END_TEST

START_TEST(the_parts_of_a_long_result_are_joined) {
    enum { STEPS = 1100000 };
    netcentral_graph *graph = random_graph(50, 400, 0, 2);
    netcentral_walker *walker;
    netcentral_result *typed, *result = run("walk", graph, NULL, options("steps=%d", STEPS));
    OK(netcentral_walker_new(ctx, graph, NULL, 0, NULL, &walker));
    OK(netcentral_walker_trace(ctx, walker, STEPS, &typed));
    netcentral_walker_free(walker);
    expect_same_column(result, keep_result(typed), "node");
    ck_assert_uint_eq(netcentral_result_integer(result, "steps"), STEPS);
}
END_TEST

START_TEST(one_job_feeds_another) {
    netcentral_graph *graph = small_graph(5, "0-1 0-2 0-3 3-4", false);
    netcentral_result *top = run("top", graph, NULL, options("k=2"));
    netcentral_result *curves =
        run("vulnerability", graph, INPUTS({"ranking", "a", top}, {"ranking", "b", top}), NULL);
    size_t rows = netcentral_result_rows(curves);
    ck_assert_str_eq(netcentral_result_texts(curves, "ranking")[0], "a");
    ck_assert_str_eq(netcentral_result_texts(curves, "ranking")[rows - 1], "b");
    ck_assert_uint_eq(netcentral_result_integers(curves, "largest_component")[1], 2);
    struct ArrowArrayStream stream;
    netcentral_result *named;
    FAILS(netcentral_run(ctx, "top", graph, INPUTS({"since", NULL, top}), NULL, &named),
          NETCENTRAL_ERROR_DATA, "takes names");
    OK(netcentral_result_export(ctx, top, graph, &stream));
    OK(netcentral_result_import(ctx, &stream, &named));
    netcentral_result *later =
        run("top", graph, INPUTS({"since", NULL, keep_result(named)}), options("k=3"));
    ck_assert_uint_eq(netcentral_result_integer(later, "entered"), 1);
}
END_TEST

START_TEST(the_truth_adds_scalars) {
    static const uint64_t nodes[] = {0, 5, 1, 4};
    static const char *const classes[] = {"a", "b", "a", "a"};
    netcentral_result *labels, *truth;
    OK(netcentral_labels_from_arrays(ctx, nodes, classes, 2, &labels));
    OK(netcentral_labels_from_arrays(ctx, nodes, classes, 4, &truth));
    netcentral_result *result = run(
        "classify", small_graph(6, "0-1 1-2 0-2 2-3 3-4 4-5 3-5", false),
        INPUTS({"labels", NULL, keep_result(labels)}, {"truth", NULL, keep_result(truth)}), NULL);
    ck_assert_uint_eq(netcentral_result_rows(result), 6);
    ck_assert_str_eq(netcentral_result_texts(result, "class")[4], "b");
    ck_assert_double_eq(netcentral_result_real(result, "accuracy"), 0.5);
}
END_TEST

START_TEST(stages_repeat_a_search_that_went_on) {
    netcentral_graph *graph = random_graph(3000, 20000, 0, 3);
    netcentral_sampler *sampler;
    netcentral_result *first, *second;
    OK(netcentral_sampler_new(ctx, graph, NULL, &sampler));
    OK(netcentral_sampler_top_degree(ctx, sampler, 10, 40, &first));
    uint64_t spent = netcentral_result_integer(keep_result(first), "requests");
    OK(netcentral_sampler_top_degree(ctx, sampler, 10, 100 - spent, &second));
    netcentral_sampler_free(sampler);
    expect_same_column(run("top", graph, NULL, options("budget=100 stages=40")),
                       keep_result(second), "node");
}
END_TEST

START_TEST(a_run_says_what_it_needs) {
    uint64_t needs;
    OK(netcentral_run_check(ctx, "pagerank", 1, NULL, NULL, &needs));
    ck_assert_uint_eq(needs, NETCENTRAL_NEEDS_ALL_NODES);
    OK(netcentral_run_check(ctx, "pagerank", 1, INPUTS({"from", "x", NULL}), options("k=3"),
                            &needs));
    ck_assert_uint_eq(needs, 0);
    OK(netcentral_run_check(ctx, "top", 1, NULL, options("degree=out budget=9"), &needs));
    ck_assert_uint_eq(needs, NETCENTRAL_NEEDS_IN_NEIGHBORS);
    OK(netcentral_run_check(ctx, "top", 1, NULL, options("budget=9"), &needs));
    ck_assert_uint_eq(needs, NETCENTRAL_GAINS_BY_IN_NEIGHBORS);
}
END_TEST

START_TEST(bad_runs_are_refused) {
    static mirror sparse = {.hide_count = true};
    netcentral_graph *graph = small_graph(3, "0-1 1-2", false);
    netcentral_result *result, *empty, *top = run("top", graph, NULL, NULL);
    OK(netcentral_nodes_from_arrays(ctx, NULL, NULL, 0, &empty));
    keep_result(empty);
#define REFUSED(job, graph, inputs, given, status, words)                                          \
    FAILS(netcentral_run(ctx, job, graph, inputs, given, &result), NETCENTRAL_ERROR_##status, words)
    REFUSED("tpo", graph, NULL, NULL, NOT_FOUND, "no job \"tpo\"");
    REFUSED("top", NULL, NULL, NULL, OPTION, "needs a graph");
    REFUSED("top", graph, NULL, options("damping=0.5"), OPTION, "no option `damping`");
    REFUSED("top", graph, NULL, options("budget=9 stages=5,3"), OPTION, "rising");
    REFUSED("suggest", graph, NULL, options("scores=true"), OPTION, "no option `scores`");
    REFUSED("top", graph, INPUTS({"seeds", "1", NULL}), NULL, OPTION, "no input `seeds`");
    REFUSED("top", graph, INPUTS({"from", NULL, NULL}), NULL, OPTION, "text or a table");
    REFUSED("top", graph, INPUTS({"from", "1", NULL}, {"from", NULL, top}), NULL, OPTION,
            "one table");
    REFUSED("top", graph, INPUTS({"since", "a", NULL}, {"since", "b", NULL}), NULL, OPTION,
            "one value");
    REFUSED("vulnerability", graph, NULL, NULL, OPTION, "needs `ranking`");
    REFUSED("generate", graph, INPUTS({"model", "pa", NULL}), NULL, OPTION, "takes no graph");
    REFUSED("classify", graph, INPUTS({"report", "r.csv", NULL}), NULL, OPTION, "run_in_parts");
    const char *path = scratch_file("labels.txt", "0 a\n", 4);
    REFUSED("classify", graph, INPUTS({"labels", path, NULL}, {"blocks", path, NULL}), NULL, OPTION,
            "would overwrite");
    REFUSED("pagerank", graph, INPUTS({"from", NULL, empty}), NULL, ARGUMENT, "is empty");
    REFUSED("info", mirror_graph(graph, &sparse), NULL, NULL, UNSUPPORTED, "netcentral_graph_load");
    ck_assert_ptr_null(result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, seeds_come_as_names_a_file_or_a_table);
    tcase_add_test(tests, the_parts_of_a_long_result_are_joined);
    tcase_add_test(tests, one_job_feeds_another);
    tcase_add_test(tests, the_truth_adds_scalars);
    tcase_add_test(tests, stages_repeat_a_search_that_went_on);
    tcase_add_test(tests, a_run_says_what_it_needs);
    tcase_add_test(tests, bad_runs_are_refused);
}
