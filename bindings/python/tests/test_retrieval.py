"""PageRank with filters, in batches, and from the nodes of earlier results."""

import pickle
import tracemalloc
from pathlib import Path

import netcentral as nc
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

EXACT = {"method": "exact"}
quietly = pytest.mark.filterwarnings("ignore::netcentral.Notice")
RATINGS = [(1, 1), (1, 2), (2, 1), (2, 3), (3, 3), (3, 4), (0, 0), (0, 4), (1, 4)]


def same(found, wanted):
    assert found.node.tolist() == wanted.node.tolist()
    assert found.score == pytest.approx(wanted.score, abs=1e-9)


@pytest.fixture(params=["Python's names", "the library's names"])
def book(request, novel):
    for node in novel:
        novel.nodes[node]["size"] = len(node)
    if request.param == "Python's names":
        return nc.from_networkx(novel).annotate(dict(novel.nodes(data=True)))
    nx.write_graphml(novel, "book.graphml")
    return nc.open("book.graphml")


@pytest.fixture(params=["numbers in a file", "words in a file", "arrays", "matrix"])
def ratings(request):
    """Users and films share their names."""
    users, films = zip(*RATINGS, strict=True)
    if request.param == "arrays":
        return nc.from_edges(users, films, bipartite=True)
    if request.param == "matrix":
        return nc.from_scipy(scipy.sparse.csr_array((np.ones(9), (users, films))), bipartite=True)
    start = "n" * (request.param == "words in a file")
    return nc.parse("".join(f"{start}{u} {start}{f}\n" for u, f in RATINGS), bipartite=True)


def test_a_filter_keeps_the_scores_of_the_nodes_that_pass(book, novel):
    true = nx.pagerank(novel, personalization={"Cosette": 1}, tol=1e-13, max_iter=500)
    some = [node for node in novel if node.startswith("M")]
    Path("some.txt").write_text("\n".join(some))
    Path("none.txt").write_text("")
    for arguments, passes in [
        ({"among": some}, lambda v: v in some),
        ({"among": set(some), "exclude": "Marius"}, lambda v: v in some and v != "Marius"),
        ({"among": "some.txt", "exclude": Path("none.txt")}, lambda v: v in some),
        ({"among": pd.DataFrame({"node": some}), "exclude": []}, lambda v: v in some),
        ({"exclude": pd.DataFrame({"node": []})}, lambda v: True),
        ({"among": []}, lambda v: False),
        ({"where": {"size": 6}}, lambda v: len(v) == 6),
        ({"where": {"size": np.array([6.0, 7.0])}}, lambda v: len(v) in (6, 7)),
        ({"where": ["size=6", "size=8"]}, lambda v: len(v) in (6, 8)),
        ({"where": "size=7", "exclude_seeds": True}, lambda v: len(v) == 7 and v != "Cosette"),
        ({"exclude_neighbors": True}, lambda v: v not in novel["Cosette"]),
        ({"among": nc.Filter(book, some, where={"size": 6})}, lambda v: v in some and len(v) == 6),
        (
            {"among": nc.Filter(book, exclude="Javert"), "exclude": some},
            lambda v: v not in [*some, "Javert"],
        ),
    ]:
        wanted = {node: score for node, score in true.items() if passes(node)}
        found = nc.pagerank(book, "Cosette", **arguments).to_dict()
        assert found == pytest.approx(wanted, abs=1e-8), arguments


def test_where_reads_the_attributes_of_networkx(club):
    found = nc.pagerank(club, "m0", where={"club": "Officer"})
    assert set(found.node) == {v for v, side in club.nodes(data="club") if side == "Officer"}


def test_run_takes_the_same_filters(book):
    chosen = {"where": {"size": [6, 7]}, "exclude": ["Marius"], "degree_power": 0.5, "k": 5}
    same(
        nc.run("pagerank", book, from_="Cosette", **chosen), nc.pagerank(book, "Cosette", **chosen)
    )


