import json

import pytest


def star_edges(sizes):
    return "".join(f"{hub} {hub}.{i}\n" for hub, size in sizes.items() for i in range(size))


@pytest.fixture(autouse=True)
def graphs(tmp_path):
    (tmp_path / "may.txt").write_text(star_edges({"ann": 90, "=bob": 70, "cy": 50, "di": 9}))
    (tmp_path / "june.txt").write_text(star_edges({"=bob": 99, "ann": 80, "di": 60}))


@pytest.mark.needs("zlib")
def test_enron(netcentral, data):
    out = netcentral.json("top", data / "email-Enron.txt.gz", "-k", 5)
    assert [row["degree"] for row in out["rows"]] == [1383, 1367, 1261, 1245, 1244]
    assert out["rows"][0]["node"] == "5038" and out["summary"]["method"] == "exact"


def test_a_budget_samples_and_says_how_well(netcentral):
    out = netcentral.json("top", "may.txt", "-k", 2, "--budget", 40)
    summary = out["summary"]
    assert [row["node"] for row in out["rows"]] == ["ann", "=bob"]
    assert (summary["method"], summary["requests"], summary["stop"]) == ("adaptive", 40, "budget")
    assert summary["recall_low"] <= summary["recall_estimate"] <= summary["recall_high"]


def test_out_degrees_can_be_sampled(netcentral):
    out = netcentral.json(
        "top", "may.txt", "--directed", "--degree", "out", "-k", 1, "--budget", 40
    )
    assert [(row["node"], row["degree"]) for row in out["rows"]] == [("ann", 90)]


def test_sampling_reads_a_file_with_its_in_lists(netcentral):
    netcentral("generate", "cm", "g.txt", "--nodes", 20000, "--directed")
    top = ["top", "g.txt", "--directed", "-k", 50, "--budget", 300]
    assert netcentral.json(*top) == netcentral.json(*top, "--in-lists")
    assert netcentral.json(*top) != netcentral.json(*top, "--no-in-lists")


@pytest.mark.parametrize("budget", [[], ["--budget", 60]])
@pytest.mark.parametrize("earlier", ["may.csv", "may.json"])
def test_tracking(netcentral, budget, earlier):
    netcentral("top", "may.txt", "-k", 3, "-o", earlier)
    command = ["top", "june.txt", "-k", 3, "--since", earlier, *budget]
    listed, changes = netcentral.json(*command), netcentral.json(*command, "--changes")
    assert [row["degree"] for row in listed["rows"]] == [99, 80, 60]
    assert [tuple(row.values()) for row in changes["rows"]] == [
        ("=bob", "rose", 1, 2),
        ("ann", "fell", 2, 1),
        ("di", "entered", 3, None),
        ("cy", "left", None, 3),
    ]
    assert listed["summary"] == changes["summary"]
    assert [listed["summary"][key] for key in ("entered", "left", "moved")] == [1, 1, 2]


@pytest.mark.parametrize("saved", ["june.csv", "june.json"])
def test_a_list_of_changes_serves_as_the_next_earlier_list(netcentral, saved):
    netcentral("top", "may.txt", "-k", 3, "-o", "may.csv")
    netcentral("top", "june.txt", "-k", 3, "--since", "may.csv", "--changes", "-o", saved)
    rows = netcentral.json("top", "june.txt", "-k", 3, "--since", saved, "--changes")["rows"]
    assert [row["change"] for row in rows] == ["stayed"] * 3


@pytest.mark.parametrize("flags", [[], ["--bipartite"]])
def test_any_name_comes_back_from_json(netcentral, tmp_path, flags):
    names = ['say "hi"', "back\\slash", "tab\there", "é€\U0001f600", "x" * 300, "007"]
    cells = ['"' + name.replace('"', '""') + '"' for name in names]
    lines = (f"{a},{b}\n" for a in cells for b in cells)
    (tmp_path / "odd.csv").write_text("source,target\n" + "".join(lines), encoding="utf-8")
    own = netcentral("top", "odd.csv", *flags, "--json").stdout
    for text in own, json.dumps(json.loads(own), indent=1):  # the second has \u escapes
        again = netcentral.json("top", "odd.csv", *flags, "--since", "-", stdin=text.encode())
        assert {row["node"] for row in again["rows"]} == set(names)
        assert [again["summary"][key] for key in ("entered", "left", "moved")] == [0, 0, 0]


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["-k", 0], "at least 1"), (["--changes"], "--since"), (["--rule", 1], "--method walk")],
)
def test_bad_usage(netcentral, flags, words):
    assert words in netcentral("top", "may.txt", *flags, status=2).stderr
