"""A user's own profile: every kind of paging, and the errors for a wrong one."""

import json
from pathlib import Path

import pytest
from remote.probe import Probe
from remote.server import Reply, Server

PROFILES = Path(__file__).parents[3] / "addons/http/profiles"
FRIENDS = [str(number) for number in range(100, 125)]


class Club(Server):
    """Node 1 has 25 friends, in pages of 10 that can be reached in every way."""

    def answer(self, request):
        if request.path == "/v1/people/1":
            return Reply({"data": [{"key": 1, "stats": {"friends": "25"}}]})
        if request.path != "/v1/people/1/friends":
            return super().answer(request)
        first = int(request.get("skip", 0)) + 10 * (int(request.get("page", 1)) - 1)
        body = {"data": [int(name) for name in FRIENDS[first : first + 10]]}
        if not FRIENDS[first + 10 :]:
            return Reply(body | {"more": None})
        link = f"friends?skip={first + 10}"
        more = {"link": link, "mark": first + 10, "send": {"skip": first + 10}}
        return Reply(body | {"more": more}, 200, {"link": f"<x>; rel=last, <{link}>; rel=next"})


def profile(**out):
    return {
        "version": 1,
        "name": "club",
        "directed": False,
        "node": {"id": "key"},
        "calls": {"out": {"url": "/people/{id}/friends", "neighbors": "data", **out}},
    }


@pytest.fixture
def club():
    with Club() as server:
        yield server


@pytest.fixture
def probe(club, tmp_path):
    def make(content, **options):
        path = tmp_path / "club.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return Probe(f"{path}+{club.url}/v1/", backoff=0.001, **options)

    return make


@pytest.mark.parametrize(
    ("paging", "requests"),
    [
        ({"header": "Link"}, 3),
        ({"url": "more.link"}, 3),
        ({"cursor": "more.mark", "parameter": "skip"}, 3),
        ({"object": "more.send"}, 3),
        ({"page": "page"}, 4),
        ({"offset": "skip"}, 4),
    ],
)
def test_paging(club, probe, paging, requests):
    assert probe(profile(next=paging))("out", 1, 2) == [FRIENDS, "gone"]
    assert len(club.log) == requests + 1


def test_a_repeated_cursor_ends_the_list_and_overlaps_are_dropped(club, probe):
    pages = {"": ([1, 2], "a"), "a": ([], "b"), "b": ([2, 3], "a")}
    club.intercept = lambda r: Reply(dict(zip(["data", "c"], pages[r.get("c")], strict=True)))
    assert probe(profile(next={"cursor": "c", "parameter": "c"}))("out", 1) == [["1", "2", "3"]]
    assert len(club.log) == 3


def test_an_endless_list_is_a_failure_not_a_list(club, probe):
    club.intercept = lambda request: Reply({"data": [len(club.log)]})
    ask = probe(profile(next={"page": "page"}), max_pages=7)
    assert ask("out", 1) == ["failed"]
    assert len(club.log) == 7
    assert "max_pages" in ask.notices


def test_degree_from_a_nested_string(club, probe):
    content = profile()
    content["node"]["out_degree"] = "stats.friends"
    content["calls"]["degree"] = {"url": "/people/{id}", "items": "data.0"}
    assert probe(content)("out-degree", 1, 2) == [25, "gone"]


def test_integers_beyond_63_bits_keep_every_digit(club, probe):
    ids = [2**64 - 1, 2**64 - 2, 2**62, 7]
    body = {"note": f'a "{2**70}" \\', "share": 0.12345678901234567890123, "data": ids}
    club.intercept = lambda request: Reply(body)
    assert probe(profile())("out", 1) == [list(map(str, ids))]


def test_ids_drawn_from_a_range_cost_nothing(club, probe):
    content = profile()
    content["calls"]["random"] = {"range": 1000}
    assert set(probe(content, random_range=3)("draw", 100)[0]) == {"0", "1", "2"}
    assert not club.log


def test_a_request_may_weigh_more_than_one(club, netcentral, tmp_path):
    (tmp_path / "club.json").write_text(json.dumps(profile(next={"header": "Link"}, cost=10)))
    result = netcentral.json("top", f"club.json+{club.url}/v1", "--from", 1, "--budget", 25)
    assert len(club.log) == 2
    assert result["summary"]["requests"] == 20


def test_a_wrong_path_is_named(probe):
    assert 'no array at "friends"' in probe(profile(neighbors="friends")).error("out", 1)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"version": 1,\n "name": }', "line 2"),
        (profile() | {"version": 2}, "reads 1"),
        (profile() | {"colour": "red"}, "colour"),
        (profile() | {"calls": {}}, "out"),
        (profile(url="http://127.0.0.1/{id}"), "starts with /"),
        (profile(url="/people/{name}"), "{id}"),
        (profile(batch=5), "separator"),
        (profile(batch="5"), 'in calls.out: "batch" must be an integer'),
        (profile(next="Link"), "in calls.out.next: expected an object"),
        (profile() | {"node": {"idd": "key"}}, 'in node: unknown key "idd"'),
        (profile() | {"node": {}}, 'in node: "id" is missing'),
        (profile(cost=0), "cost"),
        (profile(next={"cursor": "c"}), "parameter"),
        (profile(next={"page": "p", "offset": "o"}), "one kind"),
        (profile() | {"rules": [{"status": 400, "outcome": "ok"}]}, "outcome"),
        (profile() | {"headers": {"A": "b\r\nC: d"}}, "one-line"),
        (profile() | {"rate": {"remaining": "a", "reset": "b", "format": "c"}}, "epoch"),
    ],
)
def test_a_wrong_profile_is_refused(club, probe, content, words):
    assert words in probe(content).error("out", 1)
    assert not club.log


@pytest.mark.parametrize(
    "place",
    ["", "node", "right_node", "calls", "rules.1", "rate", "etiquette", "calls.out.next"]
    + [f"calls.{call}" for call in ("random", "out", "in", "degree")],
)
def test_an_unknown_key_is_named_with_its_place(club, probe, place):
    content = json.loads((PROFILES / "github.json").read_text())
    content["right_node"] = {"id": "full_name"}
    section = content
    for step in filter(None, place.split(".")):
        section = section[int(step) if step.isdigit() else step]
    known = next(iter(section))
    section["colour"] = "red"
    error = probe(content).error("out", 1)
    assert f'in {place or "the top level"}: unknown key "colour"' in error
    assert known in error.partition("the keys here are")[2]
    assert not club.log


def test_an_unknown_name_lists_the_profiles(club, netcentral):
    assert "mastodon" in netcentral("top", f"mastadon+{club.url}", status=1).stderr


def test_a_rules_wait_doubles_when_the_server_insists(club, probe):
    club.intercept = lambda request: Reply({}, 420)
    content = profile() | {"rules": [{"status": 420, "outcome": "throttled", "wait": 1}]}
    assert "asks for a wait: 2 s" in probe(content, max_wait=1.5).error("out", 1)
    assert len(club.log) == 2


def test_a_host_may_ask_for_a_contact_and_a_pace(club, probe):
    manners = {"hosts": ["127.0.0.1"], "contact": True, "per_minute": 600}
    content = profile(next={"header": "Link"}) | {"etiquette": manners}
    assert "contact" in probe(content).error("out", 1)
    assert not club.log
    probe(content, contact="me@example.org")("out", 1)
    assert club.log[0].headers["user-agent"].endswith(" (me@example.org)")
    assert club.log[2].time - club.log[1].time > 0.05
