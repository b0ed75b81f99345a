"""PageRank, global and personalized, and exact current-flow betweenness."""

import heapq
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
from holders import for_igraph, for_networkit
from inputs import CNR, MEDIUM, SLASHDOT, Array, Graph, read_nodes
from job import CONDA, Check, Entry, Job, Peer
from scipy import sparse

DAMPING = 0.85
ERROR = 1e-9  # the sum over all nodes; near that of igraph, which cannot be set
TOLERANCES = [ERROR * 2**i for i in range(5, -11, -1)]
TOP, SEEDS, PRECISION = 100, 16, 0.95


def plain_pagerank(graph: Graph, restarts: Array, error: float) -> Array:
    """By power iteration, for each column of restart probabilities."""
    shares = sparse.diags(DAMPING / np.maximum(graph.degrees(), 1))
    step = (shares @ graph.matrix()).T.tocsr()
    scores, change = restarts, 2.0
    while change * DAMPING / (1 - DAMPING) > error:
        moved = step @ scores
        moved += restarts * (1 - moved.sum(0))
        scores, change = moved, np.abs(moved - scores).sum(0).max()
    return scores


def global_with_networkit(graph: Graph) -> Entry:
    from networkit import centrality

    held = for_networkit(graph.counts()[0], graph.ends(), graph.directed)

    def run(tolerance: float) -> Any:
        sinks = centrality.SinkHandling.DistributeSinks
        solver = centrality.PageRank(held, DAMPING, tolerance, distributeSinks=sinks)
        solver.norm = centrality.Norm.L1_NORM
        return solver.run()

    return Entry(run, TOLERANCES, lambda solver: solver.scores())


def global_with_graphblas(graph: Graph) -> Entry:
    """The power iteration of LAGraph, on a transpose that is ready."""
    import graphblas as gb

    inward = gb.io.from_scipy_sparse(graph.matrix(bool).T.tocsr())
    nodes = inward.nrows
    shares = gb.Vector.from_dense(DAMPING / np.maximum(graph.degrees(), 1))

    def run(tolerance: float) -> Any:
        scores, change = gb.Vector.from_scalar(1 / nodes, nodes), 2.0
        while change > tolerance:
            moved = gb.Vector.from_scalar(0.0, nodes)
            sent = scores.ewise_mult(shares).new()
            moved(gb.binary.plus) << inward.mxv(sent, gb.semiring.plus_second["FP64"])
            moved << moved.apply(gb.binary.plus, right=(1 - moved.reduce().new().value) / nodes)
            scores << scores.ewise_mult(moved, gb.binary.minus)
            scores << scores.apply(gb.unary.abs)
            scores, change = moved, scores.reduce().new().value
        return scores

    return Entry(run, TOLERANCES, lambda scores: scores.to_dense())


def global_with_graph_tool(graph: Graph) -> Entry:
    import graph_tool
    from graph_tool.centrality import pagerank

    held = graph_tool.Graph(graph.counts()[0], directed=graph.directed)
    held.add_edge_list(np.column_stack(graph.ends()))
    held.shrink_to_fit()
    return Entry(
        lambda tolerance: pagerank(held, DAMPING, epsilon=tolerance),
        TOLERANCES,
        lambda scores: np.array(scores.a),
    )


def global_with_igraph(graph: Graph) -> Entry:
    held = for_igraph(graph)
    return Entry(lambda _: held.pagerank(damping=DAMPING))


class PageRank(Job):
    name, title, lead = "pagerank", "Global PageRank", 2
    scales = per_edge = True
    peers = (
        Peer("python-graphblas", "graphblas graphblas.io", global_with_graphblas),
        Peer("NetworKit", "networkit", global_with_networkit),
        Peer("igraph", "igraph", global_with_igraph),
        Peer(
            "graph-tool",
            "graph_tool.centrality",
            global_with_graph_tool,
            python=CONDA / "bin/python",
        ),
    )

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        return ["pagerank", data.store(), "sorted=false", f"tolerance={ERROR}"]

    def settings(self, data: Graph) -> list[str]:
        return [] if data.large else [f"tolerance={bound:.2g}" for bound in TOLERANCES[:6]]

    def reference(self, data: Graph) -> Array:
        nodes = data.counts()[0]
        uniform = np.full(nodes, 1 / nodes)
        return data.cached_array("pagerank", lambda: plain_pagerank(data, uniform, ERROR / 1000))

    def prepare(self, data: Graph) -> None:
        if not data.large:
            self.reference(data)

    def answer(self, data: Graph, path: Path, facts: dict[str, float]) -> Any:
        return facts if data.large else np.fromfile(path)

    def judge(self, data: Graph, answer: Any, ours: float | None) -> Check:
        if isinstance(answer, dict):
            bound = answer["residual"]
            return Check(f"error below {bound:.1e}, by its own account", bound <= ERROR)
        error = float(np.abs(answer - self.reference(data)).sum())
        return Check(f"error {error:.1e}", error <= ERROR)


def seeds_of(graph: Graph) -> list[int]:
    return [int(seed) for seed in read_nodes(graph.starts(SEEDS))]


def top_of(scores: Any) -> Array:
    return np.argpartition(scores, -TOP)[-TOP:].copy()


