"""A cloud given as outlines, which morph into one another.

Each piece's bounding box moves linearly to the next one's, as an ellipse's columns do, and within that moving box
the two signed distances are blended. So a shape that only drifts or stretches is carried along exactly.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from gridign.base.arrays import Bounds, Floats
from gridign.base.plane import bounds_of
from gridign.clouds.interface import STILL_THERE, Exposure, hull_of, phases
from gridign.clouds.intervals import above
from gridign.clouds.surfaces import Surface, depth_in, rough_inradius
from gridign.clouds.tracks.surface import SurfaceTrack, gap_at, subdivided

_NODES = 25_000
_KEPT_SURFACES = 400
_MOVE = 0.08
"""The most that an outline moves between two moments, as a share of its inradius."""


class _Morph:
    """One piece of a frame and what it becomes. A piece with no partner grows from, or shrinks to, a point."""

    def __init__(self, first: Any, second: Any) -> None:
        self.shapes = first or second, second or first
        spot = np.tile(shapely.get_coordinates(self.shapes[0].representative_point())[0], 2)
        self.boxes = np.array(
            [shape.bounds if shape else spot + [-1e-3, -1e-3, 1e-3, 1e-3] for shape in (first, second)]
        )
        shared = first.intersection(second).area
        self.nested = bool(first and second) and shared > 0.95 * min(first.area, second.area)

    def box(self, share: float) -> Floats:
        return self.boxes[0] + share * (self.boxes[1] - self.boxes[0])

    def moments(self) -> float:
        inradius = max(map(rough_inradius, self.shapes))
        return max(np.abs(self.boxes[1] - self.boxes[0]).max() / inradius / _MOVE, 1)


def _matched(before: Any, after: Any) -> list[_Morph]:
    """Pieces that overlap belong together; the rest pair off, nearest first."""
    old, new = shapely.get_parts(before), shapely.get_parts(after)
    old, new = old[~shapely.is_empty(old)], new[~shapely.is_empty(new)]
    group = np.arange(len(old) + len(new))
    for i, j in shapely.STRtree(new).query(old, predicate="intersects").T:
        group[group == group[len(old) + j]] = group[i]
    lone = np.bincount(group, minlength=1)[group] == 1
    lone_old, lone_new = np.flatnonzero(lone[: len(old)]), np.flatnonzero(lone[len(old) :])
    distance = shapely.distance(old[lone_old, None], new[None, lone_new])
    if not lone.all():  # beside a main body, a piece that far off is a new one
        distance[distance > 4 * np.sqrt(shapely.area(old[lone_old, None]))] = np.inf
    while np.isfinite(distance).any():
        i, j = np.unravel_index(np.argmin(distance), distance.shape)
        group[len(old) + lone_new[j]] = group[lone_old[i]]
        distance[i], distance[:, j] = np.inf, np.inf
    sides = ((old[group[: len(old)] == label], new[group[len(old) :] == label]) for label in np.unique(group))
    return [_Morph(*(shapely.MultiPolygon(list(side)) for side in pair)) for pair in sides]


@dataclass
class OutlineTrack(SurfaceTrack):
    times: Floats
    outlines: list[Any]
    fraction: float

    def __post_init__(self) -> None:
        pairs = list(zip(self.outlines[:-1], self.outlines[1:], strict=True))
        self._morphs = [_matched(*pair) for pair in pairs]
        self._surfaces: dict[Any, Surface] = {}
        self.breaks = phases(self.times, shapely.area(self.outlines))
        self.inradius = max(map(rough_inradius, self.outlines))
        boxes = np.array([morph.boxes for morphs in self._morphs for morph in morphs]).reshape(-1, 4)
        self.hull = hull_of(boxes[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 2))
        apart = sum(bool(before and after and not before.intersects(after)) for before, after in pairs)
        if apart:
            self.notes.append(f"successive outlines do not overlap ({apart} times): the cloud's path there is a guess")
        if self.outlines[-1].area > 0.01 * max(outline.area for outline in self.outlines):
            self.notes.append(STILL_THERE)

    def _depth(self, shape: Any) -> Surface:
        if shape not in self._surfaces:
            if len(self._surfaces) >= _KEPT_SURFACES:
                self._surfaces.popitem()
            nodes = shapely.envelope(shape).area / rough_inradius(shape) ** 2 * 300
            self._surfaces[shape] = depth_in(shape, int(np.clip(nodes, _NODES, 16 * _NODES)))
        return self._surfaces[shape]

    def _excess(self, t: float, x: Floats, y: Floats) -> Floats:
        n, share = gap_at(self.times, t)
        excess = np.full(len(x), -1e9)
        for morph in self._morphs[n]:
            now, blend = morph.box(share), np.zeros(len(x))
            for shape, weight in zip(morph.shapes, (1 - share, share), strict=True):
                if weight > 0:
                    west, south, east, north = shape.bounds
                    along, across = (east - west) / (now[2] - now[0]), (north - south) / (now[3] - now[1])
                    there = west + (x - now[0]) * along, south + (y - now[1]) * across
                    blend += self._depth(shape).at(*there, falls_away=True) * (weight / np.sqrt(along * across))
            if morph.nested:  # it only grows or shrinks, so it keeps what both frames hold and adds nothing to them
                both = [self._depth(shape).at(x, y, falls_away=True) for shape in morph.shapes]
                blend = np.clip(blend, np.minimum(*both), np.maximum(*both))
            np.maximum(excess, blend, out=excess)
        return excess

    def _bounds(self, t: float) -> Bounds | None:
        n, share = gap_at(self.times, t)
        boxes = [morph.box(share) for morph in self._morphs[n]]
        return bounds_of(np.reshape(boxes, (-1, 2))) if boxes else None

    def _moments(self) -> Floats:
        pieces = np.array([max((morph.moments() for morph in morphs), default=1) for morphs in self._morphs])
        return subdivided(self.times, np.ceil(np.clip(pieces, 60 / len(pieces), 1000)).astype(int))

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        (inside,) = above(((t, self._excess(t, x, y)) for t in self._moments()), [0.0])
        return Exposure(inside, inside if self.fraction <= self.ufl else inside.take(slice(0)))

    def concentration(self, x: Floats, y: Floats, t: Any) -> Floats:
        return np.full(len(x), self.fraction)
