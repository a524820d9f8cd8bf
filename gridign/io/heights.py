"""A raster of the ground's heights: its unit, and its heights at any points, by cubic splines."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gridign.base.arrays import Floats, from_nearest
from gridign.base.limits import Limits
from gridign.base.plane import LOCAL, Plane, is_geographic, mover, parse_crs
from gridign.base.units import M_PER_FOOT
from gridign.errors import Caution, InputError, located
from gridign.io.guesses import note_guess
from gridign.io.in_memory import InMemory
from gridign.io.pixels import Raster, opened_raster
from gridign.io.readings import Version, changed, version_of

_METRES = ("m", "metre", "metres", "meter", "meters")
_WORDS_FOR_FEET = ("ft", "foot", "feet")
_FOOT_TOLERANCE = 1e-3
"""A US survey foot is two millionths longer than a foot."""

_LOW_NO_DATA = -999
_HIGH_NO_DATA = 32_767
_OTHER_NO_DATA = 9_999
"""Files often mark gaps with such values, or with any beyond the first two, and do not say so."""
_MOST_MARKS = 2
"""More different values than this are not marks of gaps."""
_HIGHEST_GROUND_M = 8_850
_MARGIN_PIXELS = 12
"""A pixel's pull on a cubic spline falls by 0.27 with each pixel of distance, so it is 1e-7 at this one."""


@contextmanager
def opened_heights(file: Path | InMemory) -> Iterator[Raster]:
    """Of a file that holds several rasters, the one named "elevation"."""
    with opened_raster(file.content if isinstance(file, InMemory) else file, "elevation", "ground") as raster:
        yield raster


def metres_per_height_unit(raster: Raster, crs: str, cautions: list[Caution]) -> float:
    """As the raster says, or else its CRS. With no word from either, heights are in the unit of its x and y."""
    axes = [] if crs == LOCAL else parse_crs(crs).axis_info
    stated = (raster.unit or next((axis.unit_name for axis in axes if axis.direction == "up"), "")).strip().lower()
    if stated in _METRES:
        return 1.0
    if any(word in stated for word in _WORDS_FOR_FEET):
        note_guess('it says that its heights are in feet, so they were converted; if they are not, give unit = "m"')
        return M_PER_FOOT
    if stated:
        raise InputError(f'its heights are in \'{stated}\': if that means metres or feet, give unit = "m" or "ft"')
    if axes and not is_geographic(crs) and _is_a_foot(axes[0].unit_conversion_factor):
        text = 'its x and y are in feet, so its heights were taken to be in feet too: give unit = "ft" or "m"'
        cautions.append(Caution("elevation-in-feet", text))
        return M_PER_FOOT
    note_guess('it names no unit, so its heights were taken to be in metres; if they are in feet, give unit = "ft"')
    return 1.0


def _is_a_foot(length_m: float) -> bool:
    return math.isclose(length_m, M_PER_FOOT, rel_tol=_FOOT_TOLERANCE)


