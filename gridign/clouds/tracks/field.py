"""A cloud given as frames of concentration, linear in time and bilinear in space."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np

from gridign.base.arrays import Bounds, Floats, floats
from gridign.clouds.interface import STILL_THERE, Exposure, hull_of, phases
from gridign.clouds.intervals import History
from gridign.clouds.surfaces import Surface
from gridign.clouds.tracks.surface import SurfaceTrack, gap_at, subdivided

_KEPT_BYTES = 128e6
"""The parts of frames around the cloud stay in memory up to this size. Past it, they are read again when needed."""
_MOMENTS = 150
Box = tuple[int, int, int, int]
"""First column, first row, and those past the last."""


@dataclass
class FieldTrack(SurfaceTrack):
    times: Floats
    x: Floats
    y: Floats
    read: Callable[[int, int | None], Iterator[Any]]
    """Frames from one index up to another, as [y, x]."""
    to_fraction: Callable[[Any], Any]
    """Rising: from a frame's unit to volume fraction."""

    def __post_init__(self) -> None:
        self.breaks = self.times[[0, -1]]
        self._boxes: list[Box | None] = []
        self._areas = np.zeros(len(self.times))
        self._kept: dict[int, Surface | None] = {}
        self._recent: dict[int, Surface | None] = {}
        self.inradius, kept_bytes = 0.0, 0
        for n, (frame, _) in enumerate(pairwise(chain(self._scan(), [None]))):  # one frame behind the scan
            if kept_bytes < _KEPT_BYTES:
                self._kept[n] = crop = self._crop(n, frame)
                kept_bytes += crop.values.nbytes if crop else 0
        boxes = [self._box_bounds(box) for box in self._boxes if box]
        self.hull = hull_of(np.array([(b[i], b[j]) for b in boxes for i in (0, 2) for j in (1, 3)]))
        there = np.flatnonzero([box is not None for box in self._boxes])
        if len(there):
            alive = slice(max(there[0] - 1, 0), there[-1] + 2)
            self.breaks = phases(self.times[alive], self._areas[alive])
        if self._boxes[-1]:
            self.notes.append(STILL_THERE)

    def _scan(self) -> Iterator[Any]:
        """Note where each frame is flammable, and what is doubtful about it."""
        before, apart, at_border = None, 0, False
        areas = np.gradient(self.x), np.gradient(self.y)
        for frame in self.read(0, None):
            rows = np.flatnonzero(self.to_fraction(frame.max(axis=1).astype(float)) >= self.lfl)
            if not len(rows):
                self._boxes.append(None)
                before = None
            else:
                band = frame[rows[0] : rows[-1] + 1]
                columns = np.flatnonzero(self.to_fraction(band.max(axis=0).astype(float)) >= self.lfl)
                i0, j0, i1, j1 = int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1
                inside = self.to_fraction(frame[j0:j1, i0:i1].astype(float)) >= self.lfl
                at_border |= i0 == 0 or j0 == 0 or i1 == len(self.x) or j1 == len(self.y)
                if before is not None:
                    apart += not (inside & (self.to_fraction(before[j0:j1, i0:i1].astype(float)) >= self.lfl)).any()
                box = max(i0 - 1, 0), max(j0 - 1, 0), min(i1 + 1, len(self.x)), min(j1 + 1, len(self.y))
                self._boxes.append(box)
                west, south, east, north = self._box_bounds(box)
                area = areas[1][j0:j1] @ (inside * areas[0][i0:i1]).sum(axis=1)
                self._areas[len(self._boxes) - 1] = area
                self.inradius, before = max(self.inradius, area / max(east - west, north - south) / 1.5), frame
            yield frame
        if at_border:
            self.notes.append("the field is flammable at its border, so the answer is a lower bound")
        if apart:
            self.notes.append(f"successive frames do not overlap ({apart} times), so ground between them is missed")

    def _box_bounds(self, box: Box) -> Bounds:
        return self.x[box[0]], self.y[box[1]], self.x[box[2] - 1], self.y[box[3] - 1]

    def _union(self, first: int, stop: int) -> Box | None:
        boxes = [box for box in self._boxes[max(first, 0) : stop] if box]
        if not boxes:
            return None
        i0, j0, i1, j1 = zip(*boxes, strict=True)
        return min(i0), min(j0), max(i1), max(j1)

    def _crop(self, n: int, frame: Any) -> Surface | None:
        """A frame wherever it or a neighbour is flammable: no crossing depends on the rest."""
        box = self._union(n - 1, n + 2)
        if box is None:
            return None
        i0, j0, i1, j1 = box
        return Surface(floats(self.to_fraction(frame[j0:j1, i0:i1].astype(float))), self.x[i0:i1], self.y[j0:j1])

    def _frame(self, n: int) -> Surface | None:
        if n not in self._kept and n not in self._recent:
            self._recent = {key: value for key, value in self._recent.items() if abs(key - n) == 1}
            self._recent[n] = self._crop(n, next(self.read(n, n + 1))) if self._union(n - 1, n + 2) else None
        return self._kept[n] if n in self._kept else self._recent[n]

    def _sample(self, n: int, x: Floats, y: Floats) -> Floats:
        frame = self._frame(n)
        return frame.at(x, y, falls_away=False) if frame else np.zeros(len(x))

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        return self._by_level((t, self._sample(n, x, y)) for n, t in enumerate(self.times))

    def history(self, x: Floats, y: Floats) -> History:
        for t, frame in zip(self.times, self.read(0, None), strict=True):
            yield t, Surface(floats(self.to_fraction(frame.astype(float))), self.x, self.y).at(x, y, falls_away=False)

    def concentration(self, x: Floats, y: Floats, t: Any) -> Floats:
        n, share = gap_at(self.times, t)
        return (1 - share) * self._sample(n, x, y) + share * self._sample(n + 1, x, y)

    def _excess(self, t: float, x: Floats, y: Floats) -> Floats:
        return self.concentration(x, y, t) - self.lfl * (1 - 1e-12)

    def _bounds(self, t: float) -> Bounds | None:
        n, _ = gap_at(self.times, t)
        box = self._union(n, n + 2)
        return box and self._box_bounds(box)

    def _moments(self) -> Floats:
        times = self.times[(self.times >= self.breaks[0]) & (self.times <= self.breaks[-1])]
        return subdivided(times, -(-_MOMENTS // len(times)))
