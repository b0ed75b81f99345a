#include "support/support.h"

#include "base/random.h"
#include "graph/graph.h"
#include "methods/knn/pca_bound.h"

#include <netcentral/derive.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_VALUES = 200000, MAX_ROWS = 4000 };

static float values[MAX_VALUES];
static size_t rows, columns;
static netcentral_result *report;

/* Whole numbers below `range`, plus `offset`. Their distances are exact, and often tied. */
static void draw(size_t row_count, size_t column_count, uint64_t range, float offset) {
    nci_random random = nci_random_stream(row_count, column_count);
    rows = row_count;
    columns = column_count;
    for (size_t i = 0; i < rows * columns; i++)
        values[i] = (float)nci_random_below(&random, range) + offset;
}

static void set(size_t row_count, size_t column_count, const float *given) {
    rows = row_count;
    columns = column_count;
    memcpy(values, given, rows * columns * sizeof *values);
}

static const nci_csr *knn(const netcentral_options *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_from_features(ctx, values, rows, columns, settings, &graph, &report));
    keep_result(report);
    return &keep_graph(graph)->lent[NETCENTRAL_OUT];
}

static double weight(const nci_csr *csr, uint32_t from, uint32_t to) {
    for (uint64_t arc = csr->offsets[from]; arc < csr->offsets[from + 1]; arc++)
        if (csr->targets[arc] == to)
            return csr->weights ? csr->weights[arc] : 1;
    return 0;
}

static bool same(const nci_csr *a, const nci_csr *b) {
    return a->arc_count == b->arc_count &&
           memcmp(a->offsets, b->offsets, (rows + 1) * sizeof *a->offsets) == 0 &&
           memcmp(a->targets, b->targets, a->arc_count * sizeof *a->targets) == 0 &&
           memcmp((const void *)a->weights, (const void *)b->weights,
                  a->arc_count * sizeof *a->weights) == 0;
}

static double shared_arcs(const nci_csr *a, const nci_csr *b) {
    double shared = 0;
    for (uint32_t row = 0; row < rows; row++)
        for (uint64_t arc = a->offsets[row]; arc < a->offsets[row + 1]; arc++)
            shared += weight(b, row, a->targets[arc]) > 0;
    return shared / (double)a->arc_count;
}

/* Picks the nearest row that is left, k times. */
static void expect_plain_neighbors(const nci_csr *csr, uint32_t row, size_t k) {
    static double squares[MAX_ROWS];
    for (size_t other = 0; other < rows; other++) {
        squares[other] = other == row ? INFINITY : 0;
        for (size_t c = 0; c < columns; c++) {
            double gap = (double)values[row * columns + c] - values[other * columns + c];
            squares[other] += gap * gap;
        }
    }
    ck_assert_uint_eq(csr->offsets[row + 1] - csr->offsets[row], k);
    for (size_t i = 0; i < k; i++) {
        uint32_t best = 0;
        for (uint32_t other = 1; other < rows; other++)
            best = squares[other] < squares[best] ? other : best;
        if (weight(csr, row, best) == 0)
            ck_abort_msg("row %u lacks row %u", row, best);
        squares[best] = INFINITY;
    }
}

static const char *const variants[] = {"portable", "avx2", "avx512"};

static const struct {
    size_t rows, columns, k;
    uint64_t range;
    float offset;
} shapes[] = {{2, 1, 1, 100, 0},    {33, 3, 32, 100, 0},     {1500, 1, 4, 2000, 0},
              {2000, 2, 7, 500, 0}, {700, 3, 12, 4, 0},      {600, 17, 10, 3, 0},
              {513, 70, 5, 50, 0},  {600, 20, 10, 20, 8e6F}, {400, 5, 150, 100, -50}};

START_TEST(exact_search_matches_a_plain_one) {
    draw(shapes[_i].rows, shapes[_i].columns, shapes[_i].range, shapes[_i].offset);
    const nci_csr *first = NULL;
    for (size_t i = 0; i < NCI_LENGTH(variants); i++) {
        setenv("NETCENTRAL_SIMD", variants[i], 1);
        const nci_csr *csr = knn(options("k=%zu directed=true", shapes[_i].k));
        first = first ? first : csr;
        ck_assert(same(first, csr));
    }
    for (uint32_t row = 0; row < rows; row++)
        expect_plain_neighbors(first, row, shapes[_i].k);
}

