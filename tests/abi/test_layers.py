"""Includes point one way, modules form no cycle, and platform code stays in lib/os."""

import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# A folder of lib/ includes only those before it.
LAYERS = ["os", "base", "table", "graph", "storage", "formats", "numeric", "methods", "api"]

# What is built outside the core may compile these in.
COMPILED_IN = {"addons": {"os", "base"}, "tools": {"os"}}

# Headers of macros and inline functions that the command shares with the core.
SHARED_WITH_TOOLS = {"base/status.h", "base/utf8.h", "storage/bvgraph/files.h"}

# The methods that make graphs, and so use the builder.
GRAPH_MAKERS = {"knn", "project", "subgraph", "generate"}

# The public headers that would get round the rules, with the layer behind each.
PUBLIC = {"io.h": "formats", "save.h": "formats", "netcentral.h": "api"}

# C11's headers, but for those whose behaviour depends on the platform.
PORTABLE = {
    *("assert", "ctype", "errno", "float", "inttypes", "limits", "math", "stdalign", "stdarg"),
    *("stdatomic", "stdbool", "stddef", "stdint", "stdio", "stdlib", "stdnoreturn", "string"),
}
LIBRARIES = {"zlib", "zstd", "zstd_errors", "expat", "archive", "archive_entry", "utf8proc"}
PLATFORM_TEST = re.compile(r"^\s*#\s*(?:el)?if.*\b(?:__\w+|_WIN\d+|_MSC_VER)\b", re.MULTILINE)

# What ISO headers declare beyond the standard, and ISO calls that reach the system.
PLATFORM_CALL = re.compile(
    r"(?<![\w.>])(?:strn?casecmp|strn?dup|strnlen|strsep|strtok_r|strcasestr|strchrnul|stpcpy|memmem"
    r"|memrchr|mempcpy|v?asprintf|qsort_r|\w+_l|strerror\w*|getline|getenv|realpath|posix_\w+|mkstemp"
    r"|fileno|fdopen|fopen|tmpfile|rename|remove|system|__builtin_cpu_supports)\("
    r"|\b(?:ssize_t|off_t|locale_t|PATH_MAX|pthread_\w+)\b"
)
COMMENT_OR_STRING = re.compile(r"""/\*.*?\*/|'(?:\\.|[^'\\])'|"(?:\\.|[^"\\])*\"""", re.DOTALL)


def sources(folder):
    found = [
        path
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".c", ".h", ".inc", ".cpp") and "node_modules" not in path.parts
    ]
    assert found
    return found


def includes(text):
    return re.findall(r'^\s*#\s*include\s*["<]([^">]+)', text, re.MULTILINE)


def resolve(path, name):
    """The project's private header that an include names, if any."""
    places = [(folder / name).resolve() for folder in (path.parent, ROOT / "lib", ROOT / "addons")]
    return next((place for place in places if place.is_file()), None)


def layer_of(path):
    return path.relative_to(ROOT / "lib").parts[0] if path.is_relative_to(ROOT / "lib") else None


def allowed_layers(path):
    own = layer_of(path)
    if not own:
        return COMPILED_IN.get(path.relative_to(ROOT).parts[0], set())
    allowed = set(LAYERS[: LAYERS.index(own) + 1])
    if own in ("numeric", "methods"):
        allowed -= {"formats"} if path.parent.name in GRAPH_MAKERS else {"formats", "storage"}
    return allowed


def forbidden_includes(path, text):
    def layer(name):
        if name.startswith("netcentral/"):
            return PUBLIC.get(Path(name).name) if layer_of(path) else None
        if path.is_relative_to(ROOT / "tools") and name in SHARED_WITH_TOOLS:
            return None
        header = resolve(path, name)
        return header and layer_of(header)

    return [name for name in includes(text) if layer(name) not in {None, *allowed_layers(path)}]


def platform_code(path, text):
    known = PORTABLE | LIBRARIES | {"config"}
    code = COMMENT_OR_STRING.sub("", text)
    found = PLATFORM_TEST.findall(code) + PLATFORM_CALL.findall(code)
    return found + [
        name
        for name in includes(text)
        if not name.startswith("netcentral/")
        and not resolve(path, name)
        and name.removesuffix(".h") not in known
    ]


def cycle_among(texts):
    """A module is a source file with its header. Folders may form no cycle either."""
    for group in (lambda path: path.with_suffix(""), lambda path: path.parent):
        needs = {}
        for path, text in texts.items():
            headers = filter(None, (resolve(path, name) for name in includes(text)))
            needs.setdefault(group(path), set()).update({*map(group, headers)} - {group(path)})
        try:
            graphlib.TopologicalSorter(needs).prepare()
        except graphlib.CycleError as error:
            return [str(module.relative_to(ROOT)) for module in error.args[1]]
    return []


def test_every_folder_has_its_place():
    assert {path.name for path in (ROOT / "lib").iterdir() if path.is_dir()} <= set(LAYERS)


@pytest.mark.parametrize("folder", ["lib", "addons", "include", "tools", "bindings", "examples"])
def test_includes_follow_the_layers(folder):
    """Outside the core that leaves the public headers, and what is compiled in."""
    found = {str(path): forbidden_includes(path, path.read_text()) for path in sources(folder)}
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize("folder", ["lib", "addons", "tools"])
def test_modules_form_no_cycle(folder):
    assert cycle_among({path: path.read_text() for path in sources(folder)}) == []


def test_platform_code_stays_in_its_folder():
    others = [path for path in sources("lib") if layer_of(path) != "os"]
    found = {str(path): platform_code(path, path.read_text()) for path in others}
    assert {path: lines for path, lines in found.items() if lines} == {}


@pytest.mark.parametrize(
    ("source", "header"),
    [
        ("lib/formats/new.c", "numeric/laws.h"),
        ("lib/methods/pagerank/new.c", "../../storage/builder.h"),
        ("lib/methods/pagerank/new.c", "netcentral/io.h"),
        ("addons/http/new.c", "graph/graph.h"),
        ("tools/new.c", "../lib/base/memory.h"),
    ],
)
def test_a_wrong_include_would_be_noticed(source, header):
    assert forbidden_includes(ROOT / source, f'#include "{header}"\n') == [header]


def test_addons_do_not_depend_on_the_layout_of_the_context():
    """They may meet a later core, so of base/ they take only what needs no more than its ABI."""
    used = {name for path in sources("addons") for name in includes(path.read_text())}
    allowed = {"base/number.h", "base/order.h", "base/status.h"}
    assert {name for name in used if name.startswith("base/")} <= allowed


def test_a_cycle_would_be_noticed():
    texts = {
        ROOT / "lib/base/memory.c": '#include "base/options.h"',
        ROOT / "lib/base/options.h": '#include "base/memory.h"',
    }
    assert set(cycle_among(texts)) == {"lib/base/memory", "lib/base/options"}


@pytest.mark.parametrize(
    "line",
    ["#include <unistd.h>", "#ifdef __linux__", "#if _WIN32", "memrchr(a, 0, 1);", "off_t size;"],
)
def test_platform_code_would_be_noticed(line):
    assert platform_code(ROOT / "lib/base/new.c", line)
