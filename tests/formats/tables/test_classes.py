"""Labels whose classes or layout invite misreading."""

import pytest

RING = "0 1\n1 2\n2 3\n3 4\n4 5\n5 0\n"
FROM_1 = "1 2\n2 3\n3 4\n4 5\n5 6\n6 1\n"
GAPPED = "0 1\n1 2\n2 4\n4 5\n5 0\n"
WORDS = "ann bob\nbob cy\ncy ann\ncy Jo_é\n"


@pytest.fixture
def classify(netcentral, tmp_path):
    def run(graph, labels, *flags, status=0, name="known"):
        (tmp_path / "graph.txt").write_text(graph)
        (tmp_path / name).write_text(labels)
        done = netcentral("classify", "graph.txt", "--labels", name, *flags, status=status)
        done.said = "\n".join(line for line in done.stderr.splitlines() if f"{name}" in line)
        return done

    return run


@pytest.mark.parametrize(
    ("graph", "labels", "flags", "meant", "notice"),
    [
        (RING, "0,a\n3,-1\n", [], "0,a 3,-1", "--missing-class"),
        (RING, "0,a\n3,Unknown\n", [], "0,a 3,Unknown", "--missing-class"),
        (RING, "0,a\n3,None\n", [], "0,a 3,None", "--missing-class"),
        (RING, "0,a\n1,-1.0\n2,NA\n3,b\n", ["--missing-class=-1,NA"], "0,a 3,b", ""),
        (RING, "0,a\nNaN,a\n#DIV/0!,b\n,b\n3,b\n", [], "0,a 3,b", "skipped 3 rows"),
        (RING, "0,1\n1,1.0\n3,2\n", [], "0,1 1,1.0 3,2", "--merge-lookalikes"),
        (RING, "0,1.0\n1,1\n3,2\n", ["--merge-lookalikes"], "0,1 1,1 3,2", ""),
        (RING, "0,a\xa0b\n1,a b\n3,c\n", [], "0,a\xa0b 1,a_b 3,c", "--merge-lookalikes"),
        (RING, "0,a\xa0b\n1,a b\n3,c\n", ["--merge-lookalikes"], "0,a_b 1,a_b 3,c", ""),
        (WORDS, "ann,a\nJo_\u200bé,b\n", ["--merge-lookalikes"], "ann,a Jo_é,b", ""),
        (WORDS, "ann,a\nJo_\u200bé,b\ncy,b\n", ["--skip-unknown"], "ann,a cy,b", "--merge-look"),
        (RING, "id,genres\n0,a|b\n3,b\n", [], "0,a|b 3,b", "several labels per node"),
        (RING, "id,genres\n0,a;b\n3,b\n", [], "0,a;b 3,b", "several labels per node"),
        (RING, 'id,y\n0,"[1,2]"\n3,[1]\n', [], '0,"[1,2]" 3,[1]', "several labels per node"),
        (RING, "1\n1\n1\n0\n0\n0\n", [], "0,1 1,1 2,1 3,0 4,0 5,0", ""),
        (RING, "1\n1\n1\n0\n0\n0\n\n", [], "0,1 1,1 2,1 3,0 4,0 5,0", ""),
        (RING, "1;\n1;\n;\n0;\n0;\n0;\n", [], "0,1 1,1 3,0 4,0 5,0", ""),
        (RING, "y\n1\n1\n\nnan\n0\n0\n", [], "0,1 1,1 4,0 5,0", ""),
        (RING, 'party\na\na\n""\nb\nb\nb\n', [], "0,a 1,a 3,b 4,b 5,b", "taken for a header"),
        (RING, "\n1\n\n2\n\n3\n", [], "1,1 3,2 5,3", ""),
        (RING, "a b\na b\na b\nc\nc\nc\n", [], "0,a_b 1,a_b 2,a_b 3,c 4,c 5,c", ""),
        (GAPPED, "a\na\nb\nc\nb\nb\nc\n", [], "0,a 1,a 2,b 4,b 5,b", "not in the graph: 2"),
        (FROM_1, "a\na\na\nb\nb\nb\n", [], "1,a 2,a 3,a 4,b 5,b 6,b", "taken for node 1"),
        (FROM_1, "c\na\na\na\nb\nb\nc\n", [], "1,a 2,a 3,a 4,b 5,b 6,c", "taken for node 0"),
        (RING, "a\nb\n", ["--label-format", "from-1"], "1,a 2,b", ""),
        (RING, "0\n1\n1\n1\n0\n0\n0\n", ["--label-header"], "0,1 1,1 2,1 3,0 4,0 5,0", ""),
    ],
)
def test_labels_mean_what_a_clean_file_does(classify, graph, labels, flags, meant, notice):
    done = classify(graph, labels, *flags)
    clean = "\n".join(["node,class", *meant.split(" ")]).replace("a_b", "a b")
    assert done.stdout == classify(graph, clean).stdout
    assert notice in done.said if notice else not done.said


@pytest.mark.parametrize(
    ("graph", "labels", "words"),
    [
        (RING, "a\na\nb\nb\n", "4 rows, but the nodes are numbered 0 to 5"),
        (RING, "a\nb\n" * 6, "12 rows"),
        (FROM_1, "a\na\na\nb\nb\nb\n\n", "--label-format"),
        (RING, "0\n1\n1\n1\n0\n0\n0\n", "--label-header"),
        (WORDS, "a\na\nb\nb\n", "add a column of nodes"),
        (WORDS, "ann,a\nJo_\u200bé,b\n", "--merge-lookalikes"),
        (WORDS, "ann,a\nNaN,b\n", '"NaN" is not a node'),
        (RING, "0,1\n1,1\n0,2\n", "several labels per node"),
        (RING, "0 7 8\n1 8\n2 7 8 9\n3 9 7\n", "several labels per node"),
        (RING, "0 7\n1 8\n2 7 8\n3 9\n", "several labels per node"),
        (RING, "0 7 8\n1 8 7\n2 7 9\n3 8 9\n", "several labels"),
        (RING, "id,art,law\n0,1,0\n1,1,1\n2,0,1\n", "multi-hot"),
        (RING, "1,0,1\n0,1,1\n0,0,1\n", "multi-hot"),
    ],
)
@pytest.mark.parametrize("name", ["known", "known.csv"])
def test_what_cannot_be_read_is_named(classify, graph, labels, words, name):
    assert words in classify(graph, labels, status=1, name=name).stderr


def test_labels_have_no_flag_for_the_graphs_file(classify):
    message = classify(RING, "node,class\n0,a,b\n", status=1).stderr
    assert "--label-delimiter" in message
    assert "--delimiter" not in message


def test_the_truth_may_spell_classes_differently(classify, tmp_path):
    (tmp_path / "truth").write_text("1,1.0\n4,2.0\n")
    assert "--merge-lookalikes" in classify(RING, "0,1\n3,2\n", "--truth", "truth").stderr
    merged = classify(RING, "0,1\n3,2\n", "--truth", "truth", "--merge-lookalikes", "--json")
    assert '"accuracy": 1,' in merged.stdout


def test_an_attribute_may_mark_missing_classes(netcentral, tmp_path):
    nodes = "".join(f"node [ id {i} team {team} ] " for i, team in enumerate([1, -1, 2]))
    edges = "edge [ source 0 target 1 ] edge [ source 1 target 2 ]"
    (tmp_path / "g.gml").write_text(f"graph [ {nodes}{edges} ]")
    command = ["classify", "g.gml", "--label-attribute", "team"]
    assert "--missing-class" in netcentral(*command).stderr
    assert netcentral.json(*command, "--missing-class=-1")["summary"]["classes"] == 2
