"""Values of nodes or of edges in any form that Python has for them, as a table to annotate with."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _abi, _arrays, _arrow, _names, _sides, _tables
from ._arrays import Array, Ids
from ._result import NodeSource, Result, adopt
from .errors import ArgumentError, DataError, NotFoundError

_ENDS = "source", "target"


def _by_key(graph: NodeSource, keys: list[Any]) -> dict[str, Any]:
    """Pairs are edges, unless the nodes are pairs themselves."""
    pairs = all(isinstance(key, tuple) and len(key) == 2 for key in keys)
    if not (keys and pairs) or graph._names.takes_whole(keys[0]):
        return {"node": keys}
    return {name: [key[at] for key in keys] for at, name in enumerate(_ENDS)}


def _of_mapping(values: Mapping[Any, Any], unnamed: str) -> dict[str, Array]:
    rows = list(values.values())
    nested = [isinstance(row, Mapping) for row in rows]
    if not any(nested):
        return {unnamed: _arrays.objects(rows)}
    if not all(nested):
        raise ArgumentError("only some values of the mapping are mappings themselves")
    keys = dict.fromkeys(key for row in rows for key in row)
    return {str(key): _arrays.objects(row.get(key) for row in rows) for key in keys}


def _take(columns: dict[str, Any], heading: str) -> Any:
    """Headings are compared by their letters and digits, as in a file."""
    for name in columns:
        if re.sub(r"[\W_]", "", name).lower() == heading.replace("_", ""):
            return columns.pop(name)
    return None


def _take_keys(graph: NodeSource, columns: dict[str, Any]) -> dict[str, Any] | None:
    """Takes the nodes or the edges' ends out of the columns, if headings tell which they are."""
    for headings in ("node",), _ENDS, ("id",):
        rest = dict(columns)
        keys = {heading.replace("id", "node"): _take(rest, heading) for heading in headings}
        if all(cells is not None for cells in keys.values()) and (
            headings != _ENDS
            or _take(dict(rest), "id") is None
            or _has_nodes(graph, keys["target"])
        ):
            for heading in headings:
                _take(columns, heading)
            return keys
    return None


def _has_nodes(graph: NodeSource, cells: Any) -> bool:
    """Whether most of a column's first cells name nodes."""
    try:
        ids = graph._names.ids(cells[:32], skips=True)
    except DataError:  # One is on both sides.
        return True
    except (ArgumentError, TypeError):
        return False
    return bool(2 * np.count_nonzero(ids != np.uint64(_abi.UNLIMITED)) > len(ids))


def _of_frame(graph: NodeSource, frame: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    columns, index = _tables.columns_of(frame, with_index=False), frame.index
    is_numbering = index.names == [None] and index.dtype.kind in "iu"
    if index.names != ["node"] and (keys := _take_keys(graph, columns)):
        return keys, columns
    first = next(iter(columns), "")
    could_lead = is_numbering and len(columns) > 1 and _has_nodes(graph, columns[first])
    if could_lead and len(set(columns[first].tolist())) == len(frame):
        if _has_nodes(graph, index):
            raise ArgumentError(
                f'the nodes could be in the index or in {first!r}; call the right one "node"'
            )
        return {"node": columns.pop(first)}, columns
    return _by_key(graph, list(index)), columns


def _split(graph: NodeSource, values: Any, unnamed: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The columns that name the nodes or the edges, and the others."""
    if isinstance(values, Mapping):
        return _by_key(graph, list(values)), _of_mapping(values, unnamed)
    if _tables.is_series(values):
        name = unnamed if values.name is None else str(values.name)
        return _by_key(graph, list(values.index)), {name: _arrays.column(values, name)}
    if _tables.is_frame(values):
        return _of_frame(graph, values)
    if not _tables.is_table(values):
        raise TypeError(
            f"annotate takes a result, a mapping, a table or a file, not {type(values).__name__}"
        )
    table = values if isinstance(values, Result) else adopt(_arrow.take(values))
    columns = {name: table[name] for name in table.columns}
    if keys := _take_keys(graph, columns):
        return keys, columns
    raise ArgumentError('to annotate a graph, a table needs "node", or "source" and "target"')


def _ids(graph: NodeSource, name: str, nodes: Any, sides: Any) -> Ids:
    if sides is not None:
        return graph._names.ids(_sides.spelled(np.asarray(nodes).tolist(), sides))
    try:
        return graph._names.ids(nodes)
    except DataError as on_both_sides:
        if name == "node":
            raise
        try:  # As in a file, the left end comes first.
            side = "left" if name == "source" else "right"
            return graph._names.ids(_sides.spelled(nodes, [side] * len(nodes)))
        except NotFoundError:
            raise on_both_sides from None


def table_for(graph: NodeSource, values: Any, prefix: str) -> tuple[_abi.ResultHandle, str]:
    """A table whose nodes have the names of the graph's handle, and the prefix that is left."""
    keys, columns = _split(graph, values, "")
    if list(columns) == [""]:
        columns, prefix = {prefix or "value": columns[""]}, ""
    own: dict[str, Array] = {}
    for name, nodes in keys.items():
        start = "" if name == "node" else f"{name}_"
        sides = _take(columns, f"{start}side") if graph.bipartite else None
        ids = _ids(graph, name, nodes, sides)
        own[name] = _names.texts(graph._handle, None, ids)
        for heading, decode in graph._node_columns(name).items():
            if heading == f"{start}side":
                own[heading] = decode(ids)
            elif heading in columns and columns[heading].tolist() == decode(ids).tolist():
                del columns[heading]  # A result repeats the graph's labels.
    if clash := own.keys() & columns.keys():
        raise ArgumentError(f"an attribute cannot be called {clash.pop()!r} here")
    return _arrow.take(Result(own | columns)), prefix
