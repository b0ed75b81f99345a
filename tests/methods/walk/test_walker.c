#include "support/support.h"

#include "base/memory.h"

#include <netcentral/io.h>
#include <netcentral/save.h>

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STEPS = 140000 };

static const char *const kinds[] = {"simple", "jumps", "metropolis-hastings", "non-backtracking",
                                    "restart"};

static netcentral_result *trace(netcentral_graph *graph, const netcentral_options *settings,
                                size_t steps) {
    netcentral_walker *walker;
    netcentral_result *result;
    OK(netcentral_walker_new(ctx, graph, NULL, 0, settings, &walker));
    OK(netcentral_walker_trace(ctx, walker, steps, &result));
    netcentral_walker_free(walker);
    return keep_result(result);
}

static const uint64_t *nodes_of(const netcentral_result *result) {
    return netcentral_result_integers(result, "node");
}

START_TEST(one_seed_gives_one_path_on_every_backend_and_thread_count) {
    bool directed = _i >= 10 && _i % 5 != 2;
    netcentral_graph *memory = random_graph(2000, 9000,
                                            (_i / 5 % 2 ? NETCENTRAL_WEIGHTED : 0) |
                                                (directed ? NETCENTRAL_DIRECTED : 0),
                                            3),
                     *store;
    OK(netcentral_graph_save(ctx, memory, scratch_path("g.ncg"), NULL));
    OK(netcentral_graph_open(ctx, scratch_path("g.ncg"), NULL, &store));
    mirror paged = {.page_size = 16, .batch_size = 64};
    netcentral_graph *graphs[] = {memory, keep_graph(store), mirror_graph(memory, &paged)};
    netcentral_options *settings = options("kind=%s walkers=301 seed=9", kinds[_i % 5]);

    const uint64_t *expected = nodes_of(trace(memory, settings, STEPS));
    for (size_t i = 1; i < 9; i++) {
        netcentral_context_set_threads(ctx, (uint32_t[]){1, 2, 8}[i % 3]);
        size_t steps = i < 6 ? STEPS : STEPS / 10;
        ck_assert(!memcmp(nodes_of(trace(graphs[i / 3], settings, steps)), expected,
                          steps * sizeof *expected));
    }
    OK(netcentral_options_set_integer(ctx, settings, "seed", 10));
    ck_assert(memcmp(nodes_of(trace(memory, settings, 100)), expected, 100 * sizeof *expected) !=
              0);
}
END_TEST

START_TEST(batches_of_any_size_join_up) {
    netcentral_graph *graph = random_graph(300, 2000, 0, 1);
    netcentral_options *settings = options("kind=non-backtracking walkers=7");
    netcentral_walker *walker;
    uint64_t nodes[1000];
    OK(netcentral_walker_new(ctx, graph, NULL, 0, settings, &walker));
    for (size_t done = 0, taken = 0; done < 1000; done += taken)
        OK(netcentral_walker_fill(ctx, walker, NCI_MIN(taken + 1, 1000 - done), nodes + done,
                                  &taken));
    ck_assert(!memcmp(nodes, nodes_of(trace(graph, settings, 1000)), sizeof nodes));
    netcentral_walker_free(walker);
}
END_TEST

START_TEST(visits_count_the_trace) {
    size_t steps = _i ? 50 : 5000;
    netcentral_graph *graph = random_graph(1000, 5000, 0, 1);
    const uint64_t *path = nodes_of(trace(graph, options("walkers=3"), steps));
    netcentral_walker *walker;
    netcentral_result *visits;
    uint64_t counts[1000] = {0}, total = 0;
    for (size_t i = 0; i < steps; i++)
        counts[path[i]]++;
    OK(netcentral_walker_new(ctx, graph, NULL, 0, options("walkers=3"), &walker));
    OK(netcentral_walker_visits(ctx, walker, NETCENTRAL_UNLIMITED, steps, &visits));
    for (size_t row = 0; row < netcentral_result_rows(visits); row++) {
        ck_assert_uint_eq(netcentral_result_integers(visits, "visits")[row],
                          counts[nodes_of(visits)[row]]);
        total += counts[nodes_of(visits)[row]];
    }
    ck_assert_uint_eq(total, steps);
    netcentral_result_free(visits);
    netcentral_walker_free(walker);
}
END_TEST

