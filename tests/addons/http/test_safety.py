"""Tokens, hosts, escaping, TLS and caps."""

import gzip
import json

import pytest
from remote.networks import skewed
from remote.probe import Probe
from remote.server import Reply, Server, self_signed
from remote.services import Bluesky, GitHub, GitHubStars, Mastodon, MediaWiki

NETWORK = skewed(60, 400)
TOKEN = "s3cret/t0ken-for-tests"


@pytest.fixture
def github():
    with GitHub(NETWORK) as server:
        yield server


@pytest.fixture
def elsewhere():
    with Server() as server:
        yield server


@pytest.fixture
def token_file(tmp_path):
    (tmp_path / "token").write_text(TOKEN + "\n")
    return tmp_path / "token"


def test_the_token_goes_to_the_api_and_not_to_the_relay(netcentral):
    with Bluesky(NETWORK) as api, Bluesky(NETWORK) as relay:
        flags = ["--random-url", relay.url, "--token-env", "SECRET", "--budget", 60]
        netcentral("top", api.graph, *flags, env={"SECRET": TOKEN})
    assert {request.headers["authorization"] for request in api.log} == {f"Bearer {TOKEN}"}
    assert {request.path for request in relay.log} == {"/xrpc/com.atproto.sync.listRepos"}
    assert not any("authorization" in request.headers for request in relay.log)


@pytest.mark.parametrize(
    "echo",
    [
        Reply({"message": f"Bad credentials: {TOKEN}\x1b[2J"}, 401),
        Reply(b"", 302, {"Location": f"/login?token={TOKEN}"}),
        Reply(TOKEN.encode()),
        Reply(json.dumps({"message": TOKEN}).replace("/", "\\/").encode(), 401),
    ],
)
def test_an_echoed_token_reaches_neither_messages_nor_the_journal(
    netcentral, github, token_file, tmp_path, echo
):
    github.intercept = lambda request: echo
    flags = ["--token-file", token_file, "--journal", "j", "--backoff", "0.001", "--budget", 50]
    done = netcentral("top", github.graph, *flags, status=1)
    assert TOKEN not in done.stderr + done.stdout + (tmp_path / "j").read_text()
    assert "\x1b" not in done.stderr


def test_a_misplaced_token_is_not_shown(netcentral, github):
    place = github.url.replace("//", f"//me:{TOKEN}@")
    for arguments in (
        [f"github+{place}"],
        [f"github+{github.url}/?key={TOKEN}"],
        [github.graph, "--token-env", TOKEN],
        [github.graph, "--token-file", TOKEN],
    ):
        assert TOKEN not in netcentral("top", *arguments, status=1).stderr
    assert not github.log


def test_a_token_or_contact_cannot_add_a_header(github, token_file):
    token_file.write_text("a\r\nX-Other: b")
    assert "one line" in Probe(github.graph, token_file=token_file).error("out", "user-1")
    assert "one line" in Probe(github.graph, contact="a\r\nX-Other: b").error("out", "user-1")
    assert not github.log


@pytest.mark.parametrize(
    "form", ["http://{}/x", "//{}/x", "http://{here}@{}/x", "https://{here}/x"]
)
@pytest.mark.parametrize("header", ["Location", "Link"])
def test_links_may_not_leave_the_host(github, elsewhere, form, header):
    link = form.format(f"127.0.0.1:{elsewhere.port}", here=f"127.0.0.1:{github.port}")
    away = Reply([], 302, {header: link})
    if header == "Link":
        away = Reply([], 200, {header: f'<{link}>; rel="next"'})
    github.intercept = lambda request: away if "user-2/" in request.path else None
    ask = Probe(github.graph)
    assert ask("out", "user-1", "user-2")[1] == "failed"
    assert "leaves the host" in ask.notices
    assert elsewhere.connections == 0


def test_redirects_on_the_host_are_followed_a_few_times(github):
    moves = {"/users/old": "/users/user-1", "/users/loop": "/users/loop"}
    github.intercept = lambda r: r.path in moves and Reply({}, 301, {"Location": moves[r.path]})
    assert Probe(github.graph)("in-degree", "old", "loop") == [len(NETWORK.into[1]), "failed"]
    assert github.tries["/users/loop"] == 6


def test_names_stay_names_in_a_path(github):
    names = ["user-1/following?x=1#y", "é %41", "..", "."]
    assert Probe(github.graph)("in-degree", *names) == ["gone"] * 4
    assert set(github.tries) == {"/users/user-1%2Ffollowing%3Fx%3D1%23y", "/users/%C3%A9%20%2541"}
    with GitHubStars(NETWORK) as stars:
        assert Probe(stars.graph)("in-degree", "a/../../users/user-1") == ["gone"]
    assert not stars.log


def test_names_stay_names_in_a_batch():
    with MediaWiki(NETWORK) as wiki:
        assert Probe(wiki.graph)("out", f"{wiki.name(1)}|{wiki.name(2)}") == ["gone"]
    with Mastodon(NETWORK) as server:
        assert Probe(server.graph)("in-degree", f"1&id[]={server.name(1)}") == ["gone"]
    assert len(server.log[0].query["id[]"]) == 1


def test_reply_size_is_capped_after_unpacking(github):
    bomb = Reply(gzip.compress(b"[" + b" " * 1_000_000 + b"]"), 200, {"Content-Encoding": "gzip"})
    github.intercept = lambda request: bomb if "user-2/" in request.path else None
    assert Probe(github.graph)("out", "user-2") == [[]]
    ask = Probe(github.graph, max_reply=100_000)
    assert ask("out", "user-1", "user-2")[1] == "failed"
    assert "max_reply" in ask.notices


def test_time_is_capped(github):
    github.latency = 30
    assert "timed out" in Probe(github.graph, timeout=0.3, retries=0).error("out", "user-1")


def test_tls_is_verified(tmp_path):
    tls, certificate = self_signed(tmp_path)
    with GitHub(NETWORK, tls=tls) as server:
        assert "not trusted" in Probe(server.graph).error("in-degree", "user-1")
        misnamed = Probe(server.graph.replace("127.0.0.1", "localhost"), ca_file=certificate)
        assert "not trusted" in misnamed.error("in-degree", "user-1")
        assert not server.log
        trusting = Probe(server.graph, ca_file=certificate)
        assert trusting("in-degree", "user-1") == [len(NETWORK.into[1])]
