"""The variables of a screening, from its totals. `results.variables` says what each means."""

from collections import defaultdict

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.errors import InputError
from gridign.grid.tiles import TiledMap, overview_of, tiles_meeting
from gridign.ignition.response import Timelines
from gridign.inputs.release import Release
from gridign.results.datasets import Entries, fn_entries
from gridign.results.hazard_store import timeline_entries
from gridign.results.headlines import YEARLY
from gridign.runs.place_variables import places_of_screening
from gridign.runs.prepare import Preparation
from gridign.runs.scenario import Expected
from gridign.runs.screening.totals import Totals

_BY_SCENARIO = ("release", "weather", "direction")


def screening_entries(preparation: Preparation, totals: Totals) -> Entries:
    releases = preparation.releases
    p_immediate = np.array([release.immediate_ignition().probability for release in releases])
    by_scenario = _figures(preparation, totals.by_scenario(), p_immediate[:, None, None])
    means = _figures(preparation, totals.by_release(), p_immediate)
    yearly = _yearly(releases, means, p_immediate, totals.frequency_per_year)
    by_release = {
        "rank": _ranks(means, totals.importance),
        "frequency_per_year": totals.frequency_per_year,
        "p_immediate": p_immediate,
        **means,
        **yearly,
        **_published_figures(releases),
    }
    return {
        "release": ("release", [release.name for release in releases]),
        "weather": ("weather", [weather.label for weather in preparation.weathers]),
        "direction": ("direction", preparation.winds.directions),
        "weight": (_BY_SCENARIO, totals.weights),
        **{name: (_BY_SCENARIO, values) for name, values in by_scenario.items()},
        **{f"release_{name}": ("release", values) for name, values in by_release.items()},
        **{name: values.sum() for name, values in yearly.items()},
        "wind_share": (("weather", "direction"), preparation.winds.weights),
        "p_ignition_by_direction": ("direction", _mean_by_direction(by_scenario["p_ignition"], totals)),
        **fn_entries(
            "fn_per_year", "whole_fn_per_year", totals.p_by_deaths, preparation.has_people and totals.is_yearly
        ),
        **_source_shares(preparation, totals),
        **places_of_screening(preparation, totals.at_places, means["fatalities"], totals.frequency_per_year),
        **_maps(preparation, totals),
        **_spots(preparation, totals),
        **_hazard(preparation, totals),
    }


def _figures(preparation: Preparation, expected: Expected[Floats], p_immediate: Floats) -> dict[str, Floats]:
    figures = {
        "p_delayed": expected.p_delayed,
        "p_explosion": expected.p_explosion,
        "risk_m2": expected.risk_m2,
        "risk_offsite_m2": expected.risk_offsite_m2,
        "fatalities_onsite": preparation.deaths_if_known(expected.fatalities_onsite),
        "fatalities_offsite": preparation.deaths_if_known(expected.fatalities_offsite),
        "p_ignition": p_immediate + expected.p_delayed,
        "fatalities": preparation.deaths_if_known(expected.fatalities),
    }
    if preparation.site.isolation:
        figures["p_detected"] = expected.p_detected
    return figures


def _yearly(
    releases: list[Release], means: dict[str, Floats], p_immediate: Floats, frequency_per_year: Floats
) -> dict[str, Floats]:
    has_radius = [release.immediate_harm_radius_m is not None for release in releases]
    given_release = {
        "fires_per_year": means["p_ignition"],
        "delayed_per_year": means["p_delayed"],
        "pll_per_year": means["fatalities"],
        "pll_offsite_per_year": means["fatalities_offsite"],
        "pll_onsite_per_year": means["fatalities_onsite"],
        "burnt_m2_per_year": means["risk_m2"],
        "burnt_offsite_m2_per_year": means["risk_offsite_m2"],
        "left_out_per_year": np.where(has_radius, 0, p_immediate),
    }
    return {name: frequency_per_year * values for name, values in given_release.items()}


