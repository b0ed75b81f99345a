import itertools
import signal
import subprocess

import pytest

EDGES = [("ann", "bob"), ("bob", "cy"), ("cy", "ann"), ("cy", "di")]


@pytest.fixture(autouse=True)
def graph(tmp_path):
    (tmp_path / "g.txt").write_text("".join(f"{a} {b}\n" for a, b in EDGES))


def test_steps_follow_edges(netcentral):
    out = netcentral.json("walk", "g.txt", "--steps", 50, "--from", "di")
    path = ["di"] + [row["node"] for row in out["rows"]]
    assert len(path) == 51 and out["summary"]["steps"] == 50
    assert all((a, b) in EDGES or (b, a) in EDGES for a, b in itertools.pairwise(path))


def test_counts_add_up_and_k_keeps_the_most_visited(netcentral):
    flags = ["walk", "g.txt", "--steps", "1e5", "--walkers", 7, "--counts"]
    rows = netcentral.json(*flags)["rows"]
    assert sum(row["visits"] for row in rows) == 100000
    assert netcentral.json(*flags, "-k", 1)["rows"] == rows[:1]
    assert rows[0]["node"] == "cy"


def test_an_unknown_start_is_named(netcentral):
    assert '"eve"' in netcentral("walk", "g.txt", "--from", "eve", status=1).stderr


def test_ctrl_c_keeps_the_rows_and_ends_the_json(netcentral, tmp_path):
    command = [netcentral.path, "walk", "g.txt", "--steps", "1e15", "--json"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as process:
        assert process.stdout.read(9) == b'{"rows": '
        process.send_signal(signal.SIGINT)
        end = process.stdout.read()[-100:]
    assert process.returncode == 130
    assert end.endswith(b'"stop": "cancelled", "seed": 1}}\n')
