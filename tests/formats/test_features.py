"""--features, --feature-attribute and --attach on the command line."""

import pytest

RING = "".join(f"{v} {(v + 1) % 12}\n" for v in range(12))
CLASSES = {0: "p", 1: "p", 6: "q", 7: "q"}
CLASSIFY = ("classify", "g.txt", "--labels", "l.csv")


def table(heading=None, cell=None, nodes=range(12)):
    """Two numbers for each node, and perhaps a further column."""
    rows = [f"{v},{v % 3}.5,{v % 5}" + (f",{cell(v)}" if heading else "") for v in nodes]
    return "\n".join(["node,x,y" + (f",{heading}" if heading else ""), *rows, ""])


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "g.txt").write_text(RING)
    (tmp_path / "l.csv").write_text("".join(f"{v},{c}\n" for v, c in CLASSES.items()))
    (tmp_path / "f.csv").write_text(table())


def test_an_added_node_is_labelled_scored_and_printed_on_every_backend(netcentral, tmp_path):
    (tmp_path / "f.csv").write_text(table(nodes=range(1, 12)) + "new,1,1\nother,2,2\n")
    (tmp_path / "l.csv").write_text("0,p\n6,q\nnew,q\n")
    (tmp_path / "t.csv").write_text("1,p\nother,q\n")
    flags = ("--labels", "l.csv", "--truth", "t.csv", "--features", "f.csv")
    answer = netcentral.json("classify", "g.txt", *flags)
    assert [row["node"] for row in answer["rows"]] == [*map(str, range(12)), "new", "other"]
    assert answer["rows"][12]["class"] == "q"
    counts = ("features", "added_nodes", "nodes_without_features", "evaluated")
    assert [answer["summary"][key] for key in counts] == [2, 2, 1, 2]
    for path in ("g.ncg", "g.graph"):
        netcentral("convert", "g.txt", path)
        assert netcentral.json("classify", path, *flags) == answer


def test_suggest_takes_features(netcentral, tmp_path):
    (tmp_path / "f.csv").write_text(table(nodes=range(13)))
    answer = netcentral.json("suggest", "g.txt", "-k", 2, "--features", "f.csv")
    assert (len(answer["rows"]), answer["summary"]["added_nodes"]) == (2, 1)


def test_an_added_node_keeps_its_side(netcentral, tmp_path):
    (tmp_path / "g.txt").write_text("ann tea\nbob ale\n")
    (tmp_path / "l.csv").write_text("ann,p\ncat,q\n")
    (tmp_path / "f.csv").write_text("node,side,x\nann,left,1\ncat,left,2\ngin,right,3\nit,,4\n")
    rows = netcentral.json(*CLASSIFY, "--bipartite", "--features", "f.csv")["rows"]
    sides = [(row["node"], row["side"]) for row in rows[4:]]
    assert sides == [("cat", "left"), ("gin", "right"), ("it", None)]


@pytest.mark.parametrize("classes", [{"p": "p", "q": "q"}, {"p": 0, "q": 1}])
def test_the_labels_file_may_hold_the_features(netcentral, tmp_path, classes):
    (tmp_path / "l.csv").write_text(table("topic", lambda v: classes.get(CLASSES.get(v), "")))
    flags = (*CLASSIFY, "--class-column", "topic", "--features")
    both = netcentral(*flags, "l.csv")
    assert 'the feature "topic" is left out' in both.stderr
    assert both.stdout == netcentral(*flags, "f.csv").stdout


def test_a_copy_of_the_labels_is_left_out_and_a_full_column_doubted(netcentral, tmp_path):
    (tmp_path / "f.csv").write_text(table("topic", lambda v: CLASSES.get(v, "")))
    assert netcentral.json(*CLASSIFY, "--features", "f.csv")["summary"]["features"] == 2
    (tmp_path / "f.csv").write_text(table("topic", lambda v: "pq"[v // 6]))
    done = netcentral(*CLASSIFY, "--features", "f.csv")
    assert "features: 4" in done.stderr
    assert "name it in --feature-ignore" in done.stderr


def test_attached_columns_serve_as_labels_and_features(netcentral, tmp_path):
    (tmp_path / "a.csv").write_text(table("topic", lambda v: CLASSES.get(v, "")))
    keys = [word for key in ("x", "topic", "y") for word in ("--feature-attribute", key)]
    done = netcentral("classify", "g.txt", "--attach", "a.csv", "--label-attribute", "topic", *keys)
    assert 'the feature "topic" is left out' in done.stderr
    assert done.stdout == netcentral(*CLASSIFY, "--features", "f.csv").stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--features", "f.csv", "--budget", 9], "--features needs the whole graph"),
        (["--features", "f.csv", "--feature-attribute", "x"], "not both"),
        (["--feature-ignore", "x"], "--feature-ignore needs --features"),
        (["--features", "f.csv", "-o", "f.csv"], "would overwrite f.csv"),
        (["--attach", "f.csv", "-o", "f.csv"], "would overwrite f.csv"),
    ],
)
def test_bad_usage(netcentral, flags, cause):
    assert cause in netcentral(*CLASSIFY, *flags, status=2).stderr
