"""Sets of time intervals at points: all that the hazard kernels know of a cloud."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints, floats
from gridign.kernels import crossing
from gridign.kernels import intervals as kernels

History = Iterable[tuple[Floats | float, Floats]]
"""Successive (time, value at each point), linear in between. The time may differ from point to point."""


class Intervals(NamedTuple):
    """Closed intervals of time in seconds, each at one point, sorted by point and then by time."""

    point: Ints
    start: Floats
    end: Floats

    @classmethod
    def blank(cls, size: int = 0) -> "Intervals":
        """Room for a kernel to write so many; by default, the empty set."""
        return cls(np.empty(size, np.int32), np.empty(size), np.empty(size))

    @classmethod
    def joined(cls, parts: Sequence["Intervals"]) -> "Intervals":
        """One set from several, no two of which share a point."""
        together = cls(*map(np.concatenate, zip(cls.blank(), *parts, strict=True)))
        return together.take(np.argsort(together.point, kind="stable"))

    @property
    def size(self) -> int:
        """The number of intervals."""
        return len(self.point)

    def take(self, which: Ints | Bools | slice) -> "Intervals":
        """Some of the intervals."""
        return Intervals(self.point[which], self.start[which], self.end[which])

    def mean_length_s(self) -> float:
        """Infinite for the empty set."""
        if not self.size:
            return np.inf
        return float(self.end.sum() - self.start.sum()) / self.size

    def is_first(self) -> Bools:
        """Whether each interval is the first at its point."""
        first = np.ones(self.size, bool)
        np.not_equal(self.point[1:], self.point[:-1], out=first[1:])
        return first

    def contacts(self) -> "Intervals":
        """The instant at which each point is first covered."""
        first = self.is_first()
        if first.all():  # the usual case, which needs no copy
            return Intervals(self.point, self.start, self.start)
        return Intervals(self.point[first], self.start[first], self.start[first])

    def cut(self, other: "Intervals", inside: bool) -> tuple["Intervals", Floats]:
        """The parts inside or outside another set, and this set's clock at the start of each."""
        most = self.size + other.size
        pieces = Intervals.blank(most)
        clock_s = np.empty(most)
        count = kernels.cut(self, other, inside, pieces, clock_s)
        return pieces.take(slice(count)), clock_s[:count]

    def within(self, other: "Intervals") -> "Intervals":
        """The times that are in both sets."""
        pieces, _ = self.cut(other, inside=True)
        return pieces

    def without(self, other: "Intervals") -> "Intervals":
        """The times that are in this set and not in the other."""
        if not other.size:
            return self
        pieces, _ = self.cut(other, inside=False)
        return pieces

    def clock(self, points: int, times: Floats) -> Floats:
        """The time that each of a few points has spent inside by each of some times, as [point, time]."""
        clock_s = np.zeros((points, len(times)))
        for point, start, end in zip(self.point.tolist(), self.start.tolist(), self.end.tolist(), strict=True):
            clock_s[point] += np.minimum(np.maximum(times - start, 0), end - start)
        return clock_s


def history_of_visits(
    visits: Intervals, point_count: int, fraction_at: Callable[[Ints, Floats], Floats], *, first_s: float, steps: int
) -> History:
    """Clean air but during the visits, in each of which `fraction_at(points, times)` is followed in so many steps.

    Each point keeps its own time. All take their first visit together, then their second, and so on, while a point
    with no visit left waits in clean air.
    """
    to_come = visits
    time_s = np.full(point_count, first_s)
    clean_air = np.zeros(point_count)
    yield time_s, clean_air
    while to_come.size:
        is_next = to_come.is_first()
        visit = to_come.take(is_next)
        to_come = to_come.take(~is_next)
        points = visit.point
        for step in range(steps + 1):
            progress = (step / steps) ** 2  # closest at the start, when the gas thins fastest
            time_s = time_s.copy()
            time_s[points] = visit.start + (visit.end - visit.start) * progress
            fraction = clean_air.copy()
            fraction[points] = fraction_at(points, time_s[points])
            if step == 0:
                yield time_s, clean_air  # two values at one time make a jump, as the outline arrives
            yield time_s, fraction
        yield time_s, clean_air


def above(
    history: History, levels: Sequence[float], air_changes_per_s: Floats | float | None = None
) -> list[Intervals]:
    """When a value is at or over each level; with an air-change rate, when it is so in a room that starts clean.

    The rate is one for all the points, or one for each. The history is gone through once, so it may be read
    from a file as it goes.
    """
    moments = (_Moment(floats(np.atleast_1d(time_s)), floats(values)) for time_s, values in history)
    before = next(moments)
    by_level = [_Crossings(level, before, air_changes_per_s) for level in levels]
    for after in moments:
        for crossings in by_level:
            crossings.step(before, after)
        before = after
    return [crossings.intervals(before) for crossings in by_level]


class _Moment(NamedTuple):
    time_s: Floats
    """One time for all the points, or one for each."""
    values: Floats


class _Crossings:
    """Gathers the times at which each point's value passes one level, which go up and down in turn."""

    def __init__(self, level: float, first: _Moment, air_changes_per_s: Floats | float | None) -> None:
        size = len(first.values)
        self._level = float(level)
        self._air_changes_per_s = None if air_changes_per_s is None else np.full(size, air_changes_per_s, float)
        self._room = np.zeros(size)  # the value indoors, which the kernel keeps up to date
        # In one step a room can pass the level twice: up, and down again.
        self._step_points = np.empty(2 * size, np.int32)
        self._step_times = np.empty(2 * size)
        self._points: list[Ints] = []
        self._times: list[Floats] = []
        self._add_points_over_level(first)

    def step(self, before: _Moment, after: _Moment) -> None:
        """Add the crossings between two successive moments."""
        points = self._step_points
        times = self._step_times
        if self._air_changes_per_s is not None:
            count = crossing.indoors(*before, *after, self._level, points, times, self._air_changes_per_s, self._room)
        else:
            count = crossing.outdoors(*before, *after, self._level, points, times)
        if count:
            self._points.append(points[:count].copy())
            self._times.append(times[:count].copy())

    def intervals(self, last: _Moment) -> Intervals:
        """End the history, and pair each crossing upward with the one that follows it."""
        self._add_points_over_level(last)
        points = np.concatenate(self._points)
        times = np.concatenate(self._times)
        by_point = np.argsort(points, kind="stable")
        upward = by_point[::2]
        downward = by_point[1::2]
        return Intervals(points[upward], times[upward], times[downward])

    def _add_points_over_level(self, moment: _Moment) -> None:
        """A point that is over the level when the history starts or ends counts as crossing it then."""
        values = moment.values if self._air_changes_per_s is None else self._room
        over = np.flatnonzero(values >= self._level).astype(np.int32)
        self._points.append(over)
        self._times.append(np.broadcast_to(moment.time_s, len(values))[over])
