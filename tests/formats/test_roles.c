/* A table means what a file with the same columns does. */
#include "formats/tables/roles.h"
#include "support/arrow.h"
#include "support/digest.h"
#include "table/result.h"

#include <string.h>

static const int64_t numbers[] = {30, 10, 20}, repeated[] = {30, 10, 30}, sizes[] = {2, -1, 5};
static const double reals[] = {1.234, 7, 0.5};
static const int32_t offsets[] = {0, 1, 2, 3}, side_offsets[] = {0, 5, 9, 14};
static const uint8_t second_missing = 5;

#define NUMBERS(name, values)                                                                      \
    {                                                                                              \
        name, "l", {                                                                               \
            NULL, values                                                                           \
        }                                                                                          \
    }
#define REALS(name)                                                                                \
    {                                                                                              \
        name, "g", {                                                                               \
            NULL, reals                                                                            \
        }                                                                                          \
    }
#define LETTERS(name, letters)                                                                     \
    {                                                                                              \
        name, "u", {                                                                               \
            NULL, offsets, letters                                                                 \
        }                                                                                          \
    }

static netcentral_graph *parse(const char *text, const char *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_parse(ctx, text, strlen(text), options("%s", settings), &graph));
    return keep_graph(graph);
}

static netcentral_graph *named_graph(void) {
    return parse("a 10\nb 20\nc 30\n", "header=false");
}

static netcentral_result *table_of(arrow_source *source) {
    netcentral_result *table;
    source->rows = 3;
    OK(netcentral_result_import(ctx, arrow_stream(source), &table));
    return keep_result(table);
}

static netcentral_result *interpret(netcentral_graph *graph, const netcentral_result *table,
                                    nci_role role, const char *settings) {
    netcentral_result *result;
    OK(nci_table_interpret(ctx, graph, table, role, options("%s", settings), &result));
    return keep_result(result);
}

static netcentral_result *read_file(netcentral_graph *graph, const char *text, nci_role role,
                                    const char *settings) {
    const char *path = scratch_file("rows.csv", text, strlen(text));
    const netcentral_options *chosen = options("%s", settings);
    netcentral_result *result;
    OK(role == NCI_ROLE_NODES     ? netcentral_nodes_read(ctx, graph, path, chosen, &result)
       : role == NCI_ROLE_LABELS  ? netcentral_labels_read(ctx, graph, path, chosen, &result)
       : role == NCI_ROLE_DEGREES ? netcentral_degrees_read(ctx, path, chosen, &result)
                                  : netcentral_labels_read_sizes(ctx, path, &result));
    return keep_result(result);
}

static struct {
    nci_role role;
    const char *text, *settings; /* or, where it is refused, the message */
    arrow_source source;
} alike[] =
    {
        {NCI_ROLE_NODES, "30\n10\n20\n", "", {.columns = {NUMBERS("", numbers)}}},
        {NCI_ROLE_NODES,
         "score,Name\n1.234,c\n7,a\n0.5,b\n",
         "",
         {.columns = {REALS("score"), LETTERS("Name", "cab")}}},
        {NCI_ROLE_NODES,
         "a\nb\nc\n",
         "node_column=1",
         {.columns = {LETTERS("who", "abc"), NUMBERS("node", numbers)}}},
        {NCI_ROLE_LABELS,
         "node,class\n30,x\n10,\n20,x\n",
         "",
         {.columns = {NUMBERS("who", numbers), {"what", "u", {&second_missing, offsets, "xyx"}}}}},
        {NCI_ROLE_LABELS,
         "class,id\n2,a\n-1,b\n5,z\n",
         "missing_class=-1 skip_unknown=1",
         {.columns = {NUMBERS("class", sizes), LETTERS("id", "abz")}}},
        {NCI_ROLE_DEGREES, "30\n10\n30\n", "", {.columns = {NUMBERS("", repeated)}}},
        {NCI_ROLE_DEGREES,
         "count,k\n30,1.234\n10,7\n20,0.5\n",
         "",
         {.columns = {NUMBERS("count", numbers), REALS("k")}}},
        {NCI_ROLE_SIZES,
         "class,size\nx,30\ny,10\nz,20\n",
         "",
         {.columns = {NUMBERS("count", numbers), LETTERS("label", "xyz")}}},
},
  refused[] = {
      {NCI_ROLE_NODES,
       "the table, row 2: the graph has no node \"z\"",
       "",
       {.columns = {LETTERS("node", "azb")}}},
      {NCI_ROLE_NODES,
       "the table, row 2: the row has no node",
       "",
       {.columns = {{"node", "u", {&second_missing, offsets, "abc"}}}}},
      {NCI_ROLE_NODES,
       "the table lists edges",
       "",
       {.columns = {LETTERS("source", "abc"), NUMBERS("target", numbers)}}},
      {NCI_ROLE_NODES,
       "the table has no column \"x\"",
       "node_column=x",
       {.columns = {LETTERS("node", "abc")}}},
      {NCI_ROLE_LABELS,
       "row 3: node \"30\" is given the class \"z\", but row 1 gave it \"x\"",
       "",
       {.columns = {NUMBERS("node", repeated), LETTERS("class", "xyz")}}},
      {NCI_ROLE_LABELS, "the table has no labels", "", {.columns = {NUMBERS("node", numbers)}}},
      {NCI_ROLE_DEGREES,
       "the table, row 2: a degree cannot be -1",
       "",
       {.columns = {NUMBERS("degree", sizes)}}},
      {NCI_ROLE_DEGREES,
       "the table, row 2: \"\" is not a number",
       "",
       {.columns = {{"degree", "l", {&second_missing, numbers}}}}},
      {NCI_ROLE_SIZES,
       "row 2: the size of class \"y\" must be positive",
       "",
       {.columns = {LETTERS("class", "xyz"), NUMBERS("size", sizes)}}},
};

