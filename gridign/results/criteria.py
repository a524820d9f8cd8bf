"""Where a screening's risks lie against some criteria. It says where, and passes no verdict."""

import json
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bools, Floats
from gridign.base.checked import build
from gridign.errors import located
from gridign.inputs.criteria import Criteria, Criterion, People, each_criterion
from gridign.results.places import receptor_records
from gridign.results.records import Record
from gridign.results.report_keys import report_in
from gridign.results.risk_tiles import RiskMap, is_tiled, risk_maps

_ROUNDING = 1e-9
"""A risk must pass a criterion by more than this share to be above it."""


class IndividualStanding(NamedTuple):
    """Of the ground and the receptors on the criterion's side of the boundary."""

    criterion: Criterion
    limit_per_year: float
    per_year: float
    """The greatest risk; NaN if it is unknown, or if there is no such ground."""
    area_above_m2: float
    receptors_above: list[str]
    """The one at most risk comes first."""


class SocietalStanding(NamedTuple):
    """At the N where the FN curve is highest in proportion to the criterion."""

    criterion: Criterion
    limit_per_year: float
    per_year: float
    """F; NaN if it is unknown, or if there are no such people."""
    deaths: float
    deaths_above: list[tuple[float, float]]
    """The first and the last N of each stretch in which the curve is above the criterion."""


Standing = IndividualStanding | SocietalStanding


def criteria_in(result: xr.Dataset, given: Sequence[str | Criterion] | None = None) -> list[Criterion]:
    """Those given, or else those of the result's `[report]` table."""
    if given is None:
        return each_criterion(report_in(result).criteria)
    with located("criteria"):
        return each_criterion(build(Criteria, given))


def with_criteria_levels(per_year: Iterable[float], criteria: Iterable[Criterion]) -> dict[float, list[str]]:
    """Some levels of individual risk and those of the criteria, lowest first, each with its criteria's names."""
    names: dict[float, list[str]] = {}
    for criterion in criteria:
        if criterion.individual_risk is not None:
            names.setdefault(criterion.individual_risk, []).append(criterion.name)
    others = [level for level in per_year if not any(math.isclose(level, own) for own in names)]
    return {level: names.get(level, []) for level in sorted([*names, *others])}


def standings(screening: xr.Dataset, criteria: Sequence[Criterion]) -> list[Standing]:
    """The screening may be one variant that was taken out of a diff."""
    return [_societal(screening, each) if each.fn else _individual(screening, each) for each in criteria]


def ratio_of(standing: Standing) -> float:
    """The risk over the criterion."""
    return standing.per_year / standing.limit_per_year


def is_above(standing: Standing) -> bool:
    return ratio_of(standing) > 1 + _ROUNDING


def criteria_records(screening: xr.Dataset, criteria: Sequence[Criterion]) -> dict[str, Record]:
    """The standings by name, for a summary."""
    records = {}
    for standing in standings(screening, criteria):
        figures = standing._asdict()
        criterion = figures.pop("criterion")
        if isinstance(standing, SocietalStanding):
            figures["deaths_above"] = [list(stretch) for stretch in standing.deaths_above]
        records[criterion.name] = {
            "risk": "societal" if criterion.fn else "individual",
            "people": criterion.people,
            "above": None if np.isnan(standing.per_year) else is_above(standing),
            "ratio": ratio_of(standing),
            **figures,
        }
    return records


def boundary_of(result: xr.Dataset) -> BaseGeometry | None:
    """On the plane."""
    boundary = json.loads(result.attrs["drawing"])["boundary"]
    return shapely.from_wkt(boundary) if boundary else None


def _is_for_nobody(screening: xr.Dataset, criterion: Criterion) -> bool:
    """With no boundary nothing is on site, and a risk of 0 to workers would mislead."""
    return criterion.people == "onsite" and boundary_of(screening) is None


