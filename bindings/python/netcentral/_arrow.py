"""Tables to and from other libraries, by Arrow's PyCapsule interface."""

from __future__ import annotations

import ctypes
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _abi, _arrays, _native
from ._arrays import Array
from ._call import call, make
from .errors import DataError


class _Schema(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_char_p) for name in ("format", "name", "metadata")),
        *((name, ctypes.c_int64) for name in ("flags", "n_children")),
        *((name, ctypes.c_void_p) for name in ("children", "dictionary", "release", "private")),
    )


class _Array(ctypes.Structure):
    _fields_ = (
        *(
            (name, ctypes.c_int64)
            for name in ("length", "nulls", "offset", "n_buffers", "n_children")
        ),
        *(
            (name, ctypes.c_void_p)
            for name in ("buffers", "children", "dictionary", "release", "private")
        ),
    )


# The schema's memory is Python's, so there is nothing to release.
_KEEP = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda schema: None)


def _bits(values: Array) -> Array:
    return np.packbits(values, bitorder="little")


def _buffers(values: Array) -> tuple[bytes, list[Array | None]]:
    """A column's Arrow format, and its validity bits followed by its other buffers."""
    validity = None
    if values.dtype == object:
        absent = _arrays.missing(values)
        validity, present = _bits(~absent), values[~absent].tolist()
        if present and all(issubclass(kind, numbers.Real) for kind in set(map(type, present))):
            known = np.array(present)
            if known.tolist() == present:  # Large integers may have become floats.
                values = np.zeros(len(values), known.dtype)
                values[~absent] = known
        if len(set(map(type, present))) > 1 and len(set(map(str, present))) < len(set(present)):
            raise DataError("two different values of a column have the same text, as 1 and '1' do")
    if values.dtype.kind == "b":
        return b"b", [validity, _bits(values)]
    if kind := {"i": (b"l", np.int64), "u": (b"L", np.uint64), "f": (b"g", np.float64)}.get(
        values.dtype.kind
    ):
        return kind[0], [validity, _arrays.packed(values, kind[1])]
    texts = [str(value).encode(errors="backslashreplace") for value in values.tolist()]
    offsets = np.cumsum([0, *map(len, texts)], dtype=np.int64)
    return b"U", [validity, offsets, np.frombuffer(b"".join([*texts, b"\0"]), np.uint8)]


def _lists(values: Array) -> tuple[list[Array | None], Array] | None:
    """If the column holds lists: its validity bits and offsets, and all the items as text."""
    if values.dtype != object or set(map(type, values)) - {type(None)} != {list}:
        return None
    offsets = np.cumsum([0, *(len(items or ()) for items in values)], dtype=np.int64)
    present = np.array([items is not None for items in values])
    texts = _arrays.objects(str(item) for items in values for item in items or ())
    return [_bits(present), offsets], texts


def export(columns: Mapping[str, Array]) -> object:
    """A capsule with a stream of the columns. The library makes it, and borrows the arrays."""
    rows, kept = next(map(len, columns.values()), 0), list[Any]()

    def addresses(items: list[Any]) -> int:
        places = [
            item.ctypes.data if isinstance(item, np.ndarray) else item and ctypes.addressof(item)
            for item in items
        ]
        kept.extend([items, (ctypes.c_void_p * len(items))(*places)])
        return ctypes.addressof(kept[-1])

    def describe(name: str, values: Array) -> tuple[_Schema, _Array]:
        lists = _lists(values)
        kind, buffers = (b"+L", lists[0]) if lists else _buffers(values)
        field = _Schema(kind, name.encode(errors="replace"))
        array = _Array(len(values), -1, 0, len(buffers), 0, addresses(buffers))
        if lists:
            field.children, array.children = (addresses([c]) for c in describe("item", lists[1]))
            field.n_children = array.n_children = 1
        return field, array

    described = [describe(name, values) for name, values in columns.items()]
    schemas, arrays = [field for field, _ in described], [array for _, array in described]
    schema = _Schema(b"+s", b"", None, 0, len(schemas), addresses(schemas))
    schema.release = ctypes.cast(_KEEP, ctypes.c_void_p)
    batch = _Array(rows, 0, 0, 1, len(arrays), addresses([None]), addresses(arrays))
    _native.lend(ctypes.addressof(batch), kept)
    table = make(
        _abi.ResultHandle, "result_import_array", ctypes.byref(schema), ctypes.byref(batch)
    )
    capsule = _native.new_stream()
    call("result_export", table, None, _native.stream_address(capsule))
    return capsule


def is_table(value: Any) -> bool:
    """A Series has a stream too, but lists nodes or maps them to classes."""
    return hasattr(value, "__arrow_c_stream__") and (
        len(getattr(value, "shape", ())) == 2 or not hasattr(value, "__array__")
    )


def take(table: Any) -> _abi.ResultHandle:
    capsule = table.__arrow_c_stream__()
    return make(_abi.ResultHandle, "result_import", _native.stream_address(capsule))
