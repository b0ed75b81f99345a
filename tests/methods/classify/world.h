/* Seeded graphs and features with known classes: node v is in class v % classes, named A, B, ... */
#ifndef TESTS_CLASSIFY_WORLD_H
#define TESTS_CLASSIFY_WORLD_H

#include "base/random.h"
#include "methods/classify/helpers.h"
#include "support/harness.h"

#include <math.h>

typedef struct world {
    uint64_t nodes, classes;
    uint64_t arcs; /* drawn by each node */
    double alike;  /* the share of them that stay in its class */
    bool cyclic;   /* the graph is directed, and the other arcs go to the next class */
    uint64_t lone; /* so many of the last nodes have no edges */
    uint64_t labels, seed;
    netcentral_graph *graph;
    netcentral_features *features;
} world;

static inline char letter_of(const world *w, uint64_t v) {
    return (char)('A' + v % w->classes);
}

/* A node that one of v's class might link to. */
static inline uint64_t draw_neighbor(const world *w, uint64_t v, nci_random *random) {
    uint64_t step = nci_random_unit(random) < w->alike ? 0
                    : w->cyclic                        ? 1
                                : 1 + nci_random_below(random, w->classes - 1);
    return nci_random_below(random, (w->nodes - w->lone) / w->classes) * w->classes +
           (v + step) % w->classes;
}

static inline world linked(world w) {
    size_t count = (w.nodes - w.lone) * w.arcs;
    uint64_t *ends = malloc(2 * count * sizeof *ends);
    nci_random random = nci_random_stream(w.seed, 0);
    for (size_t i = 0; i < count; i++)
        ends[i] = i / w.arcs, ends[count + i] = draw_neighbor(&w, i / w.arcs, &random);
    OK(netcentral_graph_from_edges(ctx, w.nodes, ends, ends + count, NULL, count,
                                   options("directed=%d", w.cyclic), &w.graph));
    free(ends);
    keep_graph(w.graph);
    return w;
}

static inline double draw_normal(nci_random *random) {
    double radius = sqrt(-2 * log(nci_random_unit(random)));
    return radius * cos(6.283185307179586 * nci_random_unit(random));
}

/* A row for each node, of normal noise. Column c is higher by `signal` in class c. */
static inline double *measurements(const world *w, size_t columns, double signal) {
    double *values = keep(malloc(w->nodes * columns * sizeof *values), free);
    nci_random random = nci_random_stream(w->seed, 1);
    for (size_t v = 0; v < w->nodes; v++)
        for (size_t j = 0; j < columns; j++)
            values[v * columns + j] = draw_normal(&random) + (j == v % w->classes ? signal : 0);
    return values;
}

/* Rows of 0 and 1 with ten words each, of which about three are typical of the class. */
static inline double *documents(const world *w, size_t columns) {
    double *values = keep(calloc(w->nodes * columns, sizeof *values), free);
    nci_random random = nci_random_stream(w->seed, 1);
    for (size_t v = 0; v < w->nodes; v++)
        for (int i = 0; i < 10; i++) {
            uint64_t typical = v % w->classes + w->classes * nci_random_below(&random, 10);
            uint64_t any = nci_random_below(&random, columns);
            values[v * columns + (nci_random_unit(&random) < 0.3 ? typical : any)] = 1;
        }
    return values;
}

static inline void free_features(void *features) {
    netcentral_features_free(features);
}

static inline netcentral_features *features_of(netcentral_graph *graph, const double *values,
                                               size_t rows, size_t columns) {
    netcentral_features *features;
    OK(netcentral_features_from_dense(ctx, graph, NULL, NULL, values, sizeof *values, rows, columns,
                                      &features));
    return keep(features, free_features);
}

static inline world described(world w, const double *values, size_t columns) {
    w.features = features_of(w.graph, values, w.nodes, columns);
    return w;
}

static inline void free_classifier(void *classifier) {
    netcentral_classifier_free(classifier);
}

/* It has the features, and the classes of the first nodes; those of the first `flipped` are wrong.
 * It is freed after the test. */
static inline netcentral_classifier *misled(const world *w, const char *settings,
                                            uint64_t flipped) {
    netcentral_classifier *classifier = keep(labelled(w->graph, settings, ""), free_classifier);
    OK(netcentral_classifier_set_features(ctx, classifier, w->features));
    for (uint64_t v = 0; v < w->labels; v++)
        label(classifier, v, (char[]){letter_of(w, v + (v < flipped)), 0});
    return classifier;
}

static inline netcentral_classifier *student(const world *w, const char *settings) {
    return misled(w, settings, 0);
}

/* Among the nodes from `first` on. */
static inline double share_right(const world *w, const netcentral_result *result, uint64_t first) {
    size_t right = 0;
    for (uint64_t v = first; v < w->nodes; v++)
        right += letter(result, v) == letter_of(w, v);
    return (double)right / (double)(w->nodes - first);
}

/* The accuracy on the unlabelled nodes. */
static inline double grade(world w, const char *settings) {
    return share_right(&w, classify(student(&w, settings)), w.labels);
}

static inline bool has_learned(const netcentral_result *result) {
    return strcmp(netcentral_result_text(result, "method"), "learned") == 0;
}

static inline const double *probabilities(netcentral_classifier *classifier, const char *name) {
    netcentral_result *result;
    OK(netcentral_classifier_probabilities(ctx, classifier, name, &result));
    return netcentral_result_reals(keep_result(result), "probability");
}

#endif
