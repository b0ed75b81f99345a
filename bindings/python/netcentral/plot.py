"""Pictures of results. Each function draws on `ax`, or on a new figure, and returns the axes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

try:
    from matplotlib import pyplot, ticker
    from matplotlib.axes import Axes
except ImportError as error:
    raise ImportError("the plots need the package matplotlib") from error

from . import _evt, _labels
from ._arrays import Array
from ._edges import from_edges
from ._result import Result
from ._sampling import top_degree
from ._sources import GraphLike
from .errors import ArgumentError, DataError

__all__ = ["confusion", "degree_tail", "hill", "recall", "reliability", "top", "vulnerability"]

# One result, or several under their names for the legend.
Curves: TypeAlias = Result | Mapping[str, Result]

_MOST_POINTS = 2000
_MOST_NUMBERED_CLASSES = 20
_LONGEST_NAME = 32
_BINS = 10


def degree_tail(
    degrees: _evt.Degrees | GraphLike, fit: Result | None = None, *, ax: Axes | None = None
) -> Axes:
    """The share of nodes at or above each degree, on logarithmic axes, with Hill's fit.

    Args:
        degrees: All the degrees in any form that `tail` takes, or a graph.
        fit: The result of `tail` for them; by default it is computed.
        ax: Where to draw.
    """
    values, counts = _levels(degrees)
    fit = _evt.tail(values, counts) if fit is None else fit
    row = _hill_row(fit)
    shares = np.cumsum(counts) / counts.sum()
    ax = _axes(ax)
    shown = _thinned(len(values))
    ax.loglog(values[shown], shares[shown], ".", markersize=4, label="observed")
    if fit.summary.get("verdict") != "light" and row["xi"] > 0:
        ax.set_ylim(*ax.get_ylim())
        ends = np.array([row["threshold"], values[0]])
        start = row["order"] / counts.sum()
        label = rf"Hill's fit: $\xi$ = {row['xi']:.2f}, exponent {1 + 1 / row['xi']:.2f}"
        ax.loglog(ends, start * (ends / ends[0]) ** (-1 / row["xi"]), color="C3", label=label)
        if row["low"] > 0:
            bounds = [start * (ends / ends[0]) ** (-1 / row[key]) for key in ("low", "high")]
            ax.fill_between(ends, bounds[0], bounds[1], color="C3", alpha=0.15, linewidth=0)
    ax.set(xlabel="degree $d$", ylabel=r"share of linked nodes with degree $\geq d$")
    ax.set_title(f"Degree tail (verdict: {_plain(fit.summary.get('verdict'))})")
    ax.legend(frameon=False, loc="lower left")
    return ax


def hill(
    degrees: _evt.Degrees | GraphLike, fit: Result | None = None, *, ax: Axes | None = None
) -> Axes:
    """Hill's estimate against the number of largest degrees used, and each estimator's choice.

    A power law shows as a level stretch. The arguments are those of `degree_tail`.
    """
    values, counts = _levels(degrees)
    fit = _evt.tail(values, counts) if fit is None else fit
    _hill_row(fit)
    # At the end of each run of ties, with the threshold halfway to the next value.
    logs = np.log(values)
    orders = np.cumsum(counts)[:-1]
    xi = np.cumsum(counts * logs)[:-1] / orders - (logs[:-1] + logs[1:]) / 2
    shown = _thinned(len(orders))
    orders, xi = orders[shown], xi[shown]

    ax = _axes(ax)
    ax.semilogx(orders, xi, label="Hill's curve")
    spread = 1.96 * xi / np.sqrt(orders)
    ax.fill_between(orders, xi - spread, xi + spread, alpha=0.15, linewidth=0)
    # One wide interval should not flatten the curve.
    low, high = min(0, *fit["xi"]), max(*xi, *fit["xi"])
    ax.set_ylim(low - 0.1 * (high - low), high + 0.2 * (high - low))
    for row, marker, color in zip(fit, "osD", ("C3", "C2", "C1"), strict=False):
        errors = np.abs([[row["xi"] - row["low"]], [row["high"] - row["xi"]]])
        label = f"{_plain(row['estimator'])}: {row['xi']:.2f}"
        ax.errorbar(
            row["order"], row["xi"], errors, fmt=marker, color=color, capsize=3, label=label
        )
    ax.set(xlabel="largest degrees used", ylabel=r"tail index $\xi$", title="Hill plot")
    ax.legend(frameon=False)
    return ax


def recall(
    plans: Curves | None = None, searches: list[Result] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Recall against budget.

    Args:
        plans: Results of `plan`, drawn as a line for each method.
        searches: Results of `top_degree` under budgets, drawn as points with their intervals.
        ax: Where to draw.
    """
    curves = _named(plans or {}, "planned", "budget", "recall")
    keys = ("requests", "recall_estimate", "recall_low", "recall_high")
    if not (curves or searches) or any(
        s.summary.get(k) is None for s in searches or () for k in keys
    ):
        raise ArgumentError("this plot needs a plan, or searches that estimate their recall")
    ax = _axes(ax)
    for name, plan in curves.items():
        for method, rows in _groups(plan[np.argsort(plan["budget"])], "method").items():
            label = f"{name}: {method}" if method else name
            ax.plot(rows["budget"], rows["recall"], "o-", markersize=4, label=label)
    if searches:
        spent, found, low, high = (np.array([s.summary[k] for s in searches]) for k in keys)
        errors = np.abs([found - low, high - found])
        ax.errorbar(
            spent, found, errors, fmt="s", color="C3", capsize=3, label="searches, estimated"
        )
    ax.set(xscale="log", ylim=(0, 1.03), xlabel="requests", ylabel="share of the true top found")
    ax.set_title("Recall against budget")
    ax.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter(ticker.EngFormatter(sep=""))
    ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    ax.grid(alpha=0.3)
    ax.legend(frameon=False, loc="lower right")
    return ax


