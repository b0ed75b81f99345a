"""PageRank and current-flow betweenness."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import StrPath
from ._call import Options
from ._jobs import Nodes, job_function, start_job
from ._options import encoded, given, takes
from ._result import Result, ask
from ._sources import GraphLike, as_graph
from .errors import ArgumentError


def _pagerank_options(options: dict[str, Any], k: int | None) -> Options:
    chosen = given("pagerank", options) | given("nodes", options)
    return Options(chosen | encoded(k=_arrays.length(k)))


@takes("pagerank", "nodes", job="pagerank")
def pagerank(
    graph: GraphLike,
    seeds: Any = None,
    k: int | None = None,
    *,
    weights: ArrayLike | None = None,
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
    """
    chosen = _pagerank_options(options, k)
    if seeds is None and weights is not None:
        raise ArgumentError("`weights` needs seeds")
    return start_job(
        "pagerank",
        graph,
        {"from": None if seeds is None else Nodes(seeds, "seeds", weights)},
        chosen,
    )


@takes("pagerank", "nodes", without=("node_weight_column",), job="pagerank")
def pagerank_each(
    graph: GraphLike,
    seeds: Any,
    k: int | None = 10,
    *,
    receive: Callable[[Result], object] | None = None,
    **options: Any,
) -> Result:
    """The personalized PageRank from each seed alone, on all threads and within one budget.

    Args:
        graph: Anything that `as_graph` takes.
        seeds: The nodes.
        k: The length of each list; None for every node.
        receive: If given, it gets the rows as they are ready, some whole lists at a time, and
            the result has none.
    """
    chosen = _pagerank_options(options, k)
    return start_job(
        "pagerank",
        graph,
        {"from_each": Nodes(seeds, "seeds")},
        chosen,
        receive=receive,
    )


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
