"""The exceptions and the warning. Each is also the built-in one that Python would use."""

import contextlib
import contextvars
import errno
import os
import re
import sys
import warnings
from collections.abc import Iterator
from types import FrameType


class Error(Exception):
    """The base of all the package's exceptions."""


class ArgumentError(Error, ValueError):
    """An argument or option has a value that the call does not take."""


class FormatError(Error, ValueError):
    """The input is malformed, damaged or ambiguous."""


class DataError(Error, ValueError):
    """The input is sound, but cannot answer the question."""


class NotFoundError(Error, KeyError):
    """There is no such node, attribute, class or column."""

    __str__ = Exception.__str__  # KeyError would put the message in quotes.


class FileError(Error, OSError):
    """The system refused to open, read or write."""


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file or folder."""


class OutOfMemoryError(Error, MemoryError):
    """The machine's memory, or the setting `memory_limit`, is too small."""


class BackendError(Error):
    """A web API, database or Python backend failed or contradicted itself."""


class UnsupportedError(Error):
    """The graph, or this build of the package, lacks a capability."""


class StoppedError(Error):
    """The call was cancelled, or spent its budget, before it had anything to return."""


class Notice(UserWarning):
    """Something to know that is no error, such as a column that was ignored."""


_BY_STATUS: dict[int, type[Error]] = {
    1: ArgumentError,
    2: ArgumentError,
    3: OutOfMemoryError,
    4: FileError,
    5: FormatError,
    6: BackendError,
    7: UnsupportedError,
    8: NotFoundError,
    9: DataError,
    10: StoppedError,
    11: StoppedError,
}


def _for_status(status: int, message: str) -> Error:
    kind = _BY_STATUS.get(status, Error)
    if kind is FileError and message.endswith(os.strerror(errno.ENOENT)):
        kind = MissingFileError
    return kind(_in_python_words(message))


def _in_python_words(text: str) -> str:
    # The examples in brackets are ids where only Python knows the names.
    text = re.sub(r"(?s) \(.*\); `contradicted` lists", "; `Classifier.contradicted` lists", text)
    return text.replace("(`from`)", "(`start`)")


_unwanted = contextvars.ContextVar[tuple[str, ...]]("unwanted", default=())


@contextlib.contextmanager
def _cut_from_notices(pattern: str) -> Iterator[None]:
    """A notice of which nothing is left is not given. Other threads keep theirs."""
    token = _unwanted.set((*_unwanted.get(), pattern))
    try:
        yield
    finally:
        _unwanted.reset(token)


def _notify(text: str) -> None:
    """Warns, at the line of the user's code that made the call."""
    for pattern in _unwanted.get():
        text = re.sub(pattern, "", text, flags=re.DOTALL)
    if not text:
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(_in_python_words(text), Notice, stacklevel=level)
