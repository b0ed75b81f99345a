"""Python objects as graphs."""

import gc
import threading
import traceback
import weakref
from pathlib import Path

import netcentral as nc
import networkx as nx
import pytest

confined = pytest.mark.filterwarnings("ignore:the crawl may not have left one community")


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
    with pytest.warns(nc.Notice, match="one community.*`start`"):
        found = nc.top_degree(backend, 2, budget=70, start="Cosette")
    assert found.to_dict() == {"Valjean": 36, "Gavroche": 22}
    assert 0 < backend.calls <= found.requests <= 70
    assert backend.threads == {threading.get_ident()}
    with pytest.raises(nc.UnsupportedError, match="`nodes`"):
        nc.pagerank(backend)


@confined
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


class Fork:
    node_count = 3

    def __init__(self, wrap=float):
        self.wrap = wrap

    def neighbors(self, node):
        weights = {1: 1, 2: 99} if node == 0 else {0: 1 if node == 1 else 99}
        return {other: self.wrap(weight) for other, weight in weights.items()}


@pytest.mark.parametrize("wrap", [float, lambda weight: {"weight": weight}])
def test_undeclared_weights_get_one_notice(wrap):
    backend = Fork(wrap)
    backend.degree = lambda node: 1 if node else 2
    with pytest.warns(nc.Notice, match="`weighted = True`") as caught:
        scores = nc.pagerank(backend).to_dict()
    assert len(caught) == 1 and scores[1] == pytest.approx(scores[2])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("weighted", [False, True])
def test_declared_weights_get_none(weighted):
    backend = Fork()
    backend.weighted = weighted
    scores = nc.pagerank(backend).to_dict()
    assert (scores[2] > 5 * scores[1]) == weighted


def test_in_links_without_directed_get_a_notice(novel):
    backend = Bare(novel)
    backend.in_neighbors = backend.neighbors
    with pytest.warns(nc.Notice, match="`directed = True`"):
        nc.from_backend(backend)


@confined
def test_neighbors_alone_are_enough(novel):
    backend = Bare(novel)
    backend.degree = None
    found = nc.top_degree(backend, 2, budget=70, start="Cosette")
    assert found.to_dict() == {"Valjean": 36, "Gavroche": 22}
    assert backend.calls <= found.requests <= 70


def test_an_in_degree_alone_leaves_out_degrees_to_the_lists():
    graph = nx.DiGraph([(0, 1), (0, 2), (0, 3), (1, 3), (2, 3)])
    backend = Listed(graph)
    backend.directed, backend.degree, backend.in_degree = True, None, graph.in_degree
    assert nc.top_degree(backend, 1, budget=50).to_dict() == {3: 3}
    assert nc.top_degree(backend, 1, budget=50, degree="out", method="walk").to_dict() == {0: 3}


@confined
def test_suggest_takes_the_start_that_it_asks_for(novel):
    with pytest.raises(nc.UnsupportedError, match="`start`"):
        nc.suggest(Bare(novel), 1, budget=70)
    assert list(nc.suggest(Bare(novel), 1, budget=70, start="Cosette").node) == ["Valjean"]


def test_classifying_reads_each_list_once():
    backend = Listed(nx.karate_club_graph())
    nc.classify(backend, {0: "a", 33: "b"})
    assert backend.calls == 34
