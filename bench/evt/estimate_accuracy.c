/* The errors of netcentral_sampler_estimate and the coverage of its intervals, on backends that
 * hide more and more of a graph.
 *
 *     estimate_accuracy SHARE SEEDS GRAPH...
 *
 * Each run has requests for SHARE of the nodes. The exit status is 1 if, on an undirected graph
 * with a hidden count and at least 5%, the median error of the mean degree is above 5% or that of
 * the node count above 15%. */
#include <netcentral/io.h>
#include <netcentral/netcentral.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NODES, MEAN_DEGREE, TAIL_INDEX, ASSORTATIVITY, QUANTITIES, MOST_SEEDS = 1000 };
static const char *const names[QUANTITIES] = {"nodes", "mean_degree", "tail_index",
                                              "assortativity"};

typedef struct disguise {
    const char *name;
    uint64_t stride;          /* only every such id is a node */
    size_t draws_per_request; /* 0 if the count is told */
    bool start_only;
} disguise;

static const disguise disguises[] = {
    {"count known", 1, 0, false},
    {"count hidden", 1, SIZE_MAX, false},
    {"... one draw a request", 1, 1, false},
    {"half the ids dead", 2, 0, false},
    {"start node only", 1, 0, true},
};

typedef struct served {
    netcentral_graph *graph;
    const disguise *as;
} served;

static netcentral_context *ctx;

static void check(netcentral_status status) {
    if (status == NETCENTRAL_OK)
        return;
    fprintf(stderr, "%s\n", netcentral_context_message(ctx));
    exit(2);
}

static netcentral_result *row_of(netcentral_graph *graph, uint64_t node, int32_t direction) {
    netcentral_result *row;
    check(netcentral_graph_neighbors(ctx, graph, node, direction, &row));
    return row;
}

static netcentral_status serve_degree(void *user, uint64_t node, int32_t direction,
                                      netcentral_reply *reply) {
    const served *s = user;
    if (node % s->as->stride)
        return netcentral_reply_gone(reply, node);
    netcentral_result *row = row_of(s->graph, node / s->as->stride, direction);
    size_t degree = netcentral_result_rows(row);
    netcentral_result_free(row);
    return netcentral_reply_degree(reply, node, degree);
}

static netcentral_status serve_neighbors(void *user, uint64_t node, int32_t direction,
                                         uint64_t cursor, netcentral_reply *reply) {
    (void)cursor;
    const served *s = user;
    if (node % s->as->stride)
        return netcentral_reply_gone(reply, node);
    netcentral_result *row = row_of(s->graph, node / s->as->stride, direction);
    const uint64_t *neighbors = netcentral_result_integers(row, "node");
    netcentral_status status = netcentral_reply_neighbors(reply, node, NULL, NULL, 0);
    for (size_t i = 0; i < netcentral_result_rows(row) && !status; i++)
        status = netcentral_reply_neighbors(reply, node, &(uint64_t){neighbors[i] * s->as->stride},
                                            NULL, 1);
    netcentral_result_free(row);
    return status;
}

static uint64_t next_below(uint64_t *state, uint64_t bound) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (*state >> 32) * bound >> 32;
}

static netcentral_status serve_random(void *user, uint64_t seed, size_t wanted,
                                      netcentral_reply *reply) {
    const served *s = user;
    uint64_t count = netcentral_graph_node_count(s->graph);
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; i < wanted && i < s->as->draws_per_request && !status; i++)
        status = netcentral_reply_node(reply, next_below(&seed, count));
    return status;
}

static netcentral_graph *serve(served *s) {
    uint64_t kept = NETCENTRAL_DIRECTED | NETCENTRAL_IN_DEGREES | NETCENTRAL_IN_NEIGHBORS;
    netcentral_backend backend = {.size = sizeof backend,
                                  .flags = netcentral_graph_flags(s->graph) & kept,
                                  .degree = serve_degree,
                                  .neighbors = serve_neighbors};
    if (s->as->draws_per_request)
        backend.random_nodes = serve_random;
    else if (!s->as->start_only)
        backend.node_count = netcentral_graph_node_count(s->graph) * s->as->stride;
    netcentral_graph *graph;
    check(netcentral_graph_from_backend(ctx, &backend, s, NULL, &graph));
    return graph;
}

