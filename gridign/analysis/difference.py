"""Screenings of a study's variants, side by side."""

import json

import numpy as np
import xarray as xr

from gridign.base.arrays import Floats
from gridign.errors import Caution, InputError
from gridign.results import kinds
from gridign.results.datasets import variable
from gridign.results.finish import Draft
from gridign.results.provenance import Provenance

_COMPARED = ("fires_per_year", "pll_per_year", "pll_offsite_per_year", "burnt_offsite_m2_per_year")
_NOISE = 1e-3
"""A relative rise smaller than this is within the error of sampling."""
_FN_NOISE = 0.05
"""The same for a point of the FN curve, which moves in jumps."""
_OFF_THE_MAP = -1


def side_by_side(screenings: dict[str, Draft]) -> Draft:
    """By the variant's name. The first is the base case."""
    each = [draft.data for draft in screenings.values()]
    if any(np.isnan(data.fires_per_year) for data in each):
        raise InputError("diff compares yearly totals, so every release needs its frequency_per_year")
    data = _joined(list(screenings), each)
    for name in _COMPARED:
        data[f"change_in_{name}"] = variable(f"change_in_{name}", "variant", data[name].values - data[name].values[0])
    rises = {name: _rises(draft.data, base=each[0]) for name, draft in screenings.items()}
    data["rises"] = variable("rises", "variant", list(rises.values()))
    return Draft(
        kind=kinds.DIFFERENCE, data=data, provenance=_provenance(screenings), cautions=_cautions(screenings, rises)
    )


def _joined(names: list[str], each: list[xr.Dataset]) -> xr.Dataset:
    base = each[0]
    data = xr.concat([one[[*_COMPARED, "fn_per_year"]] for one in each], "variant", data_vars="all")
    data["individual_risk"] = _on_one_grid([one.individual_risk for one in each])
    data["land_use_map"] = base.land_use_map.reindex_like(data.individual_risk, fill_value=_OFF_THE_MAP)
    data = data.assign_coords(variant=variable("variant", "variant", names), land_use=base.land_use)
    if "crs" in base:
        data["crs"] = base.crs
    data.attrs = dict(base.attrs)
    return data


def _on_one_grid(maps: list[xr.DataArray]) -> xr.DataArray:
    """The base case's cells, widened to hold every variant."""
    cell_m = _cell_m(maps[0])
    axes: dict[str, Floats] = {}
    for axis in "xy":
        first = round(min(float(each[axis][0]) for each in maps) / cell_m - 0.5)
        last = round(max(float(each[axis][-1]) for each in maps) / cell_m - 0.5)
        axes[axis] = (np.arange(first, last + 1) + 0.5) * cell_m
    moved = [each.reindex(axes, method="nearest", tolerance=0.51 * _cell_m(each), fill_value=0.0) for each in maps]
    return xr.concat(moved, "variant")


def _cell_m(cells: xr.DataArray) -> float:
    return float(cells.x[1] - cells.x[0])


def _rises(variant: xr.Dataset, base: xr.Dataset) -> str:
    """The figures that are greater than in the base case."""
    risen = [name for name in _COMPARED if variant[name] - base[name] > _NOISE * base[name]]
    fn, base_fn = (data.fn_per_year.sel(people="offsite").values for data in (variant, base))
    if (fn > (1 + _FN_NOISE) * base_fn + _NOISE * base_fn[0]).any():
        risen.append("part of the offsite FN curve")
    return ", ".join(risen)


def _cautions(screenings: dict[str, Draft], rises: dict[str, str]) -> list[Caution]:
    (_, base), *variants = screenings.items()
    cautions = [Caution("variant-raises", f"variant '{name}' raises {risen}") for name, risen in rises.items() if risen]
    for name, draft in variants:
        if all(np.allclose(draft.data[key], base.data[key], rtol=1e-12, atol=0, equal_nan=True) for key in _COMPARED):
            text = f"variant '{name}' gives exactly the base case's answer: check that its names match the study's"
            cautions.append(Caution("variant-changes-nothing", text))
    cautions += base.cautions
    said = [*base.provenance.cautions, *base.cautions]
    for name, draft in variants:
        own = [*draft.provenance.cautions, *draft.cautions]
        cautions += [caution.about(f"variant '{name}'") for caution in own if caution not in said]
    return cautions


def _provenance(screenings: dict[str, Draft]) -> Provenance:
    """The base case's, with every variant's files, library entries and inputs."""
    (_, base), *variants = screenings.items()
    checksums: dict[str, str] = {}
    library: list[dict[str, str]] = []
    for draft in screenings.values():
        checksums |= json.loads(draft.provenance.attributes["checksums"])
        library += [entry for entry in json.loads(draft.provenance.attributes["library"]) if entry not in library]
    inputs = {name: json.loads(draft.provenance.attributes["inputs"]) for name, draft in variants}
    merged = {"checksums": json.dumps(checksums), "library": json.dumps(library), "variant_inputs": json.dumps(inputs)}
    return base.provenance._replace(attributes=base.provenance.attributes | merged)
