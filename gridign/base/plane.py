"""Points on the earth, and the true-north plane in metres on which a study is worked."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import AfterValidator, Field

from gridign.base.arrays import Bounds, Floats
from gridign.base.checked import Number, checked, together
from gridign.errors import InputError

LOCAL = "local"
LON_LAT = "EPSG:4326"
Move = Callable[[Floats], Floats]
"""Takes rows of x and y to another frame."""


@checked
class Place:
    """A point: x and y in the site's CRS, or lon and lat on WGS 84."""

    _: KW_ONLY
    x: Number | None = None
    y: Number | None = None
    lon: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None
    lat: Annotated[float, Field(strict=True, ge=-90, le=90)] | None = None

    def check_place(self) -> None:
        if together(self, "x", "y") == together(self, "lon", "lat"):
            raise InputError("give either x and y, or lon and lat")


@cache
def parse_crs(crs: str) -> Any:
    import pyproj

    try:
        parsed = pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(f"'{crs[:80]}' is not a known CRS; write it like EPSG:27700, or local") from None
    if not (parsed.is_projected or parsed.is_geographic):
        raise InputError(f"'{parsed.name}' is neither a map projection nor lon/lat")
    return parsed


def _checked_crs(crs: str) -> str:
    return LOCAL if crs.strip().lower() == LOCAL else parse_crs(crs) and crs


Crs = Annotated[str, AfterValidator(_checked_crs)]


def is_geographic(crs: str) -> bool:
    return crs != LOCAL and bool(parse_crs(crs).is_geographic)


def crs_label(crs: str) -> str:
    """A CRS and its unit, for people."""
    return "local, metre" if crs == LOCAL else f"{parse_crs(crs).name}, {parse_crs(crs).axis_info[0].unit_name}"


@cache
def mover(source: str, target: str) -> Move:
    if source == target:
        return lambda xy: xy
    if LOCAL in (source, target):
        raise InputError(
            "plain metres and places on the earth cannot be mixed: give the site and every file a crs, "
            'or use crs = "local" with x and y throughout'
        )
    import pyproj

    transformer = pyproj.Transformer.from_crs(parse_crs(source), parse_crs(target), always_xy=True)
    return lambda xy: np.column_stack(transformer.transform(xy[:, 0], xy[:, 1]))


def border(bounds: Bounds) -> Floats:
    """Points round a rectangle, close enough to follow it into another CRS."""
    west, south, east, north = bounds
    along = np.linspace(0, 1, 17)
    corners = np.array([(west, south), (east, south), (east, north), (west, north), (west, south)])
    return np.concatenate([a + along[:, None] * (b - a) for a, b in zip(corners[:-1], corners[1:], strict=True)])


def bounds_of(xy: Floats, margin: float = 0.0) -> Bounds:
    (west, south), (east, north) = xy.min(axis=0) - margin, xy.max(axis=0) + margin
    return float(west), float(south), float(east), float(north)


@dataclass(frozen=True)
class Plane:
    """The site's CRS, in which users give x and y, and the working CRS: metres on the ground, y to true north."""

    site_crs: str = LOCAL
    crs: str = LOCAL

    @classmethod
    def centred(cls, site_crs: str, place: Place) -> "Plane":
        if site_crs == LOCAL:
            return cls()
        lon, lat = cls(site_crs, LON_LAT).locate(place)
        return cls(site_crs, f"+proj=aeqd +lat_0={lat:.9f} +lon_0={lon:.9f} +datum=WGS84 +units=m +type=crs")

    def locate(self, place: Place) -> Floats:
        """A place's x and y on the plane."""
        place.check_place()
        crs, xy = (LON_LAT, (place.lon, place.lat)) if place.x is None else (self.site_crs, (place.x, place.y))
        found = mover(crs, self.crs)(np.array([xy], float))[0]
        if not np.isfinite(found).all():
            raise InputError(f"{xy[0]:g}, {xy[1]:g} is outside {crs_label(crs)}")
        return found

    def project(self, geometry: Any, crs: str | None = None) -> Any:
        """Geometry, by default in the site's CRS, on the plane."""
        crs = crs or self.site_crs
        if crs == self.crs:
            return geometry
        step = 0.002 if is_geographic(crs) else 200.0  # a long straight edge bends in another CRS
        if not np.sum(shapely.length(geometry)) / step < 2e7:
            raise InputError(f"the coordinates are too far apart for {crs_label(crs)}: check the crs")
        moved = shapely.transform(shapely.segmentize(geometry, step), mover(crs, self.crs))
        if not np.isfinite(shapely.get_coordinates(moved)).all():
            raise InputError(f"the coordinates lie outside {crs_label(crs)}: check the crs, and the order of x and y")
        return moved

    def affine(self, crs: str, near: Floats) -> Floats:
        """The 2 x 3 matrix that takes a CRS to the plane, around a point of the plane."""
        there = mover(self.crs, crs)(near + np.array([(0, 0), (100, 0), (-100, 0), (0, 100), (0, -100)], float))
        linear = np.linalg.inv(np.column_stack([there[1] - there[2], there[3] - there[4]]) / 200)
        return np.column_stack([linear, near - linear @ there[0]])


def turned(at: Floats, from_deg: float) -> Floats:
    """The 2 x 3 matrix from the wind's frame (x downwind of `at`, y to its left) to the plane."""
    east, north = -np.sin(np.radians(from_deg)), -np.cos(np.radians(from_deg))
    return np.array([[east, -north, at[0]], [north, east, at[1]]])


def apply(affine: Floats, xy: Floats) -> Floats:
    return xy @ affine[:, :2].T + affine[:, 2]


def inverted(affine: Floats) -> Floats:
    (a, b, x), (c, d, y) = affine.tolist()
    return np.array([[d, -b, b * y - d * x], [-c, a, c * x - a * y]]) / (a * d - b * c)
