"""docs/jobs.md, from the jobs' descriptors."""

import textwrap
from collections.abc import Iterable, Iterator

from descriptions import Job, Option

INTRODUCTION = """<!-- Written by scripts/regenerate.py. -->
# Jobs

A job takes a graph, named inputs and options, and gives a table: columns, and a summary of scalars.
A run has only the columns and scalars that apply to it. Each job has one name everywhere:

| From | The input `from_set`, and the option `k` |
|---|---|
| [The command](command.md) | `netcentral pagerank follows.txt --from-set seeds.csv -k 5` |
| [Python](python.md) | `netcentral.run("pagerank", "follows.txt", from_set="seeds.csv", k=5)` |
| [C](api.md#jobsh) | `netcentral_run(ctx, "pagerank", graph, inputs, options, &result)` |

| An input of the type | Is |
|---|---|
| graph | The graph that the job runs on |
| node | A node's name. In C and Python, also a table of nodes. |
| nodes, names | A file or table with a node in each row. The graph need not have the names. |
| labels | A file or table of nodes and their classes |
| attribute | The key of a node attribute that holds classes |
| degrees | A file or table of degrees, perhaps with counts |
| sizes | A file or table of classes and their sizes, or a list such as `A=3,B=1` |
| text, file | A word; the path of a file |
| graph output, blocks output | The path of a file that the job writes |
| table output | A further table, which the command writes and `netcentral_run_in_parts` gives |"""

COUNTS = {"[0, 1]": "optional", "[1, 1]": "one", "[0, inf)": "any", "[1, inf)": "one or more"}


def table(headings: str, rows: Iterable[Iterable[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([f"| {headings} |", "|---" * (headings.count("|") + 1) + "|", *lines])


def option_table(options: Iterable[Option]) -> str:
    def cells(option: Option) -> list[str]:
        values = f"{option.type} {option.range}".strip().replace("boolean ", "boolean or ")
        if option.type == "choice":
            values = ", ".join(f"`{choice}`" for choice in option.range.split("|"))
        elif option.type == "text":
            values = option.range or "text"
        return [f"`{option.key}`", values, option.default and f"`{option.default}`", option.help]

    return table("Key | Values | Default | Meaning", map(cells, options))


def section(job: Job) -> Iterator[str]:
    yield f"## {job.name}"
    yield f"{job.help[0].upper()}{job.help[1:]}."
    for block in filter(None, job.details.split("\n\n")):
        yield f"```text\n{textwrap.dedent(block)}\n```" if block.startswith(" ") else block
    inputs, options, columns, scalars = (
        [part for part in job.parts if part.kind == kind]
        for kind in ("input", "option", "column", "scalar")
    )
    yield table(
        "Input | Type | Values | Meaning",
        ([f"`{part.name}`", part.type, COUNTS[part.range], part.help] for part in inputs),
    )
    if own := [part.as_option() for part in options if not part.group]:
        yield option_table(own)
    if groups := dict.fromkeys(part.group for part in options if part.group):
        yield f"Option tables: {', '.join(f'[{name}](options.md#{name})' for name in groups)}."
    for heading, parts in ("Column", columns), ("Scalar", scalars):
        if parts:
            rows = ([f"`{part.name}`", part.type, part.help] for part in parts)
            yield table(f"{heading} | Type | Meaning", rows)


def job_page(jobs: list[Job]) -> str:
    index = table("Job | Does", ([f"[{job.name}](#{job.name})", job.help] for job in jobs))
    sections = (block for job in jobs for block in section(job))
    return "\n\n".join([INTRODUCTION, index, *sections]) + "\n"
