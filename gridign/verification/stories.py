"""The Monte Carlo's stories: a works in open country, with a lorry and a hut, under each of five clouds.

Each is set out twice, as gridign takes it and as the Monte Carlo does, and the two answers are compared.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from gridign import clouds
from gridign.base.arrays import Bools, Floats
from gridign.clouds.interface import Cloud
from gridign.inputs.land_use import LandUse
from gridign.inputs.site import Site
from gridign.inputs.sources import Scattered, Steady, Surveyed
from gridign.runs.single import STEPS
from gridign.verification import casualties, shapes
from gridign.verification.check import Check
from gridign.verification.conditions import FROM_DEG, run_from_origin
from gridign.verification.monte_carlo import Behaviour, Lorry, SourceType, Story, Trials, tell

_STANDARD_ERRORS = 4.0
"""The tolerance. A right answer lies outside it about once in 16,000 checks."""

_SHARES_OF_THE_CLOUDS_LIFE = (0.25, 0.5)
"""When P(t) is compared."""

_CELL_M = 1
_M2_PER_HA = 1e4

_HUT = (66.3, 38.2, 69.3, 41.2)
"""On the plane. It lies within the works, and has the same sources."""
_HUT_PEOPLE = 12
_BYSTANDER = (75.5, 42.5)
"""Where individual risk is compared: the centre of a cell."""
_DEATHS_COMPARED = (1, 10)
"""The N at which the FN curve is compared."""


class TwinClouds(NamedTuple):
    """One cloud, as gridign takes it and as the Monte Carlo does."""

    cloud: Cloud
    shape: shapes.Shape
    fuel: str
    density_factor: float = 1.0
    """On every density. A small cloud needs more sources, or too few trials would light."""
    country_a: float = 0.0
    """The share of the time that the country's sources are on. A fast cloud is gone before one can come on."""
    steps: int = STEPS


class _Figure(NamedTuple):
    name: str
    computed: float
    by_trial: Floats | Bools
    """Its mean is the Monte Carlo's estimate."""


def _supplied_ellipses() -> TwinClouds:
    time_s = [0.0, 30, 100, 160]
    back_m = [-10.0, -30, 100, 430]
    front_m = [10.0, 150, 420, 430]
    half_width_m = [10.0, 50, 80, 0]
    return TwinClouds(
        cloud=clouds.Ellipses(time_s, back_m, front_m, half_width_m),
        shape=shapes.ellipses(time_s, back_m, front_m, half_width_m),
        fuel="propane",
    )


def _supplied_field() -> TwinClouds:
    end_s = 130
    time_s = np.linspace(0, end_s, end_s + 1)
    y = np.arange(-120, 121, 3.0)
    x = np.arange(-80, 520, 3.0)
    concentration = xr.DataArray(
        shapes.blob_fraction(time_s[:, None, None], x, y[:, None]),
        coords={"time": ("time", time_s, {"units": "s"}), "y": y, "x": x},
        dims=("time", "y", "x"),
        attrs={"units": "1"},
    )
    return TwinClouds(cloud=clouds.Field(concentration), shape=shapes.blob(end_s), fuel="propane")


def _box() -> TwinClouds:
    mass_kg = 20_000
    return TwinClouds(cloud=clouds.Box(mass_kg), shape=shapes.box(mass_kg), fuel="propane")


def _gaussian_puff() -> TwinClouds:
    mass_kg = 800
    return TwinClouds(
        cloud=clouds.GaussianPuff(mass_kg), shape=shapes.puff(mass_kg), fuel="ethylene", density_factor=12.0
    )


def _small_and_fast() -> TwinClouds:
    """It passes a person in half a second, and gridign is asked for steps of two seconds."""
    time_s = [0.0, 20]
    back_m = [-4.0, 296]
    front_m = [4.0, 304]
    half_width_m = [4.0, 4]
    return TwinClouds(
        cloud=clouds.Ellipses(time_s, back_m, front_m, half_width_m),
        shape=shapes.ellipses(time_s, back_m, front_m, half_width_m),
        fuel="propane",
        density_factor=60.0,
        country_a=0.3,
        steps=10,
    )


STORIES: dict[str, Callable[[], TwinClouds]] = {
    "supplied ellipses": _supplied_ellipses,
    "supplied field": _supplied_field,
    "box": _box,
    "gaussian-puff": _gaussian_puff,
    "small and fast": _small_and_fast,
}


