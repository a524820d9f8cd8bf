"""How fast a gas or a liquid leaves a hole in a wall, and how much of a liquid stays in the air."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gridign.errors import InputError
from gridign.kernels.box import GRAVITY
from gridign.physics.fluids import Isentrope
from gridign.physics.fuels import ATMOSPHERE_PA
from gridign.physics.store import Store

GAS_COEFFICIENT = 0.85
"""Of discharge. This is gridign's own choice."""
LIQUID_COEFFICIENT = 0.62
"""For a sharp edge, from the Yellow Book."""
RUPTURE_COEFFICIENT = 1.0

_TRIAL_PRESSURES = 13
_NARROWINGS = 5
"""Each leaves a sixth of the range of pressures."""


class Discharge(NamedTuple):
    """The flow through a hole that loses nothing."""

    flux_kg_m2_s: float
    velocity_m_s: float
    """Of the jet, once it is down to the air's pressure."""
    is_choked: bool = False

    def rate_kg_s(self, diameter_m: float, coefficient: float) -> float:
        """m = Cd A G."""
        return coefficient * np.pi * diameter_m**2 / 4 * self.flux_kg_m2_s


@lru_cache(maxsize=1024)
def gas_discharge(store: Store) -> Discharge:
    """A real gas, choked or not, as in HyRAM+.

    It expands at constant entropy to the throat, whose pressure p gives the greatest G = rho sqrt(2 (h0 - h)). The
    pressure that is left then speeds it up, to v = G / rho + (p - Pa) / G.
    """
    isentrope = Isentrope(store.fluid, store.state)
    low_pa, high_pa = float(ATMOSPHERE_PA), store.pressure_pa
    # A gas that condenses puts a kink in G, and CoolProp may miss a state. A narrowing grid copes with both.
    for _ in range(_NARROWINGS):
        pressure_pa = np.linspace(low_pa, high_pa, _TRIAL_PRESSURES)
        density_kg_m3, enthalpy_j_kg = np.transpose([isentrope.density_and_enthalpy(each) for each in pressure_pa])
        flux_kg_m2_s = density_kg_m3 * np.sqrt(2 * np.maximum(store.state.enthalpy_j_kg - enthalpy_j_kg, 0))
        throat = int(np.argmax(np.nan_to_num(flux_kg_m2_s)))
        either_side = [max(throat - 1, 0), min(throat + 1, _TRIAL_PRESSURES - 1)]
        low_pa, high_pa = pressure_pa[either_side]

    # Beside a state that was missed, the greatest flux that was found need not be the greatest.
    if not flux_kg_m2_s[throat] > 0 or np.isnan(flux_kg_m2_s[either_side]).any():
        raise InputError(f"pressure_barg and temperature_c: CoolProp finds no flow of {store.fluid.name} from there")
    flux = float(flux_kg_m2_s[throat])
    velocity_m_s = flux / density_kg_m3[throat] + (pressure_pa[throat] - ATMOSPHERE_PA) / flux
    return Discharge(flux, float(velocity_m_s), is_choked=bool(pressure_pa[throat] > ATMOSPHERE_PA))


def liquid_discharge(store: Store, head_m: float) -> Discharge:
    """Bernoulli: v = sqrt(2 (P0 - Pa) / rho + 2 g head). A liquefied gas flashes only once it is outside."""
    density_kg_m3 = store.state.density_kg_m3
    velocity_m_s = float(np.sqrt(2 * (store.pressure_pa - ATMOSPHERE_PA) / density_kg_m3 + 2 * GRAVITY * head_m))
    return Discharge(density_kg_m3 * velocity_m_s, velocity_m_s)


def flash_fraction(store: Store) -> float:
    """x = (h0 - h_liquid(Tb)) / L: the share of a liquid that its own heat turns to vapour."""
    boiling = store.fluid.liquid_at(store.fluid.boiling_k)
    return float(np.clip((store.state.enthalpy_j_kg - boiling.enthalpy_j_kg) / boiling.latent_heat_j_kg, 0, 1))


def airborne_share(flash: float) -> float:
    """The vapour and the spray that it carries, by the Purple Book's rule. The rest rains out."""
    if flash < 0.1:
        return 2 * flash
    return min((0.8 * flash - 0.028) / 0.26, 1.0)
