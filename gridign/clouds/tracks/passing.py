"""A cloud that passes through a fixed footprint: a front advances, and the tail follows it after a duration."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from gridign.base.arrays import Bools, Floats
from gridign.base.geometry import covers, made_valid, parts
from gridign.clouds.interface import Edge, Exposure, Track, hull_of
from gridign.clouds.intervals import History, Intervals, above
from gridign.clouds.surfaces import depth_in, rough_inradius


class Region:
    """A polygon that can say which points it covers."""

    def __init__(self, polygon: Any) -> None:
        self.polygon = polygon

    def covers(self, x: Floats, y: Floats) -> Bools:
        return covers(self.polygon, x, y)


class Lobe(Region):
    """A region given by its half-width along the wind's axis."""

    def __init__(self, x: Floats, half_width: Floats) -> None:
        self.x, self.half_width = x, half_width
        side = np.column_stack([x, half_width])
        ring = shapely.Polygon(np.concatenate([side * [1, -1], side[::-1]]))
        super().__init__(shapely.multipolygons(parts(made_valid(np.array([ring])), 2)[0]) or shapely.Polygon())

    def covers(self, x: Floats, y: Floats) -> Bools:
        return np.abs(y) < np.interp(x, self.x, self.half_width, left=0, right=0)


@dataclass
class PassingTrack(Track):
    region: Region
    speed_m_s: float
    duration_s: float
    """If infinite, the cloud ends as soon as it is fully grown."""
    fraction: Callable[[Floats, Floats], Floats]
    radial: bool = True
    """Whether the front is a circle about the release, or a line across the wind."""
    over_rich: Region | None = None

    def __post_init__(self) -> None:
        corners = shapely.get_coordinates(self.region.polygon)
        self.hull, self.inradius = hull_of(corners), rough_inradius(self.region.polygon)
        self._grown = float(self._distance(*corners.T).max(initial=1e-3)) / self.speed_m_s
        self.inradius = min(self.inradius, self.speed_m_s * self.duration_s * 2)
        ends = [self.duration_s, self.duration_s + self._grown] if self.duration_s < np.inf else []
        self.breaks = np.unique([0.0, self._grown, *ends])

    def _distance(self, x: Floats, y: Floats) -> Floats:
        return np.sqrt(x * x + y * y) if self.radial else x

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        point = np.flatnonzero(self.region.covers(x, y)).astype(np.int32)
        x, y = x[point], y[point]
        start = self._distance(x, y) / self.speed_m_s
        inside = Intervals(point, start, np.minimum(start + self.duration_s, self.breaks[-1]))
        return Exposure(inside, inside.take(~self.over_rich.covers(x, y)) if self.over_rich else inside)

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        return above(self._margins(x, y, edge), [0.0])[0] if len(self.hull) else Intervals.blank()

    def _margins(self, x: Floats, y: Floats, edge: Edge) -> History:
        surface = depth_in(self.region.polygon, 90_000)
        row, column = np.nonzero(surface.values > 0)
        nodes = surface.values[row, column], self._distance(surface.x[column], surface.y[row])
        points = surface.at(x, y, falls_away=True), self._distance(x, y)

        def depth(within: Floats, distance: Floats, t: float) -> Floats:
            within = np.minimum(within, self.speed_m_s * t - distance)
            return (
                np.minimum(within, distance - self.speed_m_s * (t - self.duration_s)) if t > self.duration_s else within
            )

        steps = int(np.clip(8 * self._grown / self.duration_s, 80, 800))
        phase = self._grown * np.linspace(0, 1, steps) ** 1.5
        later = [self.duration_s, *(phase + self.duration_s * (1 + 1e-9))] if self.duration_s < np.inf else []
        for t in np.union1d(phase, later):
            yield t, depth(*points, t) - edge.width(depth(*nodes, t).max(initial=0))

    def concentration(self, x: Floats, y: Floats, t: Any) -> Floats:
        return self.fraction(x, y)

    def outline(self, t: float) -> Any:
        front, tail = self.speed_m_s * t, max(self.speed_m_s * (t - self.duration_s), 0)
        if self.radial:
            passing = shapely.Point(0, 0).buffer(front, 64).difference(shapely.Point(0, 0).buffer(tail, 64))
        else:
            passing = shapely.box(tail, -1e7, front, 1e7) if front > tail else shapely.Polygon()
        return shapely.multipolygons(parts(self.region.polygon.intersection(passing), 2)[0]) or shapely.Polygon()

    def reach(self) -> float:
        return float(self.hull[:, 0].max()) if len(self.hull) else 0.0
