"""The flags that settle what a list of edges means, and what `info` shows of it."""

import random

import pytest

TRIPLES = "1\tknows\t2\n2\tknows\t3\n3\tlikes\t1\n3\tknows\t4\n4\thates, much\t5\n"


def info(netcentral, text, *flags, encoding="utf-8"):
    return netcentral.json("info", "-", *flags, stdin=text.encode(encoding))["summary"]


def test_info_shows_how_a_table_was_understood(netcentral):
    text = "Flights\n\nid;from;to;km\n7;5;2;0,5\n# closed\n8;NaN;3;1\n9;2;3;4\n"
    shown = info(netcentral, text, "--weighted", "--directed", encoding="utf-16")
    assert shown["encoding"].startswith("UTF-16")
    assert (shown["delimiter"], shown["header"]) == ("semicolon", True)
    assert shown["columns"] == '1 "id": ignored, 2 "from": source, 3 "to": target, 4 "km": weight'
    assert shown["skipped"] == "3 title, comment or empty lines, 1 row with a missing node"
    assert shown["first_edges"] == "5 -> 2 (0.5), 2 -> 3 (4)"


def test_info_names_the_format_that_the_rows_turned_out_to_have(netcentral):
    assert info(netcentral, "1: 2 3\n2: 3\n")["format"] == "adjlist"
    rows = [[int((7 * i + 3 * j) % 5 == 0) for j in range(15)] for i in range(26)]
    shown = info(netcentral, "".join(",".join(map(str, row)) + "\n" for row in rows))
    assert (shown["format"], shown["nodes"], shown["edges"]) == ("matrix", 41, sum(map(sum, rows)))


def test_only_relation_is_repeatable(netcentral):
    assert [info(netcentral, TRIPLES)[key] for key in ("nodes", "edges")] == [5, 5]
    shown = info(netcentral, TRIPLES, "--only-relation", "likes", "--only-relation", "hates, much")
    assert (shown["first_edges"], shown["skipped"]) == ("3 -- 1, 4 -- 5", "3 of other relations")


def test_a_store_says_that_it_has_no_relations(netcentral):
    done = netcentral("convert", "-", "g.ncg", stdin=TRIPLES.encode())
    assert "attributes" in done.stderr
    refusal = netcentral("info", "g.ncg", "--only-relation", "likes", status=2).stderr
    assert "--only-relation cannot apply" in refusal


@pytest.mark.parametrize("memory", ["1G", "3M"])
def test_repeats_are_counted_in_memory_and_on_disk(netcentral, memory):
    log = "a b\na b\na b\na c\nb a\nc a\n" * 20000
    flags = ["--directed", "--count-repeats", "--memory", memory]
    netcentral("convert", "-", "g.ncg", *flags, stdin=log.encode())
    scores = {row["node"]: row["score"] for row in netcentral.json("pagerank", "g.ncg")["rows"]}
    assert (scores["b"], scores["c"]) == pytest.approx((0.360, 0.153), abs=5e-4)


def test_skipped_rows_are_counted_through_all_blocks(netcentral):
    draw = random.Random(1)
    rows = [(draw.randrange(9999), "n/a" if i % 997 == 500 else i) for i in range(300_000)]
    text = "".join(f"{a},{b}\n" for a, b in rows)
    clean = "".join(f"{a},{b}\n" for a, b in rows if b != "n/a")
    for threads in 1, 3:
        done = netcentral("convert", "-", "-", "--threads", threads, stdin=text.encode())
        assert "skipped 301 rows with a missing node, from line 501" in done.stderr
        assert done.stdout == netcentral("convert", "-", "-", stdin=clean.encode()).stdout


def test_a_node_named_like_a_missing_value_reads_back(netcentral):
    netcentral("convert", "-", "g.csv", stdin=b"% sym\n1 NaN\n1 2\n2 3\n")
    assert netcentral.json("info", "g.csv")["summary"]["edges"] == 3
