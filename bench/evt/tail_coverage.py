"""The errors, intervals and verdicts of `netcentral tail` on laws whose index is known."""

import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from common import Tool, parser

LAWS: dict[str, tuple[float, Callable[[np.random.Generator, int], Any]]] = {
    "Pareto": (0.5, lambda random, n: random.pareto(2, n) + 1),
    "shifted Pareto": (0.5, lambda random, n: random.pareto(2, n)),
    "Pareto, rounded down": (0.4, lambda random, n: np.floor(2 * random.pareto(2.5, n) + 2)),
    "Zipf": (2 / 3, lambda random, n: random.zipf(2.5, n)),
    "Poisson of Pareto": (0.7, lambda random, n: random.poisson(3 * random.pareto(1 / 0.7, n) + 3)),
    "Cauchy": (1, lambda random, n: abs(random.standard_cauchy(n))),
    "geometric": (0, lambda random, n: random.geometric(0.1, n)),
    "Poisson": (0, lambda random, n: random.poisson(10, n)),
    "log-normal": (0, lambda random, n: random.lognormal(1, 1, n)),
}


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--size", type=int, default=20000)
    options.add_argument("--seeds", type=int, default=50)
    arguments = options.parse_args()
    tool = Tool(arguments)
    print("law, xi; of the summary's xi: median error, median width, percent covered; verdicts")
    for name, (xi, draw) in LAWS.items():
        runs = []
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "values.txt"
            for seed in range(arguments.seeds):
                values = draw(np.random.default_rng(seed), arguments.size)
                path.write_text("\n".join(map(str, values.tolist())))
                runs.append(tool.json("tail", "--degrees", path)["summary"])
        error = np.median([abs(run["xi"] - xi) for run in runs])
        width = np.median([run["xi_high"] - run["xi_low"] for run in runs])
        covered = np.mean([run["xi_low"] <= xi <= run["xi_high"] for run in runs])
        verdicts = dict(Counter(run["verdict"] for run in runs).most_common())
        print(f"{name:21} {xi:.2f}  {error:.3f}  {width:.2f}  {100 * covered:3.0f}  {verdicts}")


if __name__ == "__main__":
    main()
