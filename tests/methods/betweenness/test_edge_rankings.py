"""netcentral vulnerability with a ranking of edges."""

import pytest

# Two triangles and the bridge between them, which carries the most current.
ENDS = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)]
AWKWARD = ["#a", " b", "c, d", 'say "e"', "NaN", "source"]


def write_graph(folder, names, labelled=False):
    label = ' label "L"' * labelled
    nodes = "".join(f'node [ id "{n.replace(chr(34), "&quot;")}"{label} ]\n' for n in names)
    quoted = [name.replace('"', "&quot;") for name in names]
    edges = "".join(f'edge [ source "{quoted[u]}" target "{quoted[v]}" ]\n' for u, v in ENDS)
    (folder / "g.gml").write_text(f"graph [\n{nodes}{edges}]\n")


def largest(netcentral, graph, ranking, *more):
    answer = netcentral.json("vulnerability", graph, "--ranking", ranking, *more)
    return [row["largest_component"] for row in answer["rows"]]


@pytest.mark.parametrize(("names", "labelled"), [(AWKWARD, False), (AWKWARD, True), ("543210", 0)])
def test_what_betweenness_writes_is_read(netcentral, tmp_path, names, labelled):
    write_graph(tmp_path, names, labelled)
    for name in "flow.csv", "flow.tsv", "flow.json":
        netcentral("betweenness", "g.gml", "--edges", "-o", name)
        answer = netcentral.json("vulnerability", "g.gml", "--ranking", name)
        assert [row["largest_component"] for row in answer["rows"]][:2] == [6, 3]
        assert answer["summary"]["edges"] == 7 and answer["rows"][-1]["share_removed"] == 1


def test_scores_set_the_order_and_else_the_rows_do(netcentral, tmp_path):
    write_graph(tmp_path, "abcdef")
    (tmp_path / "scored.csv").write_text(",Source,Target,score\n0,a,b,0.5\n1,d,c,7\n")
    (tmp_path / "plain.csv").write_text("source;target;weight\na;b;1\nd;c;9\n")
    assert largest(netcentral, "g.gml", "scored.csv") == [6, 3, 3]
    assert largest(netcentral, "g.gml", "plain.csv") == [6, 6, 3]


def test_names_on_both_sides(netcentral, tmp_path):
    (tmp_path / "log.txt").write_text("1 1\n1 2\n2 1\n2 3\n")
    netcentral("betweenness", "log.txt", "--bipartite", "--edges", "-o", "flow.csv")
    assert largest(netcentral, "log.txt", "flow.csv", "--bipartite")[::4] == [5, 1]
    (tmp_path / "some.csv").write_text("source,target\n3,2\n1,2\n")
    assert largest(netcentral, "log.txt", "some.csv", "--bipartite") == [5, 4, 3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("source,target\na,b\na,f\n", "between a and f in place 2, but the graph has no such"),
        ("source,target\na,b\nb,a\n", "for the second time"),
        ("source,target\na,b\na,z\n", 'line 3: the graph has no node "z"'),
        ("source,target\na,b\na,\n", "line 3: the edge has no target"),
        ('[{"source": "a", "target": "b"}, {"node": "a"}]', "no edge"),
    ],
)
def test_bad_rankings(netcentral, tmp_path, text, words):
    write_graph(tmp_path, "abcdef")
    (tmp_path / "bad.txt").write_text(text)
    assert words in netcentral("vulnerability", "g.gml", "--ranking", "bad.txt", status=1).stderr


def test_an_edge_with_an_unknown_end_can_be_skipped(netcentral, tmp_path):
    write_graph(tmp_path, "abcdef")
    (tmp_path / "some.csv").write_text("source,target\nz,a\nc,d\n")
    assert largest(netcentral, "g.gml", "some.csv", "--skip-unknown") == [6, 3]
