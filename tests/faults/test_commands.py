"""The command's own files, when the process is killed or the disk is full."""

import os
import resource
import subprocess
import time

import pytest


def bytes_written(process):
    with open(f"/proc/{process.pid}/io") as counters:
        return next(int(line.split()[1]) for line in counters if line.startswith("wchar"))


def has_nameless_files(folder):
    try:
        os.close(os.open(folder, os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        return False
    return True


@pytest.mark.parametrize("name", ["o.csv", "o.json"])
def test_a_kill_leaves_the_old_file_and_no_other(netcentral, tmp_path, name):
    (tmp_path / "g.txt").write_text("0 1\n1 2\n")
    (tmp_path / name).write_text("old")
    endless = [netcentral.path, "walk", "g.txt", "--steps", str(10**15), "-o", name]
    with subprocess.Popen(endless, cwd=tmp_path) as process:
        try:
            while bytes_written(process) < 100_000:
                assert process.poll() is None
                time.sleep(0.002)
        finally:
            process.kill()
    assert (tmp_path / name).read_text() == "old"
    if has_nameless_files(tmp_path):
        assert sorted(os.listdir(tmp_path)) == ["g.txt", name]


@pytest.mark.parametrize(
    "line",
    [
        "generate pa --nodes 3000 o.txt",
        "convert g.txt o.ncg",
        "convert g.txt o.graphml",
        "pagerank g.txt -k 3000 -o o.json",
        "classify g.txt --labels labels.csv -o o.csv",
    ],
)
def test_a_full_disk_leaves_the_old_file(netcentral, tmp_path, line):
    (tmp_path / "g.txt").write_text("".join(f"{v // 2} {v}\n" for v in range(1, 3000)))
    (tmp_path / "labels.csv").write_text("node,class\n1,a\n2,b\n")
    output = tmp_path / line.split()[-1]
    output.write_text("old")
    before = set(tmp_path.iterdir())
    done = subprocess.run(
        [netcentral.path, *line.split()],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
        capture_output=True,
        cwd=tmp_path,
        check=False,
    )
    assert done.returncode == 1
    assert f"{output.name}: File too large" in done.stderr.decode()
    assert output.read_text() == "old"
    assert set(tmp_path.iterdir()) == before
