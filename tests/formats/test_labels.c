#include "support/support.h"

#include <netcentral/io.h>
#include <netcentral/labels.h>

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char NAMES[] = "source,target\nann,bob\nbob,cy\ncy,\"Doe, Jo\"\nann,7\n7,8\n";
static const char SIDES[] = "% bip unweighted\n1 1\n2 1\n2 2\n3 9\n";
static const char LABELLED[] =
    "graph [ node [ id 1 label \"Ann Lee\" team \"red\" ] node [ id 2 label \"3\" ]\n"
    "node [ id 3 label \"twin\" team \"blue\" ] node [ id 4 label \"twin\" ]\n"
    "edge [ source 1 target 2 ] edge [ source 3 target 4 ] ]\n";

static netcentral_graph *parse(const char *text) {
    netcentral_graph *graph;
    OK(netcentral_graph_parse(ctx, text, strlen(text), NULL, &graph));
    return keep_graph(graph);
}

/* As "name=class name=class", with a bar for a node on the right side. */
static const char *show(netcentral_graph *graph, netcentral_result *labels) {
    static char text[256];
    const uint64_t *nodes = netcentral_result_integers(keep_result(labels), "node");
    const char *const *classes = netcentral_result_texts(labels, "class");
    uint64_t left = netcentral_graph_left_count(graph);
    text[0] = '\0';
    for (size_t i = 0; i < netcentral_result_rows(labels); i++) {
        const char *name;
        OK(netcentral_graph_node_name(ctx, graph, nodes[i], &name));
        size_t used = strlen(text);
        snprintf(text + used, sizeof text - used, "%s%s%s=%s", i ? " " : "",
                 left && nodes[i] >= left ? "|" : "", name, classes[i]);
    }
    return text;
}

typedef struct sample {
    const char *graph, *file, *settings, *expected;
} sample;

static const sample good[] = {
    {NAMES, "ann\tA\nbob\tB\n", "", "ann=A bob=B"},
    {NAMES, "7.0 A\n8.000000e+00 B\n", "", "7=A 8=B"},
    {"source,target\nann,#tea\n", "#tea,A\nann,B\n", "", "#tea=A ann=B"},
    {NAMES, "ann A", "", "ann=A"},
    {NAMES, "7 1\n\n8 0\n", "", "7=1 8=0"},
    {NAMES, "# seeds\nann,A\nann,A\ncy,\nbob,B\n", "", "ann=A bob=B"},
    {NAMES, "\xef\xbb\xbfNode;Class\r\n\"Doe, Jo\";New York\r\n", "", "Doe, Jo=New York"},
    {NAMES, "class,node\nA,ann\nB,bob\n", "", "ann=A bob=B"},
    {NAMES, "id,label\nann,A\nbob,B\n", "", "ann=A bob=B"},
    {NAMES, "node\tlabel\tclass\tconfidence\nann\tAnn\tA\t1\nbob\tBob\t\t\n", "", "ann=A"},
    {NAMES, "Id,Label,party\nann,Ann,A\nbob,Bob,A\ncy,Cy,B\n", "", "ann=A bob=A cy=B"},
    {NAMES, ",who,team\n0,ann,A\n1,bob,A\n2,cy,B\n", "", "ann=A bob=A cy=B"},
    {NAMES, "a,b,c\nx,A,ann\ny,B,bob\n", "node_column=c class_column=2 label_header=true",
     "ann=A bob=B"},
    {NAMES, "who,team\nann,A\nbob,A\ncy,A\n", "", "ann=A bob=A cy=A"},
    {NAMES, "ann,A\n7,B\n8,B\n", "", "ann=A 7=B 8=B"},
    {NAMES, "ann,-1\nbob,1\nzed,-1\n", "missing_class=-1", "bob=1"},
    {NAMES, "ann,A\nzed,B\n", "skip_unknown=true", "ann=A"},
    {NAMES, "Two teams\n\nTeam A\nann\nDoe, Jo\n\n\nTeam B\nbob\n", "",
     "ann=Team A Doe, Jo=Team A bob=Team B"},
    {NAMES, "Two teams\nTeam A\nann\n\nTeam B\nbob\n", "", "ann=Team A bob=Team B"},
    {NAMES, "\r\nA\r\nann\r\n \r\nB\r\n bob \r\n", "", "ann=A bob=B"},
    {NAMES, "7\nann\n\n8\n7\n", "", "ann=7 7=8"},
    {NAMES, "ann\nbob\n", "label_format=blocks", "bob=ann"},
    {LABELLED, "Ann Lee,A\n3,B\n", "", "1=A 2=B"},
    {LABELLED, "1,A\n3,B\n", "", "1=A 3=B"},
    {LABELLED, "3,B\n", "label_by=label", "2=B"},
    {LABELLED, "Ann Lee,A\n4,B\n", "", "1=A 4=B"},
    {SIDES, "left:1,A\nright:1,B\n9,B\n", "", "1=A |1=B |9=B"},
    {SIDES, "1,A\n9,B\n", "", "|1=A |9=B"},
    {SIDES, "1,A\n2,B\n", "label_side=left", "1=A 2=B"},
};

