"""A georeferenced picture, turned and cut to fit a map on the plane."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
import shapely
from numpy.typing import NDArray
from PIL import Image
from rasterio.enums import ColorInterp, Resampling
from rasterio.io import DatasetReader
from rasterio.windows import Window
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Floats
from gridign.base.plane import Move, Plane, apply, border, bounds_of, inverted
from gridign.errors import Caution, InputError, located
from gridign.io.formats import format_of
from gridign.io.guesses import cached_with_guesses, guesses_about
from gridign.io.layers import Layer
from gridign.io.placing import from_plane, place
from gridign.io.reader import Features, Reader
from gridign.io.readings import Version, held_still, note
from gridign.io.sidecars import with_sidecars

_MOST_PIXELS = 1_400
"""Along the longer side of what is kept. On a page of A4 that is about 200 to the inch."""
_JPEG_QUALITY = 80
_TILES = 16
"""Along a side. Within a tile, a change of projection is taken to be bilinear."""
_REFUSE_IF_CUT_SHORT = {"GDAL_ERROR_ON_LIBJPEG_WARNING": True, "GDAL_PNG_WHOLE_IMAGE_OPTIM": False}
_WHITE = 255
_STRETCH_PERCENTILES = (1, 99)
"""The values that become black and white, in a picture of more than eight bits."""
_COLOUR_BANDS = (ColorInterp.red, ColorInterp.green, ColorInterp.blue)


class PlacedPicture(NamedTuple):
    jpeg: bytes
    """North up. It is empty if none of the picture is in reach."""
    footprint: BaseGeometry
    """Where it lies on the plane. The JPEG just fills the bounds of this."""
    cautions: list[Caution]


class _PictureReader(Reader):
    """A picture as a map whose one feature is its outline, so that it is placed by the rules of any other."""

    def __init__(self, raster: DatasetReader, is_placed_by_scale: bool) -> None:
        if is_placed_by_scale:  # rows count down from the top, and y up from the foot
            self.pixels_to_map = np.array([[1.0, 0, 0], [0, -1, raster.height]])
        elif raster.transform.is_identity:
            raise InputError("has no georeference: put its world file beside it, or give metres_per_pixel and origin")
        else:
            self.pixels_to_map = np.reshape(raster.transform, (3, 3))[:2]
            if raster.crs and (raster.crs.is_projected or raster.crs.is_geographic):
                self.crs = raster.crs.to_wkt()
        self._outline = shapely.Polygon(apply(self.pixels_to_map, border((0, 0, raster.width, raster.height))))
        self.extent = self._outline.bounds

    def read(self, bounds: Bounds | None, fields: Sequence[str]) -> Features:
        return Features(np.array([self._outline]))


def read_picture(layer: Layer, plane: Plane, bounds: Bounds) -> PlacedPicture:
    """The part of a picture that lies within some bounds. The layer's unit, if it has one, is a pixel."""
    path = layer.file
    assert isinstance(path, Path)
    with located(path), guesses_about(path), held_still(path) as version:
        placed, used = _read(path, layer, plane, bounds, version)
        note(path, version, [file.name for file in with_sidecars(path) if file.name.lower() not in used])
    return placed


@cached_with_guesses(maxsize=2)
def _read(path: Path, layer: Layer, plane: Plane, bounds: Bounds, version: Version) -> tuple[PlacedPicture, set[str]]:
    """With the names of the files that were used. The `version` is for the cache alone."""
    with _opened(path) as raster:
        used = {Path(file).name.lower() for file in raster.files}
        reader = _PictureReader(raster, layer.is_drawing)
        outline = place(layer, reader, plane, bounds, ()).features
        footprint = shapely.union_all(outline.geometry).intersection(shapely.box(*bounds))
        if not footprint.area:
            out_of_reach = Caution("picture-out-of-reach", "none of it lies on the map: check its crs or its origin")
            return PlacedPicture(b"", footprint, [*outline.cautions, out_of_reach]), used

        to_file = from_plane(layer, reader, plane)
        to_pixels = inverted(reader.pixels_to_map)
        image = _north_up(raster, lambda xy: apply(to_pixels, to_file(xy)), footprint.bounds)
    jpeg = io.BytesIO()
    image.save(jpeg, "JPEG", quality=_JPEG_QUALITY)
    return PlacedPicture(jpeg.getvalue(), footprint, outline.cautions), used