@dataclass(frozen=True, kw_only=True)
class Heights:
    """The height of the ground at points of a plane. Each call reads just the pixels that it needs."""

    file: Path | InMemory
    version: Version | None
    """Of a file, as it was when the study first read it."""
    crs: str
    metres_per_unit: float
    plane: Plane
    limits: Limits

    def __call__(self, x: Floats, y: Floats) -> Floats:
        """In metres, at a lattice of points as [row, column]. NaN beyond the raster, and in its gaps."""
        in_crs = mover(self.plane.crs, self.crs)(np.column_stack([x.ravel(), y.ravel()]))
        with located("elevation"), self._opened() as raster:
            in_frame_x, in_frame_y = raster.frame.from_crs(in_crs).T
            row = _in_pixels(in_frame_y, raster.frame.y_edges).reshape(y.shape)
            column = _in_pixels(in_frame_x, raster.frame.x_edges).reshape(x.shape)
            is_on_raster = np.isfinite(row + column)
            if not is_on_raster.any():
                return np.full(x.shape, np.nan)
            step_pixels = np.array([_step(row), _step(column)])
            rows = _around(row[is_on_raster], step_pixels[0], raster.frame.shape[0])
            columns = _around(column[is_on_raster], step_pixels[1], raster.frame.shape[1])
            pixels_m = self._read(raster, rows, columns)
        heights_m = np.full(x.shape, np.nan)
        points = np.array([row[is_on_raster] - rows.start, column[is_on_raster] - columns.start])
        heights_m[is_on_raster] = _resampled(pixels_m, points, step_pixels)
        return heights_m

    def at(self, x: float, y: float) -> float:
        """At one point."""
        return float(self(np.array([[x]]), np.array([[y]])).item())

    @contextmanager
    def _opened(self) -> Iterator[Raster]:
        if isinstance(self.file, Path) and version_of(self.file) != self.version:
            raise changed(self.file)
        with opened_heights(self.file) as raster:
            yield raster

    def _read(self, raster: Raster, rows: slice, columns: slice) -> Floats:
        pixel_count = (rows.stop - rows.start) * (columns.stop - columns.start)
        self.limits.check("max_cells", pixel_count, "the number of pixels in reach", "resample the raster")
        values, is_missing = raster.read(rows, columns)
        if len(np.unique(values[(values >= _HIGH_NO_DATA) & ~is_missing])) > _MOST_MARKS:
            raise InputError(
                f"it has values from {values[~is_missing].min():,.6g} to {values[~is_missing].max():,.6g}, which are "
                "no heights in metres or feet: if they are in centimetres or millimetres, convert them"
            )
        is_height = (values > _LOW_NO_DATA) & (values < _HIGH_NO_DATA) & (values != _OTHER_NO_DATA) & ~is_missing
        heights_m = np.where(is_height, self.metres_per_unit * values, np.nan)
        if (heights_m > _HIGHEST_GROUND_M).any():
            raise InputError(
                f"it rises to {np.nanmax(heights_m):,.0f} m, higher than any mountain: "
                'if its heights are in feet, give unit = "ft"'
            )
        return heights_m


def _in_pixels(places: Floats, edges: Floats) -> Floats:
    """Along one axis, with the middle of the first pixel at 0. NaN beyond the edges."""
    return np.interp(places, edges, np.arange(len(edges)) - 0.5, left=np.nan, right=np.nan)


def _step(in_pixels: Floats) -> float:
    """How many pixels along one of the raster's axes a lattice's cell is wide, whichever way the lattice is turned."""
    steps = np.hypot(np.diff(in_pixels, axis=0)[:, :-1], np.diff(in_pixels, axis=1)[:-1])
    known = steps[np.isfinite(steps)]
    return float(np.median(known)) if len(known) else 0.0


def _around(in_pixels: Floats, step_pixels: float, pixel_count: int) -> slice:
    margin = _MARGIN_PIXELS + 2 * step_pixels
    return slice(max(math.floor(in_pixels.min() - margin), 0), min(math.ceil(in_pixels.max() + margin), pixel_count))


def _resampled(pixels: Floats, points: Floats, step_pixels: Floats) -> Floats:
    """At `points`, which are rows and then columns. NaN where the pixel under a point is."""
    from scipy import ndimage

    is_gap = np.isnan(pixels)
    filled = from_nearest(pixels, is_gap)
    # Pixels much finer than the cells are averaged, or a cell's height would be that of whatever is at its very middle.
    # A mean over a width w has the variance w² / 12, and each pixel is a mean over its own width already.
    sigma_pixels = np.sqrt(np.maximum(step_pixels**2 - 1, 0) / 12)
    smooth = ndimage.gaussian_filter(filled, sigma_pixels, mode="nearest")
    heights = ndimage.map_coordinates(smooth, points, order=3, mode="nearest")
    is_in_gap = ndimage.map_coordinates(is_gap, points, order=0, mode="nearest")
    return np.where(is_in_gap, np.nan, heights)
