/* Short ways to run a classifier and read its answer. */
#ifndef TESTS_CLASSIFY_HELPERS_H
#define TESTS_CLASSIFY_HELPERS_H

#include "support/support.h"

#include <netcentral/classifier.h>
#include <netcentral/generate.h>

#include <stdlib.h>
#include <string.h>

static inline void label(netcentral_classifier *classifier, uint64_t node, const char *name) {
    OK(netcentral_classifier_add_labels(ctx, classifier, &node, &name, 1));
}

/* A classifier with labels from "0=A 3=B". Classes have one letter. */
static inline netcentral_classifier *labelled(netcentral_graph *graph, const char *settings,
                                              const char *labels) {
    netcentral_classifier *classifier;
    OK(netcentral_classifier_new(ctx, graph, options("%s", settings), &classifier));
    for (char *at = (char *)labels; *at; at += 2) {
        uint64_t node = strtoull(at, &at, 10);
        label(classifier, node, (char[]){at[1], 0});
    }
    return classifier;
}

static inline netcentral_result *classify_within(netcentral_classifier *classifier,
                                                 uint64_t requests) {
    netcentral_result *result;
    OK(netcentral_classifier_classify(ctx, classifier, requests, &result));
    return keep_result(result);
}

static inline netcentral_result *classify(netcentral_classifier *classifier) {
    return classify_within(classifier, NETCENTRAL_UNLIMITED);
}

static inline netcentral_result *classify_once(netcentral_graph *graph, const char *settings,
                                               const char *labels) {
    netcentral_classifier *classifier = labelled(graph, settings, labels);
    netcentral_result *result = classify(classifier);
    netcentral_classifier_free(classifier);
    return result;
}

/* The first letter of a row's class, or '-'. */
static inline char letter(const netcentral_result *result, size_t row) {
    const char *name = netcentral_result_texts(result, "class")[row];
    return *(name ? name : "-");
}

static inline const double *scores(netcentral_classifier *classifier, const char *name) {
    netcentral_result *result;
    OK(netcentral_classifier_scores(ctx, classifier, name, &result));
    return netcentral_result_reals(keep_result(result), "score");
}

/* Node v is joined to parent(v), from v = 1 on. Arcs run from the parent. */
static inline netcentral_graph *tree(uint64_t n, uint64_t (*parent)(uint64_t), bool directed) {
    uint64_t *ends = malloc(2 * n * sizeof *ends);
    for (uint64_t v = 1; v < n; v++)
        ends[v] = parent(v), ends[n + v] = v;
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, n, ends + 1, ends + n + 1, NULL, n - 1,
                                   options("directed=%d", directed), &graph));
    free(ends);
    return keep_graph(graph);
}

static inline uint64_t previous(uint64_t v) {
    return v - 1;
}

static inline netcentral_graph *planted(const char *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_generate(ctx, "sbm", options("%s", settings), &graph));
    return keep_graph(graph);
}

static inline const char *true_class(netcentral_graph *graph, uint64_t node) {
    const char *name;
    OK(netcentral_graph_attribute(ctx, graph, node, "class", &name));
    return name;
}

/* A classifier that knows the true class of every `stride`th node. */
static inline netcentral_classifier *taught(netcentral_graph *graph, netcentral_graph *truth,
                                            const char *settings, uint64_t stride) {
    netcentral_classifier *classifier = labelled(graph, settings, "");
    for (uint64_t v = 0; v < netcentral_graph_node_count(truth); v += stride)
        label(classifier, v, true_class(truth, v));
    return classifier;
}

static inline double accuracy(const netcentral_result *result, netcentral_graph *truth) {
    const uint64_t *nodes = netcentral_result_integers(result, "node");
    const char *const *names = netcentral_result_texts(result, "class");
    size_t rows = netcentral_result_rows(result), right = 0;
    for (size_t i = 0; i < rows; i++)
        right += names[i] && strcmp(names[i], true_class(truth, nodes[i])) == 0;
    return (double)right / (double)rows;
}

static inline void expect_same_rows(const netcentral_result *a, const netcentral_result *b) {
    size_t rows = netcentral_result_rows(a), differences = 0;
    ck_assert_uint_eq(rows, netcentral_result_rows(b));
    for (size_t i = 0; i < rows; i++)
        differences +=
            letter(a, i) != letter(b, i) || netcentral_result_reals(a, "confidence")[i] !=
                                                netcentral_result_reals(b, "confidence")[i];
    ck_assert_uint_eq(differences, 0);
}

#endif
