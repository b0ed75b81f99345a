"""The commands pagerank, betweenness and vulnerability."""

import json
from collections import Counter, defaultdict
from itertools import combinations
from math import sqrt

import pytest


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return name

    return write


def scores(answer):
    return {row["node"]: row["score"] for row in answer["rows"]}


def tau(first, second):
    """Kendall's tau-b, with scores that differ only by rounding tied."""
    signs = [
        [(v[a] > v[b] + 1e-9) - (v[b] > v[a] + 1e-9) for a, b in combinations(first, 2)]
        for v in (first, second)
    ]
    agreement = sum(x * y for x, y in zip(*signs, strict=True))
    return agreement / sqrt(sum(map(abs, signs[0])) * sum(map(abs, signs[1])))


def test_an_unreached_node_scores_exactly_zero(netcentral, write):
    graph = write("g.txt", "0 1\n2 0\n")
    answer = netcentral.json("pagerank", graph, "--directed", "--from", 0, "--damping", 0.5)
    assert scores(answer) == {"0": pytest.approx(2 / 3), "1": pytest.approx(1 / 3), "2": 0}
    assert answer["summary"]["stop"] == "complete"


def test_seeds_come_from_flags_or_a_file_with_weights(netcentral, write):
    graph = write("g.txt", "a b\nb c\nc d\n")
    by_flags = netcentral.json("pagerank", graph, "--from", "a", "--from", "a", "--from", "d")
    for text in ("a 2\nd 1\n", "weight,node\n0.5,d\n1,a\n", "a\nd\na\n"):
        by_file = netcentral.json("pagerank", graph, "--from-set", write("seeds.txt", text))
        assert scores(by_file) == pytest.approx(scores(by_flags))


def test_each_seed_gets_its_list(netcentral, write):
    graph = write("g.csv", "source,target\nAnn Lee,Bo Ek\nBo Ek,Cy Young\nx,y\n")
    seeds = write("seeds.txt", "Cy Young\nAnn Lee\n")
    answer = netcentral.json("pagerank", graph, "--from-each", seeds, "-k", 2, "--damping", 0.5)
    assert [(row["from"], row["node"]) for row in answer["rows"]] == [
        ("Cy Young", "Cy Young"),
        ("Cy Young", "Bo Ek"),
        ("Ann Lee", "Ann Lee"),
        ("Ann Lee", "Bo Ek"),
    ]
    assert answer["summary"]["lists"] == 2


def test_a_batch_shares_one_budget(netcentral, write):
    graph = write("g.txt", "".join(f"{v} {v + 1}\n" for v in range(50)))
    seeds = write("seeds.txt", "0\n25\n")
    summary = netcentral.json("pagerank", graph, "--from-each", seeds, "--budget", 9)["summary"]
    assert (summary["requests"], summary["stop"]) == (9, "budget")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("pagerank g.txt --from nobody", 1, "nobody"),
        ("pagerank g.txt --from-each bad.txt", 1, "bad.txt, line 2"),
        ("pagerank g.txt --from-each empty.txt", 1, "empty.txt"),
        ("pagerank g.txt --damping 1", 2, "--damping"),
        ("pagerank g.txt -k 0", 2, "-k"),
        ("pagerank g.txt --from a --from-each bad.txt", 2, "only one"),
        ("pagerank g.txt --weighted", 1, "-1"),
        ("pagerank g.txt --max-iterations 1", 3, "iterations"),
        ("betweenness g.txt --alpha 1.5", 2, "--alpha"),
        ("betweenness g.txt --weighted", 1, "-1"),
        ("vulnerability g.txt", 2, "--ranking"),
        ("pagerank g.txt --from-set edges.csv", 1, "lists edges"),
        ("vulnerability g.txt --ranking cut.json", 1, "cut.json, line 3"),
    ],
)
def test_faults_are_named(netcentral, write, arguments, status, words):
    write("g.txt", "a b 1\nb c -1\n")
    write("bad.txt", "a\nnobody\n")
    write("empty.txt", "")
    write("edges.csv", "source,target,score\na,b,1\n")
    write("cut.json", '{"rows": [\n{"node": "a", "score": 1},\n{"node": "b", "score": 1}\n')
    assert words in netcentral(*arguments.split(), status=status).stderr


def test_rankings_are_compared(netcentral, write):
    graph = write("g.txt", "a b\nb c\nc d\nd e\n")
    netcentral("betweenness", graph, "--alpha", 1, "-k", 1, "-o", "flow.csv")
    write("mine.tsv", "node\tscore\nb\t1\na\t2\n")
    rows = netcentral.json("vulnerability", graph, "--ranking", "flow.csv", "--ranking", "mine.tsv")
    assert [(r["ranking"], r["share_removed"], r["largest_component"]) for r in rows["rows"]] == [
        ("flow.csv", 0, 5),
        ("flow.csv", 0.2, 2),
        ("mine.tsv", 0, 5),
        ("mine.tsv", 0.2, 4),
        ("mine.tsv", 0.4, 3),
    ]
    assert rows["rows"][1]["mean_inverse_distance"] == pytest.approx(4 / 20)


def test_a_ranking_keeps_the_sides_of_a_bipartite_graph(netcentral, write):
    graph = write("g.txt", "1 1\n2 1\n3 1\n")
    netcentral("pagerank", graph, "--bipartite", "-o", "ranks.csv")
    rows = netcentral.json("vulnerability", graph, "--bipartite", "--ranking", "ranks.csv")["rows"]
    assert [row["largest_component"] for row in rows] == [4, 1, 1, 1, 0]


