"""Accuracy from labelling what `suggest` asks for, in rounds, against as many random nodes."""

import argparse

import graphs
import numpy as np
from graphs import Labelled
from library import Classifier

ROUNDS = 3


def suggested(data: Labelled, strategy: str, seed: int) -> float:
    classifier = Classifier(data.graph, f"seed={seed} tolerance=1e-6")
    given = np.empty(0, int)
    for _ in range(ROUNDS):
        nodes = classifier.suggest(len(data.sizes), f"strategy={strategy}")
        classifier.add(nodes, data.truth[nodes])
        given = np.append(given, nodes)
    return data.accuracy(classifier.classes(), given)


def at_random(data: Labelled, seed: int) -> float:
    count = ROUNDS * len(data.sizes)
    given = np.random.default_rng(seed).choice(len(data.truth), count, replace=False)
    classifier = Classifier(data.graph, "tolerance=1e-6").add(given, data.truth[given])
    return data.accuracy(classifier.classes(), given)


def show(name: str, table: list[list[float]]) -> None:
    """`table` has a row per run and a column per graph."""
    means = np.mean(table, axis=1)
    error = means.std(ddof=1) / np.sqrt(len(means)) if len(means) > 1 else 0
    cells = (f"{x:9.1f}" for x in np.mean(table, axis=0))
    print(f"{name:9}", *cells, f"{means.mean():9.1f} +- {error:.1f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10, help="random nodes get five times as many")
    parser.add_argument("--first-seed", type=int, default=1)
    runs, first = (flags := parser.parse_args()).runs, flags.first_seed

    sets = [graphs.load(name) for name in graphs.FILES]
    print(f"{'':9}", *(f"{name:>9}" for name in [*graphs.FILES, "mean"]))
    show("cover", [[suggested(d, "cover", first + run) for d in sets] for run in range(runs)])
    for strategy in ("degree", "pagerank"):
        show(strategy, [[suggested(d, strategy, first) for d in sets]])
    show("random", [[at_random(d, first + run) for d in sets] for run in range(5 * runs)])


if __name__ == "__main__":
    main()