@contextmanager
def _opened(path: Path) -> Iterator[DatasetReader]:
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(**_REFUSE_IF_CUT_SHORT),
            rasterio.open(path.absolute(), driver=format_of(path).driver) as raster,
        ):
            yield raster
    except rasterio.errors.RasterioError as error:
        raise InputError(f"cannot be read as a picture: {error.__cause__ or error}") from None


def _north_up(raster: DatasetReader, to_pixels: Move, bounds: Bounds) -> Image.Image:
    """The picture within a rectangle of the plane, and white where there is none."""
    left, top, right, bottom = bounds_of(to_pixels(border(bounds)))
    columns = max(math.floor(left), 0), min(math.ceil(right), raster.width)
    rows = max(math.floor(top), 0), min(math.ceil(bottom), raster.height)
    window = Window.from_slices(rows, columns)
    source = _colours(raster, window)
    shrunk_by = np.divide(source.size, (window.width, window.height))

    west, south, east, north = bounds
    pixel_m = max(east - west, north - south) / _MOST_PIXELS
    width, height = math.ceil((east - west) / pixel_m), math.ceil((north - south) / pixel_m)

    def in_source(corners: list[tuple[int, int]]) -> Floats:
        on_plane = (west, north) + np.divide(corners, (width, height)) * (east - west, south - north)
        return (to_pixels(on_plane) - (window.col_off, window.row_off)) * shrunk_by

    # Pillow takes each tile of the new picture, with its four corners in the old one, anticlockwise from the top left.
    mesh = [
        ((x0, y0, x1, y1), in_source([(x0, y0), (x0, y1), (x1, y1), (x1, y0)]).ravel().tolist())
        for (x0, x1), (y0, y1) in product(_tile_edges(width), _tile_edges(height))
    ]
    return source.transform((width, height), Image.Transform.MESH, mesh, Image.Resampling.BILINEAR, fillcolor="white")


def _tile_edges(pixels: int) -> list[tuple[int, int]]:
    return list(pairwise(np.unique(np.linspace(0, pixels, _TILES + 1).astype(int)).tolist()))


def _colours(raster: DatasetReader, window: Window) -> Image.Image:
    """A window as red, green and blue, with no more pixels than will be kept. What is transparent becomes white."""
    shrunk_by = min(_MOST_PIXELS / max(window.width, window.height), 1)
    shape = math.ceil(window.height * shrunk_by), math.ceil(window.width * shrunk_by)
    if raster.colorinterp[0] == ColorInterp.palette:
        # Averaged codes would be other colours, so a scan's thin lines may break up.
        codes = raster.read(1, window=window, out_shape=shape, resampling=Resampling.nearest)
        palette = raster.colormap(1)
        rgba = np.array([palette.get(code, (0, 0, 0, 0)) for code in range(int(codes.max()) + 1)], np.uint8)
        image = Image.fromarray(rgba[codes])
    else:
        bands = raster.read(_band_numbers(raster), window=window, out_shape=(3, *shape), resampling=Resampling.average)
        opacity = raster.read_masks(1, window=window, out_shape=shape)
        image = Image.fromarray(np.dstack([*_in_eight_bits(bands, opacity > 0), opacity]))
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def _band_numbers(raster: DatasetReader) -> list[int]:
    """Of red, green and blue."""
    if all(colour in raster.colorinterp for colour in _COLOUR_BANDS):
        return [raster.colorinterp.index(colour) + 1 for colour in _COLOUR_BANDS]
    return [1, 2, 3] if raster.count >= len(_COLOUR_BANDS) else [1, 1, 1]


def _in_eight_bits(bands: NDArray[np.number], has_data: NDArray[np.bool_]) -> NDArray[np.uint8]:
    if bands.dtype == np.uint8:
        return bands.astype(np.uint8)
    values = bands[:, has_data & np.isfinite(bands).all(axis=0)]
    black, white = np.percentile(values, _STRETCH_PERCENTILES) if values.size else (0, 1)
    return np.nan_to_num(np.interp(bands.astype(float), (black, white), (0, _WHITE)), nan=_WHITE).astype(np.uint8)
