"""The names of an updated graph, where Python holds them."""

from __future__ import annotations

import re
import threading
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _names
from ._arrays import Array, Ids
from .errors import DataError

_MOST_SEGMENTS = 8
_INTEGER = re.compile("0|[1-9][0-9]*")


class _Segment:
    """Added nodes with the ids from `first` on. A chain of updates appends to one segment, and
    each graph looks only at the ids below its own count."""

    def __init__(self, first: int) -> None:
        self.first = first
        self.nodes: list[tuple[str, Any]] = []  # each a side, which may be empty, and a name
        self.index: dict[Any, int] = {}
        self.lock = threading.Lock()

    def append(self, nodes: list[tuple[str, Any]]) -> None:
        for at, (side, name) in enumerate(nodes, self.first + len(self.nodes)):
            self.index[f"{side}:{name}" if side else name] = at
        self.nodes += nodes


class Grown(_names.Names):
    """A table of names, and the nodes added since. An update copies neither."""

    in_library = False

    def __init__(
        self, table: _names.Table, sided: bool, parts: tuple[tuple[_Segment, int], ...] = ()
    ) -> None:
        self._table = table
        self._sided = sided
        self._parts = parts  # each a segment, and the id at which this graph's share of it ends
        self._count = parts[-1][1] if parts else len(table._names)

    def extended(self, nodes: list[tuple[str, Any]]) -> Grown:
        if not nodes:
            return self
        parts, end = self._parts, self._count + len(nodes)
        if parts:
            last = parts[-1][0]
            with last.lock:
                if last.first + len(last.nodes) == self._count:
                    last.append(nodes)
                    return Grown(self._table, self._sided, (*parts[:-1], (last, end)))
        segment = _Segment(self._count)
        if len(parts) == _MOST_SEGMENTS:
            segment = _Segment(len(self._table._names))
            for earlier, stop in parts:
                segment.append(earlier.nodes[: stop - earlier.first])
            parts = ()
        segment.append(nodes)
        return Grown(self._table, self._sided, (*parts, (segment, end)))

    def on_side(self, nodes: list[Any], side: str) -> NDArray[np.int64]:
        """The ids, or -1. The side is empty unless the graph has two."""
        keys = [f"{side}:{node}" for node in nodes] if side else nodes
        ids = _arrays.look_up(self._table._index, keys)
        for segment, end in self._parts:
            if len(absent := np.flatnonzero(ids < 0)):
                found = _arrays.look_up(segment.index, map(keys.__getitem__, absent.tolist()))
                ids[absent] = np.where(found < end, found, -1)
        return ids

    def has_integers(self, side: str) -> bool:
        """Judged by one node of the side."""
        names = self._table._names
        return len(names) > 0 and isinstance(names[-1 if side == "right" else 0], int | np.integer)

    def meant(self, node: Any, side: str) -> Any:
        """What a name that is no node's stands for: 7 and "7" are one, and so is "left:7"."""
        if side and isinstance(node, str) and node.startswith(("left:", "right:")):
            said, _, rest = node.partition(":")
            if said != side:
                raise DataError(f"{node} stands where the {side} side belongs")
            node = rest
        if (
            isinstance(node, bool)
            or not isinstance(node, str | int)
            or not _INTEGER.fullmatch(str(node))
        ):
            return node
        forms = [int(node), str(node)]
        found = self.on_side(forms, side) >= 0
        return forms[found.argmax() if found.any() else not self.has_integers(side)]

    def of(self, ids: Ids) -> Array:
        is_old = ids < len(self._table._names)
        if is_old.all():
            return self._table.of(ids)
        names = np.empty(len(ids), object)
        names[is_old] = self._table.of(ids[is_old])
        for segment, end in self._parts:
            own = (ids >= segment.first) & (ids < end)
            places = (ids[own] - np.uint64(segment.first)).tolist()
            names[own] = _arrays.objects(segment.nodes[place][1] for place in places)
        return names if self._table._names.dtype == object else _arrays.column(names, "nodes")

    def find(self, names: Array) -> Ids:
        nodes = names.tolist()
        ids = self.on_side(nodes, "")
        if self._sided:
            left, right = self.on_side(nodes, "left"), self.on_side(nodes, "right")
            if (both := (left >= 0) & (right >= 0)).any():
                name = nodes[both.argmax()]
                raise DataError(
                    f'both sides have a node {name}: say "left:{name}" or "right:{name}"'
                )
            ids = np.maximum(ids, np.maximum(left, right))
        if ids.min() < 0:
            raise _names.no_node(nodes[ids.argmin()])
        return _arrays.as_ids(ids)

    def takes_whole(self, collection: Hashable) -> bool:
        sides = ("left", "right") if self._sided else ("",)
        return any(self.on_side([collection], side)[0] >= 0 for side in sides)

    def spelling(self, node: Hashable, side: str) -> str:
        at = self.on_side([node], side if self._sided else "")[0]
        return "absent" if at < 0 else str(at)
