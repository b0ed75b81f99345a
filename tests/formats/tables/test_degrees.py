"""Lists of degrees and histograms, told apart by their numbers."""

import random
from collections import Counter

import pytest

DRAW = random.Random(1)
DEGREES = [int(2 * DRAW.paretovariate(2)) for _ in range(3000)]
LISTED = list(enumerate(DEGREES))
COUNTS = Counter(DEGREES)


def lines(pairs, header=""):
    return (header + "".join(f"{a},{b}\n" for a, b in pairs)).encode()


def tail(netcentral, text, *flags, status=0):
    return netcentral("tail", "--degrees", "-", "--order", 100, *flags, stdin=text, status=status)


FORMS = {
    "by id": (lines(LISTED), ""),
    "by degree": (lines(sorted(LISTED, key=lambda pair: -pair[1])), ""),
    "shuffled": (lines(DRAW.sample(LISTED, len(LISTED))), ""),
    "ids by rank": (lines(enumerate(sorted(DEGREES, reverse=True), 1)), ""),
    "gaps": (lines(zip(DRAW.sample(range(10**6), 3000), DEGREES, strict=True)), "a node and its"),
    "names": (lines((f"u{node}", degree) for node, degree in LISTED), ""),
    "other headings": (lines(LISTED, "user,followers\n"), ""),
    "counted ends": (lines(LISTED, "source,count\n"), ""),
    "a Series": (lines(LISTED, ",0\n"), ""),
    "histogram": (lines(sorted(COUNTS.items())), ""),
    "counted degrees": (lines(COUNTS.most_common(), ",count\n"), ""),
    "another word for counts": (lines(COUNTS.items(), "degree,n\n"), "counts are taken from"),
    "zeros": (lines((degree, COUNTS[degree]) for degree in range(max(COUNTS) + 1)), ""),
    "counts first": (lines((n, degree) for degree, n in COUNTS.items()), "a count and its degree"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_tail_of_the_values(netcentral, form):
    text, notice = FORMS[form]
    done = tail(netcentral, text)
    assert done.stdout == tail(netcentral, "\n".join(map(str, DEGREES)).encode()).stdout
    assert notice in done.stderr if notice else "taken" not in done.stderr


@pytest.mark.parametrize(
    "pairs",
    [
        list(enumerate([3, 5, 2, 4, 4, 1, 6, 2, 5, 3, 4, 5])),
        [(DRAW.randrange(50), DRAW.randrange(50)) for _ in range(200)],
        [(degree, count / 3000) for degree, count in COUNTS.items()],
    ],
    ids=["few rows", "edges", "shares"],
)
def test_what_cannot_be_told_names_both_flags(netcentral, pairs):
    message = tail(netcentral, lines(pairs), status=1).stderr
    assert "--degree-column 2" in message
    assert "--count-column 2" in message


def test_either_flag_settles_it(netcentral):
    text = lines(enumerate([3, 5, 2, 4, 4, 1, 6, 2, 5, 3, 4, 5], 1))
    for flag, nodes in ("--degree-column", 12), ("--count-column", 44):
        plan = netcentral.json("plan", "--degrees", "-", "--ranks", "-k", 2, flag, 2, stdin=text)
        assert plan["summary"]["nodes"] == nodes
