"""SciPy's .npz and NumPy's .npy, written here byte by byte."""

import csv
import itertools
import math
import struct
import zipfile

import pytest

CODES = {"b1": "?", "i1": "b", "u2": "H", "i4": "i", "i8": "q", "f2": "e", "f4": "f", "f8": "d"}

# Every layout below holds this matrix.
ARCS = {("0", "1"): 2, ("0", "3"): 3, ("2", "0"): 4, ("2", "2"): 5}
DENSE = [0, 2, 0, 3, 0, 0, 0, 0, 4, 0, 5, 0, 0, 0, 0, 0]


def npy(kind, items, shape=None, fortran=False):
    if isinstance(items, bytes):
        body, shape = items, shape or ()
    else:
        body = struct.pack(f"{kind[0].replace('|', '<')}{len(items)}{CODES[kind[1:]]}", *items)
    shape = (len(items),) if shape is None else shape
    header = repr({"descr": kind, "fortran_order": fortran, "shape": shape}).encode() + b"\n"
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + body


def ints(*items):
    return npy("<i4", items)


def csr(**changes):
    return {
        "format": npy("|S3", b"csr"),
        "shape": npy("<i8", [4, 4]),
        "data": npy("<f8", [2, 3, 4, 5]),
        "indices": ints(1, 3, 0, 2),
        "indptr": ints(0, 2, 2, 4, 4),
    } | changes


LAYOUTS = {
    "csr": csr(),
    "csc": csr(
        format=npy("<U3", "csc".encode("utf-32-le")),
        data=ints(4, 2, 5, 3),
        indices=npy(">i8", [2, 0, 2, 0]),
        indptr=npy("<u2", range(5)),
    ),
    "coo": csr(format=npy("|S3", b"coo"), row=ints(0, 0, 2, 2), col=ints(1, 3, 0, 2)),
    "bsr": csr(
        format=npy("|S3", b"bsr"),
        data=npy("<f4", [0, 2, 0, 0, 0, 3, 0, 0, 4, 0, 0, 0, 5, 0, 0, 0], (4, 2, 2)),
        indices=ints(0, 1, 0, 1),
        indptr=ints(0, 2, 4),
    ),
    "dia": csr(
        format=npy("|S3", b"dia"),
        data=npy("<f4", [4, 0, 9, 9, 0, 0, 5, 0, 9, 2, 0, 0, 9, 9, 9, 3], (4, 4)),
        offsets=ints(-2, 0, 1, 3),
    ),
    "bsr in Fortran order": csr(
        format=npy("|S3", b"bsr"),
        data=npy("<f4", [0, 4, 0, 0, 2, 0, 0, 0, 0, 5, 0, 0, 3, 0, 0, 0], (2, 2, 4), fortran=True),
        indices=ints(0, 0),
        indptr=ints(0, 1, 2),
    ),
    "dia in Fortran order": csr(
        format=npy("|S3", b"dia"),
        data=npy(
            "<f4",
            [4, 0, 9, 9, 0, 0, 2, 9, 9, 5, 0, 9, 9, 0, 0, 3, 9, 9, 9, 9],
            (4, 5),
            fortran=True,
        ),
        offsets=ints(-2, 0, 1, 3),
    ),
    "benchmark": {f"adj_{name}": array for name, array in csr().items()},
}


@pytest.fixture
def save(tmp_path):
    def write(arrays, compression=zipfile.ZIP_DEFLATED):
        with zipfile.ZipFile(tmp_path / "m", "w", compression) as archive:
            for name, array in arrays.items():
                archive.writestr(f"{name}.npy", array)
        return tmp_path / "m"

    return write


