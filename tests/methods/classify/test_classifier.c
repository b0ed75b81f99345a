/* The handle: model selection, priors, backends, budgets, and what it refuses. */
#include "methods/classify/helpers.h"

#include <math.h>
#include <stdio.h>

static const char *const MEDIUM = "nodes=1500 edges=7500 classes=4 xi=0.5 mixing=0.25 shuffle=true";

static netcentral_result *run_taught(netcentral_graph *graph, netcentral_graph *truth,
                                     const char *settings, uint64_t stride) {
    netcentral_classifier *classifier = taught(graph, truth, settings, stride);
    netcentral_result *result = classify(classifier);
    netcentral_classifier_free(classifier);
    return result;
}

START_TEST(auto_beats_the_plain_methods_and_can_be_repeated) {
    netcentral_graph *graph = planted(MEDIUM);
    netcentral_result *chosen = run_taught(graph, graph, "", 40);
    ck_assert_str_eq(netcentral_result_text(chosen, "chosen_by"), "held-out labels");
    ck_assert_double_gt(accuracy(chosen, graph),
                        accuracy(run_taught(graph, graph, "method=poisson", 40), graph));
    ck_assert_double_gt(accuracy(chosen, graph),
                        accuracy(run_taught(graph, graph, "sigma=0 alpha=0.9", 40), graph));
    char settings[128];
    snprintf(settings, sizeof settings, "sigma=%g alpha=%g balance=%d consensus=%d",
             netcentral_result_real(chosen, "sigma"), netcentral_result_real(chosen, "alpha"),
             (int)netcentral_result_integer(chosen, "balance"),
             (int)netcentral_result_integer(chosen, "consensus"));
    expect_same_rows(chosen, run_taught(graph, graph, settings, 40));
}
END_TEST

START_TEST(mistakes_have_less_confidence) {
    static const char *const settings[] = {"", "method=poisson", "sigma=0 alpha=0.9"};
    netcentral_graph *graph = planted(MEDIUM);
    netcentral_result *result = run_taught(graph, graph, settings[_i], 40);
    double sums[2] = {0}, counts[2] = {0};
    for (size_t v = 0; v < 1500; v++) {
        bool right = letter(result, v) == *true_class(graph, v);
        sums[right] += netcentral_result_reals(result, "confidence")[v];
        counts[right] += letter(result, v) != '-';
    }
    ck_assert_double_lt(sums[0] / counts[0], sums[1] / counts[1]);
}
END_TEST

