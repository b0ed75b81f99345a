"""Times one crawl of a slow mock server with one connection and with eight."""

import time

import harness
from remote.networks import skewed
from remote.services import SERVICES


def main() -> None:
    services = {service.profile: service for service in SERVICES}
    parser = harness.parser(__doc__)
    parser.add_argument("--budget", type=int, default=1000)
    parser.add_argument("--latency", type=float, default=0.05, help="seconds")
    parser.add_argument("--profile", choices=services, default="bluesky")
    given = parser.parse_args()

    seconds, results = [], []
    with services[given.profile](skewed(20_000, 300_000)) as server:
        server.latency = given.latency
        for connections in (1, 8):
            server.forget()
            start = time.perf_counter()
            flags = ["--connections", connections]
            results.append(harness.top(given.netcentral, server.graph, *flags, budget=given.budget))
            seconds.append(time.perf_counter() - start)
            print(
                f"{server.connections} connections: {len(server.log)} requests, {seconds[-1]:.2f} s"
            )
    if results[0] != results[1]:
        raise SystemExit("the two crawls gave different results")
    print(f"eight connections are {seconds[0] / seconds[1]:.1f} times as fast as one")


if __name__ == "__main__":
    main()
