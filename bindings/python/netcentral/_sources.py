"""Graphs from other packages' objects."""

from __future__ import annotations

import itertools
import operator
import os
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _abi, _arrays, _arrow, _files, _names
from ._arrays import Array, StrPath
from ._backend import Backend, from_backend
from ._call import make
from ._edges import build, from_edges
from ._frames import from_arrow, from_pandas
from ._graph import Graph
from ._options import given, takes
from .errors import ArgumentError, FormatError, NotFoundError, _notify

# Any stands for the types of packages that need not be installed; `as_graph` lists them.
GraphLike: TypeAlias = Graph | StrPath | Backend | Array | Any

_MOST_NODES = 2**32 - 2


def as_graph(source: GraphLike) -> Graph:
    """Makes a graph of whatever can be one, with the default options.

    Args:
        source: A `Graph`; a location for `open`; a list of pairs or an array of shape (m, 2); a
            SciPy sparse matrix; a pandas DataFrame or another table with `__arrow_c_stream__`; a
            NetworkX or igraph graph; or a `Backend`.
    """
    if isinstance(source, Graph):
        return source
    if isinstance(source, str | os.PathLike):
        return _files.open(source)
    if _arrays.is_a(source, "networkx", "Graph"):
        return from_networkx(source)
    if _arrays.is_a(source, "igraph", "Graph"):
        return from_igraph(source)
    if _arrays.is_a(source, "pandas", "DataFrame"):
        return from_pandas(source)
    if _arrow.is_table(source):
        return from_arrow(source)
    if hasattr(source, "tocsr"):
        return from_scipy(source)
    if hasattr(source, "degree") or hasattr(source, "neighbors"):
        return from_backend(source)  # type: ignore[arg-type]
    if isinstance(source, np.ndarray | list | Set | Iterator):
        return from_edges(source)
    raise TypeError(f"cannot make a graph of a {type(source).__name__}; see netcentral.as_graph")


def as_searchable(source: GraphLike) -> Graph:
    """As `as_graph`, with the in-lists by which adaptive sampling finds more."""
    if _files.is_file(source):
        return _files.open(source, in_lists="auto")  # type: ignore[arg-type]
    if _arrays.is_a(source, "networkx", "Graph"):
        return from_networkx(source, in_lists=True)
    if _arrays.is_a(source, "igraph", "Graph"):
        return from_igraph(source, in_lists=True)
    return as_graph(source)


@takes("csr", without=("left_count",))
def from_scipy(
    matrix: Any,
    *,
    nodes: ArrayLike | Iterable[Any] | None = None,
    directed: bool | None = None,
    weighted: bool | None = None,
    bipartite: bool | None = None,
    copy: bool = False,
    **options: Any,
) -> Graph:
    """The graph of a sparse matrix, with an edge from row to column for each stored entry.

    A stored zero is an edge of weight 0, unless it only fills up a block or a diagonal.

    Of a CSR matrix in canonical form, 32-bit `indices` and float64 `data` are borrowed, not
    copied. They must then stay unchanged for as long as the graph is used.

    Args:
        matrix: A SciPy sparse array or matrix in any format.
        nodes: The names of the rows, then those of the columns if it is bipartite; by default
            their numbers.
        directed: By default, whether the matrix is square and not symmetric.
        weighted: By default, whether any entry differs from 1.
        bipartite: Whether rows and columns are two sides; by default, if it is not square.
        copy: Never borrow.
    """
    options.update(directed=directed, bipartite=bipartite)
    if not hasattr(matrix, "tocsr"):
        raise TypeError(
            f"expected a sparse matrix, not a {type(matrix).__name__}; "
            "scipy.sparse.csr_array makes one"
        )
    csr = _canonical(matrix)
    rows, columns = csr.shape
    if weighted is None:
        weighted = not (csr.data == 1).all()
    weights = _matrix_weights(csr) if weighted else None

    if bipartite or (bipartite is None and rows != columns):
        count, left_count = rows + columns, rows
        listed = np.r_[:rows, :columns] if nodes is None else _arrays.column(nodes, "nodes")
        _names.distinct(listed[:rows], "nodes, for the rows,", rows)
        _names.distinct(listed[rows:], "nodes, for the columns,", columns)
        names = _names.for_array(listed, left_count)
    elif rows != columns:
        raise ArgumentError(f"a matrix of shape {csr.shape} can only be a bipartite graph")
    else:
        count, left_count = rows, 0
        names = _names.Numbered(rows)
        if nodes is not None:
            names = _names.listed(nodes, "nodes", rows)
        arrays = [_arrays.packed(csr.indptr, np.uint64), _targets(csr), weights]
        if copy:
            arrays = [None if array is None else array.copy() for array in arrays]
        for direction in (False, True) if directed is None else (directed,):
            chosen = given("csr", options, directed=direction)
            try:
                handle = make(_abi.GraphHandle, "graph_from_csr", count, *arrays, chosen)
                return Graph(handle, names, arrays)
            except FormatError:
                if direction:
                    raise

    # Two sides, or arcs to be taken as undirected edges.
    sources = np.repeat(np.arange(rows, dtype=np.uint64), np.diff(csr.indptr))
    targets = _targets(csr).astype(np.uint64) + np.uint64(left_count)
    options.update(bipartite=False, left_count=left_count)
    return Graph(build(count, sources, targets, weights, options), names)


