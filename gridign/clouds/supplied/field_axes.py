"""Where a field's nodes lie: in the wind's frame, or fixed to the map."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.plane import LOCAL, LON_LAT, Place, is_geographic, mover, parse_crs
from gridign.clouds.conditions import Conditions
from gridign.clouds.supplied.base import FAR_FROM_RELEASE_M
from gridign.errors import InputError, located
from gridign.io.guesses import note_guess

if TYPE_CHECKING:
    from gridign.io.fields import Corner, FieldReader

_FULL_TURN_DEG = 360
_UTM_ZONE_DEG = 6
_UTM_NORTH_EPSG = 32600
_UTM_SOUTH_EPSG = 32700


class Axes(NamedTuple):
    """A field's axes, in true metres from the release."""

    x: Floats
    y: Floats
    anchor: Floats | None = None
    """For a field fixed to the map, the matrix from these axes to the plane."""

    def is_far_from_release(self) -> bool:
        return max(self.x[0], -self.x[-1], self.y[0], -self.y[-1]) > FAR_FROM_RELEASE_M


def is_georeferenced(reader: "FieldReader") -> bool:
    """Whether a field says for itself where on the earth it is, by axes in degrees, a grid mapping or its corner."""
    return bool(reader.geographic or reader.crs or _placed_corner(reader))


def _placed_corner(reader: "FieldReader") -> "Corner | None":
    """PALM writes a corner of 0, 0 for a domain that was given no place."""
    corner = reader.corner
    return corner if corner and (corner.x or corner.y) else None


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
    crs = given_crs or reader.crs
    if corner := _placed_corner(reader):
        return _axes_from_corner(reader, corner, crs, conditions)
    crs = crs or (LON_LAT if reader.geographic else conditions.plane.site_crs)
    if is_geographic(crs) != reader.geographic:
        raise InputError("its axes are not in the site's units: give the cloud its crs")
    reader_units = _reader_units_per_crs_unit(reader, crs)
    x = reader.x / reader_units
    y = reader.y / reader_units
    if reader.geographic:
        x = _by_the_release(x, crs, conditions)
    # Over the size of a cloud, the way from its CRS to the plane is as good as linear.
    axes = _from_release(x, y, conditions.plane.affine(crs, np.array(conditions.at)), conditions)
    if axes.is_far_from_release():
        raise InputError("it lies far from the release: check its crs, and the order of x and y")
    return axes


def axes_from_origin(reader: "FieldReader", origin: Place, rotation_deg: float, conditions: Conditions) -> Axes:
    """The same, for a field whose 0, 0 is at a given place, with its y axis on a bearing from true north."""
    if reader.geographic:
        raise InputError("its axes are lon and lat, so it needs no origin")
    with located("origin"):
        at = conditions.plane.locate(origin)
    to_plane = np.column_stack([_clockwise(rotation_deg + conditions.plane.north_deg_at(at)), at])
    axes = _from_release(reader.x, reader.y, to_plane, conditions)
    if axes.is_far_from_release():
        raise InputError("it lies far from the release: check its origin")
    return axes


def _axes_from_corner(reader: "FieldReader", corner: "Corner", stated_crs: str | None, conditions: Conditions) -> Axes:
    where = f"origin_x, origin_y = {corner.x:.1f}, {corner.y:.1f}"
    for crs in [stated_crs] if stated_crs else _likely_projections(conditions):
        if is_geographic(crs):
            raise InputError(f"its corner is at {where}, so its crs should be a map projection")
        crs_to_plane = conditions.plane.affine(crs, np.array(conditions.at))
        linear = crs_to_plane[:, :2] @ _clockwise(corner.rotation_deg) / _reader_units_per_crs_unit(reader, crs)
        to_plane = np.column_stack([linear, crs_to_plane @ (corner.x, corner.y, 1)])
        axes = _from_release(reader.x, reader.y, to_plane, conditions)
        if not axes.is_far_from_release():
            in_crs = "" if stated_crs else f" in {crs:.60}"
            note_guess(f"its axes were taken to count from {where}{in_crs}; overrule that with crs or origin")
            return axes
    raise InputError(f"its corner is at {where}, far from the release: give the cloud its crs, or an origin")


def _likely_projections(conditions: Conditions) -> list[str]:
    """For a corner with no CRS: the site's own, and the release's zone of UTM, in which PALM gives it."""
    site_crs = conditions.plane.site_crs
    if site_crs == LOCAL:
        return [LOCAL]
    lon, lat = _release_in(LON_LAT, conditions)
    zone = int((lon + _FULL_TURN_DEG / 2) % _FULL_TURN_DEG // _UTM_ZONE_DEG) + 1
    utm = f"EPSG:{(_UTM_NORTH_EPSG if lat >= 0 else _UTM_SOUTH_EPSG) + zone}"
    return [utm] if is_geographic(site_crs) else [site_crs, utm]


def _release_in(crs: str, conditions: Conditions) -> Floats:
    (release,) = mover(conditions.plane.crs, crs)(np.array([conditions.at]))
    return release


def _by_the_release(lon: Floats, crs: str, conditions: Conditions) -> Floats:
    """Longitudes may count from 0 or from -180. These are moved by whole turns to count as the release's does."""
    release_lon, _ = _release_in(crs, conditions)
    turns = round((release_lon - (lon[0] + lon[-1]) / 2) / _FULL_TURN_DEG)
    return lon + turns * _FULL_TURN_DEG


def _clockwise(rotation_deg: float) -> Floats:
    """The matrix that turns the y axis to a bearing."""
    sin, cos = math.sin(math.radians(rotation_deg)), math.cos(math.radians(rotation_deg))
    return np.array([[cos, sin], [-sin, cos]])


def _from_release(x: Floats, y: Floats, to_plane: Floats, conditions: Conditions) -> Axes:
    """Axes that a 2 x 3 matrix takes to the plane, in true metres from the release."""
    release = np.array(conditions.at)
    linear = to_plane[:, :2]
    shift = to_plane[:, 2]
    release_x, release_y = np.linalg.solve(linear, release - shift)
    metres_per_unit = np.hypot(*linear)
    metres_per_x, metres_per_y = metres_per_unit
    return Axes(
        x=(x - release_x) * metres_per_x,
        y=(y - release_y) * metres_per_y,
        anchor=np.column_stack([linear / metres_per_unit, release]),
    )


def _reader_units_per_crs_unit(reader: "FieldReader", crs: str) -> float:
    """The reader turns an axis that states its unit into metres, but the CRS may be in feet."""
    if crs == LOCAL or reader.geographic or not reader.has_length_unit:
        return 1.0
    return parse_crs(crs).axis_info[0].unit_conversion_factor
