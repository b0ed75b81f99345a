"""Filters: which nodes a list may hold."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _abi, _arrays, _nodes
from ._arrays import Ids
from ._call import Options, make
from ._graph import Graph
from ._options import encode, given, takes
from .errors import ArgumentError


def with_attributes(graph: Graph, source: Any, conditions: list[str]) -> Graph:
    """A graph of NetworkX or igraph is converted without the attributes that `where` asks for."""
    for key in sorted({text.partition("=")[0] for text in conditions}):
        if _arrays.is_a(source, "networkx", "Graph"):
            values = [value for _, value in source.nodes(data=key)]
        elif _arrays.is_a(source, "igraph", "Graph") and key in source.vs.attributes():
            values = source.vs[key]
        else:
            continue
        graph = graph.annotate(dict(zip(graph.nodes.tolist(), values, strict=True)), key)
    return graph


def _several(values: Any) -> list[Any]:
    one = isinstance(values, str | bytes) or not isinstance(values, Iterable)
    return [values] if one else list(values)


def conditions(where: Any) -> list[str]:
    """The texts KEY=VALUE for a mapping, or for one or more such texts."""
    if not isinstance(where, Mapping):
        texts = [] if where is None else _several(where)
        if not all(isinstance(text, str) for text in texts):
            raise TypeError('where takes a mapping from key to value, or texts "KEY=VALUE"')
        return texts
    texts = []
    for key, wanted in where.items():
        if "=" in str(key):
            raise ArgumentError(f'a key of where cannot hold "=", as {key!r} does')
        if not (values := _several(wanted)):
            raise ArgumentError(f"where has no value for {key!r}, so no node could pass")
        for value in values:
            text = b"" if value is None else encode(value, "a value of where")
            texts.append(f"{key}={text.decode(errors='surrogateescape')}")
    return texts


def _ids(graph: Graph, nodes: Any, what: str, options: Options) -> Ids | None:
    if nodes is None:
        return None
    if isinstance(nodes, str) and os.path.exists(nodes) and nodes not in graph:
        nodes = Path(nodes)
    return _nodes.resolve_unweighted(graph, nodes, what, options, what == "exclude").ids


class Filter:
    """The nodes that a list may hold, made once for many calls: pass it as `among`.

    A query then costs nothing for each node of the graph or of the sets. The filter also serves
    the updates of its graph, whose new nodes pass if they meet `where` and there is no `among`.

    Args:
        graph: The graph.
        among: Only these nodes: one, several, a result, a table or a file.
        exclude: Not these nodes, given in the same way.
        where: Only nodes with these attributes: a mapping from key to a value or a list of values,
            or texts "KEY=VALUE". On a bipartite graph, the key "side" is "left" or "right".
    """

    @takes("nodes", without=("node_weight_column",))
    def __init__(
        self,
        graph: Graph,
        among: Any = None,
        *,
        exclude: Any = None,
        where: Any = None,
        **options: Any,
    ) -> None:
        if not isinstance(graph, Graph):
            raise TypeError("a Filter is for one Graph; make that with as_graph, and query it")
        reading = given("nodes", options)
        self._among = _ids(graph, among, "among", reading)
        self._excluded = _ids(graph, exclude, "exclude", reading)
        self._where = conditions(where)
        self._version = graph._names.version
        self._handle = self._make(graph, self._excluded)

    def _make(self, graph: Graph, excluded: Ids | None) -> _abi.FilterHandle:
        texts = _arrays.Texts(self._where, "where")
        where = np.append(texts.pointers, np.uintp(0))
        among = None if self._among is None else np.append(self._among, np.uint64(0))  # never NULL
        sets = among, 0 if among is None else len(among) - 1
        left_out = excluded, 0 if excluded is None else len(excluded)
        return make(_abi.FilterHandle, "filter_new", graph._handle, *sets, *left_out, where)

    def _for(self, graph: Graph, exclude: Any, options: Options) -> _abi.FilterHandle:
        """Its handle for a call on `graph`, less the nodes that the call excludes."""
        if not graph._names.version.follows(self._version):
            raise ArgumentError(
                "this Filter was made for another graph; it serves only that one and its updates"
            )
        more = _ids(graph, exclude, "exclude", options)
        if more is None or not len(more):
            return self._handle
        return self._make(
            graph, more if self._excluded is None else np.append(self._excluded, more)
        )


def handle_for(
    graph: Graph, among: Any, exclude: Any, where: list[str], options: Mapping[str, Any]
) -> _abi.FilterHandle | None:
    """The filter of a call with these arguments, or None if all nodes pass."""
    if isinstance(among, Filter):
        if where:
            raise ArgumentError("`where` cannot be given beside a Filter; give it to the Filter")
        return among._for(graph, exclude, Options() if exclude is None else given("nodes", options))
    if isinstance(exclude, Filter):
        raise ArgumentError("a Filter is passed as `among`")
    if among is None and exclude is None and not where:
        return None
    reading = {key: options[key] for key in given("nodes", options).keys() - {"node_weight_column"}}
    return Filter(graph, among, exclude=exclude, where=where, **reading)._handle
