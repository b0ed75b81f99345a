#include "config.h"
#include "support/digest.h"
#include "support/support.h"
#include "table/result.h"

#include <stdio.h>
#include <string.h>

static const char people[] =
    "graph [ node [ id 1 label 5 code \"007\" price 1.50 age -3 ok \"true\" node \"x\" ]\n"
    "node [ id 2 label 6 code 8 price 2 ok \"False\" ] node [ id 3 label 7 age 40 ]\n"
    "edge [ source 3 target 1 kind \"old\" since 1999 weight 2 ]\n"
    "edge [ source 1 target 3 kind \"new\" ] edge [ source 2 target 2 since 2001 ]\n"
    "edge [ source 3 target 2 ] ]";

static netcentral_graph *parse(const char *text, const char *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_parse(ctx, text, strlen(text), options("%s", settings), &graph));
    return keep_graph(graph);
}

static netcentral_graph *saved_as(netcentral_graph *graph, const char *name) {
    OK(netcentral_graph_save(ctx, graph, scratch_path(name), NULL));
    OK(netcentral_graph_open(ctx, scratch_path(name), options("edge_attributes=1"), &graph));
    return keep_graph(graph);
}

/* Each column as "name:format=value,value,...". */
static const char *show(netcentral_result *table) {
    static char text[1024];
    char *end = text, number[NCI_NUMBER_SIZE];
    for (const nci_column *column = table->columns; column < table->columns + table->column_count;
         column++) {
        end += sprintf(end, "%s%s:%s=", end > text ? " " : "", column->name, column->format);
        for (size_t row = 0; row < table->rows; row++)
            end += sprintf(end, "%s%s", row ? "," : "", nci_column_text(column, row, number));
    }
    netcentral_result_free(table);
    return text;
}

static netcentral_result *all_edges(netcentral_graph *graph) {
    netcentral_result *table;
    OK(netcentral_graph_edge_attributes(ctx, graph, NULL, NULL, NETCENTRAL_UNLIMITED, NULL,
                                        &table));
    return table;
}

START_TEST(types_come_from_all_values_and_text_stays_as_written) {
    netcentral_graph *graph = _i ? saved_as(parse(people, ""), "people.ncg") : parse(people, "");
    netcentral_result *table;
    const char *text;
    OK(netcentral_graph_node_attributes(ctx, graph, (uint64_t[]){1, 1}, 2,
                                        (const char *[]){"price", "code", NULL}, &table));
    ck_assert_str_eq(show(table), "node:L=1,1 price:g=2,2 code:U=8,8");
    OK(netcentral_graph_node_attributes(ctx, graph, NULL, NETCENTRAL_UNLIMITED, NULL, &table));
    ck_assert_str_eq(show(table), "node:L=0,1,2 label:U=5,6,7 code:U=007,8, price:g=1.5,2, "
                                  "age:l=-3,,40 ok:b=true,false, node_:U=x,,");
    OK(netcentral_graph_node_attributes(ctx, graph, NULL, 0, NULL, &table));
    ck_assert_str_eq(show(table), "node:L= label:U= code:U= price:g= age:l= ok:b= node_:U=");
    OK(netcentral_graph_attribute(ctx, graph, 0, "price", &text));
    ck_assert_str_eq(text, "1.50");
}
END_TEST

START_TEST(what_the_graph_lacks_is_named) {
    netcentral_graph *graph = parse(people, "");
    netcentral_result *table;
    const char *const keys[] = {"kind", NULL};
    FAILS(netcentral_graph_node_attributes(ctx, graph, NULL, 0, keys, &table),
          NETCENTRAL_ERROR_NOT_FOUND, "the nodes have no attribute \"kind\"");
    FAILS(netcentral_graph_edge_attributes(ctx, graph, NULL, NULL, 0, keys, &table),
          NETCENTRAL_ERROR_NOT_FOUND, "only with `edge_attributes`");
    FAILS(netcentral_graph_edge_attributes(ctx, graph, &(uint64_t){0}, &(uint64_t){1}, 1, NULL,
                                           &table),
          NETCENTRAL_ERROR_NOT_FOUND, "no edge from 1 to 2");
    static mirror settings;
    FAILS(netcentral_graph_edge_attributes(ctx, mirror_graph(graph, &settings), NULL, NULL, 0, NULL,
                                           &table),
          NETCENTRAL_ERROR_UNSUPPORTED, "load it first");
}
END_TEST

