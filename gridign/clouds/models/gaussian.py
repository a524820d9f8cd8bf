"""Passive gas from a point, reflected in the ground."""

from abc import abstractmethod
from dataclasses import KW_ONLY
from functools import partial
from typing import Literal, NamedTuple, Unpack

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.checked import checked
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import GasAtPoints, GroundKeys, Points, Track
from gridign.clouds.models.auto import Auto
from gridign.clouds.models.model import SUDDEN_SHARE_OF_TRAVEL, Duration, Mass, at_once, steadily, wind_cautions
from gridign.clouds.models.passive import Passive, buoyancy_cautions, contour_ends_m
from gridign.clouds.tracks.ellipse import PuffTrack, gaussian_radius, nothing
from gridign.clouds.tracks.moving_ellipse import Frames, midway
from gridign.clouds.tracks.own_heights import steady_between, with_one_peak
from gridign.clouds.tracks.passing import Lobe, PassingTrack
from gridign.clouds.tracks.timing import closest_at_ends
from gridign.errors import Caution, rounded
from gridign.physics.atmosphere import plume_sigmas, puff_sigmas, wind_at
from gridign.physics.weather import Weather

_NEAREST_M = 1e-5
"""Stands for the source itself, where the concentration is infinite."""
_STATIONS = 120
_MASS_SLICES = 400
_DOUBTFUL_SHARE_OF_REACH = 0.5


class Axis(NamedTuple):
    """The concentration in the middle of a cloud's width, and how quickly it falls to each side."""

    concentration: Floats
    sigma_y_m: Floats


