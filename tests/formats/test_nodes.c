/* Lists of nodes, against a graph whose names invite misreading. */
#include "formats/describe.h"

#include <netcentral/nodes.h>

static const char people[] = "from\tto\nCy\tCy Young\nAnn Lee\tDoe, J.\nApollo\tApollo 13\n";

static const struct {
    const char *text, *settings;
    const char *nodes; /* or, after a '!', the words of the refusal */
} lists[] = {
    {"Cy Young\nAnn Lee\n", "", "Cy Young|Ann Lee|"},
    {"# seeds\nCy\nDoe, J.\nAnn Lee\nCy Young\n", "", "Cy|Doe, J.|Ann Lee|Cy Young|"},
    {"Name\r\nApollo 13\r\n", "", "Apollo 13|"},
    {"Apollo 12\nCy 3\n", "", "Apollo:12|Cy:3|"},
    {"score,node\n0.1,Cy\n0.5,\"Doe, J.\"\n", "", "Doe, J.:0.5|Cy:0.1|"},
    {"Apollo Cy\n", "node_column=2", "Cy|"},
    {"Cy Young\nCy Old\n", "", "!line 2"},
    {"source,target\nCy,Apollo\n", "", "!lists edges"},
    {"node\n", "", "!lists no node"},
    {"node,change\nCy,rose\nGone,left\n", "", "Cy|"},
    {"[deleted]\n", "", "!\"[deleted]\""},
    {"[\"Cy\", \"Doe, J\\u002E\"]", "", "Cy|Doe, J.|"},
    {"{\"rows\": [{\"node\": \"Cy\", \"score\": 1},\r\n{\"score\": 2, \"node\": \"Apollo\"}],"
     "\"summary\": {\"stop\": \"complete\"}}",
     "", "Apollo:2|Cy:1|"},
    {"[{\"name\": \"x\", \"node\": \"Cy\", \"id\": 7, \"weight\": 3}]", "", "Cy:3|"},
    {"[{\"node\": \"x\", \"who\": \"Cy\"}]", "node_column=who", "Cy|"},
    {"[{\"node\": \"Cy\"}, {\"node\": \"Gone\", \"change\": \"left\"}]", "", "Cy|"},
    {"[\"Cy\",\n\"Nobody\"]", "", "!line 2"},
    {"[{\"source\": \"Cy\", \"target\": \"Apollo\"}]", "", "!no \"node\""},
    {"[{\"node\": null}]", "", "!expected a name"},
    {"[{\"node\": \"Cy\", \"score\": 1}, \"Apollo\"]", "", "!only some rows"},
    {"{\"rows\": [], \"summary\": {}}", "", "!lists no node"},
    {"{\"rows\": [{\"node\": \"Cy\"},", "", "!ends here"},
    {"[\"Cy\"] [\"Cy\"]", "", "!nothing more"},
    {"[\"C\\y\"]", "", "!a known escape"},
    {"[\"C\\u79\"]", "", "!four digits"},
    {"[\"Cy\\u0000\"]", "", "!a character"},
    {"[\"\\ud83d\"]", "", "!a character"},
    {"[\"\\ud83d\\u0041\"]", "", "!a character"},
};

START_TEST(reads) {
    netcentral_graph *graph = parse(people, strlen(people), "");
    const char *path = scratch_file("list", lists[_i].text, strlen(lists[_i].text));
    netcentral_result *rows;
    netcentral_status status =
        netcentral_nodes_read(ctx, graph, path, options("%s", lists[_i].settings), &rows);
    if (lists[_i].nodes[0] == '!') {
        ck_assert_int_ne(status, NETCENTRAL_OK);
        FAILS(status, status, lists[_i].nodes + 1);
        return;
    }
    OK(status);
    char found[128] = "";
    FILE *out = fmemopen(found, sizeof found, "w");
    const double *weights = netcentral_result_reals(rows, "weight");
    for (size_t i = 0; i < netcentral_result_rows(rows); i++) {
        print_name(out, graph, netcentral_result_integers(rows, "node")[i]);
        if (weights)
            fprintf(out, ":%g", weights[i]);
        fputc('|', out);
    }
    fclose(out);
    netcentral_result_free(rows);
    ck_assert_str_eq(found, lists[_i].nodes);
}
END_TEST

START_TEST(gives_names_without_a_graph) {
    static const char text[] = "node,score\n'=a,1\n\"Doe, J.\",2\n";
    netcentral_result *rows;
    OK(netcentral_nodes_read(ctx, NULL, scratch_file("list", text, strlen(text)), NULL, &rows));
    ck_assert_uint_eq(netcentral_result_rows(keep_result(rows)), 2);
    ck_assert_str_eq(netcentral_result_texts(rows, "node")[0], "=a");
    ck_assert_str_eq(netcentral_result_texts(rows, "node")[1], "Doe, J.");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, gives_names_without_a_graph);
    tcase_add_loop_test(tests, reads, 0, sizeof lists / sizeof *lists);
}
