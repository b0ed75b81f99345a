#include "base/random.h"
#include "numeric/dense.h"
#include "numeric/solver.h"

#include <string.h>

static nci_rows rows;
static nci_system matrix;
static nci_outcome outcome;
static double *b, *x;

static void open_system(netcentral_graph *graph, bool ignore_loops, size_t columns) {
    OK(nci_rows_open(ctx, graph, NCI_VIEW_UNDIRECTED, &rows));
    OK(nci_system_init(ctx, &matrix, &rows, ignore_loops));
    b = calloc(rows.node_count * columns, sizeof *b);
    x = calloc(rows.node_count * columns, sizeof *x);
    nci_random random = {7};
    for (size_t i = 0; i < rows.node_count * columns; i++)
        b[i] = nci_random_unit(&random) - 0.3;
}

static void close_system(void) {
    nci_system_free(&matrix);
    nci_rows_close(&rows);
    free(b);
    free(x);
}

static netcentral_graph *path(uint64_t n, double weight) {
    uint64_t *ends = malloc(n * sizeof *ends);
    double *weights = malloc(n * sizeof *weights);
    for (uint64_t v = 0; v < n; v++)
        ends[v] = v, weights[v] = weight;
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, n, ends, ends + 1, weights, n - 1, NULL, &graph));
    free(ends);
    free(weights);
    return keep_graph(graph);
}

START_TEST(matches_elimination) {
    static const size_t widths[] = {1, 3, 7, 10, 16, 37};
    static const double alphas[] = {0, 0.5, 0.99, 0.99999};
    size_t n = 120, columns = widths[_i % 6];
    double alpha = alphas[_i / 6 % 4];
    bool ignore_loops = _i % 5 == 0;
    netcentral_graph *graph = random_graph(n, 260, _i / 24 ? NETCENTRAL_WEIGHTED : 0, _i + 1);
    open_system(graph, ignore_loops, columns);
    nci_problem problem = {.alpha = alpha, .columns = columns, .dense = b, .tolerance = 1e-10};
    OK(nci_solve(ctx, &matrix, &problem, x, &outcome));
    ck_assert(outcome.converged);

    double *a = dense_weights(graph);
    for (size_t v = 0; v < n; v++) {
        a[v * n + v] *= !ignore_loops;
        double degree = dense_degree(a, n, v);
        for (size_t u = 0; u < n; u++)
            a[v * n + u] *= -alpha;
        a[v * n + v] += degree > 0 ? degree : 1;
        if (degree == 0)
            memset(b + v * columns, 0, columns * sizeof *b);
    }
    dense_solve(a, n, b, columns);
    double error = 0;
    for (size_t i = 0; i < n * columns; i++)
        error = fmax(error, fabs(x[i] - b[i]));
    ck_assert_double_le(error * (1 - alpha), outcome.largest + 1e-10);
    ck_assert_double_le(error * (1 - alpha), 1e-8);
    free(a);
    close_system();
}
END_TEST

/* At a = 1, with Cauchy entries that do not sum to zero, on many components. */
START_TEST(reports_the_true_residual) {
    size_t n = 300, columns = 5;
    netcentral_graph *graph = random_graph(n, 250, NETCENTRAL_WEIGHTED, 3);
    open_system(graph, false, columns);
    ck_assert_uint_gt(matrix.component_count, 1);
    for (size_t i = 0; i < n * columns; i++)
        b[i] = tan(M_PI * (b[i] - 0.2));
    nci_problem problem = {
        .alpha = 1, .columns = columns, .dense = b, .tolerance = _i ? 1e-11 : 1e-4};
    OK(nci_solve(ctx, &matrix, &problem, x, &outcome));
    ck_assert(outcome.converged);

    double *w = dense_weights(graph), worst = 0;
    for (size_t j = 0; j < columns; j++) {
        double rr = 0, bb = 0;
        for (size_t v = 0; v < n; v++) {
            double d = matrix.degrees[v], r = b[v * columns + j] - d * x[v * columns + j];
            if (d == 0)
                continue;
            for (size_t u = 0; u < n; u++) {
                r += w[v * n + u] * x[u * columns + j];
                if (matrix.components[u] == matrix.components[v])
                    r -= b[u * columns + j] * d / matrix.volumes[matrix.components[v]];
            }
            rr += r * r / d;
            bb += b[v * columns + j] * b[v * columns + j] / d;
        }
        worst = fmax(worst, sqrt(rr / bb));
    }
    ck_assert_double_eq_tol(worst, outcome.residual, 1e-6 * worst + 1e-13);
    free(w);
    close_system();
}
END_TEST

