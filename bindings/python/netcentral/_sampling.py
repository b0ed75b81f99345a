"""The nodes of largest degree, and random walks."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _abi, _arrays, _names
from ._call import Options, Turns, call, make
from ._graph import Graph
from ._jobs import Nodes, start_job
from ._options import encoded, given, takes
from ._result import Result, ask
from ._sources import GraphLike, as_graph
from .errors import ArgumentError


class Sampler:
    """Explores a graph within a request budget, and remembers all that it has paid for.

    `estimate`, `tail` and `plan` take a sampler in place of a graph, and share its requests.

    Attributes:
        graph: The graph.
    """

    @takes("sampler")
    def __init__(
        self,
        graph: GraphLike,
        *,
        start: Any = None,
        **options: Any,
    ) -> None:
        """Sends no request.

        Args:
            graph: Anything that `as_graph` takes.
            start: A node, or several, as the way into a graph that has no random nodes.
        """
        self.graph = as_graph(graph)
        self._turns = Turns()
        self._side = "left" if options["degree"] == "out" else "right"
        self._earlier = _arrays.objects([])
        self._handle = make(
            _abi.SamplerHandle, "sampler_new", self.graph._handle, given("sampler", options)
        )
        if start is not None:
            for node in self.graph._names.one_or_many(start, "start").tolist():
                call("sampler_add_start", self._handle, node)

    def top_degree(self, k: int | None = 10, budget: int | None = None) -> Result:
        """As the function `top_degree`, going on from earlier calls, even interrupted ones.

        Args:
            k: The length of the list; None for every node.
            budget: The most further requests to spend; None for no bound.
        """
        return self._ask("top_degree", _arrays.length(k), _arrays.count(budget, "budget"))

    def track(self, earlier: Any) -> None:
        """Starts from an earlier list, whose nodes a search then looks up first.

        Args:
            earlier: A result of `top_degree` for any version of the graph, the best first, or its
                nodes. Those that the graph no longer has are allowed.
        """
        nodes = _arrays.column(
            earlier["node"] if isinstance(earlier, Result) else earlier, "earlier"
        )
        _names.distinct(nodes, "earlier")
        spelled = (self.graph._names.spelling(node, self._side) for node in nodes.tolist())
        texts = _arrays.Texts(spelled, "a node's name")
        with self._turns.take():
            call("sampler_track", self._handle, texts.pointers, len(nodes))
            self._earlier = nodes.astype(object)

    def changes(self, top: Result) -> Result:
        """Compares a list from this sampler with the one given to `track`.

        Returns:
            A row for each of the list's nodes, then for each that left it, with the columns node,
            change ("entered", "left", "rose", "fell" or "stayed"), rank and earlier_rank (from 1;
            NaN if unlisted). The summary counts entered, left and moved.
        """
        if not isinstance(top, Result) or top._handle is None or top._graph is not self.graph:
            raise ArgumentError("changes needs a whole result of this sampler's top_degree")
        found = self._ask("changes", top._handle)
        left = self._earlier[found["earlier_rank"][len(top) :].astype(np.intp) - 1]
        columns = {name: found[name] for name in found.columns}
        columns["node"] = _arrays.column(np.concatenate([top["node"], left], dtype=object), "nodes")
        return Result(columns, found.summary)

    def _ask(self, job: str, *arguments: Any) -> Result:
        with self._turns.take():
            return ask(f"sampler_{job}", self._handle, *arguments, graph=self.graph)


@takes("sampler", job="top")
def top_degree(
    graph: GraphLike,
    k: int | None = 10,
    *,
    budget: int | None = None,
    start: Any = None,
    **options: Any,
) -> Result:
    """The k nodes of largest degree that a budget of requests can find.

    Every listed degree is a true one. A directed graph is ranked by in-degree. A sampled list has
    the column `probability`, which says how likely each row is to be in the true list.

    Args:
        graph: Anything that `as_graph` takes. Sampling finds more in a directed `Graph` that
            was made with `in_lists=True`.
        k: The length of the list; None for every node.
        budget: The most requests to spend, each for a degree or a page of neighbours. Without
            one, the answer for a local graph is exact.
        start: A node, or several, as the way into a graph that has no random nodes.
    """
    limit = _arrays.count(budget, "budget")
    stages = list(_earlier_budgets(graph, limit)) if isinstance(graph, Graph) else []
    chosen = given("sampler", options) | encoded(
        k=_arrays.length(k), budget=budget and limit, stages=stages or None
    )
    return start_job(
        "top", graph, {"from": None if start is None else Nodes(start, "start")}, Options(chosen)
    )


def _earlier_budgets(graph: Graph, limit: int) -> Iterator[int]:
    """The budgets below this one that the graph's journal has seen."""
    total = ctypes.c_uint64()
    while graph._journal:
        above = total.value
        call("http_journal_budget", graph._journal, above, ctypes.byref(total))
        if not above < total.value < limit:
            return
        yield total.value


class Walker:
    """One or many random walks, which take turns and keep their places between calls.

    Attributes:
        graph: The graph.
    """

    @takes("walker")
    def __init__(
        self,
        graph: GraphLike,
        *,
        start: Any = None,
        **options: Any,
    ) -> None:
        """Takes no step.

        Args:
            graph: Anything that `as_graph` takes.
            start: A node, or several for the walks in turn; by default uniform ones.
        """
        self.graph = as_graph(graph)
        starts = self.graph._names.one_or_many([] if start is None else start, "start")
        self._turns = Turns()
        self._handle = make(
            _abi.WalkerHandle,
            "walker_new",
            self.graph._handle,
            starts,
            len(starts),
            given("walker", options),
        )

    def trace(self, steps: int) -> Result:
        """Takes so many steps in all, and lists the node that each one reaches.

        Returns:
            The columns node and walker. `trace.node.reshape(-1, walkers).T` has a walk in each row.
        """
        return self._ask("walker_trace", _steps(steps))

    def visits(self, steps: int, *, k: int | None = None) -> Result:
        """Takes so many steps in all, and lists the k nodes that they visit most, or all.

        Returns:
            The columns node and visits.
        """
        return self._ask("walker_visits", _arrays.length(k), _steps(steps))

    def _ask(self, name: str, *arguments: Any) -> Result:
        with self._turns.take():
            return ask(name, self._handle, *arguments, graph=self.graph)


def _steps(steps: int) -> int:
    if steps is None:
        raise TypeError("steps must be a whole number, not None")
    return _arrays.count(steps, "steps")


@takes("walker", job="walk")
def walk(
    graph: GraphLike,
    steps: int,
    *,
    start: Any = None,
    **options: Any,
) -> Result:
    """The nodes that random walks reach. A `Walker` can go on, and can count visits instead.

    Args:
        graph: Anything that `as_graph` takes.
        steps: The steps of all walks together.
        start: A node, or several for the walks in turn; by default uniform ones.
    """
    return Walker(graph, start=start, **options).trace(steps)
