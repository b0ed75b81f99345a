#include "methods/betweenness/elimination.h"
#include "methods/plain.h"

#include <netcentral/betweenness.h>

#include <stdlib.h>

static const char *const methods[] = {"exact", "pairs", "sketch"};

static netcentral_result *score(netcentral_graph *graph, const netcentral_options *settings) {
    netcentral_result *result;
    OK(netcentral_betweenness(ctx, graph, ALL, settings, &result));
    return keep_result(result);
}

static void mark_component(matrix weights, size_t n, size_t v, bool *marked) {
    marked[v] = true;
    for (size_t w = 0; w < n; w++)
        if (weights[v][w] > 0 && !marked[w])
            mark_component(weights, n, w, marked);
}

/* Kirchhoff's equations with t grounded. Row s of the inverse holds the potentials for source s; it
 * is 0 for a source that sends no current. */
static void ground(matrix weights, size_t n, size_t t, double alpha, matrix inverse) {
    bool live[MOST] = {0};
    mark_component(weights, n, t, live);
    for (size_t v = 0; v < n; v++) {
        double degree = 0;
        for (size_t w = 0; w < n; w++)
            degree += weights[v][w];
        live[v] = v != t && degree > 0 && (live[v] || alpha < 1);
        inverse[v][v] = live[v] ? degree : 1;
    }
    for (size_t v = 0; v < n; v++)
        for (size_t w = 0; w < n; w++)
            if (v != w)
                inverse[v][w] = live[v] && live[w] ? -alpha * weights[v][w] : 0;
    invert(inverse, n);
    for (size_t v = 0; v < n; v++)
        inverse[v][v] *= live[v];
}

/* The definition, with a system of its own for each target. */
static void score_plainly(netcentral_graph *graph, double alpha, bool truncated, matrix scores) {
    static matrix weights, potentials;
    size_t n = read_weights(graph, weights);
    memset(scores, 0, sizeof(matrix));
    for (size_t v = 0; v < n; v++)
        weights[v][v] = 0;
    for (size_t t = 0; t < n; t++) {
        ground(weights, n, t, alpha, potentials);
        for (size_t v = 0; v < n; v++)
            for (size_t w = 0; w < n; w++)
                for (size_t s = 0; weights[v][w] > 0 && s < n; s++)
                    if (!truncated || (s != v && s != w))
                        scores[v][w] += weights[v][w] * fabs(potentials[s][v] - potentials[s][w]) /
                                        (double)(n * (n - 1));
    }
}

START_TEST(exact_scores_match_the_definition) {
    static const double alphas[] = {0.3, 0.98, 1};
    static matrix wanted;
    enum { N = 70 };
    double alpha = alphas[_i % 3], nodes[N];
    int truncated = _i / 3 % 2;
    /* So few edges leave several components and isolated nodes. */
    netcentral_graph *graph = random_graph(N, 64, _i / 6 ? NETCENTRAL_WEIGHTED : 0, 3 + _i);
    score_plainly(graph, alpha, truncated, wanted);
    netcentral_result *edges =
        score(graph, options("alpha=%g truncated=%d edges=1", alpha, truncated));
    for (size_t i = 0; i < netcentral_result_rows(edges); i++)
        ck_assert_double_eq_tol(netcentral_result_reals(edges, "score")[i],
                                wanted[netcentral_result_integers(edges, "source")[i]]
                                      [netcentral_result_integers(edges, "target")[i]],
                                1e-10);
    by_node(score(graph, options("alpha=%g truncated=%d", alpha, truncated)), "score", N, nodes);
    for (size_t v = 0; v < N; v++) {
        double sum = 0;
        for (size_t w = 0; w < N; w++)
            sum += wanted[v][w];
        ck_assert_double_eq_tol(nodes[v], sum, 1e-10);
    }
}
END_TEST

