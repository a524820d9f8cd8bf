"""The grid's answer beside every published method that applies to the same case, and under other clouds."""

import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
import xarray as xr

from gridign import published
from gridign.analysis.other_clouds import CloudComparison
from gridign.base.arguments import checks_arguments
from gridign.base.arrays import Floats
from gridign.clouds import DensePlume
from gridign.clouds.conditions import Conditions
from gridign.errors import InputError, ModelWarning
from gridign.harm.flash_fire import amounts_swept
from gridign.ignition.resolution import Resolution
from gridign.ignition.source_groups import SourceGroup
from gridign.inputs.items import item
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.inputs.sources import YEAR_S
from gridign.io.readings import notes_readings
from gridign.physics.fuels import find_fuel
from gridign.physics.weather import Weather
from gridign.results import kinds
from gridign.results.datasets import dataset
from gridign.results.finish import finish
from gridign.runs.scenario import BranchOutcome, ScenarioOutcome
from gridign.runs.single import Run, draft_of_run, run_once

_RISKAT_LANDS = ("industrial", "urban", "rural")
_LPG = ("propane", "butane")
_FROM_THE_RELEASE = ("cox", "cox-table", "hyram", "china-petrochemical", "purple-book", "moosemiller", "aramis-pool")
"""The methods that need nothing from the run."""


class _Row(NamedTuple):
    method: str
    means: str
    p: float
    grid: float
    citation: str
    caution: str


class _Comparison:
    """The rows of one release, added a method at a time."""

    def __init__(self, release: Release, run_data: xr.Dataset) -> None:
        self._release = release
        p_delayed = float(run_data.p_delayed)
        self._from_the_grid = {
            "total": float(run_data.p_ignition),
            "immediate": float(run_data.p_immediate),
            "delayed": p_delayed,
            "explosion": float(run_data.p_explosion) / p_delayed if p_delayed else np.nan,
        }
        self.rows: list[_Row] = []
        self.not_applied: list[str] = []
        self._p_by_method: dict[str, float] = {}

    def add(self, method: str, detail: str = "", **from_the_run: Any) -> None:
        """A row for the method's answer and for each part that it splits off; or a note of what it lacks."""
        try:
            answer = self._release.estimate(method, **from_the_run)
        except InputError as error:
            self.not_applied.append(str(error))
            return
        self._p_by_method[method] = answer["p"]
        label = f"{method}, {detail}" if detail else method
        self.rows.append(self._row(label, answer["means"], answer["p"], answer))
        for means in ("immediate", "delayed", "explosion"):
            if f"p_{means}" in answer:
                self.rows.append(self._row(f"{label}, {means}", means, answer[f"p_{means}"], answer))

    def _row(self, label: str, means: str, p: float, answer: dict[str, Any]) -> _Row:
        return _Row(
            method=label,
            means=means,
            p=p,
            grid=self._from_the_grid[means],
            citation=answer["citation"],
            caution="; ".join(answer["warnings"]),
        )

    def answers(self, **methods: str) -> dict[str, float]:
        """The answers of earlier methods, as arguments for another; without any that did not apply."""
        return {key: self._p_by_method[method] for key, method in methods.items() if method in self._p_by_method}


@checks_arguments
@notes_readings
def compare(site: Site, release: Release, weather: Weather) -> xr.Dataset:
    """The grid's answer beside every published method that applies, and under each built-in cloud that could.

    Parameters
    ----------
    site, release, weather
        As for `simulate`. The methods take their inputs from the release, its fuel and the run.

    Returns
    -------
    xarray.Dataset
        Over `method`: its `p`, which probability that `means`, and the `grid`'s own figure for the same thing.
        The attribute `not_applied` says what each of the other methods lacks.

        Unless the cloud is supplied, also over `model`, with the release's own first: `model_p_ignition`,
        `model_p_delayed`, `model_swept_area_m2`, `model_reach_m`, `model_risk_m2` and `model_fatalities`, with a
        `model_description` and a `model_caution`. The attribute `clouds_not_applied` says why a cloud is missing.
    """
    run = run_once(site, release, weather, Resolution())
    draft = draft_of_run(run)
    comparison = _Comparison(release, draft.data)
    _add_by_cloud_size(comparison, run, draft.data)
    comparison.add("ukooa", str(release.known()["curve"]))
    for method in _FROM_THE_RELEASE:
        comparison.add(method)
    if _is_gas_pipeline_rupture(release):
        comparison.add("acton-baldwin")
    _add_by_what_is_reached(comparison, run)
    clouds = CloudComparison(run, draft)

    entries = {
        **{name: ("method", [getattr(row, name) for row in comparison.rows]) for name in _Row._fields},
        **{name: draft.data[name] for name in ("p_ignition", "p_immediate", "p_delayed", "swept_area_m2")},
        **{
            name: ("time_s", draft.data[name].values)
            for name in ("time_s", "swept_so_far_m2", "cumulative_probability")
        },
        **clouds.entries(),
    }
    data = dataset(
        entries, not_applied="\n".join(comparison.not_applied), clouds_not_applied="\n".join(clouds.not_applied)
    )
    return finish(draft.derive(kinds.COMPARISON, data))