def path_centralities(edges):
    """Degree, closeness and shortest-path betweenness of a connected graph."""
    arcs = edges + [(w, v) for v, w in edges]
    degree = Counter(v for v, _ in arcs)
    distance, paths = {}, {}
    for s in degree:
        level, steps = Counter({s: 1}), 0
        while level:
            for v, count in level.items():
                distance[s, v], paths[s, v] = steps, count
            level, last, steps = Counter(), level, steps + 1
            for v, w in arcs:
                if v in last and (s, w) not in distance:
                    level[w] += last[v]
    closeness = {s: 1 / sum(distance[s, v] for v in degree) for s in degree}
    between = {
        v: sum(
            paths[s, v] * paths[v, t] / paths[s, t]
            for s, t in combinations(degree, 2)
            if v not in (s, t) and distance[s, v] + distance[v, t] == distance[s, t]
        )
        for v in degree
    }
    return degree, closeness, between


@pytest.mark.parametrize(
    ("flags", "highest", "taus", "published"),
    [
        (
            "0.8",
            [0.13676846, 0.13018955, 0.11277430],
            [0.864, 0.873, 0.516, 0.749, 0.802],
            [0.864, 0.872, 0.515, 0.749, 0.798],
        ),
        (
            "0.8 --truncated",
            [0.07069999, 0.06774275, 0.06735741],
            [0.856, 0.827, 0.573, 0.759, 0.829],
            [0.855, 0.827, 0.573, 0.759, 0.820],
        ),
        (
            "0.98",
            [0.26774974, 0.24945615, 0.22736747],
            [0.769, 0.758, 0.591, 0.829, 0.947],
            [0.769, 0.757, 0.591, 0.828, 0.939],
        ),
    ],
)
def test_the_dolphins_match_table_7_2_of_the_thesis(
    netcentral, data, flags, highest, taus, published
):
    """`taus` were computed apart, with NumPy; `published` are the thesis's."""
    graph = data / "dolphins.gml"
    flow = scores(netcentral.json("betweenness", graph, "--alpha", *flags.split()))
    assert list(flow.values())[:3] == pytest.approx(highest, abs=1e-8)
    rows = netcentral.json("betweenness", graph, "--edges")["rows"]
    degree, closeness, between = path_centralities([(r["source"], r["target"]) for r in rows])
    pagerank = scores(netcentral.json("pagerank", graph))
    classical = scores(netcentral.json("betweenness", graph, "--alpha", 1))
    found = [tau(flow, other) for other in (degree, pagerank, closeness, between, classical)]
    assert found == pytest.approx(taus, abs=0.001)
    assert found == pytest.approx(published, abs=0.01)


@pytest.mark.needs("zlib")
def test_a_tolerance_below_rounding_ends_early(netcentral, data):
    graph = data / "wiki-Vote.txt.gz"
    done = netcentral("pagerank", graph, "-k", 1, "--tolerance", 1e-15, "--json", status=3)
    summary = json.loads(done.stdout)["summary"]
    assert summary["iterations"] < 2000 and summary["residual"] < 1e-12


@pytest.mark.parametrize(
    "name",
    [
        "cnr-2000/cnr-2000.graph",
        pytest.param("soc-Slashdot0902.txt.gz", marks=pytest.mark.needs("zlib")),
    ],
)
def test_the_default_finds_the_top_of_real_graphs(netcentral, data, write, name):
    seeds = write("seeds.txt", "".join(f"{v}\n" for v in range(1000, 80000, 10000)))
    netcentral("convert", data / name, "g.ncg")
    each = ("pagerank", "g.ncg", "--from-each", seeds, "--seed", 1)
    exact = defaultdict(dict)
    for row in netcentral.json(*each, "-k", 1000, "--method", "exact")["rows"]:
        exact[row["from"]][row["node"]] = row["score"]
    least = {seed: list(top.values())[99] * (1 - 1e-6) for seed, top in exact.items()}
    found = netcentral.json(*each, "-k", 100)["rows"]
    right = sum(exact[row["from"]].get(row["node"], 0) >= least[row["from"]] for row in found)
    assert right >= 0.95 * sum(s > 0 for top in exact.values() for s in list(top.values())[:100])


@pytest.mark.parametrize("flags", ["-k 20", "--from 5000 -k 20", "--from 5000 -k 20 --budget 50"])
def test_a_compressed_graph_and_a_store_give_the_same_list(netcentral, data, flags):
    graph = data / "cnr-2000/cnr-2000.graph"
    netcentral("convert", graph, "g.ncg")
    rest = [*flags.split(), "--seed", 1, "--damping", 0.5, "--tolerance", 1e-4]
    rows = netcentral.json("pagerank", graph, *rest)["rows"]
    assert rows and rows == netcentral.json("pagerank", "g.ncg", *rest)["rows"]


def test_from_each_without_k_solves_the_seeds_that_reach_far(netcentral, tmp_path):
    ring = "".join(f"{v} {(v + step) % 200}\n" for v in range(200) for step in (1, 17))
    (tmp_path / "parts.txt").write_text(ring + "a b\n")
    (tmp_path / "seeds.txt").write_text("7\na\n")
    answer = netcentral.json("pagerank", "parts.txt", "--from-each", "seeds.txt")
    assert answer["summary"]["method"] == "exact"
    single = netcentral.json("pagerank", "parts.txt", "--from", 7)["rows"]
    assert answer["rows"][:-2] == [{"from": "7", "error": 0, **row} for row in single]
    assert [row["node"] for row in answer["rows"][-2:]] == ["a", "b"]
