"""What a job is: its inputs, how each side runs it, and how an answer is judged."""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any

from inputs import CNR, LARGE, MEDIUM, SLASHDOT, TINY, Input

MB = 1e6
CONDA = Path(sys.prefix, "conda")  # where bench/run puts the peers that are not on PyPI


@dataclass
class Timing:
    seconds: list[float]  # per unit of work, one for each repeat
    peak: float  # resident bytes, the input's included
    held: float = 0  # those before the call
    stopped: bool = False  # it was cut short, so both figures are lower bounds

    @property
    def time(self) -> float:
        return median(self.seconds)


@dataclass
class Check:
    text: str
    passed: bool
    value: float = 0


@dataclass
class Outcome:
    """One contestant's figures on one input, by number of threads."""

    name: str
    timings: dict[int, Timing] = field(default_factory=dict)
    check: Check = field(default_factory=lambda: Check("no answer", False))
    facts: dict[str, float] = field(default_factory=dict)
    others: dict[str, dict[int, Timing]] = field(default_factory=dict)  # limits measured with it


@dataclass
class Entry:
    """A peer that is ready. Only `run` is timed, with the first of `settings` that passes."""

    run: Callable[[Any], Any]
    settings: Sequence[Any] = (None,)
    answer: Callable[[Any], Any] = lambda returned: returned
    units: int = 1


@dataclass
class Peer:
    name: str
    modules: str  # imported before its memory is counted
    enter: Callable[[Any], Entry]
    most_edges: float = 5e7  # beyond which it runs only if it is named
    warm_up: Callable[[], object] = lambda: None
    python: Path = Path(sys.executable)


@dataclass
class Target:
    what: str
    figure: float
    least: float | None = None
    most: float | None = None


class Job:
    name: str
    title: str
    inputs: Sequence[Input] = (SLASHDOT, CNR, MEDIUM, LARGE)
    extra_inputs: Sequence[Input] = (TINY,)
    peers: Sequence[Peer] = ()
    lead: float | None = None  # how many times as fast as the fastest peer it should be
    scales = False  # whether two threads should give 1.7 times one
    per_edge = False  # whether its time should follow the number of edges

    def view(self, data: Any) -> Any:
        """The form of an input that the job takes."""
        return data

    def arguments(self, data: Any, scratch: Path) -> list[object]:
        """Those of the program `speed`."""
        raise NotImplementedError

    def settings(self, data: Any) -> list[str]:
        """A further argument to tune, as a peer's settings."""
        return []

    def prepare(self, data: Any) -> None:
        """Puts reference answers in the cache."""

    def answer(self, data: Any, path: Path, facts: dict[str, float]) -> Any:
        """Ours, in the form of a peer's."""
        return facts

    def judge(self, data: Any, answer: Any, ours: float | None) -> Check:
        """`ours` is the value of our own check, when a peer is judged."""
        raise NotImplementedError

    def targets(self, data: Any, ours: Outcome, earlier: dict[str, Outcome]) -> Iterator[Target]:
        """`earlier` has our outcomes on this input, by job."""
        yield from ()
