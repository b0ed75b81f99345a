"""netcentral community."""

import sqlite3
from itertools import combinations

import pytest

# A group of five and one of three, joined by the edge from e to x.
EDGES = [*combinations("abcde", 2), ("e", "x"), *combinations("xyz", 2)]


@pytest.fixture(autouse=True)
def graph(tmp_path):
    (tmp_path / "g.txt").write_text("".join(f"{u} {v}\n" for u, v in EDGES))


def members(answer):
    return "".join(sorted(row["node"] for row in answer["rows"]))


def test_each_group_is_found(netcentral):
    for seeds, group in ("a", "abcde"), ("yz", "xyz"):
        answer = netcentral.json("community", "g.txt", *(f"--from={seed}" for seed in seeds))
        assert members(answer) == group and list(answer["rows"][0]) == ["node", "score"]
        assert answer["summary"]["conductance"] == pytest.approx(1 / 7)


def test_budgets_too_small_for_a_community(netcentral):
    for budget, conductance in (0, None), (1, 1):
        answer = netcentral.json("community", "g.txt", "--from", "a", "--budget", budget)
        summary = answer["summary"]
        assert members(answer) == "a" and summary["conductance"] == conductance
        assert (summary["stop"], summary["requests"]) == ("budget", budget)


def test_bad_usage(netcentral):
    assert "--from" in netcentral("community", "g.txt", status=2).stderr
    assert "nobody" in netcentral("community", "g.txt", "--from", "nobody", status=1).stderr
    two = "--from", "a", "--from", "b"
    assert "--max-size" in netcentral("community", "g.txt", *two, "--max-size", 1, status=2).stderr


@pytest.mark.needs("sqlite")
def test_a_database_tells_its_volume_unless_there_is_a_budget(netcentral, tmp_path):
    with sqlite3.connect(tmp_path / "g.db") as database:
        database.execute("create table edges (source, target)")
        database.executemany("insert into edges values (?, ?)", EDGES)
    database.close()
    start = "community", "sqlite+g.db", "--undirected", "--from", "a"
    for more, certain, volume in ((), True, 7), (("--budget", 5), False, 21):
        answer = netcentral.json(*start, *more)
        assert members(answer) == "abcde" and answer["summary"]["certain"] is certain
        assert answer["summary"]["conductance"] == pytest.approx(1 / volume)
