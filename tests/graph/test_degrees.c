#include "methods/plain.h"

START_TEST(degrees_count_the_neighbors_on_any_backend) {
    enum { N = 35 };
    static matrix weights;
    netcentral_graph *graph = random_graph(N, 120, (uint64_t)_i, 2);
    mirror paged = {.page_size = 2, .batch_size = 3}, spread = {.dead_stride = 2};
    netcentral_graph *graphs[] = {graph, mirror_graph(graph, &paged), mirror_graph(graph, &spread)};
    read_weights(graph, weights);
    for (size_t kind = 0; kind < 3; kind++) {
        for (int32_t direction = NETCENTRAL_OUT; direction <= NETCENTRAL_IN; direction++) {
            uint64_t degrees[2 * N], wanted[2 * N] = {0};
            size_t count = netcentral_graph_node_count(graphs[kind]), stride = 1 + kind / 2;
            memset(degrees, 0xff, sizeof degrees);
            OK(netcentral_graph_degrees(ctx, graphs[kind], direction, degrees, count));
            for (size_t v = 0; v < N; v++)
                for (size_t w = 0; w < N; w++)
                    wanted[stride * (direction == NETCENTRAL_OUT ? v : w)] += weights[v][w] > 0;
            ck_assert_mem_eq(degrees, wanted, count * sizeof *degrees);
        }
    }
}
END_TEST

START_TEST(both_sides_have_degrees) {
    netcentral_graph *graph;
    uint64_t degrees[4];
    OK(netcentral_graph_from_edges(ctx, 4, (uint64_t[]){0, 0, 1}, (uint64_t[]){2, 3, 3}, NULL, 3,
                                   options("left_count=2"), &graph));
    OK(netcentral_graph_degrees(ctx, keep_graph(graph), NETCENTRAL_OUT, degrees, 4));
    ck_assert_mem_eq(degrees, ((uint64_t[]){2, 1, 1, 2}), sizeof degrees);

    mirror remote = {.hide_count = true};
    FAILS(netcentral_graph_degrees(ctx, graph, NETCENTRAL_OUT, degrees, 3),
          NETCENTRAL_ERROR_ARGUMENT, "has 4 nodes");
    FAILS(netcentral_graph_degrees(ctx, mirror_graph(small_graph(4, "0-1", false), &remote),
                                   NETCENTRAL_OUT, degrees, 4),
          NETCENTRAL_ERROR_UNSUPPORTED, "ids 0 to n-1");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, degrees_count_the_neighbors_on_any_backend, 0, 2);
    tcase_add_test(tests, both_sides_have_degrees);
}
