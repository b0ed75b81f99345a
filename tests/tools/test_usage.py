"""The command line: help, usage errors and exit statuses."""

import json
import re
import subprocess

import pytest


@pytest.fixture(autouse=True)
def graph(tmp_path):
    (tmp_path / "g.txt").write_text("a b\nb c\nc d\nd b\nb e\n")


def commands(netcentral):
    return re.findall(r"^  (\w+)  ", netcentral("--help").stdout, re.MULTILINE)


def test_every_command_has_help(netcentral):
    assert {"top", "walk", "pagerank", "classify", "convert", "info"} <= set(commands(netcentral))
    for command in commands(netcentral):
        done = netcentral(command, "--help")
        assert done.stdout.startswith(f"Usage: netcentral {command} ")
        assert re.search(rf"^ .*netcentral {command} ", done.stdout, re.MULTILINE), "an example"
        assert not done.stderr
        assert max(map(len, done.stdout.splitlines())) <= 100, command
        flags = re.findall(r"^  (-[-\w]+)", done.stdout, re.MULTILINE)
        assert len(flags) == len(set(flags)), command


def whole_help(netcentral, command):
    text = netcentral(command, "--help").stdout
    topics = re.findall(r"^  netcentral help (\w+)", text, re.MULTILINE)
    return text + "".join(netcentral("help", topic).stdout for topic in topics)


def test_shared_flags_are_left_to_their_topics(netcentral):
    own, whole = netcentral("classify", "--help").stdout, whole_help(netcentral, "classify")
    assert own.index("  --labels FILE") < own.index("  --alpha X") < own.index("  --json")
    for flag in "--delimiter", "--skip-unknown":
        assert flag not in own and flag in whole


def test_help_speaks_only_of_flags_that_exist(netcentral):
    helps = {command: whole_help(netcentral, command) for command in commands(netcentral)}
    for text in helps.values():
        for command, line in re.findall(r"^ +netcentral (\w+) ([^|\n]*)", text, re.MULTILINE):
            for flag in re.findall(r"(?<!\S)--?[a-z][-\w]*", line):
                assert re.search(rf"(^  |opposite ){flag}\b", helps[command], re.MULTILINE), line


def test_the_ways_to_ask_for_help_agree(netcentral):
    wanted = netcentral("top", "--help").stdout
    for words in (["top", "-h"], ["help", "top"], ["top", "g.txt", "-k", 3, "--help"]):
        assert netcentral(*words).stdout == wanted


def test_version(netcentral):
    assert re.fullmatch(r"netcentral \d+\.\d+\.\d+\n", netcentral("--version").stdout)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "Usage"),
        ("tpo g.txt", 'no command "tpo"'),
        ("help tpo", 'no command "tpo"'),
        ("--json top g.txt", "flags come after the command"),
        ("top", "top needs GRAPH"),
        ("top g.txt h.txt", '"h.txt" is one too many'),
        ("top g.txt --bugdet 5", "no flag --bugdet"),
        ("top g.txt --bud 5", "no flag --bud"),
        ("top g.txt -x", "no flag -x"),
        ("top g.txt --" + "x" * 500, "no flag --xxx"),
        ("top g.txt -k", "-k needs a value"),
        ("top g.txt -k ten", 'whole number, not "ten"'),
        ("top g.txt -k -1", "whole number"),
        ("top g.txt -k 2.5", "whole number"),
        ("top g.txt -k 99999999999999999999", "whole number"),
        ("top g.txt --json=no", "takes no value"),
        ("top g.txt --method best", "--method"),
        ("top g.txt --page-size 0", "--page-size"),
        ("top g.txt --directed --undirected", "contradict"),
        ("top g.txt --undirected --directed", "contradict"),
        ("top g.txt --memory lots", "--memory takes a size"),
        ("top absent.txt --method best", "--method"),
    ],
)
def test_bad_usage_is_status_2(netcentral, line, words):
    done = netcentral(*line.split(), status=2)
    assert words in done.stderr
    assert not done.stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("top absent.txt", "absent.txt: No such file"),
        ("top .", "directory"),
        ("top bad.txt", "line 3"),
        ("walk g.txt --from nobody", "nobody"),
        ("top g.txt --memory 100", "memory"),
    ],
)
def test_bad_input_is_status_1(netcentral, tmp_path, line, words):
    (tmp_path / "bad.txt").write_text("1 2\n2 3\n4\n5 6\n")
    done = netcentral(*line.split(), "--json", status=1)
    assert words in done.stderr
    assert not done.stdout


def test_not_converged_is_status_3_with_rows(netcentral):
    done = netcentral("pagerank", "g.txt", "--max-iterations", 1, "--json", "--quiet", status=3)
    answer = json.loads(done.stdout)
    assert "did not converge" in done.stderr
    assert answer["summary"]["stop"] == "iterations"
    assert len(answer["rows"]) == 5


def test_a_spent_budget_is_status_0(netcentral):
    assert netcentral.json("top", "g.txt", "--budget", 2)["summary"]["stop"] == "budget"


@pytest.mark.parametrize(
    "line",
    [
        "g.txt -k2",
        "-k 2 g.txt",
        "g.txt -k 2e0",
        "g.txt -k 9 -k 2",
        "-k 2 -- g.txt",
        "g.txt -k 2 --method=exact --page_size 7 --memory 1.5GiB",
    ],
)
def test_spellings(netcentral, line):
    assert netcentral("top", *line.split()).stdout == "node\tdegree\nb\t4\nc\t2\n"


def test_standard_input(netcentral):
    assert netcentral("top", "-", "-k", 1, stdin=b"x y\nx z\n").stdout == "node\tdegree\nx\t2\n"


@pytest.mark.parametrize("line", ["--help", "--version", "top --help", "top g.txt", "info g.txt"])
def test_a_full_disk_is_a_failure(netcentral, tmp_path, line):
    with open("/dev/full", "w") as full:
        command = [netcentral.path, *line.split()]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, cwd=tmp_path)
    assert done.returncode == 1
    assert b"No space left" in done.stderr
