"""Times `netcentral info` on the same edges as text, as Parquet and as Arrow.

The edges have random integer ends. The files are those that pyarrow writes by default, and the one
that netcentral writes, whose rows are sorted. The exit status is 1 if their graphs differ.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv, feather, parquet

BUILD = Path(os.environ.get("NETCENTRAL_BUILD", Path(__file__).resolve().parents[2] / "build"))


def write_files(program: str, folder: Path, edges: int) -> dict[str, Path]:
    ends = np.random.default_rng(1).integers(max(edges // 10, 2), size=(2, edges))
    table = pa.table({"source": ends[0], "target": ends[1]})
    text, theirs, ours, arrow = (folder / n for n in ("g.txt", "a.parquet", "b.parquet", "g.arrow"))
    csv.write_csv(table, text, csv.WriteOptions(include_header=False, delimiter="\t"))
    parquet.write_table(table, theirs)
    feather.write_feather(table, arrow)
    subprocess.run([program, "convert", text, ours, "--quiet"], check=True)
    return {"text": text, "Parquet, pyarrow's": theirs, "Parquet, ours": ours, "Arrow": arrow}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--netcentral", default=str(BUILD / "tools/netcentral"))
    parser.add_argument("--edges", type=int, default=10_000_000)
    parser.add_argument("--threads", default="0")
    parser.add_argument("--repeats", type=int, default=7)
    given = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        files = write_files(given.netcentral, Path(folder), given.edges)
        seconds: dict[str, list[float]] = {name: [] for name in files}
        sizes = set()
        for _ in range(given.repeats):  # in turns, so that a drift in speed affects all alike
            for name, path in files.items():
                words = [given.netcentral, "info", str(path), "--json", "--threads", given.threads]
                start = time.perf_counter()
                output = subprocess.run(words, capture_output=True, check=True).stdout
                seconds[name].append(time.perf_counter() - start)
                sizes.add(tuple(json.loads(output)["summary"][key] for key in ("nodes", "edges")))
        print("| File | MB | Median seconds | Range |\n|---|---|---|---|")
        for name, times in seconds.items():
            print(
                f"| {name} | {files[name].stat().st_size / 1e6:.0f} |",
                f"{statistics.median(times):.3f} | {min(times):.3f}-{max(times):.3f} |",
            )
    sys.exit(len(sizes) != 1)


if __name__ == "__main__":
    main()
