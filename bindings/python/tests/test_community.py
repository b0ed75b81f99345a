"""Communities, subgraphs, degrees, and rankings of edges."""

import netcentral as nc
import netcentral.plot
import networkx as nx
import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="module")
def novel():
    return nx.les_miserables_graph()


def pairs(graph):
    return {frozenset((u, v)) for u in graph.nodes for v in graph.neighbors(u).node}


def test_a_community_has_the_conductance_that_networkx_gives(novel):
    found = nc.community(novel, ["Myriel", "Napoleon"])
    assert found.node[:2].tolist() == ["Myriel", "Napoleon"] and len(found) == 10
    assert found.conductance == pytest.approx(nx.conductance(novel, found.node, weight="weight"))
    assert len(nc.community(novel, found[:3], max_size=5)) <= 5
    with pytest.warns(nc.Notice, match="skipped"):
        assert nc.community(novel, ["Myriel", "nobody"], skip_unknown=True).node[0] == "Myriel"
    with pytest.raises(nc.ArgumentError, match="seed"):
        nc.community(novel, [])


def test_a_graph_of_python_objects():
    class Caves:
        """An endless row of cliques."""

        def neighbors(self, node):
            cave, place = node
            doors = {0: [(cave - 1, 5)], 5: [(cave + 1, 0)]}.get(place, [])
            return [(cave, other) for other in range(6) if other != place] + doors

    graph = nc.from_backend(Caves())
    found = nc.community(graph, (7, 2), max_size=8, budget=30)
    assert sorted(found.node) == [(7, place) for place in range(6)]
    assert found.conductance == 2 / 32 and found.requests <= 30
    part = nc.subgraph(graph, found)
    assert sorted(part.nodes) == sorted(found.node) and part.degrees().tolist() == [5] * 6


def test_a_subgraph_takes_whatever_lists_nodes(novel, tmp_path):
    graph = nc.as_graph(novel)
    top = nc.pagerank(graph)[:8]
    (tmp_path / "top.txt").write_text("\n".join(top.node))
    wanted = {frozenset(edge) for edge in novel.subgraph(top.node).edges}
    for nodes in top, top.node, set(top.node), top.to_pandas(), top.to_dict(), tmp_path / "top.txt":
        part = nc.subgraph(graph, nodes)
        assert set(part.nodes) == set(top.node) and pairs(part) == wanted
    assert part.neighbors("Valjean").to_dict()["Cosette"] == novel["Valjean"]["Cosette"]["weight"]
    assert set(nc.subgraph(part, top[2:5]).nodes) == set(top[2:5].node)
    flow = nc.betweenness(graph, edges=True)
    kept = nc.subgraph(graph.annotate(flow), top).edge_attributes().to_dict()
    assert len(kept) == len(wanted) and kept.items() <= flow.to_dict().items()
    assert len(nc.subgraph(graph, top[:0]).nodes) == 0
    with pytest.raises(nc.ArgumentError, match="nodes"):
        nc.subgraph(graph)


def test_a_subgraph_keeps_sides_and_attributes():
    graph = nc.from_edges([(1, 1), (1, 2), (2, 1), (3, 3)], bipartite=True)
    scores = nc.pagerank(graph)
    part = nc.subgraph(graph.annotate(scores), scores[scores.node < 3])
    assert part.bipartite and part.neighbors("left:1").side.tolist() == ["right", "right"]
    assert part.nodes.tolist() == [1, 2, 1, 2] and part.degrees().tolist() == [2, 1, 2, 1]
    assert float(part.attribute("score", ["right:1"])[0]) == pytest.approx(scores.score.max())
    assert nc.subgraph(graph, where={"side": "right"}).nodes.tolist() == [1, 2, 3]


def test_degrees_follow_the_nodes():
    arcs = nx.relabel_nodes(nx.gnm_random_graph(40, 120, seed=1, directed=True), "n{}".format)
    graph = nc.as_graph(arcs)
    assert graph.degrees().tolist() == [arcs.out_degree(node) for node in graph.nodes]
    assert graph.degrees("in").tolist() == [arcs.in_degree(node) for node in graph.nodes]
    with pytest.raises(nc.ArgumentError, match="direction"):
        graph.degrees("both")


def test_edges_are_removed_in_any_form(novel):
    graph = nc.as_graph(novel)
    top = nc.betweenness(graph, edges=True)[:40]
    ranked = list(top.to_dict())
    left = nx.restricted_view(novel, [], ranked)
    frame = top.to_pandas()
    forms = top, ranked, iter(ranked), np.array(ranked), dict(reversed(top.to_dict().items()))
    forms += frame, frame[::-1], frame[["source", "target"]], nc.Result(dict(frame))
    first = nc.vulnerability(graph, top, name="flow")
    assert first.largest_component[-1] == max(map(len, nx.connected_components(left)))
    assert first.mean_inverse_distance[-1] == pytest.approx(nx.global_efficiency(left))
    assert first.share_removed[-1] == 40 / novel.number_of_edges()
    for ranking in forms:
        assert list(nc.vulnerability(graph, ranking, name="flow")) == list(first)
    assert list(nc.vulnerability(novel, top, name="flow")) == list(first)
    assert nc.plot.vulnerability(first).get_xlabel() == "edges removed"


def test_pairs_may_be_nodes_and_names_may_be_on_both_sides():
    grid = nx.grid_2d_graph(2, 2)
    assert nc.vulnerability(grid, [(0, 0), (1, 1)]).largest_component.tolist() == [4, 3, 1]
    assert nc.vulnerability(grid, list(grid.edges)[:2]).largest_component.tolist() == [4, 4, 3]
    log = nc.from_edges([(1, 1), (1, 2), (2, 1)], bipartite=True)
    flow = nc.betweenness(log, edges=True)
    for ranking in (
        flow[:1],
        flow.to_pandas()[:1],
        [(1, 1)],
        pd.DataFrame({"source": [1], "target": [1]}),
    ):
        assert nc.vulnerability(log, ranking).largest_component.tolist() == [4, 2]
