"""A cloud given as outlines, which morph into one another.

Each piece's bounding box moves linearly to the next one's, as an ellipse's columns do, and within that moving box
the two signed distances are blended. So a shape that only drifts or stretches is carried along exactly.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bools, Bounds, Floats, Geometries, Ints
from gridign.base.geometry import covers
from gridign.base.plane import bounds_of
from gridign.clouds.interface import STILL_THERE, Exposure, hull_of
from gridign.clouds.intervals import History, Intervals, above
from gridign.clouds.surfaces import Surface, corners_of, depth_in, rough_inradius
from gridign.clouds.tracks.surface import FAR_OUTSIDE_M, SurfaceTrack
from gridign.clouds.tracks.timing import gap_at, phase_breaks, subdivided
from gridign.errors import Caution

_NODES_PER_SQUARE_INRADIUS = 300
_FEWEST_NODES = 25_000
_MOST_NODES = 400_000
_KEPT_SURFACES = 400
_MOVE = 0.08
"""The most that an outline moves between two moments, as a share of its inradius."""
_STEADY = 0.002
"""The most that a frame strays from a steady drift, as a share of its inradius, if the core is to do without it."""
_FEWEST_MOMENTS = 60
_MOST_MOMENTS_IN_A_GAP = 1000
_SPECK_M = 1e-3
"""Half the side of the box from which a new piece grows."""
_NESTED = 0.95
"""Two shapes are nested if they share this much of the smaller one."""
_FURTHEST_JUMP = 4
"""How far a piece may go between frames and still be the same piece, in square roots of its area."""
_GONE = 0.01
"""Of its greatest area: a cloud that ends smaller than this has run its course."""


class _Morph:
    """One piece of a frame and what it becomes. A piece with no partner grows from, or shrinks to, a point."""

    def __init__(self, before: BaseGeometry, after: BaseGeometry) -> None:
        # A missing partner has the same shape, in a box of no size.
        self.before = before or after
        self.after = after or before
        point = self.before.representative_point()
        speck = (point.x - _SPECK_M, point.y - _SPECK_M, point.x + _SPECK_M, point.y + _SPECK_M)
        self.bounds_before = np.array(before.bounds if before else speck)
        self.bounds_after = np.array(after.bounds if after else speck)
        has_both = not (before.is_empty or after.is_empty)
        self.is_nested = has_both and before.intersection(after).area > _NESTED * min(before.area, after.area)

    def bounds_at(self, share: float) -> Floats:
        """Its bounds, a share of the way from one frame to the next."""
        return self.bounds_before + share * (self.bounds_after - self.bounds_before)

    def moments_needed(self) -> float:
        inradius_m = max(rough_inradius(self.before), rough_inradius(self.after))
        moved_m = np.abs(self.bounds_after - self.bounds_before).max()
        return max(moved_m / inradius_m / _MOVE, 1)


def _morphs_between(before: BaseGeometry, after: BaseGeometry) -> list[_Morph]:
    """Pieces that overlap belong together; the rest pair off, nearest first."""
    old = _pieces(before)
    new = _pieces(after)
    families = np.arange(len(old) + len(new))  # pieces with one number make one morph
    old_families = families[: len(old)]  # both are views
    new_families = families[len(old) :]
    for old_piece, new_piece in shapely.STRtree(new).query(old, predicate="intersects").T:
        families[families == new_families[new_piece]] = old_families[old_piece]

    family_sizes = np.bincount(families, minlength=1)
    lone_old = np.flatnonzero(family_sizes[old_families] == 1)
    lone_new = np.flatnonzero(family_sizes[new_families] == 1)
    distances_m = shapely.distance(old[lone_old, None], new[None, lone_new])
    if (family_sizes > 1).any():  # beside a main body, a piece that is far off is a new one
        furthest_m = _FURTHEST_JUMP * np.sqrt(shapely.area(old[lone_old, None]))
        distances_m[distances_m > furthest_m] = np.inf
    for row, column in _nearest_pairs(distances_m):
        new_families[lone_new[column]] = old_families[lone_old[row]]

    return [
        _Morph(_joined(old[old_families == family]), _joined(new[new_families == family]))
        for family in np.unique(families)
    ]


def _pieces(outline: BaseGeometry) -> Geometries:
    pieces = shapely.get_parts(outline)
    return pieces[~shapely.is_empty(pieces)]


def _joined(pieces: Geometries) -> BaseGeometry:
    return shapely.MultiPolygon(list(pieces))


def _nearest_pairs(distances_m: Floats) -> list[tuple[int, int]]:
    """Rows and columns paired off, nearest first, until no finite distance is left."""
    left_m = distances_m.copy()
    pairs = []
    while np.isfinite(left_m).any():
        row, column = np.unravel_index(np.argmin(left_m), left_m.shape)
        pairs.append((int(row), int(column)))
        left_m[row, :] = np.inf
        left_m[:, column] = np.inf
    return pairs


def _covered(outline: BaseGeometry, x: Floats, y: Floats) -> Bools:
    west, south, east, north = outline.bounds
    is_covered = (x >= west) & (x <= east) & (y >= south) & (y <= north)
    is_covered[is_covered] = covers(outline, x[is_covered], y[is_covered])
    return is_covered


def _depth_where(outline: BaseGeometry, is_covered: Bools, is_wanted: Bools, x: Floats, y: Floats) -> Floats:
    """How far inside an outline some points are. The rest are put far inside or far outside."""
    distance_m = np.full(len(x), abs(FAR_OUTSIDE_M))
    distance_m[is_wanted] = shapely.distance(outline.boundary, shapely.points(x[is_wanted], y[is_wanted]))
    return np.where(is_covered, distance_m, -distance_m)


def _in_a_steady_drift(times_s: Floats, outlines: Sequence[BaseGeometry]) -> Bools:
    """Which frames lie within a run that moves at an even pace, and no further in all than between two moments."""
    measures_m = np.column_stack([shapely.bounds(outlines), np.sqrt(shapely.area(outlines))])
    longest_s = (times_s[-1] - times_s[0]) / _FEWEST_MOMENTS

    def is_steady(first: int, last: int) -> bool:
        before, after = outlines[first], outlines[last]
        inradius_m = min(rough_inradius(before), rough_inradius(after))
        if not inradius_m or times_s[last] - times_s[first] > longest_s:
            return False
        run_m = measures_m[first : last + 1] - measures_m[first]
        shares = (times_s[first : last + 1] - times_s[first]) / (times_s[last] - times_s[first])
        if not np.abs(run_m - np.outer(shares, run_m[-1])).max() <= _STEADY * inradius_m:
            return False
        mean_move_m = before.symmetric_difference(after).area / before.length
        return bool(max(np.abs(run_m[-1, :4]).max(), 2 * mean_move_m) <= _MOVE * inradius_m)

    is_within = np.zeros(len(times_s), bool)
    first = 0
    for frame in range(1, len(times_s) - 1):
        is_steady_so_far = is_within[frame - 1] or is_steady(first, frame)
        is_within[frame] = is_steady_so_far and is_steady(first, frame + 1)
        if not is_within[frame]:
            first = frame
    return is_within


def outline_cautions(outlines: Sequence[BaseGeometry]) -> list[Caution]:
    """What is doubtful about some outlines, given in order of time."""
    cautions = []
    jumps = sum(1 for before, after in pairwise(outlines) if before and after and not before.intersects(after))
    if jumps:
        text = f"successive outlines do not overlap ({jumps} times): the cloud's path there is a guess"
        cautions.append(Caution("outlines-apart", text))
    if outlines[-1].area > _GONE * max(outline.area for outline in outlines):
        cautions.append(STILL_THERE)
    return cautions


@dataclass(frozen=True, eq=False)
class OutlineTrack(SurfaceTrack):
    """Outlines of well-mixed gas."""

    times_s: Floats
    outlines: Sequence[BaseGeometry]
    fraction: float
    """The volume fraction, everywhere within them."""
    _depths: dict[BaseGeometry, Surface] = field(default_factory=dict, init=False, repr=False)
    """Signed distances by shape. They are slow to make and few are kept, so copies of the track share them."""

    @cached_property
    def _morphs(self) -> list[list[_Morph]]:
        """For each gap between frames."""
        return [_morphs_between(before, after) for before, after in pairwise(self.outlines)]

    @cached_property
    def breaks(self) -> Floats:
        return phase_breaks(self.times_s, shapely.area(self.outlines))

    @cached_property
    def inradius(self) -> float:
        return max(map(rough_inradius, self.outlines))

    @cached_property
    def hull(self) -> Floats:
        bounds = [(morph.bounds_before, morph.bounds_after) for morphs in self._morphs for morph in morphs]
        return hull_of(corners_of(np.array(bounds)))

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        (inside,) = above(self._depth_history(x, y), [0.0])
        if self.fraction > self.ufl:
            return Exposure(inside, flammable=Intervals.blank())
        return Exposure(inside, flammable=inside)

    def _depth_history(self, x: Floats, y: Floats) -> History:
        """Where frames are so close that no moment lies between them, only the points that they pass are measured."""
        moments_s = self._moments()
        is_frame = np.isin(moments_s, self.times_s)
        is_among_frames = is_frame & np.append(False, is_frame[:-1]) & np.append(is_frame[1:], False)

        @lru_cache(maxsize=3)
        def is_covered(frame: int) -> Bools:
            return _covered(self.outlines[frame], x, y)

        frames = np.searchsorted(self.times_s, moments_s).tolist()
        for time_s, frame, is_close in zip(moments_s, frames, is_among_frames, strict=True):
            if is_close and all(self.outlines[frame - 1 : frame + 2]):
                before, now, after = map(is_covered, (frame - 1, frame, frame + 1))
                yield time_s, _depth_where(self.outlines[frame], now, (now != before) | (now != after), x, y)
            else:
                yield time_s, self._excess(time_s, x, y)

    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        return np.full(len(x), self.fraction)

    def _excess(self, time_s: float, x: Floats, y: Floats) -> Floats:
        """About how far inside the cloud each point is."""
        before, share = gap_at(self.times_s, time_s)
        depth_m = np.full(len(x), FAR_OUTSIDE_M)
        for morph in self._morphs[before]:
            np.maximum(depth_m, self._depth_in_morph(morph, share, x, y), out=depth_m)
        return depth_m

    def _depth_in_morph(self, morph: _Morph, share: float, x: Floats, y: Floats) -> Floats:
        west, south, east, north = morph.bounds_at(share)
        blend_m = np.zeros(len(x))
        for shape, weight in ((morph.before, 1 - share), (morph.after, share)):
            if weight > 0:
                # Stretch the moving box onto the shape's own, look the points up there, and scale the depth back.
                own_west, own_south, own_east, own_north = shape.bounds
                stretch_x = (own_east - own_west) / (east - west)
                stretch_y = (own_north - own_south) / (north - south)
                own_x = own_west + (x - west) * stretch_x
                own_y = own_south + (y - south) * stretch_y
                blend_m += self._depth_in(shape, own_x, own_y) * (weight / np.sqrt(stretch_x * stretch_y))
        if not morph.is_nested:
            return blend_m

        # It only grows or shrinks, so it keeps what both frames hold, and adds nothing that neither does.
        before_m = self._depth_in(morph.before, x, y)
        after_m = self._depth_in(morph.after, x, y)
        return np.clip(blend_m, np.minimum(before_m, after_m), np.maximum(before_m, after_m))

    def _depth_in(self, shape: BaseGeometry, x: Floats, y: Floats) -> Floats:
        """How far inside one shape each point is."""
        surface = self._depths.get(shape)
        if surface is None:
            if len(self._depths) >= _KEPT_SURFACES:
                self._depths.popitem()  # the newest: each pass starts again from the oldest
            nodes = shapely.envelope(shape).area / rough_inradius(shape) ** 2 * _NODES_PER_SQUARE_INRADIUS
            surface = depth_in(shape, int(np.clip(nodes, _FEWEST_NODES, _MOST_NODES)))
            self._depths[shape] = surface
        return surface.at(x, y, falls_away=True)

    def _bounds_at(self, time_s: float) -> Bounds | None:
        before, share = gap_at(self.times_s, time_s)
        bounds = [morph.bounds_at(share) for morph in self._morphs[before]]
        return bounds_of(np.reshape(bounds, (-1, 2))) if bounds else None

    def _core_moments(self) -> Floats:
        """Each costs two distance transforms, so frames that add nothing to their neighbours are passed over."""
        return np.setdiff1d(self._moments(), self.times_s[_in_a_steady_drift(self.times_s, self.outlines)])

    def _moments(self) -> Floats:
        needed = [max((morph.moments_needed() for morph in morphs), default=1) for morphs in self._morphs]
        fewest = _FEWEST_MOMENTS / len(needed)
        pieces: Ints = np.ceil(np.clip(needed, fewest, _MOST_MOMENTS_IN_A_GAP)).astype(int)
        return subdivided(self.times_s, pieces)