def top_with_networkit(graph: Graph) -> Entry:
    """Its push gives no score to a node without out-links, so those get a link to a spare node."""
    from networkit.scd import ApproximatePageRank

    nodes, (sources, targets), seeds = graph.counts()[0], graph.ends(), seeds_of(graph)
    sinks = np.flatnonzero(graph.degrees() == 0)
    ends = np.append(sources, sinks), np.append(targets, np.full(len(sinks), nodes))
    held = for_networkit(nodes + 1, ends, graph.directed)
    lazy = (1 - DAMPING) / (1 + DAMPING)

    def run(epsilon: float) -> Any:
        pushes = (ApproximatePageRank(held, lazy, epsilon).run(seed) for seed in seeds)
        return [heapq.nlargest(TOP, pairs, key=itemgetter(1)) for pairs in pushes]

    def nodes_of(lists: Any) -> Any:
        return [[node for node, score in pairs if score > 0] for pairs in lists]

    return Entry(run, [1e-4 / 1.5**i for i in range(30)], nodes_of, SEEDS)


def top_with_scikit_network(graph: Graph) -> Entry:
    """Its solver RH sums the series; the default one treats sinks in another way."""
    from sknetwork.ranking import PageRank as Solver

    matrix, seeds = graph.matrix(), seeds_of(graph)

    def run(steps: int) -> Any:
        solver = Solver(DAMPING, "RH", steps)
        return [top_of(solver.fit_predict(matrix, {seed: 1})) for seed in seeds]

    return Entry(run, [2, 3, 4, 5, 6, 8, 10, 12, 15, 19, 24, 30, 40, 60], units=SEEDS)


def top_with_igraph(graph: Graph) -> Entry:
    """It solves exactly, in much the same time for any seed, so one will do."""
    held, seed = for_igraph(graph), seeds_of(graph)[0]
    return Entry(lambda _: [top_of(held.personalized_pagerank(None, True, DAMPING, None, seed))])


class Personalized(Job):
    name, title, lead = "personalized", "Top-100 personalized PageRank, per seed", 3
    inputs = (SLASHDOT, CNR, MEDIUM)
    peers = (
        Peer("NetworKit", "networkit", top_with_networkit),
        Peer("igraph", "igraph", top_with_igraph),
        Peer("scikit-network", "sknetwork", top_with_scikit_network, most_edges=5e6),
    )

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        return ["personalized", data.store(), f"nodes={data.starts(SEEDS)}", "seed=1"]

    def settings(self, data: Graph) -> list[str]:
        return [f"errors={count}" for count in (40, 32, 25, 20, 16, 13, 10, 8, 6, 5, 4, 3, 2)]

    def reference(self, data: Graph) -> Array:
        """Whether each node is in each seed's top, or tied with its last."""

        def solve() -> Array:
            restarts = np.zeros((data.counts()[0], SEEDS))
            restarts[seeds_of(data), range(SEEDS)] = 1
            scores = plain_pagerank(data, restarts, 1e-9)
            return np.asarray(scores >= np.partition(scores, -TOP, axis=0)[-TOP] * (1 - 1e-6))

        return data.cached_array(f"tops-{SEEDS}", solve)

    def prepare(self, data: Graph) -> None:
        self.reference(data)

    def answer(self, data: Graph, path: Path, facts: dict[str, float]) -> Any:
        return [top[top >= 0] for top in read_nodes(path).reshape(SEEDS, TOP)]

    def judge(self, data: Graph, answer: Any, ours: float | None) -> Check:
        right = self.reference(data)
        found = sum(right[list(set(top)), s].sum() for s, top in enumerate(answer))
        precision = found / (TOP * len(answer))
        return Check(f"precision {precision:.3f}", bool(precision >= PRECISION))


def flow_with_networkx(graph: Graph) -> Entry:
    import networkx

    held = networkx.from_scipy_sparse_array(graph.matrix())
    n = len(held)
    return Entry(
        lambda _: networkx.current_flow_betweenness_centrality(held),
        # It leaves out the ends of each pair.
        answer=lambda scores: np.array([scores[v] for v in range(n)]) * 2 * (n - 2) / n + 2 / n,
    )


class SmallWorld(Graph):
    """A kind of its own, so that its "tiny" has a folder of its own in the cache."""


class Betweenness(Job):
    name, title, lead = "betweenness", "Exact current-flow betweenness", 5
    inputs = (
        SmallWorld("small-world", 6000, recipe="ws --nodes 1000 --mean-degree 12 --rewire 0.15"),
    )
    extra_inputs = (SmallWorld("tiny", 600, recipe="ws --nodes 100 --mean-degree 12"),)
    peers = (Peer("NetworkX", "networkx scipy.linalg", flow_with_networkx),)

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        return ["betweenness", data.store(), "method=exact", "alpha=1"]

    def reference(self, data: Graph) -> Array:
        def solve() -> Array:
            voltages = np.linalg.pinv(np.diag(data.degrees()) - data.matrix().toarray(), 1e-10)
            (sources, targets), n = data.ends(), len(voltages)
            differences = np.sort(voltages[sources] - voltages[targets], axis=1)
            edges = differences @ (2 * np.arange(n) - n + 1) * 2 / (n * (n - 1))
            return np.asarray(np.bincount(sources, edges, n) + np.bincount(targets, edges, n))

        return data.cached_array("betweenness", solve)

    def prepare(self, data: Graph) -> None:
        self.reference(data)

    def answer(self, data: Graph, path: Path, facts: dict[str, float]) -> Any:
        return np.fromfile(path)

    def judge(self, data: Graph, answer: Any, ours: float | None) -> Check:
        error = float(np.abs(answer / self.reference(data) - 1).max())
        return Check(f"relative error {error:.1e}", error <= 1e-6)
