"""The points that stand for a release which may happen anywhere along a route or within an area."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats, Geometries
from gridign.base.geometry import LINES, POINTS, POLYGONS, parts
from gridign.base.limits import Limits
from gridign.base.plane import LOCAL, LON_LAT, Place, Plane, mover
from gridign.errors import Caution, InputError
from gridign.io.layers import Selection, opened, read_as_one
from gridign.io.placing import in_units_of_crs, own_crs

_ROUNDING = 1e-9  # so that a line of just ten spacings does not get eleven points
_SLIVER_SHARE = 1e-6  # a piece of an area under this share of a square gets no point
_MOST_SQUARES_COUNTED = 5_000
_QUARTERS = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])


class ReleasePoints(NamedTuple):
    """Where a release happens, and how often."""

    points: Floats
    """Rows of x and y on the plane, in m."""
    shares: Floats
    """Each point's share of the frequency. They add up to 1."""
    frequency: float | None
    """Of the whole release, per year."""


class Pieces(NamedTuple):
    """A route or an area, cut up. A point is its own one piece."""

    shapes: Geometries
    middles: Floats
    """Rows of x and y on the plane, in m."""
    shares: Floats
    """By length or by area. They add up to 1."""


def read_route(route: BaseGeometry | Selection, plane: Plane, limits: Limits, cautions: list[Caution]) -> BaseGeometry:
    """A route's lines on the plane, joined end to end but never dissolved: two pipes in one trench leak twice."""
    return read_as_one(route, plane, limits, _joined, cautions)


def _joined(geometry: Geometries) -> BaseGeometry:
    lines, _ = parts(geometry, LINES)
    if not shapely.length(lines).any():
        raise InputError("holds no line")
    return shapely.line_merge(shapely.multilinestrings(lines))


def cut(shape: BaseGeometry, spacing_m: float) -> Pieces:
    """Cut lines into equal pieces no longer than the spacing, or an area into squares of it."""
    dimension = shapely.get_dimensions(shape)
    if dimension == POINTS:
        return Pieces(np.array([shape]), shapely.get_coordinates(shape), np.ones(1))
    if dimension == LINES:
        return _cut_route(shape, spacing_m)
    return _cut_area(shape, spacing_m)


def most_pieces(shape: BaseGeometry, spacing_m: float) -> int:
    """How many pieces `cut` would give. For a finely cut area it is a bound, which is quicker to find."""
    dimension = shapely.get_dimensions(shape)
    if dimension == POINTS:
        return 1
    if dimension == LINES:
        return int(_piece_counts(parts(shape, LINES).shapes, spacing_m).sum())
    # A square is wholly inside, or else a ring enters it: by crossing a line of the lattice, or by starting there.
    ring_count = len(shapely.get_rings(parts(shape, POLYGONS).shapes))
    bound = shape.area / spacing_m**2 + math.sqrt(2) * shape.length / spacing_m + 4 * ring_count
    if bound > _MOST_SQUARES_COUNTED + 4 * ring_count:
        return math.ceil(bound)
    return len(_cut_area(shape, spacing_m).shares)


def fewest_pieces(shape: BaseGeometry, spacing_m: float) -> int:
    """How many pieces `cut` would give, with no cutting. For an area it is a lower bound: no piece is over a square."""
    if shapely.get_dimensions(shape) == POLYGONS:
        return max(math.floor(shape.area / spacing_m**2 * (1 - _SLIVER_SHARE)), 1)
    return most_pieces(shape, spacing_m)


def check_count(shape: BaseGeometry, spacing_m: float, limits: Limits) -> None:
    """Refuse a spacing that is far too fine, before anything is cut."""
    is_area = shapely.get_dimensions(shape) == POLYGONS
    count = shape.envelope.area / spacing_m**2 if is_area else shape.length / spacing_m
    limits.check("max_scenarios", count, "the number of release points", "use a larger spacing_m")


