/* The formats that declare nodes by id: GML, GraphML and GEXF. */
#include "config.h"
#include "formats/cases.h"

#define GML(rest) "graph [ node [ id 1 ] node [ id 2 ]\n" rest " ]"

static const file_case gml[] = {
    {"# note\nCreator \"a [b]\"\nGraph\n[\n Node [ Label \"x\" ID 7 graphics [ a [ b 1 ] ] ]\n]",
     "", "gml 7(label=x);", ""},
    {"graph[edge[source b target a]node[id a]node[id \"b\"]directed 1]", "", "gml b a; b>a", ""},
    {"graph [ node [ id 1 name \"&lt;&eacute;&#x4e2d;&#128512;&yuml; &c; &#0;\" ] ]", "",
     "gml 1(label=<é中😀ÿ &c; &#0;)(name=<é中😀ÿ &c; &#0;);", ""},
    {"graph [ node [ id 1 a \"C:\\\" b \"say \\\"hi\\\"\" c \"two\nlines\" ] ]", "",
     "gml 1(a=C:\\)(b=say \"hi\")(c=two\nlines);", ""},
    {GML("edge [ source 2 target 1 ]"), "directed=true", "gml 1 2; 2>1", ""},
    {GML("directed 1 edge [ source 2 target 1 ]"), "directed=false", "gml 1 2; 1-2", ""},
    {GML("edge [ source 1 target 1 ] edge [ source 1 target 2 value 2.5 ]"), "",
     "gml 1 2; 1-1:1 1-2:2.5", ""},
    {GML("edge [ source 1 target 2 weight 3 value 9 ]"), "", "gml 1 2; 1-2:3", ""},
    {GML("edge [ source 1 target 2 weight 3 cost 9 ]"), "weight=cost", "gml 1 2; 1-2:9", ""},
    {GML("edge [ source 1 target 2 id 4 cost 9 ]"), "", "gml 1 2; 1-2", "\"cost\" is ignored"},
    {GML("edge [ source 1 target 2 cost 9 ]"), "weighted=true", "gml 1 2; 1-2:9", "\"cost\""},
    {GML("edge [ source 1 target 2 weight \"x\" ]"), "weighted=false", "gml 1 2; 1-2", ""},
    {GML("edge [ source 1 target 2 directed 0 ] edge [ source 2 target 2 directed 1 ]"), "",
     "gml 1 2; 1>2 2>1 2>2", ""},
    {GML("edge [ source 2 target 1 ]"), "bipartite=true", "gml 2 | 1; 2-1", ""},
    {"graph [ node [ id 1 bipartite 1 ] node [ id 2 bipartite 0 ] edge [ source 1 target 2 ] ]",
     "bipartite=true", "gml 2(bipartite=0) | 1(bipartite=1); 2-1", ""},
    {GML("") " graph [ ]", "", "gml 1 2;", "2 graphs"},
    {GML("edge [ source 1 target 1 ]"), "bipartite=true", "!does not go from the left", ""},
    {GML("edge [ source 1 target 3 ]"), "", "!line 2: an edge names a node that is not", ""},
    {GML("edge [ source 1 ]"), "", "!line 2: an edge has no target", ""},
    {GML("edge [ source 1 source 2 ]"), "", "!two sources", ""},
    {GML("edge [ source 1 target 2 weight \"x\" ]"), "", "!\"x\" is not a number", ""},
    {GML("edge [ source 1 target 2 cost 1 ]"), "weight=price", "!\"price\"", ""},
    {GML("edge [ source 1 target 2 ]"), "weighted=true", "!no weights", ""},
    {GML("node [ id 2 ]"), "", "!line 2: a second node has the id \"2\"", ""},
    {GML("node [ x 2 ]"), "", "!id of a node is missing", ""},
    {GML("node [ id ]"), "", "!\"id\" has no value", ""},
    {GML("node [ id 3 label \"a ]"), "", "!line 2: a quote is not closed", ""},
    {GML("node ["), "", "!id of a node", ""},
    {GML("directed 2"), "", "!must be 0 or 1", ""},
    {GML("]"), "", "!expected a key", ""},
    {"graph [ node [ id 1 ]", "", "!cut off", ""},
};

#define GRAPHML(keys, edges, inside)                                                               \
    "<graphml>" keys "<graph edgedefault='" edges "'>\n" inside "</graph></graphml>"
#define GEXF(edges, inside) "<gexf><graph defaultedgetype='" edges "'>\n" inside "</graph></gexf>"
#define AB "<node id='a'/><node id='b'/>"
#define A_TO_B "<edge source='a' target='b'/>"

