#include "methods/classify/helpers.h"

static netcentral_result *suggest(netcentral_classifier *classifier, uint64_t k, uint64_t requests,
                                  const char *strategy) {
    netcentral_result *result;
    OK(netcentral_classifier_suggest(ctx, classifier, k, requests, options("strategy=%s", strategy),
                                     &result));
    return keep_result(result);
}

static const uint64_t *suggested(netcentral_classifier *classifier, uint64_t k,
                                 const char *strategy) {
    netcentral_result *result = suggest(classifier, k, NETCENTRAL_UNLIMITED, strategy);
    ck_assert_uint_eq(netcentral_result_rows(result), k);
    return netcentral_result_integers(result, "node");
}

/* Each round must find three classes that no earlier pick had. */
START_TEST(picks_spread_over_the_communities) {
    netcentral_graph *graph = planted("nodes=1200 edges=7000 classes=6 xi=0.5 mixing=0.02");
    netcentral_classifier *classifier = labelled(graph, "", "");
    unsigned seen = 0;
    for (int round = 0; round < 2; round++) {
        const uint64_t *nodes = suggested(classifier, 3, "auto");
        for (size_t i = 0; i < 3; i++) {
            seen |= 1U << (*true_class(graph, nodes[i]) - '0');
            label(classifier, nodes[i], true_class(graph, nodes[i]));
        }
    }
    ck_assert_uint_eq(seen, 63);
    netcentral_classifier_free(classifier);
}
END_TEST

static const char *const STARS = "0-1 0-2 0-3 0-4 5-6 5-7 5-8 9-10 9-11";