def top(result: Result, k: int = 20, *, ax: Axes | None = None) -> Axes:
    """The k best rows of a ranking as bars, under their readable labels where they have them.

    Args:
        result: Of `top_degree`, `pagerank`, `betweenness`, `suggest` or `Walker.visits`.
        k: How many rows.
        ax: Where to draw.
    """
    measure = next((name for name in ("degree", "score", "visits") if name in result), "score")
    ends = ["source", "target"] if "source" in result else ["node"]
    _require(result, *ends, measure)
    if k < 1:
        raise ArgumentError("k must be at least 1")
    rows = result[np.argsort(-result[measure], kind="stable")[:k]]
    names = [" – ".join(_name(row, end) for end in ends) for row in rows]
    ax = _axes(ax, height=1.1 + 0.24 * len(rows))
    errors = rows["error"] if "error" in rows.columns else None
    bars = ax.barh(range(len(rows)), rows[measure], xerr=errors, height=0.7)
    ax.bar_label(bars, fmt="{:.3g}" if measure == "score" else "{:,.0f}", padding=3, size="small")
    ax.set_yticks(range(len(rows)), names)
    ax.tick_params(axis="y", length=0)
    ax.margins(x=0.12)
    ax.set(ylim=(len(rows) - 0.4, -0.6), xlabel=measure, title=f"Top {len(rows)} by {measure}")
    return ax