def story(name: str, trials: int, seed: int) -> Iterator[Check]:
    """gridign's figures for one of the `STORIES`, beside the means of so many trials."""
    twins = STORIES[name]()
    setting = _works_in_open_country(twins)
    run = run_from_origin(_as_site(setting), twins.cloud, twins.fuel, twins.steps)
    told = tell(setting, trials, seed)
    for figure in [*_figures(run, told, end_s=twins.shape.t[-1]), *_figures_of_harm(run, told, twins.shape, seed)]:
        # If every trial came out alike there is no spread to go by, but the estimate is no finer than one trial.
        standard_error = max(float(np.std(figure.by_trial)) / math.sqrt(trials), 1 / trials)
        yield Check(
            case=name,
            figure=figure.name,
            computed=figure.computed,
            expected=float(np.mean(figure.by_trial)),
            tolerance=_STANDARD_ERRORS * standard_error,
        )


def _works_in_open_country(twins: TwinClouds) -> Story:
    """Sources of every behaviour: intermittent, continuous, never on at first contact, steady and surveyed."""
    density_factor = twins.density_factor
    return Story(
        shape=twins.shape,
        from_deg=FROM_DEG,
        works=(60.0, 20.0, 200.0, 130.0),
        types=[
            SourceType("works", 1.2 * density_factor, Behaviour(p=0.4, a=0.2, lambda_per_min=1.5)),
            SourceType("works", 0.08 * density_factor, Behaviour(p=1, a=1, lambda_per_min=math.inf)),
            SourceType("country", 0.15 * density_factor, Behaviour(p=0.5, a=twins.country_a, lambda_per_min=2)),
        ],
        country_rate_per_ha_per_min=0.03 * density_factor,
        lorry=Lorry(x=129.0, y=72.0, present=0.4, behaviour=Behaviour(p=0.5, a=0.3, lambda_per_min=2)),
    )


def _as_site(setting: Story) -> Site:
    """The same sources and people, as a user would give them to gridign."""
    scattered: dict[str, list[Scattered]] = {"works": [], "country": []}
    for number, source_type in enumerate(setting.types):
        source = Scattered(f"kind {number}", mu_per_ha=source_type.mu_per_ha, **source_type.behaviour._asdict())
        scattered[source_type.land_use].append(source)
    walkers = Steady("walkers", rate_per_ha_per_min=setting.country_rate_per_ha_per_min)
    lorry = setting.lorry
    hut_shape = shapely.box(*_HUT)
    in_hut = LandUse("hut", scattered["works"], people_per_ha=_HUT_PEOPLE * _M2_PER_HA / hut_shape.area)
    return Site(
        [(shapely.box(*setting.works), LandUse("works", scattered["works"])), (hut_shape, in_hut)],
        background=LandUse("country", [*scattered["country"], walkers]),
        sources=[Surveyed("lorry", x=lorry.x, y=lorry.y, present=lorry.present, **lorry.behaviour._asdict())],
        cell_m=_CELL_M,
    )


def _figures(run: xr.Dataset, told: Trials, end_s: float) -> Iterator[_Figure]:
    """When, whether, how and from what the cloud lights, and how large it is then."""
    for share in _SHARES_OF_THE_CLOUDS_LIFE:
        time_s = share * end_s
        p_by_then = np.interp(time_s, run.time_s, run.cumulative_probability)
        yield _Figure(f"P({time_s:.0f} s)", float(p_by_then), told.time_s <= time_s)
    yield _Figure("p_delayed", float(run.p_delayed), np.isfinite(told.time_s))
    yield _Figure("p_edge", float(run.p_edge), told.at_edge)
    for name, land_uses in {"works": ["works", "hut"], "country": ["country"], "surveyed": ["surveyed"]}.items():
        yield _Figure(f"from {name}", float(run.by_land_use.sel(land_use=land_uses).sum()), told.land_use == name)
    yield _Figure("risk_m2", float(run.risk_m2), told.area_m2)


def _figures_of_harm(run: xr.Dataset, told: Trials, shape: shapes.Shape, seed: int) -> Iterator[_Figure]:
    """How many of the hut's people die, and the chance that one person elsewhere does."""
    # A stream of its own, so that counting people does not change the ignitions that a seed gives.
    random = np.random.default_rng(seed).spawn(1)[0]
    deaths = _HUT_PEOPLE * casualties.share_burnt(_HUT, shape, FROM_DEG, told.time_s)
    yield _Figure("fatalities", float(run.fatalities), deaths)
    whole_deaths = casualties.whole_people(deaths, random)
    for count in _DEATHS_COMPARED:
        p_at_least = run.p_whole_deaths_at_least.sel(people="all").reindex(whole_deaths=[count], fill_value=0)
        yield _Figure(f"F({count})", p_at_least.item(), whole_deaths >= count)

    # The map gives the mean over a cell.
    x, y = _BYSTANDER
    cell = (x - _CELL_M / 2, y - _CELL_M / 2, x + _CELL_M / 2, y + _CELL_M / 2)
    burnt = casualties.share_burnt(cell, shape, FROM_DEG, told.time_s)
    yield _Figure("individual risk", run.fire_map.sel(x=x, y=y).item(), burnt)
