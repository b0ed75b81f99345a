"""Labels: taking them in any form, reading, writing and scoring them."""

from __future__ import annotations

import ctypes
import operator
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, cast

import numpy as np

from . import _abi, _arrays, _arrow, _tables
from ._arrays import Array, Ids, StrPath
from ._call import Options, call, make
from ._graph import Graph
from ._options import given as options_for
from ._options import takes
from ._result import Result, adopt, ask
from ._sources import GraphLike, as_graph
from .errors import ArgumentError, DataError, UnsupportedError, _notify

# Any stands for pandas's types. `classify` describes each form.
Labels: TypeAlias = Mapping[Any, Any] | tuple[Any, Any] | Result | StrPath | Array | list[Any] | Any

_CLASS_OPTIONS = ("missing_class", "merge_lookalikes")


def class_text(value: Any) -> str:
    """The library knows a class by its text, so 1, 1.0 and "1" are one class."""
    whole = isinstance(value, float | np.floating) and float(value).is_integer()
    return str(int(value) if whole else value)


def is_minus_one(classes: Array) -> Array:
    """Where a class is -1, as a number or as the text that it becomes in an array of strings."""
    if classes.dtype.kind in "OUT":
        texts = map(str, classes.tolist())
        return np.fromiter((text in ("-1", "-1.0") for text in texts), bool, len(classes))
    return np.asarray(classes == -1) if classes.dtype.kind in "if" else np.zeros(len(classes), bool)


@dataclass
class Encoded:
    """Node ids[i] has the class values[codes[i]]."""

    ids: Ids
    codes: Array
    values: list[Any]

    def __post_init__(self) -> None:
        written = [class_text(value) for value in self.values]
        self.classes = dict(zip(written, self.values, strict=True))
        self._texts = _arrays.Texts(written, "a class")

    def arguments(self) -> tuple[Ids, Array, int]:
        return self.ids, self._texts.pointers.take(self.codes), len(self.ids)

    def handle(self) -> _abi.ResultHandle:
        return make(_abi.ResultHandle, "labels_from_arrays", *self.arguments())


def has_names(graph: Graph) -> bool:
    """Whether the library can know the nodes by name."""
    return bool(graph._names.in_library or graph.node_count)


def require_names(graph: Graph) -> None:
    if not has_names(graph):
        raise UnsupportedError("this graph's nodes are Python objects; give a list or a mapping")


def encode(
    graph: Graph, labels: Labels, what: str = "labels", options: Options | None = None
) -> Encoded:
    """`options` are those of `read_labels`."""
    chosen = options or Options()
    if isinstance(labels, str | os.PathLike):
        named = graph._named(with_edges=False)
        labels = ask("labels_read", named, _arrays.path(labels), chosen, graph=graph)
    elif _needs_reading(graph, labels, chosen):
        labels = _read_table(graph, labels, chosen)
    elif chosen or not isinstance(labels, Result):
        return _settled(graph, _encoded(graph, labels, what), chosen)
    return _encoded(graph, labels, what)


def _needs_reading(graph: Graph, labels: Any, options: Options) -> bool:
    if isinstance(labels, Result) or not _tables.is_table(labels) or not has_names(graph):
        return False
    return bool(options) or not (_tables.is_frame(labels) and {"node", "class"} <= {*labels})


def _read_table(graph: Graph, table: Any, options: Options) -> Result:
    """The library chooses the columns. The classes then get back the type that they had."""
    if _tables.is_frame(table):
        indexed = table.index.name is not None or len(table.columns) != 2
        headed = {"node", "id", "name"} & {str(title).lower() for title in table.columns}
        if not (indexed or headed or "node_column" in options) and _tables.is_keyed(
            table.iloc[:, 0]
        ):
            _notify(
                "the nodes of the labels are taken from a column, not from the index; "
                "labels.rename_axis('node') takes the index"
            )
        table = Result(_tables.columns_of(table, indexed))
    else:
        table = adopt(_arrow.take(table))
    named = graph._named(with_edges=False)
    found = make(_abi.ResultHandle, "labels_from_table", named, _arrow.take(table), options)
    texts = set(adopt(found)["class"].tolist())
    for title in sorted(reversed(table.columns), key=lambda title: title != "class"):
        cells = table[title]
        values = {class_text(value): value for value in cells[~_arrays.missing(cells)].tolist()}
        if set(map(type, values.values())) == {bool}:
            values = {text.lower(): value for text, value in values.items()}
        if texts <= values.keys():
            return adopt(found, graph, values)
    return adopt(found, graph)


