"""Real files in the structured formats, against counts that other programs made."""

import gzip

import pytest

# The format, whether it is directed, nodes, edges between two different nodes, and self-loops.
COUNTS = {
    "karate.gml": ("gml", False, 34, 78, 0),
    "dolphins.gml": ("gml", False, 62, 159, 0),
    "lesmis.gml": ("gml", False, 77, 254, 0),
    "polblogs.gml.gz": ("gml", True, 1490, 19022, 3),
    "as-22july06.gml.gz": ("gml", False, 22963, 48436, 0),
    "astro-ph.graph.gz": ("metis", False, 16706, 121251, 0),
    "formats/GD01_b.mtx": ("mtx", True, 18, 35, 2),
    "formats/Hamrle1.mtx": ("mtx", True, 32, 93, 5),
    "formats/LFAT5.mtx": ("mtx", False, 14, 16, 14),
    "formats/soc-dolphins.mtx": ("mtx", False, 62, 159, 0),
    "formats/ca-netscience.mtx": ("mtx", False, 379, 914, 0),
    "formats/lesmis.graph": ("metis", False, 77, 254, 0),
    "formats/hep-th.graph": ("metis", False, 8361, 15751, 0),
    "formats/Football.net": ("pajek", True, 35, 118, 0),
    "formats/ERDOS971.NET": ("pajek", False, 472, 1314, 0),
    "formats/divorce.net": ("pajek", False, 59, 225, 0),
    "formats/celegansneural.gml": ("gml", True, 297, 2345, 0),
    "formats/quakers-network.graphml": ("graphml", False, 96, 162, 0),
    "formats/LesMiserables.gexf": ("gexf", True, 77, 254, 0),
    "formats/rome99.gr": ("dimacs", True, 3353, 4444, 0),
    "formats/huck.col": ("dimacs", False, 74, 301, 0),
    "formats/cora-adj.npz": ("npz", False, 2708, 5278, 2708),
}
TEXTS = [name for name in COUNTS if not name.endswith(".npz")]


def counts(netcentral, path, **settings):
    info = netcentral.json("info", path, **settings)["summary"]
    loops = info["self_loops"]
    return info["format"], info["directed"], info["nodes"], info["edges"] - loops, loops


def content(path):
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


@pytest.mark.parametrize("name", COUNTS)
def test_counts_with_and_without_a_file_name(netcentral, data, name):
    assert counts(netcentral, data / name) == COUNTS[name]
    assert counts(netcentral, "-", stdin=(data / name).read_bytes()) == COUNTS[name]


@pytest.mark.parametrize("name", TEXTS)
def test_saved_as_utf16_with_bare_cr(netcentral, data, name):
    lines = content(data / name).decode("utf-8-sig").splitlines()
    saved = "".join(line + " \r" for line in lines).encode("utf-16")
    assert counts(netcentral, "-", stdin=saved) == COUNTS[name]


# A Pajek list of edges has neither a count nor an end.
@pytest.mark.parametrize("name", [n for n in COUNTS if "Football" not in n and "ERDOS" not in n])
def test_a_cut_off_file_is_refused(netcentral, data, name):
    whole = content(data / name)
    for share in (0.6, 0.97):
        netcentral("info", "-", stdin=whole[: int(share * len(whole))], status=1)


@pytest.mark.parametrize(
    ("name", "direction", "key", "top"),
    [
        ("polblogs.gml.gz", "in", "label", {"dailykos.com": 337, "instapundit.com": 276}),
        ("polblogs.gml.gz", "out", "label", {"blogsforbush.com": 256}),
        ("astro-ph.graph.gz", "in", "node", {"5503": 360, "913": 353, "1232": 329, "5508": 299}),
        ("as-22july06.gml.gz", "in", "label", {"701": 2390, "7018": 2016, "1239": 1713}),
    ],
)
def test_top_degrees(netcentral, data, name, direction, key, top):
    rows = netcentral.json("top", data / name, "-k", len(top), "--degree", direction)["rows"]
    assert {row[key]: row["degree"] for row in rows} == top