START_TEST(a_table_reads_like_its_file) {
    netcentral_graph *graph = named_graph();
    nci_role role = alike[_i].role;
    netcentral_result *table = table_of(&alike[_i].source);
    netcentral_result *result = interpret(graph, table, role, alike[_i].settings);
    ck_assert_uint_eq(digest_result(result),
                      digest_result(read_file(graph, alike[_i].text, role, alike[_i].settings)));
    if (role == NCI_ROLE_NODES)
        ck_assert_uint_eq(digest_result(interpret(NULL, table, role, alike[_i].settings)),
                          digest_result(read_file(NULL, alike[_i].text, role, alike[_i].settings)));
    if (role != NCI_ROLE_SIZES)
        ck_assert_ptr_eq(interpret(graph, result, role, ""), result);
}
END_TEST

START_TEST(a_fault_is_named_with_its_row) {
    netcentral_result *result;
    ck_assert(nci_table_interpret(ctx, named_graph(), table_of(&refused[_i].source),
                                  refused[_i].role, options("%s", refused[_i].settings), &result));
    ck_assert_msg(!result && strstr(ctx->message, refused[_i].text), "%s", ctx->message);
}
END_TEST

START_TEST(a_table_without_columns_is_refused) {
    static arrow_source source;
    netcentral_result *result;
    ck_assert(nci_table_interpret(ctx, named_graph(), table_of(&source), _i, NULL, &result));
}
END_TEST

START_TEST(a_column_of_sides_tells_namesakes_apart) {
    static arrow_source source = {.columns = {LETTERS("node", "aab"),
                                              {"side", "u", {NULL, side_offsets, "rightleftright"}},
                                              LETTERS("class", "xyz")}};
    netcentral_graph *graph = parse("a a\nb b\n", "bipartite=1 header=false");
    const uint64_t *nodes =
        netcentral_result_integers(interpret(graph, table_of(&source), _i, ""), "node");
    ck_assert(nodes[0] == 2 && nodes[1] == 0 && nodes[2] == 3);
}
END_TEST

static netcentral_result *search_result(void) {
    netcentral_result *made = nci_result_new(ctx, 2), *result;
    memcpy(nci_result_add_nodes(ctx, made, "node"), (uint64_t[]){5, 1}, 2 * sizeof(uint64_t));
    memcpy(nci_result_add_integers(ctx, made, "degree"), (uint64_t[]){9, 4}, 2 * sizeof(uint64_t));
    nci_result_set_integer(ctx, made, "nodes", 6);
    nci_result_set_integer(ctx, made, "requests", 40);
    nci_result_set_real(ctx, made, "recall_estimate", 0.5);
    nci_result_set_text(ctx, made, "method", "adaptive");
    OK(nci_result_finish(made, &result));
    return keep_result(result);
}

START_TEST(ids_are_not_taken_for_names) {
    netcentral_result *found = search_result(), *result;
    ck_assert_uint_eq(
        netcentral_result_integers(interpret(named_graph(), found, _i, ""), "node")[0], 5);
    ck_assert_int_eq(netcentral_result_type(interpret(NULL, found, NCI_ROLE_NODES, ""), "node"),
                     NETCENTRAL_TYPE_NODE);
    FAILS(nci_table_interpret(ctx, small_graph(2, "0-1", false), found, _i, NULL, &result),
          NETCENTRAL_ERROR_NOT_FOUND, "the table, row 1");
}
END_TEST

START_TEST(a_search_reads_like_its_json) {
    const char *json = "{\"rows\": [{\"node\": 5, \"degree\": 9}, {\"node\": 1, \"degree\": 4}], "
                       "\"summary\": {\"nodes\": 6, \"requests\": 40, \"recall_estimate\": 0.5, "
                       "\"method\": \"adaptive\"}}";
    netcentral_result *degrees = interpret(NULL, search_result(), NCI_ROLE_DEGREES, "");
    ck_assert_uint_eq(digest_result(degrees),
                      digest_result(read_file(NULL, json, NCI_ROLE_DEGREES, "")));
    ck_assert_uint_eq(netcentral_result_integer(degrees, "spent"), 40);
}
END_TEST

START_TEST(an_imported_table_annotates_by_name) {
    static arrow_source source = {.columns = {NUMBERS("node", numbers), NUMBERS("size", sizes)}};
    netcentral_graph *graph;
    const char *value;
    OK(netcentral_graph_annotate(ctx, named_graph(), table_of(&source), NULL, &graph));
    OK(netcentral_graph_attribute(ctx, keep_graph(graph), 1, "size", &value));
    ck_assert_str_eq(value, "-1");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_table_reads_like_its_file, 0, NCI_LENGTH(alike));
    tcase_add_loop_test(tests, a_fault_is_named_with_its_row, 0, NCI_LENGTH(refused));
    tcase_add_loop_test(tests, a_table_without_columns_is_refused, 0, NCI_ROLE_SIZES + 1);
    tcase_add_loop_test(tests, a_column_of_sides_tells_namesakes_apart, 0, NCI_ROLE_LABELS + 1);
    tcase_add_loop_test(tests, ids_are_not_taken_for_names, 0, NCI_ROLE_LABELS + 1);
    tcase_add_test(tests, a_search_reads_like_its_json);
    tcase_add_test(tests, an_imported_table_annotates_by_name);
}
