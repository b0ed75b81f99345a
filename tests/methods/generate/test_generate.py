"""The command `generate`."""

import pytest


@pytest.mark.parametrize("model", ["pa", "cm", "sbm", "cpa", "ws"])
def test_the_file_is_the_graph_that_is_reported(netcentral, model):
    made = netcentral.json("generate", model, "g.ncg", "--nodes", 3000)["summary"]
    read = netcentral.json("info", "g.ncg")["summary"]
    assert (made["nodes"], made["seed"]) == (3000, 1)
    assert (read["nodes"], read["edges"]) == (3000, made["edges"])


def test_labels_name_the_class_of_each_node(netcentral, tmp_path):
    flags = ["--class-sizes", "30,20", "--p-in", 1, "--p-out", 0, "--shuffle"]
    netcentral("generate", "planted-partition", "g.txt", *flags, "--labels", "classes.tsv")
    header, *rows = (tmp_path / "classes.tsv").read_text().splitlines()
    classes = dict(row.split("\t") for row in rows)
    lines = (tmp_path / "g.txt").read_text().splitlines()
    edges = [line.split() for line in lines if line[0].isdigit()]
    assert header == "node\tclass"
    assert sorted(classes.values()) == ["0"] * 30 + ["1"] * 20
    assert len(edges) == 435 + 190
    assert all(classes[source] == classes[target] for source, target in edges)


def test_standard_output_holds_only_the_graph(netcentral, tmp_path):
    netcentral("generate", "ws", "g.txt", "--seed", 5)
    piped = netcentral("generate", "ws", "-", "--seed", 5).stdout
    assert piped == (tmp_path / "g.txt").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["lattice"], "preferential-attachment"),
        (["pa", "--rewire", 0.5], "--rewire"),
        (["pa", "--labels", "classes.tsv"], "no classes"),
    ],
)
def test_bad_usage_writes_nothing(netcentral, tmp_path, arguments, words):
    model, *flags = arguments
    assert words in netcentral("generate", model, "g.txt", *flags, status=2).stderr
    assert not list(tmp_path.iterdir())
