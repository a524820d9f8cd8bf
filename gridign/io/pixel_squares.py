"""A raster of amounts, such as people, as features: one square for each pixel that holds any.

Nothing is resampled. The squares are cut by the cells with exact areas, as any polygon is, so the total is kept.
"""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from gridign.base.arrays import Bounds, Floats
from gridign.base.limits import Limits
from gridign.base.plane import apply, border
from gridign.io.guesses import note_guess
from gridign.io.pixels import Band
from gridign.io.rasters import RasterReader
from gridign.io.reader import Features, Reader

_VERTICES_PER_SQUARE = 5


class PixelSquares(Reader):
    """The fields are the raster's bands, each by its description or number."""

    def __init__(self, raster: RasterReader, limits: Limits) -> None:
        self._raster = raster
        self._limits = limits
        self.crs = raster.crs
        self.extent = raster.extent

    def read(self, bounds: Bounds | None, fields: Sequence[str]) -> Features:
        numbers = [self._raster.band_number(name) for name in fields]
        self.layer = ", ".join(f"band {number}" for number in numbers)
        with self._raster.open() as file:
            bands = [Band(file, number) for number in numbers]
            whole = bands[0].frame
            rows, columns = whole.under(whole.outline if bounds is None else border(bounds))
            frame = whole.part(rows, columns)
            pixels = math.prod(frame.shape)
            if not pixels:
                return Features(np.empty(0, object), {name: [] for name in fields})
            self._limits.check("max_cells", pixels, "the number of pixels in reach", "coarsen the raster")
            amounts = np.array([_with_no_data_as_zero(band, rows, columns) for band in bands])

        row, column = np.nonzero(amounts.any(axis=0))
        vertices = _VERTICES_PER_SQUARE * len(row)
        self._limits.check("max_vertices", vertices, "the number of vertices", "coarsen the raster")
        x, y = frame.x_edges, frame.y_edges
        in_frame = shapely.box(x[column], y[row], x[column + 1], y[row + 1])
        squares = shapely.transform(in_frame, lambda xy: apply(frame.to_crs, xy))
        return Features(squares, dict(zip(fields, amounts[:, row, column].tolist(), strict=True)))


def _with_no_data_as_zero(band: Band, rows: slice, columns: slice) -> Floats:
    """WorldPop and GHS-POP have no data over water, and some of their maps have none where nothing is built."""
    values, is_marked = band.read(rows, columns)
    is_missing = is_marked | np.isnan(values)
    if is_missing.any():
        note_guess("its pixels with no data were taken to be empty")
    return np.where(is_missing, 0.0, values)
