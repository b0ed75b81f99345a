/* The operations on matrices of floats, against plain loops in double precision. */
#include "base/random.h"
#include "numeric/matrix.h"
#include "support/digest.h"
#include "support/support.h"

#include <math.h>
#include <stdlib.h>

static const size_t widths[] = {8, 16, 24, 40, 64};
enum { WIDTHS = sizeof widths / sizeof *widths, WIDEST = 64, MOST_MATRICES = 8 };

static nci_matrix matrices[MOST_MATRICES];
static size_t matrix_count;

/* Check logs each assertion, so the loops only note their largest error. */
static double worst;
static uint64_t digest;

static void compare(float found, double expected) {
    double error = fabs(found - expected) / fmax(fabs(expected), 1);
    worst = isnan(error) ? INFINITY : fmax(worst, error);
    digest = digest_bytes(digest, &found, sizeof found);
}

static float *at(const nci_matrix *m, size_t row, size_t column) {
    return nci_matrix_row(m, row) + column;
}

/* The same seed gives the same values, from -1 to 1. */
static nci_matrix *random_matrix(size_t rows, size_t columns, uint64_t seed) {
    nci_matrix *m = &matrices[matrix_count++];
    OK(nci_matrix_init(ctx, m, rows, columns));
    nci_random random = nci_random_stream(seed, 0);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            *at(m, i, j) = (float)(2 * nci_random_unit(&random) - 1);
    return m;
}

static void free_matrices(void) {
    while (matrix_count > 0)
        nci_matrix_free(&matrices[--matrix_count]);
}

/* Dense and sparse vectors, with a slice of a wider matrix. */
static void combine_and_scatter(size_t width) {
    enum { ROWS = 37, FIRST = NCI_LANES };
    static const uint32_t indices[] = {0, 3, 4, 20, 36};
    const nci_matrix *whole = random_matrix(ROWS, width + 16, 1), *y = random_matrix(2, width, 2);
    const nci_matrix *before = random_matrix(ROWS, width + 16, 1);
    const float *values = random_matrix(1, ROWS, 3)->values;
    const nci_vector vectors[] = {{values, ROWS, NULL}, {values, 5, indices}, {values, 0, indices}};
    nci_matrix m = nci_matrix_slice(whole, FIRST, width);
    double sums[ROWS] = {0};
    for (const nci_vector *x = vectors; x < vectors + 3; x++) {
        m.kernels->combine(&m, x, at(y, 1, 0));
        for (size_t j = 0; j < width; j++) {
            double sum = 0;
            for (size_t i = 0; i < x->count; i++)
                sum += (double)values[i] * *at(&m, x->indices ? x->indices[i] : i, j);
            compare(*at(y, 1, j), sum);
        }
    }
    for (const nci_vector *x = vectors; x < vectors + 3; x++) {
        m.kernels->scatter(&m, x, y->values);
        for (size_t i = 0; i < x->count; i++)
            sums[x->indices ? x->indices[i] : i] += values[i];
    }
    for (size_t i = 0; i < ROWS; i++)
        for (size_t j = 0; j < whole->width; j++) {
            double added = j >= FIRST && j < FIRST + width ? sums[i] * y->values[j - FIRST] : 0;
            compare(*at(whole, i, j), *at(before, i, j) + added);
        }
}

static void sums_and_norms(size_t width) {
    enum { ROWS = 101 };
    const nci_matrix *x = random_matrix(ROWS, width, 1), *y = random_matrix(ROWS, width, 2);
    const nci_matrix *out = random_matrix(ROWS, width, 2);
    const float *gains = random_matrix(1, ROWS, 3)->values;
    OK(nci_matrix_add_scaled(ctx, out, 3, gains, x));
    OK(nci_matrix_add_scaled(ctx, out, -0.5F, NULL, x));
    nci_matrix_scale(out, 0.25F);
    double dot = 0, square = 0;
    for (size_t i = 0; i < ROWS * width; i++) {
        double value = x->values[i];
        compare(out->values[i], (y->values[i] + (3.0 * gains[i / width] - 0.5) * value) / 4);
        dot += value * y->values[i], square += value * value;
    }
    compare((float)x->kernels->dot(x->values, y->values, ROWS * width), dot);
    compare((float)nci_matrix_norm(x), sqrt(square));
    nci_matrix_clear(out);
    ck_assert_double_eq(nci_matrix_norm(out), 0);
}