def confusion(cells: Result, *, ax: Axes | None = None) -> Axes:
    """The result of `confusion` as a matrix, shaded by each cell's share of its true class."""
    _require(cells, "truth", "predicted", "count")
    guesses = set(cells["predicted"].tolist())
    classes = sorted(set(cells["truth"].tolist()) | guesses - {None}, key=_natural)
    columns = classes + [None] * (None in guesses)
    place = {name: at for at, name in enumerate(columns)}
    matrix = np.zeros((len(classes), len(columns)), np.int64)
    for cell in cells:
        matrix[place[cell["truth"]], place[cell["predicted"]]] = cell["count"]
    shares = matrix / np.maximum(matrix.sum(axis=1, keepdims=True), 1)

    side = min(3.5 + 0.3 * len(columns), 12)
    ax = _axes(ax, width=side + 1.2, height=side)
    image = ax.imshow(shares, cmap="Blues", vmin=0, vmax=1)
    ax.figure.colorbar(image, ax=ax, shrink=0.8, label="share of the true class")
    if len(classes) <= _MOST_NUMBERED_CLASSES:
        for row, column in np.argwhere(matrix).tolist():
            color = "white" if shares[row, column] > 0.6 else "black"
            count = f"{matrix[row, column]:,}"
            ax.text(column, row, count, ha="center", va="center", color=color, size="small")
    names = ["(none)" if name is None else _plain(name) for name in columns]
    step = 1 + len(columns) // 60
    slanted: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    style = slanted if max(map(len, names[: len(classes)])) > 3 else {}
    ax.set_xticks(range(0, len(columns), step), names[::step], **style)
    ax.set_yticks(range(0, len(classes), step), names[: len(classes) : step])
    ax.spines[:].set_visible(True)
    accuracy = np.trace(matrix) / matrix.sum()
    ax.set(xlabel="predicted class", ylabel="true class", title=f"Accuracy {accuracy:.1%}")
    return ax


def reliability(
    result: Result,
    truth: _labels.Labels,
    given: _labels.Labels = None,
    *,
    graph: GraphLike = None,
    ax: Axes | None = None,
) -> Axes:
    """The share of classes that are right against their probability, in ten bins of equal width.

    Calibrated probabilities lie on the diagonal. Each point has its count of nodes, and the title
    has the expected calibration error (ECE): the mean distance from the diagonal, over the nodes.

    Args:
        result: Of `classify`, with the column probability.
        truth: The true classes, in any form that `classify` takes.
        given: The labels to leave out; by default those that `result` started from or, for one
            that was read from a file, the nodes of probability 1.
        graph: Needed only for a result from a file, if the graph is bipartite or `truth` follows
            the order of its nodes.
        ax: Where to draw.
    """
    _require(result, "node", "class", "probability")
    if graph is None and result._graph is None:
        graph = from_edges([], [], nodes=result["node"])
    chances, right = _labels.outcomes(result, truth, given, graph)
    if not len(chances):
        raise DataError("no node has a probability and a true class, apart from the given labels")
    if chances.min() < 0 or chances.max() > 1:
        raise DataError("a probability is not between 0 and 1")
    bins = np.minimum((chances * _BINS).astype(np.intp), _BINS - 1)
    counts = np.bincount(bins)
    used = counts > 0
    counts = counts[used]
    means, shares = (np.bincount(bins, values)[used] / counts for values in (chances, right))
    error = np.average(np.abs(shares - means), weights=counts)

    ax = _axes(ax, width=5, height=5)
    ax.plot(means, shares, "o-", clip_on=False)
    ax.plot([0, 1], [0, 1], "--", color="0.6", linewidth=1, zorder=1)
    style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "size": "small"}
    for mean, share, count in zip(means, shares, counts.tolist(), strict=True):
        ax.annotate(f"{count:,}", (mean, share), (0, -14 if share > 0.95 else 7), **style)
    ticks = np.linspace(0, 1, _BINS + 1)
    ax.set(xlim=(0, 1), ylim=(0, 1), xticks=ticks, yticks=ticks)
    ax.set(xlabel="probability", ylabel="share right")
    ax.set_title(f"Reliability: ECE {error:.3f} on {len(chances):,} nodes")
    ax.grid(alpha=0.3)
    return ax


