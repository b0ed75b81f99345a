"""The command on a terminal: aligned tables, the progress bar, Ctrl-C."""

import csv
import fcntl
import json
import os
import pty
import re
import select
import signal
import struct
import subprocess
import termios
import time
from contextlib import suppress
from pathlib import Path

import pytest

ENDLESS = ["walk", "g.csv", "--counts", "--steps", "1e15", "--threads", "1"]
PATIENCE = 60


class Terminal:
    """A run of the command with a terminal of its own."""

    def __init__(self, netcentral, arguments, columns=80, kind="xterm"):
        self.shown = b""
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        self.process = subprocess.Popen(
            [netcentral.path, *arguments],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=netcentral.folder,
            env={**os.environ, "TERM": kind},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self.master)

    def read(self):
        assert select.select([self.master], [], [], PATIENCE)[0], self.shown
        try:
            more = os.read(self.master, 65536)
        except OSError:  # the command has ended
            return False
        self.shown += more
        return bool(more)

    def wait_for_bar(self):
        while b"\x1b[K" not in self.shown:
            assert self.read(), self.shown

    def unfinished_sizes(self):
        """Of the open files that have no name yet, or a temporary one."""
        sizes = []
        for handle in Path(f"/proc/{self.process.pid}/fd").iterdir():
            with suppress(FileNotFoundError):  # closed meanwhile
                if re.search(r"\(deleted\)$|/\.netcentral-", os.readlink(handle)):
                    sizes.append(handle.stat().st_size)
        return sizes

    def is_waiting(self):
        return "\nState:\tS" in Path(f"/proc/{self.process.pid}/status").read_text()

    def press_ctrl_c(self):
        os.write(self.master, b"\x03")

    def finish(self):
        while self.read():
            pass
        return self.process.wait(PATIENCE)

    def lines(self):
        """What is left on the screen."""
        return [line.rsplit("\x1b[K")[-1] for line in self.shown.decode().split("\r\n")]


@pytest.fixture(autouse=True)
def graph(tmp_path):
    edges = "source,target\nhub,東京\nhub,Zoe\u0308\nhub,\x1b[2J\n東京,Zoe\u0308\n"
    (tmp_path / "g.csv").write_text(edges, "utf-8")


def wait_until(holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_table_is_aligned_and_cannot_steer_the_terminal(netcentral):
    with Terminal(netcentral, ["top", "g.csv", "--quiet"]) as terminal:
        assert terminal.finish() == 0
    assert terminal.lines() == [
        "node  degree",
        "hub        3",
        "東京       2",
        "Zoe\u0308        2",
        "?[2J       1",
        "",
    ]


@pytest.mark.parametrize("columns", [80, 30])
def test_ctrl_c_clears_the_bar_and_gives_the_rows(netcentral, columns):
    with Terminal(netcentral, ENDLESS, columns) as terminal:
        terminal.wait_for_bar()
        terminal.press_ctrl_c()
        assert terminal.finish() == 130
    bars = re.findall(rb"\r([^\r\n\x1b]+)\x1b\[K", terminal.shown)
    assert bars
    assert all(b"%" in bar and len(bar) < columns for bar in bars)
    lines = terminal.lines()
    assert lines[0].split() == ["node", "visits"]
    assert lines[1].startswith("hub")
    assert "stop: cancelled" in lines[5]


def test_ctrl_c_completes_the_file(netcentral, tmp_path):
    with Terminal(netcentral, [*ENDLESS, "-o", "o.json"]) as terminal:
        terminal.wait_for_bar()
        terminal.press_ctrl_c()
        assert terminal.finish() == 130
    answer = json.loads((tmp_path / "o.json").read_bytes())
    assert answer["summary"]["stop"] == "cancelled"
    assert sum(row["visits"] for row in answer["rows"]) == answer["summary"]["steps"] > 0


def test_ctrl_c_leaves_streamed_rows_whole(netcentral, tmp_path):
    with Terminal(netcentral, ["walk", "g.csv", "--steps", "1e15", "-o", "o.csv"]) as terminal:
        wait_until(lambda: any(terminal.unfinished_sizes()))
        terminal.press_ctrl_c()
        assert terminal.finish() == 130
    text = (tmp_path / "o.csv").read_text("utf-8")
    assert text.endswith("\n")
    assert len({len(row) for row in csv.reader(text.splitlines())}) == 1


def test_ctrl_c_ends_a_wait_for_input(netcentral, tmp_path):
    (tmp_path / "o.csv").write_text("old")
    with Terminal(netcentral, ["top", "-", "-o", "o.csv"]) as terminal:
        wait_until(lambda: terminal.unfinished_sizes() and terminal.is_waiting())
        terminal.press_ctrl_c()
        assert terminal.finish() == 130
    assert (tmp_path / "o.csv").read_text() == "old"
    assert sorted(os.listdir(tmp_path)) == ["g.csv", "o.csv"]


def test_a_hang_up_leaves_no_unfinished_file(netcentral, tmp_path):
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # in case the tests run under nohup
    with Terminal(netcentral, [*ENDLESS, "-o", "o.csv"]) as terminal:
        signal.signal(signal.SIGHUP, before)
        terminal.wait_for_bar()
        terminal.process.send_signal(signal.SIGHUP)
        assert terminal.finish() == -signal.SIGHUP
    assert os.listdir(tmp_path) == ["g.csv"]


@pytest.mark.parametrize(("flags", "kind"), [(["--quiet"], "xterm"), ([], "dumb")])
def test_no_bar_where_it_is_unwanted(netcentral, flags, kind):
    with Terminal(netcentral, [*ENDLESS, *flags, "-o", "o.csv"], kind=kind) as terminal:
        wait_until(terminal.unfinished_sizes)
        time.sleep(0.7)  # twice as long as the bar takes to appear
        terminal.press_ctrl_c()
        assert terminal.finish() == 130
    assert b"\x1b" not in terminal.shown
