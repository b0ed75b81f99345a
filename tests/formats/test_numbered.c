/* The formats whose nodes are numbered from 1: Matrix Market, METIS, DIMACS and Pajek. */
#include "formats/cases.h"

#include <netcentral/generate.h>

#define MM "%%MatrixMarket matrix "
#define PATTERN MM "coordinate pattern general\n"

static const file_case matrix_market[] = {
    {PATTERN "% a comment\n\n4 4 2\n1 2\n 3 3 \n", "", "mtx 1 2 3 4; 1>2 3>3", ""},
    {PATTERN "2 2 2\n1 2\n2 1\n", "", "mtx 1 2; 1-2", ""},
    {PATTERN "2 2 2\n1 2\n2 1\n", "directed=true", "mtx 1 2; 1>2 2>1", ""},
    {PATTERN "% kind: directed graph\n2 2 2\n1 2\n2 1\n", "", "mtx 1 2; 1>2 2>1", ""},
    {PATTERN "% bip unweighted\n2 2 1\n2 1\n", "", "mtx 1 2 | 1 2; 2-1", ""},
    {PATTERN "2 3 2\n1 3\n2 2\n", "", "mtx 1 2 | 1 2 3; 1-3 2-2", ""},
    {PATTERN "2 3 1\n1 3\n", "bipartite=false", "mtx 1 2 3; 1>3", ""},
    {PATTERN "2 2 1\n1 2\n", "bipartite=true", "mtx 1 2 | 1 2; 1-2", ""},
    {PATTERN "2 2 1\n1 2 7\n", "", "mtx 1 2; 1>2", "column 3"},
    {PATTERN "2 2 1\n1 2 7\n", "weighted=true", "mtx 1 2; 1>2:7", ""},
    {PATTERN "0 0 0\n", "", "mtx;", ""},
    {"%matrixmarket MATRIX Coordinate Real Symmetric\r\n3 3 2\r\n2 1 .5\r\n3 3 -1D1\r\n", "",
     "mtx 1 2 3; 1-2:0.5 3-3:-10", ""},
    {MM "coordinate integer symmetric\n2 2 1\n2 1 3\n", "directed=true", "mtx 1 2; 1>2:3 2>1:3",
     ""},
    {MM "coordinate integer symmetric\n2 2 2\n2 1 3\n1 2 3\n", "", "mtx 1 2; 1-2:3", ""},
    {MM "coordinate real general\n2 2 2\n1 2 1\n1 2 2\n", "", "mtx 1 2; 1>2:3", ""},
    {MM "coordinate real general\n2 2 1\n1 2 4\n", "weighted=false", "mtx 1 2; 1>2", ""},
    {MM "coordinate real general\n2 2 1\n1 2\n", "", "mtx 1 2; 1>2", "have none"},
    {MM "coordinate real general\n2 2 1\n1 2 1,5\n", "decimal=comma", "mtx 1 2; 1>2:1.5", ""},
    {MM "coordinate real skew-symmetric\n2 2 1\n2 1 3\n", "", "mtx 1 2; 1>2:-3 2>1:3", ""},
    {MM "coordinate complex hermitian\n2 2 1\n2 1 3 4\n", "", "mtx 1 2; 1-2:5", "moduli"},
    {MM "array real general\n2 2\n0\n5\n0\n1\n", "", "mtx 1 2; 2>1:5 2>2:1", ""},
    {MM "array real symmetric\n3 3\n0\n2\n0\n0\n3\n4\n", "", "mtx 1 2 3; 1-2:2 2-3:3 3-3:4", ""},
    {MM "array integer skew-symmetric\n2 2\n2\n", "", "mtx 1 2; 1>2:-2 2>1:2", ""},
    {"4 4 3\n2 1\n3 1\n3 2\n", "", "mtx 1 2 3 4; 1-2 1-3 2-3", "without a banner"},
    {PATTERN "2 2 1\n0 1\n", "", "!line 3: there is no row 0", ""},
    {PATTERN "2 2 1\n1 3\n", "", "!line 3: there is no column 3", ""},
    {PATTERN "2 2 2\n1 2\n", "", "!cut off: it ends after 1 of 2", ""},
    {PATTERN "2 2 1\n1 2\n2 1\n", "", "!line 4: there are more entries", ""},
    {PATTERN "2 2 2\n1 2\n2 1 9\n", "", "!line 4: \"9\" is one field too many", ""},
    {PATTERN "2 2 1\n1 2\n", "weighted=true", "!no weights", ""},
    {PATTERN "1 2\n2 3\n", "", "!`format`", ""},
    {PATTERN, "", "!ends before the sizes", ""},
    {PATTERN "5000000000 5000000000 1\n1 2\n", "", "!5000000000", ""},
    {PATTERN "9 9 900000000000000\n1 2\n", "", "!memory", ""},
    {MM "coordinate real general\n2 2 1\n1 2 1,5\n", "", "!`decimal`", ""},
    {MM "coordinate real symmetric\n2 3 0\n", "", "!must be square", ""},
    {MM "coordinate quaternion general\n", "", "!line 1: \"quaternion\"", ""},
    {MM "array real general\n2 2\n1\n", "", "!after 1 of 4", ""},
};

