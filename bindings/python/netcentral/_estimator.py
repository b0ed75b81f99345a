"""The scikit-learn estimator for a graph with features, and what it shares with its neighbour."""

from __future__ import annotations

import copy
import numbers
from collections.abc import Mapping
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics import accuracy_score
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from . import _arrays, _tables
from ._arrays import Array
from ._classify import Classifier
from ._labels import class_text, is_minus_one
from ._result import Result
from ._settings import Settings
from ._sources import GraphLike, as_graph
from .errors import ArgumentError, DataError, _cut_from_notices

_NAME_ROWS = (
    "to use some of the nodes, as cross-validation does, give a DataFrame with a named index of "
    'nodes, as from X.rename_axis("node"), and in a pipeline set_output(transform="pandas")'
)

# The estimators lack the options that a notice's last clause advises. They cannot list contradicted
# labels either, and `summary_` has the count.
NOT_FOR_ESTIMATORS = r"^the other labels contradict .*|(; [^;`]*|, [^;,`]*)`\w+`.*"


def seed_of(random_state: Any) -> int:
    if random_state is None:
        return 1
    if isinstance(random_state, numbers.Integral):
        return int(random_state)
    return int(check_random_state(random_state).randint(2**31))


def coded_priors(priors: Any, classes: Array) -> Any:
    if not isinstance(priors, Mapping):
        return priors
    sizes = {class_text(name): size for name, size in priors.items()}
    try:
        return {code: sizes[class_text(name)] for code, name in enumerate(classes)}
    except KeyError as error:
        raise DataError(f"the class {error} has labels but no prior") from None


def distributions(classifier: Classifier, result: Result) -> Array:
    """For the classes 0 to k-1, a row for each node that sums to 1 and is largest at its class.
    The row of a node without a class is all 0."""
    rows = np.flatnonzero(~_arrays.missing(result["class"]))
    codes, chosen = range(len(classifier.classes)), result["class"][rows].astype(np.intp)
    if "probability" in result and not np.isnan(result["probability"][rows]).any():
        columns = [classifier.probabilities(code)["probability"] for code in codes]
    else:
        columns = [result[f"score_{code}"] for code in codes]
    shares = np.zeros((len(result), len(codes)))
    shares[rows] = np.maximum(np.column_stack(columns)[rows], 0)

    # Balancing or priors may have chosen another class than the top score's.
    best = shares.max(axis=1)[rows]
    behind = (shares.argmax(axis=1)[rows] != chosen) | (best == 0)
    lifted = np.where(best > 1e-300, best * (1 + 1e-6), 1)
    shares[rows[behind], chosen[behind]] = lifted[behind]
    shares[rows] /= shares[rows].sum(axis=1, keepdims=True)
    return shares


def _index_of(rows: Any) -> Array | None:
    """The nodes that an index of pandas names. The default one names none."""
    if not (_tables.is_frame(rows) or _tables.is_series(rows)):
        return None
    return (
        _arrays.column(rows.index, "the index")
        if _tables.is_keyed(rows.index.to_series())
        else None
    )


def _are_close(first: Any, second: Any) -> bool:
    """Up to rounding, as a transformer's `fit_transform` and `transform` may differ by that."""
    if first.shape != second.shape:
        return False
    if sparse.issparse(first) or sparse.issparse(second):
        first, second = sparse.csr_array(first), sparse.csr_array(second)
        places = (abs(first) + abs(second)).nonzero()
        first, second = first[places], second[places]
    first, second = np.asarray(first), np.asarray(second)
    if first.dtype.kind not in "biuf" or second.dtype.kind not in "biuf":
        gaps = _arrays.missing(first)
        same_gaps = np.array_equal(gaps, _arrays.missing(second))
        return same_gaps and np.array_equal(first[~gaps], second[~gaps])
    scale = np.nanmax(np.abs(first.astype(float)), initial=0)
    return np.allclose(first, second, rtol=0, atol=1e-4 * scale, equal_nan=True)


class GraphClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Classifies the nodes of a graph from its edges and their features. The label -1 means
    unlabelled.

    Row i of X is the node named i, and then X has every node and `predict` takes only that same X.
    If an index of pandas names the nodes, X may have any of them in any order, and `predict` may
    bring others: it classifies again with their features and without their labels. That is the
    form for cross-validation. The edges of all nodes are always used.

    Args:
        graph: Anything that `as_graph` takes. Clones share it.
        priors: The sizes that the classes should have, as for `classify`.
        n_jobs: The most threads; -1 is one per processor, and None follows `Settings`.
        random_state: Seeds the choice of held-out labels. None is a fixed seed.

    Attributes:
        X_: The training rows.
        nodes_: The node of each.
        classes_: The classes, sorted.
        transduction_: Each training row's class.
        label_distributions_: Each training row's calibrated probabilities. With too few labels to
            calibrate, they are its scores, scaled to sum to 1.
        summary_: The summary of `classify`, with its estimate of the accuracy.
    """

    def __init__(
        self,
        graph: GraphLike,
        *,
        priors: Mapping[Any, float] | Literal["equal", "labels"] | None = None,
        n_jobs: int | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.graph = graph
        self.priors = priors
        self.n_jobs = n_jobs
        self.random_state = random_state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.input_tags.allow_nan = tags.input_tags.categorical = True
        return tags

    def __sklearn_clone__(self) -> Self:
        others = copy.copy(self)
        others.graph = None
        return super(GraphClassifier, others).__sklearn_clone__().set_params(graph=self.graph)  # type: ignore[no-any-return]

    def fit(self, X: Any, y: ArrayLike) -> Self:
        """Classifies all the rows from those whose label is not -1."""
        graph, nodes, of_labels = as_graph(self.graph)._whole(), _index_of(X), _index_of(y)
        X, labels = self._checked(X, reset=True), column_or_1d(y, warn=True)
        if len(labels) != X.shape[0]:
            raise ArgumentError(f"X has {X.shape[0]} rows, but y has {len(labels)}")
        if nodes is not None and of_labels is not None and not np.array_equal(nodes, of_labels):
            raise ArgumentError("X and y have different indices; y.loc[X.index] aligns them")
        nodes = of_labels if nodes is None else nodes
        if nodes is None:
            nodes = np.arange(len(labels))
            if not set(graph.nodes.tolist()) <= set(range(len(labels))):
                raise ArgumentError(
                    f"row i of X is the node named i, but not all of the {graph.node_count} nodes "
                    f"have one of its {len(labels)} rows; {_NAME_ROWS}"
                )
        known = ~(is_minus_one(labels) | _arrays.missing(labels))
        if not known.any():
            raise DataError("every label is -1, so there is no class to learn")
        check_classification_targets(labels[known])
        classes, codes = np.unique(labels[known], return_inverse=True)

        self._labels, self._seed = (nodes[known], codes), seed_of(self.random_state)
        self._priors = coded_priors(self.priors, classes)
        self.label_distributions_, self.summary_ = self._solve(graph, nodes, X)
        self.X_, self.nodes_, self.classes_ = X, nodes, classes
        self.transduction_ = classes[self.label_distributions_.argmax(axis=1)]
        return self

    def predict_proba(self, X: Any) -> Array:
        """Each row's class probabilities, as in `label_distributions_`."""
        check_is_fitted(self, "transduction_")
        nodes, X = _index_of(X), self._checked(X, reset=False)
        if nodes is None:
            if not self._are_same(X, self.X_):
                raise ArgumentError(
                    f"the rows name no nodes, and are not those given to fit; {_NAME_ROWS}"
                )
            return np.array(self.label_distributions_)
        if not _tables.is_frame(self.X_):
            raise ArgumentError(f"fit was given no DataFrame; {_NAME_ROWS}")
        rows = _arrays.look_up(_arrays.positions(self.nodes_.tolist()), nodes.tolist())
        new = rows < 0
        if not self._are_same(X[~new], self.X_.iloc[rows[~new]]):
            raise ArgumentError("a node has other features than it had in fit")
        if not new.any():
            return np.asarray(self.label_distributions_[rows])

        import pandas as pd

        every = _arrays.column([*self.nodes_.tolist(), *nodes[new].tolist()], "the index")
        shares, _ = self._solve(self.graph, every, pd.concat([self.X_, X[new]]))
        rows[new] = np.arange(len(self.nodes_), len(every))
        return np.asarray(shares[rows])

    def predict(self, X: Any) -> Array:
        """Each row's most probable class."""
        best = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

    def score(self, X: Any, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """The accuracy on the rows whose label is not -1."""
        labels = column_or_1d(y)
        known = ~(is_minus_one(labels) | _arrays.missing(labels))
        weights = None if sample_weight is None else np.asarray(sample_weight)[known]
        return float(accuracy_score(labels[known], self.predict(X)[known], sample_weight=weights))

    def _checked(self, X: Any, reset: bool) -> Any:
        if _tables.is_frame(X):
            return validate_data(self, X, skip_check_array=True, reset=reset)
        kinds = [np.float64, np.float32]
        return validate_data(
            self, X, accept_sparse="csr", dtype=kinds, ensure_all_finite="allow-nan", reset=reset
        )

    @staticmethod
    def _are_same(first: Any, second: Any) -> bool:
        if not (_tables.is_frame(first) and _tables.is_frame(second)):
            return _are_close(first, second)
        pairs = zip(first.items(), second.items(), strict=True)
        return all(_are_close(a, b) for (_, a), (_, b) in pairs)

    def _solve(self, graph: GraphLike, nodes: Array, X: Any) -> tuple[Array, dict[str, Any]]:
        """The distributions of the rows, and the summary."""
        threads = None if self.n_jobs is None else max(self.n_jobs, 0)
        # Every fold of a cross-validation lacks the rows of some nodes.
        unwanted = f"^.* nodes ha(s|ve) no features, .*|{NOT_FOR_ESTIMATORS}"
        with Settings(threads=threads), _cut_from_notices(unwanted):
            classifier = Classifier(
                as_graph(graph)._whole(),
                self._labels,
                features=(nodes, X),
                priors=self._priors,
                scores=True,
                seed=self._seed,
            )
            result = classifier.classify()
            shares = distributions(classifier, result)[classifier.graph._names.ids(nodes)]
        _, codes = self._labels
        shares[~shares.any(axis=1)] = np.bincount(codes) / len(codes)
        return shares, result.summary
