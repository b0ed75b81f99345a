"""Seeds and rankings as people save them."""

import re

import pytest

WORDS = "p q\nq r\nr s\ns t\nt p\np r\nt café\n"
NUMBERS = "0 1\n1 2\n2 3\n3 4\n4 5\n5 0\n0 2\n"
GRAPH_FLAGS = re.compile(r"--(no-)?(header|delimiter|skip|comments|decimal|encoding)\b")


@pytest.fixture
def rank(netcentral, tmp_path):
    def run(graph, seeds, *flags, status=0):
        (tmp_path / "graph.txt").write_text(graph)
        (tmp_path / "seeds").write_bytes(seeds if isinstance(seeds, bytes) else seeds.encode())
        done = netcentral("pagerank", "graph.txt", "--from-set", "seeds", *flags, status=status)
        assert not GRAPH_FLAGS.search(done.stderr)
        done.said = "\n".join(line for line in done.stderr.splitlines() if "seeds" in line)
        return done

    return run


@pytest.mark.parametrize(
    ("graph", "seeds", "meant", "notice"),
    [
        (WORDS, "node,count\np,10\ns,4\n", "p,10 s,4", ""),
        (WORDS, "vertex,values\np,10\ns,4\n", "p,10 s,4", ""),
        (WORDS, "node;probability\np;0,75\ns;0,25\n", "p,3 s,1", ""),
        (WORDS, "count,user\n10,p\n4,s\n", "p,10 s,4", ""),
        (WORDS, "gene,expression\np,10\ns,4\n", "p,10 s,4", "from column 2"),
        (WORDS, "     10 p\n      4 s\n", "p,10 s,4", "from column 1"),
        (WORDS, ",0\np,10\ns,4\n", "p,10 s,4", "from column 2"),
        (WORDS, ",gene,count\n0,p,10\n1,s,4\n", "p,10 s,4", ""),
        (WORDS, '[{"id": "p", "value": 10}, {"id": "s", "value": 4}]', "p,10 s,4", ""),
        (WORDS, '[{"id": "p", "age": 10}, {"id": "s", "age": 4}]', "p,1 s,1", 'by "age"'),
        (WORDS, "node,degree\np,10\ns,4\n", "p,1 s,1", 'by "degree"'),
        (WORDS, "node\tvisits\np\t10\ns\t4\n", "p,1 s,1", 'by "visits"'),
        (WORDS, "node,class,confidence,probability\np,a,1,1\ns,a,.5,.6\n", "p,1 s,1", "the same"),
        (WORDS, "node,age,height\np,10,1\ns,4,2\n", "p,1 s,1", "--node-weight-column"),
        (WORDS, "gene,logfc\np,1.5\ns,-2\n", "p,1 s,1", 'by "logfc"'),
        (WORDS, "p,q\ns,t\n", "p,1 s,1", "line 1: a row gives one node"),
        (WORDS, "gene\np\ns\n", "p,1 s,1", '"gene" is not a node'),
        (WORDS, "0\np\ns\n", "p,1 s,1", "taken for a header"),
        (WORDS, ",gene\n0,p\n1,s\n", "p,1 s,1", ""),
        (WORDS, ",0\n7,p\n9,s\n", "p,1 s,1", ""),
        (WORDS, '"","x"\n"1","p"\n"2","s"\n', "p,1 s,1", ""),
        (WORDS, "Unnamed: 0,gene\n0,p\n1,s\n", "p,1 s,1", ""),
        (WORDS, "0,p\n1,s\n", "p,1 s,1", ""),
        (WORDS, "p, s\n", "p,1 s,1", ""),
        (WORDS, b"caf\xe9\n", "café,1", "UTF-8"),
        (WORDS, "p\n#q\ns\n", "p,1 s,1", "double quotes"),
        (NUMBERS, "3,4,5", "3,1 4,1 5,1", ""),
        (NUMBERS, "3 4 5\n", "3,1 4,1 5,1", ""),
        (NUMBERS, "3,4\n", "3,1", "a line of its own"),
        (NUMBERS, "gene\n3\n4\n", "3,1 4,1", ""),
        (NUMBERS, ",gene\n0,3\n1,4\n", "3,1 4,1", "not from the index"),
        (NUMBERS, "count,user\n5,3\n1,4\n", "3,5 4,1", ""),
        (NUMBERS, "gene,__index_level_0__\n3,5\n4,1\n", "3,1 4,1", ""),
        (NUMBERS, ",count\n3,5\n4,1\n", "3,5 4,1", ""),
        (NUMBERS, ",rank_score\n0,0.75\n1,0.25\n", "0,3 1,1", "from column 2"),
        (NUMBERS, "3.0\nNaN\n4.0\n#N/A\n", "3,1 4,1", "skipped 2 rows"),
        (NUMBERS, "5\n4\n3\n2\n1\n0\n", "0,1 1,1 2,1 3,1 4,1 5,1", ""),
        (NUMBERS + "5 ann\n", "ann\n3\n4\n", "ann,1 3,1 4,1", ""),
    ],
)
def test_seeds_mean_what_a_clean_file_does(rank, graph, seeds, meant, notice):
    done = rank(graph, seeds)
    assert done.stdout == rank(graph, "\n".join(["node,weight", *meant.split()])).stdout
    assert notice in done.said if notice else not done.said


