"""The geometry of an ellipse that moves along the wind's axis, and when it covers a point."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.clouds.intervals import Intervals
from gridign.kernels import ellipse as kernels

_WIDTH_ERROR = 1e-4
"""Of the greatest half-width: how closely the kernel's legs follow an ellipse that changes its shape."""
_MOST_HALVINGS = 30
_MOST_EXTRA_FRAMES = 20_000
_INSTANT = 1e-9
"""Of the cloud's life: the time in which an ellipse appears or vanishes."""
_NO_SIZE_M = 1e-6
_MANY_LEGS = 2000


class Frames(NamedTuple):
    """An ellipse at each of some rising times. Every column is linear in time between them."""

    time_s: Floats
    centre_m: Floats
    half_length_m: Floats
    half_width_m: Floats

    @classmethod
    def of_discs(cls, time_s: Floats, centre_m: Floats, radius_m: Floats) -> "Frames":
        return cls(time_s=time_s, centre_m=centre_m, half_length_m=radius_m, half_width_m=radius_m)

    @property
    def inradius_m(self) -> Floats:
        """The lesser half-axis."""
        return np.minimum(self.half_length_m, self.half_width_m)

    def at(self, time_s: Floats) -> "Frames":
        """The ellipses at other times."""
        return Frames(
            time_s=time_s,
            centre_m=np.interp(time_s, self.time_s, self.centre_m),
            half_length_m=np.interp(time_s, self.time_s, self.half_length_m),
            half_width_m=np.interp(time_s, self.time_s, self.half_width_m),
        )

    def also_at(self, time_s: Floats) -> "Frames":
        """The same motion, with more frames."""
        return self.at(np.union1d(self.time_s, time_s))

    def kinked_at(self, value: Floats) -> "Frames":
        """The same motion, with a frame wherever a value that is linear between frames passes zero."""
        gaps = np.flatnonzero(value[:-1] * value[1:] < 0)
        if not len(gaps):
            return self
        gap_s = np.diff(self.time_s)[gaps]
        return self.also_at(self.time_s[gaps] + gap_s * value[gaps] / (value[gaps] - value[gaps + 1]))

    def only_while(self, value: Floats) -> "Frames":
        """The same ellipses, shrunk to nothing while a value that is linear between frames is negative."""
        zeros_s = np.setdiff1d(self.kinked_at(value).time_s, self.time_s)
        instant_s = _INSTANT * np.ptp(self.time_s)
        frames = self.also_at(np.concatenate([zeros_s - instant_s, zeros_s + instant_s]))
        is_there = np.interp(frames.time_s, self.time_s, value) >= 0
        return frames._replace(
            half_length_m=np.where(is_there, frames.half_length_m, 0.0),
            half_width_m=np.where(is_there, frames.half_width_m, 0.0),
        )

    def rims(self, corners: int, scale: float) -> Floats:
        """A polygon for each ellipse, with its corners on that ellipse enlarged by `scale`, as [frame, corner, xy]."""
        angle = (np.arange(corners) + 0.5) * 2 * np.pi / corners
        x = self.centre_m[:, None] + scale * self.half_length_m[:, None] * np.cos(angle)
        y = scale * self.half_width_m[:, None] * np.sin(angle)
        return np.stack([x, y], axis=-1)


def midway(column: Floats) -> Floats:
    """The value halfway between each frame and the next."""
    return (column[:-1] + column[1:]) / 2


def thinned(time_s: Floats, *columns: Floats, count: int = 64) -> Ints:
    """The indices of about so many rows of a smooth curve, closest where it bends most."""
    bend = np.zeros(len(time_s[2:]))
    for column in columns:
        slope = np.diff(column) / np.diff(time_s)
        bend += np.abs(np.diff(slope)) / (np.ptp(column) + 1e-100)
    # A chord's error goes as its length squared, so equal steps in this sum give equal errors.
    effort = np.concatenate([[0], np.cumsum(np.sqrt(bend * (time_s[2:] - time_s[:-2])))])
    rows = np.searchsorted(effort, np.linspace(0, effort[-1], count))
    return np.unique([0, *rows, len(time_s) - 1])


