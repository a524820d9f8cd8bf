"""A run, cell by cell: the Q_ji(t) whose product is eq. 9, and where and when the cloud lights."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from gridign.base.arguments import checks_arguments
from gridign.base.arrays import Floats
from gridign.base.limits import Limits
from gridign.errors import InputError
from gridign.grid.cells import Window
from gridign.ignition.accumulate import sweep_on
from gridign.ignition.by_cell import cell_hazards, cover_of
from gridign.ignition.location import ignition_map
from gridign.ignition.resolution import Resolution
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.io.readings import notes_readings
from gridign.physics.weather import Weather
from gridign.results import kinds
from gridign.results.datasets import Entries, dataset, with_crs_on_every_map
from gridign.results.finish import Draft, finish
from gridign.runs.chosen_times import checked_times
from gridign.runs.scenario import BranchOutcome, ScenarioOutcome
from gridign.runs.single import Run, cautions_of, provenance_of, run_once
from gridign.runs.weighted_sum import IgnitionSum

_MOST_TIMES = 10_000
"""Each costs a pass over the cloud's points."""
_MAPS_BESIDE_Q = 3
"""At each time: the share covered, the exposure, and where it lights."""
_OVER_TIME = ("time_s", "y", "x")
_ISOLATED = "isolated"
_NOT_ISOLATED = "not isolated"


@checks_arguments
@notes_readings
def cell_history(site: Site, release: Release, weather: Weather, times: ArrayLike) -> xr.Dataset:
    """The chance Q that each source in each cell has not yet lit the cloud, at some times.

    Parameters
    ----------
    site, release, weather
        As for `simulate`. The cells are those of its maps.
    times
        In seconds since the release.

    Returns
    -------
    xarray.Dataset
        `Q` over (time_s, source, y, x). Its product over source, y and x is 1 - P(t), given no immediate ignition.
        Also each cell's `arrival_s`, `covered_share` and `exposure_s`, and `p_where_and_when`, the chance that the
        cloud lights in the cell since the time before. With isolation or several possible clouds, all but the last
        are over `branch` too, and the products are to be weighted by `branch_weight`.
    """
    times_s = checked_times(times)
    if times_s is None or len(times_s) > _MOST_TIMES:
        raise InputError(f"times: should be a list of up to {_MOST_TIMES:,} numbers of seconds")
    return finish(_draft(run_once(site, release, weather, Resolution()), times_s))


class _Branch(NamedTuple):
    """One cloud, with the isolated sources either all stopped or all going on. Eq. 9 holds within it."""

    label: str
    probability: float
    outcome: BranchOutcome
    is_isolated: bool


def _draft(run: Run, times_s: Floats) -> Draft:
    preparation, outcome = run
    window = outcome.scenario.window
    branches = [branch for each in outcome.branches for branch in _by_isolation(each)]
    names = _source_names(outcome)
    _check_size(preparation.site.limits, len(branches), len(times_s), len(names), window)

    entries: Entries = {
        "branch": ("branch", [branch.label for branch in branches]),
        "time_s": ("time_s", times_s),
        "source": ("source", names),
        "y": ("y", window.y),
        "x": ("x", window.x),
        "branch_weight": ("branch", [branch.probability for branch in branches]),
        "Q": (("branch", "time_s", "source", "y", "x"), _Q(branches, times_s, names, window)),
        **_cover_entries(branches, times_s, window),
        **_ignition_entries(outcome, times_s),
    }
    data = dataset(entries, site_crs=preparation.plane.site_crs, cell_m=window.cell_m)
    if not preparation.site.isolation and [branch.label for branch in branches] == [""]:
        data = data.drop_vars("branch_weight").squeeze("branch", drop=True)

    ignitions = IgnitionSum.empty(preparation.prepared_site)
    ignitions.add(preparation.prepared_site, outcome, weight=1.0)
    return Draft(
        kind=kinds.CELL_HISTORY,
        data=with_crs_on_every_map(data, preparation.plane),
        provenance=provenance_of(run),
        cautions=cautions_of(run, ignitions),
    )


