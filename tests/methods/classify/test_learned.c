/* What the learned method gets right: unlike neighbours, directions and features. */
#include "methods/classify/world.h"

enum { COLUMNS = 8, WORDS = 300 };

/* Its edges alone give about two nodes in three. */
static world vague(uint64_t seed) {
    return linked((world){900, 3, .arcs = 3, .alike = 0.62, .labels = 120, .seed = seed});
}

START_TEST(two_classes_that_link_to_each_other_are_told_apart) {
    world w = linked((world){3000, 2, .arcs = 5, .alike = 0.1, .labels = 200, .seed = _i});
    netcentral_result *result = classify(student(&w, ""));
    ck_assert(has_learned(result));
    ck_assert_str_eq(netcentral_result_text(result, "chosen_by"), "held-out labels");
    ck_assert_double_ge(share_right(&w, result, w.labels), 0.95);
}
END_TEST

/* A third of the arcs stay in a class and the rest go on to the next, so that without their
 * directions every class links to every class alike. */
START_TEST(the_direction_of_arcs_is_used) {
    world w = linked(
        (world){900, 3, .arcs = 6, .alike = 1.0 / 3, .cyclic = true, .labels = 270, .seed = _i});
    netcentral_result *result = classify(student(&w, ""));
    ck_assert(has_learned(result));
    ck_assert_double_gt(share_right(&w, result, w.labels), 0.8);
    ck_assert_double_lt(grade(w, "method=poisson"), 0.45);
}
END_TEST

/* Setting `consensus` asks for a diffusion. */
START_TEST(like_neighbours_keep_the_classes_of_the_diffusion) {
    world w = linked((world){900, 3, .arcs = 4, .alike = 0.85, .labels = 45, .seed = _i});
    netcentral_result *result = classify(student(&w, ""));
    ck_assert(!has_learned(result));
    const char *settings = netcentral_result_integer(result, "consensus")
                               ? "calibrate=0 consensus=1"
                               : "calibrate=0 consensus=0";
    netcentral_result *plain = classify(student(&w, settings));
    size_t differences = 0;
    for (size_t v = 0; v < w.nodes; v++)
        differences += letter(result, v) != letter(plain, v);
    ck_assert_uint_eq(differences, 0);
    ck_assert_double_gt(share_right(&w, result, w.labels), 0.9);
}
END_TEST

/* Three stretches of 400 nodes with four labels each, which are far more than a few hops apart.
 * The second case adds features of noise. */
START_TEST(a_long_path_is_still_right) {
    enum { NODES = 1200 };
    world w = {NODES, 3, .seed = 1, .graph = tree(NODES, previous, false)};
    if (_i)
        w = described(w, measurements(&w, COLUMNS, 0), COLUMNS);
    netcentral_classifier *classifier = student(&w, "");
    for (uint64_t v = 50; v < NODES; v += 100)
        label(classifier, v, (char[]){(char)('A' + v / 400), 0});
    netcentral_result *result = classify(classifier);
    size_t right = 0;
    for (size_t v = 0; v < NODES; v++)
        right += letter(result, v) == (char)('A' + v / 400);
    ck_assert_double_gt((double)right / NODES, _i ? 0.8 : 0.95);
}
END_TEST

START_TEST(features_and_edges_together_beat_either) {
    world w = vague(_i);
    size_t columns = _i ? WORDS : COLUMNS;
    const double *values = _i ? documents(&w, WORDS) : measurements(&w, COLUMNS, 1.5);
    world both = described(w, values, columns), edgeless = w;
    edgeless.graph = small_graph(w.nodes, "", false);
    netcentral_result *result = classify(student(&both, ""));
    ck_assert(has_learned(result));
    ck_assert_str_eq(netcentral_result_text(result, "chosen_by"), "features");
    double right = share_right(&w, result, w.labels);
    ck_assert_double_gt(right, grade(w, "") + 0.1);
    ck_assert_double_gt(right, grade(described(edgeless, values, columns), "") + 0.02);
}
END_TEST

START_TEST(features_of_noise_cost_little) {
    world w = linked((world){900, 3, .arcs = 3, .alike = _i ? 0.02 : 0.8, .labels = 150});
    double plain = grade(w, "");
    ck_assert_double_gt(plain, 0.8);
    ck_assert_double_gt(grade(described(w, measurements(&w, 20, 0), 20), ""), plain - 0.05);
}
END_TEST

