"""One huge token in a small gzip file is refused with its place; long lines are still read."""

import functools
import gzip
import re

import pytest

MIB = 2**20
LIMIT = 16 * MIB
XML = pytest.mark.needs("expat")


@functools.cache
def packed_mebibyte(filler):
    return gzip.compress(filler.encode() * (MIB // len(filler)))


def write(path, before, filler, mebibytes, after=""):
    """A gzip file may have many members, so the filler is compressed only once."""
    parts = [gzip.compress(text.encode()) for text in (before, after)]
    path.write_bytes(parts[0] + packed_mebibyte(filler) * mebibytes + parts[1])


NODE = "<graphml><graph>\n<node id='a'>"
GML = "graph [\nnode [ id 1 "

# The command, the text before the token on line 2, and what the token is made of.
HUGE = [
    ("info f", "1 2\n3 ", "x"),
    ("info f", "\n", "x"),
    ("info f", "1 2\n# ", "a "),
    ("info f", "a b\n", "3 "),
    ("info f", "1 2\n", " "),
    ("info f --skip 2", "title\n", "a "),
    ("info f", 'a,b\nc,"', "x"),
    ("info f", 'a,b\nc,"', "a b c d\n"),
    ("info f", "a,b\n", '"a long\ncell of many",'),
    ("convert f out.ncg", "1 2\n3 ", "x"),
    ("info f --format adjlist", "1 2 3\n4 5 ", "x"),
    ("info f --format adjlist", "1 2 3\n4 5 ", " "),
    ("info f --format adjlist", "1 2 3\n# ", "a "),
    ("info f --format adjlist", "1 2 3\n4 5 # ", "a "),
    ("info f --format adjlist", '1 2 3\n4 "', "a "),
    ("info f --format adjlist", "1;2;3\n4;", "a "),
    ("info f --format matrix", "0 1\n1 ", "0"),
    ("info f --format metis", "2 1\n", "2"),
    ("info f --format metis", "2 1\n% ", "a "),
    ("info f", "%%MatrixMarket matrix coordinate pattern general\n% ", "a "),
    ("info f", "p edge 2 1\nc ", "a "),
    ("info f", '*Vertices 2\n1 "', "a "),
    ("info f", GML + 'label "', "a "),
    ("info f", GML + 'label "', "a b c d\n"),
    ("info f", GML + "label ", "x"),
    ("info f", GML + "# ", "a "),
    pytest.param("info f", NODE + "<data key='k'>", "a ", marks=XML),
    pytest.param("info f", NODE + "<data key='k'><![CDATA[", "a b c d\n", marks=XML),
    pytest.param("info f", NODE + "<!-- ", "a ", marks=XML),
    pytest.param("info f", "<gexf><graph>\n<node id='a' label='", "a ", marks=XML),
    ("info g.txt --names f", "a\n", "b "),
    ("classify g.txt --labels f", "1,a\n2,", "b "),
    ("classify g.txt --labels f --label-format blocks", "a\n", "b "),
    ("classify g.txt --labels k.csv --priors f", "a,1\n", "b "),
    ("convert g.txt out.ncg --attach f", "node,x\n1,", "b "),
    ("pagerank g.txt --from-each f", "1\n", "b "),
    ("pagerank g.txt --from-each f", '[\n{"node": "', "b "),
    ("tail --degrees f", "1\n", "2"),
    ("tail --degrees f", '{"rows":\n[', "2"),
    ("knn f out.ncg", "1,2\n3,", "4"),
]


@pytest.mark.parametrize(("command", "before", "filler"), HUGE)
def test_a_huge_token_is_refused(netcentral, tmp_path, command, before, filler):
    (tmp_path / "g.txt").write_text("1 2\n")
    (tmp_path / "k.csv").write_text("1,a\n2,b\n")
    write(tmp_path / "f", before, filler, 200)
    error = netcentral(*command.split(), "--memory", "128M", status=1).stderr
    assert re.search(r"\bf, line 2: .* limit of 16 MiB", error), error


@pytest.mark.parametrize(
    ("before", "after", "counted"),
    [
        ("a b\n#", "\n", 1),
        (GML + 'label "', '" ] ]', 0),
        pytest.param(NODE + "<data key='k'>", "</data></node></graph></graphml>", 0, marks=XML),
        pytest.param(NODE + "<!--", "--></node></graph></graphml>", 7, marks=XML),
    ],
)
def test_the_limit_is_exact(netcentral, before, after, counted):
    """`counted` bytes of the text around the filler belong to the token."""
    for extra in 0, 1:
        text = before + "x" * (LIMIT - counted + extra) + after
        done = netcentral("info", "-", stdin=text.encode(), status=extra)
        assert ("line 2: " in done.stderr and "limit" in done.stderr) == bool(extra)


# Fields are padded, so that a line passes the limit with few of them.
LONG = [
    ("adjlist", "1", " " * 255 + "2", " 3\n", 2),
    ("adjlist", "a;b\na", ";" + '"c; # ""d"""'.ljust(255), ";e\n", 3),
    ("metis", f"2 {24 * MIB // 256}\n", "2".ljust(256), "\n\n", 1),
    ("pajek", "*Vertices 3\n*Arcslist\n1", " " * 255 + "2", " 3\n", 2),
    (
        "gml",
        "graph [ node [ id 1 ] ",
        'x "a # \\"b"'.ljust(251, " ") + " y 1 ",
        "edge [ source 1 target 1 ] ]",
        1,
    ),
    pytest.param(
        "graphml",
        "<graphml><graph>",
        "<!-- a -->".ljust(256),
        "<edge source='a' target='b'/></graph></graphml>",
        1,
        marks=XML,
    ),
]


@pytest.mark.parametrize(
    ("kind", "before", "filler", "after", "edges"), LONG, ids=lambda x: str(x)[:8]
)
def test_a_long_line_is_read(netcentral, tmp_path, kind, before, filler, after, edges):
    write(tmp_path / "f", before, filler, 24, after)
    summary = netcentral.json("info", "f", "--format", kind, "--directed")["summary"]
    assert summary["edges"] == edges


def test_long_rows_of_matrices_and_features_are_read(netcentral, tmp_path):
    columns = LIMIT // 256 + 10
    rows = (",".join([f"{value:255}"] * columns) + "\n" for value in (1.5, 2.5))
    (tmp_path / "f").write_text("".join(rows))
    summary = netcentral.json("info", "f", "--format", "matrix", "--bipartite")["summary"]
    assert summary["edges"] == 2 * columns
    netcentral("knn", "f", "g.txt", "-k", 1)
    assert netcentral.json("info", "g.txt")["summary"]["nodes"] == 2


def test_a_document_on_one_line_is_not_held_whole(netcentral, tmp_path):
    write(tmp_path / "f", "\ngraph [ ", "x 1".ljust(1024), 100, "node [ id ] ]")
    error = netcentral("info", "f", "--memory", "64M", status=1).stderr
    assert 'f, line 2: the key "id" has no value' in error


def test_a_packed_store_is_not_unpacked_past_its_header_or_its_end(netcentral, tmp_path):
    netcentral("convert", "-", "g.ncg", stdin=b"1 2\n")
    store, zeros = (tmp_path / "g.ncg").read_bytes(), gzip.compress(bytes(1 << 20))
    for start, fault in (store[:8], "header fails its checksum"), (store, "goes on after its end"):
        (tmp_path / "big.gz").write_bytes(gzip.compress(start) + zeros * 64)
        message = netcentral("info", "big.gz", "--memory", "16M", status=1).stderr
        assert "big.gz is damaged" in message
        assert fault in message


def test_a_packed_zip_that_memory_cannot_hold_is_named(netcentral, tmp_path):
    zeros = gzip.compress(bytes(1 << 20))
    (tmp_path / "big.gz").write_bytes(gzip.compress(b"PK\3\4") + zeros * 64)
    assert (
        "big.gz must be held whole"
        in netcentral("info", "big.gz", "--memory", "16M", status=1).stderr
    )
