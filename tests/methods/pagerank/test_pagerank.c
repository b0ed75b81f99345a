#include "graph/graph.h"
#include "methods/pagerank/dense.h"

#include <netcentral/pagerank.h>

#include <stdio.h>

enum { LARGE = 13000 };

static const char *const methods[] = {"exact", "push", "end-point", "complete-path"};

static netcentral_result *rank_from(netcentral_graph *graph, uint64_t seed, uint64_t k,
                                    const netcentral_options *settings) {
    netcentral_result *result;
    OK(netcentral_pagerank(ctx, graph, &seed, NULL, 1, k, settings, &result));
    return keep_result(result);
}

/* Walks settle at a standard error of 0.001, so five of those; the others are exact. */
static void expect_scores(const netcentral_result *result, int method, size_t n,
                          const double *wanted) {
    double scores[MOST];
    by_node(result, "score", n, scores);
    for (size_t v = 0; v < n; v++) {
        ck_assert_double_eq_tol(scores[v], wanted[v], method < 2 ? 1e-10 : 0.005);
        ck_assert(wanted[v] != 0 || scores[v] == 0);
    }
}

START_TEST(known_answers_hold_by_every_method) {
    netcentral_options *half = options("method=%s damping=0.5", methods[_i]);
    expect_scores(rank_from(small_graph(3, "0-1 2-0", true), 0, ALL, half), _i, 3,
                  (double[]){2 / 3.0, 1 / 3.0, 0});
    expect_scores(rank_from(small_graph(2, "0-0 0-1 1-0", true), 0, ALL, half), _i, 2,
                  (double[]){0.8, 0.2});
    expect_scores(rank_from(small_graph(2, "0-1", false), 0, 5,
                            options("method=%s damping=0.99 score_error=0.0015", methods[_i])),
                  _i, 2, (double[]){100 / 199.0, 99 / 199.0});
    expect_scores(rank_from(small_graph(3, "0-1", false), 2, ALL, half), _i, 3,
                  (double[]){0, 0, 1});
    expect_scores(rank_from(small_graph(3, "0-1:0 0-2:3 2-1:0", true), 0, ALL, half), _i, 3,
                  (double[]){2 / 3.0, 0, 1 / 3.0});
    expect_scores(rank_from(small_graph(2, "0-1", false), 1, ALL,
                            options("method=%s damping=0", methods[_i])),
                  _i, 2, (double[]){0, 1});
}
END_TEST

START_TEST(every_method_matches_a_dense_solve) {
    enum { N = 60 };
    int method = _i % 4;
    netcentral_graph *graph = random_graph(N, 130, kinds[_i / 4], 5 + _i);
    netcentral_options *settings = options("method=%s", methods[method]);
    double restart[N] = {[3] = 0.625, [7] = 0.375}, wanted[N];
    netcentral_result *result;
    OK(netcentral_pagerank(ctx, graph, (uint64_t[]){3, 7, 9, 3}, (double[]){4, 3, 0, 1}, 4, ALL,
                           settings, &result));
    solve_plainly(graph, restart, 0.85, wanted);
    expect_scores(keep_result(result), method, N, wanted);

    for (size_t v = 0; v < N; v++)
        restart[v] = 1.0 / N;
    OK(netcentral_pagerank(ctx, graph, NULL, NULL, 0, ALL, settings, &result));
    solve_plainly(graph, restart, 0.85, wanted);
    expect_scores(keep_result(result), method, N, wanted);
}
END_TEST

START_TEST(the_residual_bounds_the_error) {
    enum { N = 70 };
    netcentral_graph *graph = random_graph(N, 110, kinds[_i], 3);
    double restart[N] = {[1] = 1}, wanted[N] = {0}, scores[N];
    solve_plainly(graph, restart, 0.99, wanted);
    for (int cap = 1; cap < 30; cap += 3) {
        netcentral_result *result =
            rank_from(graph, 1, ALL, options("damping=0.99 max_iterations=%d", cap));
        double error = 0, residual = netcentral_result_real(result, "residual");
        by_node(result, "score", N, scores);
        for (size_t v = 0; v < N; v++)
            error += fabs(scores[v] - wanted[v]);
        ck_assert_double_le(error, residual + 1e-13);
        ck_assert_str_eq(netcentral_result_text(result, "stop"),
                         residual > 1e-10 ? "iterations" : "complete");
    }
}
END_TEST

