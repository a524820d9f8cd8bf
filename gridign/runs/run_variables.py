"""The variables of a run, from its scenario's outcome. `results.variables` says what each means."""

from functools import reduce

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.plane import apply, inverted, turned
from gridign.clouds.interface import FULL_GROWN, Peak
from gridign.harm.canvey import CanveySplit, Passage, canvey_split
from gridign.harm.fn import p_at_least
from gridign.ignition.location import Cores, central_share_of_dH, cores_of, ignition_map
from gridign.ignition.response import Timelines
from gridign.inputs.land_use import SURVEYED
from gridign.inputs.source_map import SOURCE_MAPS
from gridign.results.cautions import NO_CLOUD
from gridign.results.datasets import Entries, fn_entries, land_use_map
from gridign.results.hazard_store import run_table_entries, timeline_entries
from gridign.results.headlines import OF_A_RUN
from gridign.runs.fires_by_step import fire_entries
from gridign.runs.histories import History, histories_of, mean_if_lit
from gridign.runs.place_variables import places_of_run
from gridign.runs.prepare import Preparation
from gridign.runs.scenario import BranchOutcome, Scenario, ScenarioOutcome
from gridign.runs.weighted_sum import HarmSum, IgnitionSum, delayed_harm_at_places, hazard_to_keep

_FIRE_SIZES = 101
_MOST_BRANCHES_IN_FULL = 4
"""The hazard tables of more are kept in fewer steps, like those of a screening."""
_MAP = ("y", "x")


def run_entries(
    preparation: Preparation,
    outcome: ScenarioOutcome,
    ignitions: IgnitionSum,
    harm: HarmSum,
    times_s: Floats | None = None,
) -> Entries:
    """Its curves are over the run's own times, among which are any `times_s` that the user has chosen."""
    (release,) = preparation.releases
    histories = histories_of(outcome, preparation.prepared_site.harm_per_unit(outcome.scenario.period), times_s)
    cores = [cores_of(branch.sweep.exposed, release.edge) for branch in outcome.branches]
    central_shares = [central_share_of_dH(each.sweep, its) for each, its in zip(outcome.branches, cores, strict=True)]
    widest = max(histories, key=lambda history: history.swept_m2[-1])
    by_branch = [_figures_of_branch(preparation, outcome.scenario, history) for history in histories]
    return {
        **_ignition(outcome, histories, _central_so_far(histories, cores, central_shares)),
        **{name: max(figures[name] for figures in by_branch) for name in ("swept_area_m2", "max_area_m2", "reach_m")},
        **_harm(preparation, outcome, harm, histories),
        **_places(preparation, outcome),
        **_canvey(preparation, histories),
        **_breakdowns(preparation, ignitions.p_by_group, widest.swept[:, -1]),
        **_hazard(preparation, outcome, central_shares, may_lie_along_times=times_s is None),
        **fire_entries(outcome),
        **_branches(preparation, outcome, by_branch),
        "frequency_per_year": np.nan if release.frequency_per_year is None else release.frequency_per_year,
    }


def _over_time(values: Floats) -> tuple[str, Floats]:
    """Without the first time, which is before the cloud exists."""
    return "time_s", values[1:]


def _central_so_far(histories: list[History], cores: list[Cores], central_shares: list[Floats]) -> Floats:
    """The chance of a central ignition by each of the run's times. The shares are on each branch's own steps."""
    by_step = []
    for history, its_cores, share in zip(histories, cores, central_shares, strict=True):
        if history.sweep is not history.outcome.sweep:
            share = central_share_of_dH(history.sweep, its_cores)
        by_step.append(history.outcome.given_release(history.sweep.table.p_by_step_from(share)))
    return np.cumsum(np.sum(by_step, axis=0))


def _ignition(outcome: ScenarioOutcome, histories: list[History], central_so_far: Floats) -> Entries:
    branches, window = outcome.branches, outcome.scenario.window
    p_immediate = outcome.scenario.immediate.probability
    p_delayed = outcome.expected.p_delayed
    p_explosion = outcome.expected.p_explosion

    delayed_so_far = np.sum([each.outcome.given_release(each.sweep.table.p_so_far) for each in histories], axis=0)
    central_so_far = np.minimum(central_so_far, np.minimum(delayed_so_far, p_delayed))  # which rounding could pass
    p_times_time_s = sum(each.given_release(float(each.table.p_at_time @ each.table.times)) for each in branches)
    by_cell = reduce(np.add, (ignition_map(each.sweep, each.given_release(1.0)) for each in branches))
    return {
        "p_ignition": p_immediate + p_delayed,
        "p_immediate": p_immediate,
        "p_delayed": p_delayed,
        "p_edge": p_delayed - central_so_far[-1],
        "p_central": central_so_far[-1],
        "p_flash_fire": p_delayed - p_explosion,
        "p_explosion": p_explosion,
        "p_safe": sum(_p_safe(branch) for branch in branches),
        "p_before_max": sum(_p_before(_peak(each).time_s, each.outcome) for each in histories),
        "mean_time_s": p_times_time_s / p_delayed if p_delayed else np.nan,
        "time_s": _over_time(histories[0].sweep.table.times),
        "cumulative_probability": _over_time(p_immediate + delayed_so_far),
        "cumulative_central": _over_time(central_so_far),
        "swept_so_far_m2": _over_time(np.max([each.swept_m2 for each in histories], axis=0)),
        "ignition_map": (_MAP, by_cell.reshape(window.ny, window.nx)),
    }