static const struct {
    const char *text, *settings, *edges;
} files[] = {
    {people, "", "source:L=0,1,1 target:L=2,1,2 kind:U=new,, since:l=1999,2001,"},
    {people, "directed=1 weighted=0",
     "source:L=0,1,2,2 target:L=2,1,0,1 kind:U=new,,old, since:l=,2001,1999, weight:l=,,2,"},
    {people, "weight=since", "source:L=0,1,1 target:L=2,1,2 kind:U=new,, weight:l=2,,"},
    {"graph [ directed 1 node [ id 9 ] node [ id 4 ] node [ id 6 ]\n"
     "edge [ source 9 target 4 directed 0 a 1 ] edge [ source 6 target 4 a 2 ] ]",
     "", "source:L=0,1,2 target:L=2,0,0 a:l=1,2,1"},
    {"graph [ node [ id 1 type 1 ] node [ id 2 type 0 ] node [ id 3 type 0 ]\n"
     "edge [ source 1 target 3 a \"x\" ] edge [ source 2 target 1 a \"y\" ] ]",
     "bipartite=1", "source:L=0,1 target:L=2,2 a:U=y,x"},
#if NCI_HAVE_EXPAT
    {"<graphml><key id='k' for='edge' attr.name='cost'><default>0.5</default></key>"
     "<graph edgedefault='directed'><edge source='a' target='b'><data key='k'>7</data></edge>"
     "<edge source='b' target='a'/><edge source='b' target='c'><data key='k'/>"
     "<data key='note'>&lt;&amp;</data></edge></graph></graphml>",
     "", "source:L=0,1,1 target:L=1,0,2 cost:g=7,0.5, note:U=,,<&"},
    {"<gexf><graph><attributes class='edge'><attribute id='0' title='year'/></attributes><edges>"
     "<edge source='a' target='b' label='knows'/><edge source='c' target='b'><attvalues>"
     "<attvalue for='0' value='2020'/></attvalues></edge></edges></graph></gexf>",
     "", "source:L=0,1 target:L=1,2 label:U=knows, year:l=,2020"},
#endif
};

START_TEST(edges_keep_their_values_through_the_graph_rules) {
    char settings[64];
    snprintf(settings, sizeof settings, "edge_attributes=1 %s", files[_i].settings);
    netcentral_graph *graph = parse(files[_i].text, settings);
    ck_assert_str_eq(show(all_edges(graph)), files[_i].edges);
    if (NCI_HAVE_EXPAT && !strstr(files[_i].edges, "weight"))
        ck_assert_str_eq(show(all_edges(saved_as(graph, "out.graphml"))), files[_i].edges);
}
END_TEST

START_TEST(an_undirected_edge_is_found_from_both_ends) {
    netcentral_result *table;
    OK(netcentral_graph_edge_attributes(ctx, parse(people, "edge_attributes=1"), (uint64_t[]){2, 0},
                                        (uint64_t[]){0, 2}, 2, (const char *[]){"since", NULL},
                                        &table));
    ck_assert_str_eq(show(table), "source:L=2,0 target:L=0,2 since:l=1999,1999");
}
END_TEST

START_TEST(a_store_says_that_it_drops_them) {
    netcentral_graph *graph = saved_as(parse(people, "edge_attributes=1"), "people.ncg");
    ck_assert_str_eq(show(all_edges(graph)), "source:L=0,1,1 target:L=2,1,2");
    ck_assert_ptr_nonnull(strstr(notices(), "a store has no edge attributes"));
    ck_assert_ptr_nonnull(strstr(notices(), "`edge_attributes` found none"));
}
END_TEST

START_TEST(an_attribute_called_weight_does_not_replace_the_weights) {
    netcentral_graph *graph = parse(people, "edge_attributes=1 weight=since");
    netcentral_graph *again = saved_as(graph, "out.graphml");
    ck_assert_uint_eq(digest_graph(ctx, again), digest_graph(ctx, graph));
    ck_assert_ptr_nonnull(strstr(show(all_edges(again)), "weight_:l=2,,"));
}
END_TEST

START_TEST(rare_keys_cost_only_their_values) {
    enum { EDGES = 2000 };
    static char text[EDGES * 80];
    char *end = text + sprintf(text, "graph [ node [ id 0 ]\n");
    for (int i = 1; i <= EDGES; i++)
        end += sprintf(end, "node [ id %d ] edge [ source %d target 0 k%d %d ]\n", i, i, i, i);
    sprintf(end, "]");
    netcentral_graph *graph = saved_as(parse(text, "edge_attributes=1"), "out.graphml");
    ck_assert_uint_lt(netcentral_context_memory_used(ctx), 1000 * EDGES);
    netcentral_result *table;
    OK(netcentral_graph_edge_attributes(ctx, graph, (uint64_t[]){0, 0}, (uint64_t[]){6, 7}, 2,
                                        (const char *[]){"k7", NULL}, &table));
    ck_assert_str_eq(show(table), "source:L=0,0 target:L=6,7 k7:l=,7");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, types_come_from_all_values_and_text_stays_as_written, 0, 2);
    tcase_add_test(tests, what_the_graph_lacks_is_named);
    tcase_add_loop_test(tests, edges_keep_their_values_through_the_graph_rules, 0,
                        NCI_LENGTH(files));
    tcase_add_test(tests, an_undirected_edge_is_found_from_both_ends);
    tcase_add_test(tests, a_store_says_that_it_drops_them);
    if (NCI_HAVE_EXPAT) {
        tcase_add_test(tests, an_attribute_called_weight_does_not_replace_the_weights);
        tcase_add_test(tests, rare_keys_cost_only_their_values);
    }
}
