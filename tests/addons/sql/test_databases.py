"""What holds for every database. PostgreSQL takes part when tests/integration/run calls."""

from collections import Counter
from itertools import pairwise

import pytest
from remote.databases import INDEXES, SQLite, edges, table
from remote.networks import halves, read_snap, skewed
from remote.probe import Probe

NETWORK = skewed(120, 700)
ODD = [
    "it's",
    'a "b"',
    "c\\d",
    "{e,f}",
    "NULL",
    "007",
    "7",
    "-7",
    " é\n",
    "'); DROP TABLE edges;--",
]


@pytest.mark.parametrize("indexes", ["", INDEXES])
def test_repeats_loops_and_nulls_follow_the_graph_rules(db, indexes):
    db.execute(edges([(1, 2), (1, 2), (2, 1), (1, 1), (3, 1), (4, None), (None, 1)]) + indexes)
    directed, undirected = Probe(db.url, directed="true"), Probe(db.url)
    assert directed("out", 1, 2, "#9") == [["1", "2"], ["1"], "gone"]
    assert ("no index" in directed.notices) == (not indexes)
    assert directed("in", 1, 3) == [["1", "2", "3"], []]
    assert directed("in-degree", 1, 2, 3, "#3", "#9") == [3, 1, 0, 0, "gone"]
    assert undirected("out", 1, 2) == [["1", "2", "3"], ["1"]]
    assert undirected("out-degree", 1, 2, 3, 4) == [3, 1, 1, 0]
    assert "undirected" in undirected.notices
    for stranger in ("9", "01", "x", "99999999999999999999"):
        assert "no node" in directed.error("out", stranger)


@pytest.mark.parametrize("stray", [[], [(None, 1)]])
def test_a_unique_index_does_not_change_degrees(db, stray):
    db.execute(
        edges([(1, 2), (2, 1), (3, 1), *stray]) + INDEXES.replace("INDEX f", "UNIQUE INDEX f")
    )
    assert Probe(db.url, directed="true")("in-degree", 1, 2) == [2, 1]
    assert Probe(db.url)("out-degree", 1, 2) == [2, 1]


def test_a_wider_unique_index_does_not_hide_repeats(db):
    rows = table("edges", "source int, target int, day int", [(1, 2, 1), (1, 2, 2)])
    db.execute(rows + "CREATE UNIQUE INDEX wide ON edges (source, target, day);" + INDEXES)
    assert Probe(db.url, directed="true")("in-degree", 2) == [1]


def test_names_and_values_stay_text(db):
    rows = [(name, "hub") for name in ODD]
    db.execute(table('"my.""edges"', '"from" text, "to; --" varchar(40)', rows))
    ask = Probe(db.url, table='my."edges', source="from", target="to; --", directed="true")
    assert sorted(ask("in", "hub")[0]) == sorted(ODD)
    assert ask("out", *ODD) == [["hub"]] * len(ODD)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"table": "links"}, "`table`"),
        ({"source": "from"}, "`source`"),
        ({"node_label": "name"}, "`node_table`"),
        ({"query": "DELETE FROM edges RETURNING *"}, "`query`"),
        ({"query": "SELECT * FROM edges) AS x; DELETE FROM edges; SELECT (1"}, "`query`"),
    ],
)
def test_a_wrong_option_is_named_and_nothing_is_written(db, options, words):
    db.execute(edges([(1, 2)]))
    assert words in Probe(db.url, **options).error("out", 1)
    assert Probe(db.url)("out", 1) == [["2"]]


