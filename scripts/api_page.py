"""docs/api.md: the public headers, with their comments as prose and their declarations as code."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

INTRODUCTION = """<!-- Written by scripts/regenerate.py. -->
# C API

Everything that the public headers declare. `#include <netcentral/netcentral.h>` brings all of them
but `http.h`, `sql.h` and `parquet.h`, whose libraries are linked apart.
[Getting started](getting-started.md)
shows the calls in use, and [Compatibility](compatibility.md) says what later releases keep.

| Header | Functions, each after `netcentral_` |
|---|---|
"""

FIRST = ["core", "context", "options", "result", "graph"]
LAST = ["backend", "http", "sql", "parquet"]

# What follows a function's definition: a tag, or a heading at the start of a line.
FIELD = re.compile(
    r"\s(?=@(?:param|returns|since) )|\n(?=(?:Options|Columns|Scalars|Cost|Reference)[ a-z]*: )"
)


def as_code(text: str, language: str = "c") -> str:
    return f"```{language}\n{text}\n```"


def marked_up(text: str) -> str:
    """Outside backticks: names become code, tables and pages links, and the rest stays literal."""
    text = re.sub(r"([*<\[])", r"\\\1", text)
    text = re.sub(r"\b(netcentral|NETCENTRAL)_\w+", r"`\g<0>`", text)
    text = re.sub(r"docs/([-\w]+\.md(?:#[-\w]+)?)", r"[\1](\1)", text)
    return re.sub(
        r"Options:\s+tables?\s[^.]*",
        lambda tables: re.sub(r'"(\w+)"', r"[\1](options.md#\1)", tables[0]),
        text,
    )


def sentences(text: str) -> str:
    parts = re.split(r"(`[^`]*`)", text)
    return "".join(part if part.startswith("`") else marked_up(part) for part in parts)


def list_item(field: str) -> str:
    text = " ".join(field.split())
    if text.startswith("@param "):
        _, name, meaning = text.split(" ", 2)
        return f"- `{name}`: {sentences(meaning)}"
    text = re.sub(r"^@(\w+)", lambda tag: f"{tag[1].capitalize()}:", text)
    return re.sub(r"^[^:]*:", r"- **\g<0>**", sentences(text))


def prose(comment: str) -> Iterator[str]:
    text = re.sub(r"^ \* ?", "", comment[2:-2].strip(), flags=re.MULTILINE)
    definition, *fields = FIELD.split(text)
    for paragraph in definition.strip().split("\n\n"):
        if paragraph.startswith("  "):
            yield as_code(textwrap.dedent(paragraph), "text")
        else:
            yield sentences(paragraph)
    if fields:
        yield "\n".join(map(list_item, fields))


def prototype(declaration: re.Match[str]) -> str:
    """Lines are broken between parameters only."""
    words = re.sub(r"(?<=\() ", "", " ".join(declaration[1].split()))
    joined = re.sub(r"(?<!,) ", "\0", words)
    return textwrap.fill(joined, 100, subsequent_indent=" " * 4).replace("\0", " ")


def section(header: Path) -> Iterator[str]:
    guards = (
        r'^#if.*\n(?:(?:#|extern "C"|}).*\n)*?#endif\n|^#(?:ifndef|include|endif|define \w+$).*\n'
    )
    text = re.sub(r"^#ifndef.*\n#define.*\n", "\n", header.read_text(), flags=re.MULTILINE)
    text = re.sub(guards, "", text, flags=re.MULTILINE)
    yield f"## {header.name}"
    for block in re.split(r"\n\n+(?=\S)", text):
        comment, code = re.findall(r"\A(/\*.*?\*/)?(.*)", block, re.DOTALL)[0]
        if code := re.sub(r"NETCENTRAL_API\s([^;]*;)", prototype, code).strip():
            yield as_code(code)
        if comment:
            yield from prose(comment)


def api_page(headers: list[Path]) -> str:
    by_name = {header.stem: header for header in headers if header.stem != "netcentral"}
    order = [*FIRST, *sorted(by_name.keys() - {*FIRST, *LAST}), *LAST]
    page = INTRODUCTION
    for name in order:
        calls = re.findall(
            r"^NETCENTRAL_API[^(]*netcentral_(\w+)\(", by_name[name].read_text(), re.M
        )
        page += f"| [{name}.h](#{name}h) | {', '.join(f'`{call}`' for call in calls)} |\n"
    return (
        "\n\n".join([page[:-1], *(part for name in order for part in section(by_name[name]))])
        + "\n"
    )
