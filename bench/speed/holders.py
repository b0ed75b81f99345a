"""A graph as each peer holds it."""

from typing import Any

import numpy as np
from inputs import Array, Graph


def for_igraph(graph: Graph) -> Any:
    import igraph

    held = igraph.Graph(graph.counts()[0], directed=graph.directed)
    held.add_edges(np.column_stack(graph.ends()))
    return held


def for_networkit(nodes: int, ends: tuple[Array, Array], directed: bool) -> Any:
    import networkit

    held = networkit.Graph(nodes, directed=directed)
    held.addEdges((ends[0].astype(np.uint64), ends[1].astype(np.uint64)))
    return held
