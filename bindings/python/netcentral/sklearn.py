"""Estimators for scikit-learn: one for samples alone, and one for the nodes of a graph."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

try:
    from scipy import sparse
    from sklearn.base import BaseEstimator, ClassifierMixin
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.metrics.pairwise import rbf_kernel
    from sklearn.neighbors import NearestNeighbors
    from sklearn.utils.multiclass import check_classification_targets
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError("netcentral.sklearn needs scikit-learn 1.6 or later") from error

from . import _arrays
from ._arrays import Array
from ._build import knn
from ._classify import Classifier
from ._estimator import NOT_FOR_ESTIMATORS, GraphClassifier, coded_priors, distributions, seed_of
from ._graph import Graph
from ._labels import is_minus_one
from ._result import Result
from ._settings import Settings
from ._sources import from_scipy
from .errors import ArgumentError, DataError, _cut_from_notices

__all__ = ["GraphClassifier", "LabelSpreading"]


class LabelSpreading(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Semi-supervised classification on a graph of the samples. The label -1 means unlabelled.

    The defaults differ from scikit-learn's: the graph is a sparse one of nearest neighbours, and
    the method and alpha are chosen from the data. With `kernel="rbf"`, `method="normalized"` and
    the same `alpha`, the answer is the one that scikit-learn's estimator converges to.

    Args:
        kernel: "knn"; "rbf", which is dense; "precomputed", where X is the matrix of affinities
            to the training samples; or a function of two sets of samples that gives that matrix.
        gamma: Of the rbf kernel.
        n_neighbors: Of the knn kernel.
        alpha: How far labels spread, between 0 and 1; None chooses it.
        max_iter: The most passes over the edges in a solve; None is as many as it takes.
        tol: The relative residual to reach; None is the library's default.
        n_jobs: The most threads; -1 is one per processor, and None follows `Settings`.
        method: As for `classify`.
        metric: The distance of the knn kernel.
        priors: The sizes that the classes should have, as for `classify`.
        random_state: Seeds the approximate neighbour search and the choice of method. None is a
            fixed seed.

    Attributes:
        X_: The training samples.
        classes_: The classes, sorted.
        transduction_: Each training sample's class. One that no label can reach takes the class
            of the nearest sample that has one or, under a precomputed kernel, the commonest.
        label_distributions_: Each training sample's calibrated probabilities. With a fixed method
            or too few labels to calibrate, they are its scores, scaled to sum to 1.
        reached_: Whether a label could reach each training sample.
        summary_: The summary of `classify`, with the method and alpha that were used.
        n_iter_: The passes over the edges.
    """

    def __init__(
        self,
        kernel: Literal["knn", "rbf", "precomputed"] | Callable[[Any, Any], Any] = "knn",
        *,
        gamma: float = 20,
        n_neighbors: int = 7,
        alpha: float | None = None,
        max_iter: int | None = None,
        tol: float | None = None,
        n_jobs: int | None = None,
        method: Literal["auto", "pagerank", "normalized", "standard", "poisson"] = "auto",
        metric: Literal["euclidean", "cosine"] = "euclidean",
        priors: Mapping[Any, float] | Literal["equal", "labels"] | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.kernel = kernel
        self.gamma = gamma
        self.n_neighbors = n_neighbors
        self.alpha = alpha
        self.max_iter = max_iter
        self.tol = tol
        self.n_jobs = n_jobs
        self.method = method
        self.metric = metric
        self.priors = priors
        self.random_state = random_state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        if self.kernel == "precomputed":
            tags.input_tags.pairwise = tags.input_tags.positive_only = True
            # The checks would score it on dot products, which do not tell who is near whom.
            tags.classifier_tags.poor_score = True
        return tags

    def fit(self, X: Any, y: ArrayLike) -> Self:
        """Classifies all the samples from those whose label is not -1."""
        if not (callable(self.kernel) or self.kernel in ("knn", "rbf", "precomputed")):
            raise ArgumentError(
                f'kernel must be "knn", "rbf", "precomputed" or a function, not {self.kernel!r}'
            )
        X, labels = validate_data(self, X, y, accept_sparse="csr", dtype=[np.float64, np.float32])
        labelled = np.flatnonzero(~is_minus_one(labels))
        if not len(labelled):
            raise DataError("every label is -1, so there is no class to spread")
        check_classification_targets(labels[labelled])
        self.classes_, codes = np.unique(labels[labelled], return_inverse=True)
        self.X_ = X

        seed = seed_of(self.random_state)
        threads = None if self.n_jobs is None else max(self.n_jobs, 0)
        unwanted = f"^.*(iteration limit|did not converge).*|{NOT_FOR_ESTIMATORS}"
        with Settings(threads=threads), _cut_from_notices(unwanted):
            classifier = Classifier(
                self._graph(X, seed),
                (labelled, codes),
                priors=coded_priors(self.priors, self.classes_),
                method=self.method,
                alpha=self.alpha,
                tolerance=self.tol,
                max_iterations=self.max_iter,
                scores=True,
                seed=seed,
            )
            result = classifier.classify()
            shares = distributions(classifier, result)
        if result.stop == "iterations":
            message = f"max_iter={self.max_iter} was reached without convergence"
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        self.summary_ = result.summary
        self.n_iter_ = max(result.summary.get("iterations", 1), 1)
        self._keep(result, shares, np.bincount(codes) / len(codes))
        return self

    def predict_proba(self, X: Any) -> Array:
        """Each sample's class probabilities: the mean over its neighbours in the training set."""
        check_is_fitted(self)
        X = validate_data(self, X, accept_sparse="csr", dtype=[np.float64, np.float32], reset=False)
        affinities = self._to_neighbors(X) if self.kernel == "knn" else self._affinities(X)
        sums = np.asarray(affinities @ self.label_distributions_)
        stranded = ~(sums.sum(axis=1) > 0)
        if stranded.any():
            sums[stranded] = self._fallback(X[stranded])
        return np.asarray(sums / sums.sum(axis=1, keepdims=True))

    def predict(self, X: Any) -> Array:
        """Each sample's most probable class."""
        best = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

    def _graph(self, X: Any, seed: int) -> Graph:
        if self.kernel == "knn" and not sparse.issparse(X) and X.shape[0] > 1:
            return knn(X, self.n_neighbors, metric=self.metric, seed=seed)
        if self.kernel == "knn":
            matrix = self._to_neighbors(None) if X.shape[0] > 1 else sparse.csr_array((1, 1))
        else:
            matrix = sparse.csr_array(self._affinities(X))
        if matrix.shape[0] != matrix.shape[1]:
            raise ArgumentError(f"the affinities must be square, not of shape {matrix.shape}")
        matrix = matrix - sparse.diags(matrix.diagonal())
        return from_scipy(matrix.maximum(matrix.T), directed=False)

    def _affinities(self, X: Any) -> Any:
        if self.kernel == "rbf":
            return rbf_kernel(X, self.X_, gamma=self.gamma)
        matrix = self.kernel(X, self.X_) if callable(self.kernel) else X
        if matrix.min() < 0:
            raise ArgumentError("Negative values in data: affinities cannot be negative")
        return matrix

    def _search(self, samples: Any, X: Any, count: int) -> tuple[Array, Array]:
        search = NearestNeighbors(n_neighbors=count, metric=self.metric, n_jobs=self.n_jobs)
        distances, rows = search.fit(samples).kneighbors(X)
        return distances, rows

    def _to_neighbors(self, X: Any) -> Any:
        """Self-scaling weights as in `knn`, from X or else from the training samples."""
        size = self.X_.shape[0]
        count = min(_arrays.count(self.n_neighbors, "n_neighbors"), size - (X is None))
        distances, rows = self._search(self.X_, X, count)
        reach = distances[:, -1:].astype(np.float64)
        weights = np.exp(-4 * (distances / np.where(reach > 0, reach, 1)) ** 2)
        offsets = np.arange(0, rows.size + 1, count)
        return sparse.csr_array((weights.ravel(), rows.ravel(), offsets), (len(rows), size))

    def _fallback(self, X: Any) -> Array:
        """The distributions of samples that have no affinity to any with a class."""
        if self.kernel == "precomputed" or callable(self.kernel):
            return np.tile(self._label_shares, (X.shape[0], 1))
        _, rows = self._search(self.X_[self.reached_], X, 1)
        return np.asarray(self.label_distributions_[self.reached_][rows[:, 0]])

    def _keep(self, result: Result, scores: Array, label_shares: Array) -> None:
        self._label_shares = label_shares
        self.reached_ = ~_arrays.missing(result["class"])
        self.label_distributions_ = scores
        if not self.reached_.all():
            scores[~self.reached_] = self._fallback(self.X_[~self.reached_])
        self.transduction_ = self.classes_[scores.argmax(axis=1)]
