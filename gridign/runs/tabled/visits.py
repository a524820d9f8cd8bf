"""When a cloud enters and leaves the samples of a batch. The track is asked once, about all the sweeps together."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.clouds.interface import Exposure
from gridign.clouds.intervals import Intervals
from gridign.kernels.cover import StepShapes
from gridign.kernels.records import TabledVisits
from gridign.kernels.steps import marks_of
from gridign.kernels.tabled_samples import Laid

Expose = Callable[[Floats, Floats], Exposure]
"""Asks a track about some points of its frame, in one setting."""


class Visited(NamedTuple):
    """An `Exposure`, for a batch of sweeps. Where no gas is over-rich, the two are one object."""

    inside: TabledVisits
    flammable: TabledVisits


def visits_to(laid: Laid, expose: Expose, steps: StepShapes) -> Visited:
    exposure = expose(laid.x, laid.y)
    inside = visits_by_sweep(exposure.inside, laid.first, laid.sample, steps)
    if exposure.flammable is exposure.inside:
        return Visited(inside, inside)
    return Visited(inside, visits_by_sweep(exposure.flammable, laid.first, laid.sample, steps))


def visits_by_sweep(intervals: Intervals, first_point: Ints, sample: Ints, steps: StepShapes) -> TabledVisits:
    """From the intervals of the points of one sweep after another.

    `first_point` has each sweep's first, and then their number. `sample` has the one that each point stands for.
    """
    first_visit = np.searchsorted(intervals.point, first_point.astype(intervals.point.dtype))
    enters, leaves = marks_of(intervals.start, intervals.end, steps.end_s, steps.per_s)
    return TabledVisits(first_visit, sample.take(intervals.point), enters, leaves)
