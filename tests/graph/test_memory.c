/* Graphs from arrays: the graph rules, and the sort against a dense matrix. */
#include "support/support.h"

#include "base/memory.h"
#include "base/random.h"
#include "graph/graph.h"

#include <string.h>

static uint64_t fact(netcentral_graph *graph, const char *name) {
    netcentral_result *info;
    OK(netcentral_graph_info(ctx, graph, options("verify=true"), &info));
    return netcentral_result_integer(keep_result(info), name);
}

static const char *name_of(netcentral_graph *graph, uint64_t node) {
    const char *name;
    OK(netcentral_graph_node_name(ctx, graph, node, &name));
    return name;
}

static uint64_t id_of(netcentral_graph *graph, const char *name) {
    uint64_t node;
    OK(netcentral_graph_find_node(ctx, graph, name, &node));
    return node;
}

/* Enough edges for several slices and buckets; ids are spread so that sorting takes two digits. */
enum { SIDE = 700, SPREAD = 101, EDGES = 600000 };

START_TEST(rows_match_a_dense_matrix) {
    bool mirror_edges = _i & 1;
    netcentral_context_set_threads(ctx, _i & 2 ? 8 : 1);
    double(*dense)[SIDE] = nci_alloc_zero(ctx, SIDE, sizeof *dense);
    nci_edges edges = {.weighted = true};
    nci_random random = nci_random_stream(_i, 0);
    for (size_t i = 0; i < EDGES; i++) {
        uint32_t v = (uint32_t)nci_random_below(&random, 1 + nci_random_below(&random, SIDE));
        uint32_t w = (uint32_t)nci_random_below(&random, SIDE);
        double weight = nci_random_unit(&random);
        OK(nci_edges_add(ctx, &edges, v * SPREAD, w * SPREAD, weight));
        dense[v][w] += weight;
        dense[w][v] += mirror_edges && v != w ? weight : 0;
    }
    nci_csr csr;
    OK(nci_csr_from_edges(ctx, &edges, SIDE * SPREAD, mirror_edges, &csr));
    OK(nci_csr_check(ctx, &csr, true));
    for (size_t v = 0; v < csr.node_count; v++)
        for (uint64_t arc = csr.offsets[v]; arc < csr.offsets[v + 1]; arc++)
            dense[v / SPREAD][csr.targets[arc] / SPREAD] -= csr.weights[arc];
    size_t wrong = 0;
    for (size_t v = 0; v < SIDE; v++)
        for (size_t w = 0; w < SIDE; w++)
            wrong += dense[v][w] != 0;
    ck_assert_uint_eq(wrong, 0);
    nci_csr_free(&csr);
    nci_free(dense);
}
END_TEST

enum { SLICE = 1 << 16, ORDERED_EDGES = 4 * SLICE + 5, ORDERED_NODES = 5 * SLICE };

/* One row ends with the first slice, the next covers the whole second, and short ones follow. */
static nci_edge ordered_edge(uint32_t i) {
    return (nci_edge){i < SLICE ? 2 : i < 2 * SLICE + 9 ? 3 : i / 7 * 2, i};
}

static nci_csr rows_of_ordered(bool backwards, uint32_t repeated) {
    nci_edges edges = {.weighted = true};
    for (uint32_t n = 0; n < ORDERED_EDGES; n++) {
        uint32_t i = backwards ? ORDERED_EDGES - 1 - n : n;
        nci_edge edge = ordered_edge(i - (i == repeated));
        OK(nci_edges_add(ctx, &edges, edge.source, edge.target, i));
    }
    nci_csr csr;
    OK(nci_csr_from_edges(ctx, &edges, ORDERED_NODES, false, &csr));
    return csr;
}

