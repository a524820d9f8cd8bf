"""The geometry of a placemark, in lon and lat. Heights are dropped."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats

_SPACED_COMMA = re.compile(r"\s*,\s*")
_FEWEST_CORNERS = 3
_NUMBERS_IN_A_POINT = (2, 3)
_WIDEST_RUN_DEG = 1.0


def shape_of(placemark: Element) -> BaseGeometry | None:
    """None if it has no geometry, if that is a 3D model, or if any of it cannot be read."""
    try:
        shapes = list(_simple_shapes(placemark))
    except ValueError:
        return None
    if len(shapes) > 1:
        return shapely.GeometryCollection(shapes)
    return shapes[0] if shapes else None


def _simple_shapes(placemark: Element) -> Iterator[BaseGeometry]:
    """A part with too few points to have a length or an area shows as nothing, and so is passed over."""
    for parent in (placemark, *placemark.iter("MultiGeometry"), *placemark.iter("MultiTrack")):
        for element in parent:
            shape = _simple_shape(element)
            if shape is not None:
                yield shape


def _simple_shape(element: Element) -> BaseGeometry | None:
    match element.tag:
        case "Point":
            points = _points(element)
            return shapely.Point(points[0]) if len(points) else None
        case "LineString":
            return _line(_points(element))
        case "LinearRing":
            ring = _ring(element)
            return None if ring is None else shapely.LineString(ring)
        case "Track":
            return _line(_lon_lat([(place.text or "").split() for place in element.iterfind("coord")]))
        case "Polygon":
            return _polygon(element)
    return None


def _polygon(polygon: Element) -> BaseGeometry | None:
    """The standard gives each hole an innerBoundaryIs of its own. Google Earth puts them all in one."""
    (shell,) = [_ring(ring) for ring in polygon.iterfind("outerBoundaryIs/LinearRing")]
    if shell is None:
        return None
    holes = [_ring(ring) for ring in polygon.iterfind("innerBoundaryIs/LinearRing")]
    return shapely.Polygon(shell, [hole for hole in holes if hole is not None])


def _ring(ring: Element) -> BaseGeometry | None:
    points = _points(ring)
    return shapely.LinearRing(points) if len(points) >= _FEWEST_CORNERS else None


def _line(points: Floats) -> BaseGeometry | None:
    return shapely.LineString(points) if len(points) > 1 else None


def _points(element: Element) -> Floats:
    """Spaces part one point from the next. Google Earth also takes them after a comma, where the standard does not."""
    runs = _SPACED_COMMA.sub(",", element.findtext("coordinates", "")).split()
    return _lon_lat([point for run in runs for point in _points_of_run(run.rstrip(",").split(","))])


def _points_of_run(numbers: list[str]) -> list[list[str]]:
    """Some programs put commas between the points too. Only where they lie tells whether they have heights."""
    if len(numbers) <= max(_NUMBERS_IN_A_POINT):
        return [numbers]
    readings = [
        [numbers[start : start + size] for start in range(0, len(numbers), size)]
        for size in _NUMBERS_IN_A_POINT
        if len(numbers) % size == 0
    ]
    # A ValueError if both readings are likely, or neither.
    (points,) = [points for points in readings if np.ptp(_lon_lat(points), axis=0).max() < _WIDEST_RUN_DEG]
    return points


def _lon_lat(points: list[list[str]]) -> Floats:
    if any(len(point) not in _NUMBERS_IN_A_POINT for point in points):
        raise ValueError("a point should be lon, lat and perhaps a height")
    lon_lat = np.array([point[:2] for point in points], float).reshape(-1, 2)
    if not np.isfinite(lon_lat).all():
        raise ValueError("a coordinate is not a finite number")
    return lon_lat
