"""What lies under every map of a site: the outlines of its land uses, its scenery or picture, and their credits.

A result keeps all of it in its `drawing`, so that it can be drawn again without the site's files.
"""

import base64
import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Geometries
from gridign.base.geometry import LINES, POLYGONS, clipped, edges, parts
from gridign.errors import InputError
from gridign.grid.site_geometry import SiteGeometry
from gridign.inputs.elevation import PlacedElevation
from gridign.inputs.land_use import built_in_land_uses
from gridign.inputs.site import Site
from gridign.io.layers import Layer
from gridign.io.osm.tags import COAST, WATER
from gridign.results.relief_drawing import DrawnGround
from gridign.runs.site_relief import SiteRelief

DECIMALS = 2
OSM_CREDIT = "© OpenStreetMap contributors, ODbL"

_DOTS_ALONG_A_SIDE = 4_000
"""Detail is kept to one part in this many of the map's longer side, which is finer than a page can print."""
_MOST_VERTICES = 100_000
"""Of the land uses, and again of the scenery. This many come to 1.5 MB."""
_OFF_THE_COAST_M = 0.01
_HEIGHTS_ALONG_A_SIDE = 200
_MOST_PIXELS_READ = 20_000_000
"""Of an elevation, for a figure. The ground under a larger map is not drawn."""

Shapes = dict[str, Geometries]


def backdrop(site: Site, geometry: SiteGeometry) -> dict[str, object]:
    """As JSON data, with shapes as WKT on the plane. Land uses that are too intricate are left to the cells."""
    bounds = geometry.bounds
    areas = _as_drawn(_grouped(zip((use.name for use in geometry.uses), geometry.areas, strict=True)), bounds)
    lines = _as_drawn(_grouped((line.use.name, line.shape) for line in geometry.lines), bounds)
    scenery = _grouped(feature for sheet in geometry.sheets for feature in sheet.scenery)
    are_drawable = _vertex_count(areas) + _vertex_count(lines) <= _MOST_VERTICES
    return {
        "site_crs": geometry.plane.site_crs,
        "land_use_order": _land_use_order(site),
        "land_use_areas": _as_wkt(areas) if are_drawable else None,
        "land_use_lines": _as_wkt(_largest(lines)),
        "scenery": _as_wkt(_largest(_as_drawn(_with_sea(scenery, bounds), bounds))),
        "picture": _picture(geometry),
        "credits": _credits(site),
    }


def relief_backdrop(site_relief: SiteRelief | None, bounds: Bounds) -> dict[str, object]:
    """The same for the relief, within some bounds. Nothing for flat, open ground."""
    if site_relief is None:
        return {}
    buildings, walls, _ = site_relief.barriers.near(bounds)
    shapes = _as_wkt(_largest(_as_drawn({"buildings": buildings, "walls": walls}, bounds)))
    return {"relief": {"ground": _ground(site_relief.elevation, bounds), **shapes}}


def _ground(elevation: PlacedElevation | None, bounds: Bounds) -> dict[str, object] | None:
    west, south, east, north = bounds
    if elevation is None or (east - west) * (north - south) > _MOST_PIXELS_READ * elevation.pixel_m**2:
        return None
    cell_m = max(east - west, north - south) / _HEIGHTS_ALONG_A_SIDE
    columns, rows = (max(math.ceil(side_m / cell_m), 2) for side_m in (east - west, north - south))
    x, y = np.meshgrid(west + cell_m * (np.arange(columns) + 0.5), south + cell_m * (np.arange(rows) + 0.5))
    try:
        heights_m = elevation.heights(x, y)
    except InputError:  # a fault in a part of the raster that no cloud reaches must not cost the result
        return None
    if np.isnan(heights_m).all():
        return None
    return DrawnGround((west, south, west + columns * cell_m, south + rows * cell_m), heights_m).as_json()


def _picture(geometry: SiteGeometry) -> dict[str, str] | None:
    picture = geometry.picture
    if picture is None or not picture.jpeg:
        return None
    return {"jpeg": base64.b64encode(picture.jpeg).decode(), "footprint": shapely.to_wkt(picture.footprint, DECIMALS)}


