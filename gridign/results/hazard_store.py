"""The hazard table as variables of a result, so that sensitivity studies need no second sweep.

A result calls a source group a `term`, and dH `hazard_rise`. `hazard_reader` takes the table out again.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.ignition.hazard_table import HazardTable
from gridign.ignition.response import Timelines
from gridign.ignition.source_groups import SourceGroup
from gridign.inputs.source_map import SourceMap
from gridign.inputs.sources import Scattered, Steady
from gridign.inputs.uncertain import Lognormal, Range, best
from gridign.results.datasets import Entries, measure_axis
from gridign.results.headlines import OF_A_RUN, Headlines

DENSITY_UNITS = {
    "mu_per_ha": "ha-1",
    "mu_per_m2": "m-2",
    "mu_per_km": "km-1",
    "rate_per_ha_per_min": "ha-1 min-1",
    "rate_per_km_per_min": "km-1 min-1",
    "strikes_per_km2_year": "km-2 year-1",
    "vehicles_per_h": "h-1",
}


class StoredGroup(NamedTuple):
    """What a result keeps of a source group."""

    source: str
    land_use: str
    origin: str
    kind: str
    spread: str
    """How the density is uncertain: "lognormal", "range", or nothing."""
    tie: str
    """The label that it shares with the densities that are high or low together with it, or nothing."""
    onsite: bool
    density: float
    low: float
    high: float
    unit: str

    @classmethod
    def of(cls, group: SourceGroup) -> "StoredGroup":
        density = group.density
        is_uncertain = isinstance(density, Range | Lognormal)
        return cls(
            source=group.source.name,
            land_use=group.land_use,
            origin=group.origin,
            kind=group.kind,
            spread=type(density).__name__.lower() if is_uncertain else "",
            tie=getattr(density, "tie", None) or "",
            onsite=group.onsite,
            density=best(density),
            low=getattr(density, "low", np.nan),
            high=getattr(density, "high", np.nan),
            unit=_density_unit(group),
        )


def _density_unit(group: SourceGroup) -> str:
    if isinstance(group.source, SourceMap):
        return "1" if "mu_per_ha" in group.source.varying else DENSITY_UNITS["mu_per_ha"]
    if not isinstance(group.source, Scattered | Steady):
        return ""
    for key, unit in DENSITY_UNITS.items():
        if getattr(group.source, key, None) is not None:
            return unit
    return "ha-1"  # the land use's people


def _table_entries(groups: list[SourceGroup], dH: Floats, step_dim: str) -> Entries:
    """The totals each way let a reader tell whether any of the table has since been dropped."""
    stored = [StoredGroup.of(group) for group in groups]
    is_certain = np.isinf(dH)
    finite_dH = np.where(is_certain, 0, dH) if is_certain.any() else dH
    return {
        **{f"term_{key}": ("term", [getattr(group, key) for group in stored]) for key in StoredGroup._fields},
        "term_onsite": ("term", np.array([group.onsite for group in stored], np.int8)),
        "hazard_rise": (("term", step_dim), dH),
        "term_hazard": ("term", finite_dH.sum(axis=1)),
        "step_hazard": (step_dim, finite_dH.sum(axis=0)),
    }


def run_table_entries(
    table: HazardTable, groups: list[SourceGroup], at_start: Floats, at_end: Floats, central_share: Floats
) -> Entries:
    """The values are given an ignition, as [step, measure]. A run's times leave out the first, before the cloud."""
    return {
        **_table_entries([groups[row] for row in table.rows], table.dH[:, 1:], "time_s"),
        "hazard_central_share": (("term", "time_s"), central_share[:, 1:]),
        "term_off_s": ("term", table.stops_s),
        "p_isolated": table.p_isolated,
        **measure_axis(OF_A_RUN),
        "step_value_start": (("measure", "time_s"), at_start[1:].T),
        "step_value": (("measure", "time_s"), at_end[1:].T),
    }


def timeline_entries(
    kept: Timelines, groups: list[SourceGroup], names: Headlines[str], immediate_deaths: float
) -> Entries:
    """For a screening, or a run that has several branches. `kept` has a row for each group, and weighted values."""
    is_met = np.asarray(kept.dH.any(axis=1))
    entries = {
        **_table_entries([groups[row] for row in np.flatnonzero(is_met)], kept.dH[is_met], "step"),
        "step_sudden": ("step", kept.is_instant.astype(np.int8)),
        "step_opens": ("step", kept.is_start.astype(np.int8)),
        **measure_axis(names),
        "step_value_start": (("step", "measure"), kept.at_start),
        "step_value": (("step", "measure"), kept.at_end),
        "fixed_value": ("measure", fixed_values(immediate_deaths)),
    }
    if kept.central_share is not None:
        entries["hazard_central_share"] = (("term", "step"), kept.central_share[is_met])
    if kept.end_s is not None:
        entries["step_end_s"] = ("step", kept.end_s)
    return entries


def fixed_values(immediate_deaths: float) -> Floats:
    """The part of each headline figure that no source affects."""
    return np.array(Headlines(chance=0.0, risk=0.0, offsite_risk=0.0, deaths=immediate_deaths))
