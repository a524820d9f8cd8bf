"""Passive gas from a point, reflected in the ground."""

from abc import abstractmethod
from dataclasses import KW_ONLY
from functools import partial
from typing import Annotated, Literal, NamedTuple, Unpack

import numpy as np
from pydantic import Field

from gridign.base.arrays import Floats
from gridign.base.checked import checked
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import GroundKeys, Track
from gridign.clouds.models.model import (
    BY_THE_USER,
    SUDDEN_SHARE_OF_TRAVEL,
    Choice,
    Duration,
    Mass,
    Model,
    wind_cautions,
)
from gridign.clouds.tracks.ellipse import PuffTrack, gaussian_radius, nothing
from gridign.clouds.tracks.moving_ellipse import Frames
from gridign.clouds.tracks.passing import Lobe, PassingTrack
from gridign.clouds.tracks.timing import closest_at_ends
from gridign.errors import Caution, InputError
from gridign.physics.atmosphere import plume_sigmas, puff_sigmas, wind_at
from gridign.physics.fuels import gas_density
from gridign.physics.weather import Weather

_SEARCH_M = np.geomspace(1e-4, 1e5, 1500)
"""The distances among which the ends of a contour are sought."""
_NEAREST_M = 1e-5
"""Stands for the source itself, where the concentration is infinite."""
_JUST_PAST = 1 + 1e-5
"""Puts the last station outside the contour, so that the contour closes."""
_STATIONS = 120


class Axis(NamedTuple):
    """The concentration in the middle of a cloud's width, and how quickly it falls to each side."""

    concentration: Floats
    sigma_y_m: Floats


@checked
class _Gaussian(Model):
    """What the puff and the plume share."""

    _: KW_ONLY
    height_m: Annotated[float, Field(strict=True, ge=0, le=1000)] = 0.0

    @abstractmethod
    def axis_kg_m3(self, weather: Weather, x: Floats, z: float = 0.0) -> Axis:
        """The concentration in kg/m3 under the middle of the cloud, x metres downwind and z metres up."""

    @abstractmethod
    def _track_on(self, conditions: Conditions, x_m: Floats, z_m: float, **keys: Unpack[GroundKeys]) -> Track:
        """The track at a height, worked out at some stations downwind."""

    def _vertical_share_per_m(self, sigma_z_m: Floats, z_m: float) -> Floats:
        """The share of the gas in each metre of height: that of the source, and of its image under the ground."""
        direct = np.exp(-(((z_m - self.height_m) / sigma_z_m) ** 2) / 2)
        image = np.exp(-(((z_m + self.height_m) / sigma_z_m) ** 2) / 2)
        return (direct + image) / (np.sqrt(2 * np.pi) * sigma_z_m)

    def _axis_by_volume(self, conditions: Conditions, x_m: Floats, z_m: float) -> Axis:
        """As a volume fraction, for which the gas is taken to be at the air's temperature."""
        by_mass = self.axis_kg_m3(conditions.weather, np.maximum(x_m, _NEAREST_M), z_m)
        gas_kg_m3 = gas_density(conditions.fuel.need("molar_mass_g_mol"), conditions.weather.air_k)
        return Axis(by_mass.concentration / gas_kg_m3, by_mass.sigma_y_m)

    def _ufl(self, conditions: Conditions) -> float:
        return conditions.ufl(self.rich or "inert")

    def _stations(self, conditions: Conditions, level: float, z_m: float) -> Floats:
        """Distances that follow the contour of a volume fraction, closest at its ends; none if it is never reached."""
        on_axis = self._axis_by_volume(conditions, _SEARCH_M, z_m).concentration
        log_excess = np.log(on_axis + 1e-300) - np.log(level)
        over = np.flatnonzero(log_excess > 0)
        if not len(over):
            return np.empty(0)
        first, last = over[0], over[-1]
        if last == len(_SEARCH_M) - 1:
            raise InputError("the cloud is still flammable 100 km away, far past the range of a Gaussian model")
        near_m = _crossing_m(log_excess, first - 1) if first else 0.0
        far_m = _crossing_m(log_excess, last) * _JUST_PAST
        return near_m + (far_m - near_m) * closest_at_ends(_STATIONS)

    def _at_height(self, conditions: Conditions, z_m: float, **keys: Unpack[GroundKeys]) -> Track:
        lfl_stations = self._stations(conditions, conditions.lfl, z_m)
        if not len(lfl_stations):
            return nothing(**keys)
        stations = [0.0, *lfl_stations]
        ufl = self._ufl(conditions)
        if ufl < 1:
            stations.extend(self._stations(conditions, ufl, z_m)[::2])  # half as many do for the smaller contour
        return self._track_on(conditions, np.unique(stations), z_m, **keys)

    def _at_ground(self, conditions: Conditions, description: str, cautions: list[Caution], choice: Choice) -> Track:
        if self.height_m:
            description += f" from {self.height_m:g} m up"
        return self._at_height(
            conditions,
            0.0,
            aloft=partial(self._at_height, conditions),
            description=choice.explain(description),
            cautions=(*cautions, *choice.cautions),
        )


def _crossing_m(log_excess: Floats, before: int) -> float:
    """Where the excess passes zero, between one searched distance and the next, as straight on log-log axes."""
    share = log_excess[before] / (log_excess[before] - log_excess[before + 1])
    return _SEARCH_M[before] * (_SEARCH_M[1] / _SEARCH_M[0]) ** share


