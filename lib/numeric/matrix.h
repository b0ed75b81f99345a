/* Tall matrices of floats, and the row operations of which all products with them are made. The
 * bytes depend on neither the threads nor the processor. */
#ifndef NCI_NUMERIC_MATRIX_H
#define NCI_NUMERIC_MATRIX_H

#include "graph/rows.h"

/* A row is padded with zeroes to a multiple of this. */
enum { NCI_LANES = 8 };

typedef struct nci_matrix {
    float *values;
    size_t rows, width, stride;
    const struct nci_matrix_kernels *kernels;
} nci_matrix;

/* A row vector. It is dense if `indices` is NULL. */
typedef struct nci_vector {
    const float *values;
    size_t count;
    const uint32_t *indices;
} nci_vector;

/* out = gain * (the weighted mean of each node's neighbours in `in`) + share * base. Self-loops do
 * not count. `base` may be `out`, and is not read if `share` is 0. */
typedef struct nci_averaging {
    const nci_matrix *in, *base, *out;
    float gain, share;
    const double *totals; /* by node: the weight of its arcs, less any self-loop */
} nci_averaging;

typedef struct nci_matrix_kernels {
    /* y = x M */
    void (*combine)(const nci_matrix *m, const nci_vector *x, float *y);
    /* M += x' y */
    void (*scatter)(const nci_matrix *m, const nci_vector *x, const float *y);
    void (*average)(const nci_averaging *job, const nci_block *block);

    /* These take padded rows, or whole matrices without gaps. */
    double (*dot)(const float *x, const float *y, size_t count);
    void (*add)(float *y, float factor, const float *x, size_t count); /* y += factor x */

    /* Turns the first `count` values into probabilities, none below 1e-18 of the largest, and the
     * padding into zeroes. */
    void (*softmax)(float *row, size_t count);
} nci_matrix_kernels;

const nci_matrix_kernels *nci_matrix_kernels_choose(void);

static inline size_t nci_padded(size_t columns) {
    return (columns + NCI_LANES - 1) / NCI_LANES * NCI_LANES;
}

/* All zeroes. Free the matrix whether or not this succeeds. */
netcentral_status nci_matrix_init(netcentral_context *ctx, nci_matrix *m, size_t rows,
                                  size_t columns);
void nci_matrix_free(nci_matrix *m);

/* These take no slices. */
void nci_matrix_clear(const nci_matrix *m);
void nci_matrix_scale(const nci_matrix *m, float factor);
double nci_matrix_norm(const nci_matrix *m);

static inline float *nci_matrix_row(const nci_matrix *m, size_t row) {
    return m->values + row * m->stride;
}

static inline nci_vector nci_matrix_vector(const nci_matrix *m, size_t row) {
    return (nci_vector){nci_matrix_row(m, row), m->width, NULL};
}

/* Lends up to `width` columns, from `first` on. */
static inline nci_matrix nci_matrix_slice(const nci_matrix *m, size_t first, size_t width) {
    return (nci_matrix){m->values + first, m->rows, NCI_MIN(width, m->width - first), m->stride,
                        m->kernels};
}

/* out += factor x, with each row of x times its gain unless `gains` is NULL. */
netcentral_status nci_matrix_add_scaled(netcentral_context *ctx, const nci_matrix *out,
                                        float factor, const float *gains, const nci_matrix *x);

/* out += x m, where m has a row for each column of x, padding included. */
netcentral_status nci_matrix_add_product(netcentral_context *ctx, const nci_matrix *x,
                                         const nci_matrix *m, const nci_matrix *out);

/* Makes a square matrix T from the Cholesky factor L of x'x. If `inverse`, T is L'^-1 and x T has
 * orthonormal columns. Else T is L, and x T has the principal axes of x with their variances
 * squared. A column that depends on earlier ones becomes 0. Free T in any case. */
netcentral_status nci_matrix_gram_factor(netcentral_context *ctx, const nci_matrix *x, bool inverse,
                                         nci_matrix *factor);

/* Replaces the lower triangle of a symmetric matrix by its Cholesky factor. A pivot of at most
 * `tolerance` times its diagonal entry gives a column of zeroes. */
void nci_cholesky(double *a, size_t size, double tolerance);

/* x = L^-1 x, or L'^-1 x if `transposed`; 0 where L has a column of zeroes. */
void nci_triangular_solve(const double *l, size_t size, bool transposed, double *x);

#endif
