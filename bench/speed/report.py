"""The Markdown that a run prints: a table for each job as it goes, and two at the end."""

import math
import platform
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path

from inputs import LARGE, MEDIUM, ROOT
from job import CONDA, MB, Job, Outcome, Target, Timing
from runs import fastest


@dataclass
class Comparison:
    job: Job
    input: str
    ours: Outcome
    targets: list[Target]
    peers: list[Outcome] = field(default_factory=list)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def bound(timing: Timing) -> str:
    return "> " if timing.stopped else ""


def duration(timing: Timing | None) -> str:
    if not timing:
        return ""
    units = [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")]
    scale, unit = next((pair for pair in units if timing.time >= pair[0]), units[-1])
    text = f"{bound(timing)}{number(timing.time / scale)} {unit}"
    if len(timing.seconds) > 1:
        text += f" ±{(max(timing.seconds) - min(timing.seconds)) / timing.time / 2:.0%}"
    return text


def memory(timing: Timing | None) -> str:
    return bound(timing) + number(timing.peak / MB) if timing else ""


def ratio(peer: Timing | None, ours: Timing | None) -> str:
    return bound(peer) + number(peer.time / ours.time) if peer and ours else ""


def on(threads: list[int], what: str) -> list[str]:
    return [f"{what} on {count}" for count in threads]


def print_machine(threads: list[int]) -> None:
    facts = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.partition(":")[2].strip() for line in facts if line.startswith("model name")]
    gigabytes = int(Path("/proc/meminfo").read_text().split()[1]) / 2**20
    packages = (ROOT / "bench/requirements.txt").read_text().splitlines()
    versions = [f"{name} {metadata.version(name)}" for name in packages if name[:1].isalpha()]
    records = CONDA.glob("conda-meta/graph-tool-base-*.json")
    versions += [f"graph-tool {record.name.split('-')[-2]}" for record in records]
    print(f"{names[0] if names else platform.machine()}, {gigabytes:.0f} GiB; ", end="")
    print(f"on {' and '.join(map(str, threads))} threads. {', '.join(versions)}.")


def start_job(job: Job, threads: list[int]) -> None:
    columns = [*on(threads, "Time"), *on(threads, "÷ ours"), "Peak, MB", "Accuracy"]
    table(f"{job.name}: {job.title}", "Input", "Contestant", *columns)


def print_outcome(comparison: Comparison, outcome: Outcome, threads: list[int]) -> None:
    limits = [Outcome(name, timings) for name, timings in outcome.others.items()]
    for shown in [*limits, outcome]:
        timings = [shown.timings.get(count) for count in threads]
        ratios = [
            ratio(shown.timings.get(count), comparison.ours.timings.get(count))
            if shown in comparison.peers
            else ""
            for count in threads
        ]
        text = outcome.check.text if outcome.check.passed else f"**{outcome.check.text}**"
        accuracy = text if shown is outcome else ""
        cells = [*map(duration, timings), *ratios, memory(timings[-1]), accuracy]
        row(comparison.input, shown.name, *cells)


def met(holds: bool, unsure: bool = False) -> str:
    return "yes" if holds else "unknown" if unsure else "**no**"


def print_standings(comparisons: list[Comparison], threads: list[int]) -> None:
    most = threads[-1]
    decided = [
        (c, best) for c in comparisons if (best := fastest(c.peers, most)) and c.ours.timings
    ]
    if not decided:
        return
    speed = ["Ours", "Fastest peer", *on(threads, "Ratio"), "Goal", "Met"]
    table("Against the peers", "Job", "Input", *speed, "Our MB", "Least peer MB", "Below")
    for comparison, (name, theirs) in decided:
        ours, goal = comparison.ours.timings[most], comparison.job.lead
        ratios = []
        for count in threads:
            rival = fastest(comparison.peers, count)
            ratios.append(ratio(rival[1], comparison.ours.timings[count]) if rival else "")
        ahead = comparison.ours.check.passed and theirs.time >= (goal or 0) * ours.time
        peaks = [peer.timings[most] for peer in comparison.peers if most in peer.timings]
        least = min(peaks, key=lambda timing: timing.peak)
        row(
            *[comparison.job.name, comparison.input, duration(ours), f"{name} {duration(theirs)}"],
            *[*ratios, goal or "", met(ahead, theirs.stopped) if goal else ""],
            *[memory(ours), memory(least), met(ours.peak < least.peak, least.stopped)],
        )


def growth(job: Job, small: Timing, large: Timing) -> Iterator[Target]:
    """From 10M edges to 100M."""
    edges = LARGE.counts()[1] / MEDIUM.counts()[1]
    time, peak = large.time / small.time, large.peak / small.peak
    if job.name == "open":
        yield Target("time ÷ that at 10M", time, most=2)
        yield Target("peak ÷ that at 10M", peak, most=2)
    elif job.name != "limits":
        what, scale = ("an edge", edges) if job.per_edge else ("a step", 1)
        yield Target(f"time {what} ÷ that at 10M", time / scale, most=2)
        yield Target("memory an edge ÷ that at 10M", round(peak / edges, 2), most=1)


def targets_of(comparison: Comparison, comparisons: list[Comparison]) -> Iterator[Target]:
    yield from comparison.targets
    timings = comparison.ours.timings
    if comparison.job.scales and 1 in timings and (most := max(timings)) > 1:
        yield Target(f"speed on {most} ÷ that on 1", timings[1].time / timings[most].time, 1.7)
    if comparison.input == LARGE.name and timings:
        for other in comparisons:
            if other.job is comparison.job and other.input == MEDIUM.name and other.ours.timings:
                most = max(timings)
                yield from growth(comparison.job, other.ours.timings[most], timings[most])


def print_targets(comparisons: list[Comparison]) -> None:
    lines = [
        (comparison, target)
        for comparison in comparisons
        for target in targets_of(comparison, comparisons)
    ]
    if lines:
        table("Against the limits", "Job", "Input", "What", "Figure", "Goal", "Met")
    for comparison, target in lines:
        goal = f"≥ {target.least:.3g}" if target.least else ""
        goal += f"≤ {target.most:.3g}" if target.most else ""
        holds = (target.least or -math.inf) <= target.figure <= (target.most or math.inf)
        check = met(holds and comparison.ours.check.passed) if goal else ""
        row(comparison.job.name, comparison.input, target.what, number(target.figure), goal, check)
