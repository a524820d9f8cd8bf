"""A site's relief, read onto the plane for the clouds of its releases."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bounds, Geometries
from gridign.base.plane import Plane, bounds_of
from gridign.clouds.relief import Barriers, Relief
from gridign.errors import Caution, located
from gridign.inputs.barriers import read_buildings
from gridign.inputs.elevation import PlacedElevation
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.results.plain import by_content, digest

_REACH_M = 5_000
"""Buildings are read this far round the releases."""


@dataclass(frozen=True, kw_only=True)
class SiteRelief:
    relief: Relief
    """As the clouds take it."""
    elevation: PlacedElevation | None
    barriers: Barriers
    wall_lines: dict[str, BaseGeometry]
    """By the name of the site's wall."""
    cautions: list[Caution]
    """From the reading of its files."""


def read_relief(
    site: Site, plane: Plane, releases: Sequence[Release], plane_of_releases: Plane | None = None
) -> SiteRelief | None:
    """None for flat, open ground. `plane_of_releases` is for releases whose x and y are not in the site's CRS."""
    if not site.has_relief:
        return None
    shapes = []
    for release in releases:
        with located(f"release '{release.name}'"):
            shapes.append(release.shape_on(plane_of_releases or plane, site.limits))
    where = shapely.GeometryCollection(shapes)

    elevation = site.elevation.placed(plane, where, site.limits) if site.elevation else None
    cautions = list(elevation.cautions) if elevation else []
    bounds = bounds_of(shapely.get_coordinates(where), _REACH_M)
    buildings = _buildings(site, plane, bounds, cautions)
    walls = {wall.name: wall.read(plane, site.limits, cautions) for wall in site.walls}
    wall_lines = {name: shapely.geometrycollections(lines) for name, (lines, _) in walls.items()}
    for name, lines in wall_lines.items():
        cautions += _on_none_near(lines, bounds, f"wall '{name}'", "wall")
    barriers = Barriers(
        buildings=buildings,
        walls=np.array([line for lines, _ in walls.values() for line in lines], object),
        wall_heights_m=np.array([height_m for _, heights_m in walls.values() for height_m in heights_m], float),
    )
    outlines = shapely.to_wkb(np.concatenate([barriers.buildings, barriers.walls]), hex=True).tolist()
    relief = Relief(
        identity=digest([plane.crs, plane.site_crs], by_content(site.elevation), outlines, barriers.wall_heights_m),
        ground=elevation.heights if elevation else None,
        barriers=barriers.near,
    )
    return SiteRelief(relief=relief, elevation=elevation, barriers=barriers, wall_lines=wall_lines, cautions=cautions)


def relief_for(site: Site, plane: Plane, release: Release) -> Relief | None:
    """For one cloud that is worked out alone."""
    found = read_relief(site, plane, [release])
    return found.relief if found else None


def _buildings(site: Site, plane: Plane, bounds: Bounds, cautions: list[Caution]) -> Geometries:
    buildings = [np.empty(0, object)]
    for entry in site.maps:
        if entry.buildings:
            buildings.append(entry.read_buildings(plane, bounds, site.limits))
            cautions += _on_none_near(buildings[-1], bounds, entry.file.name, "building")
    if site.buildings is not None:
        buildings.append(read_buildings(site.buildings, plane, bounds, site.limits, cautions))
        cautions += _on_none_near(buildings[-1], bounds, "buildings", "building")
    return np.concatenate(buildings)


def _on_none_near(shapes: BaseGeometry | Geometries, bounds: Bounds, subject: str, noun: str) -> list[Caution]:
    if np.any(shapely.intersects(shapely.box(*bounds), shapes)):
        return []
    text = f"it gives no {noun} within {_REACH_M / 1e3:g} km of a release: check its crs, and what is picked from it"
    return [Caution("barriers-out-of-reach", text).about(subject)]
