"""Tables for the tests of databases, and a graph that stays open while they change."""

import os
import sqlite3
import subprocess
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from remote.probe import BUILD

ENGINES = ["postgresql"] if os.environ.get("NETCENTRAL_REAL_SERVERS") else ["sqlite"]
INDEXES = "CREATE INDEX forth ON edges (source, target); CREATE INDEX back ON edges (target);"
Rows = Iterable[Iterable[object]]


class SQLite:
    def __init__(self, path: Path) -> None:
        self.path, self.url = path, f"sqlite+{path}"

    def execute(self, script: str) -> None:
        with closing(sqlite3.connect(self.path)) as connection:
            connection.executescript("PRAGMA synchronous = OFF;" + script)


def literal(value: object) -> str:
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    return "NULL" if value is None else repr(value)


def table(name: str, columns: str, rows: Rows) -> str:
    values = ",".join(f"({','.join(map(literal, row))})" for row in rows)
    return f"CREATE TABLE {name} ({columns}); INSERT INTO {name} VALUES {values};"


def edges(rows: Rows, kind: str = "bigint") -> str:
    return table("edges", f"source {kind}, target {kind}", rows)


class Session:
    """Runs tests/addons/sql/session.c, which has the commands."""

    def __init__(self, url: str, **options: object) -> None:
        settings = [f"{key}={value}" for key, value in options.items()]
        command = [str(BUILD / "tests/addons/sql/session"), url, "directed=true", *settings]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True)

    def __enter__(self) -> "Session":
        self("open")
        return self

    def __exit__(self, *failure: object) -> None:
        self.process.communicate(timeout=120)
        assert self.process.returncode == 0

    def send(self, expected: str, words: tuple[object, ...]) -> str:
        assert self.process.stdin and self.process.stdout
        print(*words, file=self.process.stdin, flush=True)
        outcome, _, answer = str(self.process.stdout.readline()).strip().partition(" ")
        assert outcome == expected, answer
        return answer

    def __call__(self, *words: object) -> str:
        return self.send("ok", words)

    def error(self, *words: object) -> str:
        return self.send("error", words)

    def top(self, k: int, budget: int = 5000, new: bool = True) -> dict[str, int]:
        """A budget of 0 asks for the exact list."""
        if new:
            self("sampler")
        pairs = (pair.split("=") for pair in self("top", k, budget).split())
        return {name: int(degree) for name, degree in pairs}
