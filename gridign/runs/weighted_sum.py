"""Scenarios added up, each by its weight. A run is the sum of one."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from gridign.base.arrays import Bools, Floats, Ints
from gridign.errors import Caution
from gridign.grid.cells import Window
from gridign.harm import fn
from gridign.harm.delayed import add_fire_map
from gridign.harm.immediate import ImmediateFire
from gridign.harm.places import HarmAtPlaces
from gridign.ignition.coarsen import coarsened
from gridign.ignition.response import Timeline, timelines
from gridign.kernels.contact import area_touched
from gridign.results.detectors import on_stopped_cloud
from gridign.results.standing_cloud import stands_on_continuous_land
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.scenario import BranchOutcome, ScenarioOutcome


@dataclass(kw_only=True)
class IgnitionSum:
    """What lights the clouds of one release. Its groups are those of the prepared site."""

    p_by_group: Floats
    p_delayed_with_high: float = 0.0
    """If the sources that were left out for their height were at ground level."""
    is_left_out: Bools
    """For each group: whether it was left out for its height, although a cloud passed under it."""
    is_stood_on: Bools
    """For each group: whether its land has only continuous sources, and a cloud stood on it for long."""
    is_detector_reached: Bools
    greatest_swept_m2: float = 0.0
    of_stopped_clouds: np.ndarray = field(default_factory=lambda: np.empty((0, 2), str))
    """Rows of a code and a text: the first caution of each code. These clouds are not known beforehand."""

    @classmethod
    def empty(cls, site: PreparedSite) -> "IgnitionSum":
        return cls(
            p_by_group=np.zeros(len(site.groups)),
            is_left_out=np.zeros(len(site.groups), bool),
            is_stood_on=np.zeros(len(site.groups), bool),
            is_detector_reached=np.zeros(site.detector_count, bool),
        )

    def add(self, site: PreparedSite, outcome: ScenarioOutcome, weight: float) -> None:
        groups = site.group_numbers(outcome.scenario.period, outcome.scenario.fuel)
        for branch in outcome.branches:
            self._add_branch(groups, branch, weight)

    def _add_branch(self, groups: Ints, outcome: BranchOutcome, weight: float) -> None:
        p_by_row = weight * outcome.given_release(outcome.table.p_by_source())
        self.p_by_group += np.bincount(groups[outcome.table.rows], p_by_row, len(self.p_by_group))

        high = outcome.high_sources()
        if high is None:
            self.p_delayed_with_high += weight * outcome.expected.p_delayed
        else:
            self.p_delayed_with_high += weight * high.p_delayed
            self.is_left_out[groups[high.rows]] = True

        self.is_detector_reached |= outcome.branch.shutdown.detected_s < np.inf
        sampling = outcome.sampling
        stood_on = stands_on_continuous_land(sampling, outcome.sources.groups, float(outcome.table.p_so_far[-1]))
        self.is_stood_on[groups[stood_on]] = True
        swept_m2 = area_touched(sampling.outdoors.inside.point, sampling.points.area_m2)
        self.greatest_swept_m2 = max(self.greatest_swept_m2, swept_m2)
        if outcome.branch.stopped_s < np.inf:
            self._note(on_stopped_cloud(sampling.cloud))

    @property
    def stopped_cautions(self) -> list[Caution]:
        return [Caution(*row) for row in self.of_stopped_clouds.tolist()]

    def _note(self, cautions: list[Caution]) -> None:
        for caution in cautions:
            if caution.code not in self.of_stopped_clouds[:, 0]:
                self.of_stopped_clouds = np.vstack([self.of_stopped_clouds, caution])

    def merge(self, other: "IgnitionSum") -> None:
        """Add the sum over other points of the same release."""
        self.p_by_group += other.p_by_group
        self.p_delayed_with_high += other.p_delayed_with_high
        self.is_left_out |= other.is_left_out
        self.is_stood_on |= other.is_stood_on
        self.is_detector_reached |= other.is_detector_reached
        self.greatest_swept_m2 = max(self.greatest_swept_m2, other.greatest_swept_m2)
        self._note(other.stopped_cautions)


@dataclass
class HarmSum:
    """Who and what is in the fire."""

    fire_map: Floats
    """Each cell's chance of being in it, as [y, x]."""
    p_by_deaths: Floats
    """The chance of exactly N deaths, as [PEOPLE, N]. It grows to hold the worst fire."""

    @classmethod
    def empty(cls, window: Window) -> "HarmSum":
        return cls(np.zeros((window.ny, window.nx)), fn.no_fires())

    def add_delayed(self, outcome: ScenarioOutcome, weight: float) -> None:
        for branch in outcome.branches:
            add_fire_map(branch.sweep, branch.given_release(weight), self.fire_map.reshape(-1))
            self.p_by_deaths = fn.with_fires(self.p_by_deaths, branch.delayed.weighted(weight))

    def add_immediate(self, fire: ImmediateFire, weight: float) -> None:
        """It is the same in every wind, so it is added once for them all."""
        fire.add_to_map(weight, self.fire_map.reshape(-1))
        self.p_by_deaths = fn.with_fires(self.p_by_deaths, fire.fires.weighted(weight))


def delayed_harm_at_places(site: PreparedSite, outcome: ScenarioOutcome) -> HarmAtPlaces:
    """At the receptors and in the populated areas, given that the release happens."""
    harm = site.places.unharmed()
    for branch in outcome.branches:
        given_cloud = site.places.of_delayed_fires(branch.sweep, outcome.scenario.period)
        harm = harm.plus(given_cloud, branch.given_release(1.0))
    return harm


def hazard_to_keep(
    site: PreparedSite,
    outcome: ScenarioOutcome,
    weight: float,
    *,
    in_few_steps: bool = True,
    with_times: bool = False,
    central_shares: Sequence[Floats] | None = None,
    deaths_apart: bool = False,
) -> list[Timeline]:
    """A scenario's weighted hazard tables, with a row for each group of the prepared site.

    `central_shares` has one table for each branch, like its dH. `deaths_apart` is as for `values_by_step`.
    """
    groups = site.group_numbers(outcome.scenario.period, outcome.scenario.fuel)
    kept = []
    for number, branch in enumerate(outcome.branches):
        if_lit = branch.values_by_step(deaths_apart=deaths_apart)
        at_start, at_end = (branch.given_release(weight * values) for values in if_lit)
        central_share = None if central_shares is None else central_shares[number]
        for timeline in timelines(branch.table, at_start, at_end, central_share, with_times=with_times):
            if in_few_steps:
                timeline = coarsened(timeline)
            kept.append(timeline_by_group(timeline, groups[branch.table.rows], len(site.groups)))
    return kept


def timeline_by_group(timeline: Timeline, group_of_row: Ints, group_count: int) -> Timeline:
    """The rows of one group are added up."""
    dH = np.zeros((group_count, len(timeline.is_instant)))
    np.add.at(dH, group_of_row, timeline.dH)
    if timeline.central_share is None:
        return timeline._replace(dH=dH)
    part_of_group = np.isinf(timeline.dH).astype(float)
    total_dH = dH[group_of_row]
    np.divide(timeline.dH, total_dH, out=part_of_group, where=(total_dH > 0) & np.isfinite(total_dH))
    central_share = np.zeros(dH.shape)
    np.add.at(central_share, group_of_row, part_of_group * timeline.central_share)
    return timeline._replace(dH=dH, central_share=np.minimum(central_share, 1))
