#include "methods/plain.h"

#include "base/random.h"

static netcentral_result *around(netcentral_graph *graph, uint64_t seed,
                                 const netcentral_options *settings) {
    netcentral_result *result;
    OK(netcentral_community(ctx, graph, &seed, 1, settings, &result));
    return keep_result(result);
}

static double real(const netcentral_result *result, const char *name) {
    return netcentral_result_real(result, name);
}

/* Of the first `size` nodes of a list. */
static double plain_conductance(matrix weights, size_t n, const uint64_t *nodes, size_t size) {
    bool inside[MOST] = {false};
    double cut = 0, volumes[2] = {0, 0};
    for (size_t i = 0; i < size; i++) {
        ck_assert(!inside[nodes[i]]);
        inside[nodes[i]] = true;
    }
    for (size_t v = 0; v < n; v++) {
        for (size_t w = 0; w < n; w++) {
            volumes[inside[v]] += weights[v][w];
            cut += inside[v] && !inside[w] ? weights[v][w] : 0;
        }
    }
    return cut / fmin(volumes[0], volumes[1]);
}

static void expect_true_conductance(netcentral_graph *graph, const netcentral_result *result) {
    static matrix weights;
    size_t n = read_weights(graph, weights), size = netcentral_result_rows(result);
    double truth = plain_conductance(weights, n, netcentral_result_integers(result, "node"), size);
    if (isnan(truth))
        ck_assert_double_nan(real(result, "conductance"));
    else
        ck_assert_double_eq_tol(real(result, "conductance"), truth, 1e-12);
    ck_assert(netcentral_result_integer(result, "certain"));
}

/* Each node starts `inner` edges within its block, and one to anywhere. */
static netcentral_graph *planted(uint64_t blocks, uint64_t size, size_t inner, bool weighted) {
    static uint64_t sources[60000], targets[60000];
    static double weights[60000];
    size_t count = blocks * size * (inner + 1);
    ck_assert_uint_le(count, 60000);
    nci_random random = nci_random_stream(3, 0);
    for (size_t i = 0; i < count; i++) {
        sources[i] = i / (inner + 1);
        targets[i] = i % (inner + 1) ? sources[i] / size * size + nci_random_below(&random, size)
                                     : nci_random_below(&random, blocks * size);
        weights[i] = 0.1 * (double)(1 + nci_random_below(&random, 9));
    }
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, blocks * size, sources, targets, weighted ? weights : NULL,
                                   count, NULL, &graph));
    return keep_graph(graph);
}

START_TEST(it_is_the_best_prefix_of_the_dense_pagerank) {
    static matrix weights, inverse;
    netcentral_graph *graph = planted(3, 24, 8, _i);
    size_t n = read_weights(graph, weights);
    double degrees[MOST] = {0};
    for (size_t v = 0; v < n; v++) {
        for (size_t w = 0; w < n; w++)
            degrees[v] += weights[v][w];
        for (size_t w = 0; w < n; w++)
            inverse[v][w] = (v == w) - 0.95 * weights[v][w] / degrees[v];
    }
    invert(inverse, n);
    for (size_t seed = 0; seed < n; seed += 5) {
        uint64_t order[MOST] = {0};
        double scores[MOST] = {0}, best = INFINITY;
        for (size_t v = 0; v < n; v++) {
            size_t at = v;
            scores[v] = 0.05 * inverse[seed][v] / degrees[v];
            for (; at > 0 && scores[order[at - 1]] < scores[v]; at--)
                order[at] = order[at - 1];
            order[at] = v;
        }
        netcentral_result *result = around(graph, seed, options("epsilon=1e-13"));
        for (size_t i = 0; i < netcentral_result_rows(result); i++) {
            ck_assert_uint_eq(netcentral_result_integers(result, "node")[i], order[i]);
            ck_assert_double_eq_tol(netcentral_result_reals(result, "score")[i], scores[order[i]],
                                    1e-10);
        }
        for (size_t size = 1; size <= n / 2; size++)
            best = fmin(best, plain_conductance(weights, n, order, size));
        expect_true_conductance(graph, result);
        /* The normalized cut may prefer a neighbouring prefix. */
        ck_assert_double_le(real(result, "conductance"), 1.03 * best);
    }
}
END_TEST

