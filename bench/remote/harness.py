"""What the remote benchmarks share. Importing it makes the tests' servers importable."""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests"))


def parser(description: str | None) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(description=description)
    made.add_argument("--netcentral", default=str(ROOT / "build/tools/netcentral"))
    return made


def top_command(program: str, graph: object, *flags: object, budget: int = 1000) -> list[str]:
    words = [program, "top", graph, "-k", 100, "--budget", budget, "--json", "--quiet", *flags]
    return list(map(str, words))


def top(program: str, graph: object, *flags: object, budget: int = 1000) -> dict[str, Any]:
    command = top_command(program, graph, *flags, budget=budget)
    return dict(json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))