def _individual(screening: xr.Dataset, criterion: Criterion) -> IndividualStanding:
    assert criterion.individual_risk is not None
    level = criterion.individual_risk
    maps = risk_maps(screening)
    if any(np.isnan(each.per_year).any() for each in maps) or _is_for_nobody(screening, criterion):
        return IndividualStanding(criterion, level, per_year=np.nan, area_above_m2=np.nan, receptors_above=[])

    boundary = boundary_of(screening)
    in_cells = np.concatenate([each.per_year[_cells_of(each, boundary, criterion.people)] for each in maps])
    at_receptors = {
        name: record["individual_risk"]
        for name, record in receptor_records(screening).items()
        if criterion.people in ("all", "onsite" if record["onsite"] else "offsite")
    }
    threshold = level * (1 + _ROUNDING)
    above = [name for name, risk in at_receptors.items() if risk > threshold]
    return IndividualStanding(
        criterion=criterion,
        limit_per_year=level,
        # A cell holds its mean, which a receptor in it may pass.
        per_year=max([float(in_cells.max(initial=0)), *at_receptors.values()]),
        area_above_m2=float((in_cells > threshold).sum() * _cell_m(screening) ** 2),
        receptors_above=sorted(above, key=lambda name: -at_receptors[name]),
    )


def _cell_m(screening: xr.Dataset) -> float:
    if screening.x.size > 1 and not is_tiled(screening):
        return float(screening.x[1] - screening.x[0])
    return float(json.loads(screening.attrs["drawing"])["cell_m"])


def _cells_of(risk_map: RiskMap, boundary: BaseGeometry | None, people: People) -> Bools:
    """As [y, x]. A cell is on the side of the boundary that its middle is on."""
    x, y = risk_map.x, risk_map.y
    if people == "all" or boundary is None:
        return np.ones((len(y), len(x)), bool)
    is_onsite: Bools = shapely.intersects_xy(boundary, x[None, :], y[:, None])
    return is_onsite if people == "onsite" else ~is_onsite


def _whole_fn_curve(screening: xr.Dataset, people: People) -> Floats:
    """Unknown for a result of release 0.1, which kept F at only ten values of N to a decade."""
    if "whole_fn_per_year" not in screening:
        return np.array([np.nan])
    return screening.whole_fn_per_year.sel(people=people).values


def _societal(screening: xr.Dataset, criterion: Criterion) -> SocietalStanding:
    assert criterion.fn is not None
    curve = _whole_fn_curve(screening, criterion.people)
    if np.isnan(curve).any() or _is_for_nobody(screening, criterion):
        first_deaths, first_per_year = criterion.fn[0]
        return SocietalStanding(criterion, first_per_year, per_year=np.nan, deaths=first_deaths, deaths_above=[])

    # Along a step of the curve the line does not rise, so the two are compared where each step ends: at whole N.
    deaths = np.union1d(screening.whole_deaths.values, [own_deaths for own_deaths, _ in criterion.fn])
    deaths = deaths[~np.isnan(criterion.frequency_at(deaths))]
    limit_per_year = criterion.frequency_at(deaths)
    per_year = np.interp(np.ceil(deaths), screening.whole_deaths.values, curve, right=0)  # F(x) = F(ceil x)
    ratio = per_year / limit_per_year
    highest = np.argmax(ratio)
    return SocietalStanding(
        criterion=criterion,
        limit_per_year=float(limit_per_year[highest]),
        per_year=float(per_year[highest]),
        deaths=float(deaths[highest]),
        deaths_above=_stretches(deaths, ratio > 1 + _ROUNDING),
    )


def _stretches(values: Floats, is_in: Bools) -> list[tuple[float, float]]:
    """The first and the last value of each unbroken run."""
    changes = np.diff(is_in.astype(int), prepend=0, append=0)
    firsts = values[np.flatnonzero(changes > 0)]
    lasts = values[np.flatnonzero(changes < 0) - 1]
    return list(zip(firsts.tolist(), lasts.tolist(), strict=True))
