"""PageRank and current-flow betweenness."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _abi, _arrays, _filter, _nodes, _queries
from ._arrays import StrPath
from ._call import Options, call
from ._graph import Graph
from ._jobs import Receiver, graph_for, job_function
from ._options import encoded, given, takes
from ._result import Result, adopt, ask, concatenate
from ._sources import GraphLike, as_graph
from .errors import ArgumentError


class _Call(NamedTuple):
    """What the calls of PageRank share."""

    graph: Graph
    filter: _abi.FilterHandle | None
    k: int
    options: Options
    reading: Options


def _prepare(
    graph: GraphLike,
    seed_input: str | None,
    k: int | None,
    selection: tuple[Any, Any, Any],
    options: dict[str, Any],
) -> _Call:
    chosen, length = given("pagerank", options), _arrays.length(k)
    inputs = {seed_input: b""} if seed_input else {}
    source = graph_for("pagerank", graph, inputs, Options(chosen | encoded(k=length)))
    assert source is not None
    among, exclude, where = selection
    conditions = _filter.conditions(where)
    source = _filter.with_attributes(source, graph, conditions)
    passing = _filter.handle_for(source, among, exclude, conditions, options)
    return _Call(source, passing, length, chosen, given("nodes", options))


def _count(prepared: _Call, seeds: _nodes.Listed) -> dict[str, int]:
    return {"skipped": seeds.skipped} if "skip_unknown" in prepared.reading else {}


@takes("pagerank", "nodes", job="pagerank")
def pagerank(
    graph: GraphLike,
    seeds: Any = None,
    k: int | None = None,
    *,
    weights: ArrayLike | None = None,
    among: Any = None,
    exclude: Any = None,
    where: Any = None,
    **options: Any,
) -> Result:
    """PageRank, global or personalized: exactly, or its top k from the nodes near the seeds.

    Args:
        graph: Anything that `as_graph` takes.
        seeds: Where the surfer restarts: a node, several, a mapping from node to weight, or a
            table; by default anywhere. A pandas Series is a mapping if it has weights, as from
            `value_counts()`, and a list if it has nodes. An array is never a vector of weights.
        k: The length of the list; None for every node.
        weights: A weight for each seed.
        among: List only these nodes: one, several, a result, a table, a file, or a `Filter`.
        exclude: Do not list these nodes.
        where: List only nodes with these attributes or this side, as for `Filter`.
    """
    if seeds is None and weights is not None:
        raise ArgumentError("`weights` needs seeds")
    c = _prepare(graph, None if seeds is None else "from", k, (among, exclude, where), options)
    listed = _nodes.Listed(np.empty(0, np.uint64), None, 0)
    if seeds is not None:
        listed = _nodes.resolve(c.graph, seeds, weights, "seeds", c.reading)
        if not len(listed.ids):
            raise ArgumentError("the list of seeds is empty; for the global PageRank, give none")
    starts = listed.ids, listed.weights, len(listed.ids)
    arguments = c.graph._handle, c.filter, *starts, c.k, c.options
    result = ask("pagerank_among", *arguments, graph=c.graph)
    result.summary |= {} if seeds is None else _count(c, listed)
    return result


def _run_batch(
    c: _Call,
    batch: _queries.Batch,
    column: str,
    receive: Callable[[Result], object] | None,
) -> Result:
    """`column` is "query", or "from" if the batch's queries are the ids of single seeds."""

    def wrap(handle: _abi.ResultHandle) -> Result:
        rows = adopt(handle, c.graph)
        rows.summary |= batch.counts
        return rows._keyed_by(column, batch.queries[rows["query"]]) if "query" in rows else rows

    receiver = Receiver(wrap, receive)
    delivery = c.k, c.options, _abi.function("ncpy_receive_part"), id(receiver)
    if column == "from" and c.filter is None:
        call("pagerank_each", c.graph._handle, batch.ids, len(batch.ids), *delivery)
    else:
        sets = batch.offsets, batch.ids, batch.weights, len(batch.queries)
        call("pagerank_batch", c.graph._handle, c.filter, *sets, *delivery)
    return concatenate(receiver.parts)


@takes("pagerank", "nodes", without=("node_weight_column",), job="pagerank")
def pagerank_each(
    graph: GraphLike,
    seeds: Any,
    k: int | None = 10,
    *,
    among: Any = None,
    exclude: Any = None,
    where: Any = None,
    receive: Callable[[Result], object] | None = None,
    **options: Any,
) -> Result:
    """The personalized PageRank from each seed alone, on all threads and within one budget.

    Args:
        graph: Anything that `as_graph` takes.
        seeds: The nodes.
        k: The length of each list; None for every node.
        among: As for `pagerank`.
        exclude: As for `pagerank`.
        where: As for `pagerank`.
        receive: If given, it gets the rows as they are ready, some whole lists at a time, and
            the result has none.
    """
    c = _prepare(graph, "from_each", k, (among, exclude, where), options)
    listed = _nodes.resolve_unweighted(c.graph, seeds, "seeds", c.reading)
    offsets = np.arange(len(listed.ids) + 1, dtype=np.uint64)
    batch = _queries.Batch(listed.ids, offsets, listed.ids, None, _count(c, listed))
    return _run_batch(c, batch, "from", receive)


@takes("pagerank", "nodes", job="pagerank")
def pagerank_batch(
    graph: GraphLike,
    queries: Any,
    k: int | None = 10,
    *,
    among: Any = None,
    exclude: Any = None,
    where: Any = None,
    receive: Callable[[Result], object] | None = None,
    **options: Any,
) -> Result:
    """The personalized PageRank from each of many sets of seeds, on all threads and in order.

    Args:
        graph: Anything that `as_graph` takes.
        queries: A list of what `pagerank` takes as seeds, whose queries are numbered from 0; a
            mapping from query to that; or a table or file with rows of query, node and weight.
        k: The length of each list; None for every node.
        among: As for `pagerank`.
        exclude: As for `pagerank`.
        where: As for `pagerank`.
        receive: As for `pagerank_each`.
    """
    c = _prepare(graph, "queries", k, (among, exclude, where), options)
    return _run_batch(c, _queries.batch_of(c.graph, queries, c.reading), "query", receive)


betweenness = job_function("betweenness")


@takes("nodes")
def read_nodes(
    graph: GraphLike,
    path: StrPath,
    **options: Any,
) -> Result:
    """Reads seeds or a ranking, such as the command writes.

    Args:
        graph: The graph that the nodes belong to.
        path: Delimited text with a node in each row.

    Returns:
        The column node, and weight if the file has weights or scores.
    """
    source = as_graph(graph)
    named = source._named(with_edges=False)
    return ask("nodes_read", named, _arrays.path(path), given("nodes", options), graph=source)
