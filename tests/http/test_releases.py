"""A journal that 1.0 wrote goes on in this release, however the profiles have been edited."""

import json

import pytest
from remote.networks import skewed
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
]


def checksum(text):
    value = 0xCBF29CE484222325
    for byte in text.encode():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    for factor in (0xFF51AFD7ED558CCD, 0xC4CEB9FE1A85EC53):
        value = (value ^ value >> 33) * factor % 2**64
    return (value ^ value >> 33) % 2**32


def relabel(journal, edition):
    """Makes the journal one of that edition, and returns the one that it was of."""
    first, rest = journal.read_text().split("\n", 1)
    header = json.loads(first)
    del header["sum"]
    text = json.dumps(header | {"profile": edition}, separators=(",", ":"))[:-1]
    journal.write_text(f'{text},"sum":"{checksum(text):08x}"}}\n{rest}')
    return header["profile"]


@pytest.mark.parametrize("edition", RELEASED)
def test_a_released_edition_sends_nothing_again(netcentral, tmp_path, edition):
    with PROFILES[edition.split("/")[0]](NETWORK) as server:
        top = ["top", server.graph, "--budget", 40, "--journal", "j"]
        first = netcentral.json(*top)
        today = relabel(tmp_path / "j", edition)
        assert today in RELEASED, "after an edit, add the edition here and in lib/http/lineage.c"
        server.forget()
        assert netcentral.json(*top) == first
    assert not server.log


@pytest.mark.parametrize("edition", ["github/00000000", "github-stars/90ecd021"])
def test_any_other_edition_is_refused(netcentral, tmp_path, edition):
    with GitHub(NETWORK) as server:
        top = ["top", server.graph, "--budget", 40, "--journal", "j"]
        netcentral(*top)
        relabel(tmp_path / "j", edition)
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
    assert relabel(tmp_path / "j", "") == "own/cc5d17a1"
