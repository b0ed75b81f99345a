"""The table that every job returns."""

from __future__ import annotations

import collections
import ctypes
import functools
import html
import itertools
import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _abi, _arrays, _arrow, _native, _sides
from ._arrays import Array, Ids, StrPath
from ._call import call, make
from ._names import Names
from .errors import ArgumentError, DataError, FormatError, NotFoundError, _notify

if TYPE_CHECKING:
    import pandas as pd


_SHOWN = 20
_CLASS_COLUMNS = ("class", "truth", "predicted", "class_set")


class NodeSource(Protocol):
    """What a result uses of its `Graph`, whose methods in turn give results."""

    _names: Names
    _handle: _abi.GraphHandle

    @property
    def bipartite(self) -> bool: ...
    @property
    def node_count(self) -> int | None: ...
    def _node_columns(self, name: str) -> dict[str, Callable[[Ids], Array]]: ...


@dataclass
class _Column:
    """Values as the library has them, turned into the user's when they are first asked for."""

    raw: Array
    decode: Callable[[Array], Array] | None = None
    _values: Array | None = None

    def values(self) -> Array:
        if self._values is None:
            self._values = self.decode(self.raw) if self.decode else self.raw.view()
            self._values.flags.writeable = False
        return self._values


class Result:
    """A table of named columns, with a summary of named scalars.

    `result["score"]` or `result.score` is a column, as a read-only NumPy array, with nodes and
    classes under your own names. `result.summary["stop"]` or `result.stop` is a scalar. A slice,
    a mask or an array of positions selects rows, and iterating gives each row as a dict.
    Polars, DuckDB and pyarrow take it as a table.

    Attributes:
        summary: The scalars, by name.
    """

    def __init__(
        self, columns: Mapping[str, ArrayLike], summary: Mapping[str, Any] | None = None
    ) -> None:
        self._columns = {name: _Column(_tidy(values, name)) for name, values in columns.items()}
        if len({len(column.raw) for column in self._columns.values()}) > 1:
            raise ArgumentError("the columns differ in length")
        self.summary: dict[str, Any] = dict(summary or {})
        self._graph: NodeSource | None = None
        self._handle: _abi.ResultHandle | None = None
        self._given: Any = None  # The labels that a classification started from.

    @classmethod
    def read_json(cls, path: StrPath) -> Result:
        """Reads what the command wrote with `--json`, or with `-o` and a name in `.json`."""
        return parse_json(Path(path).read_bytes(), str(path))

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns."""
        return tuple(self._columns)

    def to_pandas(self) -> pd.DataFrame:
        """A DataFrame of the columns, with the summary in its `attrs`."""
        import pandas as pd

        frame = pd.DataFrame(self._plain())
        frame.attrs.update(self.summary)
        return frame

    def save(self, path: StrPath) -> None:
        """Writes the rows to a `.parquet`, `.arrow`, `.feather` or `.arrows` file, with pyarrow.

        An earlier file is replaced only when all of the new one is written.
        """
        capsule = self.__arrow_c_stream__()
        call("stream_save", _native.stream_address(capsule), _arrays.path(path))

    def to_dict(self, column: str | None = None) -> dict[Any, Any]:
        """Maps the first column, or each (source, target), to `column`: by default the next one.

        That is the form of NetworkX's answers, as in `{node: score}`. If the result has both
        nodes of a bipartite graph that share the name 7, their keys are "left:7" and "right:7".
        """
        names = [name for name in self._columns if not name.endswith(("label", "side"))]
        width = 2 if names[:2] in (["source", "target"], ["from", "node"], ["query", "node"]) else 1
        width += names[:2] == ["truth", "predicted"]
        if column is None and len(names) <= width:
            raise ArgumentError("the result has no column of values")
        parts = [self[name].tolist() for name in names[:width]]
        keys = parts[0] if width == 1 else list(zip(*parts, strict=True))
        if any(_side_of(name) in self for name in names[:width]):
            keys = self._told_apart(keys, names[:width])
        found = dict(zip(keys, self[column or names[width]].tolist(), strict=True))
        if len(found) < len(keys):
            raise ArgumentError(f"the column {names[0]!r} has repeats; use to_pandas")
        return found

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The columns as an Arrow stream. Names that are not all numbers leave as text."""
        return _arrow.export(self._plain())

    def __len__(self) -> int:
        return next((len(column.raw) for column in self._columns.values()), 0)

    def __contains__(self, column: object) -> bool:
        return column in self._columns

    def __iter__(self) -> Iterator[dict[str, Any]]:
        columns = [self[name].tolist() for name in self._columns]
        for name, cells in zip(self._columns, columns, strict=True):
            if self[name].dtype.kind == "f":  # Rows that share one NaN can be equal.
                for at in np.flatnonzero(np.isnan(self[name])):
                    cells[at] = np.nan
        for row in zip(*columns, strict=True):
            yield dict(zip(self._columns, row, strict=True))

    @overload
    def __getitem__(self, key: str) -> Array: ...
    @overload
    def __getitem__(self, key: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, key: slice | Array | list[int]) -> Result: ...
    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            if key not in self._columns:
                raise NotFoundError(f"no column {key!r}; there are {', '.join(self._columns)}")
            return self._columns[key].values()
        if isinstance(key, int | np.integer):
            return next(iter(self[[int(key)]]))
        return self._with({n: _Column(c.raw[key], c.decode) for n, c in self._columns.items()})

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and name != "summary":
            if name in self._columns:
                return self[name]
            if name in self.summary:
                return self.summary[name]
        raise AttributeError(f"the result has no column or scalar {name!r}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._columns, *self.summary]

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self._plain(), self.summary)

    def __repr__(self) -> str:
        grid = self._grid()
        widths = [max(map(len, cells)) for cells in zip(*grid, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in grid if row]
        return "\n".join([*lines, self._footer()])

    def _repr_html_(self) -> str:
        def row(cells: list[str], tag: str) -> str:
            return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

        head, *body = self._grid()
        return (
            f'<table class="dataframe"><thead>{row(head, "th")}</thead>'
            f"<tbody>{''.join(row(cells, 'td') for cells in body)}</tbody></table>"
            f"<p><small>{html.escape(self._footer())}</small></p>"
        )

    def _grid(self) -> list[list[str]]:
        """The header and the rows that are shown. Only those rows' names are looked up."""
        cut = len(self) > _SHOWN
        shown = self[np.r_[: _SHOWN // 2, -_SHOWN // 4 : 0]] if cut else self
        rows = [[_cell(value) for value in row.values()] for row in shown]
        if cut:
            rows.insert(_SHOWN // 2, ["..."] * len(self._columns))
        return [list(self._columns), *rows]

    def _footer(self) -> str:
        size = [f"{len(self):,} row{'s' * (len(self) != 1)}"] if self._columns else []
        return ", ".join([*size, *(f"{k}={_cell(v)}" for k, v in self.summary.items())])

    def _with(self, columns: dict[str, _Column]) -> Result:
        made = Result({}, self.summary)
        made._columns, made._graph, made._given = columns, self._graph, self._given
        return made

    def _plain(self) -> dict[str, Array]:
        return {name: np.asarray(self[name]) for name in self._columns}

    def _told_apart(self, keys: list[Any], names: list[str]) -> list[Any]:
        """Keys that are alike get the sides of their nodes."""
        counts = collections.Counter(keys)
        if len(counts) == len(keys):
            return keys
        parts = [self._with_sides(name) for name in names]
        longer = parts[0] if len(parts) == 1 else zip(*parts, strict=True)
        return [long if counts[key] > 1 else key for key, long in zip(keys, longer, strict=True)]

    def _with_sides(self, name: str) -> list[Any]:
        names: list[Any] = np.asarray(self[name]).tolist()
        return _sides.spelled(names, self[_side_of(name)]) if _side_of(name) in self else names

    def _keyed_by(self, name: str, keys: Array) -> Result:
        """With `keys` in place of the first column. Under the name "from" they are ids of nodes."""
        decoders = _node_decoders(self._graph, name) if self._graph and name == "from" else {}
        first = {key: _Column(keys, decode) for key, decode in decoders.items()}
        _, *others = self._columns.items()
        return self._with((first or {name: _Column(keys)}) | dict(others))

    def _has_ids_of(self, graph: NodeSource) -> bool:
        if self._graph is None or "node" not in self:
            return False
        return graph._names.version.follows(self._graph._names.version)

    def _spelled(self, graph: NodeSource) -> Any:
        """The column "node" as `graph` finds it."""
        return self._with_sides("node") if "side" in self and graph.bipartite else self["node"]

    def _ids(self, graph: NodeSource) -> _arrays.Ids:
        """The column "node" as ids of `graph`."""
        if self._has_ids_of(graph):
            return _arrays.as_ids(self._columns["node"].raw)
        return graph._names.ids(self._spelled(graph))


def _side_of(name: str) -> str:
    return "side" if name == "node" else f"{name}_side"


def _names_with_sides(graph: NodeSource, sides: Callable[[Ids], Array], ids: Ids) -> Array:
    names = graph._names.of(ids)
    try:
        graph._names.ids(names)
    except DataError:  # Some stand on both sides.
        return _sides.Column.of(names, sides(ids))
    return names


def _node_decoders(graph: NodeSource, name: str) -> dict[str, Callable[[Ids], Array]]:
    decoders = graph._node_columns(name)
    if sides := decoders.get(_side_of(name)):
        decoders[name] = functools.partial(_names_with_sides, graph, sides)
    return decoders


def _tidy(values: Any, name: str) -> Array:
    """An array, of floats or booleans if a list holds only those. None among floats is NaN."""
    array = _arrays.column(values, name)
    if array.dtype != object or isinstance(values, np.ndarray):
        return array
    kinds = set(map(type, array))
    if kinds == {bool}:
        return array.astype(bool)
    numeric = kinds <= {int, float, type(None)} and kinds & {int, float}
    return array.astype(float) if numeric else array


def _cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    shown = f"{value:.6g}" if isinstance(value, float) else str(value)
    return shown if shown.isprintable() else repr(shown)


def parse_json(data: bytes, place: str) -> Result:
    try:
        document = json.loads(data)
        rows = document.get("rows", [])
        columns = {name: [row.get(name) for row in rows] for name in (rows[0] if rows else ())}
        return Result(columns, document["summary"])
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        cause = f": {error}" if isinstance(error, ValueError) else ""
        raise FormatError(f"{place} is not the JSON of a netcentral command{cause}") from None


class _Lent:
    """Memory of a result, which NumPy keeps alive as the base of an array."""

    def __init__(self, owner: _abi.ResultHandle, address: int, dtype: type, rows: int) -> None:
        self.owner = owner
        self.__array_interface__ = {
            "version": 3,
            "data": (address, True),
            "shape": (rows,),
            "typestr": np.dtype(dtype).str,
        }


_ACCESSORS: dict[int, tuple[str, type, Any]] = {
    _abi.TYPE_REAL: ("result_reals", np.float64, ctypes.c_double),
    _abi.TYPE_SIGNED: ("result_signed", np.int64, ctypes.c_int64),
    _abi.TYPE_TEXT: ("result_texts", np.uintp, ctypes.c_size_t),
    _abi.TYPE_LIST: ("result_texts", np.uintp, ctypes.c_size_t),
}


def _located(table: Any) -> Iterator[tuple[str, int, int, type, Any]]:
    """Each column's name, kind and address, and its type in NumPy and in ctypes."""
    for index in itertools.count():
        name = _abi.plain.result_column(table, index)
        if name is None:
            return
        kind = _abi.plain.result_type(table, name)
        getter, dtype, ctype = _ACCESSORS.get(kind, ("result_integers", np.uint64, ctypes.c_uint64))
        address = getattr(_abi.plain, getter)(table, name)
        yield name.decode(errors="surrogateescape"), kind, address, dtype, ctype


def _raw_columns(handle: _abi.ResultHandle) -> Iterator[tuple[str, int, Array]]:
    rows = _abi.plain.result_rows(handle)
    for name, kind, address, dtype, _ in _located(handle):
        lent = _Lent(handle, address, dtype, rows)
        yield name, kind, np.asarray(lent) if rows else np.empty(0, dtype)


def _scalars(handle: _abi.ResultHandle) -> Iterator[tuple[str, int, Any]]:
    for name, kind, address, _, ctype in _located(_abi.plain.result_summary(handle)):
        yield name, kind, ctype.from_address(address).value


@dataclass
class _TextDecoder:
    owner: _abi.ResultHandle
    classes: Mapping[str, Any]

    def one(self, pointer: int) -> Any:
        text = ctypes.string_at(pointer).decode(errors="surrogateescape") if pointer else None
        return None if text is None else self.classes.get(text, text)

    def __call__(self, pointers: Array) -> Array:
        rows, distinct = len(pointers), ctypes.c_size_t()
        pointers = np.ascontiguousarray(pointers)
        codes, firsts = np.empty(rows, np.intp), np.empty(rows, np.intp)
        call("ncpy_encode_pointers", pointers, rows, codes, firsts, ctypes.byref(distinct))
        values = map(self.one, pointers[firsts[: distinct.value]].tolist())
        return _arrays.column(values, "texts").take(codes)


class _ListDecoder(_TextDecoder):
    def one(self, pointer: int) -> Any:
        if not pointer:
            return None
        items = json.loads(ctypes.string_at(pointer).decode(errors="surrogateescape"))
        return [self.classes.get(item, item) for item in items]

    def __call__(self, pointers: Array) -> Array:
        """Each row gets a list of its own, so that a change to one changes no other."""
        shared = super().__call__(pointers)
        return _arrays.objects(None if items is None else items.copy() for items in shared)


def _with_none(handle: _abi.ResultHandle, name: str, values: Array) -> Array:
    """NumPy's integers and booleans cannot be missing, so a column with gaps holds objects."""
    bits = _abi.plain.result_validity(handle, name.encode(errors="surrogateescape"))
    if not bits:
        return values
    packed = np.asarray(_Lent(handle, bits, np.uint8, (len(values) + 7) // 8))
    present = np.unpackbits(packed, count=len(values), bitorder="little").view(bool)
    return np.where(present, values.astype(object), np.array(None))


def adopt(
    handle: _abi.ResultHandle,
    graph: NodeSource | None = None,
    classes: Mapping[str, Any] | None = None,
) -> Result:
    """Wraps a result of the library. `classes` leads from a class's text to the user's value."""
    plain, of_classes = _TextDecoder(handle, {}), _TextDecoder(handle, dict(classes or {}))
    result = Result({})
    result._graph, result._handle = graph, handle
    for name, kind, raw in _raw_columns(handle):
        if kind == _abi.TYPE_NODE and graph is not None:
            for key, decode in _node_decoders(graph, name).items():
                result._columns[key] = _Column(raw, decode)
        elif kind == _abi.TYPE_TEXT:
            result._columns[name] = _Column(raw, of_classes if name in _CLASS_COLUMNS else plain)
        elif kind == _abi.TYPE_LIST:
            known = of_classes.classes if name in _CLASS_COLUMNS else {}
            result._columns[name] = _Column(raw, _ListDecoder(handle, known))
        elif kind == _abi.TYPE_REAL:
            result._columns[name] = _Column(raw)
        else:
            values = raw != 0 if kind == _abi.TYPE_BOOLEAN else raw.view(np.int64)
            result._columns[name] = _Column(_with_none(handle, name, values))
    for name, kind, value in _scalars(handle):
        if kind == _abi.TYPE_TEXT:
            value = (of_classes if name in _CLASS_COLUMNS else plain).one(value)
        result.summary[name] = bool(value) if kind == _abi.TYPE_BOOLEAN else value
    if result.summary.get("stop") == "iterations":
        _notify("the iteration limit was reached before the answer converged")
    return result


def ask(
    name: str,
    *arguments: Any,
    graph: NodeSource | None = None,
    classes: Mapping[str, Any] | None = None,
) -> Result:
    """Calls a function whose last argument receives a result."""
    return adopt(make(_abi.ResultHandle, name, *arguments), graph, classes)


def concatenate(parts: Sequence[Result]) -> Result:
    """The rows of results with the same columns, and the last one's summary."""
    if len(parts) == 1:
        return parts[0]

    def joined(name: str, column: _Column) -> _Column:
        if isinstance(column.decode, _TextDecoder):  # Each part owns its texts.
            filled = [part for part in parts if len(part)] or parts
            return _Column(np.concatenate([part[name] for part in filled]))
        return _Column(np.concatenate([part._columns[name].raw for part in parts]), column.decode)

    return parts[-1]._with({name: joined(name, c) for name, c in parts[-1]._columns.items()})
