"""A graph that child processes inherit. fork_probe.c asks the questions."""

import subprocess

import pytest
from remote.networks import skewed
from remote.probe import BUILD
from remote.server import self_signed
from remote.services import GitHub

NETWORK = skewed(100, 1500)


def run(server, **options):
    """Each answer by who got it and about which node."""
    settings = [f"{key}={value}" for key, value in (options | {"timeout": 10}).items()]
    command = [BUILD / "tests/addons/http/fork_probe", server.url, *settings]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stderr
    lines = (line.partition(":") for line in done.stdout.splitlines())
    return {(who.split()[0], int(who.split()[1])): text.strip() for who, _, text in lines}


def true_list(node):
    return " ".join(f"user-{neighbor}" for neighbor in NETWORK.out[node])


@pytest.mark.parametrize("secure", [False, True], ids=["http", "https"])
def test_each_process_has_its_own_connection(tmp_path, secure):
    tls, certificate = self_signed(tmp_path)
    with GitHub(NETWORK, tls=tls if secure else None) as server:
        answers = run(server, ca_file=certificate)
    del answers["second", 0]
    assert len(answers) == 3 + 1 + 60
    assert answers == {(who, node): true_list(node) for who, node in answers}
    # The parent's outlasts its children. Three of them connect, and so does the reopened graph.
    assert server.connections == 1 + 3 + 1
    assert server.repeats() == 1


@pytest.mark.parametrize("option", ["journal", "max_requests"])
def test_a_child_replays_but_shares_no_journal_and_no_cap(tmp_path, option):
    with GitHub(NETWORK) as server:
        answers = run(server, **{option: tmp_path / "j" if option == "journal" else 1000})
    assert ("in use" in answers.pop(("second", 0))) == (option == "journal")
    for (who, node), text in answers.items():
        if who == "child" and node > 1:
            assert "a forked process cannot" in text
            assert option in text
        else:
            assert text == true_list(node)
    assert len(server.log) == (2 if option == "journal" else 3)
