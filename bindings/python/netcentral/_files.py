"""Graphs from files, web APIs and databases."""

from __future__ import annotations

import contextlib
import ctypes
import itertools
import json
import os
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _abi, _arrays, _names
from ._arrays import StrPath
from ._call import Options, call, make
from ._graph import Graph
from ._options import given, takes
from .errors import ArgumentError, NotFoundError

NodeType: TypeAlias = type[int] | type[str] | None

_DATABASES = "sqlite+", "postgresql://", "postgres://"
_SERVICE = re.compile(r"(.+?)\+(https?://.*)", re.IGNORECASE | re.DOTALL)


def _opened(node_type: NodeType, name: str, *arguments: Any) -> Graph:
    if node_type not in (int, str, None):
        raise ArgumentError(f"node_type must be int, str or None, not {node_type!r}")
    handle = make(_abi.GraphHandle, name, *arguments)
    graph = Graph(handle, _names.InLibrary(handle, node_type))
    if name == "sql_open_sqlite":
        graph._database = os.path.abspath(arguments[0])
    return graph


@takes("open")
def open(
    location: StrPath,
    *,
    node_type: NodeType = None,
    **options: Any,
) -> Graph:
    """Opens a graph in a file of any known format, behind a web API, or in a database.

    A store or a BVGraph is mapped, not read. What was guessed or ignored is told by a `Notice`.

    Args:
        location: A path, `PROFILE+URL` (such as `mastodon+https://HOST`), `sqlite+FILE` or
            `postgresql://...`. `open_http`, `open_sqlite` and `open_postgresql` have the
            options of the last three.
        node_type: `int` or `str`. By default a file's nodes are ints if their names are plain
            integers, and remote nodes are strs. Either type is accepted as an argument.
    """
    chosen = given("open", options)
    text = location if isinstance(location, str) else ""
    if text.lower().startswith(_DATABASES):
        sqlite = text.lower().startswith("sqlite+")
        opener = "open_sqlite" if sqlite else "open_postgresql"
        if chosen.pop("weighted", None) == b"true":
            chosen.setdefault("weight", b"weight")
        _refuse_others(
            chosen, given("sql", options).keys() | {"weight", "source", "target"}, opener
        )
        place = _arrays.path(text[len("sqlite+") :] if sqlite else text)
        return _opened(node_type or str, f"sql_{opener}", place, chosen)
    if service := _SERVICE.fullmatch(text):
        _refuse_others(chosen, set(), "open_http")
        return open_http(service[1], service[2], node_type=node_type or str)
    if text.lower().startswith(("http://", "https://")):
        raise ArgumentError("a web API needs a profile before its URL, as in mastodon+https://HOST")
    return _opened(node_type, "graph_open", _arrays.path(location), chosen)


def is_file(location: object) -> bool:
    if not isinstance(location, str):
        return isinstance(location, os.PathLike)
    return not (location.lower().startswith(_DATABASES) or _SERVICE.fullmatch(location))


def _refuse_others(options: Options, known: set[str], opener: str) -> None:
    if others := sorted(options.keys() - known):
        raise ArgumentError(
            f"`{others[0]}` applies to files only; {opener} has this kind's options"
        )


@takes("open", without=("in_memory",))
def parse(
    data: bytes | bytearray | memoryview | str,
    *,
    node_type: NodeType = None,
    **options: Any,
) -> Graph:
    """Reads a graph from the contents of a file.

    Args:
        data: Text, or bytes, which may be compressed.
        node_type: As for `open`.
    """
    contents = np.frombuffer(data.encode() if isinstance(data, str) else data, np.uint8)
    return _opened(node_type, "graph_parse", contents, len(contents), given("open", options))


@takes("open", "save")
def convert(
    input: StrPath,
    output: StrPath,
    **options: Any,
) -> None:
    """Writes a graph file in another format. A store may be larger than memory.

    Args:
        input: A file of any known format.
        output: Its extension gives the format.
    """
    reading, writing = given("open", options), given("save", options)
    call("graph_convert", _arrays.path(input), _arrays.path(output), reading, writing)


@takes("http")
def open_http(
    profile: StrPath | Mapping[str, Any],
    url: str,
    *,
    node_type: type[int] | type[str] = str,
    seed: int | None = None,
    **options: Any,
) -> Graph:
    """The graph behind a JSON web API. Nothing is sent until a job needs it, and nothing twice.

    Args:
        profile: How to ask the service: a key of `http_profiles()`, a JSON file, or a dict.
        url: Where the service is.
        node_type: `int` gives names that are plain integers as ints.
        seed: The seed that the journal records; by default the one that it has, or 1. Give the
            same one to the jobs, so that they ask what the journal has answered.
    """
    journal = options["journal"]
    if seed is None and journal is not None:
        with contextlib.suppress(NotFoundError):
            recorded = ctypes.c_uint64()
            call("http_journal_seed", _arrays.path(journal), ctypes.byref(recorded))
            seed = recorded.value
    how = json.dumps(dict(profile)) if isinstance(profile, Mapping) else os.fspath(profile)
    chosen = given("http", options, seed=seed)
    graph = _opened(node_type, "http_open", _arrays.path(how), _arrays.text(url, "url"), chosen)
    graph._journal = None if journal is None else os.path.abspath(_arrays.path(journal))
    return graph


def http_profiles() -> dict[str, dict[str, Any]]:
    """The built-in profiles of web APIs, by name. `open_http` takes an edited one too."""
    names = itertools.takewhile(bool, map(_abi.plain.http_profile_name, itertools.count()))
    return {name.decode(): json.loads(_abi.plain.http_profile_text(name)) for name in names}


@takes("sql")
def open_sqlite(
    path: StrPath,
    *,
    node_type: type[int] | type[str] = str,
    **options: Any,
) -> Graph:
    """The graph in an SQLite database, which is read as jobs need it, and never written.

    Args:
        path: The database file.
        node_type: `int` gives names that are plain integers as ints.
    """
    return _opened(node_type, "sql_open_sqlite", _arrays.path(path), given("sql", options))


@takes("sql")
def open_postgresql(
    connection: str,
    *,
    node_type: type[int] | type[str] = str,
    **options: Any,
) -> Graph:
    """The graph in a PostgreSQL database, which is read as jobs need it, and never written.

    Args:
        connection: A `postgresql://` URI or a libpq connection string.
        node_type: `int` gives names that are plain integers as ints.
    """
    place = _arrays.text(connection, "connection")
    return _opened(node_type, "sql_open_postgresql", place, given("sql", options))
