"""The command `update`."""

import gzip

import pytest


@pytest.fixture
def write(tmp_path):
    def write(**files):
        for name, text in files.items():
            (tmp_path / name.replace("_", ".")).write_text(text)

    return write


def edges(netcentral, graph):
    netcentral("convert", graph, "listed.txt", "--output-header=false")
    return sorted((netcentral.folder / "listed.txt").read_text().replace("\t", " ").splitlines())


def test_removals_come_first_then_set_then_add(netcentral, write):
    write(
        g_csv="source,target,weight\na,b,1\nb,c,2\nc,d,3\nd,e,4\n",
        add_csv="source,target,weight\nb,a,10\nc,b,10\nc,d,10\nf,a,7\n",
        set_txt="c d 0.5\n",
        remove_txt="b c\n",
        gone_txt="e\n",
    )
    flags = "--add add.csv --set set.txt --remove remove.txt --remove-nodes gone.txt"
    summary = netcentral.json("update", "g.csv", "new.ncg", *flags.split())["summary"]
    assert (summary["nodes"], summary["edges"], summary["new_nodes"]) == (6, 4, 1)
    assert edges(netcentral, "new.ncg") == ["a b 11", "a f 7", "b c 10", "c d 10.5"]


def test_files_are_read_as_the_graph_is(netcentral, write):
    write(g_txt="1 2 5\n2 3 1\n", two_txt="2 1\n2 1\n", dated_csv="from,to,timestamp\n3,x,1700\n")
    netcentral("convert", "g.txt", "g.ncg", "--directed", "--weighted")
    netcentral("update", "g.ncg", "new.ncg", "--add", "two.txt", "--add", "dated.csv")
    assert edges(netcentral, "new.ncg") == ["1 2 5", "2 1 2", "2 3 1", "3 x 1"]


@pytest.mark.needs("zlib")
def test_a_log_grows_on_both_sides(netcentral, write, tmp_path):
    head, old, new = "user,film,rating\n", "1,1,4\n2,1,3\n2,2,5\n", "3,1,2\n1,3,1\n"
    write(old_csv=head + old, all_csv=head + old + new)
    (tmp_path / "new.csv.gz").write_bytes(gzip.compress((head + new).encode()))
    for name in "old", "all":
        netcentral("convert", f"{name}.csv", f"{name}.ncg", "--bipartite", "--weight", "rating")
    netcentral("update", "old.ncg", "old.ncg", "--add", "new.csv.gz")
    assert (tmp_path / "old.ncg").read_bytes() == (tmp_path / "all.ncg").read_bytes()


@pytest.mark.needs("expat")
def test_attributes_and_relations(netcentral, write):
    write(
        g_csv="source,relation,target\na,knows,b\nb,likes,c\nc,owes,d\n",
        add_csv="source,relation,target\nd,helps,e\na,trusts,b\n",
        remove_csv="source,target\nc,d\n",
        later_csv="source,target,relation\nc,b,loves\n",
        old_csv="node,kind\na,x\nb,x\n",
        kinds_csv="node,kind\nb,y\ne,z\nlone,z\na,\n",
    )
    netcentral("convert", "g.csv", "g.graphml", "--relation", "relation", "--attach", "old.csv")
    flags = "--edge-attributes --add add.csv --remove remove.csv --attach kinds.csv"
    done = netcentral("update", "g.graphml", "new.graphml", *flags.split(), "--attach=later.csv")
    assert 'added 1 node that no edge names, such as "lone"' in done.stderr
    for kind, nodes in {"x": {"a"}, "y": {"b"}, "z": {"e", "lone"}}.items():
        rows = netcentral.json("pagerank", "new.graphml", "--where", f"kind={kind}")["rows"]
        assert {row["node"] for row in rows} == nodes
    text = (netcentral.folder / "new.graphml").read_text()
    counts = [text.count(word) for word in ("trusts", "loves", "helps", "knows", "likes", "owes")]
    assert counts == [1, 1, 1, 0, 0, 0]


