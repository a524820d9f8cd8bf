"""What a cloud is told about its release, and the words in which it declares how much of that it uses."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Literal

import numpy as np

from gridign.base.limits import Limits
from gridign.base.plane import Plane
from gridign.clouds.relief import Relief
from gridign.errors import InputError
from gridign.physics.fuels import Fuel
from gridign.physics.weather import Weather

Rich = Literal["inert", "flammable"]
"""How gas over the UFL counts. In "inert" gas, a source's clock stands still."""


class DependsOn(Flag):
    """The conditions that can change a track. Join them with `|`."""

    FUEL = auto()
    LFL_FRACTION = auto()
    STABILITY = auto()
    WIND_SPEED = auto()
    ROUGHNESS = auto()
    TERRAIN = auto()
    AIR_TEMPERATURE = auto()
    WIND_DIRECTION = auto()
    WEATHER_NAME = auto()
    PERIOD = auto()
    WEATHER_WEIGHT = auto()
    RELEASE_NAME = auto()
    RELEASE_TEMPERATURE = auto()
    """The release's own temperature, and whether it is of a liquid."""
    PLACE = auto()
    """The track differs from one release point to the next, even along one route."""
    FIRST_PLACE = auto()
    """The cloud is read once at a release's first point, and then carried unchanged along its route."""
    RELIEF = auto()
    """The site's relief. A track that follows it also depends on its place, and in a wind on the wind's direction."""

    GAS = FUEL | LFL_FRACTION
    AIR = STABILITY | WIND_SPEED | ROUGHNESS | TERRAIN | AIR_TEMPERATURE


EVERYTHING = ~DependsOn(0)


@dataclass(frozen=True)
class Conditions:
    """All that a cloud can know of its release."""

    weather: Weather
    given_fuel: Fuel | None = None
    """None where the release names no fuel, which a cloud with no concentrations does not need."""
    lfl_fraction: float = 1.0
    """The share of the fuel's LFL at which the outline is drawn."""
    release: str = ""
    """The release's name."""
    at: tuple[float, float] = (0.0, 0.0)
    """The release point, on the plane."""
    plane: Plane = field(default_factory=Plane)
    limits: Limits = field(default_factory=Limits)
    """These can refuse a track, but never change one."""
    release_temperature_c: float | None = None
    """Of the fuel before it is released, if the release says."""
    is_liquid: bool = False
    """Whether the fuel is a liquid before it is released."""
    relief: Relief | None = None
    """None for flat, open ground."""

    @property
    def has_elevation(self) -> bool:
        """Whether the site gives the height of its ground."""
        return self.relief is not None and self.relief.has_elevation

    @property
    def fuel(self) -> Fuel:
        """The fuel, for a cloud that cannot do without one."""
        if self.given_fuel is None:
            raise InputError("this cloud has concentrations, so the release needs a fuel")
        return self.given_fuel

    @property
    def lfl(self) -> float:
        """The volume fraction at the cloud's outline."""
        return float(self.fuel.need("lfl") * self.lfl_fraction)

    def ufl(self, rich: Rich) -> float:
        """The volume fraction over which gas cannot be lit: infinite if over-rich gas counts as flammable."""
        if rich == "inert":
            return float(self.fuel.need("ufl"))
        return np.inf

    def values_of(self, declared: DependsOn) -> Hashable:
        """The declared conditions, each with its value."""
        weather = self.weather
        values: dict[DependsOn, Hashable] = {
            DependsOn.FUEL: self.given_fuel,
            DependsOn.LFL_FRACTION: self.lfl_fraction,
            DependsOn.STABILITY: weather.stability,
            DependsOn.WIND_SPEED: weather.wind_m_s,
            DependsOn.ROUGHNESS: weather.roughness_m,
            DependsOn.TERRAIN: weather.terrain,
            DependsOn.AIR_TEMPERATURE: weather.air_temperature_c,
            DependsOn.WIND_DIRECTION: weather.from_deg,
            DependsOn.WEATHER_NAME: weather.label,
            DependsOn.PERIOD: weather.period,
            DependsOn.WEATHER_WEIGHT: weather.weight,
            DependsOn.RELEASE_NAME: self.release,
            DependsOn.RELEASE_TEMPERATURE: (self.release_temperature_c, self.is_liquid),
            DependsOn.PLACE: (self.at, self.plane),
            DependsOn.FIRST_PLACE: (self.at, self.plane),
            DependsOn.RELIEF: self.relief,
        }
        return tuple((condition, values[condition]) for condition in declared)
