"""Checks BVGraph against WebGraph: its Python package must read what netcentral writes. If the
command of webgraph-cli is installed, netcentral must also read what that writes in other codes."""

import argparse
import os
import random
import shutil
import subprocess
import tempfile
from pathlib import Path

import webgraph
from elias_fano import write_index

ROOT = Path(__file__).resolve().parents[2]
NETCENTRAL = Path(os.environ.get("NETCENTRAL_BUILD", ROOT / "build")) / "tools/netcentral"
DATA = Path(os.environ.get("NETCENTRAL_DATA", ROOT.parent / "shared/data"))

Arcs = list[tuple[int, int]]

OUR_SETTINGS = [
    [],
    ["--bv-window", "0"],
    ["--bv-window", "40", "--bv-chain", "1000"],
    ["--weighted"],
]
THEIR_SETTINGS = [
    "--endianness little",
    "--outdegrees delta --references gamma --blocks delta --residuals zeta5",
    "--outdegrees omega --references delta --blocks unary --residuals pi2 -i 2 -r 1000",
    "--endianness little --outdegrees omega --blocks pi1 --residuals pi3 -i 0",
    "--bvgraphz -w 16",
]


def run(*command: object) -> str:
    """Returns standard output, or exits with the command's own message."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


def made_up_arcs(nodes: int) -> Arcs:
    """Shared templates, runs, far links, loops and empty lists."""
    draw = random.Random(1)
    arcs: Arcs = []
    template: list[int] = []
    for v in range(nodes):
        if v % 10 == 0:
            template = draw.sample(range(nodes), 12)
        own = {t for t in template if draw.random() < 0.8} | {draw.randrange(nodes)}
        own |= set(range(v, min(nodes, v + draw.randrange(8))))
        arcs += [(v, t) for t in sorted(own) if v % 17 != 3]
    return arcs


def read_by_package(stem: Path) -> Arcs:
    write_index(stem)
    graph = webgraph.BvGraph(str(stem))
    return [(v, t) for v in range(graph.num_nodes()) for t in graph.successors(v)]


def read_by_us(stem: Path) -> Arcs:
    ends = list(map(int, run(NETCENTRAL, "convert", stem, "-", "--no-output-header").split()))
    return list(zip(ends[::2], ends[1::2], strict=True))


def check(what: str, got: Arcs, wanted: Arcs) -> None:
    if not wanted or got != wanted:
        raise SystemExit(f"{what}: the arcs differ")
    print(f"{what}: the same {len(got)} arcs")


def check_made_up(folder: Path) -> None:
    arcs = made_up_arcs(5000)
    turned = sorted((t, v) for v, t in arcs)
    source = folder / "list.txt"
    source.write_text("".join(f"{v} {t} {v % 5}\n" for v, t in arcs))
    for i, settings in enumerate(OUR_SETTINGS):
        stem = folder / f"ours{i}"
        flags = ["--directed", "--transpose", *settings]
        run(NETCENTRAL, "convert", source, f"{stem}.graph", *flags)
        check(f"ours, {' '.join(flags)}", read_by_package(stem), arcs)
        check("  its transpose", read_by_package(Path(f"{stem}-t")), turned)
    if not shutil.which("webgraph"):
        print("no webgraph command: files in other codes were not checked")
        return
    run("webgraph", "build", "ef", folder / "ours0")
    for i, codes in enumerate(THEIR_SETTINGS):
        stem = folder / f"theirs{i}"
        run("webgraph", "to", "bvgraph", *codes.split(), folder / "ours0", stem)
        check(f"theirs, {codes}", read_by_us(stem), arcs)


def check_crawl(crawl: Path, folder: Path) -> None:
    for suffix in "graph", "offsets", "properties":
        shutil.copyfile(f"{crawl}.{suffix}", folder / f"crawl.{suffix}")
    arcs = read_by_package(folder / "crawl")
    check(f"{crawl.name}, read by us", read_by_us(folder / "crawl"), arcs)
    run(NETCENTRAL, "convert", folder / "crawl", folder / "again.graph")
    check(f"{crawl.name}, written by us", read_by_package(folder / "again"), arcs)


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--crawl", type=Path, default=DATA / "cnr-2000/cnr-2000")
    crawl = flags.parse_args().crawl
    with tempfile.TemporaryDirectory() as folder:
        check_made_up(Path(folder))
        if Path(f"{crawl}.graph").exists():
            check_crawl(crawl, Path(folder))
        else:
            print(f"no crawl at {crawl}: only the made-up graph was checked")


if __name__ == "__main__":
    main()
