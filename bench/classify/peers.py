"""Other libraries' classifiers at their defaults: (weights, nodes, their classes) to classes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import graphlearning
import networkx
import numpy as np
from library import Array
from sklearn.semi_supervised import LabelSpreading
from sknetwork.classification import DiffusionClassifier, PageRankClassifier

Peer = Callable[[Any, Array, Array], Array]


def with_graphlearning(model: Any, matrix: Any, nodes: Array, classes: Array) -> Array:
    return np.asarray(model(matrix).fit_predict(nodes, classes))


def poisson_mbo(matrix: Any, nodes: Array, classes: Array, sizes: Array) -> Array:
    model = partial(graphlearning.ssl.poisson_mbo, class_priors=sizes / sizes.sum())
    return with_graphlearning(model, matrix, nodes, classes)


def as_vector(matrix: Any, nodes: Array, classes: Array) -> Array:
    known = np.full(matrix.shape[0], -1)
    known[nodes] = classes
    return known


def with_sknetwork(model: Any, matrix: Any, nodes: Array, classes: Array) -> Array:
    return np.asarray(model().fit_predict(matrix, as_vector(matrix, nodes, classes)))


def label_spreading(matrix: Any, nodes: Array, classes: Array) -> Array:
    model = LabelSpreading(kernel=lambda *_: matrix.copy())
    model.fit(np.zeros((matrix.shape[0], 1)), as_vector(matrix, nodes, classes))
    return np.asarray(model.transduction_)


def with_networkx(method: Any, matrix: Any, nodes: Array, classes: Array) -> Array:
    graph = networkx.from_scipy_sparse_array(matrix)
    networkx.set_node_attributes(graph, dict(zip(nodes, classes, strict=True)), "label")
    return np.array(method(graph))


PEERS: dict[str, Peer] = {
    "GraphLearning randomwalk": partial(with_graphlearning, graphlearning.ssl.randomwalk),
    "GraphLearning laplace": partial(with_graphlearning, graphlearning.ssl.laplace),
    "GraphLearning poisson": partial(with_graphlearning, graphlearning.ssl.poisson),
    "scikit-network PageRank": partial(with_sknetwork, PageRankClassifier),
    "scikit-network Diffusion": partial(with_sknetwork, DiffusionClassifier),
    "scikit-learn LabelSpreading": label_spreading,
    "NetworkX harmonic": partial(with_networkx, networkx.node_classification.harmonic_function),
    "NetworkX consistency": partial(
        with_networkx, networkx.node_classification.local_and_global_consistency
    ),
}
