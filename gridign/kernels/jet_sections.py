"""The concentration round a jet's axis, in three dimensions.

A section is the plane square to the axis. At n sideways from the axis and d upwards within that plane,

    c = c0 exp(-1.49 (n^2 / B^2 + d^2 / H^2))

Between two sections everything is taken as straight. Where the axis bends so sharply that a point lies in several
sections, the richest counts.
"""

import math
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.kernels.jit import helper, kernel

PROFILE = 1.49  # the usual spread of concentration in a round jet, against its top-hat radius


class Sections(NamedTuple):
    """Sections in order from the hole. Vectors are rows of x, y and z, and none reverses from one row to the next."""

    time_s: Floats  # that the gas takes to get there
    centre_m: Floats
    along: Floats  # the unit vector of the axis
    sideways: Floats  # the level unit vector in the section
    upwards: Floats  # the unit vector square to both
    width_m: Floats  # B
    depth_m: Floats  # H
    log_fraction: Floats  # ln c0


class Columns(NamedTuple):
    """What the jet puts in each of some upright columns of air."""

    fraction: Floats  # the greatest mole fraction at any height
    first_s: Floats  # the least and the greatest time that gas over the LFL takes to get there
    last_s: Floats  # (infinite, and minus infinite, if none does)


@kernel
def in_columns(sections: Sections, x: Floats, y: Floats, bottom_m: Floats, top_m: Floats, lfl: float) -> Columns:
    """Search the column at each x and y, from its bottom to its top. For a point, these are the same height."""
    log_lfl = math.log(lfl)
    richest = np.full(len(x), -np.inf)
    first_s = np.full(len(x), np.inf)
    last_s = np.full(len(x), -np.inf)
    for i in range(len(x)):
        bottom = (x[i], y[i], bottom_m[i])
        top = (x[i], y[i], top_m[i])
        # How far the column's bottom and top lie ahead of the near and the far section of each slice of the jet.
        far = (_offset(bottom, sections, 0, sections.along), _offset(top, sections, 0, sections.along))
        for j in range(len(sections.time_s) - 1):
            near = far
            far = (_offset(bottom, sections, j + 1, sections.along), _offset(top, sections, j + 1, sections.along))
            if min(near[0], near[1], far[0], far[1]) > 0 or max(near[0], near[1], far[0], far[1]) < 0:
                continue
            log_fraction, first, last = _in_slice(sections, j, bottom, top, near, far, log_lfl)
            richest[i] = max(richest[i], log_fraction)
            if log_fraction >= log_lfl:
                first_s[i] = min(first_s[i], _between(sections.time_s[j], sections.time_s[j + 1], first))
                last_s[i] = max(last_s[i], _between(sections.time_s[j], sections.time_s[j + 1], last))
    return Columns(np.exp(richest), first_s, last_s)


Point = tuple[float, float, float]
Pair = tuple[float, float]


@helper
def _in_slice(
    sections: Sections, j: int, bottom: Point, top: Point, near: Pair, far: Pair, log_lfl: float
) -> tuple[float, float, float]:
    """A column's greatest ln c in slice j, and between which shares of the way through the slice it is flammable."""
    x, y, _ = bottom
    places = _places_to_try(sections, j, bottom, top, near, far)
    richest = -math.inf
    richest_share = 0.0
    for z, share in places:
        if 0 <= share <= 1:
            log_fraction = _log_fraction(sections, j, share, (x, y, z))
            if log_fraction > richest:
                richest = log_fraction
                richest_share = share

    first = last = richest_share
    if richest < log_lfl:
        return richest, first, last
    for z, share in places:
        if 0 <= share <= 1 and share != richest_share:
            log_fraction = _log_fraction(sections, j, share, (x, y, z))
            if log_fraction < log_lfl:  # the column is flammable only part of the way there
                share = _between(richest_share, share, _zero_between(richest - log_lfl, log_fraction - log_lfl))
            first = min(first, share)
            last = max(last, share)
    return richest, first, last


@helper
def _places_to_try(sections: Sections, j: int, bottom: Point, top: Point, near: Pair, far: Pair) -> tuple[Pair, ...]:
    """Where a column may be richest within slice j: at its ends, level with the axis, or at either face of the slice.

    Each is a height, and the share of the way through the slice, which is not within 0 to 1 if it is outside.
    """
    level_z = min(max(_axis_height(sections, j, bottom), bottom[2]), top[2])
    level = (bottom[0], bottom[1], level_z)
    level_near = _offset(level, sections, j, sections.along)
    level_far = _offset(level, sections, j + 1, sections.along)
    return (
        (bottom[2], _zero_between(near[0], far[0])),
        (top[2], _zero_between(near[1], far[1])),
        (level_z, _zero_between(level_near, level_far)),
        _through_face(bottom[2], top[2], near, 0.0),
        _through_face(bottom[2], top[2], far, 1.0),
    )


@helper
def _through_face(bottom_m: float, top_m: float, ahead: Pair, share: float) -> Pair:
    """The height at which a column passes through one face of a slice, with that face's share; NaN if it does not."""
    up_the_column = _zero_between(ahead[0], ahead[1])
    if not 0 <= up_the_column <= 1:
        return math.nan, math.nan
    return _between(bottom_m, top_m, up_the_column), share


@helper
def _axis_height(sections: Sections, j: int, point: Point) -> float:
    """The height of the axis of slice j where, seen from above, it passes nearest to a point."""
    centre = sections.centre_m
    dx = centre[j + 1, 0] - centre[j, 0]
    dy = centre[j + 1, 1] - centre[j, 1]
    if dx == 0 and dy == 0:
        return centre[j, 2]
    share = ((point[0] - centre[j, 0]) * dx + (point[1] - centre[j, 1]) * dy) / (dx**2 + dy**2)
    return _between(centre[j, 2], centre[j + 1, 2], min(max(share, 0.0), 1.0))


@helper
def _log_fraction(sections: Sections, j: int, share: float, point: Point) -> float:
    """ln c, at a point in the section that is some share of the way from j to the next."""
    sideways, upwards = sections.sideways, sections.upwards
    n = _between(_offset(point, sections, j, sideways), _offset(point, sections, j + 1, sideways), share)
    d = _between(_offset(point, sections, j, upwards), _offset(point, sections, j + 1, upwards), share)
    width = _between(sections.width_m[j], sections.width_m[j + 1], share)
    depth = _between(sections.depth_m[j], sections.depth_m[j + 1], share)
    log_c0 = _between(sections.log_fraction[j], sections.log_fraction[j + 1], share)
    return log_c0 - PROFILE * ((n / width) ** 2 + (d / depth) ** 2)


@helper
def _offset(point: Point, sections: Sections, j: int, unit: Floats) -> float:
    """How far a point is from the centre of section j, along one of its unit vectors."""
    centre = sections.centre_m
    return (
        (point[0] - centre[j, 0]) * unit[j, 0]
        + (point[1] - centre[j, 1]) * unit[j, 1]
        + (point[2] - centre[j, 2]) * unit[j, 2]
    )


@helper
def _between(first: float, second: float, share: float) -> float:
    return first + share * (second - first)


@helper
def _zero_between(first: float, second: float) -> float:
    """The share of the way from one value to another at which a straight line passes zero. Not finite if level."""
    return first / (first - second)