/* The power method as the definition has it, on the arcs of a large graph. */
static void iterate_plainly(netcentral_graph *graph, const double *restart, double *scores) {
    static double next[LARGE];
    const nci_csr *out = &graph->lent[NETCENTRAL_OUT];
    memcpy(scores, restart, sizeof next);
    for (int pass = 0; pass < 90; pass++) { /* 0.7^90 is 1e-14 */
        double followed = 0;
        memset(next, 0, sizeof next);
        for (size_t v = 0; v < LARGE; v++) {
            double sum = 0;
            for (uint64_t arc = out->offsets[v]; arc < out->offsets[v + 1]; arc++)
                sum += out->weights ? out->weights[arc] : 1;
            for (uint64_t arc = out->offsets[v]; sum > 0 && arc < out->offsets[v + 1]; arc++)
                next[out->targets[arc]] +=
                    0.7 * scores[v] * (out->weights ? out->weights[arc] : 1) / sum;
            followed += sum > 0 ? 0.7 * scores[v] : 0;
        }
        for (size_t v = 0; v < LARGE; v++)
            scores[v] = next[v] + (1 - followed) * restart[v];
    }
}

/* Only a graph of several blocks takes Gauss-Seidel passes. */
START_TEST(the_residual_bounds_the_error_on_a_large_graph) {
    static double restart[LARGE], wanted[LARGE], scores[LARGE];
    netcentral_graph *graph = random_graph(LARGE, 25000, kinds[_i / 2], 7);
    size_t seeds = _i % 2;
    for (size_t v = 0; v < LARGE; v++)
        restart[v] = seeds ? v == 1 : 1.0 / LARGE;
    iterate_plainly(graph, restart, wanted);
    for (int cap = 1; cap <= 64; cap *= 2) {
        netcentral_result *result;
        OK(netcentral_pagerank(ctx, graph, &(uint64_t){1}, NULL, seeds, ALL,
                               options("damping=0.7 max_iterations=%d", cap), &result));
        by_node(keep_result(result), "score", LARGE, scores);
        double error = 0;
        for (size_t v = 0; v < LARGE; v++)
            error += fabs(scores[v] - wanted[v]);
        ck_assert_double_le(error, netcentral_result_real(result, "residual") + 1e-13);
        ck_assert(cap < 64 || error <= 1e-10);
        ck_assert_uint_le(netcentral_result_integer(result, "iterations"), 30);
    }
}
END_TEST

/* A ring with so many arcs that its blocks go in waves. One node has leaves at both ends. */
START_TEST(waves_change_no_byte_and_like_nodes_stay_tied) {
    enum { N = 70000, REACH = 16, LEAVES = 4, ARCS = N * REACH };
    static uint64_t sources[ARCS + LEAVES], targets[ARCS + LEAVES];
    for (size_t e = 0; e < ARCS; e++) {
        sources[e] = 2 + e / REACH;
        targets[e] = 2 + (e / REACH + (e % REACH ? e % REACH : e / 7)) % N;
    }
    const uint64_t leaves[LEAVES] = {0, 1, N + 2, N + 3};
    for (size_t i = 0; i < LEAVES; i++) {
        sources[ARCS + i] = N / 2;
        targets[ARCS + i] = leaves[i];
    }
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, N + LEAVES, sources, targets, NULL, ARCS + LEAVES, NULL,
                                   &graph));
    netcentral_options *settings = options("damping=0.5 tolerance=1e-5 sorted=false");
    netcentral_result *first = rank_from(keep_graph(graph), N / 2, ALL, settings);
    for (size_t i = 1; i < LEAVES; i++)
        ck_assert_double_eq(netcentral_result_reals(first, "score")[leaves[i]],
                            netcentral_result_reals(first, "score")[0]);
    netcentral_context_set_threads(ctx, 8);
    expect_same_rows(first, rank_from(graph, N / 2, ALL, settings));
    static mirror batched = {.batch_size = 1000};
    expect_same_rows(first, rank_from(mirror_graph(graph, &batched), N / 2, ALL, settings));
}
END_TEST

