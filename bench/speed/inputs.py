"""The graphs and arrays that the jobs run on. Each is made once and kept in the cache."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

Array = NDArray[Any]

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NETCENTRAL_BUILD", ROOT / "build-bench")).resolve()
DATA = Path(os.environ.get("NETCENTRAL_DATA", ROOT.parent / "shared/data")).resolve()
CACHE = Path(os.environ.get("NETCENTRAL_BENCH_CACHE", ROOT / ".cache/bench")).resolve()

CLASSES = 10
OFFSETS, TARGETS, ATTRIBUTE_BYTES = 1, 2, 13  # kinds of section: see docs/store.md
SECTION = np.dtype("<u2, <u2, <u4, <u8, <u8, <u8")


def netcentral(*arguments: object) -> None:
    subprocess.run([BUILD / "tools/netcentral", *map(str, arguments), "--quiet"], check=True)


def read_section(store: Path, kind: int, dtype: str) -> Array:
    start, count = np.fromfile(store, "<u8", 2, offset=72).tolist()
    table = np.fromfile(store, SECTION, count, offset=start).tolist()
    place, size = next(entry[3:5] for entry in table if entry[0] == kind)
    return np.fromfile(store, dtype, size // np.dtype(dtype).itemsize, offset=place)


def read_matrix(store: Path, dtype: type) -> Any:
    offsets, targets = read_section(store, OFFSETS, "<i8"), read_section(store, TARGETS, "<i4")
    return sparse.csr_matrix(
        (np.ones(len(targets), dtype), targets, offsets), shape=(len(offsets) - 1,) * 2
    )


@dataclass(frozen=True)
class Input:
    name: str
    size: float = 0  # edges, roughly
    file: str = ""  # in the folder of public data

    @property
    def large(self) -> bool:
        """Too large for the peers, and for reference answers."""
        return self.size > 5e7

    @property
    def folder(self) -> Path:
        return CACHE / type(self).__name__.lower() / self.name

    def cached(self, name: str, write: Callable[[Path], object]) -> Path:
        path = self.folder / name
        if not path.exists():
            print(f"making {path}", file=sys.stderr)
            self.folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
                write(Path(scratch, name))
                Path(scratch, name).rename(path)
        return path

    def cached_array(self, name: str, make: Callable[[], Array]) -> Array:
        return np.asarray(np.load(self.cached(name + ".npy", lambda path: np.save(path, make()))))


@dataclass(frozen=True)
class Graph(Input):
    """Unweighted, without self-loops, and with the ids 0 to n-1."""

    recipe: str = ""
    directed: bool = False

    @property
    def folder(self) -> Path:
        return super().folder / ("directed" if self.directed else "undirected")

    @property
    def direction(self) -> str:
        return f"directed={self.directed}".lower()

    def undirected(self) -> "Graph":
        return replace(self, directed=False)

    def store(self) -> Path:
        return self.cached("graph.ncg", self._import if self.file else self._generate)

    def _generate(self, path: Path) -> None:
        model, *flags = self.recipe.split()
        netcentral("generate", model, path, *flags, "--shuffle", "--seed", 1)

    def _import(self, path: Path) -> None:
        flag = "--directed" if self.directed else "--undirected"
        netcentral("convert", DATA / self.file, path, flag)
        matrix = read_matrix(path, bool)
        sparse.save_npz(path.with_suffix(".npz"), sparse.triu(matrix, 1) + sparse.tril(matrix, -1))
        netcentral("convert", path.with_suffix(".npz"), path, flag, "--no-weighted")

    def counts(self) -> tuple[int, int, int]:
        """Nodes, edges and stored arcs."""
        nodes, _, arcs = np.fromfile(self.store(), "<u8", 3, offset=24).tolist()
        return nodes, arcs if self.directed else arcs // 2, arcs

    def matrix(self, dtype: type = float) -> Any:
        return read_matrix(self.store(), dtype)

    def degrees(self) -> Array:
        return np.diff(read_section(self.store(), OFFSETS, "<i8"))

    def ends(self) -> tuple[Array, Array]:
        """Each edge once."""
        targets, degrees = read_section(self.store(), TARGETS, "<i4"), self.degrees()
        sources = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
        kept = slice(None) if self.directed else sources < targets
        return sources[kept], targets[kept]

    def edge_list(self) -> Path:
        return self.cached("edges.txt", self._write_edges)

    def _write_edges(self, path: Path) -> None:
        """A generated graph's edges come in no order, and a real one's by source, as published."""
        import pyarrow
        from pyarrow import csv

        sources, targets = self.ends()
        order = slice(None) if self.file else np.random.default_rng(1).permutation(len(sources))
        table = pyarrow.table({"source": sources[order], "target": targets[order]})
        csv.write_csv(table, path, csv.WriteOptions(include_header=False, delimiter=" "))

    def classes(self) -> Array:
        """The planted class of each node."""
        return np.asarray(read_section(self.store(), ATTRIBUTE_BYTES, "u1") - ord("0"))

    def _core(self) -> Array:
        """In random order, the largest strong component; of a planted graph, all linked nodes."""
        inside = self.degrees() > 0
        if self.file:
            parts = csgraph.connected_components(self.matrix(bool), connection="strong")[1]
            inside = parts == np.bincount(parts).argmax()
        return np.random.default_rng(1).permutation(np.flatnonzero(inside)).astype(np.uint64)

    def starts(self, count: int) -> Path:
        return self.cached(f"starts-{count}.u64", lambda path: self._core()[:count].tofile(path))

    def labels(self) -> Path:
        """Ten nodes of each class, the i-th of class i mod 10. On a real graph they are random."""
        if self.file:
            return self.starts(10 * CLASSES)

        def write(path: Path) -> None:
            core = self._core()
            classes = self.classes()[core]
            np.column_stack([core[classes == c][:10] for c in range(CLASSES)]).tofile(path)

        return self.cached("labels.u64", write)


def read_nodes(path: Path) -> Array:
    return np.fromfile(path, np.int64)


def planted(name: str, nodes: int, edges: int) -> Graph:
    recipe = f"sbm --nodes {nodes} --edges {edges} --classes {CLASSES} --xi 0.5 --mixing 0.2"
    return Graph(name, edges, recipe=recipe)


TINY = planted("tiny", 2000, 20_000)
SLASHDOT = Graph("slashdot", 9e5, "soc-Slashdot0902.txt.gz", directed=True)
CNR = Graph("cnr-2000", 3.1e6, "cnr-2000/cnr-2000.graph", directed=True)
MEDIUM = planted("10M", 1_000_000, 10_000_000)
LARGE = planted("100M", 10_000_000, 100_000_000)
DENSE = planted("125M", 1_100_000, 125_000_000)
