/* Every format that is written reads back the same, without any option. */
#include "storage/files.h"

#include "base/context.h"
#include "base/random.h"
#include "config.h"

static const struct format {
    const char *name;
    bool keeps_names, keeps_isolated;
} formats[] = {
    {"g.txt", true, false},     {"g.csv", true, false},    {"g.tsv", true, false},
    {"g.matlab", false, false}, {"g.mtx", false, true},    {"g.graph", true, true},
    {"g.ncg", true, true},
#if NCI_HAVE_EXPAT
    {"g.graphml", true, true},
#endif
#if NCI_HAVE_ZLIB
    {"g.TXT.GZ", true, false},  {"g.ncg.gz", true, true},
#endif
#if NCI_HAVE_ZSTD
    {"g.csv.zst", true, false}, {"g.ncg.zst", true, true},
#endif
};

static contents file;

/* The id in `b` of a node of `a`: by its name, or by its number from 1 on its side. */
static uint64_t counterpart(netcentral_graph *a, uint64_t node, netcentral_graph *b, bool by_name) {
    static char name[10000];
    uint64_t left = netcentral_graph_left_count(a);
    const char *side = left == 0 ? "" : node < left ? "left:" : "right:", *own;
    OK(netcentral_graph_node_name(ctx, a, node, &own));
    if (by_name)
        snprintf(name, sizeof name, "%s%s", side, own);
    else
        snprintf(name, sizeof name, "%s%" PRIu64, side, node + 1 - (node < left ? 0 : left));
    return node_named(b, name);
}

static double weight_at(const netcentral_result *row, size_t i) {
    const double *weights = netcentral_result_reals(row, "weight");
    return weights ? weights[i] : 1;
}

static void assert_has_row(netcentral_graph *a, uint64_t node, netcentral_graph *b, bool by_name) {
    netcentral_result *ours, *theirs;
    OK(netcentral_graph_neighbors(ctx, a, node, NETCENTRAL_OUT, &ours));
    size_t count = netcentral_result_rows(keep_result(ours)), found = 0;
    if (count == 0)
        return;
    OK(netcentral_graph_neighbors(ctx, b, counterpart(a, node, b, by_name), NETCENTRAL_OUT,
                                  &theirs));
    ck_assert_uint_eq(netcentral_result_rows(keep_result(theirs)), count);
    for (size_t i = 0; i < count; i++) {
        uint64_t target = counterpart(a, netcentral_result_integers(ours, "node")[i], b, by_name);
        for (size_t j = 0; j < count; j++)
            found += netcentral_result_integers(theirs, "node")[j] == target &&
                     weight_at(theirs, j) == weight_at(ours, i);
    }
    ck_assert_uint_eq(found, count);
}

static void assert_round_trip(netcentral_graph *graph, const struct format *format) {
    netcentral_graph *back = opened(saved(graph, format->name, ""), "");
    ck_assert_uint_eq(netcentral_graph_flags(back) & KIND_FLAGS,
                      netcentral_graph_flags(graph) & KIND_FLAGS);
    ck_assert_uint_eq(info_count(back, "edges"), info_count(graph, "edges"));
    if (format->keeps_isolated)
        ck_assert_uint_eq(netcentral_graph_node_count(back), netcentral_graph_node_count(graph));
    for (uint64_t v = 0; v < netcentral_graph_node_count(graph); v++)
        assert_has_row(graph, v, back, format->keeps_names);
}

START_TEST(random_graphs_of_every_kind) {
    for (uint64_t flags = 0; flags <= (NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED); flags++)
        assert_round_trip(random_graph(300, 500, flags, flags), &formats[_i]);
    ck_assert_int_eq(strstr(notices(), "loses the nodes") == NULL, formats[_i].keeps_isolated);
}

START_TEST(graphs_that_a_reader_could_take_for_another_kind) {
    assert_round_trip(small_graph(3, "0-1 1-0 1-2 2-1", true), &formats[_i]);
    assert_round_trip(small_graph(2, "0-0:1 1-1:1", true), &formats[_i]);
    assert_round_trip(small_graph(4, "0-1:1e-300 1-2:-2.5 2-3:0 3-0:0.1 0-2:1e22", false),
                      &formats[_i]);
    assert_round_trip(parsed("7 18446744073709551615\n7 1000\n", ""), &formats[_i]);
}

START_TEST(two_sides_with_the_same_names) {
    assert_round_trip(parsed("1 1\n1 2\n2 1\n", "bipartite=true"), &formats[_i]);
    assert_round_trip(parsed("a a 2\nb a 1\nb c 4\nd c 1\n", "bipartite=true weighted=true"),
                      &formats[_i]);
    assert_round_trip(parsed("1 1\n1 2\n2 1\n", "bipartite=true directed=true"), &formats[_i]);
}

