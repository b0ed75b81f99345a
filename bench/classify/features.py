"""Classification with features, on seven graphs: accuracy and calibration, and with --peers the
accuracy and time of graph neural networks in the same run."""

import argparse
import gzip
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import library
import numpy as np
from calibration import COVERAGE, HEADINGS, Pool, show
from library import DATA, Array, Classifier, Result
from scipy import sparse

FOLDER = DATA / "corpus/features"
NAMES = [
    *("cora", "citeseer", "facebook-pages", "wisconsin"),
    *("chameleon-filtered", "actor", "minesweeper"),
]


@dataclass
class Split:
    train: Array
    val: Array
    test: Array


@dataclass
class Dataset:
    matrix: Any
    features: Any
    truth: Array
    splits: list[Split]


def read_rows(name: str, file: str) -> Array:
    with gzip.open(FOLDER / name / file, "rt") as lines:
        return np.array([row for row in map(str.split, lines) if row[0].isdigit()])


def draw_split(truth: Array, seed: int) -> Split:
    """20 labels of each class, and 500 more for the peers to stop by."""
    random = np.random.default_rng(seed)
    members = (np.flatnonzero(truth == name) for name in range(truth.max() + 1))
    train = np.concatenate([random.choice(nodes, 20, replace=False) for nodes in members])
    rest = random.permutation(np.setdiff1d(np.flatnonzero(truth >= 0), train))
    return Split(train, rest[:500], rest[500:])


def load(name: str, numbers: range) -> Dataset:
    """With the published splits of those numbers, as far as there are any, or else with draws."""
    features = sparse.csr_matrix(sparse.load_npz(FOLDER / name / "features.npz"))
    count = features.shape[0]
    ends = read_rows(name, "edges.tsv.gz").astype(int).T
    matrix = sparse.csr_matrix((np.ones(len(ends[0])), tuple(ends)), (count, count))
    labels, truth = read_rows(name, "labels.tsv.gz"), np.full(count, -1)
    truth[labels[:, 0].astype(int)] = np.unique(labels[:, 1], return_inverse=True)[1]
    splits = []
    if (FOLDER / name / "splits.tsv.gz").exists():
        number, node, part = read_rows(name, "splits.tsv.gz").T
        splits = [
            Split(
                *(node[(number == str(i)) & (part == p)].astype(int) for p in Split.__annotations__)
            )
            for i in numbers
            if str(i) in number
        ]
    splits = splits or [draw_split(truth, seed) for seed in numbers]
    return Dataset(matrix.maximum(matrix.T), features, truth, splits)


def ours(data: Dataset, split: Split, settings: str = "") -> Result:
    """From SciPy's matrices to the answer, with the training labels alone."""
    graph = library.from_matrix(data.matrix)
    classifier = Classifier(graph, settings).set_features(library.features(graph, data.features))
    return classifier.add(split.train, data.truth[split.train]).classify()


def race(data: Dataset, method: Callable[[Dataset, Split], Array]) -> list[float]:
    """The mean accuracy and seconds."""
    figures = []
    for split in data.splits:
        start = time.perf_counter()
        classes = method(data, split)
        seconds = time.perf_counter() - start
        figures.append((100 * np.mean(classes[split.test] == data.truth[split.test]), seconds))
    return list(np.mean(figures, axis=0))


def compare(sets: dict[str, Dataset]) -> None:
    import networks

    def our_classes(data: Dataset, split: Split) -> Array:
        return np.char.add("0", ours(data, split).texts("class")).astype(int)

    def peer(layer: str, data: Dataset, split: Split) -> Array:
        return networks.classify(
            layer, data.matrix, data.features, data.truth, split.train, split.val
        )

    methods = {"ours": our_classes} | {layer: partial(peer, layer) for layer in networks.LAYERS}
    smallest = min(sets.values(), key=lambda data: len(data.truth))
    for method in methods.values():
        race(smallest, method)  # so that no first call is timed
    headings = [f"{name} {unit}" for name in methods for unit in ("%", "s")]
    print(
        f"\n{'':20}", *(f"{x:>11}" for x in [*headings, *(f"{n} / ours" for n in networks.LAYERS)])
    )
    table = []
    for name, data in sets.items():
        row = np.ravel([race(data, method) for method in methods.values()])
        table.append([*row, *(row[3::2] / row[1])])
        show(name, table[-1])
    ratios = np.exp(np.log(np.array(table)[:, 6:]).mean(axis=0))
    show("mean (geometric)", [*np.mean(table, axis=0)[:6], *ratios])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--splits", type=int, default=3)
    parser.add_argument("--first-split", type=int, default=0)
    parser.add_argument("--peers", action="store_true", help="needs networks.txt installed")
    flags = parser.parse_args()
    library.set_threads(os.cpu_count() or 1)
    numbers = range(flags.first_split, flags.first_split + flags.splits)
    sets = {name: load(name, numbers) for name in NAMES}

    print(f"{'':20}", *(f"{heading:>11}" for heading in HEADINGS))
    table = []
    for name, data in sets.items():
        pool = Pool()
        for split in data.splits:
            pool.add(ours(data, split, f"coverage={COVERAGE}"), data.truth, split.test)
        table.append(pool.figures())
        show(name, table[-1])
    show("mean", np.mean(table, axis=0))
    if flags.peers:
        compare(sets)


if __name__ == "__main__":
    main()
