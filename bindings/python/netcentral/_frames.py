"""Graphs from tables. The library gives the columns their meaning, as it does in a file."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _abi, _arrays, _arrow, _edges, _names, _native
from ._arrays import Array
from ._call import make
from ._graph import Graph, _renamed
from ._options import given, takes
from ._result import ask
from .errors import ArgumentError, FormatError, NotFoundError

_OF_FILES = ("names", "names_from", "in_memory", "member")
_OF_TEXT = ("encoding", "delimiter", "comments", "header", "decimal", "skip")
_ROLES = ("source", "target", "weight", "direction", "relation")
_SAMPLE_ROWS = 1001

# Names among which the library may find a look-alike, or a mark for a missing value.
_DOUBTFUL = re.compile(r"[^\x01-\x7f]|\n[\d ]| [ \n]|\n(?:NaN|NULL|#N/A)\n")


@takes("open", without=_OF_FILES + _OF_TEXT)
def from_arrow(table: Any, **options: Any) -> Graph:
    """A graph with an edge for each row of a table, which is read as a file would be.

    Args:
        table: Anything with `__arrow_c_stream__`, such as a table of Polars, DuckDB or pyarrow.
    """
    if not _arrow.is_table(table):
        raise TypeError(f"expected a table with __arrow_c_stream__, not a {type(table).__name__}")
    handle = _read(table.__arrow_c_stream__(), 0, options)
    return Graph(handle, _names.InLibrary(handle, None))


def _read(capsule: object, count: int, options: Mapping[str, Any]) -> _abi.GraphHandle:
    stream = _native.stream_address(capsule)
    return make(_abi.GraphHandle, "graph_from_arrow", count, stream, given("open", options))


@takes("open", without=_OF_FILES + _OF_TEXT)
def from_pandas(
    frame: Any,
    source: Hashable | None = None,
    target: Hashable | None = None,
    weight: Hashable | None = "auto",
    *,
    relation: Hashable | None = None,
    nodes: ArrayLike | Iterable[Any] | None = None,
    **options: Any,
) -> Graph:
    """A graph with an edge for each row of a DataFrame, or for each entry of one that is a matrix.

    Columns that are not named here are chosen as in a file. The nodes are the frame's own values.

    Args:
        frame: The table.
        source: The label of the column of first ends.
        target: That of the second ends.
        weight: That of the weights, or None; by default "weight", if there is one.
        relation: That of the edges' kinds, which become the edge attribute "relation".
        nodes: As for `from_edges`.
    """
    if _has_ends_in_index(frame, source):
        frame = frame.reset_index()
    labels = list(frame.columns)
    if weight is None:
        options["weighted"] = False
    if nodes is not None and options["bipartite"] is None:
        options["bipartite"] = False
    chosen = {"source": source, "target": target, "relation": relation}
    for role, label in (chosen | {"weight": None if weight == "auto" else weight}).items():
        if label is not None and label not in labels:
            raise NotFoundError(f"no column {label!r}; there are {labels}")
        options[role] = None if label is None else labels.index(label) + 1
    try:
        with_index = _may_name_rows(frame) and not any(options.get(role) for role in _ROLES)
        roles = _find_roles(frame, with_index, options)
        if roles["matrix"]:
            if roles["source"] and not with_index:
                frame = frame.set_index(labels[0])
            return _from_matrix(frame, roles["bipartite"], bool(roles["source"]), nodes, options)
        places = {role: roles[role] - 1 - with_index for role in _ROLES if roles[role]}
        graph = _from_list(frame, places, nodes, options | {"bipartite": roles["bipartite"]})
    except FormatError as error:
        raise ArgumentError(str(error)) from None
    graph._reading["columns"] = roles["columns"]
    return graph


def _has_ends_in_index(frame: Any, source: Hashable | None) -> bool:
    """As after `groupby` by both ends."""
    names = list(frame.index.names)
    if None in names or set(names) & set(frame.columns):
        return False
    if source is not None:
        return source in names
    of_numbers = all(kind.kind in "biuf" for kind in frame.dtypes)
    return (len(names) == 2 and of_numbers) or str(names[0]).lower() in ("source", "from")


def _may_name_rows(frame: Any) -> bool:
    """The index matters only to a matrix."""
    return not _arrays.is_a(frame.index, "pandas", "RangeIndex") and all(
        kind.kind in "biuf" for kind in frame.dtypes
    )


def _titles(frame: Any) -> list[str]:
    """The labels as distinct texts that are not empty."""
    titles = [str(label) for label in frame.columns]
    fit = all(titles) and len(set(titles)) == len(titles)
    return titles if fit else [f"{title}{' ' * (i + 1)}" for i, title in enumerate(titles)]


def _cells(values: Any) -> Array:
    """A column as numbers, or else as texts with None where one is missing."""
    array = np.asarray(values)
    if array.dtype.kind in "biuf" and array.ndim == 1:
        return array
    listed = _arrays.objects(values)
    texts = _arrays.objects(str(value).replace("\0", " ") for value in listed)
    texts[_arrays.missing(listed)] = None
    return texts


def _find_roles(frame: Any, with_index: bool, options: Mapping[str, Any]) -> dict[str, Any]:
    head = frame.iloc[:_SAMPLE_ROWS]
    columns = {"": _cells(head.index)} if with_index else {}
    columns |= {title: _cells(head.iloc[:, i]) for i, title in enumerate(_titles(frame))}
    if with_index and frame.index.equals(frame.columns):
        options = {**options, "format": "matrix"}
    capsule = _arrow.export(columns)
    return ask("edge_columns", _native.stream_address(capsule), given("open", options)).summary


def _from_matrix(
    frame: Any, bipartite: bool, named_rows: bool, nodes: Any, options: Mapping[str, Any]
) -> Graph:
    columns = _arrays.column(frame.columns, "the columns")
    rows = _arrays.column(frame.index, "the index") if named_rows or bipartite else columns
    if not bipartite:  # pandas reads the labels of a file's columns as texts.
        places = _arrays.look_up(_arrays.positions(map(str, rows)), map(str, columns))
        if len(frame) != len(columns) or places.min() < 0:
            raise ArgumentError(
                "the rows and columns of the matrix are not the same nodes; set bipartite, or if "
                "it lists edges, name the source and target"
            )
        frame, columns = frame.iloc[:, np.argsort(places)], rows
    _names.distinct(rows, "the index")
    _names.distinct(columns, "the columns")
    entries = frame.to_numpy(np.float64, na_value=0)
    first, second = np.nonzero(entries)
    values = entries[first, second]
    weighted = (values != 1).any() if options["weighted"] is None else options["weighted"]
    weights = _arrays.reals(values, "the entries") if weighted else None
    directed = options["directed"]
    if directed is None:
        directed = not bipartite and not np.array_equal(entries, entries.T)
    shape = {"directed": directed, "in_lists": options["in_lists"] is True}
    if bipartite:
        listed, left_count = _edges.joined(rows, columns), len(rows)
        sources, targets = _arrays.as_ids(first), _arrays.as_ids(second + left_count)
        handle = _edges.build(
            len(listed), sources, targets, weights, shape | {"left_count": left_count}
        )
        graph = Graph(handle, _names.for_array(listed, left_count))
    else:
        every = rows if nodes is None else nodes
        graph = _edges.from_edges(rows[first], rows[second], weights, nodes=every, **shape)
    graph._reading["format"] = "matrix"
    return graph


def _weights(column: Any, may_lack: bool) -> Array:
    what, absent = f"the column {column.name!r}", column.isna().to_numpy()
    if not absent.any():
        return _arrays.reals(column, what)
    if not may_lack:
        raise ArgumentError(
            f"{what} has no weight at position {absent.argmax()}; set missing_weight to a number "
            'or to "skip"'
        )
    weights = np.full(len(column), np.nan)
    weights[~absent] = _arrays.reals(column[~absent], what)
    return weights


def _present_ends(first: Any, second: Any) -> tuple[Array, Array, Array]:
    """The ends of the rows that have both, and which those are. Only numbers may be missing."""
    present = (first.notna() & second.notna()).to_numpy()
    ends = []
    for column, what in (first, "sources"), (second, "targets"):
        ends.append(_edges.node_column(column if present.all() else column[present], what))
        if ends[-1].dtype.kind not in "iu" and not present.all():
            _edges.node_column(column, what)
    return ends[0], ends[1], present


def _from_list(frame: Any, places: dict[str, int], nodes: Any, options: dict[str, Any]) -> Graph:
    titles = _titles(frame)
    columns = {role: frame.iloc[:, place] for role, place in places.items()}
    first, second, present = _present_ends(columns.pop("source"), columns.pop("target"))
    respelled = nodes is None and _are_integers_in_part(first, second, options["bipartite"])
    if respelled:
        first, second = (_arrays.objects(map(str, end.tolist())) for end in (first, second))
    others = {
        titles[places[role]]: _weights(column, options["missing_weight"] is not None)
        if role == "weight"
        else _cells(column)
        for role, column in columns.items()
    }
    numbers = {role: i + 1 for i, role in enumerate(places)}
    options |= {role: numbers.get(role) for role in _ROLES} | {"weighted": "weight" in places}

    def read(sources: Array, targets: Array, count: int) -> _abi.GraphHandle:
        ends = {titles[places["source"]]: sources, titles[places["target"]]: targets}
        return _read(_arrow.export(ends | others), count, options)

    ends = _edges.number(first, second, nodes, options["bipartite"], bool(present.all()))
    if ends.names is None:
        handle = read(ends.sources, ends.targets, 0)
        return Graph(handle, _edges.integer_names(handle, first, second))
    listed = ends.names.of(np.arange(ends.node_count, dtype=np.uint64))
    if nodes is None and present.all() and _needs_texts(listed, "relation" in places):
        handle = read(first.astype(object), second.astype(object), 0)
        if "relation" in places or _abi.plain.graph_node_count(handle) < ends.node_count:
            return Graph(handle, _names.InLibrary(handle, None if respelled else str))

    # The library gets the ids, so that the nodes keep their types and their order.
    ids: list[Array] = [ends.sources, ends.targets]
    if not present.all():
        ids = [np.full(len(frame), np.nan), np.full(len(frame), np.nan)]
        ids[0][present], ids[1][present] = ends.sources, ends.targets
    return _named(read(ids[0], ids[1], 0 if nodes is None else ends.node_count), ends.names, listed)


def _are_integers_in_part(first: Array, second: Array, bipartite: bool) -> bool:
    """For one stray cell pandas reads a whole column of ids as text, where "7" is not 7."""
    texts, integers = (first, second) if first.dtype == object else (second, first)
    if integers.dtype.kind not in "iu" or texts.dtype != object or set(map(type, texts)) != {str}:
        return False
    digits = sum(map(str.isdecimal, texts))
    return 2 * digits > len(texts) and not (bipartite and digits == len(texts))


def _needs_texts(names: Array, has_relations: bool) -> bool:
    """Whether the library must see the names themselves."""
    if names.dtype != object or set(map(type, names)) != {str} or not all(names):
        return False
    joined = "\n".join(["", *names, ""])
    doubtful = _DOUBTFUL.search(joined) and not joined.replace("\n", "").isdecimal()
    return "\0" not in joined and bool(has_relations or doubtful)


def _named(handle: _abi.GraphHandle, names: _names.Names, listed: Array) -> Graph:
    """The library names each node by its place in `listed`, where it may have skipped some."""
    reading = Graph(handle, names).info()
    reading["first_edges"] = re.sub(
        r"(\d+) (--|->) (\d+)",
        lambda edge: f"{listed[int(edge[1])]} {edge[2]} {listed[int(edge[3])]}",
        reading.get("first_edges", ""),
    )
    count = _abi.plain.graph_node_count(handle)
    if count < len(listed):
        kept = listed[_names.numbers(handle, np.arange(count, dtype=np.uint64))]
        names = _names.for_array(kept, _abi.plain.graph_left_count(handle))
        handle = _renamed(handle, list(map(str, range(count))), True)
    graph = Graph(handle, names)
    graph._reading = reading
    return graph
