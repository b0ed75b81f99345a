"""Parquet and Arrow files that the command wrote. .ci/python repeats some on pip's command."""

import gzip
import os
import random
import signal
import subprocess
import time
from pathlib import Path

import pytest

FORMS = ["parquet", "arrow", "feather", "arrows"]
RING = "".join(f"{v} {(v + 1) % 30}\n{v} {v * v % 30}\n" for v in range(30)).encode()
GRAPHS = {
    "integers": (RING, []),
    "large integers": (b"18446744073709551615 1\n1 9223372036854775808\n", ["--directed"]),
    "both ways": (b"1 2 0.1\n2 1 0.30000000000000004\n2 2 1e-300\n", ["--directed", "--weighted"]),
    "odd weights": (b"1 2 -1\n2 3 -inf\n3 4 0\n", ["--weighted"]),
    "weights of 1": (b"1 2 1\n2 3 1\n", ["--weighted"]),
    "names": ('a\té\n007\t7\n"7.0"\t" b "\n"#c"\tsource\n'.encode(), ["--no-header"]),
    "names like gaps": (b'% asym unweighted\n1\t"NaN"\n"n/a"\t2\n1\t2\n', []),
    "sides": (b"1 1 2\n1 2 3\n2 1 4\n", ["--bipartite", "--weighted"]),
    "directed sides": (b"a a\na b\n", ["--bipartite", "--directed"]),
    "no edges": (b"% asym weighted\n", []),
}


def listed(netcentral, *source, **settings):
    return sorted(netcentral("convert", *source, "-", **settings).stdout.splitlines())


@pytest.fixture
def ring(netcentral):
    netcentral("convert", "-", "ring.ncg", stdin=RING)
    return "ring.ncg"


@pytest.mark.parametrize("form", ["parquet", "arrow"])
@pytest.mark.parametrize("name", GRAPHS)
def test_a_graph_reads_back_without_flags(netcentral, name, form):
    text, flags = GRAPHS[name]
    netcentral("convert", "-", f"g.{form}", *flags, stdin=text)
    back = netcentral("convert", f"g.{form}", "-")
    assert sorted(back.stdout.splitlines()) == listed(netcentral, "-", *flags, stdin=text)


@pytest.mark.parametrize("form", FORMS)
def test_a_file_is_found_by_content(netcentral, tmp_path, ring, form):
    netcentral("convert", ring, f"g.{form}")
    data = (tmp_path / f"g.{form}").read_bytes()
    (tmp_path / "g.txt").write_bytes(data)
    assert listed(netcentral, "g.txt") == listed(netcentral, ring)
    found = netcentral.json("info", "-", stdin=data)["summary"]["format"]
    assert found == ("parquet" if form == "parquet" else "arrow")


@pytest.mark.needs("zlib")
def test_gzip_may_wrap_it(netcentral, tmp_path, ring):
    netcentral("convert", ring, "g.parquet.gz")
    assert gzip.decompress((tmp_path / "g.parquet.gz").read_bytes())[-4:] == b"PAR1"
    assert listed(netcentral, "g.parquet.gz") == listed(netcentral, ring)


def test_many_batches_and_the_memory_limit(netcentral):
    netcentral("generate", "pa", "g.ncg", "--nodes", 40_000, "--mean-degree", 10)
    netcentral("convert", "g.ncg", "g.parquet")
    assert listed(netcentral, "g.parquet", "--threads", 1) == listed(netcentral, "g.ncg")
    assert listed(netcentral, "g.parquet", "--threads", 3) == listed(netcentral, "g.ncg")
    assert "memory" in netcentral("info", "g.parquet", "--memory", "500K", status=1).stderr
    kept = []
    for name in ("rank.parquet", "rank.csv"):
        netcentral("pagerank", "g.ncg", "-o", name)
        kept.append(netcentral("pagerank", "g.ncg", "--from-set", name).stdout.splitlines())
    assert kept[0] == kept[1]


