"""`Graph.update`, for each way in which a graph holds its names."""

import gc
import random
import weakref

import netcentral as nc
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse

NAMES = {
    "numbered": lambda v: v,
    "sparse": lambda v: 1000 - 3 * v,
    "texts": lambda v: f"n{v}",
    "tuples": lambda v: (v, "x"),
    "mixed": lambda v: v if v < 20 else f"n{v}",
    "late tuples": lambda v: v if v < 20 else (v,),
}


def arcs(graph):
    found = {}
    for node in graph.nodes.tolist():
        row = graph.neighbors(node)
        found |= {(node, other): w for other, w in zip(row.node.tolist(), row.weight, strict=True)}
    return found


@pytest.mark.parametrize("kind", NAMES)
def test_chains_and_branches_follow_a_dict(kind):
    name, draw = NAMES[kind], random.Random(1)
    model = {(name(v), name((v + 1) % 20)): 1.0 for v in range(20)}
    first = nc.from_edges(list(model), weights=list(model.values()), directed=True)
    kept = [(first, model)]
    for step in range(40):
        graph, model = kept[-1] if step % 3 else kept[max(len(kept) - 2, 0)]
        remove = draw.sample(list(model), 2)
        add = [(name(draw.randrange(20 + step)), name(20 + step), 2.0) for _ in range(3)]
        model = {edge: weight for edge, weight in model.items() if edge not in remove}
        for source, target, weight in add:
            model[source, target] = model.get((source, target), 0) + weight
        kept.append((graph.update(add, remove), model))
        assert kept[-1][0].nodes[: graph.node_count].tolist() == graph.nodes.tolist()
    for graph, model in kept[::8]:
        assert arcs(graph) == model
    fresh = nc.from_edges(
        *zip(*model, strict=True), list(model.values()), nodes=graph.nodes, directed=True
    )
    assert (
        nc.pagerank(graph, [name(1)], k=5).to_dict() == nc.pagerank(fresh, [name(1)], k=5).to_dict()
    )


@pytest.mark.filterwarnings("ignore:new.csv. the graph is weighted")
@pytest.mark.parametrize("base", ["python", "file"])
@pytest.mark.parametrize("form", ["triples", "frame", "arrow", "file"])
def test_a_log_grows_on_both_sides(base, form):
    old = pd.DataFrame({"user": ["ann", "bob"], "film": ["up", "up"], "rating": [4.0, 5.0]})
    new = pd.DataFrame(
        {"user": ["up", "ann", "up"], "film": ["up", "it", "it"], "rating": [3, 2, 1]}
    )
    old.to_csv("old.csv", index=False)
    new.to_csv("new.csv", index=False)
    read = nc.from_pandas if base == "python" else nc.open
    graph = read(old if base == "python" else "old.csv", weight="rating", bipartite=True)
    forms = {"triples": new.to_numpy().tolist(), "frame": new, "arrow": pa.table(new)}
    grown = graph.update(forms.get(form, "new.csv"), add_nodes={"left": ["cy"]})

    row = grown.neighbors("left:up")
    assert (row.node.tolist(), row.weight.tolist()) == (["up", "it"], [3, 1])
    scores = nc.pagerank(grown)
    sides = set(zip(scores.node, scores.side, strict=True))
    assert sides == {(n, "left") for n in ("ann", "bob", "up", "cy")} | {
        ("up", "right"),
        ("it", "right"),
    }
    with pytest.warns(nc.Notice, match="ignores the graph's weights"):
        assert set(nc.project(grown).nodes) == {"ann", "bob", "up", "cy"}
    grown.save("grown.ncg")
    assert nc.open("grown.ncg").nodes.tolist() == ["ann", "bob", "cy", "up", "up", "it"]
    less = grown.update(remove=forms.get(form, "new.csv"))
    assert (less.info()["edges"], graph.node_count) == (2, 3)


