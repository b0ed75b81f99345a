"""Hands the features of nodes to the library, which decides what their rows and columns mean."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _abi, _arrays, _arrow, _names, _tables
from ._arrays import Array, StrPath
from ._call import Options, make
from ._graph import Graph
from ._result import Result, adopt, ask
from .errors import ArgumentError, FormatError, NotFoundError, UnsupportedError, _notify

# Any stands for the types of packages that need not be installed. `classify` describes each form.
Features: TypeAlias = StrPath | Array | Mapping[Any, Any] | tuple[Any, Any] | list[str] | Any

_CLASS_HEADINGS = ("class", "label", "target")


class Table(NamedTuple):
    """A path or an imported table, with the options for reading it."""

    source: bytes | _abi.ResultHandle
    options: Options
    nodes: Array | None = None  # of the rows, where that is known here


class _Matrix(NamedTuple):
    values: Any
    options: Options
    nodes: Array | None


class _Attributes(NamedTuple):
    keys: list[str]
    options: Options
    nodes: None = None


Prepared: TypeAlias = Table | _Matrix | _Attributes


def _is_keys(features: Any) -> bool:
    return isinstance(features, list) and set(map(type, features)) == {str}


def prepare(source: Any, graph: Graph | None, features: Any, options: Options) -> Prepared:
    """Brings any form to one that the library reads. `source` is what `graph` was made from."""
    nodes = None
    if isinstance(features, Table | _Matrix | _Attributes):
        return features
    if isinstance(features, str | os.PathLike):
        return Table(_arrays.path(features), options)
    if graph and _is_keys(features):
        if (table := _foreign_attributes(source, features)) is None:
            return _Attributes(features, options)
        nodes, features = graph.nodes, table
    elif isinstance(features, tuple):
        if len(features) != 2:
            raise ArgumentError("as a tuple, features must be (nodes, rows)")
        nodes, features = _arrays.column(features[0], "the nodes of the features"), features[1]
    elif isinstance(features, Mapping):
        nodes = _arrays.column(features, "the nodes of the features")
        features = _of_values(nodes, list(features.values()))
    if _tables.is_series(features):
        features = features.to_frame()
    if _tables.is_table(features):
        return _of_table(graph is not None, nodes, features, options)
    return _Matrix(features, options, nodes)


def attach(graph: Graph, features: Prepared) -> tuple[Graph, _abi.FeaturesHandle]:
    """The graph with the nodes that only the features name, and the features."""
    made, order = _make(graph, features)
    handle = _abi.GraphHandle(_abi.plain.graph_retain(_abi.plain.features_graph(made)))
    added = np.arange(graph._count, _abi.plain.graph_node_count(handle), dtype=np.uint64)
    if not len(added):
        names = graph._names
    elif isinstance(graph._names, _names.InLibrary):
        names = graph._names.after(handle)
    elif graph.bipartite:  # Only the library knows the sides of the added nodes.
        names = _names.InLibrary(handle, int if graph.nodes.dtype.kind in "iu" else str)
    else:
        listed = _added_names(graph, _names.texts(handle, None, added), order)
        names = _names.for_array(_arrays.column([*graph.nodes.tolist(), *listed], "nodes"))
    larger = Graph(handle, names, graph)
    if not isinstance(features, _Attributes):
        larger._feature_order = np.arange(larger._count) if order is None else order
    return larger, made


def of_newcomer(features: Any) -> _abi.FeaturesHandle:
    """One node's features: a vector, a mapping from column to value, or one row of any table."""
    if isinstance(features, Mapping) or _tables.is_series(features):
        features = _records([dict(features)])
    elif isinstance(features, list | tuple | np.ndarray) or hasattr(features, "tocsr"):
        matrix: Any = features if hasattr(features, "tocsr") else _dense(features, one_row=True)
        features = matrix.reshape(1, -1) if matrix.ndim == 1 else matrix
    handle, _ = _make(None, prepare(None, None, features, Options()))
    if (rows := ask("features_info", handle).rows) != 1:
        raise ArgumentError(f"a new node has one row of features, not {rows}")
    return handle


def _make(graph: Graph | None, features: Prepared) -> tuple[_abi.FeaturesHandle, Array | None]:
    """The features, and the nodes of their rows if those are known."""
    kind = _abi.FeaturesHandle
    if isinstance(features, _Matrix):
        return _from_matrix(graph, *features)
    if isinstance(features, _Attributes):
        keys = _arrays.Texts(features.keys, "an attribute's name")
        arguments = graph and graph._handle, np.append(keys.pointers, np.uintp(0))
        return make(kind, "features_from_attributes", *arguments, features.options), None
    name = "features_read" if isinstance(features.source, bytes) else "features_from_table"
    handle = make(kind, name, graph and graph._named(), features.source, features.options)
    return handle, features.nodes


