"""netcentral subgraph."""

import sqlite3
from xml.etree import ElementTree

import pytest

GML = """graph [ directed 1
  node [ id 30 label "Ann" kind "a" zip "007" ] node [ id 10 label "Bob" kind "a" ]
  node [ id 20 label "Cy" kind "b" zip "x" ] node [ id 40 label "Di" kind "a" ]
  edge [ source 30 target 10 weight 2.5 note "one" ] edge [ source 10 target 30 weight 4 ]
  edge [ source 10 target 20 weight 1 note "two" ] edge [ source 30 target 30 weight 3 note "loop" ]
]"""


def read_graphml(path):
    root = ElementTree.parse(path).getroot()
    keys = {key.get("id"): key.get("attr.name") for key in root.findall("{*}key")}

    def values(item):
        return {keys[data.get("key")]: data.text for data in item}

    nodes = {node.get("id"): values(node) for node in root.findall(".//{*}node")}
    edges = {(e.get("source"), e.get("target")): values(e) for e in root.findall(".//{*}edge")}
    return nodes, edges


def test_attributes_weights_and_isolated_nodes_are_kept(netcentral, tmp_path):
    (tmp_path / "g.gml").write_text(GML)
    words = "subgraph", "g.gml", "part.graphml", "--where", "kind=a", "--edge-attributes"
    summary = netcentral.json(*words)["summary"]
    assert (summary["nodes"], summary["edges"]) == (3, 3)
    nodes, edges = read_graphml(tmp_path / "part.graphml")
    assert nodes == {
        "10": {"label": "Bob", "kind": "a"},
        "30": {"label": "Ann", "kind": "a", "zip": "007"},
        "40": {"label": "Di", "kind": "a"},
    }
    assert edges == {
        ("30", "10"): {"weight": "2.5", "note": "one"},
        ("10", "30"): {"weight": "4"},
        ("30", "30"): {"weight": "3", "note": "loop"},
    }


def test_a_result_and_a_condition_must_both_hold(netcentral, tmp_path):
    (tmp_path / "g.gml").write_text(GML)
    netcentral("convert", "g.gml", "g.ncg")
    netcentral("pagerank", "g.ncg", "--from", 10, "-k", 3, "-o", "top.json")
    netcentral("subgraph", "g.ncg", "part.graphml", "--nodes", "top.json", "--where", "kind=a")
    assert set(read_graphml(tmp_path / "part.graphml")[0]) == {"10", "30"}


def test_sides_are_kept(netcentral, tmp_path):
    (tmp_path / "log.txt").write_text("1 1\n1 2\n2 1\n3 3\n")
    (tmp_path / "some.csv").write_text("node,side\n1,right\n2,left\n1,left\n3,left\n")
    netcentral("subgraph", "log.txt", "part.ncg", "--bipartite", "--nodes", "some.csv")
    rows = netcentral.json("pagerank", "part.ncg")["rows"]
    ranked = [(row["side"], row["node"]) for row in rows]
    assert ranked == [("right", "1"), ("left", "1"), ("left", "2"), ("left", "3")]
    one_side = "subgraph", "log.txt", "items.ncg", "--bipartite", "--where", "side=right"
    assert netcentral.json(*one_side)["summary"]["edges"] == 0
    assert netcentral.json("info", "items.ncg", "--verify")["summary"]["nodes"] == 3


def test_mistakes_write_nothing(netcentral, tmp_path):
    (tmp_path / "g.gml").write_text(GML)
    (tmp_path / "some.txt").write_text("10\n99\n")
    start = "subgraph", "g.gml", "part.graphml"
    assert "--nodes" in netcentral(*start, status=2).stderr
    assert "line 2" in netcentral(*start, "--nodes", "some.txt", status=1).stderr
    assert '"c"' in netcentral(*start, "--where", "kind=c", status=1).stderr
    assert not (tmp_path / "part.graphml").exists()
    netcentral("subgraph", "g.gml", "some.txt", "--nodes", "some.txt", status=2)
    assert (tmp_path / "some.txt").read_text() == "10\n99\n"


@pytest.mark.needs("sqlite")
def test_from_a_database(netcentral, tmp_path):
    with sqlite3.connect(tmp_path / "g.db") as database:
        database.execute("create table edges (source, target)")
        database.executemany("insert into edges values (?, ?)", ["ab", "bc", "cd"])
    database.close()
    (tmp_path / "some.txt").write_text("a\nb\nd\n")
    netcentral("subgraph", "sqlite+g.db", "part.graphml", "--nodes", "some.txt")
    nodes, edges = read_graphml(tmp_path / "part.graphml")
    assert set(nodes) == {"a", "b", "d"} and list(map(sorted, edges)) == [["a", "b"]]
