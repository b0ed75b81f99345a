"""What an update costs, against one query, and what a chain of updates does to a graph.

Each update adds 100 named edges to a heavy-tailed graph, five of them to new nodes. The ends are
drawn uniformly, or by degree, which is dearer since the rows of hubs are copied. The cost is the
mean over a chain of 1,000 updates, with the freeing of each old graph and all compactions. The
query is the default top 20 from one node of the first graph.

After the chain, the same queries run on the snapshot and on a fresh build of the same edges, in
alternating rounds whose median ratio counts. Memory is what the library has allocated for each, and
"most" is the largest ratio after any update. Times are of the processor, on one thread.
"""

import argparse
import ctypes as c
import time

import numpy as np
from common import Library, heavy_tailed, ok_or_short, pointer

UPDATES, EDGES, NEW_NODES, ROUNDS, QUERIES, ADD_EDGES = 1000, 100, 5, 11, 50, 2


class Names:
    """The texts "n0", "n1", ... as C strings."""

    def __init__(self, count: int) -> None:
        self.bytes = np.char.add(b"n", np.arange(count).astype("S14")).astype("S16")

    def of(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A copy of the names side by side, as a caller has them, and pointers into it."""
        texts = self.bytes[nodes]
        places = np.arange(nodes.size, dtype=np.uint64).reshape(nodes.shape)
        return texts, places * np.uint64(texts.itemsize) + np.uint64(texts.ctypes.data)


def used(library: Library) -> int:
    library.so.netcentral_context_memory_used.restype = c.c_uint64
    return int(library.so.netcentral_context_memory_used(library.ctx))


def build(library: Library, names: Names, ends: np.ndarray, weighted: bool) -> c.c_void_p:
    _texts, (sources, targets) = names.of(np.ascontiguousarray(ends.T))
    weights = np.ones(len(ends)) if weighted else None
    arrays = pointer(sources), pointer(targets), pointer(weights)
    return library.make("graph_from_named_edges", *arrays, c.c_size_t(len(ends)))


def query_time(library: Library, graph: c.c_void_p, seeds: np.ndarray) -> float:
    nodes, result = [c.c_uint64() for _ in seeds], c.c_void_p()
    for seed, node in zip(seeds, nodes, strict=True):
        library.call("graph_find_node", graph, b"n%d" % seed, c.byref(node))
    start = time.process_time()
    for node in nodes:
        arguments = c.byref(node), None, c.c_size_t(1), c.c_uint64(20), None
        library.call("pagerank", graph, *arguments, c.byref(result))
        library.so.netcentral_result_free(result)
    return (time.process_time() - start) / len(nodes)


def update(library: Library, graph: c.c_void_p, ends: np.ndarray) -> c.c_void_p:
    """Frees the old graph."""
    changes, updated = c.c_void_p(), c.c_void_p()
    library.call("changes_new", graph, None, c.byref(changes))
    arrays = pointer(ends[0]), pointer(ends[1]), None
    library.call("changes_named_edges", changes, ADD_EDGES, *arrays, c.c_size_t(EDGES))
    library.call("changes_apply", changes, c.byref(updated))
    library.so.netcentral_changes_free(changes)
    library.so.netcentral_graph_free(graph)
    return updated


def run(nodes: int, by_degree: bool, weighted: bool) -> None:
    edges, random = heavy_tailed(nodes), np.random.default_rng(2)
    shape = UPDATES, 2, EDGES
    added = random.choice(edges.ends.ravel() if by_degree else edges.nodes, shape)
    added[:, 0, :NEW_NODES] = edges.nodes + np.arange(UPDATES * NEW_NODES).reshape(UPDATES, -1)
    names, rounds = Names(int(added.max()) + 1), random.choice(edges.nodes, (ROUNDS, QUERIES))

    library = Library()
    graph = build(library, names, edges.ends, weighted)
    query = np.median([query_time(library, graph, some) for some in rounds])
    _texts, batches = names.of(added)
    most, start = 0, time.process_time()
    for batch in batches:
        graph = update(library, graph, batch)
        most = max(most, used(library))
    cost = (time.process_time() - start) / UPDATES

    other = Library()
    every = np.concatenate([edges.ends, added.transpose(0, 2, 1).reshape(-1, 2)])
    fresh = build(other, names, every, weighted)
    slowdown = np.median(
        [query_time(library, graph, some) / query_time(other, fresh, some) for some in rounds]
    )
    memory = used(library) / used(other)
    print(
        f"{len(edges.ends):>10,} {'yes' if weighted else 'no':>8} "
        f"{'by degree' if by_degree else 'uniform':>10} {cost * 1e6:9.0f} {query * 1e6:8.0f} "
        f"{cost / query:6.2f} {ok_or_short(cost <= query):5} "
        f"{slowdown:7.2f} {ok_or_short(slowdown <= 1.5):5} "
        f"{memory:6.2f} {most / used(other):5.2f} {ok_or_short(memory <= 2)}",
        flush=True,
    )
    library.so.netcentral_graph_free(graph)
    other.so.netcentral_graph_free(fresh)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, nargs="+", default=[10**5, 10**6])
    print(
        "     edges weighted       ends update µs query µs  ratio       queries       memory  most"
    )
    for nodes in parser.parse_args().nodes:
        for weighted in False, True:
            for by_degree in False, True:
                run(nodes, by_degree, weighted)


if __name__ == "__main__":
    main()
