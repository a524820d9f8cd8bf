"""A site's shapes, read onto the plane within some bounds, with their overlaps settled."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Floats, Geometries
from gridign.base.degrees import check_not_degrees
from gridign.base.geometry import clipped, made_valid, visible
from gridign.base.limits import Limits
from gridign.base.plane import Place, Plane, bounds_of
from gridign.errors import Caution, InputError, located
from gridign.inputs.land_use import FIRST_BUILT_IN, LandUse
from gridign.inputs.maps import Feature, Sheet
from gridign.inputs.population import PlacedPopulation
from gridign.inputs.site import Site
from gridign.io.datums import datum_cautions
from gridign.io.guesses import guesses_about
from gridign.io.layers import Shape, read_area
from gridign.io.reader import shapes_repaired

if TYPE_CHECKING:
    from gridign.io.pictures import PlacedPicture

# Distances that suggest a slip in coordinates.
_DOUBTFUL_MAP_GAP_M = 2_000  # a map this far from the cloud gets a caution
_MOST_MAP_GAP_M = 10_000  # a release this far from every map is refused
_MOST_PLACE_GAP_M = 100_000  # and so is a boundary, populated area or point this far from the cloud
_SWAPPED = "are lon and lat, or x and y, swapped, or is the crs wrong?"
_LEAST_LIKELY_FEATURE_M = 0.5  # less than for a boundary, since one pump may be all that is drawn


@dataclass
class SiteGeometry:
    """Everything of a site that has a place, on the plane."""

    plane: Plane
    bounds: Bounds
    """What was asked for. The maps may not have been read beyond this."""
    background: LandUse
    areas: Geometries
    """What shows of each area of every sheet, in the sheets' order. Zones are whole; the rest may end at `bounds`."""
    uses: list[LandUse]
    """The land use of each of `areas`."""
    sheets: list[Sheet]
    """The maps from the bottom up, then the site's own features, then the population maps."""
    boundary: BaseGeometry | None
    people: list[PlacedPopulation]
    populated: dict[str, BaseGeometry]
    """The populated areas, by name."""
    sources: Floats
    """The x and y of each surveyed source."""
    detectors: Floats
    """The x and y of each gas detector."""
    receptors: Floats
    """The x and y of each receptor."""
    picture: "PlacedPicture | None"
    """It is read with the rest, so that a fault in it comes to light before the work."""
    cautions: list[Caution]

    @property
    def lines(self) -> list[Feature]:
        """The roads and other lines of every sheet. They hide nothing, so they are as drawn."""
        return [line for sheet in self.sheets for line in sheet.lines]


def read_site_geometry(site: Site, plane: Plane, bounds: Bounds) -> SiteGeometry:
    """Read a site's maps and shapes as far as they bear on some bounds of the plane."""
    sheets = _read_sheets(site, plane, bounds)
    # A zone's chance is spread over all that shows of it, within the bounds or not, so the maps are needed there too.
    with_zones = _widened_to_zones(bounds, sheets)
    if with_zones != bounds:
        sheets = _read_sheets(site, plane, with_zones)
    areas = _visible_areas(sheets, with_zones, site.limits)
    uses = [area.use for sheet in sheets for area in sheet.areas]

    people = [population.read(plane, bounds, site.limits) for population in site.population]
    sheets += [population.sheet for population in people]
    cautions = _sheet_cautions(sheets, bounds) + _point_cautions(site, plane) + _site_crs_cautions(site, plane)

    def area_of(key: str, given: Shape) -> BaseGeometry:
        with located(key):
            if isinstance(given, BaseGeometry):
                cautions.extend(caution.about(key) for caution in check_not_degrees(given, plane.site_crs))
            area = read_area(given, plane, site.limits, cautions)
            _check_near(area.bounds, bounds)
        return area

    def locate(key: str, place: Place) -> Floats:
        with located(key):
            x, y = plane.locate(place)
            _check_near((x, y, x, y), bounds)
        return np.array([x, y])

    background = site.land_use(site.background)
    boundary = None if site.boundary is None else area_of("boundary", site.boundary)
    populated = {name: area_of(f"populated area '{name}'", given) for name, given in site.populated_areas.items()}
    sources = [locate(f"source '{source.name}'", source) for source in site.sources]
    detectors = [locate("detector", place) for place in site.isolation.detectors] if site.isolation else []
    receptors = [locate(f"receptor '{receptor.name}'", receptor) for receptor in site.receptors]
    picture = None
    if site.picture is not None:
        picture = site.picture.read(plane, bounds)
        cautions += [caution.about(site.picture.file.name) for caution in picture.cautions]
    return SiteGeometry(
        plane=plane,
        bounds=bounds,
        background=background,
        areas=areas,
        uses=uses,
        sheets=sheets,
        boundary=boundary,
        people=people,
        populated=populated,
        sources=np.reshape(sources, (-1, 2)),
        detectors=np.reshape(detectors, (-1, 2)),
        receptors=np.reshape(receptors, (-1, 2)),
        picture=picture,
        cautions=cautions,
    )


