"""Turns the arguments of `Graph.update` into changes, and the new nodes into names."""

from __future__ import annotations

import contextlib
import numbers
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _abi, _arrays, _arrow, _grown, _names, _native, _tables
from ._arrays import Array, Ids
from ._call import Options, call, make
from ._options import given
from ._result import ask
from .errors import ArgumentError, DataError, NotFoundError

_SAMPLE_ROWS = 1001
_WEIGHTS_IF_ANY = {"weighted": True, "count_repeats": True}
_OF_FRAMES = {"source", "target", "weight", "weighted", "relation"}


class Edges(NamedTuple):
    sources: Array
    targets: Array
    weights: Array | None = None
    relations: Array | None = None


class Changes:
    """The changes to one graph. Where Python holds the names, it also numbers the new nodes."""

    def __init__(self, graph: _abi.GraphHandle, names: _names.Names, options: Options) -> None:
        self._graph, self._names = graph, names
        self._count: int = _abi.plain.graph_node_count(graph)
        self._flags: int = _abi.plain.graph_flags(graph)
        self._skips = "skip_unknown" in options
        self._handle = make(_abi.ChangesHandle, "changes_new", graph, options)
        self._new: dict[tuple[str, Any], int] = {}
        self._has_texts = False

    def apply(self) -> tuple[_abi.GraphHandle, _names.Names]:
        with self._naming_ends():
            made = make(_abi.GraphHandle, "changes_apply", self._handle)
        if isinstance(self._names, _grown.Grown):
            return made, self._names.extended(list(self._new))
        if not self._count and self._has_texts:
            return made, _names.InLibrary(made, str)
        if isinstance(self._names, _names.Numbered):
            count = _abi.plain.graph_node_count(made)
            added = np.arange(self._count, count)
            if not len(added) or np.array_equal(_names.numbers(made, added), added):
                return made, _names.Numbered(count)
        return made, self._names.after(made) if self._count else _names.InLibrary(made, None)

    def remove_nodes(self, ids: Ids) -> None:
        call("changes_remove_nodes", self._handle, ids, len(ids))

    def add_nodes(self, nodes: Array, right: bool) -> Ids:
        if isinstance(self._names, _grown.Grown):
            return self._ids(self._names, nodes.tolist(), right, True)
        ids, texts = np.empty(len(nodes), np.uint64), self._texts(nodes)
        call("changes_add_nodes", self._handle, texts.pointers, len(ids), right, ids)
        return ids

    def set_attribute(self, key: Any, nodes: Ids, targets: Ids | None, values: Any) -> None:
        texts = _arrays.Texts(map(_written, values), "an attribute's value")
        name = _arrays.text(str(key), "key")
        call("changes_attribute", self._handle, name, nodes, targets, texts.pointers, len(nodes))

    def edges(self, action: int, edges: Edges) -> None:
        sources, targets, weights, relations = edges
        count, adds = len(sources), action != _abi.REMOVE_EDGES
        if not isinstance(self._names, _grown.Grown):
            if adds and isinstance(self._names, _names.Numbered):
                self._number_in_order(sources, targets)
            first, second = self._texts(sources), self._texts(targets)
            ends = first.pointers, second.pointers
            call("changes_named_edges", self._handle, action, *ends, weights, count)
        else:
            starts = self._ids(self._names, sources.tolist(), False, adds)
            stops = self._ids(self._names, targets.tolist(), True, adds)
            if adds:
                with self._naming_ends():
                    call("changes_edges", self._handle, action, starts, stops, weights, count)
            else:
                self._remove(edges, starts, stops)
        if adds and relations is not None:
            told = ~_arrays.missing(relations)
            ends = self.add_nodes(sources[told], False), self.add_nodes(targets[told], True)
            self.set_attribute("relation", *ends, relations[told].tolist())

    def read(self, action: int, source: Any, options: Mapping[str, Any]) -> None:
        """A file, or a table that the library reads as one."""
        if action == _abi.REMOVE_EDGES:
            options = {**options, "weighted": False, "weight": None, "missing_weight": None}
        if isinstance(source, str | os.PathLike):
            path = _arrays.path(source)
            other = make(
                _abi.GraphHandle, "graph_open_like", self._graph, path, given("open", options)
            )
        else:
            other = self._read_table(source, options)
        ids = None
        if isinstance(self._names, _grown.Grown):
            ids = self._ids_of(self._names, other, action != _abi.REMOVE_EDGES)
        try:
            call("changes_merge", self._handle, action, other, ids)
        except NotFoundError as error:
            place = source if isinstance(source, str | os.PathLike) else "the table"
            raise NotFoundError(f"{place!s}: {error}") from None

    @contextlib.contextmanager
    def _naming_ends(self) -> Iterator[None]:
        """Where Python holds the names, the library's errors have the ids."""

        def name(node: str) -> Any:
            place = int(node) - self._count
            return (
                list(self._new)[place][1]
                if place >= 0
                else self._names.of(np.array([node], np.uint64))[0]
            )

        try:
            yield
        except (DataError, NotFoundError) as error:
            if not isinstance(self._names, _grown.Grown):
                raise
            ends = r"edge from (\d+) to (\d+)"
            named = re.sub(ends, lambda m: f"edge from {name(m[1])} to {name(m[2])}", str(error))
            raise type(error)(named) from None

    def _read_table(self, table: Any, options: Mapping[str, Any]) -> _abi.GraphHandle:
        kind: dict[str, Any] = {
            "directed": bool(self._flags & _abi.DIRECTED),
            "bipartite": bool(self._flags & _abi.BIPARTITE),
        }
        if self._flags & _abi.WEIGHTED and options["weighted"] is None:
            kind |= _WEIGHTS_IF_ANY
        capsule = table.__arrow_c_stream__()
        stream = _native.stream_address(capsule)
        return make(_abi.GraphHandle, "graph_from_arrow", 0, stream, given("open", options, **kind))

    def _texts(self, nodes: Array) -> _arrays.Texts:
        self._has_texts |= nodes.dtype.kind not in "iu"
        return _arrays.Texts(nodes.tolist(), "a node's name")

    def _number_in_order(self, sources: Array, targets: Array) -> None:
        """So that the nodes stay 0 to n-1 if the new ones are the next integers."""
        if sources.dtype.kind == targets.dtype.kind == "i" and not self._flags & _abi.BIPARTITE:
            ends = np.concatenate([sources, targets])
            if len(new := ends[ends >= self._count]):
                self.add_nodes(np.unique(new), False)

    def _ids(self, names: _grown.Grown, nodes: list[Any], right: bool, adds: bool) -> Ids:
        """UNLIMITED stands for a node that is neither there nor added."""
        side = ("right" if right else "left") if self._flags & _abi.BIPARTITE else ""
        ids, known = names.on_side(nodes, side), len(self._new)
        absent = np.flatnonzero(ids < 0).tolist()
        meant = [names.meant(nodes[at], side) for at in absent]
        for at, node, old in zip(absent, meant, names.on_side(meant, side).tolist(), strict=True):
            is_new = adds and old < 0
            ids[at] = (
                self._new.setdefault((side, node), self._count + len(self._new)) if is_new else old
            )
        if len(self._new) > known:
            call("changes_add_nodes", self._handle, None, len(self._new) - known, right, None)
        return ids.view(np.uint64)

    def _ids_of(self, names: _grown.Grown, other: _abi.GraphHandle, adds: bool) -> Ids:
        """A file's names are texts, which also find the nodes that are integers."""
        every = np.arange(_abi.plain.graph_node_count(other), dtype=np.uint64)
        texts, integers = _names.texts(other, None, every), _names.numbers(other, every)
        parts = []
        for right, ids in enumerate(np.split(every, [_abi.plain.graph_left_count(other)])):
            side = ("right" if right else "left") if self._flags & _abi.BIPARTITE else ""
            as_text = names.on_side(texts[ids].tolist(), side) >= 0
            as_integer = names.on_side(integers[ids].tolist(), side) >= 0
            is_integer = (integers[ids] >= 0) & ~as_text & (as_integer | names.has_integers(side))
            nodes = np.where(is_integer, integers[ids].astype(object), texts[ids])
            parts.append(self._ids(names, nodes.tolist(), bool(right), adds))
        return np.concatenate(parts)

    def _remove(self, edges: Edges, starts: Ids, stops: Ids) -> None:
        """The library knows these nodes by their ids, so the edge that it lacks is named here."""

        def removes(rows: Any) -> bool:
            ends = starts[rows], stops[rows]
            try:
                call("changes_edges", self._handle, _abi.REMOVE_EDGES, *ends, None, len(ends[0]))
            except NotFoundError:
                return False
            return True

        rows = np.arange(len(starts))
        if self._skips:
            rows = rows[(starts != _abi.UNLIMITED) & (stops != _abi.UNLIMITED)]
        if removes(rows):
            return
        while len(rows) > 1:
            first, second = np.array_split(rows, 2)
            rows = second if removes(first) else first
        raise NotFoundError(
            f"the graph has no edge from {edges.sources[rows[0]]} to {edges.targets[rows[0]]} to "
            "remove; `skip_unknown` passes over such edges"
        )


