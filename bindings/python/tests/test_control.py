"""The GIL, Ctrl-C, cancelling, progress and limits."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import netcentral as nc
import numpy as np
import pytest

ENDLESS = 10**15


def test_another_thread_runs_meanwhile_and_can_cancel(skewed):
    begun = threading.Event()
    settings = nc.Settings(progress=lambda *report: begun.set())

    def work():
        with settings:
            visits = nc.Walker(skewed).visits(ENDLESS, k=3)
            with pytest.raises(nc.StoppedError):
                nc.generate("pa", 10**6)
            return visits.stop, len(visits.node)

    with ThreadPoolExecutor() as pool:
        future = pool.submit(work)
        assert begun.wait(60)
        assert nc.top_degree(skewed, 1).stop == "complete"
        settings.cancel()
        assert future.result(60)[0] == "cancelled"


def test_the_gil_is_released(skewed):
    """With no switch interval to speak of, the other thread runs only if the GIL is let go."""
    walker, go, ran = nc.Walker(skewed), threading.Lock(), threading.Event()
    go.acquire()
    other = threading.Thread(target=lambda: go.acquire() and ran.set())
    other.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with nc.Settings(
            progress=lambda *report: settings.cancel() if ran.is_set() else None
        ) as settings:
            go.release()
            assert walker.visits(ENDLESS, k=1).stop == "cancelled"
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize(
    "job",
    [
        "walker.visits(10**15)",
        "nc.betweenness(graph, method='pairs', solves=10**9)",
        "nc.top_degree(Sleepy(), budget=5, start=0)",
    ],
)
def test_ctrl_c(job):
    script = f"""
import signal, threading, time, os, netcentral as nc
signal.signal(signal.SIGINT, signal.default_int_handler)
class Sleepy:
    degree = neighbors = lambda self, node: time.sleep(1000)
graph = nc.generate("pa", 5000)
walker = nc.Walker(graph)
try:
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    {job}
except KeyboardInterrupt:
    print(len(walker.trace(5)))
signal.raise_signal(signal.SIGINT)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.returncode, done.stdout) == (-signal.SIGINT, b"5\n")
    assert done.stderr.count(b"Traceback") == 1


def test_a_handler_that_does_not_raise_leaves_the_partial_answer(skewed):
    seen = []
    before = signal.signal(signal.SIGINT, lambda *frame: seen.append(1))
    try:
        with nc.Settings(progress=lambda *report: signal.raise_signal(signal.SIGINT)):
            assert nc.Walker(skewed).visits(ENDLESS, k=1).stop == "cancelled" and seen
    finally:
        signal.signal(signal.SIGINT, before)


def test_progress(skewed, capsys):
    reports = []
    with nc.Settings(progress=lambda *report: reports.append(report)):
        nc.Walker(skewed).visits(10**6, k=1)
        with nc.Settings(progress=True):
            nc.pagerank(skewed)
    assert {stage for stage, _, _ in reports} == {"walking"}
    assert all(done <= total == 10**6 for _, done, total in reports)
    assert "PageRank" in capsys.readouterr().err
    nc.pagerank(skewed)
    assert not capsys.readouterr().err
    with nc.Settings(progress=lambda *report: 1 / 0), pytest.raises(ZeroDivisionError):
        nc.Walker(skewed).visits(ENDLESS)


def test_limits(skewed):
    with nc.Settings(memory_limit=10_000), pytest.raises(MemoryError, match="limit"):
        nc.pagerank(skewed)
    nc.configure(memory_limit=10_000)
    try:
        with pytest.raises(nc.OutOfMemoryError):
            nc.pagerank(skewed)
        with nc.Settings(memory_limit=0, threads=1):
            alone = nc.pagerank(skewed).score
    finally:
        nc.configure(memory_limit=0)
    with nc.Settings(threads=3):
        assert np.array_equal(nc.pagerank(skewed).score, alone)


def test_threads_take_turns_on_one_walker(skewed):
    walker = nc.Walker(skewed)
    with ThreadPoolExecutor(4) as pool:
        parts = sorted(pool.map(walker.trace, [5000] * 20), key=lambda part: part.steps)
    assert np.array_equal(
        np.concatenate([part.node for part in parts]), nc.walk(skewed, 10**5).node
    )


def test_only_numpy_is_imported(command):
    script = """
import sys, netcentral as nc
nc.classify([("a", "b"), ("b", "c")], ["x", None, float("nan")]).to_dict()
print(*{"pandas", "scipy", "sklearn", "matplotlib", "networkx", "tqdm"} & set(sys.modules))
"""
    assert command(sys.executable, "-c", script).stdout == "\n"
