"""Requests past each limit. Each is refused in a process of its own, for its memory."""

import sys
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

import gridign as gi
from gridign.clouds.interface import Cloud

from .measure import Row, own_process

_WEST = gi.Weather("D", 5, 270)
_BOX = gi.clouds.Box(10_000)
_RURAL = gi.Site(background="rural")
_CRS = "EPSG:32631"
_EAST_M, _NORTH_M = 500_000, 5_000_000
_CLASSES = {"1": "rural", "2": "urban"}


def _screen(**where: Any) -> None:
    release = gi.Release("leak", fuel="propane", frequency_per_year=1e-5, cloud=_BOX, **where)
    gi.screen(_RURAL, [release], [gi.Weather("D", 5)], gi.Screening(directions=36), workers=1)


def _run(site: gi.Site = _RURAL, cloud: Cloud = _BOX) -> None:
    gi.simulate(site, gi.Release("leak", x=_EAST_M, y=_NORTH_M, fuel="propane", cloud=cloud), _WEST)


def _run_on_map(file: Path, **keys: Any) -> None:
    _run(gi.Site(background="rural", crs=_CRS, maps=[gi.Map(file, **keys)]))


def _outlines(_: Path) -> None:
    _run(cloud=gi.clouds.Outlines(dict.fromkeys(np.arange(200_000.0).tolist(), shapely.box(0, 0, 50, 50))))


def _ellipses(_: Path) -> None:
    time_s = np.arange(200_000.0)
    _run(cloud=gi.clouds.Ellipses(time_s, time_s, time_s + 50, np.full(len(time_s), 20.0)))


def _source_map(folder: Path) -> None:
    source = gi.SourceMap("pumps", mu_per_ha=folder / "fine.tif", p=0.1, a=0.1, lambda_per_min=0.1)
    _run(gi.Site(background="rural", crs=_CRS, source_maps=[source]))


def _combinations(_: Path) -> None:
    release = gi.Release("leak", x=0, y=0, fuel="propane", cloud=_BOX)
    inputs = {"cloud.mass_kg": np.linspace(1e3, 1e4, 5000), "weather.wind_from_deg": np.linspace(0, 359, 5000)}
    gi.vary(_RURAL, release, _WEST, inputs)


def _cell_history(_: Path) -> None:
    gi.cell_history(_RURAL, gi.Release("leak", x=0, y=0, fuel="propane", cloud=_BOX), _WEST, np.arange(10_000.0))


def _elevation(folder: Path) -> None:
    _run(gi.Site(background="rural", crs=_CRS, elevation=folder / "fine.tif"), gi.clouds.ShallowLayer(mass_kg=10_000))


def _drawing(folder: Path) -> None:
    _run_on_map(folder / "nested.dxf", use="urban", crs=_CRS)


def _layer_cells(_: Path) -> None:
    _run(cloud=gi.clouds.ShallowLayer(mass_kg=1e6, radius_m=200, cell_m=0.1))


_REFUSED_OBJECTS: dict[str, Callable[[Path], None]] = {
    "a route of 5 million points": lambda _: _screen(route=shapely.LineString([(0, 0), (10_000, 0)]), spacing_m=0.002),
    "an area of 4 million points": lambda _: _screen(area=shapely.box(0, 0, 2000, 2000), spacing_m=1),
    "25 million combinations of inputs": _combinations,
    "a history of every cell at 10,000 times": _cell_history,
    "a shallow layer of 16 million cells": _layer_cells,
    "cells of 1 cm": lambda _: _run(gi.Site(background="rural", cell_m=0.01)),
    "200,000 outlines": _outlines,
    "200,000 ellipses": _ellipses,
}
_REFUSED_FILES: dict[str, Callable[[Path], None]] = {
    "a field of 200,000 frames": lambda folder: _run(cloud=gi.clouds.File(folder / "long.nc")),
    "a field of 100 million nodes": lambda folder: _run(cloud=gi.clouds.File(folder / "wide.nc")),
    "a land-use raster of 100 million pixels": lambda folder: _run_on_map(folder / "fine.tif", classes=_CLASSES),
    "a source map of 100 million pixels": _source_map,
    "an elevation of 100 million pixels": _elevation,
    "a speckled raster of 49 million pixels": lambda folder: _run_on_map(folder / "speckled.tif", classes=_CLASSES),
    "a GeoPackage of 21 million vertices": lambda folder: _run_on_map(folder / "intricate.gpkg", use="urban"),
    "a drawing whose blocks expand to 400 million vertices": _drawing,
    "an archive that unpacks to 4.2 GB": lambda folder: _run_on_map(folder / "large.zip", use="urban"),
}
_REFUSED = _REFUSED_OBJECTS | _REFUSED_FILES


