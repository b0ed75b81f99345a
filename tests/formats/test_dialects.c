/* Each case is a whole file, and the whole graph or the message that it must give. */
#include "formats/samples.h"

static const sample samples[] = {
    /* The graph rules. */
    {"1 2\n2 1\n1 2\n3 3", "", "1-2 3-3", NULL},
    {"2 1\n1 2\n10 2\n", "directed=true", "1>2 2>1 10>2", NULL},
    {"7 007\n07 7\n", "", "7-007 7-07", NULL},
    {"18446744073709551615 4294967295\n0 4294967294\n", "",
     "0-4294967294 4294967295-18446744073709551615", NULL},
    {"1 18446744073709551616\n-1 1\n1 2\n", "", "1-18446744073709551616 1--1 1-2",
     "not an integer"},
    {"1 2 5\n2 3 7\n", "", "1-2 2-3", "ignored the values in column 3"},
    {"1 2 5\n2 1 7\n1 2 1\n", "weighted=true", "1-2:13", NULL},
    {"1 2 5\n2 1 5\n", "weighted=true", "1-2:5", NULL},
    {"1 2 -1\n2 3 nan\n", "weighted=true", "1-2:-1 2-3:nan", NULL},
    {"1 1\n1 2\n2 2\n", "bipartite=true", "bipartite 1-1 1-2 2-2", NULL},
    {"1 a\n2 a\n", "bipartite=true", "bipartite 1-a 2-a", NULL},

    /* SNAP, KONECT and their relatives. */
    {"# Directed graph: x\n# FromNodeId\tToNodeId\n1\t2\n3\t1\n", "", "1>2 3>1", NULL},
    {"# Directed graph\n1\t2\n2\t1\n", "", "1-2", NULL},
    {"# Directed graph\n1\t2\n", "directed=false", "1-2", NULL},
    {"# Nodes: 3 Edges: 5\n1 2\n", "", "1-2", "may be cut off"},
    {"# FromNodeId\tToNodeId\tWeight\n1\t2\t4\n", "", "1-2:4", NULL},
    {"% asym posweighted\n% 2 2 2\n1 2  1.5\n2 1  1.5\n", "", "1>2:1.5 2>1:1.5", NULL},
    {"% sym unweighted\n1 2 1 1234567\n2 3\n", "", "1-2 2-3", "ignored"},
    {"% asym positive\n1 2\n1 2\n", "", "1>2", NULL},
    {"% bip weighted directed\n1 1 3\n", "", "bipartite 1>1:3", NULL},
    {"% sym unweighted\nsource\ttarget\n", "", "source-target", NULL},
    {"% sym unweighted\n", "", "", NULL},
    {"5 3\n1 2\n2 3\n3 4\n", "format=edgelist", "1-2 2-3 3-4 3-5", "may count nodes and edges"},
    {"4\n1 2\n", "skip=1", "1-2", NULL},

    /* NetworkX, igraph, Matlab, NumPy, pandas and R. */
    {"0 1 {}\n1 2 {}\n", "", "0-1 1-2", NULL},
    {"a b {}\nb c {'color': 'r, g', 'weight': 2.5}\n", "", "a-b:1 b-c:2.5", NULL},
    {"0,1,{'a': {'weight': 9}, 'weight': np.float64(3.0)}\n", "", "0-1:3", NULL},
    {"0 1 {'weight': 2, 'cost': 7}\n", "weight=cost", "0-1:7", NULL},
    {"0 1 {'weight': 2}\n", "weighted=false", "0-1", NULL},
    {"a b 2\nb c\n", "format=ncol", "a-b:2 b-c:1", NULL},
    {"a b c\nb c # note\nd\n", "format=adjlist", "a-b a-c b-c", NULL},
    {"   1.0000000e+00   2.0000000e+00   5.0000000e-01\n", "format=matlab", "1-2:0.5",
     "as integers"},
    {"99999 1e+05\n100000 1\n", "", "1-100000 99999-100000", "as integers"},
    {"1,2.0\n2,3.0\n", "", "1-2 2-3", "as integers"},
    {"1.0 2.0\n2.0 1.10\n", "", "1.0-2.0 2.0-1.10", "line 1: kept a name that looks like"},
    {",source,target\n0,5,6\n1,6,7\n", "", "5-6 6-7", NULL},
    {",0,1\n0,5,6\n1,6,7\n", "", "5-6 6-7", NULL},
    {"\"from\" \"to\"\n\"1\" \"a b\" \"c\"\n\"2\" \"c\" \"d\"\n", "", "a b-c c-d", NULL},

    {"\"from\" \"to\" \"weight\"\n\"7\" 1 2 5\n\"3\" 2 4 6\n", "", "1-2:5 2-4:6", "one cell short"},
    {"V1\tV2\n7\ta\tb\n3\tb\tc\n", "header=true", "a-b b-c", "one cell short"},
    {"source target\n1 2 5\n1 3 6\n", "weighted=true", "1-2:5 1-3:6", NULL},
    {"0,5,1\n1,5,2\n2,5,3\n3,5,4\n4,5,5\n5,5,6\n6,5,7\n7,5,8\n8,5,9\n", "weighted=false",
     "0-5 1-5 2-5 3-5 4-5 5-5 5-6 5-7 5-8", "counts the rows"},

    /* Adjacency lists and matrices. */
    {"#make.py\n# GMT Mon Jan  5 2026\n# \n0 1 2\n1 2\n2\n", "", "0-1 0-2 1-2", NULL},
    {"a;\"b; c\";d\nd;e, f\n", "format=adjlist", "a-b; c a-d d-e, f", NULL},
    {"a # one, two\nb c\n", "format=adjlist", "b-c", NULL},
    {"a:b,c\n", "format=adjlist delimiter=:", "a-b,c", NULL},
    {",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n", "", "a-b:2 b-c:1", "adjacency matrix"},
    {";7;x;9\n7;;1;\nx;;;1\n9;0;;\n", "", "7>x x>9", "adjacency matrix"},
    {"\"a\" \"b\" \"c\"\n\"a\" 0 1 0\n\"b\" 1 0 0\n\"c\" 0 0 1\n", "", "a-b c-c",
     "adjacency matrix"},
    {"0,1,0\n0,0,1\n0,0.5,0\n", "format=matrix", "0>1:1 1>2:1 2>1:0.5", NULL},
    {"a,b\n0,1\n1,0\n", "format=matrix", "a-b", "for a header"},
    {",x,y\nAnn,1,0\nBob,1,1\nCy,0,1\n", "format=matrix", "bipartite Ann-x Bob-x Bob-y Cy-y",
     "for a header"},
    {"1 0 1\n0 1 0\n", "format=matrix bipartite=true", "bipartite 0-0 0-2 1-1", NULL},

    /* Headers and columns. */
    {"time,node1,node2\n100,a,b\n100,b,c\n", "", "a-b b-c", "from \"node1\" to \"node2\""},
    {"line,source airport,stops,destination airport\n2B,AER,0,KZN\n", "", "AER-KZN", "edges run"},
    {"id_from,title_from,id_to\n1,A,2\n", "", "1-2", "edges run"},
    {"who,whom,date_from,date_to\na,b,1,2\n", "", "a-b", "edges run"},
    {"key,u,v\n0,1,2\n0,2,3\n", "", "1-2 2-3", "from \"u\" to \"v\""},
    {"name,friend,q1,q2\na,b,1,2\n", "", "a-b", "from \"name\" to \"friend\""},
    {":START_ID(P),role,:END_ID(P)\n1,x,2\n", "", "1-2", "edges run"},
    {"a\tlikes\tb\nb\tknows\tc\nc\tlikes\td\nd\tlikes\ta\n", "", "a-b a-d b-c c-d",
     "from column 1 to column 3"},
    {"1 pp 2\n2 pp 3\n3 pp 4\n4 pp 1\n", "", "1-2 1-4 2-3 3-4", "from column 1 to column 3"},
    {"1 x 2\n2 y 3\n3 x 4\n4 y 1\n", "weighted=true", "1-x:2 x-3:4 2-y:3 y-4:1", NULL},
    {"# DstNId\tSrcNId\n1\t2\n", "directed=true", "2>1", NULL},
    {"| source | target |\n|:---|---:|\n| a | b |\n", "", "a-b", NULL},
    {"from,to\n----,--\n1,2\n", "", "1-2", NULL},
    {"id_1,id_2\n", "", "id_1-id_2", "`header` settles"},
    {"Id,TARGET,Source,Weight\n0,b,a,2\n", "directed=true", "a>b:2", NULL},
    {"Source,Target,Type\na,b,Directed\nb,a,directed\n", "", "a>b b>a", NULL},
    {"Source,Target,Type,Weight\na,b,Undirected,2\nb,c,Directed,3\nc,d,Undirected,4\n", "",
     "a>b:2 b>a:2 b>c:3 c>d:4 d>c:4", NULL},
    {"Source,Target,Type\na,b,friend\n", "", "a-b", "`directed` settles"},
    {"Source,Target,Weight\na,b,\n", "", "a-b", NULL},
    {"id_1,id_2\n0,1\n", "", "0-1", NULL},
    {"Actor 1,Actor 2\nAnn,Bob\n", "", "Ann-Bob", NULL},
    {"user1,user2\nuser3,user4\n", "", "user1-user2 user3-user4", NULL},
    {"source,a,10\na,sink,5\n", "weighted=true", "source-a:10 a-sink:5", NULL},
    {"wer,wen\n1,2\n", "", "1-2", "for a header"},
    {"wer,wen\n1,2\n", "header=false", "wer-wen 1-2", NULL},
    {"wer,wen\na,b\nb,c\nc,a\n", "", "a-b a-c b-c", "for a header; `header` settles"},
    {"wer,wen\na,b\n", "header=true", "a-b", NULL},
    {"when,who,whom,n\n2020,a,b,4\n", "source=WHO target=3 weight=n", "a-b:4", NULL},
    {"userId,movieId,rating\n1,1,4.5\n", "weighted=true", "bipartite 1-1:4.5", "two kinds of node"},
    {"Left,Right,Type\na,a,Undirected\n", "", "bipartite a-a", NULL},
    {"#node1\tnode2\nTP53\tMDM2\n", "", "TP53-MDM2", NULL},
    {"source,target\na,b\nsource,target\nb,c\n", "", "a-b b-c", NULL},

    /* Delimiters and quotes. */
    {"1, 2\n 2 ,3 \n", "", "1-2 2-3", NULL},
    {"1,\t2\n2,\t3\n", "", "1-2 2-3", NULL},
    {"1::7::5::99\n2::7::3.5::98\n", "weighted=true", "1-7:5 2-7:3.5", "the weights are column 5"},
    {"1|2\n2|3\n", "", "1-2 2-3", NULL},
    {"1\t2\n2 3\n3\t4\n4\t5\n", "", "1-2 2-3 3-4 4-5", NULL},
    {"1 2\t0.5\n2 3\t1.5\n", "weighted=true", "1-2:0.5 2-3:1.5", NULL},
    {"1\t\t2\n2\t\t3\n", "", "1-2 2-3", NULL},
    {"1 2 # first\n# aside\n\n2 3\n", "", "1-2 2-3", NULL},
    {"New York\tLos Angeles\n", "", "New York-Los Angeles", NULL},
    {"Doe, J.;Roe, R.\nRoe, R.;Poe, E.\n", "", "Doe, J.-Roe, R. Roe, R.-Poe, E.", NULL},
    {"\"a,b\" \"c,d\"\n", "", "a,b-c,d", NULL},
    {"\"a \"\"b\"\"\",\"c\nd\"\n5\" disk,\"Weird\" Al\n", "", "a \"b\"-c\nd 5\" disk-\"Weird\" Al",
     NULL},
    {"source,target,tags\na,b,x;y\nb,c,x;z\n", "", "a-b b-c", NULL},
    {"sep=:\na:b\n", "", "a-b", NULL},
    {"a,x:b\n", "delimiter=:", "a,x-b", NULL},
    {"source,target\n'=1+1,''@a\n'tis,-5\n", "", "=1+1-'@a 'tis--5", NULL},
    {"source,target\n#a,b\nb,c\n# note, here\n", "", "#a-b b-c", "for data"},
    {"#a #b\n#b #c\n", "", "#a-#b #b-#c", "for data"},
    {"a b\n#c d\n", "", "a-b", "for a comment"},
    {"1,2\n#2,3\n", "", "1-2", NULL},
    {"#a b\n! note\n", "comments=!", "#a-b", NULL},

    /* As spreadsheets save them. */
    {"\" a, b\",c\nc,\"a, b \"\n", "", "a, b-c", NULL},
    {"Source,Target,Type\n\" a\",a,Undirected\n", "", " a-a", "line 2: kept a name"},
    {"x y,z\nx\xc2\xa0y,z\n", "", "x y-z z-x\xc2\xa0y", "no-break space"},
    {"1,2\n#N/A,3\n", "", "1-2", "skipped 1 row with a missing node, at line 2"},
    {"#REF!,3\n1,2\n", "header=false", "1-2", "skipped 1 row with a missing node, at line 1"},
    {"from;to\n1;2\n2;1.234\n", "", "1-2 2-1.234", "line 3: kept a name that looks like"},
    {"\xef\xbb\xbfSource;Target;Weight\r\na;b;0,5\r\nb;c;1.234,5\r\n", "", "a-b:0.5 b-c:1234.5",
     NULL},
    {"1;2;0,5\n2;3;1,250\n", "weighted=true", "1-2:0.5 2-3:1.25", NULL},
    {"a b 0,5\nb c 1,5\n", "weighted=true", "a-b:0.5 b-c:1.5", NULL},
    {"source,target,weight\na,b,\"1,234\"\nb,c,0.5\n", "", "a-b:1234 b-c:0.5", NULL},
    {"source;target;weight\na;b;1.234\n", "decimal=comma", "a-b:1234", NULL},
    {"source;target;weight\na;b;1\xc2\xa0"
     "234,5\nb;c;\xe2\x88\x92"
     "2\n",
     "", "a-b:1234.5 b-c:-2", NULL},
    {"Friends,,\n,,\nSource,Target,\na,b,\n,,\nb,c,\n", "", "a-b b-c", "title"},
    {"Friends, 2020\nSource,Target\na,b\nb,c\n", "", "a-b b-c", "title"},
    {"Survey, 2020\n\nvon;nach;n\n1;2;0,5\n2;3;1,5\n", "weighted=true", "1-2:0.5 2-3:1.5", "title"},
    {"My top 100 edges\n1 2\n2 3\n", "", "1-2 2-3", "title"},
    {",a,b\n,b,c\n", "", "a-b b-c", NULL},
    {"a\xc2\xa0,b\rb, c\r\x1a", "", "a-b b-c", NULL},
    {"1,2\n2,3\n3,4\nTotal,3\n", "", "1-2 2-3 3-4 3-Total", "line 4: read a name"},
};

