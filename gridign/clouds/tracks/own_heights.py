"""The gas at many points, each at its own height, without a slice of the cloud for every height.

Each function here serves one way in which a cloud changes with height. A model gives one of them to its track as
`at_own_heights`, and it must agree with the slices that the track's `aloft` gives.
"""

from collections.abc import Callable

import numpy as np

from gridign.base.arrays import Bools, Floats
from gridign.clouds.interface import Exposure, GasAtPoints, Points, Track
from gridign.clouds.intervals import History, Intervals, above, history_of_visits

_HALVINGS = 32
"""Of a span of the logarithm of time, which is then known to about 1e-8."""
_SLOPE_STEP = 1e-6
_NEGLIGIBLE = 1e-4
"""Of the LFL. Thinner gas does nothing to fill a room."""
_STEPS_TO_FILL_A_ROOM = 120


def under_moving_top(time_s: Floats, top_m: Floats, ground: Track, points: Points) -> GasAtPoints:
    """For gas that is the same from the ground to a level top, whose height is linear between some times."""
    x, y, z = points
    on_ground = ground.exposure(x, y)
    touched = on_ground.inside.contacts().point
    touched_z = z[touched]
    (under_top,) = above(((time, top - touched_z) for time, top in zip(time_s, top_m, strict=True)), [0.0])
    under_top = under_top._replace(point=touched[under_top.point])
    inside, flammable = (intervals.within(under_top) for intervals in on_ground)
    return GasAtPoints(Exposure(inside, flammable), lambda: ground.history_during(inside, x, y))


def as_on_the_ground(ground: Track, points: Points) -> GasAtPoints:
    """For gas that is the same at every height."""
    x, y, _ = points
    return GasAtPoints(ground.exposure(x, y), lambda: ground.history(x, y))


def only_at(is_in_gas: Bools, gas: GasAtPoints) -> GasAtPoints:
    """The same, with clean air at the other points: those above a top that does not move."""
    exposure = Exposure(*(intervals.take(is_in_gas[intervals.point]) for intervals in gas.exposure))
    return GasAtPoints(exposure, lambda: ((time_s, fraction * is_in_gas) for time_s, fraction in gas.history()))


def steady_between(ground: Track, fraction: Floats, start_s: Floats, end_s: Floats) -> GasAtPoints:
    """For points that each have one volume fraction, from a start to an end."""
    points = np.flatnonzero((fraction >= ground.lfl) & np.isfinite(start_s)).astype(np.int32)
    inside = Intervals(points, start_s[points], end_s[points])
    flammable = inside.take(fraction[points] <= ground.ufl)

    def history() -> History:
        return history_of_visits(inside, len(fraction), lambda points, _: fraction[points], first_s=0.0, steps=1)

    return GasAtPoints(Exposure(inside, flammable), history)


class FieldLevels:
    """The levels of a field, each of which is read at most once."""

    def __init__(self, heights_m: Floats, at_height: Callable[[float], Track]) -> None:
        self._heights_m = heights_m
        self._at_height = at_height
        self._tracks: dict[float, Track] = {}

    def _track(self, level_m: float) -> Track:
        if level_m not in self._tracks:
            self._tracks[level_m] = self._at_height(level_m)
        return self._tracks[level_m]

    def _weighted(self, z: Floats) -> list[tuple[Track, Floats]]:
        """Each level with its part in the gas at each point: linear between levels, and the nearest past them."""
        upward_m = np.sort(self._heights_m)
        weights = {level_m: np.interp(z, upward_m, upward_m == level_m) for level_m in upward_m.tolist()}
        return [(self._track(level_m), weight) for level_m, weight in weights.items() if weight.any()]

    def between(self, ground: Track, points: Points) -> GasAtPoints:
        """For frames of concentration."""
        x, y, z = points
        tracks, weights = zip(*self._weighted(z), strict=True)

        def history() -> History:
            for moments in zip(*(track.history(x, y) for track in tracks), strict=True):
                times_s, fractions = zip(*moments, strict=True)
                yield times_s[0], np.einsum("lp,lp->p", weights, fractions)

        return GasAtPoints(ground.exposure_from(history()), history)

    def steady_between(self, speed_m_s: float, duration_s: float, ground: Track, points: Points) -> GasAtPoints:
        """For one frame of concentration, which a round front fills."""
        x, y, z = points
        fraction = np.sum([weight * track.concentration(x, y, 0.0) for track, weight in self._weighted(z)], axis=0)
        start_s = np.hypot(x, y) / speed_m_s
        return steady_between(ground, fraction, start_s, start_s + duration_s)

    def nearest(self, ground: Track, points: Points) -> GasAtPoints:
        """For a mask."""
        x, y, z = points
        level_m = self._heights_m[np.abs(self._heights_m - z[:, None]).argmin(axis=1)]
        by_level = [(self._track(each), np.flatnonzero(level_m == each)) for each in np.unique(level_m).tolist()]

        def history() -> History:
            """One level after another, while the points of the others wait."""
            time_s = np.full(len(x), min(track.breaks[0] for track, _ in by_level))
            fraction = np.zeros(len(x))
            for track, own in by_level:
                for own_s, own_fraction in track.history(x[own], y[own]):
                    time_s, fraction = time_s.copy(), fraction.copy()
                    time_s[own] = own_s
                    fraction[own] = own_fraction
                    yield time_s, fraction

        parts = [track.exposure(x[own], y[own]).of_points(own) for track, own in by_level]
        return GasAtPoints(Exposure.joined(parts), history)


def with_one_peak(
    ground: Track, log_fraction: Callable[[Floats], Floats], earliest_s: Floats, latest_s: Floats
) -> GasAtPoints:
    """For gas that rises and falls once at each point, between two times that are over 0.

    `log_fraction` takes a time for each point. The fraction is never more than 1, whatever that gives.
    """
    peak_s = _turning_s(lambda t: log_fraction(t * (1 + _SLOPE_STEP)) > log_fraction(t), earliest_s, latest_s)

    def reached_s(level: float) -> Floats:
        return _turning_s(lambda time_s: log_fraction(time_s) < np.log(level), earliest_s, peak_s)

    def over(level: float) -> Intervals:
        if level >= 1:
            return Intervals.blank()
        left_s = _turning_s(lambda time_s: log_fraction(time_s) >= np.log(level), peak_s, latest_s)
        every = Intervals(np.arange(len(peak_s), dtype=np.int32), reached_s(level), left_s)
        return every.take(log_fraction(peak_s) >= np.log(level))

    inside = over(ground.lfl)

    def history() -> History:
        last_s = peak_s.copy()
        last_s[inside.point] = inside.end
        for time_s in np.geomspace(reached_s(_NEGLIGIBLE * ground.lfl), last_s, _STEPS_TO_FILL_A_ROOM):
            yield time_s, np.exp(np.minimum(log_fraction(time_s), 0))

    return GasAtPoints(Exposure(inside, inside.without(over(ground.ufl))), history)


def _turning_s(is_before: Callable[[Floats], Bools], early_s: Floats, late_s: Floats) -> Floats:
    """For each point, the time at which something stops being so. It is found by bisection."""
    for _ in range(_HALVINGS):
        middle_s = np.sqrt(early_s * late_s)
        is_early = is_before(middle_s)
        early_s = np.where(is_early, middle_s, early_s)
        late_s = np.where(is_early, late_s, middle_s)
    return late_s
