"""What a graph is like, how heavy its tail is, and what a search for its top will cost."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Mapping, ValuesView
from typing import Any, Literal, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _tables
from ._arrays import Array, StrPath
from ._options import given, takes
from ._result import Result, ask
from ._sampling import Sampler
from ._sources import GraphLike, as_searchable
from .errors import ArgumentError, FormatError, _notify

Degrees: TypeAlias = ArrayLike | Mapping[Any, Any] | Result

# What a search is taken to have found if its summary does not say.
_USUAL_RECALL = 0.7


def is_degrees(source: Any) -> bool:
    """Whether it holds degrees, rather than a graph or a list of edges."""
    if isinstance(source, list | tuple):
        return not source or np.isscalar(source[0])
    if isinstance(source, Result | dict | range | ValuesView) or _tables.is_degree_view(source):
        return True
    if not _tables.is_table(source):
        return getattr(source, "ndim", None) == 1
    names = {re.sub("[^a-z0-9]", "", name.lower()) for name in _tables.headings(source)}
    if names & {"target", "to", "dst"} and len(names) > 2:
        return False
    named = any(re.fullmatch("(in|out)?degree|degrees|deg", name) for name in names)
    return named or len(names) == 1 or (len(names) == 2 and bool(names & {"count", "frequency"}))


def histogram(degrees: Any, counts: ArrayLike | None = None) -> tuple[Array, Array | None, int]:
    """Values, how often each stands if not once, and their number, as the library takes them."""
    if counts is not None and (isinstance(degrees, Mapping) or _tables.is_table(degrees)):
        if not isinstance(degrees, Result):
            raise ArgumentError("`counts` cannot be given with a mapping or a table")
    elif counts is None and not isinstance(degrees, Result) and _tables.is_keyed(degrees):
        if _tables.is_series(degrees) and degrees.name == "proportion":
            raise ArgumentError("shares hide the size of the sample; give value_counts() itself")
        try:
            degrees = read_degrees(degrees)
        except FormatError as error:
            if "_column" not in str(error):
                raise
            raise FormatError(f"{error}, to read_degrees") from None
    if isinstance(degrees, Result):
        counts = degrees["count"] if counts is None and "count" in degrees else counts
        degrees = degrees["degree"]
    values = _tables.degree_values(degrees)
    if counts is None:
        _doubt_values(values)
        return values, None, len(values)
    times = _arrays.whole(_arrays.reals(counts, "counts", len(values)), "counts")
    return values, _arrays.as_ids(times), len(values)


def _doubt_values(values: Array) -> None:
    """A histogram by position has its largest values first, and mostly zeros before its last."""
    later = values[len(values) // 2 :]
    if len(later) > 4 and later[-1] > 0 and np.median(later) == 0 and values.argmax() < len(later):
        _notify("the values look like counts by degree; if so, give range(n) and them as `counts`")


def _doubt_pairs(source: Any) -> None:
    if isinstance(source, list) and len(source) > 10 and isinstance(source[0], tuple):
        firsts = {pair[0] for pair in source if len(pair) == 2 and isinstance(pair[1], int)}
        if len(firsts) == len(source):
            _notify("the pairs are taken for edges; if they are nodes and degrees, give a dict")


def _sampler(source: Any, start: Any, degree: Any, seed: int) -> Sampler:
    if not isinstance(source, Sampler):
        return Sampler(source, start=start, degree=degree or "in", seed=seed)
    _refuse("a Sampler, which has its own", start=start, degree=degree)
    return source


def _refuse(source: str, **arguments: Any) -> None:
    for key, value in arguments.items():
        if value is not None:
            raise ArgumentError(f"`{key}` does not apply to {source}")


@takes("degrees")
def read_degrees(
    path: StrPath | Degrees,
    **options: Any,
) -> Result:
    """Reads degrees for `tail`, `plan` and the plots.

    Args:
        path: A file with values, `degree count` or `node degree` lines, a column "degree", or the
            JSON of `netcentral top`. Or a table, or a Series or mapping, whose keys are column 1.

    Returns:
        The columns degree and count.
    """
    chosen = given("degrees", options)
    if isinstance(path, str | bytes | os.PathLike):
        return ask("degrees_read", _arrays.path(cast(StrPath, path)), chosen)
    table = path if _tables.is_series(path) and chosen else _tables.of_degrees(path)
    return ask("degrees_from_table", _tables.handle(table), chosen)


@takes("estimate", job="estimate")
def estimate(
    graph: GraphLike | Sampler,
    *,
    budget: int | None = None,
    start: Any = None,
    degree: Literal["in", "out"] | None = None,
    seed: int = 1,
    **options: Any,
) -> Result:
    """A graph's size, mean degree, tail index and assortativity, with intervals.

    Args:
        graph: Anything that `as_graph` takes, or a `Sampler`.
        budget: The most requests to spend; without one, the whole graph is read.
        start: A node, or several, as the way into a graph that has no random nodes.
        degree: Which degree of a directed graph is meant; by default "in".
        seed: Seed of the random streams, unless a sampler is given.

    Returns:
        `to_dict()` maps quantity to value.
    """
    requests = _arrays.count(budget, "budget")
    return _sampler(graph, start, degree, seed)._ask(
        "estimate", requests, given("estimate", options)
    )


@takes("tail", job="tail")
def tail(
    source: Degrees | GraphLike | Sampler,
    counts: ArrayLike | None = None,
    *,
    budget: int | None = None,
    start: Any = None,
    degree: Literal["in", "out"] | None = None,
    **options: Any,
) -> Result:
    """How heavy a tail is: three estimates of xi, where P(D > x) falls as x^(-1/xi).

    Args:
        source: Values in one dimension; a result or table with a column "degree"; or a mapping or
            Series from node to degree or from degree to count, which `read_degrees` tells apart.
            Or a graph or `Sampler`, for its degrees; a path is a graph's.
        counts: How often each value stands.
        budget: For a graph, the most requests to spend; without one, every degree is read.
        start: A node, or several, as the way into a graph that has no random nodes.
        degree: Which degree of a directed graph is meant; by default "in".

    Returns:
        Read the summary's verdict before quoting its xi.
    """
    chosen = given("tail", options)
    if is_degrees(source):
        _refuse("an array of values", budget=budget, start=start, degree=degree)
        return ask("tail", *histogram(source, counts), chosen)
    _refuse("a graph", counts=counts)
    _doubt_pairs(source)
    requests = _arrays.count(budget, "budget")
    return _sampler(source, start, degree, options["seed"])._ask("tail", requests, chosen)


@takes("plan", job="plan")
def plan(
    source: Degrees | GraphLike | Sampler | None = None,
    k: int = 100,
    *,
    counts: ArrayLike | None = None,
    pilot: int | Literal["auto"] | None = "auto",
    start: Any = None,
    degree: Literal["in", "out"] | None = None,
    seed: int = 1,
    **options: Any,
) -> Result:
    """How many requests, split how, will find the top k.

    Args:
        source: A graph or `Sampler`, for a pilot; a result of `top_degree`; degrees as for
            `tail`; or nothing, with `nodes`, `xi` and `scale`.
        k: The length of the list to find.
        counts: How often each degree stands.
        pilot: For a graph, the requests of the pilot: by default 5 k, and at least 500. None
            reads every degree.
        start: A node, or several, as the way into a graph that has no random nodes.
        degree: Which degree of a directed graph is meant; by default "in".
        seed: Seed of the pilot, unless a sampler is given.

    Returns:
        With `budget` or `recall` each method has one row, and otherwise several. The column
        largest_k is the longest list of which the row's budget finds `recall`, or 90%.
    """
    length = _arrays.length(k)
    if source is None or is_degrees(source):
        _refuse("degrees", start=start, degree=degree)
        return _from_degrees("plan", "plan", source, counts, length, options)
    _refuse("a graph", counts=counts)
    requests = _arrays.count(
        min(max(500, 5 * length), 10**6) if pilot == "auto" else pilot, "pilot"
    )
    if pilot is not None and not isinstance(source, Sampler):
        source = as_searchable(source)
    sampler = _sampler(source, start, degree, seed)
    return sampler._ask("plan", length, requests, given("plan", options))


@takes("model")
def predict_degrees(
    degrees: Degrees | None = None,
    k: int = 100,
    *,
    counts: ArrayLike | None = None,
    **options: Any,
) -> Result:
    """The degrees of ranks 1 to k, extrapolated from the largest ones or from a tail.

    Args:
        degrees: A result of `top_degree`; degrees as for `tail`, with `nodes` if they are only
            the largest; or nothing, with `nodes`, `xi` and `scale`.
        k: The last rank.
        counts: How often each degree stands.

    Returns:
        The columns rank and degree.
    """
    length = _arrays.length(k)
    return _from_degrees("predict_degrees", "model", degrees, counts, length, options)


def _from_degrees(
    name: str, table: str, degrees: Any, counts: Any, k: int, arguments: dict[str, Any]
) -> Result:
    if isinstance(degrees, Result) and ("node" in degrees or degrees.summary.get("ranked")):
        _complete_from_search(degrees, arguments)
    known = (None, None, 0) if degrees is None else histogram(degrees, counts)
    return ask(name, *known, k, given(table, arguments))


def _complete_from_search(search: Result, arguments: dict[str, Any]) -> None:
    """A search lists only the largest degrees that it found, and its summary says of what."""
    if arguments["nodes"] is None:
        graph = search._graph
        counted = graph.node_count if graph and not graph.bipartite else None
        arguments["nodes"] = search.summary.get("nodes") or counted
        if arguments["nodes"] is None:
            raise ArgumentError("the search does not say how large the graph is: give `nodes`")
    if arguments["found"] is not None:
        return
    summary = search.summary
    arguments["found"] = summary.get("found", summary.get("recall_estimate"))
    if arguments["found"] is None or math.isnan(arguments["found"]):
        arguments["found"] = _USUAL_RECALL
        _notify(f"the search does not give its recall, so `found` is taken to be {_USUAL_RECALL}")
    if arguments.get("spent") is None:
        adaptive = summary.get("method") == "adaptive"
        arguments["spent"] = summary.get("requests" if adaptive else "spent") or None
