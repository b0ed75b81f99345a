/* Features from each source, and the graph with the nodes that they add. */
#include "faults/scenario.h"

#include <math.h>
#include <string.h>

static const uint64_t nodes[] = {1, 2, 3, 5};
static const char *const classes[] = {"red", "blue", "red", "blue"};

static void count(netcentral_features *features) {
    CALL(netcentral_features_info, ctx, features, &out.result);
}

static void from_arrays(const scenario *self) {
    static const char *const names[] = {"1", "new"};
    static const uint64_t offsets[] = {0, 1, 3};
    static const uint32_t indices[] = {1, 1, 0}, beyond[] = {1, 1, 2};
    static const double values[] = {1700000001, 0, 1700000002, NAN};
    netcentral_graph *graph = graph_of(self);
    CALL(netcentral_features_from_dense, ctx, OPTIONAL(graph), OPTIONAL(nodes), NULL, values, 8, 2,
         2, &out.features);
    count(out.features);
    CALL(netcentral_features_from_sparse, ctx, ALWAYS(graph), NULL, OPTIONAL(names), offsets,
         OR_BAD(indices, beyond), values, OR_BAD(8, 2), 2, 2, &out.features);
    netcentral_features *features = out.features;
    graph = netcentral_features_graph(features);
    CALL(netcentral_graph_load, ctx, graph, &out.graph);
    CALL(netcentral_classifier_new, ctx, graph, NULL, &out.classifier);
    netcentral_classifier *classifier = out.classifier;
    CALL(netcentral_classifier_set_features, ctx, classifier, OPTIONAL(features));
}

static void from_file(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "node_features");
    CALL(netcentral_features_read, ctx, ALWAYS(graph), seed_path(self), settings, &out.features);
    count(out.features);
}

static void from_tables(const scenario *self) {
    static const char *const keys[] = {"class", NULL};
    netcentral_graph *graph = graph_of(self);
    CALL(netcentral_features_from_attributes, ctx, graph, keys, NULL, &out.features);
    count(out.features);
    CALL(netcentral_nodes_from_arrays, ctx, nodes, ALWAYS(((const double[]){4, 3, 2, 1})), 4,
         &out.result);
    const netcentral_result *table = out.result;
    CALL(netcentral_features_from_table, ctx, ALWAYS(graph), table, NULL, &out.features);
    count(out.features);
}

static void in_a_job(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    CALL(netcentral_labels_from_arrays, ctx, nodes, classes, 4, &out.result);
    const netcentral_input inputs[] = {{"labels", NULL, out.result},
                                       {"truth", NULL, out.result},
                                       {"features", seed_path(self), NULL},
                                       {0}};
    const netcentral_options *chosen = options("%s", self->settings);
    CALL(netcentral_run, ctx, "classify", ALWAYS(graph), ALWAYS(inputs), chosen, &out.result);
}

const scenario feature_scenarios[] = {
    {from_arrays, "", MEMORY, DIRECTED},
    {from_arrays, "", STORE},
    {from_arrays, "", PLAIN, WEIGHTED},
    {from_file, "", .subject = "features/categories.csv"},
    {from_file, "", .subject = "features/dense.npy"},
    {from_file, "", .subject = "features/sparse.npz"},
    {from_tables, "", PAGED},
    {in_a_job, "tolerance=1e-2", .subject = "features/categories.csv"},
    {0},
};
