"""Each job against NetworkX, scikit-learn or the command, and the table that it returns."""

import gc
import json
import pickle
from collections import Counter
from pathlib import Path

import netcentral as nc
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

LEADERS = {"m0": "Mr. Hi", "m33": "Officer"}


def test_the_bundled_command_agrees(skewed, command):
    skewed.save("net.ncg")
    command("netcentral", "top", "net.ncg", "--budget", 300, "--seed", 4, "-o", "top.json")
    theirs, ours = nc.Result.read_json("top.json"), nc.top_degree(skewed, 10, budget=300, seed=4)
    assert theirs[:10].to_dict() == {str(node): degree for node, degree in ours.to_dict().items()}
    assert theirs.summary == pytest.approx(ours.summary)
    assert nc.__version__ in command("netcentral", "--version").stdout
    command("netcentral", "top", "--no-such-flag", status=2)


def test_a_sampler_goes_on(skewed):
    sampler = nc.Sampler(skewed)
    assert sampler.top_degree(10, 100).requests == 100
    found = sampler.top_degree(10, 1e3)
    assert 100 < found.requests <= 1100
    assert found.node[0] == nc.top_degree(skewed, 1).node[0]


@pytest.mark.parametrize("name", [int, lambda v: 10 * v, "n{}".format, lambda v: (v, v)])
def test_tracking(name):
    sizes = {1: 5, 0: 4, 2: 3, 3: 2}
    edges = [(name(hub), name(4 + leaf)) for hub, size in sizes.items() for leaf in range(size)]
    sampler = nc.Sampler(nc.from_edges(edges, directed=True), degree="out")
    sampler.track(nc.Result({"node": [name(0), name(99), name(1), name(3)]}))
    changes = sampler.changes(sampler.top_degree(3))
    kinds = {1: "rose", 0: "fell", 2: "entered", 99: "left", 3: "left"}
    assert changes.to_dict() == {name(node): kind for node, kind in kinds.items()}
    assert (changes.entered, changes.left, changes.moved) == (1, 2, 2)


def test_estimates_and_tails(skewed):
    info = skewed.info()
    exact = nc.estimate(skewed).to_dict()
    assert (exact["nodes"], exact["edges"]) == (info["nodes"], info["edges"])
    sampled = nc.estimate(nc.Sampler(skewed), budget=2000)
    assert sampled.requests <= 2000
    assert sampled.to_dict()["mean_degree"] == pytest.approx(exact["mean_degree"], rel=0.2)

    degrees = nc.top_degree(skewed, None)
    np.savetxt("degrees.txt", degrees.degree, "%d")
    falling = degrees.degree
    hill = np.log(falling[:199] / falling[199]).mean(), np.log(falling[:200] / falling[200]).mean()
    for source in (
        skewed,
        degrees,
        falling,
        falling.tolist(),
        nc.read_degrees("degrees.txt"),
    ):
        assert min(abs(nc.tail(source, order=200).xi[0] - value) for value in hill) < 1e-9
    with pytest.raises(nc.ArgumentError, match="`budget` does not apply"):
        nc.tail(falling, budget=5)
    assert nc.tail(*np.unique(falling, return_counts=True), order=200).xi[0] == pytest.approx(
        nc.tail(falling, order=200).xi[0]
    )
    with pytest.raises(nc.DataError):
        nc.tail([1, 2, 3])


def test_plans(skewed, command):
    degrees = nc.top_degree(skewed, None).degree
    wanted = {"k": 20, "recall": 0.8, "method": "two-stage"}
    whole = nc.plan(skewed, pilot=None, **wanted)
    assert whole.budget[0] == nc.plan(degrees, **wanted).budget[0]
    search = nc.top_degree(skewed, 100, budget=1000)
    from_search = nc.plan(search, **wanted)
    assert from_search.nodes == 20_000
    assert 1 / 3 < from_search.budget[0] / whole.budget[0] < 3

    skewed.save("net.ncg")
    command("netcentral", "top", "net.ncg", "-k", 100, "--budget", 1000, "-o", "top.json")
    command("netcentral", "plan", "--pilot", "top.json", "-k", 20, "-o", "plan.json")
    for pilot in (search, nc.read_degrees("top.json")):
        assert list(nc.plan(pilot, 20).budget) == list(nc.Result.read_json("plan.json").budget)

    predicted = nc.predict_degrees(k=3, nodes=10**6, xi=0.5, scale=1)
    assert predicted["rank"].tolist() == [1, 2, 3] and 500 < predicted.degree[0] < 2000


def test_walks(novel):
    walks = nc.walk(novel, 40, walkers=2, start=["Myriel", "Marius"]).node.reshape(-1, 2).T
    assert nx.is_path(novel, ["Myriel", *walks[0]]) and nx.is_path(novel, ["Marius", *walks[1]])
    walker = nc.Walker(novel, seed=3)
    steps = [*walker.trace(100).node, *walker.trace(200).node]
    assert nc.Walker(novel, seed=3).visits(300).to_dict() == Counter(steps)


