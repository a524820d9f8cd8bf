"""A jet between two heights, seen from above. Each section is there from when the gas reaches it, for the duration."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, floats
from gridign.clouds.interface import Edge, Exposure, Track, hull_of
from gridign.clouds.intervals import History, Intervals, above
from gridign.clouds.surfaces import Surface, depth_in, rough_inradius
from gridign.clouds.tracks.jet_path import JetPath
from gridign.clouds.tracks.jet_plan import plan_corners, plan_of
from gridign.clouds.tracks.surface import FAR_OUTSIDE_M
from gridign.kernels.jet_sections import Columns, in_columns

_JUST_UNDER_UFL = 0.999
"""Keeps gas at the UFL flammable when it is stored in single precision."""
_CORE_NODES = 5000
_CORE_STEPS_PER_DURATION = 8
_FEWEST_CORE_STEPS = 20
_MOST_CORE_STEPS = 200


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
    def _corners(self) -> tuple[Floats, Floats]:
        """The x and y of the corners of its plan, and the time by which the gas has reached each."""
        sections = self.path.sections
        xy, slices = plan_corners(sections, self.lfl, self.bottom_m, self.top_m)
        return xy, sections.time_s[slices + 1]

    @cached_property
    def _grown_s(self) -> float:
        """When the front has passed all that lies between the two heights."""
        _, reached_s = self._corners
        return float(reached_s.max() if len(reached_s) else self.path.time_s[-1])

    @cached_property
    def _swept(self) -> BaseGeometry:
        return plan_of(self.path.sections, self.lfl, self.bottom_m, self.top_m)

    @cached_property
    def breaks(self) -> Floats:
        front_s = np.array([0.0, self._grown_s, self.path.time_s[-1]])
        return np.union1d(front_s, front_s + self.duration_s)

    @cached_property
    def hull(self) -> Floats:
        xy, _ = self._corners
        return hull_of(xy)

    @cached_property
    def inradius(self) -> float:
        last_speed_m_s = np.diff(self.path.path_m)[-1] / np.diff(self.path.time_s)[-1]
        front_to_tail_m = float(last_speed_m_s * self.duration_s)  # a brief release is only a band across its plan
        return min(rough_inradius(self._swept), 2 * front_to_tail_m)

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
        if front_s - tail_s == self._grown_s:
            return self._swept
        times_s = np.unique(np.clip(self.path.sections.time_s, tail_s, front_s))
        return plan_of(self.path.sections_at(times_s), self.lfl, self.bottom_m, self.top_m)

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        if not len(self.hull):
            return Intervals.blank()
        (in_core,) = above(self._depths_past_edge(x, y, edge), [0.0])
        return in_core

    def _depths_past_edge(self, x: Floats, y: Floats, edge: Edge) -> History:
        for time_s, depth in self._depths:
            if depth is None:
                yield time_s, np.full(len(x), FAR_OUTSIDE_M)
            else:
                yield time_s, depth.at(x, y, falls_away=True) - edge.width(depth.values.max())

    @cached_property
    def _depths(self) -> list[tuple[float, Surface | None]]:
        """The distance inside the outline, at times while the front crosses the plan and while the tail does."""
        steps = _CORE_STEPS_PER_DURATION * self._grown_s / self.duration_s
        steps = int(np.clip(steps, _FEWEST_CORE_STEPS, _MOST_CORE_STEPS))
        front_s = self._grown_s * np.linspace(0, 1, steps) ** 2  # a jet's front goes as the root of the time
        times_s = np.union1d(front_s, front_s + self.duration_s).tolist()
        outlines = map(self.outline, times_s)
        depths = [depth_in(outline, _CORE_NODES) if outline.area else None for outline in outlines]
        return list(zip(times_s, depths, strict=True))

    def reach(self) -> float:
        x, _ = self.hull.T
        return float(x.max(initial=0))

    def flammable_mass_kg(self, times_s: Floats) -> Floats:
        """Of the whole jet, at every height. Its profile carries 1.17 times its flux, so what was released caps it."""
        to_front_kg = np.interp(times_s, self.path.time_s, self.path.fuel_so_far_kg)
        to_tail_kg = np.interp(times_s - self.duration_s, self.path.time_s, self.path.fuel_so_far_kg)
        released_kg = self.rate_kg_s * np.clip(times_s, 0, self.duration_s)
        return np.minimum(to_front_kg - to_tail_kg, released_kg)
