"""A track alone, in its own frame, as figures and as a field, so that it can be looked at or supplied again."""

from pathlib import Path

import netCDF4
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.base.geometry import covers
from gridign.clouds.interface import Track
from gridign.clouds.intervals import Intervals
from gridign.clouds.surfaces import Surface, square_axes
from gridign.clouds.tracks.timing import closest_at_ends
from gridign.io.netcdf import new_netcdf
from gridign.version import __version__

_SIZE_NODES = 240_000
_FIELD_NODES = 60_000
_FIELD_MARGIN = 0.05
"""Clean air round the cloud, as a share of its lesser side."""
_NO_CLOUD_BOUNDS = (-1, -1, 1, 1)
_RAMP_SPACINGS = 2.0
"""How far the ramp across the outline reaches on each side of it."""
_JUST_OVER_LFL = 1.001
"""Keeps gas that is within the outline flammable when it is stored in single precision."""
_MOST_FRAMES = 1000
_FRAMES_WHILE_STILL = 0.3
"""For each gap between two outlines, however little they move: the concentration may still change."""
_FRAMES_TO_APPEAR = 4
"""For a gap in which the cloud appears or vanishes, where no movement can be measured."""


def outlines(track: Track, count: int = 120) -> list[tuple[float, BaseGeometry]]:
    """About so many (time, outline), at times that follow each of its phases and are closest at its start and end."""
    break_numbers = np.arange(len(track.breaks))
    spread_s = np.interp(closest_at_ends(count) * break_numbers[-1], break_numbers, track.breaks)
    times_s = np.union1d(spread_s, track.breaks)
    return [(time_s, track.outline(time_s)) for time_s in times_s.tolist()]


def sizes(track: Track) -> dict[str, float]:
    """Its headline figures, with no site. Those that the track does not know exactly are counted on nodes."""
    if not len(track.hull):
        return {"swept_area_m2": 0.0, "max_area_m2": 0.0, "reach_m": 0.0, "lasts_s": 0.0}
    x_axis, y_axis = square_axes(track.bounds, _SIZE_NODES)
    node_area_m2 = float(x_axis[1] - x_axis[0]) ** 2
    x, y = (coordinate.ravel() for coordinate in np.meshgrid(x_axis, y_axis))
    inside = track.exposure(x, y).inside
    peak = track.peak()
    return {
        "swept_area_m2": inside.contacts().size * node_area_m2,
        "max_area_m2": peak.area_m2 if peak else _most_at_once(inside) * node_area_m2,
        "reach_m": track.reach() or float(x[inside.point].max(initial=0)),
        "lasts_s": float(track.breaks[-1]),
    }


def _most_at_once(intervals: Intervals) -> int:
    """The greatest number of intervals that hold one instant, which is always the start of one."""
    started = np.searchsorted(np.sort(intervals.start), intervals.start, "right")
    ended = np.searchsorted(np.sort(intervals.end), intervals.start)
    return int((started - ended).max(initial=0))


