/* The learned method on threads and callbacks, when it is stopped, and where it is refused. */
#include "methods/classify/world.h"
#include "support/digest.h"

enum { COLUMNS = 8, WORDS = 100 };
enum { UNLIKE, DENSE, SPARSE, KINDS };

static world with_features(world w, int kind) {
    return kind == DENSE    ? described(w, measurements(&w, COLUMNS, 1.5), COLUMNS)
           : kind == SPARSE ? described(w, documents(&w, WORDS), WORDS)
                            : w;
}

static world unlike(uint64_t nodes, bool directed) {
    return linked((world){nodes, 3, .arcs = 3, .alike = 0.03, .cyclic = directed, .lone = 3,
                          .labels = nodes / 5});
}

/* It has more nodes than one block of rows. */
START_TEST(the_bytes_are_the_same_on_any_threads_processor_and_backend) {
    static mirror settings = {.batch_size = 100};
    world w = unlike(4200, _i != DENSE);
    w.labels = 150;
    uint64_t digests[3];
    for (int run = 0; run < 3; run++) {
        netcentral_context_set_threads(ctx, run ? 3 : 1);
        if (run == 2) {
            setenv("NETCENTRAL_SIMD", "portable", 1);
            w.graph = mirror_graph(w.graph, &settings);
        }
        world same = with_features(w, _i);
        netcentral_result *result = classify(student(&same, "coverage=0.9 scores=1"));
        ck_assert(has_learned(result));
        digests[run] = digest_result(result);
    }
    ck_assert_uint_eq(digests[1], digests[0]);
    ck_assert_uint_eq(digests[2], digests[0]);
}
END_TEST

typedef struct watch {
    int calls, cancel_at;
} watch;

static void count_calls(void *user, const char *stage, uint64_t done, uint64_t total) {
    (void)stage, (void)done, (void)total;
    watch *seen = user;
    if (++seen->calls == seen->cancel_at)
        netcentral_context_cancel(ctx);
}

START_TEST(a_cancel_is_heeded_and_keeps_the_handle) {
    world w = with_features(unlike(450, false), _i);
    watch whole = {0};
    netcentral_context_set_progress(ctx, count_calls, &whole);
    netcentral_result *expected = classify(student(&w, ""));
    ck_assert(has_learned(expected));
    ck_assert_int_ge(whole.calls, 4);
    for (int part = 1; part < 4; part++) {
        watch seen = {.cancel_at = whole.calls * part / 4};
        netcentral_context_set_progress(ctx, count_calls, &seen);
        netcentral_classifier *classifier = student(&w, "");
        netcentral_result *result;
        netcentral_status status =
            netcentral_classifier_classify(ctx, classifier, NETCENTRAL_UNLIMITED, &result);
        if (status == NETCENTRAL_OK) {
            ck_assert_str_eq(netcentral_result_text(keep_result(result), "stop"), "cancelled");
            ck_assert_ptr_null(netcentral_result_reals(result, "probability"));
        } else
            ck_assert_int_eq(status, NETCENTRAL_CANCELLED);
        ck_assert_int_le(seen.calls, seen.cancel_at + 1);
        netcentral_context_set_progress(ctx, NULL, NULL);
        netcentral_context_resume(ctx);
        ck_assert_double_eq_tol(share_right(&w, classify(classifier), w.labels),
                                share_right(&w, expected, w.labels), 0.01);
    }
}
END_TEST

START_TEST(the_memory_limit_is_kept) {
    world w = with_features(unlike(450, false), _i);
    netcentral_classifier *classifier = student(&w, "method=learned");
    uint64_t used = netcentral_context_memory_used(ctx), room = 8192;
    netcentral_result *result;
    for (;; room *= 2) {
        netcentral_context_set_memory_limit(ctx, used + room);
        netcentral_status status =
            netcentral_classifier_classify(ctx, classifier, NETCENTRAL_UNLIMITED, &result);
        ck_assert_uint_le(netcentral_context_memory_used(ctx), used + room);
        if (status == NETCENTRAL_OK)
            break;
        FAILS(status, NETCENTRAL_ERROR_MEMORY, "memory");
        ck_assert_uint_lt(room, 16 << 20);
    }
    ck_assert_uint_gt(room, 8192);
    netcentral_context_set_memory_limit(ctx, UINT64_MAX);
    ck_assert_double_eq_tol(share_right(&w, keep_result(result), w.labels),
                            grade(w, "method=learned"), 0.01);
}
END_TEST