/* Centring cannot bring both clusters near 0, so the matrix product cancels badly. */
START_TEST(far_clusters_stay_exact) {
    draw(600, 12, 20, 0);
    for (size_t i = 0; i < rows * columns; i++)
        values[i] += i / columns % 2 ? 4e6F : 0;
    const nci_csr *csr = knn(options("k=6 directed=true"));
    for (uint32_t row = 0; row < rows; row++)
        expect_plain_neighbors(csr, row, 6);
}

static double squared_distance(const nci_points *points, uint32_t a, uint32_t b) {
    double sum = 0;
    for (size_t c = 0; c < points->columns; c++)
        sum += pow((double)nci_point(points, a)[c] - nci_point(points, b)[c], 2);
    return sum;
}

static bool has_a_sound_bound(void) {
    nci_points points;
    nci_pca_bound bound;
    OK(nci_points_prepare(ctx, &(nci_features){values, rows, columns, false, false}, &points));
    OK(nci_pca_bound_init(ctx, &points, 5, &bound));
    bool cast = bound.slacks != NULL;
    for (uint32_t a = 0, b = 40; cast && b < points.count; a++, b++)
        ck_assert_double_le(squared_distance(&bound.points, a, b) - bound.slacks[a] -
                                bound.slacks[b],
                            squared_distance(&points, a, b));
    nci_pca_bound_free(&bound);
    nci_points_free(&points);
    return cast;
}

/* Whole numbers that vary in `rank` directions, so that projections lose nothing of a distance
 * but by rounding, which must not break a tie. Then a few of the rows go far away, or all get
 * noise. */
static const struct {
    size_t columns, rank;
    uint64_t noise;
    float far;
} flats[] = {{64, 4, 1, 0}, {70, 5, 1, 0}, {80, 5, 1, 3e5F}, {80, 6, 3, 0}};

START_TEST(the_pca_bound_keeps_the_search_exact) {
    draw(2100, flats[_i].columns, flats[_i].noise, 0);
    nci_random random = nci_random_stream(1, 1);
    for (size_t row = 0; row < rows; row++) {
        for (size_t axis = 0; axis < flats[_i].rank; axis++) {
            float place = (float)nci_random_below(&random, flats[_i].rank == 4 ? 60 : 12);
            for (size_t c = axis; c < columns; c += flats[_i].rank)
                values[row * columns + c] += place + (row % 40 == 1 ? flats[_i].far : 0);
        }
    }
    ck_assert(has_a_sound_bound());
    const nci_csr *first = knn(options("k=5 directed=true"));
    for (uint32_t row = 1; row < rows; row += 4)
        expect_plain_neighbors(first, row, 5);
    for (size_t i = 0; i < 2; i++) {
        setenv("NETCENTRAL_SIMD", variants[i], 1);
        ck_assert(same(first, knn(options("k=5 directed=true"))));
    }
}

START_TEST(noise_gets_no_pca_bound) {
    draw(2050, 96, 1000, 0);
    ck_assert(!has_a_sound_bound());
}

/* Rows of 16 columns are used where they lie, unless they are tiny, huge or repeated. */
START_TEST(borrowed_rows_give_the_same_graph) {
    draw(300, 16, 1000, -500);
    if (_i)
        memcpy(values + 299 * columns, values, columns * sizeof *values);
    const nci_csr *plain = knn(options("weights=rbf"));
    ck_assert_uint_eq(netcentral_result_integer(report, "duplicates"), (uint64_t)_i);
    for (size_t i = 0; i < rows * columns; i++)
        values[i] = ldexpf(values[i], -90);
    ck_assert(same(plain, knn(options("weights=rbf"))));
    for (size_t i = 0; i < rows * columns; i++)
        values[i] = ldexpf(values[i], 180);
    ck_assert(same(plain, knn(options("weights=rbf"))));
}