def _added_names(graph: Graph, texts: Array, given: Array | None) -> list[Any]:
    """As they were given, or else as ints among ints."""
    if given is not None:
        whole = [int(v) if isinstance(v, float) and v.is_integer() else v for v in given.tolist()]
        values = dict(zip(map(str, whole), whole, strict=True))
    elif graph.nodes.dtype.kind in "iu":
        digits = [text for text in texts if text.removeprefix("-").isdecimal()]
        values = {str(int(text)): int(text) for text in digits}
    else:
        values = {}
    return [values.get(text, text) for text in texts]


def _foreign_attributes(source: Any, keys: list[str]) -> Result | None:
    """Those of a NetworkX or igraph graph, which its `Graph` lacks."""
    if _arrays.is_a(source, "igraph", "Graph"):
        rows = [vertex.attributes() for vertex in source.vs]
    elif _arrays.is_a(source, "networkx", "Graph"):
        rows = list(source.nodes.values())
    else:
        return None
    for key in keys:
        if not any(key in row for row in rows):
            raise NotFoundError(f"no node has the attribute {key!r}")
    return _records(rows, keys)


def _of_values(nodes: Array, values: list[Any]) -> Any:
    if values and all(isinstance(value, Mapping) for value in values):
        return _records(values)
    cells = _arrays.objects(values)
    matrix = _stacked(cells, nodes, "features")
    return Result({"value": values}) if matrix is None else matrix


def _records(rows: list[Any], keys: Any = None) -> Result:
    keys = keys or {key: None for row in rows for key in row}
    return Result({str(key): [row.get(key) for row in rows] for key in keys})


def _stacked(cells: Array, nodes: Array | None, what: str) -> Array | None:
    """Cells that are vectors as a matrix, in which a missing cell is a row of NaN."""
    if cells.dtype != object:
        return None
    lengths = [len(cell) if np.ndim(cell) else -1 for cell in cells] if _has_vector(cells) else []
    width = next((length for length in lengths if length >= 0), None)
    if width is None:
        return None
    matrix = np.full((len(cells), width), np.nan)
    for row, (cell, length) in enumerate(zip(cells, lengths, strict=True)):
        place = f"row {row} (from 0)" if nodes is None else f"node {nodes[row]}"
        if length == width:
            matrix[row] = _dense(cell, f"{what} of {place}", one_row=True)
        elif length >= 0 or not _arrays.missing(cells[row : row + 1])[0]:
            raise FormatError(
                f"{what}: {place} has {abs(length)} values, and the first has {width}"
            )
    return matrix


def _has_vector(cells: Array) -> bool:
    kinds = set(map(type, cells))
    return any(hasattr(kind, "__len__") and not issubclass(kind, str | bytes) for kind in kinds)


def _dense(values: Any, what: str = "features", one_row: bool = False) -> Array:
    """As the library reads them. Floats of 32 or 64 bits in C order are not copied."""
    try:
        if np.ma.is_masked(values):
            values = values.astype(np.float64).filled(np.nan)
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"their type is {array.dtype}")
        array = _floats(array)
    except (TypeError, ValueError) as error:
        raise ArgumentError(
            f"{what} must be rows of numbers of one length, or else a table: {error}"
        ) from None
    if array.ndim != 2 and not (one_row and array.ndim == 1):
        raise ArgumentError(f"{what} must have a row for each node, not the shape {array.shape}")
    return array


def _floats(array: Array) -> Array:
    narrow = array.dtype.kind in "biu" or (array.dtype.kind == "f" and array.itemsize <= 4)
    return _arrays.packed(array, np.float32 if narrow else np.float64)


def _sparse(matrix: Any) -> tuple[Array, Array, Array]:
    if len(matrix.shape) != 2 or matrix.dtype.kind not in "biuf":
        raise ArgumentError("sparse features must be a matrix of real numbers")
    csr = matrix.tocsr()
    stored = min(len(csr.indices), len(csr.data))
    if len(csr.indptr) != csr.shape[0] + 1 or csr.indptr.min() < 0 or csr.indptr.max() > stored:
        raise FormatError("the matrix is damaged: its indptr does not fit its entries")
    if stored and not (csr.indices.min() >= 0 and csr.indices.max() < csr.shape[1]):
        raise FormatError("the matrix is damaged: a column index is out of range")
    indices = csr.indices.view(np.uint32) if csr.indices.dtype == np.int32 else csr.indices
    offsets = _arrays.packed(csr.indptr, np.uint64)
    return offsets, _arrays.packed(indices, np.uint32), _floats(csr.data)


