"""The nodes of largest degree, and random walks."""

import ctypes
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from . import _abi, _arrays, _names
from ._call import Turns, call, make
from ._graph import Graph
from ._options import given, passed_on, takes
from ._result import Result, ask
from ._sources import GraphLike, as_graph
from .errors import ArgumentError, StoppedError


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
        # From the option tables:
        method: Literal["auto", "exact", "adaptive", "two-stage", "walk"] = "auto",
        degree: Literal["out", "in"] = "in",
        recall: float | None = None,
        share: float | None = None,
        alpha: float | None = None,
        rule: Literal[0, 1, 2, "auto", "none"] = "auto",
        error: float = 0.1,
        thinning: float = 0.5,
        page_size: int = 5000,
        degrees_per_request: int | None = None,
        seed: int = 1,
    ) -> None:
        """Sends no request.

        Args:
            graph: Anything that `as_graph` takes.
            start: A node, or several, as the way into a graph that has no random nodes.

        Options:
            method: auto is exact on a local graph without a budget, else adaptive.
            degree: Which degree ranks a directed graph; on a bipartite one, in is the right side.
            recall: Stop once this share of the true list is thought to be found. In (0, 1].
            share: Two-stage: the share of the budget for reading lists; by default about 0.7. In
                (0, 1).
            alpha: Walk: the rate of jumps; by default the mean degree, learned on the way. In [0,
                1e300].
            rule: Walk: the stopping rule; by default 2 with `recall`, else 0 without a budget.
            error: Walk, rules 0 and 1: the accepted probability of a wrong list. In [1e-12, 1).
            thinning: Walk: the share of the steps that a stopping rule counts. In [0.001, 1].
            page_size: Neighbours that one request reads, unless the backend counts its own. At
                least 1.
            degrees_per_request: Degrees that one request looks up; by default as the backend says,
                or 1. In [1, 1000000].
            seed: Seed of the random streams.
        """
        options = given("sampler", locals())
        self.graph = as_graph(graph)
        self._turns = Turns()
        self._side = "left" if degree == "out" else "right"
        self._earlier = _arrays.objects([])
        self._handle = make(_abi.SamplerHandle, "sampler_new", self.graph._handle, options)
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


@takes("sampler")
def top_degree(
    graph: GraphLike,
    k: int | None = 10,
    *,
    budget: int | None = None,
    start: Any = None,
    # From the option tables:
    method: Literal["auto", "exact", "adaptive", "two-stage", "walk"] = "auto",
    degree: Literal["out", "in"] = "in",
    recall: float | None = None,
    share: float | None = None,
    alpha: float | None = None,
    rule: Literal[0, 1, 2, "auto", "none"] = "auto",
    error: float = 0.1,
    thinning: float = 0.5,
    page_size: int = 5000,
    degrees_per_request: int | None = None,
    seed: int = 1,
) -> Result:
    """The k nodes of largest degree that a budget of requests can find.

    Every listed degree is a true one. A directed graph is ranked by in-degree.

    Args:
        graph: Anything that `as_graph` takes.
        k: The length of the list; None for every node.
        budget: The most requests to spend, each for a degree or a page of neighbours. Without
            one, the answer for a local graph is exact.
        start: A node, or several, as the way into a graph that has no random nodes.

    Options:
        method: auto is exact on a local graph without a budget, else adaptive.
        degree: Which degree ranks a directed graph; on a bipartite one, in is the right side.
        recall: Stop once this share of the true list is thought to be found. In (0, 1].
        share: Two-stage: the share of the budget for reading lists; by default about 0.7. In (0,
            1).
        alpha: Walk: the rate of jumps; by default the mean degree, learned on the way. In [0,
            1e300].
        rule: Walk: the stopping rule; by default 2 with `recall`, else 0 without a budget.
        error: Walk, rules 0 and 1: the accepted probability of a wrong list. In [1e-12, 1).
        thinning: Walk: the share of the steps that a stopping rule counts. In [0.001, 1].
        page_size: Neighbours that one request reads, unless the backend counts its own. At least 1.
        degrees_per_request: Degrees that one request looks up; by default as the backend says, or
            1. In [1, 1000000].
        seed: Seed of the random streams.

    Returns:
        The columns node and degree. The summary has method, requests, stop and, after sampling,
        recall_estimate with its interval recall_low to recall_high.
    """
    options = passed_on("sampler", locals())
    sampler, limit, spent = (
        Sampler(graph, start=start, **options),
        _arrays.count(budget, "budget"),
        0,
    )
    for total in _earlier_budgets(sampler.graph, limit):
        try:
            spent = sampler.top_degree(k, total - spent).requests
        except StoppedError:
            spent = total
    return sampler.top_degree(k, None if budget is None else limit - spent)


