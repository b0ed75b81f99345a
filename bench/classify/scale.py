"""Time and memory of the command with 128 features on a large graph, against the plain `auto`."""

import argparse
import multiprocessing
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from library import BUILD

COMMAND = str(BUILD / "tools/netcentral")
CLASSES, COLUMNS = 10, 128


def run(*arguments: object) -> tuple[float, int]:
    """The seconds and the peak bytes."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [COMMAND, *map(str, arguments), "--quiet"], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"netcentral {arguments[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024


def write_inputs(folder: Path, nodes: int) -> None:
    """Node v has the class v mod 10, which 60% of the edges keep to and the features hint at."""
    random = np.random.default_rng(0)
    sources = random.integers(nodes, size=10 * nodes)
    targets = random.integers(nodes, size=10 * nodes)
    inside = random.random(len(targets)) < 0.6
    targets[inside] += (sources - targets)[inside] % CLASSES
    np.save(folder / "edges.npy", np.column_stack([sources, targets % nodes]))
    run("convert", folder / "edges.npy", folder / "graph.ncg")
    features = random.standard_normal((nodes, COLUMNS), np.float32)
    features += 0.15 * random.standard_normal((CLASSES, COLUMNS))[np.arange(nodes) % CLASSES]
    np.save(folder / "features.npy", features)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1_000_000, help="a multiple of 10")
    parser.add_argument("--labels", type=int, nargs="+", default=[100, 10_000, 500_000])
    flags = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # A child's peak memory would count the pages that it had from this process.
        writer = multiprocessing.Process(target=write_inputs, args=(folder, flags.nodes))
        writer.start()
        writer.join()
        graph, features, labels = folder / "graph.ncg", folder / "features.npy", folder / "labels"
        size = graph.stat().st_size + features.stat().st_size
        for count in flags.labels:
            labels.write_text("".join(f"{v}\tc{v % CLASSES}\n" for v in range(count)))
            plain, _ = run("classify", graph, "--labels", labels)
            seconds, peak = run("classify", graph, "--labels", labels, "--features", features)
            print(
                f"{count} labels: {seconds:.1f} s, {seconds / plain:.1f} times the plain "
                f"{plain:.2f} s; {peak / 1e6:.0f} MB, {peak / size:.2f} times the inputs"
            )


if __name__ == "__main__":
    main()
