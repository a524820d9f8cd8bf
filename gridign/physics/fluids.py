"""A fuel's thermodynamic properties. This is the only file that calls CoolProp, and all that leaves it is numbers.

CoolProp takes seconds to import, so that waits until a leak needs it.
"""

from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from typing import Any, Literal, NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.errors import InputError, suggestion
from gridign.physics.fuels import ATMOSPHERE_PA, Fuel

Phase = Literal["gas", "liquid"]

_TABLE_ROWS = 100
_HOTTEST_AIR_K = 350.0


class Liquid(NamedTuple):
    """A liquid at its vapour pressure."""

    density_kg_m3: float
    cp_j_kg_k: float
    latent_heat_j_kg: float
    enthalpy_j_kg: float
    vapour_pressure_pa: float


class Gas(NamedTuple):
    """A gas at one atmosphere."""

    enthalpy_j_kg: float
    cp_j_kg_k: float


class State(NamedTuple):
    """A fluid at one temperature and pressure."""

    density_kg_m3: float
    enthalpy_j_kg: float
    entropy_j_kg_k: float
    sound_m_s: float
    gamma: float
    """The ratio of its specific heats."""


@dataclass(frozen=True, kw_only=True)
class Fluid:
    """A pure fluid, with tables of it out in the open. A process that is handed one needs no CoolProp."""

    name: str
    """As CoolProp spells it."""
    molar_mass_kg_mol: float = field(compare=False)
    freezing_k: float = field(compare=False)
    boiling_k: float = field(compare=False)
    """At one atmosphere."""
    critical_k: float = field(compare=False)
    hottest_k: float = field(compare=False)
    highest_pa: float = field(compare=False)
    """With `hottest_k`: where its equation of state ends."""
    liquid_k: Floats = field(compare=False, repr=False)
    """From freezing to boiling."""
    liquid_rows: Floats = field(compare=False, repr=False)
    """A `Liquid` at each of those temperatures."""
    gas_k: Floats = field(compare=False, repr=False)
    """From boiling to the hottest air."""
    gas_rows: Floats = field(compare=False, repr=False)
    """A `Gas` at each of those temperatures."""

    def liquid_at(self, temperature_k: float) -> Liquid:
        return Liquid(*(float(np.interp(temperature_k, self.liquid_k, column)) for column in self.liquid_rows.T))

    def gas_at(self, temperature_k: float) -> Gas:
        return Gas(*(float(np.interp(temperature_k, self.gas_k, column)) for column in self.gas_rows.T))

    def gas_k_with(self, enthalpy_j_kg: float) -> float:
        """The temperature of the gas at one atmosphere; or its boiling point, if some of it must condense."""
        return float(np.interp(enthalpy_j_kg, self.gas_rows[:, Gas._fields.index("enthalpy_j_kg")], self.gas_k))

    @property
    def vapour_pressures_pa(self) -> Floats:
        """At each of `liquid_k`."""
        return self.liquid_rows[:, Liquid._fields.index("vapour_pressure_pa")]


def fluid_of(fuel: Fuel) -> Fluid:
    """The fluid that a fuel names, or else the one of its own name."""
    wanted = fuel.fluid or fuel.name
    names = _names()
    if wanted.casefold() not in names:
        nearest = suggestion(wanted, sorted(set(names.values())))
        raise InputError(
            f"a leak needs the properties of '{wanted}', which CoolProp lacks: give a cloud in place of the leak, or "
            f"name a like fluid with the key `fluid` of a [fuel.NAME] table; {nearest}"
        )
    return _tabulated(names[wanted.casefold()])


def vapour_pressure_pa(fluid: Fluid, temperature_k: float) -> float:
    """For a temperature between freezing and the critical point."""
    return _saturated_liquid(_equation_of_state(fluid.name), temperature_k).vapour_pressure_pa