static netcentral_graph *named_edges(const char *const *sources, const char *const *targets,
                                     size_t count) {
    netcentral_graph *graph;
    OK(netcentral_graph_from_named_edges(ctx, sources, targets, NULL, count, NULL, &graph));
    return keep_graph(graph);
}

/* clang-format off */
static const char *const awkward[] = {
    "source", "target", "Jean Valjean", "a,b", "a;b", "say \"hi\"", "\"", "#tag", "%50", "{}",
    "*Vertices", "// x", " padded ", "tab\there", "a\nb", "'\nb", "=1+1", "'=1+1", "''@x", "-5",
    "-inf", "+x", "'tis", "007", "7", "1e3", "1,5", "<a>&amp;b", "a\\nb", "Zoë", "北京", "NA",
    "a # b", "left:x", "\t=x", "\xc2\xa0x", "Directed", "a|b", "O'Neil", "# a", "% sym", "#7",
    "%%MatrixMarket", "#N/A", " ", "\xef\xbb\xbfx", "x\xe2\x80\x8b", "0", "1", "2", "3", "1.0",
    "7.0", "1e+05", "1,234", "1.234,5", "1 2", "1::2", "sep=;", "->", "-", "---", "(a", "a:",
    "{'a': 1}", "a{'b", "Source", "Target", "Left", "Type", "node", "graph", "<?xml", "p", "null",
    "nan", "right:x", "x", "a\"", "\n", "a\n# b",
};
/* clang-format on */

/* Each name comes first in a file of its own too, where readers guess the most. */
START_TEST(awkward_names) {
    size_t count = NCI_LENGTH(awkward);
    assert_round_trip(named_edges(awkward, awkward + 1, count - 1), &formats[_i]);
    for (size_t i = 0; i + 1 < count && !formats[_i].keeps_isolated; i++)
        assert_round_trip(named_edges(awkward + i, awkward + i + 1, 1), &formats[_i]);

    static char long_name[9000];
    memset(long_name, 'x', sizeof long_name - 1);
    assert_round_trip(named_edges((const char *[]){long_name}, awkward, 1), &formats[_i]);
}

/* The fewer the edges, the more a reader would guess from the names in them. */
START_TEST(random_lists_of_awkward_names) {
    enum { GRAPHS = 32, MOST_EDGES = 6 };
    static const double choices[] = {1, 1, 0.5, 1.125, 2, 7};
    nci_random random = nci_random_stream(14, (uint64_t)_i);
    for (int graph = 0; graph < GRAPHS && formats[_i].keeps_names; graph++) {
        const char *pool[4], *sources[MOST_EDGES], *targets[MOST_EDGES];
        double weights[MOST_EDGES];
        for (size_t i = 0; i < NCI_LENGTH(pool); i++)
            pool[i] = awkward[nci_random_below(&random, NCI_LENGTH(awkward))];
        size_t count = 1 + nci_random_below(&random, MOST_EDGES);
        for (size_t i = 0; i < count; i++) {
            sources[i] = pool[nci_random_below(&random, NCI_LENGTH(pool))];
            targets[i] = pool[nci_random_below(&random, NCI_LENGTH(pool))];
            weights[i] = choices[nci_random_below(&random, NCI_LENGTH(choices))];
        }
        netcentral_graph *made;
        OK(netcentral_graph_from_named_edges(
            ctx, sources, targets, graph & 1 ? weights : NULL, count,
            options("directed=%s bipartite=%s", graph & 2 ? "true" : "false",
                    graph & 4 ? "true" : "false"),
            &made));
        assert_round_trip(keep_graph(made), &formats[_i]);
    }
}

START_TEST(any_backend_gives_the_same_bytes) {
    netcentral_graph *graph = random_graph(200, 900, NETCENTRAL_WEIGHTED, 6);
    const char *first = scratch_path("first");
    ck_assert_int_eq(rename(saved(graph, formats[_i].name, ""), first), 0);
    static mirror paged = {.page_size = 3};
    assert_same_bytes(first, saved(opened(saved(graph, "from.ncg", ""), ""), formats[_i].name, ""));
    if (strstr(formats[_i].name, "ncg")) /* a store also has the count of merged repeats */
        return;
    assert_same_bytes(first, saved(opened(saved(graph, "b.graph", ""), ""), formats[_i].name, ""));
    assert_same_bytes(first, saved(mirror_graph(graph, &paged), formats[_i].name, ""));
}

