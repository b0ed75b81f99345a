"""Files from and for pyarrow, pandas, Polars and DuckDB. .ci/python runs this."""

import datetime
import decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

EDGES = pd.DataFrame(
    {"source": list("abcda"), "target": ["b", "c", "d", "a name longer than a view", "c"]}
).assign(weight=[0.5, 1, 2, 3, 4])
LABELS = pd.DataFrame({"node": ["a", "d"], "class": ["x", "y"]})


def write_stream(path):
    table = pa.table(EDGES)
    with pa.ipc.new_stream(path, table.schema) as writer:
        writer.write_table(table, max_chunksize=2)


WRITERS = {
    "pandas": EDGES.to_parquet,
    "pandas with an index": EDGES.set_axis([9, 4, 7, 1, 0]).to_parquet,
    "pandas with an index of text": EDGES.set_axis(list("vwxyz")).to_parquet,
    "pandas with the ends as index": EDGES.set_index(["source", "target"]).to_parquet,
    "categories": EDGES.astype({"source": "category", "target": "category"}).to_parquet,
    "feather": EDGES.to_feather,
    "row groups": lambda path: EDGES.to_parquet(path, row_group_size=2, compression="gzip"),
    "stream": write_stream,
    "polars": pl.from_pandas(EDGES).write_parquet,
    "polars ipc": pl.from_pandas(EDGES).write_ipc,
    "polars stream": pl.from_pandas(EDGES).write_ipc_stream,
    "duckdb": lambda path: duckdb.from_df(EDGES).write_parquet(path),
}


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    EDGES.to_csv("g.csv", index=False)


def listed(netcentral, *source):
    return netcentral("convert", *source, "-").stdout


@pytest.mark.parametrize("writer", WRITERS)
def test_edges_are_those_of_the_csv(netcentral, writer):
    WRITERS[writer]("edges")
    assert listed(netcentral, "edges") == listed(netcentral, "g.csv")


def test_other_columns_may_have_any_type(netcentral):
    others = {
        "when": pa.array([datetime.datetime(2020, 1, 2)] * 5),
        "day": pa.array([datetime.date(2020, 1, 2)] * 5),
        "price": pa.array([decimal.Decimal("1.50")] * 5),
        "tags": pa.array([["a"], [], None, ["b", "c"], ["d"]]),
        "place": pa.array([{"x": 1, "y": "z"}] * 5),
        "pairs": pa.array([[("k", 1)]] * 5, pa.map_(pa.string(), pa.int8())),
        "blob": pa.array([b"\xff\0"] * 5, pa.binary(2)),
        "nothing": pa.nulls(5),
    }
    pq.write_table(pa.table(others | dict(EDGES)), "g.parquet")
    assert listed(netcentral, "g.parquet") == listed(netcentral, "g.csv")
    first = {name: values[:2] for name, values in others.items()}
    pq.write_table(pa.table(first | dict(LABELS)), "labels.parquet")
    done = netcentral("classify", "g.csv", "--labels", "labels.parquet")
    assert "\nd\ty\t" in done.stdout
    assert 'the column "tags" holds several values' in done.stderr


def test_the_index_is_no_end_and_no_weight(netcentral):
    pd.DataFrame({"x": [1, 2], "y": [2, 3]}, index=[7, 3]).to_parquet("g.parquet")
    assert listed(netcentral, "g.parquet") == "% sym unweighted\n1\t2\n2\t3\n"
    assert "weight" in netcentral("info", "g.parquet", "--weighted", status=1).stderr


@pytest.mark.parametrize(
    "frame",
    [
        LABELS,
        LABELS.set_axis([8, 3]),
        LABELS.set_index("node"),
        LABELS.set_index("node").rename_axis(None),
        LABELS.set_axis(["gene", "kind"], axis=1).set_index("gene"),
    ],
)
def test_labels_are_found_beside_and_in_the_index(netcentral, frame):
    frame.to_parquet("labels.parquet")
    LABELS.to_csv("labels.csv", index=False)
    runs = [netcentral("classify", "g.csv", "--labels", f"labels.{e}") for e in ("parquet", "csv")]
    assert runs[0].stdout == runs[1].stdout


def test_the_index_is_not_attached(netcentral):
    LABELS.set_axis([8, 3]).to_parquet("indexed.parquet")
    LABELS.to_csv("plain.csv", index=False)
    attach = ["convert", "g.csv", "-", "--output-format", "graphml", "--attach"]
    assert netcentral(*attach, "indexed.parquet").stdout == netcentral(*attach, "plain.csv").stdout


def test_seeds_degrees_and_sizes(netcentral):
    LABELS.to_csv("labels.csv", index=False)
    degrees = np.floor(np.random.default_rng(1).pareto(2, 3000) * 9 + 1).astype("int32")
    for words, columns in [
        (["pagerank", "g.csv", "--from-set"], {"node": ["a", "d"], "weight": [1.0, 3.0]}),
        (["tail", "--degrees"], {"degree": degrees}),
        (
            ["classify", "g.csv", "--labels", "labels.csv", "--priors"],
            {"class": ["x", "y"], "size": [1, 4]},
        ),
    ]:
        frame = pd.DataFrame(columns)
        frame.to_csv("in.csv", index=False)
        frame.set_axis(frame.index[::-1].to_numpy() ** 2 + 5).to_parquet("in.parquet")
        assert netcentral(*words, "in.parquet").stdout == netcentral(*words, "in.csv").stdout


