"""Every way to make a graph, names, and bad arrays."""

import contextlib
import gc
import gzip
import pickle
import sqlite3
import sys
from pathlib import Path

import igraph
import netcentral as nc
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from remote.networks import skewed as skewed_network
from remote.services import Mastodon
from scipy import sparse


def arcs(graph):
    found = {}
    for node in graph.nodes.tolist():
        for row in graph.neighbors(node):
            found[node, row["node"]] = row.get("weight", 1)
    return found


def arcs_of(graph):
    return {(u, v): w for u, v, w in graph.to_directed().edges(data="weight", default=1)}


def as_file(graph):
    nx.to_pandas_edgelist(graph).to_csv("edges.csv", index=False)
    return nc.open(Path("edges.csv"), directed=graph.is_directed())


def as_columns(graph):
    table = nx.to_pandas_edgelist(graph)
    ends = (np.array(table[end], dtype=str) for end in ("source", "target"))
    return nc.from_edges(*ends, table.weight, directed=graph.is_directed())


def as_saved(graph):
    nc.as_graph(graph).save("saved.ncg")
    return nc.open("saved.ncg")


WAYS = {
    "networkx": nc.as_graph,
    "igraph": lambda g: nc.as_graph(igraph.Graph.from_networkx(g, vertex_attr_hashable="name")),
    "pandas": lambda g: nc.from_pandas(nx.to_pandas_edgelist(g), directed=g.is_directed()),
    "categories": lambda g: nc.from_pandas(
        nx.to_pandas_edgelist(g).astype({"source": "category"}).iloc[:, ::-1],
        directed=g.is_directed(),
    ),
    "csr": lambda g: nc.from_scipy(nx.to_scipy_sparse_array(g), nodes=g),
    "coo": lambda g: nc.from_scipy(nx.to_scipy_sparse_array(g, format="coo"), nodes=list(g)),
    "columns": as_columns,
    "file": as_file,
    "saved": as_saved,
    "loaded": lambda g: nc.as_graph(g).load(),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("directed", [False, True])
def test_each_source_gives_the_same_graph(novel, way, directed):
    original = nx.DiGraph(novel.edges(data=True)) if directed else novel
    graph = WAYS[way](original)
    assert (graph.directed, graph.weighted, graph.node_count) == (directed, True, 77)
    assert arcs(graph) == arcs_of(original)
    assert "Valjean" in graph and "Nobody" not in graph


@pytest.mark.parametrize(
    "names",
    [
        [0, 1, 2],
        [10**12, 5, 7],
        [-4, 0, 9],
        [2**64 - 1, 2**70, 1],
        [1, "1", "é\n"],
        [(0, 0), (0, 1), frozenset("ab")],
        [0.5, 1.5, 2],
        list(pd.date_range("2020", periods=3)),
    ],
)
def test_names_come_back_as_they_were_given(names):
    a, b, c = names
    for source in ([(a, b), (b, c)], nx.path_graph(names)):
        graph = nc.as_graph(source)
        assert nc.top_degree(graph, 1).to_dict() == {b: 2}
        assert {(type(v), v) for v in graph.nodes.tolist()} == {(type(v), v) for v in names}
        assert nc.pagerank(graph, a, damping=0.1).node[0] == a


@pytest.mark.parametrize("dtype", ["i1", "u2", ">i8", "u8", "f4", "O"])
def test_any_type_and_layout_of_array(dtype):
    edges = np.array([[9, 3], [0, 0], [3, 5], [0, 0]], dtype)[::2]
    assert nc.top_degree(edges, None).to_dict() == {3: 2, 5: 1, 9: 1}


def test_times_as_names_and_floats_as_numbers():
    days = pd.date_range("2020", periods=3, unit="ns")
    assert nc.from_edges(days[:2], days[1:]).neighbors(days[0]).node.tolist() == [days[1]]
    graph = nc.as_graph(nx.path_graph(3).edges)
    assert graph.neighbors(2.0).node.tolist() == [1]
    with pytest.raises(KeyError, match="'a'"):
        nc.pagerank(graph, [np.int64(1), "a"])


def test_the_largest_integers_stay_exact():
    graph = nc.from_edges(np.array([2**64 - 1], np.uint64), np.array([-1]))
    assert sorted(graph.nodes.tolist()) == [-1, 2**64 - 1]


def test_nodes_without_edges_are_kept():
    assert nc.top_degree(nc.from_edges([0], [2], nodes=4), None).to_dict() == {
        0: 1,
        2: 1,
        1: 0,
        3: 0,
    }
    assert nc.from_edges(["b"], ["a"], nodes=["c", "b", "a"]).nodes.tolist() == ["c", "b", "a"]
    assert nc.as_graph(nx.empty_graph("xyz")).info()["edges"] == 0
    assert len(nc.as_graph([]).nodes) == len(nc.as_graph(nx.Graph()).nodes) == 0
    assert nc.as_graph([]).node_count == 0


def test_parallel_edges_add():
    graph = nx.MultiGraph([("a", "b", {"weight": 2}), ("b", "a", {"weight": 2}), ("a", "b", {})])
    assert arcs(nc.as_graph(graph)) == {("a", "b"): 5, ("b", "a"): 5}
    assert not nc.from_networkx(graph, weight=None).weighted


def test_a_csr_matrix_is_borrowed_and_kept_alive():
    matrix = sparse.csr_array(np.array([[0, 2.0], [3, 0]]))
    borrowed, copied = nc.from_scipy(matrix), nc.from_scipy(matrix, copy=True)
    assert any(np.shares_memory(array, matrix.indices) for array in borrowed._borrowed[0])
    matrix.data[0] = 7
    derived = borrowed.annotate(nc.pagerank(borrowed))
    del matrix, borrowed
    gc.collect()
    assert arcs(derived) == {(0, 1): 7, (1, 0): 3}
    assert arcs(copied) == {(0, 1): 2, (1, 0): 3}


def test_an_untidy_matrix_is_tidied_in_a_copy():
    matrix = sparse.csr_array(([1.0, 0, 2, 4], [2, 1, 2, 0], [0, 3, 3, 4]), (3, 3))
    with pytest.warns(nc.Notice, match="stored zeros"):
        assert arcs(nc.from_scipy(matrix)) == {(0, 1): 0, (0, 2): 3, (2, 0): 4}
    assert matrix.indices.tolist() == [2, 1, 2, 0]
    upper = sparse.csr_array(np.array([[0, 5], [0, 0]]))
    assert arcs(nc.from_scipy(upper, directed=False)) == {(0, 1): 5, (1, 0): 5}


@pytest.mark.parametrize("names", [[1, 2, 3], ["x", "y", "z"]])
def test_two_sides_have_their_own_names(names):
    a, b, c = names
    log = pd.DataFrame({"user": [a, a, b, b, c], "film": [a, b, a, b, b]})
    graph = nc.from_pandas(log, bipartite=True)
    assert nc.top_degree(graph, 1)[0] == {"node": b, "side": "right", "degree": 3}
    assert graph.neighbors(f"right:{a}").node.tolist() == [a, b]
    assert a in graph
    with pytest.raises(nc.Error, match="right:"):
        graph.neighbors(a)
    graph.save("log.ncg")
    for source in (graph, log, "log.ncg"):
        users = nc.project(source, min_weight=2, drop_isolated=True)
        assert arcs(users) == {(a, b): 2, (b, a): 2}
        assert users.report["side"] == "left"


def test_a_rectangle_is_bipartite():
    matrix = sparse.csr_array(np.array([[1, 1, 0], [0, 1, 1]]))
    assert nc.top_degree(matrix, 1)[0] == {"node": 1, "side": "right", "degree": 2}
    named = nc.from_scipy(matrix, nodes=["u", "v", "x", "y", "z"])
    assert set(arcs(nc.project(named, side="right"))) == {
        ("x", "y"),
        ("y", "x"),
        ("y", "z"),
        ("z", "y"),
    }


def damaged(part, at, value):
    matrix = sparse.csr_array(np.ones((2, 2)))
    getattr(matrix, part)[at] = value
    return matrix


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: nc.from_edges([1, 2], [3]), "2 sources but 1 targets"),
        (lambda: nc.from_edges([1], [3], [1, 2]), "weights has 2 values"),
        (lambda: nc.from_edges([1, 2], [3, 4], [1, -2]), "position 1 holds -2"),
        (lambda: nc.from_edges([1], [3], [np.nan]), "finite"),
        (lambda: nc.from_edges([1], [3], ["heavy"]), "real numbers"),
        (lambda: nc.from_edges([1], [3], np.array([1j])), "real numbers"),
        (lambda: nc.from_edges(np.array([1.5]), [3]), "position 0 holds 1.5"),
        (lambda: nc.from_edges(["a", None], ["b", "c"]), "missing value at position 1"),
        (lambda: nc.from_edges(np.array([True]), [3]), "must name nodes"),
        (lambda: nc.from_edges(np.ones((2, 2)), [3, 4]), "one dimension"),
        (lambda: nc.from_edges(np.ma.masked_equal([1, 2], 2), [3, 4]), "masked"),
        (lambda: nc.from_edges([1], [5], nodes=3), "no node 5"),
        (lambda: nc.from_edges([-1], [1], nodes=3), "no node -1"),
        (lambda: nc.from_edges([1], [2], nodes=[1, 2, 1]), "1 more than once"),
        (lambda: nc.as_graph(np.eye(3)), r"shape \(m, 2\)"),
        (lambda: nc.as_graph([(1, 2, 3)]), "pair"),
        (lambda: nc.as_graph(["ab"]), "pair"),
        (lambda: nc.as_graph(pd.DataFrame({"a": [1]})), "two columns"),
        (lambda: nc.as_graph(pd.DataFrame({"a": ["x", None], "b": ["y", "z"]})), "missing value"),
        (lambda: nc.as_graph(damaged("indices", 1, 9)), "out of range"),
        (lambda: nc.as_graph(damaged("indptr", 2, 9)), "indptr"),
        (lambda: nc.as_graph(damaged("data", 2, -1)), r"entry \(1, 0\) is -1"),
        (lambda: nc.from_scipy(sparse.eye(2), nodes=["a"]), "1 names for 2 nodes"),
        (lambda: nc.knn([1, 2, 3]), "two dimensions"),
        (lambda: nc.knn([[1e300], [2]]), "float32"),
        (lambda: nc.knn([[np.nan], [2]]), "row 0, column 0"),
        (lambda: nc.open("a\0b"), "NUL"),
        (lambda: nc.open("x", node_type=float), "node_type"),
        (lambda: nc.open("sqlite+x", skip=1), "files only"),
        (lambda: nc.as_graph([(1, "1")]).save("x.csv"), "both written as 1"),
    ],
)
def test_bad_input_is_a_clear_value_error(attempt, message):
    with pytest.raises(nc.Error, match=message) as caught:
        attempt()
    assert isinstance(caught.value, ValueError)