def _piece_counts(lines: Geometries, spacing_m: float) -> Floats:
    return np.maximum(np.ceil(shapely.length(lines) / spacing_m - _ROUNDING), 1)


def _cut_route(route: BaseGeometry, spacing_m: float) -> Pieces:
    lines, _ = parts(route, LINES)
    counts = _piece_counts(lines, spacing_m).astype(int)
    shapes = np.concatenate([_cut_line(line, count) for line, count in zip(lines, counts, strict=True)])
    middles = shapely.line_interpolate_point(shapes, 0.5, normalized=True)
    lengths_m = np.repeat(shapely.length(lines) / counts, counts)
    return Pieces(shapes, shapely.get_coordinates(middles), lengths_m / lengths_m.sum())


def _cut_line(line: BaseGeometry, count: int) -> Geometries:
    """Into equal lengths, each with its bends."""
    corners = shapely.get_coordinates(line)
    corners_m = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    cuts_m = np.linspace(0, corners_m[-1], count + 1)
    bends_m = corners_m[1:-1]
    piece_of_bend = np.searchsorted(cuts_m[1:-1], bends_m)

    along_m = np.concatenate([cuts_m[:-1], bends_m, cuts_m[1:]])
    piece = np.concatenate([np.arange(count), piece_of_bend, np.arange(count)])
    order = np.lexsort((along_m, piece))
    x, y = (np.interp(along_m[order], corners_m, values) for values in corners.T)
    return shapely.linestrings(x, y, indices=piece[order])


def _cut_area(area: BaseGeometry, spacing_m: float) -> Pieces:
    shapes = _squares_meeting(area, spacing_m)
    is_cut = ~shapely.contains(area, shapes)
    shapes[is_cut] = shapely.intersection(shapes[is_cut], area)
    sliver_m2 = _SLIVER_SHARE * min(spacing_m**2, area.area)
    shapes = shapes[shapely.area(shapes) > sliver_m2]
    # The centroid of a bent or hollow piece may lie outside it.
    centroids = shapely.centroid(shapes)
    middles = np.where(shapely.intersects(shapes, centroids), centroids, shapely.point_on_surface(shapes))
    areas_m2 = shapely.area(shapes)
    return Pieces(shapes, shapely.get_coordinates(middles), areas_m2 / areas_m2.sum())


def _squares_meeting(area: BaseGeometry, spacing_m: float) -> Geometries:
    """Row by row from the south-west. Large squares are quartered, so that a thin area's empty bounds cost nothing."""
    west, south, east, north = area.bounds
    halvings = max(math.ceil(math.log2(max(east - west, north - south) / spacing_m)), 0)
    shapely.prepare(area)

    def squares(column_and_row: Floats, side_m: float) -> Geometries:
        x, y = (column_and_row * side_m + (west, south)).T
        return shapely.box(x, y, x + side_m, y + side_m)

    kept = np.zeros((1, 2))
    for level in reversed(range(halvings)):
        quarters = (2 * kept[:, None] + _QUARTERS).reshape(-1, 2)
        kept = quarters[shapely.intersects(area, squares(quarters, spacing_m * 2**level))]
    return squares(kept[np.lexsort(kept.T)], spacing_m)


def middle_of_file(selection: Selection, site_crs: str | None, limits: Limits) -> Place:
    """A point amid the file that holds a route or an area. It is needed before there is a plane to read it onto."""
    if selection.is_drawing:
        return selection.origin or Place(x=0, y=0)
    key_field = selection.key_field
    with opened(selection, key_field, limits) as reader:
        crs = None if site_crs == LOCAL else own_crs(selection, reader)
        scaled = in_units_of_crs(selection, reader)
        west, south, east, north = scaled.extent or shapely.total_bounds(scaled.read(None, []).geometry)
    x, y = (west + east) / 2, (south + north) / 2
    if crs is None or crs == LOCAL:
        return Place(x=x, y=y)
    [(lon, lat)] = mover(crs, LON_LAT)(np.array([[x, y]]))
    return Place(lon=lon, lat=lat)
