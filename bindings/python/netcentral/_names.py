"""The user's names for nodes, and the ids that the library knows them by."""

from __future__ import annotations

import collections
import ctypes
import functools
import itertools
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np

from . import _abi, _arrays, _sides
from ._arrays import Array, Ids
from ._call import call
from ._lineage import Version
from .errors import ArgumentError, DataError, NotFoundError

# The names of a larger graph are judged by this many, so that opening a store stays O(1).
_PROBES = 1024
_SMALL = 100_000


def no_node(name: Any) -> NotFoundError:
    name = name.item() if isinstance(name, np.generic) else name
    return NotFoundError(f"the graph has no node {name!r}")


class Names(ABC):
    in_library = True  # whether the library knows the nodes by these names

    @functools.cached_property
    def version(self) -> Version:
        return Version()

    @abstractmethod
    def of(self, ids: Ids) -> Array: ...

    @abstractmethod
    def find(self, names: Array) -> Ids: ...

    def ids(self, nodes: Any, what: str = "nodes", skips: bool = False) -> Ids:
        """If it `skips`, a name that the graph lacks gets the id UNLIMITED."""
        nodes = list(nodes) if isinstance(nodes, Iterator) else nodes
        names = _arrays.column(nodes, what)
        if names.dtype == bool:
            raise ArgumentError(f"{what} must name nodes, but is an array of booleans")
        find = self.find_known if skips else self.find
        try:
            return find(names) if len(names) else np.empty(0, np.uint64)
        except DataError:  # A name is on both sides.
            if (spelled := _sides.with_sides(nodes)) is None:
                raise
        return find(spelled)

    def find_known(self, names: Array) -> Ids:
        try:
            return self.find(names)
        except NotFoundError:
            if len(names) == 1:
                return np.full(1, _abi.UNLIMITED, np.uint64)
        return np.concatenate([self.find_known(half) for half in np.array_split(names, 2)])

    def one_or_many(self, nodes: Any, what: str) -> Ids:
        """A str is one node, and so is a tuple or frozenset that the graph has."""
        if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
            return self.ids([nodes], what)
        if isinstance(nodes, tuple | frozenset) and self.takes_whole(nodes):
            return self.ids([nodes], what)
        return self.ids(nodes, what)

    def takes_whole(self, collection: Hashable) -> bool:
        return False

    def spelling(self, node: Hashable, side: str) -> str:
        """What the library calls a node that the graph may lack."""
        return str(node)

    def require_listing(self) -> None:  # noqa: B027
        """Fails where it is known that the nodes cannot be listed."""

    def after(self, derived: _abi.GraphHandle) -> Names:
        """The names of a graph with other ids, which the library made from this one."""
        ids = np.arange(_abi.plain.graph_node_count(derived), dtype=np.uint64)
        return Table(self.of(numbers(derived, ids).view(np.uint64)))


class Numbered(Names):
    """The nodes are 0 to n-1."""

    def __init__(self, count: int) -> None:
        self._count = count

    def of(self, ids: Ids) -> Array:
        return ids.view(np.int64)

    def find(self, names: Array) -> Ids:
        names = _arrays.whole(names, "nodes")
        if names.dtype.kind not in "iu":
            for name in names.tolist():  # Some are no ints, so this is nearly always an error.
                if not (
                    isinstance(name, Real) and 0 <= float(name) < self._count and name % 1 == 0
                ):
                    raise no_node(name)
            names = names.astype(np.int64)
        outside = (names < 0) | (names >= self._count)
        if outside.any():
            raise no_node(names[outside.argmax()])
        return _arrays.as_ids(names)

    def after(self, derived: _abi.GraphHandle) -> Names:
        return InLibrary(derived, int)


class Table(Names):
    """Any hashable names, held on the Python side."""

    in_library = False

    def __init__(
        self, names: Array, left_count: int = 0, index: Mapping[Any, int] | None = None
    ) -> None:
        if index is not None:
            self._index = index
        self._names = names
        self._left_count = left_count

    def of(self, ids: Ids) -> Array:
        if len(ids) == len(self._names) and (ids[1:] > ids[:-1]).all():
            return self._names.view()
        return self._names.take(ids.view(np.int64))

    @functools.cached_property
    def _index(self) -> Mapping[Any, int]:
        """A name on both sides gives -2, and is found with "left:" or "right:" before it."""
        names, split = self._names.tolist(), self._left_count
        index = dict(zip(names[split:], itertools.count(split)))
        if split:
            left = dict(zip(names[:split], itertools.count()))
            sided = dict(zip(map("left:{}".format, left), left.values(), strict=True))
            sided.update(zip(map("right:{}".format, index), index.values(), strict=True))
            index = sided | left | index | dict.fromkeys(left.keys() & index.keys(), -2)
        return index

    def takes_whole(self, collection: Hashable) -> bool:
        return collection in self._index

    def spelling(self, node: Hashable, side: str) -> str:
        at = self._index.get(f"{side}:{node}" if self._left_count else node)
        return "absent" if at is None else str(at)

    def find_known(self, names: Array) -> Ids:
        ids = _arrays.look_up(self._index, names.tolist())
        return self.find(names[ids == -2]) if ids.min() == -2 else ids.view(np.uint64)

    def find(self, names: Array) -> Ids:
        ids = _arrays.look_up(self._index, names.tolist())
        if ids.min() >= 0:
            return _arrays.as_ids(ids)
        at = int((ids < 0).argmax())
        if ids[at] == -1:
            raise no_node(names[at])
        raise DataError(
            f'both sides have a node {names[at]}: say "left:{names[at]}" or "right:{names[at]}"'
        )


