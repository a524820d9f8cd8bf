"""The Monte Carlo's own clouds, written afresh from their equations. All are in D5 at 15 C over 0.1 m roughness.

The constants are repeated here on purpose: one that was imported from the models could not check them.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Bools, Floats

_GRAVITY_M_S2 = 9.81
_VON_KARMAN = 0.41
_GAS_CONSTANT_J_MOL_K = 8.314462

_PRESSURE_PA = 101_325
_TEMPERATURE_K = 288.15
_AIR_KG_MOL = 0.02896
_MOLES_PER_M3 = _PRESSURE_PA / (_GAS_CONSTANT_J_MOL_K * _TEMPERATURE_K)

_WIND_M_S = 5
_WIND_HEIGHT_M = 10
_ROUGHNESS_M = 0.1
_FRICTION_VELOCITY_M_S = _VON_KARMAN * _WIND_M_S / math.log(1 + _WIND_HEIGHT_M / _ROUGHNESS_M)

# A puff on the ground moves with the wind at 2 m, by the power law for class D.
_PUFF_HEIGHT_M = 2
_WIND_EXPONENT = 0.15

# The box, after HEGABOX.
_SLUMPING = 1.15
"""dR/dt over sqrt(g' h)."""
_SIDE_ENTRAINMENT = 0.85
"""The speed at which air enters the side, over dR/dt."""
_MIXING_DELAY = 1.75
"""No air enters until this many times sqrt(V0^(4/3) / B)."""
_EULER_STEP_S = 0.002


class _Gas(NamedTuple):
    kg_mol: float
    lfl: float
    ufl: float


_PROPANE = _Gas(kg_mol=0.044096, lfl=0.021, ufl=0.095)
_ETHYLENE = _Gas(kg_mol=0.028053, lfl=0.027, ufl=0.36)


class Shape(NamedTuple):
    """An ellipse on the wind's axis at each time `t`, perhaps with a round core that is too rich to light.

    Times are in seconds and lengths in metres. The frames are so close that straight lines may join them.
    """

    t: Floats
    centre: Floats
    half_length: Floats
    half_width: Floats
    rich_radius: Floats

    def frame(self, number: int) -> "Shape":
        """The one ellipse of this frame."""
        return Shape(*(column[number] for column in self))

    def at(self, time_s: Floats) -> "Shape":
        """One ellipse for each of these times."""
        return Shape(
            t=time_s,
            centre=np.interp(time_s, self.t, self.centre),
            half_length=np.interp(time_s, self.t, self.half_length),
            half_width=np.interp(time_s, self.t, self.half_width),
            rich_radius=np.interp(time_s, self.t, self.rich_radius),
        )

    def covers(self, x: Floats, y: Floats) -> Bools:
        """Whether each point is in its ellipse. The equation is multiplied out, since a half-axis may be 0."""
        along = (x - self.centre) * self.half_width
        across = y * self.half_length
        return along**2 + across**2 < (self.half_length * self.half_width) ** 2

    def is_too_rich(self, x: Floats, y: Floats) -> Bools:
        """Whether each point is in the core of its ellipse."""
        return np.hypot(x - self.centre, y) < self.rich_radius


class _Gaussian(NamedTuple):
    """A round Gaussian on the wind's axis. Its peak is a volume fraction."""

    centre_m: Floats
    sigma_m: Floats
    peak: Floats

    def radius_m(self, fraction: float) -> Floats:
        """Of the contour at this concentration, or 0 where the peak is under it."""
        return self.sigma_m * np.sqrt(2 * np.log(np.maximum(self.peak / fraction, 1)))

    def shape(self, time_s: Floats, gas: _Gas) -> Shape:
        return Shape(
            t=time_s,
            centre=self.centre_m,
            half_length=self.radius_m(gas.lfl),
            half_width=self.radius_m(gas.lfl),
            rich_radius=self.radius_m(gas.ufl),
        )


def ellipses(
    time_s: Sequence[float], back_m: Sequence[float], front_m: Sequence[float], half_width_m: Sequence[float]
) -> Shape:
    """A table of ellipses, filled in between its rows."""
    rows = Shape(
        t=np.array(time_s),
        centre=np.add(front_m, back_m) / 2,
        half_length=np.subtract(front_m, back_m) / 2,
        half_width=np.array(half_width_m),
        rich_radius=np.zeros(len(time_s)),
    )
    return rows.at(np.linspace(time_s[0], time_s[-1], 321))


def blob(end_s: float) -> Shape:
    """A made-up cloud of propane that drifts, spreads and fades. At first its core is too rich to light."""
    time_s = np.linspace(0, end_s, 521)
    return _blob(time_s).shape(time_s, _PROPANE)


def blob_fraction(time_s: Floats, x: Floats, y: Floats) -> Floats:
    """The concentration of that cloud, for a supplied field."""
    gaussian = _blob(time_s)
    return gaussian.peak * np.exp(-((x - gaussian.centre_m) ** 2 + y**2) / (2 * gaussian.sigma_m**2))


def _blob(time_s: Floats) -> _Gaussian:
    return _Gaussian(centre_m=3 * time_s, sigma_m=15 + 0.4 * time_s, peak=0.6 * np.exp(-time_s / 36))


def puff(mass_kg: float) -> Shape:
    """A Gaussian puff of ethylene on the ground, over its first 470 m."""
    distance_m = np.linspace(1e-3, 470, 800)
    speed_m_s = _WIND_M_S * (_PUFF_HEIGHT_M / _WIND_HEIGHT_M) ** _WIND_EXPONENT
    # CCPS (1999), for a puff in class D.
    sigma_y_m = 0.06 * distance_m**0.92
    sigma_z_m = 0.15 * distance_m**0.7
    # Reflection in the ground doubles the concentration.
    peak_kg_m3 = 2 * mass_kg / ((2 * math.pi) ** 1.5 * sigma_y_m**2 * sigma_z_m)
    peak = peak_kg_m3 / (_MOLES_PER_M3 * _ETHYLENE.kg_mol)
    return _Gaussian(distance_m, sigma_y_m, peak).shape(distance_m / speed_m_s, _ETHYLENE)


def box(mass_kg: float) -> Shape:
    """A slumping cylinder of propane, by small Euler steps. It must be large enough to stay dense down to the LFL."""
    gas_m3 = mass_kg / (_MOLES_PER_M3 * _PROPANE.kg_mol)
    buoyancy_m4_s2 = _GRAVITY_M_S2 * (_PROPANE.kg_mol / _AIR_KG_MOL - 1) * gas_m3
    mixing_starts_s = _MIXING_DELAY * math.sqrt(gas_m3 ** (4 / 3) / buoyancy_m4_s2)

    # It starts at rest, undiluted, and as high as its radius. Its momentum is over the air's density.
    volume_m3 = gas_m3
    radius_m = (gas_m3 / math.pi) ** (1 / 3)
    centre_m = 0.0
    momentum_m4_s = 0.0
    centres_m: list[float] = []
    radii_m: list[float] = []
    while gas_m3 / volume_m3 > _PROPANE.lfl:
        time_s = _EULER_STEP_S * len(centres_m)
        centres_m.append(centre_m)
        radii_m.append(radius_m)

        top_m2 = math.pi * radius_m**2
        height_m = volume_m3 / top_m2
        head_m2_s2 = buoyancy_m4_s2 / volume_m3 * height_m  # g' h
        spreading_m_s = _SLUMPING * math.sqrt(head_m2_s2)
        speed_m_s = momentum_m4_s / (volume_m3 + buoyancy_m4_s2 / _GRAVITY_M_S2)
        if time_s >= mixing_starts_s:
            wind_m_s = _wind_at(height_m / math.e)
            through_side_m3_s = _SIDE_ENTRAINMENT * 2 * math.pi * radius_m * height_m * spreading_m_s
            through_top_m3_s = top_m2 * _top_entrainment_m_s(head_m2_s2, speed_m_s, wind_m_s)
            air_m3 = _EULER_STEP_S * (through_side_m3_s + through_top_m3_s)
            volume_m3 += air_m3
            momentum_m4_s += _share_of_momentum(head_m2_s2) * wind_m_s * air_m3
        radius_m += _EULER_STEP_S * spreading_m_s
        centre_m += _EULER_STEP_S * speed_m_s

    steps = np.linspace(0, len(centres_m) - 1, 400).astype(int)
    return Shape(
        t=_EULER_STEP_S * steps,
        centre=np.take(centres_m, steps),
        half_length=np.take(radii_m, steps),
        half_width=np.take(radii_m, steps),
        rich_radius=np.zeros(len(steps)),
    )


def _wind_at(height_m: float) -> float:
    """The logarithmic profile of neutral air, in m/s."""
    return _FRICTION_VELOCITY_M_S / _VON_KARMAN * math.log(1 + height_m / _ROUGHNESS_M)


def _top_entrainment_m_s(head_m2_s2: float, speed_m_s: float, wind_m_s: float) -> float:
    """w = 0.41 u_i / sqrt(1 + 0.8 g' h / u_i^2), where u_i is the friction velocity within the moving cloud."""
    inner_m_s = _FRICTION_VELOCITY_M_S * speed_m_s / wind_m_s
    if inner_m_s == 0:
        return 0.0
    return _VON_KARMAN * inner_m_s / math.sqrt(1 + 0.8 * head_m2_s2 / inner_m_s**2)


def _share_of_momentum(head_m2_s2: float) -> float:
    """Of the air that enters, the share that the cloud gains: 0.8 + 0.2 / (1 + Ri)."""
    richardson = head_m2_s2 / _FRICTION_VELOCITY_M_S**2
    return 0.8 + 0.2 / (1 + richardson)
