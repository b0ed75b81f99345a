#include "support/support.h"

#include <netcentral/labels.h>

#include <math.h>
#include <string.h>

/* One letter for each node's class, or a dot for none. */
static netcentral_result *labels_of(const char *letters) {
    enum { MOST = 64 };
    uint64_t nodes[MOST];
    char names[MOST][2] = {{0}};
    const char *classes[MOST];
    size_t count = strlen(letters);
    for (size_t i = 0; i < count; i++) {
        nodes[i] = i;
        names[i][0] = letters[i];
        classes[i] = letters[i] == '.' ? NULL : names[i];
    }
    netcentral_result *labels;
    OK(netcentral_labels_from_arrays(ctx, nodes, classes, count, &labels));
    return keep_result(labels);
}

static netcentral_result *evaluate(const char *predicted, const char *truth, const char *given) {
    netcentral_result *scores;
    OK(netcentral_labels_evaluate(ctx, labels_of(predicted), labels_of(truth),
                                  given ? labels_of(given) : NULL, &scores));
    return keep_result(scores);
}

#define NEAR(got, wanted) ck_assert_double_eq_tol(got, wanted, 1e-12)

START_TEST(scores_leave_out_the_given_labels) {
    netcentral_result *scores = evaluate("BBBAAAA.DA", "BBBBAAAAC.", "B...A");
    NEAR(netcentral_result_real(scores, "accuracy"), 4.0 / 7);
    NEAR(netcentral_result_real(scores, "accuracy_with_given"), 6.0 / 9);
    ck_assert_uint_eq(netcentral_result_integer(scores, "evaluated"), 7);
    ck_assert_uint_eq(netcentral_result_integer(scores, "unclassified"), 1);

    const double *precision = netcentral_result_reals(scores, "precision");
    const double *recall = netcentral_result_reals(scores, "recall");
    ck_assert_uint_eq(netcentral_result_rows(scores), 4);
    ck_assert_str_eq(netcentral_result_texts(scores, "class")[1], "B");
    NEAR(precision[0], 2.0 / 3);
    NEAR(precision[1], 1);
    NEAR(recall[1], 2.0 / 3);
    NEAR(netcentral_result_reals(scores, "f1")[1], 0.8);
    ck_assert(isnan(precision[2]) && recall[2] == 0 && precision[3] == 0 && isnan(recall[3]));
    NEAR(netcentral_result_real(scores, "macro_precision"), (2.0 / 3 + 1) / 3);
    NEAR(netcentral_result_real(scores, "macro_recall"), (2.0 / 3 + 2.0 / 3) / 3);
    NEAR(netcentral_result_real(scores, "macro_f1"), (2.0 / 3 + 0.8) / 3);
}

START_TEST(nothing_to_score_is_not_a_score) {
    netcentral_result *scores = evaluate("AB", "AB", "AB");
    ck_assert_double_nan(netcentral_result_real(scores, "accuracy"));
    NEAR(netcentral_result_real(scores, "accuracy_with_given"), 1);
    NEAR(netcentral_result_real(evaluate("ab", "AB", NULL), "accuracy"), 0);
    ck_assert_ptr_nonnull(strstr(notices(), "spelled"));
}

START_TEST(confusion_lists_its_cells_in_order) {
    netcentral_result *cells;
    OK(netcentral_labels_confusion(ctx, labels_of("B.AAB"), labels_of("BAAAA"), NULL, &cells));
    const char *const *truth = netcentral_result_texts(keep_result(cells), "truth");
    const char *const *predicted = netcentral_result_texts(cells, "predicted");
    const uint64_t *counts = netcentral_result_integers(cells, "count");
    ck_assert_uint_eq(netcentral_result_rows(cells), 4);
    for (size_t i = 0; i < 4; i++) {
        ck_assert_int_eq(truth[i][0], "AAAB"[i]);
        ck_assert_int_eq(predicted[i] ? predicted[i][0] : '.', "AB.B"[i]);
        ck_assert_uint_eq(counts[i], i ? 1 : 2);
    }
}

START_TEST(numbered_classes_sort_by_value) {
    const char *classes[] = {"x", "10", "9"};
    netcentral_result *labels, *scores;
    OK(netcentral_labels_from_arrays(ctx, (uint64_t[]){0, 1, UINT64_MAX}, classes, 3, &labels));
    OK(netcentral_labels_evaluate(ctx, labels, keep_result(labels), NULL, &scores));
    keep_result(scores);
    for (size_t i = 0; i < 3; i++)
        ck_assert_str_eq(netcentral_result_texts(scores, "class")[i], classes[2 - i]);
    FAILS(netcentral_labels_evaluate(ctx, scores, labels, NULL, &scores), NETCENTRAL_ERROR_ARGUMENT,
          "columns node and class");
    FAILS(netcentral_labels_from_arrays(ctx, (uint64_t[]){4, 4}, classes, 2, &labels),
          NETCENTRAL_ERROR_ARGUMENT, "node 4 is given two classes");
}

static double modularity(netcentral_graph *graph, const char *letters) {
    double value;
    OK(netcentral_labels_modularity(ctx, graph, labels_of(letters), &value));
    return value;
}

START_TEST(modularity_of_two_triangles) {
    netcentral_graph *graph = small_graph(6, "0-1 1-2 2-0 3-4 4-5 5-3 2-3", _i);
    NEAR(modularity(graph, "AAABBB"), 6.0 / 7 - 0.5);
    NEAR(modularity(graph, "AAAAAA"), 0);
    NEAR(modularity(graph, "AAA..."), 3.0 / 7 - 0.25);
    ck_assert_double_nan(modularity(small_graph(2, "", false), "AB"));
    double value;
    FAILS(
        netcentral_labels_modularity(ctx, small_graph(2, "0-1:-1", false), labels_of("AB"), &value),
        NETCENTRAL_ERROR_DATA, "");
}

/* The definition, pair by pair. */
START_TEST(modularity_matches_the_double_sum) {
    enum { N = 30 };
    const char *letters = "ABCAABBCCABCABCAAABBBCCCABCAAB";
    netcentral_graph *graph = random_graph(N, 120, NETCENTRAL_WEIGHTED, 5);
    double weights[N][N] = {{0}}, degrees[N] = {0}, total = 0, sum = 0;
    for (uint64_t a = 0; a < N; a++) {
        netcentral_result *row;
        OK(netcentral_graph_neighbors(ctx, graph, a, NETCENTRAL_OUT, &row));
        keep_result(row);
        for (size_t i = 0; i < netcentral_result_rows(row); i++) {
            double weight = netcentral_result_reals(row, "weight")[i];
            weights[a][netcentral_result_integers(row, "node")[i]] = weight;
            degrees[a] += weight;
            total += weight;
        }
    }
    for (size_t a = 0; a < N; a++)
        for (size_t b = 0; b < N; b++)
            sum += letters[a] == letters[b] ? weights[a][b] - degrees[a] * degrees[b] / total : 0;
    NEAR(modularity(graph, letters), sum / total);
    static mirror settings;
    ck_assert_double_eq(modularity(mirror_graph(graph, &settings), letters),
                        modularity(graph, letters));
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, scores_leave_out_the_given_labels);
    tcase_add_test(tests, nothing_to_score_is_not_a_score);
    tcase_add_test(tests, confusion_lists_its_cells_in_order);
    tcase_add_test(tests, numbered_classes_sort_by_value);
    tcase_add_loop_test(tests, modularity_of_two_triangles, 0, 2);
    tcase_add_test(tests, modularity_matches_the_double_sum);
}
