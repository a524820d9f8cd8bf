"""A jet between two heights, seen from above. Each section is there from when the gas reaches it, for the duration."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, Ints, floats
from gridign.clouds.interface import Edge, Exposure, GasAtPoints, Points, Track
from gridign.clouds.intervals import History, Intervals, above
from gridign.clouds.tracks.jet_path import JetPath
from gridign.clouds.tracks.jet_plan import JetPlan
from gridign.clouds.tracks.own_heights import steady_between
from gridign.kernels.jet_sections import in_columns

_JUST_UNDER_UFL = 0.999
"""Keeps gas at the UFL flammable when it is stored in single precision."""
_SOON = 0.5
"""Of the time that gas takes to the end of the jet."""
_CORE_STEPS_PER_DURATION = 8
_FEWEST_CORE_STEPS = 40
_MOST_CORE_STEPS = 400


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
    """A point is in the cloud if it is so at any of the heights that the plan spans."""

    plan: JetPlan
    _: KW_ONLY
    rate_kg_s: float
    duration_s: float

    @property
    def path(self) -> JetPath:
        """The whole jet, at every height."""
        return self.plan.path

    @cached_property
    def breaks(self) -> Floats:
        """Its life is that of the whole jet, which may soon leave the heights of the plan."""
        front_s = np.array([0.0, self.path.time_s[-1]])
        if self.plan.grown_s < _SOON * self.path.time_s[-1]:
            front_s = np.append(front_s, self.plan.grown_s)
        return np.union1d(front_s, front_s + self.duration_s)

    @property
    def hull(self) -> Floats:
        return self.plan.hull

    @cached_property
    def inradius(self) -> float:
        last_speed_m_s = np.diff(self.path.path_m)[-1] / np.diff(self.path.time_s)[-1]
        front_to_tail_m = float(last_speed_m_s * self.duration_s)  # a brief release is only a band across its plan
        return min(self.plan.inradius_m, 2 * front_to_tail_m)

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        columns = self.plan.columns(x, y)
        points = np.flatnonzero(np.isfinite(columns.first_s)).astype(np.int32)
        inside = Intervals(points, columns.first_s[points], columns.last_s[points] + self.duration_s)
        if self.ufl == np.inf:
            return Exposure(inside, inside)
        return Exposure(inside, inside.take(self.plan.leanest(x[points], y[points]) <= self.ufl))

    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        """That of the richest height; but if over-rich gas is inert, of the richest that can be lit, where any can."""
        richest = self.plan.columns(x, y).fraction
        if self.ufl == np.inf:
            return richest
        return np.minimum(richest, np.maximum(self.plan.leanest(x, y), _JUST_UNDER_UFL * self.ufl))

    def outline(self, time_s: float) -> BaseGeometry:
        if self.plan.grown_s <= time_s <= self.duration_s:
            return self.plan.whole
        front_s = min(time_s, self.plan.grown_s)
        tail_s = max(time_s - self.duration_s, 0.0)
        if front_s <= tail_s:
            return shapely.Polygon()
        return self.plan.between(tail_s, front_s)

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        if self.plan.whole.is_empty:
            return Intervals.blank()
        within = self._within(x, y)
        (in_core,) = above(self._depths_past_edge(within, edge), [0.0])
        return in_core._replace(point=within.points[in_core.point])

    def _within(self, x: Floats, y: Floats) -> _Within:
        columns = self.plan.columns(x, y)
        points = np.flatnonzero(np.isfinite(columns.first_s)).astype(np.int32)
        return _Within(
            points=points,
            depth_m=self.plan.depth.at(x[points], y[points], falls_away=True),
            first_m=self.path.travelled_m(columns.first_s[points]),
            last_m=self.path.travelled_m(columns.last_s[points]),
        )

    def _depths_past_edge(self, within: _Within, edge: Edge) -> History:
        # The edge's width may follow the depth of the cloud's innermost point, which is sought among the nodes.
        depth = self.plan.depth
        rows, columns = np.nonzero(depth.values > 0)
        nodes = self._within(depth.x[columns], depth.y[rows])
        for time_s in self._core_moments():
            innermost_m = self._depth_at(time_s, nodes).max(initial=0)
            yield time_s, self._depth_at(time_s, within) - edge.width(innermost_m)

    def _depth_at(self, time_s: float, within: _Within) -> Floats:
        """The distance to the nearest of the plan's outline, the front and the tail: positive in the cloud."""
        depth_m = within.depth_m
        if time_s < self.plan.grown_s:
            depth_m = np.minimum(depth_m, self.path.travelled_m(time_s) - within.first_m)
        if time_s > self.duration_s:
            depth_m = np.minimum(depth_m, within.last_m - self.path.travelled_m(time_s - self.duration_s))
        return depth_m

    def _core_moments(self) -> Floats:
        """Times while the front crosses the plan and while the tail does, closest as each sets out."""
        steps = _CORE_STEPS_PER_DURATION * self.plan.grown_s / self.duration_s
        steps = int(np.clip(steps, _FEWEST_CORE_STEPS, _MOST_CORE_STEPS))
        front_s = self.plan.grown_s * np.linspace(0, 1, steps) ** 2  # a jet's front goes as the root of the time
        return np.union1d(front_s, front_s + self.duration_s)

    def reach(self) -> float:
        x, _ = self.hull.T
        return float(x.max(initial=0))

    def flammable_mass_kg(self, times_s: Floats) -> Floats:
        """Of the whole jet, at every height. Its profile carries 1.17 times its flux, so what was released caps it."""
        times_s = np.asarray(times_s, float)
        to_front_kg = np.interp(times_s, self.path.time_s, self.path.fuel_so_far_kg)
        to_tail_kg = np.interp(times_s - self.duration_s, self.path.time_s, self.path.fuel_so_far_kg)
        released_kg = self.rate_kg_s * np.clip(times_s, 0, self.duration_s)
        return np.minimum(to_front_kg - to_tail_kg, released_kg)


def in_jet(path: JetPath, duration_s: float, ground: Track, points: Points) -> GasAtPoints:
    """A jet's `at_own_heights`."""
    x, y, z = map(floats, points)
    met = in_columns(path.sections, x, y, z, z, path.lfl)
    return steady_between(ground, met.fraction, met.first_s, met.last_s + duration_s)
