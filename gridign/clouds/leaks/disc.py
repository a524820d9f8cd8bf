"""The cloud of an overfilled petrol tank in a calm: a disc of even depth and concentration that grows about it."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np

from gridign.base.arrays import Floats
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import Cloud, GasAtPoints, GroundKeys, Points, Track
from gridign.clouds.models.model import steadily
from gridign.clouds.tracks.ellipse import EllipseTrack, nothing
from gridign.clouds.tracks.moving_ellipse import Frames
from gridign.clouds.tracks.own_heights import as_on_the_ground, only_at
from gridign.physics.fuels import gas_density

_FRAMES = 65


@dataclass(frozen=True, kw_only=True)
class Disc(Cloud):
    """Its radius is sqrt(V t / (pi h)). It ends when the overflow does."""

    vapour_kg_s: float
    cloud_m3_s: float
    depth_m: float
    duration_s: float
    model: str = "disc"

    def depends_on(self, conditions: Conditions) -> DependsOn:
        return DependsOn.GAS | DependsOn.AIR_TEMPERATURE

    def track(self, conditions: Conditions) -> Track:
        vapour_kg_m3 = gas_density(conditions.fuel.need("molar_mass_g_mol"), conditions.weather.air_k)
        fraction = self.vapour_kg_s / self.cloud_m3_s / vapour_kg_m3
        description = (
            f"disc: {steadily(self.vapour_kg_s, self.duration_s)}, "
            f"{self.depth_m:g} m deep and {fraction:.2%} vapour by volume"
        )
        if fraction < conditions.lfl:
            return nothing(description=description, flammable_mass=np.zeros_like)

        time_s = self.duration_s * np.linspace(0, 1, _FRAMES) ** 2  # even steps of radius
        radius_m = np.sqrt(self.cloud_m3_s * time_s / (np.pi * self.depth_m))
        discs = Frames.of_discs(time_s, np.zeros(_FRAMES), radius_m)
        lfl = conditions.lfl
        ufl = conditions.ufl(self.rich or "flammable")

        def at_height(height_m: float, **keys: Unpack[GroundKeys]) -> Track:
            if height_m > self.depth_m:
                return nothing()
            return EllipseTrack(discs, np.full(_FRAMES, fraction), lfl=lfl, ufl=ufl, **keys)

        def at_own_heights(ground: Track, points: Points) -> GasAtPoints:
            return only_at(points.z <= self.depth_m, as_on_the_ground(ground, points))

        return at_height(
            0.0,
            aloft=at_height,
            at_own_heights=at_own_heights,
            description=description,
            flammable_mass=self._flammable_mass_kg,
        )

    def _flammable_mass_kg(self, times_s: Floats) -> Floats:
        return np.where((times_s >= 0) & (times_s <= self.duration_s), self.vapour_kg_s * times_s, 0.0)
