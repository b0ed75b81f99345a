"""`community` against NetworKit's PageRankNibble, from the same random seed nodes.

Every graph is made undirected and simple. Both conductances are recomputed here from the sets. F1
is against the seed's class. The times are means of one call on one thread. "Matched" is the fastest
of the defaults and a ladder of `epsilon` whose mean conductance is no worse than NetworKit's.
"""

import argparse
import ctypes as c
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import networkit as nk
import numpy as np
from common import DATA, Edges, Library, distinct, ok_or_short, pointer
from scipy import sparse

ALPHA = 0.1
EPSILONS = (1e-4, 1e-5, 1e-6)
LADDER = 1e-3 * 0.5 ** np.arange(14)
UNLABELLED = ("email-Enron.txt.gz", "soc-Slashdot0902.txt.gz", "wiki-Vote.txt.gz")
LABELLED = {
    "cora": ("cora/edges.tsv", "cora/labels.tsv"),
    "citeseer": ("citeseer/edges.tsv", "citeseer/labels.tsv"),
    "pubmed": ("pubmed/edges.tsv.gz", "pubmed/labels.tsv"),
    "lastfm-asia": ("lastfm-asia/edges.csv", "lastfm-asia/target.csv"),
    "facebook-pages": tuple(
        f"corpus/features/facebook-pages/{name}.tsv.gz" for name in ("edges", "labels")
    ),
}
PLANTED = ((4, 50, 0.2), (20, 100, 0.3), (200, 100, 0.3), (20, 1000, 0.2), (10, 5000, 0.1))

Labelled = tuple[Edges, np.ndarray | None]


def pairs(path: str) -> np.ndarray:
    comma = path.endswith(".csv")
    return np.loadtxt(DATA / path, np.int64, delimiter="," if comma else None, skiprows=int(comma))


def simple(name: str, ends: np.ndarray, classes: np.ndarray | None = None) -> Labelled:
    ends = ends[ends[:, 0] != ends[:, 1]]
    return distinct(name, ends, False), None if classes is None else classes[np.unique(ends)]


