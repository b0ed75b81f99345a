/* What updates cost and refuse, and their bases and sides. tests/properties has their content. */
#include "support/digest.h"
#include "support/support.h"

#include "base/random.h"
#include "graph/graph.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { REMOVE = NETCENTRAL_REMOVE_EDGES, SET = NETCENTRAL_SET_EDGES, ADD = NETCENTRAL_ADD_EDGES };

static netcentral_changes *changes;

static void begin(netcentral_graph *graph, const char *settings) {
    OK(netcentral_changes_new(ctx, graph, options("%s", settings), &changes));
}

static netcentral_status edge(int action, const char *source, const char *target, double weight) {
    return netcentral_changes_named_edges(ctx, changes, action, &source, &target, &weight, 1);
}

static netcentral_graph *finish(void) {
    netcentral_graph *updated;
    OK(netcentral_changes_apply(ctx, changes, &updated));
    netcentral_changes_free(changes);
    return updated;
}

static netcentral_graph *parse(const char *text, const char *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_parse(ctx, text, strlen(text), options("%s", settings), &graph));
    return keep_graph(graph);
}

static netcentral_result *run(const char *job, netcentral_graph *graph, const char *settings) {
    netcentral_result *result;
    OK(netcentral_run(ctx, job, graph, NULL, options("%s", settings), &result));
    return keep_result(result);
}

static netcentral_graph *add_random_edges(netcentral_graph *graph, nci_random *random) {
    uint64_t ends[20], count = netcentral_graph_node_count(graph);
    for (size_t i = 0; i < NCI_LENGTH(ends); i++)
        ends[i] = nci_random_below(random, count + 1);
    netcentral_graph *updated;
    netcentral_changes *list;
    OK(netcentral_changes_new(ctx, graph, NULL, &list));
    OK(netcentral_changes_add_nodes(ctx, list, NULL, 1, false, NULL));
    OK(netcentral_changes_edges(ctx, list, ADD, ends, ends + 10, NULL, 10));
    OK(netcentral_changes_apply(ctx, list, &updated));
    netcentral_changes_free(list);
    return updated;
}

static uint64_t used(void) {
    return netcentral_context_memory_used(ctx);
}

START_TEST(memory_follows_the_change) {
    nci_random random = nci_random_stream(1, 0);
    netcentral_graph *graph = random_graph(50000, 200000, 0, 1), *branches[20];
    uint64_t before = used();
    for (size_t i = 0; i < NCI_LENGTH(branches); i++)
        branches[i] = add_random_edges(i ? branches[0] : graph, &random);
    ck_assert_uint_lt(used() - before, NCI_LENGTH(branches) * 40000);

    /* A local query and a short walk make no compacted copy. */
    netcentral_result *result;
    netcentral_walker *walker;
    OK(netcentral_pagerank(ctx, branches[1], (const uint64_t[]){1}, NULL, 1, 5, NULL, &result));
    netcentral_result_free(result);
    OK(netcentral_walker_new(ctx, branches[1], NULL, 0, NULL, &walker));
    OK(netcentral_walker_trace(ctx, walker, 20, &result));
    netcentral_result_free(result);
    netcentral_walker_free(walker);
    ck_assert_uint_lt(used() - before, NCI_LENGTH(branches) * 40000);
    for (size_t i = 0; i < NCI_LENGTH(branches); i++)
        netcentral_graph_free(branches[i * 7 % NCI_LENGTH(branches)]);
    ck_assert_uint_eq(used(), before);
}

START_TEST(a_chain_takes_less_than_twice_the_memory_of_a_fresh_build) {
    nci_random random = nci_random_stream(1, 0);
    netcentral_graph *graph = netcentral_graph_retain(random_graph(3000, 30000, 0, 1)), *fresh;
    uint64_t others = used(), most = 0;
    for (int step = 0; step < 500; step++) {
        netcentral_graph *next = add_random_edges(graph, &random);
        netcentral_graph_free(graph);
        graph = next;
        most = NCI_MAX(most, used() - others);
    }
    OK(netcentral_graph_load(ctx, graph, &fresh));
    netcentral_graph_free(graph);
    ck_assert_uint_lt(most, 2 * (used() - others));
    netcentral_graph_free(fresh);
}

START_TEST(a_walk_is_the_same_across_its_compaction) {
    nci_random random = nci_random_stream(1, 0);
    netcentral_graph *base = random_graph(2000, 9000, _i % 2 ? NETCENTRAL_WEIGHTED : 0, 1);
    netcentral_graph *graphs[2] = {keep_graph(add_random_edges(base, &random))};
    const char *kind = _i < 2 ? "non-backtracking" : "metropolis-hastings";
    uint64_t nodes[2][300];
    for (int i = 0; i < 2; i++) {
        netcentral_walker *walker;
        OK(netcentral_walker_new(ctx, graphs[i], NULL, 0, options("walkers=7 kind=%s", kind),
                                 &walker));
        for (size_t done = 0, taken; done < 300; done += taken)
            OK(netcentral_walker_fill(ctx, walker, 10, nodes[i] + done, &taken));
        netcentral_walker_free(walker);
        OK(netcentral_graph_load(ctx, graphs[0], &graphs[1]));
        keep_graph(graphs[1]);
    }
    ck_assert_mem_eq(nodes[0], nodes[1], sizeof nodes[0]);
}

