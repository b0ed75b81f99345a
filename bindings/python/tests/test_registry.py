"""`run` against the jobs' own functions, and results as Arrow tables."""

import gc
import pickle
import threading

import netcentral as nc
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

SEEDS = {"Cosette": 3, "Javert": 1}


def test_rows_may_come_in_any_form(novel, tmp_path):
    wanted = nc.pagerank(novel, SEEDS).to_dict()
    frame = pd.DataFrame({"node": list(SEEDS), "weight": list(SEEDS.values())})
    frame.to_csv("seeds.csv", index=False)
    for seeds in SEEDS, frame, pa.table(frame), "seeds.csv", tmp_path / "seeds.csv":
        assert nc.run("pagerank", novel, from_set=seeds).to_dict() == wanted
    assert nc.run("pagerank", novel, from_="Javert", k=1).node[0] == "Javert"


def test_empty_lists_of_starts_and_of_queries(novel):
    assert nc.top_degree(novel, 1, start=[]).node[0] == "Valjean"
    assert len(nc.pagerank_each(novel, [])) == 0


def test_classes_keep_their_type_and_the_truth_is_scored(club):
    labels, truth = {"m0": 1, "m33": 2}, {"m1": 1, "m32": 2, "m30": 1}
    found = nc.run("classify", club, labels=labels, truth=truth, priors={1: 1, 2: 1})
    assert found.to_dict() == nc.classify(club, labels, priors="equal").to_dict()
    assert found.accuracy == pytest.approx(2 / 3) and found["class"].dtype == np.int64


def test_a_result_means_what_its_table_does(novel):
    best = nc.pagerank(novel, k=5)
    weighted = nc.pagerank(novel, best.to_dict()).score
    for seeds in best, pa.table(best), best.to_pandas().set_index("node"):
        assert nc.run("pagerank", novel, from_set=seeds).score == pytest.approx(weighted)


def test_the_given_labels_are_left_out_of_a_score(club, tmp_path):
    table = pa.table({"node": ["m0", "m33"], "class": [1, 2]})
    (tmp_path / "known.txt").write_text("m0 1\nm33 2\n")
    assert nc.run("classify", club, labels=table).to_dict()["m1"] == 1
    for labels in table, "known.txt":
        found = nc.run("classify", club, labels=labels)
        assert nc.evaluate(found, {"m0": 1, "m33": 2, "m1": 1, "m32": 1}).accuracy == 0.5


@pytest.mark.parametrize("form", ["file", "frame", "mapping"])
def test_a_score_leaves_out_the_labels_as_the_run_read_them(club, tmp_path, form):
    frame = pd.DataFrame({"node": ["m0", "m33"], "class": [1, 2]})
    mapping = {"m0": 1, "m33": 2}
    (tmp_path / "file").write_text("m0 1\nm33 2\n")
    found = nc.run("classify", club, labels={"frame": frame, "mapping": mapping}.get(form, form))
    frame.loc[2], mapping["m32"] = ("m32", 1), 1
    (tmp_path / "file").write_text("m0 1\nm33 2\nm32 1\n")
    assert nc.evaluate(found, {"m0": 1, "m33": 2, "m1": 1, "m32": 1}).accuracy == 0.5


def test_files_of_labels_take_options_and_are_not_overwritten(club, tmp_path):
    (tmp_path / "known.csv").write_text("side,who\n1,m0\n2,m33\n?,m32\n")
    (tmp_path / "truth.csv").write_text("side,who\n1,m0\n1,m1\n1,m32\n2,stranger\n")
    reading = {"node_column": "who", "class_column": "side", "missing_class": "?"}
    for labels in "known.csv", {"m0": "1", "m33": "2", "m32": "?"}:
        with pytest.warns(nc.Notice, match="not in the graph"):
            found = nc.run("classify", club, labels=labels, truth="truth.csv", **reading)
        assert found.accuracy == nc.evaluate(found, {"m0": 1, "m1": 1, "m32": 1}).accuracy == 0.5
    with pytest.raises(nc.ArgumentError, match="would overwrite"):
        nc.run("classify", club, labels="known.csv", blocks="known.csv", **reading)


