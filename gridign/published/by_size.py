"""Ignition probability from the size of the cloud."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gridign.errors import InputError, look_up
from gridign.published.method import Values, flag, method, number, plain, probability, warn_if

RISKAT_AREA_M2 = 540_000


@method("delayed", "Rew, Spencer & Franks, eq. 7")
def spencer_rew(
    area_m2: ArrayLike, time_s: ArrayLike, mu_per_ha: ArrayLike, p: ArrayLike, a: ArrayLike, lambda_per_min: ArrayLike
) -> Values:
    """A still cloud over one type of scattered source."""
    count = number("area_m2", area_m2) * number("mu_per_ha", mu_per_ha) / 1e4
    time, p, a = number("time_s", time_s), number("p", p, high=1), number("a", a, high=1)
    rate = number("lambda_per_min", lambda_per_min, finite=False) / 60
    continuous = np.isinf(rate)
    later = -np.expm1(-np.where(continuous, 0, rate) * p * time)
    lit = np.where(continuous, p > 0, a * p + (1 - a * p) * later)
    return probability(-np.expm1(-count * lit))


@method("total", "Simmons 1974, as given by Rew, Spencer & Franks, eq. 1")
def simmons(area_m2: ArrayLike) -> Values:
    """A fit to the area at ignition of 59 transport spills of LNG and LPG."""
    with np.errstate(divide="ignore"):
        z = (np.log10(number("area_m2", area_m2)) - 1.38021) / 2.45318
    return probability(np.vectorize(math.erfc, otypes=[float])(-z) / 2)


@method("delayed", "Clay et al. 1988, as given by Rew, Spencer & Franks, eq. 2")
def riskat(area_m2: ArrayLike, land: str, weather: str) -> Values:
    """Scaled from 200 t of LPG. `land` is industrial, urban or rural; `weather` is D5 or F2."""
    area = number("area_m2", area_m2)
    scale = look_up({"industrial": 1, "urban": 0.8, "rural": 0.04}, land, "land")
    unlit = look_up({"D5": 1e-6, "F2": 0.1}, weather, "weather")
    warn_if(area > RISKAT_AREA_M2, "riskat: the cloud is larger than the 540,000 m2 on which the method was set")
    return probability(-np.expm1(math.log(unlit) * scale * area / RISKAT_AREA_M2))


@method("total", "Blything & Reeves 1988")
def blything_reeves(distance_m: ArrayLike, reaches_source: bool) -> Values:
    """LPG, by the distance to the LFL; a tenth as much where the cloud reaches no known source."""
    p = 0.7 * np.minimum(number("distance_m", distance_m) / 60, 1)
    return probability(p if flag("reaches_source", reaches_source) else p / 10)


class Lightning(NamedTuple):
    p: Values
    radius_m: Values
    strikes_per_year: Values


@method("delayed", "Abdullayev et al., after GOST 12.1.004-91")
def lightning(
    radius_m: ArrayLike | None = None,
    volume_m3: ArrayLike | None = None,
    lfl_percent: ArrayLike | None = None,
    strikes_per_km2_year: ArrayLike = 3,
    years: ArrayLike = 1,
    factor: ArrayLike = 10,
    shape: str = "circle",
    height_m: ArrayLike | None = None,
) -> Lightning:
    """A strike on a cloud that stands for `years`. `shape` is circle, square or gost."""
    if (radius_m is None) == (volume_m3 is None):
        raise InputError("give either radius_m, or volume_m3 and lfl_percent")
    if radius_m is None:
        radius = 1.633 * np.cbrt(number("volume_m3", volume_m3) / number("lfl_percent", lfl_percent, 1e-3, 100))
    else:
        radius = number("radius_m", radius_m)
    height = radius if height_m is None else number("height_m", height_m)
    areas = {"circle": np.pi * radius**2, "square": (2 * radius) ** 2, "gost": (2 * radius + 6 * height) ** 2}
    density = number("strikes_per_km2_year", strikes_per_km2_year) * 1e-6
    strikes = number("factor", factor) * look_up(areas, shape, "shape") * density
    return Lightning(probability(-np.expm1(-strikes * number("years", years))), plain(radius), plain(strikes))
