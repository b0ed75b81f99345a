"""Runs one contestant on one input, in a process of its own."""

import json
import select
import shlex
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

from inputs import BUILD, CACHE, Input
from job import Check, Job, Outcome, Peer, Timing

# A peer is stopped once it has taken this many times as long as the fastest so far, and this many
# seconds: it cannot change the ratio.
OUTRUN, GRACE = 2, 12
UNTIMED_SECONDS = 600  # for loading, compiling or judging


def resident_bytes(process: int | str, field: str) -> int:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next((1024 * int(line.split()[1]) for line in lines if line.startswith(field)), 0)


def call_ours(job: Job, data: Input, arguments: list[str], flags: Namespace) -> Outcome:
    outcome = Outcome("netcentral")
    CACHE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
        words = [BUILD / "bench/speed/speed", *job.arguments(data, Path(scratch)), *arguments]
        command, answer = [*map(str, words), *flags.set], Path(scratch, "answer")
        if flags.commands:
            print(shlex.join(command), file=sys.stderr)
        done = subprocess.run([*command, f"answer={answer}"], stdout=subprocess.PIPE, text=True)
        if done.returncode != 0:
            return Outcome("netcentral", check=Check(f"failed ({done.returncode})", False))
        for line in map(json.loads, done.stdout.splitlines()):
            if "fact" in line:
                outcome.facts[line["fact"]] = line["value"]
            else:
                timing = Timing(line["seconds"], line["peak"], line["held"])
                outcome.others.setdefault(line["name"], {})[line["threads"]] = timing
        measured, outcome.timings = outcome.others.popitem()
        outcome.name = measured if job.name == "limits" else outcome.name
        outcome.check = job.judge(data, job.answer(data, answer, outcome.facts), None)
    return outcome


def run_ours(job: Job, data: Input, flags: Namespace) -> Outcome:
    tuned: list[str] = []
    for setting in job.settings(data):
        tuned = [setting]
        if call_ours(job, data, [setting, "threads=0", "repeats=1"], flags).check.passed:
            break
    counts = [f"threads={','.join(map(str, flags.threads))}", f"repeats={flags.repeats}"]
    outcome = call_ours(job, data, tuned + counts, flags)
    outcome.check.text += "".join(f", at {setting}" for setting in tuned)
    return outcome


def fastest(peers: list[Outcome], threads: int) -> tuple[str, Timing] | None:
    """Of those that were accurate, or were stopped before that could be told. A peer that does
    better on fewer threads counts with that time."""
    fair = [
        (peer.name, timing)
        for peer in peers
        for count, timing in peer.timings.items()
        if count <= threads and (peer.check.passed or timing.stopped)
    ]
    return min(fair, key=lambda pair: pair[1].time, default=None)


def follow(
    child: "subprocess.Popen[bytes]", outcome: Outcome, rivals: list[Outcome], flags: Namespace
) -> None:
    assert child.stdout
    allowed, started = float(UNTIMED_SECONDS), None
    while select.select([child.stdout], [], [], allowed)[0]:
        if not (line := child.stdout.readline()):
            if child.wait() != 0:
                outcome.check = Check(f"failed ({child.returncode})", False)
            return
        event = json.loads(line)
        allowed, started = UNTIMED_SECONDS, None
        if event["event"] == "start":
            allowed, started = flags.limit, event
            if best := fastest(rivals, event["threads"]):
                seconds = best[1].time * event["units"]
                allowed = min(allowed, max(GRACE, OUTRUN * seconds))
        elif event["event"] == "check":
            outcome.check = Check(**event["check"])
        elif event["event"] == "timing":
            outcome.timings[event["threads"]] = Timing(**event["timing"])
    if started:
        peak = resident_bytes(child.pid, "VmHWM") - started["baseline"]
        if not outcome.check.passed:
            outcome.check = Check("stopped", False)
        bound = Timing([allowed / started["units"]], peak, stopped=True)
        for threads in flags.threads:
            outcome.timings.setdefault(threads, bound)


def run_peer(
    job: Job, data: Input, peer: Peer, ours: Outcome, rivals: list[Outcome], flags: Namespace
) -> Outcome:
    order = {"job": job.name, "input": data.name, "peer": peer.name, "ours": ours.check.value}
    order |= {"threads": flags.threads, "repeats": flags.repeats, "limit": flags.limit}
    script = Path(__file__).resolve().with_name("peer.py")
    command = [str(peer.python), str(script), json.dumps(order)]
    outcome = Outcome(peer.name)
    with (
        tempfile.TemporaryDirectory(dir=CACHE) as scratch,
        subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0, cwd=scratch) as child,
    ):
        try:
            follow(child, outcome, rivals, flags)
        finally:
            child.kill()
    return outcome
