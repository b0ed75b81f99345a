#include "methods/tail/curve.h"
#include "support/support.h"

#include "base/random.h"

#include <netcentral/evt.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SIZE = 20000 };
static double values[SIZE];

static const double *pareto(double xi, size_t count, uint64_t seed) {
    nci_random random = nci_random_stream(seed, 0);
    for (size_t i = 0; i < count; i++)
        values[i] = pow(nci_random_unit(&random), -xi);
    return values;
}

static netcentral_result *tail(const double *data, const uint64_t *counts, size_t length,
                               netcentral_options *settings) {
    netcentral_result *result;
    OK(netcentral_tail(ctx, data, counts, length, settings, &result));
    return keep_result(result);
}

static double cell(const netcentral_result *result, const char *column, size_t row) {
    return netcentral_result_reals(result, column)[row];
}

static int falling(const void *a, const void *b) {
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

/* The estimators as they are published, value by value, for the k largest of sorted values. */
static void plain_estimates(const double *x, size_t k, double xi[NCI_ESTIMATORS]) {
    double m1 = 0, m2 = 0, positive = 0, q1 = 0, q2 = 0;
    for (size_t i = 0; i < k; i++) {
        m1 += log(x[i] / x[k]) / (double)k;
        m2 += pow(log(x[i] / x[k]), 2) / (double)k;
        double u = (double)(i + 1) / (double)k, spacing = log(x[i] / x[i + 1]);
        double kernel = 15.0 / 8 * pow(1 - u * u, 2), slope = -7.5 * u * (1 - u * u);
        positive += u * kernel * spacing;
        q1 += pow(u, 0.6) * kernel * spacing;
        q2 += (1.6 * pow(u, 0.6) * kernel + pow(u, 1.6) * slope) * spacing;
    }
    xi[NCI_HILL] = m1;
    xi[NCI_MOMENTS] = m1 + 1 - 0.5 / (1 - m1 * m1 / m2);
    xi[NCI_KERNEL] = positive - 1 + q2 / q1;
}

START_TEST(hill_on_powers_of_two) {
    netcentral_result *result = tail((double[]){0, 1, 2, 4, 8}, NULL, 5, options("order=3"));
    ck_assert_str_eq(netcentral_result_texts(result, "estimator")[0], "hill");
    ck_assert_double_eq_tol(cell(result, "xi", 0), 1.5 * log(2), 1e-12);
    ck_assert_double_eq_tol(cell(result, "exponent", 0), 1 + 1 / (1.5 * log(2)), 1e-12);
    ck_assert_double_eq(cell(result, "threshold", 0), 2);
    ck_assert_str_eq(netcentral_result_text(result, "verdict"), "unclear");
}
END_TEST

START_TEST(bins_give_what_the_plain_formulas_give) {
    static const size_t orders[] = {12, 40, 700, 15000};
    size_t order = orders[_i];
    netcentral_result *result = tail(pareto(0.6, SIZE, 3), NULL, SIZE, options("order=%zu", order));
    qsort(values, SIZE, sizeof(double), falling);
    double xi[NCI_ESTIMATORS];
    plain_estimates(values, order - 1, xi);
    ck_assert_double_eq_tol(cell(result, "xi", NCI_HILL), xi[NCI_HILL], 1e-9);
    ck_assert_double_eq_tol(cell(result, "xi", NCI_MOMENTS), xi[NCI_MOMENTS], 1e-9);
    /* Bins change only the kernel estimate, by far less than its standard error of 1.4 /
     * sqrt(order). */
    ck_assert_double_eq_tol(cell(result, "xi", NCI_KERNEL), xi[NCI_KERNEL],
                            order < 50 ? 1e-9 : 0.25 / sqrt((double)order));
}
END_TEST

START_TEST(a_histogram_is_its_expansion) {
    double levels[300];
    uint64_t counts[300];
    size_t length = 0;
    for (size_t i = 0; i < 300; i++) {
        levels[i] = (double)i;
        counts[i] = (uint64_t)(9000 * pow((double)i + 1, -2) + (i % 7 == 0));
        for (uint64_t copy = 0; copy < counts[i]; copy++)
            values[length++] = levels[i];
    }
    netcentral_result *short_form = tail(levels, counts, 300, NULL);
    netcentral_context_set_threads(ctx, 8);
    netcentral_result *long_form = tail(values, NULL, length, NULL);
    for (const char *const *column = (const char *[]){"xi", "low", "high", NULL}; *column; column++)
        ck_assert_mem_eq(netcentral_result_reals(short_form, *column),
                         netcentral_result_reals(long_form, *column), 3 * sizeof(double));
}
END_TEST

START_TEST(a_huge_histogram_needs_little_memory) {
    uint64_t counts[5000];
    for (size_t i = 0; i < 5000; i++) {
        values[i] = 1000 * pow(1.003, (double)i);
        counts[i] = (uint64_t)(6e10 * pow(1.003, -2.0 * (double)i) + 0.5);
    }
    netcentral_context_set_memory_limit(ctx, 4 << 20);
    netcentral_result *result = tail(values, counts, 5000, options("resamples=50"));
    ck_assert_uint_gt(netcentral_result_integer(result, "nodes"), 10000000000000);
    for (size_t e = 0; e < NCI_ESTIMATORS; e++)
        ck_assert_double_eq_tol(cell(result, "xi", e), 0.5, 0.02);
}
END_TEST

/* At a true level of 95%, fewer than 24 of 30 happen once in 1,700 times. */
START_TEST(intervals_cover_a_pareto_index) {
    double xi = _i ? 1.2 : 0.4;
    int covered[NCI_ESTIMATORS] = {0}, heavy = 0;
    for (uint64_t seed = 0; seed < 30; seed++) {
        netcentral_result *result =
            tail(pareto(xi, 3000, seed), NULL, 3000, options("resamples=60"));
        for (size_t e = 0; e < NCI_ESTIMATORS; e++)
            covered[e] += cell(result, "low", e) <= xi && xi <= cell(result, "high", e);
        heavy += strcmp(netcentral_result_text(result, "verdict"), "heavy") == 0 &&
                 fabs(netcentral_result_real(result, "xi") - xi) < 0.15 * xi &&
                 cell(result, "high", NCI_HILL) - cell(result, "low", NCI_HILL) < xi / 2;
    }
    for (size_t e = 0; e < NCI_ESTIMATORS; e++)
        ck_assert_int_ge(covered[e], 24);
    ck_assert_int_ge(heavy, 22);
}
END_TEST

START_TEST(the_fit_predicts_the_largest_value) {
    netcentral_result *result = tail(pareto(0.5, SIZE, 1), NULL, SIZE, NULL);
    ck_assert_double_eq_tol(netcentral_result_real(result, "scale"), 1, 0.1);
    ck_assert_double_eq_tol(netcentral_result_real(result, "largest_predicted"),
                            sqrt(SIZE / log(2)), 20);
}
END_TEST

START_TEST(light_tails_are_called_light) {
    pareto(1, SIZE, 2);
    for (size_t i = 0; i < SIZE; i++) /* exponential, geometric, uniform */
        values[i] = _i == 0 ? log(values[i]) : _i == 1 ? floor(9 * log(values[i])) : 1 / values[i];
    netcentral_result *result = tail(values, NULL, SIZE, NULL);
    ck_assert_str_eq(netcentral_result_text(result, "verdict"), "light");
    ck_assert(isnan(netcentral_result_real(result, "largest_predicted")));
}
END_TEST

START_TEST(bad_data_is_named) {
    netcentral_result *result;
    FAILS(netcentral_tail(ctx, (double[]){0, 0, 5, 5, 5}, NULL, 5, NULL, &result),
          NETCENTRAL_ERROR_DATA, "too little data");
    FAILS(netcentral_tail(ctx, NULL, NULL, 0, NULL, &result), NETCENTRAL_ERROR_DATA,
          "too little data");
    FAILS(netcentral_tail(ctx, (double[]){4}, (uint64_t[]){1000}, 1, NULL, &result),
          NETCENTRAL_ERROR_DATA, "constant");
    FAILS(netcentral_tail(ctx, (double[]){1, 2, 3}, NULL, 3, options("order=4"), &result),
          NETCENTRAL_ERROR_DATA, "of the 4 needed");
    FAILS(netcentral_tail(ctx, (double[]){1, NAN}, NULL, 2, NULL, &result),
          NETCENTRAL_ERROR_ARGUMENT, "index 1");
    FAILS(netcentral_tail(ctx, (double[]){-1}, NULL, 1, NULL, &result), NETCENTRAL_ERROR_ARGUMENT,
          "index 0");
    FAILS(netcentral_tail(ctx, values, (uint64_t[]){UINT64_MAX}, 1, NULL, &result),
          NETCENTRAL_ERROR_ARGUMENT, "2^63");
    FAILS(netcentral_tail(ctx, pareto(1, 50, 1), NULL, 50, options("smooth=true"), &result),
          NETCENTRAL_ERROR_OPTION, "whole numbers");
    netcentral_context_cancel(ctx);
    FAILS(netcentral_tail(ctx, values, NULL, 50, NULL, &result), NETCENTRAL_CANCELLED, "");
    ck_assert_ptr_null(result);
}
END_TEST

START_TEST(odd_data_gives_numbers_or_a_message) {
    static const double scales[] = {1, 1e-300, 1e15, 1e290, 0.37};
    for (uint64_t seed = 0; seed < 200; seed++) {
        nci_random random = nci_random_stream(seed, 1);
        uint64_t counts[6];
        size_t length = 2 + nci_random_below(&random, 5);
        for (size_t i = 0; i < length; i++) {
            values[i] = (double)nci_random_below(&random, 9) * scales[seed % 5] * (i ? 1 : 1000);
            counts[i] = (uint64_t)exp(nci_random_unit(&random) * (seed % 3 ? 4 : 30));
        }
        netcentral_result *result;
        netcentral_options *settings = options(seed % 4 ? "resamples=20" : "resamples=20 order=9");
        netcentral_status status = netcentral_tail(ctx, values, counts, length, settings, &result);
        ck_assert(status == NETCENTRAL_OK || status == NETCENTRAL_ERROR_DATA);
        for (size_t e = 0; !status && e < netcentral_result_rows(result); e++) {
            ck_assert(isfinite(cell(result, "high", e) - cell(result, "low", e)));
            ck_assert(cell(result, "low", e) <= cell(result, "xi", e));
            ck_assert(cell(result, "xi", e) <= cell(result, "high", e));
        }
        netcentral_result_free(result);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, hill_on_powers_of_two);
    tcase_add_loop_test(tests, bins_give_what_the_plain_formulas_give, 0, 4);
    tcase_add_test(tests, a_histogram_is_its_expansion);
    tcase_add_test(tests, a_huge_histogram_needs_little_memory);
    tcase_add_loop_test(tests, intervals_cover_a_pareto_index, 0, 2);
    tcase_add_test(tests, the_fit_predicts_the_largest_value);
    tcase_add_loop_test(tests, light_tails_are_called_light, 0, 3);
    tcase_add_test(tests, bad_data_is_named);
    tcase_add_test(tests, odd_data_gives_numbers_or_a_message);
}
