"""A cloud whose concentration can be asked for at any point and time, so that nothing is interpolated in space."""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.clouds.interface import Exposure
from gridign.clouds.intervals import History, Intervals
from gridign.clouds.tracks.field import FieldTrack

_STEPS_IN_A_GAP = 12
"""A crossing is sought in so many steps between two frames. Across a sharp edge, it is right to within one."""


@dataclass(frozen=True, eq=False)
class FunctionTrack(FieldTrack):
    """Its frames say where the cloud lies, and are so close in time that it cannot pass a point between two."""

    _: KW_ONLY
    fraction: Callable[[Floats, Floats, float], Floats]
    """The volume fraction at x and y, at one time."""

    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        return self.fraction(x, y, float(time_s))

    def history(self, x: Floats, y: Floats) -> History:
        for time_s in self.frames.times_s:
            yield time_s, self.fraction(x, y, time_s)

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        in_cloud = _Visits(self.fraction, x, y, level=self.lfl)
        over_rich = _Visits(self.fraction, x, y, level=np.nextafter(self.ufl, np.inf))  # gas at the UFL is flammable
        for time_s in self._times_in_life():
            fractions = self.fraction(x, y, time_s)
            in_cloud.advance(time_s, fractions)
            over_rich.advance(time_s, fractions)
        inside = in_cloud.intervals()
        return Exposure(inside, inside.without(over_rich.intervals()))

    def _times_in_life(self) -> Floats:
        times_s = self.frames.times_s
        return times_s[(times_s >= self.breaks[0]) & (times_s <= self.breaks[-1])]


class _Visits:
    """Gathers the times at which the gas at each point passes one level, which go up and down in turn."""

    def __init__(self, fraction: Callable[[Floats, Floats, float], Floats], x: Floats, y: Floats, level: float) -> None:
        self._fraction = fraction
        self._x = x
        self._y = y
        self._level = level
        self._time_s: float | None = None
        self._is_over = np.zeros(len(x), bool)
        self._points: list[Ints] = []
        self._times_s: list[Floats] = []

    def advance(self, time_s: float, fractions: Floats) -> None:
        """Go on to the next frame. A point that is over the level in the first counts as passing it then."""
        is_over = fractions >= self._level
        points = np.flatnonzero(is_over != self._is_over).astype(np.int32)
        crossed_s = np.full(len(points), time_s)
        if self._time_s is not None and len(points):
            crossed_s = self._crossing_times_s(points, self._time_s, time_s)
        self._points.append(points)
        self._times_s.append(crossed_s)
        self._time_s = time_s
        self._is_over = is_over

    def intervals(self) -> Intervals:
        """End at the last frame, and pair each crossing upward with the one that follows it."""
        still_over = np.flatnonzero(self._is_over).astype(np.int32)
        points = np.concatenate([*self._points, still_over])
        times_s = np.concatenate([*self._times_s, np.full(len(still_over), self._time_s, float)])
        by_point = np.argsort(points, kind="stable")
        upward = by_point[::2]
        downward = by_point[1::2]
        return Intervals(points[upward], times_s[upward], times_s[downward])

    def _crossing_times_s(self, points: Ints, start_s: float, end_s: float) -> Floats:
        """For points that pass the level between two frames: linear within the last step in which they do."""
        crossed_s = np.full(len(points), end_s)
        for (before_s, before), (after_s, after) in pairwise(self._excesses(points, start_s, end_s)):
            crosses = (before >= 0) != (after >= 0)
            share = before[crosses] / (before[crosses] - after[crosses])
            crossed_s[crosses] = before_s + share * (after_s - before_s)
        return crossed_s

    def _excesses(self, points: Ints, start_s: float, end_s: float) -> Iterator[tuple[float, Floats]]:
        x = self._x[points]
        y = self._y[points]
        for time_s in np.linspace(start_s, end_s, _STEPS_IN_A_GAP + 1):
            yield time_s, self._fraction(x, y, time_s) - self._level
