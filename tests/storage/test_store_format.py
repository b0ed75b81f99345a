"""The store as docs/store.md specifies it, written here without the library.

Stores outlive the program that wrote them, so a failure here means that the format has changed.
"""

import itertools
import struct
from collections import Counter
from pathlib import Path

import pytest

MASK = 2**64 - 1
P1, P2, P3 = 0x9E3779B185EBCA87, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9
P4, P5 = 0x85EBCA77C2B2AE63, 0x27D4EB2F165667C5


def turn(x, bits):
    x &= MASK
    return (x << bits | x >> (64 - bits)) & MASK


def lane(state, word):
    return turn(state + word * P2, 31) * P1 & MASK


def xxh64(data, seed):
    whole, state = len(data) // 32 * 32, seed + P5
    if whole:
        lanes = [seed + P1 + P2, seed + P2, seed, seed - P1]
        for words in struct.iter_unpack("<4Q", data[:whole]):
            lanes = list(map(lane, lanes, words))
        state = sum(map(turn, lanes, (1, 7, 12, 18)))
        for value in lanes:
            state = (state ^ lane(0, value)) * P1 + P4
    state, rest = state + len(data), data[whole:]
    while rest:
        size = 8 if len(rest) >= 8 else 4 if len(rest) >= 4 else 1
        word, rest = int.from_bytes(rest[:size], "little"), rest[size:]
        if size == 8:
            state = turn(state ^ lane(0, word), 27) * P1 + P4
        elif size == 4:
            state = turn(state ^ word * P1, 23) * P2 + P3
        else:
            state = turn(state ^ word * P5, 11) * P1
    for shift, factor in (33, P2), (29, P3), (32, 1):
        state &= MASK
        state = (state ^ state >> shift) * factor
    return state


NODES = 1500
RING = "".join(f"{10 * v} {10 * ((v + 1) % NODES)} {v / 4}\n" for v in range(NODES))


def ring_store(extra=(), major=1, minor=0, flags=3):
    """A weighted directed ring whose nodes are named 0, 10, 20 and so on."""
    sections = [
        (2, 1, struct.pack(f"<{NODES}I", *((v + 1) % NODES for v in range(NODES)))),
        (1, 1, struct.pack(f"<{NODES + 1}Q", *range(NODES + 1))),
        (3, 1, struct.pack(f"<{NODES}d", *(v / 4 for v in range(NODES)))),
        (4, 1, struct.pack("<I", 1) * NODES),
        (8, 1, struct.pack(f"<{NODES}Q", *range(0, 10 * NODES, 10))),
        *extra,
    ]
    file, table, indexes = bytearray(128), b"", Counter()
    for kind, essential, data in sections:
        file += bytes(-len(file) % 64)
        offset = len(file)
        file += data + bytes(-len(data) % 4)
        table += struct.pack("<HHI3Q", kind, essential, indexes[kind], offset, len(data), len(file))
        indexes[kind] += 1
        for page, at in enumerate(range(0, len(data), 4096)):
            file += struct.pack("<I", xxh64(data[at : at + 4096], kind << 48 | page) % 2**32)
    file += bytes(-len(file) % 8)
    counts = len(file) + len(table), NODES, 0, NODES, 0, 0, 0, len(file), len(sections)
    header = struct.pack(
        "<8sHHI10Q24x", b"\x89NCG\r\n\x1a\n", major, minor, flags, *counts, xxh64(table, 0)
    )
    return header + struct.pack("<Q", xxh64(header, 0)) + file[128:] + table


def test_the_library_writes_these_bytes(netcentral, tmp_path):
    netcentral("convert", "-", "g.ncg", "--directed", "--weighted", stdin=RING.encode())
    assert (tmp_path / "g.ncg").read_bytes() == ring_store()


def test_what_a_later_version_may_add_is_skipped(netcentral, tmp_path):
    later = ring_store([(900, 0, b"an index")], minor=7, flags=3 | 1 << 16)
    (tmp_path / "g.ncg").write_bytes(later)
    assert netcentral.json("info", "g.ncg", "--verify")["summary"]["edges"] == NODES
    assert "14990\t0\t374.75\n" in netcentral("convert", "g.ncg", "-").stdout


@pytest.mark.parametrize("change", [{"extra": [(900, 1, b"x")]}, {"major": 2}, {"flags": 3 | 8}])
def test_what_cannot_be_skipped_is_refused(netcentral, tmp_path, change):
    (tmp_path / "g.ncg").write_bytes(ring_store(**change))
    assert "needs a later netcentral" in netcentral("info", "g.ncg", status=1).stderr


def paired(key, values):
    """The three sections of an attribute, from its pairs of node and value."""
    ends = itertools.accumulate(len(value) for _, value in values)
    nodes = (node for node, _ in values)
    pairs = struct.pack(f"<{len(values)}Q{len(values)}I", *ends, *nodes)
    return [(11, 1, key), (14, 1, pairs), (13, 1, b"".join(value for _, value in values))]


DEFAULT = 2**32 - 1
NOTES = paired(b"note", [(1, b"own"), (2, b""), (DEFAULT, b"usual " * 300)])


def test_version_1_1_has_pairs(netcentral, tmp_path):
    fixture = Path(__file__).parents[1] / "abi/1.1/pairs.ncg"
    assert fixture.read_bytes() == ring_store(NOTES + paired(b"label", [(7, b"seven")]), minor=1)
    netcentral("convert", fixture, "copy.ncg")
    assert (tmp_path / "copy.ncg").read_bytes() == fixture.read_bytes()
    rows = netcentral.json("top", fixture, "-k", NODES)["rows"]
    assert {row["node"]: row["label"] for row in rows if row["label"]} == {"70": "seven"}


@pytest.mark.parametrize("nodes", [(2, 1), (1, 1), (1, NODES), (DEFAULT, 1)])
def test_pairs_must_rise_within_bounds(netcentral, tmp_path, nodes):
    forged = paired(b"label", [(node, b"x") for node in nodes])
    (tmp_path / "g.ncg").write_bytes(ring_store(forged, minor=1))
    assert "pair 1 of an attribute" in netcentral("info", "g.ncg", "--verify", status=1).stderr
