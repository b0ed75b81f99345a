"""The jobs whose input is an array: nearest neighbours, and tail estimators."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from inputs import DATA, Array, Input
from job import Check, Entry, Job, Peer

K, CHECKED_POINTS = 10, 1000
XI = 0.5


@dataclass(frozen=True)
class Points(Input):
    rows: int = 200_000
    columns: int = 128

    def path(self) -> Path:
        return self.cached("points.f32", lambda path: self._make().astype(np.float32).tofile(path))

    def features(self) -> Array:
        return np.fromfile(self.path(), np.float32).reshape(-1, self.columns)

    def _make(self) -> Array:
        if self.file:
            return np.loadtxt(DATA / self.file, delimiter=",")[:, 1:]
        random, shape = np.random.default_rng(1), (self.rows, self.columns)
        if self.name == "cube":
            return random.random(shape)
        if self.name == "gaussian":
            return random.normal(size=shape)
        # Like embeddings: overlapping clusters on a curved surface of 16 dimensions, and noise.
        hidden = random.normal(size=(100, 16))[random.integers(100, size=self.rows)]
        hidden += 0.7 * random.normal(size=hidden.shape)
        surface = np.tanh(hidden @ random.normal(size=(16, self.columns)) / 4)
        return np.asarray(surface + 0.05 * random.normal(size=shape))


def with_pynndescent(points: Points) -> Entry:
    from pynndescent import NNDescent

    features = points.features()
    return Entry(
        lambda width: NNDescent(features, n_neighbors=width, random_state=1).neighbor_graph[0],
        [K + 1, 13, 15, 18, 22, 27, 33, 40, 50, 60],
        lambda lists: lists[:, 1 : K + 1],
    )


def compile_pynndescent() -> Any:
    from pynndescent import NNDescent

    return NNDescent(np.random.default_rng(1).random((2000, 8), np.float32)).neighbor_graph


def with_scikit_learn(points: Points) -> Entry:
    from sklearn.neighbors import kneighbors_graph

    features = points.features()
    return Entry(
        lambda _: kneighbors_graph(features, K), answer=lambda graph: graph.indices.reshape(-1, K)
    )


class Neighbours(Job):
    name, title, lead = "knn", "Nearest-neighbour graph, k = 10", 1
    inputs = (Points("usps", file="usps/usps.csv.gz", columns=256), Points("embedding"))
    extra_inputs = (
        Points("cube", columns=3),
        Points("gaussian", columns=32),
        Points("tiny", rows=2000),
    )
    peers = (
        Peer("pynndescent", "pynndescent", with_pynndescent, warm_up=compile_pynndescent),
        Peer("scikit-learn", "sklearn.neighbors joblib", with_scikit_learn),
    )

    def arguments(self, data: Points, scratch: Path) -> list[object]:
        return ["knn", data.path(), f"columns={data.columns}", f"k={K}", "directed=true", "seed=1"]

    def sample(self, features: Array) -> Array:
        return np.random.default_rng(2).choice(len(features), CHECKED_POINTS, replace=False)

    def reference(self, data: Points) -> Array:
        """The distance from each sampled point to its k-th neighbour."""

        def search() -> Array:
            features = data.features().astype(float)
            norms = (features**2).sum(1)
            squares = (
                norms - 2 * (features @ features[v]) + norms[v] for v in self.sample(features)
            )
            return np.sqrt([np.partition(row, K)[K] for row in squares])

        return data.cached_array("radii", search)

    def prepare(self, data: Points) -> None:
        self.reference(data)

    def answer(self, data: Points, path: Path, facts: dict[str, float]) -> Any:
        return np.fromfile(path, np.uint32).reshape(-1, K)

    def judge(self, data: Points, answer: Any, ours: float | None) -> Check:
        """A peer must come within the sample's noise of our recall, and 0.99 counts as exact."""
        features = data.features()
        rows = self.sample(features)
        distances = np.linalg.norm(features[answer[rows]] - features[rows, None], axis=2)
        near = distances <= self.reference(data)[:, None] * (1 + 1e-5)
        recall = float(np.mean(near & (answer[rows] != rows[:, None])))
        needed = 0.95 if ours is None else min(ours - 0.003, 0.99)
        return Check(f"recall {recall:.3f}", recall >= needed, recall)


@dataclass(frozen=True)
class Degrees(Input):
    """Whole numbers with a Pareto tail of a known index."""

    count: int = 100_000

    def path(self) -> Path:
        def write(path: Path) -> None:
            np.round(5 * np.random.default_rng(1).random(self.count) ** -XI).tofile(path)

        return self.cached("degrees.f64", write)


def with_tailestim(degrees: Degrees) -> Entry:
    """The noise that it needs on whole numbers is added beforehand."""
    from tailestim import HillEstimator, KernelTypeEstimator, MomentsEstimator

    values = np.fromfile(degrees.path())
    values += np.random.default_rng(1).uniform(-0.5, 0.5, len(values))

    def estimate(kind: Any) -> float:
        estimator = kind(base_seed=1)
        estimator.fit(values)
        return float(estimator.get_result().xi_star_)

    kinds = HillEstimator, MomentsEstimator, KernelTypeEstimator
    return Entry(lambda _: [estimate(kind) for kind in kinds])


class Tail(Job):
    name, title, lead = "tail", "Three tail estimators, 500 resamples", 50
    inputs = (Degrees("pareto"),)
    extra_inputs = (Degrees("pareto-1M", count=1_000_000), Degrees("tiny", count=2000))
    peers = (Peer("tailestim", "tailestim", with_tailestim),)

    def arguments(self, data: Degrees, scratch: Path) -> list[object]:
        return ["tail", data.path(), "resamples=500", "seed=1"]

    def answer(self, data: Degrees, path: Path, facts: dict[str, float]) -> Any:
        return np.fromfile(path)

    def judge(self, data: Degrees, answer: Any, ours: float | None) -> Check:
        close = len(answer) == 3 and all(abs(xi - XI) < 0.1 for xi in answer)
        return Check(f"ξ = {', '.join(f'{xi:.3f}' for xi in answer)} for {XI}", close)