class InLibrary(Names):
    """The names of a file, database or web API, which the library holds as text."""

    def __init__(self, graph: _abi.GraphHandle, node_type: type[int] | type[str] | None) -> None:
        self._graph = graph
        self._node_type = node_type

    @functools.cached_property
    def _numeric(self) -> bool:
        if self._node_type is not None:
            return self._node_type is int
        count = _abi.plain.graph_node_count(self._graph)
        probes = np.arange(0, count, 1 if count <= _SMALL else count // _PROBES, dtype=np.uint64)
        return bool((numbers(self._graph, probes) >= 0).all())

    def of(self, ids: Ids) -> Array:
        if not self._numeric:
            return texts(self._graph, None, ids)
        names = numbers(self._graph, ids)
        others = names < 0
        if not others.any():
            return names
        mixed = names.astype(object)
        mixed[others] = texts(self._graph, None, ids[others])
        return mixed

    def find_known(self, names: Array) -> Ids:
        return self.find(names, skips=True)

    def find(self, names: Array, skips: bool = False) -> Ids:
        names = _arrays.whole(names, "nodes")
        ids = np.empty(len(names), np.uint64)
        if np.can_cast(names.dtype, np.int64):
            given = _arrays.packed(names, np.int64)
            call("ncpy_find_nodes", self._graph, None, given, len(ids), skips, ids)
        else:
            written = _arrays.Texts(names.tolist(), "a node's name")
            call("ncpy_find_nodes", self._graph, written.pointers, None, len(ids), skips, ids)
        return ids

    def after(self, derived: _abi.GraphHandle) -> Names:
        return InLibrary(derived, int if self._numeric else str)


def numbers(graph: _abi.GraphHandle, ids: Ids) -> Array:
    found = np.empty(len(ids), np.int64)
    call("ncpy_node_numbers", graph, _arrays.as_ids(ids), len(ids), found)
    return found


def texts(graph: _abi.GraphHandle, key: bytes | None, ids: Ids) -> Array:
    """The nodes' names in the library, or their attribute `key`, with None where it is missing."""
    present = np.empty(len(ids), np.bool_)
    joined, size = _abi.Buffer(), ctypes.c_size_t()
    arguments = (_arrays.as_ids(ids), len(ids), present, joined.out, ctypes.byref(size))
    call("ncpy_node_texts", graph, key, *arguments)
    decoded = ctypes.string_at(joined, size.value).decode(errors="surrogateescape")
    found = _arrays.objects(decoded.split("\0")[:-1])
    found[~present] = None
    return found


def require_distinct_texts(written: list[str], is_left: Array) -> None:
    for side in (list(itertools.compress(written, chosen)) for chosen in (is_left, ~is_left)):
        if len(set(side)) < len(side):
            ((name, _),) = collections.Counter(side).most_common(1)
            raise ArgumentError(f"two nodes are both written as {name}, so a file cannot tell them")


def for_array(names: Array, left_count: int = 0, index: Mapping[Any, int] | None = None) -> Names:
    if names.dtype.kind in "iu" and np.array_equal(names, np.arange(len(names))):
        return Numbered(len(names))
    own = names.astype(object) if names.dtype.kind in "UT" else names.copy()
    return Table(own, left_count, index)


def distinct(names: Array, what: str, length: int | None = None) -> dict[Any, int] | None:
    """Checks a list of nodes. Returns their positions, if it had to find those."""
    if length is not None and len(names) != length:
        raise ArgumentError(f"{what} has {len(names)} names for {length} nodes")
    index = _arrays.positions(names) if names.dtype == object else None
    if len(np.unique(names) if index is None else index) < len(names):
        values, codes = _arrays.factorize(names)
        raise ArgumentError(f"{what} lists {values[np.bincount(codes).argmax()]} more than once")
    return index


def listed(given: Any, what: str, length: int | None = None) -> Names:
    """From the user's list of all the nodes."""
    names = _arrays.column(given, what)
    return for_array(names, index=distinct(names, what, length))
