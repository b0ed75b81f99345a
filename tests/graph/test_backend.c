/* Backends that break the contract, and backends with the least that it allows. */
#include "support/support.h"

#include "graph/crawl.h"

#include <string.h>

typedef enum fault {
    SILENT,
    ERRS,
    RETURNS_NONSENSE,
    WRONG_NODE,
    WILD_NEIGHBOR,
    REPEATS,
    WRONG_DEGREE,
    STUCK_CURSOR,
    ENDLESS,
    VANISHES,
    SPENDS,
    ONE_WAY
} fault;

static const char *const symptoms[] = {"no answer for node 0",  "disk on fire",
                                       "returned -5",           "node 2, which was not asked",
                                       "named node 9",          "twice",
                                       "contradicts itself",    "does not advance",
                                       "does not end",          "called it gone",
                                       "not NETCENTRAL_METERED"};

static netcentral_status two(void *user, uint64_t node, int32_t direction,
                             netcentral_reply *reply) {
    (void)user, (void)direction;
    return netcentral_reply_degree(reply, node, 2);
}

static netcentral_status faulty(void *user, uint64_t node, int32_t direction, uint64_t cursor,
                                netcentral_reply *reply) {
    (void)direction;
    switch (*(fault *)user) {
    case SILENT:
        return NETCENTRAL_OK;
    case ERRS:
        return netcentral_reply_error(reply, "disk on fire");
    case RETURNS_NONSENSE:
        return -5;
    case WRONG_NODE:
        netcentral_reply_neighbors(reply, 2, NULL, NULL, 0);
        return NETCENTRAL_OK;
    case WILD_NEIGHBOR:
        return netcentral_reply_neighbors(reply, node, (uint64_t[]){1, 9}, NULL, 2);
    case REPEATS:
        return netcentral_reply_neighbors(reply, node, (uint64_t[]){1, 1}, NULL, 2);
    case STUCK_CURSOR:
        return netcentral_reply_more(reply, node, 1);
    case ENDLESS:
        return netcentral_reply_more(reply, node, cursor + 1);
    case VANISHES:
        return netcentral_reply_gone(reply, node);
    case SPENDS:
        return netcentral_reply_spend(reply, 1);
    default:
        return netcentral_reply_neighbors(reply, node, (uint64_t[]){1}, NULL, 1);
    }
}

static netcentral_graph *faulty_graph(fault *kind, uint64_t flags) {
    netcentral_backend backend = {sizeof backend, flags, .node_count = 3, .degree = two,
                                  .neighbors = faulty};
    netcentral_graph *graph;
    OK(netcentral_graph_from_backend(ctx, &backend, kind, NULL, &graph));
    return keep_graph(graph);
}

static netcentral_status crawl_node_0(netcentral_graph *graph) {
    nci_crawl crawl;
    uint32_t node;
    OK(nci_crawl_init(ctx, &crawl, graph, NULL, NETCENTRAL_UNLIMITED));
    OK(nci_crawl_intern(ctx, &crawl, 0, &node));
    OK(nci_crawl_look_up(ctx, &crawl, &node, 1, NETCENTRAL_OUT));
    netcentral_status status =
        nci_crawl_read(ctx, &crawl, &node, 1, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED);
    nci_crawl_free(&crawl);
    return status;
}

START_TEST(a_crawl_names_the_fault) {
    fault kind = (fault)_i;
    FAILS(crawl_node_0(faulty_graph(&kind, 0)), NETCENTRAL_ERROR_BACKEND, symptoms[kind]);
}
END_TEST

START_TEST(a_sweep_names_the_fault) {
    static const fault faults[] = {SILENT,       ERRS,    WILD_NEIGHBOR, REPEATS,
                                   STUCK_CURSOR, ENDLESS, ONE_WAY};
    fault kind = faults[_i];
    netcentral_result *info;
    FAILS(netcentral_graph_info(ctx, faulty_graph(&kind, 0), NULL, &info), NETCENTRAL_ERROR_BACKEND,
          kind == ONE_WAY ? "not listed alike at both ends" : symptoms[kind]);
}
END_TEST

START_TEST(a_live_graph_may_disagree_with_itself) {
    fault kind = (fault[]){REPEATS, WRONG_DEGREE, VANISHES}[_i];
    OK(crawl_node_0(faulty_graph(&kind, NETCENTRAL_LIVE)));
}
END_TEST

static void count_release(void *user) {
    ++*(int *)user;
}

START_TEST(tables_of_other_sizes) {
    struct {
        netcentral_backend known;
        uint64_t later;
    } table = {{offsetof(netcentral_backend, degree_batch), .node_count = 3, .neighbors = faulty},
               0};
    netcentral_graph *graph;
    int releases = 0;
    OK(netcentral_graph_from_backend(ctx, &table.known, &releases, count_release, &graph));
    netcentral_graph_free(netcentral_graph_retain(graph));
    ck_assert_int_eq(releases, 0);
    netcentral_graph_free(graph);

    table.known.size = sizeof table;
    OK(netcentral_graph_from_backend(ctx, &table.known, &releases, count_release, &graph));
    netcentral_graph_free(graph);
    table.later = 1;
    FAILS(netcentral_graph_from_backend(ctx, &table.known, &releases, count_release, &graph),
          NETCENTRAL_ERROR_UNSUPPORTED, "later version");
    table.known.size = 0;
    FAILS(netcentral_graph_from_backend(ctx, &table.known, &releases, count_release, &graph),
          NETCENTRAL_ERROR_ARGUMENT, "size");
    ck_assert_int_eq(releases, 4);
}
END_TEST

