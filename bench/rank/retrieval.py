"""PageRank for retrieval: the top 20 of one node in ten against igraph's solve and filter, and
recommendations on MovieLens against the exact solve and RP3-beta."""

import ctypes as c
import os
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import igraph
import numpy as np
import scipy.sparse as sparse
from common import DATA, Edges, Library, arguments, distinct, heavy_tailed, ok_or_short, pointer

RECEIVE = c.CFUNCTYPE(c.c_int32, c.c_void_p, c.c_void_p)
library = Library()


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def make_filter(graph: c.c_void_p, nodes: np.ndarray) -> c.c_void_p:
    made, ids, none = c.c_void_p(), nodes.astype(np.uint64), c.c_size_t(0)
    library.call(
        "filter_new", graph, pointer(ids), c.c_size_t(len(ids)), None, none, None, c.byref(made)
    )
    return made


def top_among(
    graph: c.c_void_p, eligible: c.c_void_p, seeds: np.ndarray, k: int, **settings: Any
) -> dict[str, Any]:
    ids = seeds.astype(np.uint64)
    return library.table(
        "pagerank_among",
        *(graph, eligible, pointer(ids), None, c.c_size_t(len(ids)), c.c_uint64(k)),
        **settings,
    )


def solve_and_filter(peer: igraph.Graph, seeds: np.ndarray, nodes: np.ndarray, k: int) -> Any:
    scores = peer.personalized_pagerank(reset_vertices=seeds.tolist(), weights="weight")
    values = np.array(scores)[nodes]
    return nodes[np.argpartition(-values, k)[:k]] if k < len(nodes) else nodes


