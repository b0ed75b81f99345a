"""Prints the papers' figures beside ours, as Markdown: bench/run bench/papers/tables.py"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import Any

BENCH = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("NETCENTRAL_BUILD", BENCH.parent / "build"))
DATA = Path(os.environ.get("NETCENTRAL_DATA", BENCH.parent.parent / "shared/data"))

Row = tuple[str, str, str]  # what is measured, the papers' figure, and ours


def output(*command: object) -> str:
    return subprocess.check_output([str(word) for word in command], text=True)


def netcentral(*arguments: object) -> Any:
    return json.loads(output(BUILD / "tools/netcentral", *arguments, "--json", "--quiet"))


def attachment() -> Iterator[Row]:
    """Preferential attachment: 100,000 nodes, mean degree 2"""
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder) / "graph.ncg"
        netcentral("generate", "pa", graph)
        truth = [row["degree"] for row in netcentral("top", graph, "-k", 10)["rows"]]
        yield "Largest degree", "138", str(truth[0])
        for alpha, published in (2, "3,720"), (0, "123,000"):
            steps = float(output(BUILD / "bench/papers/hitting_time", graph, alpha))
            yield f"Steps to hit that node, α = {alpha}", published, f"{steps:,.0f}"

        # Rule 1's threshold follows from the error: 0.3 gives 5, and 0.35 the papers' 4.
        for rule, flags, found, published in (
            ("rule 2 with b = 7", ["--rule", 2, "--recall", 0.7], "8.89", "16,725"),
            ("rule 1 with threshold 4", ["--rule", 1, "--error", 0.35], "8.7", "47,000"),
        ):
            search = ["top", graph, "-k", 10, "--method", "walk", "--alpha", 2, *flags]
            runs = [netcentral(*search, "--seed", seed) for seed in range(1, 101)]
            right = mean(sum(row["degree"] >= truth[-1] for row in run["rows"]) for run in runs)
            steps = mean(run["summary"]["steps"] for run in runs)
            yield f"Found of the top 10, {rule}", found, f"{right:.2f}"
            yield f"Steps of {rule}", published, f"{steps:,.0f}"


def configuration() -> Iterator[Row]:
    """Configuration model: 1M nodes, 6M edges, ξ = 1; found of the top 100 in 1,000 requests"""
    for kind, graph, published in (
        ("Directed", "configuration", {"two-stage": 91.9, "Crawl-GAI": 81.9, "Crawl-AI": 82.9}),
        ("Undirected", "configuration-undir.", {"two-stage": 97.9, "relaxed-walk": 60.7}),
    ):
        methods = ",".join([*published, "adaptive"])
        settings = [
            f"graphs={graph}",
            f"methods={methods}",
            "access=out",
            "budget=1000",
            "seeds=30",
        ]
        table = output(BUILD / "bench/top/recall", DATA, *settings)
        rows = [line.split() for line in table.splitlines() if line.startswith(graph)]
        ours = {cells[1]: cells[2] for cells in rows}
        for method in methods.split(","):
            yield f"{kind}, {method}", str(published.get(method, "")), ours[method]


def twitter() -> Iterator[Row]:
    """Twitter: found of the top 100 by two-stage, with 700 lists and 300 look-ups"""
    histogram = DATA / "degree-histograms/TwitterWWW_degseq_out.dat"
    yield "The real Twitter, through its API", "92.6", ""
    table = output(BUILD / "examples/virtual_twitter", histogram, 30).splitlines()[-3:]
    for line in table:
        _, lists, look_ups, two_stage, _ = line.split()
        split = "" if lists == "700" else f", with {lists} lists and {look_ups} look-ups"
        yield f"Simulated from the counts of 2009{split}", "", two_stage

    counts = [float(line.split()[0]) for line in histogram.read_text().splitlines()]
    plan = ["plan", "--budget", 1000, "--share", 0.7, "--formula", "proxy"]
    known = netcentral(*plan, "--degrees", histogram)["summary"]
    yield "Poisson prediction from all those counts", "", f"{known['correct']:.1f}"
    with tempfile.NamedTemporaryFile("w") as top:
        top.writelines(f"{degree}\n" for degree in sorted(counts, reverse=True)[:20])
        top.flush()
        model = ["--degrees", top.name, "--nodes", known["nodes"], "--extrapolation", "straight"]
        correct = netcentral(*plan, *model)["summary"]["correct"]
    yield "EVT prediction from their top 20", "", f"{correct:.1f}"


def largest() -> Iterator[Row]:
    """The predicted largest degree"""
    for nodes, scale, xi, published in (100_000, 3.7, 0.4, 195), (18_520_486, 90, 1 / 1.7, 329_820):
        model = ["--nodes", nodes, "--scale", scale, "--xi", xi]
        degree = netcentral("plan", *model, "-k", 1, "--ranks")["rows"][0]["degree"]
        yield f"n = {nodes:,}, C = {scale}, ξ = {xi:.3g}", f"{published:,}", f"{degree:,.0f}"


def classes() -> Iterator[Row]:
    """Clustered preferential attachment: accuracy with five labels a class"""
    table = output(sys.executable, BENCH / "classify/clustered.py").splitlines()[1:]
    ours = {line[:20].strip(): line[20:].split() for line in table}
    yield "Random labels, σ = 0, α = 0.5", "about 70%", f"{ours['sigma=0 alpha=0.5'][0]}%"
    yield "Random labels, σ = 0, α = 0.99", "about 70%", f"{ours['sigma=0 alpha=0.99'][0]}%"
    yield "Random labels, σ = 1, α = 0.99", "", f"{ours['sigma=1 alpha=0.99'][0]}%"
    yield "Top-degree labels, σ = 1, α = 0.99", "about 95%", f"{ours['sigma=1 alpha=0.99'][1]}%"
    yield "Random labels, our default", "", f"{ours['auto'][0]}%"
    yield "Top-degree labels, our default", "", f"{ours['auto'][1]}%"


def betweenness() -> Iterator[Row]:
    """Betweenness at α = 0.98: Kendall's τ with another measure"""
    lines = output(sys.executable, BENCH / "rank/betweenness_accuracy.py", "--parts", "thesis")
    pattern = r"(.*): tau of alpha 0.98 with (.*) (\S+); the thesis has (\S+)"
    for graph, measure, ours, published in re.findall(pattern, lines):
        yield f"{graph}, with {measure}", published, ours


TABLES = {
    t.__name__: t for t in (attachment, configuration, twitter, largest, classes, betweenness)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=TABLES, default=TABLES)
    for name in parser.parse_args().parts:
        if name in ("twitter", "betweenness") and not DATA.is_dir():
            print(f"Left out {name}: there is no {DATA}", file=sys.stderr)
            continue
        print(f"### {TABLES[name].__doc__}\n\n| | Papers | netcentral |\n|---|---|---|")
        for row in TABLES[name]():
            print("|", " | ".join(row), "|", flush=True)
        print()


if __name__ == "__main__":
    main()
