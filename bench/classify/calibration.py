"""How true the probabilities, the prediction sets and the estimate of the accuracy are, without
features."""

import argparse
from dataclasses import dataclass, field

import graphs
import numpy as np
from accuracy import GENERATED
from library import Array, Classifier, Result

COVERAGE = 0.9
HEADINGS = "accuracy", "estimate", "in interval", "ECE", "sets cover", "set size"


@dataclass
class Pool:
    """The test nodes of several splits or draws."""

    right: list[bool] = field(default_factory=list)
    probabilities: list[float] = field(default_factory=list)
    covered: list[bool] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    estimates: list[float] = field(default_factory=list)
    inside: list[bool] = field(default_factory=list)

    def add(self, result: Result, truth: Array, tested: Array) -> None:
        right = result.texts("class")[tested] == truth[tested].astype(str)
        sets = result.sets("class_set", tested)
        self.right.extend(right)
        self.probabilities.extend(result.reals("probability")[tested])
        self.covered.extend(true in found for true, found in zip(truth[tested], sets, strict=True))
        self.sizes.extend(map(len, sets))
        self.estimates.append(result.real("accuracy_estimate"))
        self.inside.append(
            result.real("accuracy_low") <= right.mean() <= result.real("accuracy_high")
        )

    def calibration_error(self) -> float:
        """Over ten equal bins."""
        probabilities = np.array(self.probabilities)
        bins = np.minimum(probabilities * 10, 9).astype(int)
        return float(np.abs(np.bincount(bins, probabilities - self.right)).sum() / len(bins))

    def figures(self) -> list[float]:
        percents = [100 * float(np.mean(x)) for x in (self.right, self.estimates, self.inside)]
        covered = 100 * float(np.mean(self.covered))
        return [*percents, self.calibration_error(), covered, float(np.mean(self.sizes))]


def show(name: str, figures: list[float] | Array) -> None:
    print(f"{name:20}", *(f"{x:11.{3 if x < 1 else 1}f}" for x in figures), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--per-class", type=int, default=5)
    parser.add_argument("--graphs", choices=["six", "others"], default="six")
    flags = parser.parse_args()
    if flags.graphs == "six":
        sets = [graphs.load(name) for name in graphs.FILES]
    else:
        sets = [graphs.usps(), *(graphs.generated(name, *how) for name, how in GENERATED.items())]

    print(f"{'':20}", *(f"{heading:>11}" for heading in HEADINGS))
    table = []
    for data in sets:
        pool = Pool()
        for seed in range(flags.first_seed, flags.first_seed + flags.draws):
            given = data.draw(flags.per_class, False, seed)
            classifier = Classifier(data.graph, f"coverage={COVERAGE}").add(
                given, data.truth[given]
            )
            pool.add(
                classifier.classify(), data.truth, np.delete(np.arange(len(data.truth)), given)
            )
        table.append(pool.figures())
        show(data.name, table[-1])
    show("mean", np.mean(table, axis=0))


if __name__ == "__main__":
    main()
