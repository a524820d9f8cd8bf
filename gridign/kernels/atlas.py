"""The atlas's kernels: a correlation by direct sums, and eq. 9 for a release at each of many places.

Time is known at nodes. Interval n runs from node n - 1 to node n, and interval 0 is all that comes before node 0.
"""

import math
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, IntervalSet, Ints
from gridign.kernels.jit import helper, kernel

_SMALL_DH = 0.02
"""Under this, the series below are good to a part in a million."""


class Ignitions(NamedTuple):
    """For a cloud that is still unlit at the start of an interval. Each is as [interval, place]."""

    p: Floats
    """The chance that it lights within the interval."""
    lateness: Floats
    """How far through the interval it then lights on average, from 0 to 1."""


class Item(NamedTuple):
    """A surveyed source, in the terms of `split_eq_4`."""

    present: float
    q_at_contact: float
    k_per_s: float


@kernel
def add_correlation(ground: Floats, row_length: int, offsets: Ints, values: Floats, out: Floats) -> None:
    """out[y, x] += the sum over i of values[i] ground[offsets[i] + y row_length + x], where `ground` is flat."""
    ny, nx = out.shape
    for y in range(ny):
        for i in range(len(offsets)):
            # An unsigned index cannot count from the end, so the loop over x is vectorised.
            first = np.uint64(offsets[i] + y * row_length)
            value = values[i]
            for x in range(nx):
                out[y, x] += value * ground[first + np.uint64(x)]


@kernel
def add_spread(weights: Floats, row_length: int, offsets: Ints, values: Floats, out: Floats) -> None:
    """The adjoint of `add_correlation`: out[offsets[i] + y row_length + x] += values[i] weights[y, x]."""
    ny, nx = weights.shape
    for y in range(ny):
        for i in range(len(offsets)):
            first = np.uint64(offsets[i] + y * row_length)
            value = values[i]
            for x in range(nx):
                out[first + np.uint64(x)] += value * weights[y, x]


@helper
def _under_even_hazard(dH: float) -> tuple[float, float]:
    """p = 1 - exp(-dH), and the lateness 1 / dH - (1 - p) / p, for a hazard that rises evenly through an interval."""
    if dH < _SMALL_DH:
        return dH * (1 - dH * (1 / 2 - dH * (1 / 6))), 1 / 2 - dH * (1 / 12)
    q = math.exp(-dH)
    return 1 - q, 1 / dH - q / (1 - q)


@kernel
def light_by_ground(dH: Floats, p: Floats, lateness: Floats) -> None:
    """Fill one interval of `Ignitions` from the rise in the hazard at each place."""
    for place in range(len(dH)):
        p[place], lateness[place] = _under_even_hazard(dH[place])


@helper
def _compete(ignitions: Ignitions, interval: int, place: int, p: float, lateness: float) -> None:
    """Eq. 8 for one more source. Whichever is the earlier on average has the first chance."""
    if p <= 0:
        return
    p_other = max(ignitions.p[interval, place], 0.0)
    lateness_other = ignitions.lateness[interval, place]
    if lateness < lateness_other:
        p_other *= 1 - p
    else:
        p *= 1 - p_other
    ignitions.p[interval, place] = p + p_other
    ignitions.lateness[interval, place] = (p * lateness + p_other * lateness_other) / (p + p_other)


@helper
def _interval_of(nodes_s: Floats, time_s: float) -> int:
    return min(int(np.searchsorted(nodes_s, time_s)), len(nodes_s) - 1)


@helper
def _lateness_of(nodes_s: Floats, interval: int, time_s: float) -> float:
    if interval == 0:
        return 1.0
    return min((time_s - nodes_s[interval - 1]) / (nodes_s[interval] - nodes_s[interval - 1]), 1.0)


@kernel
def light_by_item(
    item: Item, places: Ints, contacts: IntervalSet, flammable: IntervalSet, nodes_s: Floats, ignitions: Ignitions
) -> None:
    """Add a surveyed source, at the very times at which the cloud from each of some `places` meets it.

    Its factor in Q is 1 - present (1 - q), with q from eq. 4. The points of the intervals count along `places`.
    """
    point, first_s, _ = contacts
    for i in range(len(point)):
        interval = _interval_of(nodes_s, first_s[i])
        lateness = _lateness_of(nodes_s, interval, first_s[i])
        _compete(ignitions, interval, places[point[i]], item.present * (1 - item.q_at_contact), lateness)
    if item.k_per_s == 0:
        return

    point, start_s, end_s = flammable
    q = item.q_at_contact
    for i in range(len(point)):
        if i > 0 and point[i] != point[i - 1]:
            q = item.q_at_contact
        from_s = start_s[i]
        for interval in range(_interval_of(nodes_s, start_s[i]), _interval_of(nodes_s, end_s[i]) + 1):
            to_s = min(end_s[i], nodes_s[interval])
            p_if_there, share_of_way = _under_even_hazard(item.k_per_s * max(to_s - from_s, 0.0))
            # The longer it has failed, the less likely it is to be there at all.
            p_there = 1.0 if item.present == 1 else item.present * q / (1 - item.present * (1 - q))
            lateness = _lateness_of(nodes_s, interval, from_s + share_of_way * (to_s - from_s))
            _compete(ignitions, interval, places[point[i]], p_there * p_if_there, lateness)
            q *= 1 - p_if_there
            from_s = to_s


@kernel
def share_among_nodes(ignitions: Ignitions) -> None:
    """Eq. 9: turn `ignitions.p` into the chance of a fire at each node, as [node, place].

    The harm of a fire is taken to run straight from node to node, so each interval's chance is shared between its two.
    """
    p, lateness = ignitions
    unlit = 1 - p[0]
    for node in range(1, len(p)):
        for place in range(len(unlit)):
            lit = unlit[place] * p[node, place]
            unlit[place] -= lit
            p[node, place] = lit * lateness[node, place]
            p[node - 1, place] += lit * (1 - lateness[node, place])
