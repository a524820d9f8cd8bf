"""Choose a built-in cloud from the release's density and duration."""

from dataclasses import KW_ONLY
from typing import Literal

from gridign.base.checked import NonNegative, checked, one_of, together
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import Track
from gridign.clouds.models.box import Box
from gridign.clouds.models.dense_plume import DensePlume
from gridign.clouds.models.gaussian import GaussianPlume, GaussianPuff
from gridign.clouds.models.model import SUDDEN_SHARE_OF_TRAVEL, Choice, Duration, Mass, Model, check_wind
from gridign.errors import Caution

_LEAST_REACH_M = 1e-9
"""A plume that is nowhere flammable has no travel time, so that any release outlasts it."""


@checked
class Auto(Model):
    """The built-in cloud that suits the release in each weather, by Britter and McQuaid's criteria.

    Give `mass_kg`, or `rate_kg_s` and `duration_s`. The result's `cloud` attribute says what was chosen and why.

    Parameters
    ----------
    mass_kg
        The mass of a sudden release, in kg.
    rate_kg_s
        The rate of a steady release, in kg/s.
    duration_s
        How long a steady release lasts, in seconds. One that is short beside its travel time is taken as sudden.
    height_m
        The height of the release in metres, by default 0. A dense gas is taken to fall to the ground at once.
    temperature_k
        Of the gas at the source, in kelvin; by default the air's.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default as in the model that is chosen.
    model
        Always "auto": its name in a study file.
    """

    _: KW_ONLY
    mass_kg: Mass | None = None
    rate_kg_s: Mass | None = None
    duration_s: Duration | None = None
    height_m: NonNegative = 0.0
    model: Literal["auto"] = "auto"

    def __post_init__(self) -> None:
        one_of(self, "mass_kg", "rate_kg_s")
        together(self, "rate_kg_s", "duration_s")

    def depends_on(self, conditions: Conditions) -> DependsOn:
        return DependsOn.GAS | DependsOn.AIR

    def track(self, conditions: Conditions) -> Track:
        check_wind(conditions.weather)
        if self.rate_kg_s and self.duration_s:
            return self._steady(conditions, self.rate_kg_s, self.duration_s)
        assert self.mass_kg is not None
        return self._sudden(conditions, self.mass_kg, timing="is sudden")

    def _steady(self, conditions: Conditions, rate_kg_s: float, duration_s: float) -> Track:
        heaviness = self.heaviness(conditions, rate_kg_s=rate_kg_s)
        plume: DensePlume | GaussianPlume
        if heaviness >= 1:
            plume = DensePlume(rate_kg_s, duration_s, rich=self.rich, temperature_k=self.temperature_k)
        else:
            plume = GaussianPlume(
                rate_kg_s, duration_s, height_m=self.height_m, rich=self.rich, temperature_k=self.temperature_k
            )
        reach_m = max(plume.reach_m(conditions), _LEAST_REACH_M)
        share_of_travel = conditions.weather.wind_m_s * duration_s / reach_m
        if share_of_travel < SUDDEN_SHARE_OF_TRAVEL:
            timing = f"lasts only {share_of_travel:.2f} of its travel time"
            return self._sudden(conditions, rate_kg_s * duration_s, timing)
        return plume.track(conditions, self._choice(heaviness, timing="outlasts its travel time"))

    def _sudden(self, conditions: Conditions, mass_kg: float, timing: str) -> Track:
        heaviness = self.heaviness(conditions, mass_kg=mass_kg)
        puff: Box | GaussianPuff
        if heaviness >= 1:
            puff = Box(mass_kg, rich=self.rich, temperature_k=self.temperature_k)
        else:
            puff = GaussianPuff(mass_kg, height_m=self.height_m, rich=self.rich, temperature_k=self.temperature_k)
        return puff.track(conditions, self._choice(heaviness, timing))

    def _choice(self, heaviness: float, timing: str) -> Choice:
        if heaviness < 1:
            return Choice(f"the gas is not dense in this wind, and the release {timing}")
        reason = f"the gas is dense ({heaviness:.1f} times Britter and McQuaid's threshold), and the release {timing}"
        if not self.height_m:
            return Choice(reason)
        text = "dense gas was taken to fall to the ground at once, whatever its height_m"
        return Choice(reason, cautions=(Caution("dense-gas-height-ignored", text),))
