"""bzip2, xz, and tar and zip archives that hold more than the graph."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from pathlib import Path

import pytest
from seen import edges_of, refusal
from test_files import LONG, changed, zipped

needs_archive = pytest.mark.needs("archive")
PATH = b"1 2\n2 3\n"
KONECT = {
    "net/README.net": b"This is the network.\n",
    "net/ent.net.person.name": b"ann\nbob\ncat\n",
    "net/meta.net": b"name: net\n",
    "net/._out.net": b"\0\5\26\7",
    "net/out.net-work": b"% asym unweighted\n" + PATH,
    "net/rel.net.time": b"5\n6\n",
}
PROSE = (
    b"The file karate.gml contains the network of friendships between the 34\n"
    b"members of a club, as described in 1977.  If you use these data, please\ncite it.\n"
)


def tarred(members, form=tarfile.GNU_FORMAT):
    """A member is its bytes, or the type and target of a link."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=form) as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            if isinstance(content, tuple):
                entry.type, entry.linkname = content
            else:
                entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content) if entry.size else None)
    return packed.getvalue()


ARCHIVERS = [
    pytest.param(zipped, id="zip", marks=pytest.mark.needs("zlib")),
    pytest.param(tarred, id="tar", marks=needs_archive),
    pytest.param(lambda m: bz2.compress(tarred(m)), id="tar.bz2", marks=needs_archive),
    pytest.param(
        lambda m: lzma.compress(tarred(m, tarfile.PAX_FORMAT)), id="tar.xz", marks=needs_archive
    ),
    pytest.param(
        lambda m: gzip.compress(tarred(m)), id="tgz", marks=pytest.mark.needs("archive", "zlib")
    ),
]
each_archive = pytest.mark.parametrize("pack", ARCHIVERS)
each_compressor = pytest.mark.parametrize("compress", [bz2.compress, lzma.compress])


@needs_archive
@each_compressor
def test_compression_changes_nothing(netcentral, compress):
    wanted = edges_of(netcentral, LONG)[0]
    assert edges_of(netcentral, compress(LONG), name="g")[0] == wanted
    assert edges_of(netcentral, compress(LONG[:9]) + compress(LONG[9:]))[0] == wanted
    assert "twice over" in refusal(netcentral, compress(compress(PATH)))


@needs_archive
def test_the_extension_counts_under_compression(netcentral):
    assert edges_of(netcentral, bz2.compress(b"a b 2\n"), name="g.ncol.bz2")[0] == "a-b:2"
    assert edges_of(netcentral, lzma.compress(b"a b 2\n"), name="g.ncol.xz")[0] == "a-b:2"


@needs_archive
@each_compressor
def test_an_empty_file_stays_empty(netcentral, compress):
    flags = ["--format", "gml"]
    assert refusal(netcentral, compress(b""), *flags) == refusal(netcentral, b"", *flags)


@needs_archive
@each_compressor
def test_damaged_compression_is_refused(netcentral, compress):
    whole, first = compress(LONG), compress(PATH)
    cut = [whole[:kept] for kept in (11, 13, 40000, -1)]
    later = [first + first[:3], first + first[:12], first + changed(first, 0)]
    for content in [*cut, *later, changed(whole, len(whole) - 3)]:
        assert "cut off or damaged" in refusal(netcentral, content)


@needs_archive
def test_a_damaged_tar_is_refused(netcentral):
    whole = tarred({"e.txt": PATH * 100, "readme": b"x" * 600})
    for kept in (300, 512, 1024, 1312, 1536, 1700, 2048, 2600, 3072):
        assert "cut off or damaged" in refusal(netcentral, whole[:kept]), kept
    for at in (0, 1536):
        assert "cut off or damaged" in refusal(netcentral, changed(whole, at))


@pytest.mark.needs("archive", "zlib")
def test_the_checksum_after_a_tar_is_checked(netcentral):
    packed = gzip.compress(tarred({"e": PATH}) + bytes(300000))
    assert "gzip" in refusal(netcentral, changed(packed, len(packed) - 6))


@needs_archive
def test_the_dictionary_of_xz_is_within_the_memory_limit(netcentral):
    assert edges_of(netcentral, lzma.compress(PATH, preset=1), "--memory", "30M")[0] == "1-2 2-3"
    large = lzma.compress(PATH, preset=8)
    assert "needs 32.0 MiB" in refusal(netcentral, large, "--memory", "30M")


@each_archive
@pytest.mark.parametrize("name", ["-", "download"])
def test_side_files_are_passed_over(netcentral, pack, name):
    edges, notices = edges_of(netcentral, pack(KONECT), name=name)
    assert edges == "1>2 2>3"
    assert "reading the member net/out.net-work" in notices
    for members in [
        {"readme.html": b"<html>", "g.edges": PATH, "g.node_labels": b"1,1\n2,1\n3,2\n"},
        {"__MACOSX/._g": b"\0", "Zoë/" + "g" * 200: PATH, ".DS_Store": b"\0", "plot.png": b"\0"},
        {"karate.txt": PROSE, "karate": PATH, "about.txt": PROSE},
    ]:
        assert edges_of(netcentral, pack(members), name=name)[0] == "1-2 2-3"


