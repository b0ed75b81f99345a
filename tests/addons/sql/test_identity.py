"""Two values are one node if their names agree, in every query and whatever the columns' types."""

import random
import sqlite3
from collections import Counter
from contextlib import closing
from decimal import Decimal
from itertools import product

import pytest
from remote.databases import ENGINES, INDEXES, SQLite, edges, table
from remote.probe import Probe

SMALL = [0, 1, 2, 3, 7, -7]
LARGE = [2**53, 2**53 + 1, 2**60, 2**63 - 1, -(2**63)]
REALS = [0.0, 1.0, 2.0, 7.0, -7.0, 2.5, 0.1, 0.1 + 0.2, 1e-5, 2.0**53, 2.0**60, 2.0**63, 1e22]
WORDS = ["bob", "Bob", "BOB", "bob ", "é", "É", "", "1", "2", "7", "-7", "007", "7.0", "2.5", "0.1"]
TEXTS = [*WORDS, "0.00001", "1e-05", str(2**53 + 1), str(-(2**63)), "1" + "0" * 22]
UUIDS = [f"0000000{digit}-abcd-0000-0000-000000000000" for digit in range(6)]
ANY = SMALL + LARGE + REALS + TEXTS

SQLITE = {
    "integer": SMALL + LARGE,
    "int": ANY,
    "real": SMALL + LARGE + REALS,
    "text": TEXTS,
    "text COLLATE NOCASE": TEXTS,
    "text COLLATE RTRIM": TEXTS,
    "": ANY,
    "COLLATE NOCASE": ANY,
}
POSTGRESQL = {
    "int": SMALL,
    "bigint": SMALL + LARGE,
    "numeric": [*SMALL, *LARGE, "7.00", "2.50", "2.5", "0.1", "0.00001", "1e22"],
    "real": [*SMALL, 2.5, 0.1, 1e-5, 2.0**60],
    "float8": REALS,
    "char(30)": TEXTS,
    "varchar(30)": TEXTS,
    'text COLLATE "POSIX"': TEXTS + UUIDS[:2],
    "text COLLATE caseless": TEXTS,
    "citext": TEXTS,
    "handle": TEXTS,
    "uuid": UUIDS,
}
TYPES = """CREATE EXTENSION citext; CREATE DOMAIN handle AS citext;
CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);"""