def _earlier_budgets(graph: Graph, limit: int) -> Iterator[int]:
    """A search that retraces a journal's budgets asks what it has answered, and wastes nothing."""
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
        # From the option tables:
        kind: Literal[
            "simple", "jumps", "metropolis-hastings", "non-backtracking", "restart"
        ] = "simple",
        walkers: int = 1,
        alpha: float = 1,
        damping: float = 0.85,
        use_weights: bool = True,
        budget: int | None = None,
        page_size: int = 5000,
        degrees_per_request: int | None = None,
        seed: int = 1,
    ) -> None:
        """Takes no step.

        Args:
            graph: Anything that `as_graph` takes.
            start: A node, or several for the walks in turn; by default uniform ones.

        Options:
            kind: The kind of walk.
            walkers: Walks that take turns; a hundred or more per thread run far faster than one. In
                [1, 1e9].
            alpha: Jumps: a node of degree d jumps with probability alpha / (d + alpha). In [0,
                1e300].
            damping: Restart: the probability of following an edge. In [0, 1].
            use_weights: Choose edges in proportion to their weights, if they have any.
            budget: The most requests to spend; by default there is no bound.
            page_size: Neighbours that one request reads, unless the backend counts its own. At
                least 1.
            degrees_per_request: Degrees that one request looks up; by default as the backend says,
                or 1. In [1, 1000000].
            seed: Seed of the random streams.
        """
        options = given("walker", locals())
        self.graph = as_graph(graph)
        starts = self.graph._names.one_or_many([] if start is None else start, "start")
        self._turns = Turns()
        self._handle = make(
            _abi.WalkerHandle, "walker_new", self.graph._handle, starts, len(starts), options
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


@takes("walker")
def walk(
    graph: GraphLike,
    steps: int,
    *,
    start: Any = None,
    # From the option tables:
    kind: Literal[
        "simple", "jumps", "metropolis-hastings", "non-backtracking", "restart"
    ] = "simple",
    walkers: int = 1,
    alpha: float = 1,
    damping: float = 0.85,
    use_weights: bool = True,
    budget: int | None = None,
    page_size: int = 5000,
    degrees_per_request: int | None = None,
    seed: int = 1,
) -> Result:
    """The nodes that random walks reach. A `Walker` can go on, and can count visits instead.

    Args:
        graph: Anything that `as_graph` takes.
        steps: The steps of all walks together.
        start: A node, or several for the walks in turn; by default uniform ones.

    Options:
        kind: The kind of walk.
        walkers: Walks that take turns; a hundred or more per thread run far faster than one. In [1,
            1e9].
        alpha: Jumps: a node of degree d jumps with probability alpha / (d + alpha). In [0, 1e300].
        damping: Restart: the probability of following an edge. In [0, 1].
        use_weights: Choose edges in proportion to their weights, if they have any.
        budget: The most requests to spend; by default there is no bound.
        page_size: Neighbours that one request reads, unless the backend counts its own. At least 1.
        degrees_per_request: Degrees that one request looks up; by default as the backend says, or
            1. In [1, 1000000].
        seed: Seed of the random streams.

    Returns:
        The columns node and walker.
    """
    options = passed_on("walker", locals())
    return Walker(graph, start=start, **options).trace(steps)
