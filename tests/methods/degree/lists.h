/* Running a sampler, and judging its lists. */
#ifndef TESTS_SAMPLE_LISTS_H
#define TESTS_SAMPLE_LISTS_H

#include "support/support.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static inline netcentral_graph *generated(const char *model, const netcentral_options *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_generate(ctx, model, settings, &graph));
    return keep_graph(graph);
}

static inline netcentral_result *go_on(netcentral_sampler *sampler, uint64_t k, uint64_t budget) {
    netcentral_result *top;
    OK(netcentral_sampler_top_degree(ctx, sampler, k, budget, &top));
    return keep_result(top);
}

/* Starts from the rows of `earlier` from `first` on, in a graph whose names are its ids. */
static inline void track(netcentral_sampler *sampler, const netcentral_result *earlier,
                         size_t first) {
    enum { MOST_ROWS = 100 };
    char texts[MOST_ROWS][24];
    const char *names[MOST_ROWS];
    size_t rows = netcentral_result_rows(earlier);
    ck_assert_uint_le(rows, MOST_ROWS);
    for (size_t row = 0; row < rows; row++) {
        snprintf(texts[row], sizeof texts[row], "%llu",
                 (unsigned long long)netcentral_result_integers(earlier, "node")[row]);
        names[row] = texts[row];
    }
    OK(netcentral_sampler_track(ctx, sampler, names + first, rows - first));
}

static inline netcentral_result *find_top_from(netcentral_graph *graph, const uint64_t *starts,
                                               size_t count, const netcentral_options *settings,
                                               uint64_t k, uint64_t budget) {
    netcentral_sampler *sampler;
    OK(netcentral_sampler_new(ctx, graph, settings, &sampler));
    for (size_t i = 0; i < count; i++)
        OK(netcentral_sampler_add_start(ctx, sampler, starts[i]));
    netcentral_result *top = go_on(sampler, k, budget);
    netcentral_sampler_free(sampler);
    return top;
}

static inline netcentral_result *
find_top(netcentral_graph *graph, const netcentral_options *settings, uint64_t k, uint64_t budget) {
    return find_top_from(graph, NULL, 0, settings, k, budget);
}

static inline netcentral_result *exact_top(netcentral_graph *graph, uint64_t k) {
    return find_top(graph, NULL, k, NETCENTRAL_UNLIMITED);
}

/* By degree, so that a tie with the last true entry counts. */
static inline double recall_of(const netcentral_result *top, const netcentral_result *truth) {
    size_t k = netcentral_result_rows(truth), right = 0;
    for (size_t row = 0; row < netcentral_result_rows(top); row++)
        right += netcentral_result_integers(top, "degree")[row] >=
                 netcentral_result_integers(truth, "degree")[k - 1];
    return (double)right / (double)k;
}

static inline void expect_same_list(const netcentral_result *a, const netcentral_result *b) {
    size_t rows = netcentral_result_rows(a);
    ck_assert_uint_eq(rows, netcentral_result_rows(b));
    ck_assert_mem_eq(netcentral_result_integers(a, "node"), netcentral_result_integers(b, "node"),
                     rows * sizeof(uint64_t));
    ck_assert_mem_eq(netcentral_result_integers(a, "degree"),
                     netcentral_result_integers(b, "degree"), rows * sizeof(uint64_t));
}

typedef struct quality {
    double recall, bias, coverage, width;
    double error; /* of the estimate, as a root mean square */
} quality;

static inline void add_run(quality *mean, const netcentral_result *top,
                           const netcentral_result *truth, unsigned runs) {
    double recall = recall_of(top, truth);
    double error = netcentral_result_real(top, "recall_estimate") - recall;
    double low = netcentral_result_real(top, "recall_low");
    double high = netcentral_result_real(top, "recall_high");
    mean->recall += recall / runs;
    mean->bias += error / runs;
    mean->coverage += (low <= recall && recall <= high) / (double)runs;
    mean->width += (high - low) / runs;
    mean->error = hypot(mean->error, error / sqrt(runs));
}

/* Means over the seeds 1 to `seeds`. */
static inline quality measure(netcentral_graph *graph, const netcentral_result *truth,
                              const char *settings, uint64_t budget, unsigned seeds) {
    quality mean = {0};
    for (unsigned seed = 1; seed <= seeds; seed++) {
        netcentral_result *top = find_top(graph, options("%s seed=%u", settings, seed),
                                          netcentral_result_rows(truth), budget);
        ck_assert_uint_le(netcentral_result_integer(top, "requests"), budget);
        add_run(&mean, top, truth, seeds);
    }
    return mean;
}

#endif
