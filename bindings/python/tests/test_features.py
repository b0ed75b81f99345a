"""Features from every source, and what the classifier tells beside the classes."""

import json
import tracemalloc
from pathlib import Path

import igraph
import netcentral as nc
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

COUNT = 150


@pytest.fixture
def case():
    """Edges that tell little, so the answer depends on the features. Node i is named n{i}."""
    random = np.random.default_rng(1)
    truth = np.arange(COUNT) % 3
    X = (random.normal(size=(COUNT, 3)) + 3 * np.eye(3)[truth]).round(2).astype(np.float32)
    graph = nx.random_regular_graph(4, COUNT, seed=1)
    graph = nx.relabel_nodes(nx.compose(nx.empty_graph(COUNT), graph), "n{}".format)
    return graph, {f"n{i}": "abc"[truth[i]] for i in range(60)}, X, truth


@pytest.fixture
def frame(case):
    graph, _, X, truth = case
    table = pd.DataFrame(X.astype(float), pd.Index(graph, name="node"), ["u", "v", "w"])
    table["town"] = np.array(["Ås", "Bø, Vest", "Hell"])[(truth + (X[:, 0] > 1)) % 3]
    table.iloc[::7, 1] = table.iloc[::11, 3] = None
    table.to_csv("features.csv")
    return table


def assert_same(found, expected):
    assert found.node.tolist() == expected.node.tolist()
    assert found["class"].tolist() == expected["class"].tolist()
    assert np.array_equal(found.probability, expected.probability)


def test_a_slightly_wrong_table_would_be_noticed(case, frame):
    graph, labels, _, _ = case
    expected = nc.classify(graph, labels, features="features.csv")
    nudged = frame.copy()
    nudged.loc["n100", "u"] += 0.1
    for wrong in nudged, frame.fillna({"v": 0}), frame.fillna({"town": "x"}), frame.iloc[:, :3]:
        found = nc.classify(graph, labels, features=wrong)
        with pytest.raises(AssertionError):
            assert_same(found, expected)


def test_a_file_gives_the_commands_answer(case, frame, command):
    graph, labels, _, truth = case
    nc.as_graph(graph).save("g.ncg")
    pd.Series(labels, name="class").rename_axis("node").to_csv("labels.csv")
    line = "classify g.ncg --labels labels.csv --features features.csv --coverage 0.9 -o out.json"
    command("netcentral", *line.split())
    found = nc.classify(graph, labels, features="features.csv", coverage=0.9)
    assert_same(found, nc.Result.read_json("out.json"))
    assert found.class_set.tolist() == nc.Result.read_json("out.json").class_set.tolist()
    assert np.mean(found["class"] == np.array(list("abc"))[truth]) > 0.9
    source = nc.as_graph(graph)
    annotated = source.annotate(nc.classify(source, labels, features=frame, coverage=0.9))
    assert list(map(json.loads, annotated.attribute("class_set"))) == found.class_set.tolist()
    assert annotated.attribute("class").tolist() == found["class"].tolist()
    for features in "features.csv", frame:
        assert_same(nc.run("classify", graph, labels=labels, features=features), found)


def test_every_table_gives_the_files_answer(case, frame):
    graph, labels, _, _ = case
    expected = nc.classify(graph, labels, features=Path("features.csv"))
    listed = frame.reset_index()
    records = frame.to_dict("index")
    for features in [
        frame,
        frame.rename_axis(None)[::-1],
        frame.astype({"town": "category", "v": "Float64"}),
        listed,
        listed.sample(frac=1, random_state=0),
        (frame.index, listed.drop(columns="node")),
        (frame.index, pl.from_pandas(frame)),
        pl.from_pandas(listed),
        pa.Table.from_pandas(listed),
        records,
    ]:
        assert_same(nc.classify(graph, labels, features=features), expected)

    nx.set_node_attributes(graph, {v: row.dropna().to_dict() for v, row in frame.iterrows()})
    nx.write_graphml(graph, "g.graphml")
    other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    for source in graph, other, "g.graphml":
        assert_same(nc.classify(source, labels, features=list(frame)), expected)
    with pytest.raises(nc.NotFoundError, match="'age'"):
        nc.classify(graph, labels, features=["age"])