def _maps(preparation: Preparation, totals: Totals) -> Entries:
    """Where the risk is in tiles, the maps over y and x are an overview in larger cells."""
    grid, fire_map = preparation.grid, totals.fire_map
    if not isinstance(fire_map, TiledMap):
        return {"individual_risk": (("y", "x"), _if_yearly(fire_map, totals))} | preparation.land_use_map()

    if not fire_map.tiles:  # nothing burns, and one tile of zeros says so
        fire_map.held(next(tiles_meeting(grid.window)))
    tiles = sorted(fire_map.tiles)
    windows = [fire_map.window_of(tile) for tile in tiles]
    by_tile = np.array([fire_map.tiles[tile] for tile in tiles])
    return {
        "individual_risk": (("y", "x"), _if_yearly(fire_map.greatest_in(overview_of(grid.window)), totals)),
        **preparation.land_use_map(),
        "tile_individual_risk": (("tile", "tile_row", "tile_column"), _if_yearly(by_tile, totals)),
        "tile_x": (("tile", "tile_column"), np.array([window.x for window in windows])),
        "tile_y": (("tile", "tile_row"), np.array([window.y for window in windows])),
    }


def _if_yearly(values: Floats, totals: Totals) -> Floats:
    return values if totals.is_yearly else np.full(values.shape, np.nan)


def _ranks(means: dict[str, Floats], importance: Floats) -> Ints:
    """By deaths, and among equals by fires. The worst is 1."""
    deaths = np.nan_to_num(means["fatalities"] * importance)
    fires = means["p_ignition"] * importance
    worst_first = np.lexsort([-fires, -deaths])
    return np.argsort(worst_first).astype(np.int32) + 1


def _published_figures(releases: list[Release]) -> dict[str, list[float] | list[str]]:
    """The usual figures by release rate, where a rate is known."""
    known = [release.known() for release in releases]
    return {
        "rate_kg_s": [keys.get("rate_kg_s", np.nan) for keys in known],
        "p_cox": [_published_p(release, "cox") for release in releases],
        "p_lookup": [_published_p(release, "ukooa") for release in releases],
        "lookup_curve": [str(keys["curve"]) if "rate_kg_s" in keys else "" for keys in known],
    }


def _published_p(release: Release, method: str) -> float:
    try:
        return float(release.estimate(method)["p"])
    except InputError:
        return np.nan


def _mean_by_direction(by_scenario: Floats, totals: Totals) -> Floats:
    how_often = np.einsum("r,rwd->d", totals.importance, totals.weights)
    weighted = np.einsum("r,rwd->d", totals.importance, np.nan_to_num(totals.weights * by_scenario))
    return weighted / np.where(how_often > 0, how_often, np.nan)


def _source_shares(preparation: Preparation, totals: Totals) -> Entries:
    by_group = totals.importance @ np.array([ignitions.p_by_group for ignitions in totals.ignitions])
    shares: dict[str, float] = defaultdict(float)
    for group, share in zip(preparation.prepared_site.groups, by_group / (by_group.sum() or 1), strict=True):
        shares[group.source.name] += share
    names = sorted(shares, key=lambda name: -shares[name])
    return {"source": ("source", names), "source_share": ("source", [shares[name] for name in names])}


def _spots(preparation: Preparation, totals: Totals) -> Entries:
    spots = totals.spots
    if not spots:
        return {}
    return {
        "spot_release": ("spot", [spot.release for spot in spots]),
        "spot_x": ("spot", [spot.x for spot in spots]),
        "spot_y": ("spot", [spot.y for spot in spots]),
        "spot_p_delayed": ("spot", [spot.expected.p_delayed for spot in spots]),
        "spot_risk_m2": ("spot", [spot.expected.risk_m2 for spot in spots]),
        "spot_fatalities": ("spot", preparation.deaths_if_known([spot.expected.fatalities for spot in spots])),
    }


def _hazard(preparation: Preparation, totals: Totals) -> Entries:
    if not totals.hazard:
        return {}
    immediate_deaths = preparation.deaths_if_known(totals.importance @ totals.by_release().fatalities_immediate)
    groups = preparation.prepared_site.groups
    kept = Timelines.joined(totals.hazard)
    headlines = slice(len(YEARLY))  # the deaths on and off site follow them, and only a diff reads those
    kept = kept._replace(at_start=kept.at_start[:, headlines], at_end=kept.at_end[:, headlines])
    return timeline_entries(kept, groups, YEARLY, float(immediate_deaths))
