"""Values on nodes: the outline where they pass zero, and the distance to an outline."""

from collections.abc import Callable
from typing import Any, NamedTuple

import contourpy
import numpy as np
import shapely

from gridign.base.arrays import Bounds, Floats, floats
from gridign.base.geometry import covers, edges, made_valid, parts
from gridign.kernels import surface as kernels


class Surface(NamedTuple):
    values: Floats
    """As [y, x]."""
    x: Floats
    y: Floats

    @classmethod
    def sampled(
        cls, function: Callable[[Floats, Floats], Any], bounds: Bounds, nodes: int, margin: float = 0
    ) -> "Surface":
        """A function on about so many square-spaced nodes, over bounds widened by a share of their lesser side."""
        width, height = bounds[2] - bounds[0], bounds[3] - bounds[1]
        extra = margin * min(width, height)
        spacing = max(np.sqrt((width + 2 * extra) * (height + 2 * extra) / nodes), max(width, height) / nodes * 8)
        extra += 1.37 * spacing
        x, y = (np.arange(bounds[i] - extra, bounds[i + 2] + extra + spacing, spacing) for i in (0, 1))
        return cls(function(np.tile(x, len(y)), np.repeat(y, len(x))).reshape(len(y), len(x)), x, y)

    def at(self, x: Floats, y: Floats, *, falls_away: bool) -> Floats:
        return kernels.bilinear(self.values, self.x, self.y, x, y, falls_away)

    def outline(self) -> Any:
        """The area where the values are over zero."""
        contours = contourpy.contour_generator(self.x, self.y, self.values, fill_type="OuterOffset")
        polygons = []
        for points, offsets in zip(*contours.filled(0, np.inf), strict=True):
            shell, *holes = np.split(points, offsets[1:-1])
            polygons.append(shapely.Polygon(shell, holes))
        return shapely.multipolygons(parts(made_valid(np.array(polygons, object)), 2)[0]) or shapely.Polygon()

    def depth(self, outline: Any = None) -> "Surface":
        """The distance from each node to an outline, by default its own: positive where the values are."""
        if outline is None:
            lines: Any = contourpy.contour_generator(self.x, self.y, self.values, line_type="Separate").lines(0)
            segments = np.vstack([np.hstack([line[:-1], line[1:]]) for line in lines])
        else:
            segments = edges(shapely.get_rings(shapely.get_parts(outline)))[0]
        spacing = self.x[1] - self.x[0]
        segments = (segments - [self.x[0], self.y[0]] * 2) / spacing
        distance = spacing * kernels.distance_to(floats(segments), len(self.x), len(self.y))
        return self._replace(values=np.where(self.values > 0, distance, -distance))


def depth_in(polygon: Any, nodes: int) -> Surface:
    """The signed distance to a polygon's outline, in and around it."""
    return Surface.sampled(lambda x, y: covers(polygon, x, y), polygon.bounds, nodes, 0.2).depth(polygon)


def rough_inradius(polygon: Any) -> float:
    """Exact for a disc; up to twice too much for a strip."""
    return 2 * polygon.area / polygon.length if polygon.area else 0.0
