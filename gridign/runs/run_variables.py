"""The variables of a run, from its scenario's outcome. `results.variables` says what each means."""

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.plane import apply, inverted, turned
from gridign.clouds.interface import FULL_GROWN, Peak
from gridign.harm.canvey import CanveySplit, canvey_split
from gridign.harm.flash_fire import Harm, amounts_in_cloud, amounts_swept
from gridign.harm.fn import p_at_least
from gridign.ignition.location import ignition_map, p_central_by_step
from gridign.inputs.land_use import SURVEYED
from gridign.results.datasets import Entries, fn_entries, land_use_map
from gridign.results.hazard_store import run_table_entries
from gridign.runs.prepare import Preparation
from gridign.runs.scenario import ScenarioOutcome
from gridign.runs.weighted_sum import HarmSum, IgnitionSum

_FIRE_SIZES = 101
_MAP = ("y", "x")


def run_entries(preparation: Preparation, outcome: ScenarioOutcome, ignitions: IgnitionSum, harm: HarmSum) -> Entries:
    (release,) = preparation.releases
    swept = amounts_swept(outcome.sampling, outcome.sweep.steps)
    in_cloud = amounts_in_cloud(outcome.sampling, outcome.sweep.steps)
    harm_per_unit = preparation.prepared_site.harm_per_unit(outcome.scenario.period)
    if_lit = harm_per_unit.of(in_cloud)
    return {
        **_ignition(preparation, outcome, harm_per_unit.of(swept).area_m2, if_lit.area_m2),
        **_harm(preparation, outcome, harm, if_lit),
        **_canvey(preparation, outcome, in_cloud),
        **_breakdowns(preparation, ignitions.p_by_group, swept[:, -1]),
        **run_table_entries(outcome.table, outcome.sources.groups, *outcome.values_by_step()),
        "frequency_per_year": np.nan if release.frequency_per_year is None else release.frequency_per_year,
    }


def _over_time(values: Floats) -> tuple[str, Floats]:
    """Without the first time, which is before the cloud exists."""
    return "time_s", values[1:]


def _ignition(preparation: Preparation, outcome: ScenarioOutcome, swept_m2: Floats, cloud_m2: Floats) -> Entries:
    (release,) = preparation.releases
    table, window = outcome.table, outcome.scenario.window
    p_immediate = outcome.scenario.immediate.probability
    p_delayed = outcome.expected.p_delayed
    p_explosion = outcome.expected.p_explosion

    delayed_so_far = outcome.given_release(table.p_so_far)
    central_so_far = outcome.given_release(np.cumsum(p_central_by_step(outcome.sweep, release.edge)))
    central_so_far = np.minimum(central_so_far, delayed_so_far)  # which rounding could pass
    peak = _peak(outcome, cloud_m2)
    return {
        "p_ignition": p_immediate + p_delayed,
        "p_immediate": p_immediate,
        "p_delayed": p_delayed,
        "p_edge": p_delayed - central_so_far[-1],
        "p_central": central_so_far[-1],
        "p_flash_fire": p_delayed - p_explosion,
        "p_explosion": p_explosion,
        "p_safe": outcome.given_release(1 - float(table.p_so_far[-1])),
        "p_before_max": _p_before(peak.time_s, outcome, delayed_so_far),
        "mean_time_s": np.average(table.times, weights=table.p_at_time) if p_delayed else np.nan,
        "swept_area_m2": swept_m2[-1],
        "max_area_m2": peak.area_m2,
        "reach_m": _reach_m(outcome),
        "time_s": _over_time(table.times),
        "cumulative_probability": _over_time(p_immediate + delayed_so_far),
        "cumulative_central": _over_time(central_so_far),
        "swept_so_far_m2": _over_time(swept_m2),
        "ignition_map": (_MAP, ignition_map(outcome.sweep, outcome.given_release(1.0)).reshape(window.ny, window.nx)),
    }


def _peak(outcome: ScenarioOutcome, area_m2: Floats) -> Peak:
    """The cloud's greatest area, and when it is first full grown: from the track where it knows, else as sampled."""
    exact = outcome.scenario.cloud.ground.peak()
    if exact is not None:
        return exact
    full_grown_m2 = FULL_GROWN * area_m2.max()
    step = max(int(np.argmax(area_m2 >= full_grown_m2)), 1)
    ends = slice(step - 1, step + 1)
    return Peak(area_m2.max(), float(np.interp(full_grown_m2, area_m2[ends], outcome.table.times[ends])))


