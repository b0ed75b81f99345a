/* Batches of weighted seed sets. */
#include "methods/pagerank/dense.h"

enum { QUERIES = 21, K = 4 };

/* Query q has q % 4 seeds, so some have none. */
typedef struct batch {
    uint64_t offsets[QUERIES + 1], seeds[2 * QUERIES];
    double weights[2 * QUERIES];
    uint64_t nodes[QUERIES][K], last;
    double scores[QUERIES][K];
    size_t lengths[QUERIES];
    char method[16];
} batch;

static netcentral_status keep_rows(void *user, netcentral_result *rows) {
    batch *b = user;
    for (size_t i = 0; i < netcentral_result_rows(rows); i++) {
        uint64_t query = netcentral_result_integers(rows, "query")[i];
        ck_assert(query >= b->last && query < QUERIES && b->lengths[query] < K);
        b->nodes[query][b->lengths[query]] = netcentral_result_integers(rows, "node")[i];
        b->scores[query][b->lengths[query]++] = netcentral_result_reals(rows, "score")[i];
        b->last = query;
    }
    strncpy(b->method, netcentral_result_text(rows, "method"), sizeof b->method - 1);
    netcentral_result_free(rows);
    return NETCENTRAL_OK;
}

static void draw_queries(batch *b, uint64_t n) {
    memset(b, 0, sizeof *b);
    for (size_t query = 0, at = 0; query < QUERIES; b->offsets[++query] = at)
        for (size_t i = 0; i < query % 4; i++, at++) {
            b->seeds[at] = (query * 37 + i / 2 * 11) % n; /* the first two are the same */
            b->weights[at] = (double)(1 + at % 3);
        }
}

static netcentral_status run(netcentral_graph *graph, batch *b, const char *settings) {
    return netcentral_pagerank_batch(ctx, graph, NULL, b->offsets, b->seeds, b->weights, QUERIES, K,
                                     options("%s", settings), keep_rows, b);
}

START_TEST(a_small_graph_is_solved_in_blocks) {
    enum { N = 70 };
    netcentral_graph *graph = random_graph(N, 400, kinds[_i], 9);
    batch b;
    draw_queries(&b, N);
    OK(run(graph, &b, "damping=0.9"));
    ck_assert_str_eq(b.method, "block");
    for (size_t query = 0; query < QUERIES; query++) {
        double restart[N] = {0}, wanted[N], total = 0;
        ck_assert_int_eq(b.lengths[query] > 0, query % 4 > 0);
        if (!b.lengths[query])
            continue;
        for (size_t i = b.offsets[query]; i < b.offsets[query + 1]; i++)
            total += b.weights[i];
        for (size_t i = b.offsets[query]; i < b.offsets[query + 1]; i++)
            restart[b.seeds[i]] += b.weights[i] / total;
        solve_plainly(graph, restart, 0.9, wanted);
        for (size_t i = 0; i < b.lengths[query]; i++) {
            ck_assert_double_eq_tol(b.scores[query][i] / wanted[b.nodes[query][i]], 1, 0.001);
            wanted[b.nodes[query][i]] = 0;
        }
        for (size_t v = 0; v < N; v++)
            ck_assert_double_le(wanted[v], 1.002 * b.scores[query][b.lengths[query] - 1]);
    }
}
END_TEST

START_TEST(each_list_is_that_of_a_single_call_on_any_threads) {
    static const char *const settings[] = {"method=block exclude_neighbors=true degree_power=1",
                                           "method=push exclude_seeds=true errors=1",
                                           "method=exact tolerance=1e-6 exclude_seeds=true"};
    netcentral_graph *graph = random_graph(5000, 30000, kinds[2 + _i % 2], 2);
    batch b;
    draw_queries(&b, 5000);
    netcentral_context_set_threads(ctx, 3);
    OK(run(graph, &b, settings[_i / 2]));
    for (size_t query = 1; query < QUERIES; query += 2) {
        netcentral_result *single;
        OK(netcentral_pagerank(ctx, graph, b.seeds + b.offsets[query], b.weights + b.offsets[query],
                               query % 4, K, options("%s", settings[_i / 2]), &single));
        size_t length = netcentral_result_rows(keep_result(single));
        ck_assert_uint_eq(b.lengths[query], length);
        ck_assert_mem_eq(b.scores[query], netcentral_result_reals(single, "score"),
                         length * sizeof(double));
    }
}
END_TEST

START_TEST(threads_do_not_change_the_choice_of_method) {
    netcentral_graph *graph = random_graph(_i ? 100000 : 3000, _i ? 600000 : 20000, 0, 2);
    batch one, many;
    draw_queries(&one, 3000);
    draw_queries(&many, 3000);
    OK(run(graph, &one, "errors=1"));
    netcentral_context_set_threads(ctx, 5);
    OK(run(graph, &many, "errors=1"));
    ck_assert_str_eq(one.method, _i ? "push" : "block");
    ck_assert_mem_eq(&one, &many, sizeof one);
}
END_TEST

START_TEST(a_bad_query_is_named_before_any_row) {
    netcentral_graph *graph = random_graph(70, 400, 0, 9);
    batch b;
    draw_queries(&b, 70);
    b.weights[b.offsets[17]] = 0;
    FAILS(run(graph, &b, ""), NETCENTRAL_ERROR_DATA, "query 17: the weights of the seeds sum to 0");
    b.seeds[b.offsets[14]] = 70;
    FAILS(run(graph, &b, ""), NETCENTRAL_ERROR_NOT_FOUND, "query 14: there is no node");
    ck_assert_str_eq(b.method, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_small_graph_is_solved_in_blocks, 0, 4);
    tcase_add_loop_test(tests, each_list_is_that_of_a_single_call_on_any_threads, 0, 6);
    tcase_add_loop_test(tests, threads_do_not_change_the_choice_of_method, 0, 2);
    tcase_add_test(tests, a_bad_query_is_named_before_any_row);
}
