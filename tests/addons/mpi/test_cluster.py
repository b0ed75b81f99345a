"""netcentral-mpi against the ordinary command, which solves the same systems another way."""

import json
import os
import random
import struct
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
TOOLS = Path(os.environ.get("NETCENTRAL", ROOT / "build/tools/netcentral")).resolve().parent
PROGRAM = TOOLS / "netcentral-mpi"

# More ranks than processors, in a container, over shared memory only.
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}
NODES = 3000

# A probability goes by ranks in held-out trials, which two solvers do not order quite alike.
PROBABILITY_TOLERANCE = 0.04
ESTIMATES = {"accuracy_estimate", "accuracy_low", "accuracy_high"}


def run(folder, *words):
    return subprocess.run(
        list(map(str, words)),
        cwd=folder,
        env={**os.environ, **OPEN_MPI},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )


def alone(folder, line):
    done = run(folder, TOOLS / "netcentral", *line.split())
    assert done.returncode == 0, done.stderr
    return done.stdout


def launch(folder, *lines):
    """One rank for each line."""
    words = [word for line in lines for word in (":", "-n", 1, PROGRAM, *line.split())]
    return run(folder, "mpirun", "--quiet", *words[1:])


def both(folder, ranks, line, petsc=""):
    done = launch(folder, *[f"{line} --json {petsc}"] * ranks)
    assert done.returncode == 0, done.stderr
    return json.loads(alone(folder, f"{line} --json")), json.loads(done.stdout)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Three planted classes, with self-loops, a long tail, and islands with and without labels."""
    path = tmp_path_factory.mktemp("cluster")
    draw = random.Random(1)
    edges = [(v, v) for v in range(0, NODES, 97)]
    for v in range(NODES):
        for _ in range(3):
            u = draw.randrange(NODES)
            edges.append((v, u - u % 3 + v % 3 if draw.random() < 0.7 else u))
    edges += [(v, v + 1) for v in range(NODES - 1, NODES + 120)]
    edges += [(4000, 4001), (4002, 4003), (4003, 4004)]
    lines = [f"{v} {u} {draw.uniform(0.5, 2):.3f}\n" for v, u in edges]
    (path / "edges.txt").write_text("".join(lines))
    labels = [*draw.sample(range(NODES), 200), 4002]
    (path / "labels.csv").write_text("node,class\n" + "".join(f"{v},c{v % 3}\n" for v in labels))
    (path / "few.csv").write_text("node,class\n0,c0\n1501,c1\n2999,c2\n")
    (path / "truth.csv").write_text(
        "node,class\n" + "".join(f"{v},c{v % 3}\n" for v in range(NODES))
    )
    (path / "seeds.csv").write_text("node,weight\n5,1\n2900,3\n")
    (path / "pair.txt").write_text("0 1\n")
    (path / "pair.csv").write_text("node,class\n0,a\n")
    (path / "ring.txt").write_text("".join(f"{v} {(v + 1) % 40000}\n" for v in range(40000)))
    alone(path, "convert edges.txt plain.ncg")
    alone(path, "convert edges.txt arcs.ncg --directed --weighted")
    alone(path, "convert pair.txt pair.ncg")
    alone(path, "convert ring.txt ring.ncg --directed")
    return path


def assert_same_classification(expected, found, tolerance):
    assert len(found["rows"]) == len(expected["rows"])
    for want, got in zip(expected["rows"], found["rows"], strict=True):
        # A confidence is a ratio of scores, which far from the labels have three sure digits.
        assert got.pop("confidence") == pytest.approx(want.pop("confidence"), abs=2e-3)
        probability = pytest.approx(want.pop("probability", None), abs=PROBABILITY_TOLERANCE)
        assert got.pop("probability", None) == probability
        assert got == pytest.approx(want, rel=tolerance, abs=tolerance)
    assert list(found["summary"]) == list(expected["summary"])
    for key in set(expected["summary"]) - {"residual", "iterations"}:
        slack = 0.015 if key in ESTIMATES else None
        assert found["summary"][key] == pytest.approx(expected["summary"][key], abs=slack), key


@pytest.mark.parametrize(
    ("ranks", "flags"),
    [
        (1, "plain.ncg --labels labels.csv --sigma 0 --alpha 0.9"),
        (2, "plain.ncg --labels labels.csv --sigma 0.5 --alpha 0.9"),
        (4, "plain.ncg --labels labels.csv --sigma 1 --alpha 0.9"),
        (3, "arcs.ncg --labels labels.csv --method poisson"),
        (4, "plain.ncg --labels labels.csv --truth truth.csv"),
        (2, "arcs.ncg --labels few.csv"),
        (2, "plain.ncg --labels labels.csv --sigma 0 --alpha 0.9 --priors c0=2,c1=1,c2=1"),
        (4, "pair.ncg --labels pair.csv"),
    ],
)
def test_classes_and_scores_match(folder, ranks, flags):
    expected, found = both(folder, ranks, f"classify {flags} --scores")
    if "--priors" in flags:
        # Its inner solves stop at 1e-3, so a node on the fence may fall either way.
        pairs = zip(expected["rows"], found["rows"], strict=True)
        assert sum(a["class"] != b["class"] for a, b in pairs) < NODES / 100
    elif "poisson" in flags:
        # The residual of 1e-9, times a condition number near the tail's length squared.
        assert_same_classification(expected, found, 2e-5)
    else:
        # Votes are counted in single precision.
        assert_same_classification(expected, found, 1e-4 if found["summary"]["consensus"] else 1e-7)


@pytest.mark.parametrize(("ranks", "flags"), [(3, ""), (2, "--sigma 0 --alpha 0.9")])
def test_probabilities_and_sets_match(folder, ranks, flags):
    line = f"classify plain.ncg --labels labels.csv --coverage 0.9 {flags}"
    expected, found = both(folder, ranks, line)
    pairs = list(zip(expected["rows"], found["rows"], strict=True))
    assert len({got["probability"] for _, got in pairs}) > 10
    for want, got in pairs:
        assert got["probability"] == pytest.approx(want["probability"], abs=PROBABILITY_TOLERANCE)
    # A probability at the threshold may fall either way.
    assert sum(want["class_set"] != got["class_set"] for want, got in pairs) < NODES / 500
    for key in ESTIMATES:
        assert found["summary"][key] == pytest.approx(expected["summary"][key], abs=0.015), key


def test_far_nodes_keep_their_digits(folder):
    line = "classify plain.ncg --labels labels.csv --sigma 0 --alpha 0.5 --scores"
    expected, found = both(folder, 3, line)
    totals = []
    for want, got in zip(expected["rows"], found["rows"], strict=True):
        keys = [key for key in want if key.startswith("score_")]
        totals.append(sum(want[key] for key in keys))
        assert all(abs(got[key] - want[key]) <= 2e-3 * totals[-1] for key in keys), want
    assert 0 < totals[NODES + 119] < 1e-60


def test_side_files_match(folder):
    line = "classify plain.ncg --labels labels.csv --truth truth.csv --method pagerank --alpha 0.9"
    files = "--report {0}.r.csv --confusion {0}.c.csv --blocks {0}.b.txt -o {0}.o.csv"
    alone(folder, f"{line} {files.format('one')}")
    assert launch(folder, *[f"{line} {files.format('two')}"] * 2).returncode == 0
    for end in ("r.csv", "c.csv", "b.txt"):
        assert (folder / f"two.{end}").read_text() == (folder / f"one.{end}").read_text()
    assert len((folder / "two.o.csv").read_text().splitlines()) == NODES + 127


@pytest.mark.parametrize(
    ("ranks", "flags"),
    [
        (1, "plain.ncg"),
        (4, "arcs.ncg"),
        (3, "arcs.ncg --from-set seeds.csv --method exact -k 50 --no-sorted"),
        (2, "ring.ncg --from 19990"),
        (2, "ring.ncg --no-sorted"),
        (4, "ring.ncg -k 15000"),
        (4, "pair.ncg"),
        (2, "plain.ncg --from 7 -k 5"),
    ],
)
def test_pagerank_matches(folder, ranks, flags):
    expected, found = both(folder, ranks, f"pagerank {flags}")
    assert list(found["summary"]) == list(expected["summary"])
    want, got = ({row["node"]: row["score"] for row in t["rows"]} for t in (expected, found))
    assert len(found["rows"]) == len(want)
    assert sum(abs(got[node] - want[node]) for node in want) <= 2e-10
    by_id = "--no-sorted" in flags
    keys = [(0 if by_id else -row["score"], int(row["node"])) for row in found["rows"]]
    assert keys == sorted(keys)


def test_options_reach_petsc(folder):
    petsc = "-ksp_type gmres -pc_type bjacobi -ksp_view -ksp_misspelt 1"
    line = "classify plain.ncg --labels labels.csv --sigma 0 --alpha 0.9 --scores"
    done = launch(folder, *[f"{line} {petsc} --json"] * 2)
    assert "type: gmres" in done.stderr
    assert "type: bjacobi" in done.stderr
    assert done.stderr.count("has not used the option -ksp_misspelt") == 1
    expected = json.loads(alone(folder, f"{line} --json"))
    assert_same_classification(expected, json.loads(done.stdout), 1e-7)


def test_an_iteration_cap_still_gives_rows(folder):
    done = launch(folder, *["pagerank arcs.ncg --max-iterations 2 -k 3"] * 2)
    assert (done.returncode, len(done.stdout.splitlines())) == (3, 4)


def assert_one_message(folder, lines, cause, status=1):
    before = set(folder.iterdir())
    done = launch(folder, *lines)
    assert (done.returncode, done.stdout) == (status, ""), done.stderr
    messages = [line for line in done.stderr.splitlines() if line.startswith("netcentral")]
    assert len(messages) == 1, done.stderr
    assert cause in messages[0]
    assert set(folder.iterdir()) == before


GOOD = "classify plain.ncg --labels labels.csv --sigma 0 --alpha 0.9 -o out.csv"


@pytest.mark.parametrize(
    ("line", "cause", "status"),
    [
        ("pagerank edges.txt", "must be a store", 1),
        ("pagerank arcs.ncg --undirected", "whole graph on every rank", 2),
        ("classify plain.ncg --labels -", "standard input", 2),
        (f"{GOOD} --features truth.csv", "--features does not run on a cluster", 1),
        (f"{GOOD} --contradicted odd.csv", "--contradicted does not run on a cluster", 1),
        ("classify plain.ncg --labels labels.csv --method learned", "learned does not run on", 1),
        (f"{GOOD} --truth truth.csv --report no/such.csv", "no/such.csv", 1),
        (f"{GOOD} -ksp_type nonsense", "nonsense", 1),
    ],
)
def test_a_failure_everywhere(folder, line, cause, status):
    assert_one_message(folder, [line] * 3, cause, status)


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ("--labels missing.csv", "rank 2: cannot open missing.csv"),
        ("--labels few.csv", "different labels"),
        ("--memory 150K", "rank 2: "),
    ],
)
def test_a_failure_on_one_rank(folder, extra, cause):
    assert_one_message(folder, [GOOD, GOOD, f"{GOOD} {extra}"], cause)


def test_a_failure_on_one_rank_inside_petsc(folder):
    """Only rank 0 opens a viewer's file, and the others go on to wait for it in a collective."""
    line = f"{GOOD} -ksp_monitor :no/such/file.txt"
    assert_one_message(folder, [line] * 3, "PETSc: ")


@pytest.mark.parametrize("kind", [2, 8], ids=["targets", "names"])
def test_damage_that_only_the_last_rank_reads(folder, kind):
    store = bytearray((folder / "plain.ncg").read_bytes())
    table, count = struct.unpack_from("<QQ", store, 72)
    sections = [struct.unpack_from("<HHIQQ", store, table + 32 * i) for i in range(count)]
    offset, size = next(section[3:] for section in sections if section[0] == kind)
    store[offset + size - 8] ^= 1
    (folder / "damaged.ncg").write_bytes(store)
    assert_one_message(folder, ["pagerank damaged.ncg"] * 3, "rank 2: damaged.ncg is damaged")


def test_the_library_links_neither_petsc_nor_mpi(folder):
    needed = run(folder, "readelf", "-d", TOOLS.parent / "lib/libnetcentral.so.1").stdout
    assert "libm.so" in needed
    assert "petsc" not in needed
    assert "libmpi" not in needed
