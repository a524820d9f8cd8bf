"""A length of Gaussian plume that drifts with the wind, and is blurred at its front and its tail."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.clouds.interface import Edge, Exposure, GasAtPoints, Track, hull_of
from gridign.clouds.intervals import History, Intervals, above
from gridign.clouds.surfaces import Surface, rough_inradius
from gridign.clouds.tracks.ellipse import gaussian_radius
from gridign.clouds.tracks.passing import Lobe
from gridign.clouds.tracks.surface import FAR_OUTSIDE_M
from gridign.clouds.tracks.timing import closest_at_ends
from gridign.kernels import gaussian as kernels

_OUTLINE_STATIONS = 80
_BLUR_SIGMAS = 4.5
"""The front and the tail are followed this far to each side, where under 1e-5 of their change is left."""
_BLUR_STEPS = 36
_CORE_NODES = 5000
_CORE_STEPS_PER_HALF_WIDTH = 3
_LEAST_CORE_WIDTH = 0.25
"""Of the inradius. Where the cloud is narrower than this it has little core, and is not followed more closely."""
_FEWEST_CORE_STEPS = 40
_MOST_CORE_STEPS = 160


class Section(NamedTuple):
    """The cloud at some distances downwind, and at one height."""

    steady: Floats
    """The volume fraction in the middle of its width, if the release never ended."""
    sigma_x_m: Floats
    sigma_y_m: Floats

    def share(self, length_m: float, from_middle_m: Floats | float) -> Floats:
        """The share of `steady` that a slug of some length has, so far along the wind from its middle."""
        return kernels.passing_share(length_m / 2 / self.sigma_x_m, from_middle_m / self.sigma_x_m)

    def peak(self, length_m: float) -> Floats:
        """The greatest volume fraction, which comes as the slug's middle passes."""
        return self.steady * self.share(length_m, 0.0)

    def steady_at(self, y_m: Floats) -> Floats:
        """The same as `steady`, to one side."""
        return self.steady * np.exp(-((y_m / self.sigma_y_m) ** 2) / 2)


class Slug(NamedTuple):
    """How the gas passes some points, given the section at each."""

    speed_m_s: float
    duration_s: float

    @property
    def length_m(self) -> float:
        return self.speed_m_s * self.duration_s

    def over(self, level: float, section: Section, x: Floats, y: Floats) -> Intervals:
        """When each point has at least a volume fraction."""
        share_needed = level / np.maximum(section.steady_at(y), level)
        sigmas = kernels.distance_to_share(self.length_m / 2 / section.sigma_x_m, share_needed)
        half_visit_s = sigmas * section.sigma_x_m / self.speed_m_s
        middle_s = self._middle_s(x)
        points = np.arange(len(x), dtype=np.int32)
        return Intervals(points, np.maximum(middle_s - half_visit_s, 0), middle_s + half_visit_s).take(sigmas > 0)

    def _middle_s(self, x: Floats) -> Floats:
        """When its middle passes."""
        return x / self.speed_m_s + self.duration_s / 2

    def share_at(self, section: Section, x: Floats, time_s: Floats | float) -> Floats:
        """The share of the steady fraction that is there at a time."""
        return section.share(self.length_m, self.speed_m_s * (time_s - self._middle_s(x)))

    def history(self, section: Section, x: Floats, y: Floats) -> History:
        """A room fills from all the gas that passes, so each point follows the whole of the front and of the tail."""
        steady = np.where(x >= 0, section.steady_at(y), 0.0)
        blur_s = _BLUR_SIGMAS * section.sigma_x_m / self.speed_m_s
        outer_s = self.duration_s / 2 + blur_s
        inner_s = np.maximum(self.duration_s / 2 - blur_s, 0)
        from_middle_s = np.linspace(inner_s, outer_s, _BLUR_STEPS + 1)
        for offset_s in (*-from_middle_s[::-1], *from_middle_s):
            time_s = np.maximum(self._middle_s(x) + offset_s, 0)
            yield time_s, np.minimum(steady * self.share_at(section, x, time_s), 1)

    def gas_at(self, section: Section, x: Floats, y: Floats, *, lfl: float, ufl: float) -> GasAtPoints:
        """For points whose sections may each be at another height."""
        section = section._replace(steady=np.where(x >= 0, section.steady, 0.0))
        # The gas is never more than pure.
        inside, over_rich = (
            self.over(level, section, x, y) if level < 1 else Intervals.blank() for level in (lfl, ufl)
        )
        return GasAtPoints(Exposure(inside, inside.without(over_rich)), lambda: self.history(section, x, y))


