/* What must hold on every graph, tried on seeded random ones with loops, repeats, isolated nodes
 * and weights. A case's number gives its seed, its size and its kind. */
#include "support/digest.h"
#include "support/support.h"

#include "base/context.h"
#include "base/random.h"

#include <math.h>
#include <string.h>

enum { CASES = 48, MOST_NODES = 70, MOST_EDGES = 4 * MOST_NODES, LABELS = 3 };
#define ALL NETCENTRAL_UNLIMITED

typedef struct edges {
    uint64_t node_count, sources[MOST_EDGES], targets[MOST_EDGES];
    double weights[MOST_EDGES];
    size_t count;
    bool directed, weighted;
} edges;

static edges draw_edges(int number) {
    nci_random random = nci_random_stream((uint64_t)number, 0);
    edges e = {.directed = number & 1, .weighted = number & 2};
    e.node_count = LABELS + 1 + nci_random_below(&random, number < 16 ? 5 : MOST_NODES - LABELS);
    e.count = 3 + nci_random_below(&random, 4 * e.node_count - 3);
    uint64_t linked = e.node_count - 1;
    for (size_t i = 0; i < e.count; i++) {
        e.sources[i] = nci_random_below(&random, linked);
        e.targets[i] = nci_random_below(&random, 1 + nci_random_below(&random, linked));
        e.weights[i] = exp(4 * nci_random_unit(&random) - 2);
    }
    e.targets[0] = e.sources[0];
    e.sources[2] = e.sources[1];
    e.targets[2] = e.targets[1];
    return e;
}

static netcentral_graph *graph_from(const edges *e) {
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(
        ctx, e->node_count, e->sources, e->targets, e->weighted ? e->weights : NULL, e->count,
        options("directed=%d in_lists=%d", e->directed, e->directed), &graph));
    return keep_graph(graph);
}

static netcentral_result *top(netcentral_graph *graph, const char *method, uint64_t k,
                              uint64_t requests) {
    netcentral_sampler *sampler;
    netcentral_result *result;
    OK(netcentral_sampler_new(ctx, graph, options("method=%s page_size=3", method), &sampler));
    OK(netcentral_sampler_top_degree(ctx, sampler, k, requests, &result));
    netcentral_sampler_free(sampler);
    return keep_result(result);
}

static netcentral_result *pagerank(netcentral_graph *graph, const uint64_t *seeds, size_t count,
                                   const netcentral_options *settings) {
    netcentral_result *result;
    OK(netcentral_pagerank(ctx, graph, seeds, NULL, count, ALL, settings, &result));
    return keep_result(result);
}

static netcentral_result *betweenness(netcentral_graph *graph, const netcentral_options *settings) {
    netcentral_result *result;
    OK(netcentral_betweenness(ctx, graph, ALL, settings, &result));
    return keep_result(result);
}

static netcentral_result *classify(netcentral_graph *graph, const uint64_t *labelled,
                                   const netcentral_options *settings, uint64_t requests) {
    netcentral_classifier *classifier;
    netcentral_result *result;
    OK(netcentral_classifier_new(ctx, graph, settings, &classifier));
    OK(netcentral_classifier_add_labels(ctx, classifier, labelled, (const char *[]){"a", "b", "a"},
                                        LABELS));
    OK(netcentral_classifier_classify(ctx, classifier, requests, &result));
    netcentral_classifier_free(classifier);
    return keep_result(result);
}

static netcentral_result *walk(netcentral_graph *graph, const netcentral_options *settings) {
    netcentral_walker *walker;
    netcentral_result *result;
    OK(netcentral_walker_new(ctx, graph, NULL, 0, settings, &walker));
    OK(netcentral_walker_trace(ctx, walker, 200, &result));
    netcentral_walker_free(walker);
    return keep_result(result);
}

static netcentral_result *estimate(netcentral_graph *graph, uint64_t requests) {
    netcentral_sampler *sampler;
    netcentral_result *result;
    OK(netcentral_sampler_new(ctx, graph, options("page_size=3"), &sampler));
    netcentral_status status = netcentral_sampler_estimate(ctx, sampler, requests, NULL, &result);
    netcentral_sampler_free(sampler);
    if (requests == ALL || status != NETCENTRAL_ERROR_DATA)
        OK(status);
    return keep_result(result);
}

