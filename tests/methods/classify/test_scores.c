/* The linear methods against their definitions and the known answers. */
#include "methods/classify/helpers.h"
#include "numeric/dense.h"

#include <stdio.h>

enum { N = 150, CLASSES = 3, LABELS = 8 };
static const char *const NAMES[CLASSES] = {"A", "B", "C"};

static netcentral_classifier *with_first_labels(netcentral_graph *graph, const char *settings) {
    netcentral_classifier *classifier = labelled(graph, settings, "");
    for (uint64_t i = 0; i < LABELS; i++)
        label(classifier, 17 * i, NAMES[i % CLASSES]);
    return classifier;
}

/* F by its definition, without the symmetric form. */
static void define_scores(netcentral_graph *graph, double sigma, double alpha, double *f) {
    double *a = dense_weights(graph), d[N];
    for (size_t v = 0; v < N; v++)
        d[v] = dense_degree(a, N, v);
    for (size_t v = 0; v < N; v++)
        for (size_t u = 0; u < N; u++) {
            double w = a[v * N + u];
            a[v * N + u] =
                (u == v) - (w > 0 ? alpha * pow(d[v], -sigma) * w * pow(d[u], sigma - 1) : 0);
        }
    memset(f, 0, sizeof(double[N][CLASSES]));
    for (size_t i = 0; i < LABELS; i++)
        f[17 * i * CLASSES + i % CLASSES] = 1 - alpha;
    dense_solve(a, N, f, CLASSES);
    free(a);
}

START_TEST(scores_match_a_dense_solve) {
    static const double sigmas[] = {0, 0.3, 0.5, 1}, alphas[] = {0.01, 0.5, 0.9, 0.999};
    double sigma = sigmas[_i % 4], alpha = alphas[_i / 4 % 4], f[N][CLASSES];
    netcentral_graph *graph = random_graph(N, 220, _i / 16 ? NETCENTRAL_WEIGHTED : 0, _i + 1);
    define_scores(graph, sigma, alpha, f[0]);
    char settings[64];
    snprintf(settings, sizeof settings, "sigma=%g alpha=%g", sigma, alpha);
    netcentral_classifier *classifier = with_first_labels(graph, settings);
    netcentral_result *result = classify(classifier);
    for (size_t c = 0; c < CLASSES; c++) {
        const double *got = scores(classifier, NAMES[c]);
        for (size_t v = 0; v < N; v++)
            ck_assert_double_eq_tol(got[v], f[v][c], 1e-8);
    }
    for (size_t v = 0; v < N; v++) {
        double total = f[v][0] + f[v][1] + f[v][2], best = fmax(f[v][0], fmax(f[v][1], f[v][2]));
        ck_assert_int_eq(letter(result, v) == '-', total == 0);
        if (total == 0)
            continue;
        ck_assert_double_ge(f[v][letter(result, v) - 'A'], 0.999 * best);
        ck_assert_double_eq_tol(netcentral_result_reals(result, "confidence")[v], best / total,
                                1e-3);
    }
    netcentral_classifier_free(classifier);
}
END_TEST

/* The Laplacian of the scores is the labels less their mean in the component. */
START_TEST(poisson_scores_solve_the_poisson_equation) {
    netcentral_graph *graph = small_graph(9, "0-1:2 1-2:1 2-3:1 1-3:3 4-5:1 5-6:1 7-8:1", false);
    netcentral_classifier *classifier =
        labelled(graph, "method=poisson", "0=A 2=A 3=B 4=B 6=C 7=C");
    netcentral_result *result = classify(classifier);
    const double wanted[] = {-1. / 3, 0, -1. / 3, 2. / 3, 0.5, 0, -0.5, 0, 0};
    const double *u = scores(classifier, "B");
    double *w = dense_weights(graph);
    for (size_t v = 0; v < 9; v++) {
        double flow = 0;
        for (size_t t = 0; t < 9; t++)
            flow += w[v * 9 + t] * (u[v] - u[t]);
        ck_assert_double_eq_tol(flow, wanted[v], 1e-8);
    }
    ck_assert_int_eq(letter(result, 8), 'C');
    ck_assert_str_eq(netcentral_result_text(result, "method"), "poisson");
    free(w);
    netcentral_classifier_free(classifier);
}
END_TEST

/* A's centre is 0 and its joining leaf first_size - 1; B's leaf and then its centre come next. */
static uint64_t first_size;

static uint64_t in_two_stars(uint64_t v) {
    return v < first_size ? 0 : v <= first_size + 1 ? v - 1 : first_size + 1;
}

