"""Keywords and their documentation, from the library's option tables and job descriptors."""

from __future__ import annotations

import functools
import inspect
import numbers
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from . import _arrays
from ._call import Options
from ._result import Result, ask

F = TypeVar("F", bound=Callable[..., Any])


class Part(NamedTuple):
    """An input, option, column or scalar, as the library describes it."""

    kind: str
    name: str
    type: str
    help: str
    default: str | None
    range: str | None
    group: str | None

    def value(self) -> Any:
        """The default as Python has it, where None stands for a number's "auto"."""
        if self.default is None or self.type in ("choice", "text"):
            return self.default
        if self.default == "auto":
            return None
        if self.type == "boolean":
            return self.default == "true"
        return int(self.default) if self.default.isdigit() else float(self.default)

    def parameter(self, annotation: str | None = None) -> inspect.Parameter:
        words = annotation or {"boolean": "bool", "integer": "int", "real": "float"}.get(
            self.type, "StrPath" if (self.range or "").startswith("file") else "str"
        )
        words += " | Iterable[str]" * (self.range == "one a line")
        words += " | None" * (self.value() is None and not annotation)
        kind = inspect.Parameter.KEYWORD_ONLY
        return inspect.Parameter(self.name, kind, default=self.value(), annotation=words)

    def description(self) -> str:
        words = self.help
        if self.kind == "option" and self.value() is None:
            words = " ".join("None" if word == "auto" else word for word in words.split())
        if self.type == "choice":
            words += f". One of {str(self.range).replace('|', ', ')}"
        elif self.type in ("integer", "real") and self.range:
            words += f". In {self.range}"
        return f"{self.name}: {words}."


def describe_options(table: str | None = None) -> Result:
    """The keys of one of the library's option tables, or of all of them.

    Returns:
        The columns table, key, type, default, range and help.
    """
    return ask("options_describe", None if table is None else _arrays.text(table, "table"))


def jobs(job: str | None = None) -> Result:
    """The library's jobs, which `run` takes, or the description of one.

    Returns:
        The columns job and help; for one job kind (input, option, column or scalar), name, type,
        help, default, range and group.
    """
    return ask("jobs", None if job is None else _arrays.text(job, "job"))


@functools.cache
def parts_of(job: str) -> list[Part]:
    return [Part(**row) for row in jobs(job)]


@functools.cache
def _tables() -> dict[str, list[Part]]:
    tables: dict[str, list[Part]] = {}
    for row in describe_options():
        part = Part("option", name=row.pop("key"), group=row.pop("table"), **row)
        tables.setdefault(str(part.group), []).append(part)
    return tables


@functools.cache
def _entry(description: str) -> str:
    return textwrap.fill(description, 92, initial_indent=" " * 4, subsequent_indent=" " * 8)


def section(title: str, parts: Iterable[Part]) -> str:
    lines = [_entry(part.description()) for part in parts]
    return "\n".join([f"{title}:", *lines]) if lines else ""


class _Unquoted(str):
    """An annotation that `help` shows as it was written."""

    __repr__ = str.__str__


def with_keywords(function: F, keys: list[Part], job: str | None) -> F:
    """Turns a function's `**options` into a keyword for each key, and documents those and the
    job's result. The function gets every key, at its default if it was not given."""
    defaults = {key.name: key.value() for key in keys}
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    known = {*defaults, *(parameter.name for parameter in own)}

    @functools.wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        if unknown := keywords.keys() - known:
            name = function.__qualname__
            raise TypeError(f"{name}() got an unexpected keyword argument {min(unknown)!r}")
        return function(*arguments, **defaults | keywords)

    parameters = [
        p.replace(annotation=_Unquoted(p.annotation)) if isinstance(p.annotation, str) else p
        for p in [*own, *(key.parameter() for key in keys)]
    ]
    returned = _Unquoted(signature.return_annotation)
    cast(Any, checked).__signature__ = inspect.Signature(parameters, return_annotation=returned)

    described = parts_of(job) if job else []
    before, *returns = (inspect.getdoc(function) or "").split("\n\nReturns:")
    sections = [
        before,
        section("Options", keys),
        *(f"Returns:{text}" for text in returns),
        section("Columns", (part for part in described if part.kind == "column")),
        section("Summary", (part for part in described if part.kind == "scalar")),
    ]
    checked.__doc__ = "\n\n".join(filter(None, sections))
    return cast(F, checked)


def takes(*tables: str, without: tuple[str, ...] = (), job: str | None = None) -> Callable[[F], F]:
    """`with_keywords` for the keys of option tables that the function does not name itself."""

    def decorate(function: F) -> F:
        own = {*inspect.signature(function).parameters, *without}
        keys = [key for table in tables for key in _tables()[table] if key.name not in own]
        return with_keywords(function, keys, job)

    return decorate


def encode(value: Any, key: str) -> bytes:
    if isinstance(value, bool | np.bool_):
        return b"true" if value else b"false"
    if isinstance(value, numbers.Integral):
        return b"%d" % int(value)
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0").encode()
    if isinstance(value, str):
        return _arrays.text(value, key)
    if isinstance(value, os.PathLike):
        return _arrays.path(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes | Mapping):
        return b",".join(encode(item, key) for item in value)
    raise TypeError(f"{key} cannot be a {type(value).__name__}")


def encoded(**values: Any) -> Options:
    return Options({key: encode(value, key) for key, value in values.items() if value is not None})


@functools.cache
def _defaults(table: str) -> list[tuple[Part, Any]]:
    return [(key, key.value()) for key in _tables()[table]]


def _joined(key: Part, value: Any) -> Any:
    """A list of values that may themselves hold commas."""
    listed = isinstance(value, Iterable) and not isinstance(value, str)
    return "\n".join(map(str, value)) if listed and key.range == "one a line" else value


def given(table: str, options: Mapping[str, Any], **more: Any) -> Options:
    """Those of the options that are keys of the table and differ from its defaults."""
    every, chosen = {**options, **more}, Options()
    for key, default in _defaults(table):
        value = every.get(key.name)
        if value is None or (type(value) is type(default) and value == default):
            continue
        text = encode(_joined(key, value), key.name)
        if default is None or text != encode(default, key.name):
            chosen[key.name] = text
    return chosen
