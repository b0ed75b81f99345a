/* Classical current flow on graphs whose currents are known: the solver's matrix is singular there,
 * and on most of them it has so few eigenvalues that the iteration is soon left with rounding. */
#include "base/random.h"
#include "numeric/solver.h"
#include "support/support.h"

#include <netcentral/betweenness.h>

#include <math.h>
#include <string.h>

enum { MOST = 2400 };
enum { STAR, HUBS, RANDOM, PATH, SHAPES };

/* The edges, each with its score times n (n - 1) / 2: the current that it carries in all. */
static struct {
    uint64_t sources[MOST], targets[MOST];
    double weights[MOST], currents[MOST];
    size_t count, nodes;
    bool weighted;
} known;

static void add_edge(uint64_t low, uint64_t high, double weight, double current) {
    size_t e = known.count++;
    ck_assert_uint_lt(e, MOST);
    known.sources[e] = low, known.targets[e] = high;
    known.weights[e] = weight, known.currents[e] = current;
    known.weighted |= weight != 1;
    known.nodes = NCI_MAX(known.nodes, high + 1);
}

static netcentral_graph *known_graph(void) {
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, known.nodes, known.sources, known.targets,
                                   known.weighted ? known.weights : NULL, known.count, NULL,
                                   &graph));
    return keep_graph(graph);
}

static double random_weight(nci_random *random, double digits) {
    return pow(10, digits * nci_random_unit(random));
}

/* An edge of a tree carries every pair that it separates, whatever the weights. */
static void make_tree(int shape, size_t n, double digits, uint64_t seed) {
    static double below[MOST];
    nci_random random = {seed};
    for (uint64_t v = 1; v < n; v++) {
        uint64_t other = nci_random_below(&random, v);
        uint64_t hub = other ? known.sources[other - 1] : 0;
        uint64_t parents[SHAPES] = {0, nci_random_unit(&random) < 0.9 ? hub : other, other, v - 1};
        add_edge(parents[shape], v, random_weight(&random, digits), 0);
        below[v] = 1;
    }
    for (uint64_t v = n - 1; v > 0; v--) {
        known.currents[v - 1] = below[v] * ((double)n - below[v]);
        below[known.sources[v - 1]] += below[v];
    }
}

static netcentral_result *score_edges(const char *method) {
    netcentral_result *result;
    OK(netcentral_betweenness(ctx, known_graph(), NETCENTRAL_UNLIMITED,
                              options("alpha=1 edges=1 solves=512 method=%s", method), &result));
    return keep_result(result);
}

static void expect_scores(const char *method, double absolute, double relative) {
    netcentral_result *result = score_edges(method);
    ck_assert_str_eq(netcentral_result_text(result, "stop"), "complete");
    ck_assert_uint_eq(netcentral_result_rows(result), known.count);
    const uint64_t *sources = netcentral_result_integers(result, "source");
    const uint64_t *targets = netcentral_result_integers(result, "target");
    for (size_t row = 0; row < known.count; row++) {
        size_t e = 0;
        while (e < known.count &&
               (known.sources[e] != sources[row] || known.targets[e] != targets[row]))
            e++;
        ck_assert_uint_lt(e, known.count);
        double wanted = 2 * known.currents[e] / (double)(known.nodes * (known.nodes - 1));
        ck_assert_double_eq_tol(netcentral_result_reals(result, "score")[row], wanted,
                                absolute + relative * wanted);
    }
}

/* Each of a pair's two solves may lose 1e-8 of its current. */
static void expect_exact_scores(void) {
    expect_scores("exact", 2e-8, 0);
}

START_TEST(a_large_star) {
    make_tree(STAR, MOST, 0, 1);
    expect_exact_scores();
}
END_TEST

START_TEST(trees_with_hubs) {
    make_tree(HUBS, 1000, 0, _i);
    expect_exact_scores();
}
END_TEST

START_TEST(trees_of_any_weights) {
    static const double digits[] = {0, 4, 12, 100};
    make_tree(_i % SHAPES, _i % 3 ? 100 : 13, digits[_i / SHAPES], _i);
    expect_exact_scores();
}
END_TEST

START_TEST(a_path_of_light_and_heavy_edges) {
    static const double digits[] = {10, 8, 8, 11, 9, 2, 12, 1, 12, 1, 12};
    make_tree(PATH, 12, 0, 1);
    known.weighted = true;
    for (size_t e = 0; e < known.count; e++)
        known.weights[e] = pow(10, digits[e]);
    expect_exact_scores();
}
END_TEST

/* In a clique of m nodes, a pair sends 2 / m over its own edge and 1 / m over each other edge at
 * its ends. The node at the bar stands for all that lies beyond it. */
