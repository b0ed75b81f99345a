#include "numeric/matrix.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <math.h>
#include <string.h>

enum { TASK_ROWS = 1024, MOST_WIDTH = 64 };

/* The Gram matrix is summed in single precision, so a smaller pivot is rounding error. */
static const double LEAST_PIVOT = 1e-5;

netcentral_status nci_matrix_init(netcentral_context *ctx, nci_matrix *m, size_t rows,
                                  size_t columns) {
    size_t width = nci_padded(columns);
    *m = (nci_matrix){NCI_NEW(ctx, float, (uint64_t)rows *width), rows, width, width,
                      nci_matrix_kernels_choose()};
    return m->values ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

void nci_matrix_free(nci_matrix *m) {
    nci_free(m->values);
    *m = (nci_matrix){0};
}

void nci_matrix_clear(const nci_matrix *m) {
    memset(m->values, 0, m->rows * m->stride * sizeof *m->values);
}

void nci_matrix_scale(const nci_matrix *m, float factor) {
    float *values = m->values;
    for (size_t i = 0, count = m->rows * m->stride; i < count; i++)
        values[i] *= factor;
}

double nci_matrix_norm(const nci_matrix *m) {
    return sqrt(m->kernels->dot(m->values, m->values, m->rows * m->stride));
}

typedef struct sum {
    const nci_matrix *out, *x;
    const float *gains;
    float factor;
} sum;

static void add_span(void *job, size_t first, size_t end) {
    const sum *s = job;
    for (size_t i = first; i < end; i++)
        s->x->kernels->add(nci_matrix_row(s->out, i),
                           s->gains ? s->factor * s->gains[i] : s->factor, nci_matrix_row(s->x, i),
                           s->x->width);
}

netcentral_status nci_matrix_add_scaled(netcentral_context *ctx, const nci_matrix *out,
                                        float factor, const float *gains, const nci_matrix *x) {
    sum s = {out, x, gains, factor};
    return nci_each_span(ctx, x->rows, add_span, &s);
}

typedef struct product {
    const nci_matrix *x, *m, *out;
} product;

static netcentral_status add_rows(netcentral_context *ctx, void *job, size_t task, size_t worker) {
    (void)ctx, (void)worker;
    const product *p = job;
    float sums[MOST_WIDTH];
    for (size_t i = task * TASK_ROWS; i < NCI_MIN((task + 1) * TASK_ROWS, p->x->rows); i++) {
        nci_vector x = nci_matrix_vector(p->x, i);
        for (size_t first = 0; first < p->m->width; first += MOST_WIDTH) {
            nci_matrix part = nci_matrix_slice(p->m, first, MOST_WIDTH);
            part.kernels->combine(&part, &x, sums);
            part.kernels->add(nci_matrix_row(p->out, i) + first, 1, sums, part.width);
        }
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_matrix_add_product(netcentral_context *ctx, const nci_matrix *x,
                                         const nci_matrix *m, const nci_matrix *out) {
    product p = {x, m, out};
    return nci_parallel(ctx, NULL, nci_divide_up(x->rows, TASK_ROWS), add_rows, &p);
}

void nci_cholesky(double *a, size_t size, double tolerance) {
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j <= i; j++) {
            double rest = a[i * size + j], pivot = a[j * size + j];
            for (size_t k = 0; k < j; k++)
                rest -= a[i * size + k] * a[j * size + k];
            if (j < i)
                a[i * size + j] = pivot > 0 ? rest / pivot : 0;
            else
                a[i * size + i] = rest > tolerance * pivot ? sqrt(rest) : 0;
        }
}

void nci_triangular_solve(const double *l, size_t size, bool transposed, double *x) {
    for (size_t step = 0; step < size; step++) {
        size_t i = transposed ? size - 1 - step : step;
        for (size_t j = transposed ? i + 1 : 0; j < (transposed ? size : i); j++)
            x[i] -= l[transposed ? j * size + i : i * size + j] * x[j];
        x[i] = l[i * size + i] > 0 ? x[i] / l[i * size + i] : 0;
    }
}

netcentral_status nci_matrix_gram_factor(netcentral_context *ctx, const nci_matrix *x, bool inverse,
                                         nci_matrix *factor) {
    size_t size = x->width;
    NCI_TRY(nci_matrix_init(ctx, factor, size, size));
    double *l = NCI_NEW_RAW(ctx, double, (uint64_t)(size + 1) * size);
    if (!l)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < x->rows; i++) {
        nci_vector row = nci_matrix_vector(x, i);
        x->kernels->scatter(factor, &row, row.values);
    }
    for (size_t i = 0; i < size * size; i++)
        l[i] = factor->values[i];
    nci_cholesky(l, size, LEAST_PIVOT);

    double *row = l + size * size;
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < size; j++)
            row[j] = inverse ? j == i : j <= i ? l[i * size + j] : 0;
        if (inverse)
            nci_triangular_solve(l, size, false, row);
        for (size_t j = 0; j < size; j++)
            nci_matrix_row(factor, i)[j] = (float)row[j];
    }
    nci_free(l);
    return NETCENTRAL_OK;
}
