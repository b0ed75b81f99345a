"""Each command that takes a remote graph, against its answer for the same graph in a file."""

import json
from itertools import pairwise

import pytest
from remote.networks import Network, halves, skewed
from remote.services import Bluesky, GitHub, Mastodon, MediaWiki, OpenAlex

NETWORK = skewed(150, 1200)
START = max(NETWORK.nodes, key=lambda node: len(NETWORK.out[node]))
HALVES = halves()


@pytest.fixture(params=[Bluesky, Mastodon, GitHub, MediaWiki, OpenAlex])
def service(request):
    return request.param


def crawl(netcentral, server, command, budget, *flags):
    """The rows. The budget holds, the count is the server's, and a second run is free."""
    arguments = [command, server.graph, "--budget", budget, "--journal", "j", *flags]
    result = netcentral.json(*arguments)
    assert netcentral.json(*arguments) == result
    assert 0 < len(server.log) == result["summary"]["requests"] <= budget
    return result["rows"]


def test_estimate(netcentral, service):
    with service(NETWORK) as server:
        budget = {MediaWiki: 60, OpenAlex: 20}.get(service, 150)
        rows = crawl(netcentral, server, "estimate", budget)
    values = {row["quantity"]: row["value"] for row in rows}
    # Over 100 nodes of 150 are seen, and the degrees' standard deviation is about their mean.
    assert values["nodes"] == pytest.approx(len(NETWORK.nodes), rel=0.35)
    assert values["mean_degree"] == pytest.approx(len(NETWORK.arcs) / len(NETWORK.nodes), rel=0.35)


def with_hub(network, hub):
    return Network([*network.arcs, *((node, hub) for node in network.nodes)])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("page_size", [500, 20])
def test_estimate_gets_a_sample_from_a_small_budget_on_a_wiki(netcentral, page_size, seed):
    """With pages of 20, the hub's in-degree alone would cost more than the budget."""
    network = with_hub(skewed(1500, 6000), 9999)
    with MediaWiki(network) as wiki:
        wiki.page_size = page_size
        done = netcentral("estimate", wiki.graph, "--budget", 40, "--seed", seed, "--json")
    values = {row["quantity"]: row["value"] for row in json.loads(done.stdout)["rows"]}
    assert len(wiki.log) <= 40
    # Out-degrees deviate by about their mean, so 25 nodes give a standard error of 20%.
    assert values["mean_degree"] == pytest.approx(len(network.arcs) / len(network.nodes), rel=0.6)
    assert ("hubs cost too many requests" in done.stderr) == (page_size == 20)
    assert ("assortativity" in values) == (page_size == 500)


def test_walk(netcentral, service):
    with service(NETWORK) as server:
        rows = crawl(netcentral, server, "walk", 20, "--from", server.name(START), "--steps", 500)
    nodes = [server.ranked(row["node"]) for row in rows]
    assert len(nodes) >= 19
    assert all(to in (NETWORK.out[at] or [START]) for at, to in pairwise(nodes))


def test_pagerank(netcentral, service, tmp_path):
    exact = ["--directed", "--from", START, "--method", "exact"]
    rows = netcentral.json("pagerank", NETWORK.write(tmp_path / "g.txt"), *exact)["rows"]
    with service(NETWORK) as server:
        found = crawl(netcentral, server, "pagerank", 300, "--from", server.name(START), "-k", 5)
    assert {server.ranked(row["node"]) for row in found} == {int(row["node"]) for row in rows[:5]}


def test_global_pagerank(netcentral, service):
    hub = max(NETWORK.nodes, key=lambda node: len(NETWORK.into[node]))
    with service(NETWORK) as server:
        budget = 20 if service in (MediaWiki, OpenAlex) else 200
        rows = crawl(netcentral, server, "pagerank", budget, "-k", 3)
    assert hub in [server.ranked(row["node"]) for row in rows]


def test_suggest(netcentral, service):
    with service(HALVES) as server:
        budget = 20 if service in (MediaWiki, OpenAlex) else 200
        rows = crawl(netcentral, server, "suggest", budget, "-k", 2)
    assert {server.ranked(row["node"]) // 100 for row in rows} == {0, 1}


def test_classify(netcentral, service, tmp_path):
    with service(HALVES) as server:
        known = (f'"{server.name(node)}",half {node // 100}\n' for node in (2, 3, 102, 103))
        (tmp_path / "known.csv").write_text("node,class\n" + "".join(known))
        rows = crawl(netcentral, server, "classify", 200, "--labels", "known.csv")
    right = [row for row in rows if row["class"] == f"half {server.ranked(row['node']) // 100}"]
    assert len(right) >= 0.95 * len(HALVES.nodes)


@pytest.mark.parametrize("command", ["info", "betweenness"])
def test_a_command_that_needs_every_edge_sends_nothing(netcentral, command):
    with GitHub(NETWORK) as server:
        assert "cannot be enumerated" in netcentral(command, server.graph, status=1).stderr
    assert not server.log


@pytest.mark.parametrize("flags", [["--table", "t"], ["--format", "csv"], ["--undirected"]])
def test_a_flag_for_another_kind_of_graph_is_bad_usage(netcentral, flags):
    with GitHub(NETWORK) as server:
        assert "a web API" in netcentral("top", server.graph, *flags, status=2).stderr
    assert not server.log
