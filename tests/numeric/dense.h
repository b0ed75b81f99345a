/* A plain twin of the solver: dense matrices and Gaussian elimination. */
#ifndef TESTS_SOLVE_DENSE_H
#define TESTS_SOLVE_DENSE_H

#include "support/support.h"

#include <math.h>
#include <stdlib.h>

/* The n by n weights, for the caller to free. */
static inline double *dense_weights(netcentral_graph *graph) {
    size_t n = netcentral_graph_node_count(graph);
    double *w = calloc(n * n, sizeof *w);
    for (size_t v = 0; v < n; v++) {
        netcentral_result *row;
        OK(netcentral_graph_neighbors(ctx, graph, v, NETCENTRAL_OUT, &row));
        const uint64_t *nodes = netcentral_result_integers(row, "node");
        const double *weights = netcentral_result_reals(row, "weight");
        for (size_t i = 0; i < netcentral_result_rows(row); i++)
            w[v * n + nodes[i]] = weights ? weights[i] : 1;
        netcentral_result_free(row);
    }
    return w;
}

static inline double dense_degree(const double *w, size_t n, size_t v) {
    double degree = 0;
    for (size_t u = 0; u < n; u++)
        degree += w[v * n + u];
    return degree;
}

/* Overwrites b with a^-1 b, and spoils a. An M-matrix needs no pivoting, and with b >= 0 even the
 * tiniest entries come out to full relative accuracy. */
static inline void dense_solve(double *a, size_t n, double *b, size_t columns) {
    for (size_t k = 0; k < n; k++)
        for (size_t i = 0; i < n; i++) {
            double factor = a[i * n + k] / a[k * n + k];
            if (i == k || factor == 0)
                continue;
            for (size_t j = k; j < n; j++)
                a[i * n + j] -= factor * a[k * n + j];
            for (size_t j = 0; j < columns; j++)
                b[i * columns + j] -= factor * b[k * columns + j];
        }
    for (size_t i = 0; i < n * columns; i++)
        b[i] /= a[i / columns * (n + 1)];
}

#endif
