"""A sudden release of heavy gas, as a well-mixed cylinder that slumps, entrains air and drifts."""

from dataclasses import KW_ONLY
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from gridign.base.arrays import Floats
from gridign.base.checked import checked
from gridign.clouds.interface import Conditions, Track
from gridign.clouds.models.model import PUFF, Mass, Model, inverse_obukhov
from gridign.clouds.tracks.ellipse import EllipseTrack, Frames, nothing, only_while, thinned
from gridign.kernels import box as kernels


class Cylinder(NamedTuple):
    time_s: Floats
    centre_m: Floats
    radius_m: Floats
    height_m: Floats
    fraction: Floats


@checked
class Box(Model):
    """After HEGABOX. It ends when its concentration falls to the LFL."""

    mass_kg: Mass
    _: KW_ONLY
    radius_m: Annotated[float, Field(strict=True, ge=1e-2, le=1e4)] | None = None
    """At the start; by default it is as tall as its radius."""
    dilution: Annotated[float, Field(strict=True, ge=1, le=1e6)] = 1.0
    """Volumes of cloud for each volume of fuel, at the start."""
    model: Literal["box"] = "box"

    def cylinder(self, conditions: Conditions) -> Cylinder | None:
        """Its history down to the LFL, unless it starts under it."""
        weather, fuel_volume = conditions.weather, self.mass_kg / self.density(conditions)
        volume, last = fuel_volume * self.dilution, fuel_volume / self.warmed(conditions, conditions.lfl, inverse=True)
        if volume >= last:
            return None
        stability = weather.roughness_m, inverse_obukhov(weather)
        air = (weather.wind_m_s / kernels.wind_shape(10.0, *stability), *stability, *PUFF[weather.stability][0])
        radius = self.radius_m or float(np.cbrt(volume / np.pi))
        rows = kernels.integrate(radius, volume, last, self.reduced_gravity(conditions) * fuel_volume, air)
        rows[-1] = rows[-2] + (rows[-1] - rows[-2]) * (last - rows[-2, 2]) / (rows[-1, 2] - rows[-2, 2])
        t, radii, volumes, _, centre = rows[np.diff(rows[:, 0], prepend=-1) > 0].T
        return Cylinder(t, centre, radii, volumes / (np.pi * radii**2), self.warmed(conditions, fuel_volume / volumes))

    def track(self, conditions: Conditions) -> Track:
        notes = self.heavy_notes(conditions)
        if self.heaviness(conditions, mass_kg=self.mass_kg) < 1:
            notes.append("this release is too small or light to slump in this wind; gaussian-puff suits it better")
        whole = self.cylinder(conditions)
        if whole is None:
            return nothing()
        keep = thinned(whole.time_s, whole.centre_m, whole.radius_m, np.log(whole.fraction))
        t, centre, radius, height, fraction = (column[keep] for column in whole)
        ground, lfl, ufl = Frames(t, centre, radius, radius), conditions.lfl, conditions.ufl(self.rich or "flammable")

        def at_height(z: float) -> EllipseTrack:
            frames = only_while(ground, height - z)
            return EllipseTrack(frames, np.interp(frames.t, t, fraction), lfl=lfl, ufl=ufl, history_steps=48)

        track = at_height(0.0)
        track.aloft, track.notes, track.description = at_height, notes, f"box: {self.mass_kg:g} kg at once"
        return track