/* Ohm's law: too ill-conditioned for single precision, and with weights outside its range. */
START_TEST(a_long_chain_drops_evenly) {
    static const double weights[] = {1, 1e-100, 1e100};
    uint32_t n = 3000;
    open_system(path(n, weights[_i]), false, 1);
    nci_entry ends[] = {{0, 0, 1}, {n - 1, 0, -1}};
    nci_problem problem = {
        .alpha = 1, .columns = 1, .entries = ends, .entry_count = 2, .tolerance = 1e-10};
    OK(nci_solve(ctx, &matrix, &problem, x, &outcome));
    ck_assert(outcome.converged);
    ck_assert_double_eq_tol((x[0] - x[n - 1]) * weights[_i], n - 1, 1e-4);

    problem.max_passes = 20;
    OK(nci_solve(ctx, &matrix, &problem, x, &outcome));
    ck_assert(!outcome.converged);
    ck_assert_uint_le(outcome.passes, 21);
    close_system();
}
END_TEST

START_TEST(same_bytes_everywhere) {
    static const char *const levels[] = {"portable", "avx2", "avx512", "avx512"};
    static const size_t widths[] = {1, 4, 8, 13};
    size_t n = 9000, columns = widths[_i % 4], size = n * columns * sizeof *x;
    netcentral_graph *graph = random_graph(n, 30000, _i % 2 ? NETCENTRAL_WEIGHTED : 0, 5);
    static mirror settings = {.batch_size = 100};
    double *first = malloc(size);
    for (uint32_t run = 0; run < 4; run++) {
        setenv("NETCENTRAL_SIMD", levels[run], 1);
        netcentral_context_set_threads(ctx, 1U << run);
        open_system(run == 3 ? mirror_graph(graph, &settings) : graph, false, columns);
        matrix.wide = _i >= 4;
        nci_problem problem = {.alpha = 0.7, .columns = columns, .dense = b, .tolerance = 1e-4};
        OK(nci_solve(ctx, &matrix, &problem, x, &outcome));
        ck_assert(outcome.converged);
        if (run == 0)
            memcpy(first, x, size);
        ck_assert_int_eq(memcmp(first, x, size), 0);
        close_system();
    }
    free(first);
}
END_TEST

START_TEST(a_warm_start_saves_passes) {
    open_system(random_graph(2000, 6000, 0, 2), false, 4);
    nci_problem problem = {.alpha = 0.99, .columns = 4, .dense = b, .tolerance = 1e-6};
    OK(nci_solve(ctx, &matrix, &problem, x, &outcome));
    uint64_t cold = outcome.passes;
    problem.warm = true;
    OK(nci_solve(ctx, &matrix, &problem, x, &outcome));
    ck_assert_uint_eq(outcome.passes, 1);
    b[0] += 0.1;
    OK(nci_solve(ctx, &matrix, &problem, x, &outcome));
    ck_assert(outcome.converged);
    ck_assert_uint_lt(outcome.passes, cold);
    close_system();
}
END_TEST

START_TEST(components_follow_positive_weights) {
    open_system(small_graph(8, "0-5:1 5-3:2 3-1:0 1-2:4 6-6:1 4-7:0", false), _i, 1);
    const uint32_t expected[] = {0, 1, 1, 0, NCI_NONE, 0, _i ? NCI_NONE : 2, NCI_NONE};
    ck_assert_mem_eq(matrix.components, expected, sizeof expected);
    ck_assert_double_eq(matrix.volumes[0], 6);
    ck_assert_double_eq(matrix.volumes[1], 8);
    close_system();
}
END_TEST

START_TEST(refuses_weights_that_overflow) {
    OK(nci_rows_open(ctx, path(3, 1e308), NCI_VIEW_UNDIRECTED, &rows));
    FAILS(nci_system_init(ctx, &matrix, &rows, false), NETCENTRAL_ERROR_DATA, "node 0");
    close_system();
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, matches_elimination, 0, 48);
    tcase_add_loop_test(tests, reports_the_true_residual, 0, 2);
    tcase_add_loop_test(tests, a_long_chain_drops_evenly, 0, 3);
    tcase_add_loop_test(tests, same_bytes_everywhere, 0, 8);
    tcase_add_test(tests, a_warm_start_saves_passes);
    tcase_add_loop_test(tests, components_follow_positive_weights, 0, 2);
    tcase_add_test(tests, refuses_weights_that_overflow);
}
