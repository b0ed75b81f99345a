#!/usr/bin/env python3
"""Renews every file that follows from the public headers, the jobs, the options and --help:

  lib/**/*.map, debian/*.symbols   the exports; a new function cannot be linked until it is there
  docs/api.md, jobs.md, options.md the references
  tests/abi/interface.txt          prototypes, constants, options, jobs, columns and scalars, and
                                   the command's flags
  tests/abi/baseline               the ABI as abidw sees it

Run it after a change to any of those sources; CI fails while one of the files is stale. It refuses
to record a change that would break a user: see docs/compatibility.md. BUILD names the build folder.
"""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from api_page import api_page
from command_shapes import command_shapes
from descriptions import Job, Option, jobs, options
from job_page import job_page, option_table
from result_shapes import result_shapes

ROOT = Path(__file__).resolve().parent.parent
ADD_ONS = ("http", "parquet", "sql")
INTERFACE = "tests/abi/interface.txt"


class Function(NamedTuple):
    name: str
    prototype: str
    comment: str


class Library(NamedTuple):
    name: str
    folder: str
    headers: list[Path]

    @property
    def symbols(self) -> str:
        """An add-on that Debian's packages omit keeps the record in its own folder."""
        folder = self.folder if self.name == "netcentral-parquet" else "debian"
        return f"{folder}/lib{self.name}1.symbols"


def libraries() -> list[Library]:
    headers = sorted((ROOT / "include/netcentral").glob("*.h"))
    return [Library("netcentral", "lib", [h for h in headers if h.stem not in ADD_ONS])] + [
        Library(f"netcentral-{name}", f"addons/{name}", [h for h in headers if h.stem == name])
        for name in ADD_ONS
    ]


def one_line(code: str) -> str:
    return re.sub(r"(?<=[(*]) ", "", " ".join(code.split()))


def functions(headers: list[Path]) -> list[Function]:
    """A comment belongs to the declarations that follow it without an empty line."""
    found = []
    for header in headers:
        for block in header.read_text().split("\n\n"):
            comment = " ".join(block.partition("NETCENTRAL_API")[0].replace("\n *", "").split())
            for prototype in re.findall(r"^NETCENTRAL_API\s([^;]*);", block, re.MULTILINE):
                name = re.findall(r"(\w+)\(", prototype)[0]
                found.append(Function(name, one_line(prototype), comment))
    return sorted(found)


def first_versions(library: Library) -> dict[str, str]:
    """The release that brought each function: as recorded, or else the coming one."""
    coming = re.findall(r"^  version: '(.*)'", (ROOT / "meson.build").read_text(), re.MULTILINE)[0]
    path = ROOT / library.symbols
    recorded = dict(re.findall(r"^ (\w+)@\S+ (\S+)", path.read_text(), re.MULTILINE))
    return {f.name: recorded.get(f.name, coming) for f in functions(library.headers)}


def version_node(library: Library, version: str) -> str:
    number = re.sub(r"(\.0)+$", "", version)
    return f"{library.name.upper().replace('-', '_')}_{number}"


def symbol_files(library: Library) -> Iterator[tuple[str, str]]:
    since = first_versions(library)
    script = "/* Written by scripts/regenerate.py. */\n"
    symbols, earlier = [], ""
    for version in sorted(set(since.values()), key=lambda v: [*map(int, v.split("."))]):
        node = version_node(library, version)
        names = [name for name in since if since[name] == version]
        script += f"{node} {{\n  global:\n" + "".join(f"    {name};\n" for name in names)
        script += f"}} {earlier};\n" if earlier else "  local:\n    *;\n};\n"
        symbols += [f" {name}@{node} {version}\n" for name in [node, *names]]
        earlier = node
    yield f"{library.folder}/{library.name}.map", script
    yield (
        library.symbols,
        f"lib{library.name}.so.1 lib{library.name}1 #MINVER#\n"
        f"* Build-Depends-Package: lib{library.name}-dev\n" + "".join(sorted(symbols)),
    )


OPTIONS_INTRODUCTION = """<!-- Written by scripts/regenerate.py. -->
# Options

Each call that takes options checks them against one table, and an unknown key is an error. The key
`page_size` is `netcentral_options_set_integer(ctx, options, "page_size", 200)` in C and
`--page-size 200` on the command line. The default `auto` means that the library chooses.
`netcentral_options_describe` lists the same tables at run time.
"""