static const file_case metis[] = {
    {"% a path\n4 2\n2\n1 3\n% between\n2\n\n", "", "metis 1 2 3 4; 1-2 2-3", ""},
    {"4 2\n2\n1 3\n2\n", "", "metis 1 2 3 4; 1-2 2-3", ""},
    {"3 1\n\n3\n2\n\n\n", "", "metis 1 2 3; 2-3", ""},
    {"3 3\n2 3\n1 3\n1 2\n", "", "metis 1 2 3; 1-2 1-3 2-3", "could be an edge list"},
    {"3 0\n\n\n\n", "", "metis 1 2 3;", ""},
    {"2 2\n1 2\n1\n", "", "metis 1 2; 1-1 1-2", ""},
    {"2 1 1\n2 5\n1 5\n", "", "metis 1 2; 1-2:5", ""},
    {"2 1 001\n2 5\n1 5\n", "directed=true", "metis 1 2; 1>2:5 2>1:5", ""},
    {"2 1 111 2\n9 7 8 2 5\n1 0 3 1 5\n", "",
     "metis 1(size=9)(weight=7)(weight2=8) 2(size=1)(weight=0)(weight2=3); 1-2:5", ""},
    {"3 2\n2 3\n\n\n", "format=metis directed=true", "metis 1 2 3; 1>2 1>3", ""},
    {"3 3\n2 3\n1 3\n1 2\n", "format=edgelist", "edgelist 1 2 3; 1-2 1-3 2-3 3-3", "first row"},
    {"3 2\n2\n1 3\n1\n", "", "!line 4: the list of node 3 disagrees", ""},
    {"2 1 1\n2 5\n1 6\n", "", "!equal weight", ""},
    {"3 2\n2\n0 3\n2\n", "", "!line 3: there is no node 0", ""},
    {"3 5\n2\n1 3\n2\n", "", "!declares 5 edges", ""},
    {"6 6\n2 3 4 5 6\n1 3\n", "", "!cut off: it ends after 2 of 6", ""},
    {"2 1\n2\n1\n2\n", "format=metis", "!line 4: there are more lines", ""},
    {"2 1 1\n2\n1 5\n", "format=metis", "!line 2: the line ends before the edge's weight", ""},
    {"2 1 2\n", "format=metis", "!expected a METIS header", ""},
    {"2 1\n2\n1\n", "bipartite=true", "!does not tell the sides", ""},
    {"9 900000000000000\n2\n1\n2\n", "format=metis", "!memory", ""},

    /* Edge lists whose first line would do for a header. */
    {"1 2\n2 3\n", "", "edgelist 1 2 3; 1-2 2-3", ""},
    {"2 1\n", "", "edgelist 1 2; 1-2", ""},
    {"1 0\n", "", "edgelist 0 1; 0-1", ""},
    {"2 1\n1 2\n", "", "edgelist 1 2; 1-2", ""},
    {"3 1\n2 3\n\n1 2\n", "", "edgelist 1 2 3; 1-2 1-3 2-3", ""},
    {"9 2\n3 4\n6 7\n", "", "edgelist 2 3 4 6 7 9; 2-9 3-4 6-7", ""},
    {"3 2 1\n2 1 1\n3 1 1\n", "weighted=true", "edgelist 1 2 3; 1-2:1 1-3:1 2-3:1", ""},
};

