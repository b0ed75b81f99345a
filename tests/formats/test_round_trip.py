"""What the command writes reads back, whatever the names of nodes and classes are."""

import csv
import io
import json
import random

import pytest

MARKED = ["# a", "#", "#7", "#tag", "##", "% sym", "%", "%%MatrixMarket", "#N/A", " #x", "a # b"]
PADDED = [" lead", "lead", "lead ", " ", "\u00a0a", "a\u202f", "\u200b", "\ufeffa", "a\v", "\fa"]
QUOTED = ['"', '""', '"a"', ' "a"', 'a"b', '"a', "'", "'tis", "a\\", "\u3000a", "a\x1a", "a\x85"]
FORMULAS = ["=a", "'=a", "''=a", "'=a,b", "'=a ", "=a ", "+", "-", "---", "@a", "'-5", "-5", "\t=a"]
DELIMITED = ["a,b", "a;b", "a|b", "a\tb", "a b", "1 2", "3 4", "1::2", ",", "a,1", "sep=;", "a"]
LINES = ["a\nb", "\n", "a\n", "'\nb", "#\n#", "a\n\nb", "a\u2028b"]
WORDS = ["NA", "null", "nan", "node", "class", "score", "label", "side", "left", "id", "source"]
NUMBERS = ["7", "007", "7.0", "1e+05", "1,5", "1.234,5", "1,234", "0", "1"]
SIGNATURES = [
    '{"rows": [',
    "{'a': 1}",
    "{}",
    "[1",
    "<?xml",
    "*Vertices",
    "left:a",
    "right:a",
    "東京",
]
ODD = MARKED + PADDED + QUOTED + FORMULAS + DELIMITED + LINES + WORDS + NUMBERS + SIGNATURES
TABLES = ["o.csv", "o.tsv", "pipe"]
PLAIN_METHOD = ["--sigma", 1, "--alpha", 0.1]
SHORT_LISTS = 3


def guarded(cell):
    return "'" * cell.lstrip("'").startswith(tuple("=+-@\t\n")) + cell


def write_table(path, header, rows):
    """Each cell is in quotes, behind an apostrophe if a reader would take one away."""

    def spell(cell):
        return '"' + guarded(cell).replace('"', '""') + '"'

    lines = [header, *(",".join(map(spell, row)) for row in rows)]
    path.write_bytes("".join(line + "\n" for line in lines).encode())


class Case:
    """A graph with a loop at each name, or with each name on both sides."""

    def __init__(self, netcentral, names, bipartite=False):
        self.run, self.folder, self.names = netcentral, netcentral.folder, names
        self.sides = ["left", "right"] if bipartite else [None]
        self.nodes = {(side, name) for side in self.sides for name in names}
        self.write_graph([])

    def write_graph(self, more_edges):
        edges = [*((name, name) for name in self.names), *more_edges]
        header = "Left,Right,Type" if len(self.sides) == 2 else "Source,Target,Type"
        write_table(self.folder / "g.csv", header, [(*edge, "Undirected") for edge in edges])

    def __call__(self, command, *arguments, **settings):
        return self.run(command, "g.csv", "--threads", 1, *arguments, **settings)

    def answer(self, *arguments):
        return json.loads(self(*arguments, "--json").stdout)

    def rows(self, *arguments):
        return self.answer(*arguments)["rows"]

    def write(self, form, *arguments):
        if form == "pipe":
            (self.folder / form).write_bytes(self(*arguments).stdout.encode())
        else:
            self(*arguments, "-o", form)

    def label(self, classes):
        """Gives every node a class, and returns them by node."""
        pairs = list(zip(self.names, classes, strict=True))
        given = {(side, name): value for side in self.sides for name, value in pairs}
        rows = [(f"{side}:{name}" if side else name, c) for (side, name), c in given.items()]
        write_table(self.folder / "known.csv", "node,class", rows)
        return given

    def seeds(self, path):
        """The nodes of a list. Nearly all of the score stays at them, so they come first."""
        rows = self.rows("pagerank", "--from-each", path, "-k", 1, "--damping", 0.1)
        return [key(row) for row in rows]


def classes_of(answer):
    return {key(row): row["class"] for row in answer["rows"]}


def key(row):
    return row.get("side"), row["node"]


def name_lists():
    """All names at once, and seeded short lists, in which a reader has the least to go by."""
    draw = random.Random(14)
    short = [draw.sample(ODD, draw.choice([1, 1, 2, 3])) for _ in range(SHORT_LISTS)]
    return [draw.sample(ODD, len(ODD)), ["# a"], ["node"], ["1 2", "3 4"], ["-", "a"], *short]


CASES = [*((names, False) for names in name_lists()), (ODD, True), (["#7"], True)]


@pytest.fixture(params=CASES, ids=lambda case: ascii(case)[:40])
def case(request, netcentral):
    return Case(netcentral, *request.param)


