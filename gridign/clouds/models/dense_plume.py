"""A steady release of heavy or cold gas, after Britter and McQuaid (1988)."""

from dataclasses import KW_ONLY
from functools import partial
from typing import Literal, NamedTuple, Unpack

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.checked import checked
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import LOW_SOURCE_M, GasAtPoints, GroundKeys, Points, Track
from gridign.clouds.models.britter_mcquaid import GREATEST_ALPHA, Curve, continuous_curve, instantaneous_curve
from gridign.clouds.models.model import BY_THE_USER, SUDDEN_SHARE_OF_TRAVEL, Choice, Duration, Mass, Model, steadily
from gridign.clouds.tracks.own_heights import as_on_the_ground, only_at
from gridign.clouds.tracks.passing import Lobe
from gridign.clouds.tracks.spreading import SpreadingTrack, half_width_reached_m
from gridign.errors import Caution

_FRONT_SPEED = 0.4
"""Of the wind at 10 m. This is gridign's own choice."""
_WIDE = 0.1
"""A plume is doubtfully wide if slumping at the source spreads it by this share of its reach."""
_UPWIND_STATIONS = 32
_DOWNWIND_STATIONS = 82
"""One more than a multiple of three, so that one lies on the bend at two thirds of the reach."""
_FINE_STATIONS = 600
_TAPER_SHARE = 1 / 3
"""Of the reach: the last part, in which the outline goes straight to the tip."""
_LONG_S = 1e4
"""Where the search for the longest sudden release starts."""
_SUDDEN_ITERATIONS = 16
"""Each leaves under half of the error in the logarithm, as the reach goes as about the cube root of the duration."""


class _Profile(NamedTuple):
    """The plume at stations along its axis."""

    x_m: Floats
    half_width_m: Floats
    depth_m: Floats
    fraction: Floats

    def refined(self) -> "_Profile":
        """On many more stations."""
        x_m = np.union1d(self.x_m, np.linspace(self.x_m[0], self.x_m[-1], _FINE_STATIONS))
        return _Profile(
            x_m=x_m,
            half_width_m=np.interp(x_m, self.x_m, self.half_width_m),
            depth_m=np.interp(x_m, self.x_m, self.depth_m),
            fraction=np.interp(x_m, self.x_m, self.fraction),
        )