/* Short stripes of classes along a band, where walks of a hundred steps blur them. */
START_TEST(held_out_labels_move_the_choice) {
    enum { N = 4000, REACH = 6 };
    static uint64_t sources[N * REACH], targets[N * REACH];
    for (size_t i = 0; i < (size_t)N * REACH; i++)
        sources[i] = i / REACH, targets[i] = (i / REACH + i % REACH + 1) % N;
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, N, sources, targets, NULL, (size_t)N * REACH, NULL,
                                   &graph));
    netcentral_classifier *classifier = labelled(keep_graph(graph), "tolerance=1e-5", "");
    for (uint64_t v = 0; v < N; v += 3)
        label(classifier, v, v % 100 < 50 ? (v % 100 < 38 ? "A" : "B") : v % 100 < 62 ? "A" : "B");
    netcentral_result *result = classify(classifier);
    ck_assert_double_lt(netcentral_result_real(result, "alpha"), 0.99);
    ck_assert_double_gt(netcentral_result_real(result, "held_out_accuracy"), 0.8);
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(one_label_holds_out_against_a_hundred) {
    netcentral_graph *graph = planted("nodes=1000 edges=8000 classes=2 mixing=0.05");
    netcentral_classifier *classifier = labelled(graph, "", "");
    for (uint64_t v = 0; v < 100; v++)
        label(classifier, v, "0");
    label(classifier, 999, "1");
    ck_assert_double_gt(accuracy(classify(classifier), graph), 0.95);
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(classes_keep_to_their_priors) {
    netcentral_graph *graph = planted("class_sizes=900,450,150 edges=6000 mixing=0.3");
    netcentral_classifier *classifier = labelled(graph, _i ? "method=poisson" : "", "");
    for (uint64_t i = 0; i < 15; i++) {
        uint64_t node = (uint64_t[]){0, 900, 1350}[i % 3] + i;
        label(classifier, node, (char[]){(char)('0' + i % 3), 0});
    }
    double before = accuracy(classify(classifier), graph);
    const char *names[] = {"2", "0", "1", "unseen"};
    OK(netcentral_classifier_set_priors(ctx, classifier, names, (double[]){1, 6, 3, 5}, 4));
    netcentral_result *result = classify(classifier);
    ck_assert_double_gt(accuracy(result, graph), before);
    double sizes[3] = {0};
    for (size_t v = 0; v < 1500; v++)
        if (letter(result, v) != '-')
            sizes[letter(result, v) - '0']++;
    ck_assert_double_eq_tol(sizes[0], 900, 15);
    ck_assert_double_eq_tol(sizes[2], 150, 15);
    ck_assert_ptr_nonnull(strstr(notices(), "left out"));

    OK(netcentral_classifier_set_priors(ctx, classifier, names, (double[]){1, 6}, 2));
    FAILS(netcentral_classifier_classify(ctx, classifier, NETCENTRAL_UNLIMITED, &result),
          NETCENTRAL_ERROR_DATA, "\"1\" has labels but no prior");
    FAILS(netcentral_classifier_set_priors(ctx, classifier, names, (double[]){1, NAN}, 2),
          NETCENTRAL_ERROR_DATA, "class \"0\"");
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(threads_and_backends_agree) {
    netcentral_graph *graph = planted("nodes=9000 edges=30000 classes=3 mixing=0.2 shuffle=true");
    netcentral_result *alone = run_taught(graph, graph, "tolerance=1e-5", 500);
    netcentral_context_set_threads(ctx, 8);
    expect_same_rows(alone, run_taught(graph, graph, "tolerance=1e-5", 500));
    static mirror settings = {.batch_size = 512, .page_size = 7};
    expect_same_rows(alone,
                     run_taught(mirror_graph(graph, &settings), graph, "tolerance=1e-5", 500));
}
END_TEST

START_TEST(more_labels_start_from_the_last_solution) {
    netcentral_graph *graph = planted(MEDIUM);
    const char *settings = "sigma=0 alpha=0.99 tolerance=1e-5";
    netcentral_classifier *warm = taught(graph, graph, settings, 2);
    netcentral_classifier *cold = taught(graph, graph, settings, 2);
    classify(warm);
    label(warm, 1, true_class(graph, 1));
    label(cold, 1, true_class(graph, 1));
    ck_assert_uint_lt(netcentral_result_integer(classify(warm), "iterations"),
                      netcentral_result_integer(classify(cold), "iterations"));
    label(warm, 3, "new");
    label(cold, 3, "new");
    classify(warm);
    classify(cold);
    for (int i = 0; i < 2; i++) {
        const double *a = scores(warm, i ? "new" : "0"), *b = scores(cold, i ? "new" : "0");
        for (size_t v = 0; v < 1500; v++)
            ck_assert_double_eq_tol(a[v], b[v], 1e-4);
    }
    netcentral_classifier_free(warm);
    netcentral_classifier_free(cold);
}
END_TEST

/* 600 short chains, each hanging from the root and labelled with a class of its own at its tip. */
static uint64_t in_spider(uint64_t v) {
    return v % 25 == 1 ? 0 : v - 1;
}

START_TEST(many_classes_go_in_blocks) {
    enum { LEGS = 600, N = 25 * LEGS + 1 };
    netcentral_graph *graph = tree(N, in_spider, false);
    netcentral_classifier *classifier =
        labelled(graph, _i ? "sigma=0 alpha=0.6 balance=1 consensus=1" : "sigma=0 alpha=0.6", "");
    char name[16];
    for (int leg = 1; leg <= LEGS; leg++) {
        snprintf(name, sizeof name, "%d", leg);
        label(classifier, 25 * (uint64_t)leg - 12, name);
    }
    netcentral_context_set_memory_limit(ctx, netcentral_context_memory_used(ctx) + 1000 * N);
    const char *const *names = netcentral_result_texts(classify(classifier), "class");
    size_t wrong = 0;
    for (long v = 1; v < N; v++)
        wrong += strtol(names[v], NULL, 10) != (v + 24) / 25;
    ck_assert_uint_eq(wrong, 0);
    ck_assert_double_gt(scores(classifier, "599")[25 * 599 - 12], 0.4);
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(a_budget_is_kept_and_can_be_raised) {
    netcentral_graph *graph = planted(MEDIUM);
    static mirror settings = {.flags = NETCENTRAL_METERED};
    settings.hide_count = _i;
    netcentral_classifier *classifier = taught(mirror_graph(graph, &settings), graph, "", 40);
    netcentral_result *none = classify_within(classifier, 0);
    ck_assert_uint_eq(netcentral_result_rows(none), 38);
    ck_assert_double_eq(accuracy(none, graph), 1);
    netcentral_result *few = classify_within(classifier, 100);
    ck_assert_uint_eq(settings.requests, 100);
    ck_assert_str_eq(netcentral_result_text(few, "stop"), "budget");
    netcentral_result *more = classify_within(classifier, 400);
    ck_assert_uint_eq(settings.requests, 400);
    ck_assert_uint_eq(netcentral_result_integer(more, "requests"), 400);
    ck_assert_uint_gt(netcentral_result_rows(more), netcentral_result_rows(few));
    ck_assert_double_lt(netcentral_result_real(more, "unexplored"),
                        netcentral_result_real(few, "unexplored"));
    ck_assert_double_gt(accuracy(more, graph), 0.5); /* twice chance */
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(a_push_with_enough_requests_matches_the_solve) {
    netcentral_graph *graph = small_graph(7, "0-1:1 1-2:2 2-3:1 3-4:5 2-4:0.5 4-5:1", false);
    char settings[64];
    snprintf(settings, sizeof settings, "sigma=%g alpha=0.8 tolerance=1e-9", _i / 2.0);
    netcentral_classifier *classifier = labelled(graph, settings, "0=A 1=A 4=B");
    netcentral_result *solved = classify(classifier);
    const double *exact = scores(classifier, "A");
    netcentral_result *pushed = classify_within(classifier, 100);
    ck_assert_str_eq(netcentral_result_text(pushed, "stop"), "complete");
    ck_assert_uint_eq(netcentral_result_rows(pushed), 6);
    for (size_t i = 0; i < 6; i++) {
        uint64_t v = netcentral_result_integers(pushed, "node")[i];
        ck_assert_int_eq(letter(pushed, i), letter(solved, v));
        ck_assert_double_eq_tol(scores(classifier, "A")[i], exact[v], 1e-7);
    }
    netcentral_classifier_free(classifier);
}
END_TEST

static void cancel_at(void *user, const char *stage, uint64_t done, uint64_t total) {
    (void)stage, (void)done, (void)total;
    if (--*(int *)user == 0)
        netcentral_context_cancel(ctx);
}

START_TEST(a_cancel_keeps_rows_and_the_handle) {
    netcentral_graph *graph = planted(MEDIUM);
    const char *settings = _i % 2 ? "" : "sigma=0 alpha=0.99 balance=1 consensus=1";
    netcentral_classifier *classifier = taught(graph, graph, settings, 40);
    int calls = 3 + 9 * (_i / 2);
    netcentral_context_set_progress(ctx, cancel_at, &calls);
    netcentral_result *partial = classify(classifier);
    ck_assert_int_eq(calls, 0);
    ck_assert_str_eq(netcentral_result_text(partial, "stop"), "cancelled");
    ck_assert_double_gt(accuracy(partial, graph), 0.4);
    netcentral_context_resume(ctx);
    ck_assert_double_eq(accuracy(classify(classifier), graph),
                        accuracy(run_taught(graph, graph, settings, 40), graph));
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(says_when_it_has_not_converged) {
    netcentral_graph *graph = planted(MEDIUM);
    netcentral_result *result = run_taught(graph, graph, "method=poisson max_iterations=3", 40);
    ck_assert_str_eq(netcentral_result_text(result, "stop"), "iterations");
    ck_assert_double_gt(netcentral_result_real(result, "residual"), 1e-3);
}
END_TEST

/* Raises the limit until each call gets through; the harness then checks that nothing leaked. */
START_TEST(survives_running_out_of_memory) {
    static const char *const settings[] = {"", "sigma=0 alpha=0.1 scores=1", "follow_arcs=1", ""};
    netcentral_classifier *classifier =
        labelled(tree(60, previous, _i == 2), settings[_i], "0=A 59=B");
    if (_i == 0)
        OK(netcentral_classifier_set_priors(ctx, classifier, (const char *[]){"A", "B"},
                                            (double[]){1, 1}, 2));
    netcentral_result *result = NULL;
    for (uint64_t limit = netcentral_context_memory_used(ctx); !result; limit += 200) {
        netcentral_context_set_memory_limit(ctx, limit);
        netcentral_status status = netcentral_classifier_classify(
            ctx, classifier, _i == 3 ? 1000 : NETCENTRAL_UNLIMITED, &result);
        ck_assert_int_eq(status, result ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY);
    }
    netcentral_context_set_memory_limit(ctx, 0);
    ck_assert_int_eq(letter(keep_result(result), 0), 'A');
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(refuses_bad_labels_and_settings) {
    netcentral_graph *graph = small_graph(3, "0-1 1-2", false);
    netcentral_classifier *classifier = labelled(graph, "method=poisson", ""), *refused;
    netcentral_result *result;
    FAILS(netcentral_classifier_classify(ctx, classifier, NETCENTRAL_UNLIMITED, &result),
          NETCENTRAL_ERROR_DATA, "no labels");
    FAILS(netcentral_classifier_scores(ctx, classifier, "A", &result), NETCENTRAL_ERROR_ARGUMENT,
          "nothing has been classified");
    label(classifier, 0, "A");
    const char *names[] = {"B", "C"};
    FAILS(netcentral_classifier_add_labels(ctx, classifier, (uint64_t[]){2, 0}, names, 2),
          NETCENTRAL_ERROR_DATA, "node 0 has two classes, \"A\" and \"C\"");
    FAILS(netcentral_classifier_add_labels(ctx, classifier, (uint64_t[]){2, 2}, names, 2),
          NETCENTRAL_ERROR_DATA, "node 2 has two classes");
    FAILS(netcentral_classifier_add_labels(ctx, classifier, (uint64_t[]){2, 3}, names, 2),
          NETCENTRAL_ERROR_NOT_FOUND, "3");
    ck_assert_int_eq(letter(classify(classifier), 2), 'A');
    FAILS(netcentral_classifier_scores(ctx, classifier, "B", &result), NETCENTRAL_ERROR_NOT_FOUND,
          "\"B\"");
    FAILS(netcentral_classifier_classify(ctx, classifier, 10, &result),
          NETCENTRAL_ERROR_UNSUPPORTED, "budget");
    netcentral_classifier_free(classifier);

    static const char *const bad[] = {"alpha=1", "alpha=0.5 mu=2", "method=poisson alpha=0.5",
                                      "method=standard sigma=0", "follow_arcs=true sigma=1"};
    for (size_t i = 0; i < 5; i++)
        FAILS(netcentral_classifier_new(ctx, graph, options("%s", bad[i]), &refused),
              NETCENTRAL_ERROR_OPTION, "`");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, auto_beats_the_plain_methods_and_can_be_repeated);
    tcase_add_loop_test(tests, mistakes_have_less_confidence, 0, 3);
    tcase_add_test(tests, held_out_labels_move_the_choice);
    tcase_add_test(tests, one_label_holds_out_against_a_hundred);
    tcase_add_loop_test(tests, classes_keep_to_their_priors, 0, 2);
    tcase_add_test(tests, threads_and_backends_agree);
    tcase_add_test(tests, more_labels_start_from_the_last_solution);
    tcase_add_loop_test(tests, many_classes_go_in_blocks, 0, 2);
    tcase_add_loop_test(tests, a_budget_is_kept_and_can_be_raised, 0, 2);
    tcase_add_loop_test(tests, a_push_with_enough_requests_matches_the_solve, 0, 3);
    tcase_add_loop_test(tests, a_cancel_keeps_rows_and_the_handle, 0, 8);
    tcase_add_test(tests, says_when_it_has_not_converged);
    tcase_add_loop_test(tests, survives_running_out_of_memory, 0, 4);
    tcase_add_test(tests, refuses_bad_labels_and_settings);
}
