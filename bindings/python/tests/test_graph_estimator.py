"""The scikit-learn estimator for a graph with features."""

import pickle

import netcentral as nc
import numpy as np
import pandas as pd
import pytest
from netcentral.sklearn import GraphClassifier, LabelSpreading
from scipy import sparse
from sklearn.base import clone
from sklearn.decomposition import PCA
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import KFold, cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

pytestmark = pytest.mark.filterwarnings("ignore:.*no edge names:netcentral.Notice")


@pytest.fixture(scope="module")
def case():
    """A ring of three classes, and a last node that no edge names."""
    truth = np.arange(181) // 61
    X = np.random.default_rng(0).normal(size=(181, 3)) + 3 * np.eye(3)[truth]
    edges = [(v, (v + 1) % 180) for v in range(180)]
    return nc.from_edges(edges), X, np.where(np.arange(181) % 3 == 1, truth, -1), truth


def test_it_gives_the_answer_of_classify(case):
    graph, X, y, truth = case
    expected = nc.classify(graph, y, features=X)
    names = np.array(["x", "y", "z", -1], object)
    for rows in X, sparse.csr_array(X), pd.DataFrame(X):
        model = GraphClassifier(graph).fit(rows, names[y])
        assert model.transduction_.tolist() == names[expected["class"]].tolist()
        best = model.label_distributions_.max(axis=1)
        assert best == pytest.approx(expected.probability, abs=3e-6)  # which has six decimals
        assert np.array_equal(model.predict_proba(rows), model.label_distributions_)
    assert model.score(rows, names[truth]) > 0.95 and model.score(rows, names[y]) == 1


@pytest.mark.filterwarnings("error:the other labels:netcentral.Notice")
def test_notices_name_no_option_that_the_estimators_lack(case):
    graph, X, _, truth = case
    y = np.where(np.arange(181) == 30, 2, truth)
    for model in GraphClassifier(graph), LabelSpreading():
        assert model.fit(3 * np.eye(3)[truth] + X / 4, y).summary_["contradicted"] >= 1
    frame = pd.DataFrame(X, columns=list("uvw")).assign(note=[f"note {i}" for i in range(181)])
    with pytest.warns(nc.Notice, match="note.* is left out .* in 181 rows$"):
        GraphClassifier(graph).fit(frame, y)
    with pytest.warns(nc.Notice, match="`feature_categories` keeps it"):
        nc.Classifier(graph, features=(range(181), frame))


def test_with_too_few_labels_the_distributions_are_scores(case):
    graph, X, _, truth = case
    with pytest.warns(nc.Notice, match="too few labels to calibrate"):
        model = GraphClassifier(graph).fit(X, np.where(np.arange(181) % 61 == 30, truth, -1))
    assert model.predict_proba(X).sum(axis=1) == pytest.approx(1)
    assert model.score(X, truth) > 0.7 and model.predict(X)[30::61].tolist() == [0, 1, 2]


def test_clones_share_the_graph(case):
    graph, X, y, _ = case
    model = GraphClassifier(graph, priors={0: 1, 1: 1, 2: 1}, random_state=3).fit(X, y)
    fresh = clone(model)
    assert fresh.get_params() == model.get_params() and fresh.priors is not model.priors
    with pytest.raises(NotFittedError):
        fresh.predict(X)
    model = GraphClassifier([(v, v + 1) for v in range(180)]).fit(X, y)
    assert np.array_equal(pickle.loads(pickle.dumps(model)).predict(X), model.transduction_)


def test_pipelines(case):
    graph, X, y, truth = case
    pipeline = make_pipeline(StandardScaler(), PCA(2), GraphClassifier(graph))
    expected = pipeline.fit(X, y).predict(X)
    assert np.mean(expected == truth) > 0.95
    # The transformers drop the index of X, and that of y still names the nodes.
    shuffled = pd.DataFrame(X).sample(frac=1, random_state=0)
    pipeline.fit(shuffled, pd.Series(y)[shuffled.index])
    assert np.mean(pipeline.predict(shuffled) == expected[shuffled.index]) > 0.98


def test_cross_validation_by_an_index_of_nodes(case):
    graph, X, _, truth = case
    frame = pd.DataFrame(X, columns=list("uvw")).rename_axis("node")
    pipeline = make_pipeline(StandardScaler(), GraphClassifier(graph))
    folds = KFold(3, shuffle=True, random_state=0)
    found = cross_val_predict(pipeline.set_output(transform="pandas"), frame, truth, cv=folds)
    assert np.mean(found == truth) > 0.95
    chance = np.random.default_rng(1).permutation(truth)
    with pytest.warns(nc.Notice):
        assert cross_val_score(pipeline, frame, chance, cv=folds).mean() < 0.5


def test_what_would_misalign_rows_and_nodes_is_refused(case):
    graph, X, y, truth = case
    with pytest.raises(ValueError, match="not all of the 180 nodes"):
        cross_val_score(GraphClassifier(graph), X, truth, cv=2)
    model = GraphClassifier(graph).fit(X, y)
    for rows in X[::-1], X[:5]:
        with pytest.raises(ValueError, match="not those given to fit"):
            model.predict(rows)
    frame = pd.DataFrame(X).rename_axis("node")
    with pytest.raises(ValueError, match="different indices"):
        model.fit(frame, pd.Series(y, frame.index)[::-1])
    with pytest.raises(ValueError, match="other features than it had"):
        model.fit(frame, y).predict(frame[:5] + 1)