def _settled(graph: Graph, labels: Encoded, options: Options) -> Encoded:
    """Lets the library judge the classes, each by one node that has it."""
    _, firsts = np.unique(labels.codes, return_index=True)
    ids = labels.ids[firsts]
    if not any(labels.classes) or len(np.unique(ids)) < len(ids):  # The caller refuses these.
        return labels
    some = Encoded(ids, np.arange(len(ids)), labels.values)
    chosen = Options({k: v for k, v in options.items() if k in _CLASS_OPTIONS})
    kept = ask("labels_from_table", graph._handle, some.handle(), chosen, classes=labels.classes)
    if not chosen:
        return labels
    positions = _arrays.positions(_arrays.as_ids(kept["node"]).tolist())
    codes = _arrays.look_up(positions, ids.tolist())[labels.codes]
    return Encoded(labels.ids[codes >= 0], codes[codes >= 0], kept["class"].tolist())


def _encoded(graph: Graph, labels: Labels, what: str) -> Encoded:
    nodes, classes = _split(labels, what)
    classes = _arrays.column(classes, f"the classes of {what}")
    known = ~_arrays.missing(classes)
    if isinstance(nodes, Result):
        ids = nodes._ids(graph)[known]
    elif nodes is not None:
        nodes = _arrays.column(nodes, f"the nodes of {what}")
        if len(nodes) != len(classes):
            raise ArgumentError(f"{what} has {len(nodes)} nodes but {len(classes)} classes")
        ids = graph._names.ids(nodes[known])
    elif (order := graph._feature_order) is not None and not np.array_equal(order, graph.nodes):
        raise ArgumentError(
            f"{what} is an array, which could follow graph.nodes or the rows of the features; "
            "give a mapping or a tuple (nodes, classes)"
        )
    elif len(classes) == graph.node_count:
        known &= ~is_minus_one(classes)
        ids = _arrays.as_ids(np.flatnonzero(known))
    else:
        raise ArgumentError(
            f"{what} has {len(classes)} values, which is not one for each of graph.nodes; "
            "to label some nodes, give a mapping or a tuple (nodes, classes)"
        )
    if classes.dtype == object and set(map(type, classes)) & {list, set, np.ndarray}:
        raise ArgumentError(
            f"{what} has lists of classes, but several labels per node are not supported: keep "
            "one class for each node, or classify each class against the rest"
        )
    values, codes = _arrays.factorize(classes[known])
    return Encoded(ids, codes, values.tolist())


def _split(labels: Any, what: str) -> tuple[Any, Any]:
    if isinstance(labels, Result):
        return labels, labels["class"]
    if isinstance(labels, Mapping):
        return labels.keys(), labels.values()
    if _arrays.is_a(labels, "pandas", "Series"):
        return labels.index, labels
    is_pandas = _arrays.is_a(labels, "pandas", "DataFrame")
    if is_pandas or _arrow.is_table(labels):
        table = labels if is_pandas else adopt(_arrow.take(labels))
        if {"node", "class"} <= set(table.columns):
            return table["node"], table["class"]
        if len(table.columns) != 2:
            raise ArgumentError(f'{what} needs two columns, or ones called "node" and "class"')
        first, second = (table.iloc[:, i] if is_pandas else table[table.columns[i]] for i in (0, 1))
        return first, second
    if isinstance(labels, tuple):
        if len(labels) != 2:
            raise ArgumentError(f"as a tuple, {what} must be (nodes, classes)")
        return labels[0], labels[1]
    if (
        isinstance(labels, list)
        and set(map(type, labels)) == {tuple}
        and set(map(len, labels)) == {2}
    ):
        return map(operator.itemgetter(0), labels), map(operator.itemgetter(1), labels)
    return None, labels


def require_one_class(graph: Graph, parts: list[Encoded]) -> None:
    """Names the node in the user's terms, which the library may not know."""
    seen: dict[int, str] = {}
    for part in parts:
        for node, code in zip(part.ids.tolist(), part.codes.tolist(), strict=True):
            text = class_text(part.values[code])
            if seen.setdefault(node, text) != text:
                (name,) = graph._names.of(np.array([node], np.uint64)).tolist()
                raise DataError(
                    f'node {name} has two classes, "{seen[node]}" and "{text}"'
                ) from None


