/* Runs one search and scores it against the known degrees. */
#ifndef BENCH_TOP_SEARCH_H
#define BENCH_TOP_SEARCH_H

#include "access.h"

typedef struct method {
    const char *name;
    baseline_fn *baseline; /* NULL for a method of the sampler */
} method;

enum { ADAPTIVE, TWO_STAGE, METHOD_COUNT = 8 };
extern const method methods[METHOD_COUNT];

/* What one table of the report holds fixed. */
typedef struct block {
    const access_kind *access;
    uint64_t k, budget;
    double recall;       /* the target of the stopping rule, or NaN */
    bool only_reachable; /* the true top k is that of the nodes that the start leads to */
} block;

/* In percent, except requests. The last two are of the runs that the rule stopped. */
enum { RECALL, BIAS, COVERED, WIDTH, SCORE, STOPPED, STOPPED_RECALL, REQUESTS, MEASURE_COUNT };

typedef struct mean {
    double sum, count;
} mean;

/* A NaN is left out, and the mean of nothing is NaN. */
void add_to_mean(mean *self, double value);
double mean_of(mean self);

enum { BIN_COUNT = 7 };
extern const double bin_edges[BIN_COUNT + 1];

/* Of the column "probability", over rows. */
typedef struct calibration {
    mean stated[BIN_COUNT], observed[BIN_COUNT], brier;
} calibration;

/* Adds one search to the means. It adds nothing if the method cannot run with this access, or the
 * graph has fewer than k nodes. */
void score_search(const view *shown, const block *setting, const method *way, uint64_t seed,
                  mean measures[MEASURE_COUNT], calibration *rows);

#endif
