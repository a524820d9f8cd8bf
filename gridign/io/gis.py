"""Writing maps for a GIS: GeoJSON and GeoTIFF."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.base.plane import LOCAL, LON_LAT, mover

# Each keeps a position to about a millimetre.
_DECIMALS_OF_METRES = 3
_DECIMALS_OF_DEGREES = 8


def write_geojson(path: Path, features: Sequence[tuple[BaseGeometry, dict[str, Any]]], crs: str = LOCAL) -> None:
    """Geometry with properties. It is written in lon/lat, as the standard asks, unless it is in plain metres."""
    move = mover(crs, LOCAL if crs == LOCAL else LON_LAT)
    decimals = _DECIMALS_OF_METRES if crs == LOCAL else _DECIMALS_OF_DEGREES
    entries = []
    for shape, properties in features:
        moved = shapely.transform(shape, lambda xy: move(xy).round(decimals))
        anticlockwise = shapely.orient_polygons(moved)  # as the standard asks, too
        geometry = shapely.geometry.mapping(anticlockwise)
        entries.append({"type": "Feature", "properties": properties, "geometry": geometry})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": entries}), encoding="utf-8")


def write_geotiff(path: Path, values: Floats, x: Floats, y: Floats, crs: str = LOCAL) -> None:
    """Square cells as [y, x], with their centres on rising axes."""
    write_bands(path, {"": values}, x=x, y=y, cell_m=float(x[1] - x[0]), crs=crs, dtype="float32")


def write_tiles(path: Path, tiles: Sequence[tuple[Floats, Floats, Floats]], crs: str = LOCAL) -> None:
    """One sparse GeoTIFF of square tiles on one lattice, each as values [y, x], x and y. Elsewhere it reads as 0."""
    import rasterio
    from rasterio.windows import Window

    _, first_x, _ = tiles[0]
    size, cell_m = len(first_x), float(first_x[1] - first_x[0])
    west = min(x[0] for _, x, _ in tiles) - cell_m / 2
    north = max(y[-1] for _, _, y in tiles) + cell_m / 2
    columns = [int((x[0] - west) / cell_m) for _, x, _ in tiles]
    rows = [int((north - y[-1]) / cell_m) for _, _, y in tiles]
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            crs=None if crs == LOCAL else crs,
            transform=rasterio.Affine(cell_m, 0, west, 0, -cell_m, north),
            width=max(columns) + size,
            height=max(rows) + size,
            count=1,
            dtype="float32",
            compress="deflate",
            tiled=True,
            blockxsize=size,
            blockysize=size,
            sparse_ok=True,
        ) as raster:
            for (values, _, _), column, row in zip(tiles, columns, rows, strict=True):
                raster.write(values[::-1].astype("float32"), 1, window=Window(column, row, size, size))
        path.write_bytes(memory.read())


def write_bands(
    path: Path, bands: Mapping[str, Floats], *, x: Floats, y: Floats, cell_m: float, crs: str, dtype: str
) -> None:
    """A GeoTIFF of several such maps, each under its description."""
    import rasterio

    west = x[0] - cell_m / 2
    north = y[-1] + cell_m / 2
    # GDAL only logs a write that fails, and so would leave a file cut short on a full disk. Python raises an error.
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            crs=None if crs == LOCAL else crs,
            transform=rasterio.Affine(cell_m, 0, west, 0, -cell_m, north),
            width=len(x),
            height=len(y),
            count=len(bands),
            dtype=dtype,
            interleave="band",
            compress="deflate",
        ) as raster:
            for number, (description, values) in enumerate(bands.items(), start=1):
                rows_from_the_north = values[::-1]
                raster.write(rows_from_the_north.astype(dtype), number)
                raster.set_band_description(number, description)
        path.write_bytes(memory.read())
