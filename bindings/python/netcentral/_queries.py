"""Batches of seed sets, as the arrays that netcentral_pagerank_batch takes."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _arrays, _nodes, _tables
from ._arrays import Array, Ids
from ._call import Options
from ._graph import Graph
from ._result import Result, adopt
from .errors import DataError, Error, NotFoundError, _cut_from_notices, _notify


class Batch(NamedTuple):
    queries: Array  # the user's name for each
    offsets: Ids
    ids: Ids
    weights: Array | None
    counts: dict[str, int]  # for the summary


def _offsets(sizes: Any) -> Ids:
    return np.concatenate([np.zeros(1, np.uint64), np.cumsum(sizes, dtype=np.uint64)])


def _as_given(names: Array, table: Result) -> Array:
    """The library names queries by text. A table's column of integers gets those back."""
    heading = "query" if "query" in table else next(filter(None, table.columns), "")
    if heading in table and table[heading].dtype.kind == "i":
        numbers = {str(number): number for number in np.unique(table[heading]).tolist()}
        if numbers.keys() >= set(names):
            return np.array([numbers[name] for name in names])
    return names


def _from_rows(graph: Graph, rows: Any, options: Options) -> Batch:
    table = None if isinstance(rows, str | os.PathLike) else _tables.handle(rows)
    read = _nodes.read_input(graph, "queries", rows if table is None else table, options)
    names = read["query"]
    starts = np.flatnonzero(np.append(True, names[1:] != names[:-1]))
    return Batch(
        names[starts] if table is None else _as_given(names[starts], adopt(table)),
        _arrays.as_ids(np.append(starts, len(names))),
        read._ids(graph),
        read["weight"] if "weight" in read.columns else None,
        read.summary,
    )


def _names_and_weights(graph: Graph, seeds: Any) -> tuple[Any, Any] | None:
    """For seeds that are plainly a list or a mapping, whose names need no call of their own."""
    if isinstance(seeds, dict):
        return seeds, seeds.values()
    if isinstance(seeds, np.ndarray) and seeds.ndim == 1 and seeds.dtype.kind in "iuOU":
        seeds = seeds.tolist()
    elif not isinstance(seeds, list) and _nodes.is_one_node(graph, seeds):
        return None if isinstance(seeds, os.PathLike) or _tables.is_table(seeds) else ([seeds], [1])
    if isinstance(seeds, list | tuple | set) and len(seeds) < (graph.node_count or len(seeds) + 1):
        return seeds, [1] * len(seeds)
    return None


def _together(
    graph: Graph, sets: list[Any], options: Options
) -> tuple[_nodes.Listed, Array] | None:
    """The seeds of all sets by one look-up, and the size of each set."""
    pairs = [pair for seeds in sets if (pair := _names_and_weights(graph, seeds))]
    if len(pairs) < len(sets) or "merge_lookalikes" in options:
        return None
    names = list(itertools.chain.from_iterable(names for names, _ in pairs))
    sizes = np.fromiter((len(names) for names, _ in pairs), np.int64)
    try:
        weights = _arrays.reals(itertools.chain.from_iterable(w for _, w in pairs), "weights")
        if "skip_unknown" not in options:
            return _nodes.Listed(graph._names.ids(names), weights, 0), sizes
        ids, found = _nodes.known(graph, names, "queries", True)
    except (NotFoundError, ValueError):  # One by one, the message can name the query.
        return None
    owners = np.repeat(np.arange(len(sets)), sizes)[found]
    listed = _nodes.Listed(ids, weights[found], len(names) - len(ids))
    return listed, np.bincount(owners, minlength=len(sets))


def _one_by_one(
    graph: Graph, queries: Array, sets: list[Any], options: Options
) -> tuple[_nodes.Listed, Array]:
    lists = []
    for query, seeds in zip(queries.tolist(), sets, strict=True):
        try:
            with _cut_from_notices(".* that the graph lacks: .*"):
                lists.append(_nodes.resolve(graph, seeds, None, "seeds", options, True))
        except Error as error:
            raise type(error)(f'query "{query}": {error.args[0]}') from None
    if skipped := sum(listed.skipped for listed in lists):
        _notify(f"queries: skipped {skipped} name{'s' * (skipped > 1)} that the graph lacks")
    ids = np.concatenate([np.empty(0, np.uint64), *(listed.ids for listed in lists)])
    shares = (np.ones(len(ids)) if weights is None else weights for ids, weights, _ in lists)
    sizes = np.array([len(listed.ids) for listed in lists], np.int64)
    return _nodes.Listed(ids, np.concatenate([np.empty(0), *shares]), skipped), sizes


def _from_sets(graph: Graph, queries: Array, sets: list[Any], options: Options) -> Batch:
    listed, sizes = _together(graph, sets, options) or _one_by_one(graph, queries, sets, options)
    assert listed.weights is not None
    owners = np.repeat(np.arange(len(sets)), sizes)
    usable = np.bincount(owners, listed.weights, len(sets)) > 0
    lost = queries[~usable].tolist()
    if "skip_unknown" not in options:
        if lost:
            raise DataError(
                f'query "{lost[0]}" has no seed with a weight; `skip_unknown` leaves it out'
            )
        return Batch(queries, _offsets(sizes), listed.ids, listed.weights, {})
    if lost and not usable.any():
        raise NotFoundError("no query has a known seed with a weight")
    if lost:
        count = f"{len(lost)} quer{'ies' if len(lost) > 1 else 'y'}"
        _notify(f"no list for {count} without a known seed of any weight: {_nodes.a_few(lost)}")
    kept = usable[owners]
    counts = {"skipped": listed.skipped, "skipped_queries": len(lost)}
    offsets = _offsets(sizes[usable])
    return Batch(queries[usable], offsets, listed.ids[kept], listed.weights[kept], counts)


def _holds_sets(series: Any) -> bool:
    """As `groupby(...).apply(list)` gives."""
    return any(isinstance(cell, list | set | dict | np.ndarray) for cell in series.head(1))


def batch_of(graph: Graph, queries: Any, options: Options) -> Batch:
    """`options` are those of the table "nodes"."""
    if _tables.is_series(queries) and not _holds_sets(queries):
        queries = queries.reset_index()
    if isinstance(queries, str | os.PathLike) or _tables.is_table(queries):
        return _from_rows(graph, queries, options)
    if isinstance(queries, Mapping) or _tables.is_series(queries):
        names = _arrays.column(queries.keys(), "queries")
        return _from_sets(graph, names, [seeds for _, seeds in queries.items()], options)
    if not isinstance(queries, Iterable):
        raise TypeError(
            f"queries must be seed sets, a table or a file, not {type(queries).__name__}"
        )
    sets = list(queries)
    return _from_sets(graph, np.arange(len(sets)), sets, options)
