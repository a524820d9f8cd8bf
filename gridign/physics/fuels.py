"""What burns."""

from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field

from gridign.base.checked import Name, Number, Positive, Standing, build, checked
from gridign.data import table
from gridign.errors import InputError, look_up

Limit = Annotated[float, Field(strict=True, ge=1e-9, le=1)]
"""A volume fraction."""

AIR_G_MOL = 28.96
_PRESSURE_PA = 101_325
_GAS_CONSTANT = 8.314462


def gas_density(molar_mass_g_mol: float, temperature_k: float) -> float:
    """An ideal gas at one atmosphere, in kg/m3."""
    return _PRESSURE_PA * molar_mass_g_mol * 1e-3 / (_GAS_CONSTANT * temperature_k)


@checked
class Fuel:
    """A flammable gas. A property is needed only where something uses it."""

    name: Name = "fuel"
    lfl: Limit | None = None
    ufl: Limit | None = None
    group: Literal["IIA", "IIB", "IIC"] | None = None
    molar_mass_g_mol: Annotated[float, Field(strict=True, ge=1, le=1000)] | None = None
    boiling_point_k: Positive | None = None
    autoignition_c: Number | None = None
    flash_point_c: Number | None = None
    mie_mj: Positive | None = None
    substance: Literal["gas-low", "gas-reactive", "category-1", "category-2", "category-3", "category-4"] | None = None
    aliases: tuple[str, ...] = ()
    standing: Standing | None = None
    citation: str | None = None

    def __post_init__(self) -> None:
        if self.lfl and self.ufl and self.lfl >= self.ufl:
            raise InputError(f"lfl ({self.lfl:g}) should be under ufl ({self.ufl:g})")

    def need(self, key: str) -> Any:
        """A property that must be there."""
        if getattr(self, key) is None:
            raise InputError(f"fuel '{self.name}' has no {key}: name a known fuel, or give it in a [fuel.NAME] table")
        return getattr(self, key)


@cache
def built_in_fuels() -> dict[str, Fuel]:
    return {name: build(Fuel, entry | {"name": name}) for name, entry in table("fuels")["fuel"].items()}


def find_fuel(name: str, known: dict[str, Fuel] | None = None) -> Fuel:
    """A fuel by name or alias; failing that, from the optional `chemicals` package."""
    known = known or built_in_fuels()
    try:
        return look_up({alias: fuel for fuel in known.values() for alias in fuel.aliases} | known, name, "fuel")
    except InputError as error:
        found = _from_chemicals(name)
        if found is None:
            raise InputError(f"{error} (the extra gridign[chemicals] knows more)") from None
        return found


@cache
def _from_chemicals(name: str) -> Fuel | None:
    try:
        import chemicals

        found = chemicals.search_chemical(name)
    except (ImportError, ValueError, LookupError):
        return None
    cas = found.CASs
    if not chemicals.LFL(CASRN=cas):
        return None
    flash, autoignition = chemicals.T_flash(cas), chemicals.T_autoignition(cas)
    return Fuel(
        found.common_name,
        lfl=chemicals.LFL(CASRN=cas),
        ufl=chemicals.UFL(CASRN=cas),
        molar_mass_g_mol=found.MW,
        boiling_point_k=chemicals.Tb(cas),
        autoignition_c=autoignition and autoignition - 273.15,
        flash_point_c=flash and flash - 273.15,
        standing="published",
        citation=f"The chemicals package {chemicals.__version__}, CAS {cas}",
    )
