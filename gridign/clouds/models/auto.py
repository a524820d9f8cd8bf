"""Choose a built-in cloud, so that a longer or a larger release never sweeps less ground."""

from dataclasses import KW_ONLY
from typing import Literal, NamedTuple

from gridign.base.checked import NonNegative, checked, one_of, together
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import Rival, Track
from gridign.clouds.layer.doubts import MOST_WIND_M_S
from gridign.clouds.models.box import Box
from gridign.clouds.models.dense_plume import DensePlume
from gridign.clouds.models.gaussian_cloud import GaussianCloud
from gridign.clouds.models.model import LEAST_KG, MOST_KG, Choice, Duration, Mass, Model, on_calm, out_of_calm
from gridign.clouds.models.shallow_layer import LINGER_S, ShallowLayer
from gridign.errors import Caution, rounded

_HEAVINESS_POWER = 6
"""Both of Britter and McQuaid's criteria go as the sixth root of the rate or the mass."""
_JUST_UNDER = 1 - 1e-9


class Candidate(NamedTuple):
    """A model that could stand for the release, and what is to be said if it is taken."""

    cloud: Box | DensePlume | GaussianCloud | ShallowLayer
    choice: Choice


@checked
class Auto(Model):
    """The built-in cloud that suits the release in each weather, by Britter and McQuaid's criteria.

    Gas that is not dense gets `GaussianCloud`. Dense gas gets `Box` if it comes at once, and otherwise whichever of
    `Box` and `DensePlume` sweeps more ground. But in a calm, under 0.5 m/s, dense gas gets `ShallowLayer`, as it does
    up to 3 m/s on a site with an elevation; that cloud ends ten minutes after the release does. Other gas in a calm is
    taken to be in a wind of 0.5 m/s.

    Give `mass_kg`, or `rate_kg_s` and `duration_s`. The result's `cloud` attribute says what was chosen and why.

    Parameters
    ----------
    mass_kg
        The mass of a sudden release, in kg.
    rate_kg_s
        The rate of a steady release, in kg/s.
    duration_s
        How long a steady release lasts, in seconds.
    height_m
        The height of the release in metres, by default 0. A dense gas is taken to fall to the ground at once.
    temperature_k
        Of the gas at the source, in kelvin; by default the release's, if that is colder than the air.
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
        if conditions.relief is not None and self.takes_layer(conditions):
            return self.as_layer().depends_on(conditions)
        return DependsOn.GAS | DependsOn.AIR | DependsOn.RELEASE_TEMPERATURE | DependsOn.RELIEF

    def track(self, conditions: Conditions) -> Track:
        cloud, choice = self.chosen(conditions)
        return cloud.track(_as_met_by(cloud, conditions), choice)

    def reach_m(self, conditions: Conditions) -> float:
        """The distance to the LFL at the ground."""
        cloud = self.chosen(conditions).cloud
        return cloud.reach_m(_as_met_by(cloud, conditions))

    def swept_area_m2(self, conditions: Conditions) -> float:
        """The ground that it covers at some time."""
        cloud = self.chosen(conditions).cloud
        return cloud.swept_area_m2(_as_met_by(cloud, conditions))

    def takes_layer(self, conditions: Conditions) -> bool:
        """Whether the gas is dense, and the wind so light that its weight and the ground decide where it goes."""
        weather = conditions.weather
        is_light_wind = weather.is_calm or (conditions.has_elevation and weather.wind_m_s <= MOST_WIND_M_S)
        return is_light_wind and self._heaviness(conditions) >= 1

    def chosen(self, conditions: Conditions) -> Candidate:
        """The model that it takes in these conditions, and why."""
        weather = conditions.weather
        if self.takes_layer(conditions):
            where = "the air is calm" if weather.is_calm else "the wind is light, on a site with an elevation"
            return Candidate(self.as_layer(), Choice(f"the gas is dense and {where}", self.on_height()))
        heaviness = self._heaviness(conditions)
        if heaviness < 1:
            choice = Choice("the gas is not dense in this wind", on_calm(weather, "gas that is not dense"))
            return Candidate(self.as_passive(), choice)

        is_dense = f"the gas is dense ({heaviness:.1f} times Britter and McQuaid's threshold)"
        candidates = self._for_dense_gas(conditions, is_dense)
        # Just past the threshold a dense model can sweep less than the Gaussian cloud of a smaller release does.
        passive_share = _JUST_UNDER / heaviness**_HEAVINESS_POWER
        if passive_share * (self.mass_kg or self.rate_kg_s or 0) >= LEAST_KG:
            candidates.append(self._at_threshold(passive_share, is_dense, dense_cloud=candidates[0].cloud))
        return max(candidates, key=lambda candidate: candidate.cloud.swept_area_m2(conditions))

    def as_passive(self, share: float = 1.0) -> GaussianCloud:
        """The Gaussian cloud of the release, or of a `share` of its mass or its rate."""
        return GaussianCloud(
            mass_kg=self.mass_kg and share * self.mass_kg,
            rate_kg_s=self.rate_kg_s and share * self.rate_kg_s,
            duration_s=self.duration_s,
            height_m=self.height_m,
            rich=self.rich,
            temperature_k=self.temperature_k,
        )

    def as_layer(self) -> ShallowLayer:
        """The shallow layer of the release, which ends ten minutes after the release does."""
        return ShallowLayer(
            mass_kg=self.mass_kg,
            rate_kg_s=self.rate_kg_s,
            duration_s=self.duration_s,
            linger_s=LINGER_S,
            rich=self.rich,
            temperature_k=self.temperature_k,
        )

    def _heaviness(self, conditions: Conditions) -> float:
        return self.heaviness(out_of_calm(conditions), mass_kg=self.mass_kg, rate_kg_s=self.rate_kg_s)

    def _box(self, mass_kg: float) -> Box:
        return Box(min(mass_kg, MOST_KG), rich=self.rich, temperature_k=self.temperature_k)

    def _for_dense_gas(self, conditions: Conditions, is_dense: str) -> list[Candidate]:
        """The first holds the whole release."""
        if not (self.rate_kg_s and self.duration_s):
            choice = Choice(f"{is_dense}, and the release is sudden", self.on_height())
            return [Candidate(self._box(self.mass_kg or 0), choice)]

        plume = DensePlume(self.rate_kg_s, self.duration_s, rich=self.rich, temperature_k=self.temperature_k)
        for_plume = Choice(f"{is_dense}, and the plume sweeps more ground than the box", self.on_height())
        sudden_s = min(self.duration_s, plume.longest_sudden_s(conditions))
        if self.rate_kg_s * sudden_s < LEAST_KG:
            return [Candidate(plume, for_plume)]
        cautions = self.on_height()
        rival = None
        if sudden_s < self.duration_s:
            rival = Rival(plume, _on_mass_left_out(self.rate_kg_s, self.duration_s, sudden_s))
            cautions += (rival.caution,)
        for_box = Choice(
            reason=f"{is_dense}, and the box of the first {rounded(sudden_s)} s sweeps more ground than the plume",
            cautions=cautions,
            rival=rival,
            rate_kg_s=self.rate_kg_s,
        )
        return [Candidate(plume, for_plume), Candidate(self._box(self.rate_kg_s * sudden_s), for_box)]

    def _at_threshold(self, share: float, is_dense: str, dense_cloud: Model) -> Candidate:
        """The Gaussian cloud of the largest release that is not dense, which is a share of this one."""
        text = (
            f"the gas is barely dense, so auto took the Gaussian cloud of the {share:.0%} of the release that would "
            "not be, as that sweeps more ground; a dense-gas model holds it all"
        )
        caution = Caution("barely-dense", text)
        reason = f"{is_dense}, but this, the largest release that is not, sweeps more ground"
        return Candidate(self.as_passive(share), Choice(reason, (caution,), Rival(dense_cloud, caution)))

    def on_height(self) -> tuple[Caution, ...]:
        """The caution of a dense gas that is released above the ground."""
        if not self.height_m:
            return ()
        text = "dense gas was taken to fall to the ground at once, whatever its height_m"
        return (Caution("dense-gas-height-ignored", text),)


def _as_met_by(cloud: Model, conditions: Conditions) -> Conditions:
    return conditions if isinstance(cloud, ShallowLayer) else out_of_calm(conditions)


def _on_mass_left_out(rate_kg_s: float, duration_s: float, sudden_s: float) -> Caution:
    left_out_kg = rate_kg_s * (duration_s - sudden_s)
    text = (
        f"auto took the box of the first {rounded(sudden_s)} s of {rounded(duration_s)} s, which leaves out "
        f"{rounded(left_out_kg)} kg and may understate the time under gas; the dense plume holds it all"
    )
    return Caution("box-leaves-out-mass", text)
