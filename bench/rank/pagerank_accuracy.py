"""PageRank: the match with igraph, the standard errors, and the precision of the top 100."""

from dataclasses import replace

import igraph
import numpy as np
from common import DATA, Edges, Library, arguments, heavy_tailed, ok_or_short

K = 100
library = Library()


def match_igraph(edges: Edges) -> None:
    # igraph counts an undirected self-loop twice, so it gets the arcs.
    back = np.flatnonzero(edges.ends[:, 0] != edges.ends[:, 1])[: 0 if edges.directed else None]
    arcs = np.concatenate([edges.ends, edges.ends[back, ::-1]])
    peer = igraph.Graph(edges.nodes, arcs, directed=True)
    start = int(edges.ends[len(edges.ends) // 2, 0])
    for weights in None, np.random.default_rng(1).lognormal(size=len(edges.ends)):
        graph = library.graph(replace(edges, weights=weights))
        given = None if weights is None else np.concatenate([weights, weights[back]]).tolist()
        for seed in None, start:
            ours = library.pagerank(graph, seed, sorted=False)
            theirs = peer.personalized_pagerank(reset_vertices=seed, weights=given)
            apart = np.abs(ours["score"] - theirs).sum()
            print(
                f"{edges.name}, {'plain' if weights is None else 'weighted'},",
                f"{'global' if seed is None else 'one seed'}: {apart:.1e} from igraph in all,",
                f"{ours['summary']['iterations']} passes: {ok_or_short(apart < 1e-8)}",
            )


def check_errors(edges: Edges, runs: int = 200) -> None:
    """Compares, for the true top 10, the error reported with the one made."""
    graph, start = library.graph(edges), int(edges.ends[len(edges.ends) // 2, 0])
    exact = library.pagerank(graph, start, 10, method="exact")
    for method, walks in ("push", "auto"), ("end-point", 20000), ("complete-path", 5000):
        made, reported = [], []
        for seed in range(runs):
            found = library.pagerank(graph, start, K, method=method, walks=walks, seed=seed)
            _, right, rows = np.intersect1d(exact["node"], found["node"], return_indices=True)
            made += list(found["score"][rows] - exact["score"][right])
            reported += list(found["error"][rows])
        ratio = float(np.linalg.norm(made) / np.linalg.norm(reported))
        print(
            f"{edges.name}, {method}: error made over error reported {ratio:.2f}:",
            ok_or_short(0.85 < ratio < 1.15),
        )


def check_precision(edges: Edges, seeds: int) -> None:
    """A node that ties with the k-th, to six digits, counts as right."""
    graph, rows = library.graph(edges), []
    for start in np.random.default_rng(2).choice(np.unique(edges.ends[:, 0]), seeds):
        exact = library.pagerank(graph, start, 50 * K, method="exact")
        k = min(K, int(np.count_nonzero(exact["score"])))
        right = exact["node"][exact["score"] >= exact["score"][k - 1] * (1 - 1e-6)]
        found = library.pagerank(graph, start, K, seed=start)
        work = found["summary"]
        precision = np.isin(found["node"][:k], right).sum() / k
        expected = work["expected_correct"] / len(found["node"])
        rows.append((precision, expected, work["arcs"], work["steps"]))
    precision, expected, arcs, steps = np.mean(rows, axis=0)
    print(
        f"{edges.name}, {seeds} seeds: precision {precision:.3f} (least {min(rows)[0]:.2f},",
        f"expected {expected:.3f}), {arcs:,.0f} arcs, {steps:,.0f} steps:",
        ok_or_short(precision >= 0.95),
    )


def main() -> None:
    given = arguments(__doc__, ["igraph", "errors", "precision"])
    names = "cnr-2000/cnr-2000.graph", "soc-Slashdot0902.txt.gz", "email-Enron.txt.gz"
    for edges in (library.read(DATA / name) for name in names):
        if "igraph" in given.parts:
            match_igraph(edges)
        if "errors" in given.parts:
            check_errors(edges)
        if "precision" in given.parts:
            check_precision(edges, 50)
    if "precision" in given.parts:
        check_precision(heavy_tailed(given.nodes), 20)


if __name__ == "__main__":
    main()
