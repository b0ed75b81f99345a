"""The machine's limits, and random walks."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from holders import for_igraph
from inputs import Graph, read_nodes
from job import Check, Entry, Job, Outcome, Peer, Target

PEER_STEPS = 1 << 21
CHECKED_STEPS = 5000


class Limits(Job):
    name, title = "limits", "Random reads in an array as large as the graph, and streaming"

    def view(self, data: Graph) -> Graph:
        return data.undirected()

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        return ["limits", data.store()]

    def judge(self, data: Graph, answer: Any, ours: float | None) -> Check:
        return Check("sums agree", True)  # or the program would have failed

    def targets(self, data: Graph, ours: Outcome, earlier: dict[str, Outcome]) -> Iterator[Target]:
        for threads, timing in ours.others["random read"].items():
            yield Target(f"million random reads a second, on {threads}", 1e-6 / timing.time)
        for threads, timing in ours.timings.items():
            yield Target(f"GB streamed a second, on {threads}", 1e-6 / timing.time)


def walk_with_igraph(graph: Graph) -> Entry:
    """One long walk is its best rate, because each call starts with work in O(n)."""
    import igraph

    igraph.set_random_number_generator(None)  # its own, which is faster than Python's
    held, start = for_igraph(graph), int(read_nodes(graph.starts(1))[0])
    return Entry(
        lambda _: held.random_walk(start, PEER_STEPS),
        answer=lambda nodes: np.array(nodes)[:, None],
        units=PEER_STEPS,
    )


class Walk(Job):
    walkers: int
    steps: float
    peers = (Peer("igraph", "igraph", walk_with_igraph),)

    def view(self, data: Graph) -> Graph:
        """igraph's walk would end at the first node without out-links."""
        return data.undirected()

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        counts = [f"walkers={self.walkers}", f"steps={self.steps:.0f}"]
        return ["walk", data.store(), f"nodes={data.starts(self.walkers)}", *counts, "seed=1"]

    def answer(self, data: Graph, path: Path, facts: dict[str, float]) -> Any:
        return read_nodes(path).reshape(-1, self.walkers)

    def judge(self, data: Graph, answer: Any, ours: float | None) -> Check:
        """The answer has a column for each walk."""
        random = np.random.default_rng(1)
        steps = random.integers(len(answer) - 1, size=CHECKED_STEPS)
        walks = random.integers(answer.shape[1], size=CHECKED_STEPS)
        share = float(data.matrix(bool)[answer[steps, walks], answer[steps + 1, walks]].mean())
        return Check(f"{share:.0%} of sampled steps follow an edge", share == 1)


class ManyWalkers(Walk):
    name, title, lead = "walkers", "Many walkers, per step", 100
    walkers, steps, scales = 1024, 6.4e7, True

    def targets(self, data: Graph, ours: Outcome, earlier: dict[str, Outcome]) -> Iterator[Target]:
        if "limits" in earlier:
            for threads, timing in ours.timings.items():
                share = earlier["limits"].others["random read"][threads].time / timing.time
                yield Target(
                    f"steps ÷ random reads, on {threads}", share, 0.5 if data.large else None
                )


class OneWalker(Walk):
    name, title, lead = "walker", "One walker, per step", 2.5
    walkers, steps = 1, PEER_STEPS
