"""Parquet and Arrow IPC files, through pyarrow. addons/parquet/program.cpp has the same in C++."""

from __future__ import annotations

import contextlib
import ctypes
import errno
import os
from collections.abc import Iterator
from typing import Any

_PARQUET, _ARROW_FILE = 1, 2
_BATCH_ROWS, _BATCH_CELLS, _GROUP_ROWS = 1 << 16, 1 << 22, 1 << 20


class Failure(ctypes.Structure):
    """An errno code and its cause, as the library takes them."""

    _fields_ = (("code", ctypes.c_int32), ("message", ctypes.c_char * 512))

    @contextlib.contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # A damaged file raises all kinds.
            codes = {ImportError: errno.ENOSYS, MemoryError: errno.ENOMEM}
            self.code = next((codes[kind] for kind in codes if isinstance(error, kind)), errno.EIO)
            self.message = (str(error) or type(error).__name__).encode(errors="replace")[:511]


def load() -> Any:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError as error:
        raise ImportError(f"it needs pyarrow: pip install pyarrow ({error})") from error
    return pyarrow


def open_file(descriptor: int, mode: str) -> Any:
    return load().PythonFile(os.fdopen(os.dup(descriptor), mode), mode[0])


def _valid(batches: Any, declared: int | None = None) -> Iterator[Any]:
    """The readers trust a file's offsets, and pass over a page of an unknown kind."""
    rows = 0
    for batch in batches:
        batch.validate(full=True)
        rows += batch.num_rows
        yield batch
    if declared not in (None, rows):
        raise ValueError(f"it declares {declared} rows, but has {rows}")


def read(file: Any, kind: int, threads: int) -> tuple[Any, Iterator[Any]]:
    """The schema and the batches."""
    pa = load()
    if kind == _PARQUET:
        table = pa.parquet.ParquetFile(
            file, buffer_size=1 << 20, pre_buffer=False, page_checksum_verification=True
        )
        rows = min(_BATCH_ROWS, 1 + _BATCH_CELLS // (1 + table.metadata.num_columns))
        batches = table.iter_batches(rows, use_threads=threads > 1)
        schema, count = table.schema_arrow, table.metadata.num_rows
        notes = (schema.metadata or {}) | {b"netcentral.rows": str(count)}
        return schema.with_metadata(notes), _valid(batches, count)
    options = pa.ipc.IpcReadOptions(use_threads=threads > 1)
    if kind != _ARROW_FILE:
        stream = pa.ipc.open_stream(file, options=options)
        return stream.schema, _valid(stream)
    table = pa.ipc.open_file(file, options=options)
    return table.schema, _valid(map(table.get_batch, range(table.num_record_batches)))


def write(descriptor: int, kind: int, address: int) -> None:
    """Writes the ArrowArrayStream at the address."""
    pa = load()
    with (
        pa.RecordBatchReader._import_from_c(address) as batches,
        open_file(descriptor, "wb") as file,
    ):
        if kind != _PARQUET:
            new = pa.ipc.new_file if kind == _ARROW_FILE else pa.ipc.new_stream
            with new(file, batches.schema) as writer:
                for batch in batches:
                    writer.write_batch(batch)
            return
        integers = [field.name for field in batches.schema if field.type == pa.int64()]
        with pa.parquet.ParquetWriter(
            file,
            batches.schema,
            write_page_checksum=True,
            use_dictionary=[name for name in batches.schema.names if name not in integers],
            compression={n: "none" if n in integers else "snappy" for n in batches.schema.names},
            column_encoding=dict.fromkeys(integers, "DELTA_BINARY_PACKED"),
        ) as writer:
            group, rows = [], 0
            for batch in batches:
                group.append(batch)
                rows += batch.num_rows
                if rows >= _GROUP_ROWS:
                    writer.write_table(pa.Table.from_batches(group))
                    group, rows = [], 0
            if group:
                writer.write_table(pa.Table.from_batches(group))


class Files:
    """Serves one call of the library, a file at a time. Each `failure` is a Failure's address."""

    def __init__(self) -> None:
        self._file: Any = None
        self._schema: Any = None
        self._batches: Iterator[Any] = iter(())

    def open(self, failure: int, kind: int, descriptor: int, threads: int, unused: int) -> None:
        with Failure.from_address(failure).catching():
            self._file = open_file(descriptor, "rb")
            self._schema, self._batches = read(self._file, kind, threads)

    def schema(self, failure: int, address: int) -> None:
        with Failure.from_address(failure).catching():
            self._schema._export_to_c(address)

    def next(self, failure: int, address: int) -> None:
        with Failure.from_address(failure).catching():
            if (batch := next(self._batches, None)) is not None:
                batch._export_to_c(address)

    def close(self) -> None:
        self._batches = iter(())
        if self._file is not None:
            self._file.close()

    def write(self, failure: int, kind: int, descriptor: int, threads: int, address: int) -> None:
        with Failure.from_address(failure).catching():
            write(descriptor, kind, address)
