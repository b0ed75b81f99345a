/* Features from tables and attributes. */
#include "formats/features.h"

#include <stdlib.h>

#define NUMBERED "0 1\n1 2\n"
#define NAMED "a b\nb c\n"
#define FROM_1 "1 2\n2 3\n"

#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
typedef struct table_case {
    const char *edges, *table, *settings, *wanted, *notice;
} table_case;

static netcentral_status read_table(netcentral_graph *graph, const char *table,
                                    const char *settings, netcentral_features **features) {
    return netcentral_features_read(ctx, graph, scratch_file("f.csv", table, strlen(table)),
                                    options("%s", settings), features);
}

static netcentral_features *table_of(netcentral_graph *graph, const char *table,
                                     const char *settings) {
    netcentral_features *features;
    OK(read_table(graph, table, settings, &features));
    return kept(features);
}

static const table_case good[] = {
    {NAMED, "node,x,y\nc,5,6\na,1,2\nb,3,0\n", "", "a 1 2; b 3 0; c 5 6"},
    {NAMED, "c,5,6\na,1,2\nb,3,0\n", "", "a 1 2; b 3 0; c 5 6", "column 1 is taken for the nodes"},
    {NAMED, "x;user\n0,5;c\n1,5;a\n2,5;b\n", "", "a 1.5; b 2.5; c 0.5", "(\"user\") is taken"},
    {NAMED, "node,x,y\na,,NA\nb,NaN,1\nc,2,\n", "", "a -; b nan 1; c 2 nan", "1 of 3 nodes has no"},
    {NAMED, "id,hue,ok\na,red,TRUE\nb,blue,false\nc,,true\n", "", "a 1 0 1; b 0 1 0; c 1 0 0"},
    {NAMED, "user,hue\na,red\nb,red\nc,blue\n", "", "a 0 1; b 0 1; c 1 0"},
    {NAMED, "a,teal\nb,red\nc,red\n", "", "a 0 1; b 1 0; c 1 0"},
    {NAMED, "id,zip\na,10.0\nb,9\nc,10\n", "feature_categories=zip", "a 1 0; b 0 1; c 1 0"},
    {NAMED, "id,x,y\na,1,2\nb,3,4\n", "feature_ignore=x", "a 2; b 4; c -", "such as \"c\""},
    {NAMED, "id,x\na,1\nz,2\nb,3\nc,4\n", "", "a 1; b 3; c 4; z 2", "added 1 node that no edge"},
    {NAMED, "id,x,class\na,1,p\nb,2,q\nc,3,p\n", "", "a 1; b 2; c 3", "seems to hold the classes"},
    {NAMED, "id,class\na,p\nb,q\nc,p\n", "feature_categories=class", "a 1 0; b 0 1; c 1 0"},
    {NAMED, ",user,x\n0,c,1\n1,a,2\n2,b,3\n", "", "a 2; b 3; c 1"},
    {NAMED, "id,user,x\n7,c,1\n8,a,2\n9,b,3\n", "", "a 2; b 3; c 1", "seems to hold ids"},
    {NAMED, "name,2019,2020\nc,1,2\na,3,4\nb,5,6\n", "", "a 3 4; b 5 6; c 1 2"},
    {NAMED, "id,hue\na,Red\nb,red\nc,red\n", "", "a 1 0; b 0 1; c 0 1", "look alike"},
    {NAMED, "id,x\na,1\nTotal,1\n", "", "a 1; b -; c -; Total 1", "a summary of the others"},
    {NUMBERED, ",1.5\n0.5,2\n0.5,3\n", "", "0 nan 1.5; 1 0.5 2; 2 0.5 3"},
    {NAMED, "a,1,\nb,2,\nc,3,\n", "", "a 1; b 2; c 3"},
    {NUMBERED, "0.5 1\n1.5 2\n2.5 3\n", "", "0 0.5 1; 1 1.5 2; 2 2.5 3"},
    {NUMBERED, "0,1\n0.5,1.5\n1.5,2\n2.5,3\n", "", "0 0.5 1.5; 1 1.5 2; 2 2.5 3"},
    {NUMBERED, "age,x\n31,1\n2,2\n47,3\n", "", "0 31 1; 1 2 2; 2 47 3"},
    {NUMBERED, "id,x\n2,7\n0,8\n1,9\n", "", "0 8; 1 9; 2 7"},
    {NUMBERED, "x,paper_id\n7,2\n8,0\n9,1\n", "", "0 8; 1 9; 2 7"},
    {NUMBERED, "2.0e+00 7\n0.0e+00 8\n1.0e+00 9\n", "", "0 8; 1 9; 2 7"},
    {NUMBERED, "2,7\n0,8\n1,9\n", "feature_node_column=none", "0 2 7; 1 0 8; 2 1 9"},
    {NUMBERED, ",x\n2,7\n0,8\n1,9\n", "", "0 8; 1 9; 2 7"},
    {NUMBERED, ",node,x\n0,2,7\n1,0,8\n2,1,9\n", "", "0 8; 1 9; 2 7"},
    {NUMBERED, "\"\",x\n1,7\n2,8\n3,9\n", "feature_first_node=0", "0 7; 1 8; 2 9"},
    {NUMBERED, "id,t\n0,1700000003\n1,1700000001\n2,1700000002.5\n", "", "0 3; 1 1; 2 2.5"},
    {NUMBERED, "id,t\n0,1700000003\n1,1\n2,0\n", "", "0 1.7e+09; 1 1; 2 0"},
    {FROM_1, "x\n0.5\n1.5\n2.5\n", "feature_first_node=1", "1 0.5; 2 1.5; 3 2.5"},
    {FROM_1, "x\n0.5\n1.5\n2.5\n3.5\n", "", "1 1.5; 2 2.5; 3 3.5; 0 0.5", "added 1 node"},
    {"% bip\n1 1\n", "node,side,x\n1,right,5\n1,left,6\n2,left,7\n", "", "1 6; 1 5; 2 7"},
};

