"""Includes point one way, from each layer to the ones below it."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# Each folder of lib/, with the others that it may include.
BELOW = {
    "base": "",
    "evt": "base",
    "graph": "base",
    "backend": "base graph",
    "io": "base graph backend",
    "build": "base graph backend",
    "walk": "base graph",
    "solve": "base graph",
    "cluster": "base graph",
    "sample": "base graph walk solve evt",
    "rank": "base graph walk solve cluster",
    "classify": "base graph walk solve cluster",
    "addon": "",
    "http": "addon",
    "sql": "addon",
}

# Parts of the core that belong to no one layer.
JOINTS = {
    "lib/catalog.c": "base",
    "lib/feature_graph.c": "base build io",
    "lib/addon/tables.c": "base",
}

# The public headers that would get round the rule: an algorithm opens and writes no graph.
PUBLIC = {"io.h": "io", "save.h": "io", "generate.h": "build", "http.h": "http", "sql.h": "sql"}


def layer_of(path):
    return path.relative_to(ROOT / "lib").parts[0] if path.is_relative_to(ROOT / "lib") else None


def included_layers(path, text):
    for name in re.findall(r'^\s*#\s*include\s*["<]([^">]+)', text, re.MULTILINE):
        if layer_of(path) and name.startswith("netcentral/"):
            yield name, "io" if name.endswith("/netcentral.h") else PUBLIC.get(Path(name).name)
        for folder in path.parent, ROOT / "lib", ROOT / "lib/addon":
            if (folder / name).is_file():
                yield name, layer_of((folder / name).resolve())
                break


def forbidden_includes(path, text):
    own = layer_of(path)
    below = JOINTS.get(str(path.relative_to(ROOT)), BELOW.get(own, ""))
    allowed = {None, own, *below.split()}
    return [name for name, layer in included_layers(path, text) if layer not in allowed]


def test_every_folder_has_its_place():
    assert {path.name for path in (ROOT / "lib").iterdir() if path.is_dir()} <= BELOW.keys()


@pytest.mark.parametrize("folder", ["lib", "include", "tools", "bindings", "examples"])
def test_includes_follow_the_layers(folder):
    """Outside lib/ that leaves the public headers only."""
    sources = [
        path
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".c", ".h", ".inc", ".cpp") and "node_modules" not in path.parts
    ]
    assert sources
    found = {str(path): forbidden_includes(path, path.read_text()) for path in sources}
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("source", "header"),
    [
        ("lib/io/new.c", "evt/model.h"),
        ("lib/rank/new.c", "../backend/mapped.h"),
        ("lib/rank/new.c", "netcentral/io.h"),
        ("lib/http/new.c", "base/memory.h"),
        ("tools/new.c", "../lib/base/memory.h"),
    ],
)
def test_a_wrong_include_would_be_noticed(source, header):
    assert forbidden_includes(ROOT / source, f'#include "{header}"\n') == [header]
