#include "methods/plain.h"

#include <stdlib.h>

static netcentral_graph *extract(netcentral_graph *graph, const uint64_t *nodes, uint64_t count,
                                 const netcentral_filter *filter) {
    netcentral_graph *part;
    OK(netcentral_graph_subgraph(ctx, graph, nodes, count, filter, &part));
    return keep_graph(part);
}

static uint64_t number_of(netcentral_graph *graph, uint64_t node) {
    const char *name;
    OK(netcentral_graph_node_name(ctx, graph, node, &name));
    return strtoull(name, NULL, 10);
}

START_TEST(it_is_the_submatrix_on_any_backend) {
    static matrix whole, part;
    netcentral_graph *graph = random_graph(70, 400, (uint64_t)_i, 5);
    mirror remote = {.page_size = 3, .hide_count = true};
    netcentral_graph *graphs[] = {graph, mirror_graph(graph, &remote)};
    uint64_t nodes[40];
    for (size_t i = 0; i < 40; i++)
        nodes[i] = 2 * (i * 11 % 35); /* the even ones, shuffled and with repeats */
    read_weights(graph, whole);
    for (size_t kind = 0; kind < 2; kind++) {
        netcentral_graph *taken = extract(graphs[kind], nodes, 40, NULL);
        ck_assert_uint_eq(read_weights(taken, part), 35);
        ck_assert_uint_eq(netcentral_graph_flags(taken) & 3, _i);
        for (size_t v = 0; v < 35; v++) {
            ck_assert_uint_eq(number_of(taken, v), 2 * v);
            for (size_t w = 0; w < 35; w++)
                ck_assert_double_eq(part[v][w], whole[2 * v][2 * w]);
        }
    }
}
END_TEST

START_TEST(it_reads_only_the_rows_listed) {
    mirror counted = {0};
    netcentral_graph *graph = mirror_graph(random_graph(5000, 20000, 0, 1), &counted);
    netcentral_graph *taken = extract(graph, (uint64_t[]){7, 9, 4000}, 3, NULL);
    ck_assert_uint_eq(netcentral_graph_node_count(taken), 3);
    ck_assert_uint_eq(counted.calls, 3);
    ck_assert_uint_eq(netcentral_graph_node_count(extract(graph, NULL, 0, NULL)), 0);
}
END_TEST

START_TEST(a_filter_applies_and_gone_nodes_are_left_out) {
    static matrix part;
    mirror spread = {.dead_stride = 2};
    netcentral_graph *graph = mirror_graph(small_graph(4, "0-1 1-2 2-3", false), &spread);
    netcentral_filter *filter;
    OK(netcentral_filter_new(ctx, graph, NULL, 0, (uint64_t[]){2}, 1, NULL, &filter));
    netcentral_graph *taken = extract(graph, NULL, ALL, filter);
    netcentral_filter_free(filter);
    ck_assert_uint_eq(read_weights(taken, part), 3);
    ck_assert(part[1][2] == 1 && part[0][1] == 0 && number_of(taken, 2) == 6);
    ck_assert_ptr_nonnull(strstr(notices(), "which the graph no longer has"));
}
END_TEST

/* The left node 5 gets the last id, after those of the right side. */
START_TEST(a_snapshot_keeps_late_sides_and_edge_attributes) {
    netcentral_graph *old, *valued, *graph;
    netcentral_changes *changes;
    netcentral_result *flow, *kept;
    OK(netcentral_graph_from_edges(ctx, 0, (uint64_t[]){1, 1, 2}, (uint64_t[]){5, 6, 6}, NULL, 3,
                                   options("bipartite=1"), &old));
    OK(netcentral_betweenness(ctx, keep_graph(old), ALL, options("edges=1"), &flow));
    OK(netcentral_graph_annotate(ctx, old, keep_result(flow), NULL, &valued));
    OK(netcentral_changes_new(ctx, keep_graph(valued), NULL, &changes));
    OK(netcentral_changes_named_edges(ctx, changes, NETCENTRAL_ADD_EDGES, (const char *[]){"5"},
                                      (const char *[]){"5"}, NULL, 1));
    OK(netcentral_changes_apply(ctx, changes, &graph));
    netcentral_changes_free(changes);

    netcentral_graph *taken = extract(keep_graph(graph), (uint64_t[]){4, 2, 0}, 3, NULL);
    uint64_t degrees[5] = {0};
    ck_assert_uint_eq(netcentral_graph_left_count(taken), 2);
    ck_assert(number_of(taken, 0) == 1 && number_of(taken, 1) == 5 && number_of(taken, 2) == 5);
    OK(netcentral_graph_edge_attributes(ctx, taken, NULL, NULL, ALL, NULL, &kept));
    const double *scores = netcentral_result_reals(keep_result(kept), "score");
    ck_assert(netcentral_result_rows(kept) == 2 && scores[0] > 0 && isnan(scores[1]));
    OK(netcentral_graph_degrees(ctx, graph, NETCENTRAL_OUT, degrees, 5));
    ck_assert(memcmp(degrees, (uint64_t[]){2, 1, 2, 2, 1}, sizeof degrees) == 0);
}
END_TEST

START_TEST(what_cannot_be_listed_is_refused) {
    mirror remote = {.hide_count = true};
    netcentral_graph *graph = small_graph(2, "0-1", false), *part;
    FAILS(netcentral_graph_subgraph(ctx, mirror_graph(graph, &remote), NULL, ALL, NULL, &part),
          NETCENTRAL_ERROR_UNSUPPORTED, "needs a list of nodes");
    FAILS(netcentral_graph_subgraph(ctx, graph, (uint64_t[]){2}, 1, NULL, &part),
          NETCENTRAL_ERROR_NOT_FOUND, "2");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, it_is_the_submatrix_on_any_backend, 0, 4);
    tcase_add_test(tests, it_reads_only_the_rows_listed);
    tcase_add_test(tests, a_filter_applies_and_gone_nodes_are_left_out);
    tcase_add_test(tests, a_snapshot_keeps_late_sides_and_edge_attributes);
    tcase_add_test(tests, what_cannot_be_listed_is_refused);
}
