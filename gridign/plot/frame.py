"""Where a result's maps lie, and the shapes that it keeps for them."""

import json
from typing import Any, NamedTuple

import xarray as xr

from gridign.base.plane import LON_LAT, Plane


class Extent(NamedTuple):
    """The outer edges of a map on the plane, in metres, in the order that `imshow` takes them."""

    west: float
    east: float
    south: float
    north: float

    @property
    def width_m(self) -> float:
        return self.east - self.west

    @property
    def height_m(self) -> float:
        return self.north - self.south

    def holds(self, x: float, y: float) -> bool:
        return self.west <= x <= self.east and self.south <= y <= self.north


def cell_size_m(result: xr.Dataset) -> float:
    if result.x.size == 1:
        return float(drawing_of(result)["cell_m"])
    return float(result.x[1] - result.x[0])


def extent_of(result: xr.Dataset) -> Extent:
    x, y = result.x.values, result.y.values
    half_cell_m = cell_size_m(result) / 2
    return Extent(
        west=x[0] - half_cell_m,
        east=x[-1] + half_cell_m,
        south=y[0] - half_cell_m,
        north=y[-1] + half_cell_m,
    )


def drawing_of(result: xr.Dataset) -> dict[str, Any]:
    """The shapes and points that a result keeps for its maps."""
    return json.loads(result.attrs["drawing"])


def with_drawing(result: xr.Dataset, drawing: dict[str, Any]) -> xr.Dataset:
    """A copy that has other shapes and points."""
    return result.assign_attrs(drawing=json.dumps(drawing))


def plane_of(result: xr.Dataset) -> Plane:
    """A result that does not say in which CRS its site was given is taken to be in lon and lat."""
    if "crs" not in result:
        return Plane()
    return Plane(site_crs=drawing_of(result).get("site_crs", LON_LAT), crs=result.crs.attrs["crs_wkt"])