def _write_raster(file: Path, side: int, strip: np.ndarray) -> None:
    """A square of 100 m just downwind of the release, filled with copies of a strip of rows."""
    import rasterio
    from rasterio.windows import Window

    to_map = rasterio.Affine(100 / side, 0, _EAST_M, 0, -100 / side, _NORTH_M + 50)
    size = {"width": side, "height": side, "count": 1, "dtype": "uint8"}
    with rasterio.open(file, "w", driver="GTiff", crs=_CRS, transform=to_map, compress="deflate", **size) as raster:
        for row in range(0, side, len(strip)):
            raster.write(strip, 1, window=Window(0, row, side, len(strip)))


def _write_field(file: Path, frames: int, side: int) -> None:
    """No value is written, so the file is small."""
    import netCDF4

    with netCDF4.Dataset(file, "w") as data:
        for name, count, units in (("time", frames, "s"), ("y", side, "m"), ("x", side, "m")):
            data.createDimension(name, count)
            axis = data.createVariable(name, "f8", (name,))
            axis.units = units
            axis[:] = np.arange(count)
        data.createVariable("concentration", "f4", ("time", "y", "x"), zlib=True).units = "1"


def _write_polygons(file: Path) -> None:
    import pyogrio.raw

    circle = shapely.to_wkb(shapely.Point(_EAST_M + 50, _NORTH_M).buffer(40, quad_segs=2500))
    pyogrio.raw.write(file, np.full(2100, circle, object), [], [], geometry_type="Polygon", crs=_CRS)


def _write_drawing(file: Path) -> None:
    """A square within blocks, eight deep, that each hold ten of the one before."""
    from ezdxf.filemanagement import new

    drawing = new()
    corners = shapely.box(_EAST_M, _NORTH_M, _EAST_M + 10, _NORTH_M + 10).exterior.coords
    drawing.blocks.new("level0").add_lwpolyline(corners, close=True)
    for level in range(8):
        block = drawing.blocks.new(f"level{level + 1}")
        for copy in range(10):
            block.add_blockref(f"level{level}", (copy, 0))
    drawing.modelspace().add_blockref("level8", (0, 0))
    drawing.saveas(file)


def _write_archive(file: Path) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(42):
            archive.writestr(f"part{number}.shp", bytes(100_000_000))


def write_files(folder: Path) -> None:
    _write_raster(folder / "fine.tif", 10_000, np.ones((100, 10_000), np.uint8))
    _write_raster(folder / "speckled.tif", 7000, np.random.default_rng(0).integers(1, 3, (100, 7000), np.uint8))
    _write_field(folder / "long.nc", frames=200_000, side=20)
    _write_field(folder / "wide.nc", frames=2, side=10_000)
    _write_polygons(folder / "intricate.gpkg")
    _write_drawing(folder / "nested.dxf")
    _write_archive(folder / "large.zip")


def rows(scratch: Path, long: bool) -> Iterator[Row]:
    """With `long`, the files too, which are slow to write."""
    if long:
        write_files(scratch)
    for request in _REFUSED if long else _REFUSED_OBJECTS:
        yield from own_process(f"refusing {request}", [__name__, request, str(scratch)], goal_s=2, goal_gb=0.5)


def _ask(request: str, folder: Path) -> None:
    try:
        _REFUSED[request](folder)
    except gi.InputError as error:
        if "over the limit" not in str(error):
            raise
    else:
        raise SystemExit(f"{request}: it was not refused")


if __name__ == "__main__":
    _ask(sys.argv[1], Path(sys.argv[2]))
