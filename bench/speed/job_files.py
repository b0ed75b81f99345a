"""Reading, writing and converting edge lists, and opening a store."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from inputs import LARGE, MEDIUM, Graph
from job import MB, Check, Entry, Job, Outcome, Peer, Target

CONVERT_BYTES = 512_000_000


def read_with_pyarrow(graph: Graph) -> Entry:
    from pyarrow import csv
    from scipy import sparse

    def run(_: None) -> Any:
        table = csv.read_csv(
            graph.edge_list(),
            csv.ReadOptions(column_names=["s", "t"]),
            csv.ParseOptions(delimiter=" "),
            csv.ConvertOptions(column_types={"s": "int32", "t": "int32"}),
        )
        ends = table["s"].to_numpy(), table["t"].to_numpy()
        del table
        size = int(max(ends[0].max(), ends[1].max())) + 1
        matrix = sparse.csr_array((np.ones(len(ends[0]), bool), ends), shape=(size, size))
        return matrix if graph.directed else matrix + matrix.T

    return Entry(run, answer=lambda matrix: matrix.nnz // (1 if graph.directed else 2))


def read_with_igraph(graph: Graph) -> Entry:
    import igraph

    path = str(graph.edge_list())
    return Entry(
        lambda _: igraph.Graph.Read_Edgelist(path, directed=graph.directed),
        answer=lambda read: read.ecount(),
    )


def read_with_networkit(graph: Graph) -> Entry:
    from networkit.graphio import EdgeListReader

    path = str(graph.edge_list())
    return Entry(
        lambda _: EdgeListReader(" ", 0, directed=graph.directed).read(path),
        answer=lambda read: read.numberOfEdges(),
    )


class CountsEdges(Job):
    per_edge = True

    def answer(self, data: Graph, path: Path, facts: dict[str, float]) -> Any:
        return int(facts["edges"])

    def judge(self, data: Graph, answer: int, ours: float | None) -> Check:
        return Check(f"{answer:,} edges", answer == data.counts()[1])


class Read(CountsEdges):
    name, title, lead = "read", "Edge list to a usable graph", 3
    peers = (
        Peer("pyarrow + SciPy", "pyarrow.csv", read_with_pyarrow),
        Peer("igraph", "igraph", read_with_igraph),
        Peer("NetworKit", "networkit", read_with_networkit),
    )

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        return ["read", data.edge_list(), data.direction]

    def targets(self, data: Graph, ours: Outcome, earlier: dict[str, Outcome]) -> Iterator[Target]:
        allowance = 4 * data.counts()[2] + 24 * ours.facts["nodes"]
        peak = max(timing.peak for timing in ours.timings.values())
        yield Target("bytes held ÷ (4 an arc + 24 a node)", ours.facts["bytes"] / allowance, most=1)
        yield Target("loading peak ÷ (4 an arc + 24 a node)", peak / allowance, most=3)


class Convert(CountsEdges):
    name, title = "convert", "Edge list to a store, within 512 MB"
    inputs = (MEDIUM, LARGE)

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        output = f"output={scratch / 'out.ncg'}"
        return ["convert", data.edge_list(), output, f"memory={CONVERT_BYTES}", data.direction]

    def targets(self, data: Graph, ours: Outcome, earlier: dict[str, Outcome]) -> Iterator[Target]:
        peak = max(timing.peak for timing in ours.timings.values())
        yield Target("peak, MB", peak / MB, most=CONVERT_BYTES / MB)


def count_edge_lines(path: Path) -> int:
    with path.open("rb") as file:
        return sum(line[:1].isdigit() for line in file)


def write_with_igraph(graph: Graph) -> Entry:
    from holders import for_igraph

    held, path = for_igraph(graph), Path("out.txt")
    return Entry(lambda _: held.write_edgelist(str(path)), answer=lambda _: count_edge_lines(path))


class Write(CountsEdges):
    name, title = "write", "Graph to an edge list (only ours is synced to disk)"
    inputs = (MEDIUM,)
    peers = (Peer("igraph", "igraph", write_with_igraph),)

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        return ["write", data.store(), f"output={scratch / 'out.txt'}"]

    def answer(self, data: Graph, path: Path, facts: dict[str, float]) -> Any:
        return count_edge_lines(path.with_name("out.txt"))


class Open(Job):
    name, title = "open", "Opening a store, and its top 100 from 1,000 requests"
    inputs = (MEDIUM, LARGE)

    def arguments(self, data: Graph, scratch: Path) -> list[object]:
        return ["open", data.store()]

    def answer(self, data: Graph, path: Path, facts: dict[str, float]) -> Any:
        return np.fromfile(path, np.int64).reshape(2, -1)

    def judge(self, data: Graph, answer: Any, ours: float | None) -> Check:
        nodes, degrees = answer
        true = int((data.degrees()[nodes] == degrees).sum())
        return Check(f"{true} true degrees", true == 100)
