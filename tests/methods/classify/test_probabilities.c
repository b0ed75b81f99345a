/* How an answer judges itself and the given labels. */
#include "methods/classify/world.h"

enum { COLUMNS = 8 };
enum { DIFFUSED, UNLIKE, FEATURES, FIXED, ROUTES };

/* Each route gets a fifth to a third of the nodes wrong. */
static world uncertain(int route, uint64_t seed) {
    double alike = route == UNLIKE ? 0.08 : route == FEATURES ? 0.5 : 0.64;
    world w = linked((world){1200, 3, .arcs = 3, .alike = alike, .labels = 240, .seed = seed});
    return route == FEATURES ? described(w, measurements(&w, COLUMNS, 1.2), COLUMNS) : w;
}

static bool set_has(const char *const *set, char name) {
    while (*set && **set != name)
        set++;
    return *set != NULL;
}

/* One run's labels are a small sample, so the runs are pooled. */
START_TEST(probabilities_sets_and_the_interval_are_true) {
    enum { RUNS = 8, BINS = 10 };
    double gaps[BINS] = {0}, count = 0, covered = 0, members = 0, error = 0;
    int inside = 0;
    for (uint64_t seed = 0; seed < RUNS; seed++) {
        world w = uncertain(_i, seed);
        netcentral_result *result =
            classify(student(&w, _i == FIXED ? "coverage=0.9 sigma=0 alpha=0.8" : "coverage=0.9"));
        const double *p = netcentral_result_reals(result, "probability");
        for (uint64_t v = w.labels; v < w.nodes; v++, count++) {
            const char *const *set = netcentral_result_list(result, "class_set", v);
            gaps[(int)(p[v] * (BINS - 1e-9))] += p[v] - (letter(result, v) == letter_of(&w, v));
            covered += set_has(set, letter_of(&w, v));
            members += set_has(set, 'A') + set_has(set, 'B') + set_has(set, 'C');
        }
        double right = share_right(&w, result, w.labels);
        double low = netcentral_result_real(result, "accuracy_low");
        double high = netcentral_result_real(result, "accuracy_high");
        double estimate = netcentral_result_real(result, "accuracy_estimate");
        ck_assert(low < estimate && estimate < high && high - low < 0.25);
        ck_assert_double_eq_tol(estimate, right, 0.15);
        inside += low <= right && right <= high;
    }
    for (int i = 0; i < BINS; i++)
        error += fabs(gaps[i]) / count;
    ck_assert_double_lt(error, 0.06);
    ck_assert_double_eq_tol(covered / count, 0.905, 0.04);
    ck_assert_double_lt(members / count, 2.1);
    ck_assert_int_ge(inside, RUNS - 3);
    ck_assert_ptr_null(strstr(notices(), "no better"));
    ck_assert_ptr_null(strstr(notices(), "too few"));
}
END_TEST

START_TEST(the_probabilities_of_a_node_add_up) {
    world w = uncertain(_i, 1);
    netcentral_classifier *classifier =
        student(&w, _i == FIXED ? "calibrate=1 sigma=0 alpha=0.8" : "");
    netcentral_result *result = classify(classifier);
    const double *own = netcentral_result_reals(result, "probability");
    const double *p[] = {probabilities(classifier, "A"), probabilities(classifier, "B"),
                         probabilities(classifier, "C")};
    size_t wrong = 0;
    for (size_t v = 0; v < w.nodes; v++) {
        wrong += !(fabs(p[0][v] + p[1][v] + p[2][v] - 1) < 1e-4);
        for (int c = 0; c < 3; c++)
            wrong += letter(result, v) == 'A' + c && own[v] != p[c][v];
        wrong += v < w.labels && p[v % 3][v] != 1;
    }
    ck_assert_uint_eq(wrong, 0);
    FAILS(netcentral_classifier_probabilities(ctx, classifier, "D", &result),
          NETCENTRAL_ERROR_NOT_FOUND, "\"D\"");
}
END_TEST

static world clear(bool features, uint64_t labels) {
    world w = linked((world){600, 3, .arcs = 5, .alike = 0.9, .labels = labels});
    return features ? described(w, measurements(&w, COLUMNS, 2), COLUMNS) : w;
}

START_TEST(too_few_labels_give_no_probability) {
    world w = clear(_i, 3);
    netcentral_classifier *classifier = student(&w, "coverage=0.9");
    netcentral_result *result = classify(classifier);
    ck_assert_ptr_nonnull(strstr(notices(), "too few labels to calibrate"));
    ck_assert_double_nan(netcentral_result_reals(result, "probability")[100]);
    ck_assert_double_nan(probabilities(classifier, "A")[100]);
    ck_assert_double_nan(netcentral_result_real(result, "accuracy_estimate"));
    const char *const *set = netcentral_result_list(result, "class_set", 100);
    ck_assert(set_has(set, 'A') && set_has(set, 'B') && set_has(set, 'C'));
    ck_assert_double_gt(share_right(&w, result, w.labels), 0.6);
}
END_TEST