static const sample bad[] = {
    {NAMES, "ann,A\n\nzed,B\n", "", "line 3: \"zed\" is not a node"},
    {NAMES, "zed,A\nann,B\n", "", "line 1: \"zed\" is not a node"},
    {NAMES, "\nA\nann\n\nB\nzed\n", "", "line 6: \"zed\" is not a node"},
    {NAMES, "ann,A\nbob,B\nann,B\n", "",
     "line 3: node \"ann\" is given the class \"B\", but line 1"},
    {NAMES, "A\nann\n\nB\nann\n", "", "line 5: node \"ann\""},
    {NAMES, "7.000 A\n", "", "\"7.000\" differs from a node's name"},
    {"1200000 5\n", "1.2E+06 A\n", "", "is not a node"},
    {NAMES, "id,size,kind\n", "", "no labels"},
    {NAMES, "node,class\nann,A,B\n", "", "`label_delimiter`"},
    {NAMES, "", "", "line 1: the file ends with no labels"},
    {NAMES, "node,class\n", "", "line 1: the file ends with no labels"},
    {NAMES, "node,class\nann,\nbob,\n", "", "line 3: the file ends with no labels"},
    {NAMES, "zed,A\n", "skip_unknown=true", "no labels for any node"},
    {NAMES, "ann\nbob\ncy\n", "", "one column"},
    {NAMES, "node\nann\nbob\n", "", "one column"},
    {NAMES, "node,class\nann,A\n,B\n", "", "line 3: the class \"B\" has no node"},
    {NAMES, "ann Paris\nbob Rome\ncy New York\n", "", "line 3"},
    {NAMES, "id,x,y\nann,A,C\nbob,B,D\n", "", "`class_column`"},
    {NAMES, "id,x\nann,A\n", "class_column=z", "`class_column`"},
    {NAMES, "ann,A\n", "label_encoding=nonsense", "nonsense"},
    {NAMES, "ann,A\n", "label_side=left", "`bipartite`"},
    {LABELLED, "twin,A\n", "", "the label of several nodes"},
    {LABELLED, "Ann Lee,A\n3,B\n4,B\n", "", "line 2: \"3\" is the name of one node and the label"},
    {LABELLED, "1,A\nAnn Lee,B\n", "", "line 2: node \"Ann Lee\" is given the class"},
    {LABELLED, "Ann Lee,A\n", "label_by=name", "is not a node"},
    {SIDES, "1,A\n2,B\n", "", "line 1: \"1\" names a node on each side"},
};

static netcentral_status read_sample(const sample *s, netcentral_graph *graph,
                                     netcentral_result **labels) {
    return netcentral_labels_read(ctx, graph, scratch_file("labels", s->file, strlen(s->file)),
                                  options("%s", s->settings), labels);
}

START_TEST(good_files_are_read_and_survive_as_blocks) {
    netcentral_graph *graph = parse(good[_i].graph);
    netcentral_result *labels;
    OK(read_sample(&good[_i], graph, &labels));
    ck_assert_str_eq(show(graph, labels), good[_i].expected);

    const char *path = scratch_path("blocks.txt");
    OK(netcentral_labels_write_blocks(ctx, graph, labels, path, _i % 2 ? "Some seeds" : NULL));
    OK(netcentral_labels_read(ctx, graph, path, NULL, &labels));
    ck_assert_str_eq(show(graph, labels), good[_i].expected);
}

START_TEST(bad_files_are_refused_with_the_line) {
    netcentral_result *labels;
    ck_assert_int_ne(read_sample(&bad[_i], parse(bad[_i].graph), &labels), NETCENTRAL_OK);
    const char *message = netcentral_context_message(ctx);
    ck_assert_msg(strstr(message, bad[_i].expected), "%s", message);
    ck_assert_ptr_null(labels);
}

static netcentral_status read_sizes(const char *file, netcentral_result **sizes) {
    return netcentral_labels_read_sizes(ctx, scratch_file("sizes", file, strlen(file)), sizes);
}

START_TEST(sizes_are_read_in_any_dialect) {
    static const char *const files[] = {"A 3\nB 0.5\n", "share,class\r\n3,A\r\n0.5,\"B\"\r\n",
                                        "kind;how many\nA;3\nB;0,5\n",
                                        "class\tsize\tnote\nA\t3\tx\nB\t.5\ty\n"};
    netcentral_result *sizes;
    OK(read_sizes(files[_i], &sizes));
    ck_assert_uint_eq(netcentral_result_rows(keep_result(sizes)), 2);
    ck_assert_str_eq(netcentral_result_texts(sizes, "class")[1], "B");
    ck_assert_double_eq(netcentral_result_reals(sizes, "size")[0], 3);
    ck_assert_double_eq(netcentral_result_reals(sizes, "size")[1], 0.5);
}

