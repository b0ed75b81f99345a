/* Options, and making and reading graphs without files. */
#include "faults/scenario.h"

#include "base/random.h"
#include "support/harness.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void set_options(const scenario *self) {
    CALL(netcentral_options_new, ctx, &out.options);
    netcentral_options *made = out.options;
    CALL(netcentral_options_set_text, ctx, made, "method", "push");
    CALL(netcentral_options_set_text, ctx, made, "method", "exact");
    CALL(netcentral_options_set_integer, ctx, made, "seed", ANY(7));
    CALL(netcentral_options_set_real, ctx, made, "damping", 0.625);
    CALL(netcentral_options_check, ctx, OR_BAD(self->subject, "no table"), OPTIONAL(made));
    for (size_t i = 0; netcentral_options_key(made, i); i++)
        answer_text(netcentral_options_get(made, netcentral_options_key(made, i)));
    CALL(netcentral_options_describe, ctx, OPTIONAL(OR_BAD("csr", "no table")), &out.result);
}

static const double weights[] = {0.5, 2, 1.25, 3, 1e-30};

static void from_edges(const scenario *self) {
    static const uint64_t sources[] = {0, 1, 2, 2, 0}, targets[] = {1, 2, 2, 3, 1};
    const netcentral_options *settings = settings_of(self, "edges");
    CALL(netcentral_graph_from_edges, ctx, OR_BAD(5, OR_BAD(3, UINT64_MAX)), sources, targets,
         OPTIONAL(weights), 5, settings, &out.graph);
}

static void from_numbers(const scenario *self) {
    size_t count = 4 * node_count_of(self);
    uint64_t *ends = keep(malloc(2 * count * sizeof *ends), free);
    nci_random random = nci_random_stream(1, 0);
    for (size_t i = 0; i < 2 * count; i++)
        ends[i] = nci_random_below(&random, node_count_of(self)) << (self->flags ? 40 : 1);
    const netcentral_options *settings = settings_of(self, "edges");
    CALL(netcentral_graph_from_edges, ctx, 0, ends, ends + count, NULL, count, settings,
         &out.graph);
}

static void from_names(const scenario *self) {
    static const char *const sources[] = {"7", "b", "c", "c", "7"};
    static const char *const targets[] = {"1", "c", "c", "d", "b"};
    static const char *const bad_names[] = {"a", "b", NULL, "c", "a"};
    const netcentral_options *settings = settings_of(self, "edges");
    CALL(netcentral_graph_from_named_edges, ctx, OR_BAD(sources, bad_names),
         OR_BAD(targets, bad_names), OPTIONAL(weights), 5, settings, &out.graph);
}

static void from_csr(const scenario *self) {
    static const uint64_t offsets[] = {0, 1, 3, 4}, bad_offsets[] = {0, 3, 1, 4};
    static const uint32_t targets[] = {1, 0, 2, 1}, bad_targets[] = {1, 0, 3, 1};
    static const double both_ways[] = {1, 1, 2.5, 2.5};
    const netcentral_options *settings = settings_of(self, "csr");
    CALL(netcentral_graph_from_csr, ctx, OR_BAD(3, UINT64_MAX), OR_BAD(offsets, bad_offsets),
         OR_BAD(targets, bad_targets), OPTIONAL(both_ways), settings, &out.graph);
}

static void release(void *source) {
    netcentral_graph_free(source);
}

/* A release that is missed shows as a leak, and one too many as a use after free. */
static void from_backend(const scenario *self) {
    netcentral_graph *source = graph_in_memory(self);
    netcentral_backend backend = backend_for(source, self->holder), sizeless = backend;
    sizeless.size = 0;
    CALL(netcentral_graph_from_backend, ctx, OR_BAD(&backend, &sizeless),
         ALWAYS(netcentral_graph_retain(source)), ALWAYS(release), &out.graph);
}

static void load(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    CALL(netcentral_graph_load, ctx, graph, &out.graph);
}

static void info(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "info");
    CALL(netcentral_graph_info, ctx, graph, settings, &out.result);
}

static void look_up(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    uint64_t beyond = node_count_of(self), node = 0;
    const char *text = NULL;
    CALL(netcentral_graph_neighbors, ctx, graph, OR_BAD(0, OR_BAD(beyond, UINT64_MAX)),
         OR_BAD(NETCENTRAL_IN, OR_BAD(2, -1)), &out.result);
    CALL(netcentral_graph_node_name, ctx, graph, OR_BAD(3, beyond), &text);
    answer_text(text);
    CALL(netcentral_graph_find_node, ctx, graph, OR_BAD(self->subject, OR_BAD("", "24")), &node);
    REQUIRE(node == 3);
    CALL(netcentral_graph_attribute_key, ctx, graph, ANY(0), &text);
    answer_text(text);
    if (text) {
        CALL(netcentral_graph_attribute, ctx, graph, OR_BAD(1, beyond), "class", &text);
        answer_text(text);
    }
}

