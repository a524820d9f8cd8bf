"""The flammable part of a jet between two heights, seen from above.

In each section the LFL is an ellipse. The slice of the jet between two sections is the convex body round their two
ellipses, so its plan is the convex ring round its corners.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, Ints, floats
from gridign.clouds.interface import hull_of
from gridign.clouds.surfaces import Surface, depth_in, polygons_in, rough_inradius
from gridign.clouds.tracks.jet_path import JetPath, scales_to_lfl
from gridign.clouds.tracks.timing import subdivided
from gridign.kernels.jet_sections import Columns, Sections, in_columns

_ROUND_AN_ELLIPSE = np.linspace(0, 2 * np.pi, 49)
"""A multiple of four sides, so that there is a corner at the top, at the bottom and at each side."""
_FEWEST_SECTIONS = 32
_DEPTH_NODES = 5000
_GRID_BITS = 24


class _Corners(NamedTuple):
    """Of the slices of a jet, in order of their slice."""

    xy: Floats
    slice_number: Ints


class JetPlan:
    """All the ground over which a jet is at or over its LFL at some height from `bottom_m` to `top_m`.

    These may be the same height. A plan does not depend on the jet's duration, so a stopped jet shares it.
    """

    def __init__(self, path: JetPath, bottom_m: float, top_m: float) -> None:
        self.path = path
        self.bottom_m = float(bottom_m)
        self.top_m = float(top_m)
        self._slices: dict[float, JetPlan] = {}

        self._times_s = path.sections.time_s  # of the sections that draw it
        corners = _corners(path.sections, path.lfl, self.bottom_m, self.top_m)
        if len(corners.xy):
            first, last = corners.slice_number[[0, -1]]
            self._times_s = self._times_s[max(first - 1, 0) : last + 3]  # with a slice to spare at each end
        if len(self._times_s) < _FEWEST_SECTIONS:
            self._times_s = subdivided(self._times_s, math.ceil(_FEWEST_SECTIONS / len(self._times_s)))
            corners = self._corners_at(self._times_s)
        self.hull = hull_of(corners.xy)
        self.inradius_m = rough_inradius(shapely.Polygon(self.hull))

    @property
    def grown_s(self) -> float:
        """When the front has passed all that lies between the two heights."""
        return float(self._times_s[-1])

    @cached_property
    def whole(self) -> BaseGeometry:
        return self.between(0.0, self.grown_s)

    @cached_property
    def depth(self) -> Surface:
        """The distance inside the outline of the whole, which must not be empty."""
        return depth_in(self.whole, _DEPTH_NODES)

    def between(self, tail_s: float, front_s: float) -> BaseGeometry:
        """The area under the gas that has been travelling for between these times."""
        return _area_within(self._corners_at(np.unique(np.clip(self._times_s, tail_s, front_s))))

    def at_height(self, height_m: float) -> "JetPlan":
        """The same jet, cut at one height."""
        if height_m not in self._slices:
            self._slices[height_m] = JetPlan(self.path, height_m, height_m)
        return self._slices[height_m]

    def columns(self, x: Floats, y: Floats) -> Columns:
        """What the jet puts over each point, between the two heights."""
        bottoms_m = np.full(len(x), self.bottom_m)
        tops_m = np.full(len(x), self.top_m)
        return in_columns(self.path.sections, floats(x), floats(y), bottoms_m, tops_m, self.path.lfl)

    def leanest(self, x: Floats, y: Floats) -> Floats:
        """The least mole fraction over each point. The gas thins away from the axis, so it is at one of the ends."""
        return np.min([self.path.concentration(x, y, height_m) for height_m in {self.bottom_m, self.top_m}], axis=0)

    def _corners_at(self, times_s: Floats) -> _Corners:
        return _corners(self.path.sections_at(times_s), self.path.lfl, self.bottom_m, self.top_m)


def _corners(sections: Sections, lfl: float, bottom_m: float, top_m: float) -> _Corners:
    """Of every slice, cut off at two heights."""
    rings = _ellipses(sections, lfl)
    near, far = rings[:-1], rings[1:]
    # The edges of each slice go round its near face, round its far face, and from one to the other.
    starts = np.concatenate([near[:, :-1], far[:, :-1], near[:, :-1]], axis=1)
    ends = np.concatenate([near[:, 1:], far[:, 1:], far[:, :-1]], axis=1)

    start_z, end_z = starts[..., 2], ends[..., 2]
    slices, corners = np.nonzero((start_z >= bottom_m) & (start_z <= top_m))
    each_xy = [starts[slices, corners, :2]]
    each_slices = [slices]
    for height_m in {bottom_m, top_m}:
        cut = np.nonzero((start_z < height_m) != (end_z < height_m))
        share = (height_m - start_z[cut]) / (end_z[cut] - start_z[cut])
        each_xy.append((starts[cut] + share[:, None] * (ends[cut] - starts[cut]))[:, :2])
        each_slices.append(cut[0])

    return _each_once(_snapped(np.concatenate(each_xy)), np.concatenate(each_slices))


def _area_within(corners: _Corners) -> BaseGeometry:
    """The union of the convex rings round the slices."""
    has_area = np.bincount(corners.slice_number)[corners.slice_number] > 2
    if not has_area.any():
        return shapely.Polygon()
    _, numbers = np.unique(corners.slice_number[has_area], return_inverse=True)
    plans = shapely.convex_hull(shapely.linestrings(corners.xy[has_area], indices=numbers))
    return polygons_in(shapely.union_all(plans))


def _snapped(xy: Floats) -> Floats:
    """On a fine binary grid, so that rounding leaves no crack between slices that meet along a line."""
    _, exponent = np.frexp(np.abs(xy).max(initial=0))
    grid_m = 2.0 ** (exponent - _GRID_BITS)
    return np.round(xy / grid_m) * grid_m


def _each_once(xy: Floats, slices: Ints) -> _Corners:
    """GEOS can lose most of the hull of a thin set of points, if some are repeated."""
    rows = np.column_stack([xy, slices])
    in_order = np.lexsort(rows.T)
    is_new = np.diff(rows[in_order], axis=0, prepend=np.nan).any(axis=1)
    return _Corners(xy[in_order[is_new]], slices[in_order[is_new]])


def _ellipses(sections: Sections, lfl: float) -> Floats:
    """A closed ring at the LFL in each section, as [section, corner, x y or z]."""
    scales = scales_to_lfl(sections.log_fraction, lfl)
    to_side_m = (scales * sections.width_m)[:, None] * sections.sideways
    to_top_m = (scales * sections.depth_m)[:, None] * sections.upwards
    cosines = np.cos(_ROUND_AN_ELLIPSE)[:, None]
    sines = np.sin(_ROUND_AN_ELLIPSE)[:, None]
    return sections.centre_m[:, None] + cosines * to_side_m[:, None] + sines * to_top_m[:, None]
