"""A track laid on a grid: the points at which it is sampled, and when each is exposed."""

import math
from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any

import numpy as np

from gridign.base.arrays import Bounds, Floats, Ints, floats
from gridign.base.plane import apply, bounds_of, inverted, turned
from gridign.clouds.interface import LOW_SOURCE_M, Exposure, Track, hull_of
from gridign.clouds.intervals import Intervals
from gridign.clouds.tracks.ellipse import EllipseTrack, Frames
from gridign.grid.cells import Grid, Window
from gridign.ignition.source_table import Setting
from gridign.kernels import lattice

LEAST_POINTS = 20_000
_POINTS_PER_INRADIUS = 10
_MOST_EXTRA_POINTS = 2_000_000


class Layers:
    """A track at the ground and at the height of each source."""

    def __init__(self, track: Track, grid_heights: Iterable[float] = ()) -> None:
        """`grid_heights` are those of sources on the grid, whose ground must be sampled too."""
        self.ground, self._by_height = track, {0.0: track}
        sampled = [track, *filter(None, (self.at(height) for height in grid_heights if height))]
        self.hull = hull_of(np.concatenate([layer.hull for layer in sampled])) if len(sampled) > 1 else track.hull
        x, y = self.hull.T
        self.hull_area = abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2
        self.inradius = track.inradius or max(layer.inradius for layer in sampled)

    def at(self, height_m: float) -> Track | None:
        """None where the cloud's depth is not known and the source is high."""
        if self.is_unknown(height_m):
            return None
        if height_m not in self._by_height:
            self._by_height[height_m] = self.ground.aloft(height_m) if self.ground.aloft else self.ground
        return self._by_height[height_m]

    def is_unknown(self, height_m: float) -> bool:
        return height_m > LOW_SOURCE_M and (self.ground.aloft is None or height_m > self.ground.known_to_m)

    def placement(self, at: Floats, from_deg: float) -> Floats:
        """The matrix from the track's frame to the plane."""
        return turned(at, from_deg) if self.ground.anchor is None else self.ground.anchor

    def reach(self, at: Floats, directions: Iterable[float], radius_m: float = 0.0) -> Bounds:
        """Bounds of all that it sweeps in some wind directions, and of a circle about the release."""
        placements = np.array([self.placement(at, from_deg) for from_deg in directions])
        swept = placements[:, :, :2] @ self.hull.T + placements[:, :, 2:]
        low, high = swept.min(axis=(0, 2), initial=np.inf), swept.max(axis=(0, 2), initial=-np.inf)
        return bounds_of(np.array([np.minimum(low, at - 1.01 * radius_m), np.maximum(high, at + 1.01 * radius_m)]))


class Encounter:
    def __init__(
        self, grid: Grid, layers: Layers, placement: Floats, window: Window, least_points: int = LEAST_POINTS
    ) -> None:
        """`cell` counts within `window`, which must hold the cloud and lie within the grid."""
        self.grid, self.layers, self.placement, self.window = grid, layers, placement, window
        _keep_freed_memory()
        self._to_track = inverted(placement)
        self._exposures: dict[Any, Exposure] = {}
        cell_m, area = grid.window.cell_m, layers.hull_area
        wanted = min(layers.inradius / _POINTS_PER_INRADIUS, math.sqrt(area / least_points))
        self.split = math.ceil(cell_m / max(wanted, math.sqrt(area / _MOST_EXTRA_POINTS), 1e-6)) if area else 1
        spacing = cell_m / self.split
        self.point_area = spacing**2
        ring = apply(placement, layers.hull) / spacing
        first_row = math.floor(ring[:, 1].min()) if area else 0
        spans = lattice.spans(floats(ring), first_row, math.ceil(ring[:, 1].max()) - first_row if area else 0)
        size = int((spans[:, 1] - spans[:, 0]).sum())
        self.x, self.y, run, self.cell = (
            np.empty(size),
            np.empty(size),
            np.empty(size, np.int32),
            np.empty(size, np.int64),
        )
        lattice.fill(
            spans,
            first_row,
            self.split,
            self._to_track * [spacing, spacing, 1],
            grid.window[:2],
            grid.row_start,
            grid.strip_column,
            window[:3],
            self.x,
            self.y,
            run,
            self.cell,
        )
        self.ground = run, grid.entry_start, grid.entry_channel, grid.entry_amount

    @cached_property
    def outdoors(self) -> Exposure:
        """Of every point, at the ground."""
        return self.layers.ground.exposure(self.x, self.y)

    def exposure(self, setting: Setting, channels: tuple[int, ...]) -> Exposure:
        """Of at least those points that hold any of some channels."""
        if setting.air_changes_per_h is None and self.layers.at(setting.height_m) is self.layers.ground:
            return self.outdoors
        if (setting, channels) not in self._exposures:
            holds = self.grid.by_strip(np.isin(np.arange(len(self.grid.channels)), channels).astype(float)) > 0
            points = np.flatnonzero(holds[self.ground[0]]).astype(np.int32)
            self._exposures[setting, channels] = self._expose(setting, self.x, self.y, points)
        return self._exposures[setting, channels]

    def in_track_frame(self, xy: Floats) -> tuple[Floats, Floats]:
        x, y = floats(apply(self._to_track, xy).T)
        return x, y

    def exposure_at(self, setting: Setting, xy: Floats) -> Exposure:
        """Of points of the plane."""
        (x, y), track = self.in_track_frame(xy), self.layers.at(setting.height_m)
        if track is None or not len(track.hull):
            return _NEVER
        west, south, east, north = track.bounds
        return self._expose(setting, x, y, np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north)))

    def _expose(self, setting: Setting, x: Floats, y: Floats, points: Ints) -> Exposure:
        track, air = self.layers.at(setting.height_m), setting.air_changes_per_h
        if track is None or not len(points):
            return _NEVER
        found = track.indoors(x[points], y[points], air) if air else track.exposure(x[points], y[points])
        return Exposure(*(part._replace(point=points[part.point].astype(np.int32)) for part in found))

    def on_plane(self, points: Ints | slice) -> Floats:
        return apply(self.placement, np.column_stack([self.x[points], self.y[points]]))

    def blank_map(self) -> Floats:
        return np.zeros(self.window.ny * self.window.nx)


@cache
def _keep_freed_memory() -> None:
    """Once glibc has freed one large block it stops handing smaller ones back, and a sweep saves its page faults."""
    np.empty(30_000_000, np.uint8)


def circle(grid: Grid, at: Floats, radius_m: float, window: Window) -> Encounter:
    """A still disc, such as the reach of an immediate fire."""
    radius = np.full(2, radius_m)
    track = EllipseTrack(Frames(np.array([0.0, 1.0]), np.zeros(2), radius, radius), np.ones(2))
    return Encounter(grid, Layers(track), turned(at, 270), window)


_NEVER = Exposure(Intervals.blank(), Intervals.blank())
