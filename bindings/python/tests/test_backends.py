"""Python objects as graphs."""

import gc
import threading
import traceback
import weakref
from pathlib import Path

import netcentral as nc
import networkx as nx
import pytest


class Bare:
    def __init__(self, graph):
        self.graph, self.calls, self.threads = graph, 0, set()

    def ask(self, node, answer):
        self.calls += 1
        self.threads.add(threading.get_ident())
        return answer(node) if node in self.graph else None

    def degree(self, node):
        return self.ask(node, lambda node: len(self.graph[node]))

    def neighbors(self, node):
        return self.ask(node, self.graph.neighbors)


class Listed(Bare):
    def nodes(self):
        return iter(self.graph)


def test_two_methods_and_a_start_are_enough(novel):
    backend = Bare(novel)
    found = nc.top_degree(backend, 2, budget=70, start="Cosette")
    assert found.to_dict() == {"Valjean": 36, "Gavroche": 22}
    assert 0 < backend.calls <= found.requests <= 70
    assert backend.threads == {threading.get_ident()}
    with pytest.raises(nc.UnsupportedError, match="`nodes`"):
        nc.pagerank(backend)


def test_an_earlier_list_is_looked_up_first(novel):
    sampler = nc.Sampler(Bare(novel), start="Napoleon")
    sampler.track(["Nobody", "Gavroche", "Valjean"])
    changes = sampler.changes(sampler.top_degree(2, budget=6))
    assert changes.to_dict() == {"Valjean": "rose", "Gavroche": "stayed", "Nobody": "left"}


def test_tuples_as_nodes():
    grid = nx.grid_2d_graph(4, 4)
    path = nc.walk(Bare(grid), 50, start=(0, 0)).node.tolist()
    assert len(path) == 50 and nx.is_path(grid, [(0, 0), *path])


def test_random_nodes_follow_the_seed(novel):
    class Drawn(Bare):
        def random_node(self, rng):
            return rng.choice(list(self.graph))

    def steps(seed):
        return nc.walk(Drawn(novel), 20, kind="jumps", alpha=1e9, seed=seed).node.tolist()

    assert steps(1) == steps(1) != steps(2)
    assert nc.top_degree(Drawn(novel), 1, budget=40).node[0] == "Valjean"


def test_listed_nodes_open_every_job(novel):
    class Weighted(Listed):
        weighted = True

        def neighbors(self, node):
            return {other: data["weight"] for other, data in self.graph[node].items()}

    graph = nc.from_backend(Weighted(novel))
    for job in (nc.pagerank, nc.betweenness, nc.top_degree):
        assert job(graph).to_dict() == pytest.approx(job(novel).to_dict())
    Path("labels.csv").write_text("node,class\nMyriel,a\nGavroche,b\n")
    assert nc.classify(graph, "labels.csv").to_dict() == nc.classify(novel, "labels.csv").to_dict()
    graph.save("copy.csv")
    assert nc.top_degree("copy.csv", 1).node[0] == "Valjean"


def test_a_numbered_directed_graph_with_batches():
    graph = nx.DiGraph(nx.scale_free_graph(200, seed=1))
    sizes = []

    class Follows(Bare):
        directed, node_count, batch_size = True, 200, 50

        def in_degrees(self, nodes):
            sizes.append(len(nodes))
            return dict(graph.in_degree(nodes))

        def in_neighbors(self, node):
            return graph.predecessors(node)

    source = nc.from_backend(Follows(graph))
    assert nc.top_degree(source, 5, method="exact").to_dict() == nc.top_degree(graph, 5).to_dict()
    assert sizes == [50] * 4
    assert set(source.neighbors(0, "in").node) == set(graph.predecessors(0))


def test_a_node_that_is_gone_is_passed_over(novel):
    class Patchy(Listed):
        def ask(self, node, answer):
            return None if node == "Valjean" else answer(node)

    assert nc.top_degree(Patchy(novel), 1, method="exact").node[0] == "Gavroche"


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyError, StopIteration, KeyboardInterrupt])
@pytest.mark.parametrize("method", ["degree", "neighbors"])
def test_an_exception_comes_back_as_it_was_raised(novel, kind, method):
    error, backend = kind("mine"), Listed(novel)

    def fail(node):
        raise error

    setattr(backend, method, fail)
    sampler = nc.Sampler(backend, method="two-stage")
    with pytest.raises(kind) as caught:
        sampler.top_degree(3, 60)
    assert caught.value is error
    assert traceback.extract_tb(error.__traceback__)[-1].name == "fail"
    delattr(backend, method)
    assert sampler.top_degree(1, 200).node[0] == "Valjean"


@pytest.mark.parametrize(
    ("method", "answer", "message"),
    [
        ("degree", -1, "degree of '.*' is wrong"),
        ("degree", "3", "degree of '.*' is wrong"),
        ("neighbors", 5, "must give a collection"),
        ("neighbors", "Valjean", "must give a collection"),
        ("neighbors", ["Nobody"], "no node 'Nobody'"),
        ("neighbors", [[1]], "unhashable"),
    ],
)
def test_a_wrong_answer_is_named(novel, method, answer, message):
    backend = Listed(novel)
    setattr(backend, method, lambda node: answer)
    with pytest.raises(nc.BackendError, match=message):
        nc.top_degree(backend, 3, budget=60, method="two-stage")


def test_a_backend_may_call_the_library_but_not_its_own_sampler(novel):
    inner = nc.as_graph(novel)

    class Relay(Listed):
        def neighbors(self, node):
            return inner.neighbors(node).node

    backend = Relay(novel)
    assert nc.top_degree(backend, 1, budget=60).node[0] == "Valjean"
    sampler = nc.Sampler(backend, method="two-stage")
    backend.degree = lambda node: sampler.top_degree()
    with pytest.raises(RuntimeError, match="callback"):
        sampler.top_degree(1, 60)


def test_a_backend_lives_as_long_as_its_users_and_no_longer(novel):
    backend = Listed(novel)
    backend.own = nc.from_backend(backend)
    walker, watched = nc.Walker(backend.own), weakref.ref(backend)
    del backend
    gc.collect()
    assert len(walker.trace(10)) == 10
    del walker
    gc.collect()
    assert watched() is None