START_TEST(elimination_inverts_the_matrix) {
    static matrix wanted;
    static double potentials[MOST * MOST];
    double alpha = _i % 2 ? 0.98 : 0.3;
    nci_partition partition;
    nci_component component;
    nci_potential_tree tree;
    OK(nci_partition_open(ctx, random_graph(MOST, 200, _i / 2 ? NETCENTRAL_WEIGHTED : 0, _i + 1),
                          &partition));
    OK(nci_component_open(ctx, &partition, partition.largest, &component));
    OK(nci_eliminate(ctx, &component, alpha, NULL, potentials, &tree));
    size_t n = component.node_count;
    for (size_t e = 0; e < component.edges.count; e++) {
        uint32_t v = component.edges.ends[e].source, w = component.edges.ends[e].target;
        double weight = component.edges.weighted ? component.edges.weights[e] : 1;
        wanted[v][w] = wanted[w][v] = -alpha * weight;
        wanted[v][v] += weight, wanted[w][w] += weight;
    }
    invert(wanted, n);
    for (size_t v = 0; v < n; v++)
        for (size_t s = 0; s < n; s++) {
            double above = tree.parents[v] < n ? wanted[tree.parents[v]][s] : 0;
            ck_assert_double_eq_tol(potentials[v * n + s], wanted[v][s], 1e-11);
            ck_assert_double_eq_tol(tree.differences[v * n + s], wanted[v][s] - above, 1e-11);
        }
    nci_potential_tree_free(&tree);
    nci_component_close(&component);
    nci_partition_close(&partition);
}
END_TEST

START_TEST(loops_directions_and_empty_edges_change_nothing) {
    netcentral_result *plain = score(small_graph(3, "0-1 1-2", false), NULL);
    expect_same_rows(plain, score(small_graph(3, "0-1 1-1 1-2", false), NULL));
    expect_same_rows(plain, score(small_graph(3, "0-1:1e200 1-2:1e200 0-2:0", false), NULL));
    ck_assert_str_eq(notices(), "");
    expect_same_rows(plain, score(small_graph(3, "0-1 2-1 1-2", true), NULL));
    ck_assert_ptr_nonnull(strstr(notices(), "symmetric"));

    netcentral_result *edges =
        score(small_graph(3, "0-1:1 1-2:1 1-1:1 0-2:0", false), options("edges=true"));
    ck_assert_uint_eq(netcentral_result_rows(edges), 3);
    ck_assert_double_eq(netcentral_result_reals(edges, "score")[2], 0);
    ck_assert_double_eq(
        netcentral_result_reals(score(small_graph(1, "0-0", false), NULL), "score")[0], 0);
}
END_TEST

/* The solver ends in one step on a clique, which leaves it nothing but rounding to steer by. */
START_TEST(the_nodes_of_a_clique_score_alike) {
    enum { N = 12 };
    static matrix wanted;
    uint64_t sources[N * N], targets[N * N];
    size_t m = 0;
    for (size_t n = 2; n <= N; n++) {
        for (size_t v = 0; v < n - 1; v++, m++)
            sources[m] = v, targets[m] = n - 1;
        netcentral_graph *clique;
        OK(netcentral_graph_from_edges(ctx, n, sources, targets, NULL, m, NULL, &clique));
        score_plainly(keep_graph(clique), 0.98, false, wanted);
        const double *scores = netcentral_result_reals(score(clique, NULL), "score");
        for (size_t v = 0; v < n; v++)
            ck_assert_double_eq_tol(scores[v], (double)(n - 1) * wanted[0][1], 1e-10);
    }
}
END_TEST

typedef struct comparison {
    double relative, overall, bias; /* root mean squares, per edge and over all; a mean ratio - 1 */
} comparison;

static comparison compare_edges(const netcentral_result *exact, const netcentral_result *sampled,
                                size_t n) {
    double *wanted = calloc(n * n, sizeof *wanted), squares = 0, errors = 0;
    size_t m = netcentral_result_rows(exact);
    comparison sums = {0};
    ck_assert_uint_eq(m, netcentral_result_rows(sampled));
    for (size_t i = 0; i < m; i++)
        wanted[netcentral_result_integers(exact, "source")[i] * n +
               netcentral_result_integers(exact, "target")[i]] =
            netcentral_result_reals(exact, "score")[i];
    for (size_t i = 0; i < m; i++) {
        double right = wanted[netcentral_result_integers(sampled, "source")[i] * n +
                              netcentral_result_integers(sampled, "target")[i]];
        double error = netcentral_result_reals(sampled, "score")[i] - right;
        squares += right * right;
        errors += error * error;
        sums.relative += right > 0 ? error * error / (right * right) : 0;
        sums.bias += right > 0 ? error / right : 0;
    }
    free(wanted);
    return (comparison){sqrt(sums.relative / (double)m), sqrt(errors / squares),
                        sums.bias / (double)m};
}

