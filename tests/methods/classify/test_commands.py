"""`classify` and `suggest` as a user runs them."""

import gzip
import random

import pytest


@pytest.fixture
def path(tmp_path):
    """A path with labelled ends, and an edge that no label can reach."""
    (tmp_path / "g.txt").write_text("a b\nb c\nc d\nx y\n")
    (tmp_path / "known.csv").write_text("node,class\na,left\nd,right wing\n")
    (tmp_path / "truth.tsv").write_text(
        "a\tleft\nb\tleft\nc\tleft\nd\tright wing\nx\tleft\nz\tleft\n"
    )
    return ("g.txt", "--labels", "known.csv")


def classes(answer):
    return {row["node"]: row["class"] for row in answer["rows"]}


@pytest.mark.parametrize(
    "flags", ["", "--method poisson", "--method standard --mu 2", "--sigma 0.3 --alpha 0.5"]
)
def test_classes_and_summary(netcentral, path, flags):
    answer = netcentral.json("classify", *path, *flags.split())
    assert list(classes(answer).values()) == ["left"] * 2 + ["right wing"] * 2 + [None] * 2
    assert {"method", "alpha", "sigma", "residual"} <= set(answer["summary"])


def test_scores_are_columns(netcentral, tmp_path):
    (tmp_path / "g.txt").write_text("a b\n")
    (tmp_path / "known.txt").write_text("a X\n")
    flags = "--labels known.txt --sigma 0 --alpha 0.5 --scores"
    rows = netcentral.json("classify", "g.txt", *flags.split())["rows"]
    assert [row["score_X"] for row in rows] == pytest.approx([2 / 3, 1 / 3])


def test_truth_gives_the_evaluation(netcentral, path, tmp_path):
    flags = ("--truth", "truth.tsv", "--confusion", "cells.csv", "--report", "report.csv")
    summary = netcentral.json("classify", *path, *flags)["summary"]
    assert summary["accuracy"] == pytest.approx(1 / 3)
    assert summary["modularity"] == pytest.approx(2 * (1 / 4 - (3 / 8) ** 2))
    assert "left,right wing,1" in (tmp_path / "cells.csv").read_text()
    assert "precision" in (tmp_path / "report.csv").read_text()
    assert "taken for" in netcentral("classify", *path, "--truth", "truth.tsv").stderr


def test_blocks_read_back_as_labels(netcentral, path):
    first = netcentral.json("classify", *path, "--blocks", "blocks.txt")
    again = netcentral.json("classify", "g.txt", "--labels", "blocks.txt")
    assert classes(again) == classes(first)
    assert again["summary"]["labels"] == 4


@pytest.mark.parametrize("priors", ["left=3,right wing=1", "sizes.csv", "truth"])
def test_priors_move_the_border(netcentral, path, tmp_path, priors):
    (tmp_path / "sizes.csv").write_text('class,share\r\nleft, 0.75\r\n"right wing",0.25\r\n')
    answer = netcentral.json("classify", *path, "--truth", "truth.tsv", "--priors", priors)
    assert classes(answer)["c"] == "left"


def test_a_budget_reads_part(netcentral, path):
    answer = netcentral.json("classify", *path, "--budget", 1)
    assert answer["summary"]["requests"] == 1
    assert answer["summary"]["stop"] == "budget"
    assert classes(answer) == {"a": "left", "d": "right wing", "b": "left"}


def test_not_converged_still_writes_rows(netcentral, path):
    flags = ("--sigma", 0, "--alpha", 0.9, "--max-iterations", 1)
    assert len(netcentral.json("classify", *path, *flags, status=3)["rows"]) == 6
    assert "above the --tolerance" in netcentral("classify", *path, *flags, status=3).stderr


