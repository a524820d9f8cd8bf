"""Whole screenings, each in a process of its own so that start-up and memory are counted."""

import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import gridign as gi

from . import base_case as base
from .measure import Row, Timing, faster, process

WEATHERS = [
    gi.Weather("B", 3),
    gi.Weather("D", 1.5),
    gi.Weather("D", 5),
    gi.Weather("D", 9),
    gi.Weather("E", 5),
    gi.Weather("F", 1.5),
]


class _Measured(NamedTuple):
    timing: Timing
    peak_gb: float


def run(releases: int, workers: int, directions: int = 36) -> None:
    """Every release has its own mass, so no cloud is shared. They sweep 10 ha on average."""
    random = np.random.default_rng(3)
    places = random.uniform(-400, 400, (releases, 2))
    masses_kg = random.uniform(8_000, 14_500, releases)
    leaks = [
        gi.Release(f"leak {number}", x=x, y=y, fuel="propane", frequency_per_year=1e-5, cloud=gi.clouds.Box(mass_kg))
        for number, ((x, y), mass_kg) in enumerate(zip(places, masses_kg, strict=True))
    ]
    site = base.site(cell_m=5, half_side_m=800)
    gi.screen(site, leaks, WEATHERS, gi.Screening(directions=directions), workers=workers)


def rows(long: bool) -> Iterator[Row]:
    """With `long`, three repeats, and ten times the releases too, which takes several minutes."""
    _measure(releases=1, workers=1, repeats=1)  # so that the kernels are compiled before anything is timed
    two_cores = _measure(releases=100, workers=2, repeats=3 if long else 1)
    one_core = _measure(releases=100, workers=1, repeats=1)
    yield Row(
        work="21,600 sweeps of 10 ha at 5 m, two cores",
        ours=str(two_cores.timing),
        against="",
        figure=two_cores.timing.median,
        unit="s",
        goal="<= 20",
    )
    yield faster("the same", two_cores.timing, "one core", one_core.timing, goal=1.7)
    yield _memory("the same, all processes", "", two_cores.peak_gb)
    if not long:
        return
    two_cores = _measure(releases=1000, workers=2, repeats=1)
    one_core = _measure(releases=1000, workers=1, repeats=1)
    yield _memory("ten times the releases", str(two_cores.timing), two_cores.peak_gb)
    yield faster("the same", two_cores.timing, "one core", one_core.timing, goal=1.8)


def _measure(releases: int, workers: int, repeats: int) -> _Measured:
    command = [sys.executable, "-m", "benchmarks.screening", str(releases), str(workers)]
    usages = [process(command) for _ in range(repeats)]
    return _Measured(
        timing=Timing.of([usage.seconds for usage in usages]),
        peak_gb=max(usage.peak_gb for usage in usages),
    )


def _memory(work: str, time_taken: str, peak_gb: float) -> Row:
    return Row(work=work, ours=time_taken, against="", figure=peak_gb, unit="GB", goal="<= 1")


if __name__ == "__main__":
    releases, workers = map(int, sys.argv[1:])
    run(releases, workers)