def _written(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return "" if _arrays.missing(_arrays.objects([value]))[0] else str(value)


def nodes_of(values: Any, what: str) -> Array:
    nodes = _arrays.column([values] if isinstance(values, str | numbers.Number) else values, what)
    if nodes.dtype.kind in "bc":
        raise ArgumentError(f"{what} must name nodes, but its type is {nodes.dtype}")
    if nodes.dtype.kind in "iu" or (nodes.dtype == object and set(map(type, nodes)) == {str}):
        return nodes
    if (absent := _arrays.missing(nodes)).any():
        raise ArgumentError(f"{what} has a missing node at position {absent.argmax()}")
    return nodes.astype(object) if nodes.dtype.kind in "UST" else _arrays.whole(nodes, what)


def can_be_written(nodes: Array) -> bool:
    """Whether the library can hold these names."""
    kinds = set(map(type, nodes)) if nodes.dtype == object else ()
    return all(issubclass(kind, str | int | np.integer) for kind in kinds)


def edges_of(value: Any, what: str, flags: int, options: Mapping[str, Any]) -> Edges | None:
    """None for a file, or a table that only the library can read."""
    columns: Sequence[Any]
    if _tables.is_frame(value):
        columns = _frame_columns(value, flags, options)
    elif isinstance(value, str | os.PathLike) or _arrow.is_table(value):
        return None
    elif isinstance(value, np.ndarray) and value.ndim == 2 and value.shape[1] in (2, 3):
        columns = list(np.asarray(value).T)
    elif hasattr(value, "tocoo"):
        raise ArgumentError(f"{what} takes a list of edges, and not a matrix")
    else:
        rows = list(map(_weighed, value.items()) if isinstance(value, Mapping) else value)
        kinds = set(map(type, rows))
        sized = not kinds & {str, bytes} and all(hasattr(kind, "__len__") for kind in kinds)
        if not sized or set(map(len, rows)) not in (set(), {2}, {3}):
            raise ArgumentError(f"{what} must hold pairs of nodes, or triples with a weight")
        columns = list(zip(*rows, strict=True)) or [(), ()]
    sources, targets, weights, relations = (*columns, None, None)[:4]
    if what == "remove" or options.get("weighted") is False:
        weights = None
    return Edges(
        nodes_of(sources, f"the sources of {what}"),
        nodes_of(targets, f"the targets of {what}"),
        None if weights is None else _arrays.reals(weights, f"the weights of {what}"),
        None if relations is None else _arrays.column(relations, "relation"),
    )


def _weighed(item: tuple[Any, Any]) -> Any:
    """An edge of a dict from pair to weight, or of NetworkX's `edges`."""
    pair, weight = item
    weight = weight.get("weight", 1) if isinstance(weight, Mapping) else weight
    return (*pair, weight) if isinstance(pair, tuple) else pair


def ends_as_before(value: Any, columns: str, options: Mapping[str, Any]) -> Mapping[str, Any]:
    """Chooses a table's ends by the headings that `info` has for the graph, if it has both."""
    before = {role: title for title, role in re.findall(r'"([^"]*)": (source|target)', columns)}
    is_table = _tables.is_frame(value) or _arrow.is_table(value)
    if len(before) < 2 or not is_table or {options["source"], options["target"]} != {None}:
        return options
    has_both = set(before.values()) <= set(map(str, _tables.headings(value)))
    return {**options, **before} if has_both else options


def _frame_columns(frame: Any, flags: int, options: Mapping[str, Any]) -> list[Any]:
    """The library chooses the columns from the first rows, as it does in a file."""
    if others := sorted(given("open", options).keys() - _OF_FRAMES):
        raise ArgumentError(f"`{others[0]}` does not apply to a DataFrame of changes")
    if None not in frame.index.names and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    if frame.empty:
        return [(), ()]
    head = {str(title): _cells(column) for title, column in frame.iloc[:_SAMPLE_ROWS].items()}
    if len(head) < frame.shape[1]:
        raise ArgumentError("two columns have the same label")
    chosen = {**options, "format": "edgelist", "bipartite": bool(flags & _abi.BIPARTITE)}
    if flags & _abi.WEIGHTED and options.get("weighted") is None:
        chosen |= _WEIGHTS_IF_ANY
    capsule = _arrow.export(head)
    roles = ask("edge_columns", _native.stream_address(capsule), given("open", chosen)).summary
    places = (roles[role] for role in ("source", "target", "weight", "relation"))
    return [frame.iloc[:, place - 1] if place else None for place in places]


def _cells(column: Any) -> Array:
    array = np.asarray(column)
    return array if array.dtype.kind in "biuf" else _arrays.objects(map(_written, column))


def values_of(attributes: Any, ends: tuple[str, ...]) -> dict[Any, Mapping[Any, Any]]:
    """Each key's values, by node or by pair of nodes. A missing cell of a DataFrame sets none."""
    if _tables.is_series(attributes):
        attributes = attributes.to_frame()
    if _tables.is_frame(attributes):
        if set(ends) <= set(attributes.columns):
            attributes = attributes.set_index(list(ends))
        elif _arrays.is_a(attributes.index, "pandas", "RangeIndex") and not attributes.index.name:
            raise ArgumentError(f"a DataFrame of attributes needs {' and '.join(ends)} as columns")
        if attributes.index.has_duplicates:
            twice = attributes.index[attributes.index.duplicated()][0]
            raise ArgumentError(f"{twice} has two rows, but an attribute has one value for it")
        return {key: column.dropna().to_dict() for key, column in attributes.items()}
    if not isinstance(attributes, Mapping) or not all(
        isinstance(values, Mapping) or _tables.is_series(values) for values in attributes.values()
    ):
        raise ArgumentError("attributes must be a DataFrame, or map each key to a dict of values")
    return {key: dict(values.items()) for key, values in attributes.items()}


def set_values(
    changes: Changes, names: _names.Names, bipartite: bool, of_nodes: Any, of_edges: Any
) -> None:
    for key, values in ({} if of_nodes is None else values_of(of_nodes, ("node",))).items():
        changes.set_attribute(key, names.ids(values.keys()), None, values.values())
    by_key = {} if of_edges is None else values_of(of_edges, ("source", "target"))
    for key, values in by_key.items():
        if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in values):
            raise ArgumentError(f"the edge attribute {key!r} must map pairs of nodes to values")
        sided = bipartite and not isinstance(names, _names.Numbered)
        sources, targets = (
            names.ids([f"{side}:{pair[end]}" if sided else pair[end] for pair in values])
            for end, side in enumerate(("left", "right"))
        )
        changes.set_attribute(key, sources, targets, values.values())
