/* Newton's method, projected on the bounds, with steps that are halved until the loss falls. */
#include "numeric/conditional_logit.h"

#include "numeric/matrix.h"

#include <math.h>
#include <string.h>

enum { MOST_STEPS = 30, MOST_HALVINGS = 20 };

/* In nats over all rows, where one standard error of a coefficient costs a half. */
static const double LEAST_GAIN = 1e-2;

typedef struct quadratic {
    double loss, gradient[NCI_MOST_TERMS];
    double hessian[NCI_MOST_TERMS * NCI_MOST_TERMS]; /* the lower triangle */
} quadratic;

void nci_conditional_logit_predict(const nci_conditional_logit *model, const double *coefficients,
                                   size_t row, double *probabilities) {
    const float *x = model->values + row * model->class_count * model->terms;
    double largest = -INFINITY, total = 0;
    for (size_t c = 0; c < model->class_count; c++) {
        double score = 0;
        for (size_t t = 0; t < model->terms; t++)
            score += coefficients[t] * *x++;
        probabilities[c] = score;
        largest = NCI_MAX(largest, score);
    }
    for (size_t c = 0; c < model->class_count; c++)
        total += probabilities[c] = exp(NCI_MAX(probabilities[c] - largest, -700));
    for (size_t c = 0; c < model->class_count; c++)
        probabilities[c] /= total;
}

static void add_row(const nci_conditional_logit *model, size_t row, const double *p, quadratic *q) {
    size_t terms = model->terms;
    const float *x = model->values + row * model->class_count * terms;
    double weight = model->weights[row], mean[NCI_MOST_TERMS] = {0}, gap[NCI_MOST_TERMS];
    for (size_t c = 0; c < model->class_count; c++)
        for (size_t t = 0; t < terms; t++)
            mean[t] += p[c] * x[c * terms + t];
    q->loss -= weight * log(p[model->classes[row]]);
    for (size_t t = 0; t < terms; t++)
        q->gradient[t] += weight * (mean[t] - x[model->classes[row] * terms + t]);
    for (size_t c = 0; c < model->class_count; c++)
        for (size_t t = 0; p[c] > 1e-4 && t < terms; t++) {
            gap[t] = x[c * terms + t] - mean[t];
            for (size_t u = 0; u <= t; u++)
                q->hessian[t * terms + u] += weight * p[c] * gap[t] * gap[u];
        }
}

static quadratic expand(const nci_conditional_logit *model, const double *at, double *scratch) {
    quadratic q = {0};
    for (size_t t = 0; t < model->terms; t++) {
        for (size_t u = 0; u < model->terms; u++) {
            q.hessian[t * model->terms + u] = model->precision[t][u];
            q.gradient[t] += model->precision[t][u] * (at[u] - model->mean[u]);
        }
        q.loss += q.gradient[t] * (at[t] - model->mean[t]) / 2;
    }
    for (size_t row = 0; row < model->rows; row++)
        if (model->weights[row] > 0) {
            nci_conditional_logit_predict(model, at, row, scratch);
            add_row(model, row, scratch, &q);
        }
    return q;
}

/* Sets minus Newton's step, and returns the gain that it promises. A coefficient that presses on
 * its bound gets a zero on the diagonal, which leaves it out of the solve. */
static double find_step(const nci_conditional_logit *model, quadratic q, const double *at,
                        double *step) {
    size_t terms = model->terms;
    for (size_t t = model->first_bounded; t < terms; t++)
        if (at[t] < 1e-3 && q.gradient[t] > 0)
            q.hessian[t * terms + t] = 0;
    memcpy(step, q.gradient, sizeof q.gradient);
    nci_cholesky(q.hessian, terms, 0);
    nci_triangular_solve(q.hessian, terms, false, step);
    double gain = 0;
    for (size_t t = 0; t < terms; t++)
        gain += step[t] * step[t] / 2;
    nci_triangular_solve(q.hessian, terms, true, step);
    return gain;
}

void nci_conditional_logit_fit(const nci_conditional_logit *model, double *coefficients,
                               double *scratch) {
    quadratic here = expand(model, coefficients, scratch);
    double step[NCI_MOST_TERMS], next[NCI_MOST_TERMS];
    for (int k = 0; k < MOST_STEPS && find_step(model, here, coefficients, step) > LEAST_GAIN;
         k++) {
        quadratic there = {.loss = INFINITY};
        for (int halvings = 0; !(there.loss < here.loss); halvings++) {
            if (halvings == MOST_HALVINGS)
                return;
            for (size_t t = 0; t < model->terms; t++)
                next[t] = fmax(coefficients[t] - ldexp(step[t], -halvings),
                               t < model->first_bounded ? -INFINITY : 0);
            there = expand(model, next, scratch);
        }
        memcpy(coefficients, next, model->terms * sizeof *next);
        here = there;
    }
}
