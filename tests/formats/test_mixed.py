"""A file that mixes arcs and edges gives one graph, in whatever order it lists them."""

import csv
import io
import itertools
from collections import Counter

import pytest

ARC, EDGE, MUTUAL, UNSAID = "directed", "undirected", "mutual", ""


def pajek(links, style="pairs"):
    def section(kind, v, w, weight):
        keyword = "*Arcs" if kind == ARC else "*Edges"
        if style == "lists":
            return f"{keyword}list\n{v} {w}\n"
        if style == "matrix" and kind == ARC:
            cells = (weight * (cell == (v, w)) for cell in itertools.product((1, 2, 3), repeat=2))
            return "*Matrix\n" + " ".join(map(str, cells)) + "\n"
        return f"{keyword}\n{v} {w} {weight}\n"

    return "*Vertices 3\n" + "".join(section(*link) for link in links)


def graphml(links, default=EDGE):
    said = {ARC: "directed='true'", EDGE: "directed='false'", default: ""}
    edges = "".join(
        f"<edge source='{v}' target='{w}' {said[kind]}><data key='weight'>{weight}</data></edge>"
        for kind, v, w, weight in links
    )
    return f"<graphml><graph edgedefault='{default}'>{edges}</graph></graphml>"


def gexf(links):
    edges = "".join(
        f"<edge source='{v}' target='{w}' type='{kind}' weight='{weight}'/>"
        for kind, v, w, weight in links
    )
    return f"<gexf><graph><edges>{edges}</edges></graph></gexf>"


def gml(links, default=EDGE, end=""):
    said = {ARC: "directed 1", EDGE: "directed 0", default: ""}
    edges = "".join(
        f"edge [ source {v} target {w} weight {weight} {said[kind]} ]\n"
        for kind, v, w, weight in links
    )
    return f"graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] {edges} {end} ]"


def dimacs(links):
    lines = (f"{'a' if kind == ARC else 'e'} {v} {w} {weight}\n" for kind, v, w, weight in links)
    return f"p edge 3 {len(links)}\n" + "".join(lines)


def table(links):
    rows = (f"{v},{w},{kind},{weight}\n" for kind, v, w, weight in links)
    return "Source,Target,Type,Weight\n" + "".join(rows)


def read(netcentral, text, *flags):
    """Whether the graph is directed, and its weights by their ends."""
    done = netcentral("convert", "-", "-", "--output-format", "csv", *flags, stdin=text.encode())
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    weights = {(int(r["Source"]), int(r["Target"])): float(r.get("Weight", 1)) for r in rows}
    return rows[0]["Type"] == "Directed", weights


def expected(links, directed, weighted=True):
    weights = Counter()
    for kind, v, w, weight in links:
        if not directed:
            v, w = sorted((v, w))
        weights[v, w] += weight
        if directed and kind in (EDGE, MUTUAL) and v != w:
            weights[w, v] += weight
    return directed, dict(weights) if weighted else dict.fromkeys(weights, 1)


MIXED = [(EDGE, 1, 2, 2), (ARC, 2, 3, 4), (EDGE, 3, 2, 8), (EDGE, 3, 3, 16)]
XML = pytest.mark.needs("expat")


@pytest.mark.parametrize("flags", [[], ["--directed"], ["--undirected"]], ids=str)
@pytest.mark.parametrize(
    ("write", "settings", "links"),
    [
        (pajek, {}, MIXED),
        (pajek, {"style": "lists"}, MIXED),
        (pajek, {"style": "matrix"}, MIXED),
        pytest.param(graphml, {}, MIXED, marks=XML),
        pytest.param(graphml, {"default": ARC}, MIXED, marks=XML),
        pytest.param(gexf, {}, [*MIXED[:3], (MUTUAL, 1, 3, 16)], marks=XML),
        (gml, {}, MIXED),
        (gml, {"default": ARC, "end": "directed 1"}, MIXED),
        (dimacs, {}, MIXED),
        (table, {}, [*MIXED[:2], (UNSAID, 3, 1, 8), (MUTUAL, 3, 2, 16)]),
    ],
)
def test_every_order_gives_one_graph(netcentral, write, settings, links, flags):
    graph = expected(links, flags != ["--undirected"], settings != {"style": "lists"})
    for order in itertools.permutations(links):
        assert read(netcentral, write(order, **settings), *flags) == graph, order


@XML
def test_mutual_is_both_arcs(netcentral):
    links = [(MUTUAL, 1, 2, 2), (MUTUAL, 3, 2, 4)]
    assert read(netcentral, gexf(links), "--directed") == expected(links, True)
    assert read(netcentral, gexf(links)) == expected(links, False)


def test_arcs_keep_a_symmetric_matrix_directed(netcentral):
    for order in itertools.permutations(["*Matrix\n0 1\n1 0\n", "*Arcs\n1 1\n"]):
        graph = read(netcentral, "*Vertices 2\n" + "".join(order))
        assert graph == (True, {(1, 1): 1, (1, 2): 1, (2, 1): 1})


@pytest.mark.parametrize("first", [UNSAID, MUTUAL])
def test_a_type_far_down_a_table_counts(netcentral, first):
    links = [(first, v, v + 1, 2) for v in range(3000)] + [(ARC, 0, 9, 4), (EDGE, 0, 7, 8)]
    assert read(netcentral, table(links)) == expected(links, True)


@pytest.mark.parametrize("flags", [[], ["--bipartite"]], ids=str)
def test_a_late_weight_displaces_another_attribute(netcentral, flags):
    edges = ["edge [ source 1 target 2 cost 5 ]", "edge [ source 1 target 3 weight 2 ]"]
    for order in itertools.permutations(edges):
        text = gml([], end=" ".join(order)).encode()
        done = netcentral("convert", "-", "-", "--weighted", *flags, stdin=text)
        assert done.stdout.splitlines()[1:] == ["1\t2\t1", "1\t3\t2"]


@pytest.mark.parametrize("flags", [[], ["--directed"], ["--undirected"]], ids=str)
def test_the_sort_on_disk_gives_the_same_store(netcentral, tmp_path, flags):
    n = 30000
    edges = "*Edges\n" + "".join(f"{v} {v + 1} {v % 7}\n" for v in range(1, n))
    arcs = "*Arcs\n" + "".join(f"{v} {v * v % n + 1} 0.5\n" for v in range(1, n))
    stores = set()
    for sections, memory in itertools.product([edges + arcs, arcs + edges], ["1G", "2M"]):
        (tmp_path / "g.net").write_text(f"*Vertices {n}\n{sections}")
        netcentral("convert", "g.net", "g.ncg", "--memory", memory, *flags)
        stores.add((tmp_path / "g.ncg").read_bytes())
    assert len(stores) == 1