def test_weights_nodes_and_attributes():
    graph = nc.from_edges([("a", "b"), ("b", "c"), ("c", "d")], weights=[1, 2, 3])
    new = graph.update(
        [("b", "a", 1), ("e", "a", 4)],
        set_weights=[("b", "c", 9)],
        add_nodes=["f"],
        remove_nodes="d",
        attributes={"kind": {"e": "new", "a": "old"}, "seen": {"f": True}},
        edge_attributes={"since": {("a", "e"): 2020}},
    )
    assert {e: w for e, w in arcs(new).items() if e[0] < e[1]} == {
        ("a", "b"): 2,
        ("a", "e"): 4,
        ("b", "c"): 9,
    }
    assert new.attribute("kind", ["a", "b", "e"]).tolist() == ["old", None, "new"]
    assert new.attribute("seen", "f").tolist() == ["true"] and "d" in new
    assert new.edge_attributes().to_pandas().dropna().values.tolist() == [["a", "e", 2020]]
    frame = pd.DataFrame({"node": ["a", "b"], "kind": [None, "late"]})
    newer = new.update(attributes=frame).update(attributes={"kind": {"e": None}})
    assert newer.attribute("kind", ["a", "b", "e"]).tolist() == ["old", "late", None]
    assert graph.attribute_keys == ()


def test_relations_of_a_frame_are_kept():
    graph = nc.parse("source,relation,target\na,knows,b\n", relation="relation")
    frame = pd.DataFrame({"source": ["b"], "relation": ["likes"], "target": ["c"]})
    new = graph.update(frame, relation="relation")
    assert new.edge_attributes()["relation"].tolist() == ["knows", "likes"]


def test_integers_in_a_file_find_the_nodes_of_a_graph_from_python(tmp_path):
    (tmp_path / "add.txt").write_text("7 -1\n8 9\n")
    with pytest.warns(nc.Notice, match="a name that is not an integer"):
        graph = nc.from_edges([(7, 8), (8, "x")]).update(tmp_path / "add.txt")
    assert set(graph.nodes) == {7, 8, 9, "x", "-1"}


def test_new_numbers_keep_an_array_in_order():
    graph = nc.from_edges(np.array([[0, 1], [1, 2]])).update(np.array([[4, 0], [3, 4]]))
    assert graph.nodes.tolist() == [0, 1, 2, 3, 4]
    assert nc.from_edges([]).update([("7", "a")]).nodes.tolist() == ["7", "a"]


@pytest.mark.parametrize("graph", [nc.from_edges([("a", "b"), ("b", "c")]), nc.parse("a b\nb c\n")])
def test_what_is_refused(graph):
    for arguments, error, words in [
        ({"remove": [("a", "b"), ("a", "c"), ("b", "c")]}, nc.NotFoundError, "from a to c"),
        ({"remove": [("a", "z")]}, nc.NotFoundError, "from a to z"),
        ({"remove_nodes": ["z"]}, nc.NotFoundError, "z"),
        ({"attributes": {"kind": {"z": 1}}}, nc.NotFoundError, "z"),
        ({"add": [("a", "z", 2)]}, nc.DataError, "the graph has no weights"),
        ({"add": [("a", "z", -1)]}, nc.ArgumentError, "not negative"),
        ({"add": [("a", None)]}, nc.ArgumentError, "missing node at position 0"),
        ({"add": ("a", "z")}, nc.ArgumentError, "pairs of nodes"),
        ({"add": [("a", "z"), ("a", "y", 1)]}, nc.ArgumentError, "pairs of nodes"),
    ]:
        with pytest.raises(error, match=words):
            graph.update(**arguments)
    absent = [("a", "z"), ("a", "c"), ("b", "a")]
    less = graph.update(remove=absent, remove_nodes=["z"], skip_unknown=True)
    assert (less.nodes.tolist(), less.info()["edges"]) == (["a", "b", "c"], 1)


def test_a_chain_keeps_borrowed_arrays_and_no_ancestor():
    matrix = scipy.sparse.csr_array(np.ones((50, 50)))
    first = nc.from_scipy(matrix)
    middle = first.update([(0, 50)])
    last = middle.annotate({0: 1}).update([(1, 51)])
    ancestors = weakref.ref(first), weakref.ref(middle)
    del matrix, first, middle
    gc.collect()
    assert [ancestor() for ancestor in ancestors] == [None, None]
    assert len(last.neighbors(7)) == 50


