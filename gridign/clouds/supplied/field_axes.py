"""Where a field's nodes lie: in the wind's frame, or fixed to the map."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.plane import LOCAL, LON_LAT, is_geographic, parse_crs
from gridign.clouds.conditions import Conditions
from gridign.clouds.supplied.base import FAR_FROM_RELEASE_M
from gridign.errors import InputError

if TYPE_CHECKING:
    from gridign.io.fields import FieldReader


class Axes(NamedTuple):
    """A field's axes, in true metres from the release."""

    x: Floats
    y: Floats
    anchor: Floats | None = None
    """For a field fixed to the map, the matrix from these axes to the plane."""

    def is_far_from_release(self) -> bool:
        return max(self.x[0], -self.x[-1], self.y[0], -self.y[-1]) > FAR_FROM_RELEASE_M


def is_georeferenced(reader: "FieldReader") -> bool:
    """Whether a field says for itself where on the earth it is, by axes in degrees or by a grid mapping."""
    return bool(reader.geographic or reader.crs)


def axes_in_wind(reader: "FieldReader") -> Axes:
    """The field's own axes, which count from the release."""
    if reader.geographic:
        raise InputError('its axes are lon and lat, so it needs frame = "map"')
    axes = Axes(reader.x, reader.y)
    if axes.is_far_from_release():
        raise InputError('its axes are far from the release at 0, 0: if they are map coordinates, set frame = "map"')
    return axes


def axes_on_map(reader: "FieldReader", given_crs: str | None, conditions: Conditions) -> Axes:
    """The field's axes, moved to count from the release and scaled to true metres there."""
    default_crs = LON_LAT if reader.geographic else conditions.plane.site_crs
    crs = given_crs or reader.crs or default_crs
    if is_geographic(crs) != reader.geographic:
        raise InputError("its axes are not in the site's units: give the cloud its crs")
    reader_units = _reader_units_per_crs_unit(reader, crs)

    # Over the size of a cloud, the way from its CRS to the plane is as good as linear.
    release = np.array(conditions.at)
    to_plane = conditions.plane.affine(crs, release)
    linear = to_plane[:, :2]
    shift = to_plane[:, 2]
    release_x, release_y = np.linalg.solve(linear, release - shift)
    metres_per_unit = np.hypot(*linear)
    metres_per_x, metres_per_y = metres_per_unit
    axes = Axes(
        x=(reader.x / reader_units - release_x) * metres_per_x,
        y=(reader.y / reader_units - release_y) * metres_per_y,
        anchor=np.column_stack([linear / metres_per_unit, release]),
    )
    if axes.is_far_from_release():
        raise InputError("it lies far from the release: check its crs, and the order of x and y")
    return axes


def _reader_units_per_crs_unit(reader: "FieldReader", crs: str) -> float:
    """The reader turns an axis that states its unit into metres, but the CRS may be in feet."""
    if crs == LOCAL or reader.geographic or not reader.has_length_unit:
        return 1.0
    return parse_crs(crs).axis_info[0].unit_conversion_factor