def test_lists_of_nodes_read_back(case):
    walk = ["walk", "--steps", 3 * len(case.nodes)]
    for command in ["pagerank"], [*walk, "--walkers", len(case.nodes)], walk:
        written = [key(row) for row in case.rows(*command)]
        assert set(written) == case.nodes or command[0] == "walk"
        for form in [*TABLES, "o.json"]:
            case.write(form, *command)
            assert case.seeds(form) == written, form


@pytest.mark.parametrize("form", [*TABLES, "o.json"])
def test_seeds_and_rankings_read_back(netcentral, form):
    case = Case(netcentral, ODD)
    case.write(form, "pagerank")
    scores = {key(row): row["score"] for row in case.rows("pagerank", "--from-set", form)}
    assert scores == pytest.approx(dict.fromkeys(case.nodes, 1 / len(ODD)))
    assert case.rows("vulnerability", "--ranking", form, "--share", 1)[-1]["removed"] == len(ODD)


def test_a_list_of_hubs_reads_back(case):
    if len(case.sides) == 2:  # A list of changes has no sides, to tell "right:a" from "a".
        case = Case(case.run, [name for name in case.names if name != "right:a"], True)
    top = ["top", "-k", 999]
    hubs = [row["node"] for row in case.rows(*top)]
    for form in [*TABLES, "o.json"]:
        case.write(form, *top)
        case.write("next" + form, *top, "--since", form, "--changes")
        changes = case.rows(*top, "--since", "next" + form, "--changes")
        assert [(row["node"], row["change"]) for row in changes] == [(n, "stayed") for n in hubs]
        assert read_back(case.folder / ("next" + form), "change") == ["stayed"] * len(hubs)


