"""Checks that a user can run on their own installation: closed forms, and a Monte Carlo of the physical story."""

import math
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
import xarray as xr

from gridign import clouds
from gridign.analysis.sensitivity import risk_curve
from gridign.inputs.land_use import LandUse
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.inputs.sources import Scattered, Steady, Surveyed
from gridign.physics.weather import Weather
from gridign.runs.single import simulate
from gridign.verification import shapes
from gridign.verification.monte_carlo import Kind, Story, tell

_SIGMAS = 4.0
_WIND = Weather("D", 5.0, 240.0)


class Check(NamedTuple):
    case: str
    figure: str
    computed: float
    expected: float
    tolerance: float

    @property
    def passed(self) -> bool:
        return bool(abs(self.computed - self.expected) <= self.tolerance)


def checks(trials: int, seed: int) -> list[Check]:
    with warnings.catch_warnings(action="ignore"):
        return [*closed_forms(), *(check for name in STORIES for check in story(name, trials, seed))]


def _run(site: Site, cloud: Any, fuel: str = "propane") -> xr.Dataset:
    return simulate(site, Release("check", x=0, y=0, fuel=fuel, cloud=cloud), _WIND)


def closed_forms() -> Iterator[Check]:
    disc, hectares = clouds.Ellipses([0, 300], [-100] * 2, [100] * 2, [100] * 2), math.pi
    q = (1 - 0.2 * 0.3) * math.exp(-0.5 * 0.3 * 5)
    pumps: dict[str, Any] = {"p": 0.3, "a": 0.2, "lambda_per_min": 0.5}
    one = _run(Site(background="none", sources=[Surveyed("pump", x=10, y=20, **pumps)]), disc)
    yield Check("eq. 4, one source", "p_delayed", float(one.p_delayed), 1 - q, 1e-9)
    sources = [Scattered("pumps", mu_per_ha=0.5, **pumps), Scattered("flames", mu_per_ha=0.05, p=1, on_s=1, off_s=0)]
    for name, count, hazard in (("eq. 7, one type", 1, 0.5 * (1 - q)), ("eq. 8, two types", 2, 0.5 * (1 - q) + 0.05)):
        still = _run(Site(background=LandUse("yard", sources[:count]), cell_m=1), disc)
        yield Check(name, "p_delayed", float(still.p_delayed), -math.expm1(-hectares * hazard), 1e-3)
    yield Check("a still disc", "edge share", float(still.p_edge / still.p_delayed), 0.36, 3e-3)

    onsite, offsite = (
        LandUse(name, [Scattered(name, mu_per_ha=mu, p=1, on_s=1, off_s=0)]) for name, mu in (("on", 1), ("off", 0.1))
    )
    plot, radius = shapely.Point(0, 0).buffer(math.sqrt(1e4 / math.pi), 256), math.sqrt(54e4 / math.pi)
    growing = clouds.Ellipses([0, 200], [0, -radius], [0, radius], [0, radius])
    curve, mu = (
        risk_curve(_run(Site([(plot, onsite)], background=offsite, cell_m=2), growing)),
        np.linspace(0.2, 0.3, 1001),
    )
    risk = -np.expm1(-mu) / mu + np.exp(-mu) * -np.expm1(-5.3 * mu) / (mu / 10) - 54 * np.exp(-6.3 * mu)
    yield Check("Figures 3 and 4", "peak mu per ha", float(curve.peak_scale), float(mu[risk.argmax()]), 1e-3)
    yield Check("Figures 3 and 4", "peak risk, ha", float(curve.peak_risk_m2) / 1e4, float(risk.max()), 0.02)


def _ellipses() -> tuple[shapes.Shape, Any, str]:
    rows = np.array([(0, -10, 10, 10), (30, -30, 150, 50), (100, 100, 420, 80), (160, 430, 430, 0)], float).T
    return shapes.ellipses(*rows), clouds.Ellipses(*rows), "propane"


def _field() -> tuple[shapes.Shape, Any, str]:
    t, y, x = np.linspace(0, 130, 131), np.arange(-120, 121, 3.0), np.arange(-80, 520, 3.0)
    values = shapes.blob_fraction(t[:, None, None], x, y[:, None])
    array = xr.DataArray(
        values, {"time": ("time", t, {"units": "s"}), "y": y, "x": x}, ("time", "y", "x"), attrs={"units": "1"}
    )
    return shapes.blob(130, 0.021, 0.095), clouds.Field(array), "propane"


STORIES = {
    "supplied ellipses": _ellipses,
    "supplied field": _field,
    "box": lambda: (shapes.box(20_000), clouds.Box(20_000), "propane"),
    "gaussian-puff": lambda: (shapes.puff(800), clouds.GaussianPuff(800), "ethylene"),
}


def story(name: str, trials: int, seed: int) -> Iterator[Check]:
    """A works in open country, with a lorry, under one cloud. The tolerance is four standard errors of the trials."""
    shape, cloud, fuel = STORIES[name]()
    dense, works, lorry = 12.0 if "puff" in name else 1.0, (60.0, 20.0, 200.0, 130.0), (129.0, 72.0)
    kinds = [
        Kind("works", 1.2 * dense, p=0.4, a=0.2, lambda_per_min=1.5),
        Kind("works", 0.08 * dense, p=1, a=1, lambda_per_min=math.inf),
        Kind("country", 0.15 * dense, p=0.5, a=0, lambda_per_min=2),
    ]
    steady = 0.03 * dense
    uses: dict[str, list[Any]] = {
        use: [
            Scattered(f"kind {i}", mu_per_ha=k.mu_per_ha, p=k.p, a=k.a, lambda_per_min=k.lambda_per_min)
            for i, k in enumerate(kinds)
            if k.land_use == use
        ]
        for use in ("works", "country")
    }
    site = Site(
        [(shapely.box(*works), LandUse("works", uses["works"]))],
        background=LandUse("country", [*uses["country"], Steady("walkers", rate_per_ha_per_min=steady)]),
        sources=[Surveyed("lorry", x=lorry[0], y=lorry[1], p=0.5, a=0.3, lambda_per_min=2, present=0.4)],
        cell_m=1,
    )
    result = _run(site, cloud, fuel)
    told = tell(Story(shape, 240, works, kinds, steady, lorry, Kind("surveyed", 0.4, 0.5, 0.3, 2)), trials, seed)
    figures = {
        **{
            f"P({t:.0f} s)": (np.interp(t, result.time_s, result.cumulative_probability), told.time <= t)
            for t in shape.t[-1] * np.array([0.25, 0.5])
        },
        "p_delayed": (result.p_delayed, np.isfinite(told.time)),
        "p_edge": (result.p_edge, told.at_edge),
        **{
            f"from {use}": (result.by_land_use.sel(land_use=use), told.land_use == use)
            for use in ("works", "country", "surveyed")
        },
        "risk_m2": (result.risk_m2, told.area),
    }
    for figure, (computed, samples) in figures.items():
        error = max(float(np.std(samples)) / math.sqrt(trials), 1 / trials)
        yield Check(name, figure, float(computed), float(np.mean(samples)), _SIGMAS * error)