/* These graphs have self-loops and isolated nodes, and the directed ones nodes without out-links.
 */
START_TEST(every_backend_gives_the_true_conductance) {
    netcentral_graph *graph = random_graph(60, 150, (uint64_t)_i, 7);
    mirror paged = {.page_size = 3, .batch_size = 4};
    netcentral_graph *served = mirror_graph(graph, &paged);
    for (uint64_t seed = 0; seed < 60; seed += 7) {
        netcentral_result *result = around(graph, seed, NULL);
        ck_assert_uint_eq(netcentral_result_integers(result, "node")[0], seed);
        expect_true_conductance(graph, result);
        netcentral_result *same = around(served, seed, NULL);
        expect_same_rows(result, same);
        expect_true_conductance(graph, same);
    }
    ck_assert((strstr(notices(), "the graph is directed") != NULL) == (_i & NETCENTRAL_DIRECTED));
}
END_TEST

START_TEST(the_defaults_find_one_planted_block) {
    static const uint64_t shapes[][2] = {{2, 100}, {4, 50}, {12, 40}, {100, 60}, {4, 1500}};
    uint64_t blocks = shapes[_i][0], size = shapes[_i][1];
    netcentral_graph *graph = planted(blocks, size, 9, _i % 2);
    mirror remote = {.flags = NETCENTRAL_METERED, .hide_count = true};
    netcentral_graph *graphs[] = {graph, mirror_graph(graph, &remote)};
    for (uint64_t block = 0; block < 2; block++) {
        netcentral_result *result = around(graphs[block], block * size + 3, NULL);
        size_t rows = netcentral_result_rows(result), right = 0;
        for (size_t i = 0; i < rows; i++)
            right += netcentral_result_integers(result, "node")[i] / size == block;
        ck_assert_double_ge(2.0 * (double)right / (double)(rows + size), 0.95);
    }
}
END_TEST

/* The first has more arcs than the search would push in a sparse graph. In the second the plain
 * scores put a third of the nodes on the wrong side. */
START_TEST(dense_and_large_blocks_are_found) {
    static const char *const models[] = {"nodes=1500 classes=3 mean_degree=300",
                                         "nodes=1000 classes=2 mean_degree=20"};
    netcentral_graph *graph;
    OK(netcentral_graph_generate(ctx, "sbm", options("%s mixing=0.2", models[_i]), &graph));
    netcentral_result *result = around(keep_graph(graph), 7, NULL);
    size_t rows = netcentral_result_rows(result), right = 0;
    for (size_t i = 0; i < rows; i++)
        right += netcentral_result_integers(result, "node")[i] < 500;
    ck_assert_double_ge(2.0 * (double)right / (double)(rows + 500), 0.9);
}
END_TEST

START_TEST(a_largest_size_bounds_the_work) {
    netcentral_graph *graph = planted(4, 1500, 9, false);
    netcentral_result *small = around(graph, 0, options("max_size=10"));
    ck_assert_uint_le(netcentral_result_rows(small), 10);
    ck_assert_uint_lt(10 * netcentral_result_integer(small, "arcs"),
                      netcentral_result_integer(around(graph, 0, NULL), "arcs"));
    ck_assert_double_eq(real(around(graph, 0, options("max_size=1")), "conductance"), 1);
}
END_TEST

#define TRIANGLES "0-1 1-2 0-2 2-3 3-4 4-5 3-5"