@checked
class _Gaussian(Passive):
    """What the puff and the plume share."""

    @abstractmethod
    def axis_kg_m3(self, weather: Weather, x: Floats, z: Floats | float = 0.0) -> Axis:
        """The concentration in kg/m3 under the middle of the cloud, x metres downwind and z metres up."""

    @abstractmethod
    def _track_on(self, conditions: Conditions, x_m: Floats, z_m: float, **keys: Unpack[GroundKeys]) -> Track:
        """The track at a height, worked out at some stations downwind."""

    @abstractmethod
    def _at_own_heights(self, conditions: Conditions, ground: Track, points: Points) -> GasAtPoints:
        """As `Track.at_own_heights`."""

    @abstractmethod
    def _flammable_mass_kg(self, conditions: Conditions, times_s: Floats) -> Floats:
        """The fuel at or over the LFL, at all heights."""

    def reach_m(self, conditions: Conditions, z_m: float = 0.0) -> float:
        """The distance to the LFL at a height of `z_m` metres; 0 if it is nowhere flammable there."""
        return float(self._stations(conditions, conditions.lfl, z_m).max(initial=0))

    def _axis_by_volume(self, conditions: Conditions, x_m: Floats, z_m: Floats | float) -> Axis:
        """As a volume fraction, for which the gas is taken to be at the air's temperature."""
        by_mass = self.axis_kg_m3(conditions.weather, np.maximum(x_m, _NEAREST_M), z_m)
        return Axis(by_mass.concentration / self._gas_kg_m3(conditions), by_mass.sigma_y_m)

    def _stations(self, conditions: Conditions, level: float, z_m: float) -> Floats:
        """Distances that follow the contour of a volume fraction, closest at its ends; none if it is never reached."""
        ends_m = contour_ends_m(lambda x_m: self._axis_by_volume(conditions, x_m, z_m).concentration, level)
        if ends_m is None:
            return np.empty(0)
        near_m, far_m = ends_m
        return near_m + (far_m - near_m) * closest_at_ends(_STATIONS)

    def _at_height(self, conditions: Conditions, z_m: float, **keys: Unpack[GroundKeys]) -> Track:
        lfl_stations = self._stations(conditions, conditions.lfl, z_m)
        if not len(lfl_stations):
            return nothing(lfl=conditions.lfl, ufl=self._ufl(conditions), **keys)
        stations = [0.0, *lfl_stations]
        ufl = self._ufl(conditions)
        if ufl < 1:
            stations.extend(self._stations(conditions, ufl, z_m)[::2])  # half as many do for the smaller contour
        return self._track_on(conditions, np.unique(stations), z_m, **keys)

    def _at_ground(self, conditions: Conditions, description: str, cautions: list[Caution]) -> Track:
        if self.height_m:
            description += f" from {self.height_m:g} m up"
        return self._at_height(
            conditions,
            0.0,
            aloft=partial(self._at_height, conditions),
            at_own_heights=partial(self._at_own_heights, conditions),
            description=description,
            cautions=(*cautions, *self._on_gas_overhead(partial(self.reach_m, conditions))),
            flammable_mass=partial(self._flammable_mass_kg, conditions),
        )

    def _on_reach(self, conditions: Conditions, auto: Auto) -> list[Caution]:
        """Against `auto` for the same release."""
        reach_m = self.reach_m(conditions)
        auto_reach_m = auto.reach_m(conditions)
        if auto_reach_m >= _DOUBTFUL_SHARE_OF_REACH * reach_m:
            return []
        text = (
            f"this model reaches {rounded(reach_m)} m and auto only {rounded(auto_reach_m)} m, under half as far: "
            "it probably overstates the cloud"
        )
        return [Caution("reach-past-auto", text)]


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
        Of the gas at the source, in kelvin; by default the release's, if that is colder than the air. It serves only
        to judge whether the gas is passive.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default inert.
    model
        Always "gaussian-puff": its name in a study file.
    """

    mass_kg: Mass
    _: KW_ONLY
    model: Literal["gaussian-puff"] = "gaussian-puff"

    def depends_on(self, conditions: Conditions) -> DependsOn:
        return DependsOn.GAS | DependsOn.AIR | DependsOn.RELEASE_TEMPERATURE

    def axis_kg_m3(self, weather: Weather, x: Floats, z: Floats | float = 0.0) -> Axis:
        sigmas = puff_sigmas(weather, x)
        kg_per_m = self.mass_kg * self._vertical_share_per_m(sigmas.z_m, z)
        return Axis(kg_per_m / (2 * np.pi * sigmas.y_m**2), sigmas.y_m)

    def track(self, conditions: Conditions) -> Track:
        cautions = wind_cautions(conditions.weather)
        heaviness = self.heaviness(conditions, mass_kg=self.mass_kg)
        cautions += buoyancy_cautions(conditions.fuel.name, heaviness, dense_model="box")
        auto = Auto(mass_kg=self.mass_kg, height_m=self.height_m, temperature_k=self.temperature_k)
        cautions += self._on_reach(conditions, auto)
        return self._at_ground(conditions, f"gaussian-puff: {at_once(self.mass_kg)}", cautions)

    def _flammable_mass_kg(self, conditions: Conditions, times_s: Floats) -> Floats:
        x_m = np.maximum(wind_at(conditions.weather, self.height_m) * times_s, _NEAREST_M)
        sigmas = puff_sigmas(conditions.weather, x_m)
        depth_m = self.mass_kg / self._gas_kg_m3(conditions) / (2 * np.pi * sigmas.y_m**2)
        share = self._flammable_share(depth_m / conditions.lfl, sigmas.z_m, is_round=True)
        return np.where(times_s >= 0, self.mass_kg * share, 0.0)

    def _track_on(self, conditions: Conditions, x_m: Floats, z_m: float, **keys: Unpack[GroundKeys]) -> Track:
        peak, sigma_m = self._axis_by_volume(conditions, x_m, z_m)
        radius_m = np.where(x_m > 0, gaussian_radius(sigma_m, peak, conditions.lfl), 0.0)  # it starts as a point
        time_s = x_m / wind_at(conditions.weather, self.height_m)
        frames = Frames.of_discs(time_s, x_m, radius_m)
        return PuffTrack(frames, fraction=peak, sigma_m=sigma_m, lfl=conditions.lfl, ufl=self._ufl(conditions), **keys)

    def _at_own_heights(self, conditions: Conditions, ground: Track, points: Points) -> GasAtPoints:
        x, y, z = points
        wind_m_s = wind_at(conditions.weather, self.height_m)
        volume_m3 = self.mass_kg / self._gas_kg_m3(conditions)

        def log_fraction(time_s: Floats) -> Floats:
            """That of `axis_kg_m3`, off the axis. As a logarithm, it has a slope however far away the puff is."""
            centre_m = wind_m_s * time_s
            sigmas = puff_sigmas(conditions.weather, centre_m)
            direct, image = (-(((z - source_m) / sigmas.z_m) ** 2) / 2 for source_m in (self.height_m, -self.height_m))
            in_plan = -((x - centre_m) ** 2 + y**2) / (2 * sigmas.y_m**2)
            spread_m3 = (2 * np.pi) ** 1.5 * sigmas.y_m**2 * sigmas.z_m
            return np.log(volume_m3 / spread_m3) + in_plan + np.logaddexp(direct, image)

        # At no height is the gas over twice as rich as at the release's.
        furthest_m = self._stations(conditions, conditions.lfl / 2, self.height_m).max(initial=_NEAREST_M)
        earliest_s, latest_s = (np.full(len(x), centre_m / wind_m_s) for centre_m in (_NEAREST_M, furthest_m))
        return with_one_peak(ground, log_fraction, earliest_s, latest_s)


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
        Of the gas at the source, in kelvin; by default the release's, if that is colder than the air. It serves only
        to judge whether the gas is passive.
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
        return DependsOn.GAS | DependsOn.AIR | DependsOn.RELEASE_TEMPERATURE

    def axis_kg_m3(self, weather: Weather, x: Floats, z: Floats | float = 0.0) -> Axis:
        sigmas = plume_sigmas(weather, x)
        kg_s_per_m = self.rate_kg_s * self._vertical_share_per_m(sigmas.z_m, z)
        air_m2_s = np.sqrt(2 * np.pi) * sigmas.y_m * wind_at(weather, self.height_m)
        return Axis(kg_s_per_m / air_m2_s, sigmas.y_m)

    def track(self, conditions: Conditions) -> Track:
        cautions = wind_cautions(conditions.weather)
        heaviness = self.heaviness(conditions, rate_kg_s=self.rate_kg_s)
        cautions += buoyancy_cautions(conditions.fuel.name, heaviness, dense_model="dense-plume")
        length_released_m = self.duration_s * wind_at(conditions.weather, self.height_m)
        if length_released_m < SUDDEN_SHARE_OF_TRAVEL * self.reach_m(conditions):
            text = "the release is short beside its travel time, so a plume overstates its reach"
            cautions.append(Caution("plume-too-brief", text))
        auto = Auto(
            rate_kg_s=self.rate_kg_s,
            duration_s=self.duration_s,
            height_m=self.height_m,
            temperature_k=self.temperature_k,
        )
        cautions += self._on_reach(conditions, auto)
        description = f"gaussian-plume: {steadily(self.rate_kg_s, self.duration_s)}"
        return self._at_ground(conditions, description, cautions)

    def _flammable_mass_kg(self, conditions: Conditions, times_s: Floats) -> Floats:
        """Each metre from the tail to the front holds rate / u, of which a share is over the LFL."""
        wind_m_s = wind_at(conditions.weather, self.height_m)
        # At no height is the gas over twice as rich as at the release's.
        furthest_m = self._stations(conditions, conditions.lfl / 2, self.height_m).max(initial=_NEAREST_M)
        edges_m = np.linspace(0, furthest_m, _MASS_SLICES + 1)
        sigmas = plume_sigmas(conditions.weather, midway(edges_m))
        depth_m = self.rate_kg_s / self._gas_kg_m3(conditions) / (np.sqrt(2 * np.pi) * sigmas.y_m * wind_m_s)
        share = self._flammable_share(depth_m / conditions.lfl, sigmas.z_m, is_round=False)
        so_far_m = np.concatenate([[0], np.cumsum(share * np.diff(edges_m))])
        to_front_m = np.interp(wind_m_s * times_s, edges_m, so_far_m)
        to_tail_m = np.interp(wind_m_s * (times_s - self.duration_s), edges_m, so_far_m)
        return self.rate_kg_s * np.minimum((to_front_m - to_tail_m) / wind_m_s, self.duration_s)

    def _fraction(self, conditions: Conditions, z_m: Floats | float, x: Floats, y: Floats) -> Floats:
        axis = self._axis_by_volume(conditions, x, z_m)
        return np.minimum(axis.concentration * np.exp(-((y / axis.sigma_y_m) ** 2) / 2), 1)

    def _at_own_heights(self, conditions: Conditions, ground: Track, points: Points) -> GasAtPoints:
        x, y, z = points
        fraction = np.where(x > 0, self._fraction(conditions, z, x, y), 0.0)
        start_s = x / wind_at(conditions.weather, self.height_m)
        return steady_between(ground, fraction, start_s, start_s + self.duration_s)

    def _track_on(self, conditions: Conditions, x_m: Floats, z_m: float, **keys: Unpack[GroundKeys]) -> Track:
        peak, sigma_m = self._axis_by_volume(conditions, x_m, z_m)
        ufl = self._ufl(conditions)
        return PassingTrack(
            Lobe(x_m, gaussian_radius(sigma_m, peak, conditions.lfl)),
            speed_m_s=wind_at(conditions.weather, self.height_m),
            duration_s=self.duration_s,
            fraction=partial(self._fraction, conditions, z_m),
            radial=False,
            over_rich=Lobe(x_m, gaussian_radius(sigma_m, peak, ufl)),
            lfl=conditions.lfl,
            ufl=ufl,
            **keys,
        )
