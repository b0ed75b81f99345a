"""Known answers that run from a file to the command's output."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from math import comb, isfinite, sqrt

import pytest


def degrees(netcentral, graph, *flags):
    rows = netcentral.json("top", graph, "-k", 10**6, *flags)["rows"]
    return {row["node"]: row["degree"] for row in rows}


def test_numbering_from_one_adds_no_node(netcentral, tmp_path):
    (tmp_path / "g.txt").write_text("1 2\n2 3\n")
    assert degrees(netcentral, "g.txt") == {"1": 1, "2": 2, "3": 1}


def test_huge_ids_take_no_room_and_are_printed_exactly(netcentral, tmp_path):
    a, b, c = map(str, (2**53 + 1, 2**63 + 1, 2**64 - 1))
    (tmp_path / "g.txt").write_text(f"{a} {b}\n{b} {c}\n")
    assert degrees(netcentral, "g.txt", "--memory", "16M") == {a: 1, b: 2, c: 1}
    assert netcentral("top", "g.txt", "-k", 1).stdout.splitlines()[1] == f"{b}\t2"


def test_a_mark_is_dropped_and_a_name_with_a_hash_is_whole(netcentral, tmp_path):
    (tmp_path / "g.txt").write_bytes(b"\xef\xbb\xbfC# F#\r\nF# a#b\r\n")
    assert degrees(netcentral, "g.txt") == {"C#": 1, "F#": 2, "a#b": 1}


@pytest.mark.parametrize("method", ["auto", "pagerank", "normalized", "standard", "poisson"])
def test_only_what_no_label_reaches_is_unclassified(netcentral, tmp_path, method):
    (tmp_path / "g.adjlist").write_text("0 1\n1 2\n2 3\n4 5\n6\n")
    (tmp_path / "known.txt").write_text("0 A\n3 B\n")
    flags = "--labels", "known.txt", "--method", method, "--scores"
    rows = netcentral.json("classify", "g.adjlist", *flags)["rows"]
    assert [row["class"] for row in rows] == [*"AABB", None, None, None]
    assert all(isfinite(row[key]) for row in rows for key in ("confidence", "score_A", "score_B"))


def tau(scores, levels):
    """Kendall's tau-b of scores with values that take few levels."""
    groups = defaultdict(list)
    for node, level in levels.items():
        groups[level].append(scores[node])
    lower, agreement = [], 0
    for level in sorted(groups):
        for score in groups[level]:
            agreement += bisect_left(lower, score) - (len(lower) - bisect_right(lower, score))
        lower = sorted(lower + groups[level])
    pairs = comb(len(lower), 2)
    tied_levels = sum(comb(len(group), 2) for group in groups.values())
    tied_scores = sum(bisect_right(lower, score) - 1 - i for i, score in enumerate(lower))
    return agreement / sqrt((pairs - tied_levels) * (pairs - tied_scores))


@pytest.mark.needs("zlib")
def test_on_enron_betweenness_follows_degree_as_in_the_thesis(netcentral, data):
    """Sampling noise lowers tau, so the error asked for cannot be much larger."""
    graph = data / "email-Enron.txt.gz"
    rows = netcentral.json("betweenness", graph, "-k", 10**6, "--error", 0.1)["rows"]
    scores = {row["node"]: row["score"] for row in rows}
    assert tau(scores, degrees(netcentral, graph)) == pytest.approx(0.808, abs=0.01)
