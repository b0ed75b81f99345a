/* Adaptive sampling and tracking. One run's recall has a standard deviation of up to 0.07, so a
 * mean over 20 seeds is within 0.05 of its expectation (three standard errors). */
#include "methods/degree/lists.h"

#include <math.h>

enum { SEEDS = 20, K = 50 };

static netcentral_graph *follows(void) {
    return generated("cm", options("nodes=50000 edges=300000 xi=0.7 directed=true"));
}

START_TEST(the_methods_come_in_the_papers_order) {
    netcentral_graph *graph = generated("cm", options("nodes=50000 edges=150000 xi=0.7"));
    netcentral_result *truth = exact_top(graph, K);
    double adaptive = measure(graph, truth, "", 400, SEEDS).recall;
    double two_stage = measure(graph, truth, "method=two-stage", 400, SEEDS).recall;
    double walk = measure(graph, truth, "method=walk", 400, SEEDS).recall;
    ck_assert_double_gt(adaptive, two_stage + 0.1);
    ck_assert_double_gt(two_stage, walk);
}
END_TEST

/* Sites of 1,000 pages: each page links to its site's menu, and to one page of its site. */
static netcentral_graph *web_sites(void) {
    enum { PAGES = 60000, SITE = 1000, MENU = 3, ARCS = PAGES * (MENU + 1) };
    static uint64_t from[ARCS], to[ARCS];
    for (uint64_t arc = 0; arc < ARCS; arc++) {
        uint64_t page = from[arc] = arc / (MENU + 1), item = arc % (MENU + 1);
        to[arc] = page / SITE * SITE + (item < MENU ? item : page * 31 % SITE);
    }
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, PAGES, from, to, NULL, ARCS, options("directed=true"),
                                   &graph));
    return keep_graph(graph);
}

START_TEST(links_are_followed_only_where_they_pay) {
    netcentral_graph *sites = web_sites();
    netcentral_result *trapped = find_top(sites, NULL, 180, 600);
    ck_assert_uint_lt(netcentral_result_integer(trapped, "followed"), 60);
    ck_assert_double_gt(recall_of(trapped, exact_top(sites, 180)), 0.9);

    netcentral_graph *social = generated("pa", options("nodes=50000 mean_degree=6"));
    ck_assert_uint_lt(netcentral_result_integer(find_top(social, NULL, 100, 600), "sources"), 300);
}
END_TEST

START_TEST(hints_and_batches_free_requests_for_sources) {
    netcentral_graph *graph = follows();
    netcentral_result *truth = exact_top(graph, 100);
    mirror settings = {
        .hints = _i == 0, .batch_size = _i == 0 ? 0 : 100, .flags = NETCENTRAL_METERED};
    netcentral_graph *generous = mirror_graph(graph, &settings);
    ck_assert_uint_lt(netcentral_result_integer(find_top(generous, NULL, 100, 400), "look_ups"),
                      60);
    quality with = measure(generous, truth, "", 400, SEEDS);
    ck_assert_double_gt(with.recall, measure(graph, truth, "", 400, SEEDS).recall + 0.1);
    ck_assert_double_lt(fabs(with.bias), 0.08);
}
END_TEST

/* A follower of a hub is drawn in proportion to its out-degree, which has a heavy tail here. */
START_TEST(followers_lead_to_nodes_that_random_sources_miss) {
    netcentral_graph *both_ways =
        generated("cm", options("nodes=50000 edges=300000 xi=0.7 directed=true in_lists=true"));
    netcentral_result *truth = exact_top(both_ways, K);
    ck_assert_double_gt(measure(both_ways, truth, "", 300, SEEDS).recall,
                        measure(follows(), truth, "", 300, SEEDS).recall + 0.2);
}
END_TEST

START_TEST(an_earlier_list_is_a_head_start) {
    netcentral_graph *graph = follows();
    netcentral_result *truth = exact_top(graph, K);
    netcentral_sampler *sampler;
    OK(netcentral_sampler_new(ctx, graph, NULL, &sampler));
    track(sampler, truth, 1);
    netcentral_result *top = go_on(sampler, K, 200);
    expect_same_list(top, truth);
    ck_assert_double_gt(netcentral_result_real(top, "recall_low"),
                        netcentral_result_real(find_top(graph, NULL, K, 200), "recall_low"));
    ck_assert_double_eq(netcentral_result_real(top, "recall_high"), 1);
    netcentral_sampler_free(sampler);
}
END_TEST

START_TEST(nodes_that_were_not_looked_up_leave_with_a_notice) {
    netcentral_graph *graph = follows();
    netcentral_sampler *sampler;
    netcentral_result *changes;
    OK(netcentral_sampler_new(ctx, graph, NULL, &sampler));
    track(sampler, exact_top(graph, K), 0);
    OK(netcentral_sampler_changes(ctx, sampler, go_on(sampler, K, K - 7), &changes));
    ck_assert_uint_eq(netcentral_result_integer(keep_result(changes), "left"), 7);
    ck_assert_ptr_nonnull(strstr(notices(), "7 nodes of the earlier list"));
    netcentral_sampler_free(sampler);
}
END_TEST

START_TEST(changes_say_who_entered_left_and_moved) {
    static const char *const words[] = {"rose", "stayed", "entered", "left", "left"};
    static const char *const nodes[] = {"0", "1", "2", "5", "gone"};
    netcentral_sampler *sampler;
    netcentral_result *changes;
    OK(netcentral_sampler_new(ctx, small_graph(6, "0-1 0-2 0-3 0-4 1-2 1-3", false), NULL,
                              &sampler));
    FAILS(netcentral_sampler_track(ctx, sampler, (const char *[]){"1", "1"}, 2),
          NETCENTRAL_ERROR_DATA, "\"1\" twice");
    OK(netcentral_sampler_track(ctx, sampler, (const char *[]){"5", "1", "gone", "0"}, 4));
    OK(netcentral_sampler_changes(ctx, sampler, go_on(sampler, 3, NETCENTRAL_UNLIMITED), &changes));
    ck_assert_uint_eq(netcentral_result_rows(keep_result(changes)), 5);
    for (size_t row = 0; row < 5; row++) {
        ck_assert_str_eq(netcentral_result_texts(changes, "node")[row], nodes[row]);
        ck_assert_str_eq(netcentral_result_texts(changes, "change")[row], words[row]);
    }
    ck_assert_double_eq(netcentral_result_reals(changes, "earlier_rank")[0], 4);
    ck_assert_double_nan(netcentral_result_reals(changes, "rank")[3]);
    ck_assert_uint_eq(netcentral_result_integer(changes, "left"), 2);
    ck_assert_uint_eq(netcentral_result_integer(changes, "moved"), 1);
    netcentral_sampler_free(sampler);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_methods_come_in_the_papers_order);
    tcase_add_test(tests, links_are_followed_only_where_they_pay);
    tcase_add_loop_test(tests, hints_and_batches_free_requests_for_sources, 0, 2);
    tcase_add_test(tests, followers_lead_to_nodes_that_random_sources_miss);
    tcase_add_test(tests, an_earlier_list_is_a_head_start);
    tcase_add_test(tests, nodes_that_were_not_looked_up_leave_with_a_notice);
    tcase_add_test(tests, changes_say_who_entered_left_and_moved);
}
