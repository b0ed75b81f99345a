"""The columns and scalars of the calls of cluster.h, found on a cluster of one process.
scripts/regenerate.py records them."""

import ctypes as c
from pathlib import Path

from result_shapes import Handle, Recorder, array

Status, Count, Counts, Handles = c.c_int32, c.c_uint64, c.POINTER(c.c_uint64), c.POINTER(Handle)
Sum = c.CFUNCTYPE(Status, Handle, Handle, c.c_size_t)
Exchange = c.CFUNCTYPE(Status, Handle, Handles, Counts, Handles, Counts)
SetMatrix = c.CFUNCTYPE(Status, Handle, Counts)
Solve = c.CFUNCTYPE(Status, Handle, Handle, Handle, c.c_double, Count, Counts)
Receive = c.CFUNCTYPE(Status, Handle, Handle)

NODES = 300


class Cluster(c.Structure):
    _fields_ = (
        *((name, Count) for name in ("size", "rank", "rank_count")),
        ("user", Handle),
        ("sum", Sum),
        ("exchange", Exchange),
        ("set_matrix", SetMatrix),
        ("solve", Solve),
    )


def succeed(*_):
    return 0


def exchange(_user, sends, sizes, receives, _receive_sizes):
    c.memmove(receives[0], sends[0], sizes[0])
    return 0


def solve(_user, b, x, _tolerance, _most, iterations):
    """Takes the matrix for the identity, and leaves the rest to the library's refinement."""
    c.memmove(x, b, NODES * c.sizeof(c.c_double))
    iterations[0] = 1
    return 0


def cluster_shapes(library: Path) -> dict[str, set[str]]:
    """By function, lines such as "column cluster_pagerank.score real"."""
    r = Recorder(library)
    callbacks = Sum(succeed), Exchange(exchange), SetMatrix(succeed), Solve(solve)
    cluster = c.byref(Cluster(c.sizeof(Cluster), 0, 1, None, *callbacks))
    graph = r.make("graph_generate", "sbm", r.options(f"nodes={NODES} shuffle=true"))
    nodes, classes = array(Count, list(range(40))), array(c.c_char_p, ["a", "b"] * 20)

    classifier = r.make("classifier_new", graph, r.options("scores=true modularity=true"))
    r.call("classifier_add_labels", classifier, nodes, classes, 40)
    labels = r.ask("cluster_classify", cluster, classifier)
    ranks = r.ask("cluster_pagerank", cluster, graph, nodes, None, 2, 5, r.options("damping=0.3"))

    receive = Receive(lambda _user, rows: r.note("cluster_collect", Handle(rows)) or 0)
    for result, falling in (labels, None), (ranks, "score"):
        r.call("cluster_collect", cluster, result, falling, receive, None)
    return r.lines
