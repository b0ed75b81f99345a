"""The command's flags, as its help lists them. scripts/regenerate.py records them."""

import re
from collections.abc import Iterator
from pathlib import Path

from manual import Flag, read_commands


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
        for heading, flags in command.flags.items():
            if heading == "Every command":
                yield from flag_lines("(every command)", flags)
            elif heading == "Reading a graph from a file":
                yield f"command {command.name} reads a graph"
                yield from flag_lines("(reading a graph)", flags)
            elif not heading.startswith("Reading a graph"):
                yield from flag_lines(command.name, flags)


def command_shapes(program: Path) -> list[str]:
    """Lines such as "flag top --budget value"."""
    return sorted(set(usage_lines(program)))
