"""A sudden release of heavy gas, as a well-mixed cylinder that slumps, entrains air and drifts.

Its equations are in `gridign.kernels.box`, and written out in docs/dispersion.md.
"""

from dataclasses import KW_ONLY
from functools import partial
from typing import Annotated, Literal, NamedTuple, Unpack

import numpy as np
from pydantic import Field

from gridign.base.arrays import Floats
from gridign.base.checked import checked
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import GroundKeys, Track
from gridign.clouds.models.model import BY_THE_USER, Choice, Mass, Model, at_once
from gridign.clouds.tracks.ellipse import EllipseTrack, nothing
from gridign.clouds.tracks.moving_ellipse import Frames, thinned
from gridign.clouds.tracks.own_heights import under_moving_top
from gridign.errors import Caution
from gridign.kernels import box as kernels
from gridign.physics.atmosphere import PUFF_SIGMA_Y, WIND_HEIGHT_M, inverse_obukhov
from gridign.physics.weather import Weather

_HISTORY_STEPS = 48
"""The gas thins greatly while it is over one point, and a room there must follow that."""
_SWEPT_DISCS = 400
_SWEPT_STRIPS = 400


class Cylinder(NamedTuple):
    """The cloud at each of some rising times."""

    time_s: Floats
    centre_m: Floats
    radius_m: Floats
    height_m: Floats
    fraction: Floats

    def thinned(self) -> "Cylinder":
        """With only enough rows to be taken as linear between them."""
        rows = thinned(self.time_s, self.centre_m, self.radius_m, np.log(self.fraction))
        return Cylinder(*(column[rows] for column in self))

    def swept_area_m2(self) -> float:
        """The area under all its discs, in strips across the wind."""
        rows = np.linspace(0, len(self.time_s) - 1, _SWEPT_DISCS)
        centre_m = np.interp(rows, np.arange(len(self.time_s)), self.centre_m)
        radius_m = np.interp(rows, np.arange(len(self.time_s)), self.radius_m)
        x_m = np.linspace((centre_m - radius_m).min(), (centre_m + radius_m).max(), _SWEPT_STRIPS)
        half_width_m2 = (radius_m**2 - (x_m[:, None] - centre_m) ** 2).max(axis=1)
        return float(np.trapezoid(2 * np.sqrt(np.maximum(half_width_m2, 0)), x_m))


