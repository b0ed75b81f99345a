"""Checks and conversions of arguments. No function here has a Python loop over the elements."""

from __future__ import annotations

import itertools
import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._abi import UNLIMITED
from .errors import ArgumentError

Array: TypeAlias = NDArray[Any]
Ids: TypeAlias = NDArray[np.uint64]
StrPath: TypeAlias = str | os.PathLike[str]


def is_a(value: object, module: str, *classes: str) -> bool:
    """isinstance for another package's classes, without importing it."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, c) for c in classes))


def count(value: Any, what: str) -> int:
    """A uint64. None is no bound, and 1e6 will do for 1000000."""
    if value is None:
        return UNLIMITED
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{what} must be a whole number, not {type(value).__name__}")
    number: Any = value
    if not 0 <= number <= UNLIMITED or number != int(number):
        raise ArgumentError(f"{what} must be a whole number from 0 to 2**64 - 1, not {value}")
    return int(number)


def length(k: Any) -> int:
    """The length of a list, where None is all."""
    wanted = count(k, "k")
    if wanted == 0:
        raise ArgumentError("k must be at least 1")
    return wanted


def text(value: str, what: str) -> bytes:
    if not isinstance(value, str):
        raise TypeError(f"{what} must be a str, not {type(value).__name__}")
    if "\0" in value:
        raise ArgumentError(f"{what} must not hold a NUL character: {value!r}")
    return value.encode(errors="surrogateescape")


def path(value: StrPath) -> bytes:
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise ArgumentError(f"a path must not hold a NUL character: {value!r}")
    return encoded


def packed(array: Array, dtype: type) -> Array:
    """The array as C reads one. It is copied only if its type or layout differs."""
    if array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])


def objects(values: Iterable[Any]) -> Array:
    """An array with an element for each value, even if they are tuples."""
    return np.fromiter(values, dtype=object)


def column(values: Any, what: str) -> Array:
    """Any collection as one dimension. Unlike NumPy, it keeps [1, "a"] and [(0, 1)] as such."""
    if isinstance(values, range):
        return np.arange(values.start, values.stop, values.step)
    if np.ma.is_masked(values):
        raise ArgumentError(f"{what} has masked values")
    if hasattr(values, "__array__"):
        array = np.asarray(values)
    elif isinstance(values, Iterable) and not isinstance(values, str | bytes):
        array = objects(values)
    else:
        raise TypeError(f"{what} must be an array or a list, not {type(values).__name__}")
    if array.ndim != 1:
        raise ArgumentError(f"{what} must have one dimension, not the shape {array.shape}")
    if array.dtype.kind in "Mm":  # tolist would turn some units of time into ints.
        return objects(values)
    return _narrowed(array) if array.dtype == object else array


def _narrowed(array: Array) -> Array:
    kinds = set(map(type, array))
    if all(issubclass(kind, int | np.integer) and kind is not bool for kind in kinds):
        try:
            return array.astype(np.int64)
        except OverflowError:
            pass
    return array


def missing(values: Array) -> NDArray[np.bool_]:
    """Where there is None, NaN, NaT or pandas.NA."""
    if "pandas" in sys.modules and values.dtype == object:
        return np.asarray(sys.modules["pandas"].isna(values))
    absent = values != values
    return np.asarray(
        absent | np.equal(values, np.array(None)) if values.dtype == object else absent
    )


def reals(values: Any, what: str, size: int | None = None) -> NDArray[np.float64]:
    """Finite numbers that are not negative."""
    array = column(values, what)
    try:
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        converted = packed(array, np.float64)
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"{what} must hold real numbers: {error}") from None
    if size is not None and len(converted) != size:
        raise ArgumentError(f"{what} has {len(converted)} values, but {size} are needed")
    if len(converted) and not (converted.min() >= 0 and converted.max() < np.inf):
        at = int(np.argmin((converted >= 0) & (converted < np.inf)))
        raise ArgumentError(
            f"{what} must be finite and not negative, but position {at} holds {array[at]}"
        )
    return converted


def whole(values: Array, what: str) -> Array:
    """Floats, as np.loadtxt gives them, as integers. Other types pass."""
    if values.dtype.kind != "f":
        return values
    exact = (np.abs(values) <= 2**53) & (values == np.floor(values))
    if not exact.all():
        at = int(np.argmin(exact))
        raise ArgumentError(f"{what} must be whole numbers, but position {at} holds {values[at]}")
    return values.astype(np.int64)


def as_ids(values: Array) -> Ids:
    """Integers that are known not to be negative, without a copy if they have 64 bits."""
    if values.dtype == np.int64:
        values = values.view(np.uint64)
    return packed(values, np.uint64)


def look_up(table: Mapping[Any, int], keys: Iterable[Any]) -> NDArray[np.int64]:
    """Each key's entry, or -1."""
    return np.fromiter(map(table.get, keys, itertools.repeat(-1)), np.int64)


def positions(values: Iterable[Any]) -> dict[Any, int]:
    return dict(zip(values, itertools.count()))


def factorize(values: Array) -> tuple[Array, NDArray[np.int64]]:
    """The distinct values, and each value's position among them."""
    if values.dtype != object:
        distinct, codes = np.unique(values, return_inverse=True)
        return distinct, codes.astype(np.int64, copy=False)
    table = positions(dict.fromkeys(values))
    return objects(table), look_up(table, values)


class Texts:
    """An array of C strings, valid as long as this object lives."""

    def __init__(self, values: Iterable[Any], what: str) -> None:
        strings = list(map(str, values))
        joined = "\0".join([*strings, ""]).encode(errors="surrogateescape")
        self._bytes = np.frombuffer(joined, np.uint8)
        ends = np.flatnonzero(self._bytes == 0)
        if len(ends) != len(strings):
            raise ArgumentError(f"{what} must not hold a NUL character")
        starts = np.concatenate([[0], ends + 1])[:-1]
        self.pointers = starts.astype(np.uintp) + np.uintp(self._bytes.ctypes.data)