enum { UNITS, MISSING, LONG_TAIL, OUTLIER, IDLE_COLUMNS, DISTORTIONS };

static double distort(int how, double value, size_t v, size_t column) {
    static const double units[COLUMNS] = {1e-6, 1, 1e4, 1e9, 1e-3, 1e6, 1e12, 10};
    switch (how) {
    case UNITS:
        return (value + (column % 2 ? 1000 : 0)) * units[column];
    case MISSING:
        return nci_mix(v * COLUMNS + column) % 10 == 0 ? NAN : value + 50;
    case LONG_TAIL:
        return exp(3 * value);
    case OUTLIER:
        return v == 7 || v == 500 ? 1e30 : value;
    default:
        return column == 5 ? NAN : column == 6 ? 3 : column == 7 ? 0 : value;
    }
}

START_TEST(features_need_no_preparing) {
    world w = vague(2);
    double *values = measurements(&w, COLUMNS, 2);
    double clean = grade(described(w, values, COLUMNS), "");
    for (size_t i = 0; i < w.nodes * COLUMNS; i++)
        values[i] = distort(_i, values[i], i / COLUMNS, i % COLUMNS);
    ck_assert_double_gt(clean, 0.85);
    ck_assert_double_gt(grade(described(w, values, COLUMNS), ""), clean - 0.06);
}
END_TEST

START_TEST(nodes_without_edges_get_a_class_from_their_features) {
    world w = linked((world){900, 3, .arcs = 3, .alike = 0.8, .lone = 150, .labels = 120});
    ck_assert_uint_ge(netcentral_result_integer(classify(student(&w, "")), "unclassified"), w.lone);
    w = described(w, measurements(&w, COLUMNS, 2.5), COLUMNS);
    netcentral_result *result = classify(student(&w, ""));
    ck_assert_uint_eq(netcentral_result_integer(result, "unclassified"), 0);
    ck_assert_double_gt(share_right(&w, result, w.nodes - w.lone), 0.8);
}
END_TEST

START_TEST(a_node_without_edges_or_features_has_no_class) {
    world w = linked((world){300, 3, .arcs = 3, .alike = 0.8, .lone = 3, .labels = 60});
    w.features = features_of(w.graph, measurements(&w, COLUMNS, 2), w.nodes - 1, COLUMNS);
    netcentral_result *result = classify(student(&w, ""));
    ck_assert_uint_eq(netcentral_result_integer(result, "unclassified"), 1);
    ck_assert_int_eq(letter(result, w.nodes - 1), '-');
    ck_assert_double_nan(netcentral_result_reals(result, "probability")[w.nodes - 1]);
}
END_TEST

/* New nodes are drawn as the graph's own were, with like or unlike neighbours. */
START_TEST(a_new_node_is_about_as_right_as_the_others) {
    enum { NEW = 450, NEIGHBORS = 6 };
    world w = linked((world){900, 3, .arcs = 3, .alike = _i == 2 ? 0.05 : 0.62, .labels = 150});
    world later = {NEW, 3, .seed = 9};
    size_t columns = _i == 1 ? WORDS : COLUMNS;
    w = described(w, _i == 1 ? documents(&w, WORDS) : measurements(&w, COLUMNS, 1.5), columns);
    netcentral_features *rows =
        features_of(NULL, _i == 1 ? documents(&later, WORDS) : measurements(&later, COLUMNS, 1.5),
                    NEW, columns);
    netcentral_classifier *classifier = student(&w, "");
    double expected = share_right(&w, classify(classifier), w.labels);
    double right[2] = {0}, claimed[2] = {0}; /* without and with neighbours */
    nci_random random = {5};
    for (size_t v = 0; v < NEW; v++) {
        uint64_t neighbors[NEIGHBORS];
        for (size_t i = 0; i < NEIGHBORS; i++)
            neighbors[i] = draw_neighbor(&w, v, &random);
        for (size_t i = 0; i < 2; i++) {
            netcentral_result *result;
            OK(netcentral_classifier_predict_with_features(ctx, classifier, neighbors, NULL,
                                                           i * NEIGHBORS, rows, v, &result));
            right[i] +=
                (double)(*netcentral_result_text(result, "class") == letter_of(&w, v)) / NEW;
            claimed[i] += netcentral_result_real(result, "probability") / NEW;
            netcentral_result_free(result);
        }
    }
    ck_assert_double_gt(right[1], expected - 0.07);
    ck_assert_double_gt(right[0], 0.6);
    ck_assert_double_eq_tol(claimed[1], right[1], 0.1);
    ck_assert_double_eq_tol(claimed[0], right[0], 0.15);
}
END_TEST

