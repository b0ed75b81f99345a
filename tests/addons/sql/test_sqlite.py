"""What is SQLite's own: files, and columns without a type."""

import sqlite3
from contextlib import closing

import pytest
from remote.databases import INDEXES, Session, edges, table
from remote.probe import Probe


def database(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)
    return f"sqlite+{path}"


def test_a_missing_file_is_not_created(netcentral, tmp_path):
    assert "No such file" in netcentral("top", "sqlite+absent.db", status=1).stderr
    assert not (tmp_path / "absent.db").exists()


def test_another_kind_of_file(netcentral, tmp_path):
    (tmp_path / "edges.txt").write_text("1 2\n" * 100)
    assert "not a database" in netcentral("top", "sqlite+edges.txt", status=1).stderr


def test_a_number_and_its_digits_are_one_node(tmp_path):
    script = "CREATE TABLE edges (source, target); INSERT INTO edges VALUES (1, 2), ('1', '3');"
    ask = Probe(database(tmp_path / "g.db", script), directed="true")
    assert ask("out", 1) == [["2", "3"]]
    assert ask("out-degree", 1) == [2]


def test_real_numbers_as_ids(tmp_path):
    script = "CREATE TABLE edges (source, target); INSERT INTO edges VALUES (1.0, 2.5);"
    assert Probe(database(tmp_path / "g.db", script))("out", "1.0", 2.5) == [["2.5"], ["1"]]


@pytest.mark.parametrize("indexes", ["", INDEXES, INDEXES.replace("INDEX f", "UNIQUE INDEX f")])
def test_a_row_of_numbers_and_one_of_their_digits_are_one_edge(tmp_path, indexes):
    script = edges([(1, 2), ("1", "2"), (5, 2)], kind="") + indexes
    assert Probe(database(tmp_path / "g.db", script), directed="true")("in-degree", 2) == [2]


def test_a_fraction_among_integers_is_drawn(tmp_path):
    script = edges([(1, 2), (3, 1), (2.5, 3)], "integer") + INDEXES
    assert set(Probe(database(tmp_path / "g.db", script))("draw", 200)[0]) == {"1", "2", "2.5", "3"}


def test_a_view_of_differently_typed_tables(tmp_path, netcentral):
    script = table("old", "source integer, target integer", [(1, 7), (2, 7)])
    script += table("new", "source text, target text", [("1", "7"), ("3", "7"), ("1", "007")])
    script += "CREATE VIEW edges AS SELECT * FROM old UNION ALL SELECT * FROM new;"
    url = database(tmp_path / "g.db", script)
    assert Probe(url, directed="true")("in-degree", "7", "007") == [3, 1]
    rows = netcentral.json("top", url, "--directed", "-k", 2)["rows"]
    assert [(row["node"], row["degree"]) for row in rows] == [("7", 3), ("007", 1)]


@pytest.mark.parametrize(
    ("kinds", "name"),
    [
        (("integer", "integer"), int),
        (("integer", "real"), int),
        (("text", "integer"), int),
        (("text COLLATE NOCASE", "text COLLATE NOCASE"), "n{}".format),
        (("", ""), lambda node: node if node % 2 else str(node)),
    ],
)
def test_a_budget_reads_few_pages(tmp_path, kinds, name):
    """The pages that were read stay in SQLite's cache, which is charged. A scan would fill it."""
    rows = [(name(node), name(node * 7 % 50_000), "x" * 40) for node in range(50_000)]
    script = table("edges", "source {}, target {}, filling".format(*kinds), rows) + INDEXES
    with Session(database(tmp_path / "g.db", script)) as session:
        assert session("degree", name(700)) == "1"
        assert 0 < int(session("used")) < 200_000


def test_a_writer_is_not_locked_out_between_calls(tmp_path):
    url = database(tmp_path / "g.db", edges([(1, 2)]))
    with Session(url) as session, closing(sqlite3.connect(tmp_path / "g.db", timeout=0)) as writer:
        assert session.top(1) == {"2": 1}
        assert "no node" in session.error("degree", 3)
        writer.executescript("BEGIN EXCLUSIVE; INSERT INTO edges VALUES (3, 2); COMMIT")
        assert session.top(1) == {"2": 2}


def test_a_child_holds_its_own_locks_on_a_write_ahead_log(tmp_path):
    """The last to close a database deletes its log, unless a lock shows another reader."""
    url = database(tmp_path / "g.db", "PRAGMA journal_mode = WAL;" + edges([(1, 2)]))
    with Session(url) as session:
        assert session.top(1) == {"2": 1}
        session("orphan")
        assert session.top(1) == {"2": 1}
        database(tmp_path / "g.db", "INSERT INTO edges VALUES (3, 2)")
        assert (tmp_path / "g.db-wal").exists()
        assert session.top(1) == {"2": 2}


def test_a_replaced_file_is_read_once_the_graph_is_opened_again(tmp_path):
    with Session(database(tmp_path / "g.db", edges([(1, 2)]))) as session:
        database(tmp_path / "new.db", edges([(1, 3)]))
        (tmp_path / "new.db").replace(tmp_path / "g.db")
        assert session.top(1) == {"2": 1}
        session("fork")
        assert "open the graph again" in session.error("degree", 2)
        session("exit")
        session("open")
        assert session.top(1) == {"3": 1}


def test_binary_ids_are_refused(tmp_path):
    script = "CREATE TABLE edges (source, target); INSERT INTO edges VALUES (1, x'00ff');"
    assert "hex()" in Probe(database(tmp_path / "g.db", script)).error("out", 1)


def test_a_table_without_rowid_falls_back_on_a_scan(tmp_path):
    script = """CREATE TABLE edges (source text, target text, PRIMARY KEY (source, target))
                WITHOUT ROWID;
                CREATE INDEX back ON edges (target);
                INSERT INTO edges VALUES ('a', 'b');"""
    ask = Probe(database(tmp_path / "g.db", script), table="main.edges")
    assert set(ask("draw", 50)[0]) == {"a", "b"}
    assert "takes a scan" in ask.notices