static const file_case dimacs[] = {
    {"c roads\nc\np sp 3 2\nc arcs\na 1 2 7\na 2 1 7\n", "", "dimacs 1 2 3; 1>2:7 2>1:7", ""},
    {"P EDGE 3 2 9\nE 1 2\nE 2 1\nn 3 5\n", "", "dimacs 1 2 3(value=5); 1-2", ""},
    {"p col 2 1\ne 1 2\ne 2 1\n", "", "dimacs 1 2; 1-2", ""},
    {"p edge 2 1\ne 2 1 4\n", "directed=true", "dimacs 1 2; 2>1:4", ""},
    {"p max 2 1\nn 1 s\nn 2 t\na 1 2 9\n", "", "dimacs 1(value=s) 2(value=t); 1>2:9", ""},
    {"p min 2 1\na 1 2 0 4 9\n", "directed=false", "dimacs 1 2; 1-2:4", ""},
    {"p asn 3 1\nn 1\na 1 3 2\n", "bipartite=true", "dimacs 1 | 3; 1>3:2", ""},
    {"p td 3 2\n1 2\n2 3\n", "", "dimacs 1 2 3; 1-2 2-3", ""},
    {"p edge 3 2\ne 1 2\n", "", "!cut off: the header declares 2 edges, but there are 1", ""},
    {"p edge 3 1\ne 1 2\ne 2 3\n", "", "!declares 1 edges, but there are 2", ""},
    {"p edge 3 1\ne 1 4\n", "", "!line 2: there is no node 4", ""},
    {"p sp 3 2\na 1 2 5\na 2 3\n", "", "!line 3: this edge has no weight", ""},
    {"p edge 3 1\np edge 3 1\n", "", "!line 2: after the problem line", ""},
    {"p cnf 3 1\n1 -2 0\n", "", "!is not a graph", ""},
    {"e 1 2\n", "format=dimacs", "!problem line", ""},
};

static const file_case pajek[] = {
    {"% note\n*Network n\n*VERTICES 3\n1 \"a, b\" 0.1 0.2\n3 c\n*Arcs\n1 2 4 c Blue\n*Edges\n", "",
     "pajek 1(label=a, b)(x=0.1)(y=0.2) 2 3(label=c); 1>2:4", ""},
    {"*Vertices 3\n*Arcs\n*Edges\n1 2 1\n2 3 c Red\n", "", "pajek 1 2 3; 1-2 2-3", ""},
    {"*Vertices 3\n*Edges\n1 2\n*Arcs :1 \"likes\"\n2 3 2\n", "", "pajek 1 2 3; 1>2:1 2>1:1 2>3:2",
     ""},
    {"*Vertices 2\n*Edges\n2 1\n", "directed=true", "pajek 1 2; 2>1", ""},
    {"*vertices 3\n*arcslist\n1 2 3\n2\n", "", "pajek 1 2 3; 1>2 1>3", ""},
    {"*vertices 3\n*arcslist\n1 2 -3\n*arcs\n2: 3 1\n", "", "pajek 1 2 3; 1>2:1 1>3:-1 3>1:1", ""},
    {"*Partition p\n*Vertices 2\n4\n5\n*Network a\n*Vertices 2\n*Network b\n*Vertices 2\n*Arcs\n1 "
     "2\n"
     "*Vector v\n*Vertices 2\n6\n7\n",
     "", "pajek 1(p=4)(v=6) 2(p=5)(v=7);", "several networks"},
    {"*vertices 3\n*Edgeslist\n1 2 3\n", "", "pajek 1 2 3; 1-2 1-3", ""},
    {"*vertices 2\n*matrix\n0 2\n2 0\n", "", "pajek 1 2; 1-2:2", ""},
    {"*vertices 2\n*matrix\n0 1 0\n0\n", "", "pajek 1 2; 1>2", ""},
    {"*vertices 3 1\n3 z\n*matrix\n0 1\n", "", "pajek 1 | 2 3(label=z); 1-3", ""},
    {"*vertices 3 1\n*edges\n3 1\n", "", "pajek 1 | 2 3; 1-3", ""},
    {"*vertices 3 1\n*edges\n3 2\n", "bipartite=false", "pajek 1 2 3; 2-3", ""},
    {"*vertices 1\n1 \"Zo&#235; \"Z\"!\" 0 0 ellipse club \"Mr. Hi\" [1-5]\n*edges\n", "",
     "pajek 1(label=Zoë \"Z\"!)(x=0)(y=0)(club=Mr. Hi);", ""},
    {"*Network a\n*Vertices 2\n*Edges\n1 2\n*Partition kind\n*Vertices 2\n4\n5\n*Vector v\n"
     "*Vertices 1\n7\n*Network b\n*Vertices 9\n",
     "", "pajek 1(kind=4) 2(kind=5); 1-2", "several networks"},
    {"*Vertices 2\n*Edges\n0 1\n", "", "!line 3: there is no vertex 0", ""},
    {"*Vertices 2\n*Edges\n1 2 3x\n", "", "!line 3: the weight must be a number", ""},
    {"*Vertices 2\n*Edges 2\n1 2\n", "", "!after 1 of 2 edges", ""},
    {"*Vertices 3\n1 a\n2 b\n", "", "!cut off: it ends after 2 of 3", ""},
    {"*Vertices 2\n1 \"a\n", "", "!line 2: a quote is not closed", ""},
    {"*Vertices 2\n*Matrix\n0 1\n1\n", "", "!after 3 of 4", ""},
    {"*Vertices 1\n*Matrix\n0 1\n", "", "!more than 1 cells", ""},
    {"*Vertices 3 1\n*Edges\n2 3\n", "", "!same mode", ""},
    {"*Vertices 3 4\n", "", "!larger than the network", ""},
    {"*Vertices 2\n*Events\n", "", "!line 2: the section *Events", ""},
    {"*Vertices 99999999999\n", "", "!99999999999", ""},
};