@pytest.mark.parametrize("form", TABLES)
def test_degrees_read_back(netcentral, tmp_path, form):
    case = Case(netcentral, ODD)
    case.write_graph([(n, f"leaf{i}") for rank, n in enumerate(ODD, 1) for i in range(300 // rank)])
    top = ["top", "-k", 999]
    case.write(form, *top)
    rows = [(f"n{i}", str(row["degree"])) for i, row in enumerate(case.rows(*top))]
    write_table(tmp_path / "plain.csv", "node,degree", rows)
    for reader in ["tail", "--degrees"], ["plan", "--nodes", 9999, "--budget", 500, "--pilot"]:
        assert (
            netcentral.json(*reader, form)["rows"] == netcentral.json(*reader, "plain.csv")["rows"]
        )


def test_classes_read_back(case):
    given = case.label(random.Random(case.names[0]).sample(ODD, len(case.names)))
    side = case.sides[-1]  # A report scores only the nodes whose class was not given.
    given |= {(side, f"n{i}"): given[side, name] for i, name in enumerate(case.names)}
    case.write_graph([(name, f"n{i}") for i, name in enumerate(case.names)])
    classify = ["classify", *PLAIN_METHOD, "--labels", "known.csv"]
    for form in TABLES:
        report = "report.csv" if form == "o.csv" else "report.tsv"
        case.write(form, *classify, "--scores")
        assert (
            case.answer(*classify, "--truth", form, "--report", report)["summary"]["accuracy"] == 1
        )
        assert classes_of(case.answer(*classify[:-1], form, "--priors", report)) == given, form
        case("convert", "g.ncg", "--attach", form)
        answer = case.run.json("classify", "g.ncg", *PLAIN_METHOD, "--label-attribute", "class")
        assert classes_of(answer) == given, form


def fits_a_line(name):
    return "\n" not in name and name.strip(" \t\v\f\u00a0\u202f\u200b\ufeff") == name


@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize(
    "names", [*name_lists(), ["a\tb"], ["#tag", "#7"]], ids=lambda n: ascii(n)[:40]
)
def test_class_blocks_read_back_or_are_refused(netcentral, names, bipartite):
    names = names if len(names) < len(ODD) else [*filter(fits_a_line, names)]
    case = Case(netcentral, names, bipartite)
    given = case.label(names[::-1])
    classify = ["classify", *PLAIN_METHOD, "--labels"]
    if all(map(fits_a_line, names)):
        case(*classify, "known.csv", "--blocks", "blocks")
        assert classes_of(case.answer(*classify, "blocks")) == given
    else:
        assert "cannot hold" in case(*classify, "known.csv", "--blocks", "blocks", status=1).stderr
        assert not (case.folder / "blocks").exists()


def read_back(path, column):
    """A column as another program sees it."""
    text = path.read_bytes().decode()
    if path.suffix == ".json":
        return [row[column] for row in json.loads(text)["rows"]]
    delimiter = "," if path.suffix == ".csv" else "\t"
    rows = csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    return [row[column] for row in rows]


@pytest.mark.parametrize("form", TABLES)
def test_other_programs_see_the_names_and_no_formula(netcentral, tmp_path, form):
    case = Case(netcentral, ODD)
    case.label(ODD)
    classify = ["classify", *PLAIN_METHOD, "--labels", "known.csv"]
    case.write(form, *classify)
    if form == "pipe":
        expected = ["'" + name if name in ("'=a,b", "'=a ", "'\nb") else name for name in ODD]
    else:
        expected = [name if name == "-5" else guarded(name) for name in ODD]
        write_table(tmp_path / "one.csv", "node,class", [("a", "a")])
        case(*classify[:-1], "one.csv", "--truth", "known.csv", "--confusion", "c" + form)
        assert sorted([*read_back(tmp_path / ("c" + form), "truth"), "a"]) == sorted(expected)
    for column in "node", "class":
        assert sorted(read_back(tmp_path / form, column)) == sorted(expected)


def test_ordinary_names_get_no_quotes(netcentral):
    names = ["Jean Valjean", "Zoë", "東京", "O'Neil", "a#b", "50%", "007", "1.0", "-5", "NA"]
    case = Case(netcentral, names)
    for form, delimiter in zip(TABLES, ",\t\t", strict=True):
        case.write(form, "top", "-k", 99)
        lines = [f"{name}{delimiter}1\n" for name in names]
        assert (case.folder / form).read_bytes().decode() == "".join(
            [f"node{delimiter}degree\n", *lines]
        )


@pytest.mark.parametrize("delimiter", ",\t")
def test_results_of_release_1_0_read_back(netcentral, tmp_path, delimiter):
    names = [
        "# a",
        "% sym",
        " lead",
        "lead",
        "lead ",
        "#7",
        "#",
        " #x",
        "\u00a0a",
        "\ufeffa",
        "node",
    ]
    case = Case(netcentral, names)

    def write(header, rows):
        lines = [header.split(), *rows]
        (tmp_path / "old").write_bytes("".join(delimiter.join(r) + "\n" for r in lines).encode())

    write("node", [[name] for name in names])
    assert case.seeds("old") == [(None, name) for name in names]
    write("node degree", [[name, "1"] for name in names])
    assert case.seeds("old") == [(None, name) for name in names]
    changes = case.rows("top", "-k", 99, "--since", "old", "--changes")
    assert [row["change"] for row in changes] == ["stayed"] * len(names)
    write("node class confidence", [[name, name, "1"] for name in names])
    given = {(None, name): name for name in names}
    assert classes_of(case.answer("classify", *PLAIN_METHOD, "--labels", "old")) == given
    case("convert", "g.ncg", "--attach", "old")
    answer = netcentral.json("classify", "g.ncg", *PLAIN_METHOD, "--label-attribute", "class")
    assert classes_of(answer) == given


def test_a_result_may_be_edited_and_joined_to_another(netcentral, tmp_path):
    case = Case(netcentral, ["a", "b", "c", "d"])
    (tmp_path / "o.csv").write_text("node,score\n# the best\n a , 4\n#b,3\nnode,score\nc,2\n")
    assert case.seeds("o.csv") == [(None, "a"), (None, "c")]
    assert (
        "o.csv, line 4: took this line for a comment"
        in case("pagerank", "--from-set", "o.csv").stderr
    )


def test_the_scores_of_a_class_are_no_ranking(netcentral):
    case = Case(netcentral, ["a", "b"])
    case.label(["+", "#"])
    case("classify", *PLAIN_METHOD, "--labels", "known.csv", "--scores", "-o", "o.csv")
    scores = [row["score"] for row in case.rows("pagerank", "--from-set", "o.csv")]
    assert scores == pytest.approx([0.5, 0.5])


def test_json_is_refused_where_a_table_is_needed(netcentral):
    case = Case(netcentral, ["a"])
    case.label(["x"])
    case("classify", "--labels", "known.csv", "-o", "o.json")
    for reader in (
        ["convert", "g.ncg", "--attach"],
        ["classify", "--labels"],
        ["classify", "--labels", "known.csv", "--priors"],
    ):
        assert "o.json is a result in JSON" in case(*reader, "o.json", status=1).stderr


@pytest.mark.parametrize("form", ["g2.txt", "g2.csv", "g2.tsv"])
def test_derived_graphs_keep_the_names(netcentral, tmp_path, form):
    write_table(tmp_path / "g.csv", "Left,Right,Type", [(n, "x", "Undirected") for n in ODD])
    write_table(tmp_path / "f.csv", "node,score", [(n, f"{i}.5") for i, n in enumerate(ODD)])
    for command in ["project", "g.csv", form, "--side", "left"], ["knn", "f.csv", form, "-k", 2]:
        netcentral(*command)
        assert {row["node"] for row in netcentral.json("pagerank", form)["rows"]} == set(ODD)


def test_generated_labels_read_back(netcentral):
    for form in "l.csv", "l.tsv":
        netcentral("generate", "sbm", "g.txt", "--nodes", 60, "--classes", 2, "--labels", form)
        answer = netcentral.json("classify", "g.txt", "--labels", form, "--truth", form)
        assert answer["summary"]["accuracy_with_given"] == 1