START_TEST(a_table_is_read) {
    const table_case *c = &good[_i];
    netcentral_features *features =
        table_of(parsed(c->edges, "header=false"), c->table, c->settings);
    ck_assert_str_eq(shown(features), c->wanted);
    ck_assert_msg(!c->notice || strstr(notices(), c->notice), "%s", notices());
}
END_TEST

static const table_case bad[] = {
    {NAMED, "id,x,y\na,1,2\nb,3\nc,5,6\n", "",
     "line 3: this row has 2 cells, and the header has 3"},
    {NAMED, "a,1,2\nb,3,4\nc,5,6,7\n", "", "line 3: this row has 4 cells"},
    {NAMED, "id,x\na,1\nb,2,3\nc,4\n", "", "line 3"},
    {NAMED, "id,x\na,1\nb,-inf\n", "", "line 3: column 2 (\"x\"): a feature must be finite"},
    {NAMED, "id,x\na,1\nb,Infinity\n", "", "line 3: column 2 (\"x\"): a feature must be finite"},
    {NAMED, "id,x\na,1\nb,1e39\n", "", "line 3: column 2 (\"x\"): 1e+39 is too large"},
    {NAMED, "id,x\na,1\nb,two\nc,3\n", "", "line 3: column 2 (\"x\"): \"two\" is not a number"},
    {NAMED, "id,x\na,1\nb,2\na,3\n", "", "line 4: node a has a second row"},
    {NAMED, "id,x\na,1\nz,2\nz,3\n", "", "line 4: node z has a second row"},
    {NAMED, "id,x\na,1\n,2\n", "", "line 3: this row names no node"},
    {NAMED, "id,x\np,1\nq,2\n", "", "no row matches a node"},
    {NAMED, "0.5,1\n1.5,2\n", "", "no row matches a node"},
    {NAMED, "id,x,x\na,1,2\n", "", "two columns are called \"x\""},
    {NAMED, "id,class\na,p\nb,q\n", "", "no column to use as a feature"},
    {NAMED, "id,x\na,\nb,NA\n", "", "every value is missing"},
    {NAMED, "id,x\n", "", "no rows"},
    {NAMED, "", "", "no rows"},
    {NAMED, "id,x\na,1\n", "feature_ignore=y", "no column \"y\" for `feature_ignore`"},
    {"a\xc2\xa0z,b\n", "id,x\nb,1\n\"b\xc2\xa0\",2\n", "", "line 3"},
    {FROM_1, "x\n0.5\n1.5\n2.5\n", "", "a node 3 and no node 0"},
    {"0 40\n40 2\n", "x\n0.5\n1.5\n2.5\n", "", "names such as \"40\""},
    {NUMBERED, "\"\",x\n1,7\n2,8\n3,9\n", "", "unnamed first column"},
    {"% bip\n1 1\n", "x\n0.5\n1.5\n", "", "both sides have a node named 1"},
};

