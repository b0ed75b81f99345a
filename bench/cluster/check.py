#!/usr/bin/env python3
"""The figures of docs/cluster.md. Needs pandas, GNU time and mpirun.

usage: check.py scores STORE LABELS    netcentral-mpi's scores against netcentral's
       check.py memory COMMAND...      the largest rank's peak memory, with 1 and 4 ranks
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

TOOLS = Path(os.environ.get("BUILD", Path(__file__).resolve().parents[2] / "build")) / "tools"
SETTINGS = {f"sigma {s}": ["--sigma", s, "--alpha", "0.9"] for s in ("0", "0.5", "1")}
SETTINGS["auto"] = []


def classify(ranks: int, words: list[str]) -> pd.DataFrame:
    """With 0 ranks, by the ordinary command."""
    together = ["mpirun", "-n", str(ranks), f"{TOOLS}/netcentral-mpi"]
    program = together if ranks else [f"{TOOLS}/netcentral"]
    with tempfile.TemporaryDirectory() as folder:
        rows = Path(folder) / "rows.csv"
        flags = ["--scores", "--quiet", "-o", str(rows)]
        subprocess.run([*program, "classify", *words, *flags], check=True)
        return pd.read_csv(rows, index_col="node").fillna({"class": ""})


def compare_scores(store: str, labels: str) -> None:
    print("setting\tranks\tlargest difference / largest score\tnodes of another class")
    for name, flags in SETTINGS.items():
        words = [store, "--labels", labels, *flags]
        expected = classify(0, words)
        scores = expected.filter(like="score_")
        for ranks in (1, 2, 4):
            found = classify(ranks, words)
            gap = (found[scores.columns] - scores).abs().to_numpy().max() / scores.to_numpy().max()
            others = (found["class"] != expected["class"]).sum()
            print(f"{name}\t{ranks}\t{gap:.1e}\t{others}", flush=True)


def compare_memory(words: list[str]) -> None:
    largest = {}
    for ranks in (1, 4):
        with tempfile.NamedTemporaryFile("r") as log:
            # Status 3, not converged, would have mpirun end the other ranks before they report.
            timed = ["sh", "-c", '"$@" || [ $? = 3 ]', "sh"]
            timed += ["/usr/bin/time", "-q", "-a", "-o", log.name, "-f", "%M"]
            command = ["mpirun", "--quiet", "-n", str(ranks), *timed, f"{TOOLS}/netcentral-mpi"]
            done = subprocess.run([*command, *words], stdout=subprocess.DEVNULL, check=False)
            peaks = [round(int(line) * 1024 / 1e6) for line in log]
        if done.returncode != 0 or len(peaks) != ranks:
            sys.exit(f"the job of {ranks} ranks failed")
        largest[ranks] = max(peaks)
        print(f"{ranks} ranks: {peaks} MB", flush=True)
    print(f"largest with 4 / with 1: {largest[4] / largest[1]:.1%}")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["scores", store, labels]:
            compare_scores(store, labels)
        case ["memory", *words] if words:
            compare_memory(words)
        case _:
            sys.exit(__doc__)
