"""The engine: one release point, weather and wind direction in; its hazard table and its harm out.

A run, a comparison and every curve all come through `evaluate`. So does a screening, for each sweep that `runs.tabled`
cannot serve. Each branch of the scenario is swept by itself, and their figures are added up.
"""

from dataclasses import dataclass
from typing import Generic, NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.base.checked import Period
from gridign.grid.cells import Window
from gridign.harm.canvey import canvey_events_s
from gridign.harm.delayed import Slices, doubtful_steps, slice_up, step_ends
from gridign.harm.fire_edge import cuts_at_the_fire_s_edge
from gridign.harm.flash_fire import Amount, Fires, Harm
from gridign.harm.immediate import ImmediateFire
from gridign.ignition.accumulate import Sweep, accumulate_hazard, sweep_on
from gridign.ignition.early_ignition import cuts_where_it_lights
from gridign.ignition.equations import Chance, after_immediate
from gridign.ignition.hazard_table import HazardTable
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.resolution import Resolution
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.source_table import SourceTable
from gridign.physics.fuels import Fuel
from gridign.results.headlines import values_if_lit
from gridign.runs.branches import Branch, branches_of
from gridign.runs.mixture import Mixture
from gridign.runs.prepared_site import PreparedSite

_MOST_ROUNDS = 3
_FEWER_POINTS_IN_A_FAN = 8
"""Sampling errors average out over its many clouds, so each can have so many times fewer points."""
_PIECES = 8
"""Into which a doubtful step is cut."""


class Scenario(NamedTuple):
    at: Floats
    """The release point, on the plane."""
    from_deg: float
    period: Period
    fuel: Fuel | None
    mixture: Mixture[CloudByHeight]
    immediate: ImmediateFire
    window: Window
    """The extent of its maps."""
    north_deg: float = 0.0
    """How far true north lies clockwise of the plane's y, at the release point."""

    @property
    def from_deg_on_plane(self) -> float:
        """Where the wind comes from, clockwise from the plane's y."""
        return self.from_deg + self.north_deg


class Expected(NamedTuple, Generic[Amount]):
    """The figures of a scenario, given that the release happens: numbers for one, or arrays for many."""

    p_delayed: Amount
    p_explosion: Amount
    risk_m2: Amount
    risk_offsite_m2: Amount
    fatalities_onsite: Amount
    """In a delayed or an immediate fire."""
    fatalities_offsite: Amount
    fatalities_immediate: Amount
    fatalities_immediate_offsite: Amount
    p_detected: Amount
    """That the cloud touches a detector, if nothing lights it first."""

    @property
    def fatalities(self) -> Amount:
        return self.fatalities_onsite + self.fatalities_offsite


class HighSources(NamedTuple):
    """The sources that were left out because the cloud says nothing of their height."""

    rows: Ints
    """In the source table, of those that the cloud passes under."""
    p_delayed: float
    """If they were at ground level."""


@dataclass(frozen=True, kw_only=True)
class BranchOutcome:
    """Its chances and its figures are given that the release happens, so they include the chance of the branch."""

    branch: Branch
    immediate: ImmediateFire
    resolution: Resolution
    sweep: Sweep
    delayed: Fires
    """One for each slice of each step."""
    p_explosion_if_lit: Floats
    """For each of those fires."""
    expected: Expected[float]

    @property
    def table(self) -> HazardTable:
        return self.sweep.table

    @property
    def sampling(self) -> CloudSampling:
        return self.sweep.exposed.sampling

    @property
    def sources(self) -> SourceTable:
        return self.sweep.exposed.sources

    def given_release(self, chance_given_cloud: Chance) -> Chance:
        """A chance from the hazard table, which takes it that there is this cloud, as a chance given the release."""
        return self.branch.probability * after_immediate(self.immediate.probability, chance_given_cloud)

    def values_by_step(self, *, deaths_apart: bool = False) -> tuple[Floats, Floats]:
        """What an ignition adds to each headline figure at the start and the end of each step, as [step, measure].

        With `deaths_apart`, the deaths on site and those off site follow as two more measures.
        """
        return values_by_step(self.delayed.harm, len(self.table.times), deaths_apart)

    def high_sources(self) -> HighSources | None:
        """Where there are any, this sweeps again."""
        known_to_m = self.sampling.cloud.known_to_m
        is_high = self.sources.height_m > known_to_m
        if not is_high.any():
            return None
        at_ground = self.sources.brought_to_ground(known_to_m)
        table = accumulate_hazard(self.sampling, at_ground, self.resolution, shutdown=self.branch.shutdown).table
        met = table.rows[table.dH.any(axis=1)]
        return HighSources(met[is_high[met]], self.given_release(float(table.p_so_far[-1])))


