"""From named arrays to an xarray.Dataset that follows the CF conventions."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from gridign.base.arrays import Floats
from gridign.base.plane import LOCAL, Plane, mover, parse_crs
from gridign.grid.cells import Grid
from gridign.harm import fn
from gridign.results.variables import TEXT, meaning

Dims = str | tuple[str, ...]
Entries = dict[str, Any]
"""By name: a number, or the dimensions and values of an array."""

_LABELS = (
    "term_source",
    "term_land_use",
    "term_kind",
    "term_spread",
    "term_tie",
    "term_unit",
    "term_origin",
    "factor_unit",
    "measure_unit",
    "spot_release",
    "branch_number",
)
"""Coordinates that are not the index of their dimension."""


def variable(name: str, dims: Dims, values: ArrayLike) -> xr.Variable:
    """With its unit and meaning."""
    units, long_name, comment = meaning(name)
    attrs = {"long_name": long_name}
    if comment:
        attrs["comment"] = comment
    if units is TEXT:
        array = np.asarray(values, object)
    else:
        array = np.asarray(values)
        attrs["units"] = units
    # Given a bare array, xarray would import Dask just to see whether it is one of Dask's.
    if dims == name:
        return xr.Variable(dims, pd.Index(array, array.dtype), attrs)
    return xr.Variable(dims, array, attrs, fastpath=True)


def dataset(entries: Entries, **attrs: object) -> xr.Dataset:
    data = {}
    coords = {}
    for name, entry in entries.items():
        dims, values = entry if isinstance(entry, tuple) else ((), float(entry))
        if dims == name or name in _LABELS:
            coords[name] = variable(name, dims, values)
        else:
            data[name] = variable(name, dims, values)
    return xr.Dataset(data, coords, attrs)


def measure_axis(names: Sequence[str]) -> Entries:
    """A dimension whose labels are the names of other variables."""
    return {"measure": ("measure", list(names)), "measure_unit": ("measure", [meaning(name).units for name in names])}


def land_use_map(grid: Grid, names: list[str]) -> Entries:
    """The axes of a grid's maps, and the main land use of each cell."""
    return {
        "x": ("x", grid.window.x),
        "y": ("y", grid.window.y),
        "land_use": ("land_use", names),
        "land_use_map": (("y", "x"), grid.main_land_use(names)),
    }


def fn_entries(name: str, name_at_whole_numbers: str, p_by_deaths: Floats, is_known: bool) -> Entries:
    """The FN curve: on a logarithmic axis for plots, and at every whole N."""
    at_whole_numbers = fn.fn_at_whole_numbers(p_by_deaths)
    for_plots = fn.fn_at(fn.DEATHS, at_whole_numbers)
    if not is_known:
        at_whole_numbers = np.full((len(fn.PEOPLE), 1), np.nan)
        for_plots = np.full(for_plots.shape, np.nan)
    return {
        "people": ("people", fn.PEOPLE),
        "deaths": ("deaths", fn.DEATHS),
        "whole_deaths": ("whole_deaths", np.arange(1, at_whole_numbers.shape[1] + 1, dtype=np.int32)),
        name: (("people", "deaths"), for_plots),
        name_at_whole_numbers: (("people", "whole_deaths"), at_whole_numbers),
    }


def georeferenced(data: xr.Dataset, plane: Plane) -> xr.Dataset:
    """Say, in CF's way, where the maps lie on the earth."""
    for axis in "xy":
        data.variables[axis].attrs |= {"axis": axis.upper(), "standard_name": f"projection_{axis}_coordinate"}
    if plane.crs == LOCAL:
        return data
    for entry in data.variables.values():
        if entry.dims[-2:] == ("y", "x"):
            entry.attrs["grid_mapping"] = "crs"
    projection = parse_crs(plane.crs).to_cf() | {"long_name": "map projection", "units": "1"}
    data["crs"] = xr.Variable((), np.int32(0), projection)
    return data


def with_crs_on_every_map(data: xr.Dataset, plane: Plane) -> xr.Dataset:
    """The same, with the CRS as a coordinate: a map that is taken out, or worked on, then keeps its place."""
    placed = georeferenced(data, plane)
    if plane.crs == LOCAL:
        return placed
    return placed.set_coords("crs").assign_coords(_site_coordinates(data.x.values, data.y.values, plane))


def _site_coordinates(x: Floats, y: Floats, plane: Plane) -> dict[str, xr.Variable]:
    """Each cell's middle in the site's CRS, which is how its user knows the place."""
    middles = np.stack(np.meshgrid(x, y), axis=-1)
    in_site_crs = mover(plane.crs, plane.site_crs)(middles.reshape(-1, 2)).reshape(middles.shape)
    unit = parse_crs(plane.site_crs).axis_info[0].unit_name.replace(" ", "_")
    return {
        f"site_{axis}": xr.Variable(("y", "x"), values, {"long_name": f"{axis} in the site's CRS", "units": unit})
        for axis, values in zip("xy", np.moveaxis(in_site_crs, -1, 0), strict=True)
    }
