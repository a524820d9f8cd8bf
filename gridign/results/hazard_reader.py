"""Take the hazard table out of a result, and see that it is whole.

A result is an xarray.Dataset, which a user may have joined to others, padded, sliced or thinned. Padding is dropped.
Any other change to the table is refused, since the curves from what is left would be wrong without showing it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from gridign.base.arrays import Bools, Floats
from gridign.errors import InputError
from gridign.ignition.equations import after_immediate
from gridign.ignition.hazard_table import HazardTable
from gridign.ignition.response import Response, Timelines, timelines
from gridign.results.hazard_store import StoredGroup, fixed_values
from gridign.results.headlines import OF_A_RUN, YEARLY, Headlines, values_if_lit

_MOMENT_BEFORE = 1e-9
"""As a share of the cloud's life."""
_ROUNDING = 1e-5
"""Enough for a result that has been stored in single precision."""
_TOLERANCES = Headlines[float | None](chance=1e-4, risk=0.03, offsite_risk=None, deaths=None)
"""How closely a whole table gives a result's own figures again. The last two may hang on a faint tail."""


class StoredHazard(NamedTuple):
    groups: list[StoredGroup]
    response: Response
    names: Headlines[str]
    """Of the response's measures."""


def stored_hazard(result: xr.Dataset) -> StoredHazard:
    """From a run, or a screening that kept its hazard."""
    if "hazard_rise" not in result.variables:
        raise InputError("this needs the result of a run, or of a screening made with keep_hazard=True")
    is_end_to_end = "step" in result.variables["hazard_rise"].dims
    stored = _Stored(result, "step" if is_end_to_end else "time_s")
    _check_totals(stored)
    if is_end_to_end:  # a screening, or a run that has several branches
        names = OF_A_RUN if stored.has("p_immediate") else YEARLY
        hazard = StoredHazard(_groups(stored), _response_of_timelines(stored, names), names)
    else:
        hazard = StoredHazard(_groups(stored), _run_response(stored), OF_A_RUN)
    _check_headlines(stored, hazard)
    return hazard


def _not_whole(how: str) -> InputError:
    return InputError(
        f"result: its hazard table is not as it was made ({how}); "
        "pass the result as it came, and select from or join the answers afterwards"
    )


class _Stored:
    """A result's variables as arrays with their axes in a known order, and without any padding."""

    def __init__(self, result: xr.Dataset, step_dim: str) -> None:
        self._variables = result.variables
        self.step_dim = step_dim
        self._kept: dict[str, Bools] = {}
        is_real = ~np.isnan(self.get("hazard_rise", "term", step_dim))
        if is_real.size:
            self._kept = {"term": is_real.any(axis=1), step_dim: is_real.any(axis=0)}
        elif self.has("ignition_weight"):  # with no sources, the table itself cannot show the padding
            self._kept = {step_dim: ~np.isnan(self.get("ignition_weight", step_dim))}
        self.dH = self.numbers("hazard_rise", "term", step_dim)
        if not self.dH.shape[1] > 1:
            raise _not_whole("it has no time steps")

    def has(self, name: str) -> bool:
        return name in self._variables

    def get(self, name: str, *dims: str) -> np.ndarray:
        if not self.has(name):
            raise _not_whole(f"{name} is missing")
        variable = self._variables[name]
        if set(variable.dims) != set(dims):
            raise _not_whole(f"{name} is over {_listed(variable.dims)}, not {_listed(dims)}")
        values = variable.values.transpose([variable.dims.index(dim) for dim in dims])
        for axis, dim in enumerate(dims):
            if dim in self._kept and not self._kept[dim].all():
                values = values.compress(self._kept[dim], axis)
        return values

    def numbers(self, name: str, *dims: str) -> Floats:
        """That must have no gaps."""
        values = self.get(name, *dims).astype(float, copy=False)
        if np.isnan(values).any():
            raise _not_whole(f"{name} has gaps")
        return values

    def by_step_and_measure(self, name: str, names: Headlines[str]) -> Floats:
        if self.get("measure", "measure").tolist() != list(names):
            raise _not_whole("its measures have changed")
        return self.numbers(name, self.step_dim, "measure")


def _listed(dims: Sequence[object]) -> str:
    return " and ".join(map(str, dims)) or "no dimension"


def _groups(stored: _Stored) -> list[StoredGroup]:
    # Release 0.1 saved none of these.
    stand_ins = {
        "origin": stored.get("term_land_use", "term").tolist(),
        "unit": ["as given"] * len(stored.dH),
        "tie": [""] * len(stored.dH),
    }
    columns = [
        stand_ins[key]
        if key in stand_ins and not stored.has(f"term_{key}")
        else stored.get(f"term_{key}", "term").tolist()
        for key in StoredGroup._fields
    ]
    return [StoredGroup(*row) for row in zip(*columns, strict=True)]