START_TEST(a_refused_batch_changes_nothing) {
    netcentral_graph *graph = parse("a b 1\nb c 2\n", "weighted=1");
    const char *const sources[] = {"x", "a"}, *const targets[] = {"y", "z"};
    begin(graph, "");
    FAILS(netcentral_changes_named_edges(ctx, changes, ADD, sources, targets,
                                         (const double[]){1, NAN}, 2),
          NETCENTRAL_ERROR_DATA, "from a to z has the weight nan");
    FAILS(edge(SET, "a", "b", -1), NETCENTRAL_ERROR_DATA, "not negative");
    FAILS(edge(ADD, "a", "", 1), NETCENTRAL_ERROR_DATA, "empty name");
    FAILS(edge(REMOVE, "a", "c", 1), NETCENTRAL_ERROR_NOT_FOUND, "no edge from a to c");
    FAILS(edge(REMOVE, "a", "x", 1), NETCENTRAL_ERROR_NOT_FOUND, "`skip_unknown`");
    FAILS(netcentral_changes_remove_nodes(ctx, changes, (const uint64_t[]){0, 3}, 2),
          NETCENTRAL_ERROR_NOT_FOUND, "id 3");
    FAILS(netcentral_changes_merge(ctx, changes, ADD, parse("a d\n", "directed=1"), NULL),
          NETCENTRAL_ERROR_DATA, "the graph is not directed, but its changes are");
    OK(edge(ADD, "y", "a", 4));
    netcentral_graph *updated = keep_graph(finish());
    ck_assert_uint_eq(digest_graph(ctx, updated),
                      digest_graph(ctx, parse("a b 1\nb c 2\ny a 4\n", "weighted=1")));
}

START_TEST(what_only_the_whole_update_shows_is_refused) {
    netcentral_graph *graph = parse("a b 1e308\nb c 2\n", "weighted=1"), *updated;
    const uint64_t a = 0, c = 2;
    begin(graph, "");
    OK(edge(ADD, "b", "a", 1e308));
    FAILS(netcentral_changes_apply(ctx, changes, &updated), NETCENTRAL_ERROR_DATA, "too large");
    netcentral_changes_free(changes);
    begin(graph, "");
    OK(netcentral_changes_attribute(ctx, changes, "k", &a, &c, (const char *const[]){"v"}, 1));
    FAILS(netcentral_changes_apply(ctx, changes, &updated), NETCENTRAL_ERROR_NOT_FOUND,
          "no edge from a to c");
    netcentral_changes_free(changes);
}

START_TEST(removals_come_first_and_an_unweighted_graph_stays_so) {
    netcentral_graph *graph = parse("a b\nb c\n", "");
    begin(graph, "skip_unknown=1");
    FAILS(edge(ADD, "a", "c", 2), NETCENTRAL_ERROR_DATA, "the graph has no weights");
    OK(edge(ADD, "a", "b", 1));
    OK(edge(ADD, "c", "b", 1));
    OK(edge(REMOVE, "b", "a", 1));
    OK(edge(REMOVE, "b", "nobody", 1));
    ck_assert_uint_eq(digest_graph(ctx, keep_graph(finish())), digest_graph(ctx, graph));
}

START_TEST(a_batch_with_every_edge_both_ways_counts_each_once) {
    const uint64_t sources[] = {0, 1, 1, 2}, targets[] = {1, 0, 2, 1};
    begin(parse("a b 1\nb c 2\n", "weighted=1"), "");
    OK(netcentral_changes_edges(ctx, changes, ADD, sources, targets, (const double[]){5, 5, 3, 3},
                                4));
    OK(netcentral_changes_edges(ctx, changes, ADD, sources, targets, (const double[]){1, 1, 1}, 3));
    ck_assert_uint_eq(digest_graph(ctx, keep_graph(finish())),
                      digest_graph(ctx, parse("a b 8\nb c 6\n", "weighted=1")));
}

START_TEST(any_graph_can_be_the_base) {
    netcentral_graph *graph = random_graph(300, 2000, NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED, 1);
    netcentral_graph *other;
    mirror callbacks = {.page_size = 5};
    if (_i < 2) {
        const char *path = scratch_path(_i ? "g.ncg" : "g.graph");
        OK(netcentral_graph_save(ctx, graph, path, NULL));
        OK(netcentral_graph_open(ctx, path, NULL, &other));
    } else {
        other = netcentral_graph_retain(mirror_graph(graph, &callbacks));
    }
    nci_random random = nci_random_stream(1, 0), same = random;
    netcentral_graph *updated = keep_graph(add_random_edges(other, &random));
    netcentral_graph_free(other);
    ck_assert_uint_eq(digest_graph(ctx, updated),
                      digest_graph(ctx, keep_graph(add_random_edges(graph, &same))));
}

