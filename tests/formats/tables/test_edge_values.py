"""Scores of edges, attached to a graph and written as GraphML."""

from xml.etree import ElementTree

import pytest

GRAPH = "1 1\n1 2\n2 1\n2 3\n3 3\n3 4\n"


def edge_values(path, key):
    root = ElementTree.parse(path).getroot()
    ids = {k.get("id") for k in root.findall("{*}key[@for='edge']") if k.get("attr.name") == key}
    return {
        (edge.get("source"), edge.get("target")): data.text
        for edge in root.findall(".//{*}edge")
        for data in edge
        if data.get("key") in ids
    }


@pytest.fixture
def attach(netcentral, tmp_path):
    (tmp_path / "graph.txt").write_text(GRAPH)

    def run(text, *flags, status=0):
        (tmp_path / "values.csv").write_text(text)
        words = "convert", "graph.txt", "out.graphml", "--attach", "values.csv", *flags
        done = netcentral(*words, status=status)
        return done.stderr if status else edge_values(tmp_path / "out.graphml", "flow")

    return run


@pytest.mark.parametrize("name", ["scores.csv", "scores.tsv"])
@pytest.mark.parametrize("flags", [[], ["--bipartite"]])
def test_betweenness_reaches_graphml(netcentral, tmp_path, flags, name):
    (tmp_path / "graph.txt").write_text(GRAPH)
    job = "betweenness", "graph.txt", "--edges", *flags
    netcentral(*job, "-o", name)
    netcentral("convert", "graph.txt", "out.graphml", "--attach", name, *flags)
    left, right = ("left:", "right:") if flags else ("", "")
    rows = netcentral.json(*job)["rows"]
    found = edge_values(tmp_path / "out.graphml", "score")
    assert len(rows) > 2 and {edge: float(score) for edge, score in found.items()} == {
        (left + row["source"], right + row["target"]): row["score"] for row in rows
    }


def test_which_edge_a_row_means(attach):
    assert attach("source,target,flow\n3,2,5\n") == {("2", "3"): "5"}
    assert attach("flow,Target,Source\n5,1,2\n", "--directed") == {("2", "1"): "5"}
    assert attach(",source,target,flow\n0,3,4,5\n1,1,1,\n") == {("3", "4"): "5"}
    sides = "source,target,flow,source_side,target_side\n1,2,5,right,left\n"
    assert attach(sides, "--bipartite") == {("left:2", "right:1"): "5"}
    assert attach("source,target,flow\n4,3,5\n", "--bipartite") == {("left:3", "right:4"): "5"}


def test_nodes_may_have_attributes_called_source_and_target(attach, tmp_path):
    assert attach("id,source,target,flow\n1,web,shop,5\n") == {}
    assert ">shop<" in (tmp_path / "out.graphml").read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target,flow\n1,4,5\n", "line 2: the graph has no edge from 1 to 4"),
        ("source,target,flow\n1,9,5\n", 'line 2: the graph has no node "9"'),
        ("source,target,flow\n1,2,5\n2,1,6\n", "line 3: this edge has two rows"),
        ("source,target\n1,2\n", "no column of values"),
    ],
)
def test_rows_that_are_refused(attach, tmp_path, text, message):
    assert message in attach(text, status=1)
    assert not (tmp_path / "out.graphml").exists()