def vulnerability(
    curves: Curves, measure: str = "largest_component", *, ax: Axes | None = None
) -> Axes:
    """What is left of a network against the share removed, a line for each ranking.

    Args:
        curves: Results of `vulnerability`.
        measure: "largest_component" or "mean_inverse_distance".
        ax: Where to draw.
    """
    titles = {
        "largest_component": "nodes in the largest component",
        "mean_inverse_distance": "mean inverse distance",
    }
    if measure not in titles:
        raise ArgumentError(f"measure must be {' or '.join(titles)}, not {measure!r}")
    named = _named(curves, "", "share_removed", measure)
    ax = _axes(ax)
    for name, result in named.items():
        rankings = _groups(result, "ranking")
        for ranking, rows in rankings.items():
            label = name if name and len(rankings) == 1 else ranking
            ax.plot(rows["share_removed"], rows[measure], label=label)
    kinds = {"edges" if "edges" in result.summary else "nodes" for result in named.values()}
    ax.set(
        xlabel=" or ".join(sorted(kinds, reverse=True)) + " removed",
        ylabel=titles[measure],
        title="Vulnerability",
    )
    ax.set_ylim(bottom=0)
    ax.margins(x=0)
    ax.xaxis.set_major_formatter(ticker.PercentFormatter(1))
    if ax.get_legend_handles_labels()[1]:
        ax.legend(frameon=False, title="in order of")
    return ax


def _axes(ax: Axes | None, width: float = 6, height: float = 4) -> Axes:
    if ax is None:
        ax = pyplot.figure(figsize=(width, height), layout="constrained").add_subplot()
        ax.spines[["top", "right"]].set_visible(False)
    return ax


def _levels(degrees: Any) -> tuple[Array, Array]:
    """The distinct positive degrees, falling, and how many nodes have each."""
    listed = degrees if _evt.is_degrees(degrees) else top_degree(degrees, None)
    values, counts, _ = _evt.histogram(listed)
    distinct, codes = np.unique(values, return_inverse=True)
    totals = np.bincount(codes, None if counts is None else counts.astype(float))
    kept = (distinct > 0) & (totals > 0)
    if kept.sum() < 2:
        raise DataError("a tail needs at least two different positive degrees")
    return distinct[kept][::-1], totals[kept][::-1].astype(np.int64)


def _hill_row(fit: Result) -> dict[str, Any]:
    _require(fit, "estimator", "xi", "low", "high", "order", "threshold")
    return fit[int(np.argmax(fit["estimator"] == "hill"))]


def _thinned(length: int) -> Array:
    """Positions that are dense at the start, as a logarithmic axis needs."""
    if length <= _MOST_POINTS:
        return np.arange(length)
    return np.unique(np.geomspace(1, length, _MOST_POINTS).round().astype(np.intp)) - 1


def _require(result: Result, *columns: str) -> None:
    if not isinstance(result, Result):
        raise TypeError(f"expected a Result, not a {type(result).__name__}")
    if not len(result):
        raise DataError("the result has no rows to draw")
    if not set(columns) <= set(result.columns):
        raise ArgumentError(
            f"this plot needs the columns {', '.join(columns)}, "
            f"but the result has {', '.join(result.columns)}"
        )


def _named(curves: Curves, default: str, *columns: str) -> dict[str, Result]:
    named = dict(curves) if isinstance(curves, Mapping) else {default: curves}
    for result in named.values():
        _require(result, *columns)
    return {_plain(name): result for name, result in named.items()}


def _groups(result: Result, column: str) -> dict[str, Result]:
    if column not in result:
        return {"": result}
    values = dict.fromkeys(result[column].tolist())
    return {_plain(value): result[result[column] == value] for value in values}


def _name(row: Mapping[str, Any], column: str) -> str:
    return _plain(row.get("label" if column == "node" else f"{column}_label") or row[column])


def _plain(value: Any) -> str:
    """A user's text, kept short, and from being read as mathematics or as a hidden label."""
    text = " ".join(str(value).split())
    if len(text) > _LONGEST_NAME:
        text = text[: _LONGEST_NAME - 1] + "…"
    return " " * text.startswith("_") + text.replace("$", r"\$")


def _natural(name: Any) -> tuple[float, str]:
    """Puts class 10 after class 9."""
    text = str(name)
    return int(text) if text.removeprefix("-").isdecimal() else np.inf, text
