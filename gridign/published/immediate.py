"""The probability of immediate ignition."""

import numpy as np
from numpy.typing import ArrayLike

from gridign.errors import InputError, look_up
from gridign.published.method import Values, flag, method, number, probability, warn_if

_BY_SUBSTANCE = {
    "gas-low": (0.02, 0.04, 0.09),
    "gas-reactive": (0.2, 0.5, 0.7),
    "category-1": (0.065,) * 3,
    "category-2": (0.01,) * 3,
    "category-3": (0.0,) * 3,
    "category-4": (0.0,) * 3,
}


@method("immediate", "Purple Book (CPR 18E); also BEVI, and ARAMIS for gas")
def purple_book(
    substance: str,
    rate_kg_s: ArrayLike | None = None,
    mass_kg: ArrayLike | None = None,
    unit: str = "stationary",
    hot_cause: bool = False,
) -> Values:
    """`substance` is gas-low, gas-reactive or category-1 to -4; `unit` is stationary, road-tanker or tank-wagon."""
    if (rate_kg_s is None) == (mass_kg is None):
        raise InputError("give either rate_kg_s or mass_kg")
    sudden = rate_kg_s is None
    size, low = (number("mass_kg", mass_kg), 1000) if sudden else (number("rate_kg_s", rate_kg_s), 10)
    bands = look_up(_BY_SUBSTANCE, substance, "substance")
    transport = look_up({"stationary": None, "road-tanker": (0.1, 0.4), "tank-wagon": (0.1, 0.8)}, unit, "unit")
    if transport:
        warn_if("category" in substance.lower(), "purple-book: the figure for a transport unit ignores the substance")
        bands = (transport[sudden],) * 3
    if flag("hot_cause", hot_cause):
        bands = (1.0,) * 3
    return probability(np.select([size < low, size <= 10 * low], bands[:2], bands[2]))


@method("immediate", "Moosemiller 2011, as given in the 2012 review in Procedia Engineering")
def moosemiller(
    temperature_c: ArrayLike, autoignition_c: ArrayLike, pressure_barg: ArrayLike, mie_mj: ArrayLike
) -> Values:
    """Auto-ignition plus static discharge. The correlation itself is in Fahrenheit and psig."""
    fahrenheit = 1.8 * number("temperature_c", temperature_c, -273.15) + 32
    ratio = fahrenheit / (1.8 * number("autoignition_c", autoignition_c) + 32)
    heat = np.select([ratio < 0.9, ratio > 1.2], [0.0, 1.0], 1 - 5000 * np.exp(-9.5 * np.maximum(ratio, 0)))
    psig = number("pressure_barg", pressure_barg) * 14.503774
    return probability(heat + 0.0024 * np.cbrt(psig) / number("mie_mj", mie_mj, 1e-6) ** (2 / 3))


@method("immediate", "ARAMIS D1C, appendix 12, 2004")
def aramis_pool(
    barriers: ArrayLike, unit: str, flash_point_c: ArrayLike | None = None, hot_cause: bool = False
) -> Values:
    """A pool, behind 0 to 3 barriers, in a process, storage or loading unit. Three barriers need the flash point."""
    count = number("barriers", barriers, high=3)
    if np.any(count % 1):
        raise InputError("barriers should be 0, 1, 2 or 3")
    some = look_up({"process": 0.9, "storage": 0.7, "loading": 0.7}, unit, "unit")
    unneeded = flash_point_c is None and not np.any(count == 3)
    volatile = number("flash_point_c", 0 if unneeded else flash_point_c, -273.15) < 21
    p = np.select([count == 0, count < 3], [0.9, some], np.where(volatile, 0.1, 0.01))
    return probability(np.ones_like(p) if flag("hot_cause", hot_cause) else p)