static void generate(const scenario *self) {
    char text[128];
    snprintf(text, sizeof text, "nodes=%" PRIu64 " %s", node_count_of(self), self->settings);
    const netcentral_options *settings = options_of(text, "generate");
    CALL(netcentral_graph_generate, ctx, OR_BAD(self->subject, "no model"), settings, &out.graph);
}

static void from_features(const scenario *self) {
    enum { COLUMNS = 3 };
    size_t rows = node_count_of(self);
    float *features = keep(malloc(rows * COLUMNS * sizeof *features), free);
    float *bad_features = keep(calloc(rows * COLUMNS, sizeof *features), free);
    nci_random random = nci_random_stream(1, 0);
    for (size_t i = 0; i < rows * COLUMNS; i++)
        features[i] = (float)nci_random_unit(&random);
    bad_features[4] = NAN;
    const netcentral_options *settings = settings_of(self, "knn");
    CALL(netcentral_graph_from_features, ctx, OR_BAD(features, bad_features),
         OR_BAD(rows, SIZE_MAX), OR_BAD(COLUMNS, OR_BAD(0, SIZE_MAX)), settings, &out.graph,
         OPTIONAL(&out.result));
}

static void project(const scenario *self) {
    size_t count = 3 * node_count_of(self);
    uint64_t *ends = keep(malloc(2 * count * sizeof *ends), free);
    nci_random random = nci_random_stream(1, 0);
    for (size_t i = 0; i < 2 * count; i++)
        ends[i] = nci_random_below(&random, node_count_of(self));
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, 0, ends, ends + count, NULL, count,
                                   options("bipartite=1 directed=%d", self->flags != 0), &graph));
    keep_graph(graph);
    const netcentral_options *settings = settings_of(self, "project");
    CALL(netcentral_graph_project, ctx, graph, settings, &out.graph, OPTIONAL(&out.result));
}

const scenario graph_scenarios[] = {
    {set_options, "", .subject = "pagerank"},
    {from_edges, ""},
    {from_edges, "directed=1 in_lists=1"},
    {from_numbers, ""},
    {from_numbers, "bipartite=1", .flags = 1},
    {from_numbers, "directed=1", .nodes = 40000},
    {from_names, ""},
    {from_names, "bipartite=1 directed=1"},
    {from_csr, ""},
    {from_csr, "directed=1 in_lists=1"},
    {from_backend, "", PLAIN},
    {from_backend, "", LENT, BOTH},
    {load, "", BVGRAPH, BOTH},
    {load, "", PAGED, BOTH},
    {load, "", SCANNED, WEIGHTED},
    {load, "", CONCURRENT, .nodes = 8500},
    {info, "verify=1", STORE, BOTH},
    {info, "verify=1", BVGRAPH, BOTH},
    {info, "verify=1", LENT},
    {info, "", PAGED},
    {info, "verify=1", STORE, BOTH, .nodes = 40000},
    {info, "verify=1", BVGRAPH, DIRECTED, .nodes = 40000},
    {look_up, "", MEMORY, BOTH, "3"},
    {look_up, "", STORE, BOTH, "3"},
    {look_up, "", BVGRAPH, BOTH, "3"},
    {look_up, "", PAGED, BOTH, "n3"},
    {generate, "mean_degree=4 shuffle=1", .subject = "pa"},
    {generate, "mean_degree=3 xi=0.5 directed=1 in_lists=1", .subject = "cm"},
    {generate, "classes=2 p_in=0.5,0.25 p_out=0.1", .subject = "sbm"},
    {generate, "class_sizes=2,1 mean_degree=4 mixing=0.2 xi=0.4", .subject = "sbm"},
    {generate, "classes=2 mean_degree=4", .subject = "cpa"},
    {generate, "mean_degree=4", .subject = "ws"},
    {generate, "mean_degree=16 shuffle=1", .subject = "pa", .nodes = 10000},
    {generate, "classes=4 mean_degree=4 mixing=0.2 xi=0.4", .subject = "sbm", .nodes = 5000},
    {generate, "classes=4 p_in=0.002 p_out=0.0001", .subject = "sbm", .nodes = 10000},
    {generate, "mean_degree=4", .subject = "ws", .nodes = 8500},
    {from_features, "k=3 method=exact standardize=1"},
    {from_features, "k=3 method=descent metric=cosine weights=rbf"},
    {from_features, "k=5 method=exact", .nodes = 1500},
    {from_features, "k=5 method=descent", .nodes = 1500},
    {project, "min_degree=2 drop_isolated=1"},
    {project, "side=right", .flags = DIRECTED},
    {project, "", .nodes = 5000},
    {0},
};
