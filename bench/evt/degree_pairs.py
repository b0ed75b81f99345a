"""How `netcentral tail --degrees` takes two columns without a header: degree lists and histograms
of real graphs, in the orders and numberings that people save them in."""

import itertools
import json
import random
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from common import GRAPHS, Tool, parser

Pairs = list[tuple[int, int]]

# The rule's constants were first set on these, and on the generated graphs.
TUNING = [*(GRAPHS[name] for name in ("Enron", "wiki-Vote", "pubmed")), ["karate.gml"]]
OTHERS = [
    *(GRAPHS[name] for name in ("as-22july06", "astro-ph", "Slashdot", "higgs", "facebook")),
    *([name] for name in ("dolphins.gml", "lesmis.gml", "polblogs.gml.gz", "cora/edges.tsv")),
    *([name] for name in ("citeseer/edges.tsv", "lastfm-asia/edges.csv")),
    *(
        [f"formats/{name}"]
        for name in (
            "ERDOS971.NET",
            "Football.net",
            "as20graph.txt",
            "asoiaf-book1-edges.csv",
            "ca-netscience.mtx",
            "celegansneural.gml",
            "foodweb-baydry.konect",
            "hep-th.graph",
            "huck.col",
            "quakers-network.graphml",
            "rome99.gr",
            "soc-tribes.edges",
        )
    ),
]


def forms(named: Pairs) -> Iterator[tuple[str, Pairs]]:
    draw, degrees = random.Random(1), [degree for _, degree in named]
    falling = sorted(named, key=lambda pair: -pair[1])
    yield "list, by id", sorted(named)
    yield "list, by degree", falling
    yield "list, shuffled", draw.sample(named, len(named))
    ids = draw.sample(range(50 * len(named)), len(named))
    yield "list, ids with gaps", list(zip(ids, degrees, strict=True))
    yield "list, ids by rank", list(enumerate(degree for _, degree in falling))
    yield "list, top 100", falling[:100]
    yield "list, a random third", draw.sample(named, len(named) // 3)
    counts = Counter(degrees)
    yield "histogram, by degree", sorted(counts.items())
    yield "histogram, by count", counts.most_common()
    yield "histogram, with zeros", [(d, counts[d]) for d in range(max(counts) + 1)]
    yield "histogram, counts first", [(count, d) for d, count in sorted(counts.items())]


def outcome(tool: Tool, form: str, pairs: Pairs) -> str:
    """The answer is right if it is that of the same file with its columns named."""
    text = "".join(f"{a} {b}\n" for a, b in pairs)
    columns = ["--degree-column", "2"]
    if form.startswith("histogram"):
        first = form.endswith("first")
        columns = ["--degree-column", "12"[first], "--count-column", "21"[first]]
    command = [str(tool.path), "plan", "--degrees", "-", "--ranks", "-k", "3", "--json"]
    guessed, told = (
        subprocess.run(command + more, input=text, capture_output=True, text=True, check=False)
        for more in ([], columns)
    )
    if "cannot tell" in guessed.stderr:
        return "refused"
    same = guessed.stdout == told.stdout and guessed.returncode == told.returncode
    return (
        "right" if same else "wrong, notice" if "taken for" in guessed.stderr else "wrong, silent"
    )


def degrees_of(tool: Tool, file: str, *flags: str) -> Pairs:
    rows = json.loads(tool.run("top", tool.data / file, *flags, "-k", 10**9, "--json"))["rows"]
    if not all(row["node"].isdigit() for row in rows):
        rows = [row | {"node": i} for i, row in enumerate(sorted(rows, key=lambda r: r["node"]))]
    return [(int(row["node"]), row["degree"]) for row in rows]


def generated() -> Iterator[tuple[str, Pairs]]:
    """Uniform and preferential attachment, with the nodes numbered by age."""
    draw = random.Random(1)
    for nodes, edges in itertools.product((30, 100, 300, 3000), (1, 3, 10)):
        ends = [draw.randrange(nodes) for _ in range(2 * edges * nodes)]
        yield f"uniform {nodes} {edges}", list(Counter(ends).items())
        ends = [0]
        for node in range(1, nodes):
            ends += [end for old in set(draw.choices(ends, k=edges)) for end in (old, node)]
        yield f"preferential {nodes} {edges}", list(Counter(ends).items())


def histogram_of(path: Path) -> Pairs:
    return [(int(float(a)), int(b)) for a, b in map(str.split, path.read_text().splitlines())]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--tuning", action="store_true", help="the graphs that set the rule")
    arguments = options.parse_args()
    tool = Tool(arguments)
    chosen = TUNING if arguments.tuning else OTHERS
    graphs = [(graph[0], degrees_of(tool, *graph)) for graph in chosen]
    graphs += generated() if arguments.tuning else []
    cases = [(name, *form) for name, degrees in graphs for form in forms(degrees)]
    for path in [] if arguments.tuning else sorted((tool.data / "degree-histograms").iterdir()):
        cases.append((path.name, "histogram, by degree", histogram_of(path)))
    kinds = ["right", "refused", "wrong, notice", "wrong, silent"]
    table: dict[str, Counter[str]] = {}
    for name, form, pairs in cases:
        found = outcome(tool, form, pairs)
        table.setdefault(form, Counter())[found] += 1
        if found != "right":
            print(f"{found}: {name}, {form}, {len(pairs)} rows")
    print("\n| Form | " + " | ".join(kinds) + " |\n|---" + "|---" * len(kinds) + "|")
    for form, counts in [*table.items(), ("all", sum(table.values(), Counter[str]()))]:
        print(f"| {form} | " + " | ".join(str(counts[kind]) for kind in kinds) + " |")


if __name__ == "__main__":
    main()