class SampledField:
    """The concentration within a track's outline, on nodes.

    A reader interpolates, and would push a sharp edge outward by up to a node. So across the outline the values are
    a short ramp that passes the LFL exactly there. Gas under the LFL is otherwise left out.
    """

    def __init__(self, track: Track) -> None:
        self._track = track
        bounds = track.bounds if len(track.hull) else _NO_CLOUD_BOUNDS
        self.x, self.y = square_axes(bounds, _FIELD_NODES, _FIELD_MARGIN)
        self._ramp_m = _RAMP_SPACINGS * (self.x[1] - self.x[0])

    def attributes(self) -> dict[str, dict[str, str]]:
        """Of its axes and its values, by their names."""
        rich = "inert" if self._track.ufl < np.inf else "flammable"
        return {
            "time_s": {"units": "s", "long_name": "time since the release"},
            "y": {"units": "m", "long_name": "distance to the left of the wind"},
            "x": {"units": "m", "long_name": "distance downwind"},
            "concentration": {"units": "1", "long_name": "volume fraction of fuel", "rich": rich},
        }

    def times_s(self) -> Floats:
        """Close enough together for the field to be supplied again."""
        return _frame_times(self._track, move_m=self._ramp_m / 2)

    def outline(self, time_s: float) -> BaseGeometry:
        """Empty before the cloud's start, and after its end."""
        if not self._track.breaks[0] <= time_s <= self._track.breaks[-1]:
            return shapely.Polygon()
        return self._track.outline(time_s)

    def frame(self, time_s: float, outline: BaseGeometry) -> Floats:
        """The volume fraction as [y, x], at a time at which the cloud has this outline."""
        frame = np.zeros((len(self.y), len(self.x)))
        if outline.is_empty:
            return frame

        ramp_m = self._ramp_m
        west, south, east, north = outline.bounds
        columns = slice(*np.searchsorted(self.x, [west - 2 * ramp_m, east + 2 * ramp_m]))
        rows = slice(*np.searchsorted(self.y, [south - 2 * ramp_m, north + 2 * ramp_m]))
        x, y = np.meshgrid(self.x[columns], self.y[rows])
        is_inside = Surface(covers(outline, x, y).astype(np.float64), self.x[columns], self.y[rows])
        depth_m = is_inside.depth(outline).values

        lfl = self._track.lfl
        within = self._track.concentration(x.ravel(), y.ravel(), time_s).reshape(x.shape)
        within = np.maximum(within, _JUST_OVER_LFL * lfl)
        # The ramp rises by no more than the LFL, so that its outer end is not negative.
        rise = np.minimum(within - lfl, lfl).max()
        on_ramp = lfl + rise * depth_m / ramp_m
        frame[rows, columns] = np.select([depth_m > ramp_m, depth_m > -ramp_m], [within, on_ramp], default=0).clip(0, 1)
        return frame


def write_field(track: Track, path: Path) -> None:
    """Write a track's `SampledField` as NetCDF, a frame at a time."""
    field = SampledField(track)
    with new_netcdf(path) as file:
        file.setncatts(
            {"Conventions": "CF-1.11", "title": track.description or "no cloud", "source": f"gridign {__version__}"}
        )
        _lay_out(file, field)
        for index, time_s in enumerate(field.times_s()):
            file["time_s"][index] = time_s
            file["concentration"][index] = field.frame(time_s, field.outline(time_s))


def _lay_out(file: netCDF4.Dataset, field: SampledField) -> None:
    """Give a new file its axes and an empty field."""
    _add_axis(file, "time_s", None)
    _add_axis(file, "y", field.y)
    _add_axis(file, "x", field.x)
    one_frame = (1, len(field.y), len(field.x))
    file.createVariable("concentration", "f4", ("time_s", "y", "x"), zlib=True, chunksizes=one_frame)
    for name, attributes in field.attributes().items():
        file[name].setncatts(attributes)


def _add_axis(file: netCDF4.Dataset, name: str, values: Floats | None) -> None:
    """An axis with no values grows as frames are written."""
    file.createDimension(name, None if values is None else len(values))
    axis = file.createVariable(name, "f8", (name,))
    if values is not None:
        axis[:] = values


def _frame_times(track: Track, move_m: float) -> Floats:
    """Times close enough for the outline to move about so far between them."""
    times_s, shapes = zip(*outlines(track), strict=True)
    bounds = shapely.bounds(np.array(shapes))  # NaN where there is no cloud
    moved_m = np.abs(np.diff(bounds, axis=0)).max(axis=1)
    moved_m = np.nan_to_num(moved_m, nan=_FRAMES_TO_APPEAR * move_m)
    frames_so_far = np.concatenate([[0], np.cumsum(moved_m / move_m + _FRAMES_WHILE_STILL)])
    count = min(int(frames_so_far[-1]) + 2, _MOST_FRAMES)
    spread_s = np.interp(np.linspace(0, frames_so_far[-1], count), frames_so_far, times_s)
    return np.union1d(spread_s, track.breaks)
