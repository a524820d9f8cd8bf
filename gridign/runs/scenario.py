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
from gridign.harm.flash_fire import Amount, Fires, amounts_in_cloud
from gridign.harm.immediate import ImmediateFire
from gridign.ignition.accumulate import Sweep, accumulate_hazard
from gridign.ignition.equations import Chance, after_immediate
from gridign.ignition.hazard_table import HazardTable
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.resolution import Resolution
from gridign.ignition.sampling import CloudSampling
from gridign.ignition.source_table import SourceTable
from gridign.physics.fuels import Fuel
from gridign.runs.prepared_site import PreparedSite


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
    in_cloud: Floats
    """How much of each channel is in the cloud, as [channel, time]."""
    delayed: Fires
    """One for each time."""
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

    def high_sources(self) -> HighSources | None:
        """Where there are any, this sweeps again."""
        heights_m = {setting.height_m for setting in self.sources.settings}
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
    events_s = site.obstruction.reached_s(sampling)
    if resolution.canvey:
        events_s += canvey_events_s(sampling)
    sweep = accumulate_hazard(sampling, sources, resolution, events_s)

    p_immediate = scenario.immediate.probability
    in_cloud = amounts_in_cloud(sampling, sweep.steps)
    delayed = Fires(
        probability=after_immediate(p_immediate, sweep.table.p_at_time),
        harm=site.harm_per_unit(scenario.period).of(in_cloud),
    )
    later = delayed.expected()
    at_once = scenario.immediate.expected
    expected = Expected(
        p_delayed=after_immediate(p_immediate, float(sweep.table.p_so_far[-1])),
        p_explosion=float(delayed.probability @ site.obstruction.p_explosion(in_cloud)),
        risk_m2=later.area_m2,
        risk_offsite_m2=later.offsite_area_m2,
        fatalities_onsite=later.deaths_onsite + at_once.deaths_onsite,
        fatalities_offsite=later.deaths_offsite + at_once.deaths_offsite,
        fatalities_immediate=at_once.deaths,
    )
    return ScenarioOutcome(
        scenario=scenario, resolution=resolution, sweep=sweep, in_cloud=in_cloud, delayed=delayed, expected=expected
    )