static void add_clique(uint64_t first, uint64_t m, uint64_t at_bar, double n, double weight) {
    for (uint64_t v = first; v < first + m; v++)
        for (uint64_t w = v + 1; w < first + m; w++) {
            double mass = v == at_bar || w == at_bar ? n - (double)m + 1 : 1;
            add_edge(v, w, weight, (2 * mass + (mass + 1) * (n - mass - 1)) / (double)m);
        }
}

START_TEST(barbells) {
    static const double bar_weights[] = {1, 1e-6, 1e-15, 1e15};
    uint64_t m = _i % 2 ? 40 : 5, bar = _i % 3 * 7, n = 2 * m + bar;
    add_clique(0, m, m - 1, (double)n, 1);
    for (uint64_t v = m; v <= m + bar; v++)
        add_edge(v - 1, v, bar_weights[_i / 6], (double)(v * (n - v)));
    add_clique(m + bar, m, m + bar, (double)n, 3);
    expect_exact_scores();
}
END_TEST

/* A pair's current takes each way round by the other way's share of the resistance. */
START_TEST(rings_of_any_weights) {
    enum { N = 40 };
    nci_random random = {_i};
    for (uint64_t v = 0; v < N; v++)
        add_edge(v + 1 < N ? v : 0, NCI_MIN(v + 1, N - 1), random_weight(&random, 10 * _i), 0);
    for (size_t s = 0; s < N; s++)
        for (size_t t = s + 1; t < N; t++) {
            double ways[2] = {0};
            for (size_t e = 0; e < N; e++)
                ways[s <= e && e < t] += 1 / known.weights[e];
            for (size_t e = 0; e < N; e++)
                known.currents[e] += ways[!(s <= e && e < t)] / (ways[0] + ways[1]);
        }
    expect_exact_scores();
}
END_TEST

/* The logarithm of a score has a standard error of 1 / 16; this allows six of them. */
START_TEST(the_sketch_on_trees) {
    make_tree(_i ? HUBS : STAR, 2000, 0, _i);
    expect_scores("sketch", 0, expm1(6.0 / 16));
}
END_TEST

/* Without elimination to fall back on: a current into each of 16 nodes, and out of all by degree.
 */
START_TEST(the_solver_alone_on_trees) {
    static const double alphas[] = {1, 1 - 1e-4};
    enum { WIDTH = NCI_SOLVE_WIDTH };
    static double x[MOST * WIDTH];
    make_tree(_i < 2 ? STAR : HUBS, MOST, 0, _i);
    nci_rows rows;
    nci_system system;
    OK(nci_rows_open(ctx, known_graph(), NCI_VIEW_UNDIRECTED, &rows));
    OK(nci_system_init(ctx, &system, &rows, false));
    for (uint32_t first = 0; first < 20 * WIDTH; first += WIDTH) {
        nci_entry entries[WIDTH];
        for (uint32_t j = 0; j < WIDTH; j++)
            entries[j] = (nci_entry){first + j, j, 1};
        nci_problem problem = {.alpha = alphas[_i % 2],
                               .columns = WIDTH,
                               .entries = entries,
                               .entry_count = WIDTH,
                               .tolerance = 1e-11};
        nci_outcome outcome;
        OK(nci_solve(ctx, &system, &problem, x, &outcome));
        ck_assert(outcome.converged);
    }
    nci_system_free(&system);
    nci_rows_close(&rows);
}
END_TEST

START_TEST(no_convergence_is_no_small_error) {
    static const char *const methods[] = {"sketch", "pairs", "exact"};
    enum { N = 200 };
    make_tree(PATH, _i < 2 ? 40 : N, 0, 1);
    known.weighted = true;
    for (size_t e = 0; e < known.count; e += 20)
        known.weights[e] = 1e-30;
    /* Room for one matrix of potentials, but not for elimination's second. */
    netcentral_context_set_memory_limit(ctx, (uint64_t)15 * N * N);
    netcentral_result *result = score_edges(methods[_i]);
    ck_assert_str_eq(netcentral_result_text(result, "stop"), "iterations");
    ck_assert(isnan(netcentral_result_real(result, "error")));
    ck_assert_ptr_nonnull(strstr(notices(), "did not converge"));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_large_star);
    tcase_add_loop_test(tests, trees_with_hubs, 0, 6);
    tcase_add_loop_test(tests, trees_of_any_weights, 0, 4 * SHAPES);
    tcase_add_test(tests, a_path_of_light_and_heavy_edges);
    tcase_add_loop_test(tests, barbells, 0, 24);
    tcase_add_loop_test(tests, rings_of_any_weights, 0, 5);
    tcase_add_loop_test(tests, the_sketch_on_trees, 0, 3);
    tcase_add_loop_test(tests, the_solver_alone_on_trees, 0, 8);
    tcase_add_loop_test(tests, no_convergence_is_no_small_error, 0, 3);
}
