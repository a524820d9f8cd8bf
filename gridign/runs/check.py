"""What was understood of a study's files, for a user to read before trusting a number."""

import json
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.base.geometry import LINES, POLYGONS, clipped, edges, parts
from gridign.base.plane import apply, crs_label
from gridign.errors import Caution, listed
from gridign.inputs.maps import Sheet
from gridign.io.placing import extent_text
from gridign.results import kinds
from gridign.results.datasets import dataset, georeferenced
from gridign.results.finish import Draft
from gridign.results.hazard_distances import distance_attributes
from gridign.results.origin import Origin
from gridign.results.provenance import record
from gridign.results.weather_shares import share_attributes
from gridign.runs.backdrop import DECIMALS
from gridign.runs.distances import hazard_distances
from gridign.runs.drawing import drawing
from gridign.runs.gather import gather_cautions
from gridign.runs.mixture import described
from gridign.runs.placed_release import PlacedRelease
from gridign.runs.prepare import Preparation
from gridign.runs.site_relief import SiteRelief

_MOST_HULLS = 3000
"""To be merged one by one."""


def draft_of_check(preparation: Preparation, title: str, origin: Origin | None) -> Draft:
    reach = _reach(preparation)
    data = dataset(
        preparation.land_use_map() | {"background_share": _background_share(preparation, reach)},
        understood=json.dumps(_understood(preparation)),
        drawing=drawing(preparation, reach=shapely.to_wkt(reach, DECIMALS)),
        winds=preparation.winds.account,
        **distance_attributes(hazard_distances(preparation)),
        **share_attributes(preparation.weathers, preparation.winds.weights),
    )
    inputs = {
        "site": preparation.site,
        "releases": preparation.releases,
        "weathers": preparation.weathers,
        **preparation.grid.inputs,
    }
    return Draft(
        kind=kinds.CHECK,
        data=georeferenced(data, preparation.plane),
        provenance=record(title, inputs, preparation.library, origin),
        cautions=[*gather_cautions(preparation), *_on_unused_land_uses(preparation)],
    )


def _understood(preparation: Preparation) -> dict[str, Any]:
    geometry, window = preparation.geometry, preparation.grid.window
    clouds = [
        {
            "release": placed.release.name,
            "weather": preparation.weathers[number].label,
            "cloud": described(placed.mixtures[placed.sweeps[number].cloud_number[0, 0]]),
        }
        for placed in preparation.placed
        for number in placed.weather_numbers
    ]
    return {
        "crs": crs_label(preparation.plane.site_crs),
        "grid": {"nx": window.nx, "ny": window.ny, "cell_m": window.cell_m},
        "boundary_m2": geometry.boundary and geometry.boundary.area,
        "background": geometry.background.name,
        "maps": _maps(preparation),
        "clouds": clouds,
        **({"relief": _relief(preparation, preparation.site_relief)} if preparation.site_relief else {}),
        "surveyed_sources": len(preparation.site.sources),
        "scenarios": preparation.scenario_count,
        "branches": preparation.branch_count,
    }


def _relief(preparation: Preparation, site_relief: SiteRelief) -> dict[str, Any]:
    """The buildings and walls that the grid has, and the ground at the releases."""
    bounds = preparation.grid.window.bounds
    buildings, walls, heights_m = site_relief.barriers.near(bounds)
    understood: dict[str, Any] = {
        "buildings": len(buildings),
        "buildings_m2": float(shapely.area(clipped(buildings, bounds)).sum()),
        "walls_m": float(shapely.length(clipped(walls, bounds)).sum()),
        "wall_heights_m": [float(heights_m.min()), float(heights_m.max())] if len(walls) else None,
        "elevation": None,
    }
    if site_relief.elevation is not None:
        heights = site_relief.elevation.heights
        at_releases_m = {placed.release.name: heights.at(*placed.points[0]) for placed in preparation.placed}
        understood["elevation"] = {
            "file": heights.file.name,
            "crs": crs_label(heights.crs),
            "pixel_m": site_relief.elevation.pixel_m,
            "unit": "metres" if heights.metres_per_unit == 1 else "feet",
            "at_releases_m": {name: None if np.isnan(z) else z for name, z in at_releases_m.items()},
        }
    return understood


def _on_unused_land_uses(preparation: Preparation) -> list[Caution]:
    used = [ancestor for use in preparation.land_uses for ancestor in use.lineage]
    unused = [use.name for use in preparation.site.land_uses if use not in used]
    if not unused:
        return []
    return [Caution("land-use-out-of-reach", f"these land uses are nowhere in reach: {listed(unused)}")]