START_TEST(features_are_refused_with_a_fixed_method) {
    static const char *const settings[] = {"method=pagerank", "method=poisson",
                                           "sigma=0 alpha=0.9"};
    world w = with_features(unlike(60, false), DENSE);
    netcentral_classifier *classifier = keep(labelled(w.graph, settings[_i], ""), free_classifier);
    FAILS(netcentral_classifier_set_features(ctx, classifier, w.features), NETCENTRAL_ERROR_OPTION,
          "`features`");
}
END_TEST

START_TEST(what_needs_a_solve_is_refused_under_a_budget_and_along_arcs) {
    static const struct {
        const char *settings, *words;
    } cases[] = {{"", "`features`"},
                 {"coverage=0.9", "`coverage`"},
                 {"calibrate=1", "`calibrate`"},
                 {"method=learned", "`method=learned`"},
                 {"follow_arcs=1 coverage=0.9", "`follow_arcs`"}};
    world w = with_features(unlike(60, true), _i == 0 ? DENSE : UNLIKE);
    netcentral_result *result;
    FAILS(netcentral_classifier_classify(ctx, student(&w, cases[_i].settings),
                                         _i == 4 ? NETCENTRAL_UNLIMITED : 100, &result),
          NETCENTRAL_ERROR_UNSUPPORTED, cases[_i].words);
}
END_TEST

START_TEST(a_new_node_needs_the_columns_of_the_classification) {
    world plain = unlike(60, false), w = with_features(plain, DENSE);
    netcentral_classifier *classifier = student(&plain, "method=learned");
    netcentral_features *narrow = features_of(NULL, (double[]){1, 2}, 1, 2);
    netcentral_result *result;
    classify(classifier);
    FAILS(netcentral_classifier_predict_with_features(ctx, classifier, NULL, NULL, 0, w.features, 0,
                                                      &result),
          NETCENTRAL_ERROR_ARGUMENT, "had no features");

    OK(netcentral_classifier_set_features(ctx, classifier, w.features));
    FAILS(netcentral_classifier_predict_with_features(ctx, classifier, NULL, NULL, 0, w.features, 0,
                                                      &result),
          NETCENTRAL_ERROR_ARGUMENT, "nothing has been classified");
    classify(classifier);
    FAILS(netcentral_classifier_predict_with_features(ctx, classifier, NULL, NULL, 0, narrow, 0,
                                                      &result),
          NETCENTRAL_ERROR_DATA, "");
    OK(netcentral_classifier_set_features(ctx, classifier, NULL));
    ck_assert_uint_eq(digest_column(0, classify(classifier), "class"),
                      digest_column(0, classify(student(&plain, "method=learned")), "class"));
}
END_TEST

START_TEST(dropping_the_features_brings_the_diffusion_back) {
    world plain = linked((world){300, 3, .arcs = 5, .alike = 0.9, .labels = 30});
    world w = with_features(plain, DENSE);
    netcentral_classifier *classifier = student(&w, "");
    ck_assert(has_learned(classify(classifier)));
    OK(netcentral_classifier_set_features(ctx, classifier, NULL));
    ck_assert(!has_learned(classify(classifier)));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_bytes_are_the_same_on_any_threads_processor_and_backend, 0,
                        KINDS);
    tcase_add_loop_test(tests, a_cancel_is_heeded_and_keeps_the_handle, 0, KINDS);
    tcase_add_loop_test(tests, the_memory_limit_is_kept, 0, KINDS);
    tcase_add_loop_test(tests, features_are_refused_with_a_fixed_method, 0, 3);
    tcase_add_loop_test(tests, what_needs_a_solve_is_refused_under_a_budget_and_along_arcs, 0, 5);
    tcase_add_test(tests, a_new_node_needs_the_columns_of_the_classification);
    tcase_add_test(tests, dropping_the_features_brings_the_diffusion_back);
}
