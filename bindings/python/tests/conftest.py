"""These tests run against the installed package. .ci/python installs it and runs them."""

import subprocess
import sys
from pathlib import Path

import matplotlib
import netcentral as nc
import networkx as nx
import pytest

ROOT = Path(__file__).resolve().parents[3]
sys.path.append(str(ROOT / "tests"))  # for the mock servers
matplotlib.use("agg")


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::netcentral.Notice")
    # Most tests give few labels, or noisy ones. test_features.py tests these two notices.
    for start in "too few labels to calibrate", "the other labels contradict":
        config.addinivalue_line("filterwarnings", f"ignore:{start}:netcentral.Notice")
    config.addinivalue_line("filterwarnings", "error::pytest.PytestUnraisableExceptionWarning")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def novel():
    """Les Miserables: weighted, with names."""
    return nx.les_miserables_graph()


@pytest.fixture
def club():
    """Zachary's karate club, without weights, with names that are not its ids."""
    graph = nx.Graph()
    original = nx.karate_club_graph()
    graph.add_nodes_from((f"m{v}", data) for v, data in original.nodes(data=True))
    graph.add_edges_from((f"m{u}", f"m{v}") for u, v in original.edges)
    return graph


@pytest.fixture(scope="session")
def skewed():
    return nc.generate("pa", 20_000, mean_degree=8, shuffle=True)


@pytest.fixture
def command():
    def run(*words, status=0, **settings):
        done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **settings)
        assert done.returncode == status, done.stderr
        return done

    return run
