"""What the Python layer adds to a query of personalized PageRank, alone and in a batch.

usage: python bench/python/query_overhead.py, with the package installed

The graph is made of separate edges, so that a query costs the library almost nothing. The times
must not grow with the nodes of the graph, half of which are in the filter.
"""

import functools
import time
from collections.abc import Callable

import netcentral as nc

SEEDS, SETS = {"n1": 1, "n4": 2, "n9": 1}, 2000


def microseconds(call: Callable[[], nc.Result], repeats: int) -> float:
    """The least processor time of five rounds, with the names of the listed nodes."""
    rounds = []
    for _ in range(5):
        start = time.process_time()
        for _ in range(repeats):
            assert len(call().node)
        rounds.append(time.process_time() - start)
    return 1e6 * min(rounds) / repeats


def main() -> None:
    nc.configure(threads=1)
    for count in 2_000, 1_000_000:
        names = [f"n{i}" for i in range(count)]
        edges = list(zip(names[::2], names[1::2], strict=True))
        parsed = nc.parse("\n".join(map(" ".join, edges)), header=False)
        for kind, graph in ("Python", nc.from_edges(edges)), ("the library", parsed):
            half = nc.Filter(graph, names[::2])
            one = functools.partial(nc.pagerank, graph, SEEDS, 20, among=half)
            many = functools.partial(nc.pagerank_batch, graph, [SEEDS] * SETS, 20, among=half)
            print(
                f"{count:,} nodes, named in {kind}: {microseconds(one, 300):.0f} µs a call,",
                f"{microseconds(many, 2) / SETS:.1f} µs a set of a batch",
            )


if __name__ == "__main__":
    main()