def _p_safe(branch: BranchOutcome) -> float:
    return branch.given_release(1 - float(branch.table.p_so_far[-1]))


def _figures_of_branch(preparation: Preparation, scenario: Scenario, history: History) -> dict[str, float]:
    """Given that it is the branch that happens."""
    outcome = history.outcome
    branch, expected = outcome.branch, outcome.expected
    return {
        "weight": branch.probability,
        "detected_s": _nan_if_never(branch.shutdown.demanded_s),
        "stopped_s": _nan_if_never(branch.stopped_s),
        "p_delayed": expected.p_delayed / branch.probability,
        "p_flash_fire": (expected.p_delayed - expected.p_explosion) / branch.probability,
        "p_explosion": expected.p_explosion / branch.probability,
        "p_safe": _p_safe(outcome) / branch.probability,
        "risk_m2": expected.risk_m2 / branch.probability,
        "fatalities": float(preparation.deaths_if_known(expected.fatalities)) / branch.probability,
        "swept_area_m2": history.swept_m2[-1],
        "max_area_m2": _peak(history).area_m2,
        "reach_m": _reach_m(scenario, outcome),
    }


def _nan_if_never(time_s: float) -> float:
    return time_s if time_s < np.inf else np.nan


def _branches(preparation: Preparation, outcome: ScenarioOutcome, by_branch: list[dict[str, float]]) -> Entries:
    entries: Entries = {}
    if preparation.site.isolation:
        entries["p_detected"] = outcome.expected.p_detected
    labels = [each.branch.label for each in outcome.branches]
    if labels == [""]:
        return entries
    clouds = [each.sampling.cloud.ground.description or NO_CLOUD for each in outcome.branches]
    return {
        **entries,
        "branch": ("branch", labels),
        "branch_number": ("branch", np.arange(len(labels), dtype=np.int32)),
        **{f"branch_{name}": ("branch", [figures[name] for figures in by_branch]) for name in by_branch[0]},
        "branch_cloud": ("branch", clouds),
    }


def _hazard(
    preparation: Preparation, outcome: ScenarioOutcome, central_shares: list[Floats], *, may_lie_along_times: bool
) -> Entries:
    """One table lies along the run's own times. Several lie end to end, as does one if the user chose the times."""
    if len(outcome.branches) == 1 and may_lie_along_times:
        (only,) = outcome.branches
        return run_table_entries(only.table, only.sources.groups, *only.values_by_step(), central_shares[0])
    site = preparation.prepared_site
    in_few_steps = len(outcome.branches) > _MOST_BRANCHES_IN_FULL
    kept = hazard_to_keep(
        site, outcome, weight=1.0, in_few_steps=in_few_steps, with_times=True, central_shares=central_shares
    )
    immediate_deaths = float(preparation.deaths_if_known(outcome.expected.fatalities_immediate))
    joined = Timelines.of(kept)
    return {
        **timeline_entries(joined, site.groups, OF_A_RUN, immediate_deaths),
        "step": ("step", np.arange(len(joined.is_start), dtype=np.int32)),  # so that runs can be joined
    }


def _peak(history: History) -> Peak:
    """The cloud's greatest area, and when it is first full grown: from the track where it knows, else as sampled."""
    exact = history.outcome.sampling.cloud.ground.peak()
    if exact is not None:
        return exact
    area_m2 = history.if_lit.area_m2
    full_grown_m2 = FULL_GROWN * area_m2.max()
    step = max(int(np.argmax(area_m2 >= full_grown_m2)), 1)
    ends = slice(step - 1, step + 1)
    return Peak(area_m2.max(), float(np.interp(full_grown_m2, area_m2[ends], history.sweep.table.times[ends])))


