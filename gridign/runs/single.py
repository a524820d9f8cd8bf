"""Site, release and weather in; a Dataset of results out."""

import json
from typing import Any

import numpy as np
import shapely
import xarray as xr

from gridign.base.arrays import Floats
from gridign.base.checked import Steps, build
from gridign.base.plane import apply, inverted, turned
from gridign.errors import located
from gridign.grid.site_geometry import SiteGeometry
from gridign.harm import flash_fire as harm
from gridign.ignition.accumulate import STEPS, Sweep
from gridign.ignition.source_table import Term
from gridign.inputs.land_use import SURVEYED
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.inputs.uncertain import Lognormal, Range, best
from gridign.physics.weather import Weather
from gridign.published.factors import CANVEY
from gridign.results import cautions
from gridign.results.provenance import attributes, library_entries
from gridign.results.variables import dataset, georeferenced, map_axes
from gridign.runs.prepare import Case

OUTLINES = 6


def simulate(
    site: Site, release: Release, weather: Weather, *, steps: int = STEPS, outlines: int = OUTLINES
) -> xr.Dataset:
    """The chance that a release lights, and when, where and from what.

    `steps` is about how many times are reported. The probability is exact at each of them, however few they are.
    `outlines` is how many of the cloud's outlines are kept for the figures; an animation needs some dozens.
    """
    return cautions.announced(result_of(Case(site, release, weather), steps, outlines))


def result_of(
    case: Case, steps: int = STEPS, outlines: int = OUTLINES, title: str = "", inputs: dict[str, Any] | None = None
) -> xr.Dataset:
    with located("steps and outlines"):
        steps, outlines = build(Steps, steps), build(Steps, outlines)
    sweep = case.sweep(steps)
    site, release, hazard = case.site, case.release, sweep.hazard
    p_immediate = release.immediate_ignition()[0]
    cover, touched = harm.covered(case.encounter, hazard.times, sweep.index), harm.swept(sweep)
    shares = np.zeros(len(case.terms.terms))
    shares[hazard.rows] = (1 - p_immediate) * hazard.shares()
    entries = {
        **_ignition(case, sweep, cover, touched),
        **_harm(case, sweep, cover),
        **_breakdowns(case, shares, touched[:, -1]),
        **term_entries([case.terms.terms[row] for row in hazard.rows]),
        "hazard_rise": (("term", "time_s"), hazard.rise[:, 1:]),
        "term_off_s": ("term", hazard.off_s),
        "p_isolated": hazard.p_isolated,
        "frequency_per_year": np.nan if release.frequency_per_year is None else release.frequency_per_year,
    }
    library = library_entries(case.grid.land_uses.values(), site.sources, [release])
    notes = [
        *case.notes,
        *case.ground.notes,
        *cautions.of_cloud(case.track, case.terms.terms, site.cell_m, len(case.grid.land_uses) > 1),
        *[cautions.NO_CLOUD] * bool(entries["swept_area_m2"] == 0),
        *cautions.of_ground(case.grid, case.terms.terms, case.weather.period, library),
        *cautions.of_one_source(case.terms.terms, shares),
        *cautions.of_calibration(case.terms.terms, shares, entries["swept_area_m2"]),
        *cautions.of_immediate(release, release.frequency_per_year, site.has_people(case.grid.land_uses.values())),
        *_high_sources(case, steps, entries["p_delayed"], p_immediate),
    ]
    given = {
        "site": site,
        "release": release,
        "weather": case.weather,
        "land_uses": list(case.grid.land_uses.values()),
        **(inputs or {}),
    }
    attrs = attributes("run", title or release.name, given, library, notes) | {
        "release": release.name,
        "weather": case.weather.label,
        "from_deg": case.from_deg,
        "cloud": case.track.description or cautions.NO_CLOUD,
        "harm_basis": cautions.harm_basis([release]),
        "drawing": json.dumps(
            drawing(case.ground, case.terms.terms, {release.name: case.at[None]}) | _outlines(case, entries, outlines)
        ),
    }
    return georeferenced(dataset(entries, attrs), case.plane)


