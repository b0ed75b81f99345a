"""Node-link JSON, as D3, NetworkX and Cytoscape write it."""

import itertools
import json

import pytest
from seen import edges_of, refusal, values_of


def links(*pairs, **values):
    return [{"source": source, "target": target} | values for source, target in pairs]


def nodes(*ids, key="id"):
    return [{key: each} for each in ids]


def wrapped(elements):
    return [{"position": {"x": 1}, "selected": False, "data": each} for each in elements]


AB = links("ab", "bc")
GRAPHS = {
    "by id": ({"nodes": nodes(*"abc"), "links": links("ab", "bc", value=2)}, "a-b:2 b-c:2"),
    "by position": ({"nodes": nodes(*"abc", key="name"), "links": links((0, 2))}, "a-c"),
    "by name": ({"nodes": nodes(*"abc", key="name"), "links": AB}, "a-b b-c"),
    "numbers as names": ({"nodes": nodes(1, 0, 2, key="name"), "links": links((0, 2))}, "1-2"),
    "shared names": ({"nodes": nodes(*"aab", key="name"), "links": links((0, 1))}, "0-1"),
    "bare nodes": ({"nodes": ["a", "b", "c"], "links": AB}, "a-b b-c"),
    "no nodes": ({"links": AB}, "a-b b-c"),
    "simulated": ({"nodes": nodes(*"ab"), "links": links(nodes(*"ab"))}, "a-b"),
    "ids from 1": ({"nodes": nodes(1, 2, 3), "edges": links((1, 3))}, "1-3"),
    "directed": ({"directed": True, "nodes": nodes(*"abc"), "edges": AB}, "a>b b>c"),
    "multigraph": (
        {"multigraph": True, "nodes": nodes(*"ab"), "links": links("ab", "ba", "ab", weight=2)},
        "a-b:6",
    ),
    "weight wins": ({"links": links("ab", weight=3, value=4)}, "a-b:3"),
    "tuples": (
        {"nodes": nodes([0, [1]], ["x", []]), "links": links(([0, [1]], ["x", []]))},
        "('x', ())-(0, (1,))",
    ),
    "cytoscape": (
        {
            "data": {"name": "g"},
            "elements": {"edges": wrapped(AB), "nodes": wrapped(nodes(*"abc"))},
        },
        "a-b b-c",
    ),
    "cytoscape's list": ({"elements": wrapped(AB + nodes(*"abc"))}, "a-b b-c"),
    "only its parts": ({"nodes": wrapped(nodes(*"abc")), "edges": wrapped(AB)}, "a-b b-c"),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_the_order_of_keys_changes_nothing(netcentral, name):
    document, wanted = GRAPHS[name]
    for turn, parts in enumerate(itertools.permutations(document.items())):
        text = json.dumps(dict(parts), indent=2 if turn % 2 else None)
        assert edges_of(netcentral, text)[0] == wanted
    assert edges_of(netcentral, json.dumps(document).encode("utf-16"), name="g.csv")[0] == wanted


def test_a_bare_list_of_elements(netcentral):
    elements = wrapped(nodes(*"abc") + AB)
    elements.append({"group": "nodes", "data": {"id": "d", "source": "a", "target": "b"}})
    nodes_seen, edges_seen = values_of(netcentral, json.dumps(elements))
    assert (list(nodes_seen), len(edges_seen)) == (list("abcd"), 2)


@pytest.mark.parametrize(
    ("ids", "pair", "wanted", "words"),
    [
        ("abc", (0, 2), "a-c", "taken as positions"),
        ((1, 2, 3), (0, 2), "1-3", "taken as positions"),
        ((2, 0, 1), (0, 2), "0-2", "taken as ids"),
    ],
)
def test_a_choice_between_ids_and_positions_is_told(netcentral, ids, pair, wanted, words):
    edges, notices = edges_of(netcentral, json.dumps({"links": links(pair), "nodes": nodes(*ids)}))
    assert edges == wanted
    assert words in notices


def test_attributes_are_kept(netcentral):
    people = [{"name": "Zoë", "id": 0, "age": 7, "pos": [1, 2], "x": None}, {"id": 1}, {"id": 2}]
    text = json.dumps({"nodes": people, "links": links((0, 1), kind="kin", km=5)})
    seen, edges = values_of(netcentral, text, "--edge-attributes")
    assert seen == {"0": {"label": "Zoë", "name": "Zoë", "age": "7"}, "1": {}, "2": {}}
    assert edges == [{"kind": "kin", "km": "5"}]
    assert '"km" is ignored' in edges_of(netcentral, text)[1]
    assert edges_of(netcentral, text, "--weight", "km")[0] == "0-1:5"


def test_sides_come_from_the_nodes(netcentral):
    sided = [{"id": "a", "bipartite": 1}, {"id": "b", "bipartite": 0}]
    text = json.dumps({"nodes": sided, "links": links("ab")})
    assert list(values_of(netcentral, text, "--bipartite")[0]) == ["left:b", "right:a"]


def test_the_lists_may_come_late_in_one_long_line(netcentral):
    text = json.dumps({"graph": {"notes": ["x" * 999] * 17000}, "links": AB})
    assert edges_of(netcentral, text, name="g.json")[0] == "a-b b-c"


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ({"nodes": nodes(*"ab"), "links": AB}, "not declared"),
        ({"nodes": nodes(*"aa"), "links": []}, 'a second node has the id "a"'),
        ({"nodes": [{"id": "a"}, {}], "links": []}, "though others have"),
        ({"nodes": nodes(*"ab", key="name"), "links": links((0, 2))}, "neither their positions"),
        ({"nodes": nodes(*"01", key="key"), "edges": links("01")}, "neither their positions"),
        ({"edges": [{"from": 1, "to": 2}]}, 'has no "source"'),
        ({"edges": [[1, 2]]}, 'an object with "source"'),
        ({"links": AB, "edges": AB}, "second list of edges"),
        ({"links": AB, "directed": "maybe"}, "true or false"),
        ({"links": links("ab", weight="x")}, "is not a number"),
        ({"nodes": nodes(*"ab"), "adjacency": [[], []]}, "is JSON, but not a graph"),
        ({"graph": {"nodes": [], "edges": AB}}, "is JSON, but not a graph"),
        ({"a": ["b"]}, "is JSON, but not a graph"),
        ([[1, 2]], "is JSON, but not a graph"),
        (AB, "is JSON, but not a graph"),
    ],
)
def test_the_cause_is_named(netcentral, document, words):
    assert words in refusal(netcentral, json.dumps(document))


@pytest.mark.parametrize("start", ["// by hand\n", "# by hand\n", "/* a\n */\n", "var graph = "])
def test_other_text_before_the_json_is_refused(netcentral, start):
    assert "JSON with other text" in refusal(netcentral, start + json.dumps({"links": AB}))


def test_a_cut_off_file_is_refused(netcentral):
    text = json.dumps(GRAPHS["tuples"][0])
    for kept in range(2, len(text)):
        assert "JSON" in refusal(netcentral, text[:kept])