@checked
class DensePlume(Model):
    """A steady release of heavy or cold gas, by Britter and McQuaid's curves.

    The concentration is the lower of the continuous and the instantaneous curve, and is even across the plume.
    It spreads from the release in every direction, and clears from its upwind side once the release has ended.

    Parameters
    ----------
    rate_kg_s
        The rate of release, in kg/s.
    duration_s
        How long the release lasts, in seconds.
    temperature_k
        Of the gas at the source, in kelvin; by default the release's, if that is colder than the air.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default flammable.
    model
        Always "dense-plume": its name in a study file.
    """

    rate_kg_s: Mass
    duration_s: Duration
    _: KW_ONLY
    model: Literal["dense-plume"] = "dense-plume"

    def depends_on(self, conditions: Conditions) -> DependsOn:
        return DependsOn.GAS | DependsOn.AIR | DependsOn.RELEASE_TEMPERATURE

    def axis_fraction(self, conditions: Conditions, x: Floats) -> Floats:
        """The volume fraction at distances x downwind, in metres."""
        continuous, instantaneous = self._curves(conditions, self.duration_s)
        return self.warmed(conditions, np.minimum(continuous.ratio_at(x), instantaneous.ratio_at(x)))

    def reach_m(self, conditions: Conditions) -> float:
        """The distance to the LFL."""
        _, reach_m = self._shorter_curve(conditions)
        return reach_m

    def swept_area_m2(self, conditions: Conditions) -> float:
        """The ground that it covers at some time."""
        profile = self._profile(conditions, self.reach_m(conditions))
        return float(np.trapezoid(2 * profile.half_width_m, profile.x_m))

    def longest_sudden_s(self, conditions: Conditions) -> float:
        """T*, the longest release at this rate that counts as sudden: u T* is 0.6 of the reach of that release."""
        ratio_at_lfl = self.warmed(conditions, conditions.lfl, inverse=True)
        duration_s = _LONG_S
        for _ in range(_SUDDEN_ITERATIONS):
            reach_m = min(curve.distance_to(ratio_at_lfl) for curve in self._curves(conditions, duration_s))
            duration_s = SUDDEN_SHARE_OF_TRAVEL * reach_m / conditions.weather.wind_m_s
        return duration_s

    def track(self, conditions: Conditions, choice: Choice = BY_THE_USER) -> Track:
        cautions = self.heavy_cautions(conditions)
        ufl = conditions.ufl(self.rich or "flammable")
        curve, reach_m = self._shorter_curve(conditions)
        cautions += self._range_cautions(conditions, curve.alpha, reach_m)
        at_ground = self._profile(conditions, reach_m)
        speed_m_s = _FRONT_SPEED * conditions.weather.wind_m_s

        def fraction(x: Floats, y: Floats) -> Floats:
            return self._fraction_within(conditions, x)

        def at_height(height_m: float, **keys: Unpack[GroundKeys]) -> Track:
            has_over_rich = ufl < 1
            # A slice aloft or an over-rich core ends square across the plume, at a place that only fine stations find.
            profile = at_ground.refined() if height_m or has_over_rich else at_ground
            half_width_m = np.where(profile.depth_m >= height_m, profile.half_width_m, 0.0)
            over_rich = None
            if has_over_rich:
                over_rich = Lobe(profile.x_m, np.where(profile.fraction > ufl, half_width_m, 0.0))
            return SpreadingTrack(
                Lobe(profile.x_m, half_width_m),
                speed_m_s=speed_m_s,
                duration_s=self.duration_s,
                fraction=fraction,
                over_rich=over_rich,
                lfl=conditions.lfl,
                ufl=ufl,
                **keys,
            )

        def at_own_heights(ground: Track, points: Points) -> GasAtPoints:
            depth_m = np.interp(points.x, at_ground.x_m, at_ground.depth_m)
            return only_at(points.z <= depth_m, as_on_the_ground(ground, points))

        amount = steadily(self.rate_kg_s, self.duration_s)
        return at_height(
            0.0,
            aloft=at_height,
            at_own_heights=at_own_heights,
            description=choice.explain(f"dense-plume: {amount}, at {self.source_temperature(conditions)}"),
            cautions=(*cautions, *choice.cautions),
            flammable_mass=partial(self._flammable_mass_kg, reach_m, speed_m_s),
        )

    def _flammable_mass_kg(self, reach_m: float, speed_m_s: float, times_s: Floats) -> Floats:
        """Each metre from the tail to the front holds rate / v, less the share that the outline's taper leaves out."""
        taper_m = _TAPER_SHARE * reach_m

        def full_length_m(to_m: Floats) -> Floats:
            """The integral of the taper from the release."""
            x_m = np.clip(to_m, 0, reach_m)
            into_taper_m = np.maximum(x_m - (reach_m - taper_m), 0)
            return x_m - into_taper_m**2 / (2 * taper_m)

        length_m = full_length_m(speed_m_s * times_s) - full_length_m(speed_m_s * (times_s - self.duration_s))
        return self.rate_kg_s * np.minimum(length_m / speed_m_s, self.duration_s)

    def _flow_m3_s(self, conditions: Conditions) -> float:
        """q0, the volume of gas that leaves the source each second."""
        return self.rate_kg_s / self.density(conditions)

    def _buoyancy_length_m(self, conditions: Conditions) -> float:
        """l = g0 q0 / u^3, the scale on which the gas slumps against the wind."""
        return self.reduced_gravity(conditions) * self._flow_m3_s(conditions) / conditions.weather.wind_m_s**3

    def _curves(self, conditions: Conditions, duration_s: float) -> tuple[Curve, Curve]:
        g0 = self.reduced_gravity(conditions)
        flow_m3_s = self._flow_m3_s(conditions)
        wind_m_s = conditions.weather.wind_m_s
        return continuous_curve(g0, flow_m3_s, wind_m_s), instantaneous_curve(g0, flow_m3_s * duration_s, wind_m_s)

    def _shorter_curve(self, conditions: Conditions) -> tuple[Curve, float]:
        """The curve that falls to the LFL first, and the distance in metres at which it does."""
        ratio_at_lfl = self.warmed(conditions, conditions.lfl, inverse=True)
        curve = min(self._curves(conditions, self.duration_s), key=lambda curve: curve.distance_to(ratio_at_lfl))
        return curve, curve.distance_to(ratio_at_lfl)

    def _fraction_within(self, conditions: Conditions, x_m: Floats) -> Floats:
        """All that is within the outline is at least at the LFL, however far upwind."""
        return np.maximum(self.axis_fraction(conditions, x_m), conditions.lfl)

    def _profile(self, conditions: Conditions, reach_m: float) -> _Profile:
        """Britter and McQuaid's outline, with D = sqrt(q0 / u).

        It runs upwind to D / 2 + 2 l. Its half-width is D + 8 l + 2.5 (l x^2)^(1/3) to two thirds of the reach, and
        from there goes straight to the tip. It is cut to what the front reaches before the tail does.
        """
        wind_m_s = conditions.weather.wind_m_s
        flow_m3_s = self._flow_m3_s(conditions)
        source_m = np.sqrt(flow_m3_s / wind_m_s)
        buoyancy_m = self._buoyancy_length_m(conditions)

        front_to_tail_m = _FRONT_SPEED * wind_m_s * self.duration_s
        upwind_m = min(source_m / 2 + 2 * buoyancy_m, front_to_tail_m)
        x_upwind_m = -upwind_m * np.cos(np.linspace(0, np.pi / 2, _UPWIND_STATIONS, endpoint=False))
        x_m = np.concatenate([x_upwind_m, reach_m * np.linspace(0, 1, _DOWNWIND_STATIONS)])
        spreading_for_m = np.clip(x_m, 0, (1 - _TAPER_SHARE) * reach_m)
        untapered_m = source_m + 8 * buoyancy_m + 2.5 * np.cbrt(buoyancy_m * spreading_for_m**2)
        taper = np.minimum((1 - x_m / reach_m) / _TAPER_SHARE, 1)

        # The depth that carries the whole release through the plume's width at the speed of its front. It is a
        # rough figure, so it never puts a low source out of reach.
        fraction = self._fraction_within(conditions, x_m)
        ratio = self.warmed(conditions, fraction, inverse=True)
        depth_m = flow_m3_s / (ratio * 2 * untapered_m * _FRONT_SPEED * wind_m_s)
        return _Profile(
            x_m=x_m,
            half_width_m=np.minimum(untapered_m * taper, half_width_reached_m(x_m, front_to_tail_m)),
            depth_m=np.maximum(depth_m, LOW_SOURCE_M),
            fraction=fraction,
        )

    def _range_cautions(self, conditions: Conditions, alpha: float, reach_m: float) -> list[Caution]:
        cautions = []
        if self.heaviness(conditions, rate_kg_s=self.rate_kg_s) < 1:
            text = "this release is too small or light to slump in this wind; gaussian-cloud suits it better"
            cautions.append(Caution("gas-not-dense", text))
        if alpha > GREATEST_ALPHA:
            text = f"the dense-plume curves end at alpha = 1 and were held there; this release has {alpha:.2f}"
            cautions.append(Caution("dense-plume-past-curves", text))
        if 8 * self._buoyancy_length_m(conditions) > _WIDE * reach_m:
            text = "in this wind the dense plume spreads wide: its area may be several times a fuller model's"
            cautions.append(Caution("dense-plume-wide", text))
        return cautions
