#include "storage/files.h"

#include "table/result.h"

#include <math.h>

static contents file;

static netcentral_graph *people(void) {
    return parsed("ann bob\nbob cy\n", "");
}

/* Two rows, with a column of each type. */
static netcentral_result *scores(uint64_t first, uint64_t second) {
    netcentral_result *made = nci_result_new(ctx, 2), *result;
    uint64_t *nodes = nci_result_add_nodes(ctx, made, "node");
    uint64_t *ranks = nci_result_add_integers(ctx, made, "rank");
    double *values = nci_result_add_reals(ctx, made, "score");
    const char **classes = nci_result_add_texts(ctx, made, "class");
    uint64_t *others = nci_result_add_nodes(ctx, made, "nearest");
    const char **sets = nci_result_add_lists(ctx, made, "set");
    sets[0] = nci_result_keep_list(ctx, made, (const char *[]){"a,b", "\"c\""}, 2);
    nodes[0] = others[1] = first;
    nodes[1] = others[0] = second;
    ranks[0] = 1;
    ranks[1] = 2;
    values[0] = 0.25;
    values[1] = NAN;
    classes[1] = "R&D\x01";
    OK(nci_result_finish(made, &result));
    return keep_result(result);
}

static netcentral_graph *annotated(netcentral_graph *graph, netcentral_result *result,
                                   const char *prefix) {
    netcentral_graph *made;
    OK(netcentral_graph_annotate(ctx, graph, result, prefix, &made));
    return keep_graph(made);
}

START_TEST(columns_become_attributes_on_any_backend) {
    netcentral_graph *graph = people();
    if (_i > 0)
        graph = opened(saved(graph, _i == 1 ? "g.ncg" : "g.graph", ""), "");
    netcentral_graph *once = annotated(graph, scores(2, 0), NULL);
    netcentral_graph *twice = annotated(once, scores(1, 2), "new_");
    assert_same_graph(graph, twice);
    ck_assert_str_eq(attribute_of(twice, "cy", "score"), "0.25");
    ck_assert_str_eq(attribute_of(twice, "cy", "nearest"), "ann");
    ck_assert_str_eq(attribute_of(twice, "cy", "new_rank"), "2");
    ck_assert_str_eq(attribute_of(twice, "cy", "set"), "[\"a,b\",\"\\\"c\\\"\"]");
    ck_assert_ptr_null(attribute_of(twice, "ann", "set"));
    ck_assert_ptr_null(attribute_of(twice, "ann", "score"));
    ck_assert_ptr_null(attribute_of(twice, "bob", "rank"));
    ck_assert_str_eq(notices(), "");

    ck_assert_str_eq(attribute_of(annotated(once, scores(0, 2), NULL), "cy", "rank"), "2");
    ck_assert_str_eq(attribute_of(once, "cy", "rank"), "1");
    ck_assert_ptr_nonnull(strstr(notices(), "\"rank\" is replaced"));
}

START_TEST(graphml_declares_numbers_as_numbers) {
    const char *text =
        read_contents(saved(annotated(people(), scores(2, 0), NULL), "g.graphml", ""), &file);
    ck_assert_ptr_nonnull(strstr(text, "attr.name=\"rank\" attr.type=\"long\""));
    ck_assert_ptr_nonnull(strstr(text, "attr.name=\"score\" attr.type=\"double\""));
    ck_assert_ptr_nonnull(strstr(text, "attr.name=\"class\" attr.type=\"string\""));
    ck_assert_ptr_nonnull(strstr(text, ">R&amp;D\xef\xbf\xbd<"));
    ck_assert_ptr_nonnull(strstr(text, "<node id=\"bob\"></node>"));
    ck_assert_ptr_nonnull(strstr(notices(), "U+FFFD"));
}

static netcentral_status attach(netcentral_graph *graph, const char *table,
                                netcentral_graph **made) {
    return netcentral_graph_annotate_from_file(
        ctx, graph, scratch_file("t.csv", table, strlen(table)), NULL, made);
}

START_TEST(a_file_names_nodes_and_their_sides) {
    netcentral_graph *made;
    OK(attach(parsed("1 1\n2 1\n", "bipartite=true"),
              "degree,node,side,zip\n2,1,right,007\n1,1,left,\n", &made));
    ck_assert_str_eq(attribute_of(keep_graph(made), "right:1", "degree"), "2");
    ck_assert_str_eq(attribute_of(made, "left:1", "degree"), "1");
    ck_assert_ptr_nonnull(strstr(read_contents(saved(made, "g.graphml", ""), &file),
                                 "attr.name=\"zip\" attr.type=\"string\""));
    saved(made, "g.csv", "");
    ck_assert_ptr_nonnull(strstr(notices(), "\"degree\" and others are left out"));
}

START_TEST(rows_that_fit_no_one_node_are_refused) {
    netcentral_graph *made;
    FAILS(netcentral_graph_annotate(ctx, people(), scores(1, 1), NULL, &made),
          NETCENTRAL_ERROR_DATA, "bob has two rows");
    FAILS(netcentral_graph_annotate(ctx, people(), scores(1, 3), NULL, &made),
          NETCENTRAL_ERROR_NOT_FOUND, "3");
    FAILS(attach(people(), "node,score\nann,1\ndan,2\n", &made), NETCENTRAL_ERROR_NOT_FOUND,
          "t.csv, line 3");
    FAILS(attach(people(), "ann,1\nbob,2\n", &made), NETCENTRAL_ERROR_FORMAT, "needs a header");
    ck_assert_ptr_null(made);
    OK(attach(people(), "who,town\nann,Rome\n", &made));
    keep_graph(made);
    ck_assert_ptr_null(strstr(notices(), "header"));
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, columns_become_attributes_on_any_backend, 0, 3);
    tcase_add_test(tests, graphml_declares_numbers_as_numbers);
    tcase_add_test(tests, a_file_names_nodes_and_their_sides);
    tcase_add_test(tests, rows_that_fit_no_one_node_are_refused);
}