static netcentral_status scan(void *user, netcentral_reply *reply) {
    (void)user;
    NCI_TRY(netcentral_reply_neighbors(reply, 70, (uint64_t[]){UINT64_MAX}, NULL, 1));
    NCI_TRY(netcentral_reply_neighbors(reply, 50, (uint64_t[]){UINT64_MAX}, NULL, 1));
    return netcentral_reply_neighbors(reply, 70, (uint64_t[]){50}, NULL, 1);
}

START_TEST(a_scan_is_enough_for_exact_answers) {
    netcentral_backend backend = {sizeof backend, NETCENTRAL_DIRECTED, .neighbors = faulty,
                                  .scan = scan};
    netcentral_graph *graph, *copy;
    netcentral_sampler *sampler;
    netcentral_result *top;
    const char *name;
    OK(netcentral_graph_from_backend(ctx, &backend, NULL, NULL, &graph));
    OK(netcentral_sampler_new(ctx, keep_graph(graph), NULL, &sampler));
    OK(netcentral_sampler_top_degree(ctx, sampler, 10, NETCENTRAL_UNLIMITED, &top));
    netcentral_sampler_free(sampler);
    ck_assert_uint_eq(netcentral_result_rows(keep_result(top)), 3);
    ck_assert(netcentral_result_integers(top, "node")[0] == UINT64_MAX &&
              netcentral_result_integers(top, "degree")[0] == 2);

    OK(netcentral_graph_load(ctx, graph, &copy));
    OK(netcentral_graph_node_name(ctx, keep_graph(copy), 1, &name));
    ck_assert(strcmp(name, "70") == 0 && copy->lent[0].arc_count == 3);
}
END_TEST

static netcentral_status interleaved(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                     size_t count, int32_t direction, netcentral_reply *reply) {
    (void)user, (void)cursors, (void)direction;
    for (uint64_t shift = 1; shift <= 2; shift++)
        for (size_t i = count; i-- > 0;)
            NCI_TRY(netcentral_reply_neighbors(reply, nodes[i], &(uint64_t){(nodes[i] + shift) % 5},
                                               &(double){(double)shift}, 1));
    return NETCENTRAL_OK;
}

START_TEST(answers_may_come_in_any_order) {
    netcentral_backend backend = {sizeof backend, NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED,
                                  .node_count = 5, .neighbors_batch = interleaved};
    netcentral_graph *graph, *copy;
    OK(netcentral_graph_from_backend(ctx, &backend, NULL, NULL, &graph));
    OK(netcentral_graph_load(ctx, keep_graph(graph), &copy));
    const nci_csr *csr = &keep_graph(copy)->lent[0];
    ck_assert_uint_eq(csr->arc_count, 10);
    for (uint64_t arc = 0; arc < 10; arc++)
        ck_assert(csr->targets[arc] == (arc / 2 + (uint64_t)csr->weights[arc]) % 5);
}
END_TEST

static netcentral_status one_heavy_edge(void *user, uint64_t node, int32_t direction,
                                        uint64_t cursor, netcentral_reply *reply) {
    (void)direction, (void)cursor;
    return netcentral_reply_neighbors(reply, node, &(uint64_t){1 - node}, user, 1);
}

static netcentral_status lend_heavy_edge(void *user, int32_t direction, netcentral_reply *reply) {
    static const uint64_t offsets[] = {0, 1, 2};
    static const uint32_t targets[] = {1, 0};
    (void)direction;
    return netcentral_reply_arrays(reply, offsets, targets, user, 2);
}

START_TEST(what_the_flags_leave_out_gets_one_notice) {
    static double heavy[] = {99, 99}, plain[] = {1, 1};
    static const struct {
        netcentral_backend backend;
        double *weights;
        const char *flag;
    } cases[] = {
        {{.neighbors = one_heavy_edge}, heavy, "NETCENTRAL_WEIGHTED"},
        {{.lend = lend_heavy_edge}, heavy, "NETCENTRAL_WEIGHTED"},
        {{.neighbors = one_heavy_edge, .left_count = 1}, NULL, "NETCENTRAL_BIPARTITE"},
        {{.neighbors = one_heavy_edge, .flags = NETCENTRAL_IN_NEIGHBORS},
         NULL,
         "NETCENTRAL_DIRECTED"},
        {{.neighbors = one_heavy_edge}, plain, NULL},
        {{.neighbors = one_heavy_edge, .flags = NETCENTRAL_WEIGHTED}, heavy, NULL},
    };
    netcentral_backend backend = cases[_i].backend;
    backend.size = sizeof backend, backend.node_count = 2;
    netcentral_graph *graph;
    netcentral_result *result;
    OK(netcentral_graph_from_backend(ctx, &backend, cases[_i].weights, NULL, &graph));
    OK(netcentral_pagerank(ctx, keep_graph(graph), NULL, NULL, 0, 2, NULL, &result));
    keep_result(result);
    const char *found = cases[_i].flag ? strstr(notices(), cases[_i].flag) : NULL;
    ck_assert(cases[_i].flag ? found && !strstr(found + 1, cases[_i].flag) : !*notices());
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, what_the_flags_leave_out_gets_one_notice, 0, 6);
    tcase_add_loop_test(tests, a_crawl_names_the_fault, 0, NCI_LENGTH(symptoms));
    tcase_add_loop_test(tests, a_sweep_names_the_fault, 0, 7);
    tcase_add_loop_test(tests, a_live_graph_may_disagree_with_itself, 0, 3);
    tcase_add_test(tests, tables_of_other_sizes);
    tcase_add_test(tests, a_scan_is_enough_for_exact_answers);
    tcase_add_test(tests, answers_may_come_in_any_order);
}
