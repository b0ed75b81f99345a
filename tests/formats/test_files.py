"""Files as they are downloaded and saved: packed, piped, cut off, and in other encodings."""

import gzip
import io
import zipfile

import pytest

EDGES = [("Zoë", "Doe, J.", "0.5"), ("Doe, J.", "O'Neil", "2"), ("Zoë", "Ünal", "1250.25")]
CLEAN = "Source,Target,Weight\n" + "".join(f'"{a}","{b}",{w}\n' for a, b, w in EDGES)
LONG = "".join(f"{i} {i * i % 50021}\n" for i in range(60000)).encode()


def zipped(members, method=zipfile.ZIP_DEFLATED, wide=False):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in members.items():
            with archive.open(name, "w", force_zip64=wide) as member:
                member.write(content)
    return packed.getvalue()


def zstd_frame(content):
    """A frame of raw blocks (RFC 8878), as the standard library has no compressor."""
    frame = b"\x28\xb5\x2f\xfd\x00\x58"
    for at in range(0, len(content), 50000):
        block = content[at : at + 50000]
        last = at + len(block) == len(content)
        frame += (len(block) << 3 | last).to_bytes(3, "little") + block
    return frame


PACKERS = {
    "gzip": gzip.compress,
    "gzips": lambda text: gzip.compress(text[:9]) + gzip.compress(text[9:]) + bytes(7),
    "zstd": zstd_frame,
    "zstds": lambda text: zstd_frame(text[:9]) + zstd_frame(text[9:]),
    "zip": lambda text: zipped({"edges": text}),
    "zip-stored": lambda text: zipped({"edges": text}, zipfile.ZIP_STORED, wide=True),
    "zip-of-a-mac": lambda text: zipped({"a/": b"", "a/e": text, "__MACOSX/a/._e": b"\0\5"}),
    "zip-with-notes": lambda text: zipped({"readme.html": b"<html>", "e.gz": gzip.compress(text)}),
}


def packings(names):
    return [
        pytest.param(n, marks=pytest.mark.needs("zstd" if "zstd" in n else "zlib")) for n in names
    ]


def canonical(netcentral, tmp_path, content, piped=False):
    (tmp_path / "input").write_bytes(content)
    netcentral("convert", "-" if piped else "input", "output.csv", stdin=content if piped else None)
    return (tmp_path / "output.csv").read_text()


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize("packer", packings(PACKERS))
def test_packing_changes_nothing(netcentral, tmp_path, packer, piped):
    wanted = canonical(netcentral, tmp_path, LONG)
    assert wanted.count("\n") > 59000
    assert canonical(netcentral, tmp_path, PACKERS[packer](LONG), piped) == wanted


@pytest.mark.parametrize("packer", packings(["gzip", "zstd", "zip"]))
@pytest.mark.parametrize("kept", [6, 40000, -1])
def test_a_cut_off_file_is_refused(netcentral, tmp_path, packer, kept):
    (tmp_path / "cut").write_bytes(PACKERS[packer](LONG)[:kept])
    (tmp_path / "old.ncg").write_text("old")
    message = netcentral("convert", "cut", "old.ncg", status=1).stderr
    assert "cut off" in message
    assert (tmp_path / "old.ncg").read_text() == "old"


def changed(content, at):
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


REFUSED = {
    "cannot unpack the gzip": changed(gzip.compress(LONG), -6),
    "checksum": changed(zipped({"e": b"1 2\n3 4\n"}, zipfile.ZIP_STORED), 31),
    "several files that could be meant: a.txt, b.txt": zipped({"a.txt": b"1 2", "b.txt": b"1 2"}),
    "save it as CSV": zipped({"xl/workbook.xml": b"", "xl/styles.xml": b""}),
    "zip method 12": zipped({"e": b"1 2"}, zipfile.ZIP_BZIP2),
    "binary": bytes(range(256)) * 4,
}


PACKED = [words for words in REFUSED if REFUSED[words].startswith((b"\x1f\x8b", b"PK"))]


@pytest.mark.parametrize("words", [*(w for w in REFUSED if w not in PACKED), *packings(PACKED)])
def test_the_cause_is_named(netcentral, words):
    assert words in netcentral("info", "-", stdin=REFUSED[words], status=1).stderr


def test_a_missing_file_and_a_folder_are_named(netcentral, tmp_path):
    assert "absent.txt" in netcentral("info", "absent.txt", status=1).stderr
    assert "directory" in netcentral("info", tmp_path, status=1).stderr


GERMAN = "Source;Target;Weight\n" + "".join(f"{a};{b};{w.replace('.', ',')}\n" for a, b, w in EDGES)
TABBED = "source\ttarget\tweight\n" + "".join("\t".join(edge) + "\n" for edge in EDGES)
SPELLINGS = {
    "clean": CLEAN,
    "german": GERMAN,
    "tabs": TABBED,
    "title": "Who wrote to whom;;\n;;\n" + GERMAN.replace("\n", "\n;;\n"),
    "shouted": CLEAN.replace("Source,Target,Weight", " SOURCE , TARGET , WEIGHT "),
    "spaces": TABBED.replace("\t", " \t ").replace("\n", "  \n "),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_saving_changes_nothing(netcentral, tmp_path, spelling):
    wanted = canonical(netcentral, tmp_path, CLEAN.encode())
    assert "1250.25" in wanted and "Ünal" in wanted
    for encoding in ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]:
        for line_end in ["\n", "\r\n", "\r"]:
            saved = SPELLINGS[spelling].replace("\n", line_end).encode(encoding)
            assert canonical(netcentral, tmp_path, saved) == wanted, (encoding, line_end)
