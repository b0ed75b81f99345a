"""`estimate` on web services."""

import pytest
from remote.networks import skewed
from remote.services import MediaWiki, OpenAlex

NETWORK = skewed(3000, 24000)


def estimate(netcentral, service, budget):
    with service(NETWORK) as server:
        rows = netcentral.json("estimate", server.graph, "--budget", budget)["rows"]
    assert len(server.log) <= budget
    return {row["quantity"]: row for row in rows}


def test_a_service_that_answers_in_batches_is_asked_in_batches(netcentral):
    # Each request brings up to 100 nodes; twenty single ones would say next to nothing.
    rows = estimate(netcentral, OpenAlex, 20)
    assert rows["nodes"]["value"] == pytest.approx(len(NETWORK.nodes), rel=0.15)
    assert rows["edges"]["value"] == pytest.approx(len(NETWORK.arcs), rel=0.2)


def test_random_nodes_that_come_in_runs_do_not_shrink_the_count(netcentral):
    nodes = estimate(netcentral, MediaWiki, 200)["nodes"]
    assert nodes["low"] <= len(NETWORK.nodes) <= nodes["high"] < 5 * nodes["low"]
