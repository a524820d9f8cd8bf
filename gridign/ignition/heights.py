"""A cloud as the sources see it, each from its own height."""

import copy
from collections.abc import Iterable

import numpy as np
import shapely

from gridign.base.arrays import Bools, Bounds, Floats, floats
from gridign.base.plane import apply, bounds_of, inverted, turned
from gridign.clouds.interface import LOW_SOURCE_M, Exposure, Points, Track, hull_of
from gridign.clouds.intervals import Intervals
from gridign.clouds.tracks.own_heights import as_on_the_ground

NEVER = Exposure(Intervals.blank(), Intervals.blank())
MOST_SLICES = 8
"""Surveyed sources at more heights than this meet the cloud all at once, and not in a slice for each height."""
_CIRCLE_MARGIN = 1.01
"""A circle is sampled within a polygon that is a little larger."""


class CloudByHeight:
    """A track at ground level, and at any height that is asked for.

    `grid_heights_m` are those of the sources on the grid. A raised cloud may pass over cells that the cloud at ground
    level never reaches, so `hull` goes round it at each of these heights too.
    """

    def __init__(self, track: Track, grid_heights_m: Iterable[float] = ()) -> None:
        self.ground = track
        self._by_height = {} if track.is_plan_view else {0.0: track}
        raised = [self.at(height_m) for height_m in grid_heights_m]
        sampled = [track, *(other for other in raised if other is not None)]
        self.hull = track.hull
        if len(sampled) > 1:
            self.hull = hull_of(np.concatenate([other.hull for other in sampled]))
        self.hull_area_m2 = _ring_area(self.hull)
        self.inradius_m = track.inradius or max(other.inradius for other in sampled)
        self.is_cropped = False

    def cropped_to(self, bounds: Bounds, placement: Floats) -> "CloudByHeight":
        """Itself, if it lies within some bounds on the plane. Otherwise a copy whose hull stops at them."""
        on_plane = apply(placement, self.hull)
        corner, far_corner = np.reshape(bounds, (2, 2))
        if ((corner <= on_plane) & (on_plane <= far_corner)).all():
            return self
        within = shapely.Polygon(on_plane).intersection(shapely.box(*bounds))
        cropped = copy.copy(self)
        cropped.hull = hull_of(apply(inverted(placement), shapely.get_coordinates(within)))
        cropped.hull_area_m2 = _ring_area(cropped.hull)
        cropped.is_cropped = True
        return cropped

    def at(self, height_m: float | None) -> Track | None:
        """None where the cloud says nothing of that height. With no height, it is the track that people meet."""
        if self.is_unknown_at(height_m):
            return None
        if height_m is None or self.ground.aloft is None:
            return self.ground
        if height_m not in self._by_height:
            self._by_height[height_m] = self.ground.aloft(height_m)
        return self._by_height[height_m]

    @property
    def known_to_m(self) -> float:
        """The greatest height of which the cloud says anything."""
        return LOW_SOURCE_M if self.ground.aloft is None else max(self.ground.known_to_m, LOW_SOURCE_M)

    def is_unknown_at(self, height_m: float | None) -> bool:
        return height_m is not None and height_m > self.known_to_m

    def exposure_at(self, height_m: float | None, x: Floats, y: Floats, air_changes_per_h: Floats | None) -> Exposure:
        """Of points at one height, in the track's frame. Each has its own air changes, or all are outdoors."""
        track = self.at(height_m)
        if track is None:
            return NEVER
        near = np.flatnonzero(_within_bounds(track, x, y))
        if not len(near):
            return NEVER
        if air_changes_per_h is None:
            return track.exposure(x[near], y[near]).of_points(near)
        return track.indoors(x[near], y[near], air_changes_per_h[near]).of_points(near)

    def exposure_at_own_heights(self, points: Points, air_changes_per_h: Floats | None) -> Exposure:
        """The same, for points that are each at a height of their own."""
        ground = self.ground
        if ground.aloft is not None and ground.at_own_heights is None:
            return self._exposure_slice_by_slice(points, air_changes_per_h)
        at_own_heights = ground.at_own_heights or as_on_the_ground

        known = np.flatnonzero(points.z <= self.known_to_m)
        if not len(known):
            return NEVER
        outdoors = at_own_heights(ground, points.take(known)).exposure.of_points(known)
        if air_changes_per_h is None or not outdoors.inside.size:
            return outdoors
        touched = outdoors.inside.contacts().point
        gas = at_own_heights(ground, points.take(touched))
        return ground.rooms_in(gas, air_changes_per_h[touched]).of_points(touched)

    def _exposure_slice_by_slice(self, points: Points, air_changes_per_h: Floats | None) -> Exposure:
        parts = []
        for height_m in np.unique(points.z).tolist():
            own = np.flatnonzero(points.z == height_m)
            own_air_changes = None if air_changes_per_h is None else air_changes_per_h[own]
            parts.append(self.exposure_at(height_m, points.x[own], points.y[own], own_air_changes).of_points(own))
        return Exposure.joined(parts)

    def placement(self, at: Floats, from_deg: float) -> Floats:
        """The 2 x 3 matrix from the track's frame to the plane, for a release at a point in a wind."""
        if self.ground.anchor is not None:
            return self.ground.anchor
        return turned(at, from_deg)

    def released_at(self, at: Floats) -> Floats:
        """The point that is given, unless it follows the relief: then, the one point that it was solved for."""
        return self.placement(at, 0.0)[:, 2] if self.ground.follows_relief else at

    def reach_m(self, at: Floats) -> float:
        """How far it goes from a release at a point, in whatever wind."""
        on_plane = apply(self.placement(at, 0.0), self.hull)
        return float(np.linalg.norm(on_plane - self.released_at(at), axis=1).max(initial=0))

    def may_reach(self, xy: Floats, heights_m: Floats, placement: Floats) -> Bools:
        """For points of the plane, each at its height: true for all that the cloud touches, and for none far off."""
        x, y = floats(apply(inverted(placement), xy).T)
        is_near = np.zeros(len(xy), bool)
        distinct_m = np.unique(heights_m).tolist()
        if len(distinct_m) > MOST_SLICES:
            is_near[self.exposure_at_own_heights(Points(x, y, heights_m), None).inside.point] = True
            return is_near
        for height_m in distinct_m:
            if track := self.at(height_m):
                is_near |= (heights_m == height_m) & _within_bounds(track, x, y)
        return is_near

    def bounds(self, at: Floats, directions_deg: Iterable[float], radius_m: float) -> Bounds:
        """Round all that it sweeps in some wind directions, and round a circle about the release."""
        placements = np.array([self.placement(at, from_deg) for from_deg in directions_deg])
        corners = placements[:, :, :2] @ self.hull.T + placements[:, :, 2:]  # as [direction, x or y, corner]
        south_west = np.minimum(corners.min(axis=(0, 2), initial=np.inf), at - _CIRCLE_MARGIN * radius_m)
        north_east = np.maximum(corners.max(axis=(0, 2), initial=-np.inf), at + _CIRCLE_MARGIN * radius_m)
        return bounds_of(np.array([south_west, north_east]))


def _within_bounds(track: Track, x: Floats, y: Floats) -> Bools:
    if not len(track.hull):
        return np.zeros(len(x), bool)
    west, south, east, north = track.bounds
    return (x >= west) & (x <= east) & (y >= south) & (y <= north)


def _ring_area(ring: Floats) -> float:
    """By the shoelace formula."""
    x, y = ring.T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2
