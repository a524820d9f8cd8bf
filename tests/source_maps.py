"""Small source maps, as arrays and as files."""

import numpy as np
import rasterio
import xarray as xr
from helpers import PUMP

import gridign as gi


def pixels(function, side=5.0, reach=150.0, east=0.0, north=0.0):
    """`function(x, y)` at the middles of square pixels that cover a square about the point (east, north)."""
    middles = np.arange(-reach + side / 2, reach, side)
    values = np.zeros((len(middles), len(middles))) + function(middles, middles[:, None])
    return xr.DataArray(values, {"y": middles + north, "x": middles + east}, ("y", "x"))


def homes(**keys):
    """By default one `PUMP` to the hectare everywhere."""
    return gi.SourceMap(keys.pop("name", "homes"), **{"mu_per_ha": 1, **PUMP} | keys)


def mapped(*source_maps, **keys):
    """A site with nothing on it but these source maps."""
    return gi.Site(background="none", source_maps=source_maps, **keys)


def geotiff(name, array, **keys):
    """Write an array from `pixels`, with its rows from the north."""
    side = float(array.x[1] - array.x[0])
    place = rasterio.Affine(side, 0, float(array.x[0]) - side / 2, 0, -side, float(array.y[-1]) + side / 2)
    size = {"width": array.x.size, "height": array.y.size, "count": 1, "dtype": "float64"}
    with rasterio.open(name, "w", driver="GTiff", transform=place, **size, **keys) as file:
        file.write(array.values[::-1], 1)
    return name
