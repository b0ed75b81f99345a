"""Lists of nodes in any form that Python has for them, as ids."""

from __future__ import annotations

import contextlib
import ctypes
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _abi, _arrays, _labels, _tables
from ._arrays import Array, Ids
from ._call import Options
from ._graph import Graph
from ._result import Result, ask
from .errors import ArgumentError, NotFoundError, _notify

_NAMES_SHOWN = 3


class Input(ctypes.Structure):
    """netcentral_input"""

    _fields_ = (("name", ctypes.c_char_p), ("text", ctypes.c_char_p), ("table", ctypes.c_void_p))


def input_list(inputs: list[Input]) -> ctypes.Array[Input]:
    return (Input * (len(inputs) + 1))(*inputs)


class Listed(NamedTuple):
    ids: Ids
    weights: Array | None
    skipped: int


def read_input(graph: Graph, name: str, rows: Any, options: Options) -> Result:
    """A file, a table or a table's handle, as the input of this name of the job pagerank."""
    _labels.require_names(graph)
    if isinstance(rows, str | os.PathLike):
        value = Input(name.encode(), _arrays.path(rows), None)
    else:
        rows = rows if isinstance(rows, _abi.ResultHandle) else _tables.handle(rows)
        value = Input(name.encode(), None, rows.value)
    named = graph._named(with_edges=False)
    return ask("run_input", b"pagerank", named, input_list([value]), options, graph=graph)


def _read(graph: Graph, rows: Any, options: Options, may_be_empty: bool) -> Result:
    """Only the input "exclude" may come out empty, but it guesses no weights."""
    rows = rows if isinstance(rows, os.PathLike) else _tables.handle(rows)
    if may_be_empty:
        read = read_input(graph, "exclude", rows, options)
        if not len(read) or options.get("node_weight_column") == b"none":
            return read
    return read_input(graph, "from_set", rows, options)


def _is_column_of_nodes(graph: Graph, series: Any) -> bool:
    """Under a named index of integers, where neither name says that the values are weights."""
    names = str(series.index.name).lower(), str(series.name).lower()
    if None in (series.index.name, series.name) or names[0] in ("node", "id", "vertex"):
        return False
    integers = series.dtype.kind in "iu" and series.index.dtype.kind in "iu"
    weighs = names[1] in ("count", "size", "weight", "value", "values", "score", "degree")
    return integers and not weighs and all(node in graph for node in series.head(32))


def _is_file(graph: Graph, nodes: Any) -> bool:
    is_path = isinstance(nodes, os.PathLike)
    return is_path and (graph._names.in_library or nodes not in graph)


def _as_table(graph: Graph, nodes: Any, options: Options) -> Any:
    """The nodes as a table, if they are one or could be more than a list. Otherwise None."""
    if isinstance(nodes, Result):
        return None
    if _tables.is_table(nodes) or _is_file(graph, nodes):
        return nodes
    if not _labels.has_names(graph):
        return None
    if _tables.is_series(nodes) and len(nodes):
        chosen = options.keys() - {"skip_unknown"}
        numeric = _tables.has_numbers(_arrays.column(nodes, "the Series"))
        if numeric and not chosen and _is_column_of_nodes(graph, nodes):
            _notify(f"took the values of {nodes.name!r} for nodes; to_dict() makes them weights")
            return None
        return nodes if numeric or chosen - {"node_weight_column"} else None
    if isinstance(nodes, Mapping):
        if "merge_lookalikes" not in options:
            return None
        return Result({"node": list(nodes), "weight": _arrays.reals(nodes.values(), "weights")})
    if "merge_lookalikes" in options:
        one = isinstance(nodes, str) or not isinstance(nodes, Iterable)
        return Result({"": [nodes] if one else nodes})
    count = graph.node_count
    listed = isinstance(nodes, list | tuple) or getattr(nodes, "ndim", None) == 1
    if not (listed and count and len(nodes) >= count):
        return None
    values = _arrays.column(nodes, "nodes")
    if not _tables.has_numbers(values):
        return None
    with contextlib.suppress(ArgumentError, NotFoundError):
        if len(np.unique(graph._names.ids(nodes))) == len(values):
            return None
    return Result({"": values.astype(float) if values.dtype == object else values})


def a_few(values: Sequence[Any]) -> str:
    shown = ", ".join(f'"{value}"' for value in values[:_NAMES_SHOWN])
    return shown + " and others" * (len(values) > _NAMES_SHOWN)


def known(graph: Graph, names: Any, what: str, needs_one: bool) -> tuple[Ids, Array]:
    """The ids of the names that the graph has, and which those are. It tells of the others."""
    ids = graph._names.ids(names, what, skips=True)
    found = ids != np.uint64(_abi.UNLIMITED)
    if lacking := [names[at] for at in np.flatnonzero(~found).tolist()]:
        if needs_one and not found.any():
            raise NotFoundError(
                f"{what}: no name is a node of the graph; it lists {a_few(lacking)}"
            )
        count = f"{len(lacking)} name{'s' * (len(lacking) > 1)}"
        _notify(f"{what}: skipped {count} that the graph lacks: {a_few(lacking)}")
    return ids[found], found


def is_one_node(graph: Graph, nodes: Any) -> bool:
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        return True
    return isinstance(nodes, tuple | frozenset) and graph._names.takes_whole(nodes)


def resolve(
    graph: Graph, nodes: Any, weights: Any, what: str, options: Options, may_be_empty: bool = False
) -> Listed:
    """Nodes with weights beside them, or anything that holds both, under the options "nodes"."""
    skipped = 0
    if weights is None and (table := _as_table(graph, nodes, options)) is not None:
        nodes = _read(graph, table, options, may_be_empty)
        skipped = nodes.summary.get("skipped", 0)
    if isinstance(nodes, Mapping):
        if weights is not None:
            raise ArgumentError(f"`weights` cannot be given when {what} is a mapping")
        nodes, weights = list(nodes), list(nodes.values())
    elif isinstance(nodes, Result) and weights is None and "weight" in nodes:
        weights = None if options.get("node_weight_column") == b"none" else nodes["weight"]

    is_result, found = isinstance(nodes, Result), None
    if "skip_unknown" not in options or (is_result and nodes._has_ids_of(graph)):
        ids = nodes._ids(graph) if is_result else graph._names.one_or_many(nodes, what)
    else:
        if is_result:
            nodes = nodes._spelled(graph)
        elif is_one_node(graph, nodes):
            nodes = [nodes]
        nodes = nodes if isinstance(nodes, np.ndarray) else list(nodes)
        ids, found = known(graph, nodes, what, not may_be_empty)
        skipped = len(found) - len(ids)
    if weights is not None:
        weights = _arrays.reals(weights, "weights", len(ids if found is None else found))
        weights = weights if found is None else weights[found]
    return Listed(ids, weights, skipped)


def resolve_unweighted(
    graph: Graph, nodes: Any, what: str, options: Options, may_be_empty: bool = False
) -> Listed:
    """The same where weights have no use."""
    nodes = list(nodes) if isinstance(nodes, Mapping) else nodes
    chosen = Options({**options, "node_weight_column": b"none"})
    return resolve(graph, nodes, None, what, chosen, may_be_empty)._replace(weights=None)


def node_ids(graph: Graph, nodes: Any, what: str, options: Options | None = None) -> Ids:
    return resolve_unweighted(graph, nodes, what, options or Options()).ids
