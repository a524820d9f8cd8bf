"""The hazard table as variables of a result, and back, so that sensitivity studies need no second sweep.

A result calls a source group a `term`, and dH `hazard_rise`.
"""

from typing import NamedTuple

import numpy as np
import xarray as xr

from gridign.base.arrays import Floats
from gridign.errors import InputError
from gridign.ignition.equations import after_immediate
from gridign.ignition.hazard_table import HazardTable
from gridign.ignition.response import Response, Timelines, timelines
from gridign.ignition.source_groups import SourceGroup
from gridign.inputs.sources import Scattered, Steady
from gridign.inputs.uncertain import Lognormal, Range, best
from gridign.results.datasets import Entries, measure_axis
from gridign.results.headlines import OF_A_RUN, YEARLY, Headlines, values_if_lit

_DENSITY_UNITS = {
    "mu_per_ha": "ha-1",
    "mu_per_m2": "m-2",
    "mu_per_km": "km-1",
    "rate_per_ha_per_min": "ha-1 min-1",
    "rate_per_km_per_min": "km-1 min-1",
    "strikes_per_km2_year": "km-2 year-1",
    "vehicles_per_h": "h-1",
}
_MOMENT_BEFORE = 1e-9
"""As a share of the cloud's life."""


class StoredGroup(NamedTuple):
    """What a result keeps of a source group."""

    source: str
    land_use: str
    kind: str
    spread: str
    """How the density is uncertain: "lognormal", "range", or nothing."""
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
            kind=group.kind,
            spread=type(density).__name__.lower() if is_uncertain else "",
            onsite=group.onsite,
            density=best(density),
            low=getattr(density, "low", np.nan),
            high=getattr(density, "high", np.nan),
            unit=_density_unit(group),
        )


def _density_unit(group: SourceGroup) -> str:
    if not isinstance(group.source, Scattered | Steady):
        return ""
    for key, unit in _DENSITY_UNITS.items():
        if getattr(group.source, key, None) is not None:
            return unit
    return "ha-1"  # the land use's people


def _group_entries(groups: list[SourceGroup]) -> Entries:
    stored = [StoredGroup.of(group) for group in groups]
    entries = {f"term_{key}": ("term", [getattr(group, key) for group in stored]) for key in StoredGroup._fields}
    return entries | {"term_onsite": ("term", np.array([group.onsite for group in stored], np.int8))}


def run_table_entries(table: HazardTable, groups: list[SourceGroup]) -> Entries:
    """A run's times leave out the first, which is before the cloud exists."""
    return _group_entries([groups[row] for row in table.rows]) | {
        "hazard_rise": (("term", "time_s"), table.dH[:, 1:]),
        "term_off_s": ("term", table.stops_s),
        "p_isolated": table.p_isolated,
    }


def screening_table_entries(kept: Timelines, groups: list[SourceGroup], immediate_deaths_per_year: float) -> Entries:
    """`kept` has a row for each group, and yearly values."""
    is_met = np.asarray(kept.dH.any(axis=1))
    return {
        **_group_entries([groups[row] for row in np.flatnonzero(is_met)]),
        "hazard_rise": (("term", "step"), kept.dH[is_met]),
        "step_sudden": ("step", kept.is_instant.astype(np.int8)),
        "step_opens": ("step", kept.is_start.astype(np.int8)),
        **measure_axis(YEARLY),
        "step_value": (("step", "measure"), kept.values),
        "fixed_value": ("measure", _fixed(immediate_deaths_per_year)),
    }


def _fixed(immediate_deaths: float) -> Floats:
    return np.array(Headlines(chance=0.0, risk=0.0, offsite_risk=0.0, deaths=immediate_deaths))


class StoredHazard(NamedTuple):
    groups: list[StoredGroup]
    response: Response
    names: Headlines[str]
    """Of the response's measures."""


def stored_hazard(result: xr.Dataset) -> StoredHazard:
    """From a run, or a screening that kept its hazard."""
    if "hazard_rise" not in result.variables:
        raise InputError("this needs the result of a run, or of a screening made with keep_hazard=True")
    values = {str(name): entry.values for name, entry in result.variables.items() if entry.dims[-2:] != ("y", "x")}
    values.setdefault("term_unit", np.full(len(values["term_source"]), "as given"))  # not in every saved result
    columns = [values[f"term_{key}"].tolist() for key in StoredGroup._fields]
    groups = [StoredGroup(*row) for row in zip(*columns, strict=True)]
    if "step_value" in values:
        return StoredHazard(groups, _screening_response(values), YEARLY)
    return StoredHazard(groups, _run_response(values), OF_A_RUN)


def _screening_response(values: dict[str, np.ndarray]) -> Response:
    kept = Timelines(
        dH=values["hazard_rise"],
        is_instant=values["step_sudden"],
        values=values["step_value"],
        is_start=values["step_opens"],
    )
    return Response(kept, values["fixed_value"])


def _run_response(values: dict[str, np.ndarray]) -> Response:
    time_s = values["time_s"]
    table = HazardTable(
        times=np.append(time_s[0] - _MOMENT_BEFORE * np.ptp(time_s), time_s),
        rows=np.arange(len(values["hazard_rise"])),
        dH=np.pad(values["hazard_rise"], ((0, 0), (1, 0))),
        stops_s=values["term_off_s"],
        p_isolated=float(values["p_isolated"]),
    )
    # Unknown deaths are NaN in `fatalities_immediate` too, which makes the whole measure so.
    deaths = np.nan_to_num(values["deaths_onsite"] + values["deaths_offsite"])
    if_lit = np.pad(values_if_lit(values["cloud_area_m2"], values["offsite_area_m2"], deaths), ((1, 0), (0, 0)))
    parts = timelines(table, after_immediate(float(values["p_immediate"]), if_lit))
    return Response(Timelines.of(parts), _fixed(float(values["fatalities_immediate"])))