def test_the_users_own_queries(db, netcentral):
    follows = [(1, 2, "yes"), (3, 2, "yes"), (1, 3, "no")]
    people = [(1, "Ann", None), (2, "Bo", 50), (3, None, None), (4, "Di", None)]
    db.execute(
        table("follows", "a int, b int, live text", follows)
        + table("people", "n int PRIMARY KEY, name text, fans int", people)
    )
    query = "SELECT a AS source, b AS target FROM follows WHERE live = 'yes' -- the rest left\n;"
    nodes = ["--node-query", "SELECT n AS id, name, fans FROM people", "--node-label", "name"]
    arguments = ["top", db.url, "--directed", "--query", query, *nodes]
    rows = netcentral.json(*arguments, "--method", "exact")["rows"]
    assert [(row["node"], row["label"], row["degree"]) for row in rows] == [
        ("2", "Bo", 2),
        ("1", "Ann", 0),
        ("3", None, 0),
        ("4", "Di", 0),
    ]
    rows = netcentral.json(*arguments, "--node-degree", "fans", "--budget", 50)["rows"]
    assert (rows[0]["label"], rows[0]["degree"]) == ("Bo", 50)


@pytest.mark.parametrize(
    ("name", "kind", "node_table", "indexes", "scans"),
    [
        (lambda node: node - 50, "bigint", False, INDEXES, False),
        (lambda node: node * 10**12, "bigint", False, INDEXES, False),
        (lambda node: f"n{node}", "text", False, INDEXES, False),
        (lambda node: node, "bigint", True, "", False),
        (lambda node: f"n{node}", "text", True, "", False),
        (lambda node: node, "bigint", False, "", True),
    ],
    ids=["dense", "sparse", "text", "node table", "text node table", "no index"],
)
def test_random_nodes_are_uniform_over_nodes(db, name, kind, node_table, indexes, scans):
    rows = [(name(source), name(target)) for source, target in NETWORK.arcs]
    nodes = [name(node) for node in NETWORK.nodes + [130] * node_table]
    script = edges(rows + rows[:99], kind) + indexes
    db.execute(script + table("nodes", f"id {kind} PRIMARY KEY", [[node] for node in nodes]))
    ask = Probe(db.url, **({"node_table": "nodes"} if node_table else {}))
    counts = Counter(ask("draw", 40 * len(nodes))[0])
    assert set(counts) == set(map(str, nodes))
    # Chi-square with about 120 degrees of freedom passes 190 once in 20,000 times.
    assert sum((count - 40) ** 2 / 40 for count in counts.values()) < 190
    assert ("takes a scan" in ask.notices) == scans


def test_the_sides_of_a_bipartite_table_may_share_names(db):
    db.execute(edges([(1, 1), (1, 2), (3, 1)]) + INDEXES)
    ask = Probe(db.url, bipartite="true", directed="true")
    assert ask("in-degree", "left:1", "right:1", 2, 3) == [0, 2, 1, 0]
    assert "left: or right:" in ask.error("out", 1)
    assert set(ask("draw", 100)[0]) == {"1", "3"}
    both_ways = Probe(db.url, bipartite="true")
    assert both_ways("out", "right:1", 2) == [["1", "3"], ["1"]]
    assert set(both_ways("draw", 100)[0]) == {"1", "2", "3"}


@pytest.mark.parametrize("direction", ["--directed", "--undirected"])
def test_a_bipartite_table_keeps_its_sides(db, netcentral, tmp_path, direction):
    rows = [(1, 1), (1, 2), (2, 1), (3, 1), (3, 4), (1, 4), (1, 5)]
    db.execute(edges(rows) + INDEXES)
    (tmp_path / "e.txt").write_text("".join(f"{left} {right}\n" for left, right in rows))

    def both(command, *flags):
        return [
            sorted(netcentral(command, graph, *flags, "--bipartite", direction).stdout.splitlines())
            for graph in (db.url, "e.txt")
        ]

    for line in [
        "top",
        "top --degree out",
        "top --budget 200",
        "convert - --output-format csv",
        "convert - --output-format graphml",
        "project - --output-format csv --side left",
    ]:
        ours, wanted = both(*line.split())
        assert ours == wanted, line
    assert "1\t3\tright" in both("top")[0]
    ranked = netcentral.json("pagerank", db.url, "--bipartite", direction, "-o", "r.csv")
    assert ranked["summary"]["stop"] == "complete"
    lists = ["--from-each", "r.csv", "-k", 1, "--bipartite", direction]
    assert netcentral.json("pagerank", db.url, *lists)["summary"]["lists"] == 7