START_TEST(few_labels_give_probabilities_with_a_notice) {
    world w = clear(_i, 15);
    netcentral_result *result = classify(student(&w, "coverage=0.99"));
    ck_assert_ptr_nonnull(strstr(notices(), "too few labels to calibrate well"));
    ck_assert_ptr_nonnull(strstr(notices(), "too few labels for a `coverage` of 0.99"));
    ck_assert_double_finite(netcentral_result_reals(result, "probability")[100]);
}
END_TEST

/* Neither the edges nor the features have to do with the classes. */
START_TEST(a_worthless_answer_says_so) {
    world w = linked((world){900, 3, .arcs = 4, .alike = 1.0 / 3, .labels = 150, .seed = _i});
    if (_i % 2)
        w = described(w, measurements(&w, COLUMNS, 0), COLUMNS);
    netcentral_result *result = classify(student(&w, ""));
    ck_assert_ptr_nonnull(strstr(notices(), "no better than naming the largest class"));
    ck_assert_double_lt(netcentral_result_real(result, "accuracy_estimate"), 0.47);
}
END_TEST

START_TEST(a_good_answer_has_no_warning) {
    ck_assert_double_gt(grade(clear(_i, 60), ""), 0.95);
    ck_assert_ptr_null(strstr(notices(), "warning"));
    ck_assert_ptr_null(strstr(notices(), "too few"));
}
END_TEST

enum { FLIPPED = 6 };

START_TEST(given_labels_are_kept_unless_the_formula_is_fixed) {
    static const char *const settings[] = {"", "", "method=learned", "sigma=0 alpha=0.99"};
    world w = clear(_i == 1, 150);
    netcentral_result *result = classify(misled(&w, settings[_i], FLIPPED));
    size_t kept = 0;
    for (uint64_t v = 0; v < w.labels; v++)
        kept += letter(result, v) == letter_of(&w, v + (v < FLIPPED));
    ck_assert(_i == 3 ? kept < w.labels : kept == w.labels);
}
END_TEST

START_TEST(flipped_labels_are_listed_as_contradicted) {
    static const char *const settings[] = {"", "", "method=learned", "sigma=0 alpha=0.9"};
    world w = clear(_i == 1, 150);
    netcentral_classifier *classifier = misled(&w, settings[_i], FLIPPED);
    if (_i < 3) {
        ck_assert_uint_gt(netcentral_result_integer(classify(classifier), "contradicted"), 0);
        ck_assert_ptr_nonnull(strstr(notices(), "contradict"));
    }
    netcentral_result *result;
    OK(netcentral_classifier_contradicted(ctx, classifier, &result));
    ck_assert_uint_eq(netcentral_result_integer(keep_result(result), "held_out"), w.labels);
    const uint64_t *nodes = netcentral_result_integers(result, "node");
    const double *p = netcentral_result_reals(result, "probability");
    size_t rows = netcentral_result_rows(result), found = 0;
    for (size_t i = 0; i < rows; i++) {
        ck_assert(p[i] < 0.5 && (i == 0 || p[i - 1] <= p[i]));
        ck_assert_int_eq(letter(result, i), letter_of(&w, nodes[i] + (nodes[i] < FLIPPED)));
        found += nodes[i] < FLIPPED &&
                 *netcentral_result_texts(result, "predicted")[i] == letter_of(&w, nodes[i]);
    }
    ck_assert_uint_ge(found, FLIPPED - 1);
    ck_assert_uint_le(rows, found + 3);
}
END_TEST

START_TEST(a_fixed_formula_has_no_probabilities_unless_asked) {
    world w = clear(false, 60);
    netcentral_classifier *classifier = student(&w, _i ? "calibrate=0" : "sigma=0 alpha=0.9");
    netcentral_result *result;
    FAILS(netcentral_classifier_probabilities(ctx, classifier, "A", &result),
          NETCENTRAL_ERROR_ARGUMENT, "nothing has been classified");
    ck_assert_ptr_null(netcentral_result_reals(classify(classifier), "probability"));
    FAILS(netcentral_classifier_probabilities(ctx, classifier, "A", &result),
          NETCENTRAL_ERROR_UNSUPPORTED, "`calibrate`");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, probabilities_sets_and_the_interval_are_true, 0, ROUTES);
    tcase_add_loop_test(tests, the_probabilities_of_a_node_add_up, 0, ROUTES);
    tcase_add_loop_test(tests, too_few_labels_give_no_probability, 0, 2);
    tcase_add_loop_test(tests, few_labels_give_probabilities_with_a_notice, 0, 2);
    tcase_add_loop_test(tests, a_worthless_answer_says_so, 0, 4);
    tcase_add_loop_test(tests, a_good_answer_has_no_warning, 0, 2);
    tcase_add_loop_test(tests, given_labels_are_kept_unless_the_formula_is_fixed, 0, 4);
    tcase_add_loop_test(tests, flipped_labels_are_listed_as_contradicted, 0, 4);
    tcase_add_loop_test(tests, a_fixed_formula_has_no_probabilities_unless_asked, 0, 2);
}