@pytest.mark.parametrize("lists", [None, pa.list_, pa.large_list, lambda item: pa.list_(item, 3)])
def test_features_are_columns_or_lists(netcentral, lists):
    vectors = np.random.default_rng(1).random((40, 3))
    frame = pd.DataFrame(vectors, columns=list("pqr"), index=[f"n{i}" for i in range(40)])
    frame.to_csv("f.csv")
    table = pa.Table.from_pandas(frame)
    if lists:
        table = pa.table({"v": pa.array(list(vectors), lists(pa.float64())), "id": frame.index})
    pq.write_table(table, "f.parquet", row_group_size=7)
    graphs = [netcentral("knn", f"f.{form}", "-", "-k", 3).stdout for form in ("parquet", "csv")]
    assert graphs[0] == graphs[1]
    assert "n39" in graphs[0]


def test_features_of_nodes_are_those_of_the_csv(netcentral):
    vectors = np.random.default_rng(1).random((5, 2))
    frame = pd.DataFrame(
        {"age": [3, None, 5, 7, 1], "ok": [True] * 3 + [False] * 2, "hue": [*"rrbb", None]},
        index=list("edcba"),
    ).astype({"hue": "category"})
    frame.assign(v=list(vectors)).to_parquet("f.parquet")
    frame.assign(v0=vectors[:, 0], v1=vectors[:, 1]).to_csv("f.csv")
    LABELS.to_csv("l.csv", index=False)
    words = ("classify", "g.csv", "--labels", "l.csv", "--features")
    answer = netcentral.json(*words, "f.parquet")
    assert answer == netcentral.json(*words, "f.csv")
    assert (answer["summary"]["features"], answer["summary"]["added_nodes"]) == (6, 1)


def test_errors_name_the_file_and_the_row(netcentral):
    pq.write_table(pa.table({"v": [[1.0, 2], [2, 3], [4]]}), "f.parquet")
    assert "f.parquet, row 3" in netcentral("knn", "f.parquet", "-", "-k", 1, status=1).stderr
    EDGES.assign(weight=["1", "2", "3", "heavy", "5"]).to_parquet("g.parquet")
    assert "g.parquet, row 4" in netcentral("info", "g.parquet", status=1).stderr


def test_a_written_graph_is_plain_columns(netcentral):
    netcentral("convert", "-", "g.parquet", "--directed", "--weighted", stdin=b"5 7 0.1\n7 5 2\n")
    assert duckdb.sql("FROM 'g.parquet'").fetchall() == [(5, 7, 0.1), (7, 5, 2)]
    types = pd.read_parquet("g.parquet").dtypes.astype(str).to_dict()
    assert types == {"source": "int64", "target": "int64", "weight": "float64"}
    assert pq.read_schema("g.parquet").metadata[b"netcentral.directed"] == b"true"


@pytest.mark.parametrize(
    "words",
    [
        ["pagerank", "g.csv", "--bipartite"],
        ["pagerank", "g.csv", "--from-each", "labels.csv"],
        ["betweenness", "g.csv", "--edges"],
        ["classify", "-", "--labels", "labels.csv"],
        ["walk", "g.csv", "--steps", 20_000],
        ["info", "g.csv"],
    ],
)
def test_rows_are_those_of_the_csv(netcentral, words):
    LABELS.to_csv("labels.csv", index=False)
    for name in ("rows.csv", "rows.parquet", "rows.feather"):
        netcentral(*words, "-o", name, stdin=b"a b\nb d\nfar away\n")
    rows = pd.read_parquet("rows.parquet")
    expected = pd.read_csv("rows.csv", float_precision="round_trip", dtype=rows.dtypes.to_dict())
    pd.testing.assert_frame_equal(rows, expected, check_exact=True)
    assert pl.read_ipc("rows.feather").equals(pl.read_parquet("rows.parquet"))


def test_sets_of_classes_are_plain_columns_of_lists(netcentral):
    LABELS.to_csv("labels.csv", index=False)
    words = "classify", "g.csv", "--labels", "labels.csv", "--coverage", 0.9
    sets = [row["class_set"] for row in netcentral.json(*words)["rows"]]
    assert sets[0] == ["x"] and sorted(sets[1]) == ["x", "y"]
    for name, read in ("rows.parquet", pl.read_parquet), ("rows.feather", pl.read_ipc):
        netcentral(*words, "-o", name)
        assert read(name)["class_set"].to_list() == sets
    assert duckdb.sql("SELECT class_set FROM 'rows.parquet'").fetchall() == [(s,) for s in sets]


def test_names_come_from_a_table(netcentral):
    pq.write_table(pa.table({"title": ["Ann", "Bob"]}), "names.parquet")
    rows = netcentral.json("top", "-", "--names", "names.parquet", stdin=b"1 2\n")["rows"]
    assert [row["label"] for row in rows] == ["Ann", "Bob"]