def _from_matrix(
    graph: Graph | None, matrix: Any, options: Options, nodes: Array | None
) -> tuple[_abi.FeaturesHandle, Array]:
    is_sparse = hasattr(matrix, "tocsr")
    arrays = _sparse(matrix) if is_sparse else (_dense(matrix),)
    rows, columns = matrix.shape if is_sparse else arrays[0].shape
    if graph and (refused := options.keys() - {"feature_first_node", "merge_lookalikes"}):
        raise ArgumentError(f"{min(refused)} is for a table or a file, not for a matrix")
    if graph and "feature_first_node" in options:
        if nodes is not None:
            raise ArgumentError("give the nodes of the features or feature_first_node, not both")
        nodes = np.arange(rows) + int(options["feature_first_node"])
    if nodes is not None and len(nodes) != rows:
        raise ArgumentError(f"features has {len(nodes)} nodes but {rows} rows")

    listed = np.arange(rows) if nodes is None else nodes
    ids = texts = None
    if graph and not graph._names.in_library:  # Ids spare a copy of the graph under its names.
        with contextlib.suppress(NotFoundError):
            ids = graph._names.ids(listed)
    if (
        graph
        and ids is not None
        and nodes is None
        and rows == graph._count
        and (ids != listed).any()
    ):
        _notify(
            "row i of the features is taken for the node named i, not for graph.nodes[i]; "
            "features=(nodes, matrix) says which node each row is for"
        )
    if ids is None and nodes is not None:
        if (absent := _arrays.missing(nodes)).any():
            raise FormatError(f"row {absent.argmax()} (from 0) of the features names no node")
        texts = _arrays.Texts(_arrays.whole(nodes, "nodes").tolist(), "a node's name")
    handle = make(
        _abi.FeaturesHandle,
        "features_from_sparse" if is_sparse else "features_from_dense",
        graph and (graph._named() if ids is None else graph._handle),
        ids,
        texts and texts.pointers,
        *arrays,
        arrays[-1].itemsize,
        rows,
        columns,
    )
    return handle, listed


def _is_sparse(frame: Any) -> bool:
    kinds = set(frame.dtypes)
    return bool(kinds) and all(getattr(kind, "fill_value", None) == 0 for kind in kinds)


def _is_category(title: Any, cells: Any, options: Options) -> bool:
    """Whether a column of pandas is one by its type alone, and holds neither ids nor classes."""
    ignored = options.get("feature_ignore", b"").decode().split(",")
    spared = str(title).lower() in _CLASS_HEADINGS or str(title) in ignored
    if cells.dtype.name != "category" or spared or cells.is_unique:
        return False
    return any(str(level).lstrip("+-.")[:1].isdigit() for level in cells.cat.categories)


def _spread(table: Result, nodes: Array | None) -> dict[str, Array]:
    """The columns, where one of vectors x has become x[0], x[1] and so on."""
    columns = {}
    for title in table.columns:
        matrix = _stacked(table[title], nodes, f"the feature {title!r}")
        if matrix is None:
            columns[title] = table[title]
        else:
            columns |= {f"{title}[{place}]": cells for place, cells in enumerate(matrix.T)}
    return columns


def _of_table(has_graph: bool, nodes: Array | None, table: Any, options: Options) -> Prepared:
    chosen, categories = Options(options), []
    settled = options.keys() & {"feature_node_column", "feature_first_node"}
    if nodes is not None and settled:
        raise ArgumentError(f"give the nodes of the features or {min(settled)}, not both")
    if _tables.is_frame(table):
        index = table.index
        in_use = has_graph and nodes is None and _tables.is_keyed(index.to_series())
        names_nodes = index.name is not None or index.dtype.kind not in "iu" or _is_sparse(table)
        if in_use and names_nodes and not settled and "node" not in table:
            nodes, in_use = _arrays.column(index, "the index"), False
        if _is_sparse(table) and not in_use:
            return _Matrix(table.sparse.to_coo(), options, nodes)
        categories = [str(t) for t, cells in table.items() if _is_category(t, cells, options)]
        table = Result(_tables.columns_of(table, in_use))
    elif not isinstance(table, Result):
        try:
            handle = _arrow.take(table)
        except UnsupportedError:  # Perhaps for a column of vectors.
            if not (
                _arrays.is_a(table, "pyarrow", "Table")
                or _arrays.is_a(table, "polars", "DataFrame")
            ):
                raise
            arrays = {title: np.asarray(table[title]) for title in _tables.headings(table)}
            table = Result({t: list(a) if a.ndim > 1 else a for t, a in arrays.items()})
        else:
            if nodes is None:
                return Table(handle, options)
            table = adopt(handle)

    if nodes is not None and len(nodes) != len(table):
        raise ArgumentError(f"features has {len(nodes)} nodes but {len(table)} rows")
    columns = _spread(table, nodes)
    if not has_graph:  # One row cannot show that "007" is a level and not the number 7.
        categories = [title for title, cells in columns.items() if str in map(type, cells)]
    places = [b"%d" % (at + 1) for at, title in enumerate(columns) if title in categories]
    if places:
        given = options.get("feature_categories")
        chosen["feature_categories"] = b",".join([given, *places] if given else places)
    if nodes is not None:  # Last, so that the other columns keep their numbers.
        columns["(nodes)"] = nodes
        chosen["feature_node_column"] = b"%d" % len(columns)
    return Table(_arrow.take(Result(columns)), chosen, nodes)
