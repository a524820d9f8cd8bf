"""More sample points where the cloud lights, if that is decided within very few of them.

A point lights the cloud on contact with all the ground that it stands for already in the fire. Among dense sources
the true fire may be smaller than one point, and its size would then be the point's.
"""

import math

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.ignition.accumulate import Sweep
from gridign.ignition.mapped import MapExposure
from gridign.ignition.sample_points import SamplePoints

NEARLY_CERTAIN = 0.99
_TOO_FEW_POINTS = 250
"""Nearly certain ignition takes a hazard of 4.6. Over this many points, the fire is overstated by under 1 %."""
_POINTS_WANTED = 1000
_MOST_NEW_POINTS = 10_000
_MAIN_SHARE = 0.1
"""Of the ignitions: a channel that has this much of them must have enough points of its own."""
_FINEST_M = 1e-3


def cuts_where_it_lights(sweep: Sweep) -> Ints | None:
    """How finely to cut each sample point's square; None if the points are enough as they are."""
    table, sampling = sweep.table, sweep.exposed.sampling
    p_lit = table.p_so_far[-1]
    if p_lit == 0:
        return None
    is_certain = p_lit >= NEARLY_CERTAIN
    lit_by_s = table.times[table.p_so_far.searchsorted(NEARLY_CERTAIN * (1 if is_certain else p_lit))]
    # Unless ignition is certain, it is enough that the fire holds a point, from which its edge can be found.
    if not is_certain and sampling.outdoors.inside.start.min(initial=np.inf) <= lit_by_s:
        return None
    contacts = sampling.outdoors.inside.contacts()
    touched = contacts.point[contacts.start <= lit_by_s]

    points = sampling.points
    candidates = [touched, *(touched[_holds(points, touched, channel)] for channel in _main_channels(sweep))]
    candidates += [touched[mapped.has_sources[touched]] for mapped in _main_source_maps(sweep)]
    deciding = min(candidates, key=len)
    if not len(deciding):  # it lit before it touched any point
        deciding = contacts.point[contacts.start == contacts.start.min(initial=np.inf)]
    if not 0 < len(deciding) < _TOO_FEW_POINTS or points.side_m[deciding].max() < _FINEST_M:
        return None
    # A neighbour's square may be partly covered by then, although its point is not.
    is_near = _near(points, deciding)
    along_a_side = min(math.sqrt(_POINTS_WANTED / len(deciding)), math.sqrt(_MOST_NEW_POINTS / is_near.sum()))
    if along_a_side < 1.5:
        return None
    return np.where(is_near, round(along_a_side), 1).astype(np.int32)


def are_too_few(touched: Floats, p_by_channel: Floats) -> Bools:
    """For each sweep of a batch in which ignition is nearly certain: whether `cuts_where_it_lights` may cut.

    Both are as [sweep, channel]: the points that the cloud touches by then, and the chance that a channel lights it.
    """
    deciding = np.where(p_by_channel > _MAIN_SHARE, touched, touched.max(axis=1, keepdims=True))
    return np.asarray(deciding.min(axis=1) < _TOO_FEW_POINTS)


def _main_channels(sweep: Sweep) -> Ints:
    """Those whose scattered or steady sources at ground level light the cloud most."""
    sources = sweep.exposed.sources
    on_grid = slice(sources.grid_row_count)
    p_by_row = np.where(np.isfinite(sources.mu[on_grid]), sweep.table.p_by_source()[on_grid], 0)
    p_by_row[sources.height_m[on_grid] > 0] = 0
    has_channel = sources.channel[on_grid] >= 0
    return np.flatnonzero(np.bincount(sources.channel[on_grid][has_channel], p_by_row[has_channel]) > _MAIN_SHARE)


def _main_source_maps(sweep: Sweep) -> list[MapExposure]:
    at_ground = [mapped for mapped in sweep.exposed.mapped if not sweep.exposed.sources.height_m[mapped.row]]
    return [mapped for mapped in at_ground if sweep.table.p_by_source()[mapped.row] > _MAIN_SHARE]


def _holds(points: SamplePoints, which: Ints, channel: int) -> Bools:
    contents = points.contents
    before = np.append(0, np.cumsum(contents.channel == channel))
    return before[contents.stop_entry[which]] > before[contents.first_entry[which]]


def _near(points: SamplePoints, chosen: Ints) -> Bools:
    """The points that are within a square or two of the chosen ones."""
    bin_m = 1.5 * points.side_m[chosen].max()
    bins = np.floor(points.x / bin_m) + 1j * np.floor(points.y / bin_m)  # a complex number is a pair that sorts
    around = np.add.outer([-1, 0, 1], [-1j, 0, 1j]).ravel()
    near_bins = np.unique(np.add.outer(bins[chosen], around))
    nearest = near_bins[np.searchsorted(near_bins, bins).clip(max=len(near_bins) - 1)]
    return nearest == bins