def check_on_map(geometry: SiteGeometry, release: str, reach: Bounds) -> None:
    """Refuse a release whose cloud comes nowhere near any map. It would silently get the background's answer."""
    gaps = [
        (_gap_m(sheet.extent, reach), sheet.name)
        for sheet in geometry.sheets
        if sheet.extent and not sheet.is_population
    ]
    if not gaps:
        return
    gap_m, nearest = min(gaps)
    if gap_m > _MOST_MAP_GAP_M:
        raise InputError(
            f"release '{release}' is far from every map ({gap_m / 1e3:,.0f} km outside {nearest}): {_SWAPPED}"
        )


def _read_sheets(site: Site, plane: Plane, bounds: Bounds) -> list[Sheet]:
    """The land-use maps from the bottom up, and on top of them the site's own features."""
    known_names = {use.name.casefold() for use in (*site.named_land_uses(), *site.library)}
    known_names |= FIRST_BUILT_IN
    by_name = cache(site.land_use)  # thousands of features may name the same few

    def find_use(given: LandUse | str) -> LandUse:
        return by_name(given) if isinstance(given, str) else given

    sheets = [entry.read(plane, bounds, find_use, known_names, site.limits) for entry in site.maps]
    if site.features:
        sheets.append(_sheet_of_features(site, plane, find_use))
    return sheets


def _sheet_of_features(site: Site, plane: Plane, find_use: Callable[[LandUse | str], LandUse]) -> Sheet:
    """The shapes that were given in Python, as if they were one more map."""
    given = np.array([shape for shape, _ in site.features], object)
    with located("features"):
        cautions = check_not_degrees(given, plane.site_crs, doubtful_span=_LEAST_LIKELY_FEATURE_M)
    shapes = made_valid(plane.project(given))
    uses = [find_use(use) for _, use in site.features]

    sheet = Sheet("features", extent=tuple(shapely.total_bounds(shapes)), cautions=cautions)
    repaired = (~shapely.is_valid(given)).sum()
    if repaired:
        sheet.cautions.append(shapes_repaired(repaired))
    sheet.draw(shapes, shapely.area(shapes), uses, [use.name for use in uses], loose=False)
    return sheet


def _widened_to_zones(bounds: Bounds, sheets: list[Sheet]) -> Bounds:
    """Bounds that also hold the whole of every zone on some sheets."""
    zones = [area.shape for sheet in sheets for area in sheet.areas if area.use.has_zones]
    if not zones:
        return bounds
    corners = np.reshape([bounds, shapely.total_bounds(zones)], (-1, 2))
    return bounds_of(corners)


def _visible_areas(sheets: list[Sheet], bounds: Bounds, limits: Limits) -> Geometries:
    """What shows of each area of every sheet within some bounds, when later ones lie on top."""
    shapes = []
    tiling = []  # the areas of a raster cannot overlap one another, so they share their sheet's number
    for number, sheet in enumerate(sheets, start=1):
        shapes += [area.shape for area in sheet.areas]
        tiling += [number if sheet.tiles else 0] * len(sheet.areas)
    areas = clipped(np.array(shapes, object), bounds)
    vertices = shapely.get_num_coordinates(areas).sum()
    limits.check("max_vertices", vertices, "the number of vertices", "simplify the map")
    return visible(areas, np.array(tiling, int))


def _sheet_cautions(sheets: list[Sheet], bounds: Bounds) -> list[Caution]:
    """Each sheet's own cautions, and then one for each sheet that is far from the cloud."""
    cautions = [caution.about(sheet.name) for sheet in sheets for caution in sheet.cautions]
    for sheet in sheets:
        gap_m = _gap_m(sheet.extent, bounds) if sheet.extent else 0.0
        if gap_m > _DOUBTFUL_MAP_GAP_M:
            far = Caution("map-far-from-cloud", f"it lies {gap_m / 1e3:,.1f} km from the cloud")
            cautions.append(far.about(sheet.name))
    return cautions


def _site_crs_cautions(site: Site, plane: Plane) -> list[Caution]:
    """A CRS that the site takes from a map is spoken of with that map."""
    if site.crs is None:
        return []
    key = "the site's crs"
    with guesses_about(key):
        return [caution.about(key) for caution in datum_cautions(plane.site_crs, plane)]


def _point_cautions(site: Site, plane: Plane) -> list[Caution]:
    """For points that are all but in one place, as they are if x and y hold degrees."""
    receptors = shapely.MultiPoint([(each.x, each.y) for each in site.receptors if each.x is not None])
    cautions = []
    for key, points in (("sources and detectors", site.points_in_xy()), ("receptors", receptors)):
        with located(key):
            doubts = check_not_degrees(points, plane.site_crs, doubtful_span=_LEAST_LIKELY_FEATURE_M)
        cautions += [caution.about(key) for caution in doubts]
    return cautions


def _check_near(extent: Bounds, bounds: Bounds) -> None:
    gap_m = _gap_m(extent, bounds)
    if gap_m > _MOST_PLACE_GAP_M:
        raise InputError(f"is {gap_m / 1e3:,.0f} km from the release: {_SWAPPED}")


def _gap_m(one: Bounds, other: Bounds) -> float:
    """The distance between two rectangles, which is 0 where they overlap."""
    west, south, east, north = one
    other_west, other_south, other_east, other_north = other
    gap_x = max(west - other_east, other_west - east, 0)
    gap_y = max(south - other_north, other_south - north, 0)
    return math.hypot(gap_x, gap_y)
