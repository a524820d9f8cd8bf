"""A cloud that is an ellipse on the wind's axis, linear in time between frames."""

from dataclasses import dataclass
from functools import cached_property
from typing import Unpack

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, floats
from gridign.clouds.interface import FULL_GROWN, Edge, Exposure, GroundKeys, Peak, Track, hull_of
from gridign.clouds.intervals import History, Intervals
from gridign.clouds.tracks.moving_ellipse import Frames, MovingEllipse, midway
from gridign.clouds.tracks.timing import closest_at_ends, phase_breaks
from gridign.kernels import ellipse as kernels

_HULL_CORNERS = 32
_OUTLINE_CORNERS = 180
_OUTLINE_SCALE = 1.0001
"""Gives a polygon of that many corners the area of its ellipse."""
_PEAK_SEARCH_TIMES = 1000
_CORE_STEPS_PER_FRAME = 4
_FEWEST_CORE_STEPS = 32
_MOST_CORE_STEPS = 256
_PUFF_STEPS_PER_SIGMA = 6
_MOST_PUFF_STEPS = 3000


@dataclass(frozen=True, eq=False)
class EllipseTrack(Track):
    """An ellipse of well-mixed gas."""

    frames: Frames
    fraction: Floats
    """The volume fraction at each frame, even over the ellipse."""

    @cached_property
    def breaks(self) -> Floats:
        frames = self.frames
        return phase_breaks(floats(frames.time_s), frames.half_length_m * frames.half_width_m)

    @cached_property
    def inradius(self) -> float:
        # An ellipse that turns from long to wide is roundest between its frames.
        return float(self.frames.also_at(midway(self.frames.time_s)).inradius_m.max())

    @cached_property
    def hull(self) -> Floats:
        if not self.inradius:
            return np.empty((0, 2))
        to_circumscribe = 1 / np.cos(np.pi / _HULL_CORNERS)
        return hull_of(self.frames.rims(_HULL_CORNERS, to_circumscribe).reshape(-1, 2))

    @cached_property
    def _whole(self) -> MovingEllipse:
        return MovingEllipse(self.frames)

    @cached_property
    def _over_rich(self) -> MovingEllipse | None:
        if self.fraction.max() <= self.ufl:
            return None
        return MovingEllipse(self.frames.only_while(self.fraction - self.ufl))

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        inside = self._whole.cover(x, y)
        if self._over_rich is None:
            return Exposure(inside, inside)
        return Exposure(inside, inside.without(self._over_rich.cover(x, y)))

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        # The shrunk ellipse is linear in time except where its axes swap, and where the edge takes all of it.
        frames = self.frames.kinked_at(self.frames.half_length_m - self.frames.half_width_m)
        frames = frames.kinked_at(frames.inradius_m - edge.width(frames.inradius_m))
        edge_m = edge.width(frames.inradius_m)
        shrunk = frames._replace(
            half_length_m=np.maximum(frames.half_length_m - edge_m, 0),
            half_width_m=np.maximum(frames.half_width_m - edge_m, 0),
        )
        in_shrunk = MovingEllipse(shrunk).cover(x, y)
        is_disc = np.allclose(frames.half_length_m, frames.half_width_m, rtol=1e-6)
        if is_disc or not in_shrunk.size:
            return in_shrunk

        # What lies a given distance inside an ellipse is no ellipse, but it does lie within the shrunk one.
        return self._past_edge(x, y, in_shrunk, np.column_stack([*frames, edge_m]))

    def _past_edge(self, x: Floats, y: Floats, spans: Intervals, frames_with_edge: Floats) -> Intervals:
        """The parts of the spans in which their points are further inside than the edge."""
        steps = _CORE_STEPS_PER_FRAME * len(self.frames.time_s)
        steps = min(max(steps, _FEWEST_CORE_STEPS), _MOST_CORE_STEPS)
        shares = closest_at_ends(steps + 1)
        room = spans.size
        while True:
            found = Intervals.blank(room)
            count = kernels.past_edge(floats(x), floats(y), spans, shares, frames_with_edge, found)
            if count <= room:
                return found.take(slice(count))
            room = count

    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        return np.full(np.shape(x), np.interp(time_s, self.frames.time_s, self.fraction))

    def outline(self, time_s: float) -> BaseGeometry:
        now = self.frames.at(np.array([time_s]))
        if (now.half_length_m * now.half_width_m).item() <= 0:
            return shapely.Polygon()
        (rim,) = now.rims(_OUTLINE_CORNERS, _OUTLINE_SCALE)
        return shapely.Polygon(rim)

    def peak(self) -> Peak:
        given_s = self.frames.time_s
        frames = self.frames.also_at(np.linspace(given_s[0], given_s[-1], _PEAK_SEARCH_TIMES))
        area_m2 = np.pi * frames.half_length_m * frames.half_width_m
        greatest_m2 = float(area_m2.max())
        first_grown = int(np.argmax(area_m2 >= FULL_GROWN * greatest_m2))
        if first_grown == 0:
            return Peak(greatest_m2, float(frames.time_s[0]))
        gap = slice(first_grown - 1, first_grown + 1)
        return Peak(greatest_m2, float(np.interp(FULL_GROWN * greatest_m2, area_m2[gap], frames.time_s[gap])))

    def reach(self) -> float:
        frames = self.frames
        has_area = (frames.half_length_m > 0) & (frames.half_width_m > 0)
        # A frame with no area still counts if the cloud grows from it or shrinks to it.
        counts = has_area.copy()
        counts[1:] |= has_area[:-1]
        counts[:-1] |= has_area[1:]
        if not counts.any():
            return 0.0
        return float((frames.centre_m + frames.half_length_m)[counts].max())