START_TEST(bad_sizes_are_refused_with_the_line) {
    static const char *const cases[][2] = {
        {"A,1\nB,0\n", "line 2: the size of class \"B\""},
        {"A,1\nB,2\nA,3\n", "line 3: class \"A\" has a size already"},
        {"A,1\nB,2\nC\n", "line 3: expected a class and its size"},
        {"A,1\nB,2\nC,many\n", "line 3"},
        {"class,size\n", "no class with a size"}};
    netcentral_result *sizes;
    ck_assert_int_ne(read_sizes(cases[_i][0], &sizes), NETCENTRAL_OK);
    const char *message = netcentral_context_message(ctx);
    ck_assert_msg(strstr(message, cases[_i][1]), "%s", message);
}

START_TEST(what_is_left_out_or_doubtful_is_told) {
    netcentral_result *labels;
    sample s = {NAMES, "ann,A\nzed,B\nbob,NA\nzoe,B\n", "skip_unknown=true", NULL};
    OK(read_sample(&s, parse(s.graph), &labels));
    ck_assert_uint_eq(netcentral_result_integer(keep_result(labels), "skipped"), 2);
    ck_assert_uint_eq(netcentral_result_integer(labels, "classes"), 2);
    ck_assert_ptr_nonnull(strstr(notices(), "2, from line 2 on"));
    ck_assert_ptr_nonnull(strstr(notices(), "\"NA\" counts as a class"));
}

START_TEST(an_attribute_gives_labels) {
    netcentral_graph *graph = parse(LABELLED);
    netcentral_result *labels;
    OK(netcentral_labels_from_attribute(ctx, graph, "team", &labels));
    ck_assert_str_eq(show(graph, labels), "1=red 3=blue");
    FAILS(netcentral_labels_from_attribute(ctx, graph, "side", &labels), NETCENTRAL_ERROR_NOT_FOUND,
          "they have label, team");
}

START_TEST(blocks_group_by_class_and_refuse_line_breaks) {
    netcentral_graph *graph = small_graph(4, "0-1", false);
    const uint64_t nodes[] = {3, 0, 2, 1};
    const char *path = scratch_path("out.txt");
    netcentral_result *labels;
    OK(netcentral_labels_from_arrays(ctx, nodes, (const char *[]){"A", "B\nC"}, 2, &labels));
    FAILS(netcentral_labels_write_blocks(ctx, graph, keep_result(labels), path, NULL),
          NETCENTRAL_ERROR_UNSUPPORTED, "line break");
    ck_assert_int_ne(access(path, F_OK), 0);

    OK(netcentral_labels_from_arrays(ctx, nodes, (const char *[]){"B", "A", NULL, "B"}, 4,
                                     &labels));
    OK(netcentral_labels_write_blocks(ctx, graph, keep_result(labels), path, "Seeds"));
    char text[64] = "";
    FILE *file = fopen(path, "r");
    ck_assert_uint_gt(fread(text, 1, sizeof text - 1, file), 0);
    fclose(file);
    ck_assert_str_eq(text, "Seeds\n\nB\n3\n1\n\nA\n0\n");
}

START_TEST(a_callback_graph_takes_labels_by_id) {
    static mirror settings = {.hide_count = true};
    netcentral_graph *graph = mirror_graph(small_graph(3, "0-1 1-2", false), &settings);
    netcentral_result *labels;
    OK(read_sample(&(sample){NULL, "0 A\n2 B\n", "", NULL}, graph, &labels));
    ck_assert_str_eq(show(graph, labels), "0=A 2=B");
}

START_TEST(a_memory_limit_leaks_nothing) {
    sample s = {LABELLED, _i ? "Ann Lee,A\n4,B\n" : "A\nAnn Lee\n\nB\n4\n", "", NULL};
    netcentral_graph *graph = parse(s.graph);
    const char *path = scratch_file("labels", s.file, strlen(s.file));
    netcentral_result *labels = NULL;
    for (uint64_t room = 64, used = netcentral_context_memory_used(ctx); !labels;
         room += room / 16) {
        netcentral_context_set_memory_limit(ctx, used + room);
        netcentral_status status = netcentral_labels_read(ctx, graph, path, NULL, &labels);
        ck_assert_int_eq(status, labels ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY);
    }
    ck_assert_str_eq(show(graph, labels), "1=A 4=B");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, sizes_are_read_in_any_dialect, 0, 4);
    tcase_add_loop_test(tests, bad_sizes_are_refused_with_the_line, 0, 5);
    tcase_add_loop_test(tests, good_files_are_read_and_survive_as_blocks, 0,
                        sizeof good / sizeof *good);
    tcase_add_loop_test(tests, bad_files_are_refused_with_the_line, 0, sizeof bad / sizeof *bad);
    tcase_add_test(tests, what_is_left_out_or_doubtful_is_told);
    tcase_add_test(tests, an_attribute_gives_labels);
    tcase_add_test(tests, blocks_group_by_class_and_refuse_line_breaks);
    tcase_add_test(tests, a_callback_graph_takes_labels_by_id);
    tcase_add_loop_test(tests, a_memory_limit_leaks_nothing, 0, 2);
}
