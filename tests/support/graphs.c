#include "support/harness.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

typedef struct edge_arrays {
    uint64_t *sources, *targets;
    double *weights;
} edge_arrays;

static edge_arrays make_arrays(size_t count) {
    return (edge_arrays){keep(calloc(count + 1, sizeof(uint64_t)), free),
                         keep(calloc(count + 1, sizeof(uint64_t)), free),
                         keep(calloc(count + 1, sizeof(double)), free)};
}

static netcentral_graph *make_graph(uint64_t node_count, edge_arrays edges, size_t count,
                                    bool directed, bool weighted) {
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, node_count, edges.sources, edges.targets,
                                   weighted ? edges.weights : NULL, count,
                                   options("directed=%d in_lists=%d", directed, directed), &graph));
    return keep_graph(graph);
}

netcentral_graph *small_graph(uint64_t node_count, const char *edges, bool directed) {
    edge_arrays arrays = make_arrays(strlen(edges));
    size_t count = 0;
    char *end;
    for (const char *next = edges; next[strspn(next, " ")]; next = end, count++) {
        arrays.sources[count] = strtoull(next, &end, 10);
        ck_assert_int_eq(*end, '-');
        arrays.targets[count] = strtoull(end + 1, &end, 10);
        arrays.weights[count] = *end == ':' ? strtod(end + 1, &end) : 1;
    }
    return make_graph(node_count, arrays, count, directed, strchr(edges, ':') != NULL);
}

netcentral_graph *random_graph(uint64_t node_count, size_t edge_count, uint64_t flags,
                               uint64_t seed) {
    edge_arrays arrays = make_arrays(edge_count);
    nci_random random = nci_random_stream(seed, 0);
    uint64_t linked = node_count - node_count / 20;
    for (size_t i = 0; i < edge_count; i++) {
        double unit = nci_random_unit(&random);
        arrays.sources[i] = nci_random_below(&random, linked);
        arrays.targets[i] = (uint64_t)(unit * unit * unit * (double)linked);
        arrays.weights[i] = 0.1 + 3 * nci_random_unit(&random);
    }
    return make_graph(node_count, arrays, edge_count, flags & NETCENTRAL_DIRECTED,
                      flags & NETCENTRAL_WEIGHTED);
}