START_TEST(small_cases) {
    static const struct {
        const char *edges;
        uint64_t seed, size;
        double conductance;
    } cases[] = {
        {TRIANGLES, 0, 3, 1.0 / 7},
        {TRIANGLES " 6-7", 6, 2, 0},                    /* a small component */
        {TRIANGLES " 6-7", 0, 3, 1.0 / 7},              /* which makes no community of the rest */
        {"0-1 1-2 0-2 3-4", 0, 3, 0},                   /* unless that has no parts */
        {TRIANGLES " 6-6", 6, 1, 0},                    /* only a self-loop */
        {TRIANGLES, 7, 1, NAN},                         /* isolated */
        {"0-1:0 1-2:1", 0, 1, NAN},                     /* as good as isolated */
        {"0-1:1 1-2:0 2-3:1 3-4:1", 0, 2, 0},           /* an edge of no weight joins nothing */
        {"0-1:1e9 1-2:1e-9 2-3:2e9", 0, 2, 1e-9 / 2e9}, /* a cut that rounding could lose */
        {"0-4 0-5 1-4 1-5 1-6 2-6 2-7 3-6 3-7", 0, 4, 1.0 / 9},                     /* bipartite */
        {"0-1 0-2 0-3 0-4 1-2 1-3 1-4 2-3 2-4 3-4 4-5 5-6 6-7 5-7", 0, 5, 1.0 / 7}, /* over half */
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        netcentral_result *result =
            around(small_graph(8, cases[i].edges, false), cases[i].seed, NULL);
        double found = real(result, "conductance"), wanted = cases[i].conductance;
        ck_assert_msg(netcentral_result_rows(result) == cases[i].size &&
                          (isnan(wanted) ? isnan(found) : fabs(found - wanted) <= 1e-12 * wanted),
                      "case %zu: %zu nodes, %g", i, netcentral_result_rows(result), found);
    }
    ck_assert_ptr_nonnull(strstr(notices(), "no link of any weight starts at the seeds"));
}
END_TEST

START_TEST(all_seeds_belong) {
    netcentral_graph *graph = small_graph(10, TRIANGLES " 5-6 6-7 7-8 6-8", false);
    netcentral_result *result;
    const uint64_t seeds[] = {4, 9, 0, 4}, all[] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
    OK(netcentral_community(ctx, graph, seeds, 4, NULL, &result));
    ck_assert_mem_eq(netcentral_result_integers(keep_result(result), "node"), seeds,
                     3 * sizeof *seeds);
    expect_true_conductance(graph, result);
    OK(netcentral_community(ctx, graph, all, 9, NULL, &result));
    ck_assert_double_nan(real(keep_result(result), "conductance"));
    FAILS(netcentral_community(ctx, graph, seeds, 4, options("max_size=2"), &result),
          NETCENTRAL_ERROR_OPTION, "must hold the 3 seeds");
    FAILS(netcentral_community(ctx, small_graph(3, "0-1:1 1-2:-1", false), all, 1, NULL, &result),
          NETCENTRAL_ERROR_DATA, "has the weight -1");
}
END_TEST

/* With pages of 4 neighbours, most budgets end within a row. */
START_TEST(a_budget_holds_and_counts_only_whole_rows) {
    static matrix weights;
    netcentral_graph *graph = planted(3, 24, 8, true);
    size_t n = read_weights(graph, weights);
    for (int budget = 0; budget < 400; budget += 1 + budget / 2) {
        mirror remote = {.flags = NETCENTRAL_METERED, .page_size = 4, .hide_count = true};
        netcentral_result *result =
            around(mirror_graph(graph, &remote), 0, options("budget=%d", budget));
        const uint64_t *nodes = netcentral_result_integers(result, "node");
        size_t size = netcentral_result_rows(result);
        ck_assert_uint_le(remote.requests, budget);
        ck_assert_uint_eq(netcentral_result_integer(result, "requests"), remote.requests);
        ck_assert_uint_eq(nodes[0], 0);
        double truth = plain_conductance(weights, n, nodes, size);
        if (budget < 2) {
            ck_assert_double_nan(real(result, "conductance"));
            ck_assert_str_eq(netcentral_result_text(result, "stop"), "budget");
        } else if (!isnan(real(result, "conductance"))) {
            ck_assert_double_eq_tol(real(result, "conductance"), truth, 1e-12);
        }
        if (budget > 0)
            expect_true_conductance(graph, around(graph, 0, options("budget=%d", budget)));
        if (budget > 150)
            ck_assert_double_lt(truth, 0.15);
    }
}
END_TEST