def compare_with_igraph(edges: Edges, queries: int = 60, k: int = 20) -> None:
    random = np.random.default_rng(3)
    edges = replace(edges, weights=random.lognormal(size=len(edges.ends)))
    graph = library.graph(edges)
    peer = igraph.Graph(edges.nodes, edges.ends, edge_attrs={"weight": edges.weights})
    for eligible_count, seed_count in (edges.nodes // 10, 1), (edges.nodes // 10, 5), (5, 1):
        nodes = random.choice(edges.nodes, eligible_count, replace=False)
        eligible, rows = make_filter(graph, nodes), []
        asked = [random.choice(edges.nodes, seed_count, replace=False) for _ in range(queries)]
        # Each answers its queries in a row, as a server would, and so keeps its graph in the cache.
        answers = [timed(partial(top_among, graph, eligible, seeds, k)) for seeds in asked]
        for seeds, (found, ours) in zip(asked, answers, strict=True):
            right, theirs = timed(partial(solve_and_filter, peer, seeds, nodes, k))
            expected = found["summary"]["expected_correct"] / len(right)
            rows.append((np.isin(right, found["node"]).mean(), expected, ours, theirs))
        library.so.netcentral_filter_free(eligible)
        precision, expected, ours, theirs = np.mean(rows, axis=0)
        print(
            f"{edges.name}, {eligible_count} eligible, {seed_count} seeds: precision",
            f"{precision:.3f} (expected {expected:.3f}), {1e3 * ours:.2f} ms, {theirs / ours:.0f}",
            "times as fast as igraph",
            ok_or_short(precision >= 0.95 and theirs > 30 * ours) if eligible_count > k else "",
        )


def recommend(ratings: sparse.csr_array, beta: float, k: int, **settings: Any) -> np.ndarray:
    """Each user's top k films, from the matrix on: so the time includes building the graph."""
    users, films = ratings.shape
    pairs = ratings.tocoo()
    ends = np.stack([pairs.row, users + pairs.col], axis=1)
    graph = library.graph(Edges("ratings", users + films, ends, False))
    eligible, parts = make_filter(graph, users + np.arange(films)), []

    def receive(_: int, rows: int) -> int:
        parts.append(library.columns(c.c_void_p(rows))["node"])
        library.so.netcentral_result_free(c.c_void_p(rows))
        return 0

    offsets = np.arange(users + 1, dtype=np.uint64)
    options = library.options(exclude_neighbors=True, degree_power=beta, **settings)
    library.call(
        "pagerank_batch",
        *(graph, eligible, pointer(offsets), pointer(offsets), None, c.c_size_t(users)),
        *(c.c_uint64(k), options, RECEIVE(receive), None),
    )
    library.so.netcentral_options_free(options)
    library.so.netcentral_filter_free(eligible)
    library.so.netcentral_graph_free(graph)
    return np.asarray(np.concatenate(parts).reshape(users, k) - users)


def best_unseen(scores: np.ndarray, ratings: sparse.csr_array, beta: float, k: int) -> np.ndarray:
    scores *= np.maximum(ratings.sum(axis=0), 1) ** -beta
    scores[ratings.nonzero()] = 0
    return np.argpartition(-scores, k, axis=1)[:, :k]


def steps(ratings: sparse.csr_array) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The transition matrices from users to films and back."""
    there, back = (
        sparse.diags_array(1 / np.maximum(side.sum(axis=1), 1)) @ side
        for side in (ratings, ratings.T.tocsr())
    )
    return there, back


def rp3(ratings: sparse.csr_array, beta: float, k: int) -> np.ndarray:
    """Paudel and others, 2016. Users are fewer than films, so this order of products is cheaper."""
    there, back = steps(ratings)
    return best_unseen((there @ back @ there).toarray(), ratings, beta, k)


def solve_densely(ratings: sparse.csr_array, beta: float, k: int) -> np.ndarray:
    there, back = steps(ratings)
    at_users = np.linalg.inv(np.eye(ratings.shape[0]) - 0.85**2 * (there @ back).toarray())
    return best_unseen(at_users @ there, ratings, beta, k)


def hold_out(table: np.ndarray, seed: int) -> tuple[sparse.csr_array, np.ndarray]:
    """The matrix of the other ratings, and each user's held-out film, or -1."""
    users, films = (np.unique(table[:, i], return_inverse=True)[1] for i in (0, 1))
    liked = np.random.default_rng(seed).permutation(np.flatnonzero(table[:, 2] >= 4))
    held = liked[np.unique(users[liked], return_index=True)[1]]
    kept = np.setdiff1d(np.arange(len(table)), held)
    wanted = np.full(users.max() + 1, -1)
    wanted[users[held]] = films[held]
    shape = (users.max() + 1, films.max() + 1)
    return sparse.csr_array((np.ones(len(kept)), (users[kept], films[kept])), shape), wanted


def compare_on_movielens(beta: float, threads: int, k: int = 10) -> None:
    table = np.loadtxt(
        DATA / "movielens-small/ratings.csv.gz", delimiter=",", skiprows=1, usecols=(0, 1, 2)
    )
    library.so.netcentral_context_set_threads(library.ctx, threads)
    rows = []
    for seed in range(10):
        ratings, wanted = hold_out(table, seed)
        runs = [timed(partial(way, ratings, beta, k)) for way in (recommend, rp3, solve_densely)]
        hits = [(top == wanted[:, None]).any(axis=1)[wanted >= 0].mean() for top, _ in runs]
        rows.append([*hits, runs[0][1], runs[1][1]])
    ours, theirs, exact, our_time, their_time = np.mean(rows, axis=0)
    print(
        f"MovieLens, beta {beta}, {threads} threads: hit rate at {k} {ours:.3f},",
        f"exact {exact:.3f}, RP3-beta {theirs:.3f}; {our_time:.3f} s,",
        f"{our_time / their_time:.2f} of RP3-beta's time:",
        ok_or_short(ours >= 0.95 * exact and our_time <= 2 * their_time),
    )


def main() -> None:
    parts = arguments(__doc__, ["filter", "movielens"]).parts
    if "filter" in parts:
        ends = np.random.default_rng(1).integers(10**5, size=(10**6, 2))
        compare_with_igraph(heavy_tailed(10**5))
        compare_with_igraph(distinct("uniform 100000", ends[ends[:, 0] != ends[:, 1]], False))
    if "movielens" in parts:
        for beta, threads in (0, 1), (0.5, 1), (0.5, os.cpu_count() or 1):
            compare_on_movielens(beta, threads)


if __name__ == "__main__":
    main()
