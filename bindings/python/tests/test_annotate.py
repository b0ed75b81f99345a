"""Values for nodes and edges, checked in the GraphML that NetworkX reads."""

import netcentral as nc
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest


def saved(graph):
    graph.save("saved.graphml")
    return nx.read_graphml("saved.graphml")


def of_nodes(graph):
    return {node: data for node, data in saved(graph).nodes(data=True) if data}


def of_edges(graph, key):
    return {frozenset(e): v for e, v in nx.get_edge_attributes(saved(graph), key).items()}


@pytest.fixture(params=["Python's names", "the library's names"])
def graph(request, club):
    if request.param == "Python's names":
        return nc.from_networkx(club)
    return nc.parse("\n".join(nx.generate_edgelist(club, data=False)))


def test_every_form_of_values_for_nodes(graph):
    rows = {"node": ["m7", "m2"], "age": [30, 4]}
    frame = pd.DataFrame(rows)
    for values, prefix in [
        ({"m7": 30, "m2": 4, "m3": None}, "age"),
        ({"m7": {"age": 30}, "m2": {"age": 4}, "m3": {}}, ""),
        (pd.Series({"m7": 30, "m2": 4}), "age"),
        (frame.set_index("node").age, ""),
        (frame, ""),
        (frame.set_index("node").rename_axis(None), ""),
        (frame.rename(columns={"node": "member"}), ""),
        (frame.rename(columns={"node": "ID"}), ""),
        (pl.DataFrame(rows), ""),
        (nc.Result(rows), ""),
    ]:
        assert of_nodes(graph.annotate(values, prefix)) == {"m7": {"age": 30}, "m2": {"age": 4}}
    assert of_nodes(graph.annotate({"m1": "007"})) == {"m1": {"value": "007"}}


def test_some_rows_of_a_result(graph):
    labelled = graph.annotate({node: node.upper() for node in graph.nodes}, "label")
    ranks = nc.pagerank(labelled)
    for rows in ranks[3:6], ranks[3:6].to_pandas():
        found = saved(labelled.annotate(rows, "rank_"))
        assert nx.get_node_attributes(found, "rank_score") == ranks[3:6].to_dict()
        assert not nx.get_node_attributes(found, "rank_label")


def test_every_form_of_values_for_edges(graph):
    scores = nc.betweenness(graph, edges=True)
    top, frame = scores[:5], scores[:5].to_pandas()
    frame.to_csv("top.csv")
    wanted = {frozenset(edge): score for edge, score in scores.to_dict().items()}
    assert len(wanted) == 78 and of_edges(graph.annotate(scores), "score") == wanted
    for values, prefix in [
        (top, ""),
        (frame, ""),
        ("top.csv", ""),
        (frame.set_index(["source", "target"]).score, ""),
        (top.to_dict(), "score"),
        ({edge[::-1]: {"score": score} for edge, score in top.to_dict().items()}, ""),
    ]:
        found = of_edges(graph.annotate(values, prefix), "score")
        assert found == dict(list(wanted.items())[:5])
    both = graph.annotate(scores).annotate({"m0": 1}).annotate("top.csv", "top_")
    assert of_edges(both, "score") == wanted and len(of_edges(both, "top_score")) == 5


@pytest.mark.parametrize("parsed", [False, True])
def test_sides_that_share_names(parsed):
    graph = nc.from_edges([1, 1, 2, 2], [1, 2, 1, 3], bipartite=True)
    graph = nc.parse("1 1\n1 2\n2 1\n2 3\n", bipartite=True) if parsed else graph
    ranks, flows = nc.pagerank(graph), nc.betweenness(graph, edges=True)
    wanted = of_nodes(graph.annotate(ranks))
    for values, key in (ranks[:], ""), (ranks.to_pandas(), ""), (ranks.to_dict(), "score"):
        assert of_nodes(graph.annotate(values, key)) == wanted
    wanted = of_edges(graph.annotate(flows), "score")
    for values, key in (flows[:], ""), (flows.to_pandas(), ""), (flows.to_dict(), "score"):
        assert of_edges(graph.annotate(values, key), "score") == wanted
    assert of_edges(graph.annotate({(1, 2): 5}), "value") == {frozenset(["left:1", "right:2"]): 5}


def test_pairs_that_are_nodes():
    grid = nc.from_networkx(nx.grid_2d_graph(2, 2))
    assert grid.annotate({(0, 1): 5}).attribute("value", (0, 1)) == ["5"]
    edges = grid.annotate({((0, 0), (0, 1)): 5}).edge_attributes()
    assert edges.to_dict()[(0, 0), (0, 1)] == 5


def test_values_that_are_refused(graph):
    for values, message in [
        ({"nobody": 1}, "no node .nobody"),
        ({("m0", "m33"): 1}, "no edge"),
        ({("m0", "m1"): 1, ("m1", "m0"): 2}, "two rows"),
        ({"m0": {"a": 1}, "m1": 2}, "only some values"),
        (nc.Result({"x": [1.0]}), 'needs "node"'),
    ]:
        with pytest.raises(nc.Error, match=message):
            graph.annotate(values)
    with pytest.raises(TypeError, match="not ndarray"):
        graph.annotate(np.arange(34))
    with pytest.raises(nc.ArgumentError, match="in the index or in 'film'"):
        nc.from_edges([0, 1], [1, 2]).annotate(pd.DataFrame({"film": [2, 1], "year": [7, 8]}))