START_TEST(edges_in_order_give_the_rows_that_sorting_does) {
    static const uint32_t repeats[] = {UINT32_MAX, 1, 3 * SLICE, ORDERED_EDGES - 1};
    netcentral_context_set_threads(ctx, 3);
    nci_csr given = rows_of_ordered(false, repeats[_i]),
            sorted = rows_of_ordered(true, repeats[_i]);
    ck_assert_uint_eq(given.arc_count, ORDERED_EDGES - (_i > 0));
    ck_assert(!memcmp(given.offsets, sorted.offsets, (ORDERED_NODES + 1) * sizeof(uint64_t)));
    size_t wrong = 0;
    for (size_t arc = 0; arc < given.arc_count; arc++)
        wrong +=
            given.targets[arc] != sorted.targets[arc] || given.weights[arc] != sorted.weights[arc];
    ck_assert_uint_eq(wrong, 0);
    nci_csr_free(&given);
    nci_csr_free(&sorted);
}
END_TEST

START_TEST(repeats_merge_and_a_loop_counts_once) {
    netcentral_graph *graph = small_graph(4, "0-1 1-0 0-1 2-2 1-2", false);
    ck_assert(fact(graph, "edges") == 3 && fact(graph, "self_loops") == 1);
    ck_assert(fact(graph, "repeats") == 2 && fact(graph, "nodes") == 4);
    ck_assert_uint_eq(graph->lent[0].offsets[3] - graph->lent[0].offsets[2], 2);
    ck_assert_uint_eq(fact(small_graph(3, "0-1 1-0 0-1", true), "edges"), 2);
}
END_TEST

START_TEST(weights_add_except_in_symmetric_storage) {
    ck_assert(small_graph(3, "0-1:2 1-0:2 1-2:1 2-1:1", false)->lent[0].weights[0] == 2);
    ck_assert(small_graph(3, "0-1:2 1-0:2 1-2:1", false)->lent[0].weights[0] == 4);
    ck_assert(small_graph(2, "0-1:2 1-0:3", false)->lent[0].weights[1] == 5);
    ck_assert(small_graph(2, "0-0:3 0-1:1", false)->lent[0].weights[0] == 3);
}
END_TEST

START_TEST(huge_ids_are_names) {
    netcentral_graph *graph;
    netcentral_context_set_memory_limit(ctx, 1 << 20);
    OK(netcentral_graph_from_edges(ctx, 0, (uint64_t[]){UINT64_MAX, 5},
                                   (uint64_t[]){9007199254740993U, UINT64_MAX}, NULL, 2, NULL,
                                   &graph));
    ck_assert_uint_eq(fact(keep_graph(graph), "nodes"), 3);
    ck_assert_str_eq(name_of(graph, 1), "9007199254740993");
    ck_assert_uint_eq(id_of(graph, "18446744073709551615"), 2);
    FAILS(netcentral_graph_find_node(ctx, graph, "6", &(uint64_t){0}), NETCENTRAL_ERROR_NOT_FOUND,
          "\"6\"");
}
END_TEST

START_TEST(names_stay_as_written_and_sides_apart) {
    netcentral_graph *graph;
    const char *sources[] = {"7", "007", "ann"}, *targets[] = {"7", "7", "8"};
    OK(netcentral_graph_from_named_edges(ctx, sources, targets, NULL, 3, options("bipartite=true"),
                                         &graph));
    ck_assert(fact(keep_graph(graph), "nodes") == 5 && fact(graph, "self_loops") == 0);
    ck_assert_str_eq(name_of(graph, 1), "007");
    ck_assert(id_of(graph, "left:7") == 0 && id_of(graph, "right:7") == 3 &&
              id_of(graph, "8") == 4);
    FAILS(netcentral_graph_find_node(ctx, graph, "7", &(uint64_t){0}), NETCENTRAL_ERROR_DATA,
          "left:7");
}
END_TEST

START_TEST(a_borrowed_csr_is_checked_and_not_copied) {
    static const uint64_t offsets[] = {0, 2, 3, 4};
    static const uint32_t good[] = {1, 2, 0, 0}, one_way[] = {1, 2, 0, 1};
    static const uint32_t unsorted[] = {2, 1, 0, 0}, wild[] = {1, 2, 0, 3};
    netcentral_graph *graph;
    OK(netcentral_graph_from_csr(ctx, 3, offsets, good, NULL, NULL, &graph));
    ck_assert_ptr_eq(keep_graph(graph)->lent[0].targets, good);
    OK(netcentral_graph_from_csr(ctx, 3, offsets, one_way, NULL, options("directed=true"), &graph));
    ck_assert_uint_eq(fact(keep_graph(graph), "edges"), 4);
    FAILS(netcentral_graph_from_csr(ctx, 3, offsets, one_way, NULL, NULL, &graph),
          NETCENTRAL_ERROR_FORMAT, "from 0 to 2");
    FAILS(netcentral_graph_from_csr(ctx, 3, offsets, unsorted, NULL, NULL, &graph),
          NETCENTRAL_ERROR_FORMAT, "row 0");
    FAILS(netcentral_graph_from_csr(ctx, 3, offsets, wild, NULL, NULL, &graph),
          NETCENTRAL_ERROR_FORMAT, "row 2 lists node 3");
    ck_assert_ptr_null(graph);
}
END_TEST

