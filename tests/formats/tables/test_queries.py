"""Files of queries, unknown names, and results that are read back as lists of nodes."""

import pytest

GRAPH = "a b\nb c\nc 1\n1 2\n2 3\n3 a\nb 2\n"
WANTED = {"007": {"a": 1, "c": 3}, "x,y": {"2": 1}}


@pytest.fixture
def rank(netcentral, tmp_path):
    (tmp_path / "graph.txt").write_text(GRAPH)

    def run(flag, text, *flags, status=0):
        (tmp_path / "list").write_text(text)
        words = "pagerank", "graph.txt", flag, "list", "--method", "exact", *flags
        return netcentral(*words, status=status).stderr if status else netcentral.json(*words)

    return run


def scores(rows):
    return {(row["node"], row.get("side")): row["score"] for row in rows}


def check(rank, found, wanted):
    assert list(dict.fromkeys(row["query"] for row in found["rows"])) == list(wanted)
    for query, seeds in wanted.items():
        text = "node,weight\n" + "".join(f"{node},{weight}\n" for node, weight in seeds.items())
        rows = [row for row in found["rows"] if row["query"] == query]
        assert scores(rows) == pytest.approx(scores(rank("--from-set", text)["rows"]))


@pytest.mark.parametrize(
    "text",
    [
        'query,node,weight\n007,a,1\n"x,y",2,5\n007,c,3\n',
        '007,a,1\n"x,y",2,5\n007,c,3\n',
        "007 a\n007 c\n007 c\nx,y 2\n007 c\n",
        "Weight\tNode\tQuery ID\n1\ta\t007\n5\t2\tx,y\n3\tc\t007\n",
        "\ufeffquery;node;weight\r\n007;a;0,5\r\n007;c;1,5\r\nx,y;2;1\r\n",
        ',query,node,weight\n0,007,a,1\n1,"x,y",2,5\n2,007,c,3\n',
        "id\tentity\tcount\n007\ta\t1\nx,y\t2\t5\n007\tc\t3\n",
        "user\titem\trating\n007\ta\t1\nx,y\t2\t5\n007\tc\t3\n",
        "Frage\tKnoten\n007\ta\n007\tc\n007\tc\nx,y\t2\n007\tc\n",
        '[{"query": "007", "node": "a", "weight": 1}, {"query": "x,y", "node": 2, "weight": 5},'
        ' {"weight": 3, "node": "c", "query": "007"}]',
    ],
)
def test_files_of_queries(rank, text):
    check(rank, rank("--queries", text), WANTED)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("rating,query,item\n2,7,3\n", {"7": {"3": 1}}),
        ("q a\n", {"q": {"a": 1}}),
        ("1,2,3\n", {"1": {"2": 1}}),
        ("first,a\n2,b\n1,c\n", {"first": {"a": 1}, "2": {"b": 1}, "1": {"c": 1}}),
        ("7,1\n07,2\n7.0,3\n", {"7": {"1": 1}, "07": {"2": 1}, "7.0": {"3": 1}}),
    ],
)
def test_no_query_is_lost_or_merged(rank, text, wanted):
    check(rank, rank("--queries", text), wanted)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("query,node\nq,a\nr,zz\n", 'line 3: query "r": the graph has no node "zz"'),
        ("q,zz\nq,a\n", 'line 1: query "q": the graph has no node "zz"'),
        ("q1,zz\nq2,a\n", 'line 1: query "q1": the graph has no node "zz"'),
        ("q1,zz\nq2,3\n", 'line 1: query "q1": the graph has no node "zz"'),
        ("query,node\nq,1\nr,\n", 'line 3: query "r": the row has no node'),
        ("query,node\nq,a\n,b\n", "line 3: the row has no query"),
        ("q,a,1\nr,b,-1\n", 'line 2: query "r": a weight must be finite and not negative'),
        ("q,a,1\nr,b,0\n", 'line 2: query "r": all its weights are 0; --skip-unknown'),
        ("node,weight\na,1\n", "must have the columns query and node"),
        ("a\nb\n", "must have the columns query and node"),
        ("query,node\n", "lists no query"),
    ],
)
def test_queries_that_are_refused(rank, text, message):
    assert message in rank("--queries", text, status=1)