START_TEST(the_learned_method_keeps_to_priors) {
    static const char *const names[] = {"A", "B", "C"};
    static const double shares[] = {0.5, 0.3, 0.2};
    world w = vague(3);
    if (_i)
        w = described(w, measurements(&w, COLUMNS, 1.5), COLUMNS);
    netcentral_classifier *classifier = student(&w, "method=learned");
    OK(netcentral_classifier_set_priors(ctx, classifier, names, shares, 3));
    netcentral_result *result = classify(classifier);
    ck_assert(has_learned(result));
    for (int c = 0; c < 3; c++) {
        double count = 0;
        for (size_t v = 0; v < w.nodes; v++)
            count += letter(result, v) == 'A' + c;
        ck_assert_double_eq_tol(count / (double)w.nodes, shares[c], 0.03);
    }
    ck_assert_double_gt(share_right(&w, result, w.labels), 0.5);
}
END_TEST

START_TEST(untested_features_do_not_outvote_the_diffusion) {
    world w = linked((world){900, 6, .arcs = 6, .alike = 0.9, .labels = 6});
    double plain = grade(w, "");
    ck_assert_double_gt(plain, 0.8);
    ck_assert_double_gt(grade(described(w, measurements(&w, 20, 0), 20), ""), plain - 0.02);
}
END_TEST

/* There is nothing to learn, so only the priors tell the sizes and the chance of being right. */
START_TEST(priors_of_many_classes_set_the_sizes_and_the_probabilities) {
    enum { CLASSES = 12 };
    static const char *const names[] = {"A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L"};
    static const double sizes[CLASSES] = {89, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    world w = linked((world){2400, CLASSES, .arcs = 3, .alike = 1.0 / CLASSES, .labels = 120});
    netcentral_classifier *classifier = student(&w, "method=learned");
    OK(netcentral_classifier_set_priors(ctx, classifier, names, sizes, CLASSES));
    netcentral_result *result = classify(classifier);
    const double *chances = probabilities(classifier, "A");
    double count = 0, sum = 0;
    for (size_t v = 0; v < w.nodes; v++)
        count += letter(result, v) == 'A', sum += chances[v];
    ck_assert_double_eq_tol(count / (double)w.nodes, 0.89, 0.02);
    ck_assert_double_gt(sum / (double)w.nodes, 0.7);
}
END_TEST

START_TEST(nodes_without_edges_widen_the_interval_if_no_label_is_on_one) {
    world w = linked((world){900, 3, .arcs = 4, .alike = 0.9, .lone = 450, .labels = 60});
    w = described(w, measurements(&w, COLUMNS, 0.5), COLUMNS);
    netcentral_result *result = classify(student(&w, ""));
    double right = share_right(&w, result, w.labels);
    ck_assert_double_lt(netcentral_result_real(result, "accuracy_low"), fmin(right, 0.5));
    ck_assert_double_gt(netcentral_result_real(result, "accuracy_high"), right);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, two_classes_that_link_to_each_other_are_told_apart, 0, 2);
    tcase_add_loop_test(tests, the_direction_of_arcs_is_used, 0, 2);
    tcase_add_loop_test(tests, like_neighbours_keep_the_classes_of_the_diffusion, 0, 2);
    tcase_add_loop_test(tests, a_long_path_is_still_right, 0, 2);
    tcase_add_loop_test(tests, features_and_edges_together_beat_either, 0, 2);
    tcase_add_loop_test(tests, features_of_noise_cost_little, 0, 2);
    tcase_add_loop_test(tests, features_need_no_preparing, 0, DISTORTIONS);
    tcase_add_test(tests, nodes_without_edges_get_a_class_from_their_features);
    tcase_add_test(tests, a_node_without_edges_or_features_has_no_class);
    tcase_add_loop_test(tests, a_new_node_is_about_as_right_as_the_others, 0, 3);
    tcase_add_loop_test(tests, the_learned_method_keeps_to_priors, 0, 2);
    tcase_add_test(tests, untested_features_do_not_outvote_the_diffusion);
    tcase_add_test(tests, priors_of_many_classes_set_the_sizes_and_the_probabilities);
    tcase_add_test(tests, nodes_without_edges_widen_the_interval_if_no_label_is_on_one);
}
