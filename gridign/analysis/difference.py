"""Screenings of a study's variants, side by side."""

import json
from typing import Any

import numpy as np
import xarray as xr

from gridign.errors import InputError
from gridign.results.cautions import listed_in
from gridign.results.variables import variable

COMPARED = ("fires_per_year", "pll_per_year", "pll_offsite_per_year", "burnt_offsite_m2_per_year")
_NOISE = 1e-3
"""A relative rise smaller than this is within the error of sampling."""


def side_by_side(results: dict[str, xr.Dataset]) -> xr.Dataset:
    """The first is the base case."""
    base = next(iter(results.values()))
    if any(np.isnan(result.fires_per_year) for result in results.values()):
        raise InputError("diff compares yearly totals, so every release needs its frequency_per_year")
    both = xr.concat([result[[*COMPARED, "fn_per_year"]] for result in results.values()], "variant", data_vars="all")
    both["individual_risk"] = _risk_maps(list(results.values()))
    both["land_use_map"] = base.land_use_map.reindex_like(both.individual_risk, fill_value=-1)
    both = both.assign_coords(variant=variable("variant", "variant", list(results)), land_use=base.land_use)
    if "crs" in base:
        both["crs"] = base.crs
    rises: list[list[str]] = [[] for _ in results]
    for name in COMPARED:
        change = both[name].values - both[name].values[0]
        both[f"change_in_{name}"] = variable(f"change_in_{name}", "variant", change)
        for number in np.flatnonzero(change > _NOISE * both[name].values[0]):
            rises[number].append(name)
    fn = both.fn_per_year.sel(people="offsite").values
    for number in np.flatnonzero((fn > 1.05 * fn[0] + _NOISE * fn[0, 0]).any(axis=1)):
        rises[number].append("part of the offsite FN curve")
    both["rises"] = variable("rises", "variant", [", ".join(names) for names in rises])
    notes = [f"variant '{name}' raises {', '.join(names)}" for name, names in zip(results, rises, strict=True) if names]
    for name, result in list(results.items())[1:]:
        if all(np.allclose(result[key], base[key], 1e-12, 0, equal_nan=True) for key in COMPARED):
            notes.append(
                f"variant '{name}' gives exactly the base case's answer: check that its names match the study's"
            )
    notes += [
        *listed_in(base),
        *(f"variant '{name}': {n}" for name, r in results.items() for n in listed_in(r) if n not in listed_in(base)),
    ]
    both.attrs = base.attrs | {"content": "difference", "warnings": "\n".join(notes)} | _merged_records(results)
    return both


def _risk_maps(results: list[xr.Dataset]) -> xr.DataArray:
    maps = [result.individual_risk for result in results]
    size = float(maps[0].x[1] - maps[0].x[0])
    axes: dict[str, Any] = {}
    for axis in "xy":
        first, last = min(float(m[axis][0]) for m in maps), max(float(m[axis][-1]) for m in maps)
        axes[axis] = (np.arange(round(first / size - 0.5), round(last / size - 0.5) + 1) + 0.5) * size
    same = [m.reindex(axes, method="nearest", tolerance=0.51 * float(m.x[1] - m.x[0]), fill_value=0.0) for m in maps]
    return xr.concat(same, "variant")


def _merged_records(results: dict[str, xr.Dataset]) -> dict[str, str]:
    checksums = {
        file: value for result in results.values() for file, value in json.loads(result.attrs["checksums"]).items()
    }
    entries = {json.dumps(entry): entry for result in results.values() for entry in json.loads(result.attrs["library"])}
    variants = {name: json.loads(result.attrs["inputs"]) for name, result in list(results.items())[1:]}
    return {
        "checksums": json.dumps(checksums),
        "library": json.dumps(list(entries.values())),
        "variant_inputs": json.dumps(variants),
    }
