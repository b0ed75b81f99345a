"""The command's flags and JSON keys, found by running it. scripts/regenerate.py records them."""

import json
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from manual import Flag, read_commands

# Between them these give every key. Some read what an earlier one wrote.
RUNS = """
generate sbm g.ncg --nodes 3000 --xi 0.6 --shuffle --labels truth.tsv
generate ws small.ncg --nodes 50
convert small.ncg small.txt
info g.ncg --verify
info log.txt --bipartite
project log.txt users.txt
knn points.csv near.txt --weights rbf
knn points.csv near.txt --method descent
top g.ncg -o earlier.csv
top g.ncg --budget 200 --since earlier.csv
top g.ncg --budget 200 --since earlier.csv --changes
top g.ncg --budget 200 --method walk
top named.gml
top log.txt --bipartite
walk g.ncg --steps 10 --budget 100
walk g.ncg --counts
estimate g.ncg --budget 600
tail g.ncg --resamples 20
plan g.ncg -k 20
plan g.ncg -k 20 --method walk
plan --nodes 5000 --xi 0.7 --scale 2 --ranks
pagerank named.gml
pagerank g.ncg --from 1 -k 5 --budget 50
pagerank g.ncg --from 1 -k 5 --method end-point --walks 99
pagerank g.ncg --from-each earlier.csv -k 5
betweenness named.gml
betweenness named.gml --edges
vulnerability g.ncg --ranking earlier.csv --steps 2 --sources 8
classify g.ncg --labels known.txt --truth truth.tsv --scores --modularity
classify g.ncg --labels known.txt --budget 100
classify g.ncg --labels known.txt --truth truth.tsv --report report.json --confusion confusion.json
suggest g.ncg -k 3 --budget 100
"""

INPUTS = {
    "log.txt": "a x\nb x\nb y\n",
    "known.txt": "".join(f"{node} {node % 2}\n" for node in range(40)),
    "points.csv": "".join(f"{n * n % 101},{n * n * n % 103}\n" for n in range(100)),
    "named.gml": 'graph [ node [ id 1 label "a" ] node [ id 2 label "b" ]'
    " edge [ source 1 target 2 ] ]",
}

TYPES = {str: "string", int: "number", float: "number", bool: "boolean"}


def flag_lines(owner: str, flags: list[Flag]) -> Iterator[str]:
    """The choices of a flag, and a default that is no number, are recorded with its option."""
    for flag in flags:
        for spelling in flag.spellings():
            yield f"flag {owner} {spelling} {'value' if flag.value else 'switch'}"
        for default in re.findall(r"\(default (\d[^ ;)]*)\)", flag.help):
            yield f"default {owner} {flag.name} {default}"


def usage_lines(program: Path) -> Iterator[str]:
    """The flags of the add-ons are left to their option tables, since a build may lack them."""
    for command in read_commands(str(program)):
        yield f"command {command.usage}"
        yield from flag_lines(command.name, command.flags[""])
        yield from flag_lines("(every command)", command.flags["Every command"])
        if reading := command.flags.get("Reading the graph (files)"):
            yield f"command {command.name} reads a graph"
            yield from flag_lines("(reading a graph)", reading)


def key_lines(owner: str, text: str) -> Iterator[str]:
    answer = json.loads(text)
    for part, objects in ("rows", answer["rows"]), ("summary", [answer["summary"]]):
        for key, value in (member for each in objects for member in each.items()):
            if value is not None:
                yield f"json {owner} {part}.{key} {TYPES[type(value)]}"


def output_lines(program: Path, folder: Path) -> Iterator[str]:
    for name, text in INPUTS.items():
        (folder / name).write_text(text)
    for run in RUNS.strip().splitlines():
        words = [program, *run.split(), "--json", "--quiet"]
        yield from key_lines(run.split()[0], subprocess.check_output(words, cwd=folder, text=True))
    for name in "report", "confusion":
        yield from key_lines(f"classify --{name}", (folder / f"{name}.json").read_text())


def command_shapes(program: Path) -> list[str]:
    """Lines such as "flag top --budget value" and "json top rows.degree number"."""
    usage = set(usage_lines(program))
    commands = {line.split()[1] for line in usage if line.startswith("command ")}
    if unrun := commands - {run.split()[0] for run in RUNS.strip().splitlines()}:
        raise LookupError(f"add a run of {', '.join(unrun)} to {__file__}")
    with tempfile.TemporaryDirectory() as folder:
        return sorted(usage) + sorted(set(output_lines(program.resolve(), Path(folder))))
