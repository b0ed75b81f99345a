"""netcentral pagerank: filters and queries."""

import pytest

FILES = {
    "g.csv": "source,target\nq,a\nq,b\nq,c\na,d\nb,d\nc,e\n",
    "kinds.csv": (
        "node,kind,year,open,code\n"
        "q,entity,2019.0,False,7\na,passage,2020.0,True,007\nb,entity,2020.0,True,7\n"
        "c,note,2021.0,False,8\nd,passage,2021.0,TRUE,8\ne,,2020.0,False,x=y\n"
    ),
    "some.txt": "a\nc\nd\n",
    "ratings.csv": "user,film\n1,1\n1,2\n2,2\n2,3\n3,3\n3,4\n",
    "asked.csv": "query,node,weight\n007,q,1\nz,e,2\n007,a,3\nlost,nobody,1\nz,nothing,1\n",
}


@pytest.fixture
def rank(netcentral):
    for name, text in FILES.items():
        (netcentral.folder / name).write_text(text)
    return lambda *flags: netcentral.json("pagerank", *flags)


@pytest.mark.parametrize(
    ("flags", "wanted"),
    [
        ("--where kind=passage", "ad"),
        ("--where kind=passage --where kind=note", "acd"),
        ("--where kind=passage --where year=2020 --where kind=note", "a"),
        ("--where kind=", "e"),
        ("--where open=true", "abd"),
        ("--where code=7", "bq"),
        ("--where code=x=y", "e"),
        ("--among some.txt --where kind=passage", "ad"),
        ("--exclude some.txt --exclude-seeds", "be"),
        ("--among some.txt --exclude some.txt", ""),
        ("--exclude-neighbors", "deq"),
    ],
)
@pytest.mark.parametrize("k", ["", "-k 5"])
def test_eligible_nodes(rank, flags, wanted, k):
    rows = rank("g.csv", "--attach", "kinds.csv", "--from", "q", *f"{flags} {k}".split())["rows"]
    assert "".join(sorted(row["node"] for row in rows)) == wanted


@pytest.mark.parametrize(
    ("condition", "status", "words"),
    [
        ("kind=pasage", 1, 'no node has kind "pasage"; some values are "entity"'),
        ("type=passage", 1, 'no attribute "type"; they have "kind"'),
        ("side=left", 1, "--bipartite"),
        ("kind", 2, "KEY=VALUE"),
    ],
)
@pytest.mark.usefixtures("rank")
def test_a_misspelled_condition_is_refused(netcentral, condition, status, words):
    flags = ["--attach", "kinds.csv", "--where", condition]
    assert words in netcentral("pagerank", "g.csv", *flags, status=status).stderr


def test_a_side_is_told_from_a_name_on_both(rank):
    flags = ["--from", "left:1", "--where", "side=right", "--exclude-neighbors", "-k", 5]
    rows = rank("ratings.csv", "--bipartite", *flags)["rows"]
    assert [(row["node"], row["side"]) for row in rows] == [("3", "right"), ("4", "right")]


def test_queries_keep_their_names_and_order(rank, netcentral):
    found = rank("g.csv", "--queries", "asked.csv", "--skip-unknown", "-k", 2)
    assert [row["query"] for row in found["rows"]] == ["007", "007", "z", "z"]
    assert (found["summary"]["skipped"], found["summary"]["skipped_queries"]) == (2, 1)
    (netcentral.folder / "first.csv").write_text("node,weight\nq,1\na,3\n")
    single = rank("g.csv", "--from-set", "first.csv")["rows"]
    for row, exact in zip(found["rows"][:2], single[:2], strict=True):
        assert row["node"] == exact["node"]
        assert row["score"] == pytest.approx(exact["score"], rel=1e-3)
