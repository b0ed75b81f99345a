"""The C and C++ examples give right answers. tests/install/run tries the other languages."""

import os
import subprocess
from pathlib import Path

import pytest

EXAMPLES = Path(os.environ.get("NETCENTRAL_BUILD", "build")).resolve() / "examples"


def run(name, *arguments, status=0):
    command = [EXAMPLES / name, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == status, done.stderr
    return done


def twitter_table(*arguments):
    """{(lists, look-ups): (two-stage, default)}"""
    rows = [line.split() for line in run("virtual_twitter", *arguments).stdout.splitlines()[4:]]
    return {(int(row[1]), int(row[2])): (float(row[3]), float(row[4])) for row in rows}


def test_top_degree_lists_names_and_degrees(tmp_path):
    (tmp_path / "g.txt").write_text("ann bo\nann cy\nann di\nbo cy\nbo ed\nann ed\n")
    assert run("top_degree", tmp_path / "g.txt").stdout.startswith("ann\t4\nbo\t3\n")
    assert run("top_degree", tmp_path / "g.txt", 3).stdout.endswith("\n3 requests\n")
    assert "absent.txt" in run("top_degree", tmp_path / "absent.txt", status=1).stderr


def test_own_graph_is_sampled_and_scanned_alike():
    lines = run("own_graph").stdout.splitlines()
    assert lines[6] == "exact, 200000 requests:"
    assert lines[1:4] == lines[7:10]


def test_twitter_2009_gives_the_known_figures(data):
    # One run deviates by about 3 points, so a mean of 40 by 0.5: the tolerance is four times that.
    table = twitter_table(data / "degree-histograms/TwitterWWW_degseq_out.dat", 40)
    found = {split: two_stage for split, (two_stage, _) in table.items()}
    assert found == pytest.approx({(700, 300): 100, (350, 150): 88, (150, 150): 78}, abs=2)


def test_twitter_needs_no_file():
    # The hundredth account is on 1.9% of the lists: 13 of 700, where the 300th is on 5.
    assert min(twitter_table()[700, 300]) >= 95


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 5\nx 2\n", "line 2: expected two whole numbers"),
        ("1 5\n2.5 2\n", "line 2: expected two whole numbers"),
        ("3 5\n1 2\n", "line 2: the followers must rise"),
        ("1 5\n90 1\n", "more accounts"),
        ("1 4e9\n2 4e9\n", "too many accounts"),
        ("# nothing\n", "more accounts"),
    ],
)
def test_twitter_refuses_a_bad_histogram(tmp_path, text, words):
    (tmp_path / "histogram").write_text(text)
    assert words in run("virtual_twitter", tmp_path / "histogram", status=1).stderr