START_TEST(rows_are_best_first_or_by_id) {
    netcentral_graph *star = small_graph(5, "2-0 2-1 2-3 2-4", false);
    netcentral_result *result = rank_from(star, 2, 3, options("method=exact"));
    ck_assert_mem_eq(netcentral_result_integers(result, "node"), ((uint64_t[]){2, 0, 1}), 24);
    result = rank_from(star, 2, 3, options("method=exact sorted=false"));
    ck_assert_mem_eq(netcentral_result_integers(result, "node"), ((uint64_t[]){0, 1, 2}), 24);
}
END_TEST

START_TEST(a_list_on_a_path_is_filled_far_below_the_tolerance) {
    enum { N = 400 };
    uint64_t ends[N];
    for (size_t v = 0; v < N; v++)
        ends[v] = v;
    netcentral_graph *path;
    OK(netcentral_graph_from_edges(ctx, N, ends, ends + 1, NULL, N - 1, NULL, &path));
    netcentral_result *result = rank_from(keep_graph(path), 0, 100, NULL);
    ck_assert_uint_eq(netcentral_result_rows(result), 100);
    for (size_t i = 2; i < 90; i++)
        ck_assert_uint_eq(netcentral_result_integers(result, "node")[i], i);
}
END_TEST

START_TEST(bad_input_is_refused) {
    static const char *const triangles[] = {"0-1:1 1-2:-1 0-2:1", "0-1:1 1-2:nan 0-2:1",
                                            "0-1:1 1-2:inf 0-2:1"};
    netcentral_graph *graph = small_graph(2, "0-1", false);
    netcentral_options *settings = options("method=%s", methods[_i]);
    netcentral_result *result;
    uint64_t seed = 0, stranger = 2;
    for (size_t i = 0; i < NCI_LENGTH(triangles); i++)
        FAILS(netcentral_pagerank(ctx, small_graph(3, triangles[i], false), &seed, NULL, 1, 2,
                                  settings, &result),
              NETCENTRAL_ERROR_DATA, "edge");
    FAILS(netcentral_pagerank(ctx, small_graph(3, "0-1:1e308 0-2:1e308", false), &seed, NULL, 1, 2,
                              settings, &result),
          NETCENTRAL_ERROR_DATA, "weights at node 0");
    FAILS(netcentral_pagerank(ctx, graph, &stranger, NULL, 1, 1, settings, &result),
          NETCENTRAL_ERROR_NOT_FOUND, "2");
    FAILS(netcentral_pagerank(ctx, graph, &seed, &(double){-1}, 1, 1, settings, &result),
          NETCENTRAL_ERROR_DATA, "seed 0 has weight -1");
    FAILS(netcentral_pagerank(ctx, graph, &seed, &(double){0}, 1, 1, settings, &result),
          NETCENTRAL_ERROR_DATA, "sum to 0");
    FAILS(netcentral_pagerank(ctx, graph, &seed, NULL, 1, 1, options("damping=1"), &result),
          NETCENTRAL_ERROR_OPTION, "damping");
    FAILS(netcentral_pagerank(ctx, graph, &seed, NULL, 1, 1, options("method=exact budget=5"),
                              &result),
          NETCENTRAL_ERROR_OPTION, "push");
    ck_assert_ptr_null(result);
}
END_TEST

START_TEST(threads_and_backends_change_no_byte) {
    netcentral_graph *graph = random_graph(9000, 50000, kinds[_i / 4], 2);
    netcentral_options *settings = options("method=%s errors=4 score_error=0.01", methods[_i % 4]);
    netcentral_result *first = rank_from(graph, 11, 20, settings);
    netcentral_context_set_threads(ctx, 8);
    expect_same_rows(first, rank_from(graph, 11, 20, settings));
    static mirror paged = {.page_size = 7, .batch_size = 50};
    expect_same_rows(first, rank_from(mirror_graph(graph, &paged), 11, 20, settings));
}
END_TEST