def name_of(value):
    """The rule, as docs/databases.md states it."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float) and not (value.is_integer() and -(2**63) <= value < 2**63):
        value = Decimal(repr(value))
    return str(int(value)) if value == int(value) else f"{value:f}".rstrip("0")


def stored_name(value, kind):
    """The name of a value once PostgreSQL has put it in a column."""
    if isinstance(value, str) and kind == "numeric":
        return name_of(Decimal(value))
    return value.rstrip(" ") if value and kind == "char(30)" else name_of(value)


def fill(db, name, columns, rows):
    """Makes a table, and returns its rows as names."""
    declared = ", ".join(f"{column} {kind}" for column, kind in columns.items())
    if isinstance(db, SQLite):
        with closing(sqlite3.connect(db.path)) as connection, connection:
            connection.execute("PRAGMA synchronous = OFF")
            connection.execute(f"CREATE TABLE {name} ({declared})")
            marks = ",".join("?" * len(columns))
            connection.executemany(f"INSERT INTO {name} VALUES ({marks})", rows)
            return [tuple(map(name_of, row)) for row in connection.execute(f"SELECT * FROM {name}")]
    db.execute(table(name, declared, [[v if v is None else str(v) for v in row] for row in rows]))
    return [tuple(map(stored_name, row, columns.values())) for row in rows]


def cases():
    """Each type beside itself and beside a seeded choice of others, under each kind of schema."""
    for engine in ENGINES:
        kinds = list(SQLITE if engine == "sqlite" else POSTGRESQL)
        pairs = [pair for pair in product(kinds, kinds) if pair[0] != pair[1]]
        pairs = [(kind, kind) for kind in kinds] * 2 + random.Random(1).sample(pairs, 36)
        for seed, pair in enumerate(pairs):
            schema = ["indexes", "view", "node table", "one index", "no index"][seed % 5]
            schema = "indexes" if seed < len(kinds) else schema
            yield pytest.param(engine, pair, schema, seed, id="|".join([engine, *pair, schema]))


@pytest.mark.parametrize(("db", "kinds", "schema", "seed"), list(cases()), indirect=["db"])
def test_every_query_agrees_with_the_rule(db, netcentral, kinds, schema, seed):
    draw, pools = random.Random(seed), SQLITE if isinstance(db, SQLite) else POSTGRESQL
    if pools is POSTGRESQL:
        db.execute(TYPES)
    rows = [[draw.choice(pools[kind]) for kind in kinds] for _ in range(90)]
    rows += [[pools[kinds[0]][-1], None], [None, pools[kinds[1]][-1]]]
    named = fill(db, "edges", dict(zip(["source", "target"], kinds, strict=True)), rows)
    arcs = {arc for arc in named if None not in arc}
    nodes = drawn = {node for arc in arcs for node in arc}
    db.execute({"no index": "", "one index": INDEXES.split(";")[1]}.get(schema, INDEXES))
    options = {"query": "SELECT * FROM edges"} if schema == "view" else {}
    if schema == "node table":
        kind = draw.choice(list(pools))
        listed = fill(db, "nodes", {"id": kind}, [[value] for value in pools[kind]])
        db.execute("CREATE INDEX listed ON nodes (id)")
        options, drawn = {"node_table": "nodes"}, {node for (node,) in listed}
    nodes = sorted(nodes | drawn)
    flags = [word for key, value in options.items() for word in (f"--{key}", value)]
    flags = [word.replace("node_table", "node-table") for word in flags]

    for directed in (True, False):
        ask = Probe(db.url, directed=str(directed).lower(), **options)
        pairs = arcs if directed else arcs | {(b, a) for a, b in arcs}
        for way, near in [("out", 0), ("in", 1)][: 1 + directed]:
            lists = [sorted(arc[1 - near] for arc in pairs if arc[near] == node) for node in nodes]
            assert list(map(sorted, ask(way, *nodes))) == lists
            assert ask(f"{way}-degree", *nodes) == list(map(len, lists))
            assert "no index" not in ask.notices or "index" in schema.split()
        degrees = dict(zip(nodes, map(len, lists), strict=True))
        top = ["top", db.url, "--directed" if directed else "--undirected", "-k", 200, *flags]
        assert {row["node"]: row["degree"] for row in netcentral.json(*top)["rows"]} == degrees
        found = netcentral.json(*top, "--budget", 300)["rows"]
        assert all(row["degree"] == degrees[row["node"]] for row in found)
        assert found or schema == "node table"  # whose nodes may have no edges

    # By Chernoff's bound, a count with mean 200 leaves this range less than once in a million.
    counts = Counter(ask("draw", 200 * len(drawn))[0])
    assert set(counts) == drawn
    assert all(120 < count < 290 for count in counts.values())
    for stranger in ("bOb", "02", "2.500000", "9007199254740994"):
        assert "no node" in ask.error("out", stranger)


@pytest.mark.parametrize("indexes", ["", INDEXES])
@pytest.mark.parametrize("kind", ["double precision", "numeric(5, 1)"])
def test_integers_beside_reals(db, netcentral, kind, indexes):
    """What pandas writes when a column of integers lacks a value."""
    rows = [(1, 2.0), (2, 3.0), (3, 1.0), (4, None)]
    db.execute(table("edges", f"source integer, target {kind}", rows) + indexes)
    for budget in ([], ["--budget", 100]):
        rows = netcentral.json("top", db.url, "--directed", *budget)["rows"]
        assert {row["node"]: row["degree"] for row in rows} == {"1": 1, "2": 1, "3": 1}


def test_a_value_is_found_as_the_database_prints_it(db):
    kind, printed = ("real", "7.0") if isinstance(db, SQLite) else ("numeric(5, 2)", "7.00")
    db.execute(table("edges", f"source {kind}, target text", [(7, "8"), (9, "1.1")]) + INDEXES)
    ask = Probe(db.url)
    assert ask("out", printed, 8) == [["8"], ["7"]]
    assert "no node" in ask.error("out", "8.0")
    assert "no node" in ask.error("out", "1.10")


def test_stored_degrees_go_by_name(db):
    nodes = table("nodes", "id double precision, fans double precision", [(1, 5), (1, 5), (2, 6)])
    db.execute(edges([(1, 2)]) + nodes)
    ask = Probe(db.url, node_table="nodes", node_degree="fans")
    assert ask("out-degree", 1, 2) == [5, 6]
    db.execute("INSERT INTO nodes VALUES (2, 7)")
    assert "gives 2 the degrees 6 and 7" in ask.error("out-degree", 2)