@pytest.mark.parametrize("kind", ["texts", "tuples", "numbered"])
def test_a_filter_serves_later_graphs_only(kind):
    name = NAMES[kind]
    first = nc.from_edges([(name(0), name(1)), (name(1), name(2))])
    unseen = nc.Filter(first, exclude=[name(1)])
    later = first.update([(name(0), name(3))]).update([(name(3), name(4))])
    found = nc.pagerank(later, [name(0)], k=5, among=unseen, exclude_seeds=True)
    assert set(found.node.tolist()) == {name(2), name(3), name(4)}
    branch = first.update([(name(0), name(5))])
    for other in (first, branch):
        with pytest.raises(nc.ArgumentError, match="made for another graph"):
            nc.pagerank(other, [name(0)], k=1, among=nc.Filter(later, among=[name(3)]))


def test_a_result_feeds_a_branch_by_names():
    first = nc.from_edges([("a", "b")])
    one, other = first.update([("a", "c"), ("a", "d")]), first.update([("b", "d"), ("b", "c")])
    seeds = nc.pagerank(one, ["c"], k=1, among=["c"])
    assert nc.pagerank(other, seeds, k=1, damping=0.1).node.tolist() == ["c"]


def weight_of(graph, source, target):
    return arcs(graph)[source, target]


@pytest.mark.parametrize("form", [pd.DataFrame, pa.table])
def test_only_a_fit_column_is_taken_for_weights(form):
    graph, ends = nc.from_edges([("a", "b")], weights=[2]), {"source": ["a"], "target": ["z"]}
    for column, weight in ({"timestamp": [17 * 10**8]}, 1), ({"rel": ["x"]}, 1), ({"n": [4]}, 4):
        assert weight_of(graph.update(form(ends | column)), "a", "z") == weight


def test_a_dict_gives_weights():
    graph = nc.from_edges([("a", "b")], weights=[2])
    new = graph.update({("a", "z"): 3}, set_weights={("a", "b"): 5})
    assert (weight_of(new, "a", "z"), weight_of(new, "a", "b")) == (3, 5)
    with pytest.raises(nc.ArgumentError, match="not a matrix"):
        graph.update(scipy.sparse.eye_array(2))
    with pytest.raises(nc.NotFoundError, match="from b to b"):
        graph.update(edge_attributes={"since": {("b", "b"): 1}})


@pytest.mark.parametrize("form", [pd.DataFrame, pa.table])
@pytest.mark.parametrize("from_file", [False, True])
def test_later_tables_go_by_the_first_headings(form, from_file):
    first = pd.DataFrame({"p": ["a"], "q": ["b"]})
    first.to_csv("first.csv", index=False)
    read, source = (nc.open, "first.csv") if from_file else (nc.from_pandas, first)
    graph = read(source, source="q", target="p", directed=True).update([("x", "y")])
    assert graph.update(form({"p": ["c"], "q": ["d"]})).neighbors("d").node.tolist() == ["c"]


@pytest.mark.parametrize(
    "graph",
    [
        nc.from_edges([1, 1, 2], [1, 2, 1], bipartite=True),
        nc.parse("1 1\n1 2\n2 1\n", bipartite=True),
    ],
)
def test_names_may_say_their_side(graph):
    new = graph.update([("left:2", "right:2"), ("left:1", "right:9")], [("left:1", "right:2")])
    assert new.nodes.tolist() == [1, 2, 1, 2, 9]
    assert new.neighbors("left:1").node.tolist() == [1, 9] and len(new.neighbors("left:2")) == 2
    with pytest.raises(nc.DataError, match="right:1 stands where the left side belongs"):
        graph.update([("right:1", "left:1")])


def test_an_integer_finds_its_text():
    graph = nc.from_edges(["1", "2"], ["2", "3"]).update([(1, 3), (3, 4), ("4", 1)])
    assert graph.nodes.tolist() == ["1", "2", "3", "4"] and graph.info()["edges"] == 5