@pytest.mark.parametrize(
    ("graph", "seeds", "words"),
    [
        (NUMBERS, "0\n0\n0\n0\n1\n0\n", "mapping from node to weight"),
        (NUMBERS, "0,0,0,0,1,0,0,0\n", "mapping"),
        (NUMBERS, "[0.1, 0.2, 0.3, 0.15, 0.25, 0]", "mapping"),
        (NUMBERS, "start\n0\n0\n0\n0\n1\n0\n", "mapping"),
        (NUMBERS, "99\n3\n", "line 1"),
        (NUMBERS, "98 1\n99 2\n", "line 1"),
        (NUMBERS, "3,4,99\n", '"99"'),
        (WORDS, "zed\nzoe\n", 'line 1: the graph has no node "zed"'),
        (WORDS, "gene\nzed\np\n", 'line 2: the graph has no node "zed"'),
        (WORDS, "gene,count\np,about 3\ns,4\n", "line 2"),
        (WORDS, "zed,3\np,4\n", "line 1"),
        (WORDS, "p\nNaN\ns\n", "line 2"),
        (WORDS, "p\t1,234\ns\t4\n", "decimal point"),
        (WORDS, "node,weight\np,1,2\n", "double quotes"),
    ],
)
def test_what_is_no_list_of_nodes_is_refused(rank, graph, seeds, words):
    assert words in rank(graph, seeds, status=1).stderr


def test_the_column_of_weights_can_be_chosen(rank):
    weighted, equal = rank(WORDS, "p 10\ns 4\n").stdout, rank(WORDS, "p\ns\n").stdout
    assert rank(WORDS, "node,degree\np,10\ns,4\n", "--node-weight-column", 2).stdout == weighted
    assert rank(WORDS, "node,count\np,10\ns,4\n", "--node-weight-column", "none").stdout == equal


def test_a_ranking_has_no_use_for_weights(netcentral, tmp_path):
    (tmp_path / "graph.txt").write_text(WORDS)
    answers = []
    for text in "s\np\n", "node,degree\ns,1\np,9\n", "gene,count\ns,NaN\np,9\n":
        (tmp_path / "order").write_text(text)
        done = netcentral("vulnerability", "graph.txt", "--ranking", "order")
        assert "weigh" not in done.stderr
        answers.append(done.stdout)
    assert answers[0] == answers[1] == answers[2]


@pytest.mark.parametrize(
    "name", [pytest.param("cafe\u0301", marks=pytest.mark.needs("utf8proc")), "caf\u200bé"]
)
def test_a_lookalike_is_found_only_if_asked(rank, name):
    seeds = f"{name}\np\n"
    assert "--merge-lookalikes" in rank(WORDS, seeds, status=1).stderr
    assert rank(WORDS, seeds, "--merge-lookalikes").stdout == rank(WORDS, "café\np\n").stdout
