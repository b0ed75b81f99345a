"""netcentral project."""

import csv
import gzip
from collections import Counter, defaultdict
from itertools import combinations

import pytest

LOG = "user,item\nann,tea\nann,jam\nbob,tea\nbob,jam\nbob,rye\ncy,rye\nann,tea\n"


def edges(path):
    with open(path, newline="") as file:
        rows = list(csv.DictReader(file))
    return {tuple(sorted([row["Source"], row["Target"]])): float(row["Weight"]) for row in rows}


def test_both_sides_of_a_log(netcentral, tmp_path):
    (tmp_path / "log.csv").write_text(LOG)
    netcentral("project", "log.csv", "users.csv", "--header")
    assert edges(tmp_path / "users.csv") == {("ann", "bob"): 2, ("bob", "cy"): 1}
    netcentral("project", "log.csv", "items.csv", "--header", "--side", "right", "--min-weight", 2)
    assert edges(tmp_path / "items.csv") == {("jam", "tea"): 2}


def test_attributes_are_kept(netcentral, tmp_path):
    (tmp_path / "log.net").write_text(
        '*Vertices 3 2\n1 "Ann Lee"\n2 "Bob Roe"\n3 "tea"\n*Edges\n1 3\n2 3\n'
    )
    netcentral("project", "log.net", "users.graphml")
    written = (tmp_path / "users.graphml").read_text()
    assert "Ann Lee" in written and "Bob Roe" in written and "tea" not in written


def test_too_large_a_projection_leaves_no_file(netcentral, tmp_path):
    (tmp_path / "log.txt").write_text("".join(f"{user} 0\n" for user in range(50000)))
    done = netcentral("project", "log.txt", "users.ncg", "--memory", "200M", status=1)
    assert "about 1249975000 edges" in done.stderr and "--other-max-degree" in done.stderr
    assert not (tmp_path / "users.ncg").exists()


@pytest.mark.needs("zlib")
def test_movielens_users_against_a_count_by_pairs(netcentral, tmp_path, data):
    ratings = data / "movielens-small/ratings.csv.gz"
    netcentral("project", ratings, "users.csv", "--min-weight", 2, "--other-max-degree", 20)
    viewers = defaultdict(list)
    with gzip.open(ratings, "rt") as file:
        for row in csv.DictReader(file):
            viewers[row["movieId"]].append(row["userId"])
    groups = [sorted(users) for users in viewers.values() if len(users) <= 20]
    counts = Counter(pair for users in groups for pair in combinations(users, 2))
    assert edges(tmp_path / "users.csv") == {pair: n for pair, n in counts.items() if n >= 2}
