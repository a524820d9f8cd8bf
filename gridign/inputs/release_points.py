"""The points that stand for a release which may happen anywhere along a route or within an area."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, Geometries
from gridign.base.geometry import parts
from gridign.base.limits import Limits
from gridign.base.plane import LOCAL, LON_LAT, Place, mover
from gridign.io.layers import Selection, opened
from gridign.io.placing import own_crs

LINES = 1
AREAS = 2
"""The dimensions of a route and of an area."""

_ROUNDING = 1e-9  # so that a line of just ten spacings does not get eleven points
_SLIVER_SHARE = 1e-6  # a piece of an area under this share of a square gets no point


class ReleasePoints(NamedTuple):
    """Where a release happens, and how often."""

    points: Floats
    """Rows of x and y on the plane, in m."""
    shares: Floats
    """Each point's share of the frequency. They add up to 1."""
    frequency: float | None
    """Of the whole release, per year."""


def along_route(route: BaseGeometry, spacing_m: float, limits: Limits) -> tuple[Floats, Floats]:
    """Cut each line into equal pieces no longer than the spacing. Gives their middles and their shares by length."""
    _check_count(route.length / spacing_m, limits)
    lines, _ = parts(shapely.line_merge(route), LINES)
    middles = []
    lengths_m = []
    for line in lines:
        count = max(int(np.ceil(line.length / spacing_m - _ROUNDING)), 1)
        share_of_way = (np.arange(count) + 0.5) / count
        middles.append(shapely.line_interpolate_point(line, share_of_way, normalized=True))
        lengths_m.append(np.full(count, line.length / count))
    return _points_and_shares(np.concatenate(middles), np.concatenate(lengths_m))


def over_area(area: BaseGeometry, spacing_m: float, limits: Limits) -> tuple[Floats, Floats]:
    """Cut an area into squares of the spacing. Gives a point in each piece, and the pieces' shares by area."""
    _check_count(area.envelope.area / spacing_m**2, limits)
    west, south, east, north = area.bounds
    x, y = np.meshgrid(np.arange(west, east, spacing_m), np.arange(south, north, spacing_m))
    squares = shapely.box(x, y, x + spacing_m, y + spacing_m).ravel()
    pieces = shapely.intersection(squares, area)
    sliver_m2 = _SLIVER_SHARE * min(spacing_m**2, area.area)
    pieces = pieces[shapely.area(pieces) > sliver_m2]
    # The centroid of a bent or hollow piece may lie outside it.
    centroids = shapely.centroid(pieces)
    points = np.where(shapely.intersects(pieces, centroids), centroids, shapely.point_on_surface(pieces))
    return _points_and_shares(points, shapely.area(pieces))


def _check_count(count: float, limits: Limits) -> None:
    limits.check("max_scenarios", count, "the number of release points", "use a larger spacing_m")


def _points_and_shares(points: Geometries, sizes: Floats) -> tuple[Floats, Floats]:
    return shapely.get_coordinates(points), sizes / sizes.sum()


def middle_of_file(selection: Selection, site_crs: str | None, limits: Limits) -> Place:
    """A point amid the file that holds a route or an area. It is needed before there is a plane to read it onto."""
    if selection.is_drawing:
        return selection.origin or Place(x=0, y=0)
    key_field = selection.key_field
    with opened(selection, key_field, limits) as reader:
        crs = None if site_crs == LOCAL else own_crs(selection, reader)
        west, south, east, north = reader.extent or shapely.total_bounds(reader.read(None, []).geometry)
    x, y = (west + east) / 2, (south + north) / 2
    if crs is None or crs == LOCAL:
        return Place(x=x, y=y)
    [(lon, lat)] = mover(crs, LON_LAT)(np.array([[x, y]]))
    return Place(lon=lon, lat=lat)
