"""Measures what remoteness costs in recall, on wiki-Vote with k = 100 and 1,000 requests.

local    the file, with the service's page size and look-up batch as its cost model
remote   through the mock server or the database
faulty   with 20% of replies throttled, failed, cut off, dropped or malformed
clean    without faults, and a budget of as many requests as the faulty run had good replies
stepped  a budget of 500 and then one of 1,000, on one journal
"""

import sqlite3
import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

import harness
from remote.networks import Network, read_snap
from remote.real_servers import postgresql
from remote.services import SERVICES, Service


@dataclass
class Trial:
    program: str
    network: Network
    file: Path
    seeds: range

    def recall(
        self, graph: object, *flags: object, node: Callable[[str], int] = int, budget: int = 1000
    ) -> float:
        rows = harness.top(self.program, graph, *flags, budget=budget)["rows"]
        return 100 * self.network.recall([node(row["node"]) for row in rows], 100)

    def mean(self, graph: object, *flags: object) -> float:
        return fmean(self.recall(graph, "--directed", "--seed", s, *flags) for s in self.seeds)

    def crawl(self, server: Service, budget: int, *flags: object) -> float:
        recall = self.recall(
            server.graph, "--backoff", "0.001", *flags, node=server.ranked, budget=budget
        )
        if len(server.log) > budget:
            raise SystemExit(f"{server.profile} saw {len(server.log)} requests of {budget}")
        return recall

    def crawls(self, server: Service, seed: int) -> tuple[float, ...]:
        def fresh(budget: int, fault_rate: float, *flags: object) -> float:
            server.forget()
            server.fault_rate, server.luck = fault_rate, seed
            return self.crawl(server, budget, "--seed", seed, *flags)

        remote, faulty = fresh(1000, 0), fresh(1000, 0.2)
        clean = fresh(sum(not request.fault for request in server.log), 0)
        with tempfile.TemporaryDirectory() as folder:
            journal = ["--journal", f"{folder}/journal"]
            fresh(500, 0, *journal)
            return remote, faulty, clean, self.crawl(server, 1000, *journal)


def show(name: str, *recalls: float) -> None:
    print(f"{name:14}", *(f"{recall:7.1f}" for recall in recalls), flush=True)


def measure_databases(trial: Trial) -> None:
    values = ",".join(map(str, trial.network.arcs))
    script = f"""CREATE TABLE edges (source bigint, target bigint);
                 INSERT INTO edges VALUES {values};
                 CREATE INDEX forth ON edges (source); CREATE INDEX back ON edges (target);"""
    local = trial.mean(trial.file)
    with tempfile.TemporaryDirectory() as folder:
        with closing(sqlite3.connect(f"{folder}/graph.db")) as connection:
            connection.executescript(script)
        show("SQLite", local, trial.mean(f"sqlite+{folder}/graph.db"))
    with postgresql("log_statement=all") as db:
        db.execute(script)
        show("PostgreSQL", local, trial.mean(db.url))
        print(f"PostgreSQL logged {db.statements() / len(trial.seeds):.0f} statements a run")


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("file", type=Path, help="wiki-Vote.txt.gz from SNAP")
    parser.add_argument("--seeds", type=int, default=10)
    kinds = [*(service.profile for service in SERVICES), "databases"]
    parser.add_argument("--only", nargs="+", choices=kinds, default=kinds)
    given = parser.parse_args()
    trial = Trial(given.netcentral, read_snap(given.file), given.file, range(1, given.seeds + 1))

    print(f"{'':14}", *(f"{name:>7}" for name in ("local", "remote", "faulty", "clean", "stepped")))
    for service in (service for service in SERVICES if service.profile in given.only):
        costs = ["--page-size", service.page_size]
        costs += ["--degrees-per-request", service.degrees_per_request]
        with service(trial.network) as server:
            runs = [trial.crawls(server, seed) for seed in trial.seeds]
        show(service.profile, trial.mean(trial.file, *costs), *map(fmean, zip(*runs, strict=True)))
    if "databases" in given.only:
        measure_databases(trial)


if __name__ == "__main__":
    main()