START_TEST(two_stars_switch_at_the_known_alphas) {
    static const struct {
        uint64_t first, second;
        double alphas[3];
    } cases[] = {{20, 100, {0.3849, 0.9803, 0.9931}},
                 {20, 200, {0.1911, 0.9780, 0.9923}},
                 {200, 2000, {0.1991, 0.9978, 0.9992}}};
    size_t which = _i % 3;
    first_size = cases[_i / 3].first;
    netcentral_graph *graph = tree(first_size + cases[_i / 3].second, in_two_stars, false);
    uint64_t watched[] = {first_size, first_size - 1, 0};
    for (int above = 0; above < 2; above++) {
        char settings[64], labels[32];
        snprintf(settings, sizeof settings, "sigma=%d alpha=%.4f", which > 0,
                 cases[_i / 3].alphas[which] + (above ? 1e-4 : -1e-4));
        snprintf(labels, sizeof labels, "0=A %d=B", (int)first_size + 1);
        netcentral_result *result = classify_once(graph, settings, labels);
        ck_assert_int_eq(letter(result, watched[which]), (which > 0) == above ? 'B' : 'A');
    }
}
END_TEST

START_TEST(sigma_does_not_matter_for_labels_of_equal_degree) {
    netcentral_graph *graph =
        small_graph(9, "0-1 0-2 1-2 2-3 2-4 2-5 5-6 4-6 6-7 6-8 7-8 3-4", false);
    netcentral_result *first = classify_once(graph, "sigma=0 alpha=0.8", "0=A 8=B 3=C");
    netcentral_result *other =
        classify_once(graph, _i ? "method=standard mu=0.5" : "sigma=0.5 alpha=0.8", "0=A 8=B 3=C");
    ck_assert_double_eq(netcentral_result_real(other, "alpha"), 0.8);
    for (size_t v = 0; v < 9; v++)
        ck_assert_int_eq(letter(first, v), letter(other, v));
}
END_TEST

static const char *const METHODS[] = {
    "",          "method=poisson",   "method=pagerank", "method=normalized", "method=standard",
    "alpha=0.5", "sigma=0 alpha=0.5"};

START_TEST(only_nodes_out_of_reach_are_unclassified) {
    netcentral_classifier *classifier =
        labelled(small_graph(8, "0-1 1-2 2-3 4-5", false), METHODS[_i], "0=A 3=B 7=C");
    netcentral_result *result = classify(classifier);
    const double *confidence = netcentral_result_reals(result, "confidence");
    for (size_t v = 0; v < 8; v++) {
        ck_assert_int_eq(letter(result, v), "AABB---C"[v]);
        ck_assert(isfinite(scores(classifier, "A")[v]));
        ck_assert(letter(result, v) == '-' ? confidence[v] == 0
                                           : confidence[v] > 0 && confidence[v] <= 1);
    }
    ck_assert_uint_eq(netcentral_result_integer(result, "unclassified"), 3);
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(each_half_of_a_long_path_takes_its_own_end) {
    static const char *const settings[] = {"sigma=0 alpha=0.5", "sigma=1 alpha=0.99", "alpha=1e-9",
                                           "sigma=0 alpha=0.9 tolerance=1e-3", ""};
    netcentral_result *result =
        classify_once(tree(10000, previous, false), settings[_i], "0=A 9999=B");
    size_t wrong = 0;
    for (size_t v = 0; v < 10000; v++)
        wrong += letter(result, v) != (v < 5000 ? 'A' : 'B');
    ck_assert_uint_eq(wrong, 0);
}
END_TEST

/* Uneven weights on a ladder, so that no symmetry helps and hops alone give the wrong answer. */
START_TEST(tiny_scores_are_right_relative_to_their_node) {
    uint64_t sources[2 * N], targets[2 * N];
    double weights[2 * N], f[N][CLASSES];
    for (uint64_t i = 0; i < 2 * N - 4; i++) {
        sources[i] = i / 2, targets[i] = i / 2 + 1 + i % 2;
        weights[i] = pow(10, -(double)(i * i % 7) * (_i + 1));
    }
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, N, sources, targets, weights, 2 * N - 4, NULL, &graph));
    define_scores(keep_graph(graph), 0.5, 0.05, f[0]);
    netcentral_classifier *classifier = with_first_labels(graph, "sigma=0.5 alpha=0.05");
    classify(classifier);
    double least = 1;
    for (size_t c = 0; c < CLASSES; c++) {
        const double *got = scores(classifier, NAMES[c]);
        for (size_t v = 0; v < N; v++) {
            double total = f[v][0] + f[v][1] + f[v][2];
            ck_assert_double_eq_tol(got[v] / total, f[v][c] / total, 1e-3);
            least = fmin(least, total);
        }
    }
    ck_assert_double_lt(least, 1e-25);
    netcentral_classifier_free(classifier);
}
END_TEST

