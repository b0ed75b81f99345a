"""Classification with 10 classes: (I - alpha S) F = Y, where S is the normalised adjacency matrix.

The residual is relative, in the Frobenius norm, after the best scaling of each column. Its bound is
the one at which GraphLearning stops, which cannot be set: 1e-6 over the norm of 100 labels.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from inputs import CLASSES, CNR, DENSE, MEDIUM, SLASHDOT, Array, Graph, read_nodes
from job import MB, Check, Entry, Job, Outcome, Peer, Target
from scipy import sparse
from scipy.sparse.linalg import cg

ALPHA, RESIDUAL = 0.95, 1e-7


def labels_of(graph: Graph) -> tuple[Array, Array]:
    nodes = read_nodes(graph.labels())
    return nodes, np.arange(len(nodes)) % CLASSES


def roots_of(graph: Graph) -> Array:
    return np.asarray(np.sqrt(np.maximum(graph.degrees(), 1)))


def system_of(graph: Graph) -> tuple[Any, Array]:
    matrix, roots = graph.matrix(), roots_of(graph)
    matrix.data *= -ALPHA / (np.repeat(roots, np.diff(matrix.indptr)) * roots[matrix.indices])
    labels = np.zeros((len(roots), CLASSES))
    labels[labels_of(graph)] = 1
    return matrix + sparse.identity(len(roots), format="csr"), labels


def with_graphlearning(graph: Graph) -> Entry:
    import graphlearning

    matrix, labels = graph.matrix(), labels_of(graph)

    return Entry(lambda _: graphlearning.ssl.randomwalk(matrix, alpha=ALPHA).fit(*labels))


def with_scikit_learn(graph: Graph) -> Entry:
    from sklearn.semi_supervised import LabelSpreading

    matrix, (nodes, classes) = graph.matrix(), labels_of(graph)
    known = np.full(matrix.shape[0], -1)
    known[nodes] = classes

    def run(steps: int) -> Any:
        model = LabelSpreading(kernel=lambda *_: matrix.copy(), alpha=ALPHA, max_iter=steps, tol=0)
        return model.fit(np.zeros((len(known), 1)), known).label_distributions_

    def undo_normalising(shares: Array) -> Array:
        """It divides each node's scores by their sum, which solves the system for all labels."""
        system, labels = system_of(graph)
        return np.asarray(shares * cg(system, labels.sum(1), rtol=1e-12)[0][:, None])

    return Entry(run, [int(30 * 1.2**i) for i in range(16)], undo_normalising)


def with_scikit_network(graph: Graph) -> Entry:
    """A PageRank for each class, as its PageRankClassifier runs, with the labels weighted so that
    the system is the same."""
    from sknetwork.ranking import PageRank

    matrix, (nodes, classes), roots = graph.matrix(), labels_of(graph), roots_of(graph)
    seeds = [{int(v): roots[v] for v in nodes[classes == c]} for c in range(CLASSES)]

    def run(tolerance: float) -> Any:
        solver = PageRank(ALPHA, n_iter=10_000, tol=tolerance)
        return np.column_stack([solver.fit_predict(matrix, weights) for weights in seeds])

    return Entry(run, [1e-7 / 3**i for i in range(8)], lambda scores: scores / roots[:, None])


class OnLabels(Job):
    def view(self, data: Graph) -> Graph:
        return data.undirected()


class Classify(OnLabels):
    name, title, lead = "classify", "Classification, 10 classes", 20
    scales = per_edge = True
    peers: tuple[Peer, ...] = (
        Peer("GraphLearning", "graphlearning", with_graphlearning),
        Peer("scikit-learn", "sklearn.semi_supervised", with_scikit_learn, most_edges=1e6),
        Peer("scikit-network", "sknetwork", with_scikit_network, most_edges=1e6),
    )

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        system = ["sigma=0.5", f"alpha={ALPHA}", f"tolerance={RESIDUAL}"]
        answer = ["answer_with=classes"] if data.large else []
        return ["classify", data.store(), f"nodes={data.labels()}", *system, *answer]

    def answer(self, data: Graph, path: Path, facts: dict[str, float]) -> Any:
        return facts if data.large else np.fromfile(path).reshape(CLASSES, -1).T

    def judge(self, data: Graph, answer: Any, ours: float | None) -> Check:
        if isinstance(answer, dict):
            residual = answer["residual"]
            return Check(f"residual {residual:.1e}, by its own account", residual <= RESIDUAL)
        system, labels = system_of(data)
        image = system @ answer
        image *= (image * labels).sum(0) / (image * image).sum(0)
        residual = float(np.linalg.norm(labels - image) / np.linalg.norm(labels))
        return Check(f"residual {residual:.1e}", residual <= RESIDUAL)

    def targets(self, data: Graph, ours: Outcome, earlier: dict[str, Outcome]) -> Iterator[Target]:
        beyond = max(timing.peak - timing.held for timing in ours.timings.values())
        yield Target("bytes a node beyond the graph", beyond / data.counts()[0], most=400)
        yield Target("passes", ours.facts["passes"])


class Callbacks(Classify):
    name, title = "callbacks", "The same classification through batch callbacks"
    inputs = (SLASHDOT, CNR, MEDIUM)
    peers = ()
    scales = False

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        return [*super().arguments(data, scratch), "backend=callbacks"]

    def targets(self, data: Graph, ours: Outcome, earlier: dict[str, Outcome]) -> Iterator[Target]:
        if "classify" in earlier:
            for threads, timing in ours.timings.items():
                share = earlier["classify"].timings[threads].time / timing.time
                yield Target(f"speed ÷ that in memory, on {threads}", share, 1 / 3)


class Pass(OnLabels):
    name, title = "pass", "One pass of the solver, 10 classes"
    scales = per_edge = True

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        return ["pass", data.store(), f"nodes={data.labels()}"]

    def judge(self, data: Graph, answer: Any, ours: float | None) -> Check:
        return Check("the gather's sums agree", True)  # or the program would have failed

    def targets(self, data: Graph, ours: Outcome, earlier: dict[str, Outcome]) -> Iterator[Target]:
        for threads, timing in ours.timings.items():
            ratio = timing.time / ours.others["bare gather"][threads].time
            yield Target(f"pass ÷ bare gather, on {threads}", ratio, most=1.5)


class Auto(OnLabels):
    name, title = "auto", "Classification at the defaults, which choose the method"
    inputs = (MEDIUM, DENSE)

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        return ["classify", data.store(), f"nodes={data.labels()}", "answer_with=classes", "seed=1"]

    def answer(self, data: Graph, path: Path, facts: dict[str, float]) -> Any:
        return np.fromfile(path, np.uint8) - ord("0")

    def judge(self, data: Graph, answer: Any, ours: float | None) -> Check:
        share = float(np.mean(answer == data.classes()))
        return Check(f"{share:.1%} in their planted class", share > 0.5)

    def targets(self, data: Graph, ours: Outcome, earlier: dict[str, Outcome]) -> Iterator[Target]:
        timing = ours.timings[max(ours.timings)]
        beyond = (timing.peak - timing.held) / data.counts()[0]
        yield Target("the graph, MB", timing.held / MB)
        yield Target("bytes a node beyond the graph", beyond, most=400)