def state_of(fluid: Fluid, phase: Phase, temperature_k: float, pressure_pa: float) -> State:
    """`phase` settles which is meant at the vapour pressure, where both can be."""
    coolprop = _coolprop()
    equation = _equation_of_state(fluid.name)
    if temperature_k < fluid.critical_k:
        equation.specify_phase(coolprop.iphase_liquid if phase == "liquid" else coolprop.iphase_gas)
    try:
        equation.update(coolprop.PT_INPUTS, pressure_pa, temperature_k)
        return State(
            density_kg_m3=equation.rhomass(),
            enthalpy_j_kg=equation.hmass(),
            entropy_j_kg_k=equation.smass(),
            sound_m_s=equation.speed_sound(),
            gamma=equation.cpmass() / equation.cvmass(),
        )
    except ValueError as error:
        raise InputError(f"temperature_c and pressure_barg: CoolProp finds no such {phase} ({error})") from None


class Isentrope:
    """A fluid that expands from a state with no loss. It may condense on the way."""

    def __init__(self, fluid: Fluid, start: State) -> None:
        self._equation = _equation_of_state(fluid.name)
        self._entropy_j_kg_k = start.entropy_j_kg_k

    def density_and_enthalpy(self, pressure_pa: float) -> tuple[float, float]:
        """In kg/m3 and J/kg. Both are NaN where CoolProp finds no state, as it may beside the critical point."""
        try:
            self._equation.update(_coolprop().PSmass_INPUTS, pressure_pa, self._entropy_j_kg_k)
        except ValueError:
            self._equation.unspecify_phase()  # a search that fails can leave its guess behind
            return np.nan, np.nan
        return self._equation.rhomass(), self._equation.hmass()


def coolprop_version() -> str:
    """Found without loading it."""
    return metadata.version("CoolProp")


def _coolprop() -> Any:
    import CoolProp.CoolProp

    return CoolProp.CoolProp


def _equation_of_state(name: str) -> Any:
    return _coolprop().AbstractState("HEOS", name)


@cache
def _names() -> dict[str, str]:
    """CoolProp's name for a fluid, by each of its aliases in lower case."""
    coolprop = _coolprop()
    names = coolprop.get_global_param_string("FluidsList").split(",")
    return {alias.casefold(): name for name in names for alias in (name, *coolprop.get_aliases(name))}


@cache
def _tabulated(name: str) -> Fluid:
    equation = _equation_of_state(name)
    if equation.trivial_keyed_output(_coolprop().iP_triple) >= ATMOSPHERE_PA:
        raise InputError(f"{name} has no boiling point at one atmosphere, which a leak needs")
    equation.update(_coolprop().PQ_INPUTS, ATMOSPHERE_PA, 0)
    boiling_k = equation.T()
    liquid_k = np.linspace(equation.Tmin(), boiling_k, _TABLE_ROWS)
    gas_k = np.linspace(boiling_k, max(_HOTTEST_AIR_K, boiling_k + 1), _TABLE_ROWS)
    return Fluid(
        name=name,
        molar_mass_kg_mol=equation.molar_mass(),
        freezing_k=equation.Tmin(),
        boiling_k=boiling_k,
        critical_k=equation.T_critical(),
        hottest_k=equation.Tmax(),
        highest_pa=equation.pmax(),
        liquid_k=liquid_k,
        liquid_rows=np.array([_saturated_liquid(equation, each) for each in liquid_k]),
        gas_k=gas_k,
        gas_rows=np.array([_gas_in_the_open(equation, each) for each in gas_k]),
    )


def _saturated_liquid(equation: Any, temperature_k: float) -> Liquid:
    equation.update(_coolprop().QT_INPUTS, 1, temperature_k)
    vapour_j_kg = equation.hmass()
    equation.update(_coolprop().QT_INPUTS, 0, temperature_k)
    return Liquid(
        density_kg_m3=equation.rhomass(),
        cp_j_kg_k=equation.cpmass(),
        latent_heat_j_kg=vapour_j_kg - equation.hmass(),
        enthalpy_j_kg=equation.hmass(),
        vapour_pressure_pa=equation.p(),
    )


def _gas_in_the_open(equation: Any, temperature_k: float) -> Gas:
    equation.specify_phase(_coolprop().iphase_gas)
    equation.update(_coolprop().PT_INPUTS, ATMOSPHERE_PA, temperature_k)
    return Gas(enthalpy_j_kg=equation.hmass(), cp_j_kg_k=equation.cpmass())
