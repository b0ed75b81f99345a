"""Compares the recall that `netcentral plan` predicts with what `netcentral top` then finds.

Each seed makes a plan from a pilot on the graph, and one from a saved search of as many requests.
The searches that check them have other seeds; two-stage takes the pilot's split. Figures are means
in percent, with the mean absolute error of single plans in brackets. "all" is the plan from all
degrees, and "proxy" the same by the paper's formula. The exit status is 1 if a mean prediction from
pilots or saved searches is more than 10 points from the measured recall.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import fmean
from typing import Any

from common import GRAPHS, Tool, parser

METHODS = ["adaptive", "two-stage"]


class Trial:
    def __init__(self, tool: Tool, store: Path, arguments: argparse.Namespace) -> None:
        self.tool, self.store, self.k, self.budget = tool, store, arguments.k, arguments.budget
        self.pilot = arguments.pilot
        self.least = tool.json("top", store, "-k", self.k)["rows"][-1]["degree"]

    def search(self, seed: int, *flags: object) -> float:
        size = ["-k", self.k, "--budget", self.budget, "--seed", 1000 + seed]
        rows = self.tool.json("top", self.store, *size, *flags)["rows"]
        return float(sum(row["degree"] >= self.least for row in rows) / self.k)

    def plan(self, *flags: object) -> dict[str, Any]:
        rows = self.tool.json("plan", "-k", self.k, "--budget", self.budget, *flags)["rows"]
        return {row["method"]: row for row in rows}

    def run(self, seed: int) -> dict[tuple[str, str], float]:
        piloted = self.plan(self.store, "--pilot-budget", self.pilot, "--seed", seed)
        split = ["--share", piloted["two-stage"]["share"]]
        file = self.store.with_suffix(".json")
        size = ["-k", self.k, "--budget", self.pilot, "--seed", seed]
        self.tool.run("top", self.store, *size, "-o", file)
        saved = self.plan("--pilot", file, *split)
        return {
            ("adaptive", "measured"): self.search(seed),
            ("two-stage", "measured"): self.search(seed, "--method", "two-stage", *split),
            ("two-stage", "share"): piloted["two-stage"]["share"],
            **{(method, "pilot"): row["recall"] for method, row in piloted.items()},
            **{(method, "saved"): row["recall"] for method, row in saved.items()},
        }

    def from_all_degrees(self, share: float, formula: str) -> float:
        rows = self.plan(self.store, "--exact", "--share", share, "--formula", formula)
        return float(rows["two-stage"]["recall"])


def report(name: str, trial: Trial, seeds: int) -> bool:
    runs = [trial.run(seed) for seed in range(1, seeds + 1)]
    means = {key: fmean(run[key] for run in runs) for key in runs[0]}
    cells, passed = [], True
    for method in METHODS:
        measured = means[method, "measured"]
        cells.append(f"{100 * measured:10.1f}")
        for start in "pilot", "saved":
            error = fmean(abs(run[method, start] - measured) for run in runs)
            cells.append(f"{100 * means[method, start]:6.1f} ({100 * error:4.1f})")
            passed &= abs(means[method, start] - measured) <= 0.1
    for formula in "cutoff", "proxy":
        cells.append(f"{100 * trial.from_all_degrees(means['two-stage', 'share'], formula):6.1f}")
    print(f"{name:12}", *cells, flush=True)
    return passed


def main() -> int:
    options = parser(__doc__)
    options.add_argument("-k", type=int, default=100)
    options.add_argument("--budget", type=int, default=1000)
    options.add_argument("--pilot", type=int, default=600, help="the requests of a pilot")
    options.add_argument("--seeds", type=int, default=30)
    options.add_argument("--graphs", nargs="+", default=GRAPHS, choices=GRAPHS)
    arguments = options.parse_args()
    tool = Tool(arguments)
    heads = [f"{method:>10} {'pilot':>6} {'saved':>13}{'':7}" for method in METHODS]
    print(" " * 12, *heads, "   all  proxy")
    passed = True
    for name in arguments.graphs:
        with tempfile.TemporaryDirectory() as folder:
            trial = Trial(tool, tool.store(name, folder, "--transpose"), arguments)
            passed &= report(name, trial, arguments.seeds)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
