"""The risk at each receptor, and the deaths in each populated area, in every case of a diff."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from gridign.analysis.difference.case import Case
from gridign.results.datasets import Entries
from gridign.results.differences import AT_PLACES, trend_of
from gridign.results.plain import plain

_NOISE = 0.01
"""A relative change smaller than this is within the error of sampling."""
_NOISE_UNDER_OTHER_CLOUDS = 0.1
"""The same for a release whose clouds lie elsewhere: as few as ten may pass over a place, and one more may do so."""


def place_entries(cases: Sequence[Case], screenings: Sequence[xr.Dataset], releases: list[str]) -> Entries:
    """`screenings` are those of the cases, with the releases spelt as in `releases`. A place that one lacks is NaN."""
    entries: Entries = {}
    noise = np.array([_noise_by_release(case, cases[0], releases) for case in cases])
    for place, figure in AT_PLACES.items():
        variable = f"{place}_{figure}"
        names = list(dict.fromkeys(name for one in screenings if variable in one for name in one[place].values))
        if not names:
            continue
        parts = np.array([_by_release(one, place, f"{variable}_by_release", names, releases) for one in screenings])
        totals = parts.sum(axis=2)
        error = (noise[:, None, :] * np.maximum(parts, parts[0])).sum(axis=2)
        entries |= {
            place: (place, names),
            variable: (("variant", place), totals),
            f"{variable}_by_release": (("variant", place, "release"), parts),
            f"{place}_trend": (("variant", place), trend_of(totals - totals[0], error)),
        }
        if place == "receptor":
            entries["receptor_onsite"] = (("variant", place), np.array([_is_onsite(one, names) for one in screenings]))
    return entries


def _by_release(screening: xr.Dataset, place: str, variable: str, names: list[str], releases: list[str]) -> np.ndarray:
    """As [place, release]."""
    if variable not in screening:
        return np.full((len(names), len(releases)), np.nan)
    return screening[variable].reindex(release=releases, fill_value=0.0).reindex({place: names}).values


def _is_onsite(screening: xr.Dataset, names: list[str]) -> np.ndarray:
    if "receptor_onsite" not in screening:
        return np.zeros(len(names), np.int8)
    return screening.receptor_onsite.reindex(receptor=names, fill_value=0).values.astype(np.int8)


def _noise_by_release(case: Case, base: Case, releases: list[str]) -> list[float]:
    own, in_base = _clouds_by_release(case), _clouds_by_release(base)
    elsewhere = {name for name in own.keys() & in_base.keys() if own[name] != in_base[name]}
    return [_NOISE_UNDER_OTHER_CLOUDS if name.casefold() in elsewhere else _NOISE for name in releases]


def _clouds_by_release(case: Case) -> dict[str, object]:
    """All that decides where each release's clouds are laid, by its name in lower case."""
    preparation = case.preparation
    weathers = [replace(weather, weight=1.0) for weather in preparation.weathers]
    clouds: dict[str, object] = {}
    for placed in preparation.placed:
        release = placed.release
        given = [release.leak or release.cloud, release.gas, release.immediate_harm_radius_m, weathers]
        clouds[release.name.casefold()] = plain([*given, placed.points, placed.extent, case.screening], checksums={})
    return clouds
