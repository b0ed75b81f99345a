"""Servers that throttle, fail, garble and go down."""

import json
import re
import signal
import subprocess
from pathlib import Path

import pytest
from remote.networks import skewed
from remote.probe import Probe
from remote.server import FAULTS, Reply
from remote.services import SERVICES, Bluesky, GitHub, Mastodon, MediaWiki, OpenAlex

NETWORK = skewed(300, 2500)
SOME = NETWORK.nodes[:30]


def names_a_wait(text, seconds):
    """What is named is the rest of the wait, and the machine may have stalled since the reply."""
    named = re.search(r"(?:rate limit|asks for a wait): (\d+) s", text)
    return bool(named) and seconds - 30 <= int(named[1]) <= seconds


@pytest.mark.parametrize("method", ["adaptive", "two-stage"])
@pytest.mark.parametrize("service", SERVICES)
def test_faults_cost_requests_and_change_no_answer(netcentral, service, method):
    """Two-stage asks for all its degrees at once, and must keep requests for their retries."""
    with service(NETWORK) as server:
        server.fault_rate = 0.2
        flags = ["-k", 10, "--budget", 250, "--backoff", "0.001", "--method", method]
        result = netcentral.json("top", server.graph, *flags)
    assert len(server.log) == result["summary"]["requests"] <= 250
    assert any(request.fault for request in server.log)
    nodes = [server.ranked(row["node"]) for row in result["rows"]]
    assert [row["degree"] for row in result["rows"]] == [len(NETWORK.into[n]) for n in nodes]
    assert NETWORK.recall(nodes, 10) >= 0.8


@pytest.mark.parametrize("fault", sorted(set(FAULTS) - {"throttled"}))
def test_a_request_that_always_fails_is_given_up(fault):
    with GitHub(NETWORK) as server:
        server.intercept = lambda request: fault if request.path.endswith("user-2") else None
        ask = Probe(server.graph, backoff=0.001, retries=3)
        assert ask("in-degree", "user-1", "user-2") == [len(NETWORK.into[1]), "failed"]
    assert server.tries["/users/user-2"] == 4
    assert "gave up on /users/user-2" in ask.notices


def test_each_meaning_of_a_refusal_by_github():
    replies = {
        "user-2": Reply({"message": "Repository access blocked"}, 403),
        "user-3": Reply({"message": "Unavailable For Legal Reasons"}, 451),
        "user-4": Reply({"message": "You have exceeded a secondary rate limit."}, 403),
    }
    with GitHub(NETWORK) as server:
        server.intercept = lambda request: replies.get(request.path.removeprefix("/users/"))
        ask = Probe(server.graph, max_wait=30)
        assert ask("in-degree", "user-1", "user-2", "user-3")[1:] == ["failed", "gone"]
        assert names_a_wait(ask.error("in-degree", "user-4"), 60)
    assert server.repeats() == 0


def test_a_private_wiki_ends_the_run():
    error = {"code": "readapidenied", "info": "You need read permission to use this module."}
    with MediaWiki(NETWORK) as server:
        server.intercept = lambda request: Reply({"error": error})
        assert "read permission" in Probe(server.graph).error("out", server.name(1))
    assert len(server.log) == 1


def test_a_missing_batch_route_does_not_make_nodes_gone():
    with Mastodon(NETWORK) as server:
        server.intercept = lambda request: Reply({"error": "Not Found"}, 404)
        assert "Mastodon 4.3" in Probe(server.graph).error("in-degree", server.name(1))


@pytest.mark.parametrize("service", [Bluesky, Mastodon, GitHub, OpenAlex])
def test_the_rate_limit_is_never_hit(service):
    with service(NETWORK) as server:
        server.limit, server.window = 20, 0.3
        Probe(server.graph)("in", *map(server.name, SOME[:15] if service is OpenAlex else SOME))
    assert len(server.log) > 20
    assert server.over_limit == 0


def ask_openalex_past_its_daily_budget(prepaid):
    """Three requests, each answered with no daily credit left."""
    headers = {"X-RateLimit-Remaining": "0", "X-RateLimit-Reset": "40000"}
    headers |= {} if prepaid is None else {"X-RateLimit-Onetime-Remaining": str(prepaid)}
    with OpenAlex(NETWORK) as server:
        server.intercept = lambda request: Reply(server.answer(request).body, 200, headers)
        ask = Probe(server.graph)
        question = ask.error if prepaid == 0 else ask
        return question("in-degree", *map(server.name, NETWORK.nodes[:250])), len(server.log)