def test_queries_that_lose_their_seeds(rank):
    text = "lost,zz,1\n007,yy,9\nweightless,a,0\nx,2,1\n007,a,1\nweightless,zz,1\n"
    found = rank("--queries", text, "--skip-unknown")
    check(rank, found, {"007": {"a": 1}, "x": {"2": 1}})
    assert (found["summary"]["skipped"], found["summary"]["skipped_queries"]) == (3, 2)
    assert "no name is a node" in rank("--queries", "q,zz\n", "--skip-unknown", status=1)


def test_unknown_names_are_counted_in_every_list(netcentral, rank):
    wanted = scores(rank("--from-set", "a\n")["rows"])
    for flag in "--from-set", "--from-each":
        found = rank(flag, "zz\na\nyy\n", "--skip-unknown")
        assert found["summary"]["skipped"] == 2 and scores(found["rows"]) == pytest.approx(wanted)
        assert 'it lists "zz", "yy"' in rank(flag, "zz\nyy\n", "--skip-unknown", status=1)
    names = [word for name in "vwaxy" for word in ("--from", name)]
    done = netcentral("pagerank", "graph.txt", *names, "--skip-unknown")
    assert 'skipped 4 names that the graph lacks: "v", "w", "x" and others' in done.stderr
    assert "skipped: 4" in done.stderr
    start = "walk", "graph.txt", "--steps", 3, "--from"
    assert netcentral(*start, "a", "--from", "zz", "--skip-unknown").stdout == (
        netcentral(*start, "a").stdout
    )
    assert "no name is a node" in netcentral(*start, "zz", "--skip-unknown", status=1).stderr


def test_unknown_names_with_spaces_are_not_split(netcentral, tmp_path):
    (tmp_path / "graph.csv").write_text("New York,Paris\nParis,San\n")
    (tmp_path / "list").write_text("San Jose\nLos Angeles\nEl Paso\nNew York\n")
    found = netcentral.json("pagerank", "graph.csv", "--from-each", "list", "--skip-unknown")
    assert {row["from"] for row in found["rows"]} == {"New York"}


@pytest.mark.parametrize("text", ["", "\n", "node\n", "[]", "zz\n"])
def test_only_a_list_of_exclusions_may_be_empty(rank, text):
    assert len(rank("--exclude", text, "--skip-unknown")["rows"]) == 6
    assert "list" in rank("--among", text, "--skip-unknown", status=1)


def test_a_list_without_weights_leaves_the_seeds_theirs(rank, tmp_path):
    (tmp_path / "all").write_text("node,count\n" + "".join(f"{v},1\n" for v in "abc123"))
    seeds = "node,count\na,1\nc,9\n"
    found = rank("--from-set", seeds, "--among", "all")["rows"]
    assert scores(found) == pytest.approx(scores(rank("--from-set", seeds)["rows"]))


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.json", "printed"])
@pytest.mark.parametrize(
    "job",
    [
        "pagerank -k 7",
        "pagerank --from-each seeds -k 3",
        "pagerank --queries queries -k 3",
        "top -k 5",
        "betweenness -k 5",
        "walk --steps 5",
    ],
)
def test_results_read_back_where_sides_share_names(netcentral, tmp_path, job, name):
    odd = ["1", "=2", '"#3"', '"a, b"']
    edges = [f"{odd[i]},{odd[j]}\n" for i in range(4) for j in range(4) if i != j]
    (tmp_path / "graph.csv").write_text("Left,Right\n" + "".join(edges))
    (tmp_path / "seeds").write_text("left:1\nright:1\n")
    (tmp_path / "queries").write_text('query,node\n"#q",left:1\n=r,right:1\n')
    graph = "graph.csv", "--bipartite"
    command, *flags = job.split()
    rows = netcentral.json(command, *graph, *flags)["rows"]
    if name == "printed":
        (tmp_path / name).write_text(netcentral(command, *graph, *flags).stdout)
    else:
        netcentral(command, *graph, *flags, "-o", name)
    listed = {(row["node"], row["side"]) for row in rows}

    def nodes(*flags):
        return set(scores(netcentral.json("pagerank", *graph, *flags)["rows"]))

    assert nodes("--among", name) == listed
    assert nodes("--from-set", name, "--exclude-seeds") == nodes() - listed
    if "query" in rows[0]:
        again = netcentral.json("pagerank", *graph, "--queries", name, "-k", 1)["rows"]
        assert [row["query"] for row in again] == ["#q", "=r"]
