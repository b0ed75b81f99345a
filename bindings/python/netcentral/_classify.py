"""Labelling a whole network from a few known nodes."""

from __future__ import annotations

import functools
import os
from collections.abc import Hashable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _abi, _arrays, _features, _labels, _tables
from ._arrays import StrPath
from ._call import Options, Turns, call, make
from ._features import Features
from ._graph import Graph
from ._jobs import start_job
from ._labels import Encoded, Labels
from ._nodes import resolve
from ._options import encoded, given, takes
from ._result import Result, _Column, adopt, ask
from ._sources import GraphLike, as_graph
from .errors import ArgumentError, DataError

Priors: TypeAlias = Mapping[Any, float] | Literal["equal", "labels"] | StrPath

_FEATURE_COUNTS = ("features", "added_nodes", "nodes_without_features")


class Classifier:
    """Takes labels bit by bit, and classifies again from its last solution.

    Attributes:
        graph: The graph, with any nodes that only the features name after its own.
    """

    @takes("classifier", "node_features")
    def __init__(
        self,
        graph: GraphLike,
        labels: Labels = None,
        *,
        features: Features = None,
        priors: Priors | None = None,
        **options: Any,
    ) -> None:
        """Reads the features, but no edge yet.

        Args:
            graph: Anything that `as_graph` takes.
            labels: The first labels, in any form that `classify` takes.
            features: As for `classify`.
            priors: As for `classify`.
        """
        self.graph, held = as_graph(graph), None
        self._counts: dict[str, int] = {}
        reading = given("node_features", options)
        if features is not None:
            prepared = _features.prepare(graph, self.graph, features, reading)
            self.graph, held = _features.attach(self.graph, prepared)
            counts = ask("features_info", held).summary
            self._counts = {key: counts[key] for key in _FEATURE_COUNTS}
        elif stray := reading.keys() - {"merge_lookalikes"}:
            raise ArgumentError(f"{min(stray)} needs features")
        self._turns = Turns()
        self._labels: list[Encoded] = []
        self._classes: dict[str, Any] = {}
        self._priors: Priors | None = None
        self._handle = make(
            _abi.ClassifierHandle,
            "classifier_new",
            self.graph._handle,
            given("classifier", options),
        )
        if held:
            call("classifier_set_features", self._handle, held)
        if labels is not None:
            self.add_labels(labels)
        if priors is not None:
            self.set_priors(priors)

    @property
    def classes(self) -> list[Any]:
        """The classes that have a label."""
        return list(self._classes.values())

    def add_labels(self, labels: Labels) -> None:
        """Adds labels in any form that `classify` takes: all of them, or after an error none."""
        encoded = _labels.encode(self.graph, labels)
        with self._turns.take():
            try:
                call("classifier_add_labels", self._handle, *encoded.arguments())
            except DataError:
                _labels.require_one_class(self.graph, [*self._labels, encoded])
                raise
            self._labels.append(encoded)
            self._classes = self._classes | encoded.classes | self._classes
        if isinstance(self._priors, str) and self._priors in ("equal", "labels"):
            self.set_priors(self._priors)

    def set_priors(self, priors: Priors | None) -> None:
        """Sets the sizes of the classes, as for `classify`. None drops them."""
        sizes = self._sizes(priors)
        texts = _arrays.Texts(map(_labels.class_text, sizes), "a class")
        values = _arrays.reals(sizes.values(), "priors")
        with self._turns.take():
            call("classifier_set_priors", self._handle, texts.pointers, values, len(values))
            self._priors = priors

    def _sizes(self, priors: Any) -> dict[Any, Any]:
        if _tables.is_table(priors):
            table = adopt(_tables.handle(priors))
            sizes = [name for name in ("size", "count", "share", "prior") if name in table]
            if "class" not in table or not sizes:
                raise ArgumentError('a table of priors needs the columns "class" and "size"')
            found = dict(zip(table["class"].tolist(), table[sizes[0]].tolist(), strict=True))
            if len(found) < len(table):
                raise DataError("a class has two rows in the table of priors")
            return found
        if not isinstance(priors, str | os.PathLike):
            return {} if priors is None else dict(priors)
        if priors == "equal":
            return dict.fromkeys(self._classes, 1)
        if priors == "labels":
            classes, codes = _arrays.factorize(_gathered(self.graph, self._labels)["class"])
            return dict(zip(classes, np.bincount(codes), strict=True))
        return ask("labels_read_sizes", _arrays.path(priors)).to_dict()

    def classify(self, budget: int | None = None) -> Result:
        """As the function `classify`.

        Args:
            budget: The most requests over the classifier's life, so a larger one goes on.
        """
        result = self._ask("classify", _arrays.count(budget, "budget"))
        result.summary |= self._counts
        result._given = functools.partial(_gathered, self.graph, list(self._labels))
        return result

    def scores(self, of_class: Hashable) -> Result:
        """One class's scores from the last classification.

        Returns:
            The columns node and score.
        """
        return self._ask("scores", _arrays.text(_labels.class_text(of_class), "the class"))

    def probabilities(self, of_class: Hashable) -> Result:
        """Each node's calibrated probability of one class, from the last classification.

        Returns:
            The columns node and probability.
        """
        return self._ask("probabilities", _arrays.text(_labels.class_text(of_class), "the class"))

    def contradicted(self) -> Result:
        """The given labels that the rest of the evidence contradicts, in the last classification.

        Returns:
            The columns node, class (as given), predicted and probability.
        """
        return self._ask("contradicted")

    def predict(
        self, neighbors: Any = (), weights: ArrayLike | None = None, *, features: Features = None
    ) -> Result:
        """Classifies a node that is not in the graph, from the last scores of its neighbours.

        Args:
            neighbors: Nodes of the graph, or a mapping from node to weight.
            weights: The weight of the edge to each.
            features: Its own: a vector, a mapping from column to value, or a table of one row.

        Returns:
            The columns class and score, the best first. The summary has class and confidence.
        """
        ids, values, _ = resolve(self.graph, neighbors, weights, "neighbors", Options())
        if features is None:
            return self._ask("predict", ids, values, len(ids))
        row = _features.of_newcomer(features)
        return self._ask("predict_with_features", ids, values, len(ids), row, 0)

    @takes("suggest")
    def suggest(
        self,
        k: int = 10,
        *,
        budget: int | None = None,
        start: Any = None,
        **options: Any,
    ) -> Result:
        """The unlabelled nodes that are the best to label next.

        Args:
            k: How many.
            budget: The most further requests, apart from those of `classify`.
            start: A node, or several, as the way into a graph that has no random nodes.

        Returns:
            The columns node and score, the best first.
        """
        if start is not None:
            for node in self.graph._names.one_or_many(start, "start").tolist():
                with self._turns.take():
                    call("classifier_add_start", self._handle, node)
        result = self._ask(
            "suggest", _arrays.length(k), _arrays.count(budget, "budget"), given("suggest", options)
        )
        result.summary |= self._counts
        return result

    def _ask(self, job: str, *arguments: Any) -> Result:
        with self._turns.take():
            return ask(
                f"classifier_{job}",
                self._handle,
                *arguments,
                graph=self.graph,
                classes=self._classes,
            )