START_TEST(reads_matrix_market) {
    check_file(&matrix_market[_i]);
}
END_TEST

START_TEST(reads_metis) {
    check_file(&metis[_i]);
}
END_TEST

START_TEST(reads_dimacs) {
    check_file(&dimacs[_i]);
}
END_TEST

START_TEST(reads_pajek) {
    check_file(&pajek[_i]);
}
END_TEST

/* As METIS, or as an edge list from the last node down, so that it opens like a header. */
static char *write_rows(const nci_csr *rows, bool as_metis, size_t *size) {
    char *text = NULL;
    FILE *out = open_memstream(&text, size);
    if (as_metis)
        fprintf(out, "%" PRIu64 " %" PRIu64 "\n", rows->node_count, rows->arc_count / 2);
    for (uint64_t i = 0; i < rows->node_count; i++) {
        uint64_t v = as_metis ? i : rows->node_count - 1 - i;
        for (uint64_t a = rows->offsets[v]; a < rows->offsets[v + 1]; a++)
            fprintf(out, as_metis ? "%" PRIu32 " " : "%2$" PRIu64 " %1$" PRIu32 "\n",
                    rows->targets[a] + 1, v + 1);
        fputs(as_metis ? "\n" : "", out);
    }
    fclose(out);
    return text;
}

/* Files without a name, shorter and longer than the head that the probe sees. */
START_TEST(tells_metis_from_edge_lists) {
    static const char *const models[][2] = {{"pa", "mean_degree=2"},
                                            {"cm", "mean_degree=6"},
                                            {"ws", "mean_degree=2 rewire=0"},
                                            {"ws", "mean_degree=4 rewire=0"}};
    netcentral_graph *graph = NULL, *copy = NULL;
    OK(netcentral_graph_generate(
        ctx, models[_i / 2][0],
        options("%s shuffle=true nodes=%d", models[_i / 2][1], _i % 2 ? 40000 : 60), &graph));
    const nci_parts *parts = nci_graph_parts(keep_graph(graph));
    for (int as_metis = 0; as_metis < 2; as_metis++) {
        size_t size = 0;
        char *text = write_rows(&parts->out, as_metis, &size);
        OK(netcentral_graph_parse(ctx, text, size, NULL, &copy));
        ck_assert_str_eq(keep_graph(copy)->facts.format, as_metis ? "metis" : "edgelist");
        ck_assert_uint_eq(copy->facts.edges, parts->facts.edges);
        if (as_metis)
            FAILS(netcentral_graph_parse(ctx, text, size * 2 / 3, NULL, &copy),
                  NETCENTRAL_ERROR_FORMAT, "METIS");
        free(text);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, reads_matrix_market, 0, NCI_LENGTH(matrix_market));
    tcase_add_loop_test(tests, reads_metis, 0, NCI_LENGTH(metis));
    tcase_add_loop_test(tests, reads_dimacs, 0, NCI_LENGTH(dimacs));
    tcase_add_loop_test(tests, reads_pajek, 0, NCI_LENGTH(pajek));
    tcase_add_loop_test(tests, tells_metis_from_edge_lists, 0, 8);
}
