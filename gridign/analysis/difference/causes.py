"""How much of a variant's effect comes from its people, and how much from its sources.

The variant is built up from the base case in three steps, and each is screened: first its people, then its sources,
and then all else. So the parts add up to the whole. What its sources do to its new people counts under the sources.
"""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from gridign.analysis.difference.case import Case
from gridign.analysis.difference.land_changes import unmapped
from gridign.base.arrays import Floats
from gridign.base.checked import PERIODS
from gridign.grid.rasterise import grid_of
from gridign.grid.site_geometry import SiteGeometry, read_site_geometry
from gridign.inputs.maps import Sheet
from gridign.inputs.population import PlacedPopulation
from gridign.results.differences import CAUSES, COMPARED, PEOPLE, SOURCES
from gridign.runs.prepare import Preparation, prepare
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.screening.api import Options, draft_of_screening
from gridign.runs.solving import Solvers


def change_by_cause(base: Case, variant: Case, causes: Collection[str], options: Options) -> Floats:
    """As [cause, measure]. `causes` are those that the variant has any of: only a mix of them needs more screening."""
    mixes: dict[str, Callable[[Preparation, Preparation], Preparation]] = {
        PEOPLE: _with_people_of,
        SOURCES: partial(_with_site_of, solvers=options.solvers),
    }
    last_cause = max(causes, key=CAUSES.index, default=CAUSES[-1])
    steps = [_totals(base.data)]
    for cause in CAUSES[: CAUSES.index(last_cause)]:
        if cause not in causes:
            steps.append(steps[-1])
            continue
        mixed = mixes[cause](base.preparation, variant.preparation)
        own_options = options.in_subfolder(cause)._replace(keep_hazard=False)
        steps.append(_totals(draft_of_screening(mixed, base.screening, own_options).data))
    while len(steps) <= len(CAUSES):
        steps.append(_totals(variant.data))
    is_unknown = np.isnan(steps[-1] - steps[0])
    return np.where(is_unknown, np.nan, np.diff(steps, axis=0))


def _totals(screening: xr.Dataset) -> Floats:
    return np.array([float(screening[name]) for name in COMPARED])


def _with_people_of(base: Preparation, variant: Preparation) -> Preparation:
    """The base case with the variant's people and boundary.

    Its land uses keep their own people as sources, where they are any, but a fire kills none of those.
    """
    window = base.grid.window
    theirs = read_site_geometry(variant.site, variant.plane, window.bounds)
    geometry = replace(base.geometry, people=[*theirs.people, _people_of_land_uses(theirs)], boundary=theirs.boundary)
    grid = grid_of(base.site, geometry, window)
    unharmed = {name: replace(use, indoor_share=1.0, indoor_lethality=0.0) for name, use in grid.land_uses.items()}
    needed = [
        (base.weathers[number].period, placed.release.gas)
        for placed in base.placed
        for number in placed.weather_numbers
    ]
    prepared_site = PreparedSite(base.site, geometry, replace(grid, land_uses=unharmed), needed)
    return replace(base, geometry=geometry, prepared_site=prepared_site)


def _people_of_land_uses(geometry: SiteGeometry) -> PlacedPopulation:
    """Those whom a fire would kill, as a map of their own."""
    peopled = [(area, use) for area, use in zip(geometry.areas, geometry.uses, strict=True) if use.people_per_ha]
    if geometry.background.people_per_ha:
        peopled.append((unmapped(geometry), geometry.background))
    return PlacedPopulation(
        sheet=Sheet("land uses", is_population=True),
        polygons=np.array([area for area, _ in peopled], object),
        people_per_m2={period: np.array([use.deaths_per_m2(period) for _, use in peopled]) for period in PERIODS},
        lethality=1.0,
    )


def _with_site_of(base: Preparation, variant: Preparation, solvers: Solvers) -> Preparation:
    """The base case's releases, weathers, relief and cells, on the variant's site."""
    site = replace(variant.site, cell_m=base.site.cell_m)
    return prepare(
        site,
        base.releases,
        base.weathers,
        base.winds,
        variant.plane,
        like=base.placed,
        plane_of_releases=base.plane,
        solvers=solvers,
        relief_of=base,
    )
