"""Seeds, degrees and labels in the forms that pandas, NumPy and NetworkX give them."""

import warnings
from collections import Counter

import netcentral as nc
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

RING = nx.cycle_graph(6)
HUBS = nx.barabasi_albert_graph(2000, 2, seed=1)
DEGREES = pd.Series(dict(HUBS.degree())).to_numpy()
ENDS = pd.Series(np.ravel(HUBS.edges), name="source")


def quietly(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("error", nc.Notice)
        warnings.filterwarnings("ignore", "too few labels to calibrate", nc.Notice)
        return function(*arguments, **keywords)


def scores(seeds, graph=RING, **options):
    return pytest.approx(nc.pagerank(graph, seeds, **options).to_dict())


@pytest.mark.parametrize(
    "seeds",
    [
        pd.Series([4, 4, 4, 2]).value_counts(),
        pd.Series([4, 4, 4, 2], name="user").value_counts(normalize=True),
        pd.DataFrame({"user": [4, 4, 4, 2]}).value_counts(),
        pd.DataFrame({"node": [4, 2], "count": [3, 1]}),
        pd.DataFrame({"weight": [3, 1]}, [4, 2]),
        pa.table({"vertex": [4, 2], "values": [3, 1]}),
    ],
)
def test_weights_are_found(seeds):
    assert quietly(nc.pagerank, RING, seeds).to_dict() == scores({4: 3, 2: 1})
    assert nc.run("pagerank", RING, from_set=seeds).to_dict() == scores({4: 3, 2: 1})


def test_a_series_of_nodes_stays_a_list():
    column = pd.DataFrame({"user": [4, 1, 2]})["user"]
    assert quietly(nc.pagerank, RING, column).to_dict() == scores([4, 1, 2])
    with pytest.warns(nc.Notice, match="not from the index"):
        assert nc.pagerank(RING, column[column > 1]).to_dict() == scores([4, 2])
    with pytest.raises(nc.NotFoundError):
        nc.pagerank(RING, pd.Series([99]))


def test_a_series_may_have_any_names():
    graph = nx.grid_2d_graph(2, 3)
    counted = pd.Series([(0, 1), (0, 1), (1, 2)]).value_counts()
    assert nc.pagerank(graph, counted).to_dict() == scores({(0, 1): 2, (1, 2): 1}, graph)


def test_counted_nodes_rank_by_their_index():
    counted = pd.Series([4, 4, 4, 2]).value_counts()
    assert list(nc.vulnerability(RING, counted)) == list(nc.vulnerability(RING, [4, 2]))
    assert set(nc.pagerank_each(RING, counted, 1)["from"]) == {4, 2}


@pytest.mark.parametrize(
    "vector",
    [
        np.array([0, 0, 0, 0, 1.0, 0]),
        [0, 0, 2, 0, 1, 0],
        [False, True, False, False, False, False],
        np.arange(6) / 15,
        pd.Series([0, 0, 0, 0, 1.0, 0]),
    ],
)
def test_a_vector_of_weights_is_refused(vector):
    with pytest.raises(nc.DataError, match="mapping from node to weight"):
        nc.pagerank(RING, vector)


def test_every_node_once_is_a_list():
    assert nc.pagerank(RING, np.arange(6.0)).to_dict() == scores(None)


def test_seeds_may_be_lookalikes():
    graph = nx.Graph([("a b", "c"), ("c", "d")])
    for seeds in ["a\xa0b"], {"a\xa0b": 2}, pd.Series(["a\xa0b"]):
        assert nc.pagerank(graph, seeds, merge_lookalikes=True).to_dict() == scores("a b", graph)


@pytest.mark.parametrize(
    "degrees",
    [
        pd.Series(DEGREES),
        pd.Series(DEGREES).sort_values(),
        pd.Series(DEGREES).value_counts(),
        pd.Series(DEGREES, name="degree").value_counts(),
        pd.DataFrame({"degree": DEGREES}).groupby("degree").size(),
        ENDS.value_counts(),
        ENDS.map("u{}".format).value_counts(),
        Counter(DEGREES.tolist()),
        Counter(ENDS.tolist()),
        dict(HUBS.degree()),
        HUBS.degree(),
        pd.Series(DEGREES, name="degree").value_counts().reset_index(),
        pa.table(pd.Series(DEGREES, name="degree").value_counts().reset_index()),
        pd.DataFrame(HUBS.degree(), columns=["node", "degree"]),
    ],
    ids=lambda value: type(value).__name__,
)
@pytest.mark.filterwarnings("ignore::netcentral.Notice")
def test_degrees_in_every_form(degrees):
    wanted = list(nc.tail(DEGREES, order=100).xi)
    assert list(nc.tail(degrees, order=100).xi) == pytest.approx(wanted)
    assert list(nc.run("tail", degrees=degrees, order=100).xi) == pytest.approx(wanted)
    assert list(nc.predict_degrees(degrees, 3).degree) == sorted(DEGREES, reverse=True)[:3]


def test_a_table_of_edges_is_still_a_graph():
    assert nc.tail(nx.to_pandas_edgelist(HUBS), order=100).summary["largest"] == DEGREES.max()


def test_doubtful_degrees_name_the_way_on():
    pairs = dict(enumerate([3, 5, 2, 4, 4, 1, 6, 2, 5, 3, 4, 5]))
    with pytest.raises(nc.FormatError, match=r"degree_column.*read_degrees"):
        nc.tail(pairs)
    assert nc.read_degrees(pairs, degree_column=2)["count"].sum() == 12
    assert nc.read_degrees(pairs, count_column=2)["count"].sum() == 44


@pytest.mark.parametrize(
    "labels",
    [
        pd.DataFrame({"label": [1, 2], "id": [0, 3]}),
        pd.DataFrame({"id": [0, 3], "age": [30, 40], "category": [1, 2]}),
        pd.DataFrame({"y": [1, 2]}, [0, 3]),
        pa.table({"y": [1, None, None, 2, None, None]}),
    ],
)
def test_the_columns_of_labels_are_found_as_in_a_file(labels):
    assert nc.classify(RING, labels).to_dict() == nc.classify(RING, {0: 1, 3: 2}).to_dict()


@pytest.mark.parametrize("form", [dict, pd.Series])
@pytest.mark.parametrize("mark", [-1, "unknown"])
def test_a_mark_stays_a_class_unless_it_is_named(form, mark):
    labels = form({0: 1, 1: mark, 3: 2})
    with pytest.warns(nc.Notice, match="missing_class"):
        assert mark in nc.classify(RING, labels)["class"].tolist()
    found = quietly(nc.classify, RING, labels, missing_class=mark)
    assert found.to_dict() == nc.classify(RING, {0: 1, 3: 2}).to_dict()


def test_lookalike_classes_are_merged_if_asked():
    labels = {0: "a\xa0b", 1: "a b", 3: "c"}
    with pytest.warns(nc.Notice, match="merge_lookalikes"):
        assert nc.classify(RING, labels).classes == 3
    assert set(nc.classify(RING, labels, merge_lookalikes=True)["class"]) == {"a b", "c"}


@pytest.mark.parametrize(
    "labels",
    [{0: ["a", "b"], 3: ["b"]}, pd.DataFrame({"id": [0, 3], "art": [1, 1], "law": [0, 1]})],
)
def test_several_labels_are_refused_by_name(labels):
    with pytest.raises(ValueError, match="several labels per node"):
        nc.classify(RING, labels)