START_TEST(every_strategy_skips_what_is_labelled) {
    static const char *const strategies[] = {"cover", "degree", "pagerank"};
    netcentral_classifier *classifier = labelled(small_graph(13, STARS, false), "", "0=A");
    const uint64_t *nodes = suggested(classifier, 2, strategies[_i]);
    ck_assert_uint_eq(nodes[0], 5);
    ck_assert_uint_eq(nodes[1], 9);
    netcentral_result *all =
        suggest(classifier, NETCENTRAL_UNLIMITED, NETCENTRAL_UNLIMITED, strategies[_i]);
    ck_assert_uint_eq(netcentral_result_rows(all), 12);
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(a_budget_goes_to_the_sampler) {
    static mirror settings = {.flags = NETCENTRAL_METERED};
    netcentral_graph *graph = mirror_graph(random_graph(3000, 12000, 0, 1), &settings);
    netcentral_classifier *classifier = labelled(graph, "", "");
    netcentral_result *result = suggest(classifier, 5, 200, "auto");
    ck_assert_str_eq(netcentral_result_text(result, "strategy"), "degree");
    ck_assert_uint_eq(netcentral_result_rows(result), 5);
    ck_assert_uint_le(settings.requests, 200);
    FAILS(
        netcentral_classifier_suggest(ctx, classifier, 5, 200, options("strategy=cover"), &result),
        NETCENTRAL_ERROR_UNSUPPORTED, "`strategy=degree`");
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(a_start_node_is_a_way_in) {
    static mirror settings = {.hide_count = true, .hide_random = true};
    netcentral_classifier *classifier =
        labelled(mirror_graph(small_graph(13, STARS, false), &settings), "", "");
    netcentral_result *result;
    FAILS(netcentral_classifier_suggest(ctx, classifier, 1, 50, NULL, &result),
          NETCENTRAL_ERROR_UNSUPPORTED, "start node");
    OK(netcentral_classifier_add_start(ctx, classifier, 7));
    ck_assert_uint_eq(netcentral_result_integers(suggest(classifier, 1, 50, "auto"), "node")[0], 5);
    netcentral_classifier_free(classifier);
}
END_TEST

static size_t shared_nodes(const netcentral_result *a, const netcentral_result *b) {
    size_t count = 0;
    for (size_t i = 0; i < netcentral_result_rows(a); i++)
        for (size_t j = 0; j < netcentral_result_rows(b); j++)
            count += netcentral_result_integers(a, "node")[i] ==
                     netcentral_result_integers(b, "node")[j];
    return count;
}

START_TEST(pagerank_within_a_budget_finds_the_exact_picks) {
    static mirror settings = {.flags = NETCENTRAL_METERED};
    settings.hide_count = _i;
    netcentral_graph *graph = planted("nodes=20000 edges=80000 classes=3 xi=0.8");
    netcentral_classifier *whole = labelled(graph, "", "");
    netcentral_classifier *remote = labelled(mirror_graph(graph, &settings), "", "");
    uint64_t best = suggested(whole, 1, "pagerank")[0];
    label(whole, best, "A");
    label(remote, best, "A");
    netcentral_result *exact = suggest(whole, 10, NETCENTRAL_UNLIMITED, "pagerank");
    netcentral_result *found = suggest(remote, 10, 4000, "pagerank");
    ck_assert_uint_eq(netcentral_result_rows(found), 10);
    ck_assert_uint_ge(shared_nodes(found, exact), 8);
    for (size_t i = 0; i < 10; i++)
        ck_assert_uint_ne(netcentral_result_integers(found, "node")[i], best);
    ck_assert_uint_le(settings.requests, 4000);
    ck_assert_uint_eq(netcentral_result_integer(found, "requests"), settings.requests);
    netcentral_classifier_free(whole);
    netcentral_classifier_free(remote);
}
END_TEST

START_TEST(pagerank_keeps_to_the_smallest_budgets) {
    static mirror settings = {.flags = NETCENTRAL_METERED, .page_size = 3};
    settings.hide_count = settings.hide_random = _i;
    netcentral_graph *graph = mirror_graph(random_graph(300, 1500, 0, 1), &settings);
    netcentral_classifier *classifier = labelled(graph, "", "1=A 2=B");
    for (uint64_t budget = 0; budget < 12; budget++) {
        settings.requests = 0;
        netcentral_result *found = suggest(classifier, 3, budget, "pagerank");
        ck_assert_uint_le(settings.requests, budget);
        ck_assert_uint_eq(netcentral_result_integer(found, "requests"), settings.requests);
        ck_assert_str_eq(netcentral_result_text(found, "stop"), "budget");
    }
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(without_random_nodes_pagerank_restarts_at_labels_and_starts) {
    static mirror settings = {.hide_count = true, .hide_random = true};
    netcentral_graph *graph = small_graph(13, STARS, false);
    netcentral_classifier *classifier = labelled(mirror_graph(graph, &settings), "", "");
    netcentral_result *exact;
    FAILS(
        netcentral_classifier_suggest(ctx, classifier, 1, 50, options("strategy=pagerank"), &exact),
        NETCENTRAL_ERROR_UNSUPPORTED, "start node");
    label(classifier, 10, "A");
    OK(netcentral_classifier_add_start(ctx, classifier, 10));
    OK(netcentral_classifier_add_start(ctx, classifier, 7));
    OK(netcentral_pagerank(ctx, graph, (const uint64_t[]){7, 10}, NULL, 2, 2,
                           options("method=exact"), &exact));
    netcentral_result *found = suggest(classifier, 2, _i ? 50 : NETCENTRAL_UNLIMITED, "pagerank");
    ck_assert_uint_eq(shared_nodes(found, keep_result(exact)), 2);
    ck_assert_double_eq_tol(netcentral_result_reals(found, "score")[0],
                            netcentral_result_reals(exact, "score")[0], 1e-6);
    netcentral_classifier_free(classifier);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, pagerank_within_a_budget_finds_the_exact_picks, 0, 2);
    tcase_add_loop_test(tests, pagerank_keeps_to_the_smallest_budgets, 0, 2);
    tcase_add_loop_test(tests, without_random_nodes_pagerank_restarts_at_labels_and_starts, 0, 2);
    tcase_add_test(tests, a_start_node_is_a_way_in);
    tcase_add_test(tests, picks_spread_over_the_communities);
    tcase_add_loop_test(tests, every_strategy_skips_what_is_labelled, 0, 3);
    tcase_add_test(tests, a_budget_goes_to_the_sampler);
}
