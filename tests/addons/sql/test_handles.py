"""A graph that stays open: while its database changes, across a fork, and under a memory limit."""

import pytest
from remote.databases import INDEXES, Session, edges, table
from remote.networks import skewed

STAR = [(leaf, 1) for leaf in range(10, 20)] + [(10, 2), (11, 2)]
MIB = 1 << 20


def counted(rows, source, target, kind="bigint"):
    """A table with a row for each i from 1 to `rows`."""
    return f"""CREATE TABLE edges (source {kind}, target {kind}); INSERT INTO edges
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {rows})
        SELECT {source}, {target} FROM n;"""


@pytest.mark.parametrize(
    ("kind", "indexes"),
    [("bigint", INDEXES), ("text", INDEXES), ("bigint", "")],
    ids=["drawn by id", "drawn by address", "drawn from a scan"],
)
def test_a_new_sampler_sees_the_rows_as_they_are(db, kind, indexes):
    db.execute(edges(STAR, kind) + indexes)
    with Session(db.url) as session:
        assert session.top(2) == {"1": 10, "2": 2}
        star = ",".join(f"({leaf}, 50)" for leaf in range(51, 351))
        db.execute(f"DELETE FROM edges WHERE target = '1'; INSERT INTO edges VALUES {star};")
        db.execute("INSERT INTO edges VALUES (51, 2)")
        assert session.top(3, new=False)["2"] == 2  # it keeps what it has read
        assert session.top(2) == session.top(2, budget=0) == {"50": 300, "2": 3}
        assert "no node" in session.error("degree", 1)
        session("open")
        assert session.top(2) == {"50": 300, "2": 3}


def test_a_deleted_node_is_not_found(db):
    db.execute(edges(STAR) + INDEXES)
    with Session(db.url) as session:
        assert session("degree", 1) == "10"
        db.execute("DELETE FROM edges WHERE target = 1")
        assert "no node" in session.error("degree", 1)


def test_labels_follow_the_node_table(db):
    db.execute(edges(STAR) + table("nodes", "id int, name text", [(1, "old")]))
    with Session(db.url, node_table="nodes", node_label="name") as session:
        assert session.top(1, budget=0) == {"1": 10}
        assert (session("label", 1), session("label", 2)) == ("old", "")
        db.execute("UPDATE nodes SET name = 'new'; INSERT INTO nodes VALUES (2, 'second');")
        assert (session("label", 1), session("label", 2)) == ("new", "second")


@pytest.mark.parametrize(
    "change",
    ["INSERT INTO edges VALUES (NULL, 2)", "DROP INDEX forth; INSERT INTO edges VALUES (10, 2)"],
)
def test_rows_are_counted_only_while_each_is_an_edge(db, change):
    db.execute(edges(STAR) + INDEXES.replace("INDEX f", "UNIQUE INDEX f"))
    with Session(db.url) as session:
        assert session("degree", 2) == "2"
        db.execute(change)
        assert session("degree", 2) == "2"


def test_children_and_their_parent_search_at_once(db):
    db.execute(edges(skewed(300, 3000).arcs) + INDEXES)
    with Session(db.url) as session:
        before = session.top(5)
        session("race", 3)
        assert session.top(5) == before


@pytest.mark.parametrize("asks", [False, True])
def test_a_child_that_frees_the_graph_leaves_its_parent_alone(db, asks):
    db.execute(edges(STAR) + INDEXES)
    with Session(db.url) as session:
        assert session.top(1) == {"1": 10}
        session("fork")
        if asks:
            assert session.top(2, new=False) == {"1": 10, "2": 2}
            assert session("degree", 2) == "2"
        session("exit")
        assert session("degree", 2) == "2"


@pytest.mark.parametrize(
    "script",
    [
        counted(300_000, "1", "1 + i % 2"),
        counted(3000, f"'{'n' * 4000}' || i", "'hub'", "text"),
    ],
    ids=["repeated rows", "long names"],
)
def test_what_the_add_on_holds_counts_towards_the_limit(db, script):
    """Each case needs 12 MB or more in the add-on, and little in the core."""
    db.execute(script)
    with Session(db.url) as session:
        session("limit", 8 * MIB)
        session("sampler")
        assert "memory" in session.error("top", 1, 0)
        assert int(session("used")) <= 8 * MIB
        session("limit", 0)
        assert len(session.top(1, budget=0)) == 1
        assert int(session("used")) > 0
        session("close")
        assert int(session("used")) < 10_000


def test_a_long_cell_counts_towards_the_limit(db):
    db.execute(table("edges", "source int, target int, w text", [(1, 2, "1." + "0" * 9 * MIB)]))
    with Session(db.url, weight="w") as session:
        session("limit", 8 * MIB)
        session("sampler")
        assert "memory" in session.error("top", 1, 0)


def test_a_search_of_a_large_table_fits_in_a_small_limit(db):
    db.execute(counted(200_000, "i", "i % 3 * (i % 1000)") + INDEXES)
    with Session(db.url) as session:
        session("limit", 8 * MIB)
        assert session.top(1, budget=100) == {"0": 66_800}
