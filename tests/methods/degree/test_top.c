/* What holds for every method of finding top degrees. */
#include "methods/degree/lists.h"

static const char *const methods[] = {"adaptive", "two-stage", "walk"};
enum { METHODS = 3 };

static netcentral_graph *skewed(bool directed) {
    return generated(
        "cm", options("nodes=20000 edges=100000 xi=0.7 directed=%s", directed ? "true" : "false"));
}

START_TEST(the_scan_agrees_with_counting_lists) {
    enum { N = 300 };
    netcentral_graph *graph = random_graph(N, 2000, _i ? NETCENTRAL_DIRECTED : 0, 5);
    uint64_t counted[N] = {0};
    for (uint64_t v = 0; v < N; v++) {
        netcentral_result *list;
        OK(netcentral_graph_neighbors(ctx, graph, v, NETCENTRAL_OUT, &list));
        keep_result(list);
        for (size_t i = 0; i < netcentral_result_rows(list); i++)
            counted[netcentral_result_integers(list, "node")[i]]++;
    }
    netcentral_result *top = exact_top(graph, NETCENTRAL_UNLIMITED);
    const uint64_t *nodes = netcentral_result_integers(top, "node");
    const uint64_t *degrees = netcentral_result_integers(top, "degree");
    ck_assert_uint_eq(netcentral_result_rows(top), N);
    for (size_t row = 0; row < N; row++) {
        ck_assert_uint_eq(degrees[row], counted[nodes[row]]);
        ck_assert(row == 0 || degrees[row] < degrees[row - 1] ||
                  (degrees[row] == degrees[row - 1] && nodes[row] > nodes[row - 1]));
    }
    static mirror plain;
    expect_same_list(top, exact_top(mirror_graph(graph, &plain), N));
}
END_TEST

START_TEST(a_counting_backend_never_sees_more_than_the_budget) {
    static const uint64_t budgets[] = {0, 1, 2, 7, 50, 333};
    const mirror kinds[] = {{0},
                            {.page_size = 3},
                            {.batch_size = 10, .page_size = 20},
                            {.dead_stride = 3},
                            {.hints = true},
                            {.hide_count = true},
                            {.hide_count = true, .hide_random = true}};
    netcentral_graph *source = random_graph(2000, 12000, _i / METHODS ? NETCENTRAL_DIRECTED : 0, 9);
    for (size_t kind = 0; kind < sizeof kinds / sizeof *kinds; kind++) {
        mirror counter = kinds[kind];
        counter.flags = NETCENTRAL_METERED;
        netcentral_sampler *sampler;
        OK(netcentral_sampler_new(ctx, mirror_graph(source, &counter),
                                  options("method=%s", methods[_i % METHODS]), &sampler));
        OK(netcentral_sampler_add_start(ctx, sampler, 0));
        for (size_t i = 0; i < sizeof budgets / sizeof *budgets; i++) {
            uint64_t before = counter.requests;
            netcentral_result *top = go_on(sampler, 20, budgets[i]);
            ck_assert_uint_le(counter.requests - before, budgets[i]);
            ck_assert_uint_eq(netcentral_result_integer(top, "requests"), counter.requests);
            ck_assert_double_le(netcentral_result_real(top, "recall_low"),
                                netcentral_result_real(top, "recall_high"));
        }
        ck_assert_uint_gt(counter.requests, 300);
        netcentral_sampler_free(sampler);
    }
}
END_TEST

START_TEST(one_seed_gives_one_list_on_every_backend_and_thread_count) {
    static const uint32_t thread_counts[] = {1, 2, 8};
    netcentral_graph *memory = skewed(_i / METHODS), *store;
    OK(netcentral_graph_save(ctx, memory, scratch_path("g.ncg"), NULL));
    OK(netcentral_graph_open(ctx, scratch_path("g.ncg"), NULL, &store));
    mirror plain = {0};
    netcentral_graph *graphs[] = {memory, keep_graph(store), mirror_graph(memory, &plain)};
    netcentral_options *settings = options("method=%s seed=7", methods[_i % METHODS]);
    netcentral_result *first = find_top(memory, settings, 30, 400);
    for (size_t i = 0; i < 9; i++) {
        netcentral_context_set_threads(ctx, thread_counts[i / 3]);
        netcentral_result *again = find_top(graphs[i % 3], settings, 30, 400);
        expect_same_list(first, again);
        ck_assert_double_eq(netcentral_result_real(first, "recall_low"),
                            netcentral_result_real(again, "recall_low"));
    }
}
END_TEST

