"""Saving a result's maps as one GeoTIFF, with a band for each."""

from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

from gridign.base.arrays import Floats
from gridign.base.plane import LOCAL
from gridign.errors import InputError
from gridign.io.gis import write_bands
from gridign.io.pixels import band_name
from gridign.results.risk_tiles import is_tiled

SUFFIXES = (".tif", ".tiff")
_MOST_BANDS = 65_535
"""That the format allows."""


def write_maps(result: xr.Dataset, file: Path) -> None:
    """Every variable over y and x. A band is described by its variable and its labels, as "mu_per_ha: pumps"."""
    if is_tiled(result):
        raise InputError("this screening's risk is in tiles: save it as .nc, or use its folder's individual_risk.tif")
    bands = {name: values for variable in result.data_vars.values() for name, values in _bands_of(variable).items()}
    if not bands:
        raise InputError("this result has no maps to put in a GeoTIFF: save it as .nc")
    if len(bands) > _MOST_BANDS:
        raise InputError(f"a GeoTIFF holds {_MOST_BANDS:,} maps, and this result has {len(bands):,}: save it as .nc")
    x, y = result.x.values, result.y.values
    steps_m = np.concatenate([np.diff(x), np.diff(y)])
    cell_m = float(steps_m[0] if len(steps_m) else result.attrs.get("cell_m", 0))
    if not (cell_m > 0 and np.allclose(steps_m, cell_m)):
        raise InputError("a GeoTIFF needs square cells, with x and y rising evenly: save this result as .nc")
    crs = result["crs"].attrs["crs_wkt"] if "crs" in result.variables else LOCAL
    write_bands(file, bands, x=x, y=y, cell_m=cell_m, crs=crs, dtype="float64")


def _bands_of(variable: xr.DataArray) -> dict[str, Floats]:
    if not {"y", "x"} <= set(variable.dims):
        return {}
    maps = variable.transpose(..., "y", "x")
    labels = product(*(maps[dimension].values.tolist() for dimension in maps.dims[:-2]))
    each_map = maps.values.reshape(-1, *maps.shape[-2:])
    return {band_name(str(variable.name), *label): values for label, values in zip(labels, each_map, strict=True)}
