"""Arrays from Python: an xarray object as a raster, or as a cloud's field."""

import hashlib
import json
import warnings
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from gridign.base.plane import LOCAL, LON_LAT
from gridign.errors import InputError, listed
from gridign.io.checksums import checksum_of_bytes
from gridign.io.field_axes import find_axes, in_metres, is_longitude, rising, units_of
from gridign.io.field_crs import crs_of, metres_per_unit
from gridign.io.in_memory import InMemory
from gridign.io.pixels import is_no_data

_UNEVENNESS = 0.01
"""How far a pixel's centre may lie from its place on an even grid, in pixels."""


class _EvenAxis(NamedTuple):
    first_edge: float
    step: float


def held_field(given: xr.DataArray | xr.Dataset) -> InMemory:
    """A copy of a field of concentration, or of a Dataset that holds one."""
    copy = given.compute().copy(deep=True)
    return InMemory(kind="field", name=_name_of(copy), sha256=checksum_of_array(copy), content=copy)


def checksum_of_array(given: xr.DataArray | xr.Dataset) -> str:
    """The SHA-256 of its values, its coordinates and all that is said of them."""
    variables = dict(given.coords.variables)
    if isinstance(given, xr.Dataset):
        variables |= {name: array.variable for name, array in given.data_vars.items()}
    else:
        variables[f"values of {given.name}"] = given.variable

    sha256 = hashlib.sha256(json.dumps(given.attrs, default=str).encode())
    for name, variable in variables.items():
        values = variable.values
        if values.dtype.kind == "O":  # its bytes would be addresses
            values = values.astype(str)
        about = [name, variable.dims, values.shape, values.dtype, variable.attrs, variable.encoding.get("grid_mapping")]
        sha256.update(json.dumps(about, default=str).encode())
        sha256.update(values.tobytes())
    return sha256.hexdigest()


def held_raster(given: xr.DataArray | xr.Dataset) -> InMemory:
    """As a GeoTIFF, so that it is read by the same rules as a file. The coordinates are the centres of its pixels."""
    array = _only_array(given)
    if array.dtype.kind not in "biuf":  # boolean, signed, unsigned or floating
        raise InputError("should hold numbers")
    axes = find_axes(array, needed=("x", "y"))
    x, y = axes["x"], axes["y"]
    plan = {*x.dims, *y.dims}
    others = [dimension for dimension in array.dims if dimension not in plan]
    for dimension in others:
        if array.sizes[dimension] > 1:
            raise InputError(f"should be over y and x alone: pick one '{dimension}'")

    crs = crs_of(array) or (LON_LAT if is_longitude(x) else None)
    eastward = rising(_in_crs_units(x, crs), x.name)
    northward = rising(_in_crs_units(y, crs), y.name)
    pixels = array.squeeze(others).transpose(*y.dims, *x.dims).values
    from_north_west = pixels[northward.order[::-1]][:, eastward.order]
    geotiff = _as_geotiff(
        _with_gaps_as_nan(from_north_west, array.attrs),
        columns=_even(eastward.values, x.name),
        rows=_even(northward.values[::-1], y.name),
        crs=crs,
    )
    return InMemory(kind="raster", name=_name_of(array), sha256=checksum_of_bytes(geotiff), content=geotiff)


def _name_of(given: xr.DataArray | xr.Dataset) -> str:
    if isinstance(given, xr.DataArray) and given.name is not None:
        return f"DataArray '{given.name}'"
    return type(given).__name__


def _only_array(given: xr.DataArray | xr.Dataset) -> xr.DataArray:
    if isinstance(given, xr.DataArray):
        return given
    # A grid mapping may be stored as a variable of no dimensions.
    given = given.set_coords([name for name, array in given.data_vars.items() if not array.ndim])
    if len(given.data_vars) != 1:
        raise InputError(f"is a Dataset: pick one of its variables: {listed(given.data_vars)}")
    (array,) = given.data_vars.values()
    return array


def _in_crs_units(axis: xr.DataArray, crs: str | None) -> NDArray[Any]:
    """An axis that states a unit of length, such as km, is converted. Any other is in the CRS's own unit."""
    units = units_of(axis)
    if not units or "degree" in units.lower():
        return axis.values
    return in_metres(axis, cautions=[]) / metres_per_unit(crs or LOCAL)


def _even(centres: NDArray[Any], name: object) -> _EvenAxis:
    step = (centres[-1] - centres[0]) / (len(centres) - 1)
    on_even_grid = centres[0] + step * np.arange(len(centres))
    if np.abs(centres - on_even_grid).max() > _UNEVENNESS * abs(step):
        raise InputError(f"axis '{name}' should be evenly spaced, as a raster's pixels are")
    return _EvenAxis(first_edge=centres[0] - step / 2, step=step)


def _with_gaps_as_nan(pixels: NDArray[Any], attrs: dict[Any, Any]) -> NDArray[Any]:
    """An array that was opened without masking names its no-data value in an attribute."""
    values = pixels.astype(np.result_type(pixels.dtype, np.float32))
    values[is_no_data(pixels, attrs)] = np.nan
    return values


def _as_geotiff(values: NDArray[Any], columns: _EvenAxis, rows: _EvenAxis, crs: str | None) -> bytes:
    import rasterio

    height, width = values.shape
    profile = {
        "driver": "GTiff",
        "width": width,
        "height": height,
        "count": 1,
        "dtype": values.dtype,
        "nodata": np.nan,
        "crs": None if crs == LOCAL else crs,
        "transform": rasterio.Affine(columns.step, 0, columns.first_edge, 0, rows.step, rows.first_edge),
    }
    # rasterio doubts a raster of 1 m pixels whose corner is at 0, 0.
    with warnings.catch_warnings(action="ignore"), rasterio.MemoryFile() as file:
        with file.open(**profile) as raster:
            raster.write(values, 1)
        return bytes(file.read())
