"""Threads, memory and progress: the resources of calls, and their way to talk back."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, Literal, Self, TypeAlias

from . import _abi, _arrays
from .errors import UnsupportedError, _notify

Progress: TypeAlias = bool | Literal["auto"] | Callable[[str, int, int | None], object]

# Seconds before a bar appears unasked, so that quick calls stay silent.
_PATIENCE = 1.0


class Settings:
    """Settings for the calls inside a `with` block, on the thread or task that enters it.

    What is left at None comes from the enclosing block, and at last from `configure`.

    Args:
        threads: The most threads that a call may run; 0 is one per processor. Results never
            depend on it.
        memory_limit: The most bytes that one call may allocate; 0 is no limit.
        progress: True for a tqdm bar, False for none, "auto" for one during long calls on a
            terminal or in a notebook, or a function of (stage, done, total or None).
    """

    def __init__(
        self,
        *,
        threads: int | None = None,
        memory_limit: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        if not (progress in (None, True, False, "auto") or callable(progress)):
            raise TypeError(f'progress must be a bool, "auto" or a function, not {progress!r}')
        self._given: dict[str, Any] = {} if progress is None else {"progress": progress}
        if threads is not None:
            self._given["threads"] = min(_arrays.count(threads, "threads"), 2**32 - 1)
        if memory_limit is not None:
            self._given["memory_limit"] = _arrays.count(memory_limit, "memory_limit")
        self._lock = threading.RLock()
        self._cancelled = False
        self._running: list[_abi.ContextHandle] = []

    def __enter__(self) -> Self:
        _blocks.set((*_blocks.get(), self))
        return self

    def __exit__(self, *exception: object) -> None:
        _blocks.set(_blocks.get()[:-1])

    def cancel(self) -> None:
        """Stops the block's running call and all its later ones. Any thread may call this.

        A call that has a partial answer returns it, with `stop` "cancelled". Any other raises
        `StoppedError`.
        """
        with self._lock:
            self._cancelled = True
            for context in self._running:
                _abi.plain.context_cancel(context)

    def _attach(self, context: _abi.ContextHandle) -> None:
        with self._lock:
            self._running.append(context)
            if self._cancelled:
                _abi.plain.context_cancel(context)

    def _detach(self, context: _abi.ContextHandle) -> None:
        with self._lock:
            self._running = [other for other in self._running if other is not context]


_defaults: dict[str, Any] = {"threads": 0, "memory_limit": 0, "progress": "auto"}
_blocks: ContextVar[tuple[Settings, ...]] = ContextVar("netcentral.settings", default=())


def configure(
    *,
    threads: int | None = None,
    memory_limit: int | None = None,
    progress: Progress | None = None,
) -> None:
    """Sets the defaults of the whole process. The arguments are those of `Settings`.

    At first calls use all processors, have no memory limit, and show progress by "auto".
    """
    _defaults.update(Settings(threads=threads, memory_limit=memory_limit, progress=progress)._given)


class Observer:
    """One call's context, under the current settings, and the target of its callbacks."""

    def __init__(self, restricted: bool) -> None:
        self._blocks = _blocks.get() if restricted else ()
        settings = dict(_defaults)
        if not restricted:
            settings.update(memory_limit=0, progress=False)
        for block in self._blocks:
            settings.update(block._given)
        self._wanted: Progress = settings["progress"]
        self._bar: Any = None
        self._stage = ""
        self.context = _abi.ContextHandle()
        if _abi.plain.context_new(self.context.out):
            raise MemoryError
        _abi.plain.context_set_threads(self.context, settings["threads"])
        _abi.plain.context_set_memory_limit(self.context, settings["memory_limit"])

    def __enter__(self) -> Self:
        for block in self._blocks:
            block._attach(self.context)
        return self

    def __exit__(self, *exception: object) -> None:
        for block in self._blocks:
            block._detach(self.context)
        self._close_bar()

    def notice(self, text: bytes) -> None:
        _notify(text.decode(errors="replace"))

    def progress(self, stage_text: bytes, done: int, total: int) -> None:
        stage = stage_text.decode(errors="replace")
        if callable(self._wanted):
            self._wanted(stage, done, total or None)
            return
        if stage != self._stage:
            self._close_bar()
            self._stage = stage
            self._bar = self._open_bar()
        if self._bar is not None:
            self._bar.total = total or None
            self._bar.update(done - self._bar.n)

    def _open_bar(self) -> Any:
        unasked = self._wanted == "auto"
        if not self._wanted or (unasked and not _is_watched()):
            return None
        try:
            from tqdm.auto import tqdm
        except ImportError as error:
            if unasked:
                return None
            raise UnsupportedError("progress=True needs the package tqdm") from error
        delay = _PATIENCE if unasked else 0
        return tqdm(desc=self._stage, unit="", unit_scale=True, leave=False, delay=delay)

    def _close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(getattr(sys.stderr, "isatty", bool)())
