"""The air that the built-in clouds move in, and the gas that they release."""

from dataclasses import KW_ONLY
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from gridign.base.arrays import Floats
from gridign.base.checked import checked
from gridign.clouds.interface import Cloud, Conditions
from gridign.errors import InputError
from gridign.kernels.box import GRAVITY
from gridign.physics.fuels import AIR_G_MOL, gas_density
from gridign.physics.weather import Weather

Mass = Annotated[float, Field(strict=True, ge=1e-6, le=1e10)]
"""In kg, or kg/s."""
Duration = Annotated[float, Field(strict=True, ge=1e-3, le=1e7)]

# Briggs 1973, as (a, b, c) in a x (1 + b x)^c: sigma y, then sigma z.
_PLUME = {
    "rural": {
        "A": ((0.22, 1e-4, -0.5), (0.20, 0, 0)),
        "B": ((0.16, 1e-4, -0.5), (0.12, 0, 0)),
        "C": ((0.11, 1e-4, -0.5), (0.08, 2e-4, -0.5)),
        "D": ((0.08, 1e-4, -0.5), (0.06, 1.5e-3, -0.5)),
        "E": ((0.06, 1e-4, -0.5), (0.03, 3e-4, -1)),
        "F": ((0.04, 1e-4, -0.5), (0.016, 3e-4, -1)),
    },
    "urban": {
        **dict.fromkeys("AB", ((0.32, 4e-4, -0.5), (0.24, 1e-3, 0.5))),
        "C": ((0.22, 4e-4, -0.5), (0.20, 0, 0)),
        "D": ((0.16, 4e-4, -0.5), (0.14, 3e-4, -0.5)),
        **dict.fromkeys("EF", ((0.11, 4e-4, -0.5), (0.08, 1.5e-3, -0.5))),
    },
}
PUFF = {  # CCPS 1999, as (a, b) in a x^b: sigma y, then sigma z
    "A": ((0.18, 0.92), (0.60, 0.75)),
    "B": ((0.14, 0.92), (0.53, 0.73)),
    "C": ((0.10, 0.92), (0.34, 0.71)),
    "D": ((0.06, 0.92), (0.15, 0.70)),
    "E": ((0.04, 0.92), (0.10, 0.65)),
    "F": ((0.02, 0.89), (0.05, 0.61)),
}
_WIND_POWER = {"rural": (0.07, 0.07, 0.10, 0.15, 0.35, 0.55), "urban": (0.15, 0.15, 0.20, 0.25, 0.40, 0.60)}
_OBUKHOV = {"A": (-11.4, 0.1), "B": (-26, 0.17), "C": (-123, 0.3), "D": (np.inf, 0), "E": (123, 0.3), "F": (26, 0.17)}


def plume_sigmas(weather: Weather, x: Floats) -> list[Floats]:
    return [a * x * (1 + b * x) ** c for a, b, c in _PLUME[weather.terrain][weather.stability]]


def puff_sigmas(weather: Weather, x: Floats) -> list[Floats]:
    return [a * x**b for a, b in PUFF[weather.stability]]


def wind_at(weather: Weather, height_m: float) -> float:
    """By the power law, and no lower than 2 m."""
    return float(
        weather.wind_m_s * (max(height_m, 2) / 10) ** _WIND_POWER[weather.terrain]["ABCDEF".index(weather.stability)]
    )


def inverse_obukhov(weather: Weather) -> float:
    a, b = _OBUKHOV[weather.stability]
    return float(1 / (a * weather.roughness_m**b))


def wind_notes(weather: Weather) -> list[str]:
    if weather.wind_m_s < 0.5:
        raise InputError(f"the built-in clouds need a wind of at least 0.5 m/s, and wind_m_s is {weather.wind_m_s:g}")
    return ["the built-in clouds are not reliable in a wind under 1 m/s"] if weather.wind_m_s < 1 else []


@checked
class Model(Cloud):
    """A built-in cloud."""

    _: KW_ONLY
    temperature_k: Annotated[float, Field(strict=True, ge=4, le=2000)] | None = None
    """Of the gas at the source; by default the air's."""

    def depends_on_place(self, conditions: Conditions) -> bool:
        return False

    def depends_on_direction(self, conditions: Conditions) -> bool:
        return False

    def density(self, conditions: Conditions) -> float:
        """Of the pure gas at the source."""
        return gas_density(conditions.fuel.need("molar_mass_g_mol"), self.temperature_k or conditions.weather.air_k)

    def reduced_gravity(self, conditions: Conditions) -> float:
        return GRAVITY * (self.density(conditions) / gas_density(AIR_G_MOL, conditions.weather.air_k) - 1)

    def heaviness(
        self, conditions: Conditions, *, mass_kg: float | None = None, rate_kg_s: float | None = None
    ) -> float:
        """Britter and McQuaid's criterion over its threshold: from 1 up the gas is dense. Negative for a light gas."""
        gravity, wind = self.reduced_gravity(conditions), conditions.weather.wind_m_s
        volume = (mass_kg or rate_kg_s or 0) / self.density(conditions)
        if mass_kg:
            return float(np.sign(gravity) * np.sqrt(abs(gravity) * volume) / (wind * np.cbrt(volume)) / 0.2)
        return float(np.cbrt(gravity * volume / (wind**3 * np.sqrt(volume / wind))) / 0.15)

    def heavy_notes(self, conditions: Conditions) -> list[str]:
        """Refuse a gas that would rise."""
        notes, fuel = wind_notes(conditions.weather), conditions.fuel
        if self.reduced_gravity(conditions) <= 0:
            raise InputError(
                f"{fuel.name} at {self.temperature_k or conditions.weather.air_k:.0f} K is not heavier than air, so a "
                "dense-gas model does not apply: give the temperature_k of a cold release, or use a Gaussian model"
            )
        if fuel.need("molar_mass_g_mol") < 10:
            notes.append(f"cold {fuel.name} soon warms and rises, which a dense-gas model does not know")
        if self.temperature_k and fuel.boiling_point_k and self.temperature_k < fuel.boiling_point_k - 5:
            notes.append(f"temperature_k is under the boiling point of {fuel.name} ({fuel.boiling_point_k:.0f} K)")
        return notes

    def warmed(self, conditions: Conditions, ratio: Any, *, inverse: bool = False) -> Any:
        """From the share of a mixture's volume that cold gas had at the source to its mole fraction, or back."""
        cold = (self.temperature_k or conditions.weather.air_k) / conditions.weather.air_k
        return ratio / (ratio + (1 - ratio) * (1 / cold if inverse else cold))
