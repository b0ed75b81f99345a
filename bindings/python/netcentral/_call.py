"""Calls into the library: without the GIL, open to Ctrl-C, and with exceptions for statuses."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np

from . import _abi, _native
from ._columnar import Files
from ._settings import Observer
from .errors import _for_status

H = TypeVar("H", bound=_abi.Handle)

# No cancel or memory limit applies to these, so that a partial result can still be read.
_UNRESTRICTED = {
    "options_describe",
    "jobs",
    "result_import_array",
    "result_export",
    "graph_attribute_key",
    "ncpy_node_texts",
    "ncpy_node_numbers",
    "ncpy_encode_pointers",
}


class Options(dict[str, bytes]):
    """Keys and values that become an options handle when they are passed to `call`."""


def call(name: str, *arguments: Any) -> _abi.ContextHandle:
    """Calls a function of `_abi.CALLS`. Returns the context, for any text that it lends."""
    with Observer(restricted=name not in _UNRESTRICTED) as observer:
        lowered = [_lower(observer, argument) for argument in arguments]
        _run(observer, name, *lowered)
        return observer.context


def make(kind: type[H], name: str, *arguments: Any) -> H:
    """Calls a function whose last argument receives a handle."""
    handle = kind()
    call(name, *arguments, handle.out)
    return handle


def _run(observer: Observer, name: str, *arguments: Any) -> None:
    context = observer.context
    on_main_thread = threading.current_thread() is threading.main_thread()
    status = _native.run(
        context.value, observer, Files(), on_main_thread, _abi.function(name), (context, *arguments)
    )
    if status:
        raise _for_status(status, _abi.plain.context_message(context).decode(errors="replace"))


def _lower(observer: Observer, argument: Any) -> Any:
    if isinstance(argument, np.ndarray):
        return argument.ctypes.data
    if isinstance(argument, Options):
        handle = _abi.OptionsHandle()
        _run(observer, "options_new", handle.out)
        for key, value in argument.items():
            _run(observer, "options_set_text", handle, key.encode(), value)
        return handle
    return argument


class Turns:
    """Lets one call at a time use a handle that has state."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._busy = False

    @contextlib.contextmanager
    def take(self) -> Iterator[None]:
        with self._lock:
            if self._busy:
                raise RuntimeError("a callback cannot use the object whose call it is serving")
            try:
                self._busy = True
                yield
            finally:
                self._busy = False