def _is_gas_pipeline_rupture(release: Release) -> bool:
    inputs = release.known()
    return "diameter_m" in inputs and inputs["fuel"] == "methane"


def _add_by_cloud_size(comparison: _Comparison, run: Run, run_data: xr.Dataset) -> None:
    area_m2 = float(run_data.swept_area_m2)
    comparison.add("simmons", area_m2=area_m2)
    riskat_weather = "D5" if run.weather.period == "day" else "F2"
    for land in _RISKAT_LANDS:
        comparison.add("riskat", land, area_m2=area_m2, land=land, weather=riskat_weather)
    if run.release.gas and run.release.gas.name in _LPG:
        reaches_source = _strongest_source(run.outcome) > 0
        comparison.add("blything-reeves", distance_m=max(float(run_data.reach_m), 0), reaches_source=reaches_source)
    radius_m = np.sqrt(float(run_data.max_area_m2) / np.pi)
    life_years = float(np.ptp(run_data.time_s.values)) / YEAR_S
    comparison.add("lightning", "for the cloud's life", radius_m=radius_m, years=life_years)


def _add_by_what_is_reached(comparison: _Comparison, run: Run) -> None:
    c_r = _strongest_source(run.outcome)
    comparison.add("pesce", f"C_R = {c_r:.2g}", c_r=c_r, **comparison.answers(overall="ukooa"))
    by_material_and_rate = comparison.answers(p_material="purple-book", p_rate="cox")
    comparison.add("combined", "", p_source=c_r, control="typical", **by_material_and_rate)

    swept_by_channel = np.max([_swept_by_channel(branch) for branch in run.outcome.branches], axis=0)
    most_obstructed = run.preparation.prepared_site.obstruction.greatest_class(swept_by_channel)
    comparison.add("aramis-explosion", obstruction=most_obstructed)


def _swept_by_channel(branch: BranchOutcome) -> Floats:
    return amounts_swept(branch.sampling, branch.sweep.steps)[:, -1]


def _strongest_source(outcome: ScenarioOutcome) -> float:
    """Pesce's C_R: the greatest efficiency times presence among the sources that the cloud really reaches."""
    strengths = []
    for branch in outcome.branches:
        swept_by_channel = _swept_by_channel(branch)
        strengths += [
            _strength(outcome.sources.groups[row], hazard, swept_by_channel)
            for row, hazard in zip(branch.table.rows, branch.table.dH.sum(axis=1), strict=True)
            if hazard > 0
        ]
    return float(max(strengths, default=0.0))


def _strength(group: SourceGroup, hazard: float, swept_by_channel: Floats) -> float:
    if group.kind in ("steady", "zone") or group.cells:  # which have no one efficiency apart from their presence
        return float(-np.expm1(-hazard))
    kind = getattr(group.source, "type", None)
    efficiency = item(kind).p_one_minute if kind else group.p
    if group.kind == "surveyed":
        return efficiency * group.mu
    p_any_in_cloud = -np.expm1(-group.mu * swept_by_channel[group.channel])  # eq. 6
    return float(efficiency * p_any_in_cloud)


def by_area() -> dict[str, tuple[Floats, Floats]]:
    """The curves of the paper's Figure 2, as area in m2 and probability."""
    area_m2 = np.geomspace(1, 1e6, 121)
    rates_kg_s = np.geomspace(0.5, 250, 28)
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # the figure extrapolates on purpose
        curves = {"Simmons": (area_m2, published.simmons(area_m2))}
        curves |= {f"RISKAT, {land}": (area_m2, published.riskat(area_m2, land, "D5")) for land in _RISKAT_LANDS}
        curves["Cox, by the dense plume"] = (np.array(list(_plume_areas_m2(rates_kg_s))), published.cox(rates_kg_s))
    return {name: (area, np.asarray(p)) for name, (area, p) in curves.items()}


def _plume_areas_m2(rates_kg_s: Floats) -> Iterator[float]:
    """Cox's curve is by release rate. Its areas are those of a steady plume of propane in D5."""
    conditions = Conditions(Weather("D", 5.0), find_fuel("propane"))
    duration_s = 1e5
    for rate_kg_s in rates_kg_s:
        yield shapely.area(DensePlume(rate_kg_s, duration_s).track(conditions).outline(duration_s))
