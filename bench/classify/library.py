"""The few calls of libnetcentral that these benchmarks need, through ctypes."""

import ctypes as c
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.io import mmread

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NETCENTRAL_BUILD", ROOT / "build"))
DATA = Path(os.environ.get("NETCENTRAL_DATA", ROOT.parent / "shared/data"))
UNLIMITED = 2**64 - 1

Array = NDArray[Any]
_lib = c.CDLL(str(BUILD / "lib/libnetcentral.so"))
_context = c.c_void_p()
_lib.netcentral_context_new(c.byref(_context))


def _convert(argument: Any) -> Any:
    if isinstance(argument, np.ndarray):
        return argument.ctypes.data_as(c.c_void_p)
    if isinstance(argument, int):
        return c.c_uint64(argument)
    return argument.encode() if isinstance(argument, str) else argument


def _get(name: str, returns: Any, *arguments: Any) -> Any:
    function = getattr(_lib, "netcentral_" + name)
    function.restype = returns
    return function(*map(_convert, arguments))


def _call(name: str, *arguments: Any) -> None:
    if _get(name, c.c_int32, _context, *arguments):
        raise RuntimeError(_get("context_message", c.c_char_p, _context).decode())


class Handle:
    """What a call returns through its last argument."""

    def __init__(self, kind: str, name: str, *arguments: Any) -> None:
        self.kind, self._as_parameter_ = kind, c.c_void_p()
        _call(name, *arguments, c.byref(self._as_parameter_))

    def __del__(self) -> None:
        if _lib is not None:
            _get(self.kind + "_free", None, self)


class Result(Handle):
    def __init__(self, name: str, *arguments: Any) -> None:
        super().__init__("result", name, *arguments)

    def _column(self, getter: str, column: str, item: Any) -> Array:
        rows = _get("result_rows", c.c_size_t, self)
        return np.ctypeslib.as_array(_get(getter, c.POINTER(item), self, column), (rows,)).copy()

    def nodes(self) -> Array:
        return self._column("result_integers", "node", c.c_uint64).astype(int)

    def reals(self, column: str) -> Array:
        return self._column("result_reals", column, c.c_double)

    def texts(self, column: str) -> Array:
        addresses, rows = np.unique(
            self._column("result_texts", column, c.c_size_t), return_inverse=True
        )
        return np.array([c.string_at(int(at)).decode() if at else "" for at in addresses])[rows]

    def sets(self, column: str, rows: Array) -> list[set[int]]:
        """A list is also given as the text of a JSON array."""
        return [set(map(int, json.loads(cell))) for cell in self.texts(column)[rows]]

    def text(self, scalar: str) -> str:
        return str(_get("result_text", c.c_char_p, self, scalar).decode())

    def real(self, scalar: str) -> float:
        return float(_get("result_real", c.c_double, self, scalar))

    def integer(self, scalar: str) -> int:
        return int(_get("result_integer", c.c_uint64, self, scalar))


def _options(settings: str) -> Handle:
    options = Handle("options", "options_new")
    for setting in settings.split():
        _call("options_set_text", options, *setting.split("="))
    return options


def _names(classes: Iterable[int]) -> Any:
    names = [str(name).encode() for name in classes]
    return (c.c_char_p * len(names))(*names)


def set_threads(threads: int) -> None:
    _get("context_set_threads", None, _context, threads)


def open_graph(path: Path) -> Handle:
    return Handle("graph", "graph_open", str(path), None)


def generate(model: str, settings: str) -> Handle:
    return Handle("graph", "graph_generate", model, _options(settings))


def from_matrix(matrix: Any) -> Handle:
    upper = sparse.triu(matrix).tocoo()
    ends = upper.row.astype(np.uint64), upper.col.astype(np.uint64)
    weights = None if np.all(upper.data == 1) else upper.data
    return Handle("graph", "graph_from_edges", matrix.shape[0], *ends, weights, upper.nnz, None)


def to_matrix(graph: Handle, scratch: Path) -> Any:
    """The weights as a symmetric SciPy matrix."""
    _call("graph_save", graph, str(scratch / "graph.mtx"), None)
    matrix = sparse.csr_matrix(mmread(scratch / "graph.mtx"), dtype=float)
    return sparse.csr_matrix(matrix.maximum(matrix.T))


def read_labels(graph: Handle, path: Path, settings: str = "") -> Result:
    return Result("labels_read", graph, str(path), _options(settings))


def attribute(graph: Handle, key: str) -> Result:
    return Result("labels_from_attribute", graph, key)


def features(graph: Handle, matrix: Any) -> Handle:
    """Row i is node i."""
    rows, columns = matrix.shape
    if not sparse.issparse(matrix):
        values = np.ascontiguousarray(matrix, np.float32)
        return Handle(
            "features", "features_from_dense", graph, None, None, values, 4, rows, columns
        )
    arrays = (
        matrix.indptr.astype(np.uint64),
        matrix.indices.astype(np.uint32),
        matrix.data.astype(np.float32),
    )
    return Handle("features", "features_from_sparse", graph, None, None, *arrays, 4, rows, columns)


class Classifier(Handle):
    """Classes are whole numbers."""

    def __init__(self, graph: Handle, settings: str = "") -> None:
        super().__init__("classifier", "classifier_new", graph, _options(settings))

    def add(self, nodes: Array, classes: Array) -> "Classifier":
        _call("classifier_add_labels", self, nodes.astype(np.uint64), _names(classes), len(nodes))
        return self

    def set_priors(self, sizes: Array) -> None:
        names = _names(range(len(sizes)))
        _call("classifier_set_priors", self, names, sizes.astype(float), len(sizes))

    def set_features(self, handle: Handle) -> "Classifier":
        _call("classifier_set_features", self, handle)
        return self

    def classify(self, requests: int = UNLIMITED) -> Result:
        return Result("classifier_classify", self, requests)

    def classes(self) -> Array:
        return self.classify().texts("class").astype(int)

    def scores(self, name: int) -> Array:
        return Result("classifier_scores", self, str(name)).reals("score")

    def suggest(self, k: int, settings: str = "") -> Array:
        return Result("classifier_suggest", self, k, UNLIMITED, _options(settings)).nodes()