typedef struct figures {
    double value[QUANTITIES], low[QUANTITIES], high[QUANTITIES];
} figures;

static figures estimate(netcentral_graph *graph, uint64_t requests, uint64_t seed,
                        const uint64_t *start) {
    netcentral_options *options;
    netcentral_sampler *sampler;
    netcentral_result *result;
    check(netcentral_options_new(ctx, &options));
    check(netcentral_options_set_integer(ctx, options, "seed", seed));
    check(netcentral_sampler_new(ctx, graph, options, &sampler));
    if (start)
        check(netcentral_sampler_add_start(ctx, sampler, *start));
    check(netcentral_sampler_estimate(ctx, sampler, requests, NULL, &result));

    figures found = {{NAN, NAN, NAN, NAN}, {NAN, NAN, NAN, NAN}, {NAN, NAN, NAN, NAN}};
    for (size_t row = 0; row < netcentral_result_rows(result); row++)
        for (int q = 0; q < QUANTITIES; q++)
            if (strcmp(netcentral_result_texts(result, "quantity")[row], names[q]) == 0) {
                found.value[q] = netcentral_result_reals(result, "value")[row];
                found.low[q] = netcentral_result_reals(result, "low")[row];
                found.high[q] = netcentral_result_reals(result, "high")[row];
            }
    netcentral_result_free(result);
    netcentral_sampler_free(sampler);
    netcentral_options_free(options);
    return found;
}

/* The graph of all that can be reached from a node, along and against arcs. */
static netcentral_graph *component_of(netcentral_graph *graph, uint64_t start) {
    netcentral_result *info;
    check(netcentral_graph_info(ctx, graph, NULL, &info));
    size_t nodes = netcentral_graph_node_count(graph), count = 1, edges = 0;
    size_t most = 2 * netcentral_result_integer(info, "edges");
    bool directed = netcentral_graph_flags(graph) & NETCENTRAL_DIRECTED;
    uint64_t *queue = calloc(2 * nodes + 2 * most, sizeof *queue);
    if (!queue)
        exit(2);
    uint64_t *met = queue + nodes, *sources = met + nodes, *targets = sources + most;
    queue[0] = start;
    met[start] = 1;
    for (size_t next = 0; next < count; next++)
        for (int32_t direction = 0; direction <= directed; direction++) {
            netcentral_result *row = row_of(graph, queue[next], direction);
            const uint64_t *neighbors = netcentral_result_integers(row, "node");
            for (size_t i = 0; i < netcentral_result_rows(row); i++) {
                if (!met[neighbors[i]]++)
                    queue[count++] = neighbors[i];
                if (direction == NETCENTRAL_OUT) {
                    sources[edges] = queue[next];
                    targets[edges++] = neighbors[i];
                }
            }
            netcentral_result_free(row);
        }
    netcentral_options *options;
    netcentral_graph *component;
    check(netcentral_options_new(ctx, &options));
    check(netcentral_options_set_integer(ctx, options, "directed", directed));
    check(netcentral_options_set_integer(ctx, options, "in_lists", directed));
    check(netcentral_graph_from_edges(ctx, 0, sources, targets, NULL, edges, options, &component));
    netcentral_options_free(options);
    netcentral_result_free(info);
    free(queue);
    return component;
}

static netcentral_graph *component_of_largest_hub(netcentral_graph *graph) {
    netcentral_sampler *sampler;
    netcentral_result *top;
    check(netcentral_sampler_new(ctx, graph, NULL, &sampler));
    check(netcentral_sampler_top_degree(ctx, sampler, 1, NETCENTRAL_UNLIMITED, &top));
    netcentral_graph *component = component_of(graph, netcentral_result_integers(top, "node")[0]);
    netcentral_result_free(top);
    netcentral_sampler_free(sampler);
    return component;
}