def _buoyancy_cautions(fuel_name: str, heaviness: float, dense_model: str) -> list[Caution]:
    if heaviness >= 1:
        text = f"{fuel_name} is heavy enough to slump here, which a Gaussian model ignores; consider {dense_model}"
        return [Caution("gas-slumps", text)]
    if heaviness <= -1:
        return [Caution("gas-rises", f"{fuel_name} is light enough to rise here, which a Gaussian model ignores")]
    return []


@checked
class GaussianPuff(_Gaussian):
    """A sudden release of gas about as dense as air.

    Parameters
    ----------
    mass_kg
        The mass released, in kg.
    height_m
        The height of the release in metres, by default 0.
    temperature_k
        Of the gas at the source, in kelvin; by default the air's. It serves only to judge whether the gas is passive.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default inert.
    model
        Always "gaussian-puff": its name in a study file.
    """

    mass_kg: Mass
    _: KW_ONLY
    model: Literal["gaussian-puff"] = "gaussian-puff"

    def depends_on(self, conditions: Conditions) -> DependsOn:
        return DependsOn.GAS | DependsOn.AIR

    def axis_kg_m3(self, weather: Weather, x: Floats, z: float = 0.0) -> Axis:
        sigmas = puff_sigmas(weather, x)
        kg_per_m = self.mass_kg * self._vertical_share_per_m(sigmas.z_m, z)
        return Axis(kg_per_m / (2 * np.pi * sigmas.y_m**2), sigmas.y_m)

    def track(self, conditions: Conditions, choice: Choice = BY_THE_USER) -> Track:
        cautions = wind_cautions(conditions.weather)
        heaviness = self.heaviness(conditions, mass_kg=self.mass_kg)
        cautions += _buoyancy_cautions(conditions.fuel.name, heaviness, dense_model="box")
        return self._at_ground(conditions, f"gaussian-puff: {self.mass_kg:g} kg at once", cautions, choice)

    def _track_on(self, conditions: Conditions, x_m: Floats, z_m: float, **keys: Unpack[GroundKeys]) -> Track:
        peak, sigma_m = self._axis_by_volume(conditions, x_m, z_m)
        radius_m = np.where(x_m > 0, gaussian_radius(sigma_m, peak, conditions.lfl), 0.0)  # it starts as a point
        time_s = x_m / wind_at(conditions.weather, self.height_m)
        frames = Frames.of_discs(time_s, x_m, radius_m)
        return PuffTrack(frames, fraction=peak, sigma_m=sigma_m, lfl=conditions.lfl, ufl=self._ufl(conditions), **keys)


@checked
class GaussianPlume(_Gaussian):
    """A steady release of gas about as dense as air.

    Parameters
    ----------
    rate_kg_s
        The rate of release, in kg/s.
    duration_s
        How long the release lasts, in seconds.
    height_m
        The height of the release in metres, by default 0.
    temperature_k
        Of the gas at the source, in kelvin; by default the air's. It serves only to judge whether the gas is passive.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default inert.
    model
        Always "gaussian-plume": its name in a study file.
    """

    rate_kg_s: Mass
    duration_s: Duration
    _: KW_ONLY
    model: Literal["gaussian-plume"] = "gaussian-plume"

    def depends_on(self, conditions: Conditions) -> DependsOn:
        return DependsOn.GAS | DependsOn.AIR

    def axis_kg_m3(self, weather: Weather, x: Floats, z: float = 0.0) -> Axis:
        sigmas = plume_sigmas(weather, x)
        kg_s_per_m = self.rate_kg_s * self._vertical_share_per_m(sigmas.z_m, z)
        air_m2_s = np.sqrt(2 * np.pi) * sigmas.y_m * wind_at(weather, self.height_m)
        return Axis(kg_s_per_m / air_m2_s, sigmas.y_m)

    def reach_m(self, conditions: Conditions) -> float:
        """The distance to the LFL at the ground; 0 if the plume is nowhere flammable there."""
        return float(self._stations(conditions, conditions.lfl, z_m=0.0).max(initial=0))

    def track(self, conditions: Conditions, choice: Choice = BY_THE_USER) -> Track:
        cautions = wind_cautions(conditions.weather)
        heaviness = self.heaviness(conditions, rate_kg_s=self.rate_kg_s)
        cautions += _buoyancy_cautions(conditions.fuel.name, heaviness, dense_model="dense-plume")
        length_released_m = self.duration_s * wind_at(conditions.weather, self.height_m)
        if length_released_m < SUDDEN_SHARE_OF_TRAVEL * self.reach_m(conditions):
            text = "the release is short beside its travel time, so a plume overstates its reach"
            cautions.append(Caution("plume-too-brief", text))
        description = f"gaussian-plume: {self.rate_kg_s:g} kg/s for {self.duration_s:g} s"
        return self._at_ground(conditions, description, cautions, choice)

    def _track_on(self, conditions: Conditions, x_m: Floats, z_m: float, **keys: Unpack[GroundKeys]) -> Track:
        def fraction(x: Floats, y: Floats) -> Floats:
            axis = self._axis_by_volume(conditions, x, z_m)
            return np.minimum(axis.concentration * np.exp(-((y / axis.sigma_y_m) ** 2) / 2), 1)

        peak, sigma_m = self._axis_by_volume(conditions, x_m, z_m)
        ufl = self._ufl(conditions)
        return PassingTrack(
            Lobe(x_m, gaussian_radius(sigma_m, peak, conditions.lfl)),
            speed_m_s=wind_at(conditions.weather, self.height_m),
            duration_s=self.duration_s,
            fraction=fraction,
            radial=False,
            over_rich=Lobe(x_m, gaussian_radius(sigma_m, peak, ufl)),
            lfl=conditions.lfl,
            ufl=ufl,
            **keys,
        )
