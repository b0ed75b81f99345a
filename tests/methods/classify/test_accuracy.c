/* What the classifier gets right on generated graphs, and what that costs. */
#include "methods/classify/helpers.h"

#include <netcentral/labels.h>

#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CLASSES = 5, PER_CLASS = 5, NODES = 2010 };

/* The ids of the clustered model run by class. */
static const uint64_t CLASS_STARTS[CLASSES + 1] = {0, 1500, 1740, 1860, 1960, NODES};

static size_t degree(netcentral_graph *graph, uint64_t node) {
    netcentral_result *neighbors;
    OK(netcentral_graph_neighbors(ctx, graph, node, NETCENTRAL_OUT, &neighbors));
    size_t count = netcentral_result_rows(neighbors);
    netcentral_result_free(neighbors);
    return count;
}

static void label_hubs(netcentral_classifier *classifier, netcentral_graph *graph) {
    size_t degrees[NODES];
    for (uint64_t v = 0; v < NODES; v++)
        degrees[v] = degree(graph, v);
    for (size_t i = 0; i < (size_t)CLASSES * PER_CLASS; i++) {
        uint64_t best = CLASS_STARTS[i / PER_CLASS];
        for (uint64_t v = best; v < CLASS_STARTS[i / PER_CLASS + 1]; v++)
            best = degrees[v] > degrees[best] ? v : best;
        label(classifier, best, true_class(graph, best));
        degrees[best] = 0;
    }
}

/* One node from the middle of each fifth of a class, so of every age. */
static void label_any(netcentral_classifier *classifier, netcentral_graph *graph) {
    for (size_t c = 0; c < CLASSES; c++)
        for (uint64_t i = 0; i < PER_CLASS; i++) {
            uint64_t stride = (CLASS_STARTS[c + 1] - CLASS_STARTS[c]) / PER_CLASS;
            uint64_t node = CLASS_STARTS[c] + i * stride + stride / 2;
            label(classifier, node, true_class(graph, node));
        }
}

/* Averaged over the classes, and over five graphs. */
static double clustered_precision(const char *settings,
                                  void (*teach)(netcentral_classifier *, netcentral_graph *)) {
    double sum = 0;
    for (int seed = 1; seed <= 5; seed++) {
        netcentral_graph *graph;
        netcentral_result *truth, *report;
        OK(netcentral_graph_generate(ctx, "cpa", options("seed=%d", seed), &graph));
        OK(netcentral_labels_from_attribute(ctx, keep_graph(graph), "class", &truth));
        netcentral_classifier *classifier = labelled(graph, settings, "");
        teach(classifier, graph);
        OK(netcentral_labels_evaluate(ctx, classify(classifier), keep_result(truth), NULL,
                                      &report));
        sum += netcentral_result_real(keep_result(report), "macro_precision");
        netcentral_classifier_free(classifier);
    }
    return sum / 5;
}

/* The figures of the thesis are for another generator; their order carries over. */
START_TEST(clustered_attachment_favours_labels_on_hubs) {
    double any = clustered_precision("sigma=0 alpha=0.99", label_any);
    double hubs = clustered_precision("sigma=1 alpha=0.99", label_hubs);
    ck_assert_double_gt(hubs, 0.9);
    ck_assert_double_gt(hubs, any);
    ck_assert_double_gt(clustered_precision("", label_any), any);
}
END_TEST

static const char *const TEN_CLASSES = "nodes=40000 edges=400000 classes=10 xi=0.5 shuffle=true";

START_TEST(ten_classes_fit_in_400_bytes_a_node) {
    static const char *const names[] = {"0", "1", "2", "3", "4", "5", "6", "7", "8", "9"};
    static const double sizes[] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    netcentral_graph *graph = planted(TEN_CLASSES);
    netcentral_context_set_memory_limit(ctx, netcentral_context_memory_used(ctx) + 400 * 40000UL);
    netcentral_classifier *classifier = taught(graph, graph, "", 100);
    OK(netcentral_classifier_set_priors(ctx, classifier, names, sizes, _i ? 10 : 0));
    ck_assert_double_gt(accuracy(classify(classifier), graph), 0.99);
    netcentral_classifier_free(classifier);
}
END_TEST