@dataclass(frozen=True, eq=False)
class PuffTrack(EllipseTrack):
    """A round Gaussian puff, whose `fraction` is at its centre. Its gas goes on past the outline."""

    sigma_m: Floats
    """At each frame, along and across the wind."""

    @cached_property
    def _over_rich(self) -> MovingEllipse | None:
        radius_m = gaussian_radius(self.sigma_m, self.fraction, self.ufl)
        if not radius_m.any():
            return None
        return MovingEllipse(Frames.of_discs(self.frames.time_s, self.frames.centre_m, radius_m))

    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        frames = self.frames
        centre_m = np.interp(time_s, frames.time_s, frames.centre_m)
        sigma_m = np.interp(time_s, frames.time_s, self.sigma_m)
        log_peak = np.interp(time_s, frames.time_s, np.log(self.fraction + 1e-300))
        log_fraction = log_peak - ((x - centre_m) ** 2 + y**2) / (2 * sigma_m**2)
        return np.exp(np.minimum(log_fraction, 0))  # never more than pure gas

    def history(self, x: Floats, y: Floats) -> History:
        """A room fills from all the gas that passes, so the whole puff is followed, in even steps of its own size."""
        sigmas_travelled = np.concatenate([[0], np.cumsum(np.diff(self.frames.centre_m) / self.sigma_m[1:])])
        count = min(int(_PUFF_STEPS_PER_SIGMA * sigmas_travelled[-1]) + 2, _MOST_PUFF_STEPS)
        even_steps = np.linspace(0, sigmas_travelled[-1], count)
        for time_s in np.interp(even_steps, sigmas_travelled, self.frames.time_s):
            yield time_s, self.concentration(x, y, time_s)


def gaussian_radius(sigma_m: Floats, peak: Floats, level: float) -> Floats:
    """How far from its middle a Gaussian profile of volume fraction falls to a level; 0 if it never has that much."""
    if level >= 1:  # the profile is capped at pure gas
        return np.zeros_like(sigma_m)
    return sigma_m * np.sqrt(2 * np.log(np.maximum(peak / level, 1)))


def still_disc(radius_m: float) -> EllipseTrack:
    """A disc about the release that stands from 0 to 1 s."""
    return EllipseTrack(_still_frames(radius_m), fraction=np.ones(2))


def nothing(*, lfl: float = 1.0, ufl: float = np.inf, **keys: Unpack[GroundKeys]) -> EllipseTrack:
    """The track of no cloud. One that has gas aloft must be given its limits."""
    return EllipseTrack(_still_frames(0.0), fraction=np.zeros(2), lfl=lfl, ufl=ufl, **keys)


def _still_frames(radius_m: float) -> Frames:
    return Frames.of_discs(time_s=np.array([0.0, 1.0]), centre_m=np.zeros(2), radius_m=np.full(2, float(radius_m)))
