/* Measures top-degree methods on real and generated graphs.
 *
 *   recall DATA_FOLDER [k=100] [budget=1000] [seeds=30] [first_seed=1] [graphs=main]
 * [methods=adaptive,two-stage]
 *
 * `graphs` lists names or groups (main, more, model), and `methods` may be "all". A list is scored
 * by degree, so that a tie with the k-th node counts. The columns are means over the seeds: the
 * share found, the first-error index, the sum of degrees as a share of the true one, and for our
 * methods the recall estimate's bias, how often its interval held the truth, and that interval's
 * width. */
#include "trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct method {
    const char *name;
    baseline_fn *baseline;
} method;

static const method methods[] = {
    {"adaptive", NULL},           {"two-stage", NULL},           {"walk", NULL},
    {"Crawl-AI", crawl_ai},       {"Crawl-GAI", crawl_gai},      {"HighestDegree", highest_degree},
    {"strict-walk", strict_walk}, {"relaxed-walk", relaxed_walk}};

enum { METHOD_COUNT = sizeof methods / sizeof *methods };
enum { FOUND, FIRST_ERROR, DEGREE_SUM, BIAS, COVERED, WIDTH, MEASURE_COUNT };

typedef struct plan {
    uint64_t k, budget, seeds, first_seed;
    const char *graphs, *methods;
} plan;

typedef struct measures {
    double of[MEASURE_COUNT];
} measures;

static netcentral_result *run_sampler(netcentral_graph *graph, const char *name, uint64_t k,
                                      uint64_t budget, uint64_t seed) {
    netcentral_options *options = parse_options("");
    netcentral_sampler *sampler;
    netcentral_result *top;
    check(netcentral_options_set_text(ctx, options, "method", name));
    check(netcentral_options_set_integer(ctx, options, "seed", seed));
    check(netcentral_sampler_new(ctx, graph, options, &sampler));
    check(netcentral_sampler_top_degree(ctx, sampler, k, budget, &top));
    netcentral_sampler_free(sampler);
    netcentral_options_free(options);
    return top;
}

static known_graph learn(netcentral_graph *graph) {
    known_graph known = {
        graph, netcentral_graph_node_count(graph), NULL,
        run_sampler(graph, "exact", NETCENTRAL_UNLIMITED, NETCENTRAL_UNLIMITED, 1)};
    known.degrees = allocate(known.node_count, sizeof *known.degrees);
    const uint64_t *nodes = netcentral_result_integers(known.ranking, "node");
    const uint64_t *degrees = netcentral_result_integers(known.ranking, "degree");
    for (size_t row = 0; row < netcentral_result_rows(known.ranking); row++)
        known.degrees[nodes[row]] = degrees[row];
    return known;
}

static int falling(const void *a, const void *b) {
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x < y) - (x > y);
}

/* The true degrees of the k nodes that a baseline scores highest. */
static void run_baseline(const known_graph *known, baseline_fn *baseline, const plan *settings,
                         uint64_t seed, uint64_t *listed) {
    double *scores = allocate(known->node_count, sizeof *scores);
    uint64_t *keys = allocate(known->node_count, sizeof *keys);
    size_t count = 0;
    baseline(known, settings->budget, seed, scores);
    for (uint64_t v = 0; v < known->node_count; v++)
        if (scores[v] > 0 && known->degrees[v] > 0)
            keys[count++] = (uint64_t)scores[v] << 32 | v;
    qsort(keys, count, sizeof *keys, falling);
    for (size_t j = 0; j < count && j < settings->k; j++)
        listed[j] = known->degrees[(uint32_t)keys[j]];
    qsort(listed, settings->k, sizeof *listed, falling);
    free(keys);
    free(scores);
}

