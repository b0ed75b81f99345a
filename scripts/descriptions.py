"""The library's descriptions of its option tables and jobs."""

import ctypes as c
from pathlib import Path
from typing import NamedTuple

from result_shapes import Handle, Recorder


class Option(NamedTuple):
    table: str
    key: str
    type: str
    default: str
    range: str
    help: str


class Part(NamedTuple):
    """An input, option, column or scalar."""

    kind: str
    name: str
    type: str
    help: str
    default: str
    range: str
    group: str

    def as_option(self) -> Option:
        return Option(self.group, self.name, self.type, self.default, self.range, self.help)


class Job(NamedTuple):
    name: str
    help: str
    details: str
    parts: list[Part]


def rows(library: Recorder, table: Handle, columns: tuple[str, ...]) -> list[list[str]]:
    library.core.netcentral_result_rows.restype = c.c_size_t
    library.core.netcentral_result_texts.restype = c.POINTER(c.c_char_p)
    texts = [library.core.netcentral_result_texts(table, name.encode()) for name in columns]
    count = library.core.netcentral_result_rows(table)
    return [[(column[row] or b"").decode() for column in texts] for row in range(count)]


def options(core: Path) -> list[Option]:
    library = Recorder(core)
    found = rows(library, library.make("options_describe", None), Option._fields)
    return sorted((Option(*row) for row in found), key=lambda option: option.table)


def jobs(core: Path) -> list[Job]:
    library, found = Recorder(core), []
    for name, line in rows(library, library.make("jobs", None), ("job", "help")):
        job = library.make("jobs", name)
        summary = Handle(library.core.netcentral_result_summary(job))
        parts = [Part(*row) for row in rows(library, job, Part._fields)]
        found.append(Job(name, line, rows(library, summary, ("details",))[0][0], parts))
    return found
