"""Mean accuracy of `auto`, of fixed settings and of the peers' defaults, on the same draws."""

import argparse
from collections.abc import Callable
from functools import partial

import graphs
import numpy as np
from graphs import Labelled
from library import Array, Classifier

Method = Callable[[Labelled, Array], Array]

# Labels per class, and whether they are drawn in proportion to class size.
REGIMES = {"1": (1, False), "5": (5, False), "20": (20, False), "by size": (10, True)}

FIXED = [
    *(f"sigma=0 alpha={alpha}" for alpha in (0.5, 0.9, 0.99, 0.997)),
    "sigma=0.5 alpha=0.9",
    "sigma=1 alpha=0.99",
    "method=poisson",
]

GENERATED = {
    "blocks": ("sbm", "nodes=3000 edges=15000 classes=5 xi=0.5 mixing=0.3"),
    "uneven": ("sbm", "class_sizes=1500,700,400,200,100 edges=9000 xi=0.5 mixing=0.25"),
    "many": ("sbm", "nodes=3000 edges=18000 classes=30 xi=0.5 mixing=0.4"),
    "clustered": ("cpa", ""),
}


def ours(settings: str, data: Labelled, given: Array, priors: bool = False) -> Array:
    classifier = Classifier(data.graph, settings + " tolerance=1e-6").add(given, data.truth[given])
    if priors:
        classifier.set_priors(data.sizes)
    return classifier.classes()


def peer_methods(with_priors: bool) -> dict[str, Method]:
    import peers

    def run(peer: peers.Peer, data: Labelled, given: Array) -> Array:
        return peer(data.matrix, given, data.truth[given])

    def mbo(data: Labelled, given: Array) -> Array:
        return peers.poisson_mbo(data.matrix, given, data.truth[given], data.sizes)

    methods: dict[str, Method] = {name: partial(run, peer) for name, peer in peers.PEERS.items()}
    return methods | ({"GraphLearning MBO, true priors": mbo} if with_priors else {})


def mean_accuracy(method: Method, data: Labelled, regime: str, seeds: range) -> float:
    draws = (data.draw(*REGIMES[regime], seed) for seed in seeds)
    return float(np.mean([data.accuracy(method(data, given), given) for given in draws]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--graphs", choices=["six", "usps", "generated"], default="six")
    parser.add_argument("--only", choices=["auto", "ours", "peers"])
    parser.add_argument("--regimes", nargs="+", choices=list(REGIMES), default=list(REGIMES))
    parser.add_argument("--priors", action="store_true", help="also run with the true class sizes")
    flags = parser.parse_args()

    methods: dict[str, Method] = {}
    if flags.only != "peers":
        methods["auto"] = partial(ours, "")
        if flags.priors:
            methods["auto, true priors"] = partial(ours, "", priors=True)
    if flags.only in (None, "ours"):
        methods |= {settings: partial(ours, settings) for settings in FIXED}
    if flags.only in (None, "peers"):
        methods |= peer_methods(flags.priors)

    if flags.graphs == "six":
        sets = [graphs.load(name) for name in graphs.FILES]
    elif flags.graphs == "usps":
        sets = [graphs.usps()]
    else:
        sets = [graphs.generated(name, *recipe) for name, recipe in GENERATED.items()]

    seeds = range(flags.first_seed, flags.first_seed + flags.draws)
    print(f"{'':31}", *(f"{name:>9}" for name in [*flags.regimes, *(data.name for data in sets)]))
    for name, method in methods.items():
        table = np.array(
            [[mean_accuracy(method, data, r, seeds) for data in sets] for r in flags.regimes]
        )
        print(f"{name:31}", *(f"{x:9.1f}" for x in [*table.mean(1), *table.mean(0)]), flush=True)


if __name__ == "__main__":
    main()