START_TEST(the_sketch_has_the_error_that_it_reports) {
    enum { N = 300 };
    double alpha = _i % 2 ? 1 : 0.8;
    netcentral_graph *graph = random_graph(N, 700, _i / 2 ? NETCENTRAL_WEIGHTED : 0, 2);
    netcentral_result *sketch = score(graph, options("alpha=%g edges=1 method=sketch", alpha));
    comparison found = compare_edges(score(graph, options("alpha=%g edges=1", alpha)), sketch, N);
    ck_assert_double_le(netcentral_result_real(sketch, "error"), 0.05);
    ck_assert_double_eq_tol(found.relative / netcentral_result_real(sketch, "error"), 1, 0.2);
    ck_assert_double_eq_tol(found.bias, 0, 0.03); /* the mean varies by 0.01 between seeds */
    ck_assert_str_eq(notices(), "");
}
END_TEST

START_TEST(sampled_pairs_are_unbiased_and_within_their_error) {
    enum { N = 400 };
    double alpha = _i % 2 ? 1 : 0.9;
    netcentral_graph *graph = random_graph(N, 700, NETCENTRAL_WEIGHTED, 2);
    netcentral_result *exact =
        score(graph, options("alpha=%g truncated=%d edges=1", alpha, _i / 2));
    for (int solves = 96; solves < 4000; solves *= 32) {
        netcentral_result *pairs =
            score(graph, options("alpha=%g truncated=%d edges=1 method=pairs solves=%d", alpha,
                                 _i / 2, solves));
        comparison found = compare_edges(exact, pairs, N);
        double reported = netcentral_result_real(pairs, "error");
        /* No source is drawn twice before all are drawn, so many solves do better than reported. */
        ck_assert_double_le(found.overall, 1.2 * reported);
        if (solves < N)
            ck_assert_double_ge(found.overall, 0.6 * reported);
        else
            ck_assert_double_eq_tol(found.bias, 0, 0.02);
    }
}
END_TEST

START_TEST(the_sketch_warns_where_little_leaks) {
    score(random_graph(100, 300, 0, 1), options("method=sketch solves=16"));
    ck_assert_ptr_nonnull(strstr(notices(), "bias"));
}
END_TEST

START_TEST(a_large_star_is_scored_in_linear_memory) {
    enum { N = 40000 };
    static uint64_t centres[N - 1], leaves[N - 1];
    for (size_t i = 0; i < N - 1; i++) {
        centres[i] = N - 1;
        leaves[i] = i;
    }
    netcentral_graph *star;
    netcentral_result *result;
    OK(netcentral_graph_from_edges(ctx, N, centres, leaves, NULL, N - 1, NULL, &star));
    keep_graph(star);
    netcentral_context_set_memory_limit(ctx, 800 * N);
    FAILS(netcentral_betweenness(ctx, star, 1, options("method=exact"), &result),
          NETCENTRAL_ERROR_MEMORY, "`method` sketch");
    result = score(star, options("error=0.2 truncated=%d", _i));
    ck_assert_uint_eq(netcentral_result_integers(result, "node")[0], N - 1);
    ck_assert_str_eq(netcentral_result_text(result, "method"), _i ? "pairs" : "sketch");
}
END_TEST

START_TEST(bad_input_is_refused) {
    netcentral_graph *graph = small_graph(2, "0-1", false);
    netcentral_result *result;
    FAILS(netcentral_betweenness(ctx, graph, 1, options("alpha=0"), &result),
          NETCENTRAL_ERROR_OPTION, "alpha");
    FAILS(netcentral_betweenness(ctx, graph, 1, options("alpha=1.01"), &result),
          NETCENTRAL_ERROR_OPTION, "alpha");
    FAILS(netcentral_betweenness(ctx, graph, 1, options("method=sketch truncated=1"), &result),
          NETCENTRAL_ERROR_OPTION, "pairs");
    FAILS(
        netcentral_betweenness(ctx, small_graph(3, "0-1:1 1-2:nan 0-2:1", false), 1, NULL, &result),
        NETCENTRAL_ERROR_DATA, "edge");
    FAILS(netcentral_betweenness(ctx, small_graph(2, "0-1:5 1-0:-1", true), 1, NULL, &result),
          NETCENTRAL_ERROR_DATA, "-1");
}
END_TEST

