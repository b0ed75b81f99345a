"""Graphviz's DOT."""

import pytest
from seen import edges_of, refusal, values_of

GRAPHVIZ = r"""digraph G {
	graph [bb="0,0,54,108"];
	node [label="\N"];
	a	[height=0.5,
		pos="27,90"];
	a -> b	[pos="e,27,36.104 27,71.697 \
27,63.983", weight=2];
}
"""
IGRAPH = """/* Created by igraph */
graph {
  0 [
    name=ann
  ];
  1 [
    name="Bob B."
  ];
  2;

  1 -- 0 [
    weight=1e-05
  ];
}
"""
GRAPHS = {
    GRAPHVIZ: "a>b:2",
    IGRAPH: "0-1:1e-05",
    'strict graph "my \\"g\\"" {\n"(0, 1)";\n"(0, 1)" -- 2 [weight="2.5"];\n}': "(0, 1)-2:2.5",
    "digraph{a->b->c;c->a}": "a>b b>c c>a",
    "GRAPH{1--2--3.5}": "1-2 2-3.5",
    "digraph { {a b a} -> subgraph s {c; d -> e} [weight=2] }": (
        "a>c:2 a>d:2 a>e:2 b>c:2 b>d:2 b>e:2 d>e:1"
    ),
    "digraph { subgraph s {a} subgraph s {{b}} x -> subgraph s {} -> y }": "a>y b>y x>a x>b",
    "digraph { {subgraph s {a}} {x -> subgraph s {b}} y -> {} -> z }": "x>b",
    "digraph { a, b -> c }": "a>c b>c",
    'digraph { a:p:n -> "b":"q r"; "c:d" -> a:sw }': "a>b c:d>a",
    'digraph { "a" + /**/ "b" -> <x<i>y</i>> -> "q\\"" -> "node" }': (
        'ab>x<i>y</i> q">node x<i>y</i>>q"'
    ),
    '// x\n# 1 "g"\n/* a -> z\n*/ digraph { a /*/ -> y */ -> "b//#" // -> c\n}': "a>b//#",
    "graph { rankdir=LR; a -- b; edge [weight=3] b -- c {edge [weight=4] c -- d} d -- e }": (
        "a-b:1 b-c:3 c-d:4 d-e:3"
    ),
    "graph { subgraph s {edge [weight=4]} a -- b subgraph s {b -- c} }": "a-b:1 b-c:4",
    'graph { edge [weight=3] a -- b [weight=""] b -- c [x=1; y=2][weight=5] }': "a-b:1 b-c:5",
    "digraph { a -> b [weight=2]; a -> b [weight=3] }": "a>b:5",
    "strict graph { a -- b [weight=2]; b -- a [weight=3]; a -- b }": "a-b:3",
    "strict digraph { a -> b [weight=2]; b -> a [weight=3] }": "a>b:2 b>a:3",
    "graph { a -- b [dir=both] }": "a-b",
}


@pytest.mark.parametrize("text", GRAPHS)
def test_the_edges(netcentral, text):
    assert edges_of(netcentral, text)[0] == GRAPHS[text]
    saved = text.replace("\n", "\r\n").encode("utf-8-sig")
    assert edges_of(netcentral, saved, name="g.txt")[0] == GRAPHS[text]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("digraph { a -> b [dir=back]; b -> c [dir=none]; c -> d }", "b>a b>c c>b c>d"),
        ("digraph { a -> b [dir=both] }", "a>b b>a"),
        ("digraph { edge [dir=none] a -> b }", "a-b"),
        ("graph { a -- b [dir=forward]; b -- c }", "a>b b>c c>b"),
    ],
)
def test_edges_go_as_they_are_drawn(netcentral, text, wanted):
    edges, notices = edges_of(netcentral, text)
    assert edges == wanted
    assert '"dir"' in notices


def test_defaults_hold_for_later_nodes(netcentral):
    text = "graph { a; node [c=1, d=1]; a -- b [k=v]; { node [c=2]; x; b } y [d=3]; a [label=A] }"
    nodes, edges = values_of(netcentral, text, "--edge-attributes")
    assert nodes == {
        "a": {"label": "A"},
        "b": {"c": "1", "d": "1"},
        "x": {"c": "2", "d": "1"},
        "y": {"c": "1", "d": "3"},
    }
    assert edges == [{"k": "v"}]
    assert values_of(netcentral, GRAPHVIZ)[0]["b"] == {}
    assert values_of(netcentral, IGRAPH)[0]["1"]["label"] == "Bob B."


def test_of_several_graphs_the_first_is_read(netcentral):
    edges, notices = edges_of(netcentral, "graph { a -- b } digraph { {c} -> d }")
    assert edges == "a-b"
    assert "2 graphs" in notices


def test_a_list_of_edges_may_start_with_a_keyword(netcentral):
    assert edges_of(netcentral, "graph theory {}\na b {}\n")[0] == "a-b graph-theory"
    assert edges_of(netcentral, "strict graph\ndigraph b\n")[0] == "b-digraph graph-strict"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("graph {\na -> b }", "line 2: expected -- for an edge of a graph"),
        ("digraph my/graph 2 {\na->b\n}", "expected { in the DOT file"),
        ("digraph { a -- b }", "expected ->"),
        ("digraph { a -> b-1 }", "needs double quotes"),
        ("digraph { a -> node }", "expected a node"),
        ("digraph { a -> b [weight=x] }", "is not a number"),
        ("digraph { a -> b } c -> d }", "nothing after the closing }"),
        ("digraph { a -> b } graph {", "cut off"),
        ("digraph " + "{" * 1002 + "}" * 1002, "limit of 1000"),
    ],
    ids=lambda value: value[:30],
)
def test_the_cause_is_named(netcentral, text, words):
    assert words in refusal(netcentral, text)


def test_other_text_before_the_graph_is_refused(netcentral):
    text = "Output of make\ndigraph {\na -> b\n}\n"
    assert "line 1: expected graph or digraph" in refusal(netcentral, text, name="g.gv")


def test_a_cut_off_file_is_refused(netcentral):
    text = 'digraph { a -> {b} /* c */ "d" [e=<f>] }'
    for kept in range(text.index("{") + 1, len(text)):
        assert "line 1" in refusal(netcentral, text[:kept])


def test_sizes_are_bounded(netcentral):
    assert "16 MiB" in refusal(netcentral, 'graph { a [b="' + "x" * (2**24 + 1) + '"] }')
    many = "{" + " ".join(map(str, range(50000))) + "}"
    assert "memory" in refusal(netcentral, f"graph {{ {many} -- {many} }}", "--memory", "32M")