START_TEST(an_unknown_rest_is_told) {
    netcentral_graph *graph =
        small_graph(8, "0-1 0-2 0-3 0-4 1-2 1-3 1-4 2-3 2-4 3-4 4-5 5-6 6-7 5-7", false);
    mirror remote = {.flags = NETCENTRAL_METERED, .hide_count = true};
    netcentral_result *result = around(mirror_graph(graph, &remote), 0, options("max_size=5"));
    ck_assert_uint_eq(netcentral_result_rows(result), 5);
    ck_assert(!netcentral_result_integer(result, "certain"));
    ck_assert_double_eq(real(result, "conductance"), 1.0 / 21);
}
END_TEST

/* Two triangles, whose node 1 also lists the lost node 9. */
static netcentral_status serve(void *lose, uint64_t node, int32_t direction, uint64_t cursor,
                               netcentral_reply *reply) {
    static const uint64_t rows[][3] = {{1, 2}, {0, 2, 9}, {0, 1, 3}, {2, 4, 5}, {3, 5}, {3, 4}};
    (void)direction, (void)cursor;
    if (node > 5)
        return (*(bool *)lose ? netcentral_reply_gone : netcentral_reply_failed)(reply, node);
    return netcentral_reply_neighbors(reply, node, rows[node], NULL, rows[node][2] ? 3 : 2);
}

START_TEST(a_lost_node_stays_outside) {
    bool gone = _i;
    netcentral_backend backend = {.size = sizeof backend, .neighbors = serve};
    netcentral_graph *graph;
    OK(netcentral_graph_from_backend(ctx, &backend, &gone, NULL, &graph));
    netcentral_result *result = around(keep_graph(graph), 0, options("max_size=4"));
    ck_assert_uint_eq(netcentral_result_rows(result), 3);
    ck_assert_double_eq(real(result, "cut"), 2);
    ck_assert_uint_eq(netcentral_result_integer(result, "failed"), !gone);
    FAILS(netcentral_community(ctx, graph, (uint64_t[]){0, 9}, 2, NULL, &result),
          gone ? NETCENTRAL_ERROR_NOT_FOUND : NETCENTRAL_ERROR_BACKEND, "seed 9");
}
END_TEST

START_TEST(a_cancel_keeps_the_best_so_far) {
    netcentral_graph *graph = planted(3, 24, 8, true);
    int calls = 2;
    netcentral_context_set_progress(ctx, cancel_at_third_call, &calls);
    netcentral_result *result = around(graph, 0, options("epsilon=1e-15"));
    ck_assert_str_eq(netcentral_result_text(result, "stop"), "cancelled");
    ck_assert_double_lt(real(result, "conductance"), 0.15);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, it_is_the_best_prefix_of_the_dense_pagerank, 0, 2);
    tcase_add_loop_test(tests, every_backend_gives_the_true_conductance, 0, 4);
    tcase_add_loop_test(tests, the_defaults_find_one_planted_block, 0, 5);
    tcase_add_loop_test(tests, dense_and_large_blocks_are_found, 0, 2);
    tcase_add_test(tests, a_largest_size_bounds_the_work);
    tcase_add_test(tests, small_cases);
    tcase_add_test(tests, all_seeds_belong);
    tcase_add_test(tests, a_budget_holds_and_counts_only_whole_rows);
    tcase_add_test(tests, an_unknown_rest_is_told);
    tcase_add_loop_test(tests, a_lost_node_stays_outside, 0, 2);
    tcase_add_test(tests, a_cancel_keeps_the_best_so_far);
}
