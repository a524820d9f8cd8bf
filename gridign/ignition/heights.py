"""A cloud as the sources see it, each from its own height."""

import copy
from collections.abc import Iterable

import numpy as np
import shapely

from gridign.base.arrays import Bounds, Floats
from gridign.base.plane import apply, bounds_of, inverted, turned
from gridign.clouds.interface import LOW_SOURCE_M, Track, hull_of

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

    def is_unknown_at(self, height_m: float | None) -> bool:
        if height_m is None or height_m <= LOW_SOURCE_M:
            return False
        return self.ground.aloft is None or height_m > self.ground.known_to_m

    def placement(self, at: Floats, from_deg: float) -> Floats:
        """The 2 x 3 matrix from the track's frame to the plane, for a release at a point in a wind."""
        if self.ground.anchor is not None:
            return self.ground.anchor
        return turned(at, from_deg)

    def reach_m(self, at: Floats) -> float:
        """How far it goes from a release at a point, in whatever wind."""
        on_plane = apply(self.placement(at, 0.0), self.hull)
        return float(np.linalg.norm(on_plane - at, axis=1).max(initial=0))

    def may_reach(self, xy: Floats, height_m: float, placement: Floats) -> bool:
        """Whether a point of the plane is within the bounds of the cloud at a height."""
        track = self.at(height_m)
        if track is None or not len(track.hull):
            return False
        ((x, y),) = apply(inverted(placement), np.array([xy]))
        west, south, east, north = track.bounds
        return bool(west <= x <= east and south <= y <= north)

    def bounds(self, at: Floats, directions_deg: Iterable[float], radius_m: float) -> Bounds:
        """Round all that it sweeps in some wind directions, and round a circle about the release."""
        placements = np.array([self.placement(at, from_deg) for from_deg in directions_deg])
        corners = placements[:, :, :2] @ self.hull.T + placements[:, :, 2:]  # as [direction, x or y, corner]
        south_west = np.minimum(corners.min(axis=(0, 2), initial=np.inf), at - _CIRCLE_MARGIN * radius_m)
        north_east = np.maximum(corners.max(axis=(0, 2), initial=-np.inf), at + _CIRCLE_MARGIN * radius_m)
        return bounds_of(np.array([south_west, north_east]))


def _ring_area(ring: Floats) -> float:
    """By the shoelace formula."""
    x, y = ring.T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2