@pytest.mark.parametrize("prepaid", [5000, None])
def test_prepaid_credit_is_used(prepaid):
    degrees = [len(NETWORK.into[node]) for node in NETWORK.nodes[:250]]
    assert ask_openalex_past_its_daily_budget(prepaid) == (degrees, 3)


def test_without_prepaid_credit_the_day_is_over():
    error, sent = ask_openalex_past_its_daily_budget(0)
    assert names_a_wait(error, 40000)
    assert sent == 1


def test_openalex_is_asked_no_faster_than_it_allows_without_a_key():
    profile = json.loads(
        (Path(__file__).parents[3] / "addons/http/profiles/openalex.json").read_text()
    )
    assert profile["etiquette"]["per_minute"] <= 10 * 60


def test_retry_after_holds_back_every_request():
    with GitHub(NETWORK) as server:
        server.intercept = lambda request: server.throttle(1) if len(server.log) == 1 else None
        Probe(server.graph, backoff=0.001)("in-degree", "user-1", "user-2")
    assert min(request.time for request in server.log[1:]) >= server.log[0].time + 1


def test_a_long_wait_is_shown_can_be_cancelled_and_is_remembered(netcentral, tmp_path):
    with GitHub(NETWORK) as server:
        server.intercept = lambda request: server.throttle(900) if len(server.log) > 60 else None
        arguments = ["top", server.graph, "--budget", "200", "--journal", "j", "--json"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen([netcentral.path, *arguments], cwd=tmp_path, **pipes) as process:
            notice = next(line for line in process.stderr if "rate limit" in line)
            process.send_signal(signal.SIGINT)
            output, _ = process.communicate(timeout=60)
        assert names_a_wait(notice, 900)
        assert process.returncode == 130
        assert json.loads(output)["summary"]["stop"] == "cancelled"
        sent = len(server.log)
        assert "--max-wait" in netcentral(*arguments, "--max-wait", 60, status=1).stderr
        assert len(server.log) == sent


def first_of_a_new_step(log, least):
    """The place of the first request from `least` on that was sent with no earlier one open."""
    routes = [request.path.count("/") for request in log]
    return next((n for n in range(least, len(routes)) if routes[n] != routes[n - 1]), None)


def test_a_server_that_stays_down_is_an_error_and_the_run_goes_on_later(netcentral, tmp_path):
    with GitHub(NETWORK) as server:
        arguments = ["top", server.graph, "-k", 5, "--budget", 300, "--journal", "j"]
        arguments += ["--backoff", 0.001]
        # Between steps, because an answer that came late would renew the client's patience.
        server.intercept = lambda request: first_of_a_new_step(server.log, 60) and "failed"
        error = netcentral(*arguments, "--patience", 6, status=1).stderr
        assert "keeps failing: HTTP 502" in error
        assert len(server.log) <= first_of_a_new_step(server.log, 60) + 8 + 8 + 6
        paid = (tmp_path / "j").read_bytes()
        server.intercept = lambda request: None
        result = netcentral.json(*arguments)
    assert (tmp_path / "j").read_bytes().startswith(paid)
    assert len(server.log) == result["summary"]["requests"] <= 300
    answered = [request.target for request in server.log if not request.fault]
    assert len(answered) == len(set(answered))
    assert [row["degree"] for row in result["rows"]] == NETWORK.top_degrees(5)


def test_a_budget_that_buys_only_failures_is_an_error(netcentral):
    with GitHub(NETWORK) as server:
        server.intercept = lambda request: "failed"
        done = netcentral("top", server.graph, "--budget", 4, "--backoff", "0.001", status=1)
    assert "HTTP 502" in done.stderr
    assert len(server.log) <= 4


def test_a_server_that_cannot_be_reached_costs_nothing(netcentral):
    server = GitHub(NETWORK)
    arguments = ["top", server.graph, "--budget", 60, "--backoff", "0.001"]
    assert "cannot be reached" in netcentral(*arguments, "--journal", "j", status=1).stderr
    with server:
        assert netcentral.json(*arguments, "--journal", "j") == netcentral.json(*arguments)
