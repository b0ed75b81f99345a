"""Graphs made by a random model, from feature vectors, or from one side of another graph."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _abi, _arrays, _files, _names
from ._arrays import StrPath
from ._call import call, make
from ._graph import Graph
from ._options import given, takes
from ._result import adopt
from ._sources import GraphLike, as_graph, from_edges, from_pandas, from_scipy
from .errors import ArgumentError


@takes("generate")
def generate(
    model: str,
    nodes: int | None = None,
    *,
    # From the option tables:
    edges: int | None = None,
    mean_degree: float | None = None,
    xi: float | None = None,
    out_xi: float | None = None,
    directed: bool = False,
    classes: int | None = None,
    class_sizes: Sequence[float] | str | None = None,
    mixing: float | None = None,
    p_in: float | Sequence[float] | str | None = None,
    p_out: float | None = None,
    rewire: float = 0.15,
    shuffle: bool = False,
    in_lists: bool = False,
    seed: int = 1,
) -> Graph:
    """A random graph on the nodes 0 to n-1. Classes are the attribute "class".

    Args:
        model: "preferential-attachment" ("pa"), "configuration" ("cm"), "planted-partition"
            ("sbm"), "clustered-preferential-attachment" ("cpa") or "watts-strogatz" ("ws").
        nodes: The number of nodes.

    Options:
        edges: Number of edges to draw. At least 1.
        mean_degree: Mean degree; if directed, mean out-degree. In (0, inf).
        xi: Tail index of the (in-)degrees: P(D > x) falls as x^(-1/xi). In [0, 4].
        out_xi: Tail index of the out-degrees, if it differs. In [0, 4].
        directed: Make a directed graph.
        classes: Number of classes of equal size. In [1, 4294967294].
        class_sizes: Sizes of the classes, as 1500,240,120; proportions if the nodes are given too.
        mixing: Share of the edges that join classes. In [0, 1].
        p_in: Chance of an edge within a class: one for all, or one each as 0.3,0.1.
        p_out: Chance of an edge between classes. In [0, 1].
        rewire: Chance that an edge of the ring moves. In [0, 1].
        shuffle: Number the nodes at random, so that ids tell nothing of age or class.
        in_lists: Also keep the in-neighbours of a directed graph.
        seed: Seed of the random streams.
    """
    options = given("generate", locals())
    handle = make(_abi.GraphHandle, "graph_generate", _arrays.text(model, "model"), options)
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
    # From the option tables:
    metric: Literal["euclidean", "cosine"] = "euclidean",
    standardize: bool = False,
    weights: Literal["self-scaling", "rbf", "binary"] = "self-scaling",
    bandwidth: float | None = None,
    directed: bool = False,
    method: Literal["auto", "exact", "descent"] = "auto",
    recall: float = 0.97,
    seed: int = 1,
) -> Graph:
    """The graph that joins each vector to its k nearest others. Its `report` tells how.

    Args:
        features: A row of numbers for each node. float32 in C order is not copied.
        k: How many neighbours each node chooses.
        nodes: The rows' names; by default a DataFrame's index, or the rows' numbers.

    Options:
        metric: The distance between vectors.
        standardize: First scale each column to mean 0 and variance 1.
        weights: Exp(-4 d^2 / d_k^2) with d_k the distance of the k-th neighbour, exp(-d^2 /
            bandwidth^2), or 1.
        bandwidth: Of rbf weights; None is half the mean d_k. In (0, inf).
        directed: Keep arcs from each node to those it chose.
        method: exact search, or NN-descent; auto is exact where that is about as fast.
        recall: The share of the true neighbours that NN-descent should find. In (0, 1].
        seed: Seed of the random streams.
    """
    options = given("knn", locals())
    if nodes is None and _arrays.is_a(features, "pandas", "DataFrame"):
        nodes = getattr(features, "index", None)
    vectors = _vectors(features)
    names: _names.Names = _names.Numbered(len(vectors))
    if nodes is not None:
        names = _names.listed(nodes, "nodes", len(vectors))
    handle, report = _with_report("graph_from_features", vectors, *vectors.shape, options)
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
    *,
    # From the option tables:
    metric: Literal["euclidean", "cosine"] = "euclidean",
    standardize: bool = False,
    weights: Literal["self-scaling", "rbf", "binary"] = "self-scaling",
    bandwidth: float | None = None,
    directed: bool = False,
    method: Literal["auto", "exact", "descent"] = "auto",
    recall: float = 0.97,
    seed: int = 1,
    node_column: str | int | None = None,
    class_column: str | int | None = None,
    ignore_columns: Sequence[str | int] | str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    comments: str | None = None,
    header: bool | None = None,
    decimal: Literal["auto", "point", "comma"] = "auto",
    skip: int = 0,
) -> Graph:
    """As `knn`, from a table of numbers or a NumPy .npy file.

    Args:
        path: The file. One column may name the nodes, and one may give the attribute "class".
        k: How many neighbours each node chooses.

    Options:
        metric: The distance between vectors.
        standardize: First scale each column to mean 0 and variance 1.
        weights: Exp(-4 d^2 / d_k^2) with d_k the distance of the k-th neighbour, exp(-d^2 /
            bandwidth^2), or 1.
        bandwidth: Of rbf weights; None is half the mean d_k. In (0, inf).
        directed: Keep arcs from each node to those it chose.
        method: exact search, or NN-descent; auto is exact where that is about as fast.
        recall: The share of the true neighbours that NN-descent should find. In (0, 1].
        seed: Seed of the random streams.
        node_column: The column that names the nodes, by name or from 1, or none.
        class_column: The column of classes, which is kept as the attribute "class", or none.
        ignore_columns: Other columns that are no features, as a,b,c.
        encoding: Encoding of text that is neither Unicode nor Windows-1252, such as cp1251.
        delimiter: What stands between cells: tab, space, comma, semicolon or one character.
        comments: The characters that start a comment line (else # and %), or none.
        header: Whether the first row names the columns.
        decimal: The decimal mark.
        skip: Lines to ignore at the top of a table.
    """
    options = given("features", locals())
    handle, report = _with_report("graph_from_feature_file", _arrays.path(path), options)
    graph = Graph(handle, _names.InLibrary(handle, None))
    graph.report = report
    return graph


@takes("project")
def project(
    graph: GraphLike,
    *,
    # From the option tables:
    side: Literal["left", "right"] = "left",
    min_weight: int = 1,
    min_degree: int = 0,
    max_degree: int | None = None,
    other_min_degree: int = 0,
    other_max_degree: int | None = None,
    drop_isolated: bool = False,
) -> Graph:
    """One side of a bipartite graph, where an edge weighs the neighbours that its ends share.

    Args:
        graph: A bipartite graph. A location, table, matrix or array is read as one.

    Options:
        side: The side that is kept: a log's first column or its second.
        min_weight: Join two nodes only if they share this many neighbours. At least 1.
        min_degree: Drop nodes of this side with fewer neighbours.
        max_degree: Drop nodes of this side with more; None keeps all. At least 1.
        other_min_degree: Ignore nodes of the other side with fewer neighbours.
        other_max_degree: Ignore nodes of the other side with more; None keeps all. At least 1.
        drop_isolated: Drop nodes that are left without an edge.
    """
    options = given("project", locals())
    whole = _as_bipartite(graph)._whole()
    handle, report = _with_report("graph_project", whole._handle, options)
    projected = Graph(handle, whole._names.after(handle))
    projected.report = report
    return projected


def _as_bipartite(source: GraphLike) -> Graph:
    if isinstance(source, str | os.PathLike):
        return _files.open(source, bipartite=True)
    if _arrays.is_a(source, "pandas", "DataFrame"):
        return from_pandas(source, bipartite=True)
    if hasattr(source, "tocsr"):
        return from_scipy(source, bipartite=True)
    if isinstance(source, np.ndarray | list):
        return from_edges(source, bipartite=True)
    return as_graph(source)
