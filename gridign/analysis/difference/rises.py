"""Which figures a variant moves by more than sampling could."""

import json

import numpy as np
import xarray as xr

from gridign.base.arrays import Bools, Floats, Ints
from gridign.harm.fn import PEOPLE
from gridign.results.differences import COMPARED, trend_of

_NOISE = 1e-3
"""A relative change smaller than this is within the error of sampling."""
_NOISE_IF_SWEPT_ANEW = 0.01
"""What adds to that, for a release whose points or cells are not the base case's."""
_FN_NOISE = 0.05
"""The same for a point of the FN curve."""
_DEATHS_NOISE = 0.03
"""Of the deaths in any one fire."""
_POINTS_IN_A_ROW = 3
"""Sampling does not raise so many neighbouring points of the FN curve together."""
_ROUNDING = 1e-12


def by_release(screening: xr.Dataset, releases: list[str]) -> Floats:
    """The figures that are compared, as [release, measure]. A release that the screening lacks adds nothing."""
    own = screening[[f"release_{name}" for name in COMPARED]].reindex(release=releases, fill_value=0.0)
    figures = np.column_stack([own[f"release_{name}"].values for name in COMPARED])
    is_unknown = [np.isnan(screening[name]) for name in COMPARED]
    return np.where(is_unknown, np.nan, figures)


def error_by_release(variant: xr.Dataset, base: xr.Dataset, releases: list[str]) -> Floats:
    """How far sampling alone could set two screenings apart, as [release, measure]. The total's error is their sum."""
    is_swept_anew = np.isin(releases, _swept_anew(variant, base))
    share = np.where(is_swept_anew, _NOISE + _NOISE_IF_SWEPT_ANEW, _NOISE)
    return share[:, None] * np.maximum(by_release(variant, releases), by_release(base, releases))


def _swept_anew(variant: xr.Dataset, base: xr.Dataset) -> list[str]:
    """The base case's releases that the variant sweeps from other points, or over other cells."""
    own, in_base = (json.loads(data.attrs["drawing"]) for data in (variant, base))
    if own["cell_m"] != in_base["cell_m"]:
        return base.release.values.tolist()
    own_routes = {name.casefold(): route for name, route in own["routes"].items()}
    return [name for name, route in in_base["routes"].items() if own_routes.get(name.casefold(), route) != route]


def fn_trend(variant: xr.Dataset, base: xr.Dataset, deaths: Ints) -> Ints:
    """As [people, N], for N from 1 up: 1 where the variant's FN curve is the higher, and -1 where it is the lower."""
    rising = np.array([_is_higher(variant, base, people, deaths) for people in PEOPLE])
    falling = np.array([_is_higher(base, variant, people, deaths) for people in PEOPLE])
    return trend_of(rising.astype(float) - falling, error=0.0)


def _is_higher(one: xr.Dataset, other: xr.Dataset, people: str, deaths: Ints) -> Bools:
    """At each N. Each point is held to its own size, so that the tail counts as much as the head."""
    fn, other_fn = (
        data.whole_fn_per_year.sel(people=people).reindex(whole_deaths=deaths, fill_value=0.0).values
        for data in (one, other)
    )
    excess = fn - (1 + _FN_NOISE) * other_fn - _ROUNDING * other_fn[0]
    noise = _carried_over(deaths, other_fn, _changed_fires_per_year(one, other))
    return (excess > noise) | _is_sustained(deaths, excess > 0, other.deaths.values)


def _carried_over(deaths: Ints, fn: Floats, changed_per_year: float) -> Floats:
    """How much sampling could add at each N, by carrying over it the fires that fall just short of it."""
    just_short = np.interp((1 - _DEATHS_NOISE) * deaths, deaths, fn) - fn
    return np.minimum(just_short, np.minimum(_DEATHS_NOISE * deaths, 1) * changed_per_year)


def _changed_fires_per_year(variant: xr.Dataset, base: xr.Dataset) -> float:
    """Of the releases whose fires differ at all. A change of frequency alone brings no error of sampling."""
    deaths = variant.release_fatalities.reindex(release=base.release)
    is_changed = abs(deaths - base.release_fatalities) > _ROUNDING * base.release_fatalities
    return float(base.release_fires_per_year.where(is_changed).sum())


def _is_sustained(deaths: Ints, is_higher: Bools, logarithmic_deaths: Floats) -> Bools:
    """For each N, whether it is among several neighbouring points of the logarithmic axis that are all higher."""
    points = np.unique(np.ceil(logarithmic_deaths - _ROUNDING))
    rows = np.lib.stride_tricks.sliding_window_view(points, _POINTS_IN_A_ROW)
    sustained = np.zeros(len(deaths), bool)
    for row in rows[np.isin(rows, deaths[is_higher]).all(axis=1)]:
        sustained |= is_higher & (deaths >= row[0]) & (deaths <= row[-1])
    return sustained
