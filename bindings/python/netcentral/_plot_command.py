"""netcentral-plot: draws what the netcentral command wrote as JSON."""

from __future__ import annotations

import argparse
import contextlib
import io
import os
import sys
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import __version__
from ._evt import read_degrees
from ._result import Result, parse_json
from .errors import ArgumentError, Error

KINDS = """\
The kind of picture is found from the files, unless --kind gives it:
  top            the output of top, pagerank, betweenness, suggest or walk --counts
  recall         of plan, and of any number of runs of top --budget
  confusion      the file of classify --confusion
  reliability    of classify, with the true classes in --truth
  vulnerability  of vulnerability
  tail, hill     all the degrees (from top with a -k above the number of nodes, or a text file as
                 for tail --degrees), and if wanted the output of tail as their fit

examples:
  netcentral pagerank net.gml --json | netcentral-plot - -o best.png
  netcentral top net.gml -k 1e9 -o degrees.json
  netcentral-plot degrees.json --kind tail -o tail.svg
"""

# A column that only this kind's input has.
TELLTALES = {
    "estimator": "tail",
    "budget": "recall",
    "truth": "confusion",
    "class": "reliability",
    "share_removed": "vulnerability",
    "count": "tail",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="netcentral-plot",
        description="Draws what the netcentral command wrote as JSON.",
        epilog=KINDS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="JSON of the command; - is standard input")
    add("-o", "--output", required=True, type=Path, help="the picture: .png, .svg, .pdf and others")
    add(
        "--kind",
        choices=["top", "recall", "confusion", "reliability", "vulnerability", "tail", "hill"],
        metavar="KIND",
        help="see below",
    )
    add("-k", type=int, default=20, metavar="N", help="top: the rows to draw (default 20)")
    add("--distance", action="store_true", help="vulnerability: draw the mean inverse distance")
    add("--truth", metavar="FILE", help="reliability: the true classes, as for classify")
    add("--labels", metavar="FILE", help="reliability: those given (default: of probability 1)")
    add("--title", help="in place of the usual one")
    add("--dpi", type=int, default=150, metavar="N", help="dots per inch (default 150)")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    return parser


def _read(path: str, kind: str | None) -> Result:
    if path == "-":
        return parse_json(sys.stdin.buffer.read(), "standard input")
    data = Path(path).read_bytes()
    if kind in ("tail", "hill") and not data.lstrip().startswith(b"{"):
        return read_degrees(path)
    return parse_json(data, path)


def _guess(results: Sequence[Result]) -> str:
    for column, kind in TELLTALES.items():
        if any(column in result for result in results):
            return kind
    return "recall" if len(results) > 1 else "top"


def _only(results: Sequence[Result], kind: str) -> Result:
    if len(results) != 1:
        raise ArgumentError(f"--kind {kind} draws one file, not {len(results)}")
    return results[0]


def _draw(arguments: argparse.Namespace) -> Any:
    from . import plot

    stems = [Path(path).stem for path in arguments.files]
    names = stems if len(set(stems)) == len(stems) else arguments.files
    named = {name: _read(p, arguments.kind) for name, p in zip(names, arguments.files, strict=True)}
    results = list(named.values())
    kind = arguments.kind or _guess(results)
    if kind == "top":
        return plot.top(_only(results, kind), arguments.k)
    if kind == "confusion":
        return plot.confusion(_only(results, kind))
    if kind == "reliability":
        if arguments.truth is None:
            raise ArgumentError("a reliability diagram needs the true classes, in --truth")
        return plot.reliability(_only(results, kind), arguments.truth, arguments.labels)
    if kind == "vulnerability":
        measure = "mean_inverse_distance" if arguments.distance else "largest_component"
        return plot.vulnerability(named if len(named) > 1 else results[0], measure)
    if kind == "recall":
        plans = {name: result for name, result in named.items() if "budget" in result}
        return plot.recall(plans, [result for result in results if "budget" not in result])

    fits = [result for result in results if "estimator" in result]
    degrees = [result for result in results if "degree" in result]
    if len(degrees) != 1 or len(fits) > 1 or len(results) > 1 + len(fits):
        raise ArgumentError(f"--kind {kind} needs one file with all the degrees; --help tells how")
    if "node" in degrees[0] and len(degrees[0]) < degrees[0].summary.get("nodes", 0):
        print("netcentral-plot: note: the degrees are only the largest ones", file=sys.stderr)
    return (plot.hill if kind == "hill" else plot.degree_tail)(
        degrees[0], fits[0] if fits else None
    )


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _protect(inputs: Sequence[str], output: Path) -> None:
    for path in inputs if output.is_file() else ():
        if os.path.samestat(os.stat(0 if path == "-" else path), output.stat()):
            raise ArgumentError(f"-o would overwrite {output}, which this command also reads")


def _save(figure: Any, path: Path, dpi: int) -> None:
    """The file appears whole or not at all."""
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower() or "png", dpi=dpi)
    if path.exists() and not path.is_file():
        path.write_bytes(picture.getvalue())
        return
    target = path.resolve()
    try:
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            Path(folder, "picture").write_bytes(picture.getvalue())
            _sync(Path(folder, "picture"))
            Path(folder, "picture").replace(target)
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}") from None
    with contextlib.suppress(OSError):  # The file is in place by now.
        _sync(target.parent)


def main(words: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(words)
    os.environ["MPLBACKEND"] = "agg"
    try:
        with warnings.catch_warnings(record=True) as notes:
            tables = filter(None, [arguments.truth, arguments.labels])
            _protect([*arguments.files, *tables], arguments.output)
            ax = _draw(arguments)
            if arguments.title is not None:
                ax.set_title(arguments.title, parse_math=False)
            _save(ax.figure, arguments.output, arguments.dpi)
    except (Error, OSError, ValueError, TypeError, ImportError) as error:
        print(f"netcentral-plot: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    for note in dict.fromkeys(str(note.message) for note in notes):
        print(f"netcentral-plot: note: {note}", file=sys.stderr)
    return 0
