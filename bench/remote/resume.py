"""Kills crawls at random moments, and compares each resumed run with an unbroken one."""

import json
import random
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path

import harness
from remote.networks import read_snap
from remote.services import SERVICES, Service


def answered(journal: Path) -> int:
    return journal.read_bytes().count(b'\n{"key":') if journal.exists() else 0


def kill_and_resume(
    program: str, server: Service, request: int, delay: float
) -> tuple[object, int, int]:
    """Kills a run `delay` seconds after that request. Returns the resumed run's result, and the
    requests that the kill left journalled and in flight."""
    with tempfile.TemporaryDirectory() as folder:
        journal = Path(folder, "journal")
        command = harness.top_command(program, server.graph, "--journal", journal)
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            while len(server.log) < request and process.poll() is None:
                time.sleep(0.001)
            time.sleep(delay)
            process.kill()
        if process.returncode >= 0:
            raise SystemExit("the run ended before it could be killed")
        time.sleep(0.1)  # for the server to read what was already sent
        kept = answered(journal)
        in_flight = len(server.log) - kept
        return json.loads(subprocess.check_output(command)), kept, in_flight


def main() -> None:
    services = {service.profile: service for service in SERVICES}
    del services["mediawiki"]  # its random pages differ from one request to the next
    parser = harness.parser(__doc__)
    parser.add_argument("file", type=Path, help="a gzipped edge list with integer ids")
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--profile", choices=services, default="bluesky")
    given = parser.parse_args()

    dice, failures = random.Random(1), 0
    with services[given.profile](read_snap(given.file)) as server:
        server.latency = 0.005
        unbroken, asked = harness.top(given.netcentral, server.graph), Counter(server.tries)
        for _ in range(given.kills):
            server.forget()
            moment = dice.randrange(asked.total() * 9 // 10), dice.uniform(0, server.latency)
            result, kept, in_flight = kill_and_resume(given.netcentral, server, *moment)
            repeats = (server.tries - asked).total()
            good = result == unbroken and set(server.tries) == set(asked)
            good &= repeats == in_flight <= 8
            failures += not good
            outcome = "same result" if good else "WRONG"
            print(f"killed at reply {kept:4}, {in_flight} in flight, {repeats} repeats: {outcome}")
    raise SystemExit(f"{failures} runs went wrong" if failures else 0)


if __name__ == "__main__":
    main()