@dataclass(frozen=True, kw_only=True)
class ScenarioOutcome:
    scenario: Scenario
    resolution: Resolution
    sources: SourceTable
    branches: list[BranchOutcome]

    @property
    def expected(self) -> Expected[float]:
        by_figure = zip(*(branch.expected for branch in self.branches), strict=True)
        return Expected(*map(sum, by_figure))


def values_by_step(harm: Harm[Floats], step_count: int, deaths_apart: bool) -> tuple[Floats, Floats]:
    """`BranchOutcome.values_by_step`, from the harm of each slice of each step."""
    by_slice = values_if_lit(harm.area_m2, harm.offsite_area_m2, harm.deaths).T
    if deaths_apart:
        by_slice = np.vstack([by_slice, harm.deaths_onsite, harm.deaths_offsite])
    at_start, at_end = step_ends(by_slice.reshape(len(by_slice), step_count, -1))
    return at_start.T, at_end.T


def evaluate(site: PreparedSite, scenario: Scenario, resolution: Resolution) -> ScenarioOutcome:
    """Lay each cloud on the grid, add up the hazard, and weigh the harm at each time by the chance of ignition then."""
    sources = site.sources(scenario.period, scenario.fuel)
    return evaluate_branches(site, scenario, resolution, sources, laid_on_grid(site, scenario, resolution))


