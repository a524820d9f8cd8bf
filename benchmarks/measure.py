"""Timing and memory, and one row of the table."""

import itertools
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import psutil

_POLL_S = 0.02
"""Between two readings of a command's memory."""

_POLLS_PER_SEARCH = 25
"""Finding a command's children is slow, and would take time from the command if it were done at every poll."""


class Timing(NamedTuple):
    """The median, least and greatest of several repeats, in seconds."""

    median: float
    low: float
    high: float

    @classmethod
    def of(cls, seconds: list[float]) -> "Timing":
        return cls(statistics.median(seconds), min(seconds), max(seconds))

    def __str__(self) -> str:
        """Such as "14.5 ms (14 to 20)"."""
        unit, per_s = ("s", 1) if self.high >= 1 else ("ms", 1000)
        text = f"{self.median * per_s:.3g} {unit}"
        if self.high > self.low:
            text += f" ({self.low * per_s:.3g} to {self.high * per_s:.3g})"
        return text


class Usage(NamedTuple):
    """What a command and its children took: time by the clock, peak resident memory together, and CPU time."""

    seconds: float
    peak_gb: float
    cpu_seconds: float


class Row(NamedTuple):
    """A row of the table: what was done, how long gridign and a baseline took, and the figure that is judged."""

    work: str
    ours: str
    against: str
    figure: float
    unit: str
    goal: str
    """Such as ">= 10" or "<= 2", or "" for none."""

    @property
    def met(self) -> bool | None:
        if not self.goal:
            return None
        sign, bound = self.goal.split()
        if sign == ">=":
            return bool(self.figure >= float(bound))
        return bool(self.figure <= float(bound))


def timed(function: Callable[[], object], repeats: int = 15, warm: bool = True) -> Timing:
    """Time repeated calls. With `warm`, one untimed call comes first, to compile kernels and fill caches."""
    if warm:
        function()
    return Timing.of([_seconds(function) for _ in range(repeats)])


def cpu_timed(function: Callable[[], object], repeats: int) -> Timing:
    """The CPU time of repeated calls, after one untimed call."""
    function()
    return Timing.of([_seconds(function, time.process_time) for _ in range(repeats)])


def in_turn(functions: dict[str, Callable[[], object]], rounds: int = 25) -> dict[str, Timing]:
    """Time each in every round, after one warming call, so that a machine whose speed drifts slows them all alike."""
    seconds: dict[str, list[float]] = {name: [] for name in functions}
    for _ in range(rounds):
        for name, function in functions.items():
            function()
            seconds[name].append(_seconds(function))
    return {name: Timing.of(times) for name, times in seconds.items()}


def _seconds(function: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    start = clock()
    function()
    return clock() - start


def faster(work: str, ours: Timing, other: str, theirs: Timing, goal: float) -> Row:
    """A row in which gridign should be at least `goal` times faster than the other. A goal of 0 is none."""
    return Row(
        work=work,
        ours=str(ours),
        against=f"{other}: {theirs}",
        figure=theirs.median / ours.median,
        unit="times faster",
        goal=f">= {goal}" if goal else "",
    )


def within(work: str, ours: Timing, other: str, theirs: Timing, goal: float) -> Row:
    """A row in which gridign should take at most `goal` times as long as the other. A goal of 0 is none."""
    return Row(
        work=work,
        ours=str(ours),
        against=f"{other}: {theirs}",
        figure=ours.median / theirs.median,
        unit="times as long",
        goal=f"<= {goal}" if goal else "",
    )


def agree(what: str, ours: float, theirs: float, tolerance: float) -> None:
    """Stop unless a baseline gives gridign's answer to this relative tolerance: a race is fair only if it does."""
    if not abs(ours - theirs) <= tolerance * abs(theirs):
        raise SystemExit(f"{what}: gridign gives {ours:.9g} and the baseline {theirs:.9g}")


def process(command: list[str], **options: Any) -> Usage:
    """Run a command to its end, with the options of `subprocess.Popen`, and watch its memory."""
    start = time.perf_counter()
    cpu_before_s = _cpu_of_ended_children_s()
    running = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
    family = [running]
    peak_bytes = 0
    for poll in itertools.count():
        try:
            if poll % _POLLS_PER_SEARCH == 0:
                family = [running, *running.children(recursive=True)]
            peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
        except psutil.Error:  # one of them has ended since the last search
            family = [running]
        if running.poll() is not None:
            break
        time.sleep(_POLL_S)
    if running.returncode:
        raise SystemExit(f"failed: {' '.join(command)}")
    return Usage(
        seconds=time.perf_counter() - start,
        peak_gb=peak_bytes / 1e9,
        cpu_seconds=_cpu_of_ended_children_s() - cpu_before_s,
    )


def _cpu_of_ended_children_s() -> float:
    times = os.times()
    return times.children_user + times.children_system


def own_process(work: str, module_and_arguments: list[str], *, goal_s: float, goal_gb: float) -> Iterator[Row]:
    """The CPU time and the memory of a module that is run by itself, with Python's start-up."""
    usage = process([sys.executable, "-m", *module_and_arguments])
    yield Row(work, f"{usage.cpu_seconds:.3g} s", "", usage.cpu_seconds, "s", f"<= {goal_s}")
    yield Row("its memory", "", "", usage.peak_gb, "GB", f"<= {goal_gb}")
