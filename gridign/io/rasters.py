"""Land-cover rasters, through rasterio. Like pixels become polygons, so that codes are never averaged."""

import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.features
import shapely
from rasterio.windows import Window

from gridign.base.arrays import Bounds, Floats
from gridign.base.limits import Limits
from gridign.base.plane import apply, border, bounds_of, inverted
from gridign.errors import InputError
from gridign.io.files import read_bytes
from gridign.io.reader import Features, Reader


class RasterReader(Reader):
    layer = "band 1"
    field_names = ("value",)

    def __init__(self, path: Path, limits: Limits) -> None:
        self._path, self._limits = path, limits
        with self._open() as raster:
            if raster.transform.is_identity:
                raise InputError("has no georeference: it needs a world file, or to be exported again from the GIS")
            if raster.count >= 3:
                raise InputError(f"has {raster.count} bands, like a picture; a land-cover raster has one band of codes")
            self.crs = (
                raster.crs.to_wkt() if raster.crs and (raster.crs.is_projected or raster.crs.is_geographic) else None
            )
            if raster.driver == "AAIGrid" and path.stat().st_size < 5e7:  # GDAL gives zeros for what is missing
                values = re.sub(rb"(?m)^\s*[A-Za-z_]{2,}\w*\s+\S+\s*$", b"", read_bytes(path)).split()
                if len(values) != raster.width * raster.height:
                    raise InputError(
                        f"has {len(values):,} values, and its header says {raster.width} x {raster.height}"
                    )
            self._affine = np.reshape(raster.transform[:6], (2, 3))
            self.extent = bounds_of(apply(self._affine, border((0, 0, raster.width, raster.height))))

    @contextmanager
    def _open(self) -> Iterator[Any]:
        driver = "AAIGrid" if self._path.suffix.lower() == ".asc" else "GTiff"
        try:
            with (
                warnings.catch_warnings(action="ignore"),
                rasterio.open(self._path.absolute(), driver=driver) as raster,
            ):
                yield raster
        except rasterio.errors.RasterioError as error:
            raise InputError(f"cannot be read: {error.__cause__ or error}") from None

    def read(self, window: Bounds | None, fields: Sequence[str]) -> Features:
        self.require(fields)
        with self._open() as raster:
            left, top, right, bottom = bounds_of(apply(inverted(self._affine), border(window or raster.bounds)), 1)
            left, top = max(math.floor(left), 0), max(math.floor(top), 0)
            width, height = min(math.ceil(right), raster.width) - left, min(math.ceil(bottom), raster.height) - top
            if width <= 0 or height <= 0:
                return Features(np.empty(0, object), {name: [] for name in fields})
            self._limits.check("max_cells", width * height, "the number of pixels in reach", "resample the raster")
            band = np.ma.masked_invalid(raster.read(1, window=Window(left, top, width, height), masked=True))
        codes = band.filled(0)
        if (codes != np.round(codes)).any() or np.abs(codes).max() >= 2**31:
            raise InputError("has values that are not whole codes: it may have been resampled by averaging")
        corners = 2 * (np.count_nonzero(np.diff(codes, axis=0)) + np.count_nonzero(np.diff(codes, axis=1)))
        self._limits.check("max_vertices", corners, "the number of vertices", "resample the raster")
        found = list(rasterio.features.shapes(codes.astype(np.int32), mask=~np.ma.getmaskarray(band)))
        polygons = np.array([shapely.geometry.shape(shape) for shape, _ in found], object)

        def place(pixels: Floats) -> Floats:
            return apply(self._affine, pixels + np.array([left, top]))

        geometry = shapely.make_valid(shapely.transform(polygons, place), method="structure")
        return Features(geometry, {name: [code for _, code in found] for name in fields})