START_TEST(threads_and_processors_change_nothing) {
    draw(2500, 21, 1000, 0);
    for (size_t i = 0; i < rows * columns; i++)
        values[i] = sqrtf(values[i]);
    const netcentral_options *settings = options("method=%s recall=0.9", _i ? "descent" : "exact");
    const nci_csr *first = knn(settings);
    for (uint32_t i = 0; i < 2; i++) {
        setenv("NETCENTRAL_SIMD", variants[i], 1);
        netcentral_context_set_threads(ctx, i ? 8 : 2);
        ck_assert(same(first, knn(settings)));
    }
}

/* The estimate is a mean over 256 rows, whose recalls vary by about 0.12: 0.03 is four standard
 * errors. */
START_TEST(descent_reaches_its_recall_and_knows_it) {
    draw(3000, 40, 1000, 0);
    double wanted = _i ? 0.99 : 0.7;
    const nci_csr *exact = knn(options("method=exact directed=true"));
    const nci_csr *found = knn(options("method=descent directed=true recall=%g", wanted));
    ck_assert_str_eq(netcentral_result_text(report, "method"), "descent");
    ck_assert_double_ge(netcentral_result_real(report, "recall_estimate"), wanted);
    ck_assert_double_eq_tol(shared_arcs(exact, found),
                            netcentral_result_real(report, "recall_estimate"), 0.03);
}

START_TEST(descent_copes_with_any_size) {
    static const size_t sizes[][2] = {{2, 5}, {3, 1}, {17, 16}, {129, 10}, {300, 200}};
    draw(sizes[_i][0], 4, 100000, 0);
    const nci_csr *found =
        knn(options("method=descent recall=1 k=%zu directed=true", sizes[_i][1]));
    ck_assert_double_ge(shared_arcs(knn(options("k=%zu directed=true", sizes[_i][1])), found),
                        0.99);
}

START_TEST(weights_follow_their_formulas) {
    set(4, 1, (const float[]){0, 1, 3, 7});
    const nci_csr *csr = knn(options("k=2")); /* d_k is 3, 2, 3 and 6 */
    ck_assert_uint_eq(csr->arc_count, 10);
    ck_assert_double_eq_tol(weight(csr, 0, 1), (exp(-4.0 / 9) + exp(-1)) / 2, 1e-12);
    ck_assert_double_eq_tol(weight(csr, 2, 3), exp(-4.0 * 16 / 36) / 2, 1e-12);
    ck_assert_double_eq(weight(csr, 2, 3), weight(csr, 3, 2));

    csr = knn(options("k=2 weights=rbf bandwidth=2"));
    ck_assert_double_eq_tol(weight(csr, 1, 2), exp(-1), 1e-12);
    ck_assert_double_eq_tol(weight(csr, 2, 3), exp(-4), 1e-12);
    knn(options("k=2 weights=rbf"));
    ck_assert_double_eq_tol(netcentral_result_real(report, "bandwidth"), 14.0 / 8, 1e-12);
    ck_assert_double_gt(weight(knn(options("k=2 weights=rbf bandwidth=1e-200")), 2, 3), 0);
    ck_assert_ptr_null(knn(options("k=2 weights=binary"))->weights);
}

START_TEST(units_do_not_matter) {
    draw(200, 6, 1000, -500);
    const nci_csr *plain = knn(NULL), *standard = knn(options("standardize=true"));
    for (size_t i = 0; i < rows * columns; i++)
        values[i] = ldexpf(values[i], _i ? 100 : -120);
    ck_assert(same(plain, knn(NULL)));
    for (size_t row = 0; row < rows; row++)
        values[row * columns] *= 1024;
    ck_assert(!same(plain, knn(NULL)));
    ck_assert(same(standard, knn(options("standardize=true"))));
}

START_TEST(cosine_goes_by_direction_and_leaves_zeros_alone) {
    set(5, 2, (const float[]){1, 0, 0, 0, 1, 1.5F, 90, 1, 0, 80});
    const nci_csr *csr = knn(options("k=1 metric=cosine"));
    ck_assert_uint_eq(csr->arc_count, 4);
    ck_assert(weight(csr, 0, 3) > 0 && weight(csr, 2, 4) > 0);
    ck_assert_ptr_nonnull(strstr(notices(), "zeros"));
    set(2, 1, (const float[]){0, 0});
    ck_assert_uint_eq(knn(options("metric=cosine weights=rbf"))->arc_count, 0);
}