/* Without a node count, and with ids that are not the graph's own. */
START_TEST(a_budget_is_kept_and_what_is_missing_is_told) {
    enum { N = 3000, STRIDE = 1000003 };
    netcentral_graph *graph = random_graph(N, 20000, NETCENTRAL_DIRECTED, 4);
    static mirror remote = {
        .flags = NETCENTRAL_METERED, .page_size = 10, .dead_stride = STRIDE, .hide_count = true};
    netcentral_graph *served = mirror_graph(graph, &remote);
    static double exact[N];
    by_node(rank_from(graph, 5, ALL, NULL), "score", N, exact);
    double before = 1;
    for (int budget = 0; budget < 2000; budget = 6 * budget + 8) {
        remote.requests = 0;
        netcentral_result *result =
            rank_from(served, 5 * STRIDE, ALL, options("method=%s budget=%d", methods[_i], budget));
        ck_assert_uint_le(remote.requests, budget);
        ck_assert_uint_eq(remote.requests, netcentral_result_integer(result, "requests"));
        ck_assert_str_eq(netcentral_result_text(result, "stop"), "budget");
        double found = 0, unexplored = netcentral_result_real(result, "unexplored");
        for (size_t i = 0; i < netcentral_result_rows(result); i++) {
            double score = netcentral_result_reals(result, "score")[i];
            found += score;
            ck_assert_double_le(score,
                                exact[netcentral_result_integers(result, "node")[i] / STRIDE] +
                                    (_i == 1 ? 1e-10 : 0.005));
        }
        ck_assert_double_eq_tol(found + unexplored, 1, 1e-9);
        ck_assert_double_lt(unexplored, before);
        before = unexplored;
    }
    netcentral_result *result;
    FAILS(netcentral_pagerank(ctx, served, &(uint64_t){17}, NULL, 1, 5,
                              options("method=%s", methods[_i]), &result),
          NETCENTRAL_ERROR_NOT_FOUND, "seed 17");
    ck_assert_ptr_nonnull(strstr(notices(), "no `budget`"));
}
END_TEST

/* Every other node links to node 0, which links to node 1, which has no out-links. */
START_TEST(global_pagerank_needs_only_random_nodes) {
    enum { N = 5000 };
    static uint64_t sources[N - 1], targets[N - 1] = {1};
    for (size_t e = 1; e < N - 1; e++)
        sources[e] = e + 1;
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, N, sources, targets, NULL, N - 1, options("directed=true"),
                                   &graph));
    static mirror remote = {.hide_count = true};
    remote.flags = _i ? NETCENTRAL_METERED : 0;
    netcentral_graph *served = mirror_graph(keep_graph(graph), &remote);
    netcentral_result *result;
    for (int budget = 0; budget < 3000; budget = 12 * budget + 1) {
        OK(netcentral_pagerank(ctx, served, NULL, NULL, 0, 2, options("budget=%d", budget),
                               &result));
        ck_assert_uint_le(netcentral_result_integer(keep_result(result), "requests"), budget);
        ck_assert_str_eq(netcentral_result_text(result, "stop"), "budget");
    }
    /* The surfer goes round in three steps. Some 400 walks leave an error of 0.02, and the last of
     * them are cut short. */
    ck_assert_mem_eq(netcentral_result_integers(result, "node"), ((uint64_t[]){0, 1}), 16);
    ck_assert_double_eq_tol(netcentral_result_reals(result, "score")[0],
                            0.85 / (1 + 0.85 + 0.85 * 0.85), 0.08);

    static mirror closed = {.hide_count = true, .hide_random = true};
    FAILS(netcentral_pagerank(ctx, mirror_graph(graph, &closed), NULL, NULL, 0, 5, NULL, &result),
          NETCENTRAL_ERROR_UNSUPPORTED, "from seeds");
}
END_TEST

