"""Operations on arrays of shapely geometry."""

import threading
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import AfterValidator

from gridign.base.arrays import Bools, Floats, Geometries, Ints
from gridign.errors import InputError

_PREPARED = threading.Lock()


def _geometry(given: Any) -> Any:
    if not isinstance(given, shapely.Geometry):
        raise InputError(f"should be shapely geometry, not {given!r:.80}")
    if not np.isfinite(shapely.get_coordinates(given)).all():
        raise InputError("has a coordinate that is not a finite number")
    return given


Geometry = Annotated[Any, AfterValidator(_geometry)]


def covers(area: Any, x: Floats, y: Floats) -> Bools:
    """Which points lie in an area. A prepared geometry is not safe to share, and Dask's threads do share it."""
    with _PREPARED:
        shapely.prepare(area)
        return np.asarray(shapely.intersects_xy(area, x, y))


def made_valid(geometry: Geometries) -> Geometries:
    broken = ~shapely.is_valid(geometry)
    if broken.any():
        geometry = geometry.copy()
        geometry[broken] = shapely.make_valid(geometry[broken], method="structure", keep_collapsed=False)
    return geometry


def clipped(geometry: Geometries, bounds: Any) -> Geometries:
    """Cut only what crosses the rectangle."""
    boxes = shapely.bounds(geometry).reshape(-1, 4)
    crosses = ((boxes[:, :2] < bounds[:2]) | (boxes[:, 2:] > bounds[2:])).any(axis=1)
    geometry = geometry.copy()
    geometry[crosses] = shapely.intersection(geometry[crosses], shapely.box(*bounds))
    return geometry


def parts(geometry: Any, dimension: int) -> tuple[Geometries, Any]:
    """The simple polygons (2), lines (1) or points (0) in each geometry, and the index of the one that each is from."""
    simple = np.atleast_1d(np.asarray(geometry, object))
    index = np.arange(len(simple))
    while (shapely.get_type_id(simple) > 3).any():
        simple, inner = shapely.get_parts(simple, return_index=True)
        index = index[inner]
    keep = (shapely.get_dimensions(simple) == dimension) & ~shapely.is_empty(simple)
    return simple[keep], index[keep]


def enclosed(lines: Geometries, join: bool = True) -> tuple[Geometries, int]:
    """The areas within closed lines, and with `join` within loose segments; and how many lines enclose nothing."""
    closed = shapely.is_closed(lines) & (shapely.get_num_points(lines) > 3)
    rings = made_valid(np.array([shapely.Polygon(line) for line in lines[closed]], object))
    loose = lines[~closed]
    if not (join and len(loose)):
        return rings, len(loose)
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(loose, grid_size=1e-3)]))
    unused = ~shapely.covers(shapely.buffer(shapely.union_all(faces), 0.01), loose)
    return np.concatenate([rings, faces]), int(unused.sum())


def edges(lines: Any) -> tuple[Floats, Ints]:
    """Rows of x0, y0, x1, y1, and the line or ring that each is from."""
    xy, index = shapely.get_coordinates(lines, return_index=True)
    same = index[:-1] == index[1:]
    return np.hstack([xy[:-1][same], xy[1:][same]]), index[:-1][same]


def visible(polygons: Geometries, tiling: Ints) -> Geometries:
    """What shows of each polygon when later ones lie on top. Those with one positive `tiling` number never overlap."""
    lower, upper = shapely.STRtree(polygons).query(polygons)
    keep = (lower < upper) & ~((tiling[lower] > 0) & (tiling[lower] == tiling[upper]))
    lower, upper = lower[keep], upper[keep]
    shapely.prepare(polygons[np.unique(lower)])
    keep = shapely.intersects(polygons[lower], polygons[upper])
    lower, upper = lower[keep], upper[keep]
    shown = polygons.copy()
    covered, first = np.unique(lower, return_index=True)
    for index, over in zip(covered, np.split(upper, first[1:]), strict=False):
        shown[index] = shapely.difference(polygons[index], shapely.disjoint_subset_union_all(polygons[over]))
    return shown
