"""DataFrames and Arrow tables mean what the same rows mean in a file."""

import decimal
import io
import warnings

import netcentral as nc
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse

pytestmark = pytest.mark.filterwarnings("ignore::netcentral.Notice")


def arcs(graph):
    found = {}
    for side, node in enumerate(graph.nodes):
        if graph.bipartite and side >= graph.info()["left_nodes"]:
            break
        row = graph.neighbors(f"left:{node}" if graph.bipartite else node)
        weights = row.weight if graph.weighted else [None] * len(row)
        found |= {(str(node), str(v)): w for v, w in zip(row.node, weights, strict=True)}
    return graph.directed, graph.bipartite, graph.node_count, found


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("subject,predicate,object\nann,knows,bob\nbob,likes,cat\n", {}),
        ("start,type,end\n1,knows,2\n2,likes,3\n", {"only_relation": ["likes"]}),
        ("x,y,z\n1,knows,2\n2,knows,3\n3,likes,1\n3,knows,4\n", {}),
        ("~id,~from,~to,dist\n7,1,2,809\n8,2,3,214\n", {"weighted": True}),
        ("Source,Target,Type\na,b,Directed\nb,c,Undirected\n", {}),
        ("userId,movieId,rating\n1,1,4.5\n1,2,3\n", {}),
        ("from,to\n1,2\nNaN,9\n2,3\n", {}),
        ("from,to\n1,2\n#DIV/0!,9\n2,3\n", {}),
        ("from,to,weight\na,b,2\nb,c,\n", {"missing_weight": 7}),
        ("from,to,weight\na,b,2\nb,c,\n", {"missing_weight": "skip"}),
        ("from,to\na,b\na,b\nb,c\n", {"count_repeats": True}),
        ("from,to\nJos\xe9,a\nJose\u0301,b\n", {"merge_lookalikes": True}),
        ("who,c,a,b\na,0,0,2\nb,1,0,0\nc,0,0,1\n", {}),
        ("who,E1,E2,E3\nAnn,1,0,0\nBob,1,0,1\n", {}),
    ],
)
def test_a_table_is_read_as_its_file(text, options):
    wanted = arcs(nc.parse(text.encode(), **options))
    frame = pd.read_csv(io.StringIO(text))
    assert wanted[3]
    assert arcs(nc.from_pandas(frame, **options)) == wanted
    assert arcs(nc.from_arrow(pa.Table.from_pandas(frame), **options)) == wanted


@pytest.mark.parametrize(
    "graph",
    [
        nx.karate_club_graph(),
        nx.les_miserables_graph(),
        nx.path_graph(3),
        nx.DiGraph([(0, 1)]),
        nx.DiGraph([(0, 0), (0, 1), (1, 2), (2, 0), (3, 1)]),
        nx.grid_2d_graph(2, 3),
    ],
)
def test_an_adjacency_frame_is_a_matrix(graph):
    scores = nc.pagerank(nx.to_pandas_adjacency(graph, dtype=int)).to_dict()
    assert scores == pytest.approx(nx.pagerank(graph, tol=1e-12, max_iter=999), abs=1e-6)


def test_an_affiliation_frame_has_two_sides():
    entries = np.random.default_rng(1).random((26, 15)) < 0.3
    people = [f"p{i}" for i in range(26)]
    for frame in pd.DataFrame(entries), pd.DataFrame(entries.astype(int), people):
        shown = nc.as_graph(frame).info()
        assert (shown["nodes"], shown["edges"]) == (41, entries.sum())


def test_the_index_of_a_list_is_no_column():
    frame = pd.DataFrame({"p": [5, 6, 7], "q": [6, 7, 8]}, index=["x", "y", "z"])
    assert nc.from_pandas(frame).nodes.tolist() == [5, 6, 7, 8]


@pytest.mark.parametrize(
    "ends", [["b", "é", "a", ""], ["10", "2", "7", "1"], [(0, 1), 1, "1", -2], [9, -1, 2**40, 3]]
)
def test_nodes_are_those_of_from_edges(ends):
    sources, targets = pd.Series(ends, dtype=object), pd.Series(ends[::-1], dtype=object)
    graph = nc.from_pandas(pd.DataFrame({"source": sources, "target": targets}))
    assert graph.nodes.tolist() == nc.from_edges(sources, targets).nodes.tolist()


