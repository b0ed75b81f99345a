"""What the add-on holds counts towards the memory limit."""

import pytest
from remote.networks import Network
from remote.server import Reply
from remote.services import GitHub

CHAIN = Network((node, node + 1) for node in range(1, 400))


def follow_the_chain(netcentral, server, memory, *flags, status=0):
    search = ["top", server.graph, "--no-random", "--from", server.name(1), "--budget", 300]
    return netcentral(*search, "--memory", memory, *flags, status=status)


class WordyGitHub(GitHub):
    """Each user brings a label of 50 kB."""

    def user(self, node):
        return super().user(node) | {"name": "x" * 50_000}


@pytest.mark.parametrize("flags", [[], ["--journal", "j"]])
def test_labels_and_kept_replies_are_counted(netcentral, flags):
    with WordyGitHub(CHAIN) as server:
        error = follow_the_chain(netcentral, server, "2M", *flags, status=1).stderr
        assert "the memory limit of 2.0 MiB" in error
        follow_the_chain(netcentral, server, "200M", *flags)


@pytest.mark.parametrize(
    "padding", ["x" * 8_000_000, [{}] * 100_000], ids=["a long text", "many small values"]
)
def test_a_reply_is_counted_as_it_arrives_and_as_it_is_parsed(netcentral, padding):
    """The small values take 0.4 MB in the reply, and over 20 MB once parsed."""
    with GitHub(CHAIN) as server:
        padded = Reply([server.user(2) | {"padding": padding}])
        server.intercept = lambda request: padded if "user-1/" in request.path else None
        error = follow_the_chain(netcentral, server, "4M", status=1).stderr
        assert "the memory limit of 4.0 MiB" in error
        follow_the_chain(netcentral, server, "200M")


def test_a_small_crawl_needs_little(netcentral):
    with GitHub(CHAIN) as server:
        follow_the_chain(netcentral, server, "2M")
