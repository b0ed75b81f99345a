"""Each built-in profile against its mock, and each command on a remote graph."""

import random
import threading
import time
from collections import Counter

import pytest
from remote.networks import Network, read_snap, skewed
from remote.probe import Probe
from remote.server import Reply
from remote.services import SERVICES, Bluesky, GitHub, GitHubStars, Mastodon, MediaWiki, OpenAlex

NETWORK = skewed(900, 9000)
BY_IN_DEGREE = sorted(NETWORK.nodes, key=lambda node: -len(NETWORK.into[node]))
BY_OUT_DEGREE = sorted(NETWORK.nodes, key=lambda node: -len(NETWORK.out[node]))
SOME = list(dict.fromkeys(BY_IN_DEGREE[:2] + BY_OUT_DEGREE[:2] + NETWORK.nodes[:110]))


@pytest.mark.parametrize("service", [Bluesky, Mastodon, GitHub, MediaWiki, OpenAlex])
def test_lists_and_degrees_are_exact(service):
    with service(NETWORK) as server:
        ask, names = Probe(server.graph), [server.name(node) for node in SOME]
        for question, lists in (("out", NETWORK.out), ("in", NETWORK.into)):
            server.forget()
            assert ask(question, *names) == [[server.name(n) for n in lists[v]] for v in SOME]
            assert server.repeats() == 0
            assert server.connections <= 8
            assert ask(f"{question}-degree", *names) == [len(lists[node]) for node in SOME]


@pytest.mark.parametrize("service", [Bluesky, Mastodon, OpenAlex])
def test_degrees_are_batched(service):
    with service(NETWORK) as server:
        Probe(server.graph)("in-degree", *map(server.name, NETWORK.nodes[:200]))
    assert len(server.log) == 200 // service.degrees_per_request


def test_short_lists_are_counted_together():
    with MediaWiki(NETWORK) as wiki:
        degrees = Probe(wiki.graph)("in-degree", *map(wiki.name, NETWORK.nodes))
    assert degrees == [len(NETWORK.into[node]) for node in NETWORK.nodes]
    assert len(wiki.log) < len(NETWORK.nodes) / 10


def test_a_short_budget_counts_the_first_long_lists_to_their_end(netcentral):
    """Each of 40 hubs takes 10 pages, so a page of each in turn would count none."""
    hubs = Network((source, hub) for source in range(100, 200) for hub in range(40))
    with MediaWiki(hubs) as wiki:
        wiki.page_size = 10
        start = ["--no-random", "--from", wiki.name(100), "--method", "two-stage", "--share", 0.1]
        rows = netcentral.json("top", wiki.graph, "-k", 40, "--budget", 100, *start)["rows"]
    assert [row["degree"] for row in rows[:5]] == [100] * 5


@pytest.mark.parametrize("service", [Bluesky, Mastodon, GitHub, OpenAlex])
def test_a_dead_node_is_gone_and_not_of_degree_zero(service):
    with service(NETWORK) as server:
        server.dead = {1}
        ask, names = Probe(server.graph), [server.name(node) for node in (1, 2, 5000)]
        assert ask("in-degree", *names) == ["gone", len(NETWORK.into[2]), "gone"]
        assert ask("out", names[2]) == ["gone"]


def test_an_empty_page_with_a_cursor_is_not_the_end():
    hub = BY_IN_DEGREE[0]
    with Bluesky(NETWORK) as server:
        server.dead = set(NETWORK.into[hub][:150]) - {hub}
        found = Probe(server.graph)("in", server.name(hub))
        assert found == [[server.name(node) for node in NETWORK.into[hub][150:]]]


def test_a_hidden_list_does_not_make_the_degree_zero(netcentral):
    hub = BY_IN_DEGREE[0]
    with Mastodon(NETWORK) as server:
        server.hidden = set(BY_IN_DEGREE[:5])
        assert Probe(server.graph)("in", server.name(hub)) == [[]]
        rows = netcentral.json("top", server.graph, "-k", 5, "--budget", 150)["rows"]
    assert [row["degree"] for row in rows] == NETWORK.top_degrees(5)


def test_a_missing_count_is_a_failure_of_that_node():
    profiles = [{"did": "did:a", "followersCount": 3}, {"did": "did:b"}]
    with Bluesky(NETWORK) as server:
        server.intercept = lambda request: Reply({"profiles": profiles})
        assert Probe(server.graph)("in-degree", "did:a", "did:b") == [3, "failed"]


def test_other_spellings_of_a_name():
    with MediaWiki(NETWORK) as wiki:
        typed = wiki.name(1).replace(" ", "_")
        assert Probe(wiki.graph)("out-degree", typed, "Typo") == [len(NETWORK.out[1]), "gone"]
    with OpenAlex(NETWORK) as works:
        assert Probe(works.graph)("in-degree", "https://openalex.org/W1") == [len(NETWORK.into[1])]


