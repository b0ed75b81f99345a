/* The sampler's estimates, against exact figures, on backends that hide more and more. */
#include "support/support.h"

#include <math.h>
#include <string.h>

enum { NODES = 6000, EDGES = 24000, SEEDS = 20 };

typedef struct figure {
    double value, low, high;
} figure;

/* All NaN if the result leaves the quantity out. */
static figure row(const netcentral_result *result, const char *quantity) {
    for (size_t i = 0; i < netcentral_result_rows(result); i++)
        if (strcmp(netcentral_result_texts(result, "quantity")[i], quantity) == 0)
            return (figure){netcentral_result_reals(result, "value")[i],
                            netcentral_result_reals(result, "low")[i],
                            netcentral_result_reals(result, "high")[i]};
    return (figure){NAN, NAN, NAN};
}

static netcentral_sampler *sampler_on(netcentral_graph *graph, netcentral_options *settings) {
    netcentral_sampler *sampler;
    OK(netcentral_sampler_new(ctx, graph, settings, &sampler));
    return sampler;
}

/* Node 0 is the start, for the backends that need one. */
static netcentral_result *estimate(netcentral_graph *graph, uint64_t requests, int seed) {
    netcentral_sampler *sampler = sampler_on(graph, options("seed=%d", seed));
    netcentral_result *result;
    OK(netcentral_sampler_add_start(ctx, sampler, 0));
    OK(netcentral_sampler_estimate(ctx, sampler, requests, NULL, &result));
    netcentral_sampler_free(sampler);
    return keep_result(result);
}

static void assert_sound(const netcentral_result *result) {
    for (size_t i = 0; i < netcentral_result_rows(result); i++) {
        figure f = row(result, netcentral_result_texts(result, "quantity")[i]);
        ck_assert(isfinite(f.low) && isfinite(f.high) && f.low <= f.value && f.value <= f.high);
    }
}

/* A path of four nodes has the end degrees (1, 2), (2, 2), (2, 1), whose correlation is -1/2. */
START_TEST(exact_figures_of_small_graphs) {
    netcentral_result *path =
        estimate(small_graph(5, "0-1 1-2 2-3", false), NETCENTRAL_UNLIMITED, 1);
    ck_assert_double_eq(row(path, "nodes").value, 5);
    ck_assert_double_eq(row(path, "edges").value, 3);
    ck_assert_double_eq(row(path, "mean_degree").value, 1.2);
    ck_assert_double_eq_tol(row(path, "assortativity").value, -0.5, 1e-12);
    ck_assert_double_nan(row(path, "tail_index").value);
    ck_assert_ptr_nonnull(strstr(notices(), "no tail index: too little data"));

    netcentral_result *loop = estimate(small_graph(2, "0-0 0-1", false), NETCENTRAL_UNLIMITED, 1);
    ck_assert_double_eq(row(loop, "edges").value, 2);
    netcentral_result *arcs =
        estimate(small_graph(3, "0-1 0-2 1-2", true), NETCENTRAL_UNLIMITED, 1);
    ck_assert_double_eq(row(arcs, "mean_degree").value, 1);
    ck_assert_double_eq_tol(row(arcs, "assortativity").value, -0.5, 1e-12);
}
END_TEST

typedef struct disguise {
    uint64_t flags;
    mirror as;
} disguise;

enum { METERED = NETCENTRAL_METERED };

static const disguise disguises[] = {
    {0, {.flags = METERED}},
    {0, {.flags = METERED, .hide_count = true}},
    {0, {.hide_count = true}},
    {0, {.flags = METERED, .dead_stride = 2}},
    {0, {.flags = METERED, .hide_count = true, .dead_stride = 2}},
    {0, {.flags = METERED, .page_size = 20, .batch_size = 10}},
    {0, {.flags = METERED, .hints = true}},
    {0, {.flags = METERED, .hide_count = true, .hide_random = true}},
    {NETCENTRAL_DIRECTED, {.flags = METERED}},
    {NETCENTRAL_DIRECTED, {.flags = METERED, .hide_count = true}},
    {NETCENTRAL_DIRECTED, {.flags = METERED, .dead_stride = 2, .hints = true}},
    {NETCENTRAL_DIRECTED, {.flags = METERED, .hide_count = true, .hide_random = true}},
};
enum { DISGUISES = sizeof disguises / sizeof *disguises };

/* Of 20 honest 95% intervals, fewer than 15 cover with a chance of 0.0003. The mean error is held
 * to 10%, lest wide intervals pass. */
