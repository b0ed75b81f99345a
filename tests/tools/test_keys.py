"""The row and summary keys that scripts rely on. More may come; none of these may go or move."""

import pytest

PROMISED = {
    "top g.txt --budget 200": (
        "node degree",
        "method requests stop recall_estimate recall_low recall_high",
    ),
    "estimate g.txt --budget 300": ("quantity value low high", "requests stop"),
    "tail g.txt": ("estimator xi low high exponent", "verdict"),
    "walk g.txt --counts": ("node visits", "steps stop"),
    "pagerank g.txt": ("node score", "method damping stop"),
    "pagerank g.txt --from 1 -k 3": ("node score error", "method damping stop"),
    "betweenness g.txt -k 3 --method sketch --solves 8": ("node score", "method alpha stop"),
    "betweenness g.txt -k 3 --method sketch --solves 8 --edges": (
        "source target score",
        "method alpha stop",
    ),
    "classify g.txt --labels known.txt --truth truth.txt": (
        "node class confidence",
        "method alpha sigma accuracy stop",
    ),
    "suggest g.txt -k 2": ("node score", "stop"),
    "info g.txt": ("", "nodes edges self_loops directed weighted"),
}


@pytest.mark.parametrize("line", PROMISED)
def test_keys(netcentral, tmp_path, line):
    netcentral("generate", "pa", "g.txt", "--nodes", 1000, "--mean-degree", 6)
    (tmp_path / "known.txt").write_text("1 x\n2 y\n")
    (tmp_path / "truth.txt").write_text("3 x\n4 y\n")
    columns, scalars = (keys.split() for keys in PROMISED[line])
    answer = netcentral.json(*line.split())
    assert {*scalars, "seed"} <= set(answer["summary"])
    assert bool(answer["rows"]) == bool(columns)
    for row in answer["rows"]:
        assert list(row)[: len(columns)] == columns
        assert all(isinstance(row[key], str) for key in {"node", "source", "class"} & set(row))