def _canonical(matrix: Any) -> Any:
    if len(matrix.shape) != 2 or max(matrix.shape) > _MOST_NODES:
        raise ArgumentError(f"a matrix of shape {matrix.shape} cannot be a graph")
    if matrix.dtype.kind not in "biuf":
        raise ArgumentError(f"the matrix must hold real numbers, not {matrix.dtype}")
    csr = matrix.tocsr()
    offsets, stored = csr.indptr, min(len(csr.indices), len(csr.data))
    if (
        len(offsets) != csr.shape[0] + 1
        or offsets[0] != 0
        or offsets[-1] > stored
        or (offsets[1:] < offsets[:-1]).any()
    ):
        raise FormatError("the matrix is damaged: its indptr does not fit its entries")
    used = csr.indices[: offsets[-1]]
    if len(used) and not (used.min() >= 0 and used.max() < csr.shape[1]):
        raise FormatError("the matrix is damaged: a column index is out of range")
    filler = matrix.dtype == bool or getattr(matrix, "format", None) in ("bsr", "dia")
    if offsets[-1] < len(csr.indices) or not csr.has_canonical_format:
        csr = csr.copy()
        csr.sum_duplicates()
    if zeros := len(csr.data) - np.count_nonzero(csr.data):
        if filler:
            csr = csr.copy()
            csr.eliminate_zeros()
        else:
            _notify(f"stored zeros ({zeros}) are edges; the matrix's eliminate_zeros() drops them")
    return csr


def _targets(csr: Any) -> Array:
    indices = csr.indices.view(np.uint32) if csr.indices.dtype == np.int32 else csr.indices
    return _arrays.packed(indices, np.uint32)


def _matrix_weights(csr: Any) -> Array:
    try:
        return _arrays.reals(csr.data, "weights")
    except ArgumentError:
        at = int(np.argmin((csr.data >= 0) & (csr.data < np.inf)))
        row = np.searchsorted(csr.indptr, at, side="right") - 1
        raise ArgumentError(
            f"weights must be finite and not negative, but entry ({row}, {csr.indices[at]}) is "
            f"{csr.data[at]}; from_scipy with weighted=False ignores them"
        ) from None


def from_networkx(graph: Any, weight: str | None = "weight", *, in_lists: bool = False) -> Graph:
    """Copies a NetworkX graph, with its nodes in their order. Parallel edges become one.

    Args:
        graph: A Graph, DiGraph, MultiGraph or MultiDiGraph.
        weight: The edge attribute of the weights, or None. An edge without it weighs 1.
        in_lists: Also keep a directed graph's lists of in-neighbours.
    """
    edges = list(graph.edges(data=weight, default=None) if weight else graph.edges())
    weights = _weights(list(map(operator.itemgetter(2), edges)), weight) if weight else None
    return from_edges(
        map(operator.itemgetter(0), edges),
        map(operator.itemgetter(1), edges),
        weights,
        nodes=iter(graph),
        directed=graph.is_directed(),
        in_lists=in_lists,
    )


def from_igraph(
    graph: Any, weight: str | None = "weight", *, name: str | None = "name", in_lists: bool = False
) -> Graph:
    """Copies an igraph graph, with its vertices in their order. Parallel edges become one.

    Args:
        graph: An `igraph.Graph`.
        weight: The edge attribute of the weights, or None. An edge without it weighs 1.
        name: The vertex attribute that names the nodes. Without it they are their indices.
        in_lists: Also keep a directed graph's lists of in-neighbours.
    """
    count = graph.vcount()
    names: _names.Names = _names.Numbered(count)
    if name in graph.vs.attributes():
        names = _names.listed(graph.vs[name], f"the attribute {name!r}")
    elif name not in (None, "name"):
        raise NotFoundError(f"no vertex has the attribute {name!r}")
    weights = None
    if weight:
        weights = _weights(graph.es[weight] if weight in graph.es.attributes() else [], weight)
    ends = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.uint64)
    options = {"directed": graph.is_directed(), "in_lists": in_lists}
    return Graph(build(count, ends[::2].copy(), ends[1::2].copy(), weights, options), names)


def _weights(values: Sequence[Any], key: str) -> Array | None:
    array = _arrays.objects(values)
    absent = np.equal(array, np.array(None))
    if absent.all():
        if key != "weight":
            raise NotFoundError(f"no edge has the attribute {key!r}")
        return None
    array[absent] = 1
    return _arrays.reals(array, f"the edge attribute {key!r}")