def _check_totals(stored: _Stored) -> None:
    if not stored.has("term_hazard"):
        return
    finite_dH = np.where(np.isinf(stored.dH), 0, stored.dH)
    totals = {
        "time steps": (finite_dH.sum(axis=1), stored.numbers("term_hazard", "term")),
        "sources": (finite_dH.sum(axis=0), stored.numbers("step_hazard", stored.step_dim)),
    }
    for what, (now, as_made) in totals.items():
        if (np.abs(now - as_made) > _ROUNDING * as_made).any():
            raise _not_whole(f"some of its {what} have gone or changed")


def _check_headlines(stored: _Stored, hazard: StoredHazard) -> None:
    """At a factor of 1, the table must give the result's own figures."""
    (figures,) = hazard.response(np.ones((1, hazard.response.row_count)))
    for name, figure, tolerance in zip(hazard.names, figures, _TOLERANCES, strict=True):
        as_made = float(stored.get(name))
        if tolerance is not None and abs(figure - as_made) > tolerance * as_made:
            raise _not_whole(f"it gives {name} as {figure:.4g}, where the result has {as_made:.4g}")


def _response_of_timelines(stored: _Stored, names: Headlines[str]) -> Response:
    is_instant = stored.numbers("step_sudden", "step") > 0
    at_end = stored.by_step_and_measure("step_value", names)
    if stored.has("step_value_start"):
        at_start = stored.by_step_and_measure("step_value_start", names)
    else:
        at_start = _from_the_step_before(at_end, is_instant)
    is_start = stored.numbers("step_opens", "step") > 0
    kept = Timelines(
        dH=stored.dH,
        is_instant=is_instant,
        at_start=at_start,
        at_end=at_end,
        is_start=is_start,
        central_share=_central_share(stored),
        end_s=stored.numbers("step_end_s", "step") if stored.has("step_end_s") else None,
    )
    return Response(kept, stored.get("fixed_value", "measure"))


def _central_share(stored: _Stored) -> Floats | None:
    """A screening has none, and nor has a run of release 0.1."""
    if not stored.has("hazard_central_share"):
        return None
    return stored.numbers("hazard_central_share", "term", stored.step_dim)


def _run_response(stored: _Stored) -> Response:
    time_s = stored.numbers("time_s", "time_s")
    if not (np.diff(time_s) > 0).all():
        raise _not_whole("its times are out of order")
    table = HazardTable(
        times=np.append(time_s[0] - _MOMENT_BEFORE * np.ptp(time_s), time_s),
        rows=np.arange(len(stored.dH)),
        dH=np.pad(stored.dH, ((0, 0), (1, 0))),
        stops_s=stored.numbers("term_off_s", "term"),
        p_isolated=float(stored.numbers("p_isolated")),
    )
    p_immediate = float(stored.numbers("p_immediate"))
    at_start, at_end = (after_immediate(p_immediate, values) for values in _run_values(stored, table.is_instant))
    fixed = fixed_values(float(stored.get("fatalities_immediate")))  # NaN, if deaths are unknown
    central_share = _central_share(stored)
    if central_share is not None:
        central_share = np.pad(central_share, ((0, 0), (1, 0)))
    return Response(Timelines.of(timelines(table, at_start, at_end, central_share, with_times=True)), fixed)


def _run_values(stored: _Stored, is_instant: Bools) -> tuple[Floats, Floats]:
    """At the start and the end of each step, with the one before the cloud put back."""
    step_before = ((1, 0), (0, 0))
    if stored.has("step_value"):
        at_start, at_end = (stored.by_step_and_measure(name, OF_A_RUN) for name in ("step_value_start", "step_value"))
        return np.pad(at_start, step_before), np.pad(at_end, step_before)
    deaths = np.nan_to_num(stored.get("deaths_onsite", "time_s") + stored.get("deaths_offsite", "time_s"))
    area_m2 = stored.numbers("cloud_area_m2", "time_s")
    offsite_area_m2 = stored.numbers("offsite_area_m2", "time_s")
    at_end = np.pad(values_if_lit(area_m2, offsite_area_m2, deaths), step_before)
    return _from_the_step_before(at_end, is_instant), at_end


def _from_the_step_before(at_end: Floats, is_instant: Bools) -> Floats:
    """Release 0.1 saved values only at the ends of steps."""
    return np.where(is_instant[:, None], at_end, np.roll(at_end, 1, axis=0))