@dataclass(frozen=True, eq=False, kw_only=True)
class SlugTrack(Track):
    """At each point the gas rises to one peak and falls again, evenly about x / u + T / 2. None goes upwind."""

    section: Callable[[Floats], Section]
    stations_m: Floats
    """Close distances, from where it is first flammable to where it last is."""
    speed_m_s: float
    duration_s: float

    @property
    def _slug(self) -> Slug:
        return Slug(self.speed_m_s, self.duration_s)

    @cached_property
    def _at_stations(self) -> Section:
        return self.section(self.stations_m)

    @cached_property
    def swept(self) -> Lobe:
        """All the ground that it covers at some time."""
        section = self._at_stations
        return Lobe(self.stations_m, gaussian_radius(section.sigma_y_m, section.peak(self._slug.length_m), self.lfl))

    @cached_property
    def breaks(self) -> Floats:
        on_axis = self._over(self.lfl, self.stations_m, np.zeros_like(self.stations_m))
        start_s = on_axis.start.min()
        end_s = on_axis.end.max()
        grown_s = on_axis.start.max()
        starts_to_clear_s = on_axis.end.min()
        return np.unique([start_s, grown_s, starts_to_clear_s, end_s])

    @cached_property
    def hull(self) -> Floats:
        return hull_of(shapely.get_coordinates(self.swept.polygon))

    @cached_property
    def inradius(self) -> float:
        return rough_inradius(self.swept.polygon)

    def reach(self) -> float:
        return float(self.stations_m[-1])

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        inside = self._in_life(self._over(self.lfl, x, y))
        near = inside.point[x[inside.point] < self._over_rich_reach_m]
        over_rich = self._over(self.ufl, x[near], y[near])
        return Exposure(inside, inside.without(over_rich._replace(point=near[over_rich.point])))

    @cached_property
    def _over_rich_reach_m(self) -> float:
        """The first station past all the gas that is over the UFL; 0 if none is."""
        peak = np.minimum(self._at_stations.peak(self._slug.length_m), 1)  # the gas is never more than pure
        return float(self.stations_m[1:][peak[:-1] > self.ufl].max(initial=0))

    def _over(self, level: float, x: Floats, y: Floats) -> Intervals:
        """When each point has at least a volume fraction."""
        points = np.flatnonzero((x >= self.stations_m[0]) & (x <= self.stations_m[-1])).astype(np.int32)
        visits = self._slug.over(level, self.section(x[points]), x[points], y[points])
        return visits._replace(point=points[visits.point])

    def _in_life(self, visits: Intervals) -> Intervals:
        """Its start and end were found at the stations, and a point between two may pass them by a hair."""
        start_s, end_s = self.breaks[[0, -1]]
        return visits._replace(start=visits.start.clip(start_s, end_s), end=visits.end.clip(start_s, end_s))

    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        section = self.section(np.maximum(x, 0))
        fraction = section.steady_at(y) * self._slug.share_at(section, x, time_s)
        return np.where(x >= 0, np.minimum(fraction, 1), 0.0)

    def history(self, x: Floats, y: Floats) -> History:
        return self._slug.history(self.section(np.maximum(x, 0)), x, y)

    def outline(self, time_s: float) -> BaseGeometry:
        lobe = self._lobe_at(time_s)
        return shapely.Polygon() if lobe is None else lobe.polygon

    def _lobe_at(self, time_s: float) -> Lobe | None:
        on_axis = self._at_stations.steady * self._slug.share_at(self._at_stations, self.stations_m, time_s)
        over = np.flatnonzero(on_axis > self.lfl)
        if not len(over):
            return None
        tail_m = self.stations_m[max(over[0] - 1, 0)]
        front_m = self.stations_m[min(over[-1] + 1, len(on_axis) - 1)]
        x_m = tail_m + (front_m - tail_m) * closest_at_ends(_OUTLINE_STATIONS)
        x_m = np.union1d(x_m, self.stations_m[on_axis.argmax()])
        section = self.section(x_m)
        on_axis = section.steady * self._slug.share_at(section, x_m, time_s)
        return Lobe(x_m, gaussian_radius(section.sigma_y_m, on_axis, self.lfl))

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        (in_core,) = above(self._depths_past_edge(x, y, edge), [0.0])
        return in_core

    def _depths_past_edge(self, x: Floats, y: Floats, edge: Edge) -> History:
        for time_s in self._core_moments():
            depth = self._depth_at(time_s)
            if depth is None:
                yield time_s, np.full(len(x), FAR_OUTSIDE_M)
            else:
                yield time_s, depth.at(x, y, falls_away=True) - edge.width(depth.values.max())

    def _depth_at(self, time_s: float) -> Surface | None:
        """The distance to the outline, on nodes; None if there is no cloud."""
        lobe = self._lobe_at(time_s)
        if lobe is None or lobe.polygon.is_empty:
            return None
        is_inside = Surface.sampled(lobe.covers, lobe.polygon.bounds, _CORE_NODES)
        return is_inside.depth(lobe.polygon)

    def _core_moments(self) -> Floats:
        """When the front and the tail pass each of some places, which are closest where the cloud is narrow."""
        half_width_m = np.maximum(self.swept.half_width_m, _LEAST_CORE_WIDTH * self.inradius)
        widths_so_far = np.cumsum(np.gradient(self.stations_m) / half_width_m)
        steps = int(np.clip(_CORE_STEPS_PER_HALF_WIDTH * widths_so_far[-1], _FEWEST_CORE_STEPS, _MOST_CORE_STEPS))
        x_m = np.interp(np.linspace(0, widths_so_far[-1], steps), widths_so_far, self.stations_m)
        on_axis = self._over(self.lfl, x_m, np.zeros(steps))
        # It also grows and shrinks where it stands, before the first of those times and after the last.
        phases = len(self.breaks) - 1
        in_phases_s = np.interp(np.linspace(0, phases, _FEWEST_CORE_STEPS), np.arange(phases + 1), self.breaks)
        return np.unique(np.concatenate([on_axis.start, on_axis.end, in_phases_s]))