def _reach(preparation: Preparation) -> BaseGeometry:
    """The union of the clouds' hulls; in a large study, of one hull round all the winds at each point."""
    tolerance_m = preparation.site.cell_m / 10
    shapes = []
    for placed in preparation.placed:
        shapes += _hulls_over_relief(placed)
        rings = _hulls_about_the_release(placed)
        if rings and preparation.scenario_count > _MOST_HULLS:
            rings = [shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(np.concatenate(rings))))]
        for ring in rings:
            if placed.needs.is_spacing_given:
                shapes += [shapely.Polygon(ring + point) for point in placed.points]
            else:
                shapes += _dragged(ring, placed.needs.shape.simplify(tolerance_m))
    return shapely.union_all(shapes).simplify(tolerance_m)


def _hulls_over_relief(placed: PlacedRelease) -> list[BaseGeometry]:
    """On the plane, since each holds only at its own place."""
    clouds = [cloud for cloud in placed.clouds if cloud.ground.follows_relief and len(cloud.hull)]
    return [shapely.Polygon(cloud.hull + cloud.released_at(placed.points[0])) for cloud in clouds]


def _hulls_about_the_release(placed: PlacedRelease) -> list[Floats]:
    """Of the other clouds."""
    at = placed.points[0]
    # North turns along a route, so a long one has hulls for both extremes.
    norths_deg = np.unique(np.round([placed.north_deg.min(), placed.north_deg.max()], 1))
    rings = []
    for sweeps in placed.sweeps.values():
        cloud_number = sweeps.cloud_number if placed.needs.by_place else sweeps.cloud_number[:1]
        for from_deg, numbers in zip(sweeps.from_deg, cloud_number.T, strict=True):
            clouds = [cloud for number in np.unique(numbers) for cloud in placed.mixtures[number].clouds]
            clouds = [cloud for cloud in clouds if not cloud.ground.follows_relief]
            for on_plane_deg in from_deg + norths_deg:
                rings += [apply(each.placement(at, on_plane_deg), each.hull) - at for each in clouds if len(each.hull)]
    return rings


def _dragged(ring: Floats, shape: BaseGeometry) -> list[BaseGeometry]:
    """Shapes that between them cover what a convex ring does, from anywhere on a route or in an area."""
    areas, _ = parts(shape, POLYGONS)
    lines = np.concatenate([parts(shape, LINES).shapes, shapely.get_rings(areas)])
    ends = edges(lines).segments.reshape(-1, 2, 1, 2)
    along_edges = shapely.convex_hull(shapely.linestrings((ends + ring).reshape(len(ends), -1, 2)))
    return [*along_edges, *shapely.transform(areas, lambda xy: xy + ring[0])]


def _background_share(preparation: Preparation, reach: BaseGeometry) -> float:
    if not reach.area:
        return np.nan
    areas = preparation.geometry.areas
    mapped_m2 = shapely.area(shapely.intersection(areas[shapely.intersects(reach, areas)], reach)).sum()
    return float(max(1 - mapped_m2 / reach.area, 0))


def _maps(preparation: Preparation) -> list[dict[str, Any]]:
    geometry = preparation.geometry
    grid_box = shapely.box(*preparation.grid.window.bounds)
    shown_m2 = shapely.area(shapely.intersection(geometry.areas, grid_box))
    sheet_ends = np.cumsum([len(sheet.areas) for sheet in geometry.sheets], dtype=int)
    maps: list[dict[str, Any]] = [
        {
            "file": sheet.name,
            "layer": sheet.layer,
            "crs": sheet.crs,
            "extent_m": extent_text(sheet.extent and tuple(np.round(sheet.extent) + 0)),  # + 0 turns -0 into 0
            "classes": _classes(sheet, shown_m2[end - len(sheet.areas) : end], grid_box),
        }
        for sheet, end in zip(geometry.sheets, sheet_ends, strict=True)
    ]
    of_people = [entry for entry, sheet in zip(maps, geometry.sheets, strict=True) if sheet.is_population]
    for entry, population in zip(of_people, geometry.people, strict=True):
        entry["people"] = population.people_within(preparation.grid.window.bounds)
    return maps


def _classes(sheet: Sheet, shown_m2: Floats, grid_box: BaseGeometry) -> dict[str, dict[str, Any]]:
    """For each class of a map: its land use, and how many features, how much area and what length the grid has."""
    classes: dict[str, dict[str, Any]] = {}

    def count(class_name: str, land_use: str, size_key: str, size: float) -> None:
        totals = classes.setdefault(class_name, {"land_use": land_use, "features": 0, "area_m2": 0.0, "length_m": 0.0})
        totals["features"] += 1
        totals[size_key] += size

    for (_, use, class_name), area_m2 in zip(sheet.areas, shown_m2, strict=True):
        count(class_name, use.name, "area_m2", area_m2)
    for line, use, class_name in sheet.lines:
        count(class_name, use.name, "length_m", line.intersection(grid_box).length)
    for class_name, features in sorted(sheet.skipped.items()):
        classes[class_name] = {"land_use": "skip", "features": features}
    return classes
