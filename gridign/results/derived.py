"""Figures that follow from a result's variables, and so are not stored in it: shares, changes and the event tree."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from gridign.results.records import Record, by_label, records, release_records

STOPPED = "stopped"
NOT_STOPPED = "not stopped"
"""If detection can stop a release, the label of each of its branches ends in one of these."""
_OUTCOMES = {
    "immediate fire": "p_immediate",
    "flash fire": "p_flash_fire",
    "explosion": "p_explosion",
    "safe dispersal": "p_safe",
}


class Contribution(NamedTuple):
    """What one source or land use adds to a run's probability of delayed ignition."""

    name: str
    p_delayed: float
    share: float


class WorstRelease(NamedTuple):
    """The release that a screening ranks first."""

    name: str
    share: float | None
    """Of the site's yearly total. None where that is zero or unknown."""
    share_of: str
    """Which total that is: "deaths", or "fires" where no deaths are expected."""


def event_tree(run: xr.Dataset) -> dict[str, Record]:
    """The probability `p` and the frequency `per_year` of each way in which a release can end.

    If detection can stop the release, each ending but the immediate fire has its parts under `branches`.
    """
    frequency_per_year = float(run.frequency_per_year)

    def ending(p: float) -> Record:
        return {"p": p, "per_year": frequency_per_year * p}

    tree = {outcome: ending(float(run[variable])) for outcome, variable in _OUTCOMES.items()}
    if not _can_be_stopped(run):
        return tree
    is_stopped = np.isfinite(run.branch_stopped_s.values)
    for outcome, variable in _OUTCOMES.items():
        if f"branch_{variable}" in run:
            p = run.branch_weight.values * run[f"branch_{variable}"].values
            by_shutdown = {STOPPED: p[is_stopped], NOT_STOPPED: p[~is_stopped]}
            tree[outcome]["branches"] = {label: ending(float(own.sum())) for label, own in by_shutdown.items()}
    return tree


def _can_be_stopped(run: xr.Dataset) -> bool:
    return "branch" in run.dims and all(label.endswith(STOPPED) for label in run.branch.values)


def branch_records(run: xr.Dataset) -> dict[str, Record]:
    """The figures of each branch, given that it happens, without the `branch_` in front of their names."""
    return {
        label: {name.removeprefix("branch_"): value for name, value in record.items()}
        for label, record in records(run, "branch").items()
    }


def contributions(run: xr.Dataset, breakdown: str) -> list[Contribution]:
    """The parts of `by_source` or `by_land_use` that are not zero, greatest first."""
    p_delayed = float(run.p_delayed)
    parts = [Contribution(name, p, p / p_delayed) for name, p in by_label(run[breakdown]).items() if p]
    return sorted(parts, key=lambda part: -part.p_delayed)


def edge_share(run: xr.Dataset) -> float:
    """The share of the delayed ignitions that happen at the cloud's edge."""
    return float(run.p_edge) / float(run.p_delayed)


def releases_worst_first(screening: xr.Dataset) -> dict[str, Record]:
    """The figures of each release, in the order of their ranks."""
    releases = release_records(screening)
    return {name: releases[name] for name in sorted(releases, key=lambda name: releases[name]["rank"])}


def worst_release(screening: xr.Dataset) -> WorstRelease:
    name, figures = next(iter(releases_worst_first(screening).items()))
    for total, share_of in (("pll_per_year", "deaths"), ("fires_per_year", "fires")):
        if screening[total] > 0:
            return WorstRelease(name, figures[total] / float(screening[total]), share_of)
    return WorstRelease(name, None, "fires")


def sources_by_effect(sensitivities: xr.Dataset, measure: str) -> dict[str, Record]:
    """The figures of each source, starting with the one whose removal moves a headline figure furthest."""
    sources = records(sensitivities, "factor")
    as_given = float(sensitivities[measure])
    effect = {name: abs(figures[f"{measure}_without"] - as_given) for name, figures in sources.items()}
    return {name: sources[name] for name in sorted(sources, key=lambda name: -effect[name])}
