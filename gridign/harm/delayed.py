"""The delayed fires of one sweep: what is in the cloud at each moment at which it may light.

Each time step is cut into slices, and each slice is one possible fire. A sample point is in a slice for just the part
of it that lies between the point's own entry and exit.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.clouds.intervals import Intervals
from gridign.ignition.accumulate import Sweep
from gridign.ignition.time_steps import placed_in_steps
from gridign.kernels import cover
from gridign.kernels.doubt import doubt_by_step

_LEAST_SLICES = 4
_SLICES_IN_A_VISIT = 32
"""So that the FN curve sees people come into the cloud, and leave it."""
_MOST_SLICES_IN_ALL = 200_000
DOUBT_TOLERANCE = 3e-3
"""Of an expected value: how far the hazard's changes within steps may leave it in doubt."""


class Slices(NamedTuple):
    p: Floats
    """The chance of ignition, given a cloud, as [step, slice]."""
    means: Floats
    """Of some measures of what is in the cloud, as [measure, step, slice]."""


def slice_up(sweep: Sweep, per_unit: Floats) -> Slices:
    """`per_unit` is each measure's value for a unit of each channel, as [channel, measure]."""
    table, sampling = sweep.table, sweep.exposed.sampling
    count = slice_count(table.lengths_s, sampling.visit_s)
    inside = sweep.steps.visits(sampling.outdoors.inside)
    means = cover.mean_by_slice(inside, sampling.contents, per_unit, table.step_shapes, count)
    return Slices(p_by_slice(table.p_by_step, table.step_shapes.tilt, count), means)


def slice_count(lengths_s: Floats, visit_s: float) -> int:
    """For each of some steps, given how long the cloud stays over a point on average."""
    affordable = _MOST_SLICES_IN_ALL // len(lengths_s)
    wanted = _SLICES_IN_A_VISIT * lengths_s.max() / visit_s if visit_s else affordable
    return max(math.ceil(min(wanted, affordable)), _LEAST_SLICES)


def p_by_slice(p_by_step: Floats, tilt: Floats, count: int) -> Floats:
    """Each step's chance of ignition, shared among its slices along a new last axis."""
    density = 1 + tilt[..., None] * _from_middle(count)
    return density * (p_by_step / count)[..., None]


@lru_cache(maxsize=32)
def _from_middle(count: int) -> Floats:
    """Where each slice's middle lies in its step, from -1 at the step's start to 1 at its end."""
    return np.arange(1 - count, count, 2) / count


def step_ends(means: Floats) -> tuple[Floats, Floats]:
    """The straight line that best follows a measure through each step, by its start and its end.

    `means` has the slices on its last axis. The line keeps the step's mean, and is never below zero.
    """
    count = means.shape[-1]
    from_middle = _from_middle(count)
    mean = means.mean(axis=-1)
    half_rise = np.clip(means @ from_middle / (from_middle @ from_middle), -mean, mean)
    return mean - half_rise, mean + half_rise


def doubtful_steps(sweep: Sweep, slices: Slices) -> Ints:
    """The steps that must be cut finer, because the hazard and the harm both change within them.

    The hazard is taken as even within a step. That would understate the harm where sources and people come under the
    cloud together, as in a hut with a stove.
    """
    table = sweep.table
    (gradual,) = (~table.is_instant).nonzero()
    if len(gradual) < 2:
        return gradual[:0]
    doubt = doubt_by_step(gradual, table.total_dH, table.step_shapes.per_s, slices.p, slices.means)
    if doubt.sum() <= DOUBT_TOLERANCE:
        return gradual[:0]
    order = np.argsort(doubt)
    return gradual[order[np.cumsum(doubt[order]) > DOUBT_TOLERANCE / 2]]


def p_in_fire(sweep: Sweep, p_by_step: Floats, inside: Intervals, count: int) -> Floats:
    """For each of `count` points, the chance that the cloud lights while it is inside."""
    table = sweep.table
    p = np.zeros(count)
    visits = placed_in_steps(inside, table.times)
    cover.map_covered(visits, table.step_shapes, p_by_step, np.ones(count), np.arange(count), p)
    return p


def add_fire_map(sweep: Sweep, p_cloud: float, by_cell: Floats) -> None:
    """Add each cell's chance of being in a delayed fire to a map, given the chance that there is a cloud."""
    sampling, table = sweep.exposed.sampling, sweep.table
    inside = sweep.steps.visits(sampling.outdoors.inside)
    p_per_m2 = table.p_by_step * (p_cloud / sampling.window.cell_m**2)
    cover.map_covered(inside, table.step_shapes, p_per_m2, sampling.points.area_m2, sampling.points.cell, by_cell)