@each_archive
def test_the_member_gives_the_extension(netcentral, pack):
    assert edges_of(netcentral, pack({"README": b"", "g.ncol": b"a b 2\n"}))[0] == "a-b:2"


@each_archive
@pytest.mark.parametrize(
    ("other", "content"),
    [
        ("b.txt", PATH),
        ("rel.csv", PATH),
        ("books.txt", b"The Lord of the Rings,The Return of the King\n"),
    ],
)
def test_several_graphs_are_refused(netcentral, tmp_path, pack, other, content):
    """The first is longer than what is read ahead, so a tar shows the second only after it."""
    archive = pack({"d/a.txt": LONG, "readme": b"", other: content})
    message = netcentral("convert", "-", "out.csv", stdin=archive, status=1).stderr
    assert f"d/a.txt, {other}; name one with --member" in message
    assert not (tmp_path / "out.csv").exists()


@each_archive
def test_a_member_can_be_named(netcentral, pack):
    archive = pack({"e": b"1 2\n", "a/e": b"3 4\n", "./a/f": b"5 6\n", "readme": b"7 8\n"})
    for member, edges in {"./e": "1-2", "a/e": "3-4", "f": "5-6", "a/f": "5-6"}.items():
        assert edges_of(netcentral, archive, "--member", member)[0] == edges
    assert edges_of(netcentral, archive, "--member", "readme")[0] == "7-8"
    assert "whole path" in refusal(netcentral, archive, "--member", "e")
    assert 'no file "g", only e, a/e' in refusal(netcentral, archive, "--member", "g")
    assert "no data, only readme, a.pdf" in refusal(netcentral, pack({"readme": b"", "a.pdf": b""}))


def test_a_member_needs_an_archive(netcentral):
    assert "no zip or tar archive" in refusal(netcentral, PATH, "--member", "e")


@each_archive
def test_tables_come_out_of_archives(netcentral, tmp_path, pack):
    (tmp_path / "labels").write_bytes(pack({"README": b"", "g.node_labels": b"1 x\n3 y\n"}))
    rows = netcentral.json("classify", "-", "--labels", "labels", stdin=PATH + b"3 4\n")["rows"]
    assert {row["node"]: row["class"] for row in rows}["4"] == "y"
    (tmp_path / "both").write_bytes(pack({"g.edges": PATH, "g.node_labels": b"1 x\n3 y\n"}))
    message = netcentral("classify", "both", "--labels", "both", status=1).stderr
    assert "g.edges, g.node_labels; unpack the one you mean" in message


@each_archive
def test_names_of_members_reach_no_disk(netcentral, tmp_path, pack):
    netcentral.folder = tmp_path / "inner"
    netcentral.folder.mkdir()
    for name in ["../escaped", str(tmp_path / "absolute"), "a/../../escaped"]:
        archive = pack({name: PATH, "../readme": b"x"})
        assert netcentral.json("info", "-", stdin=archive)["summary"]["edges"] == 2
    assert list(tmp_path.rglob("*")) == [netcentral.folder]


@needs_archive
@pytest.mark.parametrize("kind", [tarfile.SYMTYPE, tarfile.LNKTYPE])
def test_links_of_a_tar_are_not_followed(netcentral, tmp_path, kind):
    (tmp_path / "outside").write_bytes(b"8 9\n")
    link = {"link": (kind, str(tmp_path / "outside"))}
    assert "links are not followed" in refusal(netcentral, tarred(link))
    assert edges_of(netcentral, tarred(link | {"link/e": PATH}))[0] == "1-2 2-3"
    assert (tmp_path / "outside").read_bytes() == b"8 9\n"


def test_links_of_a_zip_are_not_followed(netcentral):
    packed, link = io.BytesIO(), zipfile.ZipInfo("link")
    link.external_attr = 0o120777 << 16
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(link, "a b")
    assert "links are not followed" in refusal(netcentral, packed.getvalue())


@needs_archive
def test_no_other_program_is_run(netcentral, tmp_path):
    """libarchive would run these for lzop and lrzip, and for what it was built without."""
    for program in ["lzop", "lrzip", "bzip2", "xz"]:
        (tmp_path / program).write_text(f"#!/bin/sh\n: >{tmp_path}/ran\n")
        (tmp_path / program).chmod(0o755)
    for inner in [b"\x89LZO\0\r\n\x1a\n" + bytes(99), b"LRZI\0\6" + bytes(99)]:
        for content in [bz2.compress(inner), lzma.compress(inner), tarred({"e": inner})]:
            netcentral("info", "-", stdin=content, env={"PATH": str(tmp_path)}, status=1)
    assert not (tmp_path / "ran").exists()


def test_they_are_read_or_refused_by_name(netcentral):
    settings = (Path(netcentral.path).parent.parent / "lib/config.h").read_text()
    packed = {"bzip2": bz2.compress(PATH), "xz": lzma.compress(PATH), "tar": tarred({"e": PATH})}
    for words, content in packed.items():
        if "NCI_HAVE_ARCHIVE 1" in settings:
            assert edges_of(netcentral, content)[0] == "1-2 2-3"
        else:
            message = refusal(netcentral, content)
            assert words in message
            assert "built without libarchive" in message
