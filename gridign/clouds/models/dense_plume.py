"""A steady release of heavy or cold gas: Britter and McQuaid's curves (1988), as fitted by CCPS (1999)."""

from dataclasses import KW_ONLY
from typing import Literal, NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.checked import checked
from gridign.clouds.interface import LOW_SOURCE_M, Conditions, Track
from gridign.clouds.models.model import Duration, Mass, Model
from gridign.clouds.tracks.passing import Lobe, PassingTrack

_RATIOS = (0.1, 0.05, 0.02, 0.01, 0.005, 0.002)
# For each ratio, pieces (greatest alpha, slope, intercept) of beta against alpha.
_CONTINUOUS = (
    ((-0.55, 0, 1.75), (-0.14, 0.24, 1.88), (1, -0.50, 1.78)),
    ((-0.68, 0, 1.92), (-0.29, 0.36, 2.16), (-0.18, 0, 2.06), (1, -0.56, 1.96)),
    ((-0.69, 0, 2.08), (-0.31, 0.45, 2.39), (-0.16, 0, 2.25), (1, -0.54, 2.16)),
    ((-0.70, 0, 2.25), (-0.29, 0.49, 2.59), (-0.20, 0, 2.45), (1, -0.52, 2.35)),
    ((-0.67, 0, 2.40), (-0.28, 0.59, 2.80), (-0.15, 0, 2.63), (1, -0.48, 2.56)),
    ((-0.69, 0, 2.60), (-0.25, 0.39, 2.87), (-0.13, 0, 2.77), (1, -0.50, 2.71)),
)
_INSTANTANEOUS = (
    ((-0.44, 0, 0.70), (0.43, 0.26, 0.81), (1, 0, 0.93)),
    ((-0.56, 0, 0.85), (0.31, 0.26, 1.00), (1, -0.12, 1.12)),
    ((-0.66, 0, 0.95), (0.32, 0.36, 1.19), (1, -0.26, 1.38)),
    ((-0.71, 0, 1.15), (0.37, 0.34, 1.39), (1, -0.38, 1.66)),
    ((-0.52, 0, 1.48), (0.24, 0.26, 1.62), (1, -0.30, 1.75)),
    ((0.27, 0, 1.83), (1, -0.32, 1.92)),
)
_FRONT_SPEED = 0.4
"""Of the wind at 10 m."""


class _Curve(NamedTuple):
    """The concentration ratio against distance, as logarithms that are linear in between."""

    log_x: Floats
    log_ratio: Floats
    alpha: float

    @classmethod
    def fitted(cls, fits: tuple, alpha: float, length: float, near_constant: float, near_most: float) -> "_Curve":
        held = min(alpha, 1)
        far = 10 ** np.array([next(slope * held + beta for most, slope, beta in fit if held <= most) for fit in fits])
        near = min(0.6 * far[0], near_most) * np.geomspace(1e-3, 1, 200)
        ratios = [*(near_constant / (near_constant + near**2)), *_RATIOS, _RATIOS[-1] * 1e-8]
        return cls(np.log(length * np.array([*near, *far, far[-1] * 1e4])), np.log(ratios), alpha)

    def ratio(self, x: Floats) -> Floats:
        return np.exp(np.interp(np.log(np.abs(x) + 1e-300), self.log_x, self.log_ratio))

    def distance(self, ratio: float) -> float:
        return float(np.exp(np.interp(-np.log(ratio), -self.log_ratio, self.log_x)))


@checked
class DensePlume(Model):
    """The lower of the continuous and the instantaneous curve, even across the plume's width."""

    rate_kg_s: Mass
    duration_s: Duration
    _: KW_ONLY
    model: Literal["dense-plume"] = "dense-plume"

    def _curves(self, conditions: Conditions) -> tuple[_Curve, _Curve]:
        gravity, wind = self.reduced_gravity(conditions), conditions.weather.wind_m_s
        flow = self.rate_kg_s / self.density(conditions)
        size = float(np.cbrt(flow * self.duration_s))
        return (
            _Curve.fitted(_CONTINUOUS, 0.2 * np.log10(gravity**2 * flow / wind**5), np.sqrt(flow / wind), 306, 30),
            _Curve.fitted(_INSTANTANEOUS, 0.5 * np.log10(gravity * size / wind**2), size, 3.24, np.inf),
        )

    def axis_fraction(self, conditions: Conditions, x: Floats) -> Floats:
        """The volume fraction at distances downwind."""
        return self.warmed(conditions, np.minimum(*(curve.ratio(x) for curve in self._curves(conditions))))

    def track(self, conditions: Conditions) -> Track:
        notes, wind = self.heavy_notes(conditions), conditions.weather.wind_m_s
        curves, ufl = self._curves(conditions), conditions.ufl(self.rich or "flammable")
        at_lfl = self.warmed(conditions, conditions.lfl, inverse=True)
        deciding = min(curves, key=lambda curve: curve.distance(at_lfl))
        reach, flow = deciding.distance(at_lfl), self.rate_kg_s / self.density(conditions)
        source, buoyancy = np.sqrt(flow / wind), self.reduced_gravity(conditions) * flow / wind**3

        upwind = source / 2 + 2 * buoyancy
        x = np.concatenate([np.linspace(-upwind, 0, 20)[:-1], reach * np.linspace(0, 1, 82)])
        full = source + 8 * buoyancy + 2.5 * np.cbrt(buoyancy * np.clip(x, 0, 2 * reach / 3) ** 2)
        half_width = full * np.minimum(3 * (1 - x / reach), 1)
        fraction = np.maximum(self.axis_fraction(conditions, x), conditions.lfl)
        # The depth that carries the whole release through the plume's width at the speed of its front. It is a
        # rough figure, so it never puts a low source out of reach.
        depth = flow / (self.warmed(conditions, fraction, inverse=True) * 2 * full * _FRONT_SPEED * wind)
        depth = np.maximum(depth, LOW_SOURCE_M)

        def at_height(z: float) -> PassingTrack:
            fine = np.linspace(x[0], x[-1], 600) if z or ufl < 1 else x
            width = np.interp(fine, x, half_width) * (np.interp(fine, x, depth) >= z)
            rich = Lobe(fine, width * (np.interp(fine, x, fraction) > ufl)) if ufl < 1 else None
            return PassingTrack(
                Lobe(fine, width),
                _FRONT_SPEED * wind,
                self.duration_s,
                lambda at, _: np.maximum(self.axis_fraction(conditions, at), conditions.lfl),
                over_rich=rich,
                lfl=conditions.lfl,
                ufl=ufl,
            )

        if self.heaviness(conditions, rate_kg_s=self.rate_kg_s) < 1:
            notes.append("this release is too small or light to slump in this wind; gaussian-plume suits it better")
        if deciding.alpha > 1:
            notes.append(
                f"the dense-plume curves end at alpha = 1 and were held there; this release has {deciding.alpha:.2f}"
            )
        if 8 * buoyancy > 0.1 * reach:
            notes.append(
                "in a wind this light the dense plume is wide: its area may be twice a fuller model's, or more"
            )
        track = at_height(0.0)
        track.aloft, track.notes = at_height, notes
        track.description = f"dense-plume: {self.rate_kg_s:g} kg/s for {self.duration_s:g} s"
        return track