START_TEST(a_budget_ends_the_walk_and_dead_ids_are_never_visited) {
    mirror counting = {.page_size = 5, .dead_stride = 3, .flags = _i / 5 ? NETCENTRAL_METERED : 0};
    netcentral_graph *graph = mirror_graph(random_graph(3000, 20000, 0, 1), &counting);
    netcentral_result *result =
        trace(graph, options("kind=%s walkers=4 budget=500", kinds[_i % 5]), STEPS);
    ck_assert_str_eq(netcentral_result_text(result, "stop"), "budget");
    ck_assert(counting.requests == 500 && netcentral_result_integer(result, "requests") == 500);
    ck_assert_uint_gt(netcentral_result_rows(result), 20);
    for (size_t row = 0; row < netcentral_result_rows(result); row++)
        ck_assert(nodes_of(result)[row] % 3 == 0);
}
END_TEST

START_TEST(a_failed_call_loses_no_step) {
    netcentral_graph *graph = random_graph(3000, 20000, 0, 1);
    mirror breaking = {.fail_at = 40};
    netcentral_options *settings = options("kind=jumps walkers=4");
    netcentral_walker *walker;
    uint64_t nodes[200];
    size_t taken, more;
    OK(netcentral_walker_new(ctx, mirror_graph(graph, &breaking), NULL, 0, settings, &walker));
    FAILS(netcentral_walker_fill(ctx, walker, 200, nodes, &taken), NETCENTRAL_ERROR_BACKEND,
          "broke");
    netcentral_context_cancel(ctx);
    OK(netcentral_walker_fill(ctx, walker, 200 - taken, nodes + taken, &more));
    ck_assert_uint_eq(more, 0);
    netcentral_context_resume(ctx);
    OK(netcentral_walker_fill(ctx, walker, 200 - taken, nodes + taken, &more));
    ck_assert(!memcmp(nodes, nodes_of(trace(graph, settings, 200)), sizeof nodes));
    netcentral_walker_free(walker);
}
END_TEST

START_TEST(what_cannot_work_is_refused_with_advice) {
    netcentral_walker *walker;
    mirror closed = {.hide_count = true, .hide_random = true};
    netcentral_graph *graph = small_graph(3, "0-1 1-2", false),
                     *hidden = mirror_graph(graph, &closed);
    FAILS(netcentral_walker_new(ctx, hidden, NULL, 0, NULL, &walker), NETCENTRAL_ERROR_UNSUPPORTED,
          "start node");
    FAILS(netcentral_walker_new(ctx, hidden, &(uint64_t){0}, 1, options("kind=jumps"), &walker),
          NETCENTRAL_ERROR_UNSUPPORTED, "every other `kind`");
    FAILS(netcentral_walker_new(ctx, graph, &(uint64_t){3}, 1, NULL, &walker),
          NETCENTRAL_ERROR_NOT_FOUND, "id 3");
    FAILS(netcentral_walker_new(ctx, small_graph(3, "0-1", true), NULL, 0,
                                options("kind=metropolis-hastings"), &walker),
          NETCENTRAL_ERROR_UNSUPPORTED, "undirected");
    FAILS(netcentral_walker_new(ctx, small_graph(3, "0-1:1 1-2:-1 2-0:1", false), NULL, 0, NULL,
                                &walker),
          NETCENTRAL_ERROR_DATA, "from 1 to 2");
}
END_TEST

START_TEST(a_threaded_call_works_after_fork) {
    netcentral_context_set_threads(ctx, 4);
    netcentral_graph *graph = random_graph(2000, 9000, 0, 3);
    const uint64_t *before = nodes_of(trace(graph, options("walkers=256"), STEPS));
    pid_t child = fork();
    if (child == 0)
        _exit(memcmp(nodes_of(trace(graph, options("walkers=256"), STEPS)), before,
                     STEPS * sizeof *before) != 0);
    int status;
    ck_assert(waitpid(child, &status, 0) == child && status == 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, one_seed_gives_one_path_on_every_backend_and_thread_count, 0, 20);
    tcase_add_test(tests, batches_of_any_size_join_up);
    tcase_add_loop_test(tests, visits_count_the_trace, 0, 2);
    tcase_add_loop_test(tests, a_budget_ends_the_walk_and_dead_ids_are_never_visited, 0, 10);
    tcase_add_test(tests, a_failed_call_loses_no_step);
    tcase_add_test(tests, what_cannot_work_is_refused_with_advice);
    tcase_add_test(tests, a_threaded_call_works_after_fork);
}
