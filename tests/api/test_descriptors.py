"""Every result is as its job's descriptor says, and the descriptor promises nothing else."""

import fnmatch
import json

import pytest

# Between them these give every column and scalar. Some read what an earlier one wrote.
RUNS = """
generate sbm g.ncg --nodes 3000 --xi 0.6 --shuffle --labels truth.tsv
generate ws small.ncg --nodes 50
info g.ncg --verify
info log.txt --bipartite --skip 1
project log.txt users.txt
update log.txt less.txt --remove log.txt --skip-unknown
knn points.csv near.txt --weights rbf
knn points.csv near.txt --method descent
top g.ncg -o earlier.csv
top g.ncg --budget 200 --since earlier.csv
top g.ncg --budget 200 --since earlier.csv --changes
top g.ncg --budget 200 --method walk
top named.gml
top log.txt --bipartite
walk g.ncg --steps 10 --budget 100
walk g.ncg --counts
estimate g.ncg --budget 600
tail g.ncg --resamples 20
plan g.ncg -k 20
plan g.ncg -k 20 --method two-stage
plan g.ncg -k 20 --method walk
plan --nodes 5000 --xi 0.7 --scale 2 --ranks
pagerank named.gml
pagerank g.ncg --from 1 -k 5 --budget 50
pagerank g.ncg --from 1 -k 5 --method end-point --walks 99
pagerank g.ncg --from-each earlier.csv -k 5
pagerank g.ncg --queries queries.csv -k 5 --skip-unknown
betweenness named.gml
betweenness named.gml --edges
vulnerability g.ncg --ranking earlier.csv --steps 2 --sources 8
betweenness small.ncg --edges -o edges.csv
vulnerability small.ncg --ranking edges.csv --steps 2
community g.ncg --from 1 --budget 50
subgraph g.ncg part.ncg --nodes earlier.csv
classify g.ncg --labels known.txt --truth truth.tsv --scores --modularity
classify g.ncg --labels known.txt --budget 100
classify g.ncg --labels known.txt --truth truth.tsv --report report.json --confusion confusion.json
classify g.ncg --labels known.txt --features features.csv
classify g.ncg --labels known.txt --coverage 0.9 --contradicted doubts.json
suggest g.ncg -k 3 --budget 100
suggest g.ncg -k 3 --features features.csv
"""

INPUTS = {
    "features.csv": "node,x\n" + "".join(f"{v},{v % 7}\n" for v in range(200)),
    "log.txt": "a x\nb x\nb y\n",
    "queries.csv": "query,node\na,1\na,2\nb,nobody\n",
    "known.txt": "".join(f"{node} {node % 2}\n" for node in range(40)),
    "points.csv": "".join(f"{n * n % 101},{n * n * n % 103}\n" for n in range(100)),
    "named.gml": 'graph [ node [ id 1 label "a" ] node [ id 2 label "b" ]'
    " edge [ source 1 target 2 ] ]",
}


JSON_TYPES = {
    "node": str,
    "text": str,
    "integer": int,
    "real": (int, float),
    "boolean": bool,
    "list": list,
}

# The command adds these to the nodes of any result, and the seed to any summary.
ADDED = {"label", "source_label", "target_label", "side"}, {"seed"}

# A survey has this only after a service has failed, which tests/methods/survey provokes.
UNSEEN = {("scalar", "failed")}


def fields(netcentral, job):
    rows = netcentral.json("jobs", job)["rows"]
    return {(r["kind"], r["name"]): r["type"] for r in rows if r["kind"] in ("column", "scalar")}


def fields_seen(answer, described):
    seen = set()
    parts = ("column", answer["rows"], ADDED[0]), ("scalar", [answer["summary"]], ADDED[1])
    for kind, rows, added in parts:
        for key, value in (member for row in rows for member in row.items()):
            matches = [f for f in described if f[0] == kind and fnmatch.fnmatchcase(key, f[1])]
            assert matches or key in added, f"the {kind} {key} is not described"
            for field in matches:
                assert value is None or isinstance(value, JSON_TYPES[described[field]]), key
                seen.add(field)
    return seen


def test_results_and_descriptors_agree(netcentral, tmp_path):
    """A job without a run above is run on a graph alone."""
    for name, text in INPUTS.items():
        (tmp_path / name).write_text(text)
    jobs = {row["job"]: fields(netcentral, row["job"]) for row in netcentral.json("jobs")["rows"]}
    runs = [line.split() for line in RUNS.strip().splitlines()]
    runs += [[job, "small.ncg"] for job in jobs.keys() - {run[0] for run in runs}]
    seen = {job: set(UNSEEN) for job in jobs}
    for job, *words in runs:
        answer = netcentral.json(job, *words)
        seen[job] |= fields_seen(answer, jobs[job])
    assert {job: jobs[job].keys() - seen[job] for job in jobs} == {job: set() for job in jobs}
    assert json.loads((tmp_path / "report.json").read_text())["rows"][0]["f1"] >= 0
    assert json.loads((tmp_path / "doubts.json").read_text())["summary"]["held_out"] == 40


@pytest.mark.parametrize("summary", [{"novel": 1}, {"steps": "many"}])
def test_a_wrong_result_would_be_noticed(netcentral, summary):
    with pytest.raises(AssertionError):
        fields_seen({"rows": [], "summary": summary}, fields(netcentral, "walk"))


def test_the_listing(netcentral):
    jobs = netcentral.json("jobs")["rows"]
    assert {"top", "pagerank", "classify"} <= {row["job"] for row in jobs}
    for job in jobs:
        assert list(job) == ["job", "help"] and job["help"]
        rows = netcentral.json("jobs", job["job"])["rows"]
        assert all(list(row) == ["kind", "name", "type", "help"] and row["help"] for row in rows)
        flags = [row["name"] for row in rows if row["kind"] in ("input", "option")]
        assert len(flags) == len(set(flags))
    assert 'no job "pagernak"' in netcentral("jobs", "pagernak", status=2).stderr
