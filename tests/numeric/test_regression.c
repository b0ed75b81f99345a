/* The two kinds of logistic regression, against plain gradient descent. */
#include "base/random.h"
#include "numeric/conditional_logit.h"
#include "numeric/logistic.h"
#include "support/support.h"

#include <math.h>

enum { ROWS = 60, COLUMNS = 6, MOST_CLASSES = 11, CHOICES = 4, TERMS = 3 };

static uint32_t classes[ROWS];

static void softmax(double *p, size_t count) {
    double total = 0;
    for (size_t c = 0; c < count; c++)
        total += p[c] = exp(p[c]);
    for (size_t c = 0; c < count; c++)
        p[c] /= total;
}

typedef struct table {
    double at[COLUMNS][MOST_CLASSES];
} table;

static double logistic_loss(const nci_logistic *problem, const table *w, table *gradient) {
    double loss = 0;
    for (size_t j = 0; j < COLUMNS; j++)
        for (size_t c = 0; c < MOST_CLASSES; c++) {
            gradient->at[j][c] = problem->penalty * w->at[j][c];
            loss += gradient->at[j][c] * w->at[j][c] / 2;
        }
    for (size_t i = 0; i < ROWS; i++) {
        const nci_vector *x = &problem->rows[i];
        double p[MOST_CLASSES] = {0};
        for (size_t c = 0; c < problem->class_count; c++) {
            p[c] = problem->offsets[c];
            for (size_t k = 0; k < x->count; k++)
                p[c] += x->values[k] * w->at[x->indices ? x->indices[k] : k][c];
        }
        softmax(p, problem->class_count);
        loss -= log(p[classes[i]]);
        p[classes[i]] -= 1;
        for (size_t c = 0; c < problem->class_count; c++)
            for (size_t k = 0; k < x->count; k++)
                gradient->at[x->indices ? x->indices[k] : k][c] += x->values[k] * p[c];
    }
    return loss;
}

START_TEST(logistic_regression_gets_near_the_least_loss) {
    static const size_t class_counts[] = {2, 3, MOST_CLASSES};
    static const uint32_t indices[] = {0, 2, 4, 1, 3, 5};
    static const float offsets[16] = {0.5F, -0.5F};
    size_t count = class_counts[_i / 2];
    float values[ROWS][COLUMNS];
    nci_vector rows[ROWS];
    nci_random random = nci_random_stream(_i, 0);
    for (size_t i = 0; i < ROWS; i++) {
        classes[i] = (uint32_t)nci_random_below(&random, count);
        for (size_t j = 0; j < COLUMNS; j++)
            values[i][j] = (float)(2 * nci_random_unit(&random) - 1 + (classes[i] % COLUMNS == j));
        rows[i] = _i % 2 ? (nci_vector){values[i], i % 4, indices + 3 * (i % 3 == 0)}
                         : (nci_vector){values[i], COLUMNS, NULL};
    }
    nci_logistic problem = {rows, classes, ROWS, count, offsets, .penalty = 1};
    table best = {0}, found = {0}, gradient;
    double start = logistic_loss(&problem, &best, &gradient), least = start;
    for (int step = 0; step < 400; step++) {
        for (size_t j = 0; j < COLUMNS; j++)
            for (size_t c = 0; c < count; c++)
                best.at[j][c] -= 0.03 * gradient.at[j][c];
        least = logistic_loss(&problem, &best, &gradient);
    }

    nci_matrix weights;
    OK(nci_matrix_init(ctx, &weights, COLUMNS, count));
    OK(nci_logistic_fit(ctx, &problem, &weights));
    for (size_t j = 0; j < COLUMNS; j++)
        for (size_t c = 0; c < weights.width; c++)
            if (c < count)
                found.at[j][c] = nci_matrix_row(&weights, j)[c];
            else
                ck_assert_float_eq(nci_matrix_row(&weights, j)[c], 0);
    nci_matrix_free(&weights);
    ck_assert_double_lt(least, start - 1);
    ck_assert_double_eq_tol(logistic_loss(&problem, &found, &gradient), least,
                            0.02 * (start - least));
}
END_TEST

