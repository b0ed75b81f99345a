"""What is SQLite's own: files, and columns without a type."""

import sqlite3
from contextlib import closing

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
    assert Probe(database(tmp_path / "g.db", script))("out", "1.0") == [["2.5"]]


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