/* Each cell of the matrix is a digit of `code` in `base`: 0 for no arc, or else its weight. */
static bool symmetry_is_judged_right(uint32_t side, uint32_t base, uint32_t code) {
    double dense[4][4], weights[16];
    uint64_t offsets[5] = {0};
    uint32_t targets[16], arcs = 0;
    for (uint32_t v = 0; v < side; offsets[++v] = arcs)
        for (uint32_t w = 0; w < side; w++, code /= base) {
            dense[v][w] = weights[arcs] = code % base;
            targets[arcs] = w;
            arcs += code % base > 0;
        }
    bool expected = true, symmetric;
    for (uint32_t v = 0; v < side; v++)
        for (uint32_t w = 0; w < v; w++)
            expected &= dense[v][w] == dense[w][v];
    nci_csr csr = {.node_count = side,
                   .arc_count = arcs,
                   .offsets = offsets,
                   .targets = targets,
                   .weights = base > 2 ? weights : NULL};
    nci_edge odd;
    if (nci_csr_is_symmetric(ctx, &csr, &symmetric, &odd) != NETCENTRAL_OK || symmetric != expected)
        return false;
    return symmetric || (dense[odd.source][odd.target] > 0 &&
                         dense[odd.source][odd.target] != dense[odd.target][odd.source]);
}

START_TEST(symmetry_is_judged_right_on_every_small_matrix) {
    size_t wrong = 0;
    for (uint32_t code = 0; code < 1 << 16; code++)
        wrong += !symmetry_is_judged_right(4, 2, code);
    for (uint32_t code = 0; code < 27 * 27 * 27; code++)
        wrong += !symmetry_is_judged_right(3, 3, code);
    ck_assert_uint_eq(wrong, 0);
}
END_TEST

START_TEST(an_edge_out_of_range_is_named) {
    netcentral_graph *graph;
    const uint64_t sources[] = {0, 1}, targets[] = {1, 2};
    FAILS(netcentral_graph_from_edges(ctx, 2, sources, targets, NULL, 2, NULL, &graph),
          NETCENTRAL_ERROR_ARGUMENT, "edge 1 joins 1 and 2");
    FAILS(netcentral_graph_from_edges(ctx, 3, sources, targets, NULL, 2, options("left_count=1"),
                                      &graph),
          NETCENTRAL_ERROR_ARGUMENT, "stays on one side");
}
END_TEST

START_TEST(a_graph_takes_4_bytes_an_arc_and_24_a_node) {
    netcentral_graph *graph = random_graph(20000, 200000, 0, 1);
    ck_assert_uint_le(netcentral_context_memory_used(ctx),
                      4 * graph->lent[0].arc_count + 24 * 20000);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, rows_match_a_dense_matrix, 0, 4);
    tcase_add_loop_test(tests, edges_in_order_give_the_rows_that_sorting_does, 0, 4);
    tcase_add_test(tests, repeats_merge_and_a_loop_counts_once);
    tcase_add_test(tests, weights_add_except_in_symmetric_storage);
    tcase_add_test(tests, huge_ids_are_names);
    tcase_add_test(tests, names_stay_as_written_and_sides_apart);
    tcase_add_test(tests, a_borrowed_csr_is_checked_and_not_copied);
    tcase_add_test(tests, symmetry_is_judged_right_on_every_small_matrix);
    tcase_add_test(tests, an_edge_out_of_range_is_named);
    tcase_add_test(tests, a_graph_takes_4_bytes_an_arc_and_24_a_node);
}