static const file_case xml[] = {
    {"\n<?xml version='1.0' encoding='ISO-8859-1'?><!-- <x> --><!DOCTYPE graphml SYSTEM 'x.dtd'>"
     "<g:GraphML><g:graph><g:Node ID='Zo\xeb &amp; co'/></g:graph></g:GraphML>",
     "", "graphml Zoë & co;", "1252"},
    {GRAPHML("", "directed", A_TO_B AB), "", "graphml a b; a>b", ""},
    {GRAPHML("", "undirected", AB A_TO_B), "directed=true", "graphml a b; a>b", ""},
    {GRAPHML("", "undirected", A_TO_B), "", "graphml a b; a-b", "not declared"},
    {GRAPHML("", "undirected", AB A_TO_B "<edge source='b' target='b' directed='true'/>"), "",
     "graphml a b; a>b b>a b>b", ""},
    {GRAPHML("<key id='d0' for='node' attr.name='kind'><default>x</default></key>"
             "<key id='d1' for='edge' attr.name='Weight'><default>2</default></key>",
             "directed",
             "<node id='a'><data key='d0'><![CDATA[<y>]]></data></node><node id='b'/>" A_TO_B
             "<edge source='b' target='a'><data key='d1'>\n 0.5\n</data></edge>"),
     "", "graphml a(kind=<y>) b(kind=x); a>b:2 b>a:0.5", ""},
    {GRAPHML("<key id='v_name' for='node' attr.name='name'/>", "directed",
             "<node id='n0'><data key='v_name'>Ada</data></node>"),
     "", "graphml n0(label=Ada)(name=Ada);", ""},
    {GRAPHML("<key id='d6' for='node' yfiles.type='nodegraphics'/>", "directed",
             "<node id='g'><graph><node id='g::0'><data key='d6'> <y:ShapeNode><y:NodeLabel/>"
             "<y:NodeLabel>Pump<y:LabelModel> </y:LabelModel>\n </y:NodeLabel></y:ShapeNode></data>"
             "</node></graph><data key='k'>v</data></node><edge source='g' target='g::0'/>"),
     "", "graphml g(k=v) g::0(label=Pump); g>g::0", ""},
    {GRAPHML("<key id='s' for='graph' attr.name='netcentral.bipartite'/>", "undirected",
             "<data key='s'>true</data><node id='right:1'/><node id='left:1'/>"
             "<edge source='right:1' target='left:1'/>"),
     "", "graphml 1 | 1; 1-1", ""},
    {GRAPHML("", "directed", AB "</graph><graph><node id='c'/>"), "", "graphml a b;", "2 graphs"},
    {GRAPHML("", "directed", "<node id='a'/><node id='a'/>"), "", "!line 2: a second node", ""},
    {GRAPHML("", "directed", "<edge source='a'/>"), "", "!line 2: an edge has no target", ""},
    {GRAPHML("", "directed", "<hyperedge/>"), "", "!<hyperedge>", ""},
    {GRAPHML("", "directed", "<node id='a'>"), "", "!line 2: malformed XML", ""},
    {GRAPHML("", "sideways", ""), "", "!neither directed nor undirected", ""},
    {"<graphml><graph>\n" AB, "", "!cut off", ""},
    {"<graphml/>", "", "!without a <graph>", ""},
    {"<graphml><graph parse.nodes='99999999999'/></graphml>", "", "!99999999999", ""},
    {"<!DOCTYPE graphml [<!ENTITY a 'b'>]>" GRAPHML("", "directed", ""), "", "!entities", ""},
    {"<?xml version='1.0' encoding='KOI8-R'?>" GRAPHML("", "directed", "<node id='\xc4\xc1'/>"), "",
     "!KOI8-R; set `encoding`", ""},
    {GRAPHML("", "directed", ""), "format=gexf", "!the root is <graphml>", ""},

    {GEXF("directed",
          "<attributes class='node'><attribute id='0' title='kind'><default>x</default></attribute>"
          "</attributes><nodes><node id='a' label='A'><attvalues><attvalue for='0' value='y'/>"
          "</attvalues><viz:size value='3'/></node><node id='b'/></nodes>"
          "<edges>" A_TO_B "<edge source='b' target='a' weight='8.0'/></edges>"),
     "", "gexf a(kind=y)(label=A) b(kind=x); a>b:1 b>a:8", ""},
    {GEXF("directed",
          "<nodes>" AB "</nodes><edges><edge source='a' target='b' type='undirected'/></edges>"),
     "", "gexf a b; a-b", ""},
    {GEXF("undirected", "<attributes class='edge'><attribute id='0' title='km'/></attributes>"
                        "<nodes><node id='a'><nodes><node id='b'/></nodes></node></nodes><edges>"
                        "<edge source='a' target='b'><attvalues><attvalue id='0' value='4'/>"
                        "</attvalues></edge></edges>"),
     "weight=km", "gexf a b; a-b:4", ""},
    {GEXF("mutual", "<nodes count='3'>" AB "</nodes>"), "", "gexf a b;", "declares 3 nodes"},
    {GEXF("directed", "<edges><edge source='a' target='b' weight='heavy'/></edges>"), "",
     "!line 2: the weight \"heavy\"", ""},
};

START_TEST(reads_gml) {
    check_file(&gml[_i]);
}
END_TEST

START_TEST(reads_xml) {
    check_file(NCI_HAVE_EXPAT ? &xml[_i] : &(file_case){xml[_i].text, "", "!needs expat", ""});
}
END_TEST

/* `part` is repeated 11,000 times, with its count in place of any %d. */
static void check_repeated(const char *start, const char *part, const char *outcome) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    fputs(start, out);
    for (int i = 0; i < 11000; i++)
        fprintf(out, part, i);
    fputs(" ] ]", out);
    fclose(out);
    check_case(&(file_case){text, "", outcome, ""});
    free(text);
}

START_TEST(refuses_what_passes_the_limits) {
    check_repeated("graph [", " a [", "!nested deeper than the limit of 1000");
    check_repeated("graph [ node [ id 1", " k%d 1", "!attributes than the limit of 10000");
    check_repeated("graph [ node [ id ", "abcdefg", "!the limit is 65536");
    if (NCI_HAVE_EXPAT)
        check_repeated("<graphml>", "<a>", "!nested deeper than the limit of 1000");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, reads_gml, 0, NCI_LENGTH(gml));
    tcase_add_loop_test(tests, reads_xml, 0, NCI_LENGTH(xml));
    tcase_add_test(tests, refuses_what_passes_the_limits);
}
