"""Tables to and from pyarrow, through the shared library. .ci/python runs it, as it has pyarrow."""

import ctypes as c
import gc
import math
import os
import struct
from pathlib import Path

import pyarrow as pa
import pytest

BUILD = Path(os.environ.get("NETCENTRAL_BUILD", Path(__file__).resolve().parents[2] / "build"))
LIBRARY = c.CDLL(str(BUILD / "lib/libnetcentral.so.1"))
LONG = "more than the twelve bytes that a view holds"
TEXTS = ["a", None, "", "Ærø", LONG, "twelve bytes", "thirteen byte", None, "z", LONG + "!"]


def call(name, *arguments, returns=c.c_int32):
    function = getattr(LIBRARY, "netcentral_" + name)
    function.restype = returns
    return function(*arguments)


def arrow_struct():
    """Room for any of the three."""
    return (c.c_void_p * 10)()


class Session:
    def __init__(self):
        self.ctx = c.c_void_p()
        assert call("context_new", c.byref(self.ctx)) == 0

    def check(self, name, *arguments):
        if call(name, self.ctx, *arguments):
            raise ValueError(call("context_message", self.ctx, returns=c.c_char_p).decode())

    def make(self, name, *arguments):
        handle = c.c_void_p()
        self.check(name, *arguments, c.byref(handle))
        return handle

    def take(self, data):
        if isinstance(data, pa.Array):
            array, schema = arrow_struct(), arrow_struct()
            data._export_to_c(c.addressof(array), c.addressof(schema))
            try:
                return self.make("result_import_array", schema, array)
            finally:
                pa.Field._import_from_c(c.addressof(schema))
        stream = arrow_struct()
        pa.RecordBatchReader.from_stream(data)._export_to_c(c.addressof(stream))
        return self.make("result_import", stream)

    def give(self, result, graph=None):
        """Frees the result before pyarrow reads it."""
        stream = arrow_struct()
        self.check("result_export", result, graph, stream)
        call("result_free", result)
        table = pa.RecordBatchReader._import_from_c(c.addressof(stream)).read_all()
        table.validate(full=True)
        return table

    def round_trip(self, data):
        return self.give(self.take(data))

    def memory(self):
        return call("context_memory_used", self.ctx, returns=c.c_uint64)


@pytest.fixture
def nc():
    session = Session()
    yield session
    call("context_free", session.ctx)


def view(accessor, result, column, kind):
    values = call("result_" + accessor, result, column.encode(), returns=c.POINTER(kind))
    return values[: call("result_rows", result, returns=c.c_size_t)] if values else None


def integers(bits, signed):
    low, high = (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) if signed else (0, 2**bits - 1)
    kind = getattr(pa, f"{'int' if signed else 'uint'}{bits}")()
    return pa.array([low, high, None, 0, 1, high - 1, low + 1, None, 7, 8], kind)


REALS = [1.5, None, -2.25, math.inf, 2.0**-24, 65504.0, 0.0, -math.inf, None, 3.0]
PLAIN = [
    *(integers(bits, signed) for bits in (8, 16, 32, 64) for signed in (False, True)),
    *(pa.array(REALS).cast(kind) for kind in (pa.float16(), pa.float32(), pa.float64())),
    pa.array([True, False, None, True, True, False, False, None, False, True]),
    *(pa.array(TEXTS, kind) for kind in (pa.string(), pa.large_string(), pa.string_view())),
]
INDICES = [3, None, 0, 0, 1, 2, 8, 6, None, 5]
COLUMNS = [
    *PLAIN,
    *(column.take([0, 4, 5, 9] * 3) for column in PLAIN[:-1]),
    *(pa.DictionaryArray.from_arrays(pa.array(INDICES, pa.int8()), v[1:]) for v in PLAIN),
    pa.DictionaryArray.from_arrays(pa.array(INDICES, pa.uint64()), pa.array(TEXTS)),
    pa.nulls(10),
]


@pytest.mark.parametrize("column", COLUMNS, ids=lambda column: str(column.type))
def test_values_and_nulls_survive(nc, column):
    """Whole, sliced, in several batches, as a bare array, and under a sliced struct."""
    for part in (column, column[3:], column[9:], column[4:4]):
        assert nc.round_trip(pa.table({"x": part}))["x"].to_pylist() == part.to_pylist()
        assert nc.round_trip(part)[0].to_pylist() == part.to_pylist()
    chunked = pa.chunked_array([column[5:], column[:0], column, column[1:2]])
    assert nc.round_trip(pa.table({"x": chunked}))["x"].to_pylist() == chunked.to_pylist()
    for mask in (None, pa.array([False, False, False, True] + [False] * 3)):
        rows = pa.StructArray.from_arrays([column[2:9]], ["x"], mask=mask)[2:6]
        assert nc.round_trip(rows)["x"].to_pylist() == [r and r["x"] for r in rows.to_pylist()]
    gc.collect()
    assert nc.memory() == 0