def test_stars_run_from_users_to_repositories():
    with GitHubStars(NETWORK) as server:
        ask, starred = Probe(server.graph), [f"user-{n}/code.c" for n in NETWORK.out[1]]
        assert ask("out", "user-1", "user-1/code.c") == [starred, []]
        assert ask("in-degree", "user-1", "user-1/code.c") == [0, len(NETWORK.into[1])]
        assert len(server.log) == 2


@pytest.mark.parametrize("service", [Bluesky, Mastodon, GitHub])
@pytest.mark.parametrize("size", [60, 600])
def test_random_pages_cover_the_listing_evenly(service, size):
    """The head as much as the rest, and a listing of less than a page too."""
    with service(Network((node, node % size + 1) for node in range(1, size + 1))) as server:
        drawn = Probe(server.graph)("draw", 3000)[0]
    sixths = Counter(6 * (server.by_name[name] - 1) // size for name in drawn)
    # At worst 300 pages fall whole into one sixth each: a standard deviation of 0.022.
    assert all(abs(sixths[sixth] / 3000 - 1 / 6) < 0.06 for sixth in range(6))
    assert server.repeats() == 0
    assert len(server.log) < 3000 / 5


def test_a_wikis_redirects_are_drawn_and_counted(netcentral):
    articles = skewed(2000, 20000)
    redirects = set(range(10_000, 13_000))
    network = Network(
        [*articles.arcs, *((page, articles.nodes[page % 2000]) for page in redirects)]
    )
    with MediaWiki(network) as wiki:
        wiki.redirects = redirects
        drawn = [wiki.by_name[name] for name in Probe(wiki.graph)("draw", 500)[0]]
        rows = netcentral.json("estimate", wiki.graph, "--budget", 300)["rows"]
    # The share is 0.6, with a standard deviation of 0.022.
    assert abs(sum(page in redirects for page in drawn) / 500 - 0.6) < 0.08
    nodes = next(row for row in rows if row["quantity"] == "nodes")
    assert nodes["value"] == pytest.approx(5000, rel=0.2)  # the articles alone are 2,000


def test_every_call_to_openalex_takes_in_the_expansion():
    hub = BY_IN_DEGREE[0]
    with OpenAlex(NETWORK) as works:
        works.expansion = frozenset(NETWORK.nodes[::2])
        ask = Probe(works.graph)
        assert ask("in", works.name(hub)) == [list(map(works.name, NETWORK.into[hub]))]
        drawn = [works.by_name[name] for name in ask("draw", 500)[0]]
    # The share is 0.5, with a standard deviation of 0.022.
    assert abs(sum(work in works.expansion for work in drawn) / 500 - 0.5) < 0.08


def test_a_listing_that_is_off_or_empty_is_explained(netcentral):
    with Mastodon(NETWORK) as server:
        for reply, words in ((Reply({}, 404), "directory"), (Reply([]), "lists no nodes")):
            server.intercept = lambda r, reply=reply: reply if "directory" in r.path else None
            assert words in netcentral("top", server.graph, "--budget", 99, status=1).stderr
        start = ["--no-random", "--from", server.name(BY_OUT_DEGREE[0])]
        rows = netcentral.json("top", server.graph, "-k", 1, "--budget", 50, *start)["rows"]
        assert rows[0]["label"] == f"user{BY_IN_DEGREE[0]}"


@pytest.mark.parametrize("service", SERVICES)
def test_top_on_wiki_vote(netcentral, data, service):
    """The floor is far enough below the usual recall for any seed; bench/remote compares means."""
    network = read_snap(data / "wiki-Vote.txt.gz")
    budget = {MediaWiki: 400, OpenAlex: 30}.get(service, 1000)  # their requests hold far more
    with service(network) as server:
        result = netcentral.json("top", server.graph, "-k", 100, "--budget", budget)
    nodes = [server.ranked(row["node"]) for row in result["rows"]]
    assert [row["degree"] for row in result["rows"]] == [len(network.into[n]) for n in nodes]
    assert network.recall(nodes, 100) >= 0.92
    assert len(server.log) == result["summary"]["requests"] <= budget
    assert result["summary"]["biased"] == (service is not OpenAlex)


@pytest.mark.parametrize("service", SERVICES)
def test_the_result_does_not_depend_on_the_order_of_replies(netcentral, service):
    def hold_back_some(request):
        time.sleep(random.Random(request.target).choice([0, 0, 0, 0.01]))

    with service(NETWORK) as server:
        server.fault_rate = 0.2
        top = ["top", server.graph, "--budget", 150, "--backoff", "0.001", "--connections"]
        in_order, asked = netcentral.json(*top, 1), server.tries
        server.forget()
        server.intercept = hold_back_some
        assert netcentral.json(*top, 8) == in_order
    assert server.tries == asked


def test_requests_overlap_up_to_the_number_of_connections():
    """The first goes alone. The others are answered only when five are there."""
    five = threading.Barrier(5, timeout=60)

    def wait_for_the_others(request):
        if request is not server.log[0]:
            five.wait()

    with GitHub(NETWORK) as server:
        server.intercept, server.latency = wait_for_the_others, 0.02
        Probe(server.graph, connections=5)("in-degree", *map(server.name, SOME[:16]))
    assert server.most_in_flight == server.connections == 5
