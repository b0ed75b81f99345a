"""Names that some formats cannot hold. Only a database gives them to the command."""

import contextlib
import sqlite3
import subprocess

import pytest


@pytest.mark.parametrize(
    ("name", "fault"), [(b"a\rb", "carriage return"), (b"", "is empty"), (b"caf\xe9", "not UTF-8")]
)
def test_a_name_that_a_format_cannot_hold_is_pointed_out(netcentral, tmp_path, name, fault):
    with contextlib.closing(sqlite3.connect(tmp_path / "g.db")) as database, database:
        database.execute("create table edges (source text, target text)")
        database.execute("insert into edges values ('a', cast(? as text))", [name])
    pagerank = ["pagerank", "sqlite+g.db"]
    for form in "o.csv", "o.tsv":
        assert f"{fault}, so it will not read back" in netcentral(*pagerank, "-o", form).stderr
        assert name in (tmp_path / form).read_bytes()
        status = int(b"\r" in name)
        assert fault in netcentral("convert", "sqlite+g.db", form, status=status).stderr
    piped = subprocess.run(
        [netcentral.path, *pagerank], capture_output=True, cwd=tmp_path, check=True
    )
    assert name in piped.stdout
    assert b"will not read back" in piped.stderr
    if fault == "not UTF-8":
        assert fault in netcentral(*pagerank, "--json").stderr
    else:
        netcentral(*pagerank, "-o", "o.json")
        rows = netcentral.json(*pagerank, "--from-each", "o.json", "-k", 1, "--damping", 0.1)[
            "rows"
        ]
        assert {row["node"] for row in rows} == {"a", name.decode()}
