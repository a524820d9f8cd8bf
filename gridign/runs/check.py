"""What was understood of a study's files, for a user to read before trusting a number."""

import json
from typing import Any

import numpy as np
import shapely
import xarray as xr

from gridign.base.plane import apply, crs_label
from gridign.errors import listed
from gridign.io.layers import extent_text
from gridign.results import cautions
from gridign.results.provenance import attributes, library_entries
from gridign.results.variables import dataset, georeferenced, map_axes
from gridign.runs.screening.plan import Plan
from gridign.runs.single import drawing

_MOST_SHAPES = 3000


def inspected(plan: Plan, title: str, inputs: dict[str, Any]) -> xr.Dataset:
    ground, grid, reach = plan.ground, plan.grid, _reach(plan)
    mapped = shapely.area(shapely.intersection(ground.areas[shapely.intersects(reach, ground.areas)], reach)).sum()
    clouds = [
        {
            "release": entry.release.name,
            "weather": plan.weathers[w].label,
            "cloud": cloud.ground.description or cautions.NO_CLOUD,
        }
        for entry in plan.releases
        for w, cloud in entry.clouds.items()
    ]
    understood = {
        "crs": crs_label(plan.plane.site_crs),
        "grid": {"nx": plan.window.nx, "ny": plan.window.ny, "cell_m": plan.window.cell_m},
        "boundary_m2": ground.boundary and ground.boundary.area,
        "background": ground.background.name,
        "maps": _maps(plan),
        "clouds": clouds,
        "surveyed_sources": len(plan.site.sources),
        "scenarios": sum(task.sweeps for _, task in plan.tasks()),
    }
    names = list(grid.land_uses)
    entries = map_axes(plan.window) | {
        "land_use": ("land_use", names),
        "land_use_map": (("y", "x"), grid.main_land_use(names)),
        "background_share": max(1 - mapped / reach.area, 0) if reach.area else np.nan,
    }
    releases = [entry.release for entry in plan.releases]
    library = library_entries(grid.land_uses.values(), plan.site.sources, releases)
    notes = plan.notes() + [
        note for period in plan.shared.stakes for note in cautions.of_ground(grid, plan.terms, period, library)
    ]
    unused = [use.name for use in plan.site.land_uses if not any(use in met.lineage for met in grid.land_uses.values())]
    notes += [f"these land uses are nowhere in reach: {listed(unused)}"] * bool(unused)
    drawn = drawing(ground, plan.terms, {entry.release.name: entry.points for entry in plan.releases}) | {
        "reach": shapely.to_wkt(reach, 2)
    }
    attrs = attributes("check", title, {"site": plan.site, "releases": releases, **inputs}, library, notes)
    attrs |= {"understood": json.dumps(understood), "drawing": json.dumps(drawn), "winds": plan.winds.account}
    return georeferenced(dataset(entries, attrs), plan.plane)


def _reach(plan: Plan) -> Any:
    """The union of the clouds' hulls; in a large study, of one hull round all the directions at each point."""
    shapes, is_large = [], sum(task.sweeps for _, task in plan.tasks()) > _MOST_SHAPES
    for entry in plan.releases:
        rings = [
            apply(cloud.placement(entry.points[0], from_deg), cloud.hull) - entry.points[0]
            for w, cloud in entry.clouds.items()
            for from_deg in plan.winds.directions[entry.weights[w] > 0]
            if len(cloud.hull)
        ]
        if is_large and rings:
            rings = [shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(np.concatenate(rings))))]
        shapes += [shapely.Polygon(ring + point) for ring in rings for point in entry.points]
    return shapely.union_all(shapes).simplify(plan.site.cell_m / 10)


def _maps(plan: Plan) -> list[dict[str, Any]]:
    """For each map, its classes in the grid, with the area that shows of each and its length."""
    box, found = shapely.box(*plan.window.bounds), []
    shown = iter(shapely.area(shapely.intersection(plan.ground.areas, box)))
    for sheet in plan.ground.sheets:
        sizes = [(name, use.name, next(shown), 0.0) for _, use, name in sheet.areas]
        sizes += [(name, use.name, 0.0, line.intersection(box).length) for line, use, name in sheet.lines]
        classes: dict[str, dict[str, Any]] = {}
        for name, use, area, length in sizes:
            entry = classes.setdefault(name, {"land_use": use, "features": 0, "area_m2": 0.0, "length_m": 0.0})
            entry.update(
                features=entry["features"] + 1, area_m2=entry["area_m2"] + area, length_m=entry["length_m"] + length
            )
        classes |= {name: {"land_use": "skip", "features": count} for name, count in sorted(sheet.skipped.items())}
        found.append(
            {
                "file": sheet.name,
                "layer": sheet.layer,
                "crs": sheet.crs,
                "extent_m": extent_text(sheet.extent and tuple(np.round(sheet.extent) + 0)),
                "classes": classes,
            }
        )
    return found
