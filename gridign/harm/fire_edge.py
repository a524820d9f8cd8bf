"""More sample points where the edge of the likely fire runs through what matters, such as a lone house.

A point is in the fire or not with all that it stands for. Its error e is about what it holds, times the range over its
square of the chance of being in the fire. The errors of the points add as squares. Cut n x n, a square that an edge
crosses has n such squares in its place, each with e / n^2, and so adds e^2 / n^3.
"""

import math

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.harm.delayed import Slices, p_in_fire
from gridign.harm.flash_fire import Harm
from gridign.ignition.accumulate import Sweep
from gridign.ignition.resolution import Resolution
from gridign.kernels.nearby import greatest_nearby

_TOLERANCE_TIMES_ROOT_POINTS = 0.3
"""The standard error that is let pass, as a share of a figure, is this over the root of the least number of points."""
_DEVIATION_PER_RANGE = 12**-0.5
"""Of a value that is anywhere in its range."""
_NOTABLE_POINTS = 8
"""A point can matter if it holds as much of a figure as so many would, were it shared among the least number."""
_NOTABLE_JUMP = 0.05
"""Of the ignitions: so many at one instant are a step in the FN curve, which must be at the right N."""
_UNIT = Harm(*np.eye(len(Harm._fields)))
_TO_HEADLINES = np.column_stack([_UNIT.area_m2, _UNIT.offsite_area_m2, _UNIT.deaths, _UNIT.deaths_offsite])
"""From the measures of `Harm` to the area and the deaths, each in all and off site."""
_DEATHS = slice(2, None)
"""Among those."""
_MOST_CUTS = 16
_MOST_NEW_POINTS = 20_000
_SIDES_AWAY = 1.5
"""How far a point can be from any part of its own square."""


def cuts_at_the_fire_s_edge(sweep: Sweep, slices: Slices, per_unit: Floats, resolution: Resolution) -> Ints | None:
    """How finely to cut each sample point's square; None if the points are enough as they are.

    `per_unit` is each measure of `Harm` for a unit of each channel. Those are the first measures of the `slices`.
    """
    table = sweep.table
    means = slices.means[: len(Harm._fields)]
    per_unit = per_unit @ _TO_HEADLINES
    expected = means.reshape(len(means), -1) @ slices.p.ravel() @ _TO_HEADLINES
    wanted = [_cuts_for(sweep, table.p_by_step, per_unit, expected, resolution)]

    (jumps,) = (table.is_instant & (table.p_by_step > _NOTABLE_JUMP * table.p_so_far[-1])).nonzero()
    for step in jumps:
        p_of_jump = np.where(np.arange(len(table.times)) == step, table.p_by_step, 0.0)
        expected = means[:, step] @ slices.p[step] @ _TO_HEADLINES
        wanted.append(_cuts_for(sweep, p_of_jump, per_unit[:, _DEATHS], expected[_DEATHS], resolution))

    found = [cuts for cuts in wanted if cuts is not None]
    return np.max(found, axis=0) if found else None


def may_need_cuts(
    p_by_slice: Floats, means: Floats, is_instant: Bools, most: Floats, per_unit: Floats, resolution: Resolution
) -> Bools:
    """For each sweep of a batch: whether any of its points holds enough for `cuts_at_the_fire_s_edge` to look further.

    The first two are as in `Slices`, with the sweep first. `most` is the most of each channel that one point holds.
    """
    p_by_step = p_by_slice.sum(axis=-1)
    p_lit = p_by_step.sum(axis=1, keepdims=True)
    most_held = _most_held(most, per_unit @ _TO_HEADLINES)
    means = means[:, : len(Harm._fields)]
    expected = np.einsum("smnk,snk->sm", means, p_by_slice) @ _TO_HEADLINES
    is_notable = (p_lit * most_held > _notable(expected, resolution)).any(axis=1)

    sweep, step = (is_instant & (p_by_step > _NOTABLE_JUMP * p_lit)).nonzero()
    in_jump = np.einsum("jmk,jk->jm", means[sweep, :, step], p_by_slice[sweep, step]) @ _TO_HEADLINES
    is_notable_in_jump = p_by_step[sweep, step, None] * most_held[sweep] > _notable(in_jump, resolution)
    is_notable[sweep[is_notable_in_jump[:, _DEATHS].any(axis=1)]] = True
    return np.asarray(is_notable)


def _notable(expected: Floats, resolution: Resolution) -> Floats:
    return expected * (_NOTABLE_POINTS / resolution.least_points)


def _most_held(most_by_channel: Floats, per_unit: Floats) -> Floats:
    """Of each measure, by one point."""
    return (most_by_channel[..., None] * per_unit).max(axis=-2)


def _cuts_for(
    sweep: Sweep, p_by_step: Floats, per_unit: Floats, expected: Floats, resolution: Resolution
) -> Ints | None:
    """For the values that some measures are `expected` to have, in fires whose chances are `p_by_step`."""
    sampling = sweep.exposed.sampling
    points = sampling.points
    notable = _notable(expected, resolution)
    if (p_by_step.sum() * _most_held(points.most_by_channel, per_unit) <= notable).all():
        return None

    held = points.held(per_unit)
    p_at_points = p_in_fire(sweep, p_by_step, sampling.outdoors.inside, len(points.x))
    p_nearby = greatest_nearby(points.x, points.y, p_at_points, _SIDES_AWAY * points.side_m.max())
    (doubtful,) = np.nonzero((held * p_nearby > notable[:, None]).any(axis=0))
    if not len(doubtful):
        return None

    x, y = points.corners(doubtful)
    p_at_corners = p_in_fire(sweep, p_by_step, sampling.cloud.ground.exposure(x.ravel(), y.ravel()).inside, x.size)
    p_range = np.ptp(np.vstack([p_at_corners.reshape(x.shape), p_at_points[doubtful]]), axis=0)
    errors = held[:, doubtful] * p_range * _DEVIATION_PER_RANGE

    # A figure may be 0 only because the fire has missed every point.
    figures = np.maximum(expected, errors.max(axis=1))
    tolerance = _TOLERANCE_TIMES_ROOT_POINTS / math.sqrt(resolution.least_points)
    in_tolerances = errors[figures > 0] / (tolerance * figures[figures > 0, None])
    too_rough = in_tolerances[np.square(in_tolerances).sum(axis=1) > 1]
    if not len(too_rough):
        return None
    cuts = np.ones(len(points.x), np.int32)
    cuts[doubtful] = _fewest_cuts(too_rough)
    return cuts if cuts.max() > 1 else None


def _fewest_cuts(errors: Floats) -> Floats:
    """Errors are as [measure, point], in tolerances. For a sum of e^2 / n^3 of 1, that of n^2 is least at n ~ e^0.4."""
    shape = errors**0.4
    cuts = (shape * np.cbrt(np.square(shape).sum(axis=1, keepdims=True))).max(axis=0).clip(max=_MOST_CUTS)
    affordable = min(math.sqrt(_MOST_NEW_POINTS / np.square(cuts).sum()), 1.0)
    return np.maximum(np.round(cuts * affordable), 1)
