"""BVGraphs in every code that the properties may name, from a plain encoder of bit strings."""

import random

import pytest

NODES = 150


class Bits:
    def __init__(self, little=False):
        self.text = ""
        self.little = little

    def number(self, value, width):
        digits = format(value, "b").zfill(width) if width else ""
        self.text += digits[::-1] if self.little else digits

    def minimal(self, value, bound):
        width = bound.bit_length() - 1
        short = (2 << width) - bound
        self.number(value if value < short else (value + short) // 2, width)
        if value >= short:
            self.number((value + short) % 2, 1)

    def omega_groups(self, x):
        if x > 1:
            self.omega_groups(x.bit_length() - 1)
            self.text += "1"
            self.number(x - (1 << x.bit_length() - 1), x.bit_length() - 1)

    def put(self, value, code):
        name = code.rstrip("0123456789")
        k = int(code[len(name) :] or 3)
        log = (value + 1).bit_length() - 1
        if name == "UNARY":
            self.text += "0" * value + "1"
        elif name == "GOLOMB":
            self.put(value // k, "UNARY")
            self.minimal(value % k, k)
        elif name == "ZETA":
            least = 1 << log // k * k
            self.put(log // k, "UNARY")
            self.minimal(value + 1 - least, (least << k) - least)
        elif name == "NIBBLE":
            digits = format(value, "o")
            for i, digit in enumerate(digits, 1):
                self.number(i == len(digits), 1)
                self.number(int(digit), 3)
        elif name == "OMEGA":
            self.omega_groups(value + 1)
            self.text += "0"
        else:
            self.put(log, {"GAMMA": "UNARY", "DELTA": "GAMMA", "PI": f"GOLOMB{1 << k}"}[name])
            self.number(value + 1 - (1 << log), log)

    def save(self, path):
        octets = [self.text[i : i + 8].ljust(8, "0") for i in range(0, len(self.text), 8)]
        path.write_bytes(bytes(int(o[::-1] if self.little else o, 2) for o in octets))


def make_lists():
    draw = random.Random(1)
    lists = [[], []]
    for _ in range(NODES - 2):
        start = draw.randrange(NODES)
        own = {t for t in lists[-2] if draw.random() < 0.7} | set(draw.sample(range(NODES), 2))
        own |= set(range(start, min(NODES, start + draw.randrange(6))))
        lists.append(sorted(own) if draw.random() < 0.9 else [])
    return lists


LISTS = make_lists()


def signed(distance):
    return 2 * distance if distance >= 0 else -2 * distance - 1


def fields(v):
    """Node v's list as (field, number) pairs. It copies from two nodes back, if there is a list."""
    own, model = LISTS[v], LISTS[v - 2] if v >= 2 else []
    yield "OUTDEGREES", len(own)
    if not own:
        return
    yield "REFERENCES", 2 if model else 0
    if model:
        blocks = [0]
        for target in model:
            if (target in own) != (len(blocks) % 2 == 1):
                blocks.append(0)
            blocks[-1] += 1
        yield "BLOCK_COUNT", len(blocks) - 1
        yield from (("BLOCKS", length - (i > 0)) for i, length in enumerate(blocks[:-1]))
    runs = []
    for target in sorted(set(own) - set(model)):
        if not runs or runs[-1][-1] != target - 1:
            runs.append([])
        runs[-1].append(target)
    intervals = [run for run in runs if len(run) >= 3]
    if runs:
        yield "INTERVALS", len(intervals)
    for i, run in enumerate(intervals):
        yield "INTERVALS", run[0] - intervals[i - 1][-1] - 2 if i else signed(run[0] - v)
        yield "INTERVALS", len(run) - 3
    rest = [target for run in runs if len(run) < 3 for target in run]
    for i, target in enumerate(rest):
        yield "RESIDUALS", target - rest[i - 1] - 1 if i else signed(target - v)


def write_graph(folder, flags="", more="", little=False):
    codes = {"REFERENCES": "UNARY", "RESIDUALS": "ZETA"}
    codes.update(flag.rsplit("_", 1) for flag in flags.split(" | ") if flag)
    graph, offsets = Bits(little), Bits()
    offsets.put(0, codes.get("OFFSETS", "GAMMA"))
    for v in range(NODES):
        start = len(graph.text)
        for field, value in fields(v):
            graph.put(value, codes.get(field, "GAMMA"))
        offsets.put(len(graph.text) - start, codes.get("OFFSETS", "GAMMA"))
    graph.save(folder / "g.graph")
    offsets.save(folder / "g.offsets")
    (folder / "g.properties").write_text(
        "! a comment\r\ngraphclass = it.unimi.dsi.webgraph.BVGraph\r\nwindowsize : 2\n"
        f"minintervallength=\\\n   3\nnodes {NODES}\narcs={sum(map(len, LISTS))}\n"
        f"compressionflags={flags}\n{more}"
    )


def arcs_of(netcentral, *arguments):
    lines = netcentral("convert", *arguments, "-").stdout.splitlines()[1:]
    return [tuple(map(int, line.split())) for line in lines]


ARCS = [(v, target) for v, own in enumerate(LISTS) for target in own]
FIELDS = ["OUTDEGREES", "REFERENCES", "BLOCK_COUNT", "BLOCKS", "INTERVALS", "RESIDUALS", "OFFSETS"]
CODES = ["UNARY", "GAMMA", "DELTA", "OMEGA", "NIBBLE", "GOLOMB", "ZETA", "ZETA2", "ZETA7", "PI2"]


@pytest.mark.parametrize("little", [False, True])
@pytest.mark.parametrize("shift", range(len(CODES)))
def test_every_code_in_every_field(netcentral, tmp_path, shift, little):
    flags = " | ".join(f"{f}_{CODES[(i + shift) % len(CODES)]}" for i, f in enumerate(FIELDS))
    write_graph(tmp_path, flags, "version=1\nendianness=little\n" if little else "", little)
    assert arcs_of(netcentral, "g") == ARCS


def write_labels(folder, stem, width):
    labels, offsets = Bits(), Bits()
    offsets.put(0, "GAMMA")
    for v, own in enumerate(LISTS):
        start = len(labels.text)
        for target in own:
            if width:
                labels.number(v + 2 * target, width)
            else:
                labels.put(v + 2 * target, "GAMMA")
        offsets.put(len(labels.text) - start, "GAMMA")
    labels.save(folder / f"{stem}.labels")
    offsets.save(folder / f"{stem}.labeloffsets")


WEIGHTED = [(v, target, v + 2 * target) for v, target in ARCS]


@pytest.mark.parametrize(
    ("spec", "width"), [("GammaCodedIntLabel(W)", 0), ("FixedWidthIntLabel(W,10)", 10)]
)
def test_labels_with_properties_of_their_own(netcentral, tmp_path, spec, width):
    write_graph(tmp_path)
    write_labels(tmp_path, "w", width)
    package = "it.unimi.dsi.webgraph.labelling"
    (tmp_path / "w.properties").write_text(
        f"graphclass = {package}.BitStreamArcLabelledImmutableGraph\n"
        f"labelspec = {package}.{spec}\nunderlyinggraph = \\u0067\n"
    )
    assert arcs_of(netcentral, tmp_path / "w") == WEIGHTED
    assert arcs_of(netcentral, "w", "--no-weighted") == ARCS


def test_labels_beside_the_graph_are_weights_if_they_fit(netcentral, tmp_path):
    write_graph(tmp_path)
    write_labels(tmp_path, "g", 0)
    assert arcs_of(netcentral, "g") == WEIGHTED
    write_labels(tmp_path, "g", 32)
    assert "g.labels" in netcentral("info", "g", status=1).stderr


def test_a_false_transpose_with_the_right_counts_is_refused(netcentral, tmp_path):
    write_graph(tmp_path)
    for suffix in "graph", "properties":
        (tmp_path / f"g-t.{suffix}").write_bytes((tmp_path / f"g.{suffix}").read_bytes())
    assert "g-t is not the transpose of g" in netcentral("info", "g", status=1).stderr
