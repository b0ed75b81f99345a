/* The files that come beside a graph or in place of one: labels, lists of nodes, results, names,
 * features and degrees. */
#include "fuzz.h"

#include <netcentral/derive.h>
#include <netcentral/estimate.h>
#include <netcentral/features.h>
#include <netcentral/io.h>
#include <netcentral/labels.h>
#include <netcentral/nodes.h>
#include <netcentral/save.h>

#include <stdlib.h>
#include <string.h>

/* Graphs of each kind that a node can be looked up in: numbered, named, labelled, two-sided. */
static const char *const graphs[] = {"0 1\n1 2\n2 3\n", "a b\nb 1\n1 0\n2 a\n",
                                     "*Vertices 3\n1 \"a\"\n2 \"b c\"\n3 \"a\"\n*Edges\n1 2\n",
                                     "% bip unweighted\n1 1\n2 1\n0 2\n"};

/* The size's low part picks the settings, so another part of it picks the graph. */
static netcentral_graph *small_graph(netcentral_context *ctx, size_t size) {
    const char *text = graphs[size / 16 % FUZZ_COUNT(graphs)];
    netcentral_graph *graph;
    if (netcentral_graph_parse(ctx, text, strlen(text), NULL, &graph) != NETCENTRAL_OK)
        abort();
    return graph;
}

static void check_nodes(netcentral_context *ctx, netcentral_graph *graph, netcentral_result *rows) {
    const uint64_t *nodes = netcentral_result_integers(rows, "node");
    for (size_t i = 0; i < netcentral_result_rows(rows); i++)
        fuzz_require(ctx, nodes[i] < netcentral_graph_node_count(graph), "a node out of range");
    netcentral_result_free(rows);
}

void fuzz_labels(netcentral_context *ctx, const char *target, const char *bytes, size_t size) {
    static const char *const settings[] = {"",
                                           "skip_unknown=true",
                                           "skip_unknown=true missing_class=-1",
                                           "label_format=blocks",
                                           "label_format=from-1 merge_lookalikes=true",
                                           "label_by=label",
                                           "node_column=2 class_column=1",
                                           "label_side=right"};
    netcentral_options *options = fuzz_options(ctx, settings, FUZZ_COUNT(settings), size);
    netcentral_graph *graph = small_graph(ctx, size);
    netcentral_result *labels;
    const char *path = fuzz_file(target, bytes, size);
    if (fuzz_ok(ctx, netcentral_labels_read(ctx, graph, path, options, &labels)))
        check_nodes(ctx, graph, labels);
    netcentral_graph_free(graph);
    netcentral_options_free(options);
}

void fuzz_nodes(netcentral_context *ctx, const char *target, const char *bytes, size_t size) {
    static const char *const settings[] = {"", "", "node_column=2"};
    netcentral_options *options = fuzz_options(ctx, settings, FUZZ_COUNT(settings), size);
    netcentral_graph *graph = small_graph(ctx, size);
    netcentral_result *nodes;
    const char *path = fuzz_file(target, bytes, size);
    if (fuzz_ok(ctx, netcentral_nodes_read(ctx, graph, path, options, &nodes)))
        check_nodes(ctx, graph, nodes);
    fuzz_ok(ctx, netcentral_nodes_read(ctx, NULL, path, options, &nodes));
    netcentral_result_free(nodes);
    netcentral_graph_free(graph);
    netcentral_options_free(options);
}

void fuzz_annotations(netcentral_context *ctx, const char *target, const char *bytes, size_t size) {
    netcentral_graph *graph = small_graph(ctx, size), *annotated;
    const char *path = fuzz_file(target, bytes, size);
    if (fuzz_ok(ctx, netcentral_graph_annotate_from_file(ctx, graph, path, NULL, &annotated)))
        fuzz_use_graph(ctx, annotated, true);
    netcentral_graph_free(graph);
}

void fuzz_names(netcentral_context *ctx, const char *target, const char *bytes, size_t size) {
    static const char *const settings[] = {"", "names_from=0", "names_from=1"};
    netcentral_options *options = fuzz_options(ctx, settings, FUZZ_COUNT(settings), size);
    const char *text = graphs[size / 16 % FUZZ_COUNT(graphs)];
    netcentral_graph *graph;
    fuzz_ok(ctx,
            netcentral_options_set_text(ctx, options, "names", fuzz_file(target, bytes, size)));
    if (fuzz_ok(ctx, netcentral_graph_parse(ctx, text, strlen(text), options, &graph)))
        fuzz_use_graph(ctx, graph, true);
    netcentral_options_free(options);
}

static void read_node_features(netcentral_context *ctx, const char *path, size_t size) {
    static const char *const settings[] = {"", "", "feature_node_column=2 feature_categories=1",
                                           "feature_first_node=1"};
    netcentral_options *options = fuzz_options(ctx, settings, FUZZ_COUNT(settings), size);
    netcentral_graph *graph = small_graph(ctx, size);
    netcentral_features *features;
    if (fuzz_ok(ctx, netcentral_features_read(ctx, graph, path, options, &features)))
        fuzz_use_graph(ctx, netcentral_graph_retain(netcentral_features_graph(features)), true);
    netcentral_features_free(features);
    netcentral_graph_free(graph);
    netcentral_options_free(options);
}

void fuzz_features(netcentral_context *ctx, const char *target, const char *bytes, size_t size) {
    static const char *const settings[] = {"k=2", "k=2", "k=1 class_column=1",
                                           "k=1 node_column=1 ignore_columns=2,x",
                                           "k=1 node_column=none class_column=none"};
    netcentral_options *options = fuzz_options(ctx, settings, FUZZ_COUNT(settings), size);
    netcentral_graph *graph;
    const char *path = fuzz_file(target, bytes, size);
    if (fuzz_ok(ctx, netcentral_graph_from_feature_file(ctx, path, options, &graph, NULL)))
        fuzz_use_graph(ctx, graph, true);
    netcentral_options_free(options);
    read_node_features(ctx, path, size);
}

void fuzz_degrees(netcentral_context *ctx, const char *target, const char *bytes, size_t size) {
    static const char *const settings[] = {"", "", "", "degree_column=2",
                                           "degree_column=1 count_column=2"};
    netcentral_options *options = fuzz_options(ctx, settings, FUZZ_COUNT(settings), size);
    netcentral_result *rows;
    if (fuzz_ok(ctx,
                netcentral_degrees_read(ctx, fuzz_file(target, bytes, size), options, &rows))) {
        const double *degrees = netcentral_result_reals(rows, "degree");
        for (size_t i = 0; i < netcentral_result_rows(rows); i++)
            fuzz_require(ctx, degrees[i] >= 0 && (i == 0 || degrees[i] < degrees[i - 1]),
                         "degrees that do not fall");
        netcentral_result_free(rows);
    }
    netcentral_options_free(options);
}