def test_filters_that_are_refused(book, novel):
    mine = nc.Filter(book, ["Marius"])
    for arguments, message in [
        ({"among": mine, "where": "size=6"}, "give it to the Filter"),
        ({"exclude": mine}, "passed as `among`"),
        ({"where": {"size": []}}, "no value for 'size'"),
        ({"where": {"sise": 6}}, 'no attribute "sise"'),
        ({"among": ["Nobody"]}, "no node .Nobody"),
        ({"among": nc.Filter(nc.from_networkx(novel), "Marius")}, "another graph"),
    ]:
        with pytest.raises(nc.Error, match=message):
            nc.pagerank(book, "Cosette", **arguments)
    assert nc.pagerank(book.annotate({"Marius": 1}), "Cosette", among=mine).node == ["Marius"]


def test_a_query_takes_no_memory_for_the_nodes_of_its_filter(skewed):
    half = nc.Filter(skewed, np.arange(0, 20_000, 2))
    nc.pagerank(skewed, 1, 5, among=half)
    tracemalloc.start()
    found = nc.pagerank(skewed, 3, 5, among=half)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (found.node % 2 == 0).all() and peak < 20_000


def test_each_seed_with_a_filter(book):
    found = nc.pagerank_each(book, ["Javert", "Cosette"], 3, where={"size": 6}, **EXACT)
    assert found["from"].tolist() == ["Javert"] * 3 + ["Cosette"] * 3
    same(found[3:], nc.pagerank(book, "Cosette", 3, where={"size": 6}, **EXACT))


def test_every_form_of_a_batch(book):
    sets = {7: {"Cosette": 3, "Javert": 1}, 2: {"Marius": 2}}
    rows = {"weight": [3, 2, 1], "node": ["Cosette", "Marius", "Javert"], "query": [7, 2, 7]}
    frame = pd.DataFrame(rows)
    frame.to_csv("queries.csv")
    for queries, names in [
        (sets, [7, 2]),
        (list(sets.values()), [0, 1]),
        (iter([["Cosette"] * 3 + ["Javert"], "Marius"]), [0, 1]),
        (
            {("a", 1): pd.Series(sets[7], name="count"), None: np.array(["Marius"])},
            [("a", 1), None],
        ),
        ([frame[frame["query"] == 7][["node", "weight"]], {"Marius"}], [0, 1]),
        (pd.Series(sets), [7, 2]),
        (frame, [7, 2]),
        (frame.set_index("query"), [7, 2]),
        (frame.set_index(["query", "node"]).weight, [7, 2]),
        (pa.table(rows), [7, 2]),
        (pl.DataFrame(rows), [7, 2]),
        ("queries.csv", ["7", "2"]),
    ]:
        found = nc.pagerank_batch(book, queries, 4, exclude_seeds=True, **EXACT)
        assert found.query.tolist() == [name for name in names for _ in range(4)]
        same(found[:4], nc.pagerank(book, sets[7], 4, exclude_seeds=True, **EXACT))
        same(found[4:], nc.pagerank(book, sets[2], 4, exclude_seeds=True, **EXACT))
    assert len(found.to_dict()) == 8 and len(nc.pagerank_batch(book, [])) == 0


def test_a_batch_comes_in_order_whatever_the_threads(skewed):
    queries = {f"q{i}": [i, i + 1] for i in range(40)}
    parts = []
    with nc.Settings(threads=3):
        last = nc.pagerank_batch(skewed, queries, 5, receive=parts.append)
    with nc.Settings(threads=1):
        whole = nc.pagerank_batch(skewed, queries, 5)
    assert len(last) == 0 and last.lists == 40 and whole.query[::5].tolist() == list(queries)
    assert [row for part in parts for row in part] == list(whole)


def test_unknown_seeds_are_skipped_and_counted(book):
    wanted = nc.pagerank(book, {"Cosette": 3, "Javert": 1})
    weights = {"Nobody": 9, "Cosette": 3, "Ghost": 2, "Javert": 1}
    table = {"node": list(weights), "weight": list(weights.values())}
    for seeds in weights, pd.Series(weights, name="weight"), pd.DataFrame(table), nc.Result(table):
        with pytest.warns(nc.Notice, match='2 names that the graph lacks: "Nobody", "Ghost"'):
            found = nc.pagerank(book, seeds, skip_unknown=True)
        same(found, wanted)
        assert found.skipped == 2
    with pytest.raises(nc.NotFoundError, match="no name is a node"):
        nc.pagerank(book, ["Nobody"], skip_unknown=True)
    with pytest.warns(nc.Notice, match="exclude: skipped 1 name"):
        assert len(nc.pagerank(book, "Javert", exclude=["Nobody"], skip_unknown=True)) == 77
    with pytest.warns(nc.Notice):
        assert nc.pagerank_each(book, ["Nobody", "Javert"], 2, skip_unknown=True).skipped == 1
        assert nc.pagerank([(0, 1)], [5, 1, -1, "a"], skip_unknown=True).skipped == 3