def test_every_matrix_gives_the_files_answer(case):
    named, _, X, truth = case
    graph = nx.convert_node_labels_to_integers(named)
    labels = dict(enumerate(truth[:60]))
    X = np.where(X > 0, X, 0)
    np.save("x.npy", X)
    expected = nc.classify(graph, labels, features="x.npy")
    nx.set_node_attributes(graph, dict(enumerate(X)), "x")
    for features in [
        X,
        X.tolist(),
        np.asfortranarray(X, float),
        X.astype(">f4"),
        sparse.csr_array(X),
        sparse.coo_matrix(X),
        pd.DataFrame(X).astype(pd.SparseDtype(np.float32, 0)),
        pd.DataFrame(X),
        pd.Series(list(X)),
        pl.DataFrame({"x": X}),
        pa.table({"node": range(COUNT), "x": X.tolist()}),
        (range(COUNT), X),
        dict(reversed(list(enumerate(X)))),
        ["x"],
    ]:
        assert_same(nc.classify(graph, labels, features=features), expected)
    in_order = np.where(np.arange(COUNT) < 60, truth, -1)
    assert_same(nc.classify(graph, in_order, features=X), expected)
    picks = [nc.suggest(graph, 3, labels, features=given).node for given in (X, "x.npy")]
    assert np.array_equal(*picks)


def test_a_categorical_of_numbers_is_a_category(case):
    graph, labels, _, truth = case
    table = pd.DataFrame({"zip": np.array([50, 10, 90])[truth]}, list(graph))
    table.rename_axis("node").to_csv("zip.csv")
    expected = nc.classify(graph, labels, features="zip.csv", feature_categories=["zip"])
    assert_same(nc.classify(graph, labels, features=table.astype("category")), expected)


def test_a_column_of_the_given_classes_is_left_out(case, frame):
    graph, labels, _, _ = case
    expected = nc.classify(graph, labels, features=frame)
    frame["topic"] = pd.Series(labels)
    for table in frame, frame.astype({"topic": "category"}):
        with pytest.warns(nc.Notice, match='"topic" is left out') as notices:
            assert_same(nc.classify(graph, table["topic"], features=table), expected)
        assert sum("topic" in str(notice.message) for notice in notices) == 1


def test_an_added_node_has_a_side():
    graph = nc.from_edges([("a", "x"), ("b", "y")], bipartite=True)
    features = ["a", "b", "x", "y", "left:c"], np.arange(5.0)[:, None]
    with pytest.warns(nc.Notice):
        found = nc.classify(graph, {"a": 0, "b": 1, "left:c": 1}, features=features)
    assert found[4]["node"] == "c" and found.side.tolist()[1:] == ["left", "right", "right", "left"]


def test_large_matrices_are_neither_copied_nor_made_dense():
    graph = nc.generate("pa", 2000)
    for X in np.ones((2000, 1000), np.float32), sparse.eye_array(2000, 10**6, format="csr"):
        tracemalloc.start()
        nc.Classifier(graph, features=X)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 10**6


@pytest.mark.filterwarnings("ignore:.*added 2 nodes:netcentral.Notice")
@pytest.mark.parametrize("names", ["n{}".format, int, lambda i: (i, "x")], ids=range(3))
def test_nodes_that_only_the_features_name(case, names):
    graph, labels, X, _ = case
    graph = nx.relabel_nodes(graph, lambda node: names(int(node[1:])))
    labels = {names(int(node[1:])): name for node, name in labels.items()} | {names(500): "a"}
    features = dict(zip(graph, X, strict=True)) | {names(500): [3, 0, 0], names(600): [0, 0, 3]}
    sources = [graph]
    if not isinstance(names(0), tuple):
        nc.as_graph(graph).save("g.ncg")
        sources.append("g.ncg")
    for source in sources:
        found = nc.classify(source, labels, features=features)
        assert found.node.tolist() == list(features)
        assert found["class"][-2:].tolist() == ["a", "c"]
        assert nc.evaluate(found, {names(600): "c"}).accuracy == 1


