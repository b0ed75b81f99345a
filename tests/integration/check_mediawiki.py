"""The mediawiki profile against a real MediaWiki. Run by tests/integration/run."""

import json
import re
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest
from remote.networks import skewed
from remote.probe import Probe
from remote.real_servers import mediawiki

NETWORK = skewed(560, 3000)
HUB, ODD = "Hub", "C++ & é"


@pytest.fixture(scope="module")
def wiki():
    """The hub's lists in both directions take more than one page of 500."""
    pages = {
        f"P{node}": " ".join(f"[[P{target}]]" for target in targets) + f" [[{HUB}]]"
        for node, targets in NETWORK.out.items()
    }
    pages[HUB] = " ".join(f"[[P{node}]]" for node in NETWORK.nodes)
    pages[ODD] = "[[Alias]] [[Nowhere]]"
    pages["Alias"] = "#REDIRECT [[P1]]"
    with mediawiki(pages) as server:
        yield server


def most_linked(wiki, count):
    query = f"action=query&format=json&list=querypage&qppage=Mostlinked&qplimit={count}"
    with build_opener(ProxyHandler({})).open(f"{wiki.api}?{query}") as reply:
        rows = json.load(reply)["query"]["querypage"]["results"]
    return {row["title"]: int(row["value"]) for row in rows}


def test_top_is_the_wikis_own_list(netcentral, wiki):
    expected, before = most_linked(wiki, 100), wiki.requests()
    arguments = ["top", f"mediawiki+{wiki.api}", "-k", 20, "--budget", 150, "--journal", "j"]
    result = netcentral.json(*arguments)
    assert [row["degree"] for row in result["rows"]] == list(expected.values())[:20]
    assert all(expected[row["node"]] == row["degree"] for row in result["rows"])
    assert netcentral.json(*arguments) == result
    assert wiki.requests() - before == result["summary"]["requests"] <= 150


def test_lists_across_pages_and_batches(wiki):
    ask, some = Probe(f"mediawiki+{wiki.api}"), NETWORK.nodes[:60]
    expected = [{f"P{node}" for node in NETWORK.nodes}]
    expected += [{HUB, *(f"P{target}" for target in NETWORK.out[node])} for node in some]
    assert list(map(set, ask("out", HUB, *(f"P{node}" for node in some)))) == expected
    assert set(ask("in", HUB)[0]) == expected[0]


def test_odd_titles(wiki):
    ask = Probe(f"mediawiki+{wiki.api}")
    titles = ["c++_&_é", "Alias", "Typo", "Bad[title]"]
    assert ask("out", *titles) == [["Alias", "Nowhere"], ["P1"], "gone", "gone"]
    assert ask("in-degree", "Nowhere", ODD, "Typo") == [1, 0, "gone"]


@pytest.mark.parametrize(
    "command",
    [
        ["estimate"],
        ["walk", "--from", HUB],
        ["pagerank", "--from", "P1", "-k", 2],
        ["suggest", "-k", 1],
        ["classify", "--labels", "known.csv"],
    ],
    ids=lambda command: command[0],
)
def test_the_other_commands_keep_to_the_budget(netcentral, wiki, tmp_path, command):
    (tmp_path / "known.csv").write_text("node,class\nP1,a\nP2,b\n")
    before = wiki.requests()
    result = netcentral.json(*command, f"mediawiki+{wiki.api}", "--budget", 40)
    assert wiki.requests() - before == result["summary"]["requests"] <= 40
    if command[0] == "estimate":
        assert "mean_degree" in [row["quantity"] for row in result["rows"]]
    else:
        assert HUB in [row["node"] for row in result["rows"]]


def test_redirects_are_drawn(wiki):
    """Pages of 500 from about 560 miss a given one with a chance of about 0.11 each."""
    drawn = set(Probe(f"mediawiki+{wiki.api}")("draw", 4000)[0])
    assert "Alias" in drawn
    assert "Nowhere" not in drawn


def test_a_wrong_path_makes_no_page_gone(wiki):
    assert "HTTP 404" in Probe(f"mediawiki+{wiki.api.replace('api.php', 'w/api.php')}").error(
        "in", HUB
    )


def test_the_wiki_is_as_random_as_the_seed_says(netcentral, wiki):
    """So no test here depends on luck."""
    estimate = ["estimate", f"mediawiki+{wiki.api}", "--budget", 40, "--seed"]
    first, again, other = (netcentral.json(*estimate, seed)["rows"] for seed in (1, 1, 2))
    assert first == again != other


def test_a_lagged_server_is_waited_for(netcentral, wiki):
    """A wiki without replicas reports a lag of -1, and answers 200 with Retry-After: 5."""
    profile = Path(__file__).parents[2] / "addons/http/profiles/mediawiki.json"
    (netcentral.folder / "p.json").write_text(profile.read_text().replace("lag=5", "lag=-2"))
    error = netcentral("top", f"p.json+{wiki.api}", "--max-wait", 1, status=1).stderr
    assert re.search("asks for a wait: [1-5] s", error)  # what is left of it


def test_the_wrong_script_is_explained(netcentral, wiki):
    graph = f"mediawiki+{wiki.api.replace('api.php', 'index.php')}"
    assert "api.php" in netcentral("top", graph, "--retries", 0, status=1).stderr
