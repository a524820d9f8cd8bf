"""Petrol that cascades from the top of an overfilled tank, after HSE's report RR908. The formulas are from memory."""

from typing import NamedTuple

import numpy as np

from gridign.physics.fuels import AIR_G_MOL, gas_density
from gridign.physics.weather import ZERO_CELSIUS_K

CALM_M_S = 2.0
"""Under this wind, the vapour spreads by its own weight alone."""
_SPLASH_SHARE = 0.02
"""Of the overflow: fine spray that evaporates after it has left the foot of the tank."""
_NEAR_DILUTION = 2
"""The flow doubles as it leaves the tank and crosses the bund."""


class Cascade(NamedTuple):
    """What flows away from the foot of the tank."""

    air_kg_s: float
    vapour_kg_s: float
    cloud_m3_s: float


def cascade(*, diameter_m: float, height_m: float, overflow_kg_s: float, fuel_c: float, air_c: float) -> Cascade:
    """The air that the falling petrol drags down, and the vapour that this takes up: at most all that overflows."""
    air_kg_s = 90 * (diameter_m / 25) ** 0.75 * (height_m / 10) ** 0.45 * (overflow_kg_s / 115) ** 0.25
    warmth = float(np.exp(0.011 * (fuel_c - 10) + 0.0062 * (air_c - 10)))
    foot_mass_fraction = 0.17 * (1.28 * air_kg_s / overflow_kg_s) ** -0.42 * warmth
    vapour_kg_s = overflow_kg_s
    if foot_mass_fraction < 1:
        evaporated_kg_s = air_kg_s * foot_mass_fraction / (1 - foot_mass_fraction)
        vapour_kg_s = min(evaporated_kg_s + _SPLASH_SHARE * overflow_kg_s, overflow_kg_s)
    air_kg_m3 = gas_density(AIR_G_MOL, air_c + ZERO_CELSIUS_K)
    return Cascade(air_kg_s, vapour_kg_s, cloud_m3_s=_NEAR_DILUTION * (air_kg_s + vapour_kg_s) / air_kg_m3)