START_TEST(a_table_is_refused) {
    const table_case *c = &bad[_i];
    netcentral_features *features;
    ck_assert_int_ne(read_table(parsed(c->edges, "header=false"), c->table, c->settings, &features),
                     0);
    const char *message = netcentral_context_message(ctx);
    ck_assert_msg(strstr(message, c->wanted), "%s", message);
    ck_assert_ptr_null(features);
}
END_TEST

/* A row for each node, which has its number and then `format` of that modulo `period`. */
static char *long_table(const char *header, int rows, const char *format, int period) {
    char *text = keep(malloc(strlen(header) + (size_t)rows * (strlen(format) + 24)), free);
    char *end = text + sprintf(text, "%s", header);
    for (int row = 0; row < rows; row++) {
        end += sprintf(end, "%d,", row);
        end += sprintf(end, format, row % period);
    }
    return text;
}

START_TEST(free_text_is_left_out) {
    netcentral_graph *graph = small_graph(50, "0-1", false);
    const char *table = long_table("id,bio,x\n", 50, "I am %d,1\n", 50);
    ck_assert_uint_eq(table_of(graph, table, "")->matrix.columns, 1);
    ck_assert_ptr_nonnull(strstr(notices(), "(\"bio\") is left out"));
    ck_assert_uint_eq(table_of(graph, table, "feature_categories=bio")->matrix.columns, 51);
}
END_TEST

START_TEST(numbers_below_many_words_are_no_levels) {
    char *table = long_table("id,x\n", 1500, "%07d\n", 1500);
    char *at = strchr(table, '\n');
    for (int row = 0; row < 1200; row++)
        memcpy((at = strchr(at + 1, ',')) + 1, (char[]){'u', 'n', 'k', 'n', 'o', 'w', 'n'}, 7);
    netcentral_features *features;
    FAILS(read_table(small_graph(1500, "0-1", false), table, "", &features),
          NETCENTRAL_ERROR_FORMAT, "\"unknown\" among 300 different numbers");
}
END_TEST

START_TEST(memory_follows_the_levels_and_not_their_product_with_the_rows) {
    netcentral_graph *graph = small_graph(40000, "0-1", false);
    netcentral_context_set_memory_limit(ctx, 8 << 20);
    const char *table = long_table("id,town\n", 40000, "t%d\n", 20000);
    const netcentral_features *features = table_of(graph, table, "");
    ck_assert_uint_eq(features->matrix.columns, 20000);
    ck_assert_uint_eq(features->nonzeros, 40000);
}
END_TEST

