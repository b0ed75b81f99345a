"""Names that stand on both sides of a bipartite graph, and remember which one they came from.

They equal the plain names, so that a result's nodes serve both as keys and as seeds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import Array


class _Int(int):
    side: str


class _Str(str):
    side: str


def marked(name: Any, side: str | None) -> Any:
    """Only an int or a str can carry its side."""
    plain = name.item() if isinstance(name, np.integer) else name
    if side is None or type(plain) not in (int, str):
        return name
    made = _Int(plain) if type(plain) is int else _Str(plain)
    made.side = side
    return made


def spelled(names: Iterable[Any], sides: Iterable[Any]) -> list[Any]:
    """As a graph finds them. A name whose side is not known stays as it is."""
    pairs = zip(names, sides, strict=True)
    return [f"{side}:{name}" if side in ("left", "right") else name for name, side in pairs]


def with_sides(nodes: Any) -> Array | None:
    """The nodes as a graph finds them, if any of them remembers its side."""
    if isinstance(nodes, Column):
        names = np.asarray(nodes).tolist()
        sides = nodes._valid_sides().tolist()
    else:
        names = list(nodes)
        sides = [name.side if isinstance(name, _Int | _Str) else None for name in names]
    return _arrays.objects(spelled(names, sides)) if any(sides) else None


class Column(np.ndarray[Any, Any]):
    """An array of names. Its selections and its elements keep their sides."""

    _origin: tuple[Array, Array] | None = None  # the names that the sides belong to, and the sides

    @classmethod
    def of(cls, names: Array, sides: Array) -> Column:
        made = names.view(cls)
        made._origin = names.copy(), sides
        return made

    def _valid_sides(self) -> Array:
        """None where the array was changed in place, as by `sort`."""
        if self._origin is None or self._origin[0].shape != self.shape:
            return np.full(self.shape, None)
        return np.where(np.asarray(self) == self._origin[0], self._origin[1], np.array(None))

    def __getitem__(self, key: Any) -> Any:
        names = np.asarray(self)[key]
        if self._origin is None or self._origin[0].shape != self.shape:
            return names
        before, sides = self._origin[0][key], self._origin[1][key]
        if not isinstance(names, np.ndarray):
            return marked(names, sides) if names == before else names
        made = names.view(Column)
        made._origin = before, sides
        return made

    def __iter__(self) -> Iterator[Any]:
        return iter(self.tolist() if self.ndim == 1 else np.asarray(self))

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()]

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __str__(self) -> str:
        return str(np.asarray(self))

    def tolist(self) -> Any:
        names = np.asarray(self).tolist()
        return list(map(marked, names, self._valid_sides())) if self.ndim == 1 else names