/* Two folds at four digits and the solve itself at six; no other candidate can win, so none is
 * tried. */
START_TEST(selection_stops_when_the_first_choice_is_right) {
    netcentral_graph *graph = planted(TEN_CLASSES);
    uint64_t passes[2];
    for (int fixed = 0; fixed < 2; fixed++) {
        netcentral_classifier *classifier =
            taught(graph, graph, fixed ? "sigma=0 alpha=0.99" : "", 100);
        netcentral_result *result = classify(classifier);
        ck_assert_str_eq(netcentral_result_text(result, "chosen_by"),
                         fixed ? "options" : "held-out labels");
        passes[fixed] = netcentral_result_integer(result, "iterations");
        netcentral_classifier_free(classifier);
    }
    ck_assert_uint_lt(passes[0], 3 * passes[1]);
}
END_TEST

/* The far nodes' rows are read in place in memory, and copied from callbacks. */
START_TEST(far_nodes_agree_across_backends) {
    static mirror settings = {.batch_size = 64};
    netcentral_graph *path = tree(5000, previous, false);
    const char *method = "sigma=0 alpha=0.5", *labels = "0=A 1001=B 4999=C";
    netcentral_result *result = classify_once(mirror_graph(path, &settings), method, labels);
    expect_same_rows(result, classify_once(path, method, labels));
    ck_assert_int_eq(letter(result, 495), 'A');
    ck_assert_int_eq(letter(result, 505), 'B');
    ck_assert_int_eq(letter(result, 4000), 'C');
}
END_TEST

/* Node 39 is far from B along the path, and an edge of weight 0 joins it to A. */
START_TEST(an_edge_of_weight_zero_carries_no_label) {
    char edges[512] = "39-40:0";
    for (int v = 1; v < 40; v++)
        snprintf(edges + strlen(edges), sizeof edges - strlen(edges), " %d-%d:1", v - 1, v);
    netcentral_result *result =
        classify_once(small_graph(41, edges, false), "sigma=0 alpha=0.01", "0=B 40=A");
    ck_assert_int_eq(letter(result, 39), 'B');
}
END_TEST

START_TEST(threads_work_again_after_a_fork) {
    netcentral_graph *graph = planted("nodes=9000 edges=30000 classes=2");
    netcentral_context_set_threads(ctx, 4);
    netcentral_result *before = classify_once(graph, "", "0=A 8999=B");
    pid_t child = fork();
    if (child == 0) {
        netcentral_result *after = classify_once(graph, "", "0=A 8999=B");
        size_t differences = 0;
        for (size_t v = 0; v < 9000; v++)
            differences += letter(before, v) != letter(after, v);
        _exit(differences != 0);
    }
    int status = -1;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}
END_TEST

START_TEST(a_bad_weight_is_refused_with_its_edge) {
    static const char *const triangles[] = {"0-1:1 1-2:-1 0-2:1", "0-1:1 1-2:nan 0-2:1",
                                            "0-1:1 1-2:inf 0-2:1"};
    netcentral_classifier *classifier =
        labelled(small_graph(3, triangles[_i % 3], false), "", "1=A");
    netcentral_result *result;
    FAILS(netcentral_classifier_classify(ctx, classifier, _i / 3 ? 10 : NETCENTRAL_UNLIMITED,
                                         &result),
          NETCENTRAL_ERROR_DATA, "from 1 to 2");
    netcentral_classifier_free(classifier);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, clustered_attachment_favours_labels_on_hubs);
    tcase_add_loop_test(tests, ten_classes_fit_in_400_bytes_a_node, 0, 2);
    tcase_add_test(tests, selection_stops_when_the_first_choice_is_right);
    tcase_add_test(tests, far_nodes_agree_across_backends);
    tcase_add_test(tests, an_edge_of_weight_zero_carries_no_label);
    tcase_add_test(tests, threads_work_again_after_a_fork);
    tcase_add_loop_test(tests, a_bad_weight_is_refused_with_its_edge, 0, 6);
}
