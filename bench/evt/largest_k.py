"""Checks the `largest_k` of `netcentral plan` by running `netcentral top` at that k and budget.

"all" is a plan from all degrees. "pilot" is one from a pilot, made anew for each seed. Each cell
has the median k, and the mean recall in percent of the searches where k was not 0. Two-stage takes
the split that is planned for that k. The graphs are those of corpus/INDEX.tsv in the data folder.
"""

import csv
import tempfile
from pathlib import Path
from statistics import fmean, median

from common import Tool, parser

PLANS = [("two-stage", "all"), ("two-stage", "pilot"), ("adaptive", "pilot")]


def trial(
    tool: Tool, store: Path, budget: int, method: str, start: str, seed: int
) -> tuple[int, float]:
    common = [store, "--budget", budget, "--method", method]
    plan = ["plan", *common, *(["--exact"] if start == "all" else ["--pilot-budget", 600])]
    k = tool.json(*plan, "--seed", seed)["summary"]["largest_k"]
    if k == 0:
        return 0, 0
    split = []
    if method == "two-stage":
        split = ["--share", tool.json(*plan, "--seed", seed, "-k", k)["summary"]["share"]]
    least = tool.json("top", store, "-k", k)["rows"][-1]["degree"]
    rows = tool.json("top", *common, *split, "-k", k, "--seed", 1000 + seed)["rows"]
    return k, sum(row["degree"] >= least for row in rows) / k


def cell(runs: list[tuple[int, float]]) -> str:
    recalls = [recall for k, recall in runs if k > 0]
    found = f"{100 * fmean(recalls):5.1f}" if recalls else "    -"
    return f"{median(k for k, _ in runs):11.0f} {found}"


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--budget", type=int, default=1000)
    options.add_argument("--seeds", type=int, default=20)
    arguments = options.parse_args()
    tool, corpus = Tool(arguments), arguments.data / "corpus"
    index = csv.DictReader((corpus / "INDEX.tsv").read_text().splitlines(), delimiter="\t")
    seeds = range(1, arguments.seeds + 1)
    print(" " * 20, *(f"{f'{method}, {start}':>17}" for method, start in PLANS))
    for graph in (row for row in index if row["kind"] == "graph"):
        with tempfile.TemporaryDirectory() as folder:
            store = Path(folder) / "graph.ncg"
            direction = "--directed" if graph["directed"] == "yes" else "--undirected"
            file = corpus / f"graphs/{graph['name']}.txt.gz"
            tool.run("convert", file, store, direction, "--transpose")
            runs = [[trial(tool, store, arguments.budget, *p, s) for s in seeds] for p in PLANS]
            print(f"{graph['name']:20}", *map(cell, runs), flush=True)


if __name__ == "__main__":
    main()