static int compare(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Prints one line, and returns whether the goals are met. A missing figure is a miss. */
static bool measure(netcentral_graph *graph, const disguise *as, uint64_t requests, size_t seeds) {
    static double errors[QUANTITIES][MOST_SEEDS];
    served s = {graph, as};
    netcentral_graph *hidden = serve(&s);
    figures truth = estimate(graph, NETCENTRAL_UNLIMITED, 1, NULL);
    double covered[QUANTITIES] = {0}, medians[QUANTITIES];
    uint64_t state = 1;
    for (size_t seed = 0; seed < seeds; seed++) {
        uint64_t start = next_below(&state, netcentral_graph_node_count(graph));
        figures run = estimate(hidden, requests, seed + 1, as->start_only ? &start : NULL);
        for (int q = 0; q < QUANTITIES; q++) {
            double error = fabs(run.value[q] - truth.value[q]);
            errors[q][seed] = isnan(error) ? INFINITY : error;
            covered[q] += run.low[q] <= truth.value[q] && truth.value[q] <= run.high[q];
        }
    }
    printf("  %-23s", as->name);
    for (int q = 0; q < QUANTITIES; q++) {
        qsort(errors[q], seeds, sizeof(double), compare);
        medians[q] = (errors[q][seeds / 2] + errors[q][(seeds - 1) / 2]) / 2;
        medians[q] *= q <= MEAN_DEGREE ? 100 / truth.value[q] : 1;
        printf(q <= MEAN_DEGREE ? "  %6.1f%% (%3.0f)" : "  %7.3f (%3.0f)", medians[q],
               100 * covered[q] / (double)seeds);
    }
    printf("\n");
    netcentral_graph_free(hidden);
    return medians[MEAN_DEGREE] <= 5 && medians[NODES] <= 15;
}

int main(int argc, char **argv) {
    double share = argc > 3 ? strtod(argv[1], NULL) : 0;
    size_t seeds = argc > 3 ? strtoul(argv[2], NULL, 10) : 0;
    if (!(share > 0 && share <= 100) || seeds == 0 || seeds > MOST_SEEDS) {
        fprintf(stderr, "usage: %s SHARE SEEDS GRAPH...\n", argv[0]);
        return 2;
    }
    check(netcentral_context_new(&ctx));
    printf("median error (percent of runs covered) of nodes, mean degree, tail index, "
           "assortativity\n");
    bool met = true;
    for (int i = 3; i < argc; i++) {
        netcentral_options *options;
        netcentral_graph *file, *graph;
        check(netcentral_options_new(ctx, &options));
        check(netcentral_options_set_integer(ctx, options, "in_lists", 1));
        check(netcentral_graph_open(ctx, argv[i], options, &file));
        check(netcentral_graph_load(ctx, file, &graph));
        netcentral_graph *component = component_of_largest_hub(graph);
        bool directed = netcentral_graph_flags(graph) & NETCENTRAL_DIRECTED;
        uint64_t requests = (uint64_t)(share * (double)netcentral_graph_node_count(graph));
        const char *slash = strrchr(argv[i], '/');
        printf("%s, %s, %llu requests\n", slash ? slash + 1 : argv[i],
               directed ? "directed" : "undirected", (unsigned long long)requests);
        for (size_t d = 0; d < sizeof disguises / sizeof *disguises; d++) {
            const disguise *as = &disguises[d];
            bool good = measure(as->start_only ? component : graph, as, requests, seeds);
            met &= good || directed || !as->draws_per_request || share < 0.05;
            fflush(stdout);
        }
        netcentral_graph_free(component);
        netcentral_graph_free(graph);
        netcentral_graph_free(file);
        netcentral_options_free(options);
    }
    netcentral_context_free(ctx);
    return !met;
}