@pytest.mark.parametrize("seeds", [None, {"Myriel": 1}, {"Myriel": 1, "Marius": 3}])
def test_pagerank(novel, seeds):
    expected = nx.pagerank(novel, 0.7, seeds, tol=1e-13)
    assert nc.pagerank(novel, seeds, damping=0.7).to_dict() == pytest.approx(expected, abs=1e-9)
    assert nc.pagerank(novel, seeds, 1, damping=0.7).node[0] == max(expected, key=expected.get)


def test_pagerank_from_each_seed(novel):
    graph = nc.as_graph(novel)
    lists = nc.pagerank_each(graph, graph.nodes, 3)
    assert lists.lists == 77 and lists["from"][::3].tolist() == list(novel)
    assert list(lists[lists["from"] == "Marius"].score) == list(
        nc.pagerank(graph, "Marius", 3).score
    )
    parts = []
    assert len(nc.pagerank_each(graph, graph.nodes, 3, receive=parts.append)) == 0
    assert [row for part in parts for row in part] == list(lists)
    with pytest.raises(ZeroDivisionError):
        nc.pagerank_each(graph, graph.nodes, receive=lambda rows: 1 / 0)


def test_betweenness_and_vulnerability(club):
    ours = {frozenset(e): s for e, s in nc.betweenness(club, alpha=1, edges=True).to_dict().items()}
    theirs = nx.edge_current_flow_betweenness_centrality(club)
    ratios = [ours[frozenset(edge)] / score for edge, score in theirs.items()]
    assert len(ours) == 78 and max(ratios) == pytest.approx(min(ratios))

    ranking = nc.betweenness(club)
    ranking.to_pandas().to_csv("ranking.csv", index=False)
    for given in (ranking, ranking.node, nc.read_nodes(club, "ranking.csv")):
        for row in nc.vulnerability(club, given, share=0.5):
            left = club.subgraph(ranking.node[row["removed"] :])
            assert row["largest_component"] == max(map(len, nx.connected_components(left)))


def test_labels_in_every_form(club):
    graph = nc.as_graph(club)
    expected = nc.classify(graph, LEADERS).to_dict()
    table = pd.DataFrame({"who": [*LEADERS, "m5"], "side": [*LEADERS.values(), None]})
    table.set_axis(["node", "class"], axis=1).to_csv("labels.csv", index=False)
    nc.write_label_blocks(graph, LEADERS, "blocks.txt", "The two leaders")
    for labels in (
        table,
        table.set_index("who").side,
        (table.who, table.side),
        "labels.csv",
        [(node, LEADERS.get(node)) for node in club],
        nc.read_labels(graph, Path("blocks.txt")),
        [LEADERS.get(node) for node in club],
        [LEADERS.get(node, -1) for node in club],
    ):
        assert nc.classify(graph, labels).to_dict() == expected

    coded = nc.classify(graph, np.array([7, *[-1] * 32, 3]))["class"]
    assert coded.dtype == np.int64
    assert coded.tolist() == [7 if side == "Mr. Hi" else 3 for side in expected.values()]
    with pytest.warns(nc.Notice, match='"-1" counts as a class'):
        assert set(nc.classify(graph, pd.Series({"m0": -1, "m33": 1}))["class"]) == {-1, 1}
    with pytest.raises(nc.ArgumentError, match="one for each"):
        nc.classify(graph, [0, 1])


def test_scores_follow_the_formula(club):
    weights = nx.to_numpy_array(club)
    spread = np.linalg.inv(np.eye(34) - 0.8 * weights / weights.sum(axis=0))
    classifier = nc.Classifier(club, {"m0": (1, 2), "m33": 5.0}, sigma=0, alpha=0.8, scores=True)
    found = classifier.classify()
    assert found.score_5 == pytest.approx(0.2 * spread[:, 33], abs=1e-7)
    assert classifier.scores((1, 2)).score == pytest.approx(0.2 * spread[:, 0], abs=1e-7)
    assert set(found["class"]) == set(classifier.classes) == {(1, 2), 5.0}
    assert classifier.predict({"m1": 3, "m32": 0.1}).summary["class"] == (1, 2)


def test_evaluation(club):
    club.add_node("loner", club="Officer")
    truth = nx.get_node_attributes(club, "club")
    found = nc.classify(club, LEADERS)
    assert found[-1]["class"] is None
    tested = [node for node in club if node not in LEADERS]
    pairs = [(truth[node], found.to_dict()[node]) for node in tested]
    accuracy = metrics.accuracy_score(*np.array(pairs, str).T)
    assert nc.evaluate(found, truth).accuracy == pytest.approx(accuracy) and accuracy > 0.85
    assert nc.evaluate(found, truth, given={}).evaluated == 35
    assert nc.evaluate(found.to_dict(), truth, LEADERS, graph=club).evaluated == 33
    assert nc.confusion(found, truth).to_dict() == Counter(pairs)
    sides = [{node for node in club if truth[node] == side} for side in LEADERS.values()]
    assert nc.modularity(club, truth) == pytest.approx(nx.community.modularity(club, sides))


