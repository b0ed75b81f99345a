"""What the bundled command runs in place of the program netcentral-parquet."""

import os
import sys
from collections.abc import Iterator
from typing import Any, NoReturn

from . import _abi, _columnar, _native

_FILE = 0


def _send(kind: int, threads: int, failure: _columnar.Failure) -> None:
    pa = _columnar.load()
    schema, batches = _columnar.read(_columnar.open_file(_FILE, "rb"), kind, threads)

    def until_failure() -> Iterator[Any]:
        with failure.catching():
            yield from batches

    capsule = pa.RecordBatchReader.from_batches(schema, until_failure()).__arrow_c_stream__()
    if code := _abi.plain.ncpy_child_send(_native.stream_address(capsule)):
        raise OSError(code, os.strerror(code))


def _receive(kind: int) -> None:
    capsule = _native.new_stream()
    _abi.plain.ncpy_child_receive(_native.stream_address(capsule))
    _columnar.write(_FILE, kind, _native.stream_address(capsule))


def main() -> NoReturn:
    action, kind, threads = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    failure = _columnar.Failure()
    with failure.catching():
        _columnar.load().set_cpu_count(threads)
        _abi.plain.ncpy_child_end(0, b"")
        if action == "write":
            _receive(kind)
        else:
            _send(kind, threads, failure)
    os._exit(_abi.plain.ncpy_child_end(failure.code, failure.message))


if __name__ == "__main__":
    main()