/* It has more rows than one task takes, and at the widest more columns than one pass. */
static void product(size_t width) {
    enum { ROWS = 1030 };
    const nci_matrix *x = random_matrix(ROWS, 5, 1), *m = random_matrix(x->width, width + 3, 2);
    const nci_matrix *out = random_matrix(ROWS, width + 3, 3);
    const nci_matrix *before = random_matrix(ROWS, width + 3, 3);
    OK(nci_matrix_add_product(ctx, x, m, out));
    for (size_t i = 0; i < ROWS; i++)
        for (size_t j = 0; j < out->width; j++) {
            double sum = *at(before, i, j);
            for (size_t k = 0; k < 5; k++)
                sum += (double)*at(x, i, k) * *at(m, k, j);
            compare(*at(out, i, j), sum);
        }
}

static void softmax(size_t width) {
    static const float spreads[] = {0, 1, 30, 1e4F}, shifts[] = {5, -200, 0, 1e4F};
    const nci_matrix *m = random_matrix(4 * (size_t)NCI_LANES, width, 1);
    for (size_t i = 0; i < m->rows; i++) {
        size_t count = width - i / 4;
        float *row = nci_matrix_row(m, i);
        double scores[WIDEST], largest = -INFINITY, total = 0, least = 1;
        for (size_t j = 0; j < count; j++) {
            scores[j] = row[j] = row[j] * spreads[i % 4] + shifts[i % 4];
            largest = fmax(largest, scores[j]);
        }
        for (size_t j = 0; j < count; j++)
            total += exp(scores[j] - largest);
        m->kernels->softmax(row, count);
        for (size_t j = 0; j < count; j++) {
            compare(row[j], exp(scores[j] - largest) / total);
            least = fmin(least, row[j]);
        }
        ck_assert_double_gt(least * total, 5e-19);
        for (size_t j = count; j < width; j++)
            ck_assert_float_eq(row[j], 0);
    }
}

/* A block that starts at node 2. Node 3 has no arcs, node 4 only a loop, and node 5 a loop among
 * others. With weights, those of node 6 are 0, and those of node 7 are too large for a float. */
static void average_block(size_t width, const double *weights, float share) {
    static const uint64_t offsets[] = {1, 4, 4, 5, 8, 9, 11};
    static const uint32_t targets[] = {0, 0, 1, 7, 4, 2, 5, 6, 1, 0, 3};
    const nci_block block = {0, 2, 6, offsets, targets, weights};
    const nci_matrix *in = random_matrix(8, width, 1), *out = random_matrix(8, width, 2);
    const nci_matrix *before = random_matrix(8, width, 2);
    double totals[8] = {0}, sums[8][WIDEST] = {{0}};
    for (size_t v = 2; v < 8; v++)
        for (uint64_t arc = offsets[v - 2]; arc < offsets[v - 1]; arc++) {
            double weight = targets[arc] == v ? 0 : weights ? weights[arc] : 1;
            totals[v] += weight;
            for (size_t j = 0; j < width; j++)
                sums[v][j] += weight * *at(in, targets[arc], j);
        }
    nci_averaging job = {in, share != 0 ? out : NULL, out, 0.75F, share, totals};
    in->kernels->average(&job, &block);
    for (size_t v = 0; v < 8; v++)
        for (size_t j = 0; j < width; j++) {
            double old = *at(before, v, j), mean = totals[v] > 0 ? sums[v][j] / totals[v] : 0;
            compare(*at(out, v, j), v < 2 ? old : 0.75 * mean + share * old);
        }
    free_matrices();
}

static void average(size_t width) {
    static const double weights[] = {9, 0.5, 2, 7, 3, 1, 100, 0.25, 0, 1e200, 3e200};
    for (int i = 0; i < 4; i++)
        average_block(width, i % 2 ? weights : NULL, i / 2 ? 0.25F : 0);
}