@pytest.mark.parametrize("direction", ["--directed", "--undirected"])
def test_whole_graph_methods_agree_with_a_file(db, netcentral, tmp_path, direction):
    rows = [(source, target, (source + target) % 7 + 0.25) for source, target in NETWORK.arcs]
    rows += [(5, 5, 2.0), rows[0]]
    (tmp_path / "g.txt").write_text("".join(f"{s} {t} {w}\n" for s, t, w in rows))
    db.execute(table("edges", "source int, target int, w double precision", rows))
    for command in (["pagerank", "--method", "exact"], ["top", "--method", "exact"]):
        expected = netcentral.json(*command, "g.txt", direction, "--weighted")["rows"]
        found = netcentral.json(*command, db.url, direction, "--weight", "w")["rows"]
        assert found == [pytest.approx(row) for row in expected]


def test_estimate_walk_and_pagerank_within_a_budget(db, netcentral, tmp_path):
    db.execute(edges(NETWORK.arcs) + INDEXES)

    def rows(command, *flags):
        result = netcentral.json(command, db.url, "--directed", "--budget", 300, *flags)
        assert 0 < result["summary"]["requests"] <= 300
        return result["rows"]

    values = {row["quantity"]: row["value"] for row in rows("estimate")}
    assert values["nodes"] == pytest.approx(len(NETWORK.nodes), rel=0.25)
    assert values["edges"] == pytest.approx(len(NETWORK.arcs), rel=0.35)
    start = NETWORK.arcs[0][0]
    nodes = [int(row["node"]) for row in rows("walk", "--from", start, "--steps", 50)]
    assert len(nodes) == 50
    assert all(to in (NETWORK.out[at] or [start]) for at, to in pairwise(nodes))
    query = ["--from", start, "-k", 5]
    file = NETWORK.write(tmp_path / "g.txt")
    exact = netcentral.json("pagerank", file, "--directed", *query, "--method", "exact")["rows"]
    assert {row["node"] for row in rows("pagerank", *query)} == {row["node"] for row in exact}


@pytest.mark.parametrize("budget", [[], ["--budget", 300]], ids=["streamed", "sampled"])
def test_suggest_and_classify(db, netcentral, tmp_path, budget):
    db.execute(edges(halves().arcs) + INDEXES)
    rows = netcentral.json("suggest", db.url, "-k", 2, *budget)["rows"]
    known = {row["node"]: int(row["node"]) // 100 for row in rows}
    assert set(known.values()) == {0, 1}
    (tmp_path / "known").write_text("".join(f"{node} c{half}\n" for node, half in known.items()))
    rows = netcentral.json("classify", db.url, "--labels", "known", *budget)["rows"]
    assert sum(row["class"] == f"c{int(row['node']) // 100}" for row in rows) >= 76


def test_a_weight_that_is_no_number_names_its_edge(db):
    db.execute(table("edges", "source int, target int, w real", [(1, 2, None)]))
    assert "between 1 and 2" in Probe(db.url, weight="w").error("out", 1)


def test_an_empty_table(db, netcentral):
    db.execute(edges([(1, 2)]) + INDEXES + "DELETE FROM edges;")
    assert "no edges" in netcentral("top", db.url, "--budget", 10, status=1).stderr


def test_top_on_wiki_vote(db, netcentral, data):
    network = read_snap(data / "wiki-Vote.txt.gz")
    db.execute(edges(network.arcs) + INDEXES)
    before = 0 if isinstance(db, SQLite) else db.statements()
    result = netcentral.json("top", db.url, "--directed", "-k", 100, "--budget", 1000)
    nodes = [int(row["node"]) for row in result["rows"]]
    assert [row["degree"] for row in result["rows"]] == [len(network.into[n]) for n in nodes]
    assert network.recall(nodes, 100) >= 0.94
    assert result["summary"]["requests"] <= 1000
    assert isinstance(db, SQLite) or 0 < db.statements() - before <= 1000
