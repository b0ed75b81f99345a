"""The labelled graphs, cut to their largest components, and seeded draws of labels."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import library
import numpy as np
from library import DATA, Array, Handle, Result
from scipy.sparse.csgraph import connected_components

# The edges, then the file or attribute that has the classes, then how to read that file.
FILES = {
    "cora": ("cora/edges.tsv", "cora/labels.tsv", ""),
    "citeseer": ("citeseer/edges.tsv", "citeseer/labels.tsv", ""),
    "pubmed": ("pubmed/edges.tsv.gz", "pubmed/labels.tsv", ""),
    "polblogs": ("polblogs.gml.gz", "value", ""),
    "lastfm": ("lastfm-asia/edges.csv", "lastfm-asia/target.csv", ""),
    "facebook": (
        "musae-facebook/facebook_edges.csv.gz",
        "musae-facebook/facebook_target.csv.gz",
        "class_column=page_type",
    ),
}


@dataclass
class Labelled:
    name: str
    matrix: Any
    graph: Handle
    truth: Array

    @property
    def sizes(self) -> Array:
        return np.bincount(self.truth)

    def draw(self, per_class: int, proportional: bool, seed: int) -> Array:
        """So many of each class, or as many in all but by class size and at least one of each."""
        random, sizes = np.random.default_rng([seed, per_class, proportional]), self.sizes
        shares = sizes / sizes.mean() if proportional else np.ones(len(sizes))
        counts = np.clip(np.round(per_class * shares).astype(int), 1, sizes // 2)
        members = (np.flatnonzero(self.truth == name) for name in range(len(sizes)))
        return np.concatenate(
            [random.choice(m, n, replace=False) for m, n in zip(members, counts, strict=True)]
        )

    def accuracy(self, classes: Array, given: Array) -> float:
        """In percent, on the nodes that were not given."""
        return float(100 * np.delete(classes == self.truth, given).mean())


def largest_component(name: str, graph: Handle, labels: Result) -> Labelled:
    with tempfile.TemporaryDirectory() as scratch:
        matrix = library.to_matrix(graph, Path(scratch))
    components = connected_components(matrix)[1]
    kept = components == np.bincount(components).argmax()
    names = labels.texts("class")[np.argsort(labels.nodes())]
    matrix = matrix[kept][:, kept]
    truth = np.unique(names[kept], return_inverse=True)[1]
    return Labelled(name, matrix, library.from_matrix(matrix), truth)


def load(name: str) -> Labelled:
    edges, classes, settings = FILES[name]
    graph = library.open_graph(DATA / edges)
    if "/" in classes:
        return largest_component(name, graph, library.read_labels(graph, DATA / classes, settings))
    return largest_component(name, graph, library.attribute(graph, classes))


def usps() -> Labelled:
    """The digits, joined by `netcentral knn` at its defaults."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "usps.ncg"
        command = [library.BUILD / "tools/netcentral", "knn", DATA / "usps/usps.csv.gz", path]
        subprocess.run([*map(str, command), "--class-column", "1", "--quiet"], check=True)
        graph = library.open_graph(path)
        return largest_component("usps", graph, library.attribute(graph, "class"))


def generated(name: str, model: str, settings: str) -> Labelled:
    graph = library.generate(model, settings)
    return largest_component(name, graph, library.attribute(graph, "class"))
