"""A graph in a database, opened before a pool of processes forks."""

import contextlib
import multiprocessing

import netcentral as nc
import pytest
from remote.databases import INDEXES, SQLite, edges
from remote.networks import skewed
from remote.real_servers import postgresql

NETWORK = skewed(300, 3000)
SHARED = {}


@pytest.fixture(params=["rollback journal", "write-ahead log", "postgresql"])
def url(request, tmp_path):
    script = edges(NETWORK.arcs) + INDEXES
    if request.param == "postgresql":
        with postgresql() as server:
            server.execute(script)
            yield server.url
    else:
        file = SQLite(tmp_path / "graph.db")
        file.execute("PRAGMA journal_mode = WAL;" * (request.param == "write-ahead log") + script)
        yield file.url


@contextlib.contextmanager
def workers(count):
    """They end by themselves, since the server's SIGTERM handler can lose a pool's signal."""
    with multiprocessing.get_context("fork").Pool(count) as pool:
        yield pool
        pool.close()
        pool.join()


def ask(node):
    return nc.pagerank(SHARED["graph"], node, k=5, budget=20).to_dict()


def ask_and_free(node):
    answer = ask(node)
    SHARED.clear()
    return answer


@pytest.mark.filterwarnings("ignore::netcentral.Notice")
def test_workers_answer_as_their_parent_does(url):
    SHARED["graph"] = nc.open(url, directed=True)
    nodes = NETWORK.nodes[:60]
    expected = list(map(ask, nodes))
    with workers(4) as pool:
        assert pool.map_async(ask, nodes, chunksize=1).get(120) == expected
    with workers(1) as pool:
        assert pool.apply_async(ask_and_free, nodes[:1]).get(120) == expected[0]
    assert ask_and_free(nodes[1]) == expected[1]
