"""The figures at some points, from as few clouds and as few sweeps as will give them truly."""

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gridign.analysis.varying.changes import Point, changed_grid, changed_setup, changed_site, in_words
from gridign.analysis.varying.figures import Figures, figures_at
from gridign.analysis.varying.inputs import Input, Listed, Setup
from gridign.base.arrays import Bools, Floats, Ints
from gridign.clouds.interface import Track
from gridign.errors import Caution, located
from gridign.grid.cells import Grid
from gridign.ignition.resolution import Resolution
from gridign.inputs.source_map import SOURCE_MAPS
from gridign.inputs.sources import Surveyed
from gridign.runs.branches import Branch
from gridign.runs.gather import gather_cautions
from gridign.runs.prepare import Preparation
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.release_placer import Reuse
from gridign.runs.scenario import Scenario, evaluate_branches, laid_on_grid
from gridign.runs.single import Run, on_wind_direction, prepare_one
from gridign.runs.weighted_sum import IgnitionSum

_MODEST_HAZARD = 30.0
"""Up to this total hazard of a source, one sweep serves all its densities."""
_BAND = 30.0
"""Above that, a sweep serves densities down to this many times less than its own."""
_MOST_TRACKS_KEPT = 256


class Task(NamedTuple):
    """Points that differ only in their densities."""

    on_grid: Point
    """The inputs that need a new grid."""
    of_sources: Point
    """Those that need only a new sweep."""
    densities: Floats
    """As [point, density]."""


class Done(NamedTuple):
    figures: Floats
    """As [point, figure]."""
    is_met: Bools
    """For each density, whether the cloud meets its sources."""
    cautions: list[tuple[str, list[Caution]]]
    """For each sweep, with its point in words."""


class _Laid(NamedTuple):
    """A cloud on a grid, before any source is looked at."""

    point: Point
    preparation: Preparation
    scenario: Scenario
    branches: list[Branch]


class Sweeper:
    """Does tasks, and keeps what the next may need: the last grid with its cloud, and the tracks. One to a process."""

    def __init__(self, setup: Setup, densities: list[Input]) -> None:
        self._setup = setup
        self._densities = densities
        self._tracks: dict[Hashable, Track] = {}
        self._last: _Laid | None = None

    def __reduce__(self) -> tuple:
        """A worker starts with nothing kept."""
        return Sweeper, (self._setup, self._densities)

    def __call__(self, task: Task) -> Done:
        """A sweep puts its sample points and its steps where the cloud lights, which among dense sources is early.

        So each band of densities gets a sweep at its own greatest, which is then scaled down to the others.
        """
        greatest = task.densities.max(axis=0)
        first_run, first_rows = self._swept(task, greatest)
        hazard_by_density = first_rows @ _hazard_by_group(first_run)
        bands = _bands(_share_of(task.densities, greatest) * hazard_by_density)

        figures = np.empty((len(task.densities), len(Figures._fields)))
        cautions = []
        for band in np.unique(bands):
            densities = task.densities[bands == band]
            swept_at = densities.max(axis=0)
            run, rows = (first_run, first_rows) if (swept_at == greatest).all() else self._swept(task, swept_at)
            scales = np.where(rows.any(axis=0), _share_of(densities, swept_at) @ rows, 1.0)
            figures[bands == band] = figures_at(run, scales)
            cautions.append((in_words(self._point(task, swept_at)), cautions_of_sweep(run)))
        return Done(figures, hazard_by_density > 0, cautions)

    def _point(self, task: Task, densities: Floats) -> Point:
        return {**dict(zip(self._densities, densities.tolist(), strict=True)), **task.of_sources, **task.on_grid}

    def _swept(self, task: Task, densities: Floats) -> tuple[Run, Bools]:
        """With the source groups that each density is of, as [density, group]."""
        point = self._point(task, densities)
        with located(in_words(point)):
            _, as_laid, scenario, branches = self._laid(task.on_grid)
            site = changed_site(as_laid.site, point)
            grid = changed_grid(as_laid.grid, point)
            prepared_site = PreparedSite(site, as_laid.geometry, grid, [(scenario.period, scenario.fuel)])
            sources = prepared_site.sources(scenario.period, scenario.fuel)
            outcome = evaluate_branches(prepared_site, scenario, Resolution(), sources, branches)

        as_given = _as_given(as_laid, grid_now=grid)
        listed = [as_given.get((group.land_use, id(group.source))) for group in sources.groups]
        rows = np.array([[each is not None and density.is_of(each) for each in listed] for density in self._densities])
        run = Run(replace(as_laid, site=site, prepared_site=prepared_site), outcome)
        return run, rows.reshape(len(self._densities), len(listed)).astype(bool)

    def _laid(self, point: Point) -> _Laid:
        if self._last is not None and self._last.point == point:
            return self._last
        if len(self._tracks) > _MOST_TRACKS_KEPT:
            self._tracks.clear()
        of_cells = [each for each in point if each.owner == "source" and each.kind is not Surveyed]
        heights_m = [float(point[each]) for each in of_cells if each.key == "height_m" and point[each]]
        preparation, scenario = prepare_one(*changed_setup(self._setup, point), reuse=Reuse(self._tracks, heights_m))
        branches = laid_on_grid(preparation.prepared_site, scenario, Resolution())
        self._last = _Laid(point, preparation, scenario, branches)
        return self._last


def _as_given(as_laid: Preparation, grid_now: Grid) -> dict[tuple[str, int], Listed]:
    """Each source on the grid as the user gave it, by its land use and the identity of what it has been changed to."""
    as_given = {}
    for name, use in as_laid.grid.land_uses.items():
        for source, changed in zip(use.sources, grid_now.land_uses[name].sources, strict=True):
            as_given[name, id(changed)] = Listed.in_land_use(use, source)
    for cells, changed_cells in zip(as_laid.grid.source_maps, grid_now.source_maps, strict=True):
        as_given[SOURCE_MAPS, id(changed_cells.source)] = Listed(cells.source, SOURCE_MAPS, SOURCE_MAPS)
    return as_given


def _share_of(densities: Floats, greatest: Floats) -> Floats:
    return np.divide(densities, greatest, out=np.zeros(densities.shape), where=greatest > 0)


def _hazard_by_group(run: Run) -> Floats:
    """Each source group's finite H, in the branch in which that is greatest."""
    hazard = np.zeros(len(run.outcome.sources.groups))
    for branch in run.outcome.branches:
        table = branch.table
        np.maximum.at(hazard, table.rows, np.where(np.isinf(table.dH), 0, table.dH).sum(axis=1))
    return hazard


def _bands(hazard: Floats) -> Ints:
    """From H as [point, density], a number for each point. Points that have the same number can share a sweep."""
    times_modest = np.maximum(hazard / _MODEST_HAZARD, 1)
    band_by_density = np.ceil(np.log(times_modest) / np.log(_BAND))
    if not band_by_density.size:
        return np.zeros(len(hazard), int)
    _, band = np.unique(band_by_density, axis=0, return_inverse=True)
    return band.ravel()


def cautions_of_sweep(run: Run) -> list[Caution]:
    site = run.preparation.prepared_site
    ignitions = IgnitionSum.empty(site)
    ignitions.add(site, run.outcome, weight=1.0)
    return [*on_wind_direction(run), *gather_cautions(run.preparation, [ignitions], name_releases=False)]