def test_more_labels_priors_and_suggestions(club):
    classifier = nc.Classifier(club, {"m0": "a"}, priors="equal")
    classifier.add_labels({"m33": "b"})
    assert abs(Counter(classifier.classify()["class"])["a"] - 17) <= 1
    Path("sizes.csv").write_text("class,size\na,26\nb,8\n")
    for priors in ({"a": 26, "b": 8}, "sizes.csv"):
        classifier.set_priors(priors)
        assert abs(Counter(classifier.classify()["class"])["a"] - 26) <= 2
    with pytest.raises(nc.DataError, match="node m33 has two classes"):
        classifier.add_labels({"m1": "c", "m33": "a"})
    assert classifier.classes == ["a", "b"]
    assert classifier.suggest(1, strategy="degree").node.tolist() == ["m32"]
    assert nc.suggest(club, 2, strategy="degree").node.tolist() == ["m33", "m0"]
    assert nc.classify(club, LEADERS, budget=5).requests <= 5
    labels = {"m0": "a", "m1": "a", "m2": "a", "m33": "b"}
    by_labels = nc.classify(club, labels, priors="labels")
    assert list(by_labels) == list(nc.classify(club, labels, priors={"a": 3, "b": 1}))


def test_generated_classes_are_found_again():
    graph = nc.generate("sbm", class_sizes=[300, 200], p_in=[0.1, 0.15], p_out=0.005)
    truth = graph.attribute("class")
    assert Counter(truth) == {"0": 300, "1": 200}
    assert nc.evaluate(nc.classify(graph, {0: 0, 1: 0, 498: 1, 499: 1}), truth).accuracy > 0.9


@pytest.mark.parametrize(
    ("arguments", "kind", "message"),
    [
        ({"k": -1}, ValueError, "k must be a whole number"),
        ({"k": 0}, ValueError, "k must be at least 1"),
        ({"k": 2.5}, ValueError, "k must be a whole number"),
        ({"k": "3"}, TypeError, "k must be a whole number"),
        ({"damping": 1.5}, ValueError, r"`damping` takes .* \[0, 1\)"),
        ({"method": "magic"}, ValueError, "`method` takes one of"),
        ({"seed": -1}, ValueError, "`seed`"),
        ({"dampening": 0.5}, TypeError, "dampening"),
        ({"seeds": []}, ValueError, "empty"),
        ({"seeds": ["m0"], "weights": [1, 2]}, ValueError, "2 values"),
    ],
)
def test_bad_arguments(club, arguments, kind, message):
    with pytest.raises(kind, match=message):
        nc.pagerank(club, **arguments)


def test_no_convergence_is_a_warning(club):
    with pytest.warns(nc.Notice, match="converged"):
        assert nc.pagerank(club, max_iterations=1).stop == "iterations"


def test_a_result_as_a_table(novel):
    ranks = nc.pagerank(novel)
    assert ranks.columns == ("node", "score") and len(ranks) == 77
    assert ranks[0] == {"node": "Valjean", "score": ranks.score.max()}
    assert len(ranks[ranks.score > 0.02]) == (ranks.score > 0.02).sum()
    assert ranks[::-1].node[-1] == ranks[[0, 5]].node[0] == "Valjean"
    assert "score" in dir(ranks) and "damping" in dir(ranks) and not hasattr(ranks, "degree")
    frame = ranks.to_pandas()
    frame.loc[0, "score"] = 0
    assert frame.attrs["damping"] == 0.85 and frame.node[0] == "Valjean" and ranks.score[0] > 0
    assert list(pickle.loads(pickle.dumps(ranks))) == json.loads(json.dumps(list(ranks)))
    with pytest.raises(ValueError, match="read-only"):
        ranks.score[0] = 0
    with pytest.raises(KeyError, match="there are node, score"):
        ranks["degree"]

    scores = ranks.score
    del ranks
    gc.collect()
    nc.betweenness(novel)
    assert scores.sum() == pytest.approx(1)


def test_a_result_in_print(novel):
    novel.add_edge("<b>\x1b", "Valjean", weight=500)
    ranks = nc.pagerank(novel)
    lines = repr(ranks).splitlines()
    assert lines[1].split()[0] == "Valjean" and "..." in lines[11] and len(lines) == 18
    assert lines[-1].startswith("78 rows, method=exact") and "\x1b" not in repr(ranks)
    assert "&lt;b&gt;" in ranks._repr_html_() and "<b>" not in ranks._repr_html_()
    assert repr(ranks[:0]).startswith("node  score\n0 rows")