@pytest.mark.parametrize(
    ("labels", "flags", "status", "words"),
    [
        ("a A\nq B\n", "", 1, "line 2"),
        ("a A\nb B\na B\n", "", 1, "line 3"),
        ("", "", 1, "no labels"),
        ("a A\n", "--alpha 1.5", 2, "--alpha"),
        ("a A\n", "--priors A", 2, "--priors"),
        ("a A\nd B\n", "--priors A=1", 1, '"B" has labels but no prior'),
        ("a A\n", "--report r.csv", 2, "needs --truth"),
    ],
)
def test_refusals(netcentral, path, tmp_path, labels, flags, status, words):
    (tmp_path / "bad.txt").write_text(labels)
    done = netcentral("classify", "g.txt", "--labels", "bad.txt", *flags.split(), status=status)
    assert words in done.stderr
    assert not done.stdout


def test_suggest_turns_to_what_no_label_reaches(netcentral, path):
    assert netcentral.json("suggest", "g.txt", "-k", 1)["rows"][0]["node"] in "bc"
    assert netcentral.json("suggest", *path, "-k", 1)["rows"][0]["node"] in "xy"


def test_cora_in_memory_and_mapped(netcentral, data, tmp_path):
    edges, truth = data / "cora/edges.tsv", data / "cora/labels.tsv"
    lines = [line for line in truth.read_text().splitlines() if line[0].isdigit()]
    (tmp_path / "known.tsv").write_text("\n".join(lines[::20]))
    netcentral("convert", edges, "cora.ncg")
    flags = ("--labels", "known.tsv", "--truth", truth)
    auto = netcentral.json("classify", edges, *flags)
    assert netcentral.json("classify", "cora.ncg", *flags)["rows"] == auto["rows"]
    short = netcentral.json("classify", edges, *flags, "--sigma", 0, "--alpha", 0.5)
    assert auto["summary"]["accuracy"] > short["summary"]["accuracy"] > 0.6


def test_a_bvgraph_is_swept_to_the_same_answer(netcentral, tmp_path):
    netcentral("generate", "sbm", "g.ncg", "--nodes", 600, "--mixing", 0.1, "--labels", "truth.tsv")
    netcentral("convert", "g.ncg", "g.graph")
    (tmp_path / "known.txt").write_text("0 0\n1 0\n598 1\n599 1\n")
    flags = ("--labels", "known.txt", "--truth", "truth.tsv")
    swept = netcentral.json("classify", "g.graph", *flags)
    assert swept == netcentral.json("classify", "g.ncg", *flags)
    assert swept["summary"]["accuracy"] > 0.9


def test_a_log_is_classified_on_both_sides(netcentral, tmp_path):
    (tmp_path / "log.txt").write_text(
        "ann up\nann cars\nbo cars\ncy jaws\ncy saw\ndi saw\nbo saw\nbo up\n"
    )
    (tmp_path / "known.txt").write_text("up family\njaws horror\n")
    answer = netcentral.json("classify", "log.txt", "--bipartite", "--labels", "known.txt")
    family = {node for node, name in classes(answer).items() if name == "family"}
    assert family == {"ann", "bo", "up", "cars"}


@pytest.mark.needs("zlib")
def test_digits_from_their_features(netcentral, data, tmp_path):
    """Five labels for each digit give 95% on average. One would vary too much for a test."""
    netcentral("knn", data / "usps/usps.csv.gz", "usps.ncg", "--class-column", 1)
    with gzip.open(data / "usps/usps.csv.gz", "rt") as rows:
        digits = [row.partition(",")[0] for row in rows]
    draws, known = random.Random(1), ""
    for digit in sorted(set(digits)):
        members = [node for node, name in enumerate(digits) if name == digit]
        known += "".join(f"{node} {digit}\n" for node in draws.sample(members, 5))
    (tmp_path / "known.txt").write_text(known)
    flags = ("--labels", "known.txt", "--truth-attribute", "class", "--tolerance", 1e-5)
    assert netcentral.json("classify", "usps.ncg", *flags)["summary"]["accuracy"] > 0.9