def _ignition(case: Case, sweep: Sweep, cover: Floats, touched: Floats) -> dict[str, Any]:
    hazard, p_immediate, track = sweep.hazard, case.release.immediate_ignition()[0], case.track
    times, is_area = hazard.times, harm.Stakes.of(case.grid, case.weather.period).area
    delayed = (1 - p_immediate) * np.minimum(np.cumsum(hazard.lit), 1)
    central = np.minimum((1 - p_immediate) * np.cumsum(sweep.central(case.release.edge)), delayed)
    exploding = (1 - p_immediate) * hazard.weight @ harm.explosion(case.grid.explosion, cover)
    area, swept = is_area @ cover, is_area @ touched
    greatest, grown_s = track.peak() or _peak(times, area)
    step = max(int(np.searchsorted(times, grown_s)), 1)
    before = delayed[step - 1] if hazard.sudden[step] else np.interp(grown_s, times, delayed)
    return {
        "p_ignition": p_immediate + delayed[-1],
        "p_immediate": p_immediate,
        "p_delayed": delayed[-1],
        "p_edge": delayed[-1] - central[-1],
        "p_central": central[-1],
        "p_flash_fire": delayed[-1] - exploding,
        "p_explosion": exploding,
        "p_safe": max(1 - p_immediate - delayed[-1], 0),
        "p_before_max": before,
        "mean_time_s": hazard.weight @ times / hazard.weight.sum() if delayed[-1] else np.nan,
        "swept_area_m2": swept[-1],
        "max_area_m2": greatest,
        "reach_m": _reach(case),
        "time_s": ("time_s", times[1:]),
        "cumulative_probability": ("time_s", p_immediate + delayed[1:]),
        "cumulative_central": ("time_s", central[1:]),
        "swept_so_far_m2": ("time_s", swept[1:]),
        "ignition_map": (("y", "x"), _as_map(case, sweep.ignition_map(), 1 - p_immediate)),
        **map_axes(case.window),
    }


def _as_map(case: Case, cells: Floats, factor: float = 1.0) -> Floats:
    if factor != 1:
        cells *= factor
    return cells.reshape(case.window.ny, case.window.nx)


def _peak(times: Floats, area: Floats) -> tuple[float, float]:
    n = max(int(np.argmax(area >= 0.99 * area.max())), 1)
    return area.max(), float(np.interp(0.99 * area.max(), area[n - 1 : n + 1], times[n - 1 : n + 1]))


def _reach(case: Case) -> float:
    exact, encounter = case.track.reach(), case.encounter
    if exact is not None and case.track.anchor is None:
        return exact
    points = encounter.outdoors.inside.point
    xy = encounter.on_plane(points)
    return float(apply(inverted(turned(case.at, case.from_deg)), xy)[:, 0].max()) if len(points) else 0.0


def _harm(case: Case, sweep: Sweep, cover: Floats) -> dict[str, Any]:
    hazard, p_immediate, radius = (
        sweep.hazard,
        case.release.immediate_ignition()[0],
        case.release.immediate_harm_radius_m,
    )
    stakes, weight, fire = (
        harm.Stakes.of(case.grid, case.weather.period),
        (1 - p_immediate) * hazard.weight,
        case.encounter.blank_map(),
    )
    later, at_once = stakes.over(cover), harm.Stakes(*np.zeros((4, 1)))
    harm.add_fire(case.encounter, hazard.times, sweep.index, weight, fire)
    if radius:
        at_once = harm.immediate_fire(case.grid, stakes, case.at, radius, case.window, p_immediate, fire)
    known = 1.0 if case.site.has_people(case.grid.land_uses.values()) else np.nan
    onsite = known * (weight @ later.deaths_onsite + p_immediate * at_once.deaths_onsite[0])
    offsite = known * (weight @ later.deaths_offsite + p_immediate * at_once.deaths_offsite[0])
    sizes = np.linspace(0, later.area.max() or 1, 101)
    areas = {name: np.zeros(len(weight)) for name in case.site.populated_areas}
    areas |= {name: cover[index] for index, (kind, name, _) in enumerate(case.grid.channels) if kind == "populated"}
    splits = {
        "populated_area": ("populated_area", list(areas)),
        "canvey": ("canvey", list(CANVEY)),
        "canvey_split": (
            ("populated_area", "canvey"),
            [harm.canvey(amount, hazard.weight) for amount in areas.values()],
        ),
    }
    return {
        "risk_m2": weight @ later.area,
        "risk_offsite_m2": weight @ later.offsite_area,
        "fatalities": onsite + offsite,
        "fatalities_onsite": onsite,
        "fatalities_offsite": offsite,
        "fatalities_immediate": known * p_immediate * (at_once.deaths_onsite[0] + at_once.deaths_offsite[0]),
        "ignition_weight": ("time_s", weight[1:]),
        "cloud_area_m2": ("time_s", later.area[1:]),
        "offsite_area_m2": ("time_s", later.offsite_area[1:]),
        "deaths_onsite": ("time_s", known * later.deaths_onsite[1:]),
        "deaths_offsite": ("time_s", known * later.deaths_offsite[1:]),
        "fire_map": (("y", "x"), _as_map(case, fire)),
        "people": ("people", list(harm.PEOPLE)),
        "deaths": ("deaths", harm.DEATHS),
        "p_deaths_at_least": (("people", "deaths"), known * (later.fn(weight) + at_once.fn(np.array([p_immediate])))),
        "area_m2": ("area_m2", sizes),
        "p_area_at_least": ("area_m2", harm.at_least(later.area, weight, sizes)),
        **(splits if areas else {}),
    }