START_TEST(copies_of_one_vector_weigh_one) {
    draw(50000, 2, 1, 0);
    values[6] = -0.0F;
    const nci_csr *csr = knn(options("k=3 directed=true method=%s", _i ? "descent" : "exact"));
    ck_assert_uint_eq(netcentral_result_integer(report, "duplicates"), rows - 1);
    ck_assert_uint_eq(csr->arc_count, 3 * rows);
    ck_assert_double_eq(weight(csr, 49999, 2), 1);
}

START_TEST(k_is_capped_by_the_rows) {
    draw(4, 2, 100, 0);
    ck_assert_uint_eq(knn(options("k=99999999999"))->arc_count, 12);
    draw(1, 2, 100, 0);
    ck_assert_uint_eq(knn(NULL)->node_count, 1);
}

START_TEST(bad_input_is_refused) {
    netcentral_graph *graph;
    draw(5, 3, 100, 0);
    FAILS(netcentral_graph_from_features(ctx, values, 5, 3, options("bandwidth=1"), &graph, NULL),
          NETCENTRAL_ERROR_OPTION, "`weights` rbf");
    FAILS(netcentral_graph_from_features(ctx, values, 0, 3, NULL, &graph, NULL),
          NETCENTRAL_ERROR_ARGUMENT, "rows > 0");
    values[7] = _i ? NAN : -INFINITY;
    FAILS(netcentral_graph_from_features(ctx, values, 5, 3, NULL, &graph, NULL),
          NETCENTRAL_ERROR_DATA, "row 2, column 1");
    ck_assert_ptr_null(graph);
}

static void cancel(void *user, const char *stage, uint64_t done, uint64_t total) {
    (void)user, (void)stage, (void)done, (void)total;
    netcentral_context_cancel(ctx);
}

START_TEST(a_cancel_or_a_memory_limit_leaks_nothing) {
    draw(_i ? 300 : 600, 30, 100, 0);
    const netcentral_options *settings = options("method=%s", _i ? "descent" : "exact");
    netcentral_graph *graph = NULL;
    for (uint64_t limit = 1000; !graph; limit += limit / 8) {
        netcentral_context_set_memory_limit(ctx, limit);
        netcentral_status status =
            netcentral_graph_from_features(ctx, values, rows, columns, settings, &graph, &report);
        ck_assert_int_eq(status, graph ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY);
    }
    netcentral_context_set_memory_limit(ctx, 0);
    keep_graph(graph);
    keep_result(report);

    draw(3000, 60, 100, 0);
    netcentral_context_set_progress(ctx, cancel, NULL);
    FAILS(netcentral_graph_from_features(ctx, values, rows, columns, settings, &graph, NULL),
          NETCENTRAL_CANCELLED, "");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, exact_search_matches_a_plain_one, 0, NCI_LENGTH(shapes));
    tcase_add_test(tests, far_clusters_stay_exact);
    tcase_add_loop_test(tests, the_pca_bound_keeps_the_search_exact, 0, NCI_LENGTH(flats));
    tcase_add_test(tests, noise_gets_no_pca_bound);
    tcase_add_loop_test(tests, borrowed_rows_give_the_same_graph, 0, 2);
    tcase_add_loop_test(tests, threads_and_processors_change_nothing, 0, 2);
    tcase_add_loop_test(tests, descent_reaches_its_recall_and_knows_it, 0, 2);
    tcase_add_loop_test(tests, descent_copes_with_any_size, 0, 5);
    tcase_add_test(tests, weights_follow_their_formulas);
    tcase_add_loop_test(tests, units_do_not_matter, 0, 2);
    tcase_add_test(tests, cosine_goes_by_direction_and_leaves_zeros_alone);
    tcase_add_loop_test(tests, copies_of_one_vector_weigh_one, 0, 2);
    tcase_add_test(tests, k_is_capped_by_the_rows);
    tcase_add_loop_test(tests, bad_input_is_refused, 0, 2);
    tcase_add_loop_test(tests, a_cancel_or_a_memory_limit_leaks_nothing, 0, 2);
}