def laid_on_grid(site: PreparedSite, scenario: Scenario, resolution: Resolution) -> list[Branch]:
    """The branches, each with its cloud on the grid. They are the same whatever the sources are."""
    least_points = resolution.least_points
    if scenario.mixture.is_fan:
        least_points = max(least_points // _FEWER_POINTS_IN_A_FAN, 1)

    def lay_on_grid(cloud: CloudByHeight) -> CloudSampling:
        placement = cloud.placement(scenario.at, scenario.from_deg_on_plane)
        if cloud not in scenario.mixture.clouds:  # a stopped cloud, which the window may not have foreseen
            cloud = cloud.cropped_to(scenario.window.inner_bounds, placement)
        return CloudSampling(site.grid, cloud, placement, scenario.window, least_points)

    return branches_of(scenario.mixture, site.sources(scenario.period, scenario.fuel).detection, lay_on_grid)


def evaluate_again(
    site: PreparedSite, outcome: ScenarioOutcome, resolution: Resolution, sources: SourceTable
) -> ScenarioOutcome:
    """With other steps or other sources, under the clouds that are already laid on the grid."""
    branches = [each.branch._replace(sampling=each.sampling) for each in outcome.branches]
    return evaluate_branches(site, outcome.scenario, resolution, sources, branches)


def evaluate_branches(
    site: PreparedSite, scenario: Scenario, resolution: Resolution, sources: SourceTable, branches: list[Branch]
) -> ScenarioOutcome:
    outcomes = [_evaluate_branch(site, scenario, resolution, sources, branch) for branch in branches]
    return ScenarioOutcome(scenario=scenario, resolution=resolution, sources=sources, branches=outcomes)


def _evaluate_branch(
    site: PreparedSite, scenario: Scenario, resolution: Resolution, sources: SourceTable, branch: Branch
) -> BranchOutcome:
    sweep, slices = _sweep_with_enough_points(site, branch, sources, resolution, scenario.period)

    p_cloud = after_immediate(scenario.immediate.probability, branch.probability)
    by_fire = slices.means.reshape(len(slices.means), -1)
    harm_measures, obstructed_m2 = by_fire[: len(Harm._fields)], by_fire[len(Harm._fields) :]
    delayed = Fires(p_cloud * slices.p.ravel(), Harm(*harm_measures))
    p_explosion_if_lit = site.obstruction.p_explosion(obstructed_m2, delayed.harm.area_m2)
    expected = figures_of_branch(
        p_delayed=p_cloud * float(sweep.table.p_so_far[-1]),
        p_explosion=float(delayed.probability @ p_explosion_if_lit),
        later=delayed.expected(),
        at_once=Harm(*(branch.probability * measure for measure in scenario.immediate.expected)),
        p_detected=branch.probability if branch.shutdown.is_demanded else 0.0,
    )
    return BranchOutcome(
        branch=branch,
        immediate=scenario.immediate,
        resolution=resolution,
        sweep=sweep,
        delayed=delayed,
        p_explosion_if_lit=p_explosion_if_lit,
        expected=expected,
    )


def figures_of_branch(
    *, p_delayed: Amount, p_explosion: Amount, later: Harm[Amount], at_once: Harm[Amount], p_detected: Amount
) -> Expected[Amount]:
    """`later` and `at_once` are the harm expected of its delayed and its immediate fires. All include its chance."""
    return Expected(
        p_delayed=p_delayed,
        p_explosion=p_explosion,
        risk_m2=later.area_m2,
        risk_offsite_m2=later.offsite_area_m2,
        fatalities_onsite=later.deaths_onsite + at_once.deaths_onsite,
        fatalities_offsite=later.deaths_offsite + at_once.deaths_offsite,
        fatalities_immediate=at_once.deaths,
        fatalities_immediate_offsite=at_once.deaths_offsite,
        p_detected=p_detected,
    )


def _sweep_with_enough_points(
    site: PreparedSite, branch: Branch, sources: SourceTable, resolution: Resolution, period: Period
) -> tuple[Sweep, Slices]:
    """First enough where the cloud lights, and then along the edge of the fire."""
    harm_per_unit = site.harm_per_unit(period).by_channel_and_measure
    per_unit = site.harm_and_obstruction_per_unit(period)

    def swept(sampling: CloudSampling) -> Sweep:
        events_s = site.obstruction.reached_s(sampling)
        if resolution.canvey:
            events_s += canvey_events_s(sampling)
        return accumulate_hazard(sampling, sources, resolution, events_s, branch.shutdown)

    sweep = swept(branch.sampling)
    for _ in range(_MOST_ROUNDS):
        cuts = cuts_where_it_lights(sweep)
        if cuts is None:
            break
        sweep = swept(sweep.exposed.sampling.cut_finer(cuts))

    sweep, slices = _slice_with_enough_steps(sweep, per_unit)
    for _ in range(_MOST_ROUNDS):
        cuts = cuts_at_the_fire_s_edge(sweep, slices, harm_per_unit, resolution)
        if cuts is None:
            break
        sweep, slices = _slice_with_enough_steps(swept(sweep.exposed.sampling.cut_finer(cuts)), per_unit)
    return sweep, slices


def _slice_with_enough_steps(sweep: Sweep, per_unit: Floats) -> tuple[Sweep, Slices]:
    slices = slice_up(sweep, per_unit)
    for _ in range(_MOST_ROUNDS):
        doubtful = doubtful_steps(sweep, slices._replace(means=slices.means[: len(Harm._fields)]))
        if not len(doubtful):
            break
        sweep = sweep_on(sweep.exposed, sweep.steps.cut_finer(doubtful, _PIECES))
        slices = slice_up(sweep, per_unit)
    return sweep, slices
