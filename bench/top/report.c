#include "report.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const measure_names[MEASURE_COUNT] = {
    "recall", "bias", "covered", "width", "score", "stopped", "recall-then", "requests"};

/* One measure over several graphs, each of which counts once. */
typedef struct spread {
    mean plain, absolute;
    double least, most;
    const char *least_on, *most_on;
} spread;

static void add_to_spread(spread *self, double value, const char *graph) {
    if (isnan(value))
        return;
    if (!self->least_on || value < self->least) {
        self->least = value;
        self->least_on = graph;
    }
    if (!self->most_on || value > self->most) {
        self->most = value;
        self->most_on = graph;
    }
    add_to_mean(&self->plain, value);
    add_to_mean(&self->absolute, fabs(value));
}

/* Over all graphs if `family` is NULL. */
static spread spread_of(const block_scores *scores, const char *family, size_t m, size_t measure) {
    spread all = {0};
    for (const graph_scores *g = scores->graphs; g < scores->graphs + scores->graph_count; g++)
        if (!family || strcmp(family, g->which->family) == 0)
            add_to_spread(&all, mean_of(g->of[m][measure]), g->which->name);
    return all;
}

static size_t column_count(const block_scores *scores) {
    return isnan(scores->setting.recall) ? STOPPED : MEASURE_COUNT;
}

static void print_cell(double value) {
    if (isnan(value))
        printf("%12s", "-");
    else
        printf("%12.1f", value);
}

static void print_head(const block_scores *scores, const char *first, const char *last) {
    printf("\n%-21s%-14s", first, "method");
    for (size_t i = 0; i < column_count(scores); i++)
        printf("%12s", measure_names[i]);
    puts(last);
}

static void print_graph(const block_scores *scores, const graph_scores *graph) {
    for (size_t m = 0; m < METHOD_COUNT; m++) {
        if (graph->of[m][RECALL].count == 0)
            continue;
        printf("%-21s%-14s", graph->which->name, methods[m].name);
        for (size_t i = 0; i < column_count(scores); i++)
            print_cell(mean_of(graph->of[m][i]));
        putchar('\n');
    }
}

static void print_means(const block_scores *scores, const char *family) {
    for (size_t m = 0; m < METHOD_COUNT; m++) {
        double graph_count = spread_of(scores, family, m, RECALL).plain.count;
        if (graph_count == 0)
            continue;
        printf("%-21s%-14s", family ? family : "mean", methods[m].name);
        for (size_t i = 0; i < column_count(scores); i++)
            print_cell(mean_of(spread_of(scores, family, m, i).plain));
        print_cell(mean_of(spread_of(scores, family, m, BIAS).absolute));
        printf("%8.0f\n", graph_count);
    }
}

static void print_families(const block_scores *scores) {
    for (size_t g = 0; g < scores->graph_count; g++) {
        const char *family = scores->graphs[g].which->family;
        size_t first = 0;
        while (strcmp(scores->graphs[first].which->family, family) != 0)
            first++;
        if (first == g)
            print_means(scores, family);
    }
}

static void print_extremes(const block_scores *scores, size_t m) {
    const char *name = methods[m].name;
    spread recall = spread_of(scores, NULL, m, RECALL), bias = spread_of(scores, NULL, m, BIAS);
    spread covered = spread_of(scores, NULL, m, COVERED);
    spread stopped = spread_of(scores, NULL, m, STOPPED_RECALL);
    if (recall.least_on)
        printf("%s: recall from %.1f (%s) to %.1f (%s)\n", name, recall.least, recall.least_on,
               recall.most, recall.most_on);
    bool too_high = bias.most > -bias.least;
    if (bias.least_on)
        printf("%s: worst bias %.1f (%s), least covered %.1f (%s)\n", name,
               too_high ? bias.most : bias.least, too_high ? bias.most_on : bias.least_on,
               covered.least, covered.least_on);
    if (stopped.least_on)
        printf("%s: least recall when stopped %.1f (%s)\n", name, stopped.least, stopped.least_on);
}

static void print_shortfall(const block_scores *scores) {
    spread shortfall = {0};
    for (const graph_scores *g = scores->graphs; g < scores->graphs + scores->graph_count; g++)
        add_to_spread(&shortfall,
                      mean_of(g->of[TWO_STAGE][RECALL]) - mean_of(g->of[ADAPTIVE][RECALL]),
                      g->which->name);
    if (shortfall.most_on)
        printf("largest shortfall of adaptive against two-stage: %.1f (%s)\n", shortfall.most,
               shortfall.most_on);
}

static void print_calibration(const calibration *rows, const char *name) {
    if (rows->brier.count == 0)
        return;
    printf("\n%-21s%-14s%12s%12s%12s\n", "probability", "method", "rows", "stated", "observed");
    for (size_t bin = 0; bin < BIN_COUNT; bin++) {
        printf("%.2f-%-16.2f%-14s%12.0f", bin_edges[bin], bin_edges[bin + 1], name,
               rows->stated[bin].count);
        print_cell(100 * mean_of(rows->stated[bin]));
        print_cell(100 * mean_of(rows->observed[bin]));
        putchar('\n');
    }
    printf("%s: Brier score %.4f\n", name, mean_of(rows->brier));
}

void print_block(const block_scores *scores) {
    const block *setting = &scores->setting;
    printf("== access=%s k=%" PRIu64 " budget=%" PRIu64, setting->access->name, setting->k,
           setting->budget);
    if (!isnan(setting->recall))
        printf(" recall=%g", setting->recall);
    if (setting->access->from_start)
        printf(" against=%s", setting->only_reachable ? "reachable" : "graph");
    print_head(scores, "graph", "");
    for (size_t g = 0; g < scores->graph_count; g++)
        print_graph(scores, &scores->graphs[g]);
    if (scores->graph_count > 1) {
        print_head(scores, "family", "      |bias|  graphs");
        print_families(scores);
        print_means(scores, NULL);
        putchar('\n');
        for (size_t m = 0; m < METHOD_COUNT; m++)
            print_extremes(scores, m);
        print_shortfall(scores);
    }
    for (size_t m = 0; m < METHOD_COUNT; m++)
        print_calibration(&scores->rows[m], methods[m].name);
    putchar('\n');
}
