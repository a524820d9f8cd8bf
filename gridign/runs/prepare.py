"""The one preparation: compute each cloud once, and put the site on a grid that holds them all."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from gridign.base.arrays import Bounds, Floats
from gridign.base.plane import Plane, bounds_of
from gridign.errors import located
from gridign.grid.cells import Grid, Window
from gridign.grid.rasterise import grid_of
from gridign.grid.site_geometry import SiteGeometry, check_on_map, read_site_geometry
from gridign.inputs.land_use import LandUse
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.inputs.winds import Winds
from gridign.physics.weather import Weather
from gridign.results.provenance import LibraryEntry, library_entries
from gridign.runs.placed_release import PlacedRelease, ReleasePlacer, Reuse
from gridign.runs.prepared_site import PreparedSite

_MARGIN_SHARE = 0.06
_LEAST_MARGIN_CELLS = 2
_SUSPICIOUSLY_WIDE_M = 100_000


@dataclass(frozen=True, kw_only=True)
class Preparation:
    site: Site
    plane: Plane
    geometry: SiteGeometry
    prepared_site: PreparedSite
    grid_heights_m: set[float]
    placed: list[PlacedRelease]
    weathers: Sequence[Weather]
    winds: Winds

    @property
    def grid(self) -> Grid:
        return self.prepared_site.grid

    @property
    def releases(self) -> list[Release]:
        return [placed.release for placed in self.placed]

    @property
    def scenario_count(self) -> int:
        return sum(placed.scenario_count for placed in self.placed)

    @property
    def branch_count(self) -> int:
        """The most that those scenarios can have in all."""
        return sum(placed.branch_count for placed in self.placed)

    @property
    def land_uses(self) -> list[LandUse]:
        """Those that the grid holds."""
        return list(self.grid.land_uses.values())

    @cached_property
    def library(self) -> list[LibraryEntry]:
        return library_entries(self.land_uses, self.site.sources, self.releases)

    @cached_property
    def has_people(self) -> bool:
        return self.site.has_people(self.land_uses)

    def deaths_if_known(self, deaths: Any) -> Any:
        """With no population given, deaths are unknown, which is not the same as none."""
        return deaths if self.has_people else np.full(np.shape(deaths), np.nan)


def prepare(
    site: Site,
    releases: Sequence[Release],
    weathers: Sequence[Weather],
    winds: Winds,
    plane: Plane,
    *,
    with_margin: bool = False,
    like: Sequence[PlacedRelease] = (),
    reuse: Reuse | None = None,
    plane_of_releases: Plane | None = None,
) -> Preparation:
    """`with_margin` leaves room round the clouds, for maps that show the whole grid.

    `like` has the releases of a base case, whose spacings a variant keeps so that the two can be compared.
    `plane_of_releases` is the same plane, for releases whose x and y are in another CRS than the site's.
    """
    placer = ReleasePlacer(site, plane_of_releases or plane, weathers, winds, reuse)
    placed = placer.place_all(releases, like)
    each_bounds = [entry.bounds(entry.points) for entry in placed]
    aloft = _raised_sources_in_reach(site, plane, placed, winds) if with_margin else np.empty((0, 2))
    window = _window(site, each_bounds, aloft, with_margin)

    geometry = read_site_geometry(site, plane, window.bounds)
    for release, bounds in zip(releases, each_bounds, strict=True):
        check_on_map(geometry, release.name, bounds)
    grid = grid_of(site, geometry, window)
    needed = [(weathers[number].period, entry.release.gas) for entry in placed for number in entry.weather_numbers]
    return Preparation(
        site=site,
        plane=plane,
        geometry=geometry,
        prepared_site=PreparedSite(site, geometry, grid, needed),
        grid_heights_m=placer.grid_heights_m,
        placed=placed,
        weathers=weathers,
        winds=winds,
    )


def _raised_sources_in_reach(site: Site, plane: Plane, placed: list[PlacedRelease], winds: Winds) -> Floats:
    """Their x and y. A cloud may meet one far from any ground that it covers, and the ignition map must show it."""
    raised = [source for source in site.sources if source.height_m]
    in_reach = []
    for source, entry in product(raised, placed):
        with located(f"source '{source.name}'"):
            xy = plane.locate(source)
        places = zip(entry.points, entry.north_deg, strict=True)
        for cloud, (at, north_deg), from_deg in product(entry.clouds, places, winds.directions):
            if cloud.may_reach(xy, source.height_m or 0.0, cloud.placement(at, from_deg + north_deg)):
                in_reach.append(xy)
    return np.reshape(in_reach, (-1, 2))


def _window(site: Site, each_bounds: list[Bounds], other_points: Floats, with_margin: bool) -> Window:
    corners = np.vstack([np.reshape(each_bounds, (-1, 2)), other_points])
    size_m = np.ptp(corners, axis=0).max()
    margin_m = max(_MARGIN_SHARE * size_m, _LEAST_MARGIN_CELLS * site.cell_m) if with_margin else 0.0
    are_several = len(each_bounds) > 1
    hint = ""
    if are_several and size_m > _SUSPICIOUSLY_WIDE_M:
        hint = "see whether a release has its coordinates swapped, or "
    with located("the releases together") if are_several else nullcontext():
        return Window.around(bounds_of(corners, margin_m), site.cell_m, site.limits, hint)
