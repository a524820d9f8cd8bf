"""Read the hazard table and its terms back out of a result."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from gridign.base.arrays import Bools, Floats
from gridign.errors import InputError, look_up
from gridign.ignition.hazard_table import Hazard
from gridign.ignition.response import Response, scenarios

RUN_MEASURES = ("p_delayed", "risk_m2", "risk_offsite_m2", "fatalities")
_CARRIED = (
    "Conventions",
    "title",
    "source",
    "history",
    "references",
    "format_version",
    "inputs",
    "checksums",
    "library",
)
_ALSO = ("study", "warnings", "release", "weather", "from_deg", "cloud", "harm_basis")


class Factor(NamedTuple):
    """One density as the user gave it, or one surveyed source, and the terms that it multiplies."""

    name: str
    terms: Bools
    kind: str
    density: float
    low: float
    high: float
    spread: str


def response(result: xr.Dataset) -> tuple[Response, tuple[str, ...]]:
    """With the names of its measures: a chance, the risk, the offsite risk, and deaths."""
    if "hazard_rise" not in getattr(result, "variables", ()):
        raise InputError("this needs the result of a run, or of a screening made with keep_hazard=True")
    v = {name: entry.values for name, entry in result.variables.items() if entry.dims[-2:] != ("y", "x")}
    if result.attrs["content"] == "screening":
        first = np.append(np.flatnonzero(v["step_opens"]), len(v["step_opens"]))
        return Response(v["hazard_rise"], v["step_sudden"], v["step_value"], first, v["fixed_value"]), tuple(
            v["measure"]
        )
    times = np.append(v["time_s"][0] - 1e-9 * np.ptp(v["time_s"]), v["time_s"])
    rise = np.pad(v["hazard_rise"], ((0, 0), (1, 0)))
    hazard = Hazard(times, np.arange(len(rise)), rise, v["term_off_s"], float(v["p_isolated"]))
    columns = [
        np.ones(len(times) - 1),
        v["cloud_area_m2"],
        v["offsite_area_m2"],
        v["deaths_onsite"] + v["deaths_offsite"],
    ]
    values = (1 - v["p_immediate"]) * np.pad(np.nan_to_num(np.column_stack(columns)), ((1, 0), (0, 0)))
    return Response.of(scenarios(hazard, values), np.array([0, 0, 0, v["fatalities_immediate"]])), RUN_MEASURES


def factors(result: xr.Dataset) -> list[Factor]:
    columns = [
        result.variables[f"term_{key}"].values.tolist()
        for key in ("source", "land_use", "kind", "density", "low", "high", "spread")
    ]
    rows = list(zip(*columns, strict=True))
    keys = np.array([repr(row) for row in rows])
    distinct = {repr(row): row for row in rows}
    found: dict[str, Factor] = {}
    for key, (source, use, *rest) in distinct.items():
        shared = sum(other[0] == source and other[1] != use for other in distinct.values())
        name = f"{use}/{source}" if shared else source
        name = f"{name} ({rest[1]:.3g})" if name in found else name  # by day and by night
        found[name] = Factor(name, keys == key, *rest)
    return list(found.values())


def chosen(vary: str | None, sources: Any, uses: Any, onsite: Any, allowed: Any) -> Bools:
    """The terms of a land use, of a source, of `land use/source`, or `onsite` or `offsite`; by default all."""
    sources, uses, onsite, allowed = (
        np.array(sources, str),
        np.array(uses, str),
        np.array(onsite, bool),
        np.array(allowed, bool),
    )
    if vary is None:
        return allowed
    groups = {"onsite": onsite, "offsite": ~onsite}
    groups |= {
        f"{use}/{source}": (uses == use) & (sources == source) for use, source in zip(uses, sources, strict=True)
    }
    groups |= {str(name): sources == name for name in sources} | {str(name): uses == name for name in uses}
    live = {name: terms & allowed for name, terms in groups.items() if (terms & allowed).any()}
    return look_up(live, vary, "land use or source (of those in reach that can be varied)")


def scalable(result: xr.Dataset, vary: str | None) -> Bools:
    source, use, onsite, kind = (
        result.variables[f"term_{key}"].values for key in ("source", "land_use", "onsite", "kind")
    )
    return chosen(vary, source, use, onsite, np.isin(kind, ["scattered", "steady"]))


def attributes(result: xr.Dataset, content: str, notes: list[str], **more: Any) -> dict[str, Any]:
    attrs = {key: result.attrs[key] for key in (*_CARRIED, *_ALSO) if key in result.attrs}
    return attrs | {"content": content, "warnings": "\n".join(filter(None, [attrs.get("warnings"), *notes])), **more}


def positive(values: Any, name: str, most: float = 1e15) -> Floats:
    """A user's list of numbers, from 0 up."""
    try:
        array = np.atleast_1d(np.array(values, float))
    except (TypeError, ValueError):
        array = np.array([np.nan])
    if array.ndim != 1 or not array.size or not ((array >= 0) & (array <= most)).all():
        raise InputError(f"{name} should be a list of numbers from 0 to {most:g}")
    return array
