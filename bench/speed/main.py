"""Runs each job beside its peers at equal accuracy, and prints the figures as Markdown."""

import argparse
import os
import sys

import report
from catalog import JOBS
from inputs import CACHE, DATA, Input
from job import Job, Peer
from report import Comparison
from runs import run_ours, run_peer


def key_of(peer: Peer) -> str:
    return peer.name.split()[0].lower()


def read_flags() -> argparse.Namespace:
    inputs = {data.name for job in JOBS.values() for data in [*job.inputs, *job.extra_inputs]}
    peers = {key_of(peer) for job in JOBS.values() for peer in job.peers} | {"none"}
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="jobs, and their usual inputs:\n"
        + "\n".join(
            f"  {name:13} {job.title}: {' '.join(data.name for data in job.inputs)}"
            for name, job in JOBS.items()
        ),
    )

    def words(text: str) -> list[str]:
        return text.split(",")

    def count(text: str) -> int:
        if int(text) < 1:
            raise ValueError(text)
        return int(text)

    def counts(text: str) -> list[int]:
        return sorted(set(map(count, words(text))))

    add = parser.add_argument
    add("jobs", nargs="*", metavar="JOB", help="by default all")
    add("--graphs", type=words, metavar="A,B", help=f"inputs, of: {' '.join(sorted(inputs))}")
    add("--peers", type=words, metavar="A,B", help=f"of: {' '.join(sorted(peers))}")
    usual = f"1,{len(os.sched_getaffinity(0))}"
    add("--threads", type=counts, default=usual, metavar="1,2", help="by default one, and all")
    add("--repeats", type=count, default=3, metavar="N", help="at most; slow calls run once (3)")
    add("--limit", type=count, default=90, metavar="SECONDS", help="for one call of a peer (90)")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="an option for our side")
    add("--commands", action="store_true", help="show our side's commands, to profile them")
    add("--prepare", action="store_true", help="only cache the inputs and reference answers")
    flags = parser.parse_intermixed_args()
    for given, known in [(flags.jobs, set(JOBS)), (flags.graphs, inputs), (flags.peers, peers)]:
        if unknown := set(given or []) - known:
            parser.error(f"{min(unknown)} is none of: {' '.join(sorted(known))}")
    return flags


def inputs_for(job: Job, flags: argparse.Namespace) -> list[Input]:
    named = [data for data in [*job.inputs, *job.extra_inputs] if data.name in (flags.graphs or [])]
    chosen = []
    for data in named if flags.graphs else job.inputs:
        if (DATA / data.file).exists() or not data.file:
            chosen.append(job.view(data))
        else:
            print(f"{job.name} leaves out {data.name}: no {DATA / data.file}", file=sys.stderr)
    return chosen


def peers_for(job: Job, data: Input, flags: argparse.Namespace) -> list[Peer]:
    chosen = []
    for peer in job.peers:
        wanted = key_of(peer) in flags.peers if flags.peers else data.size <= peer.most_edges
        if wanted and peer.python.exists():
            chosen.append(peer)
        elif wanted:
            print(f"{job.name} leaves out {peer.name}: it needs micromamba", file=sys.stderr)
    return chosen


def compare(
    job: Job, data: Input, flags: argparse.Namespace, comparisons: list[Comparison]
) -> None:
    ours = run_ours(job, data, flags)
    earlier = {c.job.name: c.ours for c in comparisons if c.input == data.name and c.ours.timings}
    targets = list(job.targets(data, ours, earlier)) if ours.timings else []
    comparisons.append(comparison := Comparison(job, data.name, ours, targets))
    report.print_outcome(comparison, ours, flags.threads)
    for peer in peers_for(job, data, flags):
        comparison.peers.append(run_peer(job, data, peer, ours, comparison.peers, flags))
        report.print_outcome(comparison, comparison.peers[-1], flags.threads)


def main() -> int:
    flags = read_flags()
    wanted = [job for name, job in JOBS.items() if name in (flags.jobs or JOBS)]
    plan = [(job, inputs) for job in wanted if (inputs := inputs_for(job, flags))]
    if not plan:
        sys.exit("bench/run: none of these jobs runs on these inputs; see --help")
    for job, inputs in plan:
        for data in inputs:
            job.arguments(data, CACHE)  # makes the files that they name
            job.prepare(data)
    if flags.prepare:
        return 0

    report.print_machine(flags.threads)
    comparisons: list[Comparison] = []
    try:
        for job, inputs in plan:
            report.start_job(job, flags.threads)
            for data in inputs:
                compare(job, data, flags, comparisons)
    except KeyboardInterrupt:
        return 130
    finally:
        report.print_standings(comparisons, flags.threads)
        report.print_targets(comparisons)
    return 0 if all(comparison.ours.check.passed for comparison in comparisons) else 1


if __name__ == "__main__":
    sys.exit(main())
