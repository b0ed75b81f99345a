"""Betweenness: the match with NetworkX, the errors of sampling, the thesis's figures, memory."""

import subprocess
import tempfile
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
from common import BUILD, DATA, Edges, Library, arguments, distinct, heavy_tailed, ok_or_short
from scipy.linalg.lapack import dpotrf, dpotri
from scipy.stats import kendalltau

library = Library()


def by_node(edges: Edges, **settings: Any) -> np.ndarray:
    found = library.betweenness(library.graph(edges), seed=1, **settings)
    return np.asarray(found["score"][np.argsort(found["node"])])


def small_world() -> Edges:
    command = [str(BUILD / "tools/netcentral"), "generate", "ws", "-", "--seed", "1", "--quiet"]
    ends = np.loadtxt(subprocess.check_output(command).splitlines(), np.int64, comments=["#", "%"])
    return distinct("Watts-Strogatz", ends, directed=False)


def match_networkx(edges: Edges) -> None:
    n = edges.nodes
    for weights in None, np.random.default_rng(1).lognormal(size=len(edges.ends)):
        peer = nx.Graph()
        for e, (v, w) in enumerate(edges.ends.tolist()):
            peer.add_edge(v, w, weight=1 if weights is None else weights[e])
        theirs = nx.current_flow_betweenness_centrality(peer, weight="weight")
        wanted = np.array([2 * (n - 2) / n * theirs[v] + 2 / n for v in range(n)])
        apart = np.abs(by_node(replace(edges, weights=weights), alpha=1) - wanted).max()
        print(
            f"{edges.name}, {'plain' if weights is None else 'weighted'}:",
            f"at most {apart:.1e} from NetworkX: {ok_or_short(apart < 1e-9)}",
        )


def score_densely(edges: Edges, alpha: float) -> np.ndarray:
    """Edge scores of a connected graph, in the order of its edges, from the dense inverse.

    The term of the target takes n^2 per edge. Below alpha = 1 it is left out, and what that changes
    is measured on a few edges.
    """
    n, (v, w) = edges.nodes, edges.ends.T
    system = np.full((n, n), 1 / n if alpha == 1 else 0.0)
    system[v, w] -= alpha
    system[w, v] -= alpha
    system[np.diag_indices(n)] += np.bincount(edges.ends.ravel())
    c = np.triu(dpotri(dpotrf(system.T, overwrite_a=True)[0], overwrite_c=True)[0])
    c += np.triu(c, 1).T
    c = np.ascontiguousarray(c)
    if alpha == 1:
        ranks = 2 * (2 * np.arange(n) - n + 1) / (n * (n - 1))
        return np.array([np.sort(c[i] - c[j]) @ ranks for i, j in edges.ends])
    scores = np.array([np.abs(c[i] - c[j]).mean() for i, j in edges.ends])
    change = 0.0
    for e in np.random.default_rng(1).choice(len(scores), 10):
        a = c[v[e]] - c[w[e]]
        full = sum(np.abs(a - c[t] * (a[t] / c[t, t])).sum() for t in range(n)) / (n * (n - 1))
        change = max(change, abs(scores[e] / full - 1))
    print(f"{edges.name}, alpha {alpha}: the target changes 10 edges by at most {change:.2%}")
    return scores


def check_sampling(edges: Edges, alpha: float) -> None:
    graph = library.graph(edges)
    wanted = score_densely(edges, alpha)[np.lexsort(edges.ends.T[::-1])]
    for method in "sketch", "pairs":
        found = library.betweenness(
            graph, edges=True, alpha=alpha, method=method, solves=1024, seed=1
        )
        scores = found["score"][np.lexsort((found["target"], found["source"]))]
        median, worst = np.quantile(np.abs(scores / wanted - 1), [0.5, 0.99])
        print(
            f"{edges.name}, alpha {alpha}, {method}: median edge error {median:.1%},",
            f"99th percentile {worst:.1%}, reported {found['summary']['error']:.1%}",
            ok_or_short(median <= 0.04) if method == "sketch" else "",
            flush=True,
        )


def check_thesis() -> None:
    world, enron = small_world(), library.read(DATA / "email-Enron.txt.gz")
    tau = kendalltau(by_node(world, alpha=0.98), by_node(world, alpha=1)).statistic
    print(f"{world.name}: tau of alpha 0.98 with current flow {tau:.3f}; the thesis has 0.979")
    tau = kendalltau(by_node(enron, alpha=0.98), np.bincount(enron.ends.ravel())).statistic
    print(f"{enron.name}: tau of alpha 0.98 with degree {tau:.3f}; the thesis has 0.808")


def check_memory(nodes: int) -> None:
    """The command's peak, with the graph. It does not grow with the number of solves."""
    edges, command = heavy_tailed(nodes), BUILD / "tools/netcentral"
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/graph.ncg"
        library.call("graph_save", library.graph(edges), path.encode(), None)
        # A child of this program would start with this program's own peak, so GNU time runs it.
        line = ["time", "-f", "%M", str(command), "betweenness", path, "-k", "1", "--solves", "32"]
        peak = 1024 * int(subprocess.run(line, capture_output=True, check=True).stderr.split()[-1])
    size = len(edges.ends)
    print(f"{edges.name}, {size:,} edges: peak {peak / 1e6:.0f} MB, {peak / size:.0f} B per edge")


def main() -> None:
    given = arguments(__doc__, ["networkx", "sampling", "thesis", "memory"])
    if "networkx" in given.parts:
        match_networkx(library.read(DATA / "dolphins.gml"))
        match_networkx(small_world())
    if "sampling" in given.parts:
        for alpha in 0.8, 0.98, 1:
            check_sampling(library.read(DATA / "lastfm-asia/edges.csv"), alpha)
    if "thesis" in given.parts:
        check_thesis()
    if "memory" in given.parts:
        check_memory(given.nodes // 4)
        check_memory(given.nodes)


if __name__ == "__main__":
    main()
