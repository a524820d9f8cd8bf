"""The engine: one release point, weather and wind direction in; its hazard table and its harm out.

A run, a screening, a comparison and every curve all come through `evaluate`.
"""

from dataclasses import dataclass
from typing import Generic, NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.base.checked import Period
from gridign.grid.cells import Window
from gridign.harm.canvey import canvey_events_s
from gridign.harm.delayed import Slices, doubtful_steps, slice_up, step_ends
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
from gridign.runs.prepared_site import PreparedSite

_MOST_ROUNDS = 3
_PIECES = 8
"""Into which a doubtful step is cut."""


class Scenario(NamedTuple):
    at: Floats
    """The release point, on the plane."""
    from_deg: float
    period: Period
    fuel: Fuel | None
    cloud: CloudByHeight
    immediate: ImmediateFire
    window: Window
    """The extent of its maps."""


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
class ScenarioOutcome:
    scenario: Scenario
    resolution: Resolution
    sweep: Sweep
    delayed: Fires
    """One for each slice of each step."""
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
        """A chance from the hazard table, which takes it that there is a cloud, as a chance given the release."""
        return after_immediate(self.scenario.immediate.probability, chance_given_cloud)

    def values_by_step(self) -> tuple[Floats, Floats]:
        """What an ignition adds to each headline figure at the start and the end of each step, as [step, measure]."""
        harm = self.delayed.harm
        by_slice = values_if_lit(harm.area_m2, harm.offsite_area_m2, harm.deaths).T
        at_start, at_end = step_ends(by_slice.reshape(len(by_slice), len(self.table.times), -1))
        return at_start.T, at_end.T

    def high_sources(self) -> HighSources | None:
        """Where there are any, this sweeps again."""
        heights_m = {setting.height_m for setting in self.sources.settings if setting.height_m}
        unknown_m = frozenset(filter(self.scenario.cloud.is_unknown_at, heights_m))
        if not unknown_m:
            return None
        table = accumulate_hazard(self.sampling, self.sources.brought_to_ground(unknown_m), self.resolution).table
        met = table.rows[table.dH.any(axis=1)]
        is_high = np.isin(self.sources.height_m[met], list(unknown_m))
        return HighSources(met[is_high], self.given_release(float(table.p_so_far[-1])))


def evaluate(site: PreparedSite, scenario: Scenario, resolution: Resolution) -> ScenarioOutcome:
    """Lay the cloud on the grid, add up the hazard, and weigh the harm at each time by the chance of ignition then."""
    placement = scenario.cloud.placement(scenario.at, scenario.from_deg)
    sampling = CloudSampling(site.grid, scenario.cloud, placement, scenario.window, resolution.least_points)
    return evaluate_sampled(site, scenario, resolution, sampling, site.sources(scenario.period, scenario.fuel))


def evaluate_sampled(
    site: PreparedSite, scenario: Scenario, resolution: Resolution, sampling: CloudSampling, sources: SourceTable
) -> ScenarioOutcome:
    """The rest of `evaluate`, so that other sources can be tried under a cloud that is already laid on the grid."""
    sweep = _sweep_with_enough_points(site, sampling, sources, resolution)
    per_unit = np.hstack([site.harm_per_unit(scenario.period).by_channel_and_measure, site.obstruction.m2_per_unit])
    sweep, slices = _slice_with_enough_steps(sweep, per_unit)

    p_immediate = scenario.immediate.probability
    by_fire = slices.means.reshape(len(slices.means), -1)
    harm_measures, obstructed_m2 = by_fire[: len(Harm._fields)], by_fire[len(Harm._fields) :]
    delayed = Fires(after_immediate(p_immediate, slices.p.ravel()), Harm(*harm_measures))
    later = delayed.expected()
    at_once = scenario.immediate.expected
    expected = Expected(
        p_delayed=after_immediate(p_immediate, float(sweep.table.p_so_far[-1])),
        p_explosion=float(delayed.probability @ site.obstruction.p_explosion(obstructed_m2, delayed.harm.area_m2)),
        risk_m2=later.area_m2,
        risk_offsite_m2=later.offsite_area_m2,
        fatalities_onsite=later.deaths_onsite + at_once.deaths_onsite,
        fatalities_offsite=later.deaths_offsite + at_once.deaths_offsite,
        fatalities_immediate=at_once.deaths,
    )
    return ScenarioOutcome(scenario=scenario, resolution=resolution, sweep=sweep, delayed=delayed, expected=expected)


def _sweep_with_enough_points(
    site: PreparedSite, sampling: CloudSampling, sources: SourceTable, resolution: Resolution
) -> Sweep:
    def swept(sampling: CloudSampling) -> Sweep:
        events_s = site.obstruction.reached_s(sampling)
        if resolution.canvey:
            events_s += canvey_events_s(sampling)
        return accumulate_hazard(sampling, sources, resolution, events_s)

    sweep = swept(sampling)
    for _ in range(_MOST_ROUNDS):
        cuts = cuts_where_it_lights(sweep)
        if cuts is None:
            break
        sweep = swept(sweep.exposed.sampling.cut_finer(cuts))
    return sweep


def _slice_with_enough_steps(sweep: Sweep, per_unit: Floats) -> tuple[Sweep, Slices]:
    slices = slice_up(sweep, per_unit)
    for _ in range(_MOST_ROUNDS):
        doubtful = doubtful_steps(sweep, slices._replace(means=slices.means[: len(Harm._fields)]))
        if not len(doubtful):
            break
        sweep = sweep_on(sweep.exposed, sweep.steps.cut_finer(doubtful, _PIECES))
        slices = slice_up(sweep, per_unit)
    return sweep, slices
