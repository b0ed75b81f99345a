"""The community around seeds, and the graph of any set of nodes."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _abi, _filter, _names
from ._call import make
from ._graph import Graph, _renamed
from ._jobs import Nodes, start_job
from ._options import given, takes
from ._result import Result
from ._sources import GraphLike, as_graph
from .errors import ArgumentError


@takes("community", "named_nodes", job="community")
def community(
    graph: GraphLike,
    seeds: Any,
    **options: Any,
) -> Result:
    """A set of nodes that holds the seeds and that few links leave, found near the seeds.

    Args:
        graph: Anything that `as_graph` takes. Of a directed graph, the out-links count.
        seeds: A node, several, or a result or table that lists them. All weigh the same.
    """
    chosen = given("community", options)
    chosen.update(given("named_nodes", options))
    return start_job("community", graph, {"from": Nodes(seeds, "seeds")}, chosen)


def _with_names(source: Graph, part: _abi.GraphHandle) -> Graph:
    names = source._names.after(part)
    if names.in_library:
        return Graph(part, names)
    # Where Python holds the names, the library must call each node by its new id.
    ids = np.arange(_abi.plain.graph_node_count(part), dtype=np.uint64)
    table = _names.Table(names.of(ids), _abi.plain.graph_left_count(part))
    return Graph(_renamed(part, list(map(str, ids.tolist())), True) if len(ids) else part, table)


@takes("nodes", without=("node_weight_column",))
def subgraph(
    graph: GraphLike,
    nodes: Any = None,
    *,
    where: Any = None,
    **options: Any,
) -> Graph:
    """The graph of some nodes and all edges among them, with their names, sides and attributes.

    Args:
        graph: Anything that `as_graph` takes.
        nodes: One, several, a file, or a result or table that lists them; by default all.
        where: Only nodes with these attributes, as for `Filter`.
    """
    conditions = _filter.conditions(where)
    if nodes is None and not conditions:
        raise ArgumentError("subgraph needs `nodes`, `where` or both")
    source = as_graph(graph)._whole() if nodes is None else as_graph(graph)
    source = _filter.with_attributes(source, graph, conditions)
    ids = _filter._ids(source, nodes, "nodes", given("nodes", options))
    passing = _filter.handle_for(source, None, None, conditions, {})
    count = _abi.UNLIMITED if ids is None else len(ids)
    part = make(_abi.GraphHandle, "graph_subgraph", source._handle, ids, count, passing)
    return _with_names(source, part)
