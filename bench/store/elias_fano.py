"""Makes NAME.ef from NAME.offsets. The webgraph package needs this index for any graph but cannot
build it, and the command that can takes minutes to compile. The layout is that of webgraph 0.2.0,
which refuses an index of any other version by the two hashes."""

import re
import struct
from pathlib import Path

TYPE_HASH = "2104224edfab29a9b7f197f9bc1e1f0893fe9a213877443ffefcdd3047a04395"
ALIGNMENT_HASH = "ffb987f6d9bb2fd34b4936c9086e280208ec2ab94322eb39081763e18788cd18"
ONES_PER_BLOCK = 2048
ONES_PER_HINT = 64


def read_offsets(stem: Path) -> list[int]:
    """They are gaps in the gamma code, highest bit first."""
    nodes = re.findall(r"^nodes=(\d+)", Path(f"{stem}.properties").read_text(), re.MULTILINE)[0]
    bits = "".join(f"{byte:08b}" for byte in Path(f"{stem}.offsets").read_bytes())
    offsets, at, offset = [], 0, 0
    for _ in range(int(nodes) + 1):
        first = bits.index("1", at)
        at = 2 * first - at + 1
        offset += int(bits[first:at], 2) - 1
        offsets.append(offset)
    return offsets


def words(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}Q", *values)


def array(content: bytes) -> bytes:
    return words(len(content) // 8) + content


def bit_array(ones: list[int], length: int) -> bytes:
    """With a spare word, as the reader loads whole words from any byte."""
    content = bytearray((length // 64 + 2) * 8)
    for position in ones:
        content[position // 8] |= 1 << position % 8
    return array(bytes(content))


def inventory(ones: list[int], length: int) -> bytes:
    """For each block, where its first one is, and how far from that every 64th is."""
    content = b""
    for first in range(0, len(ones), ONES_PER_BLOCK):
        hints = [one - ones[first] for one in ones[first : first + ONES_PER_BLOCK : ONES_PER_HINT]]
        content += words(ones[first]) + struct.pack(f"<{len(hints)}H", *hints).ljust(64, b"\0")
    return array(content + words(length))


def write_index(stem: Path) -> None:
    offsets = read_offsets(stem)
    count, last = len(offsets), offsets[-1]
    width = max(1, (last // count).bit_length() - 1)
    lows = [
        i * width + b for i, value in enumerate(offsets) for b in range(width) if value >> b & 1
    ]
    highs = [i + (value >> width) for i, value in enumerate(offsets)]
    length = highs[-1] + 2
    header = b"epserde " + struct.pack("<HHB", 2, 0, 8) + bytes.fromhex(TYPE_HASH + ALIGNMENT_HASH)
    parts = [
        header + words(3) + b"EF ",  # a type's name that is not checked, and aligns the rest
        words(count, last, width, offsets[0], last),
        bit_array(lows, count * width) + words(width, (1 << width) - 1, count),
        bit_array(highs, length) + words(length),
        inventory(highs, length) + array(b""),
    ]
    Path(f"{stem}.ef").write_bytes(b"".join(parts))