def test_rows_are_never_matched_by_a_guess(case):
    graph, labels, X, truth = case
    with pytest.raises(nc.DataError, match="no row matches a node"):
        nc.classify(graph, labels, features=X)
    backwards = nx.relabel_nodes(graph, lambda node: COUNT - 1 - int(node[1:]))
    with pytest.warns(nc.Notice, match="the node named i, not"):
        nc.Classifier(backwards, features=X)
    with pytest.raises(nc.ArgumentError, match="could follow graph.nodes or the rows"):
        nc.classify(backwards, truth, features=(range(COUNT), X))


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ({0: [1, 2], 1: [1, 2, 3]}, "node 1 has 3 values, and the first has 2"),
        ([[1, 2], [3]], "rows of numbers of one length"),
        (np.array([["a"], ["b"]]), "or else a table"),
        (np.array([[1], [np.inf]]), "row 1"),
        (np.ones(2), "a row for each node"),
        (([0], np.ones((2, 2))), "1 nodes but 2 rows"),
        (([0, 0], np.ones((2, 2))), "second row"),
        (([0, None], np.ones((2, 2))), "row 1 .* names no node"),
    ],
)
def test_bad_features(features, message):
    with pytest.raises(ValueError, match=message):
        nc.classify([(0, 1)], {0: "a", 1: "b"}, features=features)


def test_a_new_nodes_features(case, frame):
    graph, labels, X, _ = case
    classifier = nc.Classifier(graph, labels, features=frame)
    classifier.classify()
    row = {"u": 0, "v": 3, "w": 0, "town": "Bø, Vest"}
    expected = classifier.predict(["n0"], features=row)
    assert expected.summary["class"] == "b" and expected.probability.sum() == pytest.approx(1)
    for features in pd.Series(row), pd.DataFrame([row]), pl.DataFrame([row]):
        assert list(classifier.predict(["n0"], features=features)) == list(expected)
    with pytest.raises(nc.ArgumentError, match="one row of features, not 2"):
        classifier.predict(features=frame[:2])

    classifier = nc.Classifier(graph, labels, features=(graph, X))
    classifier.classify()
    for features in [0, 0, 3], np.array([0, np.nan, 3]), sparse.csr_array([[0, 0, 3]]):
        assert classifier.predict(features=features).summary["class"] == "c"


def test_probabilities_and_contradicted_labels(case):
    graph, _, X, truth = case
    labels = {f"n{i}": int(truth[i]) for i in range(120)} | {"n0": 2}
    X[0] = [4, 0, 0]
    classifier = nc.Classifier(graph, labels, features=(graph, X))
    with pytest.warns(nc.Notice, match="contradict .* held out; `Classifier.contradicted` lists"):
        result = classifier.classify()
    shares = np.column_stack([classifier.probabilities(name).probability for name in range(3)])
    assert shares.sum(axis=1) == pytest.approx(1, abs=1e-5)
    assert shares[np.arange(COUNT), result["class"]] == pytest.approx(result.probability)
    doubted = {row["node"]: (row["class"], row["predicted"]) for row in classifier.contradicted()}
    assert doubted["n0"] == (2, 0) and result["class"][0] == 2


def test_the_answer_judges_itself(case):
    graph, labels, X, _ = case
    with pytest.warns(nc.Notice, match="too few labels to calibrate, so"):
        few = nc.classify(graph, {"n0": "a", "n1": "b"}, features=(graph, X))
    assert few.probability[:2].tolist() == [1, 1] and np.isnan(few.probability[2:]).all()
    with pytest.warns(nc.Notice, match="no better than naming the largest class"):
        assert nc.classify(graph, labels).accuracy_estimate < 0.6
    good = nc.classify(graph, labels, features=(graph, X))
    assert 0.6 < good.accuracy_low <= good.accuracy_estimate <= good.accuracy_high
    assert "probability" not in nc.classify(graph, labels, method="pagerank")
    assert "probability" not in nc.classify(graph, labels, budget=50)


def test_sets_of_classes_are_lists_everywhere(case):
    graph, _, X, truth = case
    labels = {f"n{i}": int(truth[i]) for i in range(90)}
    result = nc.classify(graph, labels, features=(graph, X[:, :1]), coverage=0.9)
    sets = result.class_set.tolist()
    assert {len(classes) for classes in sets} >= {1, 2} and sets[0] == sets[3] == [0]
    assert sets[0] is not sets[3]
    assert result[100:].to_pandas()["class_set"].tolist() == sets[100:]
    texts = [list(map(str, classes)) for classes in sets]
    assert pa.table(result)["class_set"].to_pylist() == texts
    result.save("sets.parquet")
    assert pl.read_parquet("sets.parquet")["class_set"].to_list() == texts
    assert nc.evaluate(pl.DataFrame(result), labels, graph=graph).accuracy == 1
