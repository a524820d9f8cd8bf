"""A site read onto the plane within a window, with its overlaps settled."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import shapely

from gridign.base.arrays import Bounds, Floats, Geometries
from gridign.base.geometry import clipped, made_valid, visible
from gridign.base.plane import Place, Plane, bounds_of
from gridign.errors import InputError, located
from gridign.inputs.land_use import LandUse, built_in_land_uses
from gridign.inputs.maps import Sheet
from gridign.inputs.site import Site
from gridign.io.layers import read_shape

_FAR_FROM_MAP_M = 10_000
_FAR_FROM_SITE_M = 100_000
_SWAPPED = "are lon and lat, or x and y, swapped, or is the crs wrong?"


@dataclass
class SiteGeometry:
    plane: Plane
    window: Bounds
    background: LandUse
    areas: Geometries
    """What shows of each area of every sheet, in the sheets' order. Zones are whole; the rest end at the window."""
    uses: list[LandUse]
    sheets: list[Sheet]
    boundary: Any
    people: list[tuple[Geometries, dict[str, Floats]]]
    populated: dict[str, Any]
    sources: Floats
    detectors: Floats
    notes: list[str]

    @property
    def lines(self) -> list[tuple[Any, LandUse, str]]:
        return [line for sheet in self.sheets for line in sheet.lines]


def read_site_geometry(site: Site, plane: Plane, window: Bounds) -> SiteGeometry:
    sheets, reach = _sheets(site, plane, window), window
    zones = [shape for sheet in sheets for shape, use, _ in sheet.areas if use.has_zones]
    if zones:  # a zone's chance is spread over all that shows of it, in the window or not
        reach = bounds_of(np.reshape([window, shapely.total_bounds(zones)], (-1, 2)))
        sheets = sheets if reach == window else _sheets(site, plane, reach)
    drawn = [
        (shape, use, number * sheet.tiles) for number, sheet in enumerate(sheets, 1) for shape, use, _ in sheet.areas
    ]
    areas = clipped(np.array([shape for shape, _, _ in drawn], object), reach)
    site.limits.check(
        "max_vertices", shapely.get_num_coordinates(areas).sum(), "the number of vertices", "simplify the map"
    )
    areas = visible(areas, np.array([tiling for _, _, tiling in drawn], int))

    people = [entry.read(plane, window, site.limits) for entry in site.population]
    sheets += [sheet for sheet, _, _ in people]
    notes = [f"{sheet.name}: {note}" for sheet in sheets for note in sheet.notes]
    notes += [
        f"{sheet.name}: it lies {gap / 1e3:,.1f} km from the cloud"
        for sheet in sheets
        if (gap := _gap(sheet.extent, window)) > 2e3
    ]

    def shape(key: str, given: Any) -> Any:
        with located(key):
            found = read_shape(given, plane, site.limits, 2, notes)
            _check_near(found.bounds, window)
        return found

    def point(key: str, place: Place) -> Floats:
        with located(key):
            found = plane.locate(place)
            _check_near((*found, *found), window)
        return found

    return SiteGeometry(
        plane,
        window,
        site.land_use(site.background),
        areas,
        [use for _, use, _ in drawn],
        sheets,
        None if site.boundary is None else shape("boundary", site.boundary),
        [entry[1:] for entry in people],
        {name: shape(f"populated area '{name}'", given) for name, given in site.populated_areas.items()},
        np.reshape([point(f"source '{source.name}'", source) for source in site.sources], (-1, 2)),
        np.reshape(
            [point("detector", place) for place in (site.isolation.detectors if site.isolation else ())], (-1, 2)
        ),
        notes,
    )


def check_on_map(ground: SiteGeometry, release: str, reach: Bounds) -> None:
    """A release nowhere near any map would silently get the background's answer."""
    gaps = [
        (_gap(sheet.extent, reach), sheet.name) for sheet in ground.sheets if sheet.extent and not sheet.is_population
    ]
    if gaps and min(gaps)[0] > _FAR_FROM_MAP_M:
        gap, name = min(gaps)
        raise InputError(f"release '{release}' is far from every map ({gap / 1e3:,.0f} km outside {name}): {_SWAPPED}")


def _sheets(site: Site, plane: Plane, window: Bounds) -> list[Sheet]:
    names = {use.name.casefold() for use in (*site.named_land_uses(), *site.library)} | set(built_in_land_uses())
    by_name = cache(site.land_use)

    def find(given: LandUse | str) -> LandUse:
        return by_name(given) if isinstance(given, str) else given

    sheets = [entry.read(plane, window, find, names, site.limits) for entry in site.maps]
    if site.features:
        given = np.array([shape for shape, _ in site.features], object)
        repaired = (~shapely.is_valid(given)).sum()
        geometry, uses = made_valid(plane.project(given)), [find(use) for _, use in site.features]
        sheet = Sheet("features", notes=[f"{repaired} self-crossing or invalid shapes were repaired"] * bool(repaired))
        sheet.extent = tuple(shapely.total_bounds(geometry))  # type: ignore[assignment]
        sheet.draw(geometry, shapely.area(geometry), uses, [use.name for use in uses], loose=False)
        sheets.append(sheet)
    return sheets


def _gap(a: Any, b: Bounds) -> float:
    if a is None:
        return 0.0
    return float(np.hypot(max(a[0] - b[2], b[0] - a[2], 0), max(a[1] - b[3], b[1] - a[3], 0)))


def _check_near(bounds: Any, window: Bounds) -> None:
    if _gap(bounds, window) > _FAR_FROM_SITE_M:
        raise InputError(f"is {_gap(bounds, window) / 1e3:,.0f} km from the release: {_SWAPPED}")
