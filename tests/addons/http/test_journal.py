"""The journal: nothing is paid for twice, and a resumed run ends as an unbroken one."""

import json
import random
import signal
import subprocess
import threading

import pytest
from remote.networks import skewed
from remote.services import SERVICES, Bluesky, GitHub, Mastodon, MediaWiki

NETWORK = skewed(1500, 12000)


def top(server, budget=120):
    return ["top", server.graph, "-k", "20", "--budget", str(budget), "--backoff", "0.001"]


def interrupt(netcentral, server, arguments, request_number, stop):
    """Sends a signal when the server has seen that many requests, and returns the exit status."""
    started = threading.Event()

    def intercept(request):
        if len(server.log) >= request_number and request is server.log[request_number - 1]:
            started.wait()
            process.send_signal(stop)

    server.intercept = intercept
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([netcentral.path, *arguments], cwd=netcentral.folder, **quiet)
    started.set()
    status = process.wait(120)
    server.intercept = lambda request: None
    return status


@pytest.fixture
def github():
    with GitHub(NETWORK) as server:
        yield server


@pytest.mark.parametrize("service", SERVICES)
def test_the_same_command_sends_nothing(netcentral, service):
    with service(NETWORK) as server:
        server.fault_rate = 0.2
        first = netcentral.json(*top(server), "--journal", "j")
        server.forget()
        assert netcentral.json(*top(server), "--journal", "j") == first
        assert not server.log
        assert netcentral.json(*top(server)) == first


@pytest.mark.parametrize("service", SERVICES)
def test_another_search_gets_every_degree_that_the_journal_holds(netcentral, service):
    """Two-stage asks for other things than adaptive, as the search of an earlier release does."""
    with service(skewed(3000, 30000)) as server:
        budget = 8 if service.profile == "openalex" else 60
        search = ["top", server.graph, "-k", 20, "--budget", budget, "--journal", "j"]
        first = netcentral.json(*search, "--method", "two-stage")["rows"]
        server.forget()
        done = netcentral(*search, "--json")
    assert not server.log
    assert "made for another search" in done.stderr or service is not GitHub
    degrees = [row["degree"] for row in json.loads(done.stdout)["rows"]]
    assert len(degrees) >= len(first) > 0
    assert all(degree >= row["degree"] for degree, row in zip(degrees, first, strict=False))


@pytest.mark.parametrize("service", [Bluesky, Mastodon, GitHub, MediaWiki])
def test_any_prefix_of_a_journal_leads_to_the_same_end(netcentral, tmp_path, service):
    """With failures too: the server is told which tries it has seen."""
    with service(NETWORK) as server:
        server.fault_rate = 0.2
        arguments = [*top(server), "--journal", "j", "--connections", 1]
        unbroken, log = netcentral.json(*arguments), server.log
        journal = (tmp_path / "j").read_bytes()
        for size in [10, len(journal) - 1, *random.Random(1).sample(range(len(journal)), 3)]:
            (tmp_path / "j").write_bytes(journal[:size])
            kept = journal[: journal.rfind(b"\n", 0, size) + 1].count(b'{"key":')
            server.forget()
            server.tries.update(request.target for request in log[:kept])
            assert netcentral.json(*arguments) == unbroken
            assert [r.target for r in server.log] == [r.target for r in log[kept:]]


def test_a_killed_run_repeats_only_what_was_in_flight(netcentral, tmp_path):
    with Bluesky(NETWORK) as server:
        unbroken, asked = netcentral.json(*top(server)), set(server.tries)
        for moment in random.Random(2).sample(range(1, len(asked) - 10), 5):
            arguments = [*top(server), "--journal", f"j{moment}"]
            server.forget()
            assert interrupt(netcentral, server, arguments, moment, signal.SIGKILL) < 0
            assert netcentral.json(*arguments) == unbroken
            assert set(server.tries) == asked
            assert server.repeats() <= 8


def test_ctrl_c_repeats_nothing(netcentral, github):
    unbroken = netcentral.json(*top(github))
    github.forget()
    github.latency = 0.005
    arguments = [*top(github), "--journal", "j"]
    assert interrupt(netcentral, github, arguments, 50, signal.SIGINT) == 130
    assert netcentral.json(*arguments) == unbroken
    assert github.repeats() == 0


@pytest.mark.parametrize("service", [Bluesky, Mastodon, GitHub])
def test_a_larger_budget_builds_on_the_journal(netcentral, service):
    with service(NETWORK) as server:
        recalls = []
        for budget in (80, 160, 400):
            result = netcentral.json(*top(server, budget), "--journal", "j")
            recalls.append(NETWORK.recall([server.ranked(r["node"]) for r in result["rows"]], 20))
            assert result["summary"]["requests"] <= len(server.log) <= budget
        assert server.repeats() == 0
        looked_up = [name for request in server.log for name in request.query.get("actors", [])]
        assert len(looked_up) == len(set(looked_up))
        assert recalls[-1] >= max(0.85, recalls[0])
        server.forget()
        assert netcentral.json(*top(server, 400), "--journal", "j") == result
        netcentral(*top(server, 100), "--journal", "j")
        assert not server.log


def test_the_seed_is_remembered(netcentral, github):
    first = netcentral.json(*top(github), "--journal", "j", "--seed", 7)
    github.forget()
    assert netcentral.json(*top(github), "--journal", "j") == first
    error = netcentral(*top(github), "--journal", "j", "--seed", 8, status=1).stderr
    assert "seed 7, not 8" in error
    assert not github.log


def test_the_format(netcentral, github, tmp_path):
    netcentral(*top(github, 40), "--journal", "j")
    header, budget, *records = map(json.loads, (tmp_path / "j").read_text().splitlines())
    assert (header["netcentral_journal"], header["url"], header["seed"]) == (1, github.url, "1")
    assert budget["budget"] == 40
    assert sum(record["cost"] for record in records) == len(github.log)
    assert (tmp_path / "j").stat().st_mode & 0o077 == 0


def test_a_file_that_does_not_fit_is_refused_and_left_alone(netcentral, github, tmp_path):
    netcentral(*top(github, 40), "--journal", "j")
    journal = (tmp_path / "j").read_text()
    lines = journal.splitlines(keepends=True)
    github.forget()
    for content, graph, words in (
        ("my notes", github.graph, "not a journal"),
        (journal.replace('l":1', 'l":2', 1), github.graph, "version 2"),
        ("".join([*lines[:3], lines[3].replace(":1,", ":0,"), *lines[4:]]), github.graph, "line 4"),
        (journal, f"github-stars+{github.url}", "profile github/"),
        (journal, f"{github.graph}/api/v3", "url"),
    ):
        (tmp_path / "j").write_text(content)
        assert words in netcentral("top", graph, "--journal", "j", status=1).stderr
        assert (tmp_path / "j").read_text() == content
    assert not github.log


def test_a_mistyped_url_does_not_claim_the_journal(netcentral, github):
    netcentral("top", f"{github.graph}/typo", "--budget", 40, "--journal", "j", status=1)
    assert netcentral.json(*top(github, 40), "--journal", "j") == netcentral.json(*top(github, 40))


def test_two_runs_cannot_share_a_journal(netcentral, github):
    arguments, errors = [*top(github, 30), "--journal", "j"], []

    def run_another(request):
        if not errors:
            errors.append(netcentral(*arguments, status=1).stderr)

    github.intercept = run_another
    netcentral(*arguments)
    assert "in use" in errors[0]