@pytest.mark.parametrize(
    "flag, text, words",
    [
        ("--add", "1 2\n7\n3 4\n", "bad.csv, line 2"),
        ("--add", "source,target,weight\n1,9,2\n", "bad.csv: the edge from 1 to 9 has the weight"),
        ("--remove", "1 2\n1 3\n", "no edge from 1 to 3 to remove; --skip-unknown"),
        ("--remove-nodes", "1\n9\n", '"9"'),
        ("--attach", "1,a\n2,b\n", "needs a header"),
        ("--attach", "node,kind\n8,a\n8,b\n", "node 8 has two rows"),
    ],
)
def test_a_malformed_update_changes_nothing(netcentral, write, tmp_path, flag, text, words):
    write(g_txt="1 2\n2 3\n", good_txt="5 6\n", bad_csv=text)
    netcentral("convert", "g.txt", "g.ncg")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = netcentral("update", "g.ncg", "g.ncg", "--set", "good.txt", flag, "bad.csv", status=1)
    assert words in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_what_is_absent_can_be_skipped(netcentral, write):
    write(g_txt="1 2\n2 3\n", remove_txt="1 2\n1 3\n8 9\n", nodes_txt="1\n7\n")
    flags = "--remove remove.txt --remove-nodes nodes.txt --skip-unknown"
    summary = netcentral.json("update", "g.txt", "new.ncg", *flags.split())["summary"]
    assert (summary["nodes"], summary["edges"], summary["skipped"]) == (3, 1, 3)


def test_only_a_store_is_updated_in_place(netcentral, write):
    write(g_txt="1 2\n2 3\n", add_txt="3 4\n")
    netcentral("convert", "g.txt", "g.graph")
    for graph, out in ("g.txt", "g.txt"), ("g.graph", "g.graph"), ("g.txt", "add.txt"):
        done = netcentral("update", graph, out, "--add", "add.txt", status=2)
        assert "would overwrite" in done.stderr
    assert "needs --add" in netcentral("update", "g.txt", "new.txt", status=2).stderr


def test_a_damaged_store_is_refused(netcentral, write, tmp_path):
    write(add_txt="3 4\n")
    netcentral("generate", "ws", "g.ncg", "--nodes", 5000)
    data = bytearray((tmp_path / "g.ncg").read_bytes())
    data[len(data) // 2] ^= 1
    (tmp_path / "g.ncg").write_bytes(data)
    assert "damaged" in netcentral("update", "g.ncg", "g.ncg", "--add", "add.txt", status=1).stderr


@pytest.mark.parametrize("rows", ["a b 5\na b 5\n", "a b 5\nb a 5\nb c 9\n"])
def test_an_edge_is_set_to_one_weight(netcentral, write, rows):
    write(g_csv="source,target,weight\na,b,1\n", twice_txt=rows, both_txt="a b 5\nb a 5\n")
    run = netcentral("update", "g.csv", "new.ncg", "--set", "twice.txt", status=1)
    assert "twice.txt: an edge is listed more than once" in run.stderr
    netcentral("update", "g.csv", "new.ncg", "--set", "both.txt")
    assert edges(netcentral, "new.ncg") == ["a b 5"]


def test_changes_go_by_the_headings_of_the_graph(netcentral, write):
    write(g_csv="maker,sku\n1,10\n", add_csv="sku,maker\n10,3\n", sided_txt="left:1 right:11\n")
    netcentral("update", "g.csv", "new.ncg", "--bipartite", "--add=add.csv", "--add=sided.txt")
    assert edges(netcentral, "new.ncg") == ["1 10", "1 11", "3 10"]


@pytest.mark.needs("expat")
def test_graphml_keeps_the_attributes_of_edges(netcentral, write, tmp_path):
    write(g_txt="a b\n", old_csv="source,target,since\na,b,1999\n", add_txt="b c\n")
    netcentral("convert", "g.txt", "g.graphml", "--attach", "old.csv")
    netcentral("update", "g.graphml", "new.graphml", "--add", "add.txt")
    assert ">1999<" in (tmp_path / "new.graphml").read_text()
