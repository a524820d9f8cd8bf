"""Sets of time intervals at points: all that the hazard kernels know of a cloud."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints, floats
from gridign.kernels import crossing
from gridign.kernels import intervals as kernels

History = Iterable[tuple[Floats | float, Floats]]
"""Successive (time, value at each point), linear in between. The time may differ from point to point."""


class Intervals(NamedTuple):
    """Closed intervals, sorted by point and then by time."""

    point: Ints
    start: Floats
    end: Floats

    @classmethod
    def blank(cls, size: int = 0) -> "Intervals":
        return cls(np.empty(size, np.int32), np.empty(size), np.empty(size))

    @property
    def size(self) -> int:
        return len(self.point)

    def take(self, which: Ints | Bools | slice) -> "Intervals":
        return Intervals(self.point[which], self.start[which], self.end[which])

    def is_first(self) -> Bools:
        first = np.ones(self.size, bool)
        np.not_equal(self.point[1:], self.point[:-1], out=first[1:])
        return first

    def contacts(self) -> "Intervals":
        """The instant at which each point is first covered."""
        first = self.is_first()
        if first.all():
            return Intervals(self.point, self.start, self.start)
        return Intervals(self.point[first], self.start[first], self.start[first])

    def cut(self, other: "Intervals", inside: bool) -> tuple["Intervals", Floats]:
        """The parts inside or outside another set, and this set's clock at the start of each."""
        out, before = Intervals.blank(self.size + other.size), np.empty(self.size + other.size)
        size = kernels.cut(self, other, inside, out, before)
        return out.take(slice(size)), before[:size]

    def within(self, other: "Intervals") -> "Intervals":
        return self.cut(other, True)[0]

    def without(self, other: "Intervals") -> "Intervals":
        return self.cut(other, False)[0] if other.size else self

    def clock(self, points: int, times: Floats) -> Floats:
        """The time that each of a few points has spent inside, by each time."""
        total = np.zeros((points, len(times)))
        for point, start, end in zip(self.point.tolist(), self.start.tolist(), self.end.tolist(), strict=True):
            total[point] += np.minimum(np.maximum(times - start, 0), end - start)
        return total


def above(history: History, levels: Sequence[float], air_changes_per_s: float | None = None) -> list[Intervals]:
    """When a value is at or over each level; with an air-change rate, when it is so in a room that starts clean."""
    steps = ((floats(np.atleast_1d(time)), floats(value)) for time, value in history)
    t0, c0 = next(steps)
    size = len(c0)
    rooms = [np.zeros(size) for _ in levels]
    point, time = np.empty(2 * size, np.int32), np.empty(2 * size)

    def standing(index: int) -> tuple[Ints, Floats]:
        over = np.flatnonzero((rooms[index] if air_changes_per_s else c0) >= levels[index]).astype(np.int32)
        return over, np.broadcast_to(t0, size)[over]

    passes = [[standing(index)] for index in range(len(levels))]
    for t1, c1 in steps:
        for level, room, found in zip(levels, rooms, passes, strict=True):
            if air_changes_per_s:
                count = crossing.indoors(t0, c0, t1, c1, float(level), point, time, air_changes_per_s, room)
            else:
                count = crossing.outdoors(t0, c0, t1, c1, float(level), point, time)
            if count:
                found.append((point[:count].copy(), time[:count].copy()))
        t0, c0 = t1, c1
    return [_paired([*found, standing(index)]) for index, found in enumerate(passes)]


def _paired(passes: list[tuple[Ints, Floats]]) -> Intervals:
    """Each point's passes go up and down in turn."""
    point, time = (np.concatenate(column) for column in zip(*passes, strict=True))
    order = np.argsort(point, kind="stable")
    return Intervals(point[order[::2]], time[order[::2]], time[order[1::2]])