static netcentral_result *vulnerability(netcentral_graph *graph, const uint64_t *ranking) {
    netcentral_result *result;
    OK(netcentral_vulnerability(ctx, graph, ranking, LABELS, NULL, &result));
    return keep_result(result);
}

static double cell(const netcentral_result *result, const char *column, size_t row) {
    const double *reals = netcentral_result_reals(result, column);
    return reals ? reals[row] : (double)netcentral_result_integers(result, column)[row];
}

/* 0 for a node without a row. */
static double value_of(const netcentral_result *result, const char *column, uint64_t node) {
    for (size_t row = 0; row < netcentral_result_rows(result); row++)
        if (netcentral_result_integers(result, "node")[row] == node)
            return cell(result, column, row);
    return 0;
}

static double sum_of(const netcentral_result *result, const char *column) {
    double sum = 0;
    for (size_t row = 0; row < netcentral_result_rows(result); row++)
        sum += cell(result, column, row);
    return sum;
}

/* The solvers are asked for 1e-9 or less, and a condition number of up to 100 comes on top. */
#define SOLVED 1e-7

static void expect_renamed(const netcentral_result *before, const netcentral_result *after,
                           const char *column, const uint64_t *new_ids) {
    ck_assert_uint_eq(netcentral_result_rows(before), netcentral_result_rows(after));
    for (size_t row = 0; row < netcentral_result_rows(before); row++) {
        uint64_t node = netcentral_result_integers(before, "node")[row];
        ck_assert_double_eq_tol(cell(before, column, row), value_of(after, column, new_ids[node]),
                                SOLVED);
    }
}

static void expect_close(const netcentral_result *a, const netcentral_result *b,
                         const char *column) {
    ck_assert_uint_eq(netcentral_result_rows(a), netcentral_result_rows(b));
    for (size_t row = 0; row < netcentral_result_rows(a); row++)
        ck_assert_double_eq_tol(cell(a, column, row), cell(b, column, row), 1e-9);
}

static const uint64_t first_ids[LABELS] = {0, 1, 2};

START_TEST(renaming_nodes_and_reordering_edges_changes_nothing) {
    edges e = draw_edges(_i), renamed = e;
    nci_random random = nci_random_stream((uint64_t)_i, 1);
    uint64_t ids[MOST_NODES] = {0};
    for (uint64_t v = 0; v < e.node_count; v++) {
        uint64_t other = nci_random_below(&random, v + 1);
        ids[v] = ids[other];
        ids[other] = v;
    }
    for (size_t i = 0; i < e.count; i++) {
        renamed.sources[e.count - 1 - i] = ids[e.sources[i]];
        renamed.targets[e.count - 1 - i] = ids[e.targets[i]];
        renamed.weights[e.count - 1 - i] = e.weights[i];
    }
    netcentral_graph *a = graph_from(&e), *b = graph_from(&renamed);

    expect_renamed(top(a, "exact", ALL, ALL), top(b, "exact", ALL, ALL), "degree", ids);
    expect_renamed(pagerank(a, NULL, 0, NULL), pagerank(b, NULL, 0, NULL), "score", ids);
    expect_renamed(pagerank(a, first_ids, 2, NULL), pagerank(b, ids, 2, NULL), "score", ids);
    const netcentral_options *flow =
        options("method=exact alpha=%s truncated=%d", _i % 3 ? "0.9" : "1", _i % 3 == 1);
    expect_renamed(betweenness(a, flow), betweenness(b, flow), "score", ids);
    const netcentral_options *spread =
        options("sigma=%g alpha=0.9 scores=1 tolerance=1e-11", _i % 3 / 2.0);
    const netcentral_result *classes = classify(a, first_ids, spread, ALL);
    expect_renamed(classes, classify(b, ids, spread, ALL), "score_a", ids);
    expect_renamed(classes, classify(b, ids, spread, ALL), "score_b", ids);
    expect_close(estimate(a, ALL), estimate(b, ALL), "value");
    expect_close(vulnerability(a, first_ids), vulnerability(b, ids), "mean_inverse_distance");
    expect_close(vulnerability(a, first_ids), vulnerability(b, ids), "largest_component");
}

static netcentral_graph *through_file(netcentral_graph *graph, const char *name) {
    const char *path = scratch_path(name);
    OK(netcentral_graph_save(ctx, graph, path, NULL));
    OK(netcentral_graph_open(ctx, path, NULL, &graph));
    return keep_graph(graph);
}

