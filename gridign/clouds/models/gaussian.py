"""Passive gas from a point, reflected in the ground."""

from abc import abstractmethod
from dataclasses import KW_ONLY
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from gridign.base.arrays import Floats
from gridign.base.checked import checked
from gridign.clouds.interface import Conditions, Track
from gridign.clouds.models.model import Duration, Mass, Model, plume_sigmas, puff_sigmas, wind_at, wind_notes
from gridign.clouds.tracks.ellipse import Frames, PuffTrack, gaussian_radius, nothing
from gridign.clouds.tracks.passing import Lobe, PassingTrack
from gridign.errors import InputError
from gridign.physics.fuels import gas_density
from gridign.physics.weather import Weather

_SEARCH_M = np.geomspace(1e-4, 1e5, 1500)


@checked
class _Gaussian(Model):
    _: KW_ONLY
    height_m: Annotated[float, Field(strict=True, ge=0, le=1000)] = 0.0

    @abstractmethod
    def axis_kg_m3(self, weather: Weather, x: Floats, z: float = 0.0) -> tuple[Floats, Floats]:
        """The concentration under the middle of the cloud at x downwind and z up, and sigma y there."""

    @abstractmethod
    def _track(self, conditions: Conditions, x: Floats, z: float) -> Track: ...

    def _reflected(self, sigma_z: Floats, z: float) -> Floats:
        direct, image = ((z - self.height_m) / sigma_z) ** 2, ((z + self.height_m) / sigma_z) ** 2
        return (np.exp(-direct / 2) + np.exp(-image / 2)) / (np.sqrt(2 * np.pi) * sigma_z)

    def _axis(self, conditions: Conditions, x: Floats, z: float) -> tuple[Floats, Floats]:
        """By volume: the gas is taken to be at the air's temperature."""
        mass, sigma = self.axis_kg_m3(conditions.weather, np.maximum(x, _SEARCH_M[0] / 10), z)
        return mass / gas_density(conditions.fuel.need("molar_mass_g_mol"), conditions.weather.air_k), sigma

    def _stations(self, conditions: Conditions, level: float, z: float) -> Floats:
        """Distances that follow a contour, closest at its ends."""
        excess = np.log(self._axis(conditions, _SEARCH_M, z)[0] + 1e-300) - np.log(level)
        over = np.flatnonzero(excess > 0)
        if not len(over):
            return np.empty(0)
        if over[-1] == len(_SEARCH_M) - 1:
            raise InputError("the cloud is still flammable 100 km away, far past the range of a Gaussian model")

        def crossing(n: int) -> float:
            return _SEARCH_M[n] * (_SEARCH_M[1] / _SEARCH_M[0]) ** (excess[n] / (excess[n] - excess[n + 1]))

        near, far = crossing(over[0] - 1) if over[0] else 0.0, crossing(over[-1]) * (1 + 1e-5)
        return near + (far - near) * (1 - np.cos(np.linspace(0, np.pi, 120))) / 2

    def _at_height(self, conditions: Conditions, z: float) -> Track:
        outer = self._stations(conditions, conditions.lfl, z)
        if not len(outer):
            return nothing()
        ufl = conditions.ufl(self.rich or "inert")
        inner = self._stations(conditions, ufl, z)[::2] if ufl < 1 else outer[:0]
        return self._track(conditions, np.unique([0.0, *outer, *inner]), z)

    def _described(self, conditions: Conditions, description: str, dense: str, **size: float) -> Track:
        notes = wind_notes(conditions.weather)
        heaviness, name = self.heaviness(conditions, **size), conditions.fuel.name
        if heaviness >= 1:
            notes.append(f"{name} is heavy enough to slump here, which a Gaussian model ignores; consider {dense}")
        elif heaviness <= -1:
            notes.append(f"{name} is light enough to rise here, which a Gaussian model ignores")
        track = self._at_height(conditions, 0.0)
        track.aloft, track.notes = lambda z: self._at_height(conditions, z), notes
        track.description = description + (f" from {self.height_m:g} m up" if self.height_m else "")
        return track


@checked
class GaussianPuff(_Gaussian):
    """A sudden release of gas about as dense as air."""

    mass_kg: Mass
    _: KW_ONLY
    model: Literal["gaussian-puff"] = "gaussian-puff"

    def axis_kg_m3(self, weather: Weather, x: Floats, z: float = 0.0) -> tuple[Floats, Floats]:
        across, up = puff_sigmas(weather, x)
        return self.mass_kg * self._reflected(up, z) / (2 * np.pi * across**2), across

    def _track(self, conditions: Conditions, x: Floats, z: float) -> Track:
        peak, sigma = self._axis(conditions, x, z)
        radius = gaussian_radius(sigma, peak, conditions.lfl) * (x > 0)
        frames = Frames(x / wind_at(conditions.weather, self.height_m), x, radius, radius)
        return PuffTrack(frames, peak, sigma, lfl=conditions.lfl, ufl=conditions.ufl(self.rich or "inert"))

    def track(self, conditions: Conditions) -> Track:
        return self._described(conditions, f"gaussian-puff: {self.mass_kg:g} kg at once", "box", mass_kg=self.mass_kg)


@checked
class GaussianPlume(_Gaussian):
    """A steady release of gas about as dense as air."""

    rate_kg_s: Mass
    duration_s: Duration
    _: KW_ONLY
    model: Literal["gaussian-plume"] = "gaussian-plume"

    def axis_kg_m3(self, weather: Weather, x: Floats, z: float = 0.0) -> tuple[Floats, Floats]:
        across, up = plume_sigmas(weather, x)
        flow = np.sqrt(2 * np.pi) * across * wind_at(weather, self.height_m)
        return self.rate_kg_s * self._reflected(up, z) / flow, across

    def _track(self, conditions: Conditions, x: Floats, z: float) -> Track:
        (peak, sigma), ufl = self._axis(conditions, x, z), conditions.ufl(self.rich or "inert")

        def fraction(x: Floats, y: Floats) -> Floats:
            peak, sigma = self._axis(conditions, x, z)
            return np.minimum(peak * np.exp(-((y / sigma) ** 2) / 2), 1)

        region, rich = (Lobe(x, gaussian_radius(sigma, peak, level)) for level in (conditions.lfl, ufl))
        speed = wind_at(conditions.weather, self.height_m)
        return PassingTrack(region, speed, self.duration_s, fraction, False, rich, lfl=conditions.lfl, ufl=ufl)

    def track(self, conditions: Conditions) -> Track:
        description = f"gaussian-plume: {self.rate_kg_s:g} kg/s for {self.duration_s:g} s"
        track = self._described(conditions, description, "dense-plume", rate_kg_s=self.rate_kg_s)
        if self.duration_s * wind_at(conditions.weather, self.height_m) < 0.6 * (track.reach() or 0):
            track.notes.append("the release is short beside its travel time, so a plume overstates its reach")
        return track