START_TEST(intervals_cover_the_truth) {
    static const char *const quantities[] = {"nodes", "edges", "mean_degree", "assortativity"};
    netcentral_graph *graph = random_graph(NODES, EDGES, disguises[_i].flags, 7);
    mirror settings = disguises[_i].as;
    netcentral_graph *hidden = mirror_graph(graph, &settings);
    /* From a start node only its component is in reach, and a vast budget reads all of that. */
    netcentral_result *truth = settings.hide_random ? estimate(hidden, UINT64_MAX - 1, 1)
                                                    : estimate(graph, NETCENTRAL_UNLIMITED, 1);
    int covered[4] = {0};
    double error[4] = {0};
    for (int seed = 1; seed <= SEEDS; seed++) {
        netcentral_result *result = estimate(hidden, 900, seed);
        assert_sound(result);
        for (int q = 0; q < 4; q++) {
            figure f = row(result, quantities[q]);
            double exact = row(truth, quantities[q]).value;
            covered[q] += f.low <= exact && exact <= f.high;
            error[q] += fabs(f.value - exact) / fmax(exact, 1) / SEEDS;
        }
    }
    for (int q = 0; q < 4; q++) {
        ck_assert_msg(covered[q] >= 15, "%s: %d covered", quantities[q], covered[q]);
        ck_assert_msg(error[q] < 0.1, "%s: error %g", quantities[q], error[q]);
    }
}
END_TEST

static netcentral_status run_survey(int call, netcentral_sampler *sampler, uint64_t requests,
                                    netcentral_result **result) {
    if (call == 0)
        return netcentral_sampler_estimate(ctx, sampler, requests, NULL, result);
    if (call == 1)
        return netcentral_sampler_tail(ctx, sampler, requests, options("resamples=20"), result);
    return netcentral_sampler_plan(ctx, sampler, 10, requests, options("budget=500"), result);
}

START_TEST(no_budget_is_exceeded) {
    static const uint64_t budgets[] = {0, 1, 2, 7, 30, 101, 600};
    mirror settings = disguises[_i].as;
    netcentral_graph *graph =
        mirror_graph(random_graph(NODES, EDGES, disguises[_i].flags, 7), &settings);
    for (int call = 0; call < 3; call++)
        for (size_t i = 0; i < sizeof budgets / sizeof *budgets; i++) {
            netcentral_sampler *sampler = sampler_on(graph, NULL);
            netcentral_result *result;
            settings.requests = 0;
            OK(netcentral_sampler_add_start(ctx, sampler, 0));
            netcentral_status status = run_survey(call, sampler, budgets[i], &result);
            netcentral_sampler_free(sampler);
            ck_assert_uint_le(settings.requests, budgets[i]);
            if (budgets[i] == 0 || (status && budgets[i] < 600)) {
                FAILS(status, NETCENTRAL_ERROR_DATA, "too little data");
                continue;
            }
            OK(status);
            ck_assert_uint_eq(netcentral_result_integer(keep_result(result), "requests"),
                              settings.requests);
        }
}
END_TEST

/* What a search found leans towards hubs, and must not count as a sample. */
START_TEST(an_earlier_search_brings_no_bias) {
    netcentral_graph *graph = random_graph(NODES, EDGES, 0, 7);
    double exact = row(estimate(graph, NETCENTRAL_UNLIMITED, 1), "mean_degree").value, mean = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
        netcentral_sampler *sampler = sampler_on(graph, options("seed=%d", seed));
        netcentral_result *result;
        OK(netcentral_sampler_top_degree(ctx, sampler, 50, 500, &result));
        keep_result(result);
        OK(netcentral_sampler_estimate(ctx, sampler, 300, NULL, &result));
        ck_assert_uint_le(netcentral_result_integer(keep_result(result), "requests"), 800);
        mean += row(result, "mean_degree").value / SEEDS;
        netcentral_sampler_free(sampler);
    }
    ck_assert_double_eq_tol(mean / exact, 1, 0.03); /* one run has a standard error of about 0.04 */
}
END_TEST

START_TEST(a_sample_is_reused_and_extended) {
    netcentral_sampler *sampler = sampler_on(random_graph(NODES, EDGES, 0, 7), NULL);
    static const uint64_t requests[] = {600, 0, 1500};
    figure mean[3];
    netcentral_result *result;
    for (size_t i = 0; i < 3; i++) {
        OK(netcentral_sampler_estimate(ctx, sampler, requests[i], NULL, &result));
        mean[i] = row(keep_result(result), "mean_degree");
    }
    ck_assert_double_eq(mean[1].value, mean[0].value);
    ck_assert_double_lt(mean[2].high - mean[2].low, mean[0].high - mean[0].low);
    OK(netcentral_sampler_tail(ctx, sampler, 0, NULL, &result));
    ck_assert_uint_le(netcentral_result_integer(keep_result(result), "requests"), 2100);
    netcentral_sampler_free(sampler);
}
END_TEST

