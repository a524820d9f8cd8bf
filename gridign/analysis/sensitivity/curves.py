"""Risk against source density, and against p, a and lambda."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from gridign.analysis.sensitivity.table import RUN_MEASURES, attributes, chosen, positive, response, scalable
from gridign.base.arrays import Floats
from gridign.errors import InputError, look_up
from gridign.harm import flash_fire as harm
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.physics.weather import Weather
from gridign.results.variables import dataset
from gridign.runs.prepare import Case
from gridign.runs.single import result_of

_POINTS = 121
_PARAMETERS = {
    "p": ("p", 1.0, np.geomspace(1e-3, 1, 25)),
    "a": ("a", 1.0, np.linspace(0, 1, 21)),
    "lambda_per_min": ("lambda_per_s", 1 / 60, np.geomspace(1e-3, 1e3, 25)),
}


def risk_curve(result: xr.Dataset, vary: str | None = None, scales: ArrayLike | None = None) -> xr.Dataset:
    """The headline figures against a factor on every density, with the factor at which the risk is greatest.

    `vary` narrows it to a land use, a source, "land use/source", "onsite" or "offsite".
    """
    (respond, names), terms = response(result), scalable(result, vary)

    def at(factors: Floats) -> Floats:
        return respond(np.where(terms, factors[:, None], 1.0))

    hazard = respond.totals[terms].sum() / (len(respond.first) - 1)
    (peak, most, inner), (offsite_peak, offsite_most, _) = _peaks(at, 1 / hazard if hazard > 1e-200 else None)
    notes = [] if inner else ["the risk has no peak: it only rises, only falls or stays level as the density grows"]
    if scales is None:
        ends = [1.0, *([peak] if inner else [1 / hazard] if hazard > 1e-200 else [])]
        scales = np.geomspace(min(ends) / 100, max(ends) * 100, _POINTS)
    scales = np.unique(positive(scales, "scales", 1e300))
    entries: dict[str, Any] = {
        "scale": ("scale", scales),
        **{name: ("scale", column) for name, column in zip(names, at(scales).T, strict=True)},
    }
    entries |= {
        "peak_scale": peak,
        f"peak_{names[1]}": most,
        "peak_offsite_scale": offsite_peak,
        f"peak_{names[2]}": offsite_most,
    }
    return dataset(entries, attributes(result, "curve", notes, varied=f"density of {vary or 'all sources'}"))


def _peaks(at: Callable[[Floats], Floats], natural: float | None) -> list[tuple[float, float, bool]]:
    """For the risk and the offsite risk: the best factor, the value there, and whether that is a true peak.

    `natural` is the factor that makes the whole hazard 1. The scan is wide because there can be several peaks.
    """
    scan = np.ones(1) if natural is None else natural * np.geomspace(1e-4, 1e8, 73)
    found = []
    for measure, values in list(enumerate(at(scan).T))[1:3]:
        inner, factors = bool(values.max() > (1 + 1e-6) * max(values[0], values[-1])), scan
        best = int(np.argmax(values >= values.max() * (1 if inner else 1 - 1e-6)))
        for _ in range(6 if inner else 0):
            factors = np.geomspace(factors[max(best - 1, 0)], factors[min(best + 1, len(factors) - 1)], 9)
            values = at(factors)[:, measure]
            best = int(np.argmax(values))
        found.append((float(factors[best]), float(values[best]), inner))
    return found


def risk_surface(result: xr.Dataset, scales: ArrayLike | None = None) -> xr.Dataset:
    """The headline figures against one factor on the densities on site and another on those outside."""
    (respond, names), terms = response(result), scalable(result, None)
    onsite = result.term_onsite.values.astype(bool)
    if not (terms & onsite).any():
        raise InputError("a two-way map needs a site boundary with scattered or steady sources within it")
    scales = np.unique(positive(np.geomspace(0.01, 100, 41) if scales is None else scales, "scales"))
    inner, outer = (axis.reshape(-1, 1) for axis in np.meshgrid(scales, scales))
    values = respond(np.where(terms, np.where(onsite, inner, outer), 1.0)).T.reshape(-1, len(scales), len(scales))
    entries: dict[str, Any] = {axis: (axis, scales) for axis in ("offsite_scale", "onsite_scale")}
    entries |= {name: (("offsite_scale", "onsite_scale"), table) for name, table in zip(names, values, strict=True)}
    return dataset(entries, attributes(result, "surface", []))


def parameter_curve(
    site: Site,
    release: Release,
    weather: Weather,
    parameter: str,
    values: ArrayLike | None = None,
    vary: str | None = None,
) -> xr.Dataset:
    """The headline figures with `p`, `a` or `lambda_per_min` set to each value. The cloud is swept only once.

    It is set for every scattered and surveyed source, or for those that `vary` names.
    """
    key, unit, default = look_up(_PARAMETERS, parameter, "parameter")
    values = np.unique(positive(default if values is None else values, "values", 1 if unit == 1 else np.inf))
    case = Case(site, release, weather)
    result, terms = result_of(case), case.terms.terms
    columns = zip(
        *((t.source.name, t.land_use, t.onsite, t.kind in ("scattered", "surveyed")) for t in terms), strict=True
    )
    picked = chosen(vary, *columns) if terms else np.zeros(0, bool)
    stakes, rows = harm.Stakes.of(case.grid, weather.period), []
    for value in values:
        changed = [
            replace(term, **{key: value * unit}) if pick else term for term, pick in zip(terms, picked, strict=True)
        ]
        sweep = case.sweep(terms=case.terms.changed(changed))
        measures = stakes.over(harm.covered(case.encounter, sweep.hazard.times, sweep.index)).measures()
        rows.append(
            float(1 - result.p_immediate) * sweep.hazard.weight @ measures
            + [0, 0, 0, float(result.fatalities_immediate)]
        )
    name = parameter.lower()
    entries = {
        name: (name, values),
        **{measure: (name, column) for measure, column in zip(RUN_MEASURES, np.transpose(rows), strict=True)},
    }
    return dataset(entries, attributes(result, "curve", [], varied=f"{name} of {vary or 'all sources'}"))
