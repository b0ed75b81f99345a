"""The crawls whose journals release 1.0.0 wrote into tests/addons/http/journals-1.0.

They were made in tests/, with NETCENTRAL_BUILD naming a build of that release, by
`python3 -m remote.old_crawls`. A journal that is there is never written again.
"""

import subprocess
from pathlib import Path

from remote.networks import skewed
from remote.probe import BUILD, Probe
from remote.server import Reply
from remote.services import SERVICES, GitHub, MediaWiki, OpenAlex, Service

FOLDER = Path(__file__).parents[1] / "addons/http/journals-1.0"
NETWORK = skewed(60, 300)
HUBS = sorted(NETWORK.nodes, key=lambda node: -len(NETWORK.into[node]))[:2]
FOUR = NETWORK.nodes[:4]


def mock(name: str) -> Service:
    profile = name.partition("-")[0]
    server = next(service for service in SERVICES if service.profile == profile)(NETWORK)
    if isinstance(server, MediaWiki):
        server.redirects = set(NETWORK.nodes[::3])
    if isinstance(server, OpenAlex):
        server.expansion = frozenset(NETWORK.nodes[::3])
    if isinstance(server, GitHub):
        server.dead = set(NETWORK.nodes[9::10]) - set(HUBS)
    return server


def search(server: Service) -> list[str]:
    budget = {"github": 80, "mediawiki": 20, "openalex": 4}[server.profile]
    return ["top", server.graph, "-k", "3", "--budget", str(budget)]


def crawl(name: str, server: Service, journal: Path) -> None:
    ask = Probe(server.graph, journal=journal, connections=1)
    names = [server.name(node) for node in FOUR]
    match name:
        case "github-retired":
            ask("in-degree", names[0], "user-0", names[1])
            server.intercept = lambda request: Reply({"message": "Gone"}, 410)
            ask("in-degree", *names[2:])
        case "mediawiki-lost":
            server.intercept = lambda request: None if server.log[1:] else Reply(b"<html>", 404)
            ask("in", *names[:2])
        case "openalex-prepaid":
            spent = {"X-RateLimit-Remaining": "0", "X-RateLimit-Reset": "1000000000"}
            server.intercept = lambda request: Reply(
                server.answer(request).body, 200, spent if server.log[1:] else {}
            )
            ask("in", server.name(HUBS[0]))
        case _:
            command = [str(BUILD / "tools/netcentral"), *search(server), "--journal", str(journal)]
            subprocess.run(command, check=True)


if __name__ == "__main__":
    names = ["github-retired", "mediawiki-lost", "openalex-prepaid"]
    for name in names + [f"{profile}-top" for profile in ("github", "mediawiki", "openalex")]:
        if not (journal := FOLDER / f"{name}.journal").exists():
            with mock(name) as server:
                crawl(name, server, journal)
