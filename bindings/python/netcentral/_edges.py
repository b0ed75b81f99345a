"""Graphs from arrays of ends."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _abi, _arrays, _names
from ._arrays import Array, Ids
from ._call import make
from ._graph import Graph
from ._options import given, takes
from .errors import ArgumentError, NotFoundError


@takes("edges", without=("left_count",))
def from_edges(
    sources: ArrayLike | Iterable[Any],
    targets: ArrayLike | Iterable[Any] | None = None,
    weights: ArrayLike | None = None,
    *,
    nodes: int | ArrayLike | Iterable[Any] | None = None,
    **options: Any,
) -> Graph:
    """Copies edges into a graph. Repeats of an edge become one, and their weights add.

    Args:
        sources: The first end of each edge, by any hashable names. Without `targets`, pairs or an
            array of shape (m, 2).
        targets: The second ends.
        weights: A finite number for each edge, not negative.
        nodes: All the nodes in the order wanted, those without an edge too; or their number n, if
            they are 0 to n-1. By default they are the edges' ends, and integers come sorted.
    """
    if targets is None:
        sources, targets = _unzip(sources)
    first, second = node_column(sources, "sources"), node_column(targets, "targets")
    if len(first) != len(second):
        raise ArgumentError(f"there are {len(first)} sources but {len(second)} targets")
    values = None if weights is None else _arrays.reals(weights, "weights", len(first))

    ends = number(first, second, nodes, options["bipartite"])
    if ends.names is not None:
        options.update(bipartite=False, left_count=ends.left_count)
    handle = build(ends.node_count, ends.sources, ends.targets, values, options)
    return Graph(handle, ends.names or integer_names(handle, first, second))


class Numbering(NamedTuple):
    """The ends of edges as the library takes them."""

    sources: Ids
    targets: Ids
    node_count: int = 0
    names: _names.Names | None = None  # None if the ends are integers and stand for themselves
    left_count: int = 0


def number(
    first: Array, second: Array, nodes: Any, bipartite: bool | None, keep_integers: bool = True
) -> Numbering:
    if nodes is not None:
        if bipartite:
            raise ArgumentError("`nodes` cannot be given for a bipartite graph")
        if isinstance(nodes, int | np.integer):
            count = _arrays.count(nodes, "nodes")
            names: _names.Names = _names.Numbered(count)
        else:
            listed = _arrays.column(nodes, "nodes")
            count, names = len(listed), _names.listed(listed, "nodes")
        try:
            return Numbering(names.ids(first), names.ids(second), count, names)
        except NotFoundError as error:
            raise ArgumentError(f"an edge has an end that is not in `nodes`: {error}") from None

    if keep_integers and all(
        end.dtype.kind in "iu" and end.min(initial=0) >= 0 and end.max(initial=0) < 2**63
        for end in (first, second)
    ):
        return Numbering(_arrays.as_ids(first), _arrays.as_ids(second))

    left_count, index = 0, None
    if bipartite:
        (left, starts), (right, stops) = _arrays.factorize(first), _arrays.factorize(second)
        left_count, listed = len(left), joined(left, right)
        stops += left_count
    elif (both := joined(first, second)).dtype != object:
        listed, codes = _arrays.factorize(both)
        starts, stops = np.split(codes, 2)
    else:
        index = _arrays.positions(dict.fromkeys(both))
        listed, codes = _arrays.objects(index), _arrays.look_up(index, both)
        starts, stops = np.split(codes, 2)
    names = _names.for_array(listed, left_count, index)
    return Numbering(_arrays.as_ids(starts), _arrays.as_ids(stops), len(listed), names, left_count)


def integer_names(handle: _abi.GraphHandle, first: Array, second: Array) -> _names.Names:
    count = _abi.plain.graph_node_count(handle)
    largest = max(int(first.max(initial=0)), int(second.max(initial=0)))
    if count == 0 or (largest == count - 1 and not _abi.plain.graph_left_count(handle)):
        return _names.Numbered(count)
    return _names.InLibrary(handle, int)


def _unzip(edges: Any) -> tuple[Any, Any]:
    advice = "give weights apart, and an adjacency matrix to from_scipy"
    if hasattr(edges, "__array__"):
        array = np.asanyarray(edges)
        if array.ndim != 2 or array.shape[1] != 2:
            raise ArgumentError(f"edges must have the shape (m, 2), not {array.shape}; {advice}")
        array = array.A if isinstance(array, np.matrix) else array
        return array[:, 0], array[:, 1]
    pairs = list(edges)
    kinds = set(map(type, pairs))
    if (
        kinds & {str, bytes}
        or not all(hasattr(kind, "__len__") for kind in kinds)
        or set(map(len, pairs)) - {2}
    ):
        raise ArgumentError(f"each edge must be a pair of nodes; {advice}")
    return map(operator.itemgetter(0), pairs), map(operator.itemgetter(1), pairs)


def node_column(values: Any, what: str) -> Array:
    ends = _arrays.column(values, what)
    if ends.dtype.kind in "bc":
        raise ArgumentError(f"{what} must name nodes, but its type is {ends.dtype}")
    if ends.dtype.kind not in "iu" and (absent := _arrays.missing(ends)).any():
        raise ArgumentError(f"{what} has a missing value at position {absent.argmax()}")
    return ends.astype(object) if ends.dtype.kind in "UST" else _arrays.whole(ends, what)


def joined(first: Array, second: Array) -> Array:
    """Without NumPy's promotions, which would change names."""
    return np.concatenate([first, second], dtype=None if first.dtype == second.dtype else object)


def build(
    count: int, sources: Ids, targets: Ids, weights: Array | None, arguments: dict[str, Any]
) -> _abi.GraphHandle:
    options = given("edges", arguments)
    return make(
        _abi.GraphHandle,
        "graph_from_edges",
        count,
        sources,
        targets,
        weights,
        len(sources),
        options,
    )
