"""Times a 1,000-request `top` on a PostgreSQL table against GROUP BY with ORDER BY.

The server is started here, with its default settings. The node of rank r has an expected in-degree
proportional to r^-xi, sources are uniform, and ids say nothing of rank.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import harness
from remote.real_servers import postgresql

T = TypeVar("T")

LOAD = """
SET work_mem = '1GB'; SET maintenance_work_mem = '1GB'; SELECT setseed(0.5);
CREATE TABLE nodes AS SELECT generate_series(0, {nodes} - 1)::bigint AS id;
CREATE TABLE edges AS SELECT DISTINCT floor(random() * {nodes})::bigint AS source,
    floor({nodes} * power(random(), 1 / (1 - {xi}::float8)))::bigint
        * 2654435761 % {nodes} AS target
    FROM generate_series(1, {edges}) ORDER BY 1, 2;
ALTER TABLE nodes ADD PRIMARY KEY (id);
CREATE INDEX ON edges (source);
CREATE INDEX ON edges (target);
VACUUM ANALYZE;
"""
SCHEMAS = {
    "an index on each end": "",
    "and a primary key": "ALTER TABLE edges ADD PRIMARY KEY (source, target)",
}
GROUP_BY = "SELECT target, count(*) FROM edges GROUP BY target ORDER BY count(*) DESC LIMIT 100"


def best_of_three(action: Callable[[], T]) -> tuple[float, T]:
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        result = action()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--edges", type=int, default=20_000_000)
    parser.add_argument("--xi", type=float, default=0.6, help="the tail index, below 1")
    given = parser.parse_args()

    with postgresql("wal_level=minimal", "max_wal_senders=0") as db:
        nodes = given.edges // 20
        db.execute(LOAD.format(nodes=nodes, edges=given.edges, xi=given.xi))
        slow, text = best_of_three(partial(db.execute, GROUP_BY))
        least = int(text.split("|")[-1])
        print(f"GROUP BY: {slow:.3f} s", flush=True)
        flags = ["--directed", "--node-table", "nodes"]
        for schema, change in SCHEMAS.items():
            db.execute(f"SET maintenance_work_mem = '1GB'; {change}")
            fast, result = best_of_three(partial(harness.top, given.netcentral, db.url, *flags))
            found = sum(row["degree"] >= least for row in result["rows"])
            print(
                f"top, {schema}: {fast:.3f} s, {slow / fast:.1f} times as fast,",
                f"{result['summary']['requests']} requests, {found} of the top 100",
                flush=True,
            )


if __name__ == "__main__":
    main()
