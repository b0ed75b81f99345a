"""What the ranking experiments share: the library through ctypes, and their graphs."""

import argparse
import ctypes as c
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NETCENTRAL_BUILD", ROOT / "build"))
DATA = Path(os.environ.get("NETCENTRAL_DATA", ROOT.parent / "shared/data"))
ALL = 2**64 - 1
INTEGER, REAL, TEXT, NODE, BOOLEAN = range(1, 6)


@dataclass
class Edges:
    name: str
    nodes: int
    ends: np.ndarray  # distinct, a row each
    directed: bool
    weights: np.ndarray | None = None


def arguments(description: str | None, parts: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--nodes", type=int, default=10**6, help="of the generated graph")
    return parser.parse_args()


def ok_or_short(holds: bool) -> str:
    return "ok" if holds else "SHORT"


def distinct(name: str, ends: np.ndarray, directed: bool) -> Edges:
    """Numbers the nodes from 0 and drops repeats."""
    ids, ends = np.unique(ends, return_inverse=True)
    ends = ends.reshape(-1, 2)
    if not directed:
        ends = np.sort(ends, axis=1)
    keys = np.unique(ends[:, 0] * len(ids) + ends[:, 1])
    return Edges(name, len(ids), np.stack(np.divmod(keys, len(ids)), axis=1), directed)


def heavy_tailed(nodes: int, directed: bool = False) -> Edges:
    """Ten edges per node, whose ends are drawn by Pareto weights of index 2."""
    random = np.random.default_rng(1)
    shares = np.cumsum(random.random(nodes) ** -0.5)
    ends = np.searchsorted(shares, np.sort(random.random(20 * nodes)) * shares[-1])
    ends = random.permutation(ends).reshape(-1, 2)
    return distinct(f"heavy-tailed {nodes}", ends[ends[:, 0] != ends[:, 1]], directed)


def pointer(array: np.ndarray | None) -> c.c_void_p:
    return c.c_void_p(None if array is None else array.ctypes.data)


class Library:
    def __init__(self, threads: int = 1) -> None:
        self.so = c.CDLL(str(BUILD / "lib/libnetcentral.so"))
        for name, result in {
            "context_message": c.c_char_p,
            "result_column": c.c_char_p,
            "result_rows": c.c_size_t,
            "result_summary": c.c_void_p,
            "result_integers": c.POINTER(c.c_uint64),
            "result_reals": c.POINTER(c.c_double),
            "result_texts": c.POINTER(c.c_char_p),
        }.items():
            getattr(self.so, f"netcentral_{name}").restype = result
        self.ctx = c.c_void_p()
        self.so.netcentral_context_new(c.byref(self.ctx))
        self.so.netcentral_context_set_threads(self.ctx, threads)

    def call(self, name: str, *values: Any) -> None:
        if getattr(self.so, f"netcentral_{name}")(self.ctx, *values):
            raise RuntimeError(self.so.netcentral_context_message(self.ctx).decode())

    def options(self, **settings: Any) -> c.c_void_p:
        options = c.c_void_p()
        self.call("options_new", c.byref(options))
        for key, value in settings.items():
            self.call("options_set_text", options, key.encode(), str(value).lower().encode())
        return options

    def make(self, name: str, *values: Any, **settings: Any) -> c.c_void_p:
        """Calls a function that ends in options and an output handle."""
        options, handle = self.options(**settings), c.c_void_p()
        try:
            self.call(name, *values, options, c.byref(handle))
        finally:
            self.so.netcentral_options_free(options)
        return handle

    def columns(self, result: c.c_void_p) -> dict[str, Any]:
        table: dict[str, Any] = {}
        rows = self.so.netcentral_result_rows(result)
        while name := self.so.netcentral_result_column(result, c.c_size_t(len(table))):
            kind = self.so.netcentral_result_type(result, name)
            if kind == TEXT:
                texts = self.so.netcentral_result_texts(result, name)
                table[name.decode()] = [text.decode() for text in texts[:rows]]
            else:
                kinds = "reals" if kind == REAL else "integers"
                values = getattr(self.so, f"netcentral_result_{kinds}")(result, name)
                table[name.decode()] = np.ctypeslib.as_array(values, (rows,)).copy()
        return table

    def table(self, name: str, *values: Any, **settings: Any) -> dict[str, Any]:
        """Columns by name, and the scalars under "summary"."""
        result = self.make(name, *values, **settings)
        table = self.columns(result)
        summary = self.columns(c.c_void_p(self.so.netcentral_result_summary(result)))
        self.so.netcentral_result_free(result)
        return {**table, "summary": {k: v[0] for k, v in summary.items()}}

    def graph(self, edges: Edges) -> c.c_void_p:
        sources, targets = np.ascontiguousarray(edges.ends.T, dtype=np.uint64)
        return self.make(
            "graph_from_edges",
            c.c_uint64(edges.nodes),
            pointer(sources),
            pointer(targets),
            pointer(edges.weights),
            c.c_size_t(len(sources)),
            directed=edges.directed,
            in_lists=edges.directed,
        )

    def read(self, path: Path) -> Edges:
        """The edges of a file, for the peers to load too."""
        graph = self.make("graph_open", bytes(path))
        directed = bool(self.so.netcentral_graph_flags(graph) & 1)
        rows, found = [], c.c_void_p()
        for node in range(self.so.netcentral_graph_node_count(graph)):
            self.call("graph_neighbors", graph, c.c_uint64(node), 0, c.byref(found))
            length = self.so.netcentral_result_rows(found)
            rows.append(self.so.netcentral_result_integers(found, b"node")[:length])
            self.so.netcentral_result_free(found)
        self.so.netcentral_graph_free(graph)
        arcs = [(v, w) for v, row in enumerate(rows) for w in row if directed or v <= w]
        name = path.parent.name if path.stem == "edges" else path.name.split(".")[0]
        return Edges(name, len(rows), np.array(arcs), directed)

    def pagerank(
        self, graph: c.c_void_p, start: int | None, k: int = ALL, **settings: Any
    ) -> dict[str, Any]:
        seeds = np.array([] if start is None else [start], dtype=np.uint64)
        count = c.c_size_t(len(seeds))
        return self.table("pagerank", graph, pointer(seeds), None, count, c.c_uint64(k), **settings)

    def betweenness(self, graph: c.c_void_p, **settings: Any) -> dict[str, Any]:
        return self.table("betweenness", graph, c.c_uint64(ALL), **settings)
