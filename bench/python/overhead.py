"""What the Python layer adds to a classification.

usage: python bench/python/overhead.py [--nodes N] [--runs N], with the package and SciPy installed

Each run is timed as a whole, from the user's labels to all the result's columns as arrays, and
once more around each of the library's public functions. The difference is the layer's: comparing
within one run keeps the machine's noise out of it. Every run has a new Graph, so nothing that the
package caches about names is reused. Making the graph is not part of the classification.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from typing import Any

import netcentral as nc
import numpy as np
from netcentral import _abi
from scipy import sparse

CLASSES, MEAN_DEGREE, MIXING, LABELLED = 10, 10, 0.2, 0.01
METHODS: dict[str, dict[str, Any]] = {"default": {}, "fixed": {"method": "pagerank", "alpha": 0.9}}


class LibraryClock:
    """Adds up the time inside the C library. The package's own C code counts as the layer's."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.untimed = _abi.function
        vars(_abi)["function"] = self.timed

    def timed(self, name: str) -> Callable[..., Any]:
        function = self.untimed(name)

        def run(*arguments: Any) -> Any:
            start = time.perf_counter()
            status = function(*arguments)
            self.seconds += time.perf_counter() - start
            return status

        return run if name.startswith("classifier_") else function


def planted(size: int) -> Any:
    """Node v has the class v mod CLASSES."""
    random = np.random.default_rng(1)
    sources, targets = random.integers(size, size=(2, size * MEAN_DEGREE // 2), dtype=np.int32)
    inside = random.random(len(sources)) > MIXING
    targets[inside] += (sources - targets)[inside] % CLASSES
    matrix = sparse.csr_array((np.ones(len(sources)), (sources, targets % size)), (size, size))
    return (matrix + matrix.T) > 0


def main() -> None:
    parser = argparse.ArgumentParser(description="What the Python layer adds to a classification.")
    parser.add_argument("--nodes", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    size = arguments.nodes
    matrix, clock = planted(size), LibraryClock()

    known = np.random.default_rng(2).choice(size, int(size * LABELLED), replace=False)
    array = np.full(size, -1)
    array[known] = known % CLASSES
    names = [f"user{v}" for v in range(size)]
    forms: dict[str, tuple[Any, Any]] = {
        "numbers, array": (None, array),
        "strings, dict": (names, {names[v]: f"class{v % CLASSES}" for v in known}),
    }

    nc.configure(progress=False)
    print(f"{size:,} nodes, {matrix.nnz // 2:,} edges; medians of {arguments.runs} runs")
    print(f"{'names, labels':16}{'method':9}{'library s':>10}{'layer s':>9}{'added':>8}")
    for form, (nodes, labels) in forms.items():
        for method, options in METHODS.items():
            inside, added = [], []
            for _ in range(arguments.runs):
                graph = nc.from_scipy(matrix, nodes=nodes)
                clock.seconds, start = 0, time.perf_counter()
                result = nc.classify(graph, labels, **options)
                columns = [result[name] for name in result.columns]
                added.append(time.perf_counter() - start - clock.seconds)
                inside.append(clock.seconds)
                assert all(len(column) == size for column in columns)
                del result, columns
            library, layer = statistics.median(inside), statistics.median(added)
            print(f"{form:16}{method:9}{library:10.3f}{layer:9.3f}{layer / library:8.1%}")


if __name__ == "__main__":
    main()