def _gathered(graph: Graph, parts: list[Encoded]) -> Result:
    """All the labels as one table, with each node once and the classes as text."""
    ids = [np.empty(0, np.uint64), *(part.ids for part in parts)]
    texts = [_arrays.objects(map(_labels.class_text, p.values)).take(p.codes) for p in parts]
    nodes, firsts = np.unique(np.concatenate(ids), return_index=True)
    table = Result({"class": np.concatenate([_arrays.objects([]), *texts]).take(firsts)})
    table._graph, table._columns["node"] = graph, _Column(nodes, graph._names.of)
    return table


def _within(
    graph: GraphLike, budget: int | None, features: Features, options: Mapping[str, Any]
) -> tuple[Graph, _features.Prepared | None]:
    if budget is not None and features is not None:
        raise ArgumentError("features need the whole graph, and so take no budget")
    source = as_graph(graph)._whole() if budget is None else as_graph(graph)
    if features is None:
        return source, None
    return source, _features.prepare(graph, source, features, given("node_features", options))


@takes("classifier", "node_features", job="classify")
def classify(
    graph: GraphLike,
    labels: Labels,
    *,
    features: Features = None,
    priors: Priors | None = None,
    budget: int | None = None,
    missing_class: Any = None,
    merge_lookalikes: bool = False,
    **options: Any,
) -> Result:
    """Gives every node a class, from those of a few. By default the method is chosen to suit.

    Args:
        graph: Anything that `as_graph` takes.
        labels: A mapping or pandas Series from node to class; a list of such pairs; a tuple
            (nodes, classes); a result or table, whose columns are found as in a file; a file;
            or an array with a class for each of `graph.nodes`, where -1 means unknown. None and
            NaN always mean that.
        features: A file; a NumPy or SciPy matrix, whose row i is for the node named i; a table of
            pandas, Polars or Arrow, in which the index or a column names the nodes; a tuple of
            nodes and either of those; a mapping from node to vector; or a list of the names of
            node attributes. A row for a node that the graph lacks adds it, without edges.
        priors: The sizes that the classes should have: a mapping from class to count or share, a
            file of both, "equal", or "labels" for the labels' own proportions.
        budget: The most requests to spend, exploring outward from the labelled nodes.
        missing_class: A class that means there is none, such as -1 or "unknown", or several.
        merge_lookalikes: Take classes for the same if they differ only in Unicode form, in kinds
            of space, or as "1.0" and "1". `read_labels` has both, for the other calls.

    Returns:
        Without a budget the rows follow `graph.nodes`, and then the nodes that only the features
        name. `evaluate` scores them against the truth.
    """
    options["merge_lookalikes"] = merge_lookalikes
    source, features = _within(graph, budget, features, options)
    if isinstance(features, _features.Table):  # The job looks for the classes among its columns.
        chosen = given("classifier", options) | given(
            "labels", options, missing_class=missing_class
        )
        inputs = {"labels": labels, "features": features, "priors": priors}
        return start_job("classify", source, inputs, Options(chosen))
    classifier = Classifier(source, features=features, **options)
    if missing_class is not None or merge_lookalikes:
        labels = _labels.read_labels(
            classifier.graph, labels, missing_class=missing_class, merge_lookalikes=merge_lookalikes
        )
    if labels is not None:
        classifier.add_labels(labels)
    if priors is not None:
        classifier.set_priors(priors)
    return classifier.classify(budget)


@takes("suggest", "node_features", without=("merge_lookalikes",), job="suggest")
def suggest(
    graph: GraphLike,
    k: int = 10,
    labels: Labels = None,
    *,
    features: Features = None,
    budget: int | None = None,
    start: Any = None,
    seed: int = 1,
    **options: Any,
) -> Result:
    """The nodes that are the best to label next, or first.

    Args:
        graph: Anything that `as_graph` takes.
        k: How many.
        labels: Those known so far, in any form that `classify` takes.
        features: As for `classify`.
        budget: The most requests to spend.
        start: A node, or several, as the way into a graph that has no random nodes.
        seed: Seed of the random streams.
    """
    source, features = _within(graph, budget, features, options)
    if isinstance(features, _features.Table):
        chosen = encoded(k=_arrays.length(k), seed=seed) | given("suggest", options)
        return start_job(
            "suggest", source, {"labels": labels, "features": features}, Options(chosen)
        )
    reading = {key: options.pop(key) for key in list(options) if key.startswith("feature_")}
    classifier = Classifier(source, labels, features=features, seed=seed, **reading)
    return classifier.suggest(k, budget=budget, start=start, **options)
