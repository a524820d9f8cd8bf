"""A jet between two heights, seen from above. Each section is there from when the gas reaches it, for the duration."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, Ints, floats
from gridign.clouds.interface import Edge, Exposure, Track, hull_of
from gridign.clouds.intervals import History, Intervals, above
from gridign.clouds.surfaces import Surface, depth_in, rough_inradius
from gridign.clouds.tracks.jet_path import JetPath
from gridign.clouds.tracks.jet_plan import Corners, plan_corners, plan_of
from gridign.clouds.tracks.timing import subdivided
from gridign.kernels.jet_sections import Columns, in_columns

_JUST_UNDER_UFL = 0.999
"""Keeps gas at the UFL flammable when it is stored in single precision."""
_FEWEST_SECTIONS = 32
_CORE_NODES = 5000
_CORE_STEPS_PER_DURATION = 8
_FEWEST_CORE_STEPS = 40
_MOST_CORE_STEPS = 400


class _View(NamedTuple):
    """The part of a jet that lies between two heights."""

    times_s: Floats
    """Of the sections that draw it."""
    hull: Floats


class _Within(NamedTuple):
    """Those of some points that the jet covers."""

    points: Ints
    depth_m: Floats
    """How far each is inside the outline of all that it sweeps."""
    first_m: Floats
    last_m: Floats
    """How far along the axis are the first and the last section that cover each."""


@dataclass(frozen=True, eq=False)
class JetTrack(Track):
    """A point is in the cloud if it is so at any height from `bottom_m` to `top_m`, which may be the same."""

    path: JetPath
    _: KW_ONLY
    rate_kg_s: float
    duration_s: float
    bottom_m: float
    top_m: float

    @cached_property
    def _view(self) -> _View:
        """If only a few of the path's sections lie between the two heights, it has more of its own."""
        sections = self.path.sections
        corners = plan_corners(sections, self.lfl, self.bottom_m, self.top_m)
        if not len(corners.xy):
            return _View(sections.time_s, hull_of(corners.xy))
        first, last = corners.slice_number[[0, -1]]
        times_s = sections.time_s[max(first - 1, 0) : last + 3]  # with a slice to spare at each end
        if len(times_s) < _FEWEST_SECTIONS:
            times_s = subdivided(times_s, math.ceil(_FEWEST_SECTIONS / len(times_s)))
            corners = self._corners_at(times_s)
        return _View(times_s, hull_of(corners.xy))

    def _corners_at(self, times_s: Floats) -> Corners:
        return plan_corners(self.path.sections_at(times_s), self.lfl, self.bottom_m, self.top_m)

    @property
    def _grown_s(self) -> float:
        """When the front has passed all that lies between the two heights."""
        return float(self._view.times_s[-1])

    @cached_property
    def _swept(self) -> BaseGeometry:
        return plan_of(self._corners_at(self._view.times_s))

    @cached_property
    def breaks(self) -> Floats:
        front_s = np.array([0.0, self._grown_s, self.path.time_s[-1]])
        return np.union1d(front_s, front_s + self.duration_s)

    @property
    def hull(self) -> Floats:
        return self._view.hull

    @cached_property
    def inradius(self) -> float:
        last_speed_m_s = np.diff(self.path.path_m)[-1] / np.diff(self.path.time_s)[-1]
        front_to_tail_m = float(last_speed_m_s * self.duration_s)  # a brief release is only a band across its plan
        return min(rough_inradius(shapely.Polygon(self.hull)), 2 * front_to_tail_m)

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        columns = self._columns(x, y, self.bottom_m, self.top_m)
        points = np.flatnonzero(np.isfinite(columns.first_s)).astype(np.int32)
        inside = Intervals(points, columns.first_s[points], columns.last_s[points] + self.duration_s)
        if self.ufl == np.inf:
            return Exposure(inside, inside)
        return Exposure(inside, inside.take(self._leanest(x[points], y[points]) <= self.ufl))

    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        """That of the richest height; but if over-rich gas is inert, of the richest that can be lit, where any can."""
        richest = self._columns(x, y, self.bottom_m, self.top_m).fraction
        if self.ufl == np.inf:
            return richest
        return np.minimum(richest, np.maximum(self._leanest(x, y), _JUST_UNDER_UFL * self.ufl))

    def _columns(self, x: Floats, y: Floats, bottom_m: float, top_m: float) -> Columns:
        bottoms_m = np.full(len(x), float(bottom_m))
        tops_m = np.full(len(x), float(top_m))
        return in_columns(self.path.sections, floats(x), floats(y), bottoms_m, tops_m, self.lfl)

    def _leanest(self, x: Floats, y: Floats) -> Floats:
        """The gas thins away from the axis, so a column is leanest at one of its ends."""
        ends = [self._columns(x, y, height_m, height_m).fraction for height_m in {self.bottom_m, self.top_m}]
        return np.min(ends, axis=0)

    def outline(self, time_s: float) -> BaseGeometry:
        front_s = min(time_s, self._grown_s)
        tail_s = max(time_s - self.duration_s, 0.0)
        if front_s <= tail_s:
            return shapely.Polygon()
        if self._grown_s <= time_s <= self.duration_s:
            return self._swept
        return plan_of(self._corners_at(np.unique(np.clip(self._view.times_s, tail_s, front_s))))

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        if not self._swept.area:
            return Intervals.blank()
        within = self._within(x, y)
        (in_core,) = above(self._depths_past_edge(within, edge), [0.0])
        return in_core._replace(point=within.points[in_core.point])

    @cached_property
    def _plan_depth(self) -> Surface:
        return depth_in(self._swept, _CORE_NODES)

    def _within(self, x: Floats, y: Floats) -> _Within:
        columns = self._columns(x, y, self.bottom_m, self.top_m)
        points = np.flatnonzero(np.isfinite(columns.first_s)).astype(np.int32)
        return _Within(
            points=points,
            depth_m=self._plan_depth.at(x[points], y[points], falls_away=True),
            first_m=self.path.travelled_m(columns.first_s[points]),
            last_m=self.path.travelled_m(columns.last_s[points]),
        )

    def _depths_past_edge(self, within: _Within, edge: Edge) -> History:
        # The edge's width may follow the depth of the cloud's innermost point, which is sought among the nodes.
        rows, columns = np.nonzero(self._plan_depth.values > 0)
        nodes = self._within(self._plan_depth.x[columns], self._plan_depth.y[rows])
        for time_s in self._core_moments():
            innermost_m = self._depth_at(time_s, nodes).max(initial=0)
            yield time_s, self._depth_at(time_s, within) - edge.width(innermost_m)

    def _depth_at(self, time_s: float, within: _Within) -> Floats:
        """The distance to the nearest of the plan's outline, the front and the tail: positive in the cloud."""
        depth_m = within.depth_m
        if time_s < self._grown_s:
            depth_m = np.minimum(depth_m, self.path.travelled_m(time_s) - within.first_m)
        if time_s > self.duration_s:
            depth_m = np.minimum(depth_m, within.last_m - self.path.travelled_m(time_s - self.duration_s))
        return depth_m

    def _core_moments(self) -> Floats:
        """Times while the front crosses the plan and while the tail does, closest as each sets out."""
        steps = _CORE_STEPS_PER_DURATION * self._grown_s / self.duration_s
        steps = int(np.clip(steps, _FEWEST_CORE_STEPS, _MOST_CORE_STEPS))
        front_s = self._grown_s * np.linspace(0, 1, steps) ** 2  # a jet's front goes as the root of the time
        return np.union1d(front_s, front_s + self.duration_s)

    def reach(self) -> float:
        x, _ = self.hull.T
        return float(x.max(initial=0))

    def flammable_mass_kg(self, times_s: Floats) -> Floats:
        """Of the whole jet, at every height. Its profile carries 1.17 times its flux, so what was released caps it."""
        to_front_kg = np.interp(times_s, self.path.time_s, self.path.fuel_so_far_kg)
        to_tail_kg = np.interp(times_s - self.duration_s, self.path.time_s, self.path.fuel_so_far_kg)
        released_kg = self.rate_kg_s * np.clip(times_s, 0, self.duration_s)
        return np.minimum(to_front_kg - to_tail_kg, released_kg)
