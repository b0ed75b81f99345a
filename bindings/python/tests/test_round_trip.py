"""Odd names pass between the command's files and the package unchanged."""

import sys
from pathlib import Path

import netcentral as nc
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore:.*(kept a name|counts as|differ)")

COMMAND = Path(sys.executable).with_name("netcentral")
LINES = ["# a", "% sym", "#7", '"', "'tis", "=a", "'=a", "a,b", "a\tb", "1 2", "node", "NA", "007"]
LINES += ["7", "7.0", "1,5", "sep=;", "{'a': 1}", "left:a", "a", "東京"]
NAMES = [*LINES, " lead", "lead", "lead ", "\u00a0a", "\ufeffa", "a\nb"]


@pytest.fixture(params=[False, True], ids=["one side", "bipartite"])
def graph(request, tmp_path):
    """Each name has a loop, or is on both sides. It is also in g.csv."""
    nc.from_edges(NAMES, NAMES, bipartite=request.param).save(tmp_path / "g.csv")
    return nc.open(tmp_path / "g.csv")


def nodes_of(result):
    return [(row.get("side"), row["node"]) for row in result]


@pytest.mark.parametrize("name", ["o.csv", "o.tsv", "o.json"])
def test_the_readers_take_the_results_of_the_command(command, tmp_path, graph, name):
    command(COMMAND, "pagerank", "g.csv", "-o", name, cwd=tmp_path)
    command(COMMAND, "pagerank", "g.csv", "-o", "all.json", cwd=tmp_path)
    written = nc.Result.read_json(tmp_path / "all.json")
    assert set(written["node"]) == set(NAMES)
    assert nodes_of(nc.read_nodes(graph, tmp_path / name)) == nodes_of(written)
    assert written._ids(graph).tolist() == nc.pagerank(graph)._ids(graph).tolist()


def test_pandas_reads_the_names_with_formulas_as_text(command, tmp_path, graph):
    for name, delimiter in ("o.csv", ","), ("o.tsv", "\t"):
        command(COMMAND, "pagerank", "g.csv", "-o", name, cwd=tmp_path)
        frame = pd.read_csv(tmp_path / name, sep=delimiter, dtype=str, keep_default_na=False)
        assert set(frame["node"]) == {"'" * name.endswith("=a") + name for name in NAMES}


def test_classes_read_back_from_blocks_and_from_the_command(command, tmp_path):
    graph, given = nc.from_edges(LINES, LINES), dict(zip(LINES, reversed(LINES), strict=True))
    graph.save(tmp_path / "g.txt")
    nc.write_label_blocks(graph, given, tmp_path / "blocks")
    assert nc.read_labels(graph, tmp_path / "blocks").to_dict() == given
    command(COMMAND, "classify", "g.txt", "--labels", "blocks", "-o", "o.csv", cwd=tmp_path)
    assert nc.read_labels(graph, tmp_path / "o.csv").to_dict() == given


@pytest.mark.parametrize("name", ["", "caf\udce9"])
def test_a_name_that_text_cannot_hold_is_pointed_out(tmp_path, name):
    graph = nc.from_edges(["a"], [name])
    for file in "g.txt", "g.csv":
        with pytest.warns(nc.Notice, match="will not read back"):
            graph.save(tmp_path / file)
    with pytest.raises(nc.DataError, match="the name of node"):
        graph.save(tmp_path / "g.graphml")
    with pytest.raises(nc.Error, match="cannot hold"):
        nc.write_label_blocks(graph, {name: "x"}, tmp_path / "blocks")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["g.csv", "g.txt"]
