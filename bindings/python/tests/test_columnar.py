"""Parquet and Arrow files, and tables of other libraries."""

import os
import sys

import duckdb
import netcentral as nc
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

TABLES = {
    "pyarrow": pa.table,
    "reader": lambda columns: pa.table(columns).to_reader(),
    "polars": pl.DataFrame,
    "duckdb": lambda columns: duckdb.connect().from_arrow(pa.table(columns)),
}
LABELS = {"node": ["m0", "m33"], "class": ["a", "b"]}


@pytest.mark.parametrize("name", ["g.parquet", "g.feather", "g.arrows"])
def test_a_graph_reads_back(novel, tmp_path, name):
    nc.as_graph(novel).save(name)
    expected = pytest.approx(nc.pagerank(novel).to_dict())
    assert nc.pagerank(nc.open(name)).to_dict() == expected
    assert nc.pagerank(nc.parse((tmp_path / name).read_bytes())).to_dict() == expected


def test_results_are_saved_and_read(club):
    graph = nc.as_graph(club)
    found = nc.classify(graph, dict(zip(*LABELS.values(), strict=True)))
    found.save("classes.parquet")
    rows = [row | {"probability": 1 if row["probability"] == 1 else None} for row in found]
    assert pq.read_table("classes.parquet").to_pylist() == rows  # NaN is saved as null.
    assert nc.read_labels(graph, "classes.parquet").to_dict() == found.to_dict()
    with pytest.raises(nc.ArgumentError, match="does not end in .parquet"):
        found.save("classes.txt")


def test_damage_is_a_format_error_and_leaks_no_file(skewed, tmp_path):
    skewed.save("g.parquet")
    data = bytearray((tmp_path / "g.parquet").read_bytes())
    before = os.listdir("/proc/self/fd")
    with pytest.raises(nc.FormatError, match="cannot read the input as Parquet"):
        nc.parse(data[:-20])
    data[len(data) // 2] ^= 1
    with pytest.raises(nc.FormatError, match="checksum"):
        nc.parse(data)
    assert os.listdir("/proc/self/fd") == before


def test_an_interrupt_stays_one(skewed, tmp_path):
    def interrupt(*progress):
        raise KeyboardInterrupt

    skewed.save("g.parquet")
    with nc.Settings(progress=interrupt):
        with pytest.raises(KeyboardInterrupt):
            nc.open("g.parquet")
        with pytest.raises(KeyboardInterrupt):
            skewed.save("new.parquet")
    assert os.listdir(tmp_path) == ["g.parquet"]


def test_without_pyarrow_both_say_what_to_install(skewed, tmp_path, monkeypatch, command):
    skewed.save("g.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(nc.UnsupportedError, match="g.parquet.*pip install pyarrow"):
        nc.open("g.parquet")
    (tmp_path / "hiding").mkdir()
    (tmp_path / "hiding/pyarrow.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "hiding"))
    for words in (["info", "g.parquet"], ["jobs", "-o", "jobs.arrow"]):
        assert "pip install pyarrow" in command("netcentral", *words, status=1).stderr


@pytest.mark.parametrize("kind", TABLES)
def test_every_table_may_be_an_arrow_stream(club, kind):
    table, graph = TABLES[kind], nc.as_graph(club)
    known, seeds = dict(zip(*LABELS.values(), strict=True)), {"m1": 1.0, "m5": 3.0}
    weighted = {"node": list(seeds), "weight": list(seeds.values())}
    sizes = {"class": ["a", "b"], "size": [1, 3]}
    degrees = np.floor(np.random.default_rng(1).pareto(2, 3000) * 9 + 1)
    found = nc.classify(graph, known)
    for given, plain in [
        (nc.classify(graph, table(LABELS)), found),
        (
            nc.classify(graph, known, priors=table(sizes)),
            nc.classify(graph, known, priors={"a": 1, "b": 3}),
        ),
        (
            nc.Classifier(graph, table(LABELS), priors=table(sizes)).classify(),
            nc.Classifier(graph, known, priors={"a": 1, "b": 3}).classify(),
        ),
        (nc.evaluate(found, table(LABELS)), nc.evaluate(found, known)),
        (nc.pagerank(graph, table(weighted)), nc.pagerank(graph, seeds)),
        (nc.pagerank_each(graph, table(weighted)), nc.pagerank_each(graph, list(seeds))),
        (nc.vulnerability(graph, table(weighted)), nc.vulnerability(graph, list(seeds))),
        (nc.tail(table({"degree": degrees})), nc.tail(degrees)),
    ]:
        assert given.to_pandas().equals(plain.to_pandas())