START_TEST(reads) {
    expect_sample(&samples[_i]);
}
END_TEST

static const refusal refusals[] = {
    {"", "", FORMAT, "is empty"},
    {"# nothing here\n\n", "", FORMAT, "is empty"},
    {"1 2\n# note\n\n3\n4 5\n", "", FORMAT, "line 4: an edge needs two nodes"},
    {"1,2\r3\r4,5\r", "", FORMAT, "line 2: an edge needs two nodes"},
    {"1:2\n2:3\n", "", FORMAT, "`delimiter`"},
    {"source,target\na,b\n,c\n", "", FORMAT, "line 3: the edge has no source"},
    {"1\t2\t3\n1\t\t5\n", "", FORMAT, "line 2: the edge has no target"},
    {"1 2 0.5\n2 3 heavy\n", "weighted=true", FORMAT,
     "line 2: the weight \"heavy\" is not a number"},
    {"source,target,weight\na,b,1\nb,c,\n", "", FORMAT, "line 3: column 3 has no weight"},
    {"1 2\n", "weighted=true", FORMAT, "cannot be `weighted`"},
    {"source\ttarget\tweight\na\tb\t1,234\n", "", FORMAT, "set `decimal`"},
    {"source;target;weight\na;b;12\nb;c;1.234\n", "", FORMAT, "set `decimal`"},
    {"source,target,weight\na,b,1\nb,c,0,5\n", "", FORMAT, "line 3: 4 cells under a header of 3"},
    {"source,target\n\"a\nb\",c\n\"d,e\nf,g\n", "", FORMAT, "line 4: a quote is opened"},
    {"a,b\n\"c,d\ne,\"f\"\n", "", FORMAT, "line 2: a quote is opened"},
    {"a b\nNew York c\nc d\n", "", FORMAT, "line 2: 3 cells where 2"},
    {"Jean Valjean Cosette {}\n", "", FORMAT, "need quotes"},
    {"7 8\n8 9 10 11\n8 10\n", "", FORMAT, "`format` adjlist"},
    {"Source,Target,Type\na,b,Directed\n", "source=nobody", NOT_FOUND,
     "1 to 3: Source, Target, Type"},
    {"1 2\n", "source=1 target=1", OPTION, "another role"},
    {"0 1 {'weight': 2}\n", "weight=cost", NOT_FOUND, "cost"},
    {"0 1 0\n1 0 1\n", "format=matrix", FORMAT, "2 rows and 3 columns"},
    {"0 1\n1 0\n1 1\n", "format=matrix bipartite=false", FORMAT, "3 rows and 2 columns"},
    {"0 1 0\n1 0\n0 1 0\n", "format=matrix", FORMAT, "line 2: 2 entries"},
    {",a,b,c\na,0,1,0\nb,1,0,yes\nc,0,1,0\n", "", FORMAT, "line 3: \"yes\" is not a number"},
    {"0 2\n1 {}\n2 {'weight': 3}\n", "format=adjlist", FORMAT, "line 2: a multiline"},
    {"a;b\n;c\n", "format=adjlist", FORMAT, "line 2: the list has no node"},
    {"a b\n", "format=adjlist weighted=true", FORMAT, "cannot be `weighted`"},
    {"Id,Label\n0,Ann\n1,Bob\n", "", FORMAT, "line 1: this looks like a table of nodes"},
    {"(1, 2)\n(2, 3)\n", "", FORMAT, "does not look like a node's name"},
    {"a -> b\nb -> c\n", "", FORMAT, "does not look like a node's name"},
    {"1,2;\n2,3;\n", "", FORMAT, "does not look like a node's name"},
    {"{\"nodes\": [1, 2]}\n", "", FORMAT, "JSON"},
    {"<!DOCTYPE html>\n<html lang=en>\n", "", FORMAT, "web page"},
    {"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 5\n", "", FORMAT, "LFS"},
    {"source,target,type\na,b,Directed\nb,c,Direkt\n", "", FORMAT, "line 3: the type"},
    {"id_1,id_2\n1,\n2,\n3,\n", "", FORMAT, "line 2: an edge needs two nodes"},
    {"1 2\n", "format=pdf", OPTION, "edgelist, csv"},
    {"1 2\n", "delimiter=ab", OPTION, "`delimiter`"},
};