START_TEST(rows_without_values_leave_the_weights_at_zero) {
    static const float zeroes[NCI_LANES] = {0};
    const nci_vector rows[] = {{zeroes, COLUMNS, NULL}, {zeroes, COLUMNS, NULL}};
    nci_logistic problem = {rows, (uint32_t[]){0, 1}, (size_t)_i, 2, zeroes, .penalty = 1};
    nci_matrix weights;
    OK(nci_matrix_init(ctx, &weights, COLUMNS, 2));
    OK(nci_logistic_fit(ctx, &problem, &weights));
    ck_assert_double_eq(nci_matrix_norm(&weights), 0);
    nci_matrix_free(&weights);
}
END_TEST

static float terms[ROWS][CHOICES][TERMS];

static void choose(const double *coefficients, size_t row, double *p) {
    for (size_t c = 0; c < CHOICES; c++) {
        p[c] = 0;
        for (size_t t = 0; t < TERMS; t++)
            p[c] += coefficients[t] * terms[row][c][t];
    }
    softmax(p, CHOICES);
}

/* One step, projected on the bounds. */
static void descend(const nci_conditional_logit *model, double *coefficients) {
    double gradient[TERMS] = {0}, p[CHOICES];
    for (size_t t = 0; t < TERMS; t++)
        for (size_t u = 0; u < TERMS; u++)
            gradient[t] += model->precision[t][u] * (coefficients[u] - model->mean[u]);
    for (size_t i = 0; i < ROWS; i++) {
        choose(coefficients, i, p);
        for (size_t c = 0; c < CHOICES; c++)
            for (size_t t = 0; t < TERMS; t++)
                gradient[t] += model->weights[i] * (p[c] - (c == classes[i])) * terms[i][c][t];
    }
    for (size_t t = 0; t < TERMS; t++)
        coefficients[t] =
            fmax(coefficients[t] - 0.02 * gradient[t], t < model->first_bounded ? -INFINITY : 0);
}

/* Term 1 speaks against the true class, so a bound on it binds. The start is at 0 or far off. */
START_TEST(the_conditional_logit_finds_the_mode) {
    static const double leads[TERMS] = {0.6, -0.5, 0.3};
    double weights[ROWS];
    nci_random random = nci_random_stream(_i, 0);
    for (size_t i = 0; i < ROWS; i++) {
        classes[i] = (uint32_t)nci_random_below(&random, CHOICES);
        weights[i] = (double)(i % 4) / 2;
        for (size_t c = 0; c < CHOICES; c++)
            for (size_t t = 0; t < TERMS; t++)
                terms[i][c][t] =
                    (float)(2 * nci_random_unit(&random) - 1 + (c == classes[i]) * leads[t]);
    }
    nci_conditional_logit model = {ROWS,
                                   CHOICES,
                                   TERMS,
                                   &terms[0][0][0],
                                   classes,
                                   weights,
                                   .mean = {1, 0.2, 0},
                                   .precision = {{2, 0.5, 0}, {0.5, 1, 0}, {0, 0, 3}},
                                   .first_bounded = (size_t)_i % 4};
    double start = _i < 4 ? 0 : 4, found[TERMS] = {start, start, start}, best[TERMS] = {0};
    double p[CHOICES], expected[CHOICES];
    for (int step = 0; step < 500; step++)
        descend(&model, best);
    nci_conditional_logit_fit(&model, found, p);
    ck_assert(model.first_bounded <= 1 ? best[1] == 0 : best[1] < 0);
    for (size_t t = 0; t < TERMS; t++)
        ck_assert_double_eq_tol(found[t], best[t], 0.06);

    nci_conditional_logit_predict(&model, found, 7, p);
    choose(found, 7, expected);
    for (size_t c = 0; c < CHOICES; c++)
        ck_assert_double_eq_tol(p[c], expected[c], 1e-5);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, logistic_regression_gets_near_the_least_loss, 0, 6);
    tcase_add_loop_test(tests, rows_without_values_leave_the_weights_at_zero, 0, 3);
    tcase_add_loop_test(tests, the_conditional_logit_finds_the_mode, 0, 8);
}
