"""Passive gas from a source that has a size, released for any length of time. docs/dispersion.md has the equations."""

from dataclasses import KW_ONLY
from functools import partial
from typing import Literal, NamedTuple, Unpack

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.checked import checked, one_of, together
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import GasAtPoints, GroundKeys, Points, Track
from gridign.clouds.models.model import BY_THE_USER, Choice, Duration, Mass, at_once, steadily, wind_cautions
from gridign.clouds.models.passive import Passive, buoyancy_cautions, contour_ends_m
from gridign.clouds.pieces import on_outline_pieces
from gridign.clouds.tracks.ellipse import nothing
from gridign.clouds.tracks.slug import Section, Slug, SlugTrack
from gridign.clouds.tracks.timing import closest_at_ends
from gridign.errors import Caution
from gridign.physics.atmosphere import plume_sigmas, wind_at

_SIGMA_X_PER_M = 0.1
"""The spread along the wind for each metre travelled (Hanna and Franzese 2000)."""
_AT_ONCE_S = 1e-6
"""Stands for the duration of a sudden release."""
_STATIONS = 240
_MASS_SLICES = 120


class _Source(NamedTuple):
    flow_m3_s: float
    """q, at the air's temperature."""
    duration_s: float
    wind_m_s: float

    @property
    def length_m(self) -> float:
        """From the front to the tail."""
        return self.wind_m_s * self.duration_s

    @property
    def size_m(self) -> float:
        """s0: the lesser of the sigmas at which a steady plume and a puff are pure gas in the middle."""
        as_plume_m = np.sqrt(self.flow_m3_s / (np.pi * self.wind_m_s))
        as_puff_m = np.cbrt(2 * self.flow_m3_s * self.duration_s) / np.sqrt(2 * np.pi)
        return float(min(as_plume_m, as_puff_m))


