"""A cloud laid on a grid: the points at which it is sampled, what lies under each, and when each is exposed."""

import math
from functools import cache, cached_property

import numpy as np

from gridign.base.arrays import Floats, Ints, floats
from gridign.base.plane import apply, inverted
from gridign.clouds.interface import Exposure
from gridign.clouds.intervals import Intervals
from gridign.grid.cells import Grid, Window
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.source_groups import Setting
from gridign.kernels import lattice as kernels
from gridign.kernels.records import CellContents

_POINTS_PER_INRADIUS = 10
_MOST_POINTS_BY_DIVIDING = 2_000_000
_LEAST_SPACING_M = 1e-6
_NEVER = Exposure(Intervals.blank(), Intervals.blank())


class CloudSampling:
    """One point in each cell that the cloud may touch; or several, if the cloud is small beside the cells.

    Each point stands for the cell i of eq. 9, with the area `point_area_m2`. `placement` is the 2 x 3 matrix from
    the track's frame to the plane. `window` is the extent of any map that is made: it must hold the cloud, and lie
    within the grid.
    """

    def __init__(self, grid: Grid, cloud: CloudByHeight, placement: Floats, window: Window, least_points: int) -> None:
        _keep_freed_memory()
        self.grid = grid
        self.cloud = cloud
        self.placement = placement
        self.window = window
        self._to_track = inverted(placement)
        self._exposures: dict[tuple[Setting, tuple[int, ...]], Exposure] = {}

        split = _squares_along_a_cell(cloud, window.cell_m, least_points)
        spacing_m = window.cell_m / split
        self.points_per_cell = split**2
        self.point_area_m2 = spacing_m**2
        self.points = self._place_points(split, spacing_m)
        self.contents = CellContents(
            strip=self.points.strip,
            first_entry=grid.entry_start,
            channel=grid.entry_channel,
            amount=grid.entry_amount,
        )

    def _place_points(self, split: int, spacing_m: float) -> kernels.Points:
        grid = self.grid
        lattice = _lattice_over(apply(self.placement, self.cloud.hull) / spacing_m, split)
        count = int((lattice.stop - lattice.start).sum())
        points = kernels.Points(
            x=np.empty(count), y=np.empty(count), strip=np.empty(count, np.int32), cell=np.empty(count, np.int64)
        )
        strips = kernels.Strips(
            corner_column=grid.window.column,
            corner_row=grid.window.row,
            row_start=grid.row_start,
            column=grid.strip_column,
        )
        layout = kernels.MapLayout(self.window.column, self.window.row, self.window.nx)
        kernels.place_points(lattice, self._to_track * [spacing_m, spacing_m, 1], strips, layout, points)
        return points

    @cached_property
    def outdoors(self) -> Exposure:
        """Of every sample point, at ground level."""
        return self.cloud.ground.exposure(self.points.x, self.points.y)

    def exposure(self, setting: Setting, channels: tuple[int, ...]) -> Exposure:
        """In a setting, of at least those sample points that hold any of some channels."""
        if setting.air_changes_per_h is None and self.cloud.at(setting.height_m) is self.cloud.ground:
            return self.outdoors
        if (setting, channels) not in self._exposures:
            is_wanted = np.isin(np.arange(len(self.grid.channels)), channels)
            strip_holds_any = self.grid.by_strip(is_wanted.astype(float)) > 0
            chosen = np.flatnonzero(strip_holds_any[self.points.strip])
            self._exposures[setting, channels] = self._expose(setting, self.points.x, self.points.y, chosen)
        return self._exposures[setting, channels]

    def exposure_at(self, setting: Setting, xy: Floats) -> Exposure:
        """In a setting, of other points of the plane."""
        track = self.cloud.at(setting.height_m)
        if track is None or not len(track.hull):
            return _NEVER
        x, y = self.in_track_frame(xy)
        west, south, east, north = track.bounds
        in_reach = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
        return self._expose(setting, x, y, in_reach)

    def _expose(self, setting: Setting, x: Floats, y: Floats, chosen: Ints) -> Exposure:
        """Of some of the points, which keep their numbers."""
        track = self.cloud.at(setting.height_m)
        if track is None or not len(chosen):
            return _NEVER
        if setting.air_changes_per_h:
            exposure = track.indoors(x[chosen], y[chosen], setting.air_changes_per_h)
        else:
            exposure = track.exposure(x[chosen], y[chosen])
        return Exposure(*(part._replace(point=chosen[part.point].astype(np.int32)) for part in exposure))

    def in_track_frame(self, xy: Floats) -> tuple[Floats, Floats]:
        """The x and y of points of the plane."""
        x, y = floats(apply(self._to_track, xy).T)
        return x, y

    def on_plane(self, which: Ints | slice) -> Floats:
        """Some of the sample points, as rows of x and y."""
        return apply(self.placement, np.column_stack([self.points.x[which], self.points.y[which]]))


def _squares_along_a_cell(cloud: CloudByHeight, cell_m: float, least_points: int) -> int:
    if not cloud.hull_area_m2:
        return 1
    wanted_m = min(cloud.inradius_m / _POINTS_PER_INRADIUS, math.sqrt(cloud.hull_area_m2 / least_points))
    affordable_m = math.sqrt(cloud.hull_area_m2 / _MOST_POINTS_BY_DIVIDING)
    return math.ceil(cell_m / max(wanted_m, affordable_m, _LEAST_SPACING_M))


def _lattice_over(hull: Floats, split: int) -> kernels.Lattice:
    """The hull is in squares."""
    first_row = 0
    rows = 0
    if len(hull):
        first_row = math.floor(hull[:, 1].min())
        rows = math.ceil(hull[:, 1].max()) - first_row
    lattice = kernels.Lattice(split, first_row, start=np.empty(rows, np.int64), stop=np.empty(rows, np.int64))
    kernels.span_hull(floats(hull), lattice)
    return lattice


@cache
def _keep_freed_memory() -> None:
    """Once glibc has freed one large block it stops handing smaller ones back, and a sweep saves its page faults."""
    np.empty(30_000_000, np.uint8)
