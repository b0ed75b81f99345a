"""Runs probe.c, which puts single questions to a remote graph."""

import os
import subprocess
from pathlib import Path
from typing import Any

BUILD = Path(os.environ.get("NETCENTRAL_BUILD", Path(__file__).parents[2] / "build"))


class Probe:
    def __init__(self, graph: str, **options: object) -> None:
        kind, _, location = graph.partition("+")
        self.place = ["postgresql", graph] if graph.startswith("postgresql:") else [kind, location]
        self.options = [f"{key}={value}" for key, value in options.items()]
        self.notices = ""

    def run(self, question: str, names: tuple[object, ...], status: int) -> str:
        program = str(BUILD / "tests/remote/probe")
        command = [program, *self.place, *self.options, "--", question, *map(str, names)]
        done = subprocess.run(command, capture_output=True, timeout=120, check=False)
        self.notices = done.stderr.decode()
        assert done.returncode == status, self.notices
        return done.stdout.decode()

    def __call__(self, question: str, *names: object) -> list[Any]:
        """For each name a list of names, a degree, "gone" or "failed"."""
        records = self.run(question, names, 0).split("\x1e")[:-1]
        return [
            int(r) if r.isdigit() else r if r in ("gone", "failed") else r.split("\x1f")[:-1]
            for r in records
        ]

    def error(self, question: str, *names: object) -> str:
        self.run(question, names, 1)
        return self.notices