static void (*const operations[])(size_t) = {combine_and_scatter, sums_and_norms, product, softmax,
                                             average};

START_TEST(an_operation_matches_plain_loops_in_the_same_bytes_everywhere) {
    uint64_t digests[2];
    for (uint32_t run = 0; run < 2; run++) {
        setenv("NETCENTRAL_SIMD", run ? "portable" : "avx2", 1);
        netcentral_context_set_threads(ctx, 1 + 2 * run);
        worst = 0, digest = 0;
        for (size_t i = 0; i < WIDTHS; i++) {
            operations[_i](widths[i]);
            free_matrices();
        }
        ck_assert_double_lt(worst, 2e-5);
        digests[run] = digest;
    }
    ck_assert_uint_eq(digests[0], digests[1]);
}
END_TEST

static double column_product(const nci_matrix *m, size_t a, size_t b) {
    double sum = 0;
    for (size_t i = 0; i < m->rows; i++)
        sum += (double)*at(m, i, a) * *at(m, i, b);
    return sum;
}

/* The last column is padding. If `deficient`, column 2 is 0 and column 4 depends on 0 and 1. */
static nci_matrix *tall_matrix(size_t width, bool deficient) {
    nci_matrix *x = random_matrix(200, width - 1, 1);
    for (size_t i = 0; deficient && i < x->rows; i++)
        *at(x, i, 2) = 0, *at(x, i, 4) = *at(x, i, 0) - 0.3F * *at(x, i, 1);
    return x;
}

START_TEST(the_inverse_gram_factor_makes_columns_orthonormal) {
    size_t width = widths[_i / 2];
    const nci_matrix *x = tall_matrix(width, _i % 2), *q = random_matrix(x->rows, width, 2);
    nci_matrix *factor = &matrices[matrix_count++];
    OK(nci_matrix_gram_factor(ctx, x, true, factor));
    nci_matrix_clear(q);
    OK(nci_matrix_add_product(ctx, x, factor, q));
    worst = 0;
    for (size_t a = 0; a < width; a++) {
        bool dropped = a == width - 1 || (_i % 2 && (a == 2 || a == 4));
        for (size_t b = 0; b < width; b++)
            compare((float)column_product(q, a, b), a == b && !dropped);
    }
    ck_assert_double_lt(worst, 1e-4);
    free_matrices();
}
END_TEST

START_TEST(the_gram_factor_times_its_transpose_is_the_gram_matrix) {
    size_t width = widths[_i / 2];
    const nci_matrix *x = tall_matrix(width, _i % 2);
    nci_matrix *factor = &matrices[matrix_count++];
    OK(nci_matrix_gram_factor(ctx, x, false, factor));
    worst = 0;
    for (size_t a = 0; a < width; a++)
        for (size_t b = 0; b < width; b++) {
            compare((float)x->kernels->dot(at(factor, a, 0), at(factor, b, 0), width),
                    column_product(x, a, b));
            if (b > a)
                compare(*at(factor, a, b), 0);
        }
    ck_assert_double_lt(worst, 1e-3);
    ck_assert_int_eq(column_product(factor, 4, 4) == 0, _i % 2);
    free_matrices();
}
END_TEST

START_TEST(two_triangular_solves_invert_a_matrix) {
    double a[] = {4, 2, -2, 2, 10, 2, -2, 2, 6}, x[] = {-6, -12, 12};
    nci_cholesky(a, 3, 1e-12);
    nci_triangular_solve(a, 3, false, x);
    nci_triangular_solve(a, 3, true, x);
    for (size_t i = 0; i < 3; i++)
        ck_assert_double_eq_tol(x[i], ((double[]){1, -2, 3})[i], 1e-12);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_operation_matches_plain_loops_in_the_same_bytes_everywhere, 0,
                        sizeof operations / sizeof *operations);
    tcase_add_loop_test(tests, the_inverse_gram_factor_makes_columns_orthonormal, 0, 2 * WIDTHS);
    tcase_add_loop_test(tests, the_gram_factor_times_its_transpose_is_the_gram_matrix, 0,
                        2 * WIDTHS);
    tcase_add_test(tests, two_triangular_solves_invert_a_matrix);
}
