"""Keyword arguments that stand for the keys of the library's option tables.

A function marked with `takes` has a keyword and a line of documentation for each key. They are
written by bindings/python/sync_options.py, and reach the library through `given(table, locals())`.
"""

import functools
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from . import _arrays
from ._call import Options
from ._result import Result, ask

F = TypeVar("F", bound=Callable[..., Any])


def takes(*tables: str, without: tuple[str, ...] = ()) -> Callable[[F], F]:
    """Marks a function for sync_options.py. It has no effect at run time."""
    return lambda function: function


def describe_options(table: str | None = None) -> Result:
    """The keys of one of the library's option tables, or of all of them.

    Returns:
        The columns table, key, type, default, range and help.
    """
    return ask("options_describe", None if table is None else _arrays.text(table, "table"))


@functools.cache
def _defaults(table: str) -> dict[str, bytes | None]:
    return {
        row["key"]: encode(float(row["default"]), "")
        if row["type"] == "real" and row["default"] not in (None, "auto")
        else row["default"] and row["default"].encode()
        for row in describe_options(table)
    }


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


def given(table: str, arguments: Mapping[str, Any], **overrides: Any) -> Options:
    """Those of a function's arguments that are keys of the table and differ from its defaults."""
    options = Options()
    for key, default in _defaults(table).items():
        value = overrides.get(key, arguments.get(key))
        if value is not None and (text := encode(value, key)) != default:
            options[key] = text
    return options


def passed_on(table: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a function's arguments that are keys of the table, for another such function."""
    return {key: arguments[key] for key in _defaults(table) if key in arguments}