def options_page(every: list[Option]) -> str:
    calls = [function for library in libraries() for function in functions(library.headers)]
    page = OPTIONS_INTRODUCTION
    for table, rows in groupby(every, lambda option: option.table):
        mention = re.compile(rf'tables? (?:"\w+"[^".]*)*"{table}"')
        users = [
            f"`{c.name}`"
            for c in calls
            if "options *" in c.prototype
            and mention.search(c.comment)
            and not c.name.startswith("netcentral_options_")
        ]
        purpose = f"For {', '.join(users)}." if users else "Keys that several other tables include."
        page += f"\n## {table}\n\n{purpose}\n\n{option_table(rows)}\n"
    return page


def option_lines(option: Option) -> list[str]:
    """A line for each choice, so that a further one is an addition."""
    line = f"option {option.table}.{option.key} {option.type} ={option.default}"
    if option.type not in ("choice", "boolean"):
        return [line if option.type == "text" else f"{line} {option.range}".strip()]
    choices = filter(None, option.range.split("|"))
    return [line, *(f"choice {option.table}.{option.key} {choice}" for choice in choices)]


def job_lines(job: Job) -> Iterator[str]:
    """Options of the named tables are recorded under those."""
    for part in job.parts:
        if part.kind != "option":
            yield f"job {job.name} {part.kind} {part.name} {part.type} {part.range}".strip()
        elif not part.group:
            yield from option_lines(part.as_option()._replace(table=f"job {job.name}"))


def interface(every: list[Option], shapes: list[str]) -> str:
    """All that a compiled program or a script may rely on, one fact a line."""
    lines = ["# Written by scripts/regenerate.py. To change or lose a line breaks the ABI."]
    for library in libraries():
        text = "".join(header.read_text() for header in library.headers)
        code = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
        constants = re.findall(r"\b(NETCENTRAL_\w+) = ([^,}]+)", code)
        constants += re.findall(r"#define (NETCENTRAL_(?!API)\w+) (.+)", code)
        lines += [f"constant {name} {one_line(value)}" for name, value in constants]
        callbacks = re.findall(r"typedef ([^;{]*\(\*[^;]*);", code)
        lines += [f"callback {one_line(callback)}" for callback in callbacks]
        for name, body in re.findall(r"struct (\w+) \{(.*?)\}", code, re.DOTALL):
            fields = enumerate(body.split(";")[:-1])
            lines += [f"field {place} of {name}: {one_line(field)}" for place, field in fields]
        lines += [f"function {function.prototype}" for function in functions(library.headers)]
    lines += [line for option in sorted(every) for line in option_lines(option)]
    return "\n".join(lines + shapes) + "\n"


def broken_lines(old: str, new: str) -> list[str]:
    return sorted(set(old.splitlines()) - set(new.splitlines()))


def from_headers() -> dict[str, str]:
    files = {path: text for library in libraries() for path, text in symbol_files(library)}
    return files | {"docs/api.md": api_page([h for each in libraries() for h in each.headers])}


def from_build(build: Path) -> dict[str, str]:
    core = build / "lib/libnetcentral.so.1"
    every, described, shapes = options(core), jobs(core), result_shapes(core)
    lines = [line for job in described for line in job_lines(job)]
    lines += [line for name in sorted(shapes) for line in sorted(shapes[name])]
    return {
        "docs/jobs.md": job_page(described),
        "docs/options.md": options_page(every),
        INTERFACE: interface(every, lines + command_shapes(build / "tools/netcentral")),
    }


def write(files: dict[str, str]) -> None:
    for name, text in files.items():
        path = ROOT / name
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
            print("wrote", name)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--force", action="store_true", help="record more than additions")
    force = parser.parse_args().force
    build = ROOT / os.environ.get("BUILD", "build")

    write(from_headers())  # first, since the library is linked with the version script
    subprocess.run([ROOT / "scripts/build"], check=True)
    files = from_build(build)
    broken = broken_lines((ROOT / INTERFACE).read_text(), files[INTERFACE])
    if broken and not force:
        sys.exit("\n  ".join([f"These lines of {INTERFACE} no longer hold:", *broken]))
    write(files)

    baseline = [str(ROOT / "scripts/abi"), "overwrite" if force else "renew"]
    sys.exit(subprocess.run(baseline, check=False).returncode)


if __name__ == "__main__":
    main()
