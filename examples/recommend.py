"""Recommends ten items to each user of a log, after a test on ratings that were held out.

usage: python examples/recommend.py RATINGS.csv OUT.csv

The first three columns of the log are user, item and rating, under a header.
"""

import sys

import netcentral as nc
import pandas as pd

LIKED = 4


def recommend(log: pd.DataFrame, degree_power: float) -> nc.Result:
    graph = nc.from_edges(log["user"], log["item"], bipartite=True)
    return nc.pagerank_batch(
        graph,
        {user: [f"left:{user}"] for user in log["user"].unique().tolist()},
        k=10,
        where={"side": "right"},
        exclude_neighbors=True,
        degree_power=degree_power,
        seed=1,
    )


def hit_rate(log: pd.DataFrame, degree_power: float) -> float:
    """The share of users whose list has the one liked item that was hidden from it."""
    held = log[log["rating"] >= LIKED].groupby("user").sample(random_state=1)
    lists = recommend(log.drop(held.index), degree_power)
    listed = set(zip(lists["query"].tolist(), lists.node.tolist(), strict=True))
    return sum(pair in listed for pair in zip(held["user"], held["item"], strict=True)) / len(held)


def main(ratings: str, out: str) -> None:
    log = pd.read_csv(ratings, usecols=[0, 1, 2], names=["user", "item", "rating"], header=0)
    log = log.drop_duplicates(["user", "item"], keep="last")
    rates = {power: hit_rate(log, power) for power in (0, 0.25, 0.5, 0.75)}
    for power, rate in rates.items():
        print(f"degree_power {power:.2f}: hit rate {rate:.3f}")
    lists = recommend(log, max(rates, key=rates.__getitem__))
    lists.to_pandas()[["query", "node", "score"]].to_csv(out, index=False)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2])
