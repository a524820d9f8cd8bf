"""A cloud that passes through a fixed footprint: a front advances, and the tail follows it after a duration."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bools, Floats
from gridign.base.geometry import covers, made_valid
from gridign.clouds.interface import Edge, Exposure, Track, hull_of
from gridign.clouds.intervals import History, Intervals, above
from gridign.clouds.surfaces import depth_in, polygons_in, rough_inradius

_LEAST_REACH_M = 1e-3
"""So that even an empty footprint takes some time to grow."""
_WIDER_THAN_ANY_CLOUD_M = 1e7
_SEGMENTS_PER_QUADRANT = 64
_CORE_NODES = 90_000
_CORE_STEPS_PER_DURATION = 8
_FEWEST_CORE_STEPS = 80
_MOST_CORE_STEPS = 800


class Region:
    """A polygon that can say which points it covers."""

    def __init__(self, polygon: BaseGeometry) -> None:
        self.polygon = polygon

    def covers(self, x: Floats, y: Floats) -> Bools:
        return covers(self.polygon, x, y)


class Lobe(Region):
    """A region given by its half-width along the wind's axis, which is much quicker to ask than a polygon."""

    def __init__(self, x_m: Floats, half_width_m: Floats) -> None:
        self.x_m = x_m
        self.half_width_m = half_width_m
        right_side = np.column_stack([x_m, -half_width_m])
        left_side = np.column_stack([x_m, half_width_m])
        ring = shapely.Polygon(np.concatenate([right_side, left_side[::-1]]))
        super().__init__(polygons_in(made_valid(np.array([ring]))))  # the sides touch wherever it has no width

    def covers(self, x: Floats, y: Floats) -> Bools:
        return np.abs(y) < np.interp(x, self.x_m, self.half_width_m, left=0, right=0)


class _Places(NamedTuple):
    """What the depth of some points in the cloud follows from, at any time."""

    region_depth_m: Floats
    front_travel_m: Floats
    tail_travel_m: Floats


@dataclass(frozen=True, eq=False)
class PassingTrack(Track):
    """Each point of the region is covered from when the front reaches it, for the duration."""

    region: Region
    _: KW_ONLY
    speed_m_s: float
    duration_s: float
    """If infinite, the cloud ends as soon as it is fully grown."""
    fraction: Callable[[Floats, Floats], Floats]
    """The volume fraction at x and y, while the cloud is there."""
    radial: bool = True
    """Whether the front is a circle about the release, or a line across the wind."""
    over_rich: Region | None = None

    @cached_property
    def _grown_s(self) -> float:
        """When the front reaches the furthest point."""
        x, y = shapely.get_coordinates(self.region.polygon).T
        return float(self._travel_m(x, y).max(initial=_LEAST_REACH_M)) / self.speed_m_s

    @cached_property
    def breaks(self) -> Floats:
        if self.duration_s == np.inf:
            return np.array([0.0, self._grown_s])
        return np.unique([0.0, self._grown_s, self.duration_s, self.duration_s + self._grown_s])

    @cached_property
    def hull(self) -> Floats:
        return hull_of(shapely.get_coordinates(self.region.polygon))

    @cached_property
    def inradius(self) -> float:
        front_to_tail_m = self.speed_m_s * self.duration_s  # a brief release is only a band across its footprint
        return min(rough_inradius(self.region.polygon), 2 * front_to_tail_m)

    def _travel_m(self, x: Floats, y: Floats) -> Floats:
        """How far the front goes to reach each point."""
        return np.sqrt(x * x + y * y) if self.radial else x

    def _tail_travel_m(self, x: Floats, y: Floats) -> Floats:
        """How far the tail goes to reach each point. It is negative for one that clears as soon as the release ends."""
        return self._travel_m(x, y)

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        points = np.flatnonzero(self.region.covers(x, y)).astype(np.int32)
        x, y = x[points], y[points]
        start_s = self._travel_m(x, y) / self.speed_m_s
        end_s = self.duration_s + np.maximum(self._tail_travel_m(x, y), 0) / self.speed_m_s
        inside = Intervals(points, start_s, np.clip(end_s, start_s, self.breaks[-1]))
        if self.over_rich is None:
            return Exposure(inside, inside)
        return Exposure(inside, inside.take(~self.over_rich.covers(x, y)))

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        if not len(self.hull):
            return Intervals.blank()
        (in_core,) = above(self._depths_past_edge(x, y, edge), [0.0])
        return in_core

    def _depths_past_edge(self, x: Floats, y: Floats, edge: Edge) -> History:
        region_depth = depth_in(self.region.polygon, _CORE_NODES)
        points = self._places(x, y, region_depth.at(x, y, falls_away=True))
        # The edge's width may follow the depth of the cloud's innermost point, which is sought among the nodes.
        rows, columns = np.nonzero(region_depth.values > 0)
        nodes = self._places(region_depth.x[columns], region_depth.y[rows], region_depth.values[rows, columns])
        for time_s in self._core_moments():
            innermost_m = self._depth_at(time_s, nodes).max(initial=0)
            yield time_s, self._depth_at(time_s, points) - edge.width(innermost_m)

    def _places(self, x: Floats, y: Floats, region_depth_m: Floats) -> _Places:
        return _Places(region_depth_m, self._travel_m(x, y), self._tail_travel_m(x, y))

    def _depth_at(self, time_s: float, places: _Places) -> Floats:
        """The distance to the nearest of the region's outline, the front and the tail: positive in the cloud."""
        behind_front_m = self.speed_m_s * time_s - places.front_travel_m
        depth_m = np.minimum(places.region_depth_m, behind_front_m)
        if time_s <= self.duration_s:
            return depth_m
        ahead_of_tail_m = places.tail_travel_m - self.speed_m_s * (time_s - self.duration_s)
        return np.minimum(depth_m, ahead_of_tail_m)

    def _core_moments(self) -> Floats:
        """Times while the front crosses the region and while the tail does, closest as each sets out."""
        steps = _CORE_STEPS_PER_DURATION * self._grown_s / self.duration_s
        steps = int(np.clip(steps, _FEWEST_CORE_STEPS, _MOST_CORE_STEPS))
        front_s = self._grown_s * np.linspace(0, 1, steps) ** 1.5
        if self.duration_s == np.inf:
            return front_s
        # The depth at the release jumps as the tail appears, so there is a moment on each side of that.
        tail_s = front_s + self.duration_s * (1 + 1e-9)
        return np.union1d(front_s, [self.duration_s, *tail_s])

    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        return self.fraction(x, y)

    def outline(self, time_s: float) -> BaseGeometry:
        return polygons_in(self.region.polygon.intersection(self._between_tail_and_front(time_s)))

    def _between_tail_and_front(self, time_s: float) -> BaseGeometry:
        front_m = self.speed_m_s * time_s
        tail_m = max(self.speed_m_s * (time_s - self.duration_s), 0)
        if self.radial:
            return self._disc(front_m).difference(self._disc(tail_m))
        if front_m <= tail_m:
            return shapely.Polygon()
        return shapely.box(tail_m, -_WIDER_THAN_ANY_CLOUD_M, front_m, _WIDER_THAN_ANY_CLOUD_M)

    def _disc(self, radius_m: float) -> BaseGeometry:
        return shapely.Point(0, 0).buffer(radius_m, _SEGMENTS_PER_QUADRANT)

    def reach(self) -> float:
        if not len(self.hull):
            return 0.0
        x, _ = self.hull.T
        return float(x.max())