static const char *name_in(netcentral_graph *graph, const netcentral_result *rows, size_t row) {
    const char *name;
    OK(netcentral_graph_node_name(ctx, graph, netcentral_result_integers(rows, "node")[row],
                                  &name));
    return name;
}

/* The new user 9 has the most films, and the new film 3 the name of a user. */
static netcentral_graph *grown_ratings(bool compacted) {
    netcentral_graph *graph;
    begin(parse("1 1\n1 2\n2 2\n3 2\n", "bipartite=1"), "");
    OK(edge(ADD, "2", "3", 1));
    OK(edge(ADD, "9", "1", 1));
    OK(edge(ADD, "9", "2", 1));
    OK(edge(ADD, "9", "3", 1));
    FAILS(netcentral_changes_edges(ctx, changes, ADD, (const uint64_t[]){0}, (const uint64_t[]){6},
                                   NULL, 1),
          NETCENTRAL_ERROR_DATA, "from 1 to 9 stays on one side");
    graph = keep_graph(finish());
    if (compacted)
        OK(netcentral_graph_load(ctx, graph, &graph));
    return compacted ? keep_graph(graph) : graph;
}

static const char all_ratings[] = "1 1\n1 2\n2 2\n3 2\n2 3\n9 1\n9 2\n9 3\n";

START_TEST(jobs_know_the_side_of_a_new_node) {
    netcentral_graph *graph = grown_ratings(_i), *fresh = parse(all_ratings, "bipartite=1");
    uint64_t node;
    FAILS(netcentral_graph_find_node(ctx, graph, "3", &node), NETCENTRAL_ERROR_DATA, "both sides");
    OK(netcentral_graph_find_node(ctx, graph, "left:9", &node));
    ck_assert_uint_eq(node, 6);
    ck_assert_uint_eq(netcentral_result_integer(run("info", graph, ""), "left_nodes"), 4);
    for (int sampled = 0; sampled < 2; sampled++) {
        netcentral_result *users =
            run("top", graph, sampled ? "degree=out budget=99" : "degree=out");
        netcentral_result *films = run("top", graph, sampled ? "degree=in budget=99" : "degree=in");
        ck_assert_uint_eq(netcentral_result_rows(users), 4);
        ck_assert_uint_eq(netcentral_result_rows(films), 3);
        ck_assert_str_eq(name_in(graph, users, 0), "9");
        ck_assert_str_eq(name_in(graph, films, 0), "2");
    }
    ck_assert_uint_eq(digest_result(run("estimate", graph, "")),
                      digest_result(run("estimate", fresh, "")));
    for (int side = 0; side < 2; side++) {
        netcentral_graph *got, *wanted;
        const netcentral_options *chosen = options("side=%s", side ? "right" : "left");
        OK(netcentral_graph_project(ctx, graph, chosen, &got, NULL));
        OK(netcentral_graph_project(ctx, fresh, chosen, &wanted, NULL));
        ck_assert_uint_eq(digest_graph(ctx, keep_graph(got)),
                          digest_graph(ctx, keep_graph(wanted)));
    }
    netcentral_result *labels;
    OK(netcentral_labels_read(ctx, graph, scratch_file("classes.txt", "a\nb\nb\n", 6),
                              options("label_side=right"), &labels));
    ck_assert_uint_eq(netcentral_result_integers(keep_result(labels), "node")[2], 5);
}

START_TEST(files_have_the_sides_of_a_fresh_build) {
    static const char *const names[] = {"g.txt", "g.csv",     "g.mtx",  "g.matlab",
                                        "g.ncg", "g.graphml", "g.graph"};
    netcentral_graph *graph = grown_ratings(_i), *fresh = parse(all_ratings, "bipartite=1");
    for (size_t i = 0; i < NCI_LENGTH(names); i++) {
        const char *path = scratch_path(names[i]);
        OK(netcentral_graph_save(ctx, fresh, path, NULL));
        uint64_t wanted = digest_file(path);
        OK(netcentral_graph_save(ctx, graph, path, NULL));
        ck_assert_msg(digest_file(path) == wanted, "%s", names[i]);
    }
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, memory_follows_the_change);
    tcase_add_test(tests, a_chain_takes_less_than_twice_the_memory_of_a_fresh_build);
    tcase_add_loop_test(tests, a_walk_is_the_same_across_its_compaction, 0, 4);
    tcase_add_test(tests, a_refused_batch_changes_nothing);
    tcase_add_test(tests, what_only_the_whole_update_shows_is_refused);
    tcase_add_test(tests, removals_come_first_and_an_unweighted_graph_stays_so);
    tcase_add_test(tests, a_batch_with_every_edge_both_ways_counts_each_once);
    tcase_add_loop_test(tests, any_graph_can_be_the_base, 0, 3);
    tcase_add_loop_test(tests, jobs_know_the_side_of_a_new_node, 0, 2);
    tcase_add_loop_test(tests, files_have_the_sides_of_a_fresh_build, 0, 2);
}