START_TEST(a_budget_that_cannot_be_spent_ends_with_what_exists) {
    netcentral_graph *graph = random_graph(40, 100, 0, 3);
    netcentral_result *top =
        find_top(graph, options("method=%s", methods[_i]), 1000, UINT64_MAX / 2);
    expect_same_list(top, exact_top(graph, 1000));
    ck_assert_str_eq(netcentral_result_text(top, "stop"), "exhausted");
    ck_assert_double_eq(netcentral_result_real(top, "recall_estimate"), 1);
}
END_TEST

START_TEST(constant_degrees_and_no_edges_give_finite_answers) {
    netcentral_graph *graphs[] = {generated("ws", options("nodes=5000 mean_degree=4 rewire=0")),
                                  small_graph(5000, "", true)};
    for (size_t i = 0; i < 2; i++) {
        netcentral_result *top = find_top(graphs[i], options("method=%s", methods[_i]), 10, 200);
        double estimate = netcentral_result_real(top, "recall_estimate");
        ck_assert(estimate >= 0 && estimate <= 1);
        ck_assert_uint_le(netcentral_result_integer(top, "requests"), 200);
        ck_assert(i == 1 || netcentral_result_rows(top) == 10);
    }
}
END_TEST

/* Over 10 seeds a mean recall has a standard error of about 0.02. */
START_TEST(more_budget_goes_on_about_as_well_as_all_at_once) {
    netcentral_graph *graph = skewed(true);
    netcentral_result *truth = exact_top(graph, 50);
    double first = 0, then = 0;
    for (unsigned seed = 1; seed <= 10; seed++) {
        netcentral_sampler *sampler;
        OK(netcentral_sampler_new(ctx, graph, options("method=%s seed=%u", methods[_i], seed),
                                  &sampler));
        first += recall_of(go_on(sampler, 50, 150), truth) / 10;
        netcentral_result *top = go_on(sampler, 50, 450);
        ck_assert_uint_eq(netcentral_result_integer(top, "requests"), 600);
        then += recall_of(top, truth) / 10;
        netcentral_sampler_free(sampler);
    }
    quality at_once = measure(graph, truth, _i ? "method=two-stage" : "", 600, 10);
    ck_assert_double_gt(then, first + 0.2);
    ck_assert_double_gt(then, at_once.recall - 0.06);
}
END_TEST

START_TEST(dead_ids_cost_requests_and_are_never_listed) {
    netcentral_graph *source = skewed(true);
    mirror sparse = {.dead_stride = 2};
    netcentral_result *top =
        find_top(mirror_graph(source, &sparse), options("method=%s", methods[_i]), 10, 1000);
    ck_assert_uint_gt(netcentral_result_integer(top, "gone"), 150);
    ck_assert_double_ge(recall_of(top, exact_top(source, 10)), 0.9);
    for (size_t row = 0; row < 10; row++)
        ck_assert_uint_eq(netcentral_result_integers(top, "node")[row] % 2, 0);
}
END_TEST

START_TEST(a_bipartite_graph_is_ranked_on_one_side) {
    enum { USERS = 3000, EACH = 5, EDGES = USERS * EACH };
    static uint64_t users[EDGES], items[EDGES];
    for (uint64_t e = 0; e < EDGES; e++) {
        users[e] = e / EACH;
        items[e] = 100000 / (e * 7919 % 9973 + 10);
    }
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, 0, users, items, NULL, EDGES, options("bipartite=true"),
                                   &graph));
    netcentral_result *top = find_top(keep_graph(graph), options("method=%s", methods[_i]), 5, 600);
    ck_assert_double_eq(recall_of(top, exact_top(graph, 5)), 1);
    for (size_t row = 0; row < 5; row++)
        ck_assert_uint_ge(netcentral_result_integers(top, "node")[row], USERS);
    top = find_top(graph, options("method=%s degree=out", methods[_i]), 5, 100);
    for (size_t row = 0; row < 5; row++)
        ck_assert_uint_lt(netcentral_result_integers(top, "node")[row], USERS);
}
END_TEST