def test_other_errors_are_the_built_in_ones_too(novel):
    with pytest.raises(FileNotFoundError, match="absent.txt"):
        nc.open("absent.txt")
    with pytest.raises(KeyError, match="^the graph has no node 'Nobody'$"):
        nc.pagerank(novel, "Nobody")
    with pytest.raises(KeyError, match="'cost'"):
        nc.from_networkx(novel, "cost")
    with pytest.raises(KeyError, match="no column 'w'"):
        nc.from_pandas(nx.to_pandas_edgelist(novel), weight="w")
    with pytest.raises(TypeError, match="cannot make a graph of a int"):
        nc.top_degree(5)
    with pytest.raises(TypeError, match="store"):
        pickle.dumps(nc.as_graph(novel))
    with pytest.raises(nc.FormatError, match="2"):
        nc.parse("%%MatrixMarket matrix coordinate real general\n2 2 x\n")


def test_no_python_loop_runs_over_an_array():
    def lines_run(size):
        ends = np.arange(size)
        names = ends.astype(str).astype(object)
        count = 0

        def trace(frame, event, argument):
            nonlocal count
            count += 1
            return trace

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            for graph in (
                nc.from_edges(ends, ends // 2),
                nc.from_edges(3 * ends, 3 * (ends // 2)),
                nc.from_edges(names, names[ends // 2]),
                nc.from_scipy(sparse.eye(size, k=1) + sparse.eye(size, k=-1)),
            ):
                labels = (graph.nodes[::2], ends[::2] % 3)
                found = nc.classify(graph, labels, method="pagerank", alpha=0.5)
                nc.evaluate(found, ends % 3)
                found.to_dict()
                nc.pagerank(graph, graph.nodes).to_dict()
        finally:
            sys.settrace(before)
        return count

    lines_run(10)
    assert lines_run(10_000) < lines_run(100) + 2_000


def test_the_names_of_a_file_are_ints_if_all_are_plain():
    assert nc.parse("10 2\n2 7\n").nodes.tolist() == [2, 7, 10]
    assert nc.parse(gzip.compress(b"10 2\n"), node_type=str).nodes.tolist() == ["2", "10"]
    assert nc.parse("1 007\n").nodes.tolist() == ["1", "007"]
    assert nc.parse("1 007\n", node_type=int).nodes.tolist() == [1, "007"]
    assert nc.parse("10 2\n").neighbors("10").node.tolist() == [2]


def test_a_notice_is_a_warning_at_the_users_line():
    with pytest.warns(nc.Notice, match="column") as notices:
        nc.parse("1 2 0.5\n2 3 0.25\n")
    assert notices[0].filename == __file__


@pytest.mark.filterwarnings("ignore:.*for a header")
def test_results_become_attributes_under_the_users_names(novel):
    graph = nc.as_graph(novel)
    ranks = nc.pagerank(graph)
    graph.annotate(ranks, "rank_").save("ranked.graphml")
    read = nx.get_node_attributes(nx.read_graphml("ranked.graphml"), "rank_score")
    assert read == pytest.approx(ranks.to_dict())

    Path("more.csv").write_text("node,label\nValjean,Jean\n")
    labelled = graph.annotate("more.csv")
    assert nc.top_degree(labelled, 2).label.tolist() == ["Jean", None]
    assert labelled.attribute("label", "Valjean").tolist() == ["Jean"]
    labelled.save("a.graphml")
    nc.convert("a.graphml", "b.ncg")
    assert nc.top_degree("b.ncg", 1)[0] == {"node": "Valjean", "label": "Jean", "degree": 36}
    assert graph.annotate(nc.pagerank(novel)).node_attributes().to_dict() == ranks.to_dict()


def test_nearest_neighbours():
    points = pd.DataFrame({"x": [0, 1, 10, 12], "y": 0.0}, index=list("abcd"))
    points.to_csv("points.csv", index_label="name")
    for graph in (
        nc.knn(points, 1, weights="binary"),
        nc.knn_from_file("points.csv", 1, node_column="name"),
    ):
        assert set(arcs(graph)) == {("a", "b"), ("b", "a"), ("c", "d"), ("d", "c")}
        assert graph.report["k"] == 1


def test_a_database(novel):
    with sqlite3.connect("novel.db") as database:
        nx.to_pandas_edgelist(novel, "a", "b").to_sql("ties", database)
        database.execute("CREATE VIEW edges AS SELECT a AS source, b AS target, weight FROM ties")
        database.executescript("CREATE INDEX by_a ON ties (a, b); CREATE INDEX by_b ON ties (b, a)")
    database.close()
    graph = nc.open_sqlite(
        "novel.db", table="ties", source="a", target="b", weight="weight", directed=False
    )
    assert arcs(graph.load()) == arcs_of(novel)
    assert nc.top_degree(graph, 1, budget=200).to_dict() == {"Valjean": 36}
    ranks = nc.pagerank(nc.open("sqlite+novel.db", weighted=True, directed=False))
    assert ranks.to_dict() == pytest.approx(nc.pagerank(novel).to_dict())


@pytest.mark.filterwarnings("ignore:the sample of nodes is biased")
def test_a_web_api():
    network = skewed_network(300, 3000)
    with Mastodon(network) as server:
        profile, url = server.graph.split("+", 1)
        best = max(network.nodes, key=lambda node: len(network.into[node]))
        start = server.name(network.arcs[0][0])
        found = nc.top_degree(server.graph, 3, budget=60, start=start)
        assert (found.node[0], found.degree[0]) == (server.name(best), len(network.into[best]))
        assert len(server.log) <= 60 and found.biased is True

        def search(budget, **options):
            how = nc.http_profiles()[profile]
            graph = nc.open_http(how, url, journal="paid.log", max_requests=budget, **options)
            return nc.top_degree(graph, 20, budget=budget, start=start, seed=5)

        first = search(30, seed=5).to_dict()
        server.forget()
        assert search(30).to_dict() == first and not server.log
        assert search(70).requests == 30 + len(server.log) == 70


def test_a_graph_is_not_saved_over_its_database(tmp_path):
    path = tmp_path / "d.db"
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript("create table edges as select 1 as source, 1 as target")
    before = path.read_bytes()
    graph = nc.open(f"sqlite+{path}", bipartite=True)
    with pytest.raises(nc.ArgumentError, match="would overwrite"):
        graph.save(path, output_format="csv")
    assert path.read_bytes() == before
    assert list(nc.top_degree(graph)["side"]) == ["right"]
    assert list(nc.pagerank(graph)["side"]) == ["left", "right"]


def test_a_search_of_a_directed_source_uses_its_in_lists(tmp_path):
    network = nx.DiGraph(nx.scale_free_graph(3000, seed=1))
    path = tmp_path / "arcs.txt"
    nx.write_edgelist(network, path, data=False)
    path.write_text("# Directed graph\n" + path.read_text())

    def search(graph):
        return nc.top_degree(graph, 50, budget=200, seed=1).to_dict()

    for source, read in (network, nc.from_networkx), (path, nc.open):
        assert search(source) == search(read(source, in_lists=True)) != search(read(source))
        assert nc.run("top", source, k=50, budget=200, seed=1).to_dict() == search(source)
