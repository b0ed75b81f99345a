"""Where the rows go, and in what form."""

import csv
import json
import os
import resource
import signal
import subprocess

import pytest

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "'=quoted", "-inf"]
PLAIN = ["-5", "+1.5", "a,b", "a;b", 'say "hi"', '"', "tab\there", "two\nlines", "Zoë 東京", "a\\b"]


@pytest.fixture(autouse=True)
def graph(tmp_path):
    with (tmp_path / "g.csv").open("w", newline="", encoding="utf-8") as file:
        guarded = ["'" + formula for formula in FORMULAS]  # the reader takes one apostrophe away
        rows = [("source", "target"), *(("hub", name) for name in guarded + PLAIN)]
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)


def names(text, delimiter):
    return {row["node"] for row in csv.DictReader(text.splitlines(True), delimiter=delimiter)}


@pytest.mark.parametrize(("name", "delimiter"), [("o.csv", ","), ("o.tsv", "\t"), ("O.CSV", ",")])
def test_formulas_stay_text_in_a_spreadsheet(netcentral, tmp_path, name, delimiter):
    assert not netcentral("top", "g.csv", "-k", 99, "-o", name).stdout
    written = names((tmp_path / name).read_text("utf-8"), delimiter)
    assert written == {"hub", *PLAIN, *("'" + formula for formula in FORMULAS)}


def test_a_pipe_and_json_get_names_as_they_were_written(netcentral, tmp_path):
    everyone = {"hub", *PLAIN, *FORMULAS}
    assert names(netcentral("top", "g.csv", "-k", 99).stdout, "\t") == everyone
    netcentral("top", "g.csv", "-k", 99, "-o", "o.json")
    answer = json.loads((tmp_path / "o.json").read_bytes())
    assert answer == netcentral.json("top", "g.csv", "-k", 99)
    assert {row["node"] for row in answer["rows"]} == everyone


def test_a_set_of_classes_is_a_list_in_json_and_its_text_elsewhere(netcentral, tmp_path):
    """Two labels are too few to calibrate, so every other node gets both classes."""
    classes = ["a,b", 'Zoë "Z" \\']
    with (tmp_path / "labels.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("node", "class"), ("-5", classes[0]), ("a;b", classes[1])])
    words = "classify", "g.csv", "--labels", "labels.csv", "--coverage", 0.9
    sets = {row["node"]: row["class_set"] for row in netcentral.json(*words)["rows"]}
    assert (sets["-5"], sets["a;b"]) == (classes[:1], classes[1:])
    assert sorted(sets["hub"]) == sorted(classes)
    for name, delimiter in ("o.csv", ","), ("o.tsv", "\t"):
        netcentral(*words, "-o", name)
        lines = (tmp_path / name).read_text("utf-8").splitlines(True)
        rows = csv.DictReader(lines, delimiter=delimiter)
        assert [json.loads(row["class_set"]) for row in rows] == list(sets.values())


def test_json_beside_a_file_is_the_summary(netcentral, tmp_path):
    answer = netcentral.json("top", "g.csv", "-k", 1, "-o", "o.csv", "--seed", 7)
    assert (answer["rows"], answer["summary"]["seed"]) == ([], 7)
    assert (tmp_path / "o.csv").read_text() == "node,degree\nhub,16\n"


def test_reals_lose_no_digit(netcentral):
    scores = [row["score"] for row in netcentral.json("pagerank", "g.csv")["rows"]]
    assert sum(scores) == pytest.approx(1, abs=1e-12)


def test_the_summary_goes_to_standard_error_unless_quiet(netcentral):
    assert "seed: 1" in netcentral("top", "g.csv").stderr
    assert not netcentral("top", "g.csv", "--quiet").stderr


def test_a_summary_without_rows_is_the_table(netcentral, tmp_path):
    assert "nodes: 17\n" in netcentral("info", "g.csv").stdout
    netcentral("info", "g.csv", "-o", "o.csv")
    [row] = csv.DictReader((tmp_path / "o.csv").read_text().splitlines())
    assert (row["nodes"], row["directed"]) == ("17", "false")


def test_a_failure_leaves_the_old_file_whole(netcentral, tmp_path):
    (tmp_path / "o.csv").write_text("old")
    netcentral("top", "absent.txt", "-o", "o.csv", status=1)
    cut_short = subprocess.run(
        [netcentral.path, "walk", "g.csv", "--steps", "100000", "-o", "o.csv"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
        capture_output=True,
        cwd=tmp_path,
    )
    assert cut_short.returncode == 1
    assert b"o.csv: File too large" in cut_short.stderr
    assert (tmp_path / "o.csv").read_text() == "old"
    assert sorted(os.listdir(tmp_path)) == ["g.csv", "o.csv"]


def test_a_bad_path_fails_before_the_work(netcentral):
    assert "nowhere/o.csv" in netcentral("top", "absent", "-o", "nowhere/o.csv", status=1).stderr


@pytest.mark.parametrize("name", ["o.xlsx", "o.csv.gz", "o.graphml", ""])
def test_a_name_that_promises_another_format_is_refused(netcentral, tmp_path, name):
    assert ".csv, .tsv or .json" in netcentral("top", "g.csv", "-o", name, status=2).stderr
    assert os.listdir(tmp_path) == ["g.csv"]


def test_an_input_is_never_replaced(netcentral, tmp_path):
    before = (tmp_path / "g.csv").read_bytes()
    assert "also uses" in netcentral("top", "g.csv", "-o", "./g.csv", status=2).stderr
    assert (tmp_path / "g.csv").read_bytes() == before
    (tmp_path / "known.csv").write_text("hub,x\n")
    netcentral("classify", "g.csv", "--labels", "known.csv", "-o", "known.csv", status=2)


def test_a_replaced_file_keeps_its_links_and_mode(netcentral, tmp_path):
    (tmp_path / "real.csv").touch(0o640)
    (tmp_path / "link.csv").symlink_to("real.csv")
    netcentral("top", "g.csv", "-o", "link.csv")
    assert (tmp_path / "link.csv").is_symlink()
    assert (tmp_path / "real.csv").read_text().startswith("node,degree")
    assert (tmp_path / "real.csv").stat().st_mode & 0o777 == 0o640


def test_the_file_behind_standard_output_is_appended_to(netcentral, tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as file:
        command = [netcentral.path, "top", "g.csv", "-k", "1", "-o", "/dev/stdout"]
        subprocess.run(command, stdout=file, cwd=tmp_path, check=True)
    assert log.read_text() == "earlier\nnode\tdegree\nhub\t16\n"


@pytest.mark.parametrize("ignored", [False, True])
def test_a_closed_pipe_ends_an_endless_walk(netcentral, tmp_path, ignored):
    with subprocess.Popen(
        [netcentral.path, "walk", "g.csv", "--steps", "1e15"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=tmp_path,
        restore_signals=not ignored,
    ) as process:
        try:
            process.stdout.readline()
            process.stdout.close()
            assert process.wait(60) == (1 if ignored else -signal.SIGPIPE)
            assert (b"Broken pipe" in process.stderr.read()) == ignored
        finally:
            process.kill()
