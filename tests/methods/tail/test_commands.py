"""The commands tail, plan and estimate."""

import json
import math
import random
from statistics import fmean, median

import pytest

TWITTER = "degree-histograms/TwitterWWW_degseq_out.dat"


def by(key, answer):
    return {row[key]: row for row in answer["rows"]}


@pytest.fixture
def enron(netcentral, data):
    netcentral("convert", data / "email-Enron.txt.gz", "enron.ncg")
    return "enron.ncg"


@pytest.mark.parametrize(
    "text",
    [
        "0\n1\n2\n4\n8\n",
        "8 4 2 1 0",
        "# degree count\n0 1\n1 1\n2 1\n4 1\n8 1\n",
        "count,degree\r\n1,8\r\n1,4\r\n1,2\r\n1,1\r\n0,99\r\n",
        "node\tdegree\na\t8\nb\t4\nc\t2\nd\t1\n",
        "[0, 1, 2, 4, 8e0]",
        '{"x": [{"degree": 99}, "]\\\\\\""], "rows": [{"degree": 8, "label": "}"},\n'
        '{"degree": 4}, {"count": 1, "degree": 2}, {"degree": 1}], "summary": {"nodes": null}}',
    ],
)
def test_hill_on_powers_of_two_in_each_layout(netcentral, text):
    answer = netcentral.json("tail", "--degrees", "-", "--order", 3, stdin=text.encode())
    assert by("estimator", answer)["hill"]["xi"] == pytest.approx(1.5 * math.log(2))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0\n0\n5\n5\n5\n", "too little data"),
        ("", "too little data"),
        ("7 1000\n", "constant"),
        ("1\n2\n-3\n", "line 3"),
        ("1\n2\nnan\n", "line 3"),
        ("1\n2\nmany\n", "line 3"),
        ("1 5\n2 0.5\n", "line 2"),
        ("source,target\n1,2\n2,3\n", "no list of degrees"),
        ('{"rows": [{"degree": 1},\n{"node": "a"}]}', "line 2"),
        ('{"rows": [{"degree": "3"}]}', "a number"),
        ('{"rows": [{"degree": 3', "ends here"),
        ('{"rows": [{"label": "a', "closing quote"),
        ("[1, 2] [3]", "nothing more"),
        ('{"x": ' + "[" * 100000, "ends here"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_degrees_are_named(netcentral, text, words):
    done = netcentral("tail", "--degrees", "-", stdin=text.encode(), status=1)
    assert words in done.stderr
    assert not done.stdout


@pytest.mark.parametrize(
    "line",
    [
        "tail",
        "tail graph.txt --degrees values.txt",
        "tail --degrees values.txt --budget 5",
        "plan",
        "plan --nodes 100 --xi 1 --scale 1 --method adaptive",
        "plan --nodes 100 --xi 1 --scale 1 -k 0",
    ],
)
def test_bad_usage(netcentral, line):
    netcentral(*line.split(), status=2)


def test_the_largest_degree_of_the_paper(netcentral):
    answer = netcentral.json("plan", "--ranks", "--nodes", 100000, "--scale", 3.7, "--xi", 0.4)
    assert round(answer["rows"][0]["degree"]) == 195


def test_twitter_has_a_heavy_tail_at_any_thread_count(netcentral, data):
    one, many = (
        netcentral("tail", "--degrees", data / TWITTER, "--json", "--threads", n) for n in (1, 8)
    )
    assert one.stdout == many.stdout
    summary = json.loads(one.stdout)["summary"]
    assert (summary["verdict"], summary["nodes"]) == ("heavy", 40103281)
    assert "and largest_predicted may be far too high" in one.stderr


@pytest.mark.parametrize(
    ("budget", "share", "found"), [(1000, 0.7, 100), (500, 0.7, 88), (300, 0.5, 78)]
)
def test_the_searches_of_twitter_are_predicted(netcentral, data, budget, share, found):
    plan = netcentral.json(
        "plan", "--degrees", data / TWITTER, "--budget", budget, "--share", share
    )
    assert plan["summary"]["correct"] == pytest.approx(found, abs=3)


def test_the_straight_extrapolation_is_the_papers(netcentral, data):
    """Formulas (8) to (10) of the two-stage paper, term by term."""
    lines = (data / TWITTER).read_text().splitlines()
    top = sorted((float(line.split()[0]) for line in lines), reverse=True)[:20]
    xi = sum(math.log(degree / top[-1]) for degree in top) / 19
    degrees = top + [top[-1] * (20 / (j - 1)) ** xi for j in range(21, 301)]

    def chance(rank, hits):
        mean = 700 * degrees[rank - 1] / 40103281
        return math.exp(hits * math.log(mean) - mean - math.lgamma(hits + 1))

    found = sum(
        chance(300, last) * (1 - sum(chance(j, hits) for hits in range(max(last, 1) + 1)))
        for j in range(1, 101)
        for last in range(60)
    )
    assert round(found, 1) == 90.8
    flags = ["--degrees", "-", "--nodes", 40103281, "--extrapolation", "straight"]
    text = "\n".join(map(str, top)).encode()
    ranks = netcentral.json("plan", *flags, "--ranks", "-k", 300, stdin=text)["rows"]
    assert [row["degree"] for row in ranks] == pytest.approx(degrees)
    flags += ["--budget", 1000, "--share", 0.7, "--formula", "proxy"]
    plan = netcentral.json("plan", *flags, stdin=text)
    assert round(plan["summary"]["correct"], 1) == 90.8
    assert plan["summary"]["correct"] == pytest.approx(found, abs=0.01)  # rank 300 is interpolated
    done = netcentral("plan", *flags, "--mean-degree", 30, stdin=text, status=2)
    assert "--mean-degree" in done.stderr


def recall(netcentral, graph, *flags):
    least = netcentral.json("top", graph, "-k", 100)["rows"][-1]["degree"]
    runs = (netcentral.json("top", graph, *flags, "--seed", seed)["rows"] for seed in range(11, 16))
    return fmean(sum(row["degree"] >= least for row in rows) / 100 for rows in runs)


@pytest.mark.needs("zlib")
def test_the_advised_command_finds_what_was_planned(netcentral, enron):
    for method in "auto", "two-stage":
        done = netcentral("plan", enron, "--recall", 0.9, "--method", method)
        command, *flags = done.stderr.split("`")[1].split()
        assert command == "top"
        assert recall(netcentral, enron, *flags) == pytest.approx(0.9, abs=0.1)


@pytest.mark.needs("zlib")
def test_a_saved_search_is_a_pilot(netcentral, enron):
    for file in "top.json", "top.csv":
        netcentral("top", enron, "-k", 100, "--budget", 500, "-o", file)
    assert "--nodes" in netcentral("plan", "--pilot", "top.csv", status=2).stderr
    size = ["--budget", 1000, "--share", 0.7, "--method", "two-stage"]
    found = recall(netcentral, enron, "-k", 100, *size)
    planned = netcentral.json("plan", "--pilot", "top.json", *size)["summary"]["recall"]
    assert planned == pytest.approx(found, abs=0.1)
    assert "taken to be" in netcentral("plan", "--pilot", "top.csv", "--nodes", 36692).stderr


@pytest.mark.needs("zlib")
def test_mean_degree_from_a_twentieth(netcentral, enron):
    runs = [netcentral.json("estimate", enron, "--budget", 1834, "--seed", s) for s in range(9)]
    assert all(run["summary"]["requests"] <= 1834 for run in runs)
    means = [by("quantity", run)["mean_degree"]["value"] for run in runs]
    assert median(abs(mean / (367662 / 36692) - 1) for mean in means) < 0.05


def test_each_side_of_a_bipartite_graph_has_its_own_degrees(netcentral, tmp_path):
    draw = random.Random(1)
    pairs = {(user, int(draw.paretovariate(0.3)) % 900) for user in range(3000) for _ in range(6)}
    (tmp_path / "likes.txt").write_text("".join(f"{user} {item}\n" for user, item in pairs))
    graph, items = ["likes.txt", "--bipartite"], len({item for _, item in pairs})

    exact = netcentral.json("tail", *graph)["summary"]
    assert exact["nodes"] == items
    sampled = netcentral.json("tail", *graph, "--budget", 800)["summary"]
    assert sampled["largest"] == exact["largest"]
    assert sampled["nodes"] == pytest.approx(items, rel=0.2)
    assert netcentral.json("plan", *graph, "--exact", "--degree", "out")["summary"]["largest"] == 6

    rows = by("quantity", netcentral.json("estimate", *graph, "--budget", 800))
    assert rows["nodes"]["value"] == 3000 + items
    assert rows["edges"]["value"] == pytest.approx(len(pairs), rel=0.1)

    size = ["-k", 100, "--budget", 400, "--method", "two-stage", "--share", 0.6]
    netcentral("convert", *graph, "likes.ncg")
    planned = netcentral.json("plan", "likes.ncg", *size)["summary"]["recall"]
    assert planned == pytest.approx(recall(netcentral, "likes.ncg", *size), abs=0.1)


def test_the_columns_of_degrees_and_counts_can_be_named(netcentral, tmp_path):
    (tmp_path / "table.csv").write_text(
        "a,b,c\n" + "".join(f"0,{1000 // d**2},{d}\n" for d in range(1, 31))
    )
    tail = ["tail", "--degrees", "table.csv", "--order", 10, "--count-column", "b"]
    assert netcentral.json(*tail, "--degree-column", "c")["summary"]["largest"] == 30