START_TEST(a_start_node_stands_in_for_random_ones) {
    netcentral_graph *source = skewed(false);
    mirror closed = {.hide_count = true, .hide_random = true};
    netcentral_result *top, *truth = exact_top(source, 10);
    netcentral_sampler *sampler;
    OK(netcentral_sampler_new(ctx, mirror_graph(source, &closed), options("method=%s", methods[_i]),
                              &sampler));
    FAILS(netcentral_sampler_top_degree(ctx, sampler, 10, 1500, &top), NETCENTRAL_ERROR_UNSUPPORTED,
          "start");
    OK(netcentral_sampler_add_start(ctx, sampler, netcentral_result_integers(truth, "node")[9]));
    ck_assert_double_ge(recall_of(go_on(sampler, 10, 1500), truth), 0.9);
    netcentral_sampler_free(sampler);
}
END_TEST

START_TEST(memory_follows_the_budget) {
    netcentral_graph *graph = generated("ws", options("nodes=300000 mean_degree=4"));
    netcentral_context_set_memory_limit(ctx, netcentral_context_memory_used(ctx) + 500000);
    netcentral_result *top = find_top(graph, options("method=%s", methods[_i]), 10, 300);
    ck_assert_uint_eq(netcentral_result_rows(top), 10);
    netcentral_context_set_memory_limit(ctx, 0);
}
END_TEST

START_TEST(a_biased_backend_is_flagged) {
    mirror biased = {.flags = NETCENTRAL_BIASED, .hide_count = true};
    netcentral_graph *source = skewed(true);
    ck_assert(
        netcentral_result_integer(find_top(mirror_graph(source, &biased), NULL, 5, 99), "biased"));
    ck_assert(!netcentral_result_integer(find_top(source, NULL, 5, 99), "biased"));
}
END_TEST

START_TEST(a_later_call_says_that_a_live_graph_may_have_changed) {
    mirror settings = {.flags = _i ? NETCENTRAL_LIVE : 0};
    netcentral_sampler *sampler;
    OK(netcentral_sampler_new(ctx, mirror_graph(small_graph(4, "0-1 0-2 0-3", false), &settings),
                              NULL, &sampler));
    for (int call = 0; call < 2; call++) {
        netcentral_result *top;
        OK(netcentral_sampler_top_degree(ctx, sampler, 1, 2, &top));
        keep_result(top);
        ck_assert_int_eq(strstr(notices(), "earlier calls") != NULL, call && _i);
    }
    netcentral_sampler_free(sampler);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_later_call_says_that_a_live_graph_may_have_changed, 0, 2);
    tcase_add_loop_test(tests, the_scan_agrees_with_counting_lists, 0, 2);
    tcase_add_loop_test(tests, a_counting_backend_never_sees_more_than_the_budget, 0, 2 * METHODS);
    tcase_add_loop_test(tests, one_seed_gives_one_list_on_every_backend_and_thread_count, 0,
                        2 * METHODS);
    tcase_add_loop_test(tests, a_budget_that_cannot_be_spent_ends_with_what_exists, 0, METHODS);
    tcase_add_loop_test(tests, constant_degrees_and_no_edges_give_finite_answers, 0, METHODS);
    tcase_add_loop_test(tests, more_budget_goes_on_about_as_well_as_all_at_once, 0, 2);
    tcase_add_loop_test(tests, dead_ids_cost_requests_and_are_never_listed, 0, 2);
    tcase_add_loop_test(tests, a_bipartite_graph_is_ranked_on_one_side, 0, 2);
    tcase_add_loop_test(tests, a_start_node_stands_in_for_random_ones, 0, METHODS);
    tcase_add_loop_test(tests, memory_follows_the_budget, 0, METHODS);
    tcase_add_test(tests, a_biased_backend_is_flagged);
}