enum { JOBS = 13 };

static void digest_jobs(netcentral_graph *graph, int number, uint64_t digests[JOBS]) {
    static const char *const kinds[] = {"simple", "jumps", "non-backtracking", "restart"};
    const netcentral_result *results[JOBS] = {
        top(graph, "exact", 5, ALL),
        top(graph, "adaptive", 5, 20),
        top(graph, "two-stage", 5, 20),
        estimate(graph, ALL),
        walk(graph, options("kind=%s walkers=3", kinds[number / 4 % 4])),
        pagerank(graph, NULL, 0, NULL),
        pagerank(graph, first_ids, 2, options("method=push")),
        pagerank(graph, first_ids, 1, options("method=complete-path walks=300")),
        betweenness(graph, options("method=exact alpha=0.8")),
        betweenness(graph, options("method=pairs solves=16 alpha=0.5")),
        betweenness(graph, options("method=sketch solves=16 alpha=0.5")),
        vulnerability(graph, first_ids),
        classify(graph, first_ids, NULL, ALL),
    };
    for (int job = 0; job < JOBS; job++)
        digests[job] = digest_columns(0, results[job]);
}

START_TEST(backends_and_thread_counts_agree_in_every_byte) {
    edges e = draw_edges(_i);
    netcentral_graph *memory = graph_from(&e);
    mirror singly = {0}, batched = {.flags = NETCENTRAL_CONCURRENT, .batch_size = 7};
    netcentral_graph *graphs[] = {memory, through_file(memory, "g.ncg"),
                                  through_file(memory, "g.graph"), mirror_graph(memory, &singly),
                                  mirror_graph(memory, &batched)};
    uint64_t wanted[JOBS], found[JOBS];
    digest_jobs(memory, _i, wanted);
    for (size_t g = 0; g < NCI_LENGTH(graphs); g++) {
        netcentral_context_set_threads(ctx, g % 2 ? 2 : 8);
        digest_jobs(graphs[g], _i, found);
        for (int job = 0; job < JOBS; job++)
            ck_assert_msg(found[job] == wanted[job], "job %d differs on backend %zu", job, g);
    }
}

START_TEST(degrees_sum_to_the_distinct_arcs) {
    edges e = draw_edges(_i);
    bool joined[MOST_NODES][MOST_NODES] = {{0}};
    double arcs = 0;
    for (size_t i = 0; i < e.count; i++) {
        joined[e.sources[i]][e.targets[i]] = true;
        joined[e.targets[i]][e.sources[i]] |= !e.directed;
    }
    for (size_t v = 0; v < e.node_count; v++)
        for (size_t w = 0; w < e.node_count; w++)
            arcs += joined[v][w];
    netcentral_graph *graph = graph_from(&e);
    ck_assert_double_eq(sum_of(top(graph, "exact", ALL, ALL), "degree"), arcs);
    const netcentral_result *figures = estimate(graph, ALL);
    ck_assert_str_eq(netcentral_result_texts(figures, "quantity")[2], "mean_degree");
    ck_assert_double_eq_tol(cell(figures, "value", 2) * (double)e.node_count, arcs, 1e-9);
}

START_TEST(pagerank_sums_to_one) {
    edges e = draw_edges(_i);
    netcentral_graph *graph = graph_from(&e);
    ck_assert_double_eq_tol(sum_of(pagerank(graph, NULL, 0, NULL), "score"), 1, 1e-9);
    ck_assert_double_eq_tol(sum_of(pagerank(graph, first_ids, 3, NULL), "score"), 1, 1e-9);
    static const char *const ways[] = {"method=push", "method=push budget=4",
                                       "method=end-point walks=200"};
    for (size_t i = 0; i < NCI_LENGTH(ways); i++) {
        const netcentral_result *near = pagerank(graph, first_ids, 2, options("%s", ways[i]));
        ck_assert_double_eq_tol(sum_of(near, "score") + netcentral_result_real(near, "unexplored"),
                                1, 1e-9);
    }
    /* Here the sum is the mean length of the walks over its expectation, with a standard deviation
     * of sqrt(0.85 / 10000). */
    const netcentral_result *paths =
        pagerank(graph, first_ids, 2, options("method=complete-path walks=10000 seed=%d", _i));
    ck_assert_double_eq_tol(sum_of(paths, "score"), 1, 4 * 0.0092);
}

