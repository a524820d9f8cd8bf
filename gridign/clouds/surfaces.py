"""Values on a lattice of nodes: the outline where they pass zero, and the distance to an outline."""

from collections.abc import Callable
from typing import Any, NamedTuple

import contourpy
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bools, Bounds, Floats, Geometries, floats
from gridign.base.geometry import POLYGONS, covers, edges, made_valid, parts
from gridign.kernels import surface as kernels

_FEWEST_ROWS = 8
"""However thin the bounds are, their long side gets no more than the number of nodes over this."""
_BORDER_SPACINGS = 1.37
"""Nodes go this far past the bounds, so that an outline closes. It is not whole, so that none lies on the bounds."""
_DEPTH_MARGIN = 0.2
"""How far round a polygon its signed distance is worked out, as a share of its lesser side."""


class Surface(NamedTuple):
    """Values on the nodes of rising axes in metres."""

    values: Floats
    """As [y, x]."""
    x: Floats
    y: Floats

    @classmethod
    def sampled(
        cls, function: Callable[[Floats, Floats], Floats | Bools], bounds: Bounds, nodes: int, margin: float = 0
    ) -> "Surface":
        """A function of x and y on the nodes of `square_axes`."""
        x, y = square_axes(bounds, nodes, margin)
        values: Any = function(np.tile(x, len(y)), np.repeat(y, len(x)))
        return cls(values.reshape(len(y), len(x)), x, y)

    def at(self, x: Floats, y: Floats, *, falls_away: bool) -> Floats:
        """The values at points, bilinear between nodes. Past the axes they are zero, or fall away as a depth does."""
        return kernels.bilinear(self.values, self.x, self.y, x, y, falls_away)

    def outline(self) -> BaseGeometry:
        """The area where the values are over zero."""
        contours = contourpy.contour_generator(self.x, self.y, self.values, fill_type="OuterOffset")
        polygons = []
        for points, ring_starts in zip(*contours.filled(0, np.inf), strict=True):
            shell, *holes = np.split(points, ring_starts[1:-1])
            polygons.append(shapely.Polygon(shell, holes))
        return polygons_in(made_valid(np.array(polygons, object)))

    def depth(self, outline: BaseGeometry | None = None) -> "Surface":
        """The distance from each node to an outline, by default its own: positive where the values are.

        The nodes must be square-spaced.
        """
        if outline is None:
            segments = self._zero_contour()
        else:
            segments, _ = edges(shapely.get_rings(shapely.get_parts(outline)))
        # The kernel counts in spacings from the first node.
        spacing_m = self.x[1] - self.x[0]
        first_node = np.tile([self.x[0], self.y[0]], 2)
        segments = floats((segments - first_node) / spacing_m)
        distance_m = spacing_m * kernels.distance_to(segments, len(self.x), len(self.y))
        return self._replace(values=np.where(self.values > 0, distance_m, -distance_m))

    def _zero_contour(self) -> Floats:
        """Segments, as rows of x0, y0, x1, y1."""
        lines: Any = contourpy.contour_generator(self.x, self.y, self.values, line_type="Separate").lines(0)
        return np.vstack([np.hstack([line[:-1], line[1:]]) for line in lines])


def square_axes(bounds: Bounds, nodes: int, margin: float = 0) -> tuple[Floats, Floats]:
    """The x and y of about so many square-spaced nodes, over bounds widened by a share of their lesser side."""
    west, south, east, north = bounds
    width_m = east - west
    height_m = north - south
    margin_m = margin * min(width_m, height_m)
    area_m2 = (width_m + 2 * margin_m) * (height_m + 2 * margin_m)
    spacing_m = max(np.sqrt(area_m2 / nodes), max(width_m, height_m) / nodes * _FEWEST_ROWS)
    margin_m += _BORDER_SPACINGS * spacing_m
    x = np.arange(west - margin_m, east + margin_m + spacing_m, spacing_m)
    y = np.arange(south - margin_m, north + margin_m + spacing_m, spacing_m)
    return x, y


def polygons_in(geometry: BaseGeometry | Geometries) -> BaseGeometry:
    """The parts that have an area, as one geometry, which may be empty."""
    polygons, _ = parts(geometry, POLYGONS)
    return shapely.multipolygons(polygons) or shapely.Polygon()


def depth_in(polygon: BaseGeometry, nodes: int) -> Surface:
    """The distance to a polygon's outline, in and around it: positive inside."""
    is_inside = Surface.sampled(lambda x, y: covers(polygon, x, y), polygon.bounds, nodes, _DEPTH_MARGIN)
    return is_inside.depth(polygon)


def rough_inradius(polygon: BaseGeometry) -> float:
    """The radius of the largest circle within: exact for a disc, and up to twice too much for a long, thin shape."""
    if not polygon.area:
        return 0.0
    return 2 * polygon.area / polygon.length


def corners_of(bounds: Floats) -> Floats:
    """From any number of bounds to their corners, as rows of x and y."""
    west, south, east, north = np.reshape(bounds, (-1, 4)).T
    return np.column_stack([west, south, east, south, east, north, west, north]).reshape(-1, 2)
