"""Attributes take memory, and room in a file, in proportion to the values that were given."""

import random
from xml.etree import ElementTree

import pytest

NODES = 3000
MEMORY = ["--memory", "16M"]  # a value for each node and key would take 72 MB


def attributes_in(path):
    """Each node's values in a GraphML file, with the defaults applied."""
    root = ElementTree.parse(path).getroot()
    keys = {key.get("id"): key.get("attr.name") for key in root.iterfind("{*}key")}
    defaults = {
        keys[key.get("id")]: key.findtext("{*}default")
        for key in root.iterfind("{*}key")
        if len(key)
    }
    found = {}
    for node in root.iterfind("{*}graph/{*}node"):
        values = defaults | {keys[data.get("key")]: data.text for data in node}
        found[node.get("id")] = {key: value for key, value in values.items() if value}
    return found


def minor_version(path):
    return path.read_bytes()[10]


def check_writers(netcentral, arguments, expected):
    """Converts the file to a store, that to GraphML, and that to a store again."""
    folder = netcentral.folder
    netcentral("convert", *arguments[:1], "a.ncg", *arguments[1:], *MEMORY)
    netcentral("convert", "a.ncg", "a.graphml", *MEMORY)
    netcentral("convert", "a.graphml", "b.ncg", *MEMORY)
    netcentral("convert", "b.ncg", "b.graphml", *MEMORY)
    netcentral("convert", "b.ncg", "b.graph", *MEMORY)
    assert attributes_in(folder / "a.graphml") == expected
    assert attributes_in(folder / "b.graphml") == expected
    for name in "a.ncg", "a.graphml":
        assert (folder / name).stat().st_size < 400 * NODES
    assert minor_version(folder / "a.ncg") == 1


# The text before the nodes, of a node, and after them.
RARE_KEYS = {
    "gml": ("graph [", "node [ id {0} k{0} v{0} ]\n", "]"),
    "graphml": (
        "<graphml><graph>",
        "<node id='{0}'><data key='k{0}'>v{0}</data></node>",
        "</graph></graphml>",
    ),
    "gexf": (
        "<gexf><graph><nodes>",
        "<node id='{0}'><attvalues><attvalue for='k{0}' value='v{0}'/></attvalues></node>",
        "</nodes></graph></gexf>",
    ),
    "pajek": (f"*Vertices {NODES}\n", '{0} "" k{0} v{0}\n', "*Edges\n"),
}


@pytest.mark.parametrize("kind", RARE_KEYS)
def test_a_key_for_each_node(netcentral, tmp_path, kind):
    nodes = random.Random(1).sample(range(1, NODES + 1), NODES)
    before, node, after = RARE_KEYS[kind]
    (tmp_path / "g").write_text(before + "".join(map(node.format, nodes)) + after)
    check_writers(netcentral, ["g"], {str(v): {f"k{v}": f"v{v}"} for v in nodes})


def test_a_wide_table_with_few_values(netcentral, tmp_path):
    (tmp_path / "g").write_text("".join(f"{v} {v}\n" for v in range(NODES)))
    header = "node," + ",".join(f"k{i}" for i in range(NODES))
    rows = "".join(f"{v},{',' * (v % 3)}x{v}\n" for v in reversed(range(NODES)))
    (tmp_path / "t.csv").write_text(f"{header}\n{rows}")
    expected = {str(v): {f"k{v % 3}": f"x{v}"} for v in range(NODES)}
    check_writers(netcentral, ["g", "--attach", "t.csv"], expected)


def with_default(default, values, edges=""):
    nodes = "".join(
        f"<node id='{v}'>"
        + (f"<data key='k'>{values[v]}</data>" if v in values else "")
        + "</node>"
        for v in range(NODES)
    )
    key = f"<key id='k' for='node'><default>{default}</default></key>"
    return f"<graphml>{key}<graph>{nodes}{edges}</graph></graphml>"


LARGE = "y" * 100000
OWN = {5: "own", 6: "", NODES - 1: "last"}


def test_a_large_default_is_kept_once(netcentral, tmp_path):
    (tmp_path / "g").write_text(with_default(LARGE, OWN))
    expected = {str(v): {"k": OWN.get(v, LARGE)} for v in range(NODES)} | {"6": {}}
    check_writers(netcentral, ["g"], expected)


def test_a_projection_keeps_a_default_once(netcentral, tmp_path):
    edges = "".join(f"<edge source='{v}' target='{v - 1}'/>" for v in range(1, NODES, 2))
    (tmp_path / "g").write_text(with_default(LARGE, OWN, edges))
    for side, first in ("left", 1), ("right", 0):
        netcentral("project", "g", "p.graphml", "--bipartite", "--side", side, *MEMORY)
        values = {str(v): OWN.get(v, LARGE) for v in range(first, NODES, 2)}
        expected = {node: {"k": value} if value else {} for node, value in values.items()}
        assert attributes_in(tmp_path / "p.graphml") == expected


def test_many_defaults(netcentral, tmp_path):
    keys = "".join(f"<key id='k{i}'><default>{i}</default></key>" for i in range(NODES))
    nodes = "".join(f"<node id='{v}'/><edge source='0' target='{v}'/>" for v in range(NODES))
    (tmp_path / "g").write_text(f"<graphml>{keys}<graph>{nodes}</graph></graphml>")
    netcentral("convert", "g", "g.ncg", "--weight", "k7", *MEMORY)
    assert netcentral("convert", "g.ncg", "-").stdout.endswith(f"0\t{NODES - 1}\t7\n")
    rows = netcentral.json("classify", "g.ncg", "--label-attribute", "k9")["rows"]
    assert [row["class"] for row in rows] == ["9"] * NODES


def test_an_ordinary_graph_has_a_value_for_each_node(netcentral, tmp_path):
    """Release 1.0 reads such a store, and NetworkX applies no defaults."""
    (tmp_path / "g").write_text(with_default("usual", OWN))
    netcentral("convert", "g", "g.ncg")
    netcentral("convert", "g", "a.graphml")
    netcentral("convert", "g.ncg", "b.graphml")
    assert minor_version(tmp_path / "g.ncg") == 0
    text = (tmp_path / "a.graphml").read_text()
    assert text == (tmp_path / "b.graphml").read_text()
    assert text.count(">usual</data>") == NODES - len(OWN)


def test_a_side_overrides_its_default(netcentral):
    text = (
        "<graphml><key id='type' for='node'><default>false</default></key><graph>"
        "<node id='a'><data key='type'>true</data></node><node id='b'/>"
        "<edge source='a' target='b'/></graph></graphml>"
    )
    done = netcentral("convert", "-", "-", "--bipartite", stdin=text.encode())
    assert done.stdout.endswith("b\ta\n")


@pytest.mark.parametrize("memory", ["1G", "4M"], ids=["in memory", "sorted on disk"])
def test_a_conversion_to_a_store_says_that_edges_lose_theirs(netcentral, tmp_path, memory):
    nodes = "".join(f"node [ id {v} ]\n" for v in range(300))
    edges = "".join(f"edge [ source {u} target {v} ]\n" for u in range(300) for v in range(u, 300))
    (tmp_path / "g").write_text(f'graph [ {nodes} edge [ source 0 target 1 kind "x" ] {edges} ]')
    done = netcentral("convert", "g", "g.ncg", "--edge-attributes", "--memory", memory)
    assert "a store has no edge attributes" in done.stderr
