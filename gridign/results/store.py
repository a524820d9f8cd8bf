"""Saving, opening and summarising results."""

import json
import math
import os
from pathlib import Path
from typing import Any

import xarray as xr

from gridign.errors import InputError, located
from gridign.io.files import local_file, whole
from gridign.results.cautions import listed_in
from gridign.version import RESULT_FORMAT

_LABEL = "_label"
_BRANCHES = {
    "immediate fire": "p_immediate",
    "flash fire": "p_flash_fire",
    "explosion": "p_explosion",
    "safe dispersal": "p_safe",
}


def save_result(result: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Write CF NetCDF, whole or not at all. CF wants numbers on a dimension, so names go in `<dimension>_label`."""
    names = [dim for dim in result.dims if dim in result.coords and result[dim].dtype.kind in "OUT"]
    labelled = result.assign_coords(
        {f"{dim}{_LABEL}": result[dim].variable.to_base_variable() for dim in names}
    ).drop_vars(names)
    encoding: dict[Any, Any] = {
        name: {"_FillValue": None} for name, axis in labelled.coords.items() if axis.dtype.kind == "f"
    }
    encoding |= {name: {"zlib": True, "complevel": 1} for name, entry in labelled.data_vars.items() if entry.ndim > 1}
    with whole(Path(path)) as file:
        labelled.to_netcdf(file, engine="netcdf4", encoding=encoding)


def load_result(path: str | os.PathLike[str]) -> xr.Dataset:
    """Open a saved result, as it was before it was saved."""
    file = local_file(path)
    with located(file):
        try:
            result = xr.load_dataset(file, engine="netcdf4", decode_times=False, decode_timedelta=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot be read as NetCDF: {error}") from None
        if not 1 <= result.attrs.get("format_version", 0) <= RESULT_FORMAT:
            raise InputError(
                f"is not a gridign result of format {RESULT_FORMAT} or earlier; a newer one needs a newer gridign"
            )
    labels = {dim: result[f"{dim}{_LABEL}"].variable for dim in result.dims if f"{dim}{_LABEL}" in result.coords}
    return result.drop_vars([f"{dim}{_LABEL}" for dim in labels]).assign_coords(labels)


def summary(result: xr.Dataset) -> dict[str, Any]:
    """A result's figures as JSON data, without its maps and curves: what `--json` prints. Unknown figures are None."""
    content = result.attrs["content"]
    found: dict[str, Any] = {key: result.attrs[key] for key in _SAID if key in result.attrs}
    found |= _numbers(result) | _EXTRAS.get(content, lambda _: {})(result)
    return _finite(found | {"warnings": listed_in(result)})


def _numbers(result: xr.Dataset) -> dict[str, Any]:
    return {
        str(name): entry.item()
        for name, entry in result.data_vars.items()
        if entry.ndim == 0 and name not in ("crs", "p_isolated")
    }


def records(result: xr.Dataset, dim: str) -> dict[str, dict[str, Any]]:
    """For each label of a dimension, the variables that lie along it alone."""
    columns = {str(name): entry.values.tolist() for name, entry in result.data_vars.items() if entry.dims == (dim,)}
    return {
        str(label): {name: values[i] for name, values in columns.items()} for i, label in enumerate(result[dim].values)
    }


def _by(entry: xr.DataArray) -> dict[str, Any]:
    """One or two dimensions as nested tables."""
    outer, *inner = ([str(label) for label in entry.coords[dim].values] for dim in entry.dims)
    rows = [dict(zip(inner[0], row, strict=True)) if inner else row for row in entry.values.tolist()]
    return dict(zip(outer, rows, strict=True))


def _run(result: xr.Dataset) -> dict[str, Any]:
    frequency = float(result.frequency_per_year)
    tree = {
        name: {"p": float(result[key]), "per_year": frequency * float(result[key])} for name, key in _BRANCHES.items()
    }
    found = {"event_tree": tree, "by_land_use": _by(result.by_land_use), "by_source": _by(result.by_source)}
    return found | ({"canvey": _by(result.canvey_split)} if "canvey_split" in result else {})


def _lists(result: xr.Dataset) -> dict[str, Any]:
    return {str(name): entry.values.tolist() for name, entry in result.variables.items() if entry.ndim}


def _screening(result: xr.Dataset) -> dict[str, Any]:
    releases = {
        name: {key.removeprefix("release_"): value for key, value in row.items()}
        for name, row in records(result, "release").items()
    }
    by_direction = dict(
        zip((f"{d:g}" for d in result.direction.values), result.p_ignition_by_direction.values.tolist(), strict=True)
    )
    return {"releases": releases, "by_source": _by(result.source_share), "p_ignition_by_direction": by_direction}


def _uncertainty(result: xr.Dataset) -> dict[str, Any]:
    keys = ("percentiles", "sobol_first", "sobol_total", "worst_density")
    return {
        "measures": records(result, "measure"),
        "densities": records(result, "factor"),
        **{key: _by(result[key]) for key in keys},
    }


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_finite(entry) for entry in value]
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


_SAID = ("title", "release", "weather", "from_deg", "cloud", "varied", "harm_basis", "winds")
_EXTRAS = {
    "run": _run,
    "curve": _lists,
    "surface": _lists,
    "screening": _screening,
    "uncertainty": _uncertainty,
    "sensitivities": lambda result: {"sources": records(result, "factor")},
    "comparison": lambda result: {"methods": records(result, "method")},
    "convergence": lambda result: {"trials": records(result, "trial")},
    "check": lambda result: json.loads(result.attrs["understood"]),
    "difference": lambda result: {"variants": records(result, "variant")},
}
