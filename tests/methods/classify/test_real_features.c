/* Cora with its words, on the public split: papers 0 to 139 are labelled, and those from 1708 on
 * are the test. A graph convolutional network gets 81.5% there. */
#include "methods/classify/helpers.h"

#include <math.h>

enum { LABELS = 140, FIRST_TESTED = 1708, PAPERS = 2708 };

static uint64_t paper(netcentral_graph *graph, uint64_t node) {
    const char *name;
    OK(netcentral_graph_node_name(ctx, graph, node, &name));
    return strtoull(name, NULL, 10);
}

START_TEST(cora_is_classified_about_as_well_as_by_a_neural_network) {
    netcentral_graph *graph;
    netcentral_features *features;
    netcentral_result *truth;
    OK(netcentral_graph_open(ctx, data_path("corpus/features/cora/edges.tsv.gz"), NULL, &graph));
    OK(netcentral_features_read(ctx, keep_graph(graph),
                                data_path("corpus/features/cora/features.npz"), NULL, &features));
    graph = netcentral_features_graph(features);
    OK(netcentral_labels_read(ctx, graph, data_path("corpus/features/cora/labels.tsv.gz"), NULL,
                              &truth));
    ck_assert_uint_eq(netcentral_result_rows(keep_result(truth)), PAPERS);
    const uint64_t *nodes = netcentral_result_integers(truth, "node");
    const char *const *classes = netcentral_result_texts(truth, "class");

    netcentral_classifier *classifier = labelled(graph, "", "");
    OK(netcentral_classifier_set_features(ctx, classifier, features));
    for (size_t i = 0; i < PAPERS; i++)
        if (paper(graph, nodes[i]) < LABELS)
            label(classifier, nodes[i], classes[i]);
    netcentral_result *result = classify(classifier);
    double right = 0, claimed = 0;
    for (size_t i = 0; i < PAPERS; i++)
        if (paper(graph, nodes[i]) >= FIRST_TESTED) {
            right += strcmp(netcentral_result_texts(result, "class")[nodes[i]], classes[i]) == 0;
            claimed += netcentral_result_reals(result, "probability")[nodes[i]];
        }
    ck_assert_double_ge(right / (PAPERS - FIRST_TESTED), 0.79);
    ck_assert_double_lt(fabs(claimed - right) / (PAPERS - FIRST_TESTED), 0.08);
    netcentral_classifier_free(classifier);
    netcentral_features_free(features);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, cora_is_classified_about_as_well_as_by_a_neural_network);
}
