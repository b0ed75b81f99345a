/* Labels and the classifier. */
#include "faults/scenario.h"

#include <math.h>
#include <string.h>

enum { LABELS = 6 };
static const uint64_t nodes[LABELS] = {1, 2, 3, 5, 8, 13}, beyond[LABELS] = {1, 2, UINT32_MAX};
static const char *const classes[LABELS] = {"red", "blue", "red", "blue", "red", "blue"};
static const char *const others[LABELS] = {"red", "red", "green", NULL, "red", "blue"};

static netcentral_result *labels_of(const uint64_t *ids, const char *const *names, size_t count) {
    netcentral_result *labels;
    OK(netcentral_labels_from_arrays(ctx, ids, names, count, &labels));
    return keep_result(labels);
}

static void read_labels(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const char *path = scratch_file("labels", self->subject, strlen(self->subject));
    const netcentral_options *settings = settings_of(self, "labels");
    CALL(netcentral_labels_read, ctx, graph, path, settings, &out.result);
}

static void read_sizes(const scenario *self) {
    const char *path = scratch_file("sizes", self->subject, strlen(self->subject));
    CALL(netcentral_labels_read_sizes, ctx, path, &out.result);
}

static void from_attribute(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    CALL(netcentral_labels_from_attribute, ctx, graph, OR_BAD("class", "no key"), &out.result);
}

static void evaluate(const scenario *self) {
    (void)self;
    CALL(netcentral_labels_from_arrays, ctx, nodes, others, LABELS, &out.result);
    netcentral_result *predicted = out.result, *truth = labels_of(nodes, classes, LABELS);
    netcentral_result *given = labels_of(nodes, classes, 1);
    const netcentral_result *no_labels = netcentral_result_summary(truth);
    CALL(netcentral_labels_evaluate, ctx, OR_BAD(predicted, no_labels), OR_BAD(truth, no_labels),
         OPTIONAL(OR_BAD(given, no_labels)), &out.result);
    CALL(netcentral_labels_confusion, ctx, OR_BAD(predicted, no_labels), OR_BAD(truth, no_labels),
         OPTIONAL(OR_BAD(given, no_labels)), &out.result);
}

static void modularity(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    netcentral_result *labels = labels_of(nodes, classes, LABELS);
    netcentral_result *bad_labels = labels_of(beyond, classes, 3);
    double value = 0;
    CALL(netcentral_labels_modularity, ctx, graph, OR_BAD(labels, bad_labels), &value);
    answer(&value, sizeof value);
}

static netcentral_classifier *new_classifier(const scenario *self, const char *settings) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *chosen = options_of(settings, "classifier");
    CALL(netcentral_classifier_new, ctx, graph, chosen, &out.classifier);
    netcentral_classifier *classifier = out.classifier;
    CALL(netcentral_classifier_add_labels, ctx, classifier, OR_BAD(nodes, beyond),
         OR_BAD(classes, others), LABELS);
    return classifier;
}

/* A second solve starts from the first, so the last bits may differ, but no class. */
static void classify_fully(netcentral_classifier *classifier, uint64_t requests) {
    do
        STEP(netcentral_classifier_classify, ctx, classifier, ANY(requests), &out.result);
    while (!strcmp(netcentral_result_text(out.result, "stop"), "cancelled"));
    answer_column(out.result, "class");
}

static void classify(const scenario *self) {
    netcentral_classifier *classifier = new_classifier(self, self->settings);
    classify_fully(classifier, NETCENTRAL_UNLIMITED);
    STEP(netcentral_classifier_scores, ctx, classifier, OR_BAD("red", "green"), &out.result);
    REQUIRE(netcentral_result_rows(out.result) == node_count_of(self));
    static const double weights[] = {1, 2, 0.5}, negative[] = {1, -1, 1};
    STEP(netcentral_classifier_predict, ctx, classifier, OR_BAD(nodes, beyond),
         OPTIONAL(OR_BAD(weights, negative)), 3, &out.result);
    answer_column(out.result, "class");
}

static void classify_with_priors(const scenario *self) {
    static const double sizes[] = {1, 3}, negative[] = {1, -3}, nan[] = {NAN, 1};
    netcentral_classifier *classifier = new_classifier(self, self->settings);
    CALL(netcentral_classifier_set_priors, ctx, classifier, OR_BAD(classes, others + 2),
         OR_BAD(sizes, OR_BAD(negative, nan)), 2);
    classify_fully(classifier, NETCENTRAL_UNLIMITED);
}

static void classify_by_push(const scenario *self) {
    classify_fully(new_classifier(self, self->settings), 500);
}

static void suggest(const scenario *self) {
    netcentral_classifier *classifier = new_classifier(self, "alpha=0.5 sigma=1 tolerance=1e-4");
    const netcentral_options *settings = settings_of(self, "suggest");
    uint64_t requests = self->holder == PLAIN ? 200 : NETCENTRAL_UNLIMITED;
    if (self->holder == PLAIN)
        CALL(netcentral_classifier_add_start, ctx, classifier, OR_BAD(1, UINT32_MAX));
    do
        STEP(netcentral_classifier_suggest, ctx, classifier, ANY(2), ANY(requests), settings,
             &out.result);
    while (!strcmp(netcentral_result_text(out.result, "stop"), "cancelled"));
    answer_column(out.result, "node");
}

const scenario label_scenarios[] = {
    {read_labels, "", MEMORY, .subject = "node,class\n1,red\n2,blue\n"},
    {read_labels, "skip_unknown=1", PAGED, .subject = "n1\tred\nn2\tblue\nx\tred\n"},
    {read_labels, "", STORE, .subject = "colours\n\nred\n1\n3\n\nblue\n2\n"},
    {read_labels, "label_format=from-1", MEMORY, .subject = "y\n1\n\n2\n1\n"},
    {read_labels, "merge_lookalikes=1", MEMORY, .subject = "1.00,1.0\n2,1\n3,2\n"},
    {read_sizes, "", .subject = "class,size\nred,0.75\nblue,0.25\n"},
    {from_attribute, "", PAGED},
    {evaluate, ""},
    {modularity, "", PLAIN, BOTH},
    {modularity, "", MEMORY, .nodes = 8500},
    {classify, "tolerance=1e-4", MEMORY, WEIGHTED},
    {classify, "method=poisson scores=1 modularity=1 tolerance=1e-4", STORE, BOTH},
    {classify, "follow_arcs=1 alpha=0.3 tolerance=1e-4", PLAIN, BOTH},
    {classify, "alpha=0.5 sigma=0.5 consensus=1 tolerance=1e-3", MEMORY, WEIGHTED, .nodes = 8500},
    {classify, "alpha=0.3 sigma=1 tolerance=1e-2", BVGRAPH, .nodes = 4500},
    {classify_with_priors, "alpha=0.5 sigma=1 tolerance=1e-4", MEMORY, WEIGHTED},
    {classify_by_push, "alpha=0.5", PAGED, WEIGHTED},
    {suggest, "strategy=cover", MEMORY, WEIGHTED},
    {suggest, "strategy=pagerank", MEMORY, WEIGHTED},
    {suggest, "strategy=degree", PLAIN},
    {suggest, "strategy=pagerank", PLAIN},
    {0},
};
