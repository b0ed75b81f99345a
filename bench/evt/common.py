"""What the benchmarks of this folder share."""

import argparse
import json
import os
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]

GRAPHS = {
    "Enron": ["email-Enron.txt.gz"],
    "as-22july06": ["as-22july06.gml.gz"],
    "astro-ph": ["astro-ph.graph.gz"],
    "cnr-2000": ["cnr-2000/cnr-2000.graph"],
    "Slashdot": ["soc-Slashdot0902.txt.gz"],
    "wiki-Vote": ["wiki-Vote.txt.gz"],
    "higgs": ["higgs-mention_network.edgelist.gz", "--directed"],
    "facebook": ["musae-facebook/facebook_edges.csv.gz"],
    "pubmed": ["pubmed/edges.tsv.gz"],
}


def parser(description: str | None) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(description=description)
    build = os.environ.get("NETCENTRAL_BUILD", ROOT / "build")
    data = os.environ.get("NETCENTRAL_DATA", ROOT.parent / "shared/data")
    made.add_argument("--build", type=Path, default=build)
    made.add_argument("--data", type=Path, default=data)
    return made


class Tool:
    """The netcentral command."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.path = arguments.build / "tools/netcentral"
        self.data = arguments.data

    def run(self, *words: object) -> str:
        command = [str(word) for word in (self.path, *words, "--quiet", "--threads", 1)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

    def json(self, *words: object) -> Any:
        return json.loads(self.run(*words, "--json"))

    def store(self, name: str, folder: str, *flags: str) -> Path:
        """One of GRAPHS as a store, which opens at once."""
        file, *own_flags = GRAPHS[name]
        store = Path(folder) / f"{name}.ncg"
        self.run("convert", self.data / file, store, *own_flags, *flags)
        return store