@pytest.mark.parametrize("form", ["parquet", "arrows"])
def test_results_work_as_input(netcentral, tmp_path, ring, form):
    (tmp_path / "known.txt").write_text("0 a\n15 b\n7 a\n")

    def answers(extension):
        top, rank, classes = (f"{name}.{extension}" for name in ("top", "rank", "classes"))
        netcentral("top", ring, "-k", 30, "-o", top)
        netcentral("pagerank", ring, "-k", 5, "-o", rank)
        netcentral("classify", ring, "--labels", "known.txt", "-o", classes)
        netcentral("convert", ring, "attached.ncg", "--attach", classes)
        return [
            netcentral("pagerank", ring, "--from-set", rank).stdout,
            netcentral("pagerank", ring, "--from-each", rank, "-k", 2).stdout,
            netcentral("classify", ring, "--labels", classes).stdout,
            netcentral("plan", "--degrees", top, "-k", 3, "--nodes", 1000).stdout,
            netcentral("classify", "attached.ncg", "--label-attribute", "class").stdout,
        ]

    assert answers(form) == answers("csv")


def test_an_unknown_node_is_named_with_its_file_and_row(netcentral, ring):
    netcentral("pagerank", "-", "-o", "rank.parquet", stdin=b"1 2\n1 zed\n1 3\n2 zed\n")
    error = netcentral("convert", ring, "g.ncg", "--attach", "rank.parquet", status=1).stderr
    assert "rank.parquet, row 3" in error or "rank.parquet, row 2" in error
    assert "zed" in error


@pytest.mark.parametrize("form", ["parquet", "arrow", "arrows"])
def test_damage_gives_an_error_and_no_crash(netcentral, tmp_path, form):
    netcentral("convert", "-", f"g.{form}", stdin=RING.replace(b"1", b"x"))
    data = (tmp_path / f"g.{form}").read_bytes()
    for size in (12, len(data) // 2, len(data) - 9):
        (tmp_path / "cut").write_bytes(data[:size])
        assert "cannot read cut as" in netcentral("info", "cut", status=1).stderr
    chance = random.Random(1)
    for _ in range(6):
        damaged = bytearray(data)
        place = chance.randrange(8, len(data) - 4)
        damaged[place : place + 4] = b"\xff\xff\xff\x7f"
        done = subprocess.run([netcentral.path, "info", "-"], input=damaged, capture_output=True)
        assert done.returncode == 0 or (done.returncode, done.stderr[:11]) == (1, b"netcentral:")


def test_a_failure_leaves_the_old_file(netcentral, tmp_path, ring):
    (tmp_path / "old.parquet").write_text("old")
    netcentral("pagerank", ring, "--from", "nobody", "-o", "old.parquet", status=1)
    assert (tmp_path / "old.parquet").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["old.parquet", ring]


@pytest.mark.parametrize("command", [["pagerank", "ring.ncg", "-o"], ["convert", "ring.ncg"]])
def test_a_full_disk_is_an_error(netcentral, tmp_path, ring, command):
    (tmp_path / "full.parquet").symlink_to("/dev/full")
    assert "No space" in netcentral(*command, "full.parquet", status=1).stderr


def seconds_of_work(process):
    ticks = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11]
    return int(ticks) / os.sysconf("SC_CLK_TCK")


def test_rows_are_written_after_ctrl_c(netcentral, tmp_path, ring):
    words = [netcentral.path, "walk", ring, "--steps", "1e15", "--counts", "-o", "visits.parquet"]
    with subprocess.Popen(words, cwd=tmp_path, start_new_session=True) as running:
        while running.poll() is None and seconds_of_work(running.pid) < 1:
            time.sleep(0.05)
        os.killpg(running.pid, signal.SIGINT)
        assert running.wait(60) == 130
    assert len(netcentral.json("pagerank", ring, "--from-set", "visits.parquet")["rows"]) == 30