def _p_before(time_s: float, outcome: ScenarioOutcome, p_so_far: Floats) -> float:
    """A jump at that very moment is not before it."""
    times = outcome.table.times
    step = max(int(np.searchsorted(times, time_s)), 1)
    if outcome.table.is_instant[step]:
        return float(p_so_far[step - 1])
    return float(np.interp(time_s, times, p_so_far))


def _reach_m(outcome: ScenarioOutcome) -> float:
    """How far downwind the cloud gets: from the track where it knows, else as sampled."""
    scenario, sampling = outcome.scenario, outcome.sampling
    exact_m = scenario.cloud.ground.reach()
    if exact_m is not None and scenario.cloud.ground.anchor is None:
        return exact_m
    covered = sampling.outdoors.inside.point
    if not len(covered):
        return 0.0
    downwind_m, _ = apply(inverted(turned(scenario.at, scenario.from_deg)), sampling.on_plane(covered)).T
    return float(downwind_m.max())


def _harm(preparation: Preparation, outcome: ScenarioOutcome, harm: HarmSum, if_lit: Harm[Floats]) -> Entries:
    """`if_lit` is at each time."""
    expected = outcome.expected
    fires = outcome.delayed
    if_known = preparation.deaths_if_known
    sizes_m2 = np.linspace(0, if_lit.area_m2.max() or 1, _FIRE_SIZES)
    return {
        "risk_m2": expected.risk_m2,
        "risk_offsite_m2": expected.risk_offsite_m2,
        "fatalities": if_known(expected.fatalities),
        "fatalities_onsite": if_known(expected.fatalities_onsite),
        "fatalities_offsite": if_known(expected.fatalities_offsite),
        "fatalities_immediate": if_known(expected.fatalities_immediate),
        "ignition_weight": _over_time(outcome.given_release(outcome.table.p_at_time)),
        "cloud_area_m2": _over_time(if_lit.area_m2),
        "offsite_area_m2": _over_time(if_lit.offsite_area_m2),
        "deaths_onsite": _over_time(if_known(if_lit.deaths_onsite)),
        "deaths_offsite": _over_time(if_known(if_lit.deaths_offsite)),
        "fire_map": (_MAP, harm.fire_map),
        **fn_entries("p_deaths_at_least", "p_whole_deaths_at_least", harm.p_by_deaths, preparation.has_people),
        "area_m2": ("area_m2", sizes_m2),
        "p_area_at_least": ("area_m2", p_at_least(sizes_m2, fires.harm.area_m2, fires.probability)),
    }


def _canvey(preparation: Preparation, outcome: ScenarioOutcome, in_cloud: Floats) -> Entries:
    names = list(preparation.site.populated_areas)
    if not names:
        return {}
    covered_m2 = {name: np.zeros(len(outcome.table.times)) for name in names}  # one out of reach has no channel
    for channel, amounts in zip(preparation.grid.channels, in_cloud, strict=True):
        if channel.kind == "populated":
            covered_m2[channel.name] = amounts
    splits = [canvey_split(covered_m2[name], outcome.table.p_at_time) for name in names]
    return {
        "populated_area": ("populated_area", names),
        "canvey": ("canvey", CanveySplit._fields),
        "canvey_split": (("populated_area", "canvey"), splits),
    }


def _breakdowns(preparation: Preparation, p_by_group: Floats, swept_by_channel: Floats) -> Entries:
    """Every land use and source that the site names is listed, whether or not the cloud reaches it."""
    site, grid = preparation.site, preparation.grid
    uses = {use.name: use for use in site.named_land_uses()} | grid.land_uses
    use_names = [*uses, SURVEYED] if site.sources else list(uses)
    sources = (*(source for use in uses.values() for source in use.sources), *site.sources)

    p_by_use = dict.fromkeys(use_names, 0.0)
    p_by_source = dict.fromkeys((source.name for source in sources), 0.0)
    for group, p in zip(preparation.prepared_site.groups, p_by_group.tolist(), strict=True):
        p_by_use[group.land_use] += p
        p_by_source[group.source.name] += p

    swept_m2 = dict.fromkeys(use_names, 0.0)
    for channel, amount in zip(grid.channels, swept_by_channel.tolist(), strict=True):
        if channel.kind == "area":
            swept_m2[channel.name] += amount
    return {
        "by_land_use": ("land_use", list(p_by_use.values())),
        "swept_by_land_use_m2": ("land_use", list(swept_m2.values())),
        "source": ("source", list(p_by_source)),
        "by_source": ("source", list(p_by_source.values())),
        **land_use_map(grid, use_names),
    }
