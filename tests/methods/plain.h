/* Dense matrices, for plain answers to check the kernels against. */
#ifndef TESTS_RANK_PLAIN_H
#define TESTS_RANK_PLAIN_H

#include "support/support.h"

#include <math.h>
#include <string.h>

enum { MOST = 72 };
#define ALL NETCENTRAL_UNLIMITED

typedef double matrix[MOST][MOST];

static inline size_t read_weights(netcentral_graph *graph, matrix weights) {
    size_t n = netcentral_graph_node_count(graph);
    ck_assert_uint_le(n, MOST);
    memset(weights, 0, sizeof(matrix));
    for (size_t v = 0; v < n; v++) {
        netcentral_result *row;
        OK(netcentral_graph_neighbors(ctx, graph, v, NETCENTRAL_OUT, &row));
        const double *given = netcentral_result_reals(row, "weight");
        for (size_t i = 0; i < netcentral_result_rows(row); i++)
            weights[v][netcentral_result_integers(row, "node")[i]] = given ? given[i] : 1;
        netcentral_result_free(row);
    }
    return n;
}

/* Inverts in place by Gauss-Jordan elimination. The diagonal must dominate. */
static inline void invert(matrix a, size_t n) {
    for (size_t p = 0; p < n; p++) {
        double pivot = a[p][p];
        a[p][p] = 1;
        for (size_t j = 0; j < n; j++)
            a[p][j] /= pivot;
        for (size_t i = 0; i < n; i++) {
            double factor = a[i][p];
            if (i == p || factor == 0)
                continue;
            a[i][p] = 0;
            for (size_t j = 0; j < n; j++)
                a[i][j] -= factor * a[p][j];
        }
    }
}

/* A column by node; 0 for a node that is not listed. */
static inline void by_node(const netcentral_result *result, const char *column, size_t n,
                           double *values) {
    memset(values, 0, n * sizeof *values);
    for (size_t i = 0; i < netcentral_result_rows(result); i++)
        values[netcentral_result_integers(result, "node")[i]] =
            netcentral_result_reals(result, column)[i];
}

static inline void expect_same_rows(const netcentral_result *a, const netcentral_result *b) {
    size_t rows = netcentral_result_rows(a);
    ck_assert_uint_eq(rows, netcentral_result_rows(b));
    const char *column;
    for (size_t i = 0; (column = netcentral_result_column(a, i)); i++) {
        if (netcentral_result_type(a, column) == NETCENTRAL_TYPE_REAL)
            ck_assert_mem_eq(netcentral_result_reals(a, column), netcentral_result_reals(b, column),
                             rows * sizeof(double));
        else
            ck_assert_mem_eq(netcentral_result_integers(a, column),
                             netcentral_result_integers(b, column), rows * sizeof(uint64_t));
    }
}

static inline void cancel_at_third_call(void *calls, const char *stage, uint64_t done,
                                        uint64_t total) {
    (void)stage, (void)done, (void)total;
    if (++*(int *)calls == 3)
        netcentral_context_cancel(ctx);
}

/* Raises the memory limit in steps until `call` succeeds; the harness finds any leak. */
static inline void run_short_of_memory(netcentral_status (*call)(void *), void *user) {
    uint64_t used = netcentral_context_memory_used(ctx), extra = 64;
    netcentral_status status;
    do {
        netcentral_context_set_memory_limit(ctx, used + extra);
        extra += extra / 16;
        status = call(user);
        ck_assert_uint_eq(netcentral_context_memory_used(ctx), used);
    } while (status == NETCENTRAL_ERROR_MEMORY);
    netcentral_context_set_memory_limit(ctx, 0);
    OK(status);
}

#endif
