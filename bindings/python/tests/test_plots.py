"""What the plots draw, and the command that draws them from JSON."""

import json
import os
from pathlib import Path

import netcentral as nc
import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot
from netcentral._plot_command import main

PARETO = (1 - np.arange(5000) / 5000) ** -0.5


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def ticks(axis):
    return [label.get_text() for label in axis.get_ticklabels()]


def test_the_fit_lies_on_a_pure_power_law():
    fit = nc.tail(PARETO, order=500)
    for line in nc.plot.degree_tail(PARETO, fit).lines:
        degrees, shares = line.get_data()
        assert shares == pytest.approx(degrees**-2, rel=0.1)
    orders, xi = nc.plot.hill(PARETO, fit).lines[0].get_data()
    assert xi[orders > 200] == pytest.approx(0.5, abs=0.01)


def test_recall(skewed):
    plan, search = nc.plan(skewed, 20, method="two-stage"), nc.top_degree(skewed, 20, budget=200)
    line, point, *_ = nc.plot.recall(plan, [search]).lines
    assert np.array_equal(line.get_xydata(), np.column_stack([plan.budget, plan.recall]))
    assert point.get_xydata().tolist() == [[200, search.recall_estimate]]


def test_names_stay_text():
    ax = nc.plot.top(nc.top_degree([("$\\x{$", "b"), ("$\\x{$", "c" * 99)]), 3)
    assert [bar.get_width() for bar in ax.patches] == [2, 1, 1]
    assert ticks(ax.yaxis) == ["\\$\\x{\\$", "b", "c" * 31 + "…"]
    ax.figure.savefig("names.png")


def test_confusion():
    cells = nc.Result(
        {"truth": ["10", "10", "9"], "predicted": ["10", None, "10"], "count": [3, 1, 4]}
    )
    ax = nc.plot.confusion(cells)
    assert ticks(ax.xaxis) == ["9", "10", "(none)"]
    assert ax.images[0].get_array().tolist() == [[0, 1, 0], [0, 0.75, 0.25]]
    assert ax.get_title() == "Accuracy 37.5%"


def test_reliability(capsys):
    rows = [("g", "x", 1), ("a", "x", 0.95), ("b", "y", 0.91), ("c", "y", 0.55), ("d", None, None)]
    result = nc.Result(
        dict(zip(("node", "class", "probability"), zip(*rows, strict=True), strict=True))
    )
    truth = {"g": "x", "a": "x", "b": "x", "c": "y", "d": "y"}
    ax = nc.plot.reliability(result, truth)
    assert ax.lines[0].get_xydata() == pytest.approx(np.array([[0.55, 1], [0.93, 0.5]]))
    assert [text.get_text() for text in ax.texts] == ["1", "2"]
    assert ax.get_title() == "Reliability: ECE 0.437 on 3 nodes"  # (0.45 + 2 * 0.43) / 3
    assert nc.plot.reliability(result, truth, {"c": "y"}).texts[0].get_text() == "3"

    listed = [dict(zip(result.columns, row, strict=True)) for row in rows]
    Path("in.json").write_text(json.dumps({"rows": listed, "summary": {}}))
    Path("truth.csv").write_text("node,class\n" + "".join(f"{v},{c}\n" for v, c in truth.items()))
    assert main(["in.json", "--truth", "truth.csv", "-o", "out.svg"]) == 0
    assert "ECE 0.437 on 3 nodes" in Path("out.svg").read_text()
    assert main(["in.json", "-o", "out.svg"]) == 1 and "--truth" in capsys.readouterr().err
    assert main(["in.json", "--truth", "truth.csv", "-o", "truth.csv"]) == 1
    assert "would overwrite" in capsys.readouterr().err


def test_vulnerability(club):
    curves = {
        job.__name__: nc.vulnerability(club, job(club)) for job in (nc.pagerank, nc.betweenness)
    }
    _, ax = pyplot.subplots()
    assert nc.plot.vulnerability(curves, ax=ax) is ax
    assert ax.get_legend_handles_labels()[1] == list(curves)
    assert np.array_equal(ax.lines[1].get_ydata(), curves["betweenness"].largest_component)
    with pytest.raises(nc.ArgumentError, match="needs the columns"):
        nc.plot.vulnerability(nc.pagerank(club))


@pytest.mark.filterwarnings("default::netcentral.Notice")
def test_the_command_draws_the_tools_json(skewed, club, command):
    skewed.save("net.ncg")
    nx.write_graphml(club, "club.graphml")
    Path("labels.csv").write_text("node,class\nm0,Mr. Hi\nm33,Officer\n")
    for line in [
        "top net.ncg -k 1e9 -o degrees.json",
        "top net.ncg --budget 200 -o search.json",
        "tail net.ncg -o fit.json",
        "plan net.ncg -k 10 -o plan.json",
        "betweenness club.graphml --edges -o edges.json",
        "pagerank club.graphml -o a.csv",
        "vulnerability club.graphml --ranking a.csv -o curve.json",
        "classify club.graphml --labels labels.csv --truth-attribute club --confusion cells.json",
    ]:
        command("netcentral", *line.split())
    Path("histogram.txt").write_text("".join(f"{d} {10**6 // d**3}\n" for d in range(1, 99)))
    for line, title in [
        ("search.json -k 5", "Top 5 by degree"),
        ("edges.json --title $x$", "$x$"),
        ("degrees.json fit.json", "Degree tail (verdict: "),
        ("histogram.txt --kind hill", "Hill plot"),
        ("plan.json search.json", "Recall against budget"),
        ("curve.json --distance", "mean inverse distance"),
        ("cells.json", "Accuracy 9"),
    ]:
        assert main([*line.split(), "-o", "picture.svg"]) == 0
        assert f"<!-- {title}" in Path("picture.svg").read_text()


@pytest.mark.parametrize(
    ("contents", "words", "message"),
    [
        ("node,score", "in.json -o out.png", "in.json is not the JSON"),
        ("[1]", "in.json -o out.png", "in.json is not the JSON"),
        ("", "absent.json -o out.png", "absent.json"),
        ('{"rows": [], "summary": {}}', "in.json -o out.png", "no rows"),
        (
            '{"rows": [{"estimator": "hill"}], "summary": {}}',
            "in.json -o out.png",
            "all the degrees",
        ),
        ('{"rows": [{"node": "a", "score": 1}], "summary": {}}', "in.json -o out.doc", "doc"),
        (
            '{"rows": [{"node": "a", "score": 1}], "summary": {}}',
            "in.json -o no/out.png",
            "cannot write",
        ),
    ],
)
def test_the_command_refuses(capsys, contents, words, message):
    Path("in.json").write_text(contents)
    assert main(words.split()) == 1
    assert message in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["in.json"]


def test_the_picture_replaces_no_input_and_is_synced(capsys, monkeypatch):
    text = '{"rows": [{"node": "a", "score": 1}], "summary": {}}'
    Path("in.json").write_text(text)
    Path("link.svg").symlink_to("in.json")
    assert main(["in.json", "-o", "link.svg"]) == 1
    assert "would overwrite" in capsys.readouterr().err and Path("in.json").read_text() == text
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(os.fstat(descriptor).st_ino))
    assert main(["in.json", "-o", "out.svg"]) == 0
    assert synced == [Path("out.svg").stat().st_ino, Path().stat().st_ino]
