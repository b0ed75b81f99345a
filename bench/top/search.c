#include "search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* 2 / alpha for a 90% interval (Gneiting and Raftery, "Strictly proper scoring rules, prediction,
 * and estimation", 2007). */
#define MISS_PENALTY 20

const method methods[METHOD_COUNT] = {[ADAPTIVE] = {"adaptive", NULL},
                                      [TWO_STAGE] = {"two-stage", NULL},
                                      {"walk", NULL},
                                      {"Crawl-AI", crawl_ai},
                                      {"Crawl-GAI", crawl_gai},
                                      {"HighestDegree", highest_degree},
                                      {"strict-walk", strict_walk},
                                      {"relaxed-walk", relaxed_walk}};

const double bin_edges[BIN_COUNT + 1] = {0, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1};

void add_to_mean(mean *self, double value) {
    if (isnan(value))
        return;
    self->sum += value;
    self->count++;
}

double mean_of(mean self) {
    return self.count > 0 ? self.sum / self.count : NAN;
}

/* The true top list, which is short if fewer than k nodes can be reached. A listed node is right
 * if it has the least degree or more, so that a tie with the last one counts. */
typedef struct truth {
    uint64_t length, least_degree;
} truth;

static truth true_top(const view *shown, const block *setting) {
    const known_graph *known = shown->known;
    const uint64_t *nodes = netcentral_result_integers(known->ranking, "node");
    size_t rows = netcentral_result_rows(known->ranking);
    truth top = {0, 0};
    for (size_t row = 0; row < rows && top.length < setting->k; row++)
        if (!setting->only_reachable || shown->reached[nodes[row]])
            top = (truth){top.length + 1, known->degrees[nodes[row]]};
    return top;
}

static int falling(const void *a, const void *b) {
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x < y) - (x > y);
}

/* A baseline lists the k nodes that it scores highest. */
static double baseline_recall(const known_graph *known, const block *setting, baseline_fn *baseline,
                              uint64_t seed, truth top) {
    double *scores = allocate(known->node_count, sizeof *scores), right = 0;
    uint64_t *keys = allocate(known->node_count, sizeof *keys);
    size_t count = 0;
    baseline(known, setting->budget, seed, scores);
    for (uint64_t v = 0; v < known->node_count; v++)
        if (scores[v] > 0 && known->degrees[v] > 0)
            keys[count++] = (uint64_t)scores[v] << 32 | v;
    qsort(keys, count, sizeof *keys, falling);
    for (size_t j = 0; j < count && j < setting->k; j++)
        right += known->degrees[(uint32_t)keys[j]] >= top.least_degree;
    free(keys);
    free(scores);
    return right / (double)top.length;
}

/* NULL if the method cannot run with this access. */
static netcentral_result *run_sampler(const view *shown, const block *setting, const char *name,
                                      uint64_t seed) {
    netcentral_options *options = parse_options("");
    netcentral_sampler *sampler;
    netcentral_result *found;
    check(netcentral_options_set_text(ctx, options, "method", name));
    check(netcentral_options_set_integer(ctx, options, "seed", seed));
    if (!isnan(setting->recall))
        check(netcentral_options_set_real(ctx, options, "recall", setting->recall));
    check(netcentral_sampler_new(ctx, shown->graph, options, &sampler));
    if (shown->kind->from_start)
        check(netcentral_sampler_add_start(ctx, sampler, shown->start));
    netcentral_status status =
        netcentral_sampler_top_degree(ctx, sampler, setting->k, setting->budget, &found);
    if (status != NETCENTRAL_ERROR_UNSUPPORTED)
        check(status);
    netcentral_sampler_free(sampler);
    netcentral_options_free(options);
    return found;
}

static void add_row(calibration *rows, double probability, bool right) {
    size_t bin = 0;
    while (bin + 1 < BIN_COUNT && probability >= bin_edges[bin + 1])
        bin++;
    add_to_mean(&rows->stated[bin], probability);
    add_to_mean(&rows->observed[bin], right);
    add_to_mean(&rows->brier, (probability - right) * (probability - right));
}

static double score_rows(const netcentral_result *found, const known_graph *known, truth top,
                         calibration *rows) {
    const uint64_t *nodes = netcentral_result_integers(found, "node");
    const double *probabilities = netcentral_result_reals(found, "probability");
    double right_count = 0;
    for (size_t row = 0; row < netcentral_result_rows(found); row++) {
        bool right = known->degrees[nodes[row]] >= top.least_degree;
        right_count += right;
        if (probabilities && !isnan(probabilities[row]))
            add_row(rows, probabilities[row], right);
    }
    return right_count / (double)top.length;
}

static void score_summary(const netcentral_result *found, double recall,
                          mean measures[MEASURE_COUNT]) {
    double low = netcentral_result_real(found, "recall_low");
    double high = netcentral_result_real(found, "recall_high");
    double miss = fmax(fmax(low - recall, recall - high), 0);
    bool stopped = strcmp(netcentral_result_text(found, "stop"), "rule") == 0;
    double values[MEASURE_COUNT] = {
        [RECALL] = 100 * recall,
        [BIAS] = 100 * (netcentral_result_real(found, "recall_estimate") - recall),
        [COVERED] = 100 * (high >= low && miss < 1e-9),
        [WIDTH] = 100 * (high - low),
        [SCORE] = 100 * (high - low + MISS_PENALTY * miss),
        [STOPPED] = 100 * stopped,
        [STOPPED_RECALL] = stopped ? 100 * recall : NAN,
        [REQUESTS] = stopped ? (double)netcentral_result_integer(found, "requests") : NAN};
    for (size_t i = 0; i < MEASURE_COUNT; i++)
        add_to_mean(&measures[i], values[i]);
}

void score_search(const view *shown, const block *setting, const method *way, uint64_t seed,
                  mean measures[MEASURE_COUNT], calibration *rows) {
    if (setting->k > netcentral_result_rows(shown->known->ranking))
        return;
    truth top = true_top(shown, setting);
    if (way->baseline) {
        if (!shown->kind->from_start && !shown->kind->paged && isnan(setting->recall))
            add_to_mean(&measures[RECALL],
                        100 * baseline_recall(shown->known, setting, way->baseline, seed, top));
        return;
    }
    netcentral_result *found = run_sampler(shown, setting, way->name, seed);
    if (found)
        score_summary(found, score_rows(found, shown->known, top, rows), measures);
    netcentral_result_free(found);
}
