"""How the air spreads and carries a gas: dispersion coefficients, the wind profile and the Obukhov length."""

from typing import NamedTuple

from gridign.base.arrays import Floats
from gridign.physics.weather import Weather

WIND_HEIGHT_M = 10.0
"""The height of a weather's `wind_m_s`."""
_LOWEST_WIND_HEIGHT_M = 2.0
"""The power law falls to no wind at the ground, so a lower release takes the wind at this height."""


class Sigmas(NamedTuple):
    """The standard deviations of a Gaussian cloud, across the wind and upward."""

    y_m: Floats
    z_m: Floats


class PowerLaw(NamedTuple):
    """factor * x^power, with x and the result in metres."""

    factor: float
    power: float

    def at(self, x_m: Floats) -> Floats:
        return self.factor * x_m**self.power


class _Briggs(NamedTuple):
    """a x (1 + b x)^c, with x and the result in metres."""

    a: float
    b: float
    c: float

    def at(self, x_m: Floats) -> Floats:
        return self.a * x_m * (1 + self.b * x_m) ** self.c


# Briggs (1973), by terrain and Pasquill class.
_PLUME_SIGMA_Y = {
    "rural": {
        "A": _Briggs(0.22, 1e-4, -0.5),
        "B": _Briggs(0.16, 1e-4, -0.5),
        "C": _Briggs(0.11, 1e-4, -0.5),
        "D": _Briggs(0.08, 1e-4, -0.5),
        "E": _Briggs(0.06, 1e-4, -0.5),
        "F": _Briggs(0.04, 1e-4, -0.5),
    },
    "urban": {
        "A": _Briggs(0.32, 4e-4, -0.5),
        "B": _Briggs(0.32, 4e-4, -0.5),
        "C": _Briggs(0.22, 4e-4, -0.5),
        "D": _Briggs(0.16, 4e-4, -0.5),
        "E": _Briggs(0.11, 4e-4, -0.5),
        "F": _Briggs(0.11, 4e-4, -0.5),
    },
}
_PLUME_SIGMA_Z = {
    "rural": {
        "A": _Briggs(0.20, 0, 0),
        "B": _Briggs(0.12, 0, 0),
        "C": _Briggs(0.08, 2e-4, -0.5),
        "D": _Briggs(0.06, 1.5e-3, -0.5),
        "E": _Briggs(0.03, 3e-4, -1),
        "F": _Briggs(0.016, 3e-4, -1),
    },
    "urban": {
        "A": _Briggs(0.24, 1e-3, 0.5),
        "B": _Briggs(0.24, 1e-3, 0.5),
        "C": _Briggs(0.20, 0, 0),
        "D": _Briggs(0.14, 3e-4, -0.5),
        "E": _Briggs(0.08, 1.5e-3, -0.5),
        "F": _Briggs(0.08, 1.5e-3, -0.5),
    },
}

# CCPS (1999), by Pasquill class.
PUFF_SIGMA_Y = {
    "A": PowerLaw(0.18, 0.92),
    "B": PowerLaw(0.14, 0.92),
    "C": PowerLaw(0.10, 0.92),
    "D": PowerLaw(0.06, 0.92),
    "E": PowerLaw(0.04, 0.92),
    "F": PowerLaw(0.02, 0.89),
}
_PUFF_SIGMA_Z = {
    "A": PowerLaw(0.60, 0.75),
    "B": PowerLaw(0.53, 0.73),
    "C": PowerLaw(0.34, 0.71),
    "D": PowerLaw(0.15, 0.70),
    "E": PowerLaw(0.10, 0.65),
    "F": PowerLaw(0.05, 0.61),
}

# The power of height in the wind's profile.
_WIND_POWER = {
    "rural": {"A": 0.07, "B": 0.07, "C": 0.10, "D": 0.15, "E": 0.35, "F": 0.55},
    "urban": {"A": 0.15, "B": 0.15, "C": 0.20, "D": 0.25, "E": 0.40, "F": 0.60},
}

# The Obukhov length against the roughness length. It is infinite in neutral air, class D.
_OBUKHOV_LENGTH = {
    "A": PowerLaw(-11.4, 0.1),
    "B": PowerLaw(-26, 0.17),
    "C": PowerLaw(-123, 0.3),
    "E": PowerLaw(123, 0.3),
    "F": PowerLaw(26, 0.17),
}


def plume_sigmas(weather: Weather, x_m: Floats) -> Sigmas:
    """The spread of a steady plume at distances downwind."""
    return Sigmas(
        y_m=_PLUME_SIGMA_Y[weather.terrain][weather.stability].at(x_m),
        z_m=_PLUME_SIGMA_Z[weather.terrain][weather.stability].at(x_m),
    )


def puff_sigmas(weather: Weather, x_m: Floats) -> Sigmas:
    """The spread of a puff that has travelled so far. Along the wind it is the same as across."""
    return Sigmas(
        y_m=PUFF_SIGMA_Y[weather.stability].at(x_m),
        z_m=_PUFF_SIGMA_Z[weather.stability].at(x_m),
    )


def wind_at(weather: Weather, height_m: float) -> float:
    """The wind in m/s at a height, by the power law."""
    power = _WIND_POWER[weather.terrain][weather.stability]
    relative_height = max(height_m, _LOWEST_WIND_HEIGHT_M) / WIND_HEIGHT_M
    return float(weather.wind_m_s * relative_height**power)


def inverse_obukhov(weather: Weather) -> float:
    """One over the Obukhov length, in 1/m: negative in unstable air, zero in neutral, and positive in stable."""
    if weather.stability == "D":
        return 0.0
    length = _OBUKHOV_LENGTH[weather.stability]
    return float(1 / (length.factor * weather.roughness_m**length.power))
