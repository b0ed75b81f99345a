"""Any Python object as a graph."""

from __future__ import annotations

import ctypes
import numbers
import random
import threading
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any, Protocol

import numpy as np

from . import _abi, _arrays, _names
from ._arrays import Array, Ids
from ._call import make
from ._graph import Graph
from .errors import BackendError, UnsupportedError, _notify


class Backend(Protocol):
    """What `from_backend` needs of an object. Nodes are any hashable values.

    All of these are optional:

    - `degree(node)`: the number of the node's neighbours, or None if there is no such node.
      Without it, a degree is found by reading the list.
    - `nodes` (a collection, or a method that gives one) or `node_count` (then the nodes are 0 to
      n-1): lets jobs draw random nodes and read the whole graph.
    - `random_node(rng)`: a uniform node, drawn with the given `random.Random`. With none of these
      three, a job needs `start` or `seeds`.
    - `directed`: if true, `degree` and `neighbors` are about out-links, and the methods
      `in_degree(node)` and `in_neighbors(node)` may tell of the others.
    - `weighted`: if true, `neighbors` gives a mapping from neighbour to weight.
    - `degrees(nodes)` and `in_degrees(nodes)`: up to `batch_size` degrees (100 unless the object
      has that attribute) for the price of one request.
    - `live`: if true, the graph may change meanwhile, so degrees and lists may disagree.
    """

    def neighbors(self, node: Any, /) -> Iterable[Any] | None:
        """The node's neighbours, or None if there is no such node."""


def from_backend(backend: Backend) -> Graph:
    """A graph whose answers come from an object's methods, as `Backend` describes.

    The methods run on the thread that called the job, one at a time, and each call is a request
    against the budget. An exception from one ends the job, and is raised as it was.
    """
    if not callable(getattr(backend, "neighbors", None)):
        raise TypeError(f"a backend needs a method neighbors, which {type(backend).__name__} lacks")
    adapter = Adapter(backend)
    handle = make(
        _abi.GraphHandle,
        "ncpy_graph_from_adapter",
        id(adapter),
        adapter.flags,
        adapter.node_count,
        adapter.batch_size,
        adapter.has_degree,
        hasattr(backend, "random_node"),
    )
    return Graph(handle, adapter.names, adapter)


def _trait(backend: object, name: str, default: Any = None) -> Any:
    value = getattr(backend, name, default)
    return value() if callable(value) else value


def _has_weights(found: Any) -> bool:
    """Whether a mapping's value, or its "weight" as in NetworkX, is a number other than 1."""
    values = found.values() if isinstance(found, Mapping) else ()
    weights = (value.get("weight") if isinstance(value, Mapping) else value for value in values)
    return any(
        isinstance(weight, numbers.Real | Decimal) and float(weight) != 1 for weight in weights
    )


class _Met(_names.Names):
    """Gives nodes their ids as they are met, unless all are known from the start."""

    def __init__(self, known: Array | None) -> None:
        self._closed = known is not None
        self._nodes: list[Any] = [] if known is None else known.tolist()
        self._ids = {node: at for at, node in enumerate(self._nodes)}
        self._by_text: dict[str, int] = {}
        self._lock = threading.Lock()

    def of(self, ids: Ids) -> Array:
        return _arrays.column(map(self._nodes.__getitem__, ids.tolist()), "nodes")

    def find(self, names: Array) -> Ids:
        with self._lock:
            return np.fromiter(map(self._id, names.tolist()), np.uint64)

    def _id(self, node: Hashable) -> int:
        if node not in self._ids:
            if self._closed:
                raise _names.no_node(node)
            self._nodes.append(node)
            self._ids[node] = len(self._nodes) - 1
        return self._ids[node]

    def takes_whole(self, collection: Hashable) -> bool:
        return collection in self._ids or not self._closed

    def spelling(self, node: Hashable, side: str) -> str:
        if not self._closed:
            self.ids([node])
        return str(node)

    def require_listing(self) -> None:
        if not self._closed:
            raise UnsupportedError(
                "this needs the whole graph, but the backend has neither `nodes` nor `node_count`"
            )

    def after(self, derived: _abi.GraphHandle) -> _names.Names:
        ids = np.arange(_abi.plain.graph_node_count(derived), dtype=np.uint64)
        origins = map(self.written_as, _names.texts(derived, None, ids).tolist())
        return _names.Table(self.of(np.fromiter(origins, np.uint64)))

    def written_as(self, text: str) -> int | None:
        if text not in self._by_text:
            self._by_text = {str(node): at for at, node in enumerate(self._nodes)}
        return self._by_text.get(text)


