"""Which figures a variant raises by more than sampling could."""

import json

import numpy as np
import xarray as xr

from gridign.base.arrays import Floats, Ints

COMPARED = ("fires_per_year", "pll_per_year", "pll_offsite_per_year", "burnt_offsite_m2_per_year")
_NOISE = 1e-3
"""A relative rise smaller than this is within the error of sampling."""
_NOISE_IF_SWEPT_ANEW = 0.01
"""The same for the part that comes from a release whose points or cells are not the base case's."""
_FN_NOISE = 0.05
"""The same for a point of the FN curve."""
_DEATHS_NOISE = 0.03
"""Of the deaths in any one fire."""
_POINTS_IN_A_ROW = 3
"""Sampling does not raise so many neighbouring points of the FN curve together."""
_ROUNDING = 1e-12


def rises(variant: xr.Dataset, base: xr.Dataset) -> list[str]:
    """The names of the figures that are greater in one screening than in another."""
    swept_anew = base.sel(release=_swept_anew(variant, base))
    risen = []
    for name in COMPARED:
        noise = _NOISE * base[name] + _NOISE_IF_SWEPT_ANEW * swept_anew[f"release_{name}"].sum()
        if variant[name] - base[name] > noise:
            risen.append(name)
    people = [people for people in ("offsite", "onsite") if _fn_rises(variant, base, people)]
    risen += [f"part of the {each} FN curve" for each in people]
    if not people and _fn_rises(variant, base, "all"):
        risen.append("part of the FN curve for everyone")
    return risen


def _swept_anew(variant: xr.Dataset, base: xr.Dataset) -> list[str]:
    """The base case's releases that the variant sweeps from other points, or over other cells."""
    own, in_base = (json.loads(data.attrs["drawing"]) for data in (variant, base))
    if own["cell_m"] != in_base["cell_m"]:
        return base.release.values.tolist()
    return [name for name, route in in_base["routes"].items() if own["routes"].get(name, route) != route]


def _fn_rises(variant: xr.Dataset, base: xr.Dataset, people: str) -> bool:
    """Each point is held to its own size, so that the tail counts as much as the head."""
    deaths = np.arange(1, max(variant.whole_deaths.size, base.whole_deaths.size) + 1)
    fn, base_fn = (
        data.whole_fn_per_year.sel(people=people).reindex(whole_deaths=deaths, fill_value=0.0).values
        for data in (variant, base)
    )
    excess = fn - (1 + _FN_NOISE) * base_fn - _ROUNDING * base_fn[0]
    noise = _carried_over(deaths, base_fn, _changed_fires_per_year(variant, base))
    return bool((excess > noise).any()) or _is_sustained(deaths[excess > 0], base.deaths.values)


def _carried_over(deaths: Ints, fn: Floats, changed_per_year: float) -> Floats:
    """How much sampling could add at each N, by carrying over it the fires that fall just short of it."""
    just_short = np.interp((1 - _DEATHS_NOISE) * deaths, deaths, fn) - fn
    return np.minimum(just_short, np.minimum(_DEATHS_NOISE * deaths, 1) * changed_per_year)


def _changed_fires_per_year(variant: xr.Dataset, base: xr.Dataset) -> float:
    """Of the releases whose fires differ at all. A change of frequency alone brings no error of sampling."""
    deaths = variant.release_fatalities.reindex(release=base.release)
    is_changed = abs(deaths - base.release_fatalities) > _ROUNDING * base.release_fatalities
    return float(base.release_fires_per_year.where(is_changed).sum())


def _is_sustained(higher_deaths: Ints, logarithmic_deaths: Floats) -> bool:
    """Whether the whole N at which the curve is higher take in several neighbouring points of its logarithmic axis."""
    is_higher = np.isin(np.unique(np.ceil(logarithmic_deaths - _ROUNDING)), higher_deaths)
    return bool(np.lib.stride_tricks.sliding_window_view(is_higher, _POINTS_IN_A_ROW).all(axis=1).any())
