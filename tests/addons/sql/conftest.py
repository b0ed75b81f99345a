"""An empty database: SQLite, or PostgreSQL when tests/integration/run calls."""

import pytest
from remote.databases import ENGINES, SQLite
from remote.real_servers import postgresql


@pytest.fixture(scope="module")
def server():
    """Autovacuum would change the planner's figures, and so the order of rows, at any moment."""
    with postgresql("log_statement=all", "autovacuum=off") as running:
        yield running


@pytest.fixture(params=ENGINES)
def db(request, tmp_path):
    if request.param == "sqlite":
        return SQLite(tmp_path / "graph.db")
    running = request.getfixturevalue("server")
    running.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public;")
    return running
