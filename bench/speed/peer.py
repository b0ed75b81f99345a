"""The process of one peer on one input. It reads its order as JSON from the command line, and tells
of each call as it starts and ends, so that the driver can stop it."""

import ctypes
import gc
import importlib
import json
import os
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from catalog import JOBS
from job import Check, Entry, Timing
from runs import resident_bytes
from threadpoolctl import threadpool_limits

PATIENCE = 2  # seconds, after which a measurement is not repeated further


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    loaded = sys.modules
    if "pyarrow" in loaded:
        loaded["pyarrow"].set_cpu_count(count)
        loaded["pyarrow"].set_io_thread_count(count)
    if "networkit" in loaded:
        loaded["networkit"].setNumberOfThreads(count)
    if "graphblas" in loaded:
        loaded["graphblas"].ss.config["nthreads"] = count
    if "graph_tool" in loaded:
        loaded["graph_tool"].openmp_set_num_threads(count)
    if "pynndescent" in loaded:
        loaded["numba"].set_num_threads(count)
    with ExitStack() as limits:
        limits.enter_context(threadpool_limits(count))
        if "joblib" in loaded:
            limits.enter_context(loaded["joblib"].parallel_config("threading", n_jobs=count))
        yield


def forget_peak() -> None:
    """Gives back what loading and judging left behind, so that a peer is not charged for it."""
    gc.collect()
    if "pyarrow" in sys.modules:
        sys.modules["pyarrow"].default_memory_pool().release_unused()
    getattr(ctypes.CDLL(None), "malloc_trim", int)(0)
    Path("/proc/self/clear_refs").write_text("5")


class Contestant:
    def __init__(self, order: dict[str, Any]) -> None:
        self.events = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)  # what a peer prints is no event
        self.order, self.job = order, JOBS[order["job"]]
        offered = [*self.job.inputs, *self.job.extra_inputs]
        self.data = self.job.view(next(data for data in offered if data.name == order["input"]))
        peer = next(peer for peer in self.job.peers if peer.name == order["peer"])
        for module in peer.modules.split():
            importlib.import_module(module)
        with using_threads(max(order["threads"])):
            peer.warm_up()
        forget_peak()
        self.baseline = resident_bytes("self", "VmRSS")
        self.entry: Entry = peer.enter(self.data)
        self.parallel = True

    def tell(self, event: str, **details: Any) -> None:
        print(json.dumps({"event": event, **details}), file=self.events, flush=True)

    def call(self, setting: Any, threads: int) -> tuple[Timing, Any]:
        with using_threads(threads):
            forget_peak()
            self.tell("start", threads=threads, units=self.entry.units, baseline=self.baseline)
            start, processor = time.perf_counter(), time.process_time()
            returned = self.entry.run(setting)
            seconds = time.perf_counter() - start
            self.parallel = time.process_time() - processor > 1.1 * seconds
            self.tell("end")
        peak = resident_bytes("self", "VmHWM") - self.baseline
        return Timing([seconds / self.entry.units], peak), returned

    def attempt(self, setting: Any, threads: int) -> tuple[Timing, Check]:
        timing, returned = self.call(setting, threads)
        return timing, self.job.judge(self.data, self.entry.answer(returned), self.order["ours"])

    def tune(self, threads: int) -> tuple[Any, Timing]:
        """Starts from the setting that an earlier run found for the same demand."""
        demand = f"{self.job.name} {self.order['peer']} {self.order['ours']:.3f}"
        note, settings = self.data.folder / "settings.json", self.entry.settings
        found = json.loads(note.read_text()) if note.exists() else {}
        first = settings.index(found[demand]) if found.get(demand, "") in settings else 0
        spent = 0.0
        for setting in settings[first:]:
            note.write_text(json.dumps(found | {demand: setting}))
            timing, check = self.attempt(setting, threads)
            spent += timing.time * self.entry.units
            if check.passed:
                break
            if spent > self.order["limit"] / 2 and setting != settings[-1]:
                timing.stopped = True  # more accuracy would take longer still
                check.text = f"stopped at {check.text}"
                break
        if setting is not None:
            check.text += f", at setting {setting:.3g}"
        self.tell("check", check=asdict(check))
        return setting, timing

    def is_slow(self, timing: Timing) -> bool:
        return sum(timing.seconds) * self.entry.units > PATIENCE

    def compete(self) -> None:
        most, *fewer = sorted(self.order["threads"], reverse=True)
        setting, timing = self.tune(most)
        for threads in [most, *fewer]:
            if timing.stopped:
                self.tell("timing", threads=threads, timing=asdict(timing))
                continue
            # A slow call that kept to one thread anyway stands for fewer threads too.
            if threads != most and (self.parallel or not self.is_slow(timing)):
                timing = self.call(setting, threads)[0]
            while len(timing.seconds) < self.order["repeats"] and not self.is_slow(timing):
                again = self.call(setting, threads)[0]
                timing = Timing(timing.seconds + again.seconds, min(timing.peak, again.peak))
            self.tell("timing", threads=threads, timing=asdict(timing))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    Contestant(json.loads(sys.argv[1])).compete()
