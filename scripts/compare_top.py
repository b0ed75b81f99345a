"""Prints a sampled top list beside the exact one. Both are the JSON of `netcentral top`."""

import json
import sys
from pathlib import Path

SHOWN = 15


def name(row: dict) -> str:
    text = row.get("label") or row["node"]
    return "".join(character if character.isprintable() else "?" for character in text[:24])


def main(found_path: str, exact_path: str) -> None:
    found, exact = (json.loads(Path(path).read_bytes()) for path in (found_path, exact_path))
    truth = exact["rows"]
    if not truth:
        sys.exit("The graph has no nodes.")

    width = max(len("found"), *(len(name(row)) for row in found["rows"][:SHOWN] + truth[:SHOWN]))
    print(f"\nrank  {'found':{width}}    degree    {'exact':{width}}    degree")
    for rank, best in enumerate(truth[:SHOWN]):
        row = found["rows"][rank] if rank < len(found["rows"]) else {"node": "-", "degree": "-"}
        print(f"{rank + 1:4}  {name(row):{width}} {row['degree']:>9}", end="    ")
        print(f"{name(best):{width}} {best['degree']:9}")
    if len(truth) > SHOWN:
        print(f"      and {len(truth) - SHOWN} more")

    # By degree, since nodes that tie for the last place are equally right.
    hits = sum(row["degree"] >= truth[-1]["degree"] for row in found["rows"])
    summary = found["summary"]
    print(f"\nFound {hits} of the true top {len(truth)} with {summary['requests']:,} requests.")
    print(f"The exact list took {exact['summary']['requests']:,} requests.")
    if summary["recall_estimate"] is not None:
        estimate, low, high = (summary[f"recall_{key}"] for key in ("estimate", "low", "high"))
        print(f"The sampler's own estimate was {estimate:.0%} found ({low:.0%} to {high:.0%}).")


if __name__ == "__main__":
    main(*sys.argv[1:])