@quietly
@pytest.mark.parametrize("form", [dict, pd.Series])
def test_a_query_without_known_seeds(book, form):
    sets = {"a": {"Nobody": 1}, "b": {"Ghost": 1, "Javert": 2}, "c": {"Ghost": 1, "Marius": 0}}
    queries = {query: form(seeds) for query, seeds in sets.items()} | {"d": []}
    found = nc.pagerank_batch(book, queries, 3, skip_unknown=True, **EXACT)
    assert (found.skipped, found.skipped_queries, set(found.query)) == (3, 3, {"b"})
    same(found, nc.pagerank(book, "Javert", 3, **EXACT))
    with pytest.raises(nc.NotFoundError, match='query "a".* no node .Nobody'):
        nc.pagerank_batch(book, queries)
    with pytest.raises(nc.DataError, match='query "1" has no seed'):
        nc.pagerank_batch(book, [form({"Javert": 1}), []])
    with pytest.raises(nc.ArgumentError, match='query "1": weights must be'):
        nc.pagerank_batch(book, ["Javert", {"Marius": -1}])


def sided(result):
    return [f"{side}:{node}" for side, node in zip(result.side, result.node, strict=True)]


def test_results_feed_back_where_both_sides_share_names(ratings):
    every = nc.pagerank(ratings)
    for result in every, every[1:6], every[every.side == "right"], every[2:3]:
        names = sided(result)
        equal = nc.pagerank(ratings, names)
        weighted = nc.pagerank(ratings, names, weights=result.score)
        result.save("saved.parquet")
        weighing = result.to_dict(), result.to_pandas(), pa.table(result), Path("saved.parquet")
        listing = [result, result.node, result.node[::-1], list(result.node), result.node.tolist()]
        listing += [[row["node"] for row in result], pickle.loads(pickle.dumps(result))]
        for forms, wanted in (listing, equal), (weighing, weighted):
            for seeds in forms:
                assert nc.pagerank(ratings, seeds).to_dict() == pytest.approx(wanted.to_dict())
                batch = nc.pagerank_batch(ratings, [seeds], None, **EXACT)
                assert batch.score == pytest.approx(wanted.score)
                assert set(sided(nc.pagerank(ratings, among=seeds))) == set(names)
                assert not set(sided(nc.pagerank(ratings, exclude=seeds))) & set(names)
    for at, name in enumerate(sided(every)):
        same(nc.pagerank(ratings, every.node[at]), nc.pagerank(ratings, name))
    curves = [nc.vulnerability(ratings, order) for order in (every, every.node, every.to_dict())]
    assert list(curves[0]) == list(curves[1]) == list(curves[2])


def test_names_with_sides_stay_plain_to_the_user():
    graph = nc.from_edges(*zip(*RATINGS, strict=True), bipartite=True)
    films = nc.pagerank(graph, where={"side": "right"})
    assert sorted(films.to_dict()) == [0, 1, 2, 3, 4]
    assert np.arange(5)[films.node].tolist() == films.node.tolist()
    assert type(films.node == 1) is np.ndarray and films.node.max() == 4
    assert {"left:1", "right:1", 4} < nc.pagerank(graph).to_dict().keys()
    changed = nc.pagerank(graph).node[np.arange(9)]
    changed[:] = np.roll(changed, 3)
    with pytest.raises(nc.DataError, match="both sides"):
        nc.pagerank(graph, changed)


def test_a_result_of_another_graph_goes_by_names(novel):
    graph = nc.from_networkx(novel)
    other = nc.from_edges(reversed(list(novel.edges)))
    top = nc.pagerank(other, k=3)
    assert graph.nodes.tolist() != other.nodes.tolist()
    same(nc.pagerank(graph, top), nc.pagerank(graph, top.node.tolist()))
    assert set(nc.pagerank(graph, among=top).node) == set(top.node)
    assert graph.annotate(top).node_attributes(top.node).score == pytest.approx(top.score)
    with pytest.raises(nc.NotFoundError):
        nc.pagerank([(0, 1)], top)
