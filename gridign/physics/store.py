"""The fuel before it leaks: from a release's phase, temperature and pressure to a state that can be."""

from functools import lru_cache
from typing import NamedTuple

from gridign.base.units import PA_PER_BAR
from gridign.errors import Caution, InputError
from gridign.physics.fluids import Fluid, Phase, State, state_of, vapour_pressure_pa
from gridign.physics.fuels import ATMOSPHERE_PA, GAS_CONSTANT_J_MOL_K
from gridign.physics.weather import ZERO_CELSIUS_K

USUAL_K = ZERO_CELSIUS_K + 15
"""The temperature of a store that is given none."""
_SATURATION_SLACK = 0.1
"""A pressure on the wrong side of the vapour pressure by up to this share is a round figure, or that of a mixture."""
_ROUNDING = 0.01
"""And by up to this share it is not worth a warning."""
_MOST_EXTRAPOLATION = 1.4
"""CoolProp looks for an expanded gas only up to 1.5 times its equation's highest temperature."""


class Store(NamedTuple):
    fluid: Fluid
    phase: Phase
    temperature_k: float
    pressure_pa: float
    """Absolute."""
    state: State
    cautions: tuple[Caution, ...]

    @property
    def temperature_c(self) -> float:
        return self.temperature_k - ZERO_CELSIUS_K

    @property
    def pressure_barg(self) -> float:
        return _barg(self.pressure_pa)

    @property
    def compressibility(self) -> float:
        """Z = P Mw / (rho R T), which is 1 for an ideal gas."""
        ideal_kg_m3 = self.pressure_pa * self.fluid.molar_mass_kg_mol / (GAS_CONSTANT_J_MOL_K * self.temperature_k)
        return ideal_kg_m3 / self.state.density_kg_m3


@lru_cache(maxsize=1024)
def store_of(fluid: Fluid, phase: Phase, temperature_c: float | None, pressure_barg: float | None) -> Store:
    """With no temperature it is at 15 C; but a liquid that cannot be that warm, such as LNG, is at its boiling point.

    A liquid with no pressure is at its vapour pressure, and at least at one atmosphere.
    """
    if temperature_c is not None:
        temperature_k = temperature_c + ZERO_CELSIUS_K
    elif phase == "liquid" and fluid.critical_k <= USUAL_K:
        temperature_k = fluid.boiling_k
    else:
        temperature_k = USUAL_K
    _check_temperature(fluid, phase, temperature_k)

    if phase == "gas":
        pressure_pa = _gas_pressure_pa(fluid, temperature_k, pressure_barg)
    else:
        pressure_pa = _liquid_pressure_pa(fluid, temperature_k, pressure_barg)

    cautions = _on_extrapolation(fluid, temperature_k, pressure_pa)
    if pressure_barg is not None and abs(_absolute_pa(pressure_barg) / pressure_pa - 1) > _ROUNDING:
        text = f"the {phase} cannot be at {pressure_barg:g} barg, so it was taken at {_barg(pressure_pa):.3g} barg"
        cautions.append(Caution("leak-at-vapour-pressure", f"{text}, its vapour pressure"))
    return Store(
        fluid=fluid,
        phase=phase,
        temperature_k=temperature_k,
        pressure_pa=pressure_pa,
        state=state_of(fluid, phase, temperature_k, pressure_pa),
        cautions=tuple(cautions),
    )


def _check_temperature(fluid: Fluid, phase: Phase, temperature_k: float) -> None:
    if temperature_k < fluid.freezing_k:
        raise InputError(f"temperature_c: {fluid.name} is solid under {_celsius(fluid.freezing_k)}")
    if phase == "liquid" and temperature_k >= fluid.critical_k:
        raise InputError(
            f"temperature_c: {fluid.name} cannot be liquid at {_celsius(temperature_k)}, which is above its critical "
            f'point of {_celsius(fluid.critical_k)}; give a lower temperature, or phase = "gas"'
        )


def _on_extrapolation(fluid: Fluid, temperature_k: float, pressure_pa: float) -> list[Caution]:
    """A state somewhat past the end of the equation of state gets a caution, and one far past it is refused."""
    ends = f"the properties of {fluid.name} end at {_celsius(fluid.hottest_k)} and {_barg(fluid.highest_pa):,.0f} barg"
    past = {"temperature_c": temperature_k / fluid.hottest_k, "pressure_barg": pressure_pa / fluid.highest_pa}
    for key, ratio in past.items():
        if ratio > _MOST_EXTRAPOLATION:
            raise InputError(f"{key}: {ends}")
    if max(past.values()) > 1:
        return [Caution("properties-extrapolated", f"{ends}, and were extrapolated")]
    return []


def _gas_pressure_pa(fluid: Fluid, temperature_k: float, pressure_barg: float | None) -> float:
    if pressure_barg is None or _absolute_pa(pressure_barg) <= ATMOSPHERE_PA:
        raise InputError('pressure_barg: a gas needs a pressure over 0 behind it; for a liquid, give phase = "liquid"')
    pressure_pa = _absolute_pa(pressure_barg)
    if temperature_k >= fluid.critical_k:
        return pressure_pa
    vapour_pa = vapour_pressure_pa(fluid, temperature_k)
    if pressure_pa > (1 + _SATURATION_SLACK) * vapour_pa or vapour_pa <= ATMOSPHERE_PA:
        raise InputError(
            f"phase: {fluid.name} at {_celsius(temperature_k)} is liquid from {_barg(vapour_pa):.3g} barg up; "
            'give phase = "liquid", a lower pressure_barg or a higher temperature_c'
        )
    return min(pressure_pa, vapour_pa)


def _liquid_pressure_pa(fluid: Fluid, temperature_k: float, pressure_barg: float | None) -> float:
    vapour_pa = vapour_pressure_pa(fluid, temperature_k)
    if pressure_barg is None:
        return max(vapour_pa, ATMOSPHERE_PA)
    if pressure_barg < 0:
        raise InputError(f"pressure_barg: should be at least 0 for a leak, not {pressure_barg:g}")
    if _absolute_pa(pressure_barg) < (1 - _SATURATION_SLACK) * vapour_pa:
        raise InputError(
            f"pressure_barg: {fluid.name} at {_celsius(temperature_k)} is not liquid under its vapour pressure of "
            f'{_barg(vapour_pa):.3g} barg; leave the pressure out, or give a lower temperature_c or phase = "gas"'
        )
    return max(_absolute_pa(pressure_barg), vapour_pa)


def _absolute_pa(pressure_barg: float) -> float:
    return pressure_barg * PA_PER_BAR + ATMOSPHERE_PA


def _barg(pressure_pa: float) -> float:
    return (pressure_pa - ATMOSPHERE_PA) / PA_PER_BAR


def _celsius(temperature_k: float) -> str:
    return f"{temperature_k - ZERO_CELSIUS_K:.4g} °C"