START_TEST(the_text_is_what_other_programs_expect) {
    netcentral_graph *graph = small_graph(4, "0-1:2 1-1:0.5", false);
    static const char *const texts[][3] = {
        {"g.txt", "", "% sym weighted\n0\t1\t2\n1\t1\t0.5\n"},
        {"g.txt", "output_header=false", "0\t1\t2\n1\t1\t0.5\n"},
        {"g.csv", "", "Source,Target,Type,Weight\n0,1,Undirected,2\n1,1,Undirected,0.5\n"},
        {"g.txt", "output_format=matlab", "% sym weighted\n1 2 2\n2 1 2\n2 2 0.5\n"},
        {"g.mtx", "", "%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n2 1 2\n2 2 0.5\n"},
    };
    for (size_t i = 0; i < NCI_LENGTH(texts); i++)
        ck_assert_str_eq(read_contents(saved(graph, texts[i][0], texts[i][1]), &file), texts[i][2]);
    ck_assert_ptr_nonnull(strstr(notices(), "(2 here)"));
    ck_assert_ptr_nonnull(strstr(notices(), "Matrix Market has no names"));
}

START_TEST(formulas_stay_text_in_a_spreadsheet) {
    const char *sources[] = {"=SUM(A1)", "@x", "-5"}, *targets[] = {"+1+1", "-x", "'=y"};
    ck_assert_str_eq(
        read_contents(saved(named_edges(sources, targets, 3), "g.csv", "output_header=false"),
                      &file),
        "'=SUM(A1),'+1+1,Undirected\n'@x,'-x,Undirected\n-5,\"''=y\",Undirected\n");
}

START_TEST(what_cannot_be_written_is_refused) {
    netcentral_graph *graph = named_edges((const char *[]){"bell\a\r"}, awkward, 1);
    static const char *const refusals[][3] = {
        {"g.pdf", "", "`output_format`"},
        {"g", "", "`output_format`"},
        {"g.graph.gz", "", "several plain files"},
        {"g.csv", "transpose=true", "`transpose`"},
        {"g.ncg", "bv_window=3", "`bv_window`"},
        {"g.mtx", "output_header=false", "`output_header`"},
    };
    for (size_t i = 0; i < NCI_LENGTH(refusals); i++)
        FAILS(netcentral_graph_save(ctx, graph, scratch_path(refusals[i][0]),
                                    options("%s", refusals[i][1])),
              NETCENTRAL_ERROR_OPTION, refusals[i][2]);
    FAILS(netcentral_graph_save(ctx, graph, scratch_path("g.graphml"), NULL), NETCENTRAL_ERROR_DATA,
          "control character");
    FAILS(netcentral_graph_save(ctx, graph, scratch_path("g.csv"), NULL), NETCENTRAL_ERROR_DATA,
          "carriage return");
    FAILS(netcentral_save_check(ctx, scratch_path("no/g.ncg"), NULL), NETCENTRAL_ERROR_IO, "no/g");
    OK(netcentral_save_check(ctx, scratch_path("g.ncg"), NULL));
    ck_assert_uint_eq(count_scratch_files(), 0);
}

START_TEST(convert_replaces_no_input_but_a_store) {
    const char *list = scratch_file("g.txt", "0 1 2026\n", 9), *store = scratch_path("g.ncg");
    const char *names = scratch_file("names.txt", "ann\nbob\n", 8);
    FAILS(netcentral_graph_convert(ctx, list, list, NULL, NULL), NETCENTRAL_ERROR_OPTION,
          "would overwrite");
    FAILS(netcentral_graph_convert(ctx, list, names, options("names=%s", names), NULL),
          NETCENTRAL_ERROR_OPTION, "would overwrite");
    OK(netcentral_graph_convert(ctx, list, store, NULL, NULL));
    OK(netcentral_graph_convert(ctx, store, store, NULL, NULL));
    FAILS(netcentral_graph_convert(ctx, store, store, NULL, options("output_format=csv")),
          NETCENTRAL_ERROR_OPTION, "would overwrite");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, convert_replaces_no_input_but_a_store);
    tcase_add_loop_test(tests, random_graphs_of_every_kind, 0, NCI_LENGTH(formats));
    tcase_add_loop_test(tests, graphs_that_a_reader_could_take_for_another_kind, 0,
                        NCI_LENGTH(formats));
    tcase_add_loop_test(tests, two_sides_with_the_same_names, 0, NCI_LENGTH(formats));
    tcase_add_loop_test(tests, awkward_names, 0, NCI_LENGTH(formats));
    tcase_add_loop_test(tests, random_lists_of_awkward_names, 0, NCI_LENGTH(formats));
    tcase_add_loop_test(tests, any_backend_gives_the_same_bytes, 0, NCI_LENGTH(formats));
    tcase_add_test(tests, the_text_is_what_other_programs_expect);
    tcase_add_test(tests, formulas_stay_text_in_a_spreadsheet);
    tcase_add_test(tests, what_cannot_be_written_is_refused);
}
