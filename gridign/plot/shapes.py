"""Shapely geometry on axes. However many parts a shape has, it becomes one artist, which is quick to draw."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from gridign.base.geometry import LINES, POLYGONS, parts


def draw_outline(ax: Axes, shape: str | BaseGeometry, label: str, **style: Any) -> Line2D:
    """Draw lines, and the rings of areas, as one line, so that they have one entry in the legend. Text is WKT."""
    shape = _as_geometry(shape)
    strokes = np.concatenate([parts(shape, LINES).shapes, shapely.get_rings(parts(shape, POLYGONS).shapes)])
    xy, stroke = shapely.get_coordinates(strokes, return_index=True)
    x, y = np.insert(xy, np.flatnonzero(np.diff(stroke)) + 1, np.nan, axis=0).T  # NaN lifts the pen
    (line,) = ax.plot(x, y, label=label, **style)
    return line


def fill_area(ax: Axes, shape: str | BaseGeometry, **style: Any) -> PathPatch:
    """Fill the polygons of a shape, but not their holes. Text is WKT."""
    polygons, _ = parts(_as_geometry(shape), POLYGONS)
    # A ring is a hole only if it runs the other way round from the one outside it.
    rings = shapely.get_rings(shapely.orient_polygons(polygons))
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    codes = np.full(len(xy), Path.LINETO)
    codes[np.diff(ring, prepend=-1) > 0] = Path.MOVETO
    codes[np.diff(ring, append=len(rings)) > 0] = Path.CLOSEPOLY
    patch = PathPatch(Path(xy, codes), **style)
    patch.set_in_layout(False)
    ax.add_artist(patch)  # add_patch would walk every edge in Python, to find limits that a map sets anyway
    return patch


def _as_geometry(shape: str | BaseGeometry) -> BaseGeometry:
    return shapely.from_wkt(shape) if isinstance(shape, str) else shape