@takes("labels")
def read_labels(
    graph: GraphLike,
    path: Labels,
    **options: Any,
) -> Result:
    """Reads a table of nodes and classes, class blocks, or one column of classes in node order.

    Args:
        graph: The graph that the nodes belong to.
        path: The file, or labels in any other form that `classify` takes.

    Returns:
        The columns node and class. The classes of a file are strs.
    """
    source, chosen = as_graph(graph), options_for("labels", options)
    if isinstance(path, str | bytes | os.PathLike):
        named = source._named(with_edges=False)
        return ask("labels_read", named, _arrays.path(cast(StrPath, path)), chosen, graph=source)
    labels = encode(source, path, options=chosen)
    return adopt(labels.handle(), source, labels.classes)


def write_label_blocks(
    graph: GraphLike, labels: Labels, path: StrPath, description: str | None = None
) -> None:
    """Writes a line of description, then for each class its name and its nodes, one to a line."""
    source = as_graph(graph)
    heading = None if description is None else _arrays.text(description, "description")
    encoded, named = encode(source, labels), source._named(with_edges=False)
    call("labels_write_blocks", named, encoded.handle(), _arrays.path(path), heading)


def evaluate(
    predicted: Labels, truth: Labels, given: Labels = None, *, graph: GraphLike = None
) -> Result:
    """Scores a classification on the nodes whose classes it was not given.

    Args:
        predicted: The result of `classify`, or any labels.
        truth: The true classes, in any form that `classify` takes.
        given: The labels to leave out; by default those that `predicted` started from.
        graph: Needed unless `predicted` is a job's result.

    Returns:
        The columns class, size, predicted, correct, precision, recall and f1. The summary has
        accuracy and macro_f1, among others.
    """
    return _compare("labels_evaluate", predicted, truth, given, graph)


def confusion(
    predicted: Labels, truth: Labels, given: Labels = None, *, graph: GraphLike = None
) -> Result:
    """The cells of the confusion matrix that are not 0. The arguments are those of `evaluate`.

    Returns:
        The columns truth, predicted (None for unclassified) and count.
    """
    return _compare("labels_confusion", predicted, truth, given, graph)


def _compared(
    predicted: Labels, truth: Labels, given: Labels, graph: Any
) -> tuple[Encoded, Encoded, Encoded | None]:
    if graph is None and isinstance(predicted, Result):
        graph = predicted._graph
    if graph is None:
        raise ArgumentError("`graph` is needed, unless `predicted` is the result of a job")
    source = as_graph(graph)
    if given is None and isinstance(predicted, Result) and predicted._given is not None:
        given = predicted._given()
    if isinstance(truth, str | os.PathLike):  # It often lists nodes that have no edge.
        truth = read_labels(source, truth, skip_unknown=True)
    guesses, facts = encode(source, predicted, "predicted"), encode(source, truth, "truth")
    return guesses, facts, None if given is None else encode(source, given, "given")


def _compare(name: str, predicted: Labels, truth: Labels, given: Labels, graph: Any) -> Result:
    guesses, facts, known = _compared(predicted, truth, given, graph)
    classes = facts.classes | guesses.classes
    return ask(name, guesses.handle(), facts.handle(), known and known.handle(), classes=classes)


def outcomes(predicted: Result, truth: Labels, given: Labels, graph: Any) -> tuple[Array, Array]:
    """The probability of each class that `evaluate` would score, and whether that class is right.
    Where the given labels are not known, they are taken to be those of probability 1."""
    guesses, facts, known = _compared(predicted, truth, given, graph)
    ask("labels_evaluate", guesses.handle(), facts.handle(), None)  # It checks the two.
    chances = np.asarray(predicted["probability"][~_arrays.missing(predicted["class"])], float)
    _, rows, places = np.intersect1d(guesses.ids, facts.ids, return_indices=True)
    as_guessed = _arrays.look_up(
        _arrays.positions(map(class_text, guesses.values)), map(class_text, facts.values)
    )
    right = as_guessed[facts.codes[places]] == guesses.codes[rows]
    scored = chances[rows] != 1 if known is None else ~np.isin(guesses.ids[rows], known.ids)
    scored &= ~np.isnan(chances[rows])
    return chances[rows][scored], right[scored]


def modularity(graph: GraphLike, labels: Labels) -> float:
    """Newman's modularity: the share of edge weight inside classes, less the share expected."""
    whole, value = as_graph(graph)._whole(), ctypes.c_double()
    call("labels_modularity", whole._handle, encode(whole, labels).handle(), ctypes.byref(value))
    return value.value