START_TEST(a_budget_beyond_the_graph_ends) {
    netcentral_graph *graph = random_graph(30, 300, disguises[_i].flags, 1);
    mirror settings = disguises[_i].as;
    netcentral_result *result = estimate(mirror_graph(graph, &settings), UINT64_MAX - 1, 1);
    netcentral_result *truth = estimate(graph, NETCENTRAL_UNLIMITED, 1);
    assert_sound(result);
    if (!settings.hide_random) /* else isolated nodes are out of reach */
        ck_assert_double_eq(row(result, "nodes").value, row(truth, "nodes").value);
    ck_assert_double_eq(row(result, "edges").value, row(truth, "edges").value);
}
END_TEST

static const uint64_t ring_size = UINT64_C(1) << 50;

static netcentral_status ring_degree(void *user, uint64_t node, int32_t direction,
                                     netcentral_reply *reply) {
    (void)user, (void)direction;
    return netcentral_reply_degree(reply, node, 2);
}

static netcentral_status ring_neighbors(void *user, uint64_t node, int32_t direction,
                                        uint64_t cursor, netcentral_reply *reply) {
    (void)user, (void)direction, (void)cursor;
    uint64_t both[] = {(node + ring_size - 1) % ring_size, (node + 1) % ring_size};
    return netcentral_reply_neighbors(reply, node, both, NULL, 2);
}

START_TEST(a_vast_regular_graph_needs_little_memory) {
    netcentral_backend backend = {.size = sizeof backend,
                                  .node_count = ring_size,
                                  .degree = ring_degree,
                                  .neighbors = ring_neighbors};
    netcentral_graph *ring;
    OK(netcentral_graph_from_backend(ctx, &backend, NULL, NULL, &ring));
    netcentral_context_set_memory_limit(ctx, 4 << 20);
    netcentral_result *result = estimate(keep_graph(ring), 2000, 1);
    assert_sound(result);
    ck_assert_double_eq_tol(row(result, "mean_degree").value, 2, 1e-9);
    ck_assert_uint_eq(netcentral_result_rows(result), 3);
    ck_assert_ptr_nonnull(strstr(notices(), "no assortativity"));

    netcentral_sampler *sampler = sampler_on(ring, NULL);
    FAILS(netcentral_sampler_tail(ctx, sampler, 500, NULL, &result), NETCENTRAL_ERROR_DATA,
          "constant");
    OK(netcentral_sampler_plan(ctx, sampler, 10, 500, options("budget=100"), &result));
    ck_assert_double_eq_tol(netcentral_result_real(keep_result(result), "largest"), 2, 1e-9);
    netcentral_sampler_free(sampler);
}
END_TEST

START_TEST(a_missing_way_in_is_named) {
    mirror settings = {.hide_count = true, .hide_random = true};
    netcentral_sampler *sampler =
        sampler_on(mirror_graph(random_graph(100, 400, 0, 1), &settings), NULL);
    netcentral_result *result;
    FAILS(netcentral_sampler_estimate(ctx, sampler, 50, NULL, &result),
          NETCENTRAL_ERROR_UNSUPPORTED, "start node");
    FAILS(netcentral_sampler_estimate(ctx, sampler, 50, options("design=draws"), &result),
          NETCENTRAL_ERROR_UNSUPPORTED, "no random nodes");
    FAILS(netcentral_sampler_tail(ctx, sampler, NETCENTRAL_UNLIMITED, NULL, &result),
          NETCENTRAL_ERROR_UNSUPPORTED, "`budget`");
    netcentral_sampler_free(sampler);
}
END_TEST

START_TEST(a_broken_backend_leaves_the_sampler_usable) {
    netcentral_graph *graph = random_graph(NODES, EDGES, disguises[_i].flags, 7);
    mirror settings = disguises[_i].as;
    netcentral_graph *hidden = mirror_graph(graph, &settings);
    for (settings.fail_at = 1; settings.fail_at < 60; settings.fail_at += 11) {
        netcentral_sampler *sampler = sampler_on(hidden, NULL);
        netcentral_result *result;
        settings.calls = 0;
        OK(netcentral_sampler_add_start(ctx, sampler, 0));
        FAILS(netcentral_sampler_estimate(ctx, sampler, 600, NULL, &result),
              NETCENTRAL_ERROR_BACKEND, "the mirror broke");
        OK(netcentral_sampler_estimate(ctx, sampler, 600, NULL, &result));
        assert_sound(keep_result(result));
        netcentral_sampler_free(sampler);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, exact_figures_of_small_graphs);
    tcase_add_loop_test(tests, intervals_cover_the_truth, 0, DISGUISES);
    tcase_add_loop_test(tests, no_budget_is_exceeded, 0, DISGUISES);
    tcase_add_test(tests, an_earlier_search_brings_no_bias);
    tcase_add_test(tests, a_sample_is_reused_and_extended);
    tcase_add_loop_test(tests, a_budget_beyond_the_graph_ends, 0, DISGUISES);
    tcase_add_test(tests, a_vast_regular_graph_needs_little_memory);
    tcase_add_test(tests, a_missing_way_in_is_named);
    tcase_add_loop_test(tests, a_broken_backend_leaves_the_sampler_usable, 0, DISGUISES);
}