def planted(blocks: int, size: int, mixing: float) -> Labelled:
    """Of mean degree 20, where a share `mixing` of the edges goes anywhere."""
    random, nodes = np.random.default_rng(1), blocks * size
    sources = np.repeat(np.arange(nodes), 10)
    near = sources // size * size + random.integers(size, size=len(sources))
    far = random.integers(nodes, size=len(sources))
    targets = np.where(random.random(len(sources)) < mixing, far, near)
    ends = np.stack([sources, targets], axis=1)
    return simple(f"planted-{blocks}x{size}", ends, np.arange(nodes) // size)


def graphs(wanted: Callable[[str], bool]) -> Iterator[Labelled]:
    for name, (edges, labels) in LABELLED.items():
        if wanted(name):
            rows = pairs(labels)
            yield simple(name, pairs(edges), rows[np.argsort(rows[:, 0]), 1])
    corpus = sorted(f"corpus/graphs/{path.name}" for path in (DATA / "corpus/graphs").iterdir())
    for path in (*UNLABELLED, *corpus):
        if wanted(name := path.split("/")[-1].split(".")[0]):
            yield simple(name, pairs(path))
    if wanted("planted"):
        yield from (planted(*shape) for shape in PLANTED)


@dataclass
class Outcome:
    conductance: float
    size: float
    f1: float
    milliseconds: float

    def __str__(self) -> str:
        f1 = "    -" if np.isnan(self.f1) else f"{self.f1:5.2f}"
        return f"{self.conductance:6.3f} {self.size:6.0f} {f1} {self.milliseconds:8.2f}"


class Trial:
    def __init__(self, library: Library, graph: Labelled, seeds: int) -> None:
        edges, self.classes = graph
        self.library, self.ours = library, library.graph(edges)
        sources, targets = np.ascontiguousarray(edges.ends.T, dtype=np.uint64)
        self.theirs = nk.Graph(edges.nodes)
        self.theirs.addEdges((sources, targets))
        half = sparse.csr_array((np.ones(len(sources)), (sources, targets)), (edges.nodes,) * 2)
        self.matrix = half + half.T
        self.seeds = np.random.default_rng(2).choice(edges.nodes, seeds, replace=False).tolist()

    def conductance(self, members: np.ndarray) -> float:
        rows = self.matrix[members]
        cut = int(rows.nnz - np.isin(rows.indices, members).sum())
        least = int(min(rows.nnz, self.matrix.nnz - rows.nnz))
        return cut / least if least else 1.0

    def f1(self, seed: int, members: np.ndarray) -> float:
        if self.classes is None:
            return np.nan
        alike = self.classes == self.classes[seed]
        return float(2 * alike[members].sum() / (alike.sum() + len(members)))

    def measure(self, find: Callable[[int], Any]) -> Outcome:
        rows = []
        for seed in self.seeds:
            start = time.process_time()
            found = find(seed)
            seconds = time.process_time() - start
            members = np.fromiter(found, np.int64)
            rows.append((self.conductance(members), len(members), self.f1(seed, members), seconds))
        conductance, _, f1, seconds = np.mean(rows, axis=0)
        return Outcome(conductance, np.median(rows, axis=0)[1], f1, 1000 * seconds)

    def netcentral(self, **settings: Any) -> Outcome:
        def find(seed: int) -> Any:
            seeds = np.array([seed], np.uint64)
            arguments = self.ours, pointer(seeds), c.c_size_t(1)
            return self.library.table("community", *arguments, **settings)["node"]

        return self.measure(find)

    def nibble(self, epsilon: float) -> Outcome:
        return self.measure(nk.scd.PageRankNibble(self.theirs, ALPHA, epsilon).expandOneCommunity)


def speed_up(ours: Outcome, theirs: Outcome) -> float:
    """0 if the conductance is worse."""
    return theirs.milliseconds / ours.milliseconds * (ours.conductance <= theirs.conductance + 5e-4)


def verdict(ratio: float) -> str:
    said = f"{ratio:5.1f} times as fast" if ratio else "worse conductance"
    return f"{said:19} {ok_or_short(ratio > 1):5}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", nargs="+", help='by default all, and "planted"')
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--epsilons", type=float, nargs="+", default=EPSILONS)
    chosen = parser.parse_args()
    nk.setNumberOfThreads(1)
    library = Library()
    print("Each group of four is the mean conductance, the median size, F1 and milliseconds.")
    ratios: dict[float, list[tuple[float, float]]] = {epsilon: [] for epsilon in chosen.epsilons}
    for graph in graphs(lambda name: not chosen.graphs or name in chosen.graphs):
        trial = Trial(library, graph, chosen.seeds)
        default, ladder = trial.netcentral(), [trial.netcentral(epsilon=step) for step in LADDER]
        print(f"{graph[0].name}\n  defaults     {default}")
        for epsilon in chosen.epsilons:
            theirs = trial.nibble(epsilon)
            plain = speed_up(default, theirs)
            matched = max(plain, *(speed_up(ours, theirs) for ours in ladder))
            print(
                f"  Nibble {epsilon:.0e} {theirs}  defaults: {verdict(plain)}",
                f"matched: {verdict(matched)}",
                flush=True,
            )
            if not graph[0].name.startswith("planted"):
                ratios[epsilon].append((plain, matched))
        library.so.netcentral_graph_free(trial.ours)
    for epsilon, rows in ratios.items():
        for name, column in zip(("defaults", "matched"), np.transpose(rows), strict=False):
            print(
                f"Nibble {epsilon:.0e}, {name}: of {len(column)} real graphs, no worse on",
                f"{np.sum(column > 0)}, also faster on {np.sum(column > 1)};",
                f"median speed-up {np.median(column):.1f}",
            )


if __name__ == "__main__":
    main()
