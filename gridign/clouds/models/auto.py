"""Choose a built-in cloud from the release's density and duration."""

from dataclasses import KW_ONLY
from typing import Any, Literal

from gridign.base.checked import NonNegative, checked, one_of, together
from gridign.clouds.interface import Conditions, Track
from gridign.clouds.models.box import Box
from gridign.clouds.models.dense_plume import DensePlume
from gridign.clouds.models.gaussian import GaussianPlume, GaussianPuff
from gridign.clouds.models.model import Duration, Mass, Model, wind_notes


@checked
class Auto(Model):
    """Give `mass_kg`, or `rate_kg_s` and `duration_s`. The result's `cloud` attribute says what was chosen and why."""

    _: KW_ONLY
    mass_kg: Mass | None = None
    rate_kg_s: Mass | None = None
    duration_s: Duration | None = None
    height_m: NonNegative = 0.0
    model: Literal["auto"] = "auto"

    def __post_init__(self) -> None:
        one_of(self, "mass_kg", "rate_kg_s")
        together(self, "rate_kg_s", "duration_s")

    def track(self, conditions: Conditions) -> Track:
        wind_notes(conditions.weather)
        if self.rate_kg_s and self.duration_s:
            plume, density = self._either(conditions, DensePlume, GaussianPlume, self.rate_kg_s, self.duration_s)
            lasts = conditions.weather.wind_m_s * self.duration_s / max(plume.reach() or 0, 1e-9)
            if lasts >= 0.6:  # Britter and McQuaid's bound for a sudden release
                plume.description += f" (chosen because the gas is {density}, and the release outlasts its travel time)"
                return plume
            mass, pace = self.rate_kg_s * self.duration_s, f"lasts only {lasts:.2f} of its travel time"
        else:
            mass, pace = self.mass_kg or 0.0, "is sudden"
        puff, density = self._either(conditions, Box, GaussianPuff, mass)
        puff.description += f" (chosen because the gas is {density}, and the release {pace})"
        return puff

    def _either(self, conditions: Conditions, dense: Any, passive: Any, *size: float) -> tuple[Track, str]:
        heaviness = self.heaviness(conditions, **{"mass_kg" if len(size) == 1 else "rate_kg_s": size[0]})
        shared = {"rich": self.rich, "temperature_k": self.temperature_k}
        if heaviness < 1:
            return passive(*size, height_m=self.height_m, **shared).track(conditions), "not dense in this wind"
        track = dense(*size, **shared).track(conditions)
        if self.height_m:
            track.notes.append("dense gas was taken to fall to the ground at once, whatever its height_m")
        return track, f"dense ({heaviness:.1f} times Britter and McQuaid's threshold)"