@checked
class GaussianCloud(Passive):
    """Gas that is not dense, released for any time: a puff if that is short, a plume if it is long, and all between.

    Give `mass_kg`, or `rate_kg_s` and `duration_s`.

    Parameters
    ----------
    mass_kg
        The mass of a sudden release, in kg.
    rate_kg_s
        The rate of a steady release, in kg/s.
    duration_s
        How long a steady release lasts, in seconds.
    height_m
        The height of the release in metres, by default 0.
    temperature_k
        Of the gas at the source, in kelvin; by default the release's, if that is colder than the air. It serves only
        to judge whether the gas is passive.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default inert.
    model
        Always "gaussian-cloud": its name in a study file.
    """

    _: KW_ONLY
    mass_kg: Mass | None = None
    rate_kg_s: Mass | None = None
    duration_s: Duration | None = None
    model: Literal["gaussian-cloud"] = "gaussian-cloud"

    def __post_init__(self) -> None:
        one_of(self, "mass_kg", "rate_kg_s")
        together(self, "rate_kg_s", "duration_s")

    def depends_on(self, conditions: Conditions) -> DependsOn:
        return DependsOn.GAS | DependsOn.AIR | DependsOn.RELEASE_TEMPERATURE

    def reach_m(self, conditions: Conditions, z_m: float = 0.0) -> float:
        """The distance to the LFL at a height of `z_m` metres; 0 if it is nowhere flammable there."""
        return float(self._stations(conditions, z_m).max(initial=0))

    def swept_area_m2(self, conditions: Conditions) -> float:
        """The ground that it covers at some time."""
        track = self._at_height(conditions, 0.0)
        return track.swept.polygon.area if isinstance(track, SlugTrack) else 0.0

    def track(self, conditions: Conditions, choice: Choice = BY_THE_USER) -> Track:
        cautions = [
            *wind_cautions(conditions.weather),
            *self._on_buoyancy(conditions),
            *self._on_gas_overhead(partial(self.reach_m, conditions)),
            *self._on_pieces(conditions),
            *choice.cautions,
        ]
        return self._at_height(
            conditions,
            0.0,
            aloft=partial(self._at_height, conditions),
            at_own_heights=partial(self._at_own_heights, conditions),
            description=choice.explain(self._description(conditions)),
            cautions=tuple(cautions),
            rival=choice.rival,
            flammable_mass=partial(self._flammable_mass_kg, conditions),
        )

    def _description(self, conditions: Conditions) -> str:
        amount = (
            steadily(self.rate_kg_s, self.duration_s)
            if self.rate_kg_s and self.duration_s
            else at_once(self.mass_kg or 0)
        )
        height = f" from {self.height_m:g} m up" if self.height_m else ""
        return f"gaussian-cloud: {amount}{height}, released at {self.source_temperature(conditions)}"

    def _on_buoyancy(self, conditions: Conditions) -> list[Caution]:
        heaviness = self.heaviness(conditions, mass_kg=self.mass_kg, rate_kg_s=self.rate_kg_s)
        return buoyancy_cautions(conditions.fuel.name, heaviness, dense_model="auto")

    def _on_pieces(self, conditions: Conditions) -> list[Caution]:
        """A raised source can touch the ground under itself, and again further on."""
        track = self._at_height(conditions, 0.0)
        return on_outline_pieces([track.swept.polygon]) if isinstance(track, SlugTrack) else []

    def _source(self, conditions: Conditions) -> _Source:
        duration_s = self.duration_s or _AT_ONCE_S
        rate_kg_s = self.rate_kg_s or (self.mass_kg or 0) / duration_s
        wind_m_s = wind_at(conditions.weather, self.height_m)
        return _Source(rate_kg_s / self._gas_kg_m3(conditions), duration_s, wind_m_s)

    def _sigma_z_m(self, conditions: Conditions, x_m: Floats) -> Floats:
        return np.hypot(self._source(conditions).size_m, plume_sigmas(conditions.weather, x_m).z_m)

    def _depth_section(self, conditions: Conditions, x_m: Floats) -> Section:
        """With all heights added up, so that `steady` is a depth of pure gas in metres."""
        source = self._source(conditions)
        sigma_y_m = np.hypot(source.size_m, plume_sigmas(conditions.weather, x_m).y_m)
        sigma_x_m = np.maximum(sigma_y_m, np.hypot(source.size_m, _SIGMA_X_PER_M * x_m))
        depth_m = source.flow_m3_s / (np.sqrt(2 * np.pi) * sigma_y_m * source.wind_m_s)
        return Section(depth_m, sigma_x_m, sigma_y_m)

    def _section(self, conditions: Conditions, z_m: Floats | float, x_m: Floats) -> Section:
        """At the ground, from a release at the ground, `steady` is q / (pi u sigma_y sigma_z)."""
        by_depth = self._depth_section(conditions, x_m)
        share_per_m = self._vertical_share_per_m(self._sigma_z_m(conditions, x_m), z_m)
        return by_depth._replace(steady=by_depth.steady * share_per_m)

    def _stations(self, conditions: Conditions, z_m: float) -> Floats:
        """Distances that follow the contour of the LFL, closest at its ends; none if it is never reached."""
        length_m = self._source(conditions).length_m
        ends_m = contour_ends_m(lambda x_m: self._section(conditions, z_m, x_m).peak(length_m), conditions.lfl)
        if ends_m is None:
            return np.empty(0)
        near_m, far_m = ends_m
        return near_m + (far_m - near_m) * closest_at_ends(_STATIONS)

    def _at_height(self, conditions: Conditions, z_m: float, **keys: Unpack[GroundKeys]) -> Track:
        stations_m = self._stations(conditions, z_m)
        if not len(stations_m) or conditions.lfl >= 1:
            return nothing(lfl=conditions.lfl, ufl=self._ufl(conditions), **keys)
        source = self._source(conditions)
        return SlugTrack(
            section=partial(self._section, conditions, z_m),
            stations_m=stations_m,
            speed_m_s=source.wind_m_s,
            duration_s=source.duration_s,
            lfl=conditions.lfl,
            ufl=self._ufl(conditions),
            **keys,
        )

    def _at_own_heights(self, conditions: Conditions, ground: Track, points: Points) -> GasAtPoints:
        x, y, z = points
        source = self._source(conditions)
        section = self._section(conditions, z, np.maximum(x, 0))
        return Slug(source.wind_m_s, source.duration_s).gas_at(section, x, y, lfl=ground.lfl, ufl=ground.ufl)

    def _flammable_mass_kg(self, conditions: Conditions, times_s: Floats) -> Floats:
        """Added up over slices across the wind, at all heights."""
        source = self._source(conditions)
        rate_kg_s = source.flow_m3_s * self._gas_kg_m3(conditions)
        # At no height is the gas over twice as rich as at the release's.
        ends_m = contour_ends_m(
            lambda x_m: 2 * self._section(conditions, self.height_m, x_m).peak(source.length_m), conditions.lfl
        )
        if ends_m is None:
            return np.zeros(len(times_s))
        edges_m = ends_m[1] * np.linspace(0, 1, _MASS_SLICES + 1) ** 2
        x_m = (edges_m[:-1] + edges_m[1:]) / 2
        section = self._depth_section(conditions, x_m)
        sigma_z_m = self._sigma_z_m(conditions, x_m)

        mass_kg = np.zeros(len(times_s))
        for index, time_s in enumerate(times_s):
            passing = section.share(source.length_m, source.wind_m_s * time_s - source.length_m / 2 - x_m)
            lfl_depth_m = section.steady * passing / conditions.lfl
            has_gas = lfl_depth_m > sigma_z_m  # the others are under the LFL throughout
            over_lfl = self._flammable_share(lfl_depth_m[has_gas], sigma_z_m[has_gas], is_round=False)
            slice_kg = rate_kg_s / source.wind_m_s * passing * np.diff(edges_m)
            mass_kg[index] = slice_kg[has_gas] @ over_lfl
        # The blur runs ahead of the source, and changes with distance, so the slices can add up to a little too much.
        return np.minimum(mass_kg, rate_kg_s * np.clip(times_s, 0, source.duration_s))
