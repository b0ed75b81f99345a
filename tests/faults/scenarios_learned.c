/* The learned method, and what a calibrated classification gives. */
#include "faults/scenario.h"
#include "support/harness.h"

#include <math.h>
#include <string.h>

enum { LABELS = 12, MOST_NODES = 200, WIDE = 70 };
static const uint64_t nodes[LABELS] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
static const uint64_t beyond[] = {1, 2, UINT32_MAX};
static const char *const classes[LABELS] = {"red", "blue", "red", "blue", "red",  "blue",
                                            "red", "blue", "red", "blue", "blue", "blue"};

static void free_features(void *features) {
    netcentral_features_free(features);
}

static void free_classifier(void *classifier) {
    netcentral_classifier_free(classifier);
}

/* Odd and even nodes differ. Wide rows have two entries each, and are kept sparse. */
static netcentral_features *features_of(const scenario *self, netcentral_graph *graph) {
    static float values[MOST_NODES * WIDE];
    size_t rows = node_count_of(self), columns = strcmp(self->subject, "wide") ? 3 : WIDE;
    REQUIRE(rows <= MOST_NODES);
    memset(values, 0, rows * columns * sizeof *values);
    for (size_t v = 0; v < rows; v++) {
        values[v * columns + v % 2] = 1 + (float)(v % 3);
        values[v * columns + 2 + v % (columns - 2)] = v == 4 ? NAN : (float)v + 1;
    }
    netcentral_features *features;
    OK(netcentral_features_from_dense(ctx, graph, NULL, NULL, values, sizeof *values, rows, columns,
                                      &features));
    return keep(features, free_features);
}

/* scenarios_label.c has the faults of these calls, and a learned run for each would be slow. */
static netcentral_classifier *taught(const scenario *self, netcentral_graph *graph, size_t labels) {
    netcentral_classifier *classifier;
    OK(netcentral_classifier_new(ctx, graph, options("%s", self->settings), &classifier));
    keep(classifier, free_classifier);
    OK(netcentral_classifier_add_labels(ctx, classifier, nodes, classes, labels));
    return classifier;
}

static void classify_fully(netcentral_classifier *classifier) {
    do
        STEP(netcentral_classifier_classify, ctx, classifier, NETCENTRAL_UNLIMITED, &out.result);
    while (!strcmp(netcentral_result_text(out.result, "stop"), "cancelled"));
    answer_column(out.result, "class");
}

static void with_features(const scenario *self) {
    static const double weights[] = {1, 2, 0.5}, negative[] = {1, -1, 1};
    netcentral_graph *graph = graph_of(self);
    netcentral_features *features = features_of(self, graph);
    netcentral_classifier *classifier = taught(self, graph, 4);
    OK(netcentral_classifier_set_features(ctx, classifier, features));
    if (self->flags & WEIGHTED)
        OK(netcentral_classifier_set_priors(ctx, classifier, classes, weights, 2));
    classify_fully(classifier);
    STEP(netcentral_classifier_predict_with_features, ctx, classifier, OR_BAD(nodes, beyond),
         OPTIONAL(OR_BAD(weights, negative)), 3, features, OR_BAD(1, SIZE_MAX), &out.result);
    answer_column(out.result, "class");
}

static void calibrated(const scenario *self) {
    netcentral_classifier *classifier = taught(self, graph_of(self), LABELS);
    classify_fully(classifier);
    REQUIRE(netcentral_result_type(out.result, "class_set") == NETCENTRAL_TYPE_LIST);
    REQUIRE(netcentral_result_real(out.result, "accuracy_estimate") >= 0);
    STEP(netcentral_classifier_probabilities, ctx, classifier, OR_BAD("red", "green"), &out.result);
    REQUIRE(netcentral_result_reals(out.result, "probability")[nodes[0]] == 1);
    STEP(netcentral_classifier_predict, ctx, classifier, OR_BAD(nodes, beyond), NULL, 3,
         &out.result);
    answer_column(out.result, "class");
}

static void contradicted(const scenario *self) {
    netcentral_classifier *classifier = taught(self, graph_of(self), LABELS);
    STEP(netcentral_classifier_contradicted, ctx, classifier, &out.result);
    REQUIRE(netcentral_result_integer(out.result, "held_out") > 0);
    answer_column(out.result, "node");
}

const scenario learned_scenarios[] = {
    {with_features, "tolerance=1e-2", MEMORY, WEIGHTED, "narrow"},
    {with_features, "tolerance=1e-2", MEMORY, 0, "wide"},
    {calibrated, "method=learned coverage=0.8", PLAIN, DIRECTED},
    {calibrated, "alpha=0.5 sigma=0 tolerance=1e-3 coverage=0.8", MEMORY},
    {contradicted, "alpha=0.5 sigma=0 tolerance=1e-3", MEMORY},
    {contradicted, "tolerance=1e-2", MEMORY},
    {0},
};