START_TEST(a_node_has_the_betweenness_of_its_edges) {
    static const char *const methods[] = {"exact", "pairs solves=16", "sketch solves=16"};
    edges e = draw_edges(_i);
    netcentral_graph *graph = graph_from(&e);
    const char *method = methods[_i % 3];
    const netcentral_result *nodes = betweenness(graph, options("method=%s", method));
    const netcentral_result *links = betweenness(graph, options("method=%s edges=1", method));
    double sums[MOST_NODES] = {0};
    for (size_t row = 0; row < netcentral_result_rows(links); row++) {
        ck_assert_double_ge(cell(links, "score", row), 0);
        sums[netcentral_result_integers(links, "source")[row]] += cell(links, "score", row);
        sums[netcentral_result_integers(links, "target")[row]] += cell(links, "score", row);
    }
    for (uint64_t v = 0; v < e.node_count; v++)
        ck_assert_double_eq_tol(value_of(nodes, "score", v), sums[v], 1e-12);
}

/* With sigma = 0 the columns of the matrix sum to 1, so a class keeps the mass of its labels. The
 * ring gives each of them an edge. */
START_TEST(pagerank_scores_of_a_class_sum_to_its_labels) {
    edges e = draw_edges(_i);
    for (size_t v = 0; v < LABELS; v++) {
        e.sources[v] = v;
        e.targets[v] = (v + 1) % LABELS;
    }
    const netcentral_result *classes =
        classify(graph_from(&e), first_ids, options("sigma=0 alpha=0.9 scores=1"), ALL);
    ck_assert_double_eq_tol(sum_of(classes, "score_a"), 2, MOST_NODES * SOLVED);
    ck_assert_double_eq_tol(sum_of(classes, "score_b"), 1, MOST_NODES * SOLVED);
}

/* What the backend has served since the last look is within the budget, and is what was reported.
 */
static void expect_within(const netcentral_result *result, mirror *server, uint64_t budget) {
    ck_assert_uint_le(server->requests, budget);
    if (result)
        ck_assert_uint_eq(netcentral_result_integer(result, "requests"), server->requests);
    server->requests = 0;
}

START_TEST(the_budget_holds) {
    static const char *const methods[] = {"adaptive", "two-stage", "walk"};
    edges e = draw_edges(_i);
    mirror server = {.page_size = 3, .hints = _i & 8};
    if (_i & 4) {
        server.flags = NETCENTRAL_METERED;
        server.batch_size = 4;
    }
    netcentral_graph *memory = graph_from(&e), *graph = mirror_graph(memory, &server);
    const netcentral_result *truth = top(memory, "exact", ALL, ALL);
    for (uint64_t budget = 4 + (uint64_t)_i % 5; budget < 500; budget *= 3) {
        for (int m = 0; m < (e.directed ? 2 : 3); m++) {
            const netcentral_result *found = top(graph, methods[m], 5, budget);
            expect_within(found, &server, budget);
            for (size_t row = 0; row < netcentral_result_rows(found); row++)
                ck_assert_double_eq(
                    cell(found, "degree", row),
                    value_of(truth, "degree", netcentral_result_integers(found, "node")[row]));
        }
        expect_within(estimate(graph, budget), &server, budget);
        expect_within(walk(graph, options("page_size=3 budget=%" PRIu64, budget)), &server, budget);
        expect_within(pagerank(graph, first_ids, 1, options("page_size=3 budget=%" PRIu64, budget)),
                      &server, budget);
        expect_within(classify(graph, first_ids, options("page_size=3"), budget), &server, budget);
    }
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, renaming_nodes_and_reordering_edges_changes_nothing, 0, CASES);
    tcase_add_loop_test(tests, backends_and_thread_counts_agree_in_every_byte, 0, CASES);
    tcase_add_loop_test(tests, degrees_sum_to_the_distinct_arcs, 0, CASES);
    tcase_add_loop_test(tests, pagerank_sums_to_one, 0, CASES);
    tcase_add_loop_test(tests, a_node_has_the_betweenness_of_its_edges, 0, CASES);
    tcase_add_loop_test(tests, pagerank_scores_of_a_class_sum_to_its_labels, 0, CASES);
    tcase_add_loop_test(tests, the_budget_holds, 0, CASES);
}
