"""The commands convert and info, and commands that run on what convert wrote."""

import gzip
import shutil
from xml.etree import ElementTree

import pytest

LIST = b"ann bob\nbob cy\ncy ann\ncy cy\nann bob\ndan cy\n"
GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"


@pytest.fixture
def store(netcentral, tmp_path):
    netcentral("convert", "-", "g.ncg", "--directed", stdin=LIST)
    return tmp_path / "g.ncg"


def test_info_counts_a_store(netcentral, store):
    summary = netcentral.json("info", store, "--verify")["summary"]
    expected = {"nodes": 4, "edges": 5, "self_loops": 1, "repeats": 1, "format": "ncg"}
    assert summary.items() >= {**expected, "directed": True, "weighted": False}.items()
    assert netcentral.json("info", store, "--undirected")["summary"]["directed"] is False
    assert netcentral.json("info", "-", stdin=store.read_bytes())["summary"]["edges"] == 5
    assert "--weighted" in netcentral("info", store, "--weighted", status=2).stderr


def test_damage_is_found_by_verify_and_by_a_sample(netcentral, store):
    damaged = bytearray(store.read_bytes())
    damaged[128] ^= 1
    store.write_bytes(damaged)
    netcentral("info", store)
    for command in ["info", store, "--verify"], ["top", store, "--budget", 50, "-k", 1]:
        assert "(targets) fail their checksum" in netcentral(*command, status=1).stderr


def test_standard_output(netcentral, store):
    text = netcentral("convert", store, "-").stdout
    assert text == "% asym unweighted\nann\tbob\nbob\tcy\ncy\tann\ncy\tcy\ndan\tcy\n"
    assert netcentral("convert", store, "/dev/stdout").stdout == text


@pytest.mark.needs("zlib")
def test_gzip(netcentral, store, tmp_path):
    text = netcentral("convert", store, "-").stdout
    netcentral("convert", store, "g.txt.gz")
    assert gzip.decompress((tmp_path / "g.txt.gz").read_bytes()).decode() == text


def test_a_failure_leaves_the_output_alone(netcentral, store, tmp_path):
    before = store.read_bytes()
    cut = gzip.compress(LIST * 1000)[:-20]
    netcentral("convert", "-", store, stdin=cut, status=1)
    assert "--output-format" in netcentral("convert", "missing", "g.pdf", status=2).stderr
    assert store.read_bytes() == before
    assert list(tmp_path.iterdir()) == [store]


def node_data(path):
    root = ElementTree.parse(path).getroot()
    keys = {key.get("id"): key.get("attr.name") for key in root.iter(GRAPHML + "key")}
    return {
        node.get("id"): {keys[data.get("key")]: data.text for data in node}
        for node in root.iter(GRAPHML + "node")
    }


def test_results_go_into_graphml(netcentral, store, tmp_path):
    netcentral("top", store, "-k", 1, "-o", "in.csv")
    netcentral("top", store, "-k", 1, "--degree", "out", "-o", "out.tsv")
    netcentral("convert", store, "one.graphml", "--attach", "in.csv")
    netcentral("convert", store, "two.graphml", "--attach", "in.csv", "--attach", "out.tsv")
    assert node_data(tmp_path / "one.graphml")["cy"]["degree"] == "3"
    both = node_data(tmp_path / "two.graphml")
    assert (both["cy"]["in_degree"], both["cy"]["out_degree"], both["ann"]) == ("3", "2", {})


def test_a_compressed_crawl_answers_as_its_store_does(netcentral, data, tmp_path):
    crawl = data / "cnr-2000/cnr-2000"
    for suffix in "graph", "properties":
        shutil.copyfile(f"{crawl}.{suffix}", tmp_path / f"bare.{suffix}")
    netcentral("convert", crawl, "g.ncg", "--no-transpose")
    netcentral("convert", crawl, "both.ncg")
    for command in ["top", "-k", 5], ["top", "--budget", 1000], ["walk", "--steps", 2000]:
        for compressed, store in ("bare.graph", "g.ncg"), (crawl, "both.ncg"):
            expected = netcentral.json(*command, store)["rows"]
            assert expected
            assert netcentral.json(*command, compressed)["rows"] == expected
    best = netcentral.json("top", crawl, "-k", 1, "--degree", "out")["rows"][0]
    assert (best["node"], best["degree"]) == ("217849", 2716)
