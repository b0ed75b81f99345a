"""A fault of the service, or of the way to it, is never a fact about a node."""

import json

import pytest
from remote.networks import skewed
from remote.probe import Probe
from remote.server import Reply
from remote.services import SERVICES, GitHub, GitHubStars, Mastodon

NETWORK = skewed(60, 400)
FAULTS = {
    "a retired API": Reply({"message": "Gone", "error": "Gone"}, 410),
    "a proxy's page": Reply(b"<html>Not Found</html>", 404),
    "a proxy's silence": Reply(b"", 404),
    "a gateway's JSON": Reply({"message": "no Route matched", "error": "no route"}, 404),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("service", SERVICES)
def test_a_fault_ends_the_run_and_the_journal_goes_on(tmp_path, service, fault):
    question, lists = ("out", NETWORK.out) if service is GitHubStars else ("in", NETWORK.into)
    with service(NETWORK) as server:
        ask = Probe(server.graph, journal=tmp_path / "j")
        ask(question, server.name(1))
        server.intercept = lambda request: FAULTS[fault]
        assert f"HTTP {FAULTS[fault].status}" in ask.error(question, server.name(2))
        server.intercept = lambda request: None
        assert list(map(server.ranked, ask(question, server.name(2))[0])) == lists[2]


@pytest.mark.parametrize(
    "reply", [Reply(b"<html>Blocked</html>", 451), Reply({"message": "Host not found"}, 400)]
)
@pytest.mark.parametrize("service", SERVICES)
def test_a_refusal_by_a_gateway_is_a_failure(service, reply):
    with service(NETWORK) as server:
        server.intercept = lambda request: reply
        assert f"HTTP {reply.status}" in Probe(server.graph).error("out", server.name(1))


def test_a_wrong_url_is_suspected_and_does_not_claim_the_journal(tmp_path):
    """GitHub has the same words for a missing route as for a missing user."""
    with GitHub(NETWORK) as server:
        wrong = Probe(f"{server.graph}/v3", journal=tmp_path / "j")
        wrong("in-degree", "user-1")
        assert "check the URL" in wrong.notices
        right = Probe(server.graph, journal=tmp_path / "j")
        assert right("in-degree", "user-0", "user-1") == ["gone", len(NETWORK.into[1])]
        assert not right.notices


def test_a_run_that_found_nothing_is_not_believed_later(tmp_path):
    with GitHub(NETWORK) as server:
        ask = Probe(server.graph, journal=tmp_path / "j")
        server.intercept = lambda request: Reply({"message": "Not Found"}, 404)
        ask("in-degree", "user-1", "user-2")
        server.intercept = lambda request: None
        for node in (1, 2):
            assert ask("in-degree", f"user-{node}") == [len(NETWORK.into[node])]


@pytest.mark.parametrize("service", [GitHub, Mastodon])
def test_a_missing_node_is_paid_for_once(tmp_path, service):
    with service(NETWORK) as server:
        ask = Probe(server.graph, journal=tmp_path / "j", connections=1)
        for _ in range(2):
            assert ask("out", server.name(1), server.name(5000))[1] == "gone"
    assert server.repeats() == 0


@pytest.mark.parametrize("status", [404, 410])
def test_an_expired_cursor_does_not_make_the_node_gone(tmp_path, status):
    out = {"url": "/users/{id}/following?per_page=1", "neighbors": "", "next": {"header": "Link"}}
    own = {"version": 1, "name": "own", "node": {"id": "login"}, "calls": {"out": out}}
    (tmp_path / "own.json").write_text(json.dumps(own))
    with GitHub(NETWORK) as server:
        server.intercept = lambda request: Reply({}, status) if request.get("page") else None
        node = max(NETWORK.nodes, key=lambda node: len(NETWORK.out[node]))
        assert Probe(f"{tmp_path}/own.json+{server.url}")("out", server.name(node)) == ["failed"]