static void count_calls(void *user, const char *stage, uint64_t done, uint64_t total) {
    (void)stage, (void)done, (void)total;
    ++*(int *)user;
}

START_TEST(huge_stars_need_linear_memory) {
    first_size = 350001;
    netcentral_graph *graph = tree(2 * first_size, in_two_stars, false);
    int calls = 0;
    netcentral_context_set_progress(ctx, count_calls, &calls);
    netcentral_context_set_memory_limit(ctx,
                                        netcentral_context_memory_used(ctx) + 2 * first_size * 200);
    netcentral_result *result = classify_once(graph, _i ? "sigma=0 alpha=0.5" : "", "0=A 350002=B");
    size_t wrong = 0;
    for (size_t v = 0; v < 2 * first_size; v++)
        wrong += letter(result, v) != (v < first_size ? 'A' : 'B');
    ck_assert_uint_eq(wrong, 0);
    ck_assert_int_gt(calls, 0);
    ck_assert_str_eq(netcentral_result_text(result, "stop"), "complete");
}
END_TEST

START_TEST(arcs_are_followed_only_on_request) {
    netcentral_graph *graph = small_graph(5, "0-1 2-0 3-4 4-1 4-3", true);
    ck_assert_int_eq(letter(classify_once(graph, "", "0=A 3=B"), 2), 'A');
    netcentral_classifier *classifier =
        labelled(graph, "follow_arcs=true method=pagerank alpha=0.5", "0=A 3=B");
    netcentral_result *result = classify(classifier);
    for (size_t v = 0; v < 5; v++)
        ck_assert_int_eq(letter(result, v), "AA-BB"[v]);
    ck_assert_double_eq_tol(scores(classifier, "A")[1], 1. / 3, 1e-9);
    netcentral_classifier_free(classifier);

    result = classify_once(tree(5000, previous, true), "follow_arcs=true alpha=0.5", "1=A 2500=B");
    ck_assert_uint_eq(netcentral_result_integer(result, "unclassified"), 1);
    ck_assert_int_eq(letter(result, 2499), 'A');
    ck_assert_int_eq(letter(result, 4999), 'B');
}
END_TEST

/* A node's own equation says that its scores follow from its neighbours'. */
START_TEST(a_new_node_gets_the_scores_of_its_twin) {
    netcentral_graph *graph = small_graph(7, "0-1:1 1-2:2 2-3:1 3-4:5 2-4:0.5 5-6:1", false);
    netcentral_classifier *classifier = labelled(graph, METHODS[_i], "0=A 4=B");
    netcentral_result *all = classify(classifier), *one;
    OK(netcentral_classifier_predict(ctx, classifier, (uint64_t[]){2, 4}, (double[]){1, 5}, 2,
                                     &one));
    ck_assert_str_eq(netcentral_result_text(keep_result(one), "class"), "B");
    if (!netcentral_result_integer(all, "balance"))
        ck_assert_double_eq_tol(netcentral_result_reals(one, "score")[0],
                                scores(classifier, "B")[3], 1e-8);
    OK(netcentral_classifier_predict(ctx, classifier, (uint64_t[]){5}, NULL, 1, &one));
    ck_assert_ptr_null(netcentral_result_text(keep_result(one), "class"));
    FAILS(netcentral_classifier_predict(ctx, classifier, (uint64_t[]){1}, (double[]){-1}, 1, &one),
          NETCENTRAL_ERROR_DATA, "node 1");
    netcentral_classifier_free(classifier);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, scores_match_a_dense_solve, 0, 32);
    tcase_add_test(tests, poisson_scores_solve_the_poisson_equation);
    tcase_add_loop_test(tests, two_stars_switch_at_the_known_alphas, 0, 9);
    tcase_add_loop_test(tests, sigma_does_not_matter_for_labels_of_equal_degree, 0, 2);
    tcase_add_loop_test(tests, only_nodes_out_of_reach_are_unclassified, 0, 7);
    tcase_add_loop_test(tests, each_half_of_a_long_path_takes_its_own_end, 0, 5);
    tcase_add_loop_test(tests, tiny_scores_are_right_relative_to_their_node, 0, 3);
    tcase_add_loop_test(tests, huge_stars_need_linear_memory, 0, 2);
    tcase_add_test(tests, arcs_are_followed_only_on_request);
    tcase_add_loop_test(tests, a_new_node_gets_the_scores_of_its_twin, 0, 7);
}
