/* PageRank by its definition. */
#ifndef TESTS_PAGERANK_DENSE_H
#define TESTS_PAGERANK_DENSE_H

#include "methods/plain.h"

static const uint64_t kinds[] = {0, NETCENTRAL_DIRECTED, NETCENTRAL_WEIGHTED,
                                 NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED};

/* (1 - c) s (I - cP)^-1, where a row of P without out-links is s. */
static inline void solve_plainly(netcentral_graph *graph, const double *restart, double c,
                                 double *scores) {
    static matrix a;
    size_t n = read_weights(graph, a);
    for (size_t v = 0; v < n; v++) {
        double sum = 0;
        for (size_t w = 0; w < n; w++)
            sum += a[v][w];
        for (size_t w = 0; w < n; w++)
            a[v][w] = (v == w) - c * (sum > 0 ? a[v][w] / sum : restart[w]);
    }
    invert(a, n);
    for (size_t w = 0; w < n; w++) {
        scores[w] = 0;
        for (size_t v = 0; v < n; v++)
            scores[w] += (1 - c) * restart[v] * a[v][w];
    }
}

#endif