def test_relations_are_kept(tmp_path):
    frame = pd.DataFrame({"head": ["a", "b"], "relation": ["x", "y"], "tail": ["b", "c"]})
    graph = nc.from_pandas(frame)
    assert graph.edge_attributes().relation.tolist() == ["x", "y"]
    graph.save(tmp_path / "g.graphml")
    assert nx.read_graphml(tmp_path / "g.graphml").edges["b", "c"] == {"relation": "y"}


def test_info_shows_how_a_frame_was_understood():
    frame = pd.DataFrame({"at": pd.to_datetime([1, 2]), "to": ["x", "y"], "from": ["y", "z"]})
    shown = nc.from_pandas(frame).info()
    assert shown["columns"] == '1 "at": ignored, 2 "to": target, 3 "from": source'
    assert shown["first_edges"] == "y -- x, z -- y"


def test_doubts_are_told_once():
    frame = pd.DataFrame({"from": ["Jos\xe9", "Jose\u0301"], "to": ["a", "b"], "km": [1, 2]})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert nc.from_pandas(frame).node_count == 4
    assert ["merge_lookalikes" in str(warning.message) for warning in caught] == [True]


def test_missing_values_that_are_no_ids_are_refused():
    with pytest.raises(nc.ArgumentError, match="missing value at position 1"):
        nc.from_pandas(pd.DataFrame({"from": ["a", None], "to": ["b", "c"]}))
    with pytest.raises(nc.ArgumentError, match="position 0; set missing_weight"):
        nc.from_pandas(pd.DataFrame({"from": [1, 2], "to": [2, 3], "weight": [None, 1.0]}))


def test_arrow_columns_of_databases():
    table = pa.table(
        {
            "at": pa.array([1, 2], pa.timestamp("s")),
            "tags": [[1], [2, 3]],
            "a": pa.array([decimal.Decimal(2**60 + 1), decimal.Decimal(5)], pa.decimal128(38, 0)),
            "b": pa.array([5, 6], pa.int16()),
            "weight": pa.array([decimal.Decimal("0.25"), decimal.Decimal("1.50")]),
        }
    )
    found = arcs(nc.as_graph(table.to_reader(max_chunksize=1)))[3]
    assert found[str(2**60 + 1), "5"] == 0.25 and found["6", "5"] == 1.5


def test_a_stored_zero_is_an_edge_as_in_a_file(tmp_path):
    matrix = scipy.sparse.csr_array(([0.0, 2.0], ([0, 1], [1, 2])), shape=(3, 3))
    for stored in matrix, matrix.tobsr((3, 3)):
        scipy.sparse.save_npz(tmp_path / "m.npz", stored)
        assert arcs(nc.from_scipy(stored)) == arcs(nc.open(tmp_path / "m.npz"))
    with pytest.warns(nc.Notice, match="eliminate_zeros"):
        assert nc.from_scipy(matrix).info()["edges"] == 2


def test_repeats_of_pairs_are_counted():
    graph = nc.from_edges([*"aaaabc"], [*"bbbcaa"], directed=True, count_repeats=True)
    assert nc.pagerank(graph).to_dict()["b"] == pytest.approx(0.360, abs=5e-4)


def test_ends_may_stand_in_the_index():
    log = pd.DataFrame({"p": [*"aabc"], "q": [*"bbca"], "amount": [1, 2, 3, 4]})
    sums = log.groupby(["p", "q"]).amount.agg(["count", "sum"])
    assert arcs(nc.from_pandas(sums, weight="sum"))[3]["a", "b"] == 3


def test_an_index_that_may_hold_the_nodes_gets_a_notice():
    club = nx.karate_club_graph()
    with pytest.warns(nc.Notice, match="not from the index"):
        nc.classify(club, pd.DataFrame({"age": [25, 31], "class": ["a", "b"]}, index=[33, 0]))
    column = pd.Series([30, 33], pd.Index([1, 2], name="order"), name="uid")
    with pytest.warns(nc.Notice, match="for nodes"):
        scores = nc.pagerank(club, seeds=column).to_dict()
    assert scores == nc.pagerank(club, seeds=[30, 33]).to_dict()


def test_other_forms_of_degrees_do_not_pass_in_silence():
    graph = nx.barabasi_albert_graph(3000, 2, seed=1)
    with pytest.warns(nc.Notice, match="counts by degree"):
        nc.tail(nx.degree_histogram(graph))
    with pytest.warns(nc.Notice, match="taken for edges"):
        nc.tail(list(graph.degree))
    with pytest.raises(nc.ArgumentError, match="shares"):
        nc.tail(pd.Series(dict(graph.degree)).value_counts(normalize=True))
