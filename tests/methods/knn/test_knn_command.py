"""netcentral knn: feature files, and the roles of their columns."""

import csv
import gzip
import math
import struct
from xml.etree import ElementTree

import pytest

POINTS = [(0.5, 0.25), (1.5, 0.25), (10.5, 9.0), (10.5, 11.0)]
PLAIN = "".join(f"{x},{y}\n" for x, y in POINTS)


def npy(values, shape, kind="<f8", fortran=False):
    header = f"{{'descr': '{kind}', 'fortran_order': {fortran}, 'shape': {shape}, }}\n".encode()
    letter = {"f8": "d", "f4": "f", "i2": "h", "c8": "d"}[kind[1:]]
    items = struct.pack(f"{kind[0]}{len(values)}{letter}", *values)
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header + items


def knn(netcentral, content, *flags, out="out.csv", status=0):
    (netcentral.folder / "in").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    return netcentral("knn", "in", out, "-k", 1, *flags, status=status)


def pairs(netcentral):
    with open(netcentral.folder / "out.csv", newline="") as file:
        return sorted("-".join(sorted(row[:2])) for row in list(csv.reader(file))[1:])


def classes(path):
    nodes = ElementTree.parse(path).iterfind(".//{*}node")
    return {node.get("id"): node.findtext("{*}data") for node in nodes}


FLAT = [value for point in POINTS for value in point]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        "x,y\n" + PLAIN,
        PLAIN.replace(",", "  "),
        "x;y\r\n" + PLAIN.replace(",", ";").replace(".", ","),
        ",x,y\n" + "".join(f"{i},{x},{y}\n" for i, (x, y) in enumerate(POINTS)),
        "0,1,2,3,4\n" + PLAIN.replace("\n", ",0.5,0.5,0.5\n"),
        "name,1990,2000\n" + "".join(f"{i},{x},{y}\n" for i, (x, y) in enumerate(POINTS)),
        PLAIN.encode("utf-16"),
        npy(FLAT, (4, 2)),
        npy(FLAT, (4, 1, 2), ">f4"),
        npy(FLAT[::2] + FLAT[1::2], (4, 2), fortran=True),
        npy([-5, -4, 20, 22], (4,), "<i2"),
    ],
)
def test_forms_of_the_same_features(netcentral, content):
    knn(netcentral, content)
    assert pairs(netcentral) == ["0-1", "2-3"]


@pytest.mark.parametrize(
    ("header", "row", "flags"),
    [
        ("", "{name},{x},{y},{kind}", []),
        ("id,class,x,y\n", "{name},{kind},{x},{y}", []),
        ("x,y,label,who\n", "{x},{y},{kind},{name}", []),
        (
            "a,b,x,y,noise\n",
            "{kind},{name},{x},{y},{kind}",
            ["--node-column", "b", "--class-column", 1, "--ignore-columns", "noise"],
        ),
    ],
)
def test_names_and_classes_are_no_features(netcentral, header, row, flags):
    kinds = ["1000", "0", "1000", "0"] if header else ["p", "q", "p", "q"]
    lines = [
        row.format(name=name, kind=kind, x=x, y=y)
        for name, kind, (x, y) in zip("abcd", kinds, POINTS, strict=True)
    ]
    content = header + "\n".join(lines)
    knn(netcentral, content, *flags)
    assert pairs(netcentral) == ["a-b", "c-d"]
    knn(netcentral, content, *flags, out="out.graphml")
    assert classes(netcentral.folder / "out.graphml") == dict(zip("abcd", kinds, strict=True))


def test_numbers_as_names_keep_their_rows(netcentral):
    knn(netcentral, "id,x\n40,0.5\n10,9.5\n30,1.5\n20,10.5\n")
    assert pairs(netcentral) == ["10-20", "30-40"]


def test_an_array_may_have_a_class_column(netcentral):
    content = npy([0.5, 100, 1.5, 0, 9.5, 100, 11, 0], (4, 2))
    knn(netcentral, content, "--class-column", 2)
    assert pairs(netcentral) == ["0-1", "2-3"]


@pytest.mark.parametrize(
    ("columns", "flags", "features", "notice"),
    [
        (20, [], 20, "column 1 is taken for the classes"),
        (20, ["--class-column", "none"], 21, ""),
        (3, [], 4, "column 1 counts as a feature"),
    ],
)
def test_a_bare_column_of_codes(netcentral, columns, flags, features, notice):
    rows = [[i % 2] + [math.sin(i * 31 + c) for c in range(columns)] for i in range(12)]
    done = knn(netcentral, "\n".join(",".join(map(str, row)) for row in rows), *flags, "--json")
    assert f'"features":{features},' in done.stdout.replace(" ", "")
    assert notice in done.stderr


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PLAIN + "1\n", "line 5: column 2 of 2 has no value"),
        (PLAIN + ",1\n", "line 5: column 1 of 2 has no value"),
        (PLAIN + "1,2,3\n", "line 5"),
        (PLAIN + "1,nan\n", "line 5"),
        (PLAIN + "1,NA\n", "line 5"),
        (PLAIN + "1e300,1\n", "line 5: column 1 is 1e300"),
        ("name,x\na,1\nb,2\na,3\n", 'line 4: an earlier row has the name "a"'),
        ("name,x\na,1\n,2\n", "line 3: this row has no name"),
        ("name,class\na,p\nb,p\n", "no column of numbers"),
        ("", "no rows"),
        (npy([1, 2, math.inf, 4], (2, 2)), "[1, 0] is inf"),
        (npy([1, 2], (2, 1), "<c8"), "real numbers"),
        (npy([], (0, 3)), "not empty"),
        (npy([1, 2, 3], (2, 2)), "in"),
    ],
)
def test_bad_features_are_refused(netcentral, content, words):
    assert words in knn(netcentral, content, status=1).stderr
    assert not (netcentral.folder / "out.csv").exists()


def test_the_digit_is_no_feature_of_usps(netcentral, data):
    head = gzip.decompress((data / "usps/usps.csv.gz").read_bytes()).splitlines()[:600]
    content = b"\n".join(head)
    knn(netcentral, b"\n".join(line.partition(b",")[2] for line in head))
    without_digits = pairs(netcentral)
    knn(netcentral, content)
    assert pairs(netcentral) == without_digits
