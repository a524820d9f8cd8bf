"""The grid's answer beside every published method that applies to the same case."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from gridign import published
from gridign.analysis.sensitivity.table import attributes
from gridign.base.arrays import Floats
from gridign.clouds import DensePlume
from gridign.clouds.interface import Conditions
from gridign.errors import InputError
from gridign.harm import flash_fire as harm
from gridign.ignition.accumulate import Sweep
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.inputs.sources import YEAR_S, item
from gridign.physics.fuels import find_fuel
from gridign.physics.weather import Weather
from gridign.published.factors import EXPLOSION
from gridign.results.variables import dataset
from gridign.runs.prepare import Case
from gridign.runs.single import result_of

_LANDS = ("industrial", "urban", "rural")
_FROM_THE_RELEASE = ("cox", "cox-table", "hyram", "china-petrochemical", "purple-book", "moosemiller", "aramis-pool")


def compare(site: Site, release: Release, weather: Weather) -> xr.Dataset:
    """Along `method`: its `p`, which probability that `means`, and the grid's own figure for the same thing.

    The attribute `not_applied` says what each of the other methods lacks.
    """
    case = Case(site, release, weather)
    result = result_of(case)
    own = {"total": result.p_ignition, "immediate": result.p_immediate, "delayed": result.p_delayed}
    own["explosion"] = result.p_explosion / result.p_delayed if result.p_delayed else xr.DataArray(np.nan)
    rows, lacking, found = [], [], {}  # type: ignore[var-annotated]
    for label, method, more in _trials(case, result, found):
        try:
            found[method] = answer = release.estimate(method, **more)
        except InputError as error:
            lacking.append(str(error))
            continue
        parts = [(label, answer["means"], answer["p"])]
        parts += [
            (f"{label}, {means}", means, answer[f"p_{means}"])
            for means in ("immediate", "delayed", "explosion")
            if f"p_{means}" in answer
        ]
        rows += [(*part, float(own[part[1]]), answer["citation"], "; ".join(answer["warnings"])) for part in parts]
    names = ("method", "means", "p", "grid", "citation", "caution")
    entries: dict[str, Any] = {
        name: ("method", list(column)) for name, column in zip(names, zip(*rows, strict=True), strict=True)
    }
    entries |= {key: result[key] for key in ("p_ignition", "p_immediate", "p_delayed", "swept_area_m2")}
    entries |= {key: ("time_s", result[key].values) for key in ("time_s", "swept_so_far_m2", "cumulative_probability")}
    return dataset(entries, attributes(result, "comparison", [], not_applied="\n".join(lacking)))


def _trials(case: Case, result: xr.Dataset, found: dict[str, Any]) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """A label, a method, and what it needs from the run. `found` fills with the answers as they come."""
    sweep = case.sweep()
    touched = harm.swept(sweep)[:, -1]
    area, strongest = float(result.swept_area_m2), _strongest_source(sweep, touched)
    yield "simmons", "simmons", {"area_m2": area}
    for land in _LANDS:
        yield (
            f"riskat, {land}",
            "riskat",
            {"area_m2": area, "land": land, "weather": "D5" if case.weather.period == "day" else "F2"},
        )
    if case.release.gas and case.release.gas.name in ("propane", "butane"):
        yield (
            "blything-reeves",
            "blything-reeves",
            {"distance_m": max(float(result.reach_m), 0), "reaches_source": strongest > 0},
        )
    life_years = float(np.ptp(result.time_s.values)) / YEAR_S
    yield (
        "lightning, for the cloud's life",
        "lightning",
        {"radius_m": np.sqrt(float(result.max_area_m2) / np.pi), "years": life_years},
    )
    yield "ukooa, " + str(case.release.known()["curve"]), "ukooa", {}
    yield from ((method, method, {}) for method in _FROM_THE_RELEASE)
    by_rate = {"overall": found["ukooa"]["p"]} if "ukooa" in found else {}
    yield f"pesce, C_R = {strongest:.2g}", "pesce", by_rate | {"c_r": strongest}
    three = {key: found[name]["p"] for key, name in (("p_material", "purple-book"), ("p_rate", "cox")) if name in found}
    yield "combined", "combined", three | {"p_source": strongest, "control": "typical"}
    worst = harm.explosion(case.grid.explosion, touched[:, None])[0]
    yield (
        "aramis-explosion",
        "aramis-explosion",
        {"obstruction": next(name for name, p in EXPLOSION.items() if p == worst)},
    )


def _strongest_source(sweep: Sweep, touched: Floats) -> float:
    """Pesce's C_R: the greatest efficiency times presence among the sources that the cloud really reaches."""
    most = 0.0
    for row, rise in zip(sweep.hazard.rows, sweep.hazard.rise.sum(axis=1), strict=True):
        term = sweep.terms.terms[row]
        kind = getattr(term.source, "type", None)
        efficiency = item(kind).p_one_minute if kind else term.potential
        if term.kind == "surveyed":
            value = efficiency * term.density
        elif term.kind == "scattered":
            value = efficiency * -np.expm1(-term.density * touched[term.channel])
        else:
            value = -np.expm1(-rise)
        most = max(most, float(value) * (rise > 0))
    return float(most)


def by_area() -> dict[str, tuple[Floats, Floats]]:
    """The curves of the paper's Figure 2, as (area, p). Cox's areas are those of a steady plume of propane in D5."""
    area, rates = np.geomspace(1, 1e6, 121), np.geomspace(0.5, 250, 28)
    conditions = Conditions(Weather("D", 5.0), find_fuel("propane"))
    tracks: list[Any] = [DensePlume(rate, 1e5).track(conditions) for rate in rates]
    with warnings.catch_warnings(action="ignore"):
        curves = {"Simmons": (area, published.simmons(area))}
        curves |= {f"RISKAT, {land}": (area, published.riskat(area, land, "D5")) for land in _LANDS}
        curves["Cox, by the dense plume"] = (
            np.array([track.region.polygon.area for track in tracks]),
            published.cox(rates),
        )
    return {name: (x, np.asarray(y)) for name, (x, y) in curves.items()}