def test_every_half_float_is_read(nc):
    bits = struct.pack("65536H", *range(65536))
    column = pa.Array.from_buffers(pa.float16(), 65536, [None, pa.py_buffer(bits)])
    wanted = [None if math.isnan(x) else x for x in struct.unpack("65536e", bits)]
    assert nc.round_trip(column)[0].to_pylist() == wanted


def test_batches_may_have_their_own_dictionaries(nc):
    chunks = [pa.array(words).dictionary_encode() for words in (["a", "b", "a"], ["c", "a"])]
    assert nc.round_trip(pa.table({"x": pa.chunked_array(chunks)}))["x"].to_pylist() == [*"abaca"]


def test_the_accessors_show_an_imported_table(nc):
    columns = {"i": [-5, None], "r": [None, 0.5], "t": ["007", None], "b": [None, True]}
    result = nc.take(pa.table(columns))
    assert view("signed", result, "i", c.c_int64) == [-5, 0]
    assert view("integers", result, "i", c.c_uint64) is None
    assert str(view("reals", result, "r", c.c_double)) == "[nan, 0.5]"
    assert view("texts", result, "t", c.c_char_p) == [b"007", None]
    assert view("integers", result, "b", c.c_uint64) == [0, 1]
    assert call("result_validity", result, b"i", returns=c.POINTER(c.c_uint8))[0] & 3 == 1
    call("result_free", result)


@pytest.mark.parametrize("kind", ["int64", "uint64", "float64", "string", "large_string"])
def test_buffers_are_shared_both_ways(nc, kind):
    column = pa.array(range(100)).cast(kind)
    back = nc.round_trip(pa.table({"x": column}))["x"].chunk(0)
    assert back.type == column.type
    assert [b.address for b in back.buffers()[1:]] == [b.address for b in column.buffers()[1:]]


def test_memory_goes_with_its_last_user(nc):
    gc.collect()
    before = pa.total_allocated_bytes()
    table = nc.round_trip(pa.table({"x": range(100_000), "y": ["text"] * 100_000}))
    column = table["x"][5:7]
    del table
    gc.collect()
    assert pa.total_allocated_bytes() >= before + 800_000 and column.to_pylist() == [5, 6]
    del column
    gc.collect()
    assert pa.total_allocated_bytes() == before and nc.memory() == 0


def test_a_result_outlives_its_graph_and_context():
    nc = Session()
    edges = b"source,target,weight\nann,bob,2\nann,007,0.5\n"
    graph = nc.make("graph_parse", edges, c.c_size_t(len(edges)), None)
    result = nc.make("graph_neighbors", graph, c.c_uint64(0), 0)
    call("result_retain", result)
    ids, names = nc.give(result), nc.give(result, graph)
    info = nc.make("graph_info", graph, None)
    summary = c.c_void_p(call("result_summary", info, returns=c.c_void_p))
    call("result_retain", summary)
    scalars = nc.give(summary)
    call("result_free", info)
    call("graph_free", graph)
    call("context_free", nc.ctx)
    assert ids.to_pydict() == {"node": [1, 2], "weight": [2, 0.5]}
    assert names.to_pydict() == {"node": ["bob", "007"], "weight": [2, 0.5]}
    assert scalars.select(["nodes", "weighted"]).to_pylist() == [{"nodes": 3, "weighted": True}]


@pytest.mark.parametrize(
    "kind", [pa.date32(), pa.binary(), pa.list_(pa.int8()), pa.decimal256(5), pa.timestamp("s")]
)
def test_other_types_are_refused_by_name(nc, kind):
    with pytest.raises(ValueError, match='column "odd" has the Arrow format'):
        nc.take(pa.table({"fine": [1], "odd": pa.nulls(1, kind)}))


def test_an_error_of_the_producer_is_passed_on(nc):
    batch = pa.record_batch({"x": [1]})

    def batches():
        yield batch
        raise OSError("the disk is gone")

    with pytest.raises(ValueError, match="the disk is gone"):
        nc.take(pa.RecordBatchReader.from_batches(batch.schema, batches()))
    assert nc.memory() == 0
