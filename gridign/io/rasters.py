"""Land-cover rasters, through rasterio. Like pixels become polygons, so that codes are never averaged."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import rasterio
import rasterio.features
import rasterio.windows
import shapely
from rasterio.enums import ColorInterp
from rasterio.io import DatasetReader

from gridign.base.arrays import Bools, Bounds, Geometries, Ints
from gridign.base.plane import apply, border, bounds_of, inverted
from gridign.errors import Caution, InputError, listed
from gridign.io.ascii_grids import check_values
from gridign.io.formats import ASCII_GRID, format_of
from gridign.io.in_memory import InMemory
from gridign.io.reader import Features, Reader, Request, match
from gridign.io.sidecars import with_sidecars

_BANDS_OF_A_PICTURE = 3
_MARGIN_PIXELS = 1
_PIXELS_IN_A_STRIP = 1_000_000
_CODE_LIMIT = 2**31  # polygons are traced from 32-bit integers


class RasterReader(Reader):
    """One band of a raster, as polygons whose one field is their code. The layer names the band, of several."""

    field_names = ("value",)

    def __init__(self, request: Request) -> None:
        self._path = request.held or request.file
        self._limits = request.limits
        with self.open() as raster:
            if raster.transform.is_identity:
                raise InputError("has no georeference: it needs a world file, or to be exported again from the GIS")
            self._descriptions = [description or "" for description in raster.descriptions]
            self._has_alpha = raster.colorinterp[-1] == ColorInterp.alpha
            if isinstance(self._path, Path) and format_of(self._path) is ASCII_GRID:
                check_values(self._path, raster.width, raster.height)
            if raster.crs and (raster.crs.is_projected or raster.crs.is_geographic):
                self.crs = raster.crs.to_wkt()
            self._pixels_to_map = np.reshape(raster.transform, (3, 3))[:2]
            all_pixels = (0, 0, raster.width, raster.height)
            self.extent = bounds_of(apply(self._pixels_to_map, border(all_pixels)))
            used = {Path(file).name.lower() for file in raster.files}
        if isinstance(self._path, Path):
            _, *sidecars = with_sidecars(self._path)
            self.sidecars_passed_over = [file.name for file in sidecars if file.name.lower() not in used]
        self._is_band_named = request.layer is not None and len(self._descriptions) > 1
        self._band = self.band_number(request.layer or "") if self._is_band_named else 1
        self.layer = f"band {self._band}"

    @property
    def has_several_bands(self) -> bool:
        """Not counting one that only says where the others are transparent."""
        return len(self._descriptions) - self._has_alpha > 1

    @property
    def band_names(self) -> str:
        """For a message."""
        return listed(description or f"band {number}" for number, description in enumerate(self._descriptions, 1))

    def band_number(self, name: str) -> int:
        """Of the band that has a description, or that is named as "band 2" or "2"."""
        description = match(name, self._descriptions)
        if description:
            return self._descriptions.index(description) + 1
        number = name.casefold().removeprefix("band").strip()
        if not (number.isdecimal() and 1 <= int(number) <= len(self._descriptions)):
            raise InputError(f"has no band '{name}'; its bands are: {self.band_names}")
        return int(number)

    def _band_cautions(self) -> list[Caution]:
        if self._is_band_named or not self.has_several_bands:
            return []
        count = len(self._descriptions)
        advice = f"name the band of codes with layer = ...: {self.band_names}"
        if count >= _BANDS_OF_A_PICTURE:
            raise InputError(
                f"has {count} bands, like a picture; a land-cover raster has one band of codes. Or {advice}"
            )
        return [Caution("bands-not-read", f"it has {count} bands, and only the first was read; {advice}")]

    @contextmanager
    def open(self) -> Iterator[DatasetReader]:
        """The file in rasterio, whose errors become InputError."""
        driver = format_of(self._path).driver
        source = io.BytesIO(self._path.content) if isinstance(self._path, InMemory) else self._path.absolute()
        try:
            with (
                warnings.catch_warnings(action="ignore"),
                rasterio.open(source, driver=driver) as raster,
            ):
                yield raster
        except rasterio.errors.RasterioError as error:
            raise InputError(f"cannot be read: {error.__cause__ or error}") from None

    def read(self, bounds: Bounds | None, fields: Sequence[str]) -> Features:
        self.require(fields)
        cautions = self._band_cautions()
        with self.open() as raster:
            window = self._window(raster, bounds or raster.bounds)
            if window is None:
                return Features(np.empty(0, object), {name: [] for name in fields})
            pixels = window.width * window.height
            self._limits.check("max_cells", pixels, "the number of pixels in reach", "resample the raster")
            band, has_data = self._codes(raster, window)
        polygons, codes = _traced(band, has_data)

        corner = np.array([window.col_off, window.row_off])
        on_map = shapely.transform(polygons, lambda xy: apply(self._pixels_to_map, xy + corner))
        geometry = shapely.make_valid(on_map, method="structure")
        return Features(geometry, {name: list(codes) for name in fields}, cautions)

    def _window(self, raster: DatasetReader, bounds: Bounds) -> rasterio.windows.Window | None:
        """The pixels that meet the bounds, if any do."""
        outline = apply(inverted(self._pixels_to_map), border(bounds))
        left, top, right, bottom = bounds_of(outline, _MARGIN_PIXELS)
        first_column = max(math.floor(left), 0)
        first_row = max(math.floor(top), 0)
        width = min(math.ceil(right), raster.width) - first_column
        height = min(math.ceil(bottom), raster.height) - first_row
        if width <= 0 or height <= 0:
            return None
        return rasterio.windows.Window(col_off=first_column, row_off=first_row, width=width, height=height)

    def _codes(self, raster: DatasetReader, window: rasterio.windows.Window) -> tuple[Ints, Bools]:
        """Each pixel's code, and whether it has one. Read in strips, so that a speckled raster is refused early."""
        codes = np.empty((window.height, window.width), np.int32)
        has_data = np.empty(codes.shape, bool)
        strip_rows = max(_PIXELS_IN_A_STRIP // window.width, 1)
        changes = 0
        for top in range(0, window.height, strip_rows):
            bottom = min(top + strip_rows, window.height)
            strip = rasterio.windows.Window(window.col_off, window.row_off + top, window.width, bottom - top)
            band = np.ma.masked_invalid(raster.read(self._band, window=strip, masked=True))
            codes[top:bottom] = _whole_codes(band)
            has_data[top:bottom] = ~np.ma.getmaskarray(band)

            with_row_above = codes[max(top - 1, 0) : bottom]
            changes += int(np.count_nonzero(np.diff(with_row_above, axis=0)))
            changes += int(np.count_nonzero(np.diff(codes[top:bottom], axis=1)))
            # Each side of a pixel at which the code changes can add a vertex to the polygons on both sides.
            self._limits.check("max_vertices", 2 * changes, "the number of vertices so far", "resample the raster")
        return codes, has_data


def _traced(codes: Ints, has_data: Bools) -> tuple[Geometries, list[float]]:
    """A polygon, in pixels, for each patch of one code; and the codes."""
    patches = list(rasterio.features.shapes(codes, mask=has_data))
    polygons = np.array([shapely.geometry.shape(outline) for outline, _ in patches], object)
    return polygons, [code for _, code in patches]


def _whole_codes(band: np.ma.MaskedArray) -> Ints:
    """The band as integers, with 0 where it has no data."""
    codes = band.filled(0)
    if (codes != np.round(codes)).any() or np.abs(codes).max() >= _CODE_LIMIT:
        raise InputError("has values that are not whole codes: it may have been resampled by averaging")
    return codes.astype(np.int32)
