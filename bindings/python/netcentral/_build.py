"""Graphs made by a random model, from feature vectors, or from one side of another graph."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _abi, _arrays, _arrow, _files, _names
from ._arrays import StrPath
from ._call import call, make
from ._edges import from_edges
from ._frames import from_arrow, from_pandas
from ._graph import Graph
from ._options import given, takes
from ._result import adopt
from ._sources import GraphLike, as_graph, from_scipy
from .errors import ArgumentError


@takes("generate")
def generate(
    model: str,
    nodes: int | None = None,
    **options: Any,
) -> Graph:
    """A random graph on the nodes 0 to n-1. Classes are the attribute "class".

    Args:
        model: "preferential-attachment" ("pa"), "configuration" ("cm"), "planted-partition"
            ("sbm"), "clustered-preferential-attachment" ("cpa") or "watts-strogatz" ("ws").
        nodes: The number of nodes.
    """
    chosen = given("generate", options, nodes=nodes)
    handle = make(_abi.GraphHandle, "graph_generate", _arrays.text(model, "model"), chosen)
    return Graph(handle, _names.Numbered(_abi.plain.graph_node_count(handle)))


def _with_report(name: str, *arguments: Any) -> tuple[_abi.GraphHandle, dict[str, Any]]:
    handle, report = _abi.GraphHandle(), _abi.ResultHandle()
    call(name, *arguments, handle.out, report.out)
    return handle, adopt(report).summary


@takes("knn")
def knn(
    features: ArrayLike,
    k: int = 10,
    *,
    nodes: Iterable[Any] | None = None,
    **options: Any,
) -> Graph:
    """The graph that joins each vector to its k nearest others. Its `report` tells how.

    Args:
        features: A row of numbers for each node. float32 in C order is not copied.
        k: How many neighbours each node chooses.
        nodes: The rows' names; by default a DataFrame's index, or the rows' numbers.
    """
    if nodes is None and _arrays.is_a(features, "pandas", "DataFrame"):
        nodes = getattr(features, "index", None)
    vectors = _vectors(features)
    names: _names.Names = _names.Numbered(len(vectors))
    if nodes is not None:
        names = _names.listed(nodes, "nodes", len(vectors))
    handle, report = _with_report(
        "graph_from_features", vectors, *vectors.shape, given("knn", options, k=k)
    )
    graph = Graph(handle, names)
    graph.report = report
    return graph


def _vectors(features: Any) -> _arrays.Array:
    if isinstance(features, str | os.PathLike):
        raise TypeError("features must be an array; knn_from_file reads a file")
    if hasattr(features, "tocsr"):
        raise TypeError("features must be dense; a sparse matrix has toarray()")
    if np.ma.is_masked(features):
        raise ArgumentError("features has masked values")
    try:
        array = np.asarray(features)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        with np.errstate(over="raise"):
            vectors = _arrays.packed(array, np.float32)
    except (TypeError, ValueError, FloatingPointError) as error:
        raise ArgumentError(f"features must hold numbers that fit a float32: {error}") from None
    if vectors.ndim != 2:
        raise ArgumentError(f"features must have two dimensions, not the shape {vectors.shape}")
    return vectors


@takes("features")
def knn_from_file(
    path: StrPath,
    k: int = 10,
    **options: Any,
) -> Graph:
    """As `knn`, from a table of numbers or a NumPy .npy file.

    Args:
        path: The file. One column may name the nodes, and one may give the attribute "class".
        k: How many neighbours each node chooses.
    """
    handle, report = _with_report(
        "graph_from_feature_file", _arrays.path(path), given("features", options, k=k)
    )
    graph = Graph(handle, _names.InLibrary(handle, None))
    graph.report = report
    return graph


@takes("project")
def project(
    graph: GraphLike,
    **options: Any,
) -> Graph:
    """One side of a bipartite graph, where an edge weighs the neighbours that its ends share.

    Args:
        graph: A bipartite graph. A location, table, matrix or array is read as one.
    """
    whole = as_bipartite(graph)._whole()
    handle, report = _with_report("graph_project", whole._handle, given("project", options))
    projected = Graph(handle, whole._names.after(handle))
    projected.report = report
    return projected


def as_bipartite(source: GraphLike) -> Graph:
    if isinstance(source, str | os.PathLike):
        return _files.open(source, bipartite=True)
    if _arrays.is_a(source, "pandas", "DataFrame"):
        return from_pandas(source, bipartite=True)
    if _arrow.is_table(source):
        return from_arrow(source, bipartite=True)
    if hasattr(source, "tocsr"):
        return from_scipy(source, bipartite=True)
    if isinstance(source, np.ndarray | list):
        return from_edges(source, bipartite=True)
    return as_graph(source)
