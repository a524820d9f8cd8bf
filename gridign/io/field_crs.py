"""The CRS of an array, as CF, rioxarray and others state it."""

import re
from collections.abc import Hashable

import xarray as xr

from gridign.base.plane import LOCAL, as_crs, is_geographic, parse_crs
from gridign.errors import InputError, located

_USUAL_NAMES_OF_A_MAPPING = ("spatial_ref", "crs")
"""Arithmetic on an array may drop its `grid_mapping` attribute, and yet keep the coordinate that it named."""


def crs_of(array: xr.DataArray, x_name: Hashable = None) -> str | None:
    """From its grid mapping, or else from a `crs` attribute. None if it has neither.

    Of several grid mappings, it is that of the coordinate `x_name`, or by default that of the array's dimensions.
    """
    mapping = _grid_mapping(array, x_name)
    if mapping is not None:
        return _from_cf(mapping)
    if array.attrs.get("crs") is None:
        return None
    with located("its crs attribute"):
        crs = as_crs(array.attrs["crs"])
    return None if crs == LOCAL else crs


def _grid_mapping(array: xr.DataArray, x_name: Hashable) -> xr.DataArray | None:
    name = array.attrs.get("grid_mapping", array.encoding.get("grid_mapping"))
    if name is not None:
        return array.coords.get(_mapping_named(str(name), {x_name} if x_name else set(array.dims)))
    for name in _USUAL_NAMES_OF_A_MAPPING:
        if name in array.coords and {"crs_wkt", "spatial_ref", "grid_mapping_name"} & set(array.coords[name].attrs):
            return array.coords[name]
    return None


def _mapping_named(attribute: str, axes: set[Hashable]) -> str:
    """CF 5.6 allows a name alone, or names with the coordinates that each is for: "osgb: x y wgs84: lat lon"."""
    _, *parts = re.split(r"(\S+)\s*:", attribute)
    if not parts:
        return attribute.strip()
    names = parts[::2]
    for name, coordinates in zip(names, parts[1::2], strict=True):
        if axes & set(coordinates.split()):
            return name
    return names[0]


def _from_cf(mapping: xr.DataArray) -> str:
    import pyproj

    try:
        return str(pyproj.CRS.from_cf(mapping.attrs).to_wkt())
    except (pyproj.exceptions.CRSError, KeyError):
        raise InputError("its grid_mapping is not a CRS that can be read") from None


def metres_per_unit(crs: str) -> float:
    """The length of the unit of a map projection, which may be a foot."""
    if crs == LOCAL:
        return 1.0
    if is_geographic(crs):
        raise InputError("its axes are lengths, but its CRS is in degrees")
    return float(parse_crs(crs).axis_info[0].unit_conversion_factor)