def _land_use_order(site: Site) -> list[str]:
    """All that the site could have, whatever is in reach, so that each has one colour in every result."""
    own = [use.name for use in (*site.named_land_uses(), *site.library)]
    return list(dict.fromkeys([*own, *built_in_land_uses()]))


def _credits(site: Site) -> list[str]:
    given = [entry.credit for entry in (*site.maps, site.picture, site.elevation) if entry and entry.credit]
    files = [*site.maps, *site.population, site.boundary, *site.populated_areas.values()]
    files += [site.buildings, *(wall.line for wall in site.walls)]
    if any(isinstance(file, Layer) and file.is_osm for file in files):
        given.insert(0, OSM_CREDIT)
    return list(dict.fromkeys(given))


def _grouped(named_shapes: Iterable[tuple[str, BaseGeometry]]) -> Shapes:
    by_name = defaultdict(list)
    for name, shape in named_shapes:
        by_name[name].append(shape)
    return {name: np.array(shapes, object) for name, shapes in by_name.items()}


def _as_drawn(by_name: Shapes, bounds: Bounds) -> Shapes:
    """Simple lines and polygons within the bounds, without the corners that no figure could show."""
    west, south, east, north = bounds
    tolerance_m = max(east - west, north - south) / _DOTS_ALONG_A_SIDE
    drawn = {}
    for name, shapes in by_name.items():
        within = clipped(shapes, bounds)
        # Cutting an area can leave a line where it only touches the edge.
        is_area = shapely.get_dimensions(shapes) == POLYGONS
        simple = np.concatenate([parts(within[is_area], POLYGONS).shapes, parts(within[~is_area], LINES).shapes])
        if len(simple):
            drawn[name] = shapely.simplify(simple, tolerance_m)
    return drawn


def _vertex_count(by_name: Shapes) -> int:
    return sum(int(shapely.get_num_coordinates(shapes).sum()) for shapes in by_name.values())


def _largest(by_name: Shapes) -> Shapes:
    """As many of the longest outlines as fit in `_MOST_VERTICES`. On a map of a whole city, the sheds go first."""
    if _vertex_count(by_name) <= _MOST_VERTICES:
        return by_name
    every_shape = np.concatenate(list(by_name.values()))
    longest_first = every_shape[np.argsort(-shapely.length(every_shape))]
    too_many = np.cumsum(shapely.get_num_coordinates(longest_first)) > _MOST_VERTICES
    longest_left_out_m = longest_first[too_many][0].length
    return {name: shapes[shapely.length(shapes) > longest_left_out_m] for name, shapes in by_name.items()}


def _as_wkt(by_name: Shapes) -> dict[str, str]:
    return {
        name: shapely.to_wkt(shapely.geometrycollections(shapes), DECIMALS)
        for name, shapes in by_name.items()
        if len(shapes)
    }


def _with_sea(scenery: Shapes, bounds: Bounds) -> Shapes:
    """OpenStreetMap has no polygon of the sea. It has coastlines, which run with the water on their right."""
    if COAST not in scenery:
        return scenery
    frame = shapely.box(*bounds)
    coast, _ = parts(scenery[COAST], LINES)
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*coast, frame.exterior])]))

    start, end = np.hsplit(edges(coast).segments, 2)
    east_m, north_m = (end - start).T
    heading = np.arctan2(north_m, east_m)
    to_the_right = _OFF_THE_COAST_M * np.column_stack([np.sin(heading), -np.cos(heading)])
    afloat = shapely.multipoints((start + end) / 2 + to_the_right)
    ashore = shapely.multipoints((start + end) / 2 - to_the_right)
    # A coastline that stops short of the frame has one face on both its sides, which is left dry.
    sea = faces[shapely.intersects(faces, afloat) & ~shapely.intersects(faces, ashore)]
    return scenery | {WATER: np.concatenate([sea, scenery.get(WATER, np.empty(0, object))])}
