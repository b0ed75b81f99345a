"""A journal that 1.0 wrote goes on in this release, however the profiles have been edited."""

import json
import shutil
from contextlib import contextmanager

import pytest
from remote import old_crawls
from remote.networks import skewed
from remote.probe import Probe
from remote.services import SERVICES, GitHub

NETWORK = skewed(200, 1200)
PROFILES = {service.profile: service for service in SERVICES}

# As they stand in the first lines of journals. Only ever add to these.
RELEASED = [
    "bluesky/7bb864fa",
    "github/6c9f4091",
    "github-stars/90ecd021",
    "mastodon/ea1b354a",
    "mediawiki/a4ac4bb9",
    "mediawiki/234bf0d0",
    "openalex/fbf3bb15",
    "mediawiki/977b46fc",
    "openalex/6d435d09",
]


def checksum(text):
    value = 0xCBF29CE484222325
    for byte in text.encode():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    for factor in (0xFF51AFD7ED558CCD, 0xC4CEB9FE1A85EC53):
        value = (value ^ value >> 33) * factor % 2**64
    return (value ^ value >> 33) % 2**32


def relabel(journal, **members):
    """Changes members of the first line, and returns the edition that it named."""
    first, rest = journal.read_text().split("\n", 1)
    header = json.loads(first)
    del header["sum"]
    text = json.dumps(header | members, separators=(",", ":"))[:-1]
    journal.write_text(f'{text},"sum":"{checksum(text):08x}"}}\n{rest}')
    return header["profile"]


@pytest.mark.parametrize("edition", RELEASED)
def test_a_released_edition_sends_nothing_again(netcentral, tmp_path, edition):
    with PROFILES[edition.split("/")[0]](NETWORK) as server:
        top = ["top", server.graph, "--budget", 40, "--journal", "j"]
        first = netcentral.json(*top)
        today = relabel(tmp_path / "j", profile=edition)
        assert today in RELEASED, (
            "after an edit, add the edition here and in addons/http/editions.c"
        )
        server.forget()
        assert netcentral.json(*top) == first
    assert not server.log


@pytest.mark.parametrize("edition", ["github/00000000", "github-stars/90ecd021"])
def test_any_other_edition_is_refused(netcentral, tmp_path, edition):
    with GitHub(NETWORK) as server:
        top = ["top", server.graph, "--budget", 40, "--journal", "j"]
        netcentral(*top)
        relabel(tmp_path / "j", profile=edition)
        assert f"begun with the profile {edition}" in netcentral(*top, status=1).stderr


def test_a_users_profile_keeps_its_fingerprint(netcentral, tmp_path):
    own = {
        "version": 1,
        "name": "own",
        "node": {"id": "login"},
        "calls": {"out": {"url": "/users/{id}/following", "neighbors": ""}},
    }
    (tmp_path / "own.json").write_text(json.dumps(own))
    with GitHub(NETWORK) as server:
        start = ["--from", server.name(NETWORK.arcs[0][0]), "--budget", 3]
        netcentral("walk", f"own.json+{server.url}", *start, "--journal", "j")
    assert relabel(tmp_path / "j") == "own/cc5d17a1"


@pytest.fixture
def resume(tmp_path):
    """Copies a journal that 1.0 wrote to "j", and serves the mock that it was written against."""

    @contextmanager
    def serve(name):
        with old_crawls.mock(name) as server:
            shutil.copy(old_crawls.FOLDER / f"{name}.journal", tmp_path / "j")
            relabel(tmp_path / "j", url=server.graph.partition("+")[2])
            yield server

    return serve


@pytest.mark.parametrize(
    ("profile", "undrawn"),
    [("github", None), ("mediawiki", "redirects"), ("openalex", "expansion works")],
)
def test_a_search_by_1_0_replays_and_its_draws_are_flagged(netcentral, resume, profile, undrawn):
    with resume(f"{profile}-top") as server:
        done = netcentral(*old_crawls.search(server), "--journal", "j", "--json")
    result = json.loads(done.stdout)
    assert not server.log
    assert [row["degree"] for row in result["rows"]] == server.network.top_degrees(3)
    assert result["summary"]["biased"]
    assert (f"without {undrawn}" in done.stderr) if undrawn else ("edition" not in done.stderr)


@pytest.mark.parametrize("profile", ["mediawiki", "openalex"])
def test_no_estimate_rests_on_the_draws_of_1_0(netcentral, resume, profile):
    with resume(f"{profile}-top") as server:
        estimate = ["estimate", server.graph, "--budget", 60]
        assert netcentral.json(*estimate)["summary"]["scope"] == "graph"
        assert netcentral.json(*estimate, "--journal", "j")["summary"]["scope"] == "found"


def test_draws_that_are_added_to_a_journal_of_1_0_are_sound(resume, tmp_path):
    with resume("mediawiki-lost") as wiki:
        ask = Probe(wiki.graph, journal=tmp_path / "j")
        for _ in range(2):
            assert wiki.redirects & {wiki.by_name[name] for name in ask("draw", 50)[0]}
            assert "edition" not in ask.notices
    assert len(wiki.log) == 1


def test_lists_that_1_0_read_from_openalex_stay_paid_for(resume, tmp_path):
    """Its last reply had no daily credit left, for which 1.0 noted a pause of years."""
    with resume("openalex-prepaid") as works:
        ask, into = Probe(works.graph, journal=tmp_path / "j"), works.network.into
        hub, second = old_crawls.HUBS
        held = [works.name(node) for node in into[hub] if node not in works.expansion]
        assert ask("in", works.name(hub)) == [held]
        assert "lack expansion works" in ask.notices
        assert not works.log
        assert ask("in", works.name(second)) == [list(map(works.name, into[second]))]
        assert not ask.notices


def test_nodes_that_1_0_lost_to_a_retired_api_are_asked_about_again(resume, tmp_path):
    """A node that was found missing before the fault stays so."""
    with resume("github-retired") as server:
        ask, into = Probe(server.graph, journal=tmp_path / "j"), server.network.into
        for node in old_crawls.FOUR * 2:
            assert ask("in-degree", f"user-{node}", "user-0") == [len(into[node]), "gone"]
    assert [request.path for request in server.log] == [
        f"/users/user-{node}" for node in old_crawls.FOUR[2:]
    ]


def test_a_page_that_1_0_lost_to_a_proxy_is_asked_about_again(resume, tmp_path):
    with resume("mediawiki-lost") as wiki:
        lists = Probe(wiki.graph, journal=tmp_path / "j")(
            "in", *map(wiki.name, old_crawls.FOUR[:2])
        )
    assert lists == [list(map(wiki.name, wiki.network.into[node])) for node in old_crawls.FOUR[:2]]
    assert len(wiki.log) == 1
