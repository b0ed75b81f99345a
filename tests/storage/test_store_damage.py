"""On a store with one bit flipped, every command gives the clean answer or names the damage."""

import random
import struct
import subprocess

import pytest

NODES = 1200
OFFSETS, TARGETS, WEIGHTS, PAIRS = 1, 2, 3, 14
ITEM_SIZES = {1: 8, 2: 4, 3: 8, 4: 4, 5: 8, 6: 4, 7: 8, 8: 8, 9: 8, 12: 8, 14: 4}

COMMANDS = [
    "pagerank g.ncg --from 30 -k 50 --method push --seed 1",
    "pagerank g.ncg --from 30 -k 4 --seed 1",
    "pagerank g.ncg --from-each seeds.txt -k 4 --method push --seed 1",
    "pagerank g.ncg --from 30 -k 50 --method complete-path --walks 5000 --seed 1",
    "pagerank g.ncg -k 50 --method end-point --walks 5000 --seed 1",
    "pagerank g.ncg --from 30 -k 9 --budget 300 --seed 1",
    "pagerank g.ncg -k 9 --seed 1",
    "walk g.ncg --steps 5000 --no-use-weights --seed 1",
    "walk g.ncg --steps 5000 --no-use-weights --kind non-backtracking --walkers 20 --seed 1",
    "walk g.ncg --steps 5000 --no-use-weights --kind metropolis-hastings --undirected --seed 1",
    "walk g.ncg --steps 500 --seed 1",
    "walk g.ncg --steps 500 --budget 500 --seed 1",
    "top g.ncg -k 1200 --seed 1",
    "top g.ncg --budget 300 --seed 1",
    "top g.ncg --method walk --degree out --budget 300 --seed 1",
    "estimate g.ncg --budget 300 --seed 1",
    "tail g.ncg --resamples 20 --seed 1",
    "plan g.ncg -k 5 --pilot-budget 300 --budget 400 --seed 1",
    "suggest g.ncg -k 3 --budget 300 --seed 1",
    "suggest g.ncg -k 3 --strategy degree --seed 1",
    "classify g.ncg --label-attribute class --method pagerank --budget 300 --seed 1",
    "classify g.ncg --label-attribute class --method pagerank --seed 1",
    "betweenness g.ncg -k 5 --method sketch --solves 8 --seed 1",
    "vulnerability g.ncg --ranking seeds.txt --steps 1 --seed 1",
    "convert g.ncg - --output-format graphml",
    "info g.ncg",
]


def make_store(netcentral, directed):
    """Directed, it has weights, a transpose and names that are text. Undirected, it has so many
    empty columns that its attributes are pairs."""
    draw = random.Random(1)
    names = [str(10 * v) for v in range(NODES - 1)] + ["last" if directed else "99999"]
    lines = [
        f"{names[v]} {names[w]} {draw.randint(1, 9)}\n"
        for v in range(NODES)
        for w in ((v + 1) % NODES, draw.randrange(NODES), int(NODES * draw.random() ** 3))
    ]
    rows = [f"{name},n{v},{'' if v % 40 else v % 3}\n" for v, name in enumerate(names)]
    empty = "" if directed else "".join(f",unused{i}" for i in range(200))
    (netcentral.folder / "nodes.csv").write_text(f"node,label,class{empty}\n" + "".join(rows))
    (netcentral.folder / "seeds.txt").write_text("\n".join(names[3::200]))
    flags = ["--directed", "--weighted", "--transpose"] if directed else ["--unweighted"]
    edges = "".join(lines).encode()
    netcentral("convert", "-", "g.ncg", "--attach", "nodes.csv", *flags, stdin=edges)
    return (netcentral.folder / "g.ncg").read_bytes()


def flips(store, draw):
    """Places in every section. An item's low bits leave it within bounds, so they are chosen."""
    (table,) = struct.unpack_from("<Q", store, 72)
    for kind, _, index, start, size, _ in struct.iter_unpack("<HHI3Q", store[table:]):
        if index > 1:  # an empty column
            continue
        item = ITEM_SIZES.get(kind, 1)
        for _ in range(4 if kind in (OFFSETS, TARGETS, WEIGHTS, PAIRS) else 1):
            place = start + item * draw.randrange(size // item)
            yield (
                kind,
                place + 6 * (kind == WEIGHTS),
                1 << draw.randrange(2) + 4 * (kind == WEIGHTS),
            )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("command", COMMANDS)
def test_the_clean_answer_or_an_error(netcentral, tmp_path, command, directed):
    store = make_store(netcentral, directed)
    arguments = [*command.split(), "--threads", "2"]
    clean = netcentral(*arguments).stdout
    refusals = 0
    for kind, place, bit in flips(store, random.Random(command)):
        damaged = bytearray(store)
        damaged[place] ^= bit
        (tmp_path / "g.ncg").write_bytes(damaged)
        done = subprocess.run(
            [netcentral.path, *arguments], cwd=tmp_path, capture_output=True, text=True, check=False
        )
        if done.returncode == 0:
            assert done.stdout == clean, f"section {kind}, byte {place}"
        else:
            assert done.returncode == 1
            assert "g.ncg is damaged" in done.stderr
            refusals += 1
    assert refusals > 0


@pytest.mark.parametrize(
    "command",
    [
        "pagerank g.ncg --from 5 -k 4 --method push --seed 1",
        "pagerank g.ncg --from 5 -k 4 --method end-point --walks 100 --seed 1",
        "walk g.ncg --from 5 --steps 500 --kind metropolis-hastings --seed 1",
    ],
)
def test_rows_that_are_not_read_are_not_checked(netcentral, tmp_path, command):
    path = "".join(f"{v} {v + 1}\n" for v in range(50000))
    netcentral("convert", "-", "g.ncg", stdin=path.encode())
    clean = netcentral(*command.split()).stdout
    store = bytearray((tmp_path / "g.ncg").read_bytes())
    targets = 128
    store[targets + 4096 * 63] ^= 1  # the first page's bit shares a word with this one's
    (tmp_path / "g.ncg").write_bytes(store)
    assert netcentral(*command.split()).stdout == clean
    far = command.replace("--from 5", f"--from {512 * 63}").split()
    assert "(targets) fail their checksum" in netcentral(*far, status=1).stderr
