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
    for parent in (placemark, *placemark.iter("MultiGeometry"), *placemark.iter("MultiTrack")):
        for element in parent:
            if element.tag == "Point":
                yield shapely.Point(_points(element)[0])
            elif element.tag == "LineString":
                yield _line(_points(element))
            elif element.tag == "LinearRing":
                yield shapely.LineString(_ring(element))
            elif element.tag == "Track":
                yield _line(_lon_lat([(place.text or "").split() for place in element.iterfind("coord")]))
            elif element.tag == "Polygon":
                yield _polygon(element)


def _polygon(polygon: Element) -> BaseGeometry:
    """The standard gives each hole an innerBoundaryIs of its own. Google Earth puts them all in one."""
    (shell,) = [_ring(ring) for ring in polygon.iterfind("outerBoundaryIs/LinearRing")]
    holes = [
        ring for ring in polygon.iterfind("innerBoundaryIs/LinearRing") if ring.findtext("coordinates", "").strip()
    ]
    return shapely.Polygon(shell, [_ring(hole) for hole in holes])


def _ring(ring: Element) -> BaseGeometry:
    points = _points(ring)
    if len(points) < _FEWEST_CORNERS:
        raise ValueError("a ring has too few corners")
    return shapely.LinearRing(points)


def _line(points: Floats) -> BaseGeometry:
    if len(points) < 2:
        raise ValueError("a line has only one end")
    return shapely.LineString(points)


def _points(element: Element) -> Floats:
    """Spaces part one point from the next. Google Earth also takes them after a comma, where the standard does not."""
    points = _SPACED_COMMA.sub(",", element.findtext("coordinates", "")).split()
    return _lon_lat([point.rstrip(",").split(",") for point in points])


def _lon_lat(points: list[list[str]]) -> Floats:
    if not points or any(len(point) not in (2, 3) for point in points):
        raise ValueError("a point should be lon, lat and perhaps a height")
    lon_lat = np.array([point[:2] for point in points], float)
    if not np.isfinite(lon_lat).all():
        raise ValueError("a coordinate is not a finite number")
    return lon_lat