START_TEST(a_budget_that_cannot_be_spent_ends) {
    netcentral_result *result =
        rank_from(small_graph(4, "0-1 1-2", false), 0, 10, options("budget=1000 damping=0.5"));
    expect_scores(result, 1, 4, (double[]){7 / 12.0, 1 / 3.0, 1 / 12.0, 0});
    ck_assert_uint_eq(netcentral_result_integer(result, "requests"), 3);
    ck_assert_str_eq(netcentral_result_text(result, "stop"), "complete");
}
END_TEST

START_TEST(a_failing_backend_fails_the_call) {
    static mirror failing = {.fail_at = 20};
    netcentral_graph *graph = mirror_graph(random_graph(300, 2000, 0, 1), &failing);
    netcentral_result *result;
    FAILS(netcentral_pagerank(ctx, graph, &(uint64_t){0}, NULL, 1, 5,
                              options("method=%s", methods[_i]), &result),
          NETCENTRAL_ERROR_BACKEND, "");
}
END_TEST

START_TEST(a_cancel_keeps_what_there_is) {
    netcentral_graph *graph = random_graph(20000, 100000, 0, 1);
    netcentral_options *settings = options("method=%s", methods[_i]);
    int calls = 0;
    netcentral_context_set_progress(ctx, cancel_at_third_call, &calls);
    netcentral_result *result = rank_from(graph, 0, 500, settings);
    ck_assert_str_eq(netcentral_result_text(result, "stop"), "cancelled");
    ck_assert_uint_eq(netcentral_result_integers(result, "node")[0], 0);
    ck_assert_int_eq(calls, 3);
}
END_TEST

static netcentral_status rank_and_free(void *user) {
    void **given = user;
    netcentral_result *result;
    netcentral_status status =
        netcentral_pagerank(ctx, given[0], &(uint64_t){0}, NULL, 1, 5, given[1], &result);
    netcentral_result_free(result);
    return status;
}

START_TEST(memory_may_run_out_anywhere) {
    netcentral_graph *graph = random_graph(1000, 4000, NETCENTRAL_WEIGHTED, 1);
    run_short_of_memory(
        rank_and_free,
        (void *[]){graph, options("method=%s errors=3 score_error=0.1", methods[_i])});
}
END_TEST

typedef struct stream {
    netcentral_graph *graph;
    const netcentral_options *settings;
    uint64_t rows, calls, lists;
    char stop[16];
} stream;

static netcentral_status check_paths(void *user, netcentral_result *result) {
    static const double wanted[] = {7 / 12.0, 1 / 3.0, 1 / 12.0};
    stream *seen = user;
    const uint64_t *from = netcentral_result_integers(result, "from");
    const uint64_t *nodes = netcentral_result_integers(result, "node");
    const double *scores = netcentral_result_reals(result, "score");
    bool right = true;
    for (size_t i = 0; i < netcentral_result_rows(result); i++, seen->rows++)
        right &= from[i] == seen->rows / 3 * 3 && nodes[i] == seen->rows &&
                 fabs(scores[i] - wanted[i % 3]) < 1e-10;
    ck_assert(right);
    seen->calls++;
    seen->lists = netcentral_result_integer(result, "lists");
    snprintf(seen->stop, sizeof seen->stop, "%s", netcentral_result_text(result, "stop"));
    netcentral_result_free(result);
    return NETCENTRAL_OK;
}

START_TEST(many_separate_paths_are_streamed_in_order) {
    enum { PATHS = 100000 };
    static uint64_t sources[2 * PATHS], targets[2 * PATHS], seeds[PATHS];
    for (size_t e = 0; e < 2 * PATHS; e++) {
        seeds[e / 2] = e / 2 * 3;
        sources[e] = seeds[e / 2] + e % 2;
        targets[e] = sources[e] + 1;
    }
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, 3 * PATHS, sources, targets, NULL, 2 * PATHS, NULL,
                                   &graph));
    netcentral_options *half = options("damping=0.5");
    stream seen = {.graph = keep_graph(graph)};

    /* One query touches nothing of the graph's size: it has no room for a bit per node. */
    netcentral_context_set_memory_limit(ctx, netcentral_context_memory_used(ctx) + 3 * PATHS / 8);
    ck_assert_uint_eq(netcentral_result_rows(rank_from(graph, 300, 10, half)), 3);
    netcentral_context_set_memory_limit(ctx, 0);

    netcentral_context_set_threads(ctx, 2);
    OK(netcentral_pagerank_each(ctx, graph, seeds, PATHS, ALL, half, check_paths, &seen));
    ck_assert_uint_eq(seen.rows, 3 * PATHS);
    ck_assert_uint_gt(seen.calls, 50);
    ck_assert_str_eq(seen.stop, "complete");

    int calls = 0;
    seen = (stream){0};
    netcentral_context_set_progress(ctx, cancel_at_third_call, &calls);
    OK(netcentral_pagerank_each(ctx, graph, seeds, PATHS, ALL, half, check_paths, &seen));
    ck_assert_str_eq(seen.stop, "cancelled");
    ck_assert(seen.lists > 0 && seen.lists < 100 && seen.rows == 3 * seen.lists);
}
END_TEST

