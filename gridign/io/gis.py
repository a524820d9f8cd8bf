"""Maps for a GIS: GeoJSON and GeoTIFF."""

import json
from pathlib import Path
from typing import Any

import shapely

from gridign.base.arrays import Floats
from gridign.base.plane import LOCAL, LON_LAT, mover


def write_geojson(path: Path, features: list[tuple[Any, dict[str, Any]]], crs: str = LOCAL) -> None:
    """Geometry with properties. It is written in lon/lat, as the standard asks, unless it is in plain metres."""
    move = mover(crs, LOCAL if crs == LOCAL else LON_LAT)
    shapes = (
        shapely.orient_polygons(shapely.transform(shape, lambda xy: move(xy).round(3 if crs == LOCAL else 8)))
        for shape, _ in features
    )
    entries = [
        {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
        for shape, (_, properties) in zip(shapes, features, strict=True)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": entries}), encoding="utf-8")


def write_geotiff(path: Path, values: Floats, x: Floats, y: Floats, crs: str = LOCAL) -> None:
    """Cells as [y, x], with their centres on rising axes."""
    import rasterio

    size = float(x[1] - x[0])
    corner = rasterio.Affine(size, 0, x[0] - size / 2, 0, -size, y[-1] + size / 2)
    layout = {"width": len(x), "height": len(y), "count": 1, "dtype": "float32", "compress": "deflate"}
    with rasterio.open(
        path, "w", driver="GTiff", crs=None if crs == LOCAL else crs, transform=corner, **layout
    ) as raster:
        raster.write(values[::-1].astype("float32"), 1)