def arcs_of(netcentral, path, **settings):
    netcentral("convert", path, "out.csv", **settings)
    with open(netcentral.folder / "out.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    return {(row["Source"], row["Target"]): float(row.get("Weight", 1)) for row in rows}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.needs("zlib")
def test_layouts(netcentral, save, layout):
    assert arcs_of(netcentral, save(LAYOUTS[layout])) == ARCS


@pytest.mark.parametrize("kind", ["|i1", ">u2", "<i8", "<f2", ">f4", ">f8"])
@pytest.mark.needs("zlib")
def test_types_of_values(netcentral, save, kind):
    path = save(csr(data=npy(kind, [2, 3, 4, 5])), zipfile.ZIP_STORED)
    assert arcs_of(netcentral, "-", stdin=path.read_bytes()) == ARCS


@pytest.mark.needs("zlib")
def test_negative_boolean_and_complex_values(netcentral, save):
    def values(data):
        return list(arcs_of(netcentral, save(csr(data=data))).values())

    assert values(npy("|i1", [-128, -1, 0, 127])) == [-128, -1, 0, 127]
    assert values(npy("|b1", [1, 0, 1, 1])) == [1, 1, 1]
    assert values(npy("<c8", struct.pack("<8f", 3, 4, 0, 1, -2, 0, 5, 12), (4,))) == [5, 1, 2, 13]


@pytest.mark.parametrize("memory", ["1G", "2M"])
@pytest.mark.needs("zlib")
def test_a_symmetric_pattern_is_undirected(netcentral, save, memory):
    """A ring with scaled rows. The smaller limit sends its arcs through the sort on disk."""
    n = 20000
    indices = [w for v in range(n) for w in sorted([(v - 1) % n, (v + 1) % n])]
    path = save(
        csr(
            shape=ints(n, n),
            indptr=ints(*range(0, 2 * n + 1, 2)),
            indices=ints(*indices),
            data=ints(*[1 + arc // 2 % 2 for arc in range(2 * n)]),
        )
    )
    assert "--directed" in netcentral("convert", path, "g.ncg", "--memory", memory).stderr
    edges = arcs_of(netcentral, "g.ncg")
    assert (len(edges), set(edges.values())) == (n, {3})
    assert netcentral.json("info", path, "--directed")["summary"]["edges"] == 2 * n


@pytest.mark.needs("zlib")
def test_a_rectangle_is_bipartite(netcentral, save):
    summary = netcentral.json("info", save(csr(shape=ints(4, 6))))["summary"]
    assert (summary["nodes"], summary["edges"], summary["bipartite"]) == (10, 4, True)


@pytest.mark.needs("zlib")
def test_labels_become_classes(netcentral, save, tmp_path):
    netcentral("convert", save(LAYOUTS["benchmark"] | {"labels": ints(7, 7, -1, 9)}), "g.graphml")
    text = (tmp_path / "g.graphml").read_text()
    assert ('"class"' in text, text.count(">7<"), text.count(">9<")) == (True, 2, 1)


def test_dense_matrices(netcentral):
    assert arcs_of(netcentral, "-", stdin=npy("<f4", DENSE, (4, 4))) == ARCS
    transposed = arcs_of(netcentral, "-", stdin=npy("<i8", DENSE, (4, 4), fortran=True))
    assert transposed == {(target, source): w for (source, target), w in ARCS.items()}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"indices": ints(1, 4, 0, 2)}, "entry 1 has the index 4"),
        ({"indices": ints(1, -3, 0, 2)}, "negative index -3"),
        ({"indices": ints(1, 3, 0)}, "3 items instead of 4"),
        ({"indices": npy("<f4", [1, 3, 0, 2])}, "does not hold integers"),
        ({"indptr": ints(0, 2, 1, 4, 4)}, "item 2 is 1"),
        ({"indptr": ints(0, 2, 2, 3, 3)}, "item 4 is 3"),
        ({"indptr": ints(1, 2, 2, 4, 4)}, "item 0 is 1"),
        ({"data": npy("|O", b"pickle", (4,))}, "objects"),
        ({"data": npy("<f8", [2, 3, 4, 5])[:-3]}, "data.npy"),
        ({"data": npy("<f8", [], (2**62, 8))}, "shape"),
        ({"format": npy("|S3", b"lil")}, "none of csr"),
        ({"format": npy("|S3", b"coo")}, "no row.npy"),
        ({"shape": npy("<i8", [2**40, 2**40])}, str(2**40)),
    ],
)
@pytest.mark.needs("zlib")
def test_damage_is_named(netcentral, save, changes, words):
    assert words in netcentral("info", save(csr(**changes)), status=1).stderr


@pytest.mark.needs("zlib")
def test_a_changed_value_fails_the_checksum(netcentral, save):
    whole = save(csr(), zipfile.ZIP_STORED).read_bytes()
    changed = whole.replace(struct.pack("<d", 5), struct.pack("<d", 6))
    assert "checksum" in netcentral("info", "-", stdin=changed, status=1).stderr


@pytest.mark.parametrize("fortran", [False, True])
def test_features_with_three_axes_are_flattened_by_rows(netcentral, tmp_path, fortran):
    cells = list(itertools.product(range(5), range(2), range(3)))
    if fortran:
        cells.sort(key=lambda cell: cell[::-1])
    items = [math.nan if cell == (4, 0, 2) else 1 for cell in cells]
    (tmp_path / "f.npy").write_bytes(npy("<f8", items, (5, 2, 3), fortran))
    assert "the feature at [4, 2]" in netcentral("knn", "f.npy", "g.txt", status=1).stderr
