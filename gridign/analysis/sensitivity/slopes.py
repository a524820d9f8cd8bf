"""One source at a time: derivatives, swings, and what happens if it goes."""

from typing import Any

import numpy as np
import xarray as xr

from gridign.analysis.sensitivity.table import attributes, factors, response
from gridign.errors import listed
from gridign.results.variables import dataset

_SWING = 3.0


def sensitivities(result: xr.Dataset) -> xr.Dataset:
    """For each source, and each headline figure F:

    - `F_slope`: the exact derivative by its density, per unit of that density as given;
    - `F_log_slope`: the same by the logarithm of its density;
    - `F_low`, `F_high`: at the ends of its range, or at a third and three times its density;
    - `F_without`: with the source gone. `removal_raises_risk` flags those whose going raises the risk, the
      offsite risk or the deaths, and `removal_raises` says which.
    """
    (respond, names), found = response(result), factors(result)
    terms = np.array([factor.terms for factor in found], float).reshape(len(found), len(respond.totals))
    density, low, high = (
        np.array([getattr(factor, key) for factor in found], float) for key in ("density", "low", "high")
    )
    counted = np.array([factor.kind != "surveyed" for factor in found], bool)
    ones = np.ones(terms.shape[1])

    def with_each(scale: Any) -> Any:
        return respond(1 + terms * (np.reshape(scale, (-1, 1)) - 1))

    with np.errstate(divide="ignore", invalid="ignore"):
        log_slope = np.where(counted[:, None], terms @ respond.slopes(ones), np.nan)
        tables = {"slope": log_slope / density[:, None], "log_slope": log_slope, "without": with_each(0.0)}
        for key, end, default in (("low", low, 1 / _SWING), ("high", high, _SWING)):
            tables[key] = np.where(counted[:, None], with_each(np.where(np.isnan(end), default, end / density)), np.nan)
    base = respond(ones[None])[0]
    raised = [", ".join(np.array(names[1:])[row]) for row in tables["without"][:, 1:] > base[1:] * (1 + 1e-6)]
    raises = np.array(list(map(bool, raised)), bool)
    entries: dict[str, Any] = {"factor": ("factor", [factor.name for factor in found]), "density": ("factor", density)}
    entries |= dict(zip(names, base, strict=True)) | {"removal_raises_risk": ("factor", raises)}
    entries["removal_raises"] = "factor", raised
    entries |= {
        f"{name}_{key}": ("factor", table[:, i]) for i, name in enumerate(names) for key, table in tables.items()
    }
    worse = [factor.name for factor, flag in zip(found, raises, strict=True) if flag]
    notes = [
        f"removing any one of these makes a later, larger fire more likely and raises the harm: {listed(worse)}"
    ] * bool(worse)
    return dataset(entries, attributes(result, "sensitivities", notes))
