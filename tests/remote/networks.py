"""Graphs for the mock servers and databases to hold, and their true answers."""

import gzip
import random
from collections.abc import Iterable
from pathlib import Path


class Network:
    """A directed graph on integers, with lists in rising order."""

    def __init__(self, arcs: Iterable[tuple[int, int]]) -> None:
        self.arcs = sorted(set(arcs))
        self.nodes = sorted({node for arc in self.arcs for node in arc})
        self.out: dict[int, list[int]] = {node: [] for node in self.nodes}
        self.into: dict[int, list[int]] = {node: [] for node in self.nodes}
        for source, target in self.arcs:
            self.out[source].append(target)
            self.into[target].append(source)

    def top_degrees(self, k: int) -> list[int]:
        return sorted(map(len, self.into.values()), reverse=True)[:k]

    def recall(self, found: Iterable[int], k: int) -> float:
        """The share of the k largest in-degrees among these nodes; a tie is as good as a hit."""
        least = self.top_degrees(k)[-1]
        return min(k, sum(len(self.into[node]) >= least for node in found)) / k

    def write(self, path: Path) -> Path:
        path.write_text("".join(f"{source} {target}\n" for source, target in self.arcs))
        return path


def skewed(nodes: int, arcs: int, seed: int = 1) -> Network:
    """Heavy-tailed in both directions, with ids from 1 that say nothing of degree."""
    draw = random.Random(seed)
    popular, active = (draw.sample(range(1, nodes + 1), nodes) for _ in range(2))
    pairs = (
        (active[int(nodes * draw.random() ** 2)], popular[int(nodes * draw.random() ** 3)])
        for _ in range(arcs)
    )
    return Network((source, target) for source, target in pairs if source != target)


def halves() -> Network:
    """Two dense groups, 1 to 40 and 101 to 140, with one arc each way between them."""
    arcs = skewed(40, 400).arcs
    return Network([*arcs, *((a + 100, b + 100) for a, b in arcs), (1, 101), (101, 1)])


def read_snap(path: Path) -> Network:
    with gzip.open(path, "rt") as lines:
        rows = (line.split() for line in lines if not line.startswith("#"))
        return Network((int(source), int(target)) for source, target in rows)