class Adapter:
    """Answers the callbacks of native/backends.c."""

    def __init__(self, backend: Any) -> None:
        self._backend = backend
        self._weighted = bool(_trait(backend, "weighted"))
        self._watch_for_weights = not hasattr(backend, "weighted")
        self.flags = _abi.WEIGHTED * self._weighted | _abi.LIVE * bool(_trait(backend, "live"))
        if _trait(backend, "directed"):
            self.flags |= _abi.DIRECTED
            self.flags |= _abi.IN_NEIGHBORS * hasattr(backend, "in_neighbors")
            self.flags |= _abi.IN_DEGREES * any(
                hasattr(backend, name) for name in ("in_degree", "in_degrees")
            )
        elif not hasattr(backend, "directed") and any(
            hasattr(backend, name) for name in ("in_neighbors", "in_degree", "in_degrees")
        ):
            _notify("the backend has in-links, but is undirected until it has `directed = True`")
        ways = ["", "in_"] if self.flags & _abi.IN_DEGREES else [""]
        batched = any(callable(getattr(backend, f"{way}degrees", None)) for way in ways)
        self.has_degree = batched or any(
            callable(getattr(backend, f"{way}degree", None)) for way in ways
        )
        self.batch_size = (
            _arrays.count(_trait(backend, "batch_size", 100), "batch_size") if batched else 1
        )

        self.names: _names.Names
        nodes, count = _trait(backend, "nodes"), _trait(backend, "node_count")
        if nodes is None and count is not None:
            self.node_count = _arrays.count(count, "node_count")
            self.names = _names.Numbered(self.node_count)
        else:
            known = None if nodes is None else _arrays.objects(dict.fromkeys(nodes))
            self.node_count = 0 if known is None else len(known)
            self.names = _Met(known)

    def _node(self, node: int) -> Any:
        return self.names._nodes[node] if isinstance(self.names, _Met) else node

    def _method(self, name: str, direction: int) -> Any:
        inward = direction == _abi.IN and self.flags & _abi.DIRECTED
        return getattr(self._backend, f"in_{name}" if inward else name, None)

    def _ids(self, nodes: list[Any], source: str) -> Ids:
        try:
            return self.names.ids(dict.fromkeys(nodes))
        except (KeyError, TypeError, ValueError) as error:
            raise BackendError(f"{source} gave what is not a node: {error}") from None

    def degrees(self, reply: int, address: int, count: int, direction: int) -> None:
        ids = list((ctypes.c_uint64 * count).from_address(address))
        nodes = [self._node(node) for node in ids]
        batch = self._method("degrees", direction)
        if callable(batch):
            found = batch(nodes)
            found = [found.get(n) for n in nodes] if isinstance(found, Mapping) else list(found)
            if len(found) != count:
                raise BackendError(f"degrees gave {len(found)} answers for {count} nodes")
        elif callable(single := self._method("degree", direction)):
            found = [single(node) for node in nodes]
        else:  # The library takes one callback for both directions.
            lists = map(self._method("neighbors", direction), nodes)
            found = [None if row is None else len(set(row)) for row in lists]
        for at, node, degree in zip(ids, nodes, found, strict=True):
            if degree is None:
                _abi.plain.reply_gone(reply, at)
                continue
            try:
                _abi.plain.reply_degree(reply, at, _arrays.count(degree, "it"))
            except (TypeError, ValueError) as error:
                raise BackendError(f"the degree of {node!r} is wrong: {error}") from None

    def neighbors(self, reply: int, at: int, direction: int) -> None:
        node = self._node(at)
        found = self._method("neighbors", direction)(node)
        if found is None:
            _abi.plain.reply_gone(reply, at)
            return
        source = f"neighbors({node!r})"
        expected = Mapping if self._weighted else Iterable
        if not isinstance(found, expected) or isinstance(found, str | bytes):
            wanted = "a mapping from neighbour to weight" if self._weighted else "a collection"
            raise BackendError(f"{source} must give {wanted}, not a {type(found).__name__}")
        ids = self._ids(list(found), source)
        weights = None
        if isinstance(found, Mapping) and self._weighted:
            weights = _arrays.reals(found.values(), f"the weights of {source}")
        elif self._watch_for_weights and _has_weights(found):
            self._watch_for_weights = False
            _notify(f"{source} gave weights, ignored until the backend has `weighted = True`")
        address = None if weights is None else weights.ctypes.data
        _abi.plain.reply_neighbors(reply, at, ids.ctypes.data, address, len(ids))

    def random_node(self, reply: int, seed: int) -> None:
        node = self._backend.random_node(random.Random(seed))
        if node is not None:
            _abi.plain.reply_node(reply, int(self._ids([node], "random_node")[0]))

    def name(self, reply: int, at: int) -> None:
        if not isinstance(self.names, _Met) or at < len(self.names._nodes):
            text = _arrays.text(str(self._node(at)), "a node's name")
            _abi.plain.reply_text(reply, text, len(text))

    def find(self, reply: int, name: bytes) -> None:
        if isinstance(self.names, _Met):
            at = self.names.written_as(name.decode(errors="surrogateescape"))
        else:
            at = int(name) if name.isdigit() and int(name) < self.node_count else None
        if at is not None:
            _abi.plain.reply_node(reply, at)