static measures measure(const known_graph *known, const method *way, const plan *settings,
                        uint64_t seed) {
    uint64_t k = settings->k, *listed = allocate(k, sizeof *listed);
    netcentral_result *top = NULL;
    if (way->baseline) {
        run_baseline(known, way->baseline, settings, seed, listed);
    } else {
        top = run_sampler(known->graph, way->name, k, settings->budget, seed);
        memcpy(listed, netcentral_result_integers(top, "degree"),
               netcentral_result_rows(top) * sizeof *listed);
    }
    const uint64_t *truth = netcentral_result_integers(known->ranking, "degree");
    double right = 0, sum = 0, true_sum = 0;
    size_t agreed = 0;
    for (size_t j = 0; j < k; j++) {
        right += listed[j] >= truth[k - 1];
        sum += (double)listed[j];
        true_sum += (double)truth[j];
        agreed += agreed == j && listed[j] == truth[j];
    }
    double found = right / (double)k, low = netcentral_result_real(top, "recall_low"),
           high = netcentral_result_real(top, "recall_high");
    measures got = {{100 * found, (double)agreed + 1, 100 * sum / true_sum,
                     100 * (netcentral_result_real(top, "recall_estimate") - found),
                     top ? 100.0 * (low - 1e-9 <= found && found <= high + 1e-9) : NAN,
                     100 * (high - low)}};
    netcentral_result_free(top);
    free(listed);
    return got;
}

static void add(measures *sum, measures part, double weight) {
    for (size_t i = 0; i < MEASURE_COUNT; i++)
        sum->of[i] += weight * part.of[i];
}

static void print_row(const char *graph, const char *name, measures row) {
    printf("%-21s%-14s", graph, name);
    for (size_t i = 0; i < MEASURE_COUNT && !isnan(row.of[i]); i++)
        printf("%12.1f", row.of[i]);
    putchar('\n');
    fflush(stdout);
}

static bool lists(const char *list, const char *name) {
    char haystack[1024], needle[64];
    snprintf(haystack, sizeof haystack, ",%s,", list);
    snprintf(needle, sizeof needle, ",%s,", name);
    return strcmp(list, "all") == 0 || strstr(haystack, needle);
}

static const char *argument(char **words, const char *key, const char *fallback) {
    size_t length = strlen(key);
    for (; *words; words++)
        if (strncmp(*words, key, length) == 0 && (*words)[length] == '=')
            return *words + length + 1;
    return fallback;
}

static uint64_t count_argument(char **words, const char *key, const char *fallback) {
    return strtoull(argument(words, key, fallback), NULL, 10);
}

static void run_subject(const subject *which, const char *folder, const plan *settings,
                        measures *totals) {
    known_graph known = learn(open_subject(which, folder));
    for (size_t m = 0; m < METHOD_COUNT && settings->k <= netcentral_result_rows(known.ranking);
         m++) {
        if (!lists(settings->methods, methods[m].name))
            continue;
        measures mean = {{0}};
        for (uint64_t i = 0; i < settings->seeds; i++)
            add(&mean, measure(&known, &methods[m], settings, settings->first_seed + i),
                1 / (double)settings->seeds);
        print_row(which->name, methods[m].name, mean);
        add(&totals[m], mean, 1);
    }
    netcentral_result_free(known.ranking);
    netcentral_graph_free(known.graph);
    free(known.degrees);
}

int main(int argc, char **argv) {
    plan settings = {
        count_argument(argv, "k", "100"),    count_argument(argv, "budget", "1000"),
        count_argument(argv, "seeds", "30"), count_argument(argv, "first_seed", "1"),
        argument(argv, "graphs", "main"),    argument(argv, "methods", "adaptive,two-stage")};
    if (argc < 2 || settings.k == 0) {
        fputs("usage: recall DATA_FOLDER [k=] [budget=] [seeds=] [first_seed=] [graphs=] "
              "[methods=]\n",
              stderr);
        return EXIT_FAILURE;
    }
    check(netcentral_context_new(&ctx));
    printf("%-21s%-14s%12s%12s%12s%12s%12s%12s\n", "graph", "method", "found %", "first error",
           "degrees %", "bias", "covered %", "width");
    measures totals[METHOD_COUNT] = {{{0}}};
    double graph_count = 0;
    for (const subject *which = subjects; which->name; which++) {
        if (!lists(settings.graphs, which->name) && !lists(settings.graphs, which->group))
            continue;
        run_subject(which, argv[1], &settings, totals);
        graph_count++;
    }
    for (size_t m = 0; m < METHOD_COUNT && graph_count > 1; m++) {
        measures mean = {{0}};
        add(&mean, totals[m], 1 / graph_count);
        if (lists(settings.methods, methods[m].name))
            print_row("mean", methods[m].name, mean);
    }
    netcentral_context_free(ctx);
    return EXIT_SUCCESS;
}