def test_a_pilot_brings_its_summary(skewed):
    pilot = nc.top_degree(skewed, 50, budget=400)
    with pytest.warns(nc.Notice, match="run `top"):
        planned = nc.run("plan", pilot=pilot, k=50)
    assert list(planned.budget) == list(nc.plan(pilot, 50).budget)


def test_a_log_is_read_as_bipartite(tmp_path):
    (tmp_path / "log.txt").write_text("a x\nb x\nb y\n")
    assert nc.run("project", graph="log.txt", out="users.txt").edges == 1


def test_a_generated_function_can_go_to_another_process():
    assert pickle.loads(pickle.dumps(nc.betweenness)) is nc.betweenness


def test_no_two_names_become_one():
    large = [2**63 + 1, 2**63 + 2, -1]
    table = pa.table(nc.Result({"node": np.array(large, object)}))
    assert table["node"].to_pylist() == list(map(str, large))
    with pytest.raises(nc.DataError, match="same text"):
        pa.table(nc.Result({"node": [1, "1"]}))


def test_jobs_without_a_graph_and_with_files(skewed):
    degrees = nc.top_degree(skewed, None).degree
    assert (
        nc.run("tail", degrees=degrees, resamples=20).xi[0] == nc.tail(degrees, resamples=20).xi[0]
    )
    assert nc.run("generate", model="ws", out="ring.txt", nodes=30).nodes == 30
    earlier = nc.top_degree("ring.txt", 3)
    assert nc.run("top", "ring.txt", k=4, since=earlier).entered == 1


@pytest.mark.parametrize(
    ("job", "arguments", "error", "words"),
    [
        ("pagernak", {}, KeyError, "no job"),
        ("pagerank", {"dampng": 1}, ValueError, "no option `dampng`"),
        ("pagerank", {"from_": []}, ValueError, "empty"),
        ("pagerank", {"from_set": pa.table({"node": ["nobody"]})}, KeyError, "nobody"),
        ("vulnerability", {}, ValueError, "needs `ranking`"),
        ("project", {"out": 5}, TypeError, "str"),
    ],
)
def test_bad_runs(novel, job, arguments, error, words):
    with pytest.raises(error, match=words):
        nc.run(job, novel, **arguments)


def test_a_result_is_an_arrow_table(novel):
    ranks = nc.pagerank(novel)
    for rows in ranks, ranks[::3], ranks[:0]:
        table = pa.table(rows)
        table.validate(full=True)
        assert table.to_pylist() == list(rows)
    assert pa.table(ranks)["score"].chunk(0).buffers()[1].address == ranks.score.ctypes.data


def test_each_kind_of_column():
    columns = {
        "node": [(0, 1), "é", 2],
        "class": np.array([1, None, -3], object),
        "flag": [True, False, True],
        "real": [0.5, None, 2],
        "text": ["a", None, ""],
    }
    table = pa.table(nc.Result(columns))
    assert table.to_pydict() == {**columns, "node": ["(0, 1)", "é", "2"], "class": [1, None, -3]}
    assert table.schema.types == [
        pa.large_utf8(),
        pa.int64(),
        pa.bool_(),
        pa.float64(),
        pa.large_utf8(),
    ]


def test_a_table_outlives_its_result_and_ends_on_any_thread(skewed):
    tables = [pa.table(nc.pagerank(skewed))]
    nc.pagerank(skewed).__arrow_c_stream__()  # never read
    gc.collect()
    assert tables[0]["score"].to_numpy().sum() == pytest.approx(1)
    thread = threading.Thread(target=tables.clear)
    thread.start()
    thread.join()


def test_attributes_are_typed():
    text = """graph [ node [ id 1 age -3 code "007" ] node [ id 2 code "8" ]
              edge [ source 1 target 2 since 1999 ] ]"""
    graph = nc.parse(text, edge_attributes=True)
    assert list(graph.node_attributes()) == [
        {"node": 1, "age": -3, "code": "007"},
        {"node": 2, "age": None, "code": "8"},
    ]
    assert list(graph.edge_attributes()) == [{"source": 1, "target": 2, "since": 1999}]
