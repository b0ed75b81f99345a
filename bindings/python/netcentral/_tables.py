"""Hands tables, Series and mappings to the library, which decides what their columns mean."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from typing import Any

from . import _abi, _arrays, _arrow
from ._arrays import Array
from ._result import Result


def is_series(value: Any) -> bool:
    return _arrays.is_a(value, "pandas", "Series")


def is_frame(value: Any) -> bool:
    return _arrays.is_a(value, "pandas", "DataFrame")


def is_table(value: Any) -> bool:
    return is_frame(value) or _arrow.is_table(value)


def has_numbers(values: Array) -> bool:
    if values.dtype != object:
        return values.dtype.kind in "iuf"
    return all(issubclass(kind, numbers.Real) for kind in set(map(type, values)))


def headings(table: Any) -> list[str]:
    """As far as they can be had without reading the table, which may be a stream."""
    if is_frame(table):
        return [str(name) for name in [*table.index.names, *table.columns] if name is not None]
    schema = getattr(table, "schema", None)
    names = getattr(schema, "names", None) or getattr(table, "columns", ())
    return list(map(str, names() if callable(names) else names))


def columns_of(value: Any, with_index: bool = True) -> dict[str, Array]:
    """The columns of a pandas object as `to_csv` heads them, or a mapping's keys and values."""
    if isinstance(value, Mapping):
        keys, values = _arrays.column(value, "keys"), _arrays.column(value.values(), "values")
        return {"keys": keys, "0": values}
    columns: dict[str, Array] = {}
    index = value.index
    if with_index and (is_series(value) or index.names[0] not in value.columns):
        single = index.nlevels == 1
        title = index.names[0] if single and index.names[0] is not None else ""
        columns[str(title)] = _arrays.column(
            index.get_level_values(0) if single else index, "index"
        )
    for title, cells in [(value.name, value)] if is_series(value) else value.items():
        free = title is not None and str(title) not in columns
        heading = str(title) if free else "0" if is_series(value) else f"{title}.{len(columns)}"
        columns[heading] = _arrays.column(cells, heading)
    return columns


def handle(value: Any) -> _abi.ResultHandle:
    if is_series(value) or is_frame(value) or isinstance(value, Mapping):
        value = Result(columns_of(value))
    return _arrow.take(value)


def is_degree_view(source: Any) -> bool:
    return _arrays.is_a(source, "networkx.classes.reportviews", "DiDegreeView")


def is_keyed(degrees: Any) -> bool:
    """The default index of a Series says nothing."""
    if not is_series(degrees):
        return isinstance(degrees, Mapping) or is_table(degrees)
    return degrees.index.name is not None or not _arrays.is_a(degrees.index, "pandas", "RangeIndex")


def degree_values(degrees: Any) -> Array:
    return _arrays.reals(dict(degrees).values() if is_degree_view(degrees) else degrees, "degrees")


def of_degrees(degrees: Any) -> Any:
    return degrees if is_keyed(degrees) else Result({"degree": degree_values(degrees)})