def _by_isolation(outcome: BranchOutcome) -> list[_Branch]:
    """Where only sources are isolated, a run keeps both ways in one hazard table. Here each has its own Q."""
    label, probability = outcome.branch.label, outcome.branch.probability
    p_works = outcome.table.p_isolated if outcome.branch.shutdown.is_demanded else 0.0
    has_detectors = len(outcome.branch.shutdown.detected_s) > 0
    ways = [(_NOT_ISOLATED, 1 - p_works, False), (_ISOLATED, p_works, True)]
    return [
        _Branch(
            label=", ".join(filter(None, [label, way])) if has_detectors else label,
            probability=probability * chance,
            outcome=outcome,
            is_isolated=is_isolated,
        )
        for way, chance, is_isolated in ways
        if chance > 0
    ]


def _source_names(outcome: ScenarioOutcome) -> list[str]:
    """Those of the land uses in reach and the source maps, and the surveyed sources that lie on the cells."""
    groups = outcome.sources.groups
    met = {row for branch in outcome.branches for row in branch.table.rows.tolist()}
    on_cells = [group for row, group in enumerate(groups) if row in met or outcome.scenario.window.holds(*group.at)]
    return list(dict.fromkeys(group.source.name for group in on_cells))


def _check_size(limits: Limits, branch_count: int, time_count: int, source_count: int, window: Window) -> None:
    values = branch_count * time_count * (source_count + _MAPS_BESIDE_Q) * window.nx * window.ny
    cells = f"{window.nx:,} x {window.ny:,} cells"
    what = f"the number of values for {time_count:,} times, {source_count:,} sources and {cells}"
    if branch_count > 1:
        what += f" in {branch_count:,} branches"
    limits.check("max_cells", values, what, "ask for fewer times, or use a larger site.cell_m")


def _Q(branches: list[_Branch], times_s: Floats, names: list[str], window: Window) -> Floats:
    """As [branch, time, source, y, x]. Sources of one name are one type j, whatever their land use."""
    source_number = {name: number for number, name in enumerate(names)}
    hazard = np.zeros((len(branches), len(times_s), len(names), window.ny * window.nx))
    for of_branch, branch in zip(hazard, branches, strict=True):
        exposed = branch.outcome.sweep.exposed
        for part in cell_hazards(exposed, times_s, branch.is_isolated):
            source = source_number[exposed.sources.groups[part.row].source.name]
            np.add.at(of_branch[part.time, source], part.cell, part.hazard)
    Q = np.exp(np.negative(hazard, out=hazard), out=hazard)  # in place, since it may be very large
    return Q.reshape(*Q.shape[:-1], window.ny, window.nx)


def _cover_entries(branches: list[_Branch], times_s: Floats, window: Window) -> Entries:
    covers = [cover_of(branch.outcome.sampling, times_s) for branch in branches]
    shape = (len(branches), len(times_s), window.ny, window.nx)
    return {
        "arrival_s": (("branch", "y", "x"), np.reshape([each.arrival_s for each in covers], (-1, *shape[2:]))),
        "covered_share": (("branch", *_OVER_TIME), np.reshape([each.covered_share for each in covers], shape)),
        "exposure_s": (("branch", *_OVER_TIME), np.reshape([each.exposure_s for each in covers], shape)),
    }


def _ignition_entries(outcome: ScenarioOutcome, times_s: Floats) -> Entries:
    """From the run's own hazard tables, with steps that end at the chosen times. They are given the release."""
    window = outcome.scenario.window
    p_by_time_and_cell = np.zeros((len(times_s), window.ny * window.nx))
    for branch in outcome.branches:
        sweep = sweep_on(branch.sweep.exposed, branch.sweep.steps.ending_also_at(times_s))
        time_of_step = np.searchsorted(times_s, sweep.table.times)  # the first chosen time by which the step has ended
        for time in np.unique(time_of_step[time_of_step < len(times_s)]):
            p_by_time_and_cell[time] += ignition_map(sweep, branch.given_release(1.0), in_steps=time_of_step == time)
    p_immediate = outcome.scenario.immediate.probability
    return {
        "p_where_and_when": (_OVER_TIME, p_by_time_and_cell.reshape(-1, window.ny, window.nx)),
        "p_immediate": p_immediate,
        "cumulative_probability": ("time_s", p_immediate + np.cumsum(p_by_time_and_cell.sum(axis=1))),
    }