def _breakdowns(case: Case, shares: Floats, touched: Floats) -> dict[str, Any]:
    uses = {use.name: use for use in case.site.named_land_uses()} | case.grid.land_uses
    by_use = dict.fromkeys([*uses, *[SURVEYED] * bool(case.site.sources)], 0.0)
    sources = (*(source for use in uses.values() for source in use.sources), *case.site.sources)
    by_source, swept = dict.fromkeys((source.name for source in sources), 0.0), dict(by_use)
    for term, share in zip(case.terms.terms, shares.tolist(), strict=True):
        by_use[term.land_use] += share
        by_source[term.source.name] += share
    for (kind, name, _), amount in zip(case.grid.channels, touched.tolist(), strict=True):
        if kind == "area":
            swept[name] += amount
    return {
        "land_use": ("land_use", list(by_use)),
        "by_land_use": ("land_use", list(by_use.values())),
        "swept_by_land_use_m2": ("land_use", list(swept.values())),
        "source": ("source", list(by_source)),
        "by_source": ("source", np.array(list(by_source.values()), float)),
        "land_use_map": (("y", "x"), case.grid.main_land_use(list(by_use))),
    }


def term_entries(terms: list[Term]) -> dict[str, Any]:
    """What a sensitivity study needs to know of each row of the hazard table."""
    given = [term.given for term in terms]
    spreads = ["lognormal" if isinstance(g, Lognormal) else "range" if isinstance(g, Range) else "" for g in given]
    return {
        "term_source": ("term", [term.source.name for term in terms]),
        "term_land_use": ("term", [term.land_use for term in terms]),
        "term_kind": ("term", [term.kind for term in terms]),
        "term_spread": ("term", spreads),
        "term_onsite": ("term", np.array([term.onsite for term in terms], np.int8)),
        "term_density": ("term", np.array([best(density) for density in given], float)),
        "term_low": ("term", np.array([getattr(density, "low", np.nan) for density in given], float)),
        "term_high": ("term", np.array([getattr(density, "high", np.nan) for density in given], float)),
    }


def _high_sources(case: Case, steps: int, p_delayed: float, p_immediate: float) -> list[str]:
    terms = case.terms.lowered(case.layers.is_unknown)
    if terms is None:
        return []
    with_them = (1 - p_immediate) * case.sweep(steps, terms).hazard.lit.sum()
    return [cautions.high_sources(case.terms.terms, case.layers, with_them, p_delayed)]


def drawing(ground: SiteGeometry, terms: list[Term], releases: dict[str, Floats]) -> dict[str, Any]:
    """What the figures show beside the cells, on the plane."""
    return {
        "background": ground.background.name,
        "boundary": ground.boundary and shapely.to_wkt(ground.boundary, 2),
        "releases": {name: np.round(points, 2).tolist() for name, points in releases.items()},
        "sources": {term.source.name: np.round(term.at, 2).tolist() for term in terms if term.kind == "surveyed"},
        "detectors": np.round(ground.detectors, 2).tolist(),
    }


def _outlines(case: Case, entries: dict[str, Any], count: int) -> dict[str, Any]:
    """The cloud at times that share out the ground that it sweeps, and to a lesser degree its life."""
    times, swept = entries["time_s"][1], entries["swept_so_far_m2"][1]
    progress = 0.7 * swept / (swept[-1] or 1) + 0.3 * (times - times[0]) / np.ptp(times)
    chosen = np.unique(np.interp((np.arange(count) + 0.6) / count, progress, times))
    placed = shapely.transform([case.track.outline(t) for t in chosen], lambda xy: apply(case.encounter.placement, xy))
    return {"outlines": [[t, wkt] for t, wkt in zip(chosen.tolist(), shapely.to_wkt(placed, 2).tolist(), strict=True)]}