def _p_before(time_s: float, outcome: BranchOutcome) -> float:
    """A jump at that very moment is not before it."""
    times = outcome.table.times
    p_so_far = outcome.given_release(outcome.table.p_so_far)
    step = max(int(np.searchsorted(times, time_s)), 1)
    if outcome.table.is_instant[step]:
        return float(p_so_far[step - 1])
    return float(np.interp(time_s, times, p_so_far))


def _reach_m(scenario: Scenario, outcome: BranchOutcome) -> float:
    """How far downwind the cloud gets: from the track where it knows, else as sampled.

    A cloud that is fixed to the map did not have this wind, so its reach is from the release in any direction.
    """
    sampling = outcome.sampling
    track = sampling.cloud.ground
    is_fixed_to_map = track.anchor is not None
    exact_m = track.reach()
    if exact_m is not None:
        return float(np.hypot(*track.hull.T).max(initial=0)) if is_fixed_to_map else exact_m
    covered = sampling.outdoors.inside.point
    if not len(covered):
        return 0.0
    to_wind_frame = inverted(turned(scenario.at, scenario.from_deg_on_plane))
    downwind_m, across_m = apply(to_wind_frame, sampling.on_plane(covered)).T
    if is_fixed_to_map:
        return float(np.hypot(downwind_m, across_m).max())
    return float(downwind_m.max())


def _harm(preparation: Preparation, outcome: ScenarioOutcome, harm: HarmSum, histories: list[History]) -> Entries:
    expected = outcome.expected
    if_lit = mean_if_lit(histories)
    fire_m2 = np.concatenate([branch.delayed.harm.area_m2 for branch in outcome.branches])
    p_of_fire = np.concatenate([branch.delayed.probability for branch in outcome.branches])
    if_known = preparation.deaths_if_known
    sizes_m2 = np.linspace(0, max(each.if_lit.area_m2.max() for each in histories) or 1, _FIRE_SIZES)
    return {
        "risk_m2": expected.risk_m2,
        "risk_offsite_m2": expected.risk_offsite_m2,
        "fatalities": if_known(expected.fatalities),
        "fatalities_onsite": if_known(expected.fatalities_onsite),
        "fatalities_offsite": if_known(expected.fatalities_offsite),
        "fatalities_immediate": if_known(expected.fatalities_immediate),
        "ignition_weight": _over_time(np.sum([each.p_at_time for each in histories], axis=0)),
        "cloud_area_m2": _over_time(if_lit.area_m2),
        "offsite_area_m2": _over_time(if_lit.offsite_area_m2),
        "deaths_onsite": _over_time(if_known(if_lit.deaths_onsite)),
        "deaths_offsite": _over_time(if_known(if_lit.deaths_offsite)),
        "fire_map": (_MAP, harm.fire_map),
        **fn_entries("p_deaths_at_least", "p_whole_deaths_at_least", harm.p_by_deaths, preparation.has_people),
        "area_m2": ("area_m2", sizes_m2),
        "p_area_at_least": ("area_m2", p_at_least(sizes_m2, fire_m2, p_of_fire)),
    }


def _places(preparation: Preparation, outcome: ScenarioOutcome) -> Entries:
    site, scenario = preparation.prepared_site, outcome.scenario
    at_once = site.places.of_immediate_fire(scenario.immediate, scenario.period)
    return places_of_run(preparation, delayed_harm_at_places(site, outcome).plus(at_once), outcome.expected.fatalities)


def _canvey(preparation: Preparation, histories: list[History]) -> Entries:
    names = list(preparation.site.populated_areas)
    if not names:
        return {}
    passages: dict[str, list[Passage]] = {name: [] for name in names}  # one out of reach has no channel
    for history in histories:
        for channel, covered_m2 in zip(preparation.grid.channels, history.in_cloud, strict=True):
            if channel.kind == "populated":
                passage = Passage(history.outcome.branch.probability, covered_m2, history.sweep.table.p_at_time)
                passages[channel.name].append(passage)
    splits = [canvey_split(passages[name]) for name in names]
    return {
        "canvey": ("canvey", CanveySplit._fields),
        "canvey_split": (("populated_area", "canvey"), splits),
    }


def _breakdowns(preparation: Preparation, p_by_group: Floats, swept_by_channel: Floats) -> Entries:
    """Every land use and source that the site names is listed, whether or not the cloud reaches it."""
    site, grid = preparation.site, preparation.grid
    uses = {use.name: use for use in site.named_land_uses()} | grid.land_uses
    use_names = list(uses)
    if site.source_maps and SOURCE_MAPS not in uses:
        use_names.append(SOURCE_MAPS)
    if site.sources:
        use_names.append(SURVEYED)
    sources = (*(source for use in uses.values() for source in use.sources), *site.source_maps, *site.sources)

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
