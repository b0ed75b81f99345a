#include "support/support.h"

#include "base/random.h"
#include "graph/graph.h"

#include <netcentral/derive.h>

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_EDGES = 400000, USERS = 400, ITEMS = 90 };

static uint64_t sources[MAX_EDGES], targets[MAX_EDGES];
static size_t edge_count;
static bool has[2][USERS][USERS]; /* by side, node, and node of the other side */
static netcentral_result *report;

static void add(uint64_t user, uint64_t item) {
    sources[edge_count] = user;
    targets[edge_count++] = item;
}

static netcentral_graph *finish_log(const char *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, 0, sources, targets, NULL, edge_count,
                                   options("bipartite=true %s", settings), &graph));
    return keep_graph(graph);
}

/* Items 0 and 1 are hubs, which the search for shared neighbours skips. */
static netcentral_graph *random_log(const char *settings) {
    nci_random random = nci_random_stream(1, 0);
    for (uint64_t user = 0; user < USERS; user++) {
        for (uint64_t item = 0; item < ITEMS; item++) {
            double chance = item < 2 ? 0.9 : 0.3 / (double)(1 + user % 50);
            if (nci_random_unit(&random) < chance || item == user % ITEMS) {
                has[0][user][item] = has[1][item][user] = true;
                add(user, item);
            }
        }
    }
    return finish_log(settings);
}

static netcentral_graph *project(netcentral_graph *log, const netcentral_options *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_project(ctx, log, settings, &graph, &report));
    keep_result(report);
    return keep_graph(graph);
}

static bool degree_is_within(int side, uint64_t node, const int bounds[2]) {
    int degree = 0;
    for (size_t other = 0; other < USERS; other++)
        degree += has[side][node][other];
    return degree >= bounds[0] && (!bounds[1] || degree <= bounds[1]);
}

static const struct filter {
    int side, weight, own[2], other[2];
} filters[] = {{0, 1, {0, 0}, {0, 0}},  {0, 2, {0, 0}, {0, 0}},    {0, 3, {0, 0}, {0, 0}},
               {1, 1, {0, 0}, {0, 0}},  {1, 2, {12, 99}, {4, 20}}, {0, 2, {3, 20}, {11, 99}},
               {0, 40, {0, 0}, {0, 0}}, {0, 1, {900, 0}, {0, 0}}};

static uint64_t name_of(netcentral_graph *graph, uint64_t node) {
    const char *name;
    OK(netcentral_graph_node_name(ctx, graph, node, &name));
    return strtoull(name, NULL, 10);
}

static void expect_dense_product(netcentral_graph *graph, const struct filter *f) {
    const nci_csr *csr = &graph->lent[NETCENTRAL_OUT];
    uint64_t names[USERS], count = 0, arc = 0;
    bool counts[USERS];
    for (uint64_t node = 0; node < USERS; node++) {
        counts[node] = degree_is_within(!f->side, node, f->other);
        if (node < (f->side ? ITEMS : USERS) && degree_is_within(f->side, node, f->own))
            names[count++] = node;
    }
    ck_assert_uint_eq(csr->node_count, count);
    for (uint64_t a = 0; a < count; a++) {
        ck_assert_uint_eq(name_of(graph, a), names[a]);
        for (uint64_t b = 0; b < count; b++) {
            int shared = 0;
            for (size_t other = 0; other < (f->side ? USERS : ITEMS); other++)
                shared +=
                    counts[other] & has[f->side][names[a]][other] & has[f->side][names[b]][other];
            if (a == b || shared < f->weight)
                continue;
            if (arc >= csr->offsets[a + 1] || csr->targets[arc] != b || csr->weights[arc] != shared)
                ck_abort_msg("the edge %d-%d should weigh %d", (int)a, (int)b, shared);
            arc++;
        }
        ck_assert_uint_eq(csr->offsets[a + 1], arc);
    }
    ck_assert_uint_eq(netcentral_result_integer(report, "edges"), arc / 2);
}

START_TEST(matches_a_dense_product) {
    const struct filter *f = &filters[_i];
    netcentral_context_set_threads(ctx, 1 + _i % 3);
    netcentral_graph *graph = project(
        random_log(_i % 2 ? "directed=true" : ""),
        options("side=%s min_weight=%d min_degree=%d max_degree=%d other_min_degree=%d "
                "other_max_degree=%d",
                f->side ? "right" : "left", f->weight, f->own[0], f->own[1] ? f->own[1] : INT_MAX,
                f->other[0], f->other[1] ? f->other[1] : INT_MAX));
    expect_dense_product(graph, f);
}

START_TEST(isolated_nodes_can_be_dropped) {
    add(5, 1), add(7, 2), add(9, 1);
    netcentral_graph *log = finish_log("");
    ck_assert_uint_eq(netcentral_graph_node_count(project(log, NULL)), 3);
    netcentral_graph *graph = project(log, options("drop_isolated=true"));
    ck_assert_uint_eq(netcentral_result_integer(report, "dropped"), 1);
    ck_assert_uint_eq(name_of(graph, 1), 9);
    ck_assert_uint_eq(graph->lent[NETCENTRAL_OUT].targets[0], 1);
}

/* Everyone has item 0, which makes 2e10 pairs. Reading them would take minutes. */
START_TEST(a_hub_is_refused_with_advice_that_works) {
    enum { CROWD = MAX_EDGES / 2 };
    for (uint64_t user = 0; user < CROWD; user++)
        add(user, 0), add(user, 1 + user / 2);
    netcentral_graph *log = finish_log(""), *graph;
    netcentral_context_set_memory_limit(ctx, 100 << 20);
    FAILS(netcentral_graph_project(ctx, log, NULL, &graph, NULL), NETCENTRAL_ERROR_MEMORY,
          "try `min_weight` 2, or `other_max_degree` 131072");
    project(log, options(_i ? "min_weight=2" : "other_max_degree=131072"));
    ck_assert_uint_eq(netcentral_result_integer(report, "edges"), CROWD / 2);
}

START_TEST(a_memory_limit_leaks_nothing) {
    netcentral_graph *log = random_log(""), *graph = NULL;
    const netcentral_options *settings = options("side=right min_weight=3");
    for (uint64_t limit = netcentral_context_memory_used(ctx); !graph; limit += 500) {
        netcentral_context_set_memory_limit(ctx, limit);
        netcentral_status status = netcentral_graph_project(ctx, log, settings, &graph, &report);
        ck_assert_int_eq(status, graph ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY);
    }
    keep_result(report);
    expect_dense_product(keep_graph(graph), &(struct filter){1, 3, {0, 0}, {0, 0}});
}

START_TEST(bad_requests_are_refused) {
    netcentral_graph *graph;
    FAILS(netcentral_graph_project(ctx, small_graph(2, "0-1", false), NULL, &graph, NULL),
          NETCENTRAL_ERROR_UNSUPPORTED, "`bipartite`");
    FAILS(netcentral_graph_project(ctx, random_log(""), options("min_degree=5 max_degree=4"),
                                   &graph, NULL),
          NETCENTRAL_ERROR_OPTION, "is below");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, matches_a_dense_product, 0, NCI_LENGTH(filters));
    tcase_add_test(tests, isolated_nodes_can_be_dropped);
    tcase_add_loop_test(tests, a_hub_is_refused_with_advice_that_works, 0, 2);
    tcase_add_test(tests, a_memory_limit_leaks_nothing);
    tcase_add_test(tests, bad_requests_are_refused);
}