static netcentral_status compare_with_single(void *user, netcentral_result *result) {
    stream *seen = user;
    for (size_t row = 0; row < netcentral_result_rows(result); seen->lists++) {
        netcentral_result *single = rank_from(
            seen->graph, netcentral_result_integers(result, "from")[row], 5, seen->settings);
        size_t rows = netcentral_result_rows(single);
        ck_assert_mem_eq(netcentral_result_reals(result, "score") + row,
                         netcentral_result_reals(single, "score"), rows * sizeof(double));
        row += rows;
    }
    netcentral_result_free(result);
    return NETCENTRAL_OK;
}

static netcentral_status refuse_rows(void *user, netcentral_result *result) {
    (void)user;
    netcentral_result_free(result);
    return netcentral_context_fail(ctx, NETCENTRAL_ERROR_IO, "disk full");
}

START_TEST(a_batch_gives_the_lists_of_single_calls) {
    uint64_t seeds[] = {4, 9, 4, 100, 250, 1, 77};
    stream seen = {.graph = random_graph(1500, 8000, NETCENTRAL_WEIGHTED, 6),
                   .settings = options("method=%s errors=1 score_error=0.01", methods[_i])};
    netcentral_context_set_threads(ctx, 3);
    OK(netcentral_pagerank_each(ctx, seen.graph, seeds, NCI_LENGTH(seeds), 5, seen.settings,
                                compare_with_single, &seen));
    ck_assert_uint_eq(seen.lists, NCI_LENGTH(seeds));
    FAILS(netcentral_pagerank_each(ctx, seen.graph, NULL, 0, 5, seen.settings, refuse_rows, NULL),
          NETCENTRAL_ERROR_IO, "disk full");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, known_answers_hold_by_every_method, 0, 4);
    tcase_add_loop_test(tests, every_method_matches_a_dense_solve, 0, 16);
    tcase_add_loop_test(tests, the_residual_bounds_the_error, 0, 4);
    tcase_add_loop_test(tests, the_residual_bounds_the_error_on_a_large_graph, 0, 8);
    tcase_add_test(tests, waves_change_no_byte_and_like_nodes_stay_tied);
    tcase_add_test(tests, rows_are_best_first_or_by_id);
    tcase_add_test(tests, a_list_on_a_path_is_filled_far_below_the_tolerance);
    tcase_add_loop_test(tests, bad_input_is_refused, 0, 4);
    tcase_add_loop_test(tests, threads_and_backends_change_no_byte, 0, 16);
    tcase_add_loop_test(tests, a_budget_is_kept_and_what_is_missing_is_told, 1, 4);
    tcase_add_loop_test(tests, global_pagerank_needs_only_random_nodes, 0, 2);
    tcase_add_test(tests, a_budget_that_cannot_be_spent_ends);
    tcase_add_loop_test(tests, a_failing_backend_fails_the_call, 0, 4);
    tcase_add_loop_test(tests, a_cancel_keeps_what_there_is, 0, 4);
    tcase_add_loop_test(tests, memory_may_run_out_anywhere, 0, 4);
    tcase_add_test(tests, many_separate_paths_are_streamed_in_order);
    tcase_add_loop_test(tests, a_batch_gives_the_lists_of_single_calls, 0, 4);
}
