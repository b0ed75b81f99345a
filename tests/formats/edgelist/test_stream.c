/* Graphs from Arrow streams of several batches. The Python tests have the kinds of table. */
#include "formats/describe.h"
#include "support/arrow.h"

#include <inttypes.h>

enum { ROWS = 700, BATCHES = 5 };

static netcentral_graph *from_source(arrow_source *source, uint64_t nodes, const char *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_from_arrow(ctx, nodes, arrow_stream(source), options("%s", settings),
                                   &graph));
    ck_assert_int_eq(source->unreleased, 0);
    return keep_graph(graph);
}

/* Some ids do not fit the fast path, which must hand over to the plain one and take over again. */
START_TEST(batches_give_what_text_gives) {
    static int64_t targets[ROWS];
    static int32_t sources[ROWS], days[ROWS];
    static double weights[ROWS];
    static char text[ROWS * BATCHES * 48] = "from,to,weight\n";
    for (int i = 0; i < ROWS; i++) {
        sources[i] = i * 7 % 101;
        targets[i] = i % 50 != 49 ? i * 13 % 97 : _i % 2 ? INT64_C(1) << 40 : -i;
        weights[i] = i / 4.0;
    }
    size_t size = strlen("from,to,weight\n");
    for (int i = 0; i < ROWS * BATCHES; i++)
        size += (size_t)sprintf(text + size, "%d,%" PRId64 ",%.2f\n", sources[i % ROWS],
                                targets[i % ROWS], weights[i % ROWS]);
    arrow_source source = {.rows = ROWS,
                           .batches = BATCHES,
                           .columns = {{"day", "tdD", {NULL, days}},
                                       {"weight", "g", {NULL, weights}},
                                       {"to", "l", {NULL, targets}},
                                       {"from", "i", {NULL, sources}}}};
    netcentral_context_set_threads(ctx, 1 + (uint32_t)_i);
    char *wanted = describe(parse(text, size, "directed=true"));
    expect_graph(from_source(&source, 0, "directed=true"), wanted);
    free(wanted);
}
END_TEST

START_TEST(a_matrix_spans_batches) {
    static int64_t ones[ROWS], zeros[ROWS];
    for (int i = 0; i < ROWS; i++)
        ones[i] = 1;
    arrow_source source = {
        .rows = ROWS,
        .batches = BATCHES,
        .columns = {{"x", "l", {NULL, ones}}, {"y", "l", {NULL, zeros}}, {"z", "l", {NULL, ones}}}};
    netcentral_graph *graph = from_source(&source, 0, "");
    netcentral_result *info;
    OK(netcentral_graph_info(ctx, graph, NULL, &info));
    ck_assert_uint_eq(netcentral_result_integer(keep_result(info), "left_nodes"),
                      (size_t)ROWS * BATCHES);
    ck_assert_uint_eq(netcentral_result_integer(info, "edges"), (size_t)2 * ROWS * BATCHES);
}
END_TEST

static const int64_t few[] = {1, 2, 4};

START_TEST(a_count_gives_nodes_without_edges) {
    arrow_source source = {.rows = 2,
                           .columns = {{"a", "l", {NULL, few}}, {"b", "l", {NULL, few + 1}}}};
    ck_assert_uint_eq(netcentral_graph_node_count(from_source(&source, 9, "")), 9);
    netcentral_graph *graph;
    FAILS(netcentral_graph_from_arrow(ctx, 4, arrow_stream(&source), NULL, &graph),
          NETCENTRAL_ERROR_ARGUMENT, "not among 0 to 3");
}
END_TEST

START_TEST(a_stream_that_breaks_off_gives_no_graph) {
    arrow_source source = {.rows = 2,
                           .batches = 2 * ROWS,
                           .breaks_off = true,
                           .columns = {{"a", "l", {NULL, few}}, {"b", "l", {NULL, few + 1}}}};
    netcentral_graph *graph;
    FAILS(netcentral_graph_from_arrow(ctx, 0, arrow_stream(&source), NULL, &graph),
          NETCENTRAL_ERROR_BACKEND, "the Arrow stream failed");
    ck_assert_int_eq(source.unreleased, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, batches_give_what_text_gives, 0, 4);
    tcase_add_test(tests, a_matrix_spans_batches);
    tcase_add_test(tests, a_count_gives_nodes_without_edges);
    tcase_add_test(tests, a_stream_that_breaks_off_gives_no_graph);
}