START_TEST(refuses) {
    expect_refusal(&refusals[_i]);
}
END_TEST

START_TEST(names_have_a_limit) {
    enum { LIMIT = 65536 };
    static char text[LIMIT + 8] = "a ";
    netcentral_graph *graph;
    memset(text + 2, 'x', LIMIT + 1);
    ck_assert_uint_eq(netcentral_graph_node_count(parse(text, LIMIT + 2, "")), 2);
    FAILS(netcentral_graph_parse(ctx, text, LIMIT + 3, NULL, &graph), FORMAT, "limit of 65536");
}
END_TEST

static const struct {
    const char *edges, *names, *settings, *node;
    const char *label; /* or the words of the refusal, if there is no node */
} namings[] = {
    {"1 2\n2 3\n", "Ann\r\nBob\r\nCy\r\n\r\n", "", "3", "Cy"},
    {"0 1\n1 3\n", "Ann\nBob\nCy\nDi\n", "", "3", "Di"},
    {"1 2\n2 4\n", "Ann\nBob\nCy\nDi\n", "", "2", "Bob"},
    {"1 2\n", "Ann\nBob\nCy\nDi\n", "names_from=0", "2", "Cy"},
    {"x y\n", "Ann\nBob\n", "", "y", "Bob"},
    {"1 2\n", "Ann\nBob\nCy\nDi\n", "", NULL, "set `names_from`"},
    {"0 1\n1 2\n", "Ann\nBob\n", "", NULL, "2 names for 3 nodes"},
    {"0 9\n", "Ann\nBob\nCy\n", "", NULL, "none for node 9"},
};

START_TEST(attaches_names) {
    const char *edges = namings[_i].edges, *names = namings[_i].names, *label;
    netcentral_options *settings =
        options("names=%s %s", scratch_file("names", names, strlen(names)), namings[_i].settings);
    netcentral_graph *graph;
    netcentral_status status = netcentral_graph_parse(ctx, edges, strlen(edges), settings, &graph);
    if (!namings[_i].node) {
        FAILS(status, FORMAT, namings[_i].label);
        return;
    }
    uint64_t node;
    OK(status);
    OK(netcentral_graph_find_node(ctx, keep_graph(graph), namings[_i].node, &node));
    OK(netcentral_graph_attribute(ctx, graph, node, "label", &label));
    ck_assert_str_eq(label, namings[_i].label);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, reads, 0, sizeof samples / sizeof *samples);
    tcase_add_loop_test(tests, refuses, 0, sizeof refusals / sizeof *refusals);
    tcase_add_test(tests, names_have_a_limit);
    tcase_add_loop_test(tests, attaches_names, 0, sizeof namings / sizeof *namings);
}
