/* Prints the table of one block, and its summaries. */
#ifndef BENCH_TOP_REPORT_H
#define BENCH_TOP_REPORT_H

#include "search.h"

/* Means over the seeds on one graph. */
typedef struct graph_scores {
    const subject *which;
    mean of[METHOD_COUNT][MEASURE_COUNT];
} graph_scores;

typedef struct block_scores {
    block setting;
    graph_scores *graphs;
    size_t graph_count;
    calibration rows[METHOD_COUNT];
} block_scores;

void print_block(const block_scores *scores);

#endif
