"""No function of a public header escapes the faults."""

import re
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
HEADERS = list((ROOT / "include/netcentral").glob("*.h"))
SOURCES = list(HERE.glob("*.c"))

# What a backend calls to report to the context. No fault can strike them.
REPORTS = {"netcentral_context_fail", "netcentral_context_poll"}


def find(pattern, paths):
    texts = (re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.DOTALL) for path in paths)
    return {name for text in texts for name in re.findall(pattern, text)}


PUBLIC = find(r"NETCENTRAL_API\s[^;(]*\b(netcentral_\w+)\(", HEADERS)
FALLIBLE = PUBLIC & find(r"netcentral_status\s+(\w+)\(\s*netcentral_context \*\w", HEADERS)


def test_these_are_all_the_exports():
    assert find(r"(netcentral_\w+);", ROOT.glob("[la]*/**/*.map")) == PUBLIC
    assert len(FALLIBLE) > 50


def test_every_call_that_can_fail_is_in_a_scenario():
    """There it meets each kind of fault, and each of its pointers is tried as NULL."""
    tried = find(r"\b(?:CALL|STEP)\(\s*(\w+),", SOURCES)
    assert FALLIBLE - REPORTS - tried == set()


def test_every_other_function_gets_bad_arguments():
    files = [
        HERE / "test_arguments.c",
        HERE / "test_http.c",
        ROOT / "tests/addons/parquet/test_child.c",
    ]
    tried = find(r"(netcentral_\w+)\(", files)
    without_arguments = find(r"(netcentral_\w+)\(void\)", HEADERS)
    assert (PUBLIC - FALLIBLE | REPORTS) - without_arguments - tried == set()