@checked
class Box(Model):
    """A sudden release of heavy gas: a well-mixed cylinder, after HEGABOX, that ends when it thins to the LFL.

    Parameters
    ----------
    mass_kg
        The mass released, in kg.
    radius_m
        The cylinder's radius at the start, in metres; by default it is as tall as its radius.
    dilution
        Volumes of cloud for each volume of fuel, at the start; by default 1, the pure gas.
    temperature_k
        Of the gas at the source, in kelvin; by default the release's, if that is colder than the air.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default flammable.
    model
        Always "box": its name in a study file.
    """

    mass_kg: Mass
    _: KW_ONLY
    radius_m: Annotated[float, Field(strict=True, ge=1e-2, le=1e4)] | None = None
    dilution: Annotated[float, Field(strict=True, ge=1, le=1e6)] = 1.0
    model: Literal["box"] = "box"

    def depends_on(self, conditions: Conditions) -> DependsOn:
        return DependsOn.GAS | DependsOn.AIR | DependsOn.RELEASE_TEMPERATURE

    def cylinder(self, conditions: Conditions) -> Cylinder | None:
        """Its history down to the LFL, or None if it starts under it."""
        fuel_m3 = self.mass_kg / self.density(conditions)
        first_m3 = fuel_m3 * self.dilution
        last_m3 = fuel_m3 / self.warmed(conditions, conditions.lfl, inverse=True)
        if first_m3 >= last_m3:
            return None
        first_radius_m = self.radius_m or float(np.cbrt(first_m3 / np.pi))
        buoyancy = self.reduced_gravity(conditions) * fuel_m3
        steps = kernels.integrate(first_radius_m, first_m3, last_m3, buoyancy, _air(conditions.weather))
        time_s, radius_m, volume_m3, _momentum, centre_m = _ended_at(steps, last_m3).T
        return Cylinder(
            time_s=time_s,
            centre_m=centre_m,
            radius_m=radius_m,
            height_m=volume_m3 / (np.pi * radius_m**2),
            fraction=self.warmed(conditions, fuel_m3 / volume_m3),
        )

    def swept_area_m2(self, conditions: Conditions) -> float:
        """The ground that it covers at some time."""
        cylinder = self.cylinder(conditions)
        return 0.0 if cylinder is None else cylinder.thinned().swept_area_m2()

    def reach_m(self, conditions: Conditions) -> float:
        """The distance to the LFL."""
        cylinder = self.cylinder(conditions)
        return 0.0 if cylinder is None else float((cylinder.centre_m + cylinder.radius_m).max())

    def track(self, conditions: Conditions, choice: Choice = BY_THE_USER) -> Track:
        cautions = self.heavy_cautions(conditions)
        if choice is BY_THE_USER and self.heaviness(conditions, mass_kg=self.mass_kg) < 1:
            text = "this release is too small or light to slump in this wind; gaussian-cloud suits it better"
            cautions.append(Caution("gas-not-dense", text))
        diluted = f", diluted {self.dilution:g} times" if self.dilution > 1 else ""
        description = choice.explain(f"box: {at_once(self.mass_kg)}{diluted}, at {self.source_temperature(conditions)}")
        cautions += choice.cautions
        every_step = self.cylinder(conditions)
        if every_step is None:
            return nothing(description=description, cautions=tuple(cautions), flammable_mass=np.zeros_like)
        cylinder = every_step.thinned()
        discs = Frames.of_discs(cylinder.time_s, cylinder.centre_m, cylinder.radius_m)
        lfl = conditions.lfl
        ufl = conditions.ufl(self.rich or "flammable")

        def at_height(height_m: float, **keys: Unpack[GroundKeys]) -> Track:
            frames = discs.only_while(cylinder.height_m - height_m)
            fraction = np.interp(frames.time_s, cylinder.time_s, cylinder.fraction)
            return EllipseTrack(frames, fraction, lfl=lfl, ufl=ufl, history_steps=_HISTORY_STEPS, **keys)

        return at_height(
            0.0,
            aloft=at_height,
            at_own_heights=partial(under_moving_top, cylinder.time_s, cylinder.height_m),
            description=description,
            cautions=tuple(cautions),
            rival=choice.rival,
            flammable_mass=partial(self._flammable_mass_kg, cylinder.time_s[-1], choice.rate_kg_s),
        )

    def _flammable_mass_kg(self, end_s: float, rate_kg_s: float | None, times_s: Floats) -> Floats:
        """It is well mixed, so all its fuel counts until it ends; but of a steady release, only what has come out."""
        mass_kg = np.where((times_s >= 0) & (times_s <= end_s), self.mass_kg, 0.0)
        if rate_kg_s is None:
            return mass_kg
        return np.minimum(mass_kg, rate_kg_s * np.maximum(times_s, 0))


def _air(weather: Weather) -> tuple[float, float, float, float, float]:
    """The weather as the kernel takes it."""
    per_obukhov_m = inverse_obukhov(weather)
    friction_m_s = weather.wind_m_s / kernels.wind_shape(WIND_HEIGHT_M, weather.roughness_m, per_obukhov_m)
    passive_sigma = PUFF_SIGMA_Y[weather.stability]
    return friction_m_s, weather.roughness_m, per_obukhov_m, passive_sigma.factor, passive_sigma.power


def _ended_at(steps: Floats, last_m3: float) -> Floats:
    """The kernel's rows, with the last step, which overshoots, cut back to where the cloud has this volume."""
    time_s, _radius_m, volume_m3, _momentum, _centre_m = steps.T  # views, which follow the change below
    steps[-1] = steps[-2] + (steps[-1] - steps[-2]) * (last_m3 - volume_m3[-2]) / (volume_m3[-1] - volume_m3[-2])
    takes_time = np.diff(time_s, prepend=-1) > 0
    return steps[takes_time]