class MovingEllipse:
    """Frames made ready for the kernel: cut into legs, which are listed by the tiles of ground that they cross."""

    def __init__(self, frames: Frames) -> None:
        self._is_empty = min(frames.half_length_m.max(), frames.half_width_m.max()) < _NO_SIZE_M
        if self._is_empty:
            return
        self._legs = _legs(frames)
        self._tiles = _Tiles.over(frames, len(self._legs))
        self._first_entries, self._entries = _legs_by_tile(self._legs, self._tiles)
        self._passes = np.full((self._tiles.columns * self._tiles.rows, 4), kernels.NO_PASS, np.int32)
        kernels.find_passes(self._legs, self._tiles.plain, self._first_entries, self._entries, self._passes)

    def cover(self, x: Floats, y: Floats) -> Intervals:
        """When each point is inside."""
        if self._is_empty:
            return Intervals.blank()
        index = (self._tiles.plain, self._first_entries, self._entries, self._passes)
        count = len(x) + 64  # most points are covered once at most
        while True:  # the kernel counts what does not fit, so a second try always does
            found = Intervals.blank(count)
            count = kernels.cover(x, y, self._legs, *index, *found)
            if count <= found.size:
                return found.take(slice(count))


class _Tiles(NamedTuple):
    """Equal rectangles over the ground that is swept, on one side of the axis."""

    west_m: float
    length_m: float
    width_m: float
    columns: int
    rows: int

    @property
    def plain(self) -> kernels.Tiles:
        return self.west_m, self.length_m, self.width_m, self.columns, self.rows

    @classmethod
    def over(cls, frames: Frames, legs: int) -> "_Tiles":
        if legs == 1:
            columns, rows = 1, 1
        elif legs < _MANY_LEGS:
            columns, rows = 96, 24
        else:  # listing costs as much as the legs times the tiles
            columns, rows = 48, 8
        west_m = (frames.centre_m - frames.half_length_m).min()
        east_m = (frames.centre_m + frames.half_length_m).max()
        return cls(
            west_m=float(west_m),
            length_m=float(east_m - west_m) / columns,
            width_m=float(frames.half_width_m.max()) / rows,
            columns=columns,
            rows=rows,
        )


def _legs_by_tile(legs: Floats, tiles: _Tiles) -> tuple[Ints, Ints]:
    """The index of each tile's first entry, and the entries."""
    tile_count = tiles.columns * tiles.rows
    first_entries = np.empty(tile_count + 1, np.int32)
    count = 16 * tile_count
    while True:  # the kernel counts what does not fit, so a second try always does
        entries = np.empty((count, 2), np.int32)
        count = kernels.index_legs(legs, *tiles, first_entries, entries)
        if count <= len(entries):
            return first_entries, entries[:count].copy()


def _legs(given: Frames) -> Floats:
    """The kernel's rows, one for each gap between frames.

    The kernel takes the squared aspect ratio to be linear in time, where truly the half-width is. So gaps are halved
    until the two agree.
    """
    tolerance_m = _WIDTH_ERROR * given.half_width_m.max()
    frames = given
    for _ in range(_MOST_HALVINGS - 1):
        too_long = _width_errors_m(frames, tolerance_m) > tolerance_m
        too_long &= midway(frames.half_length_m) > tolerance_m
        if not too_long.any() or len(frames.time_s) > 2 * len(given.time_s) + _MOST_EXTRA_FRAMES:
            break
        frames = given.at(np.union1d(frames.time_s, midway(frames.time_s)[too_long]))

    time_s, centre_m, half_length_m, half_width_m = frames
    least_half_width_m = np.minimum(half_width_m[:-1], half_width_m[1:])
    most_half_width_m = np.maximum(half_width_m[:-1], half_width_m[1:])
    return np.column_stack(
        [
            *(time_s[:-1], time_s[1:]),
            *(centre_m[:-1], centre_m[1:]),
            *(half_length_m[:-1], half_length_m[1:]),
            *_squared_aspects(frames, tolerance_m),
            least_half_width_m,
            np.where(midway(half_length_m) > 0, most_half_width_m, 0.0),  # the kernel skips a leg with none
        ]
    )


def _squared_aspects(frames: Frames, tolerance_m: float) -> tuple[Floats, Floats]:
    """(half-length / half-width)^2, at the start and at the end of each gap."""
    least_half_width_m = tolerance_m / 100 + 1e-100
    squared = (frames.half_length_m / np.maximum(frames.half_width_m, least_half_width_m)) ** 2
    # A point has no shape of its own, so it takes that of the gap's other end.
    is_point = (frames.half_length_m == 0) & (frames.half_width_m == 0)
    at_start = np.where(is_point[:-1], squared[1:], squared[:-1])
    at_end = np.where(is_point[1:], squared[:-1], squared[1:])
    return at_start, at_end


def _width_errors_m(frames: Frames, tolerance_m: float) -> Floats:
    """How far the kernel's half-width is from the true one, halfway through each gap."""
    at_start, at_end = _squared_aspects(frames, tolerance_m)
    kernel_half_width_m = midway(frames.half_length_m) / np.sqrt((at_start + at_end) / 2 + 1e-300)
    return np.abs(kernel_half_width_m - midway(frames.half_width_m))
