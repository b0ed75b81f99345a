"""Every graph in the shared data gives the counts that its README states."""

import re

import pytest

# These files do not say that they have directions.
UNSTATED = {
    "higgs-mention_network.edgelist.gz",
    "cora.edges",
    "sample-pathway.ncol",
    "citeseer.cites",
}


def graphs(data):
    """The file, and the columns Directed?, Nodes, Loops, Edges and Top 5, of each row."""
    for line in (data / "README.md").read_text().splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:]]
        if line.startswith("| `") and cells[5].isdigit():
            name = re.sub(r"\.\{.*", "", cells[0].split("`")[1])
            yield data / name, cells[2], cells[3], int(cells[5]), int(cells[6]), cells[7]


@pytest.mark.needs("zlib", "expat")
def test_counts(netcentral, data):
    wrong = {}
    rows = list(graphs(data))
    for path, kind, nodes, loops, edges, _ in rows:
        flags = ["--directed"] if path.name in UNSTATED else []
        found = netcentral.json("info", path, *flags)["summary"]
        wanted = {
            "nodes": sum(map(int, re.findall(r"\d+", nodes))),
            "edges": edges + found["self_loops"],
            "directed": kind == "yes",
        }
        # The README counts a repeated self-loop each time.
        loops_agree = loops - found["repeats"] <= found["self_loops"] <= loops
        if not loops_agree or any(found[key] != value for key, value in wanted.items()):
            wrong[path.name] = (found, wanted, loops)
    assert not wrong
    assert len(rows) >= 39


@pytest.mark.needs("zlib")
def test_top_degrees(netcentral, data):
    checked = 0
    for path, kind, _, loops, _, top in graphs(data):
        if top and loops == 0 and kind != "bipartite":
            wanted = [int(degree) for degree in re.findall(r"(\d+) \(", top)[:5]]
            rows = netcentral.json("top", path, "-k", 5)["rows"]
            assert [row["degree"] for row in rows] == wanted, path.name
            checked += 1
    assert checked >= 6