START_TEST(threads_vectors_and_backends_change_no_byte) {
    netcentral_graph *graph =
        random_graph(_i ? 18000 : 200, _i ? 36000 : 900, NETCENTRAL_WEIGHTED, 9);
    netcentral_options *settings = options("method=%s solves=16 alpha=0.5", methods[_i]);
    netcentral_result *first = score(graph, settings);
    static mirror paged = {.page_size = 5, .batch_size = 100};
    netcentral_context_set_threads(ctx, 8);
    setenv("NETCENTRAL_SIMD", "avx2", 1);
    expect_same_rows(first, score(graph, settings));
    netcentral_context_set_threads(ctx, 2);
    setenv("NETCENTRAL_SIMD", "portable", 1);
    expect_same_rows(first, score(mirror_graph(graph, &paged), settings));
}
END_TEST

static void cancel_while_solving(void *calls, const char *stage, uint64_t done, uint64_t total) {
    if (!strcmp(stage, "solving") || !strcmp(stage, "sampling pairs") ||
        !strcmp(stage, "sketching"))
        cancel_at_third_call(calls, stage, done, total);
}

START_TEST(a_cancel_keeps_the_samples_so_far) {
    netcentral_graph *graph = random_graph(100, 2000, 0, 1);
    netcentral_options *settings = options("method=%s alpha=0.5", methods[_i]);
    netcentral_result *result;
    int calls = 0;
    netcentral_context_set_progress(ctx, cancel_while_solving, &calls);
    netcentral_status status = netcentral_betweenness(ctx, graph, ALL, settings, &result);
    ck_assert_int_eq(status, _i ? NETCENTRAL_OK : NETCENTRAL_CANCELLED);
    if (!_i)
        return;
    ck_assert_str_eq(netcentral_result_text(keep_result(result), "stop"), "cancelled");
    netcentral_context_resume(ctx);
    netcentral_result *whole =
        score(graph, options("method=%s alpha=0.5 solves=%d", methods[_i],
                             (int)netcentral_result_integer(result, "solves")));
    ck_assert_double_eq_tol(netcentral_result_reals(result, "score")[0],
                            netcentral_result_reals(whole, "score")[0], 1e-3);
}
END_TEST

static netcentral_status score_and_free(void *user) {
    void **given = user;
    netcentral_result *result;
    netcentral_status status = netcentral_betweenness(ctx, given[0], ALL, given[1], &result);
    netcentral_result_free(result);
    return status;
}

START_TEST(memory_may_run_out_anywhere) {
    netcentral_graph *graph = random_graph(80, 120, NETCENTRAL_WEIGHTED | NETCENTRAL_DIRECTED, 1);
    run_short_of_memory(score_and_free,
                        (void *[]){graph, options("method=%s solves=16", methods[_i])});
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, elimination_inverts_the_matrix, 0, 4);
    tcase_add_loop_test(tests, exact_scores_match_the_definition, 0, 12);
    tcase_add_test(tests, loops_directions_and_empty_edges_change_nothing);
    tcase_add_test(tests, the_nodes_of_a_clique_score_alike);
    tcase_add_loop_test(tests, the_sketch_has_the_error_that_it_reports, 0, 4);
    tcase_add_loop_test(tests, sampled_pairs_are_unbiased_and_within_their_error, 0, 4);
    tcase_add_test(tests, the_sketch_warns_where_little_leaks);
    tcase_add_loop_test(tests, a_large_star_is_scored_in_linear_memory, 0, 2);
    tcase_add_test(tests, bad_input_is_refused);
    tcase_add_loop_test(tests, threads_vectors_and_backends_change_no_byte, 0, 3);
    tcase_add_loop_test(tests, a_cancel_keeps_the_samples_so_far, 0, 3);
    tcase_add_loop_test(tests, memory_may_run_out_anywhere, 0, 3);
}
