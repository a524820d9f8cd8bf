"""A spill on the ground or on water. Its equations are in `gridign.kernels.pool`, and written out in docs/leaks.md."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.errors import InputError
from gridign.kernels import pool as kernels
from gridign.kernels.box import GRAVITY
from gridign.physics.fluids import Fluid
from gridign.physics.fuels import ATMOSPHERE_PA, GAS_CONSTANT_J_MOL_K
from gridign.physics.outflow import Outflow

SurfaceName = Literal["concrete", "soil", "water"]

_WATER_KG_M3 = 1000
_FIRST_STEP_S = 0.002
_STEP_GROWTH = 0.005
"""Each time step is longer than the last by this share."""


class _Surface(NamedTuple):
    least_depth_m: float
    effusivity: float = 0.0
    """sqrt(k rho cp), in W s^0.5 / m2 K."""
    water_w_m2_k: float = 0.0


# The usual values, from memory.
_SURFACES = {
    "concrete": _Surface(least_depth_m=0.005, effusivity=1576.0),
    "soil": _Surface(least_depth_m=0.02, effusivity=1372.0),
    "water": _Surface(least_depth_m=0.002, water_w_m2_k=500.0),
}


class Spill(NamedTuple):
    """Liquid that reaches the ground: some at once, and some at a steady rate."""

    fluid: Fluid
    sudden_kg: float = 0.0
    feed_kg_s: float = 0.0
    feed_s: float = 0.0
    surface: SurfaceName = "concrete"
    bund_diameter_m: float = np.inf


class Pool(NamedTuple):
    """At each of some rising times."""

    time_s: Floats
    radius_m: Floats
    temperature_k: Floats
    evaporated_kg: Floats

    @property
    def vapour(self) -> Outflow:
        return Outflow(self.time_s, self.evaporated_kg)


@lru_cache(maxsize=64)
def evaporate(spill: Spill, *, air_k: float, wind_m_s: float, until_s: float) -> Pool:
    """The pool that a spill makes. It starts at the lower of its boiling point and the air's temperature."""
    fluid = spill.fluid
    first_k = min(air_k, fluid.boiling_k)
    at_first = fluid.liquid_at(first_k)
    liquid = kernels.PoolLiquid(
        first_k=float(first_k),
        density_kg_m3=at_first.density_kg_m3,
        cp_j_kg_k=at_first.cp_j_kg_k,
        latent_heat_j_kg=at_first.latent_heat_j_kg,
        vapour_kg_k_m3=fluid.molar_mass_kg_mol * ATMOSPHERE_PA / GAS_CONSTANT_J_MOL_K,
        table_k=fluid.liquid_k,
        log_vapour_share=np.log(fluid.vapour_pressures_pa / ATMOSPHERE_PA),
    )
    surface = _SURFACES[spill.surface]
    around = kernels.Surroundings(
        air_k=float(air_k),
        wind_m_s=float(wind_m_s),
        gravity_m_s2=_spreading_gravity(spill, at_first.density_kg_m3),
        least_depth_m=surface.least_depth_m,
        effusivity=surface.effusivity,
        water_w_m2_k=surface.water_w_m2_k,
        bund_radius_m=spill.bund_diameter_m / 2,
    )
    time_s = _times(spill.feed_s, until_s)
    fed_kg = spill.feed_kg_s * np.minimum(time_s, spill.feed_s)
    return Pool(time_s, *kernels.integrate(time_s, float(spill.sudden_kg), fed_kg, liquid, around))


def _spreading_gravity(spill: Spill, density_kg_m3: float) -> float:
    """g on land, and g (1 - rho / 1000) on water."""
    if spill.surface != "water":
        return GRAVITY
    if density_kg_m3 >= _WATER_KG_M3:
        raise InputError(f"leak.surface: {spill.fluid.name} sinks in water, so it makes no pool there")
    return GRAVITY * (1 - density_kg_m3 / _WATER_KG_M3)


def _times(feed_s: float, until_s: float) -> Floats:
    """Steps that are short when the spill starts, and again when its feed ends."""
    if 0 < feed_s < until_s:
        return np.concatenate([_lengthening(feed_s), feed_s + _lengthening(until_s - feed_s)[1:]])
    return _lengthening(until_s)


def _lengthening(span_s: float) -> Floats:
    scale_s = _FIRST_STEP_S / _STEP_GROWTH
    growth = np.log1p(span_s / scale_s)
    time_s = scale_s * np.expm1(np.linspace(0, growth, int(growth / _STEP_GROWTH) + 2))
    time_s[-1] = span_s
    return time_s
