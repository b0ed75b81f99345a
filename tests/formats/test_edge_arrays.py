"""Lists of edges in .npy and .npz files."""

import math

import pytest
from seen import edges_of, refusal, values_of
from test_files import changed, zipped
from test_numpy import ints, npy

needs_zlib = pytest.mark.needs("zlib")
ROWS, COLUMNS = [0, 1, 1, 2, 4, 2], [0, 1, 4, 1, 2, 2]
ARCS = "0>1 1>2 4>2"
EDGES = npy("<i8", ROWS, (3, 2))


def npz(**arrays):
    return zipped({f"{name}.npy": content for name, content in arrays.items()})


@pytest.mark.parametrize(
    "array",
    [
        EDGES,
        npy(">i4", COLUMNS, (2, 3)),
        npy("<u2", ROWS, (2, 3), fortran=True),
        npy("<i8", COLUMNS, (3, 2), fortran=True),
    ],
)
def test_every_layout_gives_the_same_edges(netcentral, array):
    edges, notices = edges_of(netcentral, array, "--directed")
    assert edges == ARCS
    assert "taken as a list of edges" in notices
    edges, notices = edges_of(netcentral, array, name="edge_index.npy")
    assert edges == "0-1 1-2 2-4"
    assert "--directed" in notices
    assert "list of edges" not in notices
    assert len(values_of(netcentral, array)[0]) == 4


def test_the_name_settles_what_could_be_a_matrix(netcentral):
    square = npy("<i8", [0, 3, 5, 0], (2, 2))
    edges, notices = edges_of(netcentral, square)
    assert edges == "0>1:3 1>0:5"
    assert "taken as a matrix" in notices
    assert edges_of(netcentral, square, "--directed", name="edges.npy")[0] == "0>3 5>0"
    assert edges_of(netcentral, square, "--directed", name="edge_index.npy")[0] == "0>5 3>0"
    floats = npy("<f8", ROWS, (3, 2))
    assert "taken as a matrix" in edges_of(netcentral, floats)[1]
    assert edges_of(netcentral, floats, "--directed", name="edges.npy")[0] == ARCS


def test_a_matrix_of_two_columns(netcentral):
    matrix = npy("<i8", [1, 0, 1, 1, 0, 1], (3, 2))
    assert "--bipartite" in refusal(netcentral, matrix)
    summary = netcentral.json("info", "-", "--bipartite", stdin=matrix)["summary"]
    assert (summary["nodes"], summary["edges"]) == (5, 4)


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (npy("<i8", [0, 1, 2, -1, 3, 4], (3, 2)), "negative index -1"),
        (npy("<f8", [0, 1, 2, 0.5, 3, 4], (3, 2)), "0.5, which is no node"),
        (npy("<i8", range(12), (4, 3)), "not 3"),
        (EDGES[:-1], "cut off"),
    ],
)
def test_the_cause_is_named(netcentral, array, words):
    assert words in refusal(netcentral, array, name="edges.npy")


@needs_zlib
@pytest.mark.parametrize("name", ["edges", "edge_index"])
def test_an_archive_with_weights(netcentral, name):
    for flags in [["--directed"], ["--directed", "--format", "npz"]]:
        assert edges_of(netcentral, npz(**{name: EDGES}), *flags)[0] == ARCS
    archive = npz(**{name: EDGES}, edge_weight=ints(5, 6, 7), km=ints(1, 2, 3))
    assert edges_of(netcentral, archive)[0] == "0-1:5 1-2:6 2-4:7"
    assert edges_of(netcentral, archive, "--weight", "km")[0] == "0-1:1 1-2:2 2-4:3"
    assert 'no array "m"' in refusal(netcentral, archive, "--weight", "m")
    archive = npz(**{name: EDGES}, edge_attr=npy("<f4", [5, 6, 7], (3, 1)))
    assert "--weighted" in edges_of(netcentral, archive)[1]
    assert edges_of(netcentral, archive, "--weighted")[0] == "0-1:5 1-2:6 2-4:7"


@needs_zlib
@pytest.mark.parametrize("name", ["labels", "node_labels", "y"])
@pytest.mark.parametrize(
    "labels", [ints(7, 7, -1, 8, 9, 9), npy("<f4", [7, 7, math.nan, 8, 9, 9], (6, 1))]
)
def test_labels_give_classes_and_nodes(netcentral, name, labels):
    nodes = values_of(netcentral, npz(edges=EDGES, **{name: labels}))[0]
    assert [nodes[str(i)].get("class") for i in range(6)] == ["7", "7", None, "8", "9", "9"]


@needs_zlib
def test_labels_that_are_not_of_nodes_are_told(netcentral):
    assert "no classes" in edges_of(netcentral, npz(edges=EDGES, y=ints(1)))[1]
    repeats = npz(edges=npy("<i8", ROWS * 2, (6, 2)), labels=ints(*range(6)))
    assert "may be about the edges" in edges_of(netcentral, repeats)[1]
    assert len(values_of(netcentral, repeats)[0]) == 4
    assert len(values_of(netcentral, npz(edges=EDGES, num_nodes=ints(9)))[0]) == 9


@needs_zlib
def test_a_wrong_archive_is_refused(netcentral):
    assert "each of the 3 edges" in refusal(netcentral, npz(edges=EDGES, weights=ints(1, 2)))
    assert "names the node 4" in refusal(netcentral, npz(edges=EDGES, num_nodes=ints(4)))
    assert "2 rows or 2 columns" in refusal(netcentral, npz(edges=ints(1, 2), y=ints(1)))
    assert "--member" in refusal(netcentral, npz(edges=EDGES, edge_index=EDGES))
    stored = zipped({"edges.npy": EDGES, "x.npy": EDGES}, method=0)
    assert "checksum" in refusal(netcentral, changed(stored, stored.index(EDGES) + len(EDGES) - 8))
