"""Finds the passages that bear on a question, in a graph that grows by one text file at a time.

usage: python examples/retrieval.py QUESTION FILE...
"""

import re
import sys
from pathlib import Path

import netcentral as nc


def terms(text: str) -> set[str]:
    """Long words. A real system takes the entities that a language model finds."""
    return set(re.findall(r"\w{5,}", text.casefold()))


def read_passages(path: str) -> dict[str, str]:
    paragraphs = re.split(r"\n\s*\n", Path(path).read_text(encoding="utf-8"))
    return {f"{path}#{number}": text for number, text in enumerate(paragraphs, 1)}


def weigh_seeds(graph: nc.Graph, question: str) -> dict[str, float]:
    """A rare term tells more about the question than a common one."""
    known = [term for term in sorted(terms(question)) if term in graph]
    return {term: 1 / len(graph.neighbors(term)) for term in known}


def main(question: str, paths: list[str]) -> None:
    graph: nc.Graph | None = None
    passages: dict[str, str] = {}
    for path in paths:
        added = read_passages(path)
        passages |= added
        mentions = [(name, term) for name, text in added.items() for term in sorted(terms(text))]
        if not mentions:
            continue
        if graph is None:
            graph = nc.from_edges(mentions, bipartite=True)
            only_passages = nc.Filter(graph, where={"side": "left"})
        else:
            graph = graph.update(mentions)

        print(f"After {path}:")
        if seeds := weigh_seeds(graph, question):
            for row in nc.pagerank(graph, seeds, k=3, among=only_passages, damping=0.5, seed=1):
                start = " ".join(passages[row["node"]].split())[:60]
                print(f"  {row['score']:.4f}  {row['node']}  {start}")
        else:
            print("  no passage has a term of the question")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