START_TEST(zeros_take_no_memory_even_below_a_full_row) {
    enum { WIDTH = 300, ROWS = 4000 };
    char format[2 * WIDTH + 8] = "%d";
    for (int c = 1; c <= WIDTH; c++)
        sprintf(format + 2 * c, c < WIDTH ? ",0" : "\n");
    char *table = long_table("", ROWS, format, 2);
    for (int c = 0; c < WIDTH; c++)
        table[2 + 2 * c] = '7';
    netcentral_graph *graph = small_graph(2, "0-1", false);
    netcentral_context_set_memory_limit(ctx, 4 << 20);
    const netcentral_features *features = table_of(graph, table, "feature_node_column=1");
    ck_assert_uint_eq(features->nonzeros, WIDTH + ROWS / 2);
    ck_assert_uint_eq(features->added_nodes, ROWS - 2);
}
END_TEST

START_TEST(attributes_are_features) {
    netcentral_graph *graph = parsed("graph [ node [ id 1 age 7 hue \"red\" ] node [ id 2 hue "
                                     "\"blue\" ] node [ id 3 ] edge [ source 1 target 2 ] ]",
                                     "");
    netcentral_features *features;
    OK(netcentral_features_from_attributes(ctx, graph, (const char *[]){"hue", "age", NULL}, NULL,
                                           &features));
    ck_assert_str_eq(shown(kept(features)), "1 7 0 1; 2 nan 1 0; 3 -");
    ck_assert_ptr_eq(netcentral_features_graph(features), graph);
    FAILS(netcentral_features_from_attributes(ctx, graph, (const char *[]){"size", NULL}, NULL,
                                              &features),
          NETCENTRAL_ERROR_NOT_FOUND, "size");
}
END_TEST

START_TEST(a_result_is_a_table_of_features) {
    netcentral_result *table;
    netcentral_features *features;
    OK(netcentral_nodes_from_arrays(ctx, (uint64_t[]){2, 0}, (double[]){0.5, 4}, 2, &table));
    OK(netcentral_features_from_table(ctx, parsed(NAMED, ""), keep_result(table), NULL, &features));
    ck_assert_str_eq(shown(kept(features)), "a 4; b -; c 0.5");
}
END_TEST

static const char *aligned(const netcentral_features *known, const char *table) {
    static char text[256];
    float values[5];
    if (nci_features_align(ctx, known, table_of(NULL, table, ""), 0, values) != NETCENTRAL_OK)
        return netcentral_context_message(ctx);
    snprintf(text, sizeof text, "%g %g %g %g %g", values[0], values[1], values[2], values[3],
             values[4]);
    return text;
}

START_TEST(a_newcomer_is_laid_out_in_the_known_columns) {
    const netcentral_features *known =
        table_of(parsed(NAMED, ""),
                 "user,hue,t,zip\na,red,1700000001,7\nb,blue,1700000002,8\nc,red,1700000009,7\n",
                 "feature_categories=zip");
    ck_assert_str_eq(aligned(known, "zip,t,hue,user\n8,1700000005,red,z\n"), "5 0 1 0 1");
    ck_assert_str_eq(aligned(known, "hue,zip\nteal,7\n"), "nan 0 0 1 0");
    ck_assert_str_eq(aligned(known, "id,size\nz,7\n"),
                     "the known features have no column \"size\"");
    ck_assert_ptr_nonnull(strstr(aligned(known, "id,t\nz,soon\n"), "is a number, but"));
    ck_assert_str_eq(aligned(known, "1700000004,1,0,0,1\n"), "4 1 0 0 1");
    ck_assert_ptr_nonnull(strstr(aligned(known, "5,6\n"), "has 2 features"));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_table_is_read, 0, NCI_LENGTH(good));
    tcase_add_loop_test(tests, a_table_is_refused, 0, NCI_LENGTH(bad));
    tcase_add_test(tests, free_text_is_left_out);
    tcase_add_test(tests, numbers_below_many_words_are_no_levels);
    tcase_add_test(tests, memory_follows_the_levels_and_not_their_product_with_the_rows);
    tcase_add_test(tests, zeros_take_no_memory_even_below_a_full_row);
    tcase_add_test(tests, attributes_are_features);
    tcase_add_test(tests, a_result_is_a_table_of_features);
    tcase_add_test(tests, a_newcomer_is_laid_out_in_the_known_columns);
}
